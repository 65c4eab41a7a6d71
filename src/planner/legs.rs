//! Finds the paths between stops that the ordering asks for, and keeps their turns.

use std::collections::HashMap;

use super::Planner;
use super::query::Query;
use super::workers::{self, Workspaces};
use crate::graph::{Cell, Cost, Graph, Node};
use crate::heuristic::Bound;
use crate::search::Path;
use crate::steiner::Forest;
use crate::tour::DistanceSource;
use crate::{Stage, Stopped, path};

pub(super) struct Legs<'a, G> {
    planner: &'a Planner,
    bound: &'a Bound<'a, G>,
    terminals: &'a [Node],
    query: &'a Query<'a>,
    /// By pair of stops, in one of its two directions.
    turns: HashMap<(usize, usize), Vec<Cell>>,
}

impl<'a, G: Graph> Legs<'a, G> {
    pub fn new(
        planner: &'a Planner,
        bound: &'a Bound<'a, G>,
        terminals: &'a [Node],
        tree: &Forest,
        query: &'a Query<'a>,
    ) -> Self {
        let turns = tree
            .edges
            .iter()
            .map(|edge| (edge.ends.into(), turns(bound.graph, &edge.path)))
            .collect();
        Self { planner, bound, terminals, query, turns }
    }

    /// The turns of an edge of the tree, of a measured pair, or of a stop to itself.
    pub fn turns(&self, from: usize, to: usize) -> Vec<Cell> {
        if self.terminals[from] == self.terminals[to] {
            vec![self.bound.graph.cell(self.terminals[from])]
        } else if let Some(turns) = self.turns.get(&(from, to)) {
            turns.clone()
        } else {
            self.turns[&(to, from)].iter().rev().copied().collect()
        }
    }
}

fn turns(graph: &impl Graph, path: &Path) -> Vec<Cell> {
    path::turns(path.nodes.iter().map(|&node| graph.cell(node)))
}

impl<G: Graph> DistanceSource for Legs<'_, G> {
    fn measure(&mut self, pairs: &[(usize, usize)]) -> Option<Vec<Cost>> {
        let found =
            workers::share(pairs, Workspaces::at_a_time(self.bound.graph.nodes()), |&(a, b)| {
                let ends = [self.terminals[a], self.terminals[b]];
                let path = self.bound.shortest_path(
                    ends,
                    &mut self.planner.workspaces.borrow(),
                    self.query.control,
                );
                let path = path.ok()?.expect("the stops lie in one region");
                Some((path.cost, turns(self.bound.graph, &path)))
            });
        let keep = |(&pair, found): (_, Option<_>)| {
            let (cost, turns) = found?;
            self.turns.insert(pair, turns);
            Some(cost)
        };
        pairs.iter().zip(found).map(keep).collect()
    }

    fn stopped(&self) -> Option<Stopped> {
        let limit = self.planner.config.time_limit;
        if self.query.control.is_cancelled() {
            Some(Stopped::Cancelled)
        } else {
            (limit > 0.0 && self.query.began.elapsed().as_secs_f64() > limit)
                .then_some(Stopped::TimeLimit)
        }
    }

    fn improved(&mut self, cost: Cost) {
        self.query.control.report(Stage::Order, Some(self.planner.prepared.metres(cost)));
    }
}
