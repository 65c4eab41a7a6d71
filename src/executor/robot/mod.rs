//! What the executor knows of one robot, whether that works alone or in a fleet.

pub mod battery;
pub mod charge;
pub mod driver;
pub mod localization;
pub mod progress;
pub mod registry;
pub mod released_route;
pub mod reservation;

use std::time::Duration;

use battery::BatteryMonitor;
use driver::{DriverMonitor, StopId};
use localization::{Localization, PoseMonitor};
use progress::ProgressChecker;
use reservation::Reservation;

use super::mission::progress::Duty;
use super::world::World;
use super::world::tf::{self, TfBuffer};
use crate::{Charge, Point, Pose};

/// A stop that counts as reached, while the driver has yet to bring the robot to rest there.
#[derive(Clone, Copy)]
pub struct Approach {
    pub stop: StopId,
    pub pose: Pose,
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
    /// The stop at which it is charging.
    pub charging: Option<Charge>,
    pub approach: Option<Approach>,
    /// Only a robot of a fleet that is kept apart has one.
    pub reservation: Option<Reservation>,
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
        self.duty.map_or(reservation.place.is_some(), |duty| duty != Duty::Left)
    }
}
