//! How long the search runs and how it cools. Between its stages, the routes are measured.

use super::legs::Legs;
use super::model::{Round, Vehicle};
use super::router::{Candidate, Router, Trouble};
use super::ruin::Neighbours;
use super::steps::{Stage, Walker};
use crate::Objective;
use crate::tour::route::{Candidates, Search};
use crate::tour::solver::Routes;

/// A search that goes on from the robots' present orders gets this many times fewer steps.
const REPLAN_THRIFT: usize = 8;
/// How far below the best makespan the cap lies, as a fraction of it.
const SQUEEZE: f64 = 0.01;
/// About how many places a step tries for each goal of the mission.
const PLACES_PER_GOAL: usize = 3;
/// The share of a run whose stages trade jobs.
const TRADING: f64 = 0.7;

/// The settings of one search.
#[derive(Clone, Copy)]
struct Effort {
    /// The steps of one run for each goal. Each run may end in a different way to divide the goals.
    steps_per_goal: usize,
    most_runs: usize,
    /// Each run begins with the first routes, and not with the best so far. With tight windows, one run may
    /// serve all goals in a poor way that no step can leave.
    starts_afresh: bool,
    /// Of all runs together. Only a model with timelines counts the places that it tries.
    most_steps: usize,
    most_places: usize,
    /// The stages of one run.
    stages: usize,
    /// The first and the last temperature, in mean legs, and how many times hotter a search for the
    /// least makespan is, whose penalties make its steps steeper.
    hot: f64,
    cold: f64,
    steeper: f64,
    /// The most goals in one string, and how many neighbours a goal has.
    string: usize,
    neighbours: usize,
    /// The legs to so many of each node's neighbours are measured first.
    measured: usize,
    /// One cold stage for each follows the runs. With no squeeze left, the routes that are not the longest
    /// are shortened.
    last_squeezes: &'static [f64],
}

impl Effort {
    fn of(legs: &Legs, round: Option<Round>) -> Self {
        let by_distance = Self {
            steps_per_goal: 75,
            most_runs: 6,
            starts_afresh: false,
            most_steps: 60_000,
            most_places: usize::MAX,
            stages: 10,
            hot: 12.0,
            cold: 0.15,
            steeper: 3.3,
            string: 10,
            neighbours: 12,
            measured: 3,
            last_squeezes: &[0.005, 0.002, 0.0],
        };
        let with_charging = Self {
            steps_per_goal: 110,
            most_runs: 4,
            most_steps: 66_000,
            stages: 12,
            hot: 4.0,
            steeper: 6.0,
            string: 8,
            measured: 2,
            last_squeezes: &[0.005, 0.0],
            ..by_distance
        };
        let with_timelines = Self {
            steps_per_goal: 175,
            most_runs: 2,
            starts_afresh: true,
            most_steps: 100_000,
            most_places: 26_000_000,
            stages: 16,
            hot: 8.0,
            cold: 0.3,
            string: 5,
            neighbours: 30,
            ..with_charging
        };
        match round {
            Some(round) => Self {
                most_runs: 1,
                most_places: if round.is_urgent { 200_000 } else { 1_500_000 },
                steps_per_goal: 20,
                stages: 2,
                hot: 0.3,
                cold: 0.1,
                neighbours: 15,
                measured: 0,
                last_squeezes: &[],
                ..with_timelines
            },
            None if legs.goals.needs_timelines => with_timelines,
            None if legs.has_batteries => with_charging,
            None => by_distance,
        }
    }
}

