//! TF's tree of frames, with the latest transform of each link.

use std::collections::HashMap;
use std::time::Instant;

use nalgebra::{Isometry3, Point3, Vector3};

use super::clock::{Clock, RESET};
use crate::Point;
use crate::executor::report::status::{Reason, Status};
use crate::io::text::quoted;

/// One transform of a TF message.
#[derive(Debug, Clone)]
pub struct Link {
    pub parent: String,
    pub child: String,
    /// The child's pose in the parent.
    pub pose: Isometry3<f64>,
    pub is_static: bool,
    /// Seconds. A link that is static, or whose stamp is zero, has none and never grows old.
    pub stamp: Option<f64>,
}

struct Entry {
    link: Link,
    received: Instant,
    /// When its stamp last changed.
    renewed: Instant,
}

/// The links between two frames.
pub struct Chain<'a> {
    /// Takes a point in the first frame to the same place in the second.
    pub pose: Isometry3<f64>,
    entries: Vec<&'a Entry>,
}

impl Chain<'_> {
    fn stamped(&self) -> impl Iterator<Item = (&Entry, f64)> {
        self.entries.iter().filter_map(|&entry| Some((entry, entry.link.stamp?)))
    }

    /// When a message last came for any link.
    pub fn received(&self) -> Option<Instant> {
        self.entries.iter().map(|entry| entry.received).max()
    }

    /// The time since which every link that has stamps has got a new one.
    pub fn renewed(&self) -> Option<Instant> {
        self.stamped().map(|(entry, _)| entry.renewed).min()
    }

    pub fn newest_stamp(&self) -> Option<f64> {
        self.stamped().map(|(_, stamp)| stamp).reduce(f64::max)
    }

    /// A link that has been silent for longer than `timeout` seconds, or whose stamp is that old.
    /// Stamps from another clock than the node's are held against each other.
    pub fn old_link(&self, timeout: f64, clock: &Clock) -> Option<&Link> {
        let newest = self.newest_stamp()?;
        let is_old = |&(entry, stamp): &(&Entry, f64)| {
            let silence = (clock.steady() - entry.renewed).as_secs_f64();
            silence.max(clock.age_of(stamp).unwrap_or(newest - stamp)) > timeout
        };
        self.stamped().find(is_old).map(|(entry, _)| &entry.link)
    }
}

#[derive(Default)]
pub struct TfBuffer {
    by_child: HashMap<String, Entry>,
}

impl TfBuffer {
    /// Takes a transform, unless it is a late message behind one that is known. Returns its stamp if
    /// that shows that its clock was reset.
    pub fn set(&mut self, link: Link, clock: &Clock) -> Option<f64> {
        let (received, mut renewed, mut reset) = (clock.steady(), clock.steady(), None);
        if let Some(known) = self.by_child.get(&link.child)
            && let (Some(latest), Some(stamp)) = (known.link.stamp, link.stamp)
            && stamp <= latest
        {
            if stamp >= latest {
                renewed = known.renewed;
            } else if latest - stamp <= RESET || !clock.may_be_reset_since(latest) {
                return None;
            } else {
                reset = Some(stamp);
            }
        }
        self.by_child.insert(link.child.clone(), Entry { link, received, renewed });
        reset
    }

    /// Forgets what was stamped before a clock was reset.
    pub fn forget_stamped(&mut self) {
        self.by_child.retain(|_, entry| entry.link.stamp.is_none());
    }

    /// Whether anything in TF moves.
    pub fn is_live(&self) -> bool {
        self.by_child.values().any(|entry| !entry.link.is_static)
    }

    /// Whether a frame moves in one above it.
    pub fn moves(&self, frame: &str) -> bool {
        self.above(frame).any(|entry| !entry.link.is_static)
    }

