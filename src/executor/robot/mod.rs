//! What the executor knows of one robot, whether that works alone or in a fleet.

pub mod battery;
pub mod docking;
pub mod driver;
mod failed_chargers;
pub mod hazard;
pub mod localization;
pub mod motion;
pub mod progress;
pub mod registry;
pub mod released_route;
pub mod reservation;
pub mod saved;
pub mod top_up;

use std::time::Duration;

use battery::BatteryMonitor;
use docking::Docking;
use driver::{DriverMonitor, StopId};
use localization::{Localization, PoseMonitor};
use progress::ProgressChecker;
use reservation::Reservation;
use saved::Area;
use top_up::TopUp;

use super::mission::progress::Duty;
use super::world::World;
use super::world::tf::{self, TfBuffer};
use crate::plan::length;
use crate::{Point, Pose, Route};

/// A driver has this long to bring a robot to rest at a charger. The robot may have docked by then.
const LONGEST_APPROACH: Duration = Duration::from_secs(20);

/// A stop that counts as reached, while the driver has yet to bring the robot to rest there.
#[derive(Clone, Copy)]
pub struct Approach {
    pub stop: StopId,
    pub pose: Pose,
}

/// What lies between a robot and its next charger, or else its end.
#[derive(Clone, Copy)]
pub struct Outlook {
    pub metres: f64,
    pub goals: usize,
    /// The state of charge that the plan has left there.
    pub charge_left: f64,
    pub ends_at_charger: bool,
}

impl Outlook {
    /// Of a robot at a pose of its route, which has served so many goals and made so many charges.
    pub fn of(route: &Route, pose: usize, served: usize, charged: usize) -> Option<Self> {
        let (last, charge_left) = route.stretch(charged)?;
        let charge = route.charges.get(charged);
        Some(Self {
            metres: length(&route.path[pose..=last]),
            goals: charge.map_or(route.order.len(), |charge| charge.after) - served,
            charge_left,
            ends_at_charger: charge.is_some(),
        })
    }
}

#[derive(Default)]
pub struct TrackedRobot {
    /// Empty for a single robot.
    pub name: String,
    /// Its index in the active mission, if it takes part.
    pub index: Option<usize>,
    /// `None` unless the active mission lists it.
    pub duty: Option<Duty>,
    /// The transforms from the TF topics in its own namespace.
    tf: TfBuffer,
    pub monitor: PoseMonitor,
    pub driver: DriverMonitor,
    pub battery: BatteryMonitor,
    pub progress: ProgressChecker,
    /// The mission time at which its wait at a goal began.
    pub dwell_since: Option<Duration>,
    pub docking: Option<Docking>,
    pub top_up: TopUp,
    /// By its own service. The whole mission may be paused as well.
    pub is_paused: bool,
    pub approach: Option<Approach>,
    /// Only a robot of a fleet that is kept apart has one.
    pub reservation: Option<Reservation>,
    /// Where the state file has it, until it has been seen.
    pub saved_area: Option<Area>,
}

impl TrackedRobot {
    /// How a message names it.
    pub fn title(&self) -> String {
        if self.name.is_empty() { "the robot".into() } else { format!("robot {}", self.name) }
    }

    /// Its pose, if that can be trusted now.
    pub fn pose(&self) -> Option<&Point> {
        self.monitor.localization().known()
    }

    /// Its stay at a charger, unless it is undocking.
    pub fn charging(&self) -> Option<&Docking> {
        self.docking.as_ref().filter(|docking| docking.is_charging())
    }

    /// Whether it is at a charger that has given it nothing for too long.
    pub fn has_charger_stalled(&self) -> bool {
        let stalled_at = self.charging().and_then(|docking| docking.stalled_at);
        stalled_at.zip(self.battery.level()).is_some_and(|(at, now)| now.charge < at + 0.02)
    }

    /// Whether a fleet's plan has to leave it where it is.
    pub fn is_immobile(&self) -> bool {
        self.index.is_none()
            || self.is_paused
            || self.progress.is_stuck()
            || self.reservation.as_ref().is_some_and(Reservation::is_adrift)
    }

    /// Why it has no pose, if it has none.
    pub fn pose_trouble(&self, world: &World) -> Option<String> {
        match self.monitor.localization() {
            Localization::Known(_) => None,
            Localization::Lost(why) => Some(why.clone()),
            Localization::Absent => Some(tf::unlinked(&self.shared_frame(world), world.frame())),
        }
    }

    /// Its frame on the shared `/tf`.
    fn shared_frame(&self, world: &World) -> String {
        let base = world.config.base_frame.trim_start_matches('/');
        if self.name.is_empty() { base.into() } else { format!("{}/{base}", self.name) }
    }

    /// Updates all that does not depend on a mission.
    fn update(&mut self, world: &World) {
        let now = world.clock.mission_time();
        self.update_pose(world);
        if self.docking.as_ref().is_some_and(|docking| now > docking.began + LONGEST_APPROACH) {
            self.approach = None;
        }
        let is_charging = self.charging().is_some() && self.approach.is_none();
        self.battery.update(&self.monitor, is_charging, now);
        let Some(docking) = &mut self.docking else { return };
        if self.approach.is_some() {
            docking.arrival = self.monitor.localization().known().cloned();
        }
        // A robot that no mission has a use for needs no plan to leave.
        let is_done = match self.duty {
            None => self.battery.level().is_some() && self.battery.is_charged(docking.needed),
            Some(duty) => duty != Duty::Active,
        };
        if is_done {
            docking.undock(self.monitor.localization().known(), now);
        }
        if docking.update(&self.monitor, &world.config, now) || self.duty == Some(Duty::Left) {
            self.docking = None;
        }
    }

    /// Takes its pose from its own TF topics if they have it, and otherwise from the shared ones.
    fn update_pose(&mut self, world: &World) {
        let World { config, clock, .. } = world;
        let [base, map] = [&config.base_frame, world.frame()].map(|it| it.trim_start_matches('/'));
        let shared = self.shared_frame(world);
        let own = [base, &shared].into_iter().find(|base| self.tf.chain(base, map).is_some());
        let (tf, base) = own.map_or((&world.tf, &*shared), |base| (&self.tf, base));
        self.monitor.update(tf, [base, map], config.pose_timeout, clock);
    }

    /// Whether the other robots have to keep clear of it.
    pub fn is_on_floor(&self) -> bool {
        let Some(reservation) = &self.reservation else { return false };
        let has_place = reservation.place.is_some() || self.saved_area.is_some();
        self.duty.map_or(has_place, |duty| duty != Duty::Left)
    }
}
