//! All that the node knows, apart from missions and robots.

mod blank;
pub mod clock;
pub mod framed;
pub mod landmarks;
pub mod map_order;
pub mod maps;
pub mod tf;

use std::sync::Arc;
use std::task::Poll;
use std::time::Duration;

use clock::{Clock, Now};
use framed::{Framed, FramedMap};
use maps::{Maps, Version};
use tf::{Link, TfBuffer};

use super::report::status::{Reason, Status};
use super::robot::localization::Localization;
use crate::{Config, Planner, Point};

/// How long after its start the node may still be finding TF's publishers.
pub const DISCOVERY: Duration = Duration::from_secs(2);

pub struct World {
    pub config: Config,
    pub clock: Clock,
    pub maps: Maps,
    blank: Option<blank::Blank>,
    pub tf: TfBuffer,
    /// Of the robot at `base_frame`. Frames that move with it are only as good as its pose.
    pub localization: Localization,
    initial_pose: Option<Framed<Point>>,
}

impl World {
    pub fn new(now: Now) -> Self {
        Self {
            config: Config::default(),
            clock: Clock::new(now),
            maps: Maps::default(),
            blank: None,
            tf: TfBuffer::default(),
            localization: Localization::Absent,
            initial_pose: None,
        }
    }

    /// Returns whether the clock was reset.
    pub fn set_time(&mut self, now: Now) -> bool {
        let is_reset = self.clock.update(now);
        if is_reset {
            log::warn!("the clock has gone back, so older transforms are forgotten");
            self.tf.forget_stamped();
            self.maps.on_clock_reset(now.ros, &self.clock);
        }
        self.release_blank_map();
        is_reset
    }

    pub fn set_transforms(&mut self, links: Vec<Link>) {
        let resets = links.into_iter().filter_map(|link| self.tf.set(link, &self.clock));
        if let Some(stamp) = resets.reduce(f64::min) {
            self.maps.on_clock_reset(stamp, &self.clock);
        }
    }

    /// The map's frame, or the one that a map is expected in.
    pub fn frame(&self) -> &str {
        self.maps.newest().map_or(&self.config.map_frame, |map| &map.frame)
    }

    pub fn map(&self) -> Result<&FramedMap, Reason> {
        self.maps.newest().ok_or_else(|| self.maps.absence())
    }

    /// The planner for this version of the map or a later one, or why there will be none.
    pub fn planner(&self, version: Version) -> Poll<Result<Arc<Planner>, Reason>> {
        self.map()?;
        self.maps.planner(version).map_ok(Arc::clone)
    }

    /// The TF frame of the robot of this name, if the node looks for it. It does for a single robot.
    pub fn base_frame(&self, robot: &str) -> Option<&str> {
        let frame = self.config.base_frame.trim_start_matches('/');
        (robot.is_empty() && !frame.is_empty()).then_some(frame)
    }

    pub fn localization(&self, robot: &str) -> &Localization {
        self.base_frame(robot).map_or(&Localization::Absent, |_| &self.localization)
    }

    /// Whether a robot may be in TF, though a node that has just started has not received it yet.
    pub fn may_yet_find(&self, robot: &str) -> bool {
        self.base_frame(robot).is_some()
            && *self.localization(robot) == Localization::Absent
            && self.clock.uptime() < DISCOVERY
    }

    /// Moves points between frames, of which an empty one is the map's.
    pub fn transform<'a>(
        &self,
        points: impl IntoIterator<Item = &'a mut Point>,
        from: &str,
        to: &str,
    ) -> Result<(), Reason> {
        let [from, to] = [from, to].map(|name| if name.is_empty() { self.frame() } else { name });
        let mut points = points.into_iter().peekable();
        // Whatever is wrong with the robot's pose is likely wrong with the frames that move with it.
        if let Localization::Lost(why) = self.localization("")
            && from != to
            && points.peek().is_some()
            && self.tf.moves(from)
            && self.tf.chain(from, to).is_some()
        {
            return Err(Reason::new(Status::NoPose, why));
        }
        self.tf.transform(points, from, to)
    }

    pub fn has_initial_pose(&self) -> bool {
        self.initial_pose.is_some()
    }

    /// The last `initialpose`, in the map's frame.
    pub fn initial_pose(&self) -> Result<Option<Point>, Reason> {
        let Some(Framed { frame, mut value }) = self.initial_pose.clone() else { return Ok(None) };
        self.transform([&mut value], &frame, "")?;
        Ok(Some(value))
    }

    /// Takes a pose in the map's frame if there is a map yet, and else as it is.
    pub fn set_initial_pose(&mut self, mut pose: Framed<Point>) -> Result<(), Reason> {
        if let Some(map) = self.maps.newest() {
            self.transform([&mut pose.value], &pose.frame, "")?;
            self.check_on_map("initial pose", &pose.value)?;
            pose.frame.clone_from(&map.frame);
        }
        self.initial_pose = Some(pose);
        Ok(())
    }

    pub fn check_on_map(&self, what: &str, point: &Point) -> Result<(), Reason> {
        if self.map()?.contains(point) {
            return Ok(());
        }
        let message = format!("the {what} at ({:.2}, {:.2}) lies off the map", point.x, point.y);
        Err(Reason::new(Status::InvalidMission, message))
    }
}
