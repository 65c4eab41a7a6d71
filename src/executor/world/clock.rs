//! The time, as the node is told it with each event.

use std::time::{Duration, Instant};

/// A clock or a stamp that goes back by more seconds than this was reset, as by a new simulation.
pub const RESET: f64 = 1.0;
/// A stamp that is this many seconds off is from another clock: one is simulated, and one is not.
pub const OTHER_CLOCK: f64 = 365.0 * 86_400.0;

#[derive(Debug, Clone, Copy)]
pub struct Now {
    pub steady: Instant,
    /// ROS's time in seconds. It is zero until a simulation has given one.
    pub ros: f64,
    pub is_simulated: bool,
}

pub struct Clock {
    now: Now,
    started: Instant,
    mission_time: Duration,
}

impl Clock {
    pub fn new(now: Now) -> Self {
        Self { now, started: now.steady, mission_time: Duration::ZERO }
    }

    /// Returns whether ROS's time was reset.
    pub fn update(&mut self, now: Now) -> bool {
        let before = std::mem::replace(&mut self.now, now);
        let is_simulated = |now: Now| now.is_simulated && now.ros > 0.0;
        self.mission_time += if is_simulated(before) && is_simulated(now) {
            Duration::try_from_secs_f64(now.ros - before.ros).unwrap_or_default()
        } else {
            now.steady - before.steady
        };
        now.ros < before.ros - RESET
    }

    pub fn steady(&self) -> Instant {
        self.now.steady
    }

    /// Seconds. Time windows count in it, since it goes on across a restart.
    pub fn ros(&self) -> f64 {
        self.now.ros
    }

    pub fn uptime(&self) -> Duration {
        self.now.steady - self.started
    }

    /// What waits and patience are measured in. It keeps a simulation's pace, and never goes back.
    pub fn mission_time(&self) -> Duration {
        self.mission_time
    }

    /// Whether a stamp's clock may have been reset since. The node's own has not, if it has got as
    /// far as the stamp.
    pub fn may_be_reset_since(&self, stamp: f64) -> bool {
        self.age_of(stamp).is_none_or(|age| age < -RESET)
    }

    /// How many seconds ago a stamp was, if it is from the node's own clock.
    pub fn age_of(&self, stamp: f64) -> Option<f64> {
        Some(self.now.ros - stamp).filter(|age| self.now.ros > 0.0 && age.abs() < OTHER_CLOCK)
    }
}
