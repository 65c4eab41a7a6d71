//! A map's cells as an 8-connected graph.

use std::sync::OnceLock;

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::costmap::CELLS_FOR_A_TASK;
use super::shape::{MARGIN, Shape};
use super::{Block, Cell, Cost, Costmap, Graph, Node, Octile, STEP};
use crate::Map;
use crate::map::Area;

/// The eight steps, anticlockwise from +x. The odd ones are diagonal.
pub(super) const STEPS: [(i32, i32); 8] =
    [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];

/// A node is a cell's index in the costmap.
#[derive(Clone)]
pub(crate) struct Grid {
    costmap: Costmap,
    /// For each cell, a bit for each of `STEPS` that can be taken. A search on tiles never needs them, so a
    /// patched grid leaves them until they are.
    moves: OnceLock<Vec<u8>>,
    offsets: [i32; 8],
    /// By value, a cell's half of a straight and of a diagonal edge.
    halves: [[u32; 2]; 256],
}

impl std::ops::Deref for Grid {
    type Target = Costmap;

    #[inline]
    fn deref(&self) -> &Costmap {
        &self.costmap
    }
}

impl Grid {
    pub fn new(map: &Map, shape: Shape) -> Self {
        let costmap = Costmap::of_grid(map, shape);
        let grid = Self {
            moves: OnceLock::new(),
            offsets: STEPS.map(|(dx, dy)| dy * costmap.stride as i32 + dx),
            halves: costmap.shape.halves([STEP.straight, STEP.diagonal]),
            costmap,
        };
        grid.prepare_moves();
        grid
    }

    /// The grid of a map that differs from this one's only in some areas, and the blocks in which it
    /// may differ from this grid. `None` if building it anew is no more work.
    pub fn patched(&self, map: &Map, areas: &[Area]) -> Option<(Self, Vec<Block>)> {
        let influence = self.shape.influence(map.frame.resolution);
        let around = |area: &Area, cells| area.grown(cells).clipped(map.width, map.height);
        if areas.iter().map(|area| around(area, 2 * influence).cells()).sum::<usize>()
            > map.values.len() / 2
        {
            return None;
        }
        let mut costmap = self.costmap.clone();
        let mut changed = Vec::new();
        for area in areas {
            // All that can change the cells of `inner` lies in `outer`.
            let (inner, outer) = (around(area, influence), around(area, 2 * influence));
            let part = Costmap::of_grid(&map.cropped(&outer), self.shape);
            let cell = |x: usize, y: usize| Cell::new(x as i32, y as i32);
            let low = cell(inner.columns.start, inner.rows.start);
            changed.push(Block { low, high: cell(inner.columns.end - 1, inner.rows.end - 1) });
            let (first, width) = (inner.columns.start, inner.columns.len());
            // The costmap's border puts each cell one row and one column further on.
            let rows = costmap.values.rows_mut(inner.rows.start + 1..inner.rows.end + 1);
            for (y, row) in inner.rows.zip(rows) {
                let new = &part.row(cell(0, y - outer.rows.start))[first - outer.columns.start..];
                row[first + 1..][..width].copy_from_slice(&new[..width]);
            }
        }
        costmap.note_changes();
        Some((Self { costmap, moves: OnceLock::new(), ..*self }, changed))
    }

    /// The cost of a path that goes straight or diagonally from each cell to the next, if it can.
    pub(super) fn cost_along(&self, turns: &[Cell]) -> Option<Cost> {
        let mut node = self.node(*turns.first().filter(|&&first| self.contains(first))?) as usize;
        let mut cost = 0;
        for pair in turns.windows(2) {
            let (dx, dy) = (pair[1].x - pair[0].x, pair[1].y - pair[0].y);
            let step = STEPS.iter().position(|&step| step == (dx.signum(), dy.signum()))?;
            for _ in 0..dx.abs().max(dy.abs()) {
                let next = node.wrapping_add_signed(self.offsets[step] as isize);
                let around = |step: usize| {
                    self.values[node.wrapping_add_signed(self.offsets[step] as isize)]
                };
                if allowed_moves(self.values[node], around, self.cuts_corners()) >> step & 1 == 0 {
                    return None;
                }
                cost += Cost::from(self.half(node)[step % 2] + self.half(next)[step % 2]);
                node = next;
            }
        }
        Some(cost)
    }

    #[inline]
    fn half(&self, node: usize) -> [u32; 2] {
        self.halves[usize::from(self.values[node])]
    }

    /// By value, a cell's half of a straight and of a diagonal edge.
    pub fn halves(&self) -> &[[u32; 2]; 256] {
        &self.halves
    }

