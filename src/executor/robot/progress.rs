//! Whether a robot that should be driving gets anywhere.

use std::time::Duration;

use super::localization::PoseMonitor;
use crate::executor::world::World;
use crate::{Config, Point};

/// No robot is stuck sooner, however short `patience` is. Turning on the spot takes time.
const LEAST_STALL: Duration = Duration::from_secs(4);
/// A robot whose driver cannot drive is stuck this soon, unless something else moves it.
const STALL_WITHOUT_DRIVER: Duration = Duration::from_secs(1);

/// What is expected of a robot.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Expectation {
    Move,
    Rest,
    /// It is between two routes, or is told to stop for a while. The time does not count.
    Undecided,
}

/// For how long a robot may fail to move, or have no pose, before it counts as stuck.
pub fn stall_limit(config: &Config) -> Duration {
    Duration::from_secs_f64(config.patience).max(LEAST_STALL)
}

#[derive(Default)]
pub struct ProgressChecker {
    /// Where it last made progress.
    anchor: Option<Point>,
    /// For how long it has been expected to move, or has had no pose, since then.
    stalled: Duration,
    /// The mission time of the last update.
    updated: Option<Duration>,
    is_stuck: bool,
}

impl ProgressChecker {
    /// Returns whether the robot has just become stuck, or has just started to move again.
    pub fn update(
        &mut self,
        monitor: &PoseMonitor,
        expectation: Expectation,
        has_driver_stopped: bool,
        world: &World,
    ) -> bool {
        let now = world.clock.mission_time();
        let passed = now.saturating_sub(self.updated.replace(now).unwrap_or(now));
        let pose = monitor.localization().known();
        let has_moved = self.anchor.as_ref().is_none_or(|at| monitor.has_moved_from(at));
        match pose {
            Some(pose) if expectation == Expectation::Rest || has_moved => {
                self.anchor = Some(pose.clone());
                self.stalled = Duration::ZERO;
            }
            Some(_) if expectation == Expectation::Undecided => {}
            _ => self.stalled = self.stalled.saturating_add(passed),
        }
        let limit = if has_driver_stopped && pose.is_some() {
            STALL_WITHOUT_DRIVER
        } else {
            stall_limit(&world.config)
        };
        let is_stuck = self.stalled >= limit;
        std::mem::replace(&mut self.is_stuck, is_stuck) != is_stuck
    }

    /// Counts the robot as stuck until it has a pose.
    pub fn give_up(&mut self) {
        self.anchor = None;
        self.stalled = Duration::MAX;
        self.is_stuck = true;
    }

    /// Gives the robot its full time again, as for a new mission.
    pub fn restart(&mut self) {
        *self = Self::default();
    }

    pub fn stalled_for(&self) -> Duration {
        self.stalled
    }

    pub fn is_stuck(&self) -> bool {
        self.is_stuck
    }
}
