//! The messages of `~/get_leg`, by which a driver reports and asks what to do.

use r2r::builtin_interfaces::msg::Time;
use r2r::sstar_planner::srv::GetLeg::{Request, Response};

use super::{decode, encode};
use crate::executor::{DriverActivity, DriverStatus, Event, Instructions, Leg, Order};

/// The events of a request, in the order in which they are to be handled.
pub fn decode(request: Request) -> impl Iterator<Item = Event> {
    let text = |text: String| (!text.is_empty()).then_some(text);
    let activity = match request.state {
        state if state == Request::BUSY as u8 => DriverActivity::Busy,
        state if state == Request::STOPPED as u8 => DriverActivity::Stopped,
        state if state == Request::LEAVING as u8 => DriverActivity::Leaving,
        _ => DriverActivity::Idle,
    };
    let outcome = match request.outcome {
        outcome if outcome == Request::ARRIVED as u8 => Some(Ok(())),
        outcome if outcome == Request::FAILED as u8 => Some(Err(request.reason)),
        _ => None,
    };
    let status = DriverStatus {
        robot: request.robot,
        activity,
        trouble: text(request.trouble),
        stops_at_goals: request.stops_at_goals,
        outcome: outcome.map(|outcome| (request.stop, outcome)),
        pauses: request.pause,
        abandons: text(request.abandoned_mission),
    };
    let map = request.costmap.into_iter().map(|map| decode::map(map, false));
    let mission = request.mission.into_iter().map(|it| decode::mission_request(it, false));
    map.chain([Event::Driver(status)]).chain(mission)
}

pub fn encode(instructions: Instructions, stamp: Time) -> Response {
    let Instructions { order, frame, blocked, mission_id, pose_stamp } = instructions;
    let (order, stop, poses) = match order {
        Order::Stop => (Response::STAND as u8, 0, Vec::new()),
        Order::CarryOn => (Response::CARRY_ON as u8, 0, Vec::new()),
        Order::Drive(Leg { stop, poses, is_optional }) => {
            (if is_optional { Response::FINISH as u8 } else { Response::DRIVE as u8 }, stop, poses)
        }
    };
    Response {
        order,
        leg: encode::path(&poses, &encode::header(&frame, stamp)),
        stop,
        shut: blocked,
        mission_id,
        pose_stamp: pose_stamp.map(encode::time).unwrap_or_default(),
        ..Response::default()
    }
}
