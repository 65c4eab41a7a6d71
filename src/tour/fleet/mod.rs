//! Which robot serves which goal.

mod anneal;
mod chains;
mod pinned;
mod split;

pub(super) use split::share_out;

use super::job::{Job, Routes};
use super::route::{Candidates, Search};
use super::survey::Halt;
use super::{bound, walk};
use crate::Objective;
use anneal::{Annealer, Spell};

/// The steps of one run of annealing, for each goal.
const STEPS_PER_GOAL: usize = 75;
/// The most runs. Each may end in a different way to divide the map.
const MOST_RUNS: usize = 8;
/// The most steps of all runs together.
const MOST_STEPS: usize = 60_000;
/// The spells of one run. Between them the heat falls and the routes are measured.
const SPELLS: usize = 10;
/// How often the most remote goal is sought again, after its errand proved longer than its bound.
const ERRANDS: usize = 8;

/// Shares out and orders the goals of a part that has several robots, and bounds the objective.
pub(super) fn solve(job: &mut Job) -> Result<(), Halt> {
    if job.part.pins.iter().all(Option::is_some) {
        let routes = pinned::solve(job)?;
        return job.offer(&routes).map(drop);
    }
    let mut search = Search::new(&job.table, Candidates::nearest(&job.table));
    let first = first_routes(job, &mut search);
    job.offer(&first)?;
    bound_by_errands(job)?;
    bound::prove(job, &first)?;
    if job.part.pins.iter().any(Option::is_some) {
        pinned::solve(job)?;
    }
    if job.improve { improve(job, &mut search) } else { Ok(()) }
}

/// Routes cut from one route through all goals.
fn first_routes(job: &Job, search: &mut Search) -> Routes {
    let mut order = walk::around_tree(job.part);
    if !job.improve {
        return share_out(job, &order);
    }
    polish(job, search, std::slice::from_mut(&mut order));
    let mut ways = split::ways(job, &order);
    for routes in &mut ways {
        polish(job, search, routes);
    }
    ways.into_iter().min_by_key(|routes| job.score(routes)).unwrap_or_default()
}

/// Some robot has to serve the most remote goal, and each robot has to get to its end.
fn bound_by_errands(job: &mut Job) -> Result<(), Halt> {
    job.measure((0..job.table.robots).flat_map(|robot| job.table.legs(robot, &[])).collect())?;
    for _ in 0..ERRANDS {
        let table = &job.table;
        let direct: Vec<_> =
            (0..table.robots).map(|robot| table.route_length(robot, &[])).collect();
        let without = job.aim.objective.of(&direct);
        let with = |goal: usize, robot: usize| match job.aim.objective {
            Objective::MinMax => without.max(table.errand(robot, goal).into()),
            Objective::MinSum => without - direct[robot] + i64::from(table.errand(robot, goal)),
        };
        let cheapest = |goal: usize| {
            let servers = job.part.pins[goal].map_or(0..table.robots, |pin| pin..pin + 1);
            servers.map(|robot| (with(goal, robot), goal, robot)).min()
        };
        let Some((bound, goal, robot)) = (0..table.goals).filter_map(cheapest).max() else { break };
        job.bound = job.bound.max(bound);
        if job.measure(table.legs(robot, &[goal]).collect())?.is_empty() {
            break;
        }
    }
    Ok(())
}

/// Anneals several times from the first routes, and then finishes the best that came of it.
fn improve(job: &mut Job, search: &mut Search) -> Result<(), Halt> {
    job.measure(job.table.nearest_pairs(3).collect())?;
    search.candidates = Candidates::nearest(&job.table);
    let first = first_routes(job, search);
    let mut annealer = Annealer::new(&job.table);

    let wanted = STEPS_PER_GOAL * job.table.goals;
    let runs = (MOST_STEPS / wanted).clamp(1, MOST_RUNS);
    let steps = wanted.min(MOST_STEPS);
    let leg = job.score(&first).1 as f64 / job.table.nodes() as f64;
    // Fines make the steps of a min-max search that much steeper.
    let cold = leg * if job.aim.objective == Objective::MinMax { 0.5 } else { 0.15 };
    // A run that is cut short has no time to rebuild all that full heat would melt.
    let hot = 50.0 * cold * steps as f64 / wanted as f64;
    for _ in 0..runs {
        let (mut routes, mut best) = (first.clone(), first.clone());
        for index in 0..SPELLS {
            let heat = hot * (cold / hot).powf(index as f64 / (SPELLS - 1) as f64);
            let spell = Spell { steps: steps / SPELLS, heat, squeeze: 0.01 };
            annealer.run(job, &mut routes, &mut best, spell);
            for routes in [&mut best, &mut routes] {
                polish(job, search, routes);
                job.try_out(routes)?;
            }
        }
    }
    // With no squeeze left, the routes that are not the dearest are shortened.
    for squeeze in [0.005, 0.002, 0.0, 0.0] {
        let mut best = job.best.as_ref().map_or(&first, |best| &best.routes).clone();
        let spell = Spell { steps: runs * steps / 20, heat: 0.1 * leg, squeeze };
        annealer.run(job, &mut best.clone(), &mut best, spell);
        polish(job, search, &mut best);
        job.try_out(&best)?;
    }
    Ok(())
}

/// Shortens each route by the search that a lone robot has.
fn polish(job: &Job, search: &mut Search, routes: &mut [Vec<usize>]) {
    for (robot, route) in routes.iter_mut().enumerate() {
        search.load(&job.table, robot, route);
        search.descend(&job.table, route.iter().copied());
        *route = search.route(&job.table);
    }
}
