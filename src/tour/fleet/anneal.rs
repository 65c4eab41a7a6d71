//! Moves goals between routes by ruin and repair, under simulated annealing.

use super::chains::{self, Chains};
use crate::Objective;
use crate::tour::ruin::{HANDY, NOBODY, Ruin};
use crate::tour::solver::{Routes, Solver};
use crate::tour::table::Table;

/// The most goals in one string.
const STRING: usize = 15;
/// How many times over the length of a route above the cap counts.
const FINE: i64 = 20;
/// How many steps pass between two looks at whether to stop.
const POLL: usize = 256;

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
    ruin: Ruin,
    /// Set if some robots are not handy.
    least_busy: Option<usize>,
    cap: i64,
}

impl Annealer {
    pub fn new(table: &Table) -> Self {
        Self { ruin: Ruin::new(table, STRING), least_busy: None, cap: 0 }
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
            self.ruin.take_out(&mut chains, |chains, goal| chains.remove(table, goal));
            self.repair(solver, &mut chains);
            let score = solver.aim.score(chains.lengths.iter().copied());
            let is_record = score < record;
            if is_record {
                record = score;
                found.clone_from(&chains.next);
                self.set_cap(solver, record.0, schedule.squeeze);
            }
            let new = self.energy(&chains);
            if is_record || self.ruin.accepts((new - energy) as f64, schedule.heat) {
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

    /// Puts each removed goal where it adds the least.
    fn repair(&mut self, solver: &Solver, chains: &mut Chains) {
        let table = &solver.table;
        self.ruin.order_removed(table);
        let all = (0..table.robots).filter(|_| table.robots > HANDY);
        self.least_busy = all.min_by_key(|&robot| chains.lengths[robot]);
        for &goal in &self.ruin.removed {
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
        for &near in &self.ruin.neighbours[goal] {
            let robot = chains.owners[near];
            if robot != NOBODY {
                consider(near, robot);
                consider(chains.previous[near], robot);
            }
        }
        for &robot in self.ruin.handy[goal].iter().chain(&self.least_busy) {
            consider(table.start(robot), robot);
            consider(chains.previous[table.end(robot)], robot);
        }
        best.1
    }
}
