//! The battery of a simulated robot, which drains a fifth faster than its mission says.

use fastrand::Rng;

use super::{Event, Reading};

const DRAIN: f64 = 1.2;
/// Seconds from empty to full.
pub const CHARGE_TIME: f64 = 10.0;
/// A robot that stands within this many metres of a charger charges.
pub const DOCKED: f64 = 0.4;

pub struct ModelBattery {
    /// What the mission says.
    pub range: f64,
    charge: f64,
    /// The steps between two readings, and what a reading is rounded to.
    interval: u32,
    resolution: f64,
    pub has_charged: bool,
}

impl ModelBattery {
    pub fn new(range: f64, rng: &mut Rng) -> Self {
        let (interval, resolution) = ([1, 5, 10][rng.usize(..3)], [1e-4, 0.01][rng.usize(..2)]);
        Self { range, charge: 1.0, interval, resolution, has_charged: false }
    }

    pub fn step(&mut self, metres: f64, is_at_charger: bool, seconds: f64) -> Result<(), String> {
        self.charge -= DRAIN * metres / self.range;
        if is_at_charger && metres < 1e-9 {
            self.has_charged |= self.charge < 0.7;
            self.charge = (self.charge + seconds / CHARGE_TIME).min(1.0);
        }
        if self.charge > 0.0 { Ok(()) } else { Err("no robot is stranded".into()) }
    }

    pub fn reading(&self, robot: &str, step: u32) -> Option<Event> {
        let charge = (self.charge / self.resolution).round() * self.resolution;
        let reading = Reading { charge: charge.min(1.0), is_full: false };
        step.is_multiple_of(self.interval).then(|| Event::Battery(robot.into(), reading))
    }
}
