//! Chooses the orders and the charging stops together, by ruin and repair under simulated annealing.

use super::chains::Chains;
use super::repair::{Prices, Repair};
use super::routes::{self, Candidate, Router, Score, Trouble};
use crate::Objective;
use crate::tour::route::{Candidates, Search};
use crate::tour::ruin::{Linked, NOBODY, Ruin};
use crate::tour::solver::Routes;

/// The steps of one run for each goal, the most runs, and the most steps of all runs together.
const STEPS_PER_GOAL: usize = 125;
const MOST_RUNS: usize = 4;
const MOST_STEPS: usize = 75_000;
/// A search that goes on from a robot's standing order gets this many times fewer.
const THRIFT: usize = 8;
/// The most goals in one string. Shorter ones than a fleet's buy more steps.
const STRING: usize = 8;
/// The stages of one run. Between them the heat falls and the routes are measured.
const STAGES: usize = 12;
/// The first and the last heat, in mean legs.
const HOT: f64 = 4.0;
const COLD: f64 = 0.15;
/// How many times hotter a search for the longest route is, whose fines make its steps steeper.
const STEEPER: f64 = 6.0;
/// How far below the best longest route the cap lies, as a fraction of it.
const SQUEEZE: f64 = 0.01;
/// After so many steps it looks whether to stop, and sets the price of excess by whether the routes
/// were feasible in this share of them.
const POLL: usize = 64;
const FEASIBLE: f64 = 0.3;
/// One step in so many takes out a charging stop too.
const MOVES_STOP: u8 = 5;

struct Annealer {
    ruin: Ruin,
    prices: Prices,
    /// The price of excess is never below the least seconds for a metre.
    pace: f64,
    /// Whether the longest of several routes counts.
    is_capped: bool,
}

#[derive(Clone, Copy)]
struct Stage {
    steps: usize,
    heat: f64,
    squeeze: f64,
}

/// Replaces `best` whenever it finds better. `is_replan` says that it comes of an earlier search.
pub(super) fn improve(
    router: &mut Router,
    best: &mut Candidate,
    is_replan: bool,
) -> Result<(), Trouble> {
    let near = router.legs.table().nearest_pairs(2).collect();
    router.legs.measure(near)?;
    let (legs, table) = (&router.legs, router.legs.table());
    let pace = legs.vehicles.iter().map(super::Vehicle::pace).fold(f64::INFINITY, f64::min);
    let is_capped = table.robots > 1 && legs.solver.aim.objective == Objective::MinMax;
    let prices = Prices { cap: f64::INFINITY, excess: 2.0 * pace };
    let mut annealer = Annealer { ruin: Ruin::new(table, STRING), prices, pace, is_capped };
    let mut search = Search::new(table, Candidates::nearest(table));

    let (wanted, thrift) = (STEPS_PER_GOAL * table.goals, if is_replan { THRIFT } else { 1 });
    let runs = (MOST_STEPS / wanted).clamp(1, MOST_RUNS).div_ceil(thrift);
    let steps = wanted.min(MOST_STEPS / thrift);
    let leg = legs.to_metres(table.scale.length(legs.solver.part.weight)) / table.nodes() as f64;
    let leg = leg * pace * if is_capped { STEEPER } else { 1.0 };
    // A run that is cut short has no time to rebuild all that full heat would melt.
    let hot = (HOT * steps as f64 / wanted as f64).max(COLD);
    let cooling = (0..STAGES).map(|index| {
        let heat = leg * hot * (COLD / hot).powf(index as f64 / (STAGES - 1) as f64);
        Stage { steps: steps / STAGES, heat, squeeze: SQUEEZE }
    });
    // With no squeeze left, the routes that are not the longest are shortened.
    let finish = [0.005, 0.0].map(|squeeze| Stage {
        steps: steps / STAGES,
        heat: leg * COLD / 5.0,
        squeeze,
    });
    let runs = std::iter::repeat_n(cooling.collect::<Vec<_>>(), runs).chain([finish.into()]);
    for stages in runs {
        let mut current = best.routes.clone();
        for stage in stages {
            let found = annealer.run(router, &mut current, best.score, stage);
            for mut routes in found.into_iter().chain([current.clone()]) {
                polish(router, &mut search, &mut routes);
                let candidate = router.settle(&routes)?;
                if candidate.score < best.score {
                    *best = candidate;
                }
            }
            router.legs.solver.cache.poll()?;
        }
    }
    Ok(())
}

