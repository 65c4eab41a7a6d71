//! Follows a battery on a charger: what it has really gained, and whether it has stopped gaining.

use std::time::Duration;

use super::gauge::{Gauge, Supply, TIMEOUT, WINDOW};

/// A gauge that goes by voltage reads up to this much too high on a charger.
const SURFACE_CHARGE: f64 = 0.15;
/// A rise of the gauge that counts as a gain, and one that shows that the charger works.
const GAIN: f64 = 0.005;
const CLEAR_GAIN: f64 = 0.03;
/// A robot has at least this long to dock and to gain something.
const LEAST_STALL: Duration = Duration::from_secs(60);
/// The seconds from empty to full that are assumed if a mission gives none.
pub const USUAL_CHARGE_TIME: f64 = 3600.0;
/// A battery that stops gaining above the first level is full. So is one above the second, if
/// something else suggests that.
const USUAL_LIMIT: f64 = 0.7;
pub const LOWEST_LIMIT: f64 = 0.5;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum ChargeState {
    Gaining,
    /// The battery takes no more.
    Full,
    /// It has gained nothing for too long, though it has room.
    Stalled,
}

/// All times are mission times.
pub struct ChargeProgress {
    /// The state of charge on arrival.
    arrival: f64,
    began: Duration,
    /// The gauge's highest estimate, and when that last rose.
    best: f64,
    last_gain: Duration,
    first_gain: Option<Duration>,
    pub state: ChargeState,
    /// The battery has said that it is full, or has stopped at the same level before.
    pub is_confirmed: bool,
}

impl ChargeProgress {
    pub fn new(arrival: f64, now: Duration) -> Self {
        Self {
            arrival,
            began: now,
            best: arrival,
            last_gain: now,
            first_gain: None,
            state: ChargeState::Gaining,
            is_confirmed: false,
        }
    }

    /// The state of charge to count on when the gauge shows `shown`. The battery gains no faster than
    /// `charge_time` says, unless the gauge is further ahead than surface charge explains.
    pub fn level(&mut self, shown: f64, charge_time: f64, now: Duration) -> f64 {
        if shown > self.best + GAIN {
            self.first_gain.get_or_insert(now);
            self.note_gain(shown, now);
        }
        let seconds = self.first_gain.map_or(0.0, |time| now.saturating_sub(time).as_secs_f64());
        let possible = self.arrival + seconds / charge_time;
        if charge_time > 0.0 && shown - possible <= SURFACE_CHARGE {
            shown.min(possible)
        } else {
            shown
        }
    }

    pub fn note_gain(&mut self, level: f64, now: Duration) {
        self.best = level;
        self.last_gain = now;
        self.state = ChargeState::Gaining;
    }

    /// Decides why a battery has stopped gaining, if it has. `limit` is the level at which it did so
    /// before.
    pub fn check(&mut self, limit: Option<f64>, gauge: &Gauge, charge_time: f64, now: Duration) {
        let charge_time = if charge_time > 0.0 { charge_time } else { USUAL_CHARGE_TIME };
        let step_time = Duration::from_secs_f64(1.5 * gauge.resolution().max(0.01) * charge_time);
        if self.state == ChargeState::Full {
            return;
        }
        let supply = gauge.supply(now);
        self.is_confirmed = supply == Supply::Full
            || limit.is_some_and(|limit| (self.best - limit).abs() <= CLEAR_GAIN);
        let has_stopped =
            supply == Supply::NotCharging && self.has_gained() && self.best >= USUAL_LIMIT;
        let is_expected = self.is_confirmed || has_stopped;
        let stalled = now.saturating_sub(self.last_gain);
        if is_expected && self.best >= LOWEST_LIMIT && stalled > step_time.max(WINDOW) {
            self.state = ChargeState::Full;
        } else if stalled > LEAST_STALL.max(2 * step_time) {
            let is_full = self.best >= USUAL_LIMIT;
            self.state = if is_full { ChargeState::Full } else { ChargeState::Stalled };
        }
    }

    /// Whether the gauge has been waited for long enough.
    pub fn is_unread(&self, gauge: &Gauge, now: Duration) -> bool {
        now > gauge.last_time().unwrap_or(self.began) + TIMEOUT
    }

    fn has_gained(&self) -> bool {
        self.best >= self.arrival + CLEAR_GAIN
    }

    /// The gauge's highest estimate so far.
    pub fn best(&self) -> f64 {
        self.best
    }

    /// Gives the charger its full time again.
    pub fn restart(&mut self, now: Duration) {
        self.note_gain(self.best, now);
    }
}
