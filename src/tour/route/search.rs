//! Lin and Kernighan's local search on one route, with 3-opt moves as its steps, and kicks.
//!
//! Nodes are named as in their paper: a move removes the links t1-t2, t3-t4 and t5-t6, and adds
//! t2-t3, t4-t5 and t6-t1. It covers 2-opt, and Or-opt for stretches of any length.

use std::collections::VecDeque;

use fastrand::Rng;

use super::candidates::Candidates;
use super::cycle::Cycle;
use crate::tour::table::{Link, Table};

/// A chain has one 3-opt move for so many nodes, within these limits. Longer chains find nothing more on
/// a short route.
const NODES_FOR_A_MOVE: usize = 16;
const DEPTHS: [usize; 2] = [3, 10];
/// The steps along candidates from one cut of a kick to the next.
const STRIDE: usize = 6;

/// How a move joins the route up again.
#[derive(Clone, Copy)]
enum Shape {
    /// One reversal; t5 and t6 play no part.
    TwoOpt,
    /// One reversal, and a second that overlaps it.
    Nested,
    /// Two stretches next to each other change places.
    Swap,
    /// Two stretches next to each other are each reversed.
    Twist,
}

#[derive(Clone, Copy)]
struct Move {
    shape: Shape,
    /// t3 to t6.
    nodes: [usize; 4],
    /// What the chain has gained before it adds t6-t1.
    gain: i64,
}

/// One route under improvement.
pub(in crate::tour) struct Search {
    pub candidates: Candidates,
    cycle: Cycle,
    robot: usize,
    /// The nodes at which a move may gain.
    waiting: VecDeque<usize>,
    is_waiting: Vec<bool>,
    /// The nodes of the chain under way, two for each link that it has added.
    added: Vec<usize>,
    rng: Rng,
}

impl Search {
    pub fn new(table: &Table, candidates: Candidates) -> Self {
        Self {
            candidates,
            cycle: Cycle::new(table.nodes()),
            robot: 0,
            waiting: VecDeque::new(),
            is_waiting: vec![false; table.nodes()],
            added: Vec::new(),
            rng: Rng::with_seed(0),
        }
    }

    /// Takes up a robot's route.
    pub fn load(&mut self, table: &Table, robot: usize, route: &[usize]) {
        self.robot = robot;
        self.cycle.load(route.iter().copied().chain([table.end(robot), table.start(robot)]));
    }

    /// Shortens a robot's route as far as single chains of moves can.
    pub fn polish(&mut self, table: &Table, robot: usize, route: &mut Vec<usize>) {
        self.load(table, robot, route);
        self.descend(table, route.iter().copied());
        *route = self.route(table);
    }

    pub fn route(&self, table: &Table) -> Vec<usize> {
        let start = table.start(self.robot);
        let forward = self.cycle.step(start, true) != table.end(self.robot);
        let nodes = std::iter::successors(Some(start), |&at| Some(self.cycle.step(at, forward)));
        nodes.skip(1).take(self.cycle.len() - 2).collect()
    }

    /// The nodes of those legs of `route` that the route under improvement lacks.
    pub fn new_in(&self, table: &Table, route: &[usize]) -> Vec<usize> {
        let shared = |&(a, b): &Link| {
            self.cycle.holds(a) && [true, false].iter().any(|&way| self.cycle.step(a, way) == b)
        };
        table.legs(self.robot, route).filter(|leg| !shared(leg)).flat_map(<[_; 2]>::from).collect()
    }

    /// Makes moves at these nodes, and at those that the moves touch, until none gains.
    pub fn descend(&mut self, table: &Table, nodes: impl IntoIterator<Item = usize>) {
        self.recover(table, nodes, 0);
    }

    /// Descends, and gives what is left of `loss`. If that comes to exactly nothing, the route is
    /// almost surely back where it was before the loss, and there is no need to look further.
    fn recover(
        &mut self,
        table: &Table,
        nodes: impl IntoIterator<Item = usize>,
        mut loss: i64,
    ) -> i64 {
        self.candidates.refresh(table);
        for node in nodes {
            self.wake(node);
        }
        let mut is_back = false;
        while let Some(t1) = self.waiting.pop_front() {
            self.is_waiting[t1] = false;
            if !is_back
                && let Some(saved) =
                    [true, false].iter().find_map(|&way| self.chain(table, t1, way))
            {
                loss -= saved;
                is_back = loss == 0;
            }
        }
        loss
    }

    /// Makes a double bridge, which no chain can undo in one move, and descends from it. Keeps the
    /// outcome unless it is longer.
    pub fn kick(&mut self, table: &Table) {
        let Some(cuts) = self.pick_cuts(table) else { return };
        let [a, b, c, d] = cuts.map(|place| self.cycle.at(place));
        let [a2, b2, c2, d2] = cuts.map(|place| self.cycle.at(place + 1));
        let sum = |links: [Link; 4]| -> i64 {
            links.into_iter().map(|(from, to)| i64::from(table.get(from, to))).sum()
        };
        let loss =
            sum([(a, c2), (d, b2), (c, a2), (b, d2)]) - sum([(a, a2), (b, b2), (c, c2), (d, d2)]);
        self.cycle.commit();
        for (before, first, last) in [(a, a2, d), (a, d, c2), (d, c, b2), (c, b, a2)] {
            self.cycle.reverse(before, first, last);
        }
        if self.recover(table, [a, a2, b, b2, c, c2, d, d2], loss) > 0 {
            self.cycle.undo(0);
        }
    }