/// Replaces `best` whenever it finds better. `is_replan` says that it comes of an earlier search.
pub(super) fn improve(
    router: &mut Router,
    best: &mut Candidate,
    round: Option<Round>,
    is_replan: bool,
) -> Result<(), Trouble> {
    let effort = Effort::of(&router.legs, round);
    if effort.measured > 0 {
        let near = router.legs.table().nearest_pairs(effort.measured).collect();
        router.legs.measure(near)?;
    }
    let (legs, table) = (&router.legs, router.legs.table());
    let pace = legs.vehicles.iter().map(Vehicle::pace).fold(f64::INFINITY, f64::min);
    let is_capped = legs.solver.aim.objective == Objective::MinMax
        && (table.robots > 1 || legs.goals.has_windows);
    let least_cap =
        is_capped.then(|| legs.to_metres(legs.solver.bound.max(legs.solver.aim.allowance)));
    let neighbours = Neighbours::new(table, effort.neighbours);
    let seed = round.map_or(0, |round| round.number);
    let mut walker = Walker::new(neighbours, effort.string, pace, least_cap, seed);
    let mut polisher =
        (!legs.goals.needs_timelines).then(|| Search::new(table, Candidates::nearest(table)));

    let driven: i64 = best.routes.iter().enumerate().map(|(r, it)| table.route_length(r, it)).sum();
    let length = if legs.has_batteries && polisher.is_some() {
        table.scale.length(legs.solver.part.weight)
    } else {
        driven
    };
    let leg = pace * legs.to_metres(length) / table.nodes() as f64;
    let leg = leg * if is_capped { effort.steeper } else { 1.0 };
    let thrift = if is_replan && round.is_none() { REPLAN_THRIFT } else { 1 };
    let first = best.routes.clone();
    for stages in runs(effort, table.goals, thrift, leg) {
        let is_fresh = effort.starts_afresh && stages.len() > 1;
        let mut current = if is_fresh { first.clone() } else { best.routes.clone() };
        for stage in stages {
            let found = walker.run(router, &mut current, &best.score, stage);
            if let Some(found) = found {
                best.keep_better(router.settle(&polished(router, polisher.as_mut(), found))?);
            }
            let settled = router.settle(&polished(router, polisher.as_mut(), current.clone()))?;
            // The measurements may have made the current routes miss a window.
            if !router.legs.has_batteries || !router.are_valid(&current) {
                current.clone_from(&settled.routes);
            }
            best.keep_better(settled);
            router.legs.solver.cache.poll()?;
        }
    }
    Ok(())
}

/// The stages of each run. `leg` is the unit of temperature, in seconds.
fn runs(effort: Effort, goals: usize, thrift: usize, leg: f64) -> Vec<Vec<Stage>> {
    let Effort { stages, cold, .. } = effort;
    let wanted = effort.steps_per_goal * goals;
    let wanted_places = PLACES_PER_GOAL * wanted * goals;
    let affordable = (effort.most_steps / wanted).min(effort.most_places / wanted_places);
    let count = affordable.clamp(1, effort.most_runs).div_ceil(thrift);
    let steps = wanted.min(effort.most_steps / thrift);
    let places = effort.most_places / thrift / count;
    // A run that is cut short has no time to rebuild all that the full temperature would melt.
    let share = (steps as f64 / wanted as f64).min(places as f64 / wanted_places as f64);
    let hot = (effort.hot * share).max(cold);
    let cooling = |index: usize| Stage {
        steps: steps / stages,
        places: places / stages,
        temperature: leg * hot * (cold / hot).powf(index as f64 / (stages - 1) as f64),
        squeeze: SQUEEZE,
        trades_jobs: (index as f64) < TRADING * stages as f64,
    };
    let mut runs = vec![(0..stages).map(cooling).collect::<Vec<_>>(); count];
    let last = Stage {
        temperature: leg * cold / 5.0,
        steps: (count * steps / 20).max(steps / stages),
        ..cooling(stages - 1)
    };
    runs.extend(effort.last_squeezes.iter().map(|&squeeze| vec![Stage { squeeze, ..last }]));
    runs
}

/// Shortens each route that needs no charging by the search that a single robot has.
fn polished(router: &Router, polisher: Option<&mut Search>, mut orders: Routes) -> Routes {
    let (table, Some(search)) = (router.legs.table(), polisher) else { return orders };
    for (robot, route) in orders.iter_mut().enumerate() {
        if route.iter().all(|&node| node < table.goals) {
            search.polish(table, robot, route);
        }
    }
    orders
}