    pub fn chain(&self, from: &str, to: &str) -> Option<Chain<'_>> {
        let [mut up, mut down] = [from, to].map(|frame| self.above(frame).collect::<Vec<_>>());
        let root = |links: &[&'_ Entry], frame: &str| {
            links.last().map_or(frame, |entry| &entry.link.parent).to_owned()
        };
        if root(&up, from) != root(&down, to) {
            return None;
        }
        let shared = up.iter().rev().zip(down.iter().rev());
        let shared = shared.take_while(|&(&a, &b)| std::ptr::eq(a, b)).count();
        let [from_pose, to_pose] = [&mut up, &mut down].map(|links| {
            links.truncate(links.len() - shared);
            links.iter().fold(Isometry3::identity(), |pose, entry| entry.link.pose * pose)
        });
        up.extend(down);
        Some(Chain { pose: to_pose.inv_mul(&from_pose), entries: up })
    }

    /// Moves points from one frame to another, or leaves them all as they are.
    pub fn transform<'a>(
        &self,
        points: impl IntoIterator<Item = &'a mut Point>,
        from: &str,
        to: &str,
    ) -> Result<(), Reason> {
        let mut points = points.into_iter().peekable();
        if from == to || points.peek().is_none() {
            return Ok(());
        }
        let chain = self.chain(from, to);
        let chain = chain.ok_or_else(|| Reason::new(Status::UnknownFrame, unlinked(from, to)))?;
        points.for_each(|point| transform(point, &chain.pose));
        Ok(())
    }

    /// The links from a frame up to its root. A loop is cut short.
    fn above<'a>(&'a self, frame: &str) -> impl Iterator<Item = &'a Entry> + use<'a> {
        let parent = |entry: &&Entry| self.by_child.get(&entry.link.parent);
        std::iter::successors(self.by_child.get(frame), parent).take(self.by_child.len())
    }
}

pub fn unlinked(from: &str, to: &str) -> String {
    format!("TF does not link the frame {} to {}", quoted(from), quoted(to))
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

    use super::super::clock::Now;
    use super::*;

    fn link(parent: &str, child: &str, [x, y, z, yaw]: [f64; 4], stamp: Option<f64>) -> Link {
        let pose = Isometry3::new(Vector3::new(x, y, z), Vector3::z() * yaw);
        Link { parent: parent.into(), child: child.into(), pose, is_static: false, stamp }
    }

    fn clock(ros: f64) -> Clock {
        Clock::new(Now { steady: Instant::now(), ros, is_simulated: false })
    }

    fn buffer(links: [Link; 3]) -> TfBuffer {
        let mut tf = TfBuffer::default();
        for link in links {
            tf.set(link, &clock(0.0));
        }
        tf
    }

    #[test]
    fn a_point_is_moved_up_one_branch_and_down_another() {
        let tf = buffer([
            link("world", "map", [1.0, 0.0, 0.0, 0.0], None),
            link("world", "odom", [3.0, 1.0, 0.5, FRAC_PI_2], Some(1.0)),
            link("odom", "base", [2.0, 0.0, 0.0, 0.0], Some(1.0)),
        ]);
        let mut point = Point { yaw: Some(0.5), ..Point::new(1.0, 0.0) };
        tf.transform([&mut point], "base", "map").unwrap();
        assert!((point.x - 2.0).hypot(point.y - 4.0) < 1e-12);
        assert!((point.yaw.unwrap() - 0.5 - FRAC_PI_2).abs() < 1e-12);
        assert_eq!(point.z, None, "an aerial goal would leave its cruising height");
    }

    #[test]
    fn an_old_link_above_both_frames_does_not_count() {
        let tf = buffer([
            link("earth", "map", [1.0, 0.0, 0.0, 0.0], Some(1.0)),
            link("map", "odom", [0.0; 4], Some(48.0)),
            link("odom", "base", [0.0; 4], Some(50.0)),
        ]);
        let old = |to| Some(tf.chain("base", to)?.old_link(3.0, &clock(0.0))?.child.clone());
        assert_eq!([old("map"), old("earth")], [None, Some("map".into())]);
    }

    #[test]
    fn separate_trees_and_loops_link_nothing() {
        let tf = buffer([
            link("a", "b", [0.0; 4], None),
            link("b", "a", [0.0; 4], None),
            link("map", "odom", [0.0; 4], None),
        ]);
        let reason = tf.transform([&mut Point::default()], "a", "map").unwrap_err();
        assert_eq!(reason.message, r#"TF does not link the frame "a" to "map""#);
    }

    #[test]
    fn a_late_message_is_ignored_but_a_reset_clock_is_not() {
        let xs_at = |ros| {
            let mut tf = TfBuffer::default();
            [(1.0, 50.0), (2.0, 49.9), (3.0, 0.1)].map(|(x, stamp)| {
                tf.set(link("map", "base", [x, 0.0, 0.0, 0.0], Some(stamp)), &clock(ros));
                tf.chain("base", "map").unwrap().pose.translation.x as i32
            })
        };
        assert_eq!([xs_at(1.7e9), xs_at(0.1), xs_at(50.0)], [[1, 1, 3], [1, 1, 3], [1, 1, 1]]);
    }
}