    /// Four places in rising order, near each other on the map, after which the ring may be cut.
    fn pick_cuts(&mut self, table: &Table) -> Option<[usize; 4]> {
        let mut node = self.cycle.at(self.rng.usize(..self.cycle.len()));
        let (mut cuts, mut count) = ([0; 4], 0);
        for _ in 0..16 {
            let place = self.cycle.place(node);
            if !cuts[..count].contains(&place) && may_cut(table, node, self.cycle.at(place + 1)) {
                cuts[count] = place;
                count += 1;
                if count == cuts.len() {
                    cuts.sort_unstable();
                    return Some(cuts);
                }
            }
            for _ in 0..STRIDE {
                let next = self.candidates.any(node, &mut self.rng);
                node = next.filter(|&next| self.cycle.holds(next)).unwrap_or(node);
            }
        }
        None
    }

    fn wake(&mut self, node: usize) {
        if !std::mem::replace(&mut self.is_waiting[node], true) {
            self.waiting.push_back(node);
        }
    }

    /// Cuts the link on one side of `t1`, and chains moves until the route is shorter. Gives the
    /// length saved, or leaves the route as it was.
    fn chain(&mut self, table: &Table, t1: usize, forward: bool) -> Option<i64> {
        let mut t2 = self.cycle.step(t1, forward);
        if !may_cut(table, t1, t2) {
            return None;
        }
        let (mark, first) = (self.cycle.mark(), t2);
        let mut gain = self.cost(table, t1, t2);
        self.added.clear();
        let most = (table.nodes() / NODES_FOR_A_MOVE).clamp(DEPTHS[0], DEPTHS[1]);
        for depth in 1..=most {
            let Some(step) = self.best_move(table, t1, t2, gain) else { break };
            let [t3, t4, t5, t6] = step.nodes;
            let saved = step.gain - self.cost(table, t6, t1);
            if saved <= 0 && depth == most {
                break;
            }
            self.make(t1, t2, step);
            self.added.extend([t2, t3, t4, t5]);
            if saved > 0 {
                for index in 0..self.added.len() {
                    self.wake(self.added[index]);
                }
                for node in [t1, first, t6] {
                    self.wake(node);
                }
                return Some(saved);
            }
            (t2, gain) = (t6, step.gain);
        }
        self.cycle.undo(mark);
        None
    }

    /// The first move that shortens the route, or else the one that leaves the most to go on with.
    fn best_move(&self, table: &Table, t1: usize, t2: usize, gain: i64) -> Option<Move> {
        let cycle = &self.cycle;
        let cost = |a, b| self.cost(table, a, b);
        let forward = cycle.step(t1, true) == t2;
        let after_t2 = cycle.step(t2, forward);
        let mut best: Option<Move> = None;
        for (t3, g1) in self.candidates.within(t2, gain) {
            if t3 == t1 || t3 == after_t2 || !cycle.holds(t3) {
                continue;
            }
            let to_t3 = cycle.steps(t2, t3, forward);
            // With t4 behind t3 the route can close at once. With t4 ahead, t2 to t3 is a loop that
            // the third cut has to open.
            for ahead in [false, true] {
                let t4 = cycle.step(t3, forward == ahead);
                if !may_cut(table, t3, t4) || self.was_added(t3, t4) {
                    continue;
                }
                let g2 = g1 + cost(t3, t4);
                if !ahead && g2 > cost(t4, t1) {
                    return Some(Move { shape: Shape::TwoOpt, nodes: [t3, t4, t4, t4], gain: g2 });
                }
                for (t5, g3) in self.candidates.within(t4, g2) {
                    if t5 == t3 || t5 == t1 || !cycle.holds(t5) {
                        continue;
                    }
                    let inside = cycle.steps(t2, t5, forward) < to_t3;
                    let ways: &[_] = match (ahead, inside) {
                        (false, true) => &[(Shape::Nested, true)],
                        (false, false) => &[(Shape::Nested, false)],
                        (true, true) => &[(Shape::Swap, true), (Shape::Twist, false)],
                        (true, false) => &[],
                    };
                    for &(shape, onward) in ways {
                        let t6 = cycle.step(t5, forward == onward);
                        if t6 == t4 || t6 == t1 || !may_cut(table, t5, t6) {
                            continue;
                        }
                        let step = Move { shape, nodes: [t3, t4, t5, t6], gain: g3 + cost(t5, t6) };
                        if step.gain > cost(t6, t1) {
                            return Some(step);
                        }
                        if best.is_none_or(|best| step.gain > best.gain) && !self.was_added(t5, t6)
                        {
                            best = Some(step);
                        }
                    }
                }
            }
        }
        best
    }

    fn make(&mut self, t1: usize, t2: usize, step: Move) {
        let [t3, t4, t5, t6] = step.nodes;
        let reversals: &[_] = match step.shape {
            Shape::TwoOpt => &[(t1, t2, t4)],
            Shape::Nested => &[(t1, t2, t4), (t1, t4, t6)],
            Shape::Swap => &[(t1, t2, t3), (t1, t3, t6), (t3, t5, t2)],
            Shape::Twist => &[(t1, t2, t6), (t2, t5, t3)],
        };
        for &(before, first, last) in reversals {
            self.cycle.reverse(before, first, last);
        }
    }

    fn was_added(&self, a: usize, b: usize) -> bool {
        self.added.as_chunks().0.iter().any(|&link| link == [a, b] || link == [b, a])
    }

    fn cost(&self, table: &Table, a: usize, b: usize) -> i64 {
        let penalties = &self.candidates.penalties;
        i64::from(table.get(a, b) + penalties[a] + penalties[b])
    }
}

/// Every link may go but the one from the end to the start, which is the only one without a goal.
fn may_cut(table: &Table, a: usize, b: usize) -> bool {
    a.min(b) < table.goals
}
