//! TF's tree of frames, with the latest transform of each link.

use std::collections::HashMap;

use nalgebra::{Isometry3, Point3, Vector3};

use super::{Reason, Status};
use crate::Point;
use crate::io::text::quoted;

/// A stamp that is more seconds than this behind its link's means that the clock was reset, as by a
/// new simulation. One that is less behind belongs to a late message.
const CLOCK_RESET: f64 = 1.0;

/// One transform of a TF message.
#[derive(Debug, Clone)]
pub struct Link {
    pub parent: String,
    pub child: String,
    /// The child's pose in the parent.
    pub pose: Isometry3<f64>,
    /// Seconds; `None` if the link is static.
    pub stamp: Option<f64>,
}

#[derive(Default)]
pub struct Frames {
    by_child: HashMap<String, Link>,
}

impl Frames {
    pub fn set(&mut self, link: Link) {
        let latest = self.by_child.get(&link.child).and_then(|known| known.stamp);
        let behind = latest.zip(link.stamp).map_or(0.0, |(latest, stamp)| latest - stamp);
        if behind <= 0.0 || behind > CLOCK_RESET {
            self.by_child.insert(link.child.clone(), link);
        }
    }

    /// What takes a point in `from` to the same place in `to`, if the tree links them.
    pub fn lookup(&self, from: &str, to: &str) -> Option<Isometry3<f64>> {
        self.ancestors(from).find_map(|(frame, from_pose)| {
            let (_, to_pose) = self.ancestors(to).find(|&(other, _)| other == frame)?;
            Some(to_pose.inv_mul(&from_pose))
        })
    }

    /// Moves points from one frame to another, or leaves them all as they are.
    pub fn carry<'a>(
        &self,
        points: impl IntoIterator<Item = &'a mut Point>,
        from: &str,
        to: &str,
    ) -> Result<(), Reason> {
        let mut points = points.into_iter().peekable();
        if from == to || points.peek().is_none() {
            return Ok(());
        }
        let by = self.lookup(from, to).ok_or_else(|| {
            let (from, to) = (quoted(from), quoted(to));
            Reason::new(Status::UnknownFrame, format!("TF does not link the frame {from} to {to}"))
        })?;
        points.for_each(|point| transform(point, &by));
        Ok(())
    }

    /// A frame and those above it, each with the first one's pose in it. A loop is cut short.
    fn ancestors<'a>(&'a self, frame: &'a str) -> impl Iterator<Item = (&'a str, Isometry3<f64>)> {
        let up = |&(frame, pose): &(&str, Isometry3<f64>)| {
            self.by_child.get(frame).map(|link| (link.parent.as_str(), link.pose * pose))
        };
        std::iter::successors(Some((frame, Isometry3::identity())), up)
            .take(self.by_child.len() + 1)
    }
}

/// A point with no height or heading has none afterwards either.
pub fn transform(point: &mut Point, by: &Isometry3<f64>) {
    let moved = by * Point3::new(point.x, point.y, point.z.unwrap_or(0.0));
    (point.x, point.y, point.z) = (moved.x, moved.y, point.z.map(|_| moved.z));
    point.yaw = point.yaw.map(|yaw| {
        let heading = by * Vector3::new(yaw.cos(), yaw.sin(), 0.0);
        heading.y.atan2(heading.x)
    });
}

#[cfg(test)]
mod tests {
    use std::f64::consts::FRAC_PI_2;

    use super::*;

    fn link(parent: &str, child: &str, [x, y, z, yaw]: [f64; 4], stamp: Option<f64>) -> Link {
        let pose = Isometry3::new(Vector3::new(x, y, z), Vector3::z() * yaw);
        Link { parent: parent.into(), child: child.into(), pose, stamp }
    }

    #[test]
    fn a_point_is_carried_up_one_branch_and_down_another() {
        let mut frames = Frames::default();
        frames.set(link("world", "map", [1.0, 0.0, 0.0, 0.0], None));
        frames.set(link("world", "odom", [3.0, 1.0, 0.5, FRAC_PI_2], Some(1.0)));
        frames.set(link("odom", "base", [2.0, 0.0, 0.0, 0.0], Some(1.0)));
        let mut point = Point { yaw: Some(0.5), ..Point::new(1.0, 0.0) };
        frames.carry([&mut point], "base", "map").unwrap();
        assert!((point.x - 2.0).hypot(point.y - 4.0) < 1e-12);
        assert!((point.yaw.unwrap() - 0.5 - FRAC_PI_2).abs() < 1e-12);
        assert_eq!(point.z, None, "an aerial goal would leave its cruising height");
    }

    #[test]
    fn separate_trees_and_loops_link_nothing() {
        let mut frames = Frames::default();
        frames.set(link("a", "b", [0.0; 4], None));
        frames.set(link("b", "a", [0.0; 4], None));
        frames.set(link("map", "odom", [0.0; 4], None));
        let reason = frames.carry([&mut Point::default()], "a", "map").unwrap_err();
        assert_eq!(reason.message, r#"TF does not link the frame "a" to "map""#);
    }

    #[test]
    fn a_late_message_is_ignored_but_a_reset_clock_is_not() {
        let mut frames = Frames::default();
        let mut x_after = |x, stamp| {
            frames.set(link("map", "base", [x, 0.0, 0.0, 0.0], Some(stamp)));
            frames.lookup("base", "map").unwrap().translation.x as i32
        };
        assert_eq!([x_after(1.0, 50.0), x_after(2.0, 49.9), x_after(3.0, 0.1)], [1, 1, 3]);
    }
}
