//! What one robot is to do, and the same as samples.

use std::ops::RangeInclusive;

use nalgebra::Vector3;

use super::dock::{DockAreas, Docked};
use super::margins::{Margins, Position, ROUNDING};
use crate::battery::Battery;
use crate::plan::Visit;
use crate::{Goal, Pose, Route};

/// A robot within the first of these metres of its charger is there, and gets a step of the second.
const AT_CHARGER: f64 = 0.02;
const TOKEN_STEP: f64 = 1e-3;

/// All the places where a robot may be without another word from the planner.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Claim {
    /// From the robot to the end of what it may drive. There is at least one pose.
    pub path: Vec<Pose>,
    /// Legs that were taken back, which it may not have heard of.
    pub withdrawn: Vec<Vec<Pose>>,
}

/// A robot's place in the queue for its next charger. A lower rank goes first.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Ticket {
    pub charger: usize,
    pub rank: usize,
    /// The robot is nearly empty, so it must not lose its turn to one that is in its way.
    pub is_urgent: bool,
}

pub(crate) struct Trip {
    pub claim: Claim,
    /// The route that it would take alone, from the claim's end or a free cell near that.
    pub route: Route,
    /// Seconds at each of the route's goals and chargers, and before it can set out.
    pub waits: Vec<f64>,
    pub first_wait: f64,
    /// For each of those stops, the second before which its wait does not begin.
    pub opens: Vec<f64>,
    /// Metres a second. It sets the times and the order, and nothing that safety rests on.
    pub speed: f64,
    /// As it is at the claim's end.
    pub battery: Option<Battery>,
    /// Set if it is charging now.
    pub docked: Option<Docked>,
    pub dock_areas: DockAreas,
    pub ticket: Option<Ticket>,
    /// It must come to rest at the route's last pose.
    pub has_end: bool,
    /// It can be asked to give way.
    pub is_movable: bool,
}

impl Trip {
    /// Of a robot that stands at its route's first pose. The route's order refers to `goals`.
    pub fn new(route: Route, goals: &[Goal], speed: f64, has_end: bool) -> Self {
        Self {
            claim: Claim { path: vec![route.path[0]], withdrawn: Vec::new() },
            waits: route.waits(goals),
            opens: route.visits().map(|(visit, _)| visit.opens(goals)).collect(),
            speed,
            battery: None,
            docked: None,
            ticket: None,
            dock_areas: DockAreas::default(),
            route,
            first_wait: 0.0,
            has_end,
            is_movable: true,
        }
    }

    /// Of a robot that cannot be moved.
    pub fn immobile(robot: &str, pose: Pose) -> Self {
        let route = Route { robot: robot.into(), path: vec![pose], ..Route::default() };
        Self { is_movable: false, ..Self::new(route, &[], crate::mission::DEFAULT_SPEED, false) }
    }

    /// Ends it at the last stop before the first such goal, or before its end.
    pub fn end_before(&mut self, is_later: impl Fn(usize) -> bool) {
        let is_kept =
            |&(visit, _): &(Visit, usize)| !matches!(visit, Visit::Goal(it) if is_later(it));
        let visits: Vec<_> = self.route.visits().take_while(is_kept).collect();
        self.route.path.truncate(visits.last().map_or(1, |(_, arrival)| arrival + 1));
        self.route.set_visits(visits);
        (self.has_end, self.route.onward) = (false, None);
    }
}

#[derive(Clone, Copy)]
pub(super) struct Stop {
    pub sample: usize,
    /// Seconds. At a charger, a robot that has made detours takes longer.
    pub wait: f64,
    /// The wait begins no sooner than this second. A robot that meets no other is so many seconds early.
    pub opens: f64,
    pub early: f64,
    /// At a charger, the metres above its reserve that it leaves with.
    pub charges_to: Option<f64>,
}

