//! What is read and known of a battery's charge.

pub const MOST_DRAIN: f64 = 2.0;
/// A battery that stops gaining above the first share, or says that it is full above the second, holds
/// no more.
pub const NEARLY_FULL: [f64; 2] = [0.9, 0.5];

/// What a `BatteryState` says.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    /// From 0 to 1.
    pub charge: f64,
    pub is_full: bool,
}

/// What is known of a battery. Shares are of a full one.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Level {
    pub charge: f64,
    /// How many times faster than its range says it drains.
    pub drain: f64,
    /// The most that it holds.
    pub capacity: f64,
    pub is_measured: bool,
}

impl Level {
    pub fn is_sound(self) -> bool {
        (0.0..=1.0).contains(&self.charge)
            && (1.0..=MOST_DRAIN).contains(&self.drain)
            && (NEARLY_FULL[1]..=1.0).contains(&self.capacity)
    }

    /// To the safe side, so that the state file is not written at every step.
    pub fn rounded(self) -> Self {
        let charge = (100.0 * self.charge + 1e-9).floor() / 100.0;
        Self { charge, drain: (50.0 * self.drain - 1e-9).ceil() / 50.0, ..self }
    }
}
