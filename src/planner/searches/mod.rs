//! The searches between the stops of one plan, on a graph's nodes or on tiles.

mod nodes;
mod tiles;

pub(super) use nodes::OnNodes;
pub(super) use tiles::OnTiles;

use super::leg::Leg;
use crate::error::Result;
use crate::graph::{Block, Cost};
use crate::steiner::{Edge, Forest};
use crate::tiles::Tiles;

/// The S* tree of the stops.
pub(super) struct Tree {
    /// Each edge's stops and its cost.
    pub edges: Vec<(usize, usize, Cost)>,
    /// The paths that the search has found, by the stops at their ends.
    pub legs: Vec<([usize; 2], Leg)>,
    pub expanded: u64,
}

impl Tree {
    fn new(forest: &Forest, legs: Vec<([usize; 2], Leg)>, expanded: u64) -> Self {
        let edges = forest.edges.iter().map(|edge| (edge.ends[0], edge.ends[1], edge.path.cost));
        Self { edges: edges.collect(), legs, expanded }
    }
}

/// Stops are given by their indices.
pub(super) trait Searches: Sync {
    /// A lower bound on the distance of each pair of stops, row by row.
    fn pair_bounds(&self) -> Vec<Cost>;

    /// For each stop, a lower bound on its distance to the free cells of a block, if landmarks give one.
    fn bounds_to(&self, block: Block) -> Option<Vec<Cost>>;

    /// `lower` holds the pair bounds, which are infinite for stops that no path joins. `known` are edges
    /// that lie in one least tree.
    fn tree(&self, lower: &[Cost], known: &[Edge]) -> Result<Tree>;

    /// A least-cost path between two stops, or `None` if there is no path.
    fn leg(&self, stops: [usize; 2]) -> Result<Option<Leg>>;

    /// How many legs may be searched for at a time.
    fn threads(&self) -> usize;

    fn tiles(&self) -> Option<&Tiles> {
        None
    }
}
