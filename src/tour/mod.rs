//! From the S* tree to the order of the goals, and a bound on how good that order is.
//!
//! True distances are expensive, so every search here works on a table of lower bounds, measures the
//! legs that it comes to rely on, and goes on with the table corrected.

mod bound;
mod by_cost;
mod distances;
mod exact;
mod fleet;
mod linkage;
mod part;
mod problem;
mod route;
mod routing;
mod solver;
mod subset;
mod table;
#[cfg(test)]
mod tests;
mod walk;

use crate::graph::Cost;
use distances::DistanceCache;
pub(crate) use problem::{Anchors, DistanceSource, Problem, Solution};
pub(crate) use routing::{
    Demand, Failure, Itinerary, Model, Obstacle, Role, Round, Vehicle, solve_model,
};

/// Orders the goals. `lower` holds a lower bound for each pair of stops, row by row, symmetric.
/// Gives `None` if it is cancelled before it has a route.
pub(crate) fn solve(
    problem: &Problem,
    lower: &[Cost],
    source: &mut impl DistanceSource,
) -> Option<Solution> {
    let mut cache = DistanceCache::new(problem.tree, source);
    let mut solution = by_cost::solve(problem, lower, &mut cache)?;
    cache.report(problem.objective.of(&solution.costs));
    solution.stopped = cache.stopped;
    Some(solution)
}
