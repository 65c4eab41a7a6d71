//! From the S* tree to the order of the goals, and a bound on how good that order is.
//!
//! True distances are dear, so every search here works on a table of lower bounds, measures the
//! legs that it comes to rely on, and goes on with the table corrected.

mod bound;
mod exact;
mod fleet;
mod job;
mod linkage;
mod part;
mod route;
mod survey;
mod table;
#[cfg(test)]
mod tests;
mod walk;

use std::iter::Sum;

use crate::graph::Cost;
use crate::{Objective, Stopped};
use job::Job;
use part::Part;
use survey::Survey;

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
#[expect(clippy::needless_pass_by_value, reason = "the caller has no further use for the bounds")]
pub(crate) fn solve(
    problem: &Problem,
    lower: Vec<Cost>,
    surveyor: &mut impl Surveyor,
) -> Option<Solution> {
    let mut survey = Survey::new(problem.tree, surveyor);
    let mut solution = if problem.keep_order {
        in_given_order(problem, &mut survey)?
    } else {
        let parts = Part::split(problem);
        let mut solution = in_best_order(problem, &parts, &lower, &mut survey)?;
        keep_standing(problem, &parts, &mut survey, &mut solution);
        solution
    };
    survey.report(problem.objective.of(&solution.costs));
    solution.stopped = survey.stopped;
    Some(solution)
}

impl Objective {
    /// The objective's value for routes of these costs.
    pub(crate) fn of<C: Copy + Ord + Default + Sum>(self, costs: &[C]) -> C {
        match self {
            Self::MinMax => costs.iter().copied().max().unwrap_or_default(),
            Self::MinSum => costs.iter().copied().sum(),
        }
    }
}

fn in_given_order(problem: &Problem, survey: &mut Survey) -> Option<Solution> {
    let mut orders = vec![Vec::new(); problem.robots.len()];
    for (goal, pin) in problem.pinned.iter().enumerate() {
        orders[pin.unwrap_or(0)].push(goal);
    }
    let costs = survey.costs(problem.robots, &orders).ok()?;
    Some(Solution { lower_bound: problem.objective.of(&costs), orders, costs, stopped: None })
}

fn in_best_order(
    problem: &Problem,
    parts: &[Part],
    lower: &[Cost],
    survey: &mut Survey,
) -> Option<Solution> {
    let mut orders = vec![Vec::new(); problem.robots.len()];
    let mut costs = vec![0; problem.robots.len()];
    let mut bounds = Vec::new();
    for part in parts {
        let mut job = Job::new(problem, part, lower, survey, Objective::MinMax.of(&costs));
        // A halt leaves the best routes so far in the job, and its reason in the survey.
        let _ = if problem.improve && exact::is_feasible(&job.table) {
            exact::solve(&mut job)
        } else if part.robots.len() == 1 {
            route::solve(&mut job)
        } else {
            fleet::solve(&mut job)
        };
        let found = job.finish()?;
        for ((&robot, order), cost) in part.robots.iter().zip(found.orders).zip(found.costs) {
            (orders[robot], costs[robot]) = (order, cost);
        }
        bounds.push(found.lower_bound);
    }
    Some(Solution { orders, costs, lower_bound: problem.objective.of(&bounds), stopped: None })
}

/// Puts the standing orders in the solution's place if they are valid and good enough.
fn keep_standing(problem: &Problem, parts: &[Part], survey: &mut Survey, solution: &mut Solution) {
    let Some((orders, margin)) = problem.standing else { return };
    if !serves_every_goal(problem, parts, orders) {
        return;
    }
    let Ok(costs) = survey.costs(problem.robots, orders) else { return };
    let best = problem.objective.of(&solution.costs);
    let mut limit = best.saturating_add((best as f64 * margin) as Cost);
    if problem.robots.len() == 1 {
        limit = limit.min(2 * parts[0].weight);
    }
    if problem.objective.of(&costs) <= limit {
        (solution.orders, solution.costs) = (orders.to_vec(), costs);
    }
}

/// Whether each goal is served just once, by a robot that may serve it and can reach it.
fn serves_every_goal(problem: &Problem, parts: &[Part], orders: &[Vec<usize>]) -> bool {
    let mut servers = vec![None; problem.pinned.len()];
    let once = orders.iter().enumerate().all(|(robot, order)| {
        order.iter().all(|&goal| servers.get_mut(goal).is_some_and(|s| s.replace(robot).is_none()))
    });
    let allowed = |part: &Part, goal: usize| {
        servers[goal].is_some_and(|robot| {
            part.robots.contains(&robot) && problem.pinned[goal].is_none_or(|pin| pin == robot)
        })
    };
    once && orders.len() == problem.robots.len()
        && parts.iter().all(|part| part.goals.iter().flatten().all(|&goal| allowed(part, goal)))
}
