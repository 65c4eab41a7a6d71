//! A robot's charge along its route.

use crate::plan::length;
use crate::{Config, Mission, Robot, Route};

/// The share of the range that a route leaves for detours around other robots, and in a crowd.
const DETOURS: [f64; 2] = [0.05, 0.25];

/// Charge is a share of the range, and falls in step with the metres of path.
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
        })
    }

    /// Has each stop charge enough for the rest of the route, and for so many metres after it.
    pub fn set_levels(self, route: &mut Route, onward: f64) {
        let mut rest = self.reserve + self.detours + onward / self.range;
        let mut next = route.path.len() - 1;
        for charge in route.charges.iter_mut().rev() {
            rest += length(&route.path[charge.arrival..=next]) / self.range;
            (charge.to, next) = (rest.min(self.most), charge.arrival);
        }
        self.follow(route);
    }

    /// Finds what the robot comes to each stop with, how long it charges, and what is left at the end.
    pub fn follow(self, route: &mut Route) {
        let (mut level, mut last) = (self.charge, 0);
        for charge in &mut route.charges {
            charge.from =
                (level - length(&route.path[last..=charge.arrival]) / self.range).max(0.0);
            charge.to = charge.to.max(charge.from);
            charge.seconds = (charge.to - charge.from) * self.charge_time;
            (level, last) = (charge.to, charge.arrival);
        }
        route.charge_left = Some((level - length(&route.path[last..]) / self.range).max(0.0));
    }
}

impl Route {
    /// Where the charge must last to after so many stops to charge: the pose, and the share left there.
    pub(crate) fn stretch(&self, charged: usize) -> Option<(usize, f64)> {
        let to_charger = self.charges.get(charged).map(|charge| (charge.arrival, charge.from));
        to_charger.or_else(|| Some((self.path.len() - 1, self.charge_left?)))
    }
}
