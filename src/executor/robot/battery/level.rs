//! What is known of a battery, in the form that the state file keeps.

use super::charging::LOWEST_LIMIT;
use super::drain::{MOST_DRAIN, MOST_IDLE_DRAIN};

/// Charges are shares of a full battery.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    pub charge: f64,
    /// How many times faster than its range says it drains.
    pub drain: f64,
    /// What it loses in each second while the robot is stopped.
    pub idle_drain: f64,
    /// The most that it holds.
    pub capacity: f64,
    pub is_measured: bool,
}

impl Level {
    pub const FULL: Self =
        Self { charge: 1.0, drain: 1.0, idle_drain: 0.0, capacity: 1.0, is_measured: false };

    pub fn is_sound(self) -> bool {
        (0.0..=1.0).contains(&self.charge)
            && (1.0..=MOST_DRAIN).contains(&self.drain)
            && (0.0..=MOST_IDLE_DRAIN).contains(&self.idle_drain)
            && (LOWEST_LIMIT..=1.0).contains(&self.capacity)
    }

    /// Rounds to the safe side, so that the state file is not written at every step.
    pub fn rounded(self) -> Self {
        let idle_drain = 1.25_f64.powf((self.idle_drain.log(1.25) - 1e-9).ceil());
        Self {
            charge: (100.0 * self.charge + 1e-9).floor() / 100.0,
            drain: (50.0 * self.drain - 1e-9).ceil() / 50.0,
            idle_drain: idle_drain.min(MOST_IDLE_DRAIN),
            capacity: (100.0 * self.capacity + 1e-9).floor() / 100.0,
            ..self
        }
    }
}
