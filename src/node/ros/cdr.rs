//! Topics whose messages hold thousands of poses, which are serialised here. r2r would first copy each
//! pose into a C structure, with an allocation for its frame's name. That takes several times as long as
//! planning the route again.

use byteorder::LittleEndian;
use cdr_encoding::CdrSerializer;
use r2r::sstar_planner::msg;
use r2r::std_msgs::msg::Header;
use r2r::{Node, PublisherUntyped};
use serde::Serialize;

use super::encode;
use super::endpoints::LATCHED;
use crate::{Pose, Route};

pub const PATH: &str = "nav_msgs/msg/Path";
pub const PLAN: &str = "sstar_planner/msg/Plan";
pub const REPORT: &str = "sstar_planner/msg/MissionReport";

/// What a serialised message begins with if it is plain little-endian CDR.
const ENCAPSULATION: [u8; 4] = [0, 1, 0, 0];
/// The widest alignment in CDR, which counts from the end of the encapsulation.
const ALIGNMENT: usize = 8;

/// A serialised message.
pub struct Cdr(Vec<u8>);

impl Cdr {
    fn with_room_for(poses: usize, header: &Header) -> Self {
        let pose = 80 + header.frame_id.len();
        let mut bytes = Vec::with_capacity((1 << 16) + poses * pose);
        bytes.extend(ENCAPSULATION);
        Self(bytes)
    }

    pub fn path(poses: &[Pose], header: &Header) -> Self {
        let mut message = Self::with_room_for(poses.len(), header);
        message.put_path(poses, header);
        message
    }

    /// `plan` need not have the poses of its paths, which are taken from `routes`.
    pub fn plan(plan: &msg::Plan, routes: &[Route]) -> Self {
        let poses = routes.iter().map(|route| route.path.len()).sum();
        let mut message = Self::with_room_for(poses, &plan.header);
        message.put(&(&plan.header, &plan.mission_id, plan.status, &plan.message, &plan.goals));
        message.put(&(plan.routes.len() as u32));
        for (encoded, route) in plan.routes.iter().zip(routes) {
            message.put(&(&encoded.robot, &encoded.order));
            message.put_path(&route.path, &plan.header);
            message.put(&(&encoded.arrivals, encoded.cost, encoded.length));
        }
        message.put(&(&plan.reached, &plan.skipped, &plan.moved));
        message.put(&(plan.cost, plan.lower_bound, plan.stopped, plan.tree_cost, &plan.tree));
        message.put(&(plan.expanded, plan.prepare_ms, plan.plan_ms, plan.tree_ms));
        message
    }

    /// Extends a serialised plan to the report that begins with it.
    pub fn into_report(mut self, report: &msg::MissionReport) -> Self {
        self.put(&(report.lap, report.laps, &report.robots, &report.goals, &report.schedules));
        self.put(&(&report.time_cost, &report.time_bound, &report.warnings));
        self
    }

    fn put_path(&mut self, poses: &[Pose], header: &Header) {
        self.put(&(header, poses.len() as u32));
        let Some((first, others)) = poses.split_first() else { return };
        self.put(&(header, encode::pose(first)));
        // Each further pose begins aligned, so its header and the padding after that are the same bytes.
        let mut padded_header = serialize(header, 0);
        padded_header.resize(padded_header.len().next_multiple_of(ALIGNMENT), 0);
        for straight in others.chunk_by(|a, b| a.yaw.to_bits() == b.yaw.to_bits()) {
            let turn = encode::pose(&straight[0]).orientation;
            for pose in straight {
                let numbers = [pose.x, pose.y, pose.z, turn.x, turn.y, turn.z, turn.w];
                self.0.extend_from_slice(&padded_header);
                self.0.extend_from_slice(numbers.map(f64::to_le_bytes).as_flattened());
            }
        }
    }

    /// Takes fields that serde lays out as ROS does, which are all but empty messages.
    fn put(&mut self, fields: &impl Serialize) {
        let offset = (self.0.len() - ENCAPSULATION.len()) % ALIGNMENT;
        self.0.extend(serialize(fields, offset));
    }
}