/// Shortens each route that needs no charging by the search that a lone robot has.
fn polish(router: &Router, search: &mut Search, orders: &mut Routes) {
    let table = router.legs.table();
    for (robot, route) in orders.iter_mut().enumerate() {
        if route.iter().all(|&node| node < table.goals) {
            search.polish(table, robot, route);
        }
    }
}

impl Annealer {
    /// Goes on from `current`, which may be left with stretches that are too long. Returns the best
    /// routes that it found, if they seem to beat the record.
    fn run(
        &mut self,
        router: &Router,
        current: &mut Routes,
        mut record: Score,
        stage: Stage,
    ) -> Option<Routes> {
        let (repair, solver) = (Repair::new(router), &router.legs.solver);
        let mut chains = Chains::new(router, current);
        let (mut found, mut feasible, mut seconds) = (None, 0, Vec::new());
        self.set_cap(record, stage);
        let mut worth = self.worth(&chains);
        for step in 1..=stage.steps {
            self.change(&mut chains, &repair);
            seconds.clear();
            seconds.extend((0..chains.costs.len()).map(|robot| chains.seconds(robot)));
            // Sums that are kept by differences drift, which must not pass for a gain.
            let (left_out, longest, total) =
                routes::score(solver.aim.objective, chains.left_out, &seconds);
            let is_record = chains.is_feasible() && (left_out, longest, total) < record;
            if is_record {
                record = (left_out, longest, total * (1.0 - 1e-9));
                found = Some(chains.routes());
                self.set_cap(record, stage);
            }
            let new = self.worth(&chains);
            if is_record
                || new.0 < worth.0
                || (new.0 == worth.0 && self.ruin.accepts(new.1 - worth.1, stage.heat))
            {
                worth = new;
                chains.commit();
            } else {
                chains.undo();
            }
            feasible += usize::from(chains.is_feasible());
            if step % POLL == 0 {
                if solver.cache.reason_to_stop().is_some() {
                    break;
                }
                let is_lax = (std::mem::take(&mut feasible) as f64) < FEASIBLE * POLL as f64;
                let excess = self.prices.excess * if is_lax { 1.15 } else { 0.9 };
                self.prices.excess = excess.clamp(0.2 * self.pace, 1e4 * self.pace);
                worth = self.worth(&chains);
            }
        }
        *current = chains.routes();
        found
    }

    fn set_cap(&mut self, (_, longest, _): Score, stage: Stage) {
        if self.is_capped {
            self.prices.cap = longest * (1.0 - stage.squeeze);
        }
    }

    /// The goals that are left out, and the price of the rest.
    fn worth(&self, chains: &Chains) -> (usize, f64) {
        let routes = (0..chains.costs.len()).map(|it| self.prices.of_seconds(chains.seconds(it)));
        (chains.left_out, routes.sum::<f64>() + self.prices.excess * chains.excess)
    }

    /// One ruin and its repair.
    fn change(&mut self, chains: &mut Chains, repair: &Repair) {
        let Self { ruin, prices, .. } = self;
        let mut stretches = Vec::with_capacity(16);
        let mut note = |head: usize| {
            if head != NOBODY && !stretches.contains(&head) {
                stretches.push(head);
            }
        };
        let seed = ruin.take_out(chains, |chains, goal| {
            note(chains.owner(goal));
            chains.remove(goal);
        });
        if chains.left_out > ruin.removed.len() {
            for &goal in std::iter::once(&seed).chain(&ruin.neighbours[seed]) {
                if chains.owner(goal) == NOBODY && !ruin.removed.contains(&goal) {
                    ruin.removed.push(goal);
                }
            }
        }
        ruin.order_removed(chains.legs.table());
        repair.put_back(chains, ruin, *prices);
        if chains.legs.chargers.is_empty() {
            return;
        }
        ruin.removed.iter().for_each(|&goal| note(chains.owner(goal)));
        let stop = Some(chains.owner(seed)).filter(|&head| head != NOBODY && chains.is_stop(head));
        if let Some(stop) = stop.filter(|_| ruin.rng.u8(..MOVES_STOP) == 0) {
            chains.remove(stop);
            note(chains.owner(seed));
        }
        for head in stretches {
            repair.mend(chains, head, *prices);
        }
    }
}
