//! A plain fleet's first routes and its bounds. [`routing`](super::routing) improves the routes.

mod pinned;
mod split;

pub(super) use split::share_out;

use super::distances::Halt;
use super::route::{Candidates, Search};
use super::solver::{Routes, Solver};
use super::{bound, exact, walk};
use crate::Objective;

/// How often the most remote goal is sought again, after its trip proved longer than its bound.
const REMOTE_TRIES: usize = 8;

/// Shares out and orders the goals of a part that has several robots, and bounds the objective. Returns
/// whether a search may still improve the routes.
pub(super) fn begin(solver: &mut Solver) -> Result<bool, Halt> {
    if exact::applies(solver) {
        exact::solve(solver)?;
        return Ok(false);
    }
    if solver.part.pins.iter().all(Option::is_some) {
        let routes = pinned::solve(solver)?;
        solver.offer(&routes)?;
        return Ok(false);
    }
    let mut search = Search::new(&solver.table, Candidates::nearest(&solver.table));
    let first = first_routes(solver, &mut search);
    solver.offer(&first)?;
    bound_by_remote_goal(solver)?;
    bound::prove(solver, &first)?;
    if solver.part.pins.iter().any(Option::is_some) {
        pinned::solve(solver)?;
    }
    Ok(solver.improve)
}

/// Routes cut from one route through all goals.
fn first_routes(solver: &Solver, search: &mut Search) -> Routes {
    let mut order = walk::around_tree(solver.part);
    if !solver.improve {
        return share_out(solver, &order);
    }
    polish(solver, search, std::slice::from_mut(&mut order));
    let mut ways = split::ways(solver, &order);
    for routes in &mut ways {
        polish(solver, search, routes);
    }
    ways.into_iter().min_by_key(|routes| solver.score(routes)).unwrap_or_default()
}

/// Some robot has to serve the most remote goal, and each robot has to get to its end.
fn bound_by_remote_goal(solver: &mut Solver) -> Result<(), Halt> {
    solver.measure(
        (0..solver.table.robots).flat_map(|robot| solver.table.legs(robot, &[])).collect(),
    )?;
    for _ in 0..REMOTE_TRIES {
        let table = &solver.table;
        let direct: Vec<_> =
            (0..table.robots).map(|robot| table.route_length(robot, &[])).collect();
        let without = solver.aim.objective.of(&direct);
        let with = |goal: usize, robot: usize| match solver.aim.objective {
            Objective::MinMax => without.max(table.trip_via(robot, goal).into()),
            Objective::MinSum => without - direct[robot] + i64::from(table.trip_via(robot, goal)),
        };
        let cheapest = |goal: usize| {
            let servers = solver.part.pins[goal].map_or(0..table.robots, |pin| pin..pin + 1);
            servers.map(|robot| (with(goal, robot), goal, robot)).min()
        };
        let Some((bound, goal, robot)) = (0..table.goals).filter_map(cheapest).max() else { break };
        solver.bound = solver.bound.max(bound);
        if solver.measure(table.legs(robot, &[goal]).collect())?.is_empty() {
            break;
        }
    }
    Ok(())
}

/// Shortens each route by the search that a single robot has.
fn polish(solver: &Solver, search: &mut Search, routes: &mut [Vec<usize>]) {
    for (robot, route) in routes.iter_mut().enumerate() {
        search.polish(&solver.table, robot, route);
    }
}
