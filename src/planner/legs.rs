//! Finds the paths between stops that the ordering asks for, and keeps their turns.

use super::leg_cache::{KnownLegs, Leg, key};
use super::query::Query;
use super::workers::{self, Workspaces};
use crate::graph::{Cell, Cost, Graph, Node};
use crate::heuristic::Bound;
use crate::search::Path;
use crate::steiner::Forest;
use crate::tour::DistanceSource;
use crate::{Stage, Stopped, path};

pub(super) struct Legs<'a, G> {
    bound: &'a Bound<'a, G>,
    terminals: &'a [Node],
    query: &'a Query<'a>,
    known: &'a mut KnownLegs,
}

impl<'a, G: Graph> Legs<'a, G> {
    pub fn new(
        bound: &'a Bound<'a, G>,
        terminals: &'a [Node],
        tree: &Forest,
        query: &'a Query<'a>,
        known: &'a mut KnownLegs,
    ) -> Self {
        let legs = Self { bound, terminals, query, known };
        // An edge with no nodes was known before, and one with a single node is no leg.
        for edge in tree.edges.iter().filter(|edge| edge.path.nodes.len() > 1) {
            let [a, b] = edge.ends;
            legs.known.insert(key(query.cell(a), query.cell(b)), leg(bound.graph, &edge.path));
        }
        legs
    }

    /// The turns of an edge of the tree, of a measured pair, or of a stop to itself.
    pub fn turns(&self, from: usize, to: usize) -> Vec<Cell> {
        let (from, to) = (self.query.cell(from), self.query.cell(to));
        if from == to {
            return vec![from];
        }
        let mut turns = self.known[&key(from, to)].turns.clone();
        if to < from {
            turns.reverse();
        }
        turns
    }

    fn cost(&self, (a, b): (usize, usize)) -> Option<Cost> {
        let (a, b) = (self.query.cell(a), self.query.cell(b));
        if a == b { Some(0) } else { self.known.get(&key(a, b)).map(|leg| leg.cost) }
    }
}

fn leg(graph: &impl Graph, path: &Path) -> Leg {
    let mut turns = path::turns(path.nodes.iter().map(|&node| graph.cell(node)));
    if turns.last() < turns.first() {
        turns.reverse();
    }
    Leg { cost: path.cost, turns }
}

impl<G: Graph> DistanceSource for Legs<'_, G> {
    fn measure(&mut self, pairs: &[(usize, usize)]) -> Option<Vec<Cost>> {
        let Self { bound, terminals, query, .. } = *self;
        let missing: Vec<_> =
            pairs.iter().copied().filter(|&pair| self.cost(pair).is_none()).collect();
        let found =
            workers::share(&missing, Workspaces::at_a_time(bound.graph.nodes()), |&(a, b)| {
                let ends = [terminals[a], terminals[b]];
                let path = bound.shortest_path(ends, &mut query.workspaces.borrow(), query.control);
                let path = path.ok()?.expect("the stops lie in one region");
                Some((key(query.cell(a), query.cell(b)), leg(bound.graph, &path)))
            });
        self.known.extend(found.into_iter().flatten());
        pairs.iter().map(|&pair| self.cost(pair)).collect()
    }

    fn stopped(&self) -> Option<Stopped> {
        let Query { config, control, began, .. } = self.query;
        if control.is_cancelled() {
            Some(Stopped::Cancelled)
        } else {
            (config.time_limit > 0.0 && began.elapsed().as_secs_f64() > config.time_limit)
                .then_some(Stopped::TimeLimit)
        }
    }

    fn improved(&mut self, cost: Cost) {
        self.query.control.report(Stage::Order, Some(self.query.prepared.metres(cost)));
    }
}
