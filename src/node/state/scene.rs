//! All that the node knows of the world, apart from missions.

use super::frames::transform;
use super::{Chart, Frames, Maps, Reason, Status};
use crate::{Config, Point};

/// Something in a named frame. An empty name stands for the map's frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Framed<T> {
    pub frame: String,
    pub value: T,
}

#[derive(Default)]
pub struct Scene {
    pub config: Config,
    pub maps: Maps,
    pub frames: Frames,
    pub initial_pose: Option<Framed<Point>>,
}

impl Scene {
    /// The map's frame, or the one that a map is expected in.
    pub fn frame(&self) -> &str {
        self.maps.chart().map_or(&self.config.map_frame, |chart| &chart.frame)
    }

    pub fn chart(&self) -> Result<&Chart, Reason> {
        self.maps.chart().ok_or_else(|| self.maps.absence())
    }

    /// Moves points between frames, of which an empty one is the map's.
    pub fn carry<'a>(
        &self,
        points: impl IntoIterator<Item = &'a mut Point>,
        from: &str,
        to: &str,
    ) -> Result<(), Reason> {
        let [from, to] = [from, to].map(|name| if name.is_empty() { self.frame() } else { name });
        self.frames.carry(points, from, to)
    }

    /// Where TF has the robot, in the map's frame.
    pub fn robot(&self) -> Option<Point> {
        let pose =
            self.frames.lookup(self.config.base_frame.trim_start_matches('/'), self.frame())?;
        let mut robot = Point { z: Some(0.0), yaw: Some(0.0), ..Point::default() };
        transform(&mut robot, &pose);
        Some(robot)
    }

    /// The start of a mission that has none of its own.
    pub fn start(&self) -> Result<Option<Point>, Reason> {
        match (self.robot(), self.initial_pose.clone()) {
            (None, Some(Framed { frame, mut value })) => {
                self.carry([&mut value], &frame, "")?;
                Ok(Some(value))
            }
            (robot, _) => Ok(robot),
        }
    }

    /// Takes a pose in the map's frame if there is a map yet, and else as it is.
    pub fn set_initial_pose(&mut self, mut pose: Framed<Point>) -> Result<(), Reason> {
        if let Some(chart) = self.maps.chart() {
            self.carry([&mut pose.value], &pose.frame, "")?;
            self.check_on_map("initial pose", &pose.value)?;
            pose.frame.clone_from(&chart.frame);
        }
        self.initial_pose = Some(pose);
        Ok(())
    }

    pub fn check_on_map(&self, what: &str, point: &Point) -> Result<(), Reason> {
        if self.chart()?.contains(point) {
            return Ok(());
        }
        let message = format!("the {what} at ({:.2}, {:.2}) lies off the map", point.x, point.y);
        Err(Reason::new(Status::InvalidMission, message))
    }
}

/// The distance on the floor, in metres.
pub fn distance(a: &Point, b: &Point) -> f64 {
    (a.x - b.x).hypot(a.y - b.y)
}
