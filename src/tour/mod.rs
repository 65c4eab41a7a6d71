//! From the S* tree to the order of the goals, and a bound on how good that order is.

use crate::graph::Cost;
use crate::{Objective, Stopped};

/// Where one robot's route begins and ends, as stops.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Anchors {
    pub start: usize,
    /// `None` to end anywhere, and `start` to come back.
    pub end: Option<usize>,
}

/// What to order. Stops `0..pinned.len()` are the goals, and each robot's start and fixed end is a
/// further stop of its own. Stops may lie at distance zero from each other.
pub(crate) struct Problem<'a> {
    pub stops: usize,
    pub robots: &'a [Anchors],
    /// For each goal, the robot that must serve it. Some robot that may serve a goal can reach it.
    pub pinned: &'a [Option<usize>],
    /// A minimum spanning forest of the stops' true distances. No path joins two of its trees.
    pub tree: &'a [(usize, usize, Cost)],
    pub objective: Objective,
    /// Visit the goals by index. In a fleet they are then all pinned.
    pub keep_order: bool,
    pub improve: bool,
    /// Orders to keep if they are valid and at most this fraction dearer than the best found.
    pub standing: Option<(&'a [Vec<usize>], f64)>,
}

/// What ordering needs from outside: true distances, which are dear, and the word to stop.
pub(crate) trait Surveyor {
    /// The true distance of each pair of connected stops, or `None` once cancelled. The pairs of
    /// one call are searched in parallel.
    fn measure(&mut self, pairs: &[(usize, usize)]) -> Option<Vec<Cost>>;

    /// Why to stop improving, if there is a reason.
    fn stopped(&self) -> Option<Stopped>;

    /// Hears the objective's value each time that it falls.
    fn improved(&mut self, cost: Cost);
}

/// An order for each robot. Each of its legs is an edge of the tree or was measured.
pub(crate) struct Solution {
    pub orders: Vec<Vec<usize>>,
    pub costs: Vec<Cost>,
    /// No solution has a lower objective.
    pub lower_bound: Cost,
    pub stopped: Option<Stopped>,
}

/// Orders the goals. `lower` holds a lower bound for each pair of stops, row by row, symmetric.
/// Gives `None` if it is cancelled before it has a route.
#[allow(unused)]
pub(crate) fn solve(
    problem: &Problem,
    lower: Vec<Cost>,
    surveyor: &mut impl Surveyor,
) -> Option<Solution> {
    unimplemented!()
}
