//! The latched topics.

use r2r::builtin_interfaces::msg::Time;
use r2r::geometry_msgs::msg::PoseArray;
use r2r::nav_msgs::msg::OccupancyGrid;
use r2r::sstar_planner::msg::TaskList;
use r2r::std_msgs::msg::Header;
use r2r::{Node, Publisher};

use super::cdr::{self, Cdr, CdrPublisher};
use super::endpoints::{LATCHED, publish};
use super::robot_topics::RobotTopics;
use super::spin::Spinner;
use super::{encode, tasks};
use crate::executor::{Answer, FramedMap, TaskStatus};
use crate::{Pose, Route};

pub struct Outputs {
    path: CdrPublisher,
    waypoints: CdrPublisher,
    next_leg: CdrPublisher,
    /// The last on that topic.
    leg: Vec<Pose>,
    ordered_goals: Publisher<PoseArray>,
    plan: CdrPublisher,
    report: CdrPublisher,
    tasks: Publisher<TaskList>,
    robot_paths: RobotTopics,
    robot_waypoints: RobotTopics,
    pub robot_legs: RobotTopics,
    map: Option<Publisher<OccupancyGrid>>,
}

impl Outputs {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        Ok(Self {
            path: CdrPublisher::new(node, "~/path", cdr::PATH)?,
            waypoints: CdrPublisher::new(node, "~/waypoints", cdr::PATH)?,
            next_leg: CdrPublisher::new(node, "~/next_leg", cdr::PATH)?,
            leg: Vec::new(),
            ordered_goals: node.create_publisher("~/ordered_goals", LATCHED)?,
            plan: CdrPublisher::new(node, "~/plan", cdr::PLAN)?,
            report: CdrPublisher::new(node, "~/report", cdr::REPORT)?,
            tasks: node.create_publisher("~/tasks", LATCHED)?,
            robot_paths: RobotTopics::new("path"),
            robot_waypoints: RobotTopics::new("waypoints"),
            robot_legs: RobotTopics::new("next_leg"),
            map: None,
        })
    }

    /// Publishes on every topic, those that a robot waits for first. `has_waypoints` is about a
    /// fleet's robots.
    pub fn show(
        &mut self,
        answer: &Answer,
        leg: &[Pose],
        has_waypoints: bool,
        stamp: Time,
        spinner: &Spinner,
    ) {
        let header = encode::header(&answer.frame, stamp);
        self.show_leg(leg, &header);
        let single = answer.single_route();
        self.path.publish(&Cdr::path(single.map_or(&[], |route| &route.path), &header));
        publish(&self.ordered_goals, &encode::ordered_goals(single, &header));
        self.waypoints
            .publish(&Cdr::path(&single.map_or_else(Vec::new, Route::waypoints), &header));
        let fleet = answer.plan.routes.iter().filter(|route| !route.robot.is_empty());
        let paths: Vec<_> = fleet.clone().map(|route| (&*route.robot, &*route.path)).collect();
        self.robot_paths.replace_all(&paths, &header, spinner);
        let sparse: Vec<_> = fleet
            .filter(|_| has_waypoints)
            .map(|route| (&*route.robot, route.waypoints()))
            .collect();
        let sparse: Vec<_> = sparse.iter().map(|(robot, poses)| (*robot, &**poses)).collect();
        self.robot_waypoints.replace_all(&sparse, &header, spinner);
        self.show_plan(answer, &header);
    }

    pub fn show_leg(&mut self, leg: &[Pose], header: &Header) {
        self.next_leg.publish(&Cdr::path(leg, header));
        self.leg = leg.into();
    }

    /// Publishes a single robot's route and leg once more.
    pub fn show_paths(&self, answer: &Answer, stamp: Time) {
        let (route, header) = (answer.single_route(), encode::header(&answer.frame, stamp));
        self.path.publish(&Cdr::path(route.map_or(&[], |route| &route.path), &header));
        self.next_leg.publish(&Cdr::path(&self.leg, &header));
    }

    pub fn show_tasks(&self, list: &[TaskStatus], header: Header) {
        publish(&self.tasks, &tasks::list(list, header));
    }

    /// Publishes on `~/plan` and `~/report` alone.
    pub fn show_report(&self, answer: &Answer, stamp: Time) {
        self.show_plan(answer, &encode::header(&answer.frame, stamp));
    }

    fn show_plan(&self, answer: &Answer, header: &Header) {
        let plan = encode::plan_without_poses(answer, header);
        let message = Cdr::plan(&plan, &answer.plan.routes);
        self.plan.publish(&message);
        self.report.publish(&message.into_report(&encode::report(answer, plan)));
    }

    /// Publishes the map of `map_file` as a map server would, unless it is a volume.
    pub fn serve_map(&mut self, served: &FramedMap, stamp: Time, spinner: &Spinner) {
        if served.map.is_volume() {
            return self.stop_serving_map(spinner);
        }
        if self.map.is_none() {
            let opened = spinner.call(|node| node.create_publisher("map", LATCHED));
            self.map =
                opened.inspect_err(|error| log::error!("no topic for the map: {error}")).ok();
        }
        if let Some(publisher) = &self.map {
            let header = Header { stamp, frame_id: served.frame.clone() };
            publish(publisher, &encode::grid(&served.map, header));
        }
    }

    pub fn stop_serving_map(&mut self, spinner: &Spinner) {
        if let Some(publisher) = self.map.take() {
            let _ = spinner.call(|node| {
                node.destroy_publisher(publisher);
                Ok(())
            });
        }
    }
}
