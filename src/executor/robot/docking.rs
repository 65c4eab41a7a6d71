//! One stay of a robot at a charger, from its arrival until it has left the dock again.
//!
//! A robot docks while the report says that it is charging, and undocks on any other state. So a stay
//! outlives plans, missions, pauses and restarts.

use std::time::Duration;

use super::localization::{PoseMonitor, distance_in_plane, position};
use super::motion::RestTimer;
use super::reservation::point_at;
use crate::traffic::{self, Position};
use crate::{Config, Point, Pose};

/// A robot that has not undocked after this long is expected to leave the dock by driving its leg.
const UNDOCKING: Duration = Duration::from_secs(30);
/// A robot that has moved out of its dock is done once it has been at rest for this long. It gets twice
/// as long if it is not back at the charger's point.
const SETTLING: Duration = Duration::from_secs(1);
/// A robot this many metres beyond `docking_distance` has been taken away from its charger.
const TAKEN_AWAY: f64 = 2.0;
/// Two missions mean the same charger if their points are within this many metres.
const SAME_CHARGER: f64 = 0.3;

#[derive(Debug, Clone)]
pub enum Phase {
    Charging,
    /// It still charges, until a plan confirms that it can leave.
    AwaitingPlan,
    Undocking {
        /// The mission time and the pose at which it was told to.
        since: Duration,
        from: Option<Point>,
        rest: RestTimer,
    },
}

#[derive(Debug, Clone)]
pub struct Docking {
    /// The charger as its mission gave it, and its index in the active mission.
    pub charger: Point,
    pub index: Option<usize>,
    /// Where the robot's route has the charger.
    pub place: Pose,
    /// Where the robot was when it had arrived.
    pub arrival: Option<Point>,
    /// The state of charge that its plan needs.
    pub needed: f64,
    /// It charges only because it has nothing to do.
    pub is_top_up: bool,
    pub phase: Phase,
    /// The state of charge at which it has last gained nothing for too long.
    pub stalled_at: Option<f64>,
    /// The state of charge at which a plan has last found that it cannot leave.
    pub held_back_at: f64,
    /// The mission times of its arrival, and at which the schedule expects it to leave.
    pub began: Duration,
    pub due: Duration,
    /// A schedule has been made since its arrival.
    pub is_scheduled: bool,
}

pub fn is_same_charger(one: &Point, other: &Point) -> bool {
    distance_in_plane(one, other) <= SAME_CHARGER
}

impl Docking {
    pub fn new(charger: Point, place: Pose, needed: f64, now: Duration) -> Self {
        Self {
            charger,
            index: None,
            arrival: None,
            place,
            needed,
            is_top_up: false,
            phase: Phase::Charging,
            stalled_at: None,
            held_back_at: 0.0,
            began: now,
            due: now,
            is_scheduled: false,
        }
    }

    pub fn is_charging(&self) -> bool {
        !matches!(self.phase, Phase::Undocking { .. })
    }

    pub fn awaits_plan(&self) -> bool {
        matches!(self.phase, Phase::AwaitingPlan)
    }

    pub fn undock(&mut self, pose: Option<&Point>, now: Duration) {
        if self.is_charging() {
            let (from, rest) = (pose.cloned(), RestTimer::default());
            self.phase = Phase::Undocking { since: now, from, rest };
        }
    }

    /// The metres in the plane from the charger to a pose.
    pub fn gap(&self, pose: &Point) -> f64 {
        distance_in_plane(pose, &self.place)
    }

    /// Returns whether the stay is over.
    pub fn update(&mut self, monitor: &PoseMonitor, config: &Config, now: Duration) -> bool {
        let Some(pose) = monitor.localization().known().filter(|_| monitor.is_steady()) else {
            return false;
        };
        let gap = self.gap(pose);
        if gap > config.docking_distance + TAKEN_AWAY {
            return true;
        }
        // A controller may have finished the way to the charger's point, which is no docking.
        let approach = [self.arrival.as_ref().unwrap_or(pose), &point_at(&self.place)];
        let flat = |at: &Point| Position::new(at.x, at.y, 0.0);
        let has_docked = traffic::gap(approach.map(flat), flat(pose)) > monitor.resolution();
        let Phase::Undocking { since, from, rest } = &mut self.phase else { return false };
        let has_moved = monitor.has_moved_from(from.get_or_insert_with(|| pose.clone()));
        let rested = rest.update(position(pose), monitor.resolution(), now);
        match (has_moved, gap <= config.reached_radius) {
            (false, is_near) => (is_near && !has_docked) || now >= *since + UNDOCKING,
            (true, true) => rested >= SETTLING,
            (true, false) => rested >= 2 * SETTLING,
        }
    }
}
