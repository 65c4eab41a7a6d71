//! Whether a robot that should be driving gets anywhere.

use std::time::Duration;

use super::localization::distance;
use crate::Point;
use crate::executor::world::World;

/// A robot makes progress when it moves this many metres.
const PROGRESS: f64 = 0.1;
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
        pose: Option<&Point>,
        expectation: Expectation,
        has_driver_stopped: bool,
        world: &World,
    ) -> bool {
        let now = world.clock.mission_time();
        let passed = now.saturating_sub(self.updated.replace(now).unwrap_or(now));
        let has_moved = |pose| self.anchor.as_ref().is_none_or(|at| distance(at, pose) > PROGRESS);
        match pose {
            Some(pose) if expectation == Expectation::Rest || has_moved(pose) => {
                self.anchor = Some(pose.clone());
                self.stalled = Duration::ZERO;
            }
            Some(_) if expectation == Expectation::Undecided => {}
            _ => self.stalled += passed,
        }
        let limit = if has_driver_stopped && pose.is_some() {
            STALL_WITHOUT_DRIVER
        } else {
            Duration::from_secs_f64(world.config.patience).max(LEAST_STALL)
        };
        let is_stuck = self.stalled >= limit;
        std::mem::replace(&mut self.is_stuck, is_stuck) != is_stuck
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
