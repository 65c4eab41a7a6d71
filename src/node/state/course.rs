//! The published routes, and a lone robot's way along its own.

use nalgebra::Vector3;

use super::{Answer, Reason, Status};
use crate::{Config, Planner, Point, Pose, RobotType, Route};

/// What a robot's pose means for its route.
#[derive(Debug, Default, PartialEq)]
pub struct Step {
    /// The goals that it has just reached.
    pub reached: Vec<usize>,
    /// It has reached the end.
    pub finished: bool,
    /// Metres to the nearest pose of its leg.
    pub stray: f64,
}

/// An answer with routes. A lone robot's route loses each leg as it is driven.
pub struct Course {
    pub answer: Answer,
    /// The pose of the first leg that the robot was last nearest to, if it has been seen.
    cursor: Option<usize>,
    /// The route goes nowhere because its goals are all skipped. That does not complete the
    /// mission, since the next map may open a way.
    waits: bool,
}

impl Course {
    pub fn new(answer: Answer, config: &Config) -> Self {
        let stays = |route: &Route| route.order.is_empty() && route.length <= config.reached_radius;
        let waits = !answer.plan.skipped.is_empty() && answer.lone_route().is_some_and(stays);
        Self { answer, cursor: None, waits }
    }

    /// Whether all that is still to be driven stays out of blocked cells.
    pub fn is_clear(&self, planner: &Planner) -> bool {
        let from = self.cursor.unwrap_or(0);
        self.answer.plan.routes.iter().all(|route| planner.is_clear(&route.path[from..]))
    }

    /// The poses from a lone robot to its next stop.
    pub fn leg(&self) -> &[Pose] {
        let Some(route) = self.answer.lone_route() else { return &[] };
        if let Some(cursor) = self.cursor {
            return &route.path[cursor..=next_stop(route)];
        }
        // With no robot in sight, nothing will drop a goal that lies at the start.
        let stop = route.arrivals.iter().find(|&&arrival| arrival > 0);
        stop.map_or(&route.path, |&stop| &route.path[..=stop])
    }

    /// Whether the robot is over or beside its next stop. A new plan from there would send an
    /// aerial robot, which is on its way down, back up.
    pub fn is_arriving(&self, robot: &Point, config: &Config) -> bool {
        let near =
            |stop: &Pose| (stop.x - robot.x).hypot(stop.y - robot.y) <= config.reached_radius;
        config.robot_type == RobotType::Aerial && self.leg().last().is_some_and(near)
    }

    /// Where the first route ends.
    pub fn end(&self) -> Point {
        let end = self.answer.plan.routes.first().and_then(|route| route.path.last());
        let Pose { x, y, z, yaw } = end.copied().unwrap_or_default();
        Point { z: Some(z), yaw: Some(yaw), ..Point::new(x, y) }
    }

    /// Finds a lone robot on its leg. Returns how many metres it is beside the leg, and whether it
    /// is at the stop.
    pub fn locate(&mut self, robot: &Point, config: &Config) -> (f64, bool) {
        let Some(route) = self.answer.lone_route() else { return (0.0, false) };
        let height = robot.z.filter(|_| config.robot_type == RobotType::Aerial);
        let gap = |pose: &Pose| {
            let rise = height.map_or(0.0, |z| pose.z - z);
            Vector3::new(pose.x - robot.x, pose.y - robot.y, rise).norm()
        };
        let stop = next_stop(route);
        let gaps = route.path[..=stop].iter().map(gap).enumerate();
        let (cursor, stray) = gaps.min_by(|a, b| a.1.total_cmp(&b.1)).unwrap_or_default();
        // A stop behind a thin wall is near, but a long way along the leg.
        let is_there = gap(&route.path[stop]) < config.reached_radius
            && length(&route.path[cursor..=stop]) <= 2.0 * config.reached_radius;
        self.cursor = Some(cursor);
        (stray, is_there)
    }

    /// Moves on past each stop that a lone robot has reached. Only the next stop can be reached, so
    /// a route may cross itself, and pass later goals or its own end on the way.
    pub fn track(&mut self, robot: &Point, config: &Config) -> Step {
        let mut reached = Vec::new();
        loop {
            let (stray, is_there) = self.locate(robot, config);
            let route = &mut self.answer.plan.routes[0];
            if !is_there || route.order.is_empty() {
                return Step { reached, finished: is_there && !self.waits, stray };
            }
            let goal = drop_leg(route);
            reached.push(goal);
            self.answer.reached.push(goal);
            let (done, all) = (self.answer.reached.len(), self.answer.goals.len());
            self.answer.message = format!("reached goal {goal}, which makes {done} of {all}");
        }
    }

    /// The answer once the robot is at the end, which still names the goals that were left out.
    pub fn completed(&self) -> Answer {
        let Answer { reached, goals, plan, .. } = &self.answer;
        let message = format!("completed, with {} of {} goals reached", reached.len(), goals.len());
        let mut answer = self.answer.withdrawn(Reason::new(Status::Completed, message));
        answer.plan.skipped.clone_from(&plan.skipped);
        answer
    }
}

/// The index in the path of the first goal, or of the end if no goal is left.
fn next_stop(route: &Route) -> usize {
    route.arrivals.first().copied().unwrap_or(route.path.len() - 1)
}

/// Cuts off the route up to its first goal, and returns that goal.
fn drop_leg(route: &mut Route) -> usize {
    let stop = route.arrivals.remove(0);
    route.path.drain(..stop);
    route.arrivals.iter_mut().for_each(|arrival| *arrival -= stop);
    route.length = length(&route.path);
    route.order.remove(0)
}

fn length(path: &[Pose]) -> f64 {
    let position = |pose: &Pose| Vector3::new(pose.x, pose.y, pose.z);
    path.windows(2).map(|step| (position(&step[1]) - position(&step[0])).norm()).sum()
}
