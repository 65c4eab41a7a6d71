//! Which robot serves which goal.

mod anneal;
mod chains;
mod pinned;
mod split;

pub(super) use split::share_out;

use super::distances::Halt;
use super::route::{Candidates, Search};
use super::solver::{Routes, Solver};
use super::{bound, exact, walk};
use crate::Objective;
use anneal::{Annealer, Schedule};

/// The steps of one run of annealing, for each goal.
const STEPS_PER_GOAL: usize = 75;
/// The most runs. Each may end in a different way to divide the map.
const MOST_RUNS: usize = 8;
/// The most steps of all runs together.
const MOST_STEPS: usize = 60_000;
/// The stages of one run. Between them the heat falls and the routes are measured.
const STAGES: usize = 10;
/// How often the most remote goal is sought again, after its trip proved longer than its bound.
const REMOTE_TRIES: usize = 8;

/// Shares out and orders the goals of a part that has several robots, and bounds the objective.
pub(super) fn solve(solver: &mut Solver) -> Result<(), Halt> {
    if exact::applies(solver) {
        return exact::solve(solver);
    }
    if solver.part.pins.iter().all(Option::is_some) {
        let routes = pinned::solve(solver)?;
        return solver.offer(&routes).map(drop);
    }
    let mut search = Search::new(&solver.table, Candidates::nearest(&solver.table));
    let first = first_routes(solver, &mut search);
    solver.offer(&first)?;
    bound_by_remote_goal(solver)?;
    bound::prove(solver, &first)?;
    if solver.part.pins.iter().any(Option::is_some) {
        pinned::solve(solver)?;
    }
    if solver.improve { improve(solver, &mut search) } else { Ok(()) }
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

/// Anneals several times from the first routes, and then finishes the best that came of it.
fn improve(solver: &mut Solver, search: &mut Search) -> Result<(), Halt> {
    solver.measure(solver.table.nearest_pairs(3).collect())?;
    search.candidates = Candidates::nearest(&solver.table);
    let first = first_routes(solver, search);
    let mut annealer = Annealer::new(&solver.table);

    let wanted = STEPS_PER_GOAL * solver.table.goals;
    let runs = (MOST_STEPS / wanted).clamp(1, MOST_RUNS);
    let steps = wanted.min(MOST_STEPS);
    let leg = solver.score(&first).1 as f64 / solver.table.nodes() as f64;
    // Fines make the steps of a min-max search that much steeper.
    let cold = leg * if solver.aim.objective == Objective::MinMax { 0.5 } else { 0.15 };
    // A run that is cut short has no time to rebuild all that full heat would melt.
    let hot = 50.0 * cold * steps as f64 / wanted as f64;
    for _ in 0..runs {
        let (mut routes, mut best) = (first.clone(), first.clone());
        for index in 0..STAGES {
            let heat = hot * (cold / hot).powf(index as f64 / (STAGES - 1) as f64);
            let schedule = Schedule { steps: steps / STAGES, heat, squeeze: 0.01 };
            annealer.run(solver, &mut routes, &mut best, schedule);
            for routes in [&mut best, &mut routes] {
                polish(solver, search, routes);
                solver.try_out(routes)?;
            }
        }
    }
    // With no squeeze left, the routes that are not the dearest are shortened.
    for squeeze in [0.005, 0.002, 0.0, 0.0] {
        let mut best = solver.best.as_ref().map_or(&first, |best| &best.routes).clone();
        let schedule = Schedule { steps: runs * steps / 20, heat: 0.1 * leg, squeeze };
        annealer.run(solver, &mut best.clone(), &mut best, schedule);
        polish(solver, search, &mut best);
        solver.try_out(&best)?;
    }
    Ok(())
}

/// Shortens each route by the search that a lone robot has.
fn polish(solver: &Solver, search: &mut Search, routes: &mut [Vec<usize>]) {
    for (robot, route) in routes.iter_mut().enumerate() {
        search.polish(&solver.table, robot, route);
    }
}