    /// Whether a value that [`Costmap::copy_row`] gives is that of a blocked cell.
    #[inline]
    pub fn is_blocked(value: u8) -> bool {
        value >= MARGIN
    }

    /// A cost as a number of straight steps through free space.
    pub fn steps(cost: Cost) -> f64 {
        cost as f64 / STEP.straight as f64
    }

    /// The node of a cell on the map or next to it.
    #[inline]
    pub fn node(&self, cell: Cell) -> Node {
        (cell.y + 1) as u32 * self.stride + (cell.x + 1) as u32
    }

    /// A bit for each of `STEPS` that can be taken from a cell.
    #[inline]
    pub(super) fn moves(&self, cell: Cell) -> u8 {
        self.all_moves()[self.node(cell) as usize]
    }

    #[inline]
    fn all_moves(&self) -> &[u8] {
        // A thread that waited for others here could be given a task that needs the moves as well.
        self.moves.get_or_init(|| {
            let mut moves = vec![0; self.values.len()];
            for (y, row) in moves.chunks_mut(self.stride as usize).enumerate() {
                self.find_moves(y, row);
            }
            moves
        })
    }

    /// Finds the moves now and on all cores, and not when they are first needed.
    pub(super) fn prepare_moves(&self) {
        if self.moves.get().is_some() {
            return;
        }
        let mut moves = vec![0; self.values.len()];
        let rows = moves.par_chunks_mut(self.stride as usize).enumerate();
        rows.with_min_len(CELLS_FOR_A_TASK / self.stride as usize)
            .for_each(|(y, row)| self.find_moves(y, row));
        self.moves.get_or_init(|| moves);
    }

    /// Fills in the moves of one row. `y` counts the border too.
    fn find_moves(&self, y: usize, moves: &mut [u8]) {
        if y == 0 || y > self.height as usize {
            return;
        }
        let (width, cuts_corners) = (self.width as usize, self.cuts_corners());
        let first = y * self.stride as usize + 1;
        let here = &self.values[first..][..width];
        let beside =
            self.offsets.map(|by| &self.values[first.wrapping_add_signed(by as isize)..][..width]);
        for (x, moves) in moves[1..=width].iter_mut().enumerate() {
            *moves = allowed_moves(here[x], |step| beside[step][x], cuts_corners);
        }
    }

    /// The moves of each cell of a row on the map.
    pub(super) fn moves_in_row(&self, y: i32) -> &[u8] {
        &self.all_moves()[self.node(Cell::new(0, y)) as usize..][..self.width as usize]
    }
}

impl Graph for Grid {
    fn nodes(&self) -> usize {
        self.values.len()
    }

    fn least_cost(&self) -> Cost {
        STEP.straight
    }

    fn most_cost(&self) -> Option<Cost> {
        Some(2 * Cost::from(self.halves[100][1]))
    }

    #[inline]
    fn neighbours(&self, node: Node, mut visit: impl FnMut(Node, Cost)) {
        let here = &self.halves[usize::from(self.values[node as usize])];
        let mut moves = self.all_moves()[node as usize];
        while moves != 0 {
            let step = moves.trailing_zeros() as usize;
            moves &= moves - 1;
            let next = node.wrapping_add_signed(self.offsets[step]);
            let there = &self.halves[usize::from(self.values[next as usize])];
            visit(next, Cost::from(here[step % 2] + there[step % 2]));
        }
    }

    #[inline]
    fn cell(&self, node: Node) -> Cell {
        Cell::new((node % self.stride) as i32 - 1, (node / self.stride) as i32 - 1)
    }

    #[inline]
    fn look_ahead(&self, from: Node, node: Node) -> Option<Node> {
        let beyond = node.wrapping_add(node.wrapping_sub(from));
        prefetch_index(&*self.values, beyond as usize);
        prefetch_index(self.all_moves(), node as usize);
        Some(beyond)
    }

    #[inline]
    fn octile(&self) -> Octile {
        STEP
    }
}

/// A bit for each of `STEPS` that can be taken from a cell, by its value and those of its neighbours.
#[inline]
fn allowed_moves(here: u8, around: impl Fn(usize) -> u8, corner_cutting: bool) -> u8 {
    let free = (0..8).fold(0, |bits, step| bits | u8::from(around(step) < MARGIN) << step);
    let sides_free = free.rotate_left(1) & free.rotate_right(1);
    let allowed = if corner_cutting { 0xff } else { 0b0101_0101 | sides_free };
    if here < MARGIN { free & allowed } else { 0 }
}
