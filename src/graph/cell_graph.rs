//! The graph of a map's cells, whichever kind of map it is.

use super::{Block, Cell, Cost, Costmap, Graph, Grid, Node, Octile, Shape, Voxels};
use crate::map::VoxelMap;

/// Searches take the graph within, so that they are compiled for each kind.
pub(crate) enum CellGraph {
    Grid(Box<Grid>),
    Voxels(Box<Voxels>),
}

/// Evaluates an expression for the graph within a [`CellGraph`].
macro_rules! with_graph {
    ($cells:expr, $graph:ident => $body:expr) => {
        match $cells {
            $crate::graph::CellGraph::Grid(graph) => {
                let $graph = &**graph;
                $body
            }
            $crate::graph::CellGraph::Voxels(graph) => {
                let $graph = &**graph;
                $body
            }
        }
    };
}
pub(crate) use with_graph;

impl std::ops::Deref for CellGraph {
    type Target = Costmap;

    fn deref(&self) -> &Costmap {
        with_graph!(self, graph => graph)
    }
}

impl CellGraph {
    pub fn of_volume(map: &VoxelMap, shape: Shape) -> Self {
        Self::Voxels(Box::new(Voxels::new(Costmap::of_volume(map, shape))))
    }

    pub fn as_grid(&self) -> Option<&Grid> {
        if let Self::Grid(grid) = self { Some(grid) } else { None }
    }

    pub fn nodes(&self) -> usize {
        with_graph!(self, graph => graph.nodes())
    }

    /// The node of a free cell.
    pub fn node(&self, cell: Cell) -> Node {
        with_graph!(self, graph => graph.node(cell))
    }

    pub fn octile(&self) -> Octile {
        with_graph!(self, graph => graph.octile())
    }

    /// The cost of a path that repeats one step from each cell to the next, if it can.
    pub fn cost_along(&self, turns: &[Cell]) -> Option<Cost> {
        with_graph!(self, graph => graph.cost_along(turns))
    }

    /// A volume with no voxel more expensive than in another, whose first voxel lies at `offset` here.
    /// `None` for a grid.
    pub fn lowered_to(&self, other: &Costmap, offset: [i32; 3]) -> Option<Self> {
        let floor = self.is_volume().then(|| Costmap::lowered_to(self, other, offset))?;
        Some(Self::Voxels(Box::new(Voxels::new(floor))))
    }

    /// Whether each cell has the same node in another graph of the same box.
    pub fn is_numbered_like(&self, other: &Self) -> bool {
        match (self, other) {
            (Self::Voxels(own), Self::Voxels(other)) => own.is_numbered_like(other),
            _ => true,
        }
    }

    /// For each voxel that is also free in an older volume, its node here and its node there. The first
    /// voxel of that volume lies at `offset` here.
    pub fn nodes_shared_with(
        &self,
        old: &Self,
        offset: [i32; 3],
    ) -> impl Iterator<Item = [Node; 2]> {
        let back = offset.map(|by| -by);
        let shared = Block { low: offset.into(), high: old.whole().high.shifted(offset) };
        self.free_cells(shared.grown_within(0, self.whole())).filter_map(move |cell| {
            let there = Some(cell.shifted(back)).filter(|&there| old.contains(there))?;
            old.value(there).map(|_| [self.node(cell), old.node(there)])
        })
    }
}
