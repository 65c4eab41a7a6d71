//! The order that costs least, with no thought of time or charge.

use super::distances::DistanceCache;
use super::part::Part;
use super::problem::{Problem, Solution};
use super::solver::Solver;
use super::{fleet, route};
use crate::Objective;
use crate::graph::Cost;

/// `None` if it is cancelled before it has a route.
pub(super) fn solve(
    problem: &Problem,
    lower: &[Cost],
    cache: &mut DistanceCache,
) -> Option<Solution> {
    if problem.keep_order {
        return in_given_order(problem, cache);
    }
    let parts = Part::split(problem);
    let mut solution = in_best_order(problem, &parts, lower, cache)?;
    keep_standing(problem, &parts, cache, &mut solution);
    Some(solution)
}

fn in_given_order(problem: &Problem, cache: &mut DistanceCache) -> Option<Solution> {
    let mut orders = vec![Vec::new(); problem.robots.len()];
    for (goal, pin) in problem.pinned.iter().enumerate() {
        orders[pin.unwrap_or(0)].push(goal);
    }
    let costs = cache.costs(problem.robots, &orders).ok()?;
    Some(Solution { lower_bound: problem.objective.of(&costs), orders, costs, stopped: None })
}

fn in_best_order(
    problem: &Problem,
    parts: &[Part],
    lower: &[Cost],
    cache: &mut DistanceCache,
) -> Option<Solution> {
    let mut orders = vec![Vec::new(); problem.robots.len()];
    let mut costs = vec![0; problem.robots.len()];
    let mut bounds = Vec::new();
    for part in parts {
        let mut solver = Solver::new(problem, part, lower, cache, Objective::MinMax.of(&costs));
        // A halt leaves the best routes so far in the solver, and its reason in the cache.
        let _ = if part.robots.len() == 1 {
            route::solve(&mut solver)
        } else {
            fleet::solve(&mut solver)
        };
        let found = solver.finish(fleet::share_out)?;
        for ((&robot, order), cost) in part.robots.iter().zip(found.orders).zip(found.costs) {
            (orders[robot], costs[robot]) = (order, cost);
        }
        bounds.push(found.lower_bound);
    }
    Some(Solution { orders, costs, lower_bound: problem.objective.of(&bounds), stopped: None })
}

/// Puts the standing orders in the solution's place if they are valid and good enough.
fn keep_standing(
    problem: &Problem,
    parts: &[Part],
    cache: &mut DistanceCache,
    solution: &mut Solution,
) {
    let Some((orders, margin)) = problem.standing else { return };
    if !serves_every_goal(problem, parts, orders) {
        return;
    }
    let Ok(costs) = cache.costs(problem.robots, orders) else { return };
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
