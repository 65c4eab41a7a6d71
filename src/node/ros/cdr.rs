//! Topics whose messages hold thousands of poses. r2r would first copy each into a C structure,
//! with an allocation for every frame name, which takes longer than planning the route again.

use std::marker::PhantomData;

use byteorder::LittleEndian;
use r2r::{Node, PublisherUntyped};
use serde::Serialize;

use super::endpoints::LATCHED;

/// What a serialised message begins with if it is plain little-endian CDR.
const ENCAPSULATION: [u8; 4] = [0, 1, 0, 0];

/// A message that serde lays out as ROS does: one with no empty message inside it.
pub trait Message: Serialize {
    const TYPE: &str;
}

impl Message for r2r::nav_msgs::msg::Path {
    const TYPE: &str = "nav_msgs/msg/Path";
}

impl Message for r2r::sstar_planner::msg::Plan {
    const TYPE: &str = "sstar_planner/msg/Plan";
}

impl Message for r2r::sstar_planner::msg::MissionReport {
    const TYPE: &str = "sstar_planner/msg/MissionReport";
}

/// A latched publisher.
pub struct CdrPublisher<T>(PublisherUntyped, PhantomData<T>);

impl<T: Message> CdrPublisher<T> {
    pub fn new(node: &mut Node, topic: &str) -> r2r::Result<Self> {
        Ok(Self(node.create_publisher_untyped(topic, T::TYPE, LATCHED)?, PhantomData))
    }

    pub fn publish(&self, message: &T) {
        match serialize(message) {
            // r2r logs a failure, and there is nothing more to do about one.
            Ok(bytes) => drop(self.0.publish_raw(&bytes)),
            Err(error) => log::error!("cannot serialise a {}: {error}", T::TYPE),
        }
    }

    pub fn close(self, node: &mut Node) {
        node.destroy_publisher_untyped(self.0);
    }
}

fn serialize(message: &impl Message) -> cdr_encoding::Result<Vec<u8>> {
    let mut bytes = ENCAPSULATION.to_vec();
    cdr_encoding::to_writer::<_, LittleEndian, _>(&mut bytes, message)?;
    Ok(bytes)
}

#[cfg(test)]
mod tests {
    use r2r::WrappedTypesupport;
    use r2r::sstar_planner::msg::{GoalReport, MissionReport, RobotReport, Route, Waypoint};

    use super::*;
    use crate::Pose;
    use crate::node::ros::encode;

    #[test]
    fn ros_reads_back_what_serde_wrote_at_every_alignment() {
        for name in (0..9).map(|length| "x".repeat(length)).chain(["Küche".into()]) {
            let header = encode::header(&name, r2r::builtin_interfaces::msg::Time::default());
            let path = encode::path(&[Pose { x: 1.5, y: -2.0, z: 0.5, yaw: 1.0 }; 3], &header);
            let mut report = MissionReport { warnings: vec![name.clone()], ..Default::default() };
            report.goals = vec![GoalReport { state: 2, missed_laps: 7 }; name.len()];
            report.robots = vec![RobotReport {
                charger: Vec::new(),
                charge: vec![0.5],
                name: name.clone(),
                state: 1,
                goal: vec![4],
                waits_for: vec![name.clone()],
            }];
            report.plan.routes = vec![Route { path, cost: 3.25, ..Route::default() }; 2];
            let goal = |yaw| Waypoint { yaw, name: name.clone(), x: 1.0, ..Waypoint::default() };
            report.plan.goals = vec![goal(vec![]), goal(vec![0.5]), goal(vec![])];
            let bytes = serialize(&report).unwrap();
            assert_eq!(MissionReport::from_serialized_bytes(&bytes).unwrap(), report);
        }
    }
}
