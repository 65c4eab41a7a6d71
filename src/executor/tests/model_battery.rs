//! The battery of a simulated robot, and a gauge with the faults that real ones have.

use fastrand::Rng;
use serde::{Deserialize, Serialize};

use super::{Reading, Supply};

/// Charges are shares of a full battery.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct BatterySpec {
    /// What the mission says.
    pub range: f64,
    pub charge: f64,
    /// How many times faster than that it drains, and what it loses in each second.
    pub drain: f64,
    pub idle_drain: f64,
    /// It takes no more than this.
    pub limit: f64,
    pub gauge: Option<GaugeSpec>,
}

impl Default for BatterySpec {
    fn default() -> Self {
        let gauge = Some(GaugeSpec::default());
        Self { range: 70.0, charge: 1.0, drain: 1.0, idle_drain: 0.0, limit: 1.0, gauge }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct GaugeSpec {
    /// The steps between two readings, and what a reading is rounded to.
    pub interval: u32,
    pub resolution: f64,
    pub noise: f64,
    /// It reads this much too low while the robot drives, and this much too high on a charger.
    pub sag: f64,
    pub surface: f64,
    /// One reading in so many is nonsense, unless this is zero.
    pub glitches: u32,
    pub counts_to_100: bool,
    pub has_status: bool,
}

impl Default for GaugeSpec {
    fn default() -> Self {
        Self {
            interval: 2,
            resolution: 1e-4,
            noise: 0.0,
            sag: 0.0,
            surface: 0.0,
            glitches: 0,
            counts_to_100: false,
            has_status: false,
        }
    }
}

pub fn reading(percentage: f64) -> Reading {
    let (charge, capacity) = (f64::NAN, f64::NAN);
    Reading { percentage, charge, capacity, voltage: 24.0, is_present: true, supply: Supply::Other }
}

pub struct ModelBattery {
    pub spec: BatterySpec,
    pub charge: f64,
    is_under_load: bool,
    is_plugged_in: bool,
    pub has_charged: bool,
}

impl ModelBattery {
    pub fn new(spec: BatterySpec) -> Self {
        let charge = spec.charge.min(spec.limit);
        Self { spec, charge, is_under_load: false, is_plugged_in: false, has_charged: false }
    }

    /// `gain` is what a charger gives in this step, if the robot is plugged into one that works.
    pub fn step(&mut self, metres: f64, seconds: f64, gain: Option<f64>) -> Result<(), String> {
        let BatterySpec { range, drain, idle_drain, limit, .. } = self.spec;
        self.is_under_load = metres > 0.0;
        self.is_plugged_in = gain.is_some();
        self.has_charged |= self.is_plugged_in;
        let change = gain.unwrap_or(-drain * metres / range - idle_drain * seconds);
        self.charge = (self.charge + change).min(limit);
        if self.charge > 0.0 { Ok(()) } else { Err("no robot is stranded".into()) }
    }

    pub fn reading(&self, step: u32, rng: &mut Rng) -> Option<Reading> {
        let gauge = self.spec.gauge.as_ref().filter(|it| step.is_multiple_of(it.interval))?;
        let error = match (self.is_plugged_in, self.is_under_load) {
            (true, _) => gauge.surface,
            (false, true) => -gauge.sag,
            (false, false) => 0.0,
        };
        let value = self.charge + error + gauge.noise * (2.0 * rng.f64() - 1.0);
        let mut value = ((value / gauge.resolution).round() * gauge.resolution).clamp(0.0, 1.0);
        if gauge.glitches > 0 && (step / gauge.interval) % gauge.glitches == gauge.glitches - 1 {
            value = rng.choice([0.0, 1.0, -0.01, f64::NAN, 2.55]).unwrap();
        }
        let supply = match gauge.has_status && self.is_plugged_in {
            true if self.charge >= 1.0 => Supply::Full,
            true if self.charge >= self.spec.limit => Supply::NotCharging,
            _ => Supply::Other,
        };
        let scale = if gauge.counts_to_100 { 100.0 } else { 1.0 };
        Some(Reading { supply, ..reading(scale * value) })
    }
}
