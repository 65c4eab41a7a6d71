//! The latched topics.

use r2r::builtin_interfaces::msg::Time;
use r2r::geometry_msgs::msg::PoseArray;
use r2r::nav_msgs::msg::{OccupancyGrid, Path};
use r2r::sstar_planner::msg::{MissionReport, Plan};
use r2r::std_msgs::msg::Header;
use r2r::{Node, Publisher};

use super::cdr::CdrPublisher;
use super::encode;
use super::endpoints::{LATCHED, publish};
use super::spin::Spinner;
use crate::mission::MAX_ROBOTS;
use crate::node::state::{Answer, FramedMap};
use crate::{Pose, Route};

struct RobotTopic {
    name: String,
    publisher: CdrPublisher<Path>,
    has_route: bool,
}

pub struct Outputs {
    path: CdrPublisher<Path>,
    next_leg: CdrPublisher<Path>,
    /// The last on that topic.
    leg: Vec<Pose>,
    ordered_goals: Publisher<PoseArray>,
    plan: CdrPublisher<Plan>,
    report: CdrPublisher<MissionReport>,
    /// Oldest first. A robot that has left keeps its topic, which says that it has no route.
    robots: Vec<RobotTopic>,
    map: Option<Publisher<OccupancyGrid>>,
}

impl Outputs {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        Ok(Self {
            path: CdrPublisher::new(node, "~/path")?,
            next_leg: CdrPublisher::new(node, "~/next_leg")?,
            leg: Vec::new(),
            ordered_goals: node.create_publisher("~/ordered_goals", LATCHED)?,
            plan: CdrPublisher::new(node, "~/plan")?,
            report: CdrPublisher::new(node, "~/report")?,
            robots: Vec::new(),
            map: None,
        })
    }

    /// Publishes on every topic, those that a robot waits for first.
    pub fn show(&mut self, answer: &Answer, leg: &[Pose], stamp: Time, spinner: &Spinner) {
        let header = encode::header(&answer.frame, stamp);
        self.show_leg(leg, &header);
        let plan = encode::plan(answer, &header);
        let empty = encode::path(&[], &header);
        self.path.publish(answer.lone_route().map_or(&empty, |_| &plan.routes[0].path));
        publish(&self.ordered_goals, &encode::ordered_goals(answer.lone_route(), &header));
        self.open_robot_topics(&answer.plan.routes, spinner);
        for topic in &mut self.robots {
            let route = plan.routes.iter().find(|route| route.robot == topic.name);
            if route.is_some() || topic.has_route {
                topic.publisher.publish(route.map_or(&empty, |route| &route.path));
            }
            topic.has_route = route.is_some();
        }
        self.show_plan(answer, plan);
        self.close_old_robot_topics(spinner);
    }

    pub fn show_leg(&mut self, leg: &[Pose], header: &Header) {
        self.next_leg.publish(&encode::path(leg, header));
        self.leg = leg.into();
    }

    /// Publishes a lone robot's route and leg once more.
    pub fn show_paths(&self, answer: &Answer, stamp: Time) {
        let (route, header) = (answer.lone_route(), encode::header(&answer.frame, stamp));
        self.path.publish(&encode::path(route.map_or(&[], |route| &route.path), &header));
        self.next_leg.publish(&encode::path(&self.leg, &header));
    }

    /// Publishes on `~/plan` and `~/report` alone.
    pub fn refuse(&self, answer: &Answer, stamp: Time) {
        self.show_plan(answer, encode::plan(answer, &encode::header(&answer.frame, stamp)));
    }

    fn show_plan(&self, answer: &Answer, plan: Plan) {
        self.plan.publish(&plan);
        self.report.publish(&encode::report(answer, plan));
    }

    fn open_robot_topics(&mut self, routes: &[Route], spinner: &Spinner) {
        let is_new = |name: &String| self.robots.iter().all(|topic| topic.name != *name);
        let names = routes.iter().map(|route| &route.robot).filter(|name| !name.is_empty());
        let names: Vec<_> = names.filter(|name| is_new(name)).cloned().collect();
        if names.is_empty() {
            return;
        }
        let opened = spinner.call(move |node| {
            let open = |name: String| {
                let publisher = CdrPublisher::new(node, &format!("~/robots/{name}/path"))
                    .inspect_err(|error| log::error!("no topic for robot {name:?}: {error}"));
                Some(RobotTopic { name, publisher: publisher.ok()?, has_route: false })
            };
            Ok(names.into_iter().filter_map(open).collect::<Vec<_>>())
        });
        self.robots.extend(opened.unwrap_or_default());
    }

    /// Keeps a fleet whose names never repeat from gathering topics without end.
    fn close_old_robot_topics(&mut self, spinner: &Spinner) {
        if self.robots.len() > 2 * MAX_ROBOTS {
            let idle = self.robots.extract_if(.., |topic| !topic.has_route);
            let idle: Vec<_> = idle.take(MAX_ROBOTS / 2).collect();
            let _ = spinner.call(|node| {
                for topic in idle {
                    topic.publisher.close(node);
                }
                Ok(())
            });
        }
    }

    /// Publishes the map of `map_file` as a map server would.
    pub fn serve_map(&mut self, served: &FramedMap, stamp: Time, spinner: &Spinner) {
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
