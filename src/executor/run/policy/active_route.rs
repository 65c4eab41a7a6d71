//! A robot's way along its route.

use nalgebra::Vector3;

use crate::executor::robot::Outlook;
use crate::executor::robot::localization::position;
use crate::plan::{Visit, length};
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
        let path = &self.route.path;
        if let Some(cursor) = self.cursor {
            return &path[cursor..=self.next_arrival()];
        }
        // With no robot in sight, nothing will drop a goal that lies at the start.
        self.route
            .visits()
            .find(|&(_, arrival)| arrival > 0)
            .map_or(path, |(_, stop)| &path[..=stop])
    }

    /// `None` if only the end is left.
    pub fn next_visit(&self) -> Option<Visit> {
        self.route.visits().next().map(|(visit, _)| visit)
    }

    pub fn outlook(&self) -> Option<Outlook> {
        Outlook::of(&self.route, self.cursor.unwrap_or(0), 0, 0)
    }

    /// See [`Route::forecast`].
    pub fn forecast(&self) -> Vec<(usize, f64)> {
        self.route.forecast(self.cursor.unwrap_or(0), 0, None)
    }

    pub fn next_goal(&self) -> Option<usize> {
        self.route.order.first().copied()
    }

    pub fn next_stop(&self) -> Pose {
        self.route.path[self.next_arrival()]
    }

    fn next_arrival(&self) -> usize {
        self.route.visits().next().map_or(self.route.path.len() - 1, |(_, arrival)| arrival)
    }

    /// Finds the robot on its leg. Only that leg counts, so a route may cross itself, and pass later
    /// goals or its own end on the way.
    pub fn locate(&mut self, robot: &Point, config: &Config) -> Fix {
        let gap = |mut to: Vector3<f64>| {
            to -= position(robot);
            if config.robot_type == RobotType::Aerial { to.norm() } else { to.xy().norm() }
        };
        let leg = &self.route.path[..=self.next_arrival()];
        let gaps = leg.iter().map(|pose| gap(pose.position().coords)).enumerate();
        let (cursor, nearest) = gaps.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        // A stop behind a thin wall is near, but a long way along the leg.
        let along = length(&leg[cursor..]);
        let is_at_stop = gap(self.next_stop().position().coords) < config.reached_radius
            && along <= 2.0 * config.reached_radius;
        let regained = self.cursor.replace(cursor).map_or(0, |old| old.saturating_sub(cursor));
        let from_origin = self.origin.as_ref().map_or(f64::INFINITY, |at| gap(position(at)));
        Fix { gap: nearest.min(from_origin), is_at_stop, remaining: nearest + along, regained }
    }

    /// Cuts off the route up to its first goal or charger.
    pub fn drop_leg(&mut self) {
        self.route = self.route.rest(self.next_arrival(), 1);
        (self.origin, self.cursor) = (None, Some(0));
    }
}
