//! Moves goals between routes by ruin and repair, under simulated annealing.
//!
//! The ruin takes strings of goals out of routes that pass near each other, after Christiaens and
//! Vanden Berghe's slack induction by string removals.

use fastrand::Rng;

use super::chains::{self, Chains, NOBODY};
use crate::Objective;
use crate::tour::solver::{Routes, Solver};
use crate::tour::table::{Table, least};

/// The most goals in one string.
const STRING: usize = 15;
/// The most strings that one ruin takes out.
const STRINGS: usize = 4;
/// How many of its nearest goals a goal is tried next to.
const NEIGHBOURS: usize = 12;
/// How many times over the length of a route above the cap counts.
const FINE: i64 = 20;
/// How many steps pass between two looks at whether to stop.
const POLL: usize = 256;
/// How many robots' first and last legs are tried for a goal, beside the least busy one's.
const HANDY: usize = 7;

/// The settings of one stage of annealing.
#[derive(Clone, Copy)]
pub(super) struct Schedule {
    pub steps: usize,
    /// The typical length by which a step may make things worse.
    pub heat: f64,
    /// How far below the best dearest route the cap lies, as a fraction of it.
    pub squeeze: f64,
}

/// Shortens the total while it fines each route for its length above a cap. The dearest route alone
/// would be a poor guide, as most steps leave it as it is.
pub(super) struct Annealer {
    neighbours: Vec<Vec<usize>>,
    /// For each goal, the robots with the shortest trips to it.
    handy: Vec<Vec<usize>>,
    rng: Rng,
    removed: Vec<usize>,
    /// Set if some robots are not handy.
    least_busy: Option<usize>,
    cap: i64,
}

impl Annealer {
    pub fn new(table: &Table) -> Self {
        let handy = |goal| {
            let trips: Vec<_> = (0..table.robots).map(|r| table.trip_via(r, goal)).collect();
            least(&trips, usize::MAX, HANDY)
        };
        Self {
            handy: (0..table.goals).map(handy).collect(),
            neighbours: (0..table.goals)
                .map(|goal| table.nearest_goals(goal, NEIGHBOURS))
                .collect(),
            rng: Rng::with_seed(0),
            removed: Vec::new(),
            least_busy: None,
            cap: 0,
        }
    }

    /// Goes on from `current`. Replaces `best` whenever it finds better routes by the table.
    pub fn run(
        &mut self,
        solver: &Solver,
        current: &mut Routes,
        best: &mut Routes,
        schedule: Schedule,
    ) {
        let table = &solver.table;
        let mut chains = Chains::new(table, current);
        let (mut record, mut found) = (solver.score(best), Vec::new());
        self.set_cap(solver, record.0, schedule.squeeze);
        let mut energy = self.energy(&chains);
        for step in 0..schedule.steps {
            if step % POLL == 0 && solver.cache.reason_to_stop().is_some() {
                break;
            }
            self.ruin(table, &mut chains);
            self.repair(solver, &mut chains);
            let score = solver.aim.score(chains.lengths.iter().copied());
            let is_record = score < record;
            if is_record {
                record = score;
                found.clone_from(&chains.next);
                self.set_cap(solver, record.0, schedule.squeeze);
            }
            let new = self.energy(&chains);
            if is_record || ((new - energy) as f64) <= -schedule.heat * self.rng.f64().ln() {
                energy = new;
                chains.commit();
            } else {
                chains.undo(table);
            }
        }
        *current = chains::routes(table, &chains.next);
        if !found.is_empty() {
            *best = chains::routes(table, &found);
        }
    }

    fn set_cap(&mut self, solver: &Solver, dearest: i64, squeeze: f64) {
        self.cap = match solver.aim.objective {
            Objective::MinMax => (dearest - (dearest as f64 * squeeze) as i64)
                .max(solver.bound)
                .max(solver.aim.allowance),
            Objective::MinSum => i64::MAX / 2,
        };
    }

    fn energy(&self, chains: &Chains) -> i64 {
        chains.lengths.iter().map(|&length| length + FINE * (length - self.cap).max(0)).sum()
    }

    /// Takes out strings of goals near a random one, mostly from different routes.
    fn ruin(&mut self, table: &Table, chains: &mut Chains) {
        let seed = self.rng.usize(..table.goals);
        let strings = self.rng.usize(1..=STRINGS);
        self.removed.clear();
        let (mut cut, mut ruined) = (0, [NOBODY; STRINGS]);
        for &goal in std::iter::once(&seed).chain(&self.neighbours[seed]) {
            let robot = chains.owners[goal];
            if robot == NOBODY || (ruined.contains(&robot) && self.rng.u8(..8) > 0) {
                continue;
            }
            let count = self.rng.usize(1..=STRING);
            let mut node = goal;
            for _ in 0..self.rng.usize(..count) {
                node = Some(chains.previous[node]).filter(|&g| g < table.goals).unwrap_or(node);
            }
            for _ in 0..count {
                if node >= table.goals {
                    break;
                }
                chains.remove(table, node);
                self.removed.push(node);
                node = chains.next[node];
            }
            ruined[cut] = robot;
            cut += 1;
            if cut == strings {
                break;
            }
        }
    }

    /// Puts each removed goal where it adds the least.
    fn repair(&mut self, solver: &Solver, chains: &mut Chains) {
        let table = &solver.table;
        if self.rng.bool() {
            self.rng.shuffle(&mut self.removed);
        } else {
            let from = table.row(table.start(self.rng.usize(..table.robots)));
            let sign = if self.rng.u8(..4) == 0 { 1 } else { -1 };
            self.removed.sort_unstable_by_key(|&goal| (sign * from[goal], goal));
        }
        let all = (0..table.robots).filter(|_| table.robots > HANDY);
        self.least_busy = all.min_by_key(|&robot| chains.lengths[robot]);
        for index in 0..self.removed.len() {
            let goal = self.removed[index];
            let after = self.best_place(table, chains, goal, solver.part.pins[goal]);
            chains.insert(table, goal, after);
        }
    }

    /// The node after which the goal fits best: next to a neighbour, a start or an end.
    fn best_place(&self, table: &Table, chains: &Chains, goal: usize, pin: Option<usize>) -> usize {
        let row = table.row(goal);
        let mut best = (i64::MAX, 0);
        let mut consider = |after: usize, robot: usize| {
            let detour = i64::from(row[after] + row[chains.next[after]]) - chains.legs[after];
            let room = (self.cap - chains.lengths[robot]).max(0);
            let price = detour + FINE * (detour - room).max(0);
            best = if price < best.0 { (price, after) } else { best };
        };
        if let Some(robot) = pin {
            let mut node = table.start(robot);
            while node != table.end(robot) {
                consider(node, robot);
                node = chains.next[node];
            }
            return best.1;
        }
        for &near in &self.neighbours[goal] {
            let robot = chains.owners[near];
            if robot != NOBODY {
                consider(near, robot);
                consider(chains.previous[near], robot);
            }
        }
        for &robot in self.handy[goal].iter().chain(&self.least_busy) {
            consider(table.start(robot), robot);
            consider(chains.previous[table.end(robot)], robot);
        }
        best.1
    }
}
