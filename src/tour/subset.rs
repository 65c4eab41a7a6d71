//! Some of a solver's goals and robots, as a smaller problem.

use super::distances::{DistanceCache, Halt};
use super::problem::{Anchors, DistanceSource, Problem, Solution};
use super::solver::Solver;
use super::table::Link;
use crate::graph::Cost;
use crate::{Objective, Stopped};

pub(super) struct Subset<'j, 'a, 's> {
    solver: &'j mut Solver<'a, 's>,
    /// The solver's node for each stop.
    pub nodes: Vec<usize>,
    anchors: Vec<Anchors>,
    pinned: Vec<Option<usize>>,
    /// The pairs of nodes that its searches have asked for. The solver's table has not heard of them.
    pub asked: Vec<Link>,
}

impl<'j, 'a, 's> Subset<'j, 'a, 's> {
    pub fn new(solver: &'j mut Solver<'a, 's>, goals: &[usize], robots: &[usize]) -> Self {
        let (table, mut nodes) = (&solver.table, goals.to_vec());
        let anchor = |&robot: &usize| {
            let start = nodes.len();
            let end = (!table.ends_anywhere(robot)).then_some(start + 1);
            nodes.extend([table.start(robot)].into_iter().chain(end.map(|_| table.end(robot))));
            Anchors { start, end }
        };
        let anchors = robots.iter().map(anchor).collect();
        let pin = |&goal: &usize| robots.iter().position(|&it| solver.part.pins[goal] == Some(it));
        let pinned = goals.iter().map(pin).collect();
        Self { solver, nodes, anchors, pinned, asked: Vec::new() }
    }

    /// Has `order` solve it, given its spanning tree. The solution's orders are of the solver's nodes.
    pub fn solve(
        &mut self,
        tree: &[(usize, usize, Cost)],
        order: impl FnOnce(&Problem, &[Cost], &mut DistanceCache) -> Option<Solution>,
    ) -> Result<Solution, Halt> {
        let problem = Problem {
            stops: self.nodes.len(),
            robots: &self.anchors.clone(),
            pinned: &self.pinned.clone(),
            tree,
            objective: Objective::MinMax,
            keep_order: false,
            improve: self.solver.improve,
            present: None,
        };
        let lower = self.lower_bounds();
        let mut cache = DistanceCache::new(tree, self);
        let mut solution = order(&problem, &lower, &mut cache).ok_or(Halt)?;
        let stopped = cache.stopped;
        self.solver.cache.stopped = self.solver.cache.stopped.or(stopped);
        solution.orders.iter_mut().flatten().for_each(|goal| *goal = self.nodes[*goal]);
        Ok(solution)
    }

    fn lower_bounds(&self) -> Vec<Cost> {
        let table = &self.solver.table;
        let row = |&a: &usize| self.nodes.iter().map(move |&b| table.get(a, b));
        self.nodes.iter().flat_map(row).map(|length| table.scale.cost(length.into())).collect()
    }

    /// A tree that is least by the lower bounds, and whose edges are as short as their bounds, is a
    /// minimum spanning tree.
    pub fn spanning_tree(&mut self) -> Result<Vec<(usize, usize, Cost)>, Halt> {
        loop {
            let edges = self.least_tree();
            if self.solver.measure(self.as_nodes(&edges))?.is_empty() {
                let costs = self.measure(&edges).ok_or(Halt)?;
                return Ok(edges.into_iter().zip(costs).map(|((a, b), c)| (a, b, c)).collect());
            }
        }
    }

    /// Prim's algorithm on the table.
    fn least_tree(&self) -> Vec<Link> {
        let length = |a: usize, b: usize| self.solver.table.get(self.nodes[a], self.nodes[b]);
        let mut outside: Vec<_> = (1..self.nodes.len()).map(|b| (length(0, b), 0, b)).collect();
        let mut edges = Vec::new();
        while let Some(index) = (0..outside.len()).min_by_key(|&index| outside[index].0) {
            let (_, parent, stop) = outside.swap_remove(index);
            edges.push((parent, stop));
            for link in &mut outside {
                *link = (length(stop, link.2), stop, link.2).min(*link);
            }
        }
        edges
    }

    fn as_nodes(&self, pairs: &[(usize, usize)]) -> Vec<Link> {
        pairs.iter().map(|&(a, b)| (self.nodes[a], self.nodes[b])).collect()
    }
}

impl DistanceSource for Subset<'_, '_, '_> {
    fn measure(&mut self, pairs: &[(usize, usize)]) -> Option<Vec<Cost>> {
        let links = self.as_nodes(pairs);
        self.asked.extend(&links);
        self.solver.distances(&links).ok()
    }

    fn metres(&mut self, pairs: &[(usize, usize)]) -> Vec<f64> {
        let links = self.as_nodes(pairs);
        self.solver.metres(&links)
    }

    fn stopped(&self) -> Option<Stopped> {
        self.solver.cache.reason_to_stop()
    }

    fn improved(&mut self, _: Cost) {}
}
