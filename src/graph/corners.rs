//! A uniform grid reduced to the corners of its obstacles, with every distance kept.
//!
//! This is the simple subgoal graph of Uras, Koenig and Hernández. Where costs are uniform, a
//! shortest path needs to bend only beside a corner, so corners that reach each other directly are
//! joined by one edge, and a mission's cells are linked in the same way.

use std::sync::{Mutex, PoisonError};

use rayon::prelude::*;

use super::grid::STEPS;
use super::sight::Sight;
use super::{Adjacency, Cell, Cost, Graph, Grid, Node, Octile, STEP};

/// With more edges than this for each cell, the grid itself is the smaller graph.
const MOST_EDGES_FOR_A_CELL: usize = 2;
/// Bounds the memory of a huge map's edges, at about 1.5 GB while they are sorted.
const MOST_EDGES: usize = 30_000_000;

pub(crate) struct Corners {
    index: CornerCells,
    edges: Adjacency,
    /// Marks the corners, and for the length of a `link` its cells too.
    sight: Mutex<Sight>,
}

impl Corners {
    /// `None` if the grid has soft costs, cuts corners, or would not get smaller.
    pub fn new(grid: &Grid) -> Option<Self> {
        if grid.cuts_corners() || !grid.is_uniform() {
            return None;
        }
        let (mut cells, mut rows) = (Vec::new(), vec![0]);
        grid.prepare_moves();
        for y in 0..grid.height {
            let corners = (0..).zip(grid.moves_in_row(y)).filter(|&(_, &moves)| is_corner(moves));
            cells.extend(corners.map(|(x, _)| Cell::new(x, y)));
            rows.push(cells.len());
        }
        let mut sight = Sight::new(grid);
        for &cell in &cells {
            sight.toggle(cell);
        }
        let corners = CornerCells { cells, rows };
        let most = (MOST_EDGES_FOR_A_CELL * grid.nodes()).min(MOST_EDGES);
        let mut edges = Vec::new();
        for batch in corners.cells.chunks(1 << 14) {
            edges.par_extend(
                batch.par_iter().flat_map_iter(|&from| corners.edges_from(grid, &sight, from)),
            );
            if edges.len() > most {
                return None;
            }
        }
        let edges = Adjacency::new(corners.cells.len(), &edges);
        Some(Self { index: corners, edges, sight: Mutex::new(sight) })
    }

    pub fn cells(&self) -> &[Cell] {
        &self.index.cells
    }

    /// This graph with a node for each of some free cells.
    pub fn link(&self, grid: &Grid, cells: &[Cell]) -> Linked<'_> {
        let mut added: Vec<_> =
            cells.iter().copied().filter(|&cell| self.index.node(cell).is_none()).collect();
        added.sort_unstable();
        added.dedup();
        let mut linked = Linked { corners: self, added, edges: Adjacency::new(0, &[]) };
        let mut edges = Vec::new();
        let mut sight = self.sight.lock().unwrap_or_else(PoisonError::into_inner);
        linked.added.iter().for_each(|&cell| sight.toggle(cell));
        for (node, &from) in (self.cells().len() as Node..).zip(&linked.added) {
            sight.scan(grid, from, STEPS.len(), |to| {
                // Two added cells find each other; the later one records it.
                let other = linked.node(to);
                if other < node {
                    edges.push((node, other, STEP.between(from, to)));
                }
            });
        }
        linked.added.iter().for_each(|&cell| sight.toggle(cell));
        linked.edges = Adjacency::new(linked.nodes(), &edges);
        linked
    }
}

/// The corners in order, so that a node is found by its cell.
struct CornerCells {
    cells: Vec<Cell>,
    /// Where each row's corners begin, and where the last row's end.
    rows: Vec<usize>,
}

impl CornerCells {
    fn node(&self, cell: Cell) -> Option<Node> {
        let (first, end) = (self.rows[cell.y as usize], self.rows[cell.y as usize + 1]);
        let index = self.cells[first..end].binary_search_by_key(&cell.x, |corner| corner.x).ok()?;
        Some((first + index) as Node)
    }

    fn edges_from(&self, grid: &Grid, sight: &Sight, from: Cell) -> Vec<(Node, Node, Cost)> {
        let node = |cell| self.node(cell).expect("only corners are marked");
        let mut edges = Vec::new();
        sight.scan(grid, from, STEPS.len() / 2, |to| {
            edges.push((node(from), node(to), STEP.between(from, to)));
        });
        edges
    }
}

/// Whether a diagonal neighbour is blocked while both cells beside it are free.
fn is_corner(moves: u8) -> bool {
    moves.rotate_left(1) & moves.rotate_right(1) & !moves & 0b1010_1010 != 0
}

/// The corners, numbered as they are alone, and after them some further cells.
pub(crate) struct Linked<'a> {
    corners: &'a Corners,
    added: Vec<Cell>,
    /// Those that touch an added cell.
    edges: Adjacency,
}

impl Linked<'_> {
    /// The node of a corner or a linked cell.
    pub fn node(&self, cell: Cell) -> Node {
        self.corners.index.node(cell).unwrap_or_else(|| {
            (self.corners.cells().len() + self.added.partition_point(|&added| added < cell)) as Node
        })
    }
}

impl Graph for Linked<'_> {
    fn nodes(&self) -> usize {
        self.corners.cells().len() + self.added.len()
    }

    fn least_cost(&self) -> Cost {
        STEP.straight
    }

    #[inline]
    fn neighbours(&self, node: Node, mut visit: impl FnMut(Node, Cost)) {
        for arcs in [self.corners.edges.arcs(node), self.edges.arcs(node)] {
            for &(next, cost) in arcs {
                visit(next, cost);
            }
        }
    }

    #[inline]
    fn cell(&self, node: Node) -> Cell {
        let corners = self.corners.cells();
        corners
            .get(node as usize)
            .copied()
            .unwrap_or_else(|| self.added[node as usize - corners.len()])
    }

    #[inline]
    fn octile(&self) -> Octile {
        STEP
    }
}