/// The bytes of fields that begin so many bytes after an aligned place.
fn serialize(fields: &impl Serialize, offset: usize) -> Vec<u8> {
    let mut bytes = Vec::new();
    let mut serializer = CdrSerializer::<_, LittleEndian>::new(&mut bytes);
    let padded = (0..offset).try_for_each(|_| 0_u8.serialize(&mut serializer));
    padded.and_then(|()| fields.serialize(&mut serializer)).expect("all lengths are known");
    bytes.split_off(offset)
}

/// A latched publisher.
pub struct CdrPublisher(PublisherUntyped);

impl CdrPublisher {
    pub fn new(node: &mut Node, topic: &str, message_type: &str) -> r2r::Result<Self> {
        Ok(Self(node.create_publisher_untyped(topic, message_type, LATCHED)?))
    }

    pub fn publish(&self, message: &Cdr) {
        // r2r logs a failure, and there is nothing more to do about one.
        let _ = self.0.publish_raw(&message.0);
    }

    pub fn close(self, node: &mut Node) {
        node.destroy_publisher_untyped(self.0);
    }
}

#[cfg(test)]
mod tests {
    use r2r::WrappedTypesupport;
    use r2r::nav_msgs::msg::Path;

    use super::*;

    /// Every field has a value of its own.
    fn report(name: &str, routes: &[Route], header: &Header) -> msg::MissionReport {
        let goal = |yaw| msg::Waypoint { yaw, name: name.into(), x: 1.0, ..Default::default() };
        let route = |route: &Route| msg::Route {
            robot: name.into(),
            order: vec![1; name.len()],
            path: encode::path(&route.path, header),
            arrivals: vec![2],
            cost: 3.25,
            length: 2.5,
        };
        let plan = msg::Plan {
            header: header.clone(),
            mission_id: "id".into(),
            status: 3,
            message: name.into(),
            goals: vec![goal(vec![]), goal(vec![0.5]), goal(vec![])],
            routes: routes.iter().map(route).collect(),
            reached: vec![4],
            skipped: vec![msg::SkippedGoal { index: 5, code: 1, reason: name.into() }],
            moved: vec![msg::MovedPoint { kind: 1, index: 6, x: 1.0, y: 2.0, distance: 3.0 }],
            cost: 7.0,
            lower_bound: 8.0,
            stopped: 2,
            tree_cost: 9.0,
            tree: vec![encode::position(1.0, 2.0, 3.0)],
            expanded: 10,
            prepare_ms: 11.0,
            plan_ms: 12.0,
            tree_ms: 13.0,
        };
        msg::MissionReport {
            plan,
            lap: 14,
            laps: 15,
            robots: vec![msg::RobotReport { waits_for: vec![name.into()], ..Default::default() }],
            goals: vec![msg::GoalReport { state: 2, missed_laps: 7 }; name.len()],
            schedules: vec![msg::Schedule { duration: 16.0, ..Default::default() }],
            time_cost: vec![17.0],
            time_bound: vec![18.0],
            warnings: vec![name.into()],
        }
    }

    #[test]
    fn ros_reads_back_what_was_written_at_every_alignment() {
        let poses = [1.0, 1.0, 1.0, -2.0, 1.0].map(|yaw| Pose { x: 1.5, y: -2.0, z: 0.5, yaw });
        let routes =
            [5, 0, 1].map(|count| Route { path: poses[..count].into(), ..Route::default() });
        for name in (0..9).map(|length| "x".repeat(length)).chain(["Küche".into()]) {
            let header = encode::header(&name, r2r::builtin_interfaces::msg::Time::default());
            let report = report(&name, &routes, &header);
            let path = Path::from_serialized_bytes(&Cdr::path(&poses, &header).0).unwrap();
            assert_eq!(path, report.plan.routes[0].path);
            let plan = Cdr::plan(&report.plan, &routes);
            assert_eq!(msg::Plan::from_serialized_bytes(&plan.0).unwrap(), report.plan);
            let bytes = plan.into_report(&report).0;
            assert_eq!(msg::MissionReport::from_serialized_bytes(&bytes).unwrap(), report);
        }
    }
}
