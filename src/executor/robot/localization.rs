//! Whether a robot's pose in TF can be trusted.

use std::time::{Duration, Instant};

use nalgebra::Vector3;

use super::motion::NoiseFilter;
use crate::executor::world::clock::Clock;
use crate::executor::world::tf::{self, Chain, TfBuffer};
use crate::io::text::quoted;
use crate::traffic::Position;
use crate::{Point, Pose};

/// A pose has jumped if it moves by this many metres more than the robot can have.
const JUMP: f64 = 0.5;
/// The robot may be this many metres a second quicker than one and a half times its recent speed.
const SPURT: f64 = 2.0;
/// The seconds over which that speed is averaged.
const SMOOTHING: f64 = 0.5;
/// A pose that has jumped is trusted once it has held for this long.
pub const HOLD: Duration = Duration::from_secs(1);
/// A step that only a sudden spurt explains reaches no goal until it has held for this long.
const SPURT_HOLD: Duration = Duration::from_millis(200);

#[derive(Debug, Clone, Default, PartialEq)]
pub enum Localization {
    /// TF has never had the robot.
    #[default]
    Absent,
    /// Why its pose cannot be trusted now.
    Lost(String),
    /// In the map's frame, and smoothed if it is noisy.
    Known(Point),
}

impl Localization {
    pub fn known(&self) -> Option<&Point> {
        if let Self::Known(pose) = self { Some(pose) } else { None }
    }
}

struct Sample {
    pose: Point,
    received: Instant,
    stamp: Option<f64>,
}

struct Jump {
    /// The last position that was trusted.
    from: Vector3<f64>,
    metres: f64,
    time: Instant,
}

/// Watches one robot's frame.
#[derive(Default)]
pub struct PoseMonitor {
    /// The robot's and the map's.
    frames: [String; 2],
    last: Option<Sample>,
    /// A vector, so that a pose that flips back and forth is not taken for a quick robot.
    velocity: Vector3<f64>,
    jump: Option<Jump>,
    spurt: Option<Instant>,
    localization: Localization,
    filter: NoiseFilter,
    updated: Option<Instant>,
}

impl PoseMonitor {
    pub fn localization(&self) -> &Localization {
        &self.localization
    }

    /// Whether the pose rests on more than one sample that may be wild.
    pub fn is_steady(&self) -> bool {
        self.spurt.is_none()
    }

    /// The metres by which the pose must change for the robot to have moved.
    pub fn resolution(&self) -> f64 {
        self.filter.resolution()
    }

    /// Whether a trusted pose is somewhere else than `from`.
    pub fn has_moved_from(&self, from: &Point) -> bool {
        self.localization.known().is_some_and(|pose| distance(pose, from) > self.resolution())
    }

    /// In metres a second.
    pub fn speed(&self) -> f64 {
        self.velocity.norm()
    }

    /// Where TF last had the robot, trusted or not.
    pub fn last_pose(&self) -> Option<&Point> {
        self.last.as_ref().map(|sample| &sample.pose)
    }

    pub fn last_stamp(&self) -> Option<f64> {
        self.last.as_ref()?.stamp
    }

    /// `timeout` is in seconds, and zero for none.
    pub fn update(&mut self, tf: &TfBuffer, frames: [&str; 2], timeout: f64, clock: &Clock) {
        if self.frames != frames {
            *self = Self { frames: frames.map(String::from), ..Self::default() };
        }
        let [base, map] = frames;
        let Some(chain) = tf.chain(base, map) else {
            if self.last.is_some() || tf.moves(base) {
                self.localization = Localization::Lost(tf::unlinked(base, map));
            }
            return;
        };
        let pose = self.sample(&chain, clock);
        let old = chain.old_link(timeout, clock).filter(|_| timeout > 0.0);
        self.localization = match (old, &self.jump) {
            (Some(link), _) => Localization::Lost(format!(
                "the transform from {} to {} is over {timeout} s old",
                quoted(&link.parent),
                quoted(&link.child)
            )),
            (None, Some(Jump { metres, .. })) => {
                Localization::Lost(format!("the robot's pose has just jumped by {metres:.1} m"))
            }
            (None, None) => Localization::Known(self.smooth(pose, clock.steady())),
        };
    }

    fn smooth(&mut self, pose: Point, now: Instant) -> Point {
        let seconds = (now - self.updated.replace(now).unwrap_or(now)).as_secs_f64();
        let at = self.filter.smooth(position(&pose), seconds);
        Point { x: at.x, y: at.y, z: Some(at.z), ..pose }
    }

    fn sample(&mut self, chain: &Chain, clock: &Clock) -> Point {
        let mut pose = Point { z: Some(0.0), yaw: Some(0.0), ..Point::default() };
        tf::transform(&mut pose, &chain.pose);
        let received = chain.received().unwrap_or(clock.steady());
        let new = Sample { pose: pose.clone(), received, stamp: chain.newest_stamp() };
        if let Some(last) = self.last.take() {
            self.note_step(&last, &new);
        }
        self.last = Some(new);
        // Silence does not confirm a jump: each link has to say so again.
        let confirmed = chain.renewed().unwrap_or(clock.steady());
        self.jump.take_if(|jump| confirmed >= jump.time + HOLD);
        self.spurt.take_if(|time| confirmed >= *time + SPURT_HOLD);
        pose
    }

    fn note_step(&mut self, last: &Sample, new: &Sample) {
        let (from, to) = (position(&last.pose), position(&new.pose));
        let stamped = new.stamp.zip(last.stamp).map_or(0.0, |(new, last)| new - last);
        let seconds = (new.received - last.received).as_secs_f64().max(stamped);
        // Links come in at different rates, so the time since any of them says too little.
        let (span, speed) = (seconds.clamp(0.1, 1.0), 1.5 * self.velocity.norm());
        let jump = JUMP + self.filter.jitter();
        let allowed = jump + (SPURT + speed) * span;
        if (to - from).norm() > jump + speed * span {
            self.spurt = Some(new.received);
        }
        let step = (to - from).cap_magnitude(allowed);
        self.velocity = (self.velocity * SMOOTHING + step) / (SMOOTHING + seconds);
        if (to - from).norm() > allowed {
            let from = self.jump.as_ref().map_or(from, |jump| jump.from);
            let metres = (to - from).norm();
            // A pose that is back where it was trusted needs no time to hold.
            self.jump = (metres > allowed).then_some(Jump { from, metres, time: new.received });
        }
    }
}

pub fn position(point: &Point) -> Vector3<f64> {
    Vector3::new(point.x, point.y, point.z.unwrap_or(0.0))
}

/// The metres between two places as seen from above.
pub fn distance_in_plane(a: &impl Planar, b: &impl Planar) -> f64 {
    let ([ax, ay], [bx, by]) = (a.in_plane(), b.in_plane());
    (ax - bx).hypot(ay - by)
}

/// A place that has an x and a y.
pub trait Planar {
    fn in_plane(&self) -> [f64; 2];
}

impl Planar for Point {
    fn in_plane(&self) -> [f64; 2] {
        [self.x, self.y]
    }
}

impl Planar for Pose {
    fn in_plane(&self) -> [f64; 2] {
        [self.x, self.y]
    }
}

impl Planar for Position {
    fn in_plane(&self) -> [f64; 2] {
        [self.x, self.y]
    }
}

/// In metres.
pub fn distance(a: &Point, b: &Point) -> f64 {
    (position(a) - position(b)).norm()
}
