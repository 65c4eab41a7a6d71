//! Turns a battery's messages into one estimate of its state of charge. No single message decides it.

use std::collections::VecDeque;
use std::time::Duration;

/// The estimate is the median of the readings of this long a time, and of at least this many.
pub const WINDOW: Duration = Duration::from_secs(4);
const LEAST_SAMPLES: usize = 3;
/// A gauge that has said nothing useful for this long is no longer used.
pub const TIMEOUT: Duration = Duration::from_secs(60);
/// A reading that is older than this is corrected for what the robot has used since.
const FRESH: Duration = Duration::from_secs(1);
/// No gauge has larger steps than this.
const COARSEST: f64 = 0.25;
/// A gauge is frozen if the robot drives this share of its range beyond one step with no change.
const FROZEN: f64 = 0.1;
/// On a scale to 100, a value of at most 1.5 must follow one of at most this.
const NEARLY_EMPTY_PERCENT: f64 = 10.0;

/// The fields of a `BatteryState` that say something about the charge.
#[derive(Debug, Clone, Copy)]
pub struct Reading {
    pub percentage: f64,
    pub charge: f64,
    pub capacity: f64,
    pub voltage: f64,
    pub is_present: bool,
    pub supply: Supply,
}

/// The values of `power_supply_status` that matter here.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Supply {
    Full,
    NotCharging,
    #[default]
    Other,
}

/// The share of a full battery that the robot should have used since it was first tracked.
#[derive(Debug, Clone, Copy, Default)]
pub struct Usage {
    pub total: f64,
    /// The part of that which was for driving.
    pub driving: f64,
}

struct Sample {
    time: Duration,
    /// The reading plus the usage up to then, so that samples of different times can be compared.
    level: f64,
}

/// The value that the gauge shows now.
struct Shown {
    value: f64,
    /// The time and the usage at which it first showed that.
    since: Duration,
    usage: Usage,
    /// It is known to be frozen, and is not used until it changes.
    is_ignored: bool,
}

/// All times are mission times.
#[derive(Default)]
pub struct Gauge {
    samples: VecDeque<Sample>,
    /// The lower and the upper median of their levels.
    medians: [f64; 2],
    shown: Option<Shown>,
    /// The smallest step down that it has made.
    resolution: Option<f64>,
    /// Its last `percentage` above 1.5, and how many of those it has sent.
    last_percent: Option<(f64, usize)>,
    /// Its status, and since when it has had that.
    supply: (Supply, Duration),
}

impl Gauge {
    pub fn receive(&mut self, reading: Reading, usage: Usage, now: Duration) {
        if self.supply.0 != reading.supply {
            self.supply = (reading.supply, now);
        }
        let Some(value) = self.share_in(reading) else { return };
        let fall = self.shown.as_ref().map(|shown| shown.value - value);
        if fall != Some(0.0) {
            self.shown = Some(Shown { value, since: now, usage, is_ignored: false });
        }
        if let Some(fall) = fall.filter(|fall| *fall > 0.0 && *fall <= COARSEST + 1e-6) {
            self.resolution = Some(self.resolution.map_or(fall, |known| known.min(fall)));
        }
        let level = value - self.unshown(usage) + usage.total;
        self.samples.push_back(Sample { time: now, level });
        while self.samples[0].time + TIMEOUT < now
            || (self.samples.len() > LEAST_SAMPLES && self.samples[0].time + WINDOW < now)
        {
            self.samples.pop_front();
        }
        let mut levels: Vec<_> = self.samples.iter().map(|sample| sample.level).collect();
        levels.sort_by(f64::total_cmp);
        self.medians = [levels[(levels.len() - 1) / 2], levels[levels.len() / 2]];
    }

    /// The state of charge in a message, from 0 to 1. Drivers say "unknown" as NaN, as a negative
    /// number, as 255, or by leaving the fields at zero.
    fn share_in(&mut self, reading: Reading) -> Option<f64> {
        let Reading { percentage, charge, capacity, .. } = reading;
        let is_empty_plausible = reading.is_present && reading.voltage > 0.0;
        let ratio = charge / capacity;
        let share = if percentage > 0.0 && percentage <= 100.5 && (percentage - 2.55).abs() > 1e-6 {
            percentage / self.full_scale(percentage)
        } else if ratio > 0.0 && ratio < 1.5 {
            ratio
        } else if is_empty_plausible && (percentage == 0.0 || ratio == 0.0) {
            0.0
        } else {
            return None;
        };
        Some(share.min(1.0))
    }

    /// The standard has `percentage` from 0 to 1, but some robots count to 100.
    fn full_scale(&mut self, percentage: f64) -> f64 {
        let (last, count) = self.last_percent.unwrap_or_default();
        if percentage > 1.5 {
            self.last_percent = Some((percentage, count.saturating_add(1)));
            100.0
        } else if count >= LEAST_SAMPLES && last <= NEARLY_EMPTY_PERCENT {
            100.0
        } else {
            1.0
        }
    }

    /// What the robot has used since the gauge last changed, and which a coarse or frozen gauge hides.
    fn unshown(&self, usage: Usage) -> f64 {
        let Some(shown) = &self.shown else { return 0.0 };
        let used = usage.total - shown.usage.total;
        let is_frozen = usage.driving - shown.usage.driving > self.resolution() + FROZEN;
        if is_frozen { used } else { used.min(self.resolution()) }
    }

    /// Stops using a gauge that has hidden more than the coarsest one can, or that hides a full battery.
    /// Returns whether it is not used.
    pub fn ignore_if_frozen(&mut self, usage: Usage, now: Duration) -> bool {
        let limit = if self.supply(now) == Supply::Full { FROZEN } else { COARSEST + FROZEN };
        self.shown.as_mut().is_some_and(|shown| {
            shown.is_ignored |= usage.driving - shown.usage.driving > limit;
            shown.is_ignored
        })
    }

    /// The size of its steps, as far as that is known.
    pub fn resolution(&self) -> f64 {
        self.resolution.unwrap_or(0.0)
    }

    /// `None` unless it has sent at least two readings, and one of them lately. `expected` decides
    /// between readings that are evenly divided.
    pub fn estimate(&self, expected: f64, usage: Usage, now: Duration) -> Option<f64> {
        let (newest, shown) = (self.samples.back()?, self.shown.as_ref()?);
        if shown.is_ignored || self.samples.len() < 2 || now > newest.time + TIMEOUT {
            return None;
        }
        let is_unchanged = shown.since <= self.samples[0].time && now <= newest.time + FRESH;
        let level = if is_unchanged {
            shown.value - self.unshown(usage)
        } else {
            (expected + usage.total).clamp(self.medians[0], self.medians[1]) - usage.total
        };
        Some(level.clamp(0.0, 1.0))
    }

    /// The time of its last useful reading.
    pub fn last_time(&self) -> Option<Duration> {
        self.samples.back().map(|sample| sample.time)
    }

    /// Its status, if it has had that for a whole window.
    pub fn supply(&self, now: Duration) -> Supply {
        let (supply, since) = self.supply;
        if now >= since + WINDOW { supply } else { Supply::Other }
    }

    /// Drops the readings so far. Those from a charger say little about the battery under load.
    pub fn forget_samples(&mut self) {
        self.samples.clear();
    }
}
