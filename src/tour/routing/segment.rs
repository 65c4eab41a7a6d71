//! What a sequence of stops demands of the robot that arrives at the first of them.
//!
//! Two segments are joined in constant time, so a route is checked for a new stop without going
//! through it again. The idea is that of Vidal, Crainic, Gendreau and Prins (2013).

use super::model::Demand;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Segment {
    /// The seconds of driving and of waits, without those spent waiting for a window to open.
    duration: f64,
    /// The robot is done no sooner than this, however early it arrives.
    earliest_end: f64,
    /// The latest arrival that meets every window. It is negative infinity if none does.
    pub latest_arrival: f64,
    /// By how much the load changes in all, and the most by which it is ever above that at arrival.
    load_change: f64,
    pub peak_load: f64,
    /// What it costs if all of the stops are served a second later.
    pub urgency: f64,
}

impl Segment {
    /// A stop that demands nothing, such as a route's end.
    pub const EMPTY: Self = Self::lasting(0.0);

    pub const fn lasting(seconds: f64) -> Self {
        Self {
            duration: seconds,
            earliest_end: 0.0,
            latest_arrival: f64::INFINITY,
            load_change: 0.0,
            peak_load: 0.0,
            urgency: 0.0,
        }
    }

    pub fn of(goal: &Demand) -> Self {
        let is_open_in_time = goal.opens <= goal.closes;
        Self {
            duration: goal.wait,
            earliest_end: goal.opens + goal.wait,
            latest_arrival: if is_open_in_time { goal.closes } else { f64::NEG_INFINITY },
            load_change: goal.load,
            peak_load: goal.load.max(0.0),
            urgency: goal.urgency,
        }
    }

    /// This segment, a drive of `travel` seconds, and then the next one.
    #[inline]
    pub fn then(&self, travel: f64, next: &Self) -> Self {
        let latest_arrival = if self.earliest_end + travel <= next.latest_arrival {
            least(self.latest_arrival, next.latest_arrival - travel - self.duration)
        } else {
            f64::NEG_INFINITY
        };
        Self {
            duration: self.duration + travel + next.duration,
            earliest_end: next.end(self.earliest_end + travel),
            latest_arrival,
            load_change: self.load_change + next.load_change,
            peak_load: most(self.peak_load, self.load_change + next.peak_load),
            urgency: self.urgency + next.urgency,
        }
    }

    /// When a robot that arrives at this second is done.
    #[inline]
    pub fn end(&self, arrival: f64) -> f64 {
        most(arrival + self.duration, self.earliest_end)
    }

    /// The same, or `None` if it misses a window.
    #[inline]
    pub fn end_in_time(&self, arrival: f64) -> Option<f64> {
        (arrival <= self.latest_arrival).then(|| self.end(arrival))
    }

    pub fn load_change(&self) -> f64 {
        self.load_change
    }
}

/// Unlike `f64::max` and `f64::min`, these take one instruction, since they need not look for NaN.
#[inline]
pub(super) fn most(a: f64, b: f64) -> f64 {
    if a > b { a } else { b }
}

#[inline]
fn least(a: f64, b: f64) -> f64 {
    if a < b { a } else { b }
}
