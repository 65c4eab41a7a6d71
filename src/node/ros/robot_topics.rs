//! One latched path for each of a fleet's robots, under `~/robots/NAME`.

use r2r::std_msgs::msg::Header;

use super::cdr::{self, Cdr, CdrPublisher};
use super::spin::Spinner;
use crate::Pose;
use crate::mission::MAX_ROBOTS;

struct RobotTopic {
    robot: String,
    publisher: CdrPublisher,
    has_poses: bool,
}

impl RobotTopic {
    fn publish(&mut self, poses: &[Pose], header: &Header) {
        self.publisher.publish(&Cdr::path(poses, header));
        self.has_poses = !poses.is_empty();
    }
}

pub struct RobotTopics {
    /// The last part of their names.
    kind: &'static str,
    /// Oldest first. A robot that has left keeps its topic, which says that it has no path.
    topics: Vec<RobotTopic>,
}

impl RobotTopics {
    pub fn new(kind: &'static str) -> Self {
        Self { kind, topics: Vec::new() }
    }

    /// Gives each of these robots a topic.
    pub fn open<'a>(&mut self, robots: impl Iterator<Item = &'a str>, spinner: &Spinner) {
        let is_new = |robot: &&str| self.topics.iter().all(|topic| topic.robot != *robot);
        let new: Vec<_> = robots.filter(is_new).map(String::from).collect();
        if new.is_empty() {
            return;
        }
        let kind = self.kind;
        let opened = spinner.call(move |node| {
            let open = |robot: String| {
                let publisher =
                    CdrPublisher::new(node, &format!("~/robots/{robot}/{kind}"), cdr::PATH)
                        .inspect_err(|error| log::error!("no topic for robot {robot:?}: {error}"));
                Some(RobotTopic { robot, publisher: publisher.ok()?, has_poses: false })
            };
            Ok(new.into_iter().filter_map(open).collect::<Vec<_>>())
        });
        self.close_old(spinner);
        self.topics.extend(opened.unwrap_or_default());
    }

    pub fn publish(&mut self, robot: &str, poses: &[Pose], header: &Header) {
        if let Some(topic) = self.topics.iter_mut().find(|topic| topic.robot == robot) {
            topic.publish(poses, header);
        }
    }

    /// Publishes these paths, and an empty one for each other robot that had one.
    pub fn replace_all(&mut self, paths: &[(&str, &[Pose])], header: &Header, spinner: &Spinner) {
        self.open(paths.iter().map(|&(robot, _)| robot), spinner);
        for topic in &mut self.topics {
            let path = paths.iter().find(|(robot, _)| *robot == topic.robot).map(|&(_, path)| path);
            if let Some(path) = path.or(topic.has_poses.then_some(&[])) {
                topic.publish(path, header);
            }
        }
    }

    /// Keeps a fleet whose names never repeat from gathering topics without end.
    fn close_old(&mut self, spinner: &Spinner) {
        if self.topics.len() > 2 * MAX_ROBOTS {
            let idle = self.topics.extract_if(.., |topic| !topic.has_poses);
            let idle: Vec<_> = idle.take(MAX_ROBOTS).collect();
            let _ = spinner.call(|node| {
                for topic in idle {
                    topic.publisher.close(node);
                }
                Ok(())
            });
        }
    }
}
