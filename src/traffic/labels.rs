//! The ways that a search has found, each with the places that the robot takes up at its end.

use std::ops::Index;

use rustc_hash::FxHashMap;

use super::margins::Margins;
use super::trajectory::Step;
use super::trip::SampledTrip;

/// Seconds by which a second way to a state must be able to stay there longer to be kept.
const LONGER_STAY: f64 = 0.5;

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) enum Node {
    Route(usize),
    Lattice(usize),
}

/// A way to a node.
#[derive(Clone, Copy)]
pub(super) struct Label {
    pub node: Node,
    pub step: Step,
    pub parent: usize,
    /// How many stops it has served, and when it can go on.
    pub served: usize,
    pub ready: f64,
    /// The metres that it may yet drive before it charges.
    pub range: f64,
    /// Seconds that count against it, for soft costs, turns and leaving the route.
    pub penalty: f64,
    /// The nearest sample of the route.
    pub nearest: usize,
    /// The earliest label whose place the robot may still take up.
    rear: usize,
    /// When this label's place is needed by another robot, and when any that the robot takes up is.
    safe_until: f64,
    pub deadline: f64,
    is_off_withdrawn: bool,
    /// The label before it in its state's list.
    rival: Option<usize>,
    pub is_outdone: bool,
}

impl Label {
    fn cost(&self) -> f64 {
        self.ready + self.penalty
    }
}

pub(super) struct Labels<'a> {
    trip: &'a SampledTrip,
    margins: Margins,
    all: Vec<Label>,
    /// The newest label of each safe interval and count of stops.
    states: FxHashMap<(usize, usize), usize>,
    /// When the robot must have left its withdrawn legs.
    pub withdrawn_until: f64,
}

impl Index<usize> for Labels<'_> {
    type Output = Label;

    fn index(&self, index: usize) -> &Label {
        &self.all[index]
    }
}

impl<'a> Labels<'a> {
    pub fn new(trip: &'a SampledTrip, margins: Margins) -> Self {
        let (all, states) = Default::default();
        Self { trip, margins, all, states, withdrawn_until: f64::INFINITY }
    }

    /// Returns its index.
    pub fn add(&mut self, label: Label) -> usize {
        self.all.push(label);
        self.all.len() - 1
    }

    /// The labels whose places a robot takes up, from the rear to this one.
    pub fn taken_up(&self, index: usize) -> Vec<usize> {
        let rear = self.all[index].rear;
        let before = |&at: &usize| (at != rear).then(|| self.all[at].parent);
        let mut taken: Vec<_> = std::iter::successors(Some(index), before).collect();
        taken.reverse();
        taken
    }

    /// The label that would be added next, for a step from the last of `taken`, unless that comes
    /// too late.
    pub fn next(&self, taken: &[usize], node: Node, step: Step, safe_until: f64) -> Option<Label> {
        let (index, parent) = (self.all.len(), taken.last().map(|&at| &self.all[at]));
        if step.arrives > parent.map_or(safe_until, |parent| parent.deadline.min(safe_until)) {
            return None;
        }
        let place = |at: &usize| self.all[*at].step.to;
        let is_behind =
            |pair: &&[usize]| self.margins.is_behind([&pair[0], &pair[1]].map(place), step.to);
        let left = taken.windows(2).take_while(is_behind).count();
        let is_off = |at| self.trip.is_off_withdrawn(place(at), self.margins);
        let is_off_withdrawn = parent.is_some_and(|parent| parent.is_off_withdrawn)
            || taken.iter().skip(1).take(left).any(is_off);
        let deadlines = taken[left..].iter().map(|&at| self.all[at].safe_until);
        let deadlines = deadlines.chain((!is_off_withdrawn).then_some(self.withdrawn_until));
        Some(Label {
            node,
            step,
            parent: taken.last().copied().unwrap_or(index),
            served: 0,
            ready: step.arrives,
            range: self.trip.range,
            penalty: 0.0,
            nearest: 0,
            rear: taken.get(left).copied().unwrap_or(index),
            safe_until,
            deadline: deadlines.fold(safe_until, f64::min),
            is_off_withdrawn,
            rival: None,
            is_outdone: false,
        })
    }

    /// Enters the next label in its state's list, unless one there is as cheap and can stay as long.
    /// A robot that parks may have a better place for its rear, or have left its withdrawn legs.
    pub fn admit(&mut self, label: &mut Label, interval: usize) -> bool {
        let key = (interval, label.served);
        label.rival = self.states.get(&key).copied();
        let slack = 0.2 * self.margins.pitch / self.trip.speed;
        let outdoes = |one: &Label, other: &Label| {
            one.cost() <= other.cost() + slack
                && one.deadline + LONGER_STAY >= other.deadline
                && (one.is_off_withdrawn
                    || !other.is_off_withdrawn
                    || self.trip.withdrawn.is_empty())
        };
        let rivals = std::iter::successors(label.rival, |&at| self.all[at].rival);
        if rivals.clone().any(|at| outdoes(&self.all[at], label)) {
            return false;
        }
        let outdone: Vec<_> = rivals.filter(|&at| outdoes(label, &self.all[at])).collect();
        for at in outdone {
            self.all[at].is_outdone = true;
        }
        self.states.insert(key, self.all.len());
        true
    }

    /// From the first label to this one.
    pub fn way_to(&self, last: usize) -> Vec<&Label> {
        let before = |&at: &usize| (at > 0).then(|| self.all[at].parent);
        let mut way: Vec<_> =
            std::iter::successors(Some(last), before).map(|at| &self.all[at]).collect();
        way.reverse();
        way
    }
}
