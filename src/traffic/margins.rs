//! The lengths that a schedule is built from.

use nalgebra::Point3;

use crate::Config;

/// No robot keeps nearer to its path than this many metres.
const LEAST_TOLERANCE: f64 = 0.1;
/// Metres or seconds that are only rounding.
pub(super) const ROUNDING: f64 = 1e-6;

/// Metres in the map's frame.
pub(crate) type Position = Point3<f64>;

/// All are in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Margins {
    pub separation: f64,
    /// Between the samples of a route, and the points of the lattice.
    pub pitch: f64,
    pub longest_step: f64,
    /// Between samples of two robots, so that the steps between samples keep the separation too.
    pub radius: f64,
    /// How far short of a leg's end a robot may stop.
    pub shortfall: f64,
    /// How far from its path a robot may be.
    pub tolerance: f64,
}

impl Margins {
    pub fn of(config: &Config) -> Self {
        let separation = config.separation;
        let pitch = (separation / 5.0).max(0.04);
        // Just over the diagonal of a cube.
        let longest_step = 1.75 * pitch;
        Self {
            separation,
            pitch,
            longest_step,
            radius: (separation.powi(2) + longest_step.powi(2) / 2.0).sqrt(),
            shortfall: config.reached_radius + 0.01,
            tolerance: (separation / 2.0 - config.robot_radius)
                .max(config.reached_radius)
                .max(LEAST_TOLERANCE),
        }
    }

    /// Whether a robot that may drive up to `front` is sure to leave a step behind.
    pub(super) fn is_behind(self, step: [Position; 2], front: Position) -> bool {
        gap(step, front) > self.shortfall
    }
}

/// The distance from a place to a straight line between two others.
pub(crate) fn gap([from, to]: [Position; 2], at: Position) -> f64 {
    let (line, offset) = (to - from, at - from);
    let share = offset.dot(&line) / line.norm_squared().max(f64::MIN_POSITIVE);
    (offset - line * share.clamp(0.0, 1.0)).norm()
}
