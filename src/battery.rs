//! A robot's charge along its route.

use crate::plan::{Visit, length};
use crate::{Config, Goal, Mission, Robot, Route};

/// The share of the range that a route leaves for detours around other robots, and in a crowd.
const DETOURS: [f64; 2] = [0.05, 0.25];

/// Charge is a share of the range. It falls with the metres of path, and with the seconds of waits.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Battery {
    /// Metres.
    pub range: f64,
    /// At the route's start.
    pub charge: f64,
    /// What it can be charged to.
    pub most: f64,
    pub reserve: f64,
    /// What a route leaves beyond the reserve.
    pub detours: f64,
    /// Seconds from empty to full.
    pub charge_time: f64,
    /// What a second of a wait at a goal uses.
    pub idle_drain: f64,
}

impl Battery {
    /// `None` for a robot with no range.
    pub fn of(robot: &Robot, mission: &Mission, config: &Config) -> Option<Self> {
        Some(Self {
            range: robot.range?,
            charge: robot.charge.unwrap_or(1.0),
            reserve: config.battery_reserve.max(robot.limits.map_or(0.0, |it| it.least_reserve)),
            most: robot.limits.map_or(1.0, |limits| limits.most_charge),
            detours: if mission.is_kept_apart(config) {
                DETOURS[usize::from(mission.is_crowded)]
            } else {
                0.0
            },
            charge_time: if mission.chargers.is_empty() { 0.0 } else { mission.charge_time },
            idle_drain: robot.limits.map_or(0.0, |limits| limits.idle_drain),
        })
    }

    /// The charge that is used up to each of a route's chargers, and then up to its end. `waits` has
    /// the seconds at each of the route's visits.
    fn stretches(self, route: &Route, waits: &[f64]) -> Vec<f64> {
        let mut stretches = Vec::new();
        let mut first = 0;
        let mut waited = 0.0;
        for ((visit, arrival), wait) in route.visits().zip(waits) {
            if let Visit::Charge(_) = visit {
                stretches.push(self.used(length(&route.path[first..=arrival]), waited));
                first = arrival;
                waited = 0.0;
            } else {
                waited += wait;
            }
        }
        stretches.push(self.used(length(&route.path[first..]), waited));
        stretches
    }

    fn used(self, metres: f64, seconds_waited: f64) -> f64 {
        metres / self.range + seconds_waited * self.idle_drain
    }

    /// Has each stop charge enough for the rest of the route, and for `onward` metres after it.
    pub fn set_levels(self, route: &mut Route, waits: &[f64], onward: f64) {
        let stretches = self.stretches(route, waits);
        let mut rest = self.reserve + self.detours + onward / self.range;
        for (charge, used) in route.charges.iter_mut().zip(&stretches[1..]).rev() {
            rest += used;
            charge.to = rest.min(self.most);
        }
        self.follow(route, waits);
    }

    /// Finds what the robot comes to each stop with, how long it charges, and what is left at the end.
    pub fn follow(self, route: &mut Route, waits: &[f64]) {
        let stretches = self.stretches(route, waits);
        let mut level = self.charge;
        for (charge, used) in route.charges.iter_mut().zip(&stretches) {
            charge.from = (level - used).max(0.0);
            charge.to = charge.to.max(charge.from);
            charge.seconds = (charge.to - charge.from) * self.charge_time;
            level = charge.to;
        }
        route.charge_left = Some((level - stretches[route.charges.len()]).max(0.0));
    }
}

impl Route {
    /// Where the charge must last to after so many stops to charge: the pose, and the share left there.
    pub(crate) fn stretch(&self, charged: usize) -> Option<(usize, f64)> {
        let to_charger = self.charges.get(charged).map(|charge| (charge.arrival, charge.from));
        to_charger.or_else(|| Some((self.path.len() - 1, self.charge_left?)))
    }

    /// The seconds that the robot stays at each of its visits.
    pub(crate) fn waits(&self, goals: &[Goal]) -> Vec<f64> {
        self.visits().map(|(visit, _)| visit.seconds(goals)).collect()
    }
}
