//! What one robot is to do, and the same as samples.

use std::ops::RangeInclusive;

use super::margins::{Margins, Position, ROUNDING, SPEED, position};
use crate::{Goal, Pose, Route, Wait};

/// All the places where a robot may be without another word from the planner.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Claim {
    /// From the robot to the end of what it may drive. There is at least one pose.
    pub path: Vec<Pose>,
    /// Legs that were taken back, which it may not have heard of.
    pub withdrawn: Vec<Vec<Pose>>,
}

pub(crate) struct Trip {
    pub claim: Claim,
    /// The route that it would take alone, from the claim's end or a free cell near that.
    pub route: Route,
    /// Seconds at each of the route's goals, and before it can set out.
    pub waits: Vec<f64>,
    pub first_wait: f64,
    /// It must come to rest at the route's last pose.
    pub has_end: bool,
    /// It can be asked to give way.
    pub is_movable: bool,
}

impl Trip {
    /// Of a robot that stands at its route's first pose. The route's order refers to `goals`.
    pub fn new(route: Route, goals: &[Goal], has_end: bool) -> Self {
        let wait = |&goal: &usize| match goals[goal].wait {
            Wait::Seconds(seconds) => seconds,
            Wait::None | Wait::UntilResumed => 0.0,
        };
        Self {
            claim: Claim { path: vec![route.path[0]], withdrawn: Vec::new() },
            waits: route.order.iter().map(wait).collect(),
            route,
            first_wait: 0.0,
            has_end,
            is_movable: true,
        }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub sample: usize,
    pub wait: f64,
}

/// A trip as points that lie at most a pitch apart, with one at each corner and stop.
pub(super) struct SampledTrip {
    pub claim: Vec<Position>,
    pub withdrawn: Vec<Position>,
    /// It begins with the claim's last sample.
    pub route: Vec<Position>,
    /// The sample at which the planned route begins. Those before it lead out of blocked cells.
    pub first_free: usize,
    pub stops: Vec<Stop>,
    /// For each sample of the route, the seconds of driving up to it.
    pub driving: Vec<f64>,
    pub first_wait: f64,
    pub has_end: bool,
    pub is_movable: bool,
}

impl SampledTrip {
    pub fn new(trip: &Trip, margins: Margins) -> Self {
        let sampled = |path: &[Pose]| {
            let mut samples = vec![position(&path[0])];
            extend(&mut samples, path, margins.pitch);
            samples
        };
        let (claim, path) = (sampled(&trip.claim.path), &trip.route.path);
        let mut route = claim[claim.len() - 1..].to_vec();
        let mut from = 0;
        let mut sample_up_to = |pose: usize| {
            extend(&mut route, &path[std::mem::replace(&mut from, pose)..=pose], margins.pitch);
            route.len() - 1
        };
        let first_free = sample_up_to(0);
        let arrivals = trip.route.arrivals.iter().zip(&trip.waits);
        let stops = arrivals.map(|(&at, &wait)| Stop { sample: sample_up_to(at), wait }).collect();
        sample_up_to(path.len() - 1);
        Self {
            claim,
            withdrawn: trip.claim.withdrawn.iter().flat_map(|leg| sampled(leg)).collect(),
            driving: driving_times(&route),
            route,
            first_free,
            stops,
            first_wait: trip.first_wait,
            has_end: trip.has_end,
            is_movable: trip.is_movable,
        }
    }

    pub fn last(&self) -> usize {
        self.route.len() - 1
    }

    /// The samples from one stop to the next, after `served` of them.
    pub fn leg(&self, served: usize) -> RangeInclusive<usize> {
        let first = served.checked_sub(1).map_or(0, |stop| self.stops[stop].sample);
        first..=self.stops.get(served).map_or(self.last(), |stop| stop.sample)
    }

    /// When a robot that meets no other is due at a sample.
    pub fn time_alone(&self, sample: usize) -> f64 {
        let waits = self.stops.iter().filter(|stop| stop.sample < sample).map(|stop| stop.wait);
        let claim = self.claim.windows(2).map(|step| (step[1] - step[0]).norm() / SPEED);
        self.first_wait + claim.sum::<f64>() + self.driving[sample] + waits.sum::<f64>()
    }

    /// Whether a robot at this place cannot be on a leg that was withdrawn.
    pub fn is_off_withdrawn(&self, at: Position, margins: Margins) -> bool {
        self.withdrawn.iter().all(|old| (old - at).norm() > margins.tolerance + margins.pitch)
    }
}

pub(super) fn driving_times(samples: &[Position]) -> Vec<f64> {
    let steps = samples.windows(2).scan(0.0, |time, step| {
        *time += (step[1] - step[0]).norm() / SPEED;
        Some(*time)
    });
    std::iter::once(0.0).chain(steps).collect()
}

/// Goes on from the last sample along a path.
fn extend(samples: &mut Vec<Position>, path: &[Pose], pitch: f64) {
    for (index, pose) in path.iter().enumerate() {
        let (from, to) = (samples[samples.len() - 1], position(pose));
        let (line, length) = (to - from, (to - from).norm());
        let goes_straight_on = path.get(index + 1).is_some_and(|next| {
            let onward = position(next) - to;
            line.dot(&onward) > 0.0 && line.cross(&onward).norm() <= 1e-7 * length * onward.norm()
        });
        if length > ROUNDING && !goes_straight_on {
            let steps = (length / pitch).ceil();
            let inner = (1..steps as u32).map(|step| from + line * (f64::from(step) / steps));
            samples.extend(inner.chain([to]));
        }
    }
}
