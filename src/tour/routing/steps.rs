//! The steps of simulated annealing at one temperature. Each ruins a part of the routes and recreates it.

use fastrand::Rng;

use super::chains::{Chains, NOBODY};
use super::insertion::Inserter;
use super::prices::Prices;
use super::router::Router;
use super::ruin::{Neighbours, Ruin};
use super::score::Score;
use super::stops;
use crate::tour::solver::Routes;

/// After so many steps the search looks whether to stop, and sets the price of excess by whether the
/// routes were within range in this share of them.
const POLL: usize = 64;
const IN_RANGE: f64 = 0.3;
/// One step in so many takes out a charging stop too.
const MOVES_STOP: u8 = 5;
/// The most jobs that are left out and that one step tries to insert.
const RETRIED: usize = 6;

#[derive(Clone, Copy)]
pub(super) struct Stage {
    pub steps: usize,
    /// It ends early once it has tried so many places along timelines.
    pub places: usize,
    /// The typical seconds by which a step may make the routes worse.
    pub temperature: f64,
    /// How far below the best makespan the cap lies, as a fraction of it.
    pub squeeze: f64,
    /// A step may leave out other jobs, and even more, if those were left out less often before. This is
    /// how a full fleet finds room for its last jobs.
    pub trades_jobs: bool,
}

/// What the search keeps from stage to stage.
pub(super) struct Walker {
    neighbours: Neighbours,
    ruin: Ruin,
    rng: Rng,
    prices: Prices,
    /// The price of excess is tied to the least seconds for a metre.
    pace: f64,
    /// The cap is never below this many seconds. It is `None` if the makespan does not count.
    least_cap: Option<f64>,
    /// For each job, after how many steps it has been left out.
    absences: Vec<u64>,
}

/// One stage under way.
struct Walk<'w, 'a, 's> {
    router: &'w Router<'a, 's>,
    chains: Chains<'w, 'a, 's>,
    inserter: Inserter<'w, 'a, 's>,
    neighbours: &'w Neighbours,
    ruin: &'w mut Ruin,
    rng: &'w mut Rng,
    absences: &'w mut [u64],
    /// The jobs that the committed routes leave out, though some robot could serve each of them alone.
    absent: Vec<usize>,
    /// The jobs that the step has failed to insert.
    failed: Vec<usize>,
    /// The committed routes' missing jobs and their price.
    missing: Vec<u32>,
    price: f64,
}

impl Walker {
    pub fn new(
        neighbours: Neighbours,
        string: usize,
        pace: f64,
        least_cap: Option<f64>,
        seed: u64,
    ) -> Self {
        Self {
            absences: vec![0; neighbours.goals.len()],
            neighbours,
            ruin: Ruin::new(string),
            rng: Rng::with_seed(seed),
            prices: Prices { cap: f64::INFINITY, excess: 2.0 * pace },
            pace,
            least_cap,
        }
    }

    /// Goes on from `current`, which may be left with stretches that are too long. Returns the best
    /// routes that it found, if they seem to beat the record.
    pub fn run(
        &mut self,
        router: &Router,
        current: &mut Routes,
        record: &Score,
        stage: Stage,
    ) -> Option<Routes> {
        let (legs, mut record) = (&router.legs, record.clone());
        let cap = |record: &Score| {
            let squeezed = record.makespan * (1.0 - stage.squeeze);
            self.least_cap.map_or(f64::INFINITY, |least| least.max(squeezed))
        };
        self.prices.cap = cap(&record);
        let chains = Chains::new(router, current, legs.goals.needs_timelines);
        let is_absent = |&goal: &usize| {
            legs.goals.job_of(goal) == goal && !chains.is_served(goal) && router.is_possible(goal)
        };
        let mut walk = Walk {
            router,
            inserter: Inserter::new(router, self.prices, Some(&self.neighbours), self.rng.fork()),
            neighbours: &self.neighbours,
            ruin: &mut self.ruin,
            rng: &mut self.rng,
            absences: &mut self.absences,
            absent: (0..legs.table().goals).filter(is_absent).collect(),
            failed: Vec::new(),
            missing: chains.missing.clone(),
            price: self.prices.of_all(&chains),
            chains,
        };
        let (mut found, mut in_range) = (None, 0);
        for step in 1..=stage.steps {
            if walk.step(&mut record, stage) {
                found = Some(walk.chains.orders());
                walk.set_prices(Prices { cap: cap(&record), ..walk.inserter.prices });
            }
            in_range += usize::from(walk.chains.is_in_range());
            if step % POLL == 0 {
                if walk.inserter.scanned > stage.places
                    || legs.solver.cache.reason_to_stop().is_some()
                {
                    break;
                }
                let is_lax = (std::mem::take(&mut in_range) as f64) < IN_RANGE * POLL as f64;
                let excess = walk.inserter.prices.excess * if is_lax { 1.15 } else { 0.9 };
                let excess = excess.clamp(0.2 * self.pace, 1e4 * self.pace);
                walk.set_prices(Prices { excess, ..walk.inserter.prices });
            }
        }
        self.prices = walk.inserter.prices;
        *current = walk.chains.orders();
        found
    }
}

