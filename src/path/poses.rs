//! Lays poses along smoothed legs, on the ground or in the air.

use nalgebra::Point3;

use crate::Pose;
use crate::map::Frame;

/// Poses lie one cell apart, or up to this many where that divides a line more evenly.
const WIDEST_SPACING: f64 = 1.25;
/// Places nearer than this many cells are one place.
const SAME_PLACE: f64 = 1e-4;

/// A stop of a route, which the path passes through exactly.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Waypoint {
    pub position: Point3<f64>,
    pub yaw: Option<f64>,
}

/// The heights of a flight over a grid. Other routes keep those of their legs.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Flight {
    /// Legs are flown level, since the map is a slice at this height and says nothing of others.
    pub cruise: Option<f64>,
    /// The height to go to after the last stop.
    pub landing: Option<f64>,
}

/// The poses of a route, and each stop's index in them. `legs` holds the corners, in fractional
/// cells, from each stop to the next.
pub(crate) fn poses(
    frame: Frame,
    stops: &[Waypoint],
    legs: &[Vec<Point3<f64>>],
    flight: Flight,
) -> (Vec<Pose>, Vec<usize>) {
    let mut trail = Trail::new(frame.resolution, stops[0]);
    let cells: f64 =
        legs.iter().flat_map(|leg| leg.windows(2)).map(|it| (it[1] - it[0]).norm()).sum();
    trail.poses.reserve((WIDEST_SPACING * cells) as usize);
    let cruising = |at: Point3<f64>| Point3::new(at.x, at.y, flight.cruise.unwrap_or(at.z));
    for (stop, leg) in stops[1..].iter().zip(legs) {
        // Over a grid, stops above each other are joined directly.
        if (cruising(stop.position) - cruising(trail.position)).norm()
            > SAME_PLACE * frame.resolution
        {
            trail.go(cruising(trail.position));
            for &corner in &leg[1..leg.len() - 1] {
                trail.go(cruising(frame.to_world_3d(corner)));
            }
            trail.go(cruising(stop.position));
        }
        trail.go(stop.position);
        trail.arrive(stop.yaw);
    }
    if let Some(ground) = flight.landing {
        trail.go(Point3::new(trail.position.x, trail.position.y, ground));
    }
    (trail.poses, trail.arrivals)
}

struct Trail {
    spacing: f64,
    position: Point3<f64>,
    poses: Vec<Pose>,
    arrivals: Vec<usize>,
    /// The poses from here on will face along the next level line.
    unfaced: usize,
}

impl Trail {
    fn new(spacing: f64, Waypoint { position, yaw }: Waypoint) -> Self {
        let poses = vec![Pose { x: position.x, y: position.y, z: position.z, yaw: 0.0 }];
        let mut trail = Self { spacing, position, poses, arrivals: Vec::new(), unfaced: 0 };
        trail.arrive(yaw);
        trail
    }

    /// Adds the poses of a line. One that is steep keeps the heading.
    fn go(&mut self, to: Point3<f64>) {
        let line = to - self.position;
        let cells = line.norm() / self.spacing;
        if cells <= SAME_PLACE {
            return;
        }
        let is_level = line.xy().norm() > line.z.abs();
        let yaw =
            if is_level { line.y.atan2(line.x) } else { self.poses[self.poses.len() - 1].yaw };
        let steps = cells.round().max((cells / WIDEST_SPACING).ceil());
        let step = line / steps;
        if is_level {
            self.poses[self.unfaced..].iter_mut().for_each(|pose| pose.yaw = yaw);
            self.unfaced = self.poses.len() + steps as usize - 1;
        }
        self.poses.extend((0..steps as u32).rev().map(|left| {
            let at = to - step * f64::from(left);
            Pose { x: at.x, y: at.y, z: at.z, yaw }
        }));
        self.position = to;
    }

    fn arrive(&mut self, yaw: Option<f64>) {
        if let Some(yaw) = yaw {
            let last = self.poses.len() - 1;
            // Two stops at one place that ask for different headings get a turn on the spot.
            if self.unfaced > last && (self.poses[last].yaw - yaw).abs() > 1e-9 {
                self.poses.push(Pose { yaw, ..self.poses[last] });
            } else {
                self.poses[last].yaw = yaw;
            }
            self.unfaced = self.poses.len();
        }
        self.arrivals.push(self.poses.len() - 1);
    }
}
