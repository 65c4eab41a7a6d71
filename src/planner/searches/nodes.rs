//! Searches that expand one node at a time: corners, voxels, or the cells of a grid without tiles.

use super::{Searches, Tree};
use crate::error::Result;
use crate::graph::{Block, Cost, Graph, Node};
use crate::heuristic::{Bound, Landmarks};
use crate::planner::leg::Leg;
use crate::planner::query::Query;
use crate::planner::workers::Workspaces;
use crate::search::Path;
use crate::steiner::{self, Edge, Instance};

pub(in crate::planner) struct OnNodes<'a, G> {
    bound: Bound<'a, G>,
    landmarks: &'a Landmarks,
    terminals: &'a [Node],
    query: &'a Query<'a>,
}

impl<'a, G: Graph> OnNodes<'a, G> {
    pub fn new(
        graph: &'a G,
        landmarks: &'a Landmarks,
        terminals: &'a [Node],
        query: &'a Query<'a>,
    ) -> Self {
        Self { bound: Bound::new(graph, landmarks), landmarks, terminals, query }
    }

    fn leg_along(&self, path: &Path) -> Leg {
        Leg::through_cells(path.cost, path.nodes.iter().map(|&node| self.bound.graph.cell(node)))
    }
}

impl<G: Graph> Searches for OnNodes<'_, G> {
    fn pair_bounds(&self) -> Vec<Cost> {
        self.bound.matrix(self.terminals)
    }

    fn bounds_to(&self, block: Block) -> Option<Vec<Cost>> {
        let prepared = self.query.prepared;
        let inside = prepared.grid.free_cells(block).map(|cell| prepared.grid.node(cell));
        // Tables for corners say nothing of the cells between them.
        prepared.corners.is_none().then(|| self.landmarks.bounds_to_any(inside, self.terminals))
    }

    fn tree(&self, lower: &[Cost], known: &[Edge]) -> Result<Tree> {
        let Query { config, control, workspaces, .. } = *self.query;
        let instance = Instance {
            bound: &self.bound,
            terminals: self.terminals,
            lower,
            known,
            config,
            control,
        };
        let mut expanded = 0;
        let forest = steiner::grow(&instance, &mut workspaces.borrow(), |_| expanded += 1)?;
        // An edge with no nodes was known before, and one with a single node is no leg.
        let found = forest.edges.iter().filter(|edge| edge.path.nodes.len() > 1);
        let legs = found.map(|edge| (edge.ends, self.leg_along(&edge.path))).collect();
        Ok(Tree::new(&forest, legs, expanded))
    }

    fn leg(&self, stops: [usize; 2]) -> Result<Option<Leg>> {
        let Query { control, workspaces, .. } = *self.query;
        let ends = stops.map(|stop| self.terminals[stop]);
        let path = self.bound.shortest_path(ends, &mut workspaces.borrow(), control)?;
        Ok(path.map(|path| self.leg_along(&path)))
    }

    fn threads(&self) -> usize {
        Workspaces::at_a_time(self.bound.graph.nodes())
    }
}
