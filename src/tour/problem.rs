//! What the ordering is given, and what it gives back.

use std::iter::Sum;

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
/// further stop of its own. Any stops after those are chargers. Stops may lie at distance zero from
/// each other.
#[derive(Clone, Copy)]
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
    pub present: Option<(&'a [Vec<usize>], f64)>,
}

/// What ordering needs from outside: true distances, which are dear, and the word to stop.
pub(crate) trait DistanceSource {
    /// The true distance of each pair of connected stops, or `None` once cancelled. The pairs of
    /// one call are searched in parallel.
    fn measure(&mut self, pairs: &[(usize, usize)]) -> Option<Vec<Cost>>;

    /// The metres of the finished path between each pair of stops, the same in both directions. Their
    /// distance was measured, or that of two stops at the same places.
    fn metres(&mut self, pairs: &[(usize, usize)]) -> Vec<f64>;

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

impl Objective {
    /// The objective's value for routes of these costs.
    pub(crate) fn of<C: Copy + Ord + Default + Sum>(self, costs: &[C]) -> C {
        match self {
            Self::MinMax => costs.iter().copied().max().unwrap_or_default(),
            Self::MinSum => costs.iter().copied().sum(),
        }
    }

    /// The same for routes of these times.
    pub(crate) fn of_seconds(self, seconds: impl IntoIterator<Item = f64>) -> f64 {
        seconds.into_iter().fold(0.0, if self == Self::MinMax { f64::max } else { |a, b| a + b })
    }
}
