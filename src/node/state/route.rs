//! A robot's way along its route.

use nalgebra::Vector3;

use super::localization::position;
use crate::{Config, Point, Pose, RobotType, Route};

/// Where a robot is on its leg.
pub struct Fix {
    /// Metres to the leg.
    pub gap: f64,
    pub is_at_stop: bool,
    /// Metres to the leg and then along it.
    pub remaining: f64,
    /// How many of the poses ahead had been left behind, and so were not checked on later maps.
    pub regained: usize,
}

/// A route that loses each leg as it is driven.
pub struct ActiveRoute {
    pub route: Route,
    /// The start that it was planned from, until the first leg is done. The path may begin at a
    /// free cell nearby.
    origin: Option<Point>,
    /// The pose of the first leg that the robot was last nearest to, if it has been seen.
    cursor: Option<usize>,
}

impl ActiveRoute {
    pub fn new(route: Route, origin: Option<Point>) -> Self {
        Self { route, origin, cursor: None }
    }

    /// All that is still to be driven.
    pub fn ahead(&self) -> &[Pose] {
        &self.route.path[self.cursor.unwrap_or(0)..]
    }

    /// The poses from the robot to its next stop.
    pub fn leg(&self) -> &[Pose] {
        let Route { path, arrivals, .. } = &self.route;
        if let Some(cursor) = self.cursor {
            return &path[cursor..=self.next_arrival()];
        }
        // With no robot in sight, nothing will drop a goal that lies at the start.
        arrivals.iter().find(|&&arrival| arrival > 0).map_or(path, |&stop| &path[..=stop])
    }

    /// `None` if only the end is left.
    pub fn next_goal(&self) -> Option<usize> {
        self.route.order.first().copied()
    }

    pub fn next_stop(&self) -> Pose {
        self.route.path[self.next_arrival()]
    }

    fn next_arrival(&self) -> usize {
        self.route.arrivals.first().copied().unwrap_or(self.route.path.len() - 1)
    }

    /// Finds the robot on its leg. Only that leg counts, so a route may cross itself, and pass later
    /// goals or its own end on the way.
    pub fn locate(&mut self, robot: &Point, config: &Config) -> Fix {
        let gap = |mut to: Vector3<f64>| {
            to -= position(robot);
            if config.robot_type == RobotType::Aerial { to.norm() } else { to.xy().norm() }
        };
        let leg = &self.route.path[..=self.next_arrival()];
        let gaps = leg.iter().map(|pose| gap(place(pose))).enumerate();
        let (cursor, nearest) = gaps.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        // A stop behind a thin wall is near, but a long way along the leg.
        let along = length(&leg[cursor..]);
        let is_at_stop = gap(place(&self.next_stop())) < config.reached_radius
            && along <= 2.0 * config.reached_radius;
        let regained = self.cursor.replace(cursor).map_or(0, |old| old.saturating_sub(cursor));
        let from_origin = self.origin.as_ref().map_or(f64::INFINITY, |at| gap(position(at)));
        Fix { gap: nearest.min(from_origin), is_at_stop, remaining: nearest + along, regained }
    }

    /// Cuts off the route up to its first goal.
    pub fn drop_leg(&mut self) {
        let route = &mut self.route;
        let stop = route.arrivals.remove(0);
        route.order.remove(0);
        route.path.drain(..stop);
        route.arrivals.iter_mut().for_each(|arrival| *arrival -= stop);
        route.length = length(&route.path);
        (self.origin, self.cursor) = (None, Some(0));
    }
}

fn place(pose: &Pose) -> Vector3<f64> {
    Vector3::new(pose.x, pose.y, pose.z)
}

pub fn length(path: &[Pose]) -> f64 {
    path.windows(2).map(|step| (place(&step[1]) - place(&step[0])).norm()).sum()
}
