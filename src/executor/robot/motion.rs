//! Tells a robot's motion from the noise in its poses.

use std::collections::VecDeque;
use std::time::Duration;

use nalgebra::{Point3, Vector3};

use crate::traffic::gap;

/// The noise is measured on this many positions.
const SAMPLES: usize = 21;
/// Noise seldom puts a position further off than this many times its median roughness.
const SPREAD: f64 = 4.0;
/// No more metres than this are put down to noise.
const MOST_JITTER: f64 = 0.5;
/// The seconds over which noisy positions are averaged.
const AVERAGING: f64 = 0.5;
/// The least metres that count as motion.
const LEAST_MOTION: f64 = 0.1;

/// Smooths positions as much as their noise calls for. Exact positions pass unchanged.
#[derive(Default)]
pub struct NoiseFilter {
    /// The last two positions that differed.
    previous: [Option<Vector3<f64>>; 2],
    /// The distance of each recent position from the line between its neighbours. That does not
    /// depend on the robot's speed, or on when the messages came.
    roughness: VecDeque<f64>,
    jitter: f64,
    smoothed: Option<Vector3<f64>>,
}

impl NoiseFilter {
    /// `seconds` have passed since the last call.
    pub fn smooth(&mut self, position: Vector3<f64>, seconds: f64) -> Vector3<f64> {
        if self.previous[1] != Some(position) {
            self.measure(position);
        }
        let lag = self.smoothed.map_or_else(Vector3::zeros, |smoothed| smoothed - position);
        let lag = (lag * (-seconds / AVERAGING).exp()).cap_magnitude(self.jitter);
        *self.smoothed.insert(position + lag)
    }

    fn measure(&mut self, position: Vector3<f64>) {
        if let [Some(first), Some(middle)] = self.previous {
            if self.roughness.len() == SAMPLES {
                self.roughness.pop_front();
            }
            self.roughness.push_back(gap([first, position].map(Point3::from), middle.into()));
            let mut sorted: Vec<_> = self.roughness.iter().copied().collect();
            sorted.sort_by(f64::total_cmp);
            // A few corners or jumps are no noise, even if they are all that has been seen.
            let median = if sorted.len() < 5 { 0.0 } else { sorted[(sorted.len() - 1) / 2] };
            self.jitter = (SPREAD * median).min(MOST_JITTER);
        }
        self.previous = [self.previous[1], Some(position)];
    }

    /// The metres by which noise may put a single position off.
    pub fn jitter(&self) -> f64 {
        self.jitter
    }

    /// The metres by which a smoothed position must change for the robot to have moved.
    pub fn resolution(&self) -> f64 {
        LEAST_MOTION.max(self.jitter / 2.0)
    }
}

/// Measures for how long a robot has been at rest.
#[derive(Debug, Clone, Default)]
pub struct RestTimer {
    /// Where and when it came to rest.
    rest: Option<(Vector3<f64>, Duration)>,
}

impl RestTimer {
    /// Returns for how long it has stayed within `resolution` metres.
    pub fn update(&mut self, position: Vector3<f64>, resolution: f64, now: Duration) -> Duration {
        self.rest.take_if(|(at, _)| (*at - position).norm() > resolution);
        now.saturating_sub(self.rest.get_or_insert((position, now)).1)
    }

    pub fn restart(&mut self) {
        self.rest = None;
    }
}
