//! The problem, cut into parts that no path joins.

use std::collections::HashMap;

use super::linkage::Sets;
use super::problem::{Anchors, Problem};
use crate::graph::Cost;

/// The robots and goals of one tree of the forest.
///
/// Searches work on its *nodes*: first the goals, then each robot's start, then each robot's end,
/// and last any chargers.
#[derive(Default)]
pub(super) struct Part {
    /// Indices into the problem's robots.
    pub robots: Vec<usize>,
    pub anchors: Vec<Anchors>,
    /// The problem's goals that each goal node stands for.
    pub goals: Vec<Vec<usize>>,
    /// For each goal node, the index into `robots` that must serve it.
    pub pins: Vec<Option<usize>>,
    /// For each node, its stop and the first stop at its place. An end that may be anywhere has neither.
    pub stops: Vec<Option<usize>>,
    pub sites: Vec<Option<usize>>,
    /// A minimum spanning tree of the nodes that have a site.
    pub tree: Vec<(usize, usize, Cost)>,
    pub weight: Cost,
}

impl Part {
    /// The parts that have a robot, those with the most work for each robot first. Goals at one
    /// place with one pin are a single node, since no cost is saved by parting them.
    pub fn split(problem: &Problem) -> Vec<Self> {
        Self::split_by(problem, true)
    }

    /// The same with a node for each goal, which may have a wait and a height of its own.
    pub fn split_unmerged(problem: &Problem) -> Vec<Self> {
        Self::split_by(problem, false)
    }

    fn split_by(problem: &Problem, merges: bool) -> Vec<Self> {
        let (mut trees, mut places) = (Sets::new(problem.stops), Sets::new(problem.stops));
        for &(a, b, cost) in problem.tree {
            trees.unite(a, b);
            if cost == 0 {
                places.unite(a, b);
            }
        }
        let roots: Vec<_> = (0..problem.stops).map(|stop| trees.find(stop)).collect();
        let sites: Vec<_> = (0..problem.stops).map(|stop| places.find(stop)).collect();
        let mut manned: Vec<_> = problem.robots.iter().map(|robot| roots[robot.start]).collect();
        manned.sort_unstable();
        manned.dedup();
        let mut parts: Vec<_> = manned
            .into_iter()
            .map(|root| Self::new(problem, &sites, merges, |stop| roots[stop] == root))
            .collect();
        parts.sort_by_key(|part| std::cmp::Reverse(part.weight / part.robots.len() as Cost));
        parts
    }

    fn new(
        problem: &Problem,
        sites: &[usize],
        merges: bool,
        holds: impl Fn(usize) -> bool,
    ) -> Self {
        let mut part = Self::default();
        (part.robots, part.anchors) =
            problem.robots.iter().copied().enumerate().filter(|(_, r)| holds(r.start)).unzip();

        let mut nodes = HashMap::with_capacity(problem.pinned.len());
        for (goal, &pin) in problem.pinned.iter().enumerate().filter(|&(goal, _)| holds(goal)) {
            let pin = pin.and_then(|robot| part.robots.binary_search(&robot).ok());
            let node = *nodes
                .entry((if merges { sites[goal] } else { goal }, pin))
                .or_insert(part.goals.len());
            if node == part.goals.len() {
                part.goals.push(Vec::new());
                part.pins.push(pin);
                part.stops.push(Some(goal));
            }
            part.goals[node].push(goal);
        }
        part.stops.extend(part.anchors.iter().map(|robot| Some(robot.start)));
        part.stops.extend(part.anchors.iter().map(|robot| robot.end));
        let anchors =
            problem.robots.iter().map(|robot| robot.start.max(robot.end.unwrap_or(0)) + 1);
        let chargers = anchors.max().unwrap_or(0)..problem.stops;
        part.stops.extend(chargers.filter(|&stop| holds(stop)).map(Some));
        part.sites = part.stops.iter().map(|stop| stop.map(|stop| sites[stop])).collect();

        let mut first_at = vec![None; problem.stops];
        for (node, site) in part.sites.iter().enumerate() {
            if let Some(first) = site.map(|site| *first_at[site].get_or_insert(node))
                && first != node
            {
                part.tree.push((first, node, 0));
            }
        }
        for &(a, b, cost) in problem.tree {
            if let (Some(a), Some(b), 1..) = (first_at[sites[a]], first_at[sites[b]], cost) {
                part.tree.push((a, b, cost));
                part.weight += cost;
            }
        }
        part
    }

    /// The problem's goals along a route of goal nodes.
    pub fn order(&self, route: &[usize]) -> Vec<usize> {
        route.iter().flat_map(|&node| &self.goals[node]).copied().collect()
    }
}
