//! Searches that expand a side of a tile at a time.

use std::sync::{Mutex, PoisonError};

use super::{OnNodes, Searches, Tree};
use crate::error::Result;
use crate::graph::{Block, Cost};
use crate::heuristic::Landmarks;
use crate::planner::leg::Leg;
use crate::planner::query::Query;
use crate::steiner::{self, Edge, TiledInstance};
use crate::tiles::{LegSearch, Terminals, Tiles};

/// The tree takes about as long for each pair of stops in one tile as a search on cells takes for this many
/// cells.
const CELLS_FOR_A_PAIR: usize = 16;
/// With at most this many stops in a stop's tile, on average, tiles are quicker on any map.
const FEW_NEIGHBOURS: usize = 12;

pub(in crate::planner) struct OnTiles<'a> {
    terminals: &'a Terminals<'a>,
    query: &'a Query<'a>,
    /// Search memory that no thread uses now.
    idle: Mutex<Vec<LegSearch<'a>>>,
}

impl<'a> OnTiles<'a> {
    pub fn new(terminals: &'a Terminals<'a>, query: &'a Query<'a>) -> Self {
        Self { terminals, query, idle: Mutex::default() }
    }
}

impl Searches for OnTiles<'_> {
    fn pair_bounds(&self) -> Vec<Cost> {
        self.terminals.pair_bounds()
    }

    fn bounds_to(&self, block: Block) -> Option<Vec<Cost>> {
        Some(self.terminals.bounds_to(block))
    }

    fn tree(&self, lower: &[Cost], known: &[Edge]) -> Result<Tree> {
        let Query { prepared, stops, config, control, .. } = *self.query;
        let nodes: Vec<_> = stops.all.iter().map(|stop| prepared.grid.node(stop.cell)).collect();
        let pairs = self.terminals.pairs_in_tiles();
        if let Some(grid) = prepared.grid.as_grid()
            && pairs > FEW_NEIGHBOURS * nodes.len()
            && pairs * CELLS_FOR_A_PAIR > prepared.grid.nodes()
        {
            return OnNodes::new(grid, &Landmarks::none(grid), &nodes, self.query)
                .tree(lower, known);
        }
        let instance = TiledInstance {
            terminals: self.terminals,
            nodes: &nodes,
            lower,
            known,
            config,
            control,
        };
        let tree = steiner::grow_on_tiles(&instance)?;
        let leg = |(index, crossings): (usize, _)| {
            let Edge { ends, path } = &tree.forest.edges[index];
            (*ends, Leg::through_tiles(path.cost, crossings))
        };
        Ok(Tree::new(&tree.forest, tree.paths.into_iter().map(leg).collect(), tree.expanded))
    }

    fn leg(&self, stops: [usize; 2]) -> Result<Option<Leg>> {
        let idle = || self.idle.lock().unwrap_or_else(PoisonError::into_inner);
        let unused = idle().pop();
        let mut search = unused.unwrap_or_else(|| LegSearch::new(self.terminals));
        let path = search.find(stops, self.query.control);
        idle().push(search);
        Ok(path?.map(|(cost, crossings)| Leg::through_tiles(cost, crossings)))
    }

    fn threads(&self) -> usize {
        rayon::current_num_threads()
    }

    fn tiles(&self) -> Option<&Tiles> {
        Some(self.terminals.tiles)
    }
}