impl Stop {
    /// The seconds that a robot which meets no other spends there.
    pub fn stay(&self) -> f64 {
        self.early + self.wait
    }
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
    /// The dock area at the claim's end, and those at later samples.
    pub claimed_dock: Vec<Position>,
    docks: Vec<(usize, Vec<Position>)>,
    pub ticket: Option<Ticket>,
    /// For each sample of the route, the seconds of driving up to it.
    pub driving: Vec<f64>,
    pub speed: f64,
    /// The metres that it may drive from the claim's end, and the seconds to charge for one more.
    pub range: f64,
    pub charging: f64,
    /// The metres that it must have left at its end.
    onward: f64,
    pub first_wait: f64,
    pub has_end: bool,
    pub is_movable: bool,
}

impl SampledTrip {
    pub fn new(trip: &Trip, margins: Margins) -> Self {
        let sampled = |path: &[Pose]| {
            let mut samples = vec![path[0].position()];
            extend(&mut samples, path, margins.pitch);
            samples
        };
        let (claim, path) = (sampled(&trip.claim.path), &trip.route.path);
        let mut route = claim[claim.len() - 1..].to_vec();
        let mut from = 0;
        let mut sample_up_to = |pose: usize, has_dock: bool| {
            extend(&mut route, &path[from.min(pose + 1)..=pose], margins.pitch);
            from = pose;
            // A robot can only be held before a step, so one that starts at its charger gets a step.
            if has_dock && route.iter().all(|at| (at - route[0]).norm() < AT_CHARGER) {
                let mut onward = path[pose..].iter().map(|next| next.position() - route[0]);
                let onward =
                    onward.find(|line| line.norm() > AT_CHARGER).unwrap_or_else(Vector3::x);
                route.truncate(1);
                route.push(route[0] + onward.normalize() * TOKEN_STEP);
                from = pose + 1;
            }
            route.len() - 1
        };
        let first_free = sample_up_to(0, false);
        let visits: Vec<_> = trip.route.visits().collect();
        // The metres of range that the waits use from a visit on, up to the next charger.
        let idle_metres = |first: usize| {
            let later = visits.iter().zip(&trip.waits).skip(first);
            let goals = later.take_while(|((visit, _), _)| matches!(visit, Visit::Goal(_)));
            let seconds: f64 = goals.map(|(_, wait)| wait).sum();
            trip.battery.map_or(0.0, |it| seconds * it.idle_drain * it.range)
        };
        let mut stops = Vec::new();
        for (index, (&(visit, at), &wait)) in visits.iter().zip(&trip.waits).enumerate() {
            let charges_to = match (visit, trip.battery) {
                (Visit::Charge(charge), Some(it)) => {
                    Some((charge.to - it.reserve) * it.range - idle_metres(index + 1))
                }
                _ => None,
            };
            let has_dock = trip.dock_areas.visits.get(index).is_some_and(|area| !area.is_empty());
            let (sample, opens) = (sample_up_to(at, has_dock), trip.opens[index]);
            stops.push(Stop { sample, wait, opens, early: 0.0, charges_to });
        }
        let docks = stops.iter().map(|stop| stop.sample).zip(trip.dock_areas.visits.clone());
        let docks = docks.filter(|(_, area)| !area.is_empty()).collect();
        sample_up_to(path.len() - 1, false);
        let first_free = first_free.min(stops.first().map_or(first_free, |stop| stop.sample));
        let driving = driving_times(&route, trip.speed);
        let mut stopped = trip.first_wait + driving_times(&claim, trip.speed)[claim.len() - 1];
        for stop in &mut stops {
            stop.early = (stop.opens - stopped - driving[stop.sample]).max(0.0);
            stopped += stop.stay();
        }
        let charger = stops.iter().find(|stop| stop.charges_to.is_some());
        let onward = trip.route.onward.unwrap_or(0.0);
        let stretch = charger.map_or(trip.speed * driving[route.len() - 1] + onward, |stop| {
            trip.speed * driving[stop.sample]
        });
        // A robot that is into its reserve already may spend half of the rest to give way.
        let range = |Battery { range, charge, reserve, .. }| {
            let spare = (charge * range - stretch - idle_metres(0)).max(0.0);
            stretch + if spare >= reserve * range { spare - reserve * range } else { spare / 2.0 }
        };
        Self {
            claim,
            withdrawn: trip.claim.withdrawn.iter().flat_map(|leg| sampled(leg)).collect(),
            driving,
            speed: trip.speed,
            range: trip.battery.map_or(f64::INFINITY, range),
            onward,
            charging: trip.battery.map_or(0.0, |it| it.charge_time / it.range),
            route,
            first_free,
            stops,
            claimed_dock: trip.dock_areas.claimed.clone(),
            docks,
            ticket: trip.ticket,
            first_wait: trip.first_wait,
            has_end: trip.has_end,
            is_movable: trip.is_movable,
        }
    }

