//! Measures how fast a battery drains while the robot drives, and while it is stopped.

/// The drain is at most this many times what the range says.
pub const MOST_DRAIN: f64 = 2.0;
/// No battery loses a larger share in a second.
pub const MOST_IDLE_DRAIN: f64 = 0.1;
/// The share of the range after which the measured drain counts as much as the given one.
const PRIOR: f64 = 0.04;
/// A correction that is larger than this says nothing of the drain. The gauge has sagged or
/// recalibrated, or the battery was changed.
const STEP: f64 = 0.025;
/// Gauges wander by this much, so a smaller loss is not taken for drain.
const DEAD_BAND: f64 = 0.02;
/// Older measurements fade once the robot has been stopped for this many seconds in all.
const IDLE_MEMORY: f64 = 3600.0;

/// What has happened between two updates. Charges are shares of a full battery.
#[derive(Clone, Copy)]
pub struct Interval {
    /// The share of its range that the robot has driven.
    pub driven: f64,
    pub seconds: f64,
    /// By how much the gauge was lower than the present rates predict.
    pub correction: f64,
    /// It has been stopped for so long that the gauge has recovered from the load.
    pub is_idle: bool,
}

#[derive(Default)]
pub struct DrainEstimator {
    /// The charge that driving has used, and the share of the range that was driven for it.
    used: f64,
    driven: f64,
    /// The share of the range that was driven since the last correction.
    uncorrected: f64,
    /// The corrections since the robot was last seen to move. They wait for its next pose, which may
    /// show that it has driven on unseen.
    pending: f64,
    /// Those of them that were counted since the robot seemed to be idle.
    provisional: f64,
    idle_used: f64,
    idle_seconds: f64,
}

impl DrainEstimator {
    /// Begins with rates that were measured earlier.
    pub fn with_rates(driving: f64, idle: f64) -> Self {
        let idle_seconds = if idle > 0.0 { (DEAD_BAND / idle).min(IDLE_MEMORY) } else { 0.0 };
        let idle_used = if idle > 0.0 { DEAD_BAND + idle * idle_seconds } else { 0.0 };
        Self { used: (driving - 1.0) * PRIOR, idle_used, idle_seconds, ..Self::default() }
    }

    /// How many times faster than its range says the robot drains. It is never taken to be slower.
    pub fn driving(&self) -> f64 {
        ((self.used + PRIOR) / (self.driven + PRIOR)).clamp(1.0, MOST_DRAIN)
    }

    /// The share that it loses in each second while it is stopped or hovers.
    pub fn idle(&self) -> f64 {
        ((self.idle_used - DEAD_BAND) / self.idle_seconds.max(1.0)).clamp(0.0, MOST_IDLE_DRAIN)
    }

    pub fn add(&mut self, Interval { driven, seconds, mut correction, is_idle }: Interval) {
        self.uncorrected += driven;
        if correction.abs() > 1e-9 {
            // A slow or coarse gauge corrects a long stretch at once.
            let stretch = std::mem::take(&mut self.uncorrected).min(0.15);
            if correction.abs() > STEP + stretch / 2.0 {
                correction = 0.0;
            }
        }
        if is_idle {
            let used = self.idle_used + self.idle() * seconds + correction;
            let fade = (IDLE_MEMORY / (self.idle_seconds + seconds)).min(1.0);
            self.idle_used = (DEAD_BAND + (used - DEAD_BAND) * fade).max(-DEAD_BAND);
            self.idle_seconds = (self.idle_seconds + seconds) * fade;
        } else {
            self.pending += correction;
        }
        if is_idle || driven > 0.0 {
            self.provisional = if driven > 0.0 { 0.0 } else { self.provisional + self.pending };
            let used = self.used + self.driving() * driven + std::mem::take(&mut self.pending);
            let fade = 1.0 / (self.driven + driven).max(1.0);
            self.driven = (self.driven + driven) * fade;
            self.used = (used * fade).max(self.driven - DEAD_BAND);
        }
    }

    /// The robot may have driven metres that were not counted.
    pub fn discard_pending(&mut self) {
        self.pending = 0.0;
        self.used -= std::mem::take(&mut self.provisional).max(0.0);
    }
}
