//! The driver's side of the planner's `~/get_leg`.

use r2r::geometry_msgs::msg::PoseStamped;
use r2r::sstar_planner::srv::GetLeg::{Request, Response};

use crate::Pose;
use crate::driver::PlannerReply;
use crate::executor::{DriverActivity, DriverStatus, Instructions, Leg, Order};
use crate::node::ros::decode;

pub fn request(status: DriverStatus) -> Request {
    let state = match status.activity {
        DriverActivity::Idle => Request::IDLE as u8,
        DriverActivity::Busy => Request::BUSY as u8,
        DriverActivity::Stopped => Request::STOPPED as u8,
        DriverActivity::Leaving => Request::LEAVING as u8,
    };
    let (outcome, stop, reason) = match status.outcome {
        None => (Request::UNDECIDED as u8, 0, String::new()),
        Some((stop, Ok(()))) => (Request::ARRIVED as u8, stop, String::new()),
        Some((stop, Err(reason))) => (Request::FAILED as u8, stop, reason),
    };
    Request {
        robot: status.robot,
        state,
        trouble: status.trouble.unwrap_or_default(),
        stops_at_goals: status.stops_at_goals,
        outcome,
        stop,
        reason,
        pause: status.pauses,
        abandoned_mission: status.abandons.unwrap_or_default(),
        ..Request::default()
    }
}

pub fn reply(response: Response) -> PlannerReply {
    let Response { order, leg, stop, shut, needs_costmap, mission_id, pose_stamp, .. } = response;
    let pose = |PoseStamped { pose, .. }: &PoseStamped| {
        let (at, turn) = (&pose.position, &pose.orientation);
        Pose { x: at.x, y: at.y, z: at.z, yaw: 2.0 * turn.z.atan2(turn.w) }
    };
    let is_optional = order == Response::FINISH as u8;
    let order = if is_optional || order == Response::DRIVE as u8 {
        Order::Drive(Leg { stop, poses: leg.poses.iter().map(pose).collect(), is_optional })
    } else if order == Response::CARRY_ON as u8 {
        Order::CarryOn
    } else {
        Order::Stop
    };
    let (frame, pose_stamp) = (leg.header.frame_id, decode::seconds(&pose_stamp));
    PlannerReply {
        instructions: Instructions { order, frame, blocked: shut, mission_id, pose_stamp },
        needs_costmap,
        stamp: decode::seconds(&leg.header.stamp).unwrap_or(0.0),
    }
}