impl Walk<'_, '_, '_> {
    fn set_prices(&mut self, prices: Prices) {
        self.inserter.prices = prices;
        self.price = prices.of_all(&self.chains);
    }

    /// Returns whether the step has set a new record.
    fn step(&mut self, record: &mut Score, stage: Stage) -> bool {
        let highest_price = self.price - stage.temperature * self.rng.f64().ln();
        let is_whole = self.change(highest_price);
        self.chains.refresh();
        let is_valid = is_whole && self.chains.are_changes_valid();
        let is_record = is_valid && self.chains.is_in_range() && self.beat(record);
        let price = self.inserter.prices.of_all(&self.chains);
        if is_record || (is_valid && self.is_acceptable(price <= highest_price, stage)) {
            self.chains.commit();
            self.price = price;
            self.missing.clone_from(&self.chains.missing);
            self.absent.retain(|job| !self.ruin.jobs.contains(job));
            self.absent.extend(&self.failed);
        } else {
            self.chains.undo();
        }
        if stage.trades_jobs {
            for &job in &self.absent {
                self.absences[job] += 1;
            }
        }
        is_record
    }

    /// Replaces the record if the routes are better.
    fn beat(&self, record: &mut Score) -> bool {
        let times = self.chains.routes.iter().map(|route| route.times);
        let (makespan, total) = Score::times(self.chains.legs, times);
        // Sums that are kept by differences drift, which must not pass for a gain.
        let is_better = (&self.chains.missing, makespan, total)
            < (&record.missing, record.makespan, record.total);
        if is_better {
            *record = Score {
                missing: self.chains.missing.clone(),
                makespan,
                total: total * (1.0 - 1e-9),
            };
        }
        is_better
    }

    fn is_acceptable(&self, is_cheap_enough: bool, stage: Stage) -> bool {
        let missing = &self.chains.missing;
        if stage.trades_jobs && *missing >= self.missing && missing[0] == self.missing[0] {
            let retried = self.ruin.jobs.iter().filter(|job| self.absent.contains(job));
            let before: u64 = retried.map(|&job| self.absences[job]).sum();
            let after: u64 = self.failed.iter().map(|&job| self.absences[job]).sum();
            if before != after {
                return after < before;
            }
        }
        *missing < self.missing || (*missing == self.missing && is_cheap_enough)
    }

    /// One ruin and its repair. Returns false if it has stopped, since it was sure to be rejected.
    fn change(&mut self, highest_price: f64) -> bool {
        let legs = self.chains.legs;
        let seed = self.take_out();
        self.chains.refresh();
        self.inserter.find_least_busy(&self.chains);
        // Insertions only add to the price. A stop to charge may be dropped later, and take from it.
        let must_insert_all = self.absent.is_empty();
        let mut allowance = if must_insert_all && legs.chargers.is_empty() {
            highest_price - self.inserter.prices.of_all(&self.chains)
        } else {
            f64::INFINITY
        };
        self.failed.clear();
        for &job in &self.ruin.jobs {
            match self.inserter.insert(&mut self.chains, job, allowance) {
                Some(price) => allowance -= price,
                None if must_insert_all => return false,
                None => self.failed.push(job),
            }
        }
        if !legs.chargers.is_empty() {
            self.mend_stops(seed);
        }
        true
    }

    /// Returns the goal around which it has ruined the routes.
    fn take_out(&mut self) -> usize {
        let Self { chains, ruin, rng, absent, neighbours, .. } = self;
        let goals = &chains.legs.goals;
        let seed = if !absent.is_empty() && rng.bool() {
            let job = absent[rng.usize(..absent.len())];
            rng.usize(goals.of_job(job))
        } else {
            rng.usize(..neighbours.goals.len())
        };
        ruin.take_out(chains, seed, &neighbours.goals[seed], rng);
        if absent.len() <= RETRIED {
            ruin.jobs.extend(&*absent);
        } else {
            let near = std::iter::once(&seed).chain(&neighbours.goals[seed]);
            let near = near.map(|&goal| goals.job_of(goal)).filter(|&job| !chains.is_served(job));
            let any = std::iter::repeat_with(|| absent[rng.usize(..absent.len())]);
            for job in near.take(2 * RETRIED).chain(any.take(2)) {
                if !ruin.jobs.contains(&job) && absent.contains(&job) {
                    ruin.jobs.push(job);
                }
            }
        }
        ruin.order_jobs(chains, rng);
        seed
    }

    fn mend_stops(&mut self, seed: usize) {
        let Self { chains, ruin, router, .. } = self;
        for index in 0..ruin.jobs.len() {
            for goal in chains.legs.goals.of_job(ruin.jobs[index]) {
                ruin.note_stretch(chains, goal);
            }
        }
        let head = chains.nodes[seed].head;
        if head != NOBODY && chains.is_stop(head) && self.rng.u8(..MOVES_STOP) == 0 {
            chains.remove(head);
            ruin.note_stretch(chains, seed);
        }
        for &head in &ruin.stretches {
            stops::mend(router, chains, head, self.inserter.prices);
        }
    }
}