    pub fn last(&self) -> usize {
        self.route.len() - 1
    }

    /// Whether it is ahead of another robot in the queue for the same charger.
    pub fn is_ahead_of(&self, other: &Self) -> bool {
        self.ticket
            .zip(other.ticket)
            .is_some_and(|(own, it)| own.charger == it.charger && own.rank < it.rank)
    }

    /// The dock area that the robot takes up when it stops at a sample. Most samples have none.
    pub fn dock_at(&self, sample: usize) -> &[Position] {
        self.docks.iter().find(|(at, _)| *at == sample).map_or(&[], |(_, area)| area)
    }

    /// Each sample of the route with its index, followed by the points of its dock area.
    pub fn places(&self) -> impl Iterator<Item = (usize, Position)> {
        self.route.iter().enumerate().flat_map(|(sample, at)| {
            [at].into_iter().chain(self.dock_at(sample)).map(move |&at| (sample, at))
        })
    }

    /// The samples from one stop to the next, after `served` of them.
    pub fn leg(&self, served: usize) -> RangeInclusive<usize> {
        let first = served.checked_sub(1).map_or(0, |stop| self.stops[stop].sample);
        first..=self.stops.get(served).map_or(self.last(), |stop| stop.sample)
    }

    /// When a robot that meets no other is due at a sample.
    pub fn time_alone(&self, sample: usize) -> f64 {
        let waits = self.stops.iter().filter(|stop| stop.sample < sample).map(Stop::stay);
        let claim = driving_times(&self.claim, self.speed)[self.claim.len() - 1];
        self.first_wait + claim + self.driving[sample] + waits.sum::<f64>()
    }

    /// The metres from a place beside a sample to the next charger or the end, after serving so many
    /// stops.
    pub fn to_charger(&self, at: Position, sample: usize, served: usize) -> f64 {
        let charger = self.stops[served..].iter().find(|stop| stop.charges_to.is_some());
        if served == self.stops.len() && !self.has_end && self.onward == 0.0 {
            return 0.0;
        }
        let (last, onward) = charger.map_or((self.last(), self.onward), |stop| (stop.sample, 0.0));
        onward
            + (self.route[sample] - at).norm()
            + self.speed * (self.driving[last] - self.driving[sample]).abs()
    }

    /// Whether a robot at this place cannot be on a leg that was withdrawn.
    pub fn is_off_withdrawn(&self, at: Position, margins: Margins) -> bool {
        self.withdrawn.iter().all(|old| (old - at).norm() > margins.tolerance + margins.pitch)
    }
}

pub(super) fn driving_times(samples: &[Position], speed: f64) -> Vec<f64> {
    let steps = samples.windows(2).scan(0.0, |time, step| {
        *time += (step[1] - step[0]).norm() / speed;
        Some(*time)
    });
    std::iter::once(0.0).chain(steps).collect()
}

/// Goes on from the last sample along a path.
fn extend(samples: &mut Vec<Position>, path: &[Pose], pitch: f64) {
    for (index, pose) in path.iter().enumerate() {
        let (from, to) = (samples[samples.len() - 1], pose.position());
        let (line, length) = (to - from, (to - from).norm());
        let goes_straight_on = path.get(index + 1).is_some_and(|next| {
            let onward = next.position() - to;
            line.dot(&onward) > 0.0 && line.cross(&onward).norm() <= 1e-7 * length * onward.norm()
        });
        if length > ROUNDING && !goes_straight_on {
            let steps = (length / pitch).ceil();
            let inner = (1..steps as u32).map(|step| from + line * (f64::from(step) / steps));
            samples.extend(inner.chain([to]));
        }
    }
}
