//! Messages to events. What ROS can say but the planner's types cannot is refused here.

use std::sync::Arc;

use nalgebra::{Isometry3, Translation3, UnitQuaternion, Vector3};
use r2r::builtin_interfaces::msg::Time;
use r2r::geometry_msgs::msg as geometry;
use r2r::map_msgs::msg::OccupancyGridUpdate;
use r2r::nav_msgs::msg::OccupancyGrid;
use r2r::sensor_msgs::msg::BatteryState;
use r2r::sstar_planner::msg;
use r2r::tf2_msgs::msg::TFMessage;
use siphasher::sip::SipHasher13;

use super::tasks;
use crate::executor::{
    Edit, Envelope, Event, Framed, FramedMap, Link, Patch, Reading, Reason, Request, Sent, Status,
    Supply,
};
use crate::io::text::{counted, quoted};
use crate::{End, Goal, Laps, Map, Mission, Objective, Origin, Point, Robot, Wait};

/// Publish Point reads a click's height from the depth buffer, so a click on the floor is within
/// this many metres of zero, but seldom at zero.
const FLOOR: f64 = 0.1;

/// tf2 ignores the leading slash that ROS 1 put on frames.
pub fn frame(name: &str) -> String {
    name.trim_start_matches('/').into()
}

fn rotation(given: &geometry::Quaternion) -> Result<UnitQuaternion<f64>, String> {
    let &geometry::Quaternion { x, y, z, w } = given;
    let quaternion = nalgebra::Quaternion::new(w, x, y, z);
    if !(1e-6..f64::INFINITY).contains(&quaternion.norm()) {
        let given = format!("({x:?}, {y:?}, {z:?}, {w:?})");
        return Err(format!("the quaternion {given} is no rotation; for none, set w to 1"));
    }
    Ok(UnitQuaternion::from_quaternion(quaternion))
}

fn yaw(rotation: &UnitQuaternion<f64>) -> f64 {
    let heading = rotation * Vector3::x();
    heading.y.atan2(heading.x)
}

/// A stamp of zero is none.
pub fn seconds(stamp: &Time) -> Option<f64> {
    Some(f64::from(stamp.sec) + 1e-9 * f64::from(stamp.nanosec)).filter(|&seconds| seconds != 0.0)
}

pub fn map(grid: OccupancyGrid, is_latched: bool) -> Event {
    let sent = Sent { stamp: seconds(&grid.header.stamp), is_latched };
    Event::Map(framed_map(grid), sent)
}

pub fn patch(update: OccupancyGridUpdate, is_latched: bool) -> Event {
    let OccupancyGridUpdate { header, x, y, width, height, data: values } = update;
    Event::Patch(
        Patch { x, y, width, height, values },
        Sent { stamp: seconds(&header.stamp), is_latched },
    )
}

fn framed_map(grid: OccupancyGrid) -> Result<FramedMap, Reason> {
    let OccupancyGrid { header, info, data } = grid;
    let refusal =
        |cause: String| Reason::new(Status::InvalidMap, format!("the map's origin: {cause}"));
    let rotation = rotation(&info.origin.orientation).map_err(refusal)?;
    if (rotation * Vector3::z()).z < 0.999 {
        return Err(refusal("it has a roll or a pitch, but a map must lie flat".into()));
    }
    let geometry::Point { x, y, .. } = info.origin.position;
    let origin = Origin { x, y, yaw: yaw(&rotation) };
    let (width, height) = (info.width as usize, info.height as usize);
    let map = Map::new(width, height, info.resolution.into(), origin, data)?;
    Ok(FramedMap { map: Arc::new(map), frame: frame(&header.frame_id) })
}

pub fn transforms(message: TFMessage, is_static: bool) -> Event {
    Event::Transforms(links(message, is_static))
}

pub fn links(message: TFMessage, is_static: bool) -> Vec<Link> {
    let link = |stamped: geometry::TransformStamped| {
        let (parent, child) = (frame(&stamped.header.frame_id), frame(&stamped.child_frame_id));
        let geometry::Vector3 { x, y, z } = stamped.transform.translation;
        let is_sound = (x + y + z).is_finite() && !parent.is_empty() && !child.is_empty();
        let Some(rotation) = rotation(&stamped.transform.rotation).ok().filter(|_| is_sound) else {
            let (parent, child) = (quoted(&parent), quoted(&child));
            log::warn!("ignored a malformed transform from {parent} to {child}");
            return None;
        };
        let stamp = seconds(&stamped.header.stamp).filter(|_| !is_static);
        let pose = Isometry3::from_parts(Translation3::new(x, y, z), rotation);
        Some(Link { parent, child, pose, is_static, stamp })
    };
    message.transforms.into_iter().filter_map(link).collect()
}

pub fn battery(state: &BatteryState) -> Reading {
    let supply = match state.power_supply_status {
        status if status == BatteryState::POWER_SUPPLY_STATUS_FULL as u8 => Supply::Full,
        status if status == BatteryState::POWER_SUPPLY_STATUS_NOT_CHARGING as u8 => {
            Supply::NotCharging
        }
        _ => Supply::Other,
    };
    Reading {
        percentage: state.percentage.into(),
        charge: state.charge.into(),
        capacity: state.capacity.into(),
        voltage: state.voltage.into(),
        is_present: state.present,
        supply,
    }
}

/// A height of zero is none, and must stay none in any other frame.
fn point(x: f64, y: f64, z: f64) -> Point {
    Point { z: (z != 0.0).then_some(z), ..Point::new(x, y) }
}

/// A start's height always counts.
fn start(point: Point) -> Point {
    Point { z: point.z.or(Some(0.0)), ..point }
}

pub fn pose(pose: &geometry::Pose) -> Result<Point, String> {
    let geometry::Point { x, y, z } = pose.position;
    Ok(Point { yaw: Some(yaw(&rotation(&pose.orientation)?)), ..point(x, y, z) })
}

fn invalid(message: String) -> Reason {
    Reason::new(Status::InvalidMission, message)
}

fn malformed(message: String) -> Event {
    Event::Malformed { mission_id: String::new(), reason: invalid(message) }
}

pub fn initial_pose(message: &geometry::PoseWithCovarianceStamped) -> Event {
    let geometry::Point { x, y, z } = message.pose.pose.position;
    match pose(&message.pose.pose) {
        Ok(_) if !(x + y + z).is_finite() => {
            malformed(format!("the initial pose must be finite, not ({x:?}, {y:?}, {z:?})"))
        }
        Ok(point) => Event::InitialPose(Framed {
            frame: frame(&message.header.frame_id),
            value: start(point),
        }),
        Err(cause) => malformed(format!("the initial pose: {cause}")),
    }
}

pub fn goal_pose(message: &geometry::PoseStamped) -> Event {
    match pose(&message.pose) {
        Ok(value) => {
            Event::Edit(Edit::Add(Framed { frame: frame(&message.header.frame_id), value }), None)
        }
        Err(cause) => malformed(format!("the new goal: {cause}")),
    }
}

pub fn clicked_point(message: &geometry::PointStamped) -> Event {
    let geometry::Point { x, y, z } = message.point;
    let value = point(x, y, if z.abs() < FLOOR { 0.0 } else { z });
    Event::Edit(Edit::Add(Framed { frame: frame(&message.header.frame_id), value }), None)
}

/// A click whose height is only that of whatever was drawn there. It is kept to the millimetre.
pub fn floor_point(mut message: geometry::PointStamped) -> Event {
    let [x, y] = [message.point.x, message.point.y].map(|metres| (metres * 1e3).round() / 1e3);
    message.point = geometry::Point { x, y, z: 0.0 };
    clicked_point(&message)
}

/// State files hold these fingerprints, so the hash and what it is taken of must not change.
fn envelope(message: &impl serde::Serialize, is_latched: bool) -> Envelope {
    let fingerprint = SipHasher13::new().hash(&serde_json::to_vec(message).unwrap_or_default());
    Envelope { fingerprint, is_latched }
}

pub fn goals(message: &geometry::PoseArray, is_latched: bool) -> Event {
    let goal = |(index, given)| {
        pose(given).map(Goal::from).map_err(|cause| format!("goal {index}: {cause}"))
    };
    match message.poses.iter().enumerate().map(goal).collect::<Result<Vec<_>, _>>() {
        Ok(value) => {
            let goals = Framed { frame: frame(&message.header.frame_id), value };
            Event::Edit(Edit::Goals(goals), Some(envelope(message, is_latched)))
        }
        Err(cause) => malformed(cause),
    }
}

pub fn mission(mission: msg::Mission, is_latched: bool) -> Event {
    mission_request(msg::MissionRequest { mission, ..Default::default() }, is_latched)
}

pub fn mission_request(message: msg::MissionRequest, is_latched: bool) -> Event {
    let msg::MissionRequest { mission, laps, waits, vehicles, chargers, charge_time } = &message;
    let envelope = if vehicles.is_empty() && chargers.is_empty() {
        envelope(&(mission, laps, waits), is_latched)
    } else {
        envelope(&(mission, laps, waits, vehicles, chargers, charge_time), is_latched)
    };
    let mission_id = mission.id.clone();
    match request(message) {
        Ok(request) => Event::Edit(Edit::Mission(request), Some(envelope)),
        Err(reason) => Event::Malformed { mission_id, reason },
    }
}

pub fn task_mission(message: msg::TaskMission, is_latched: bool) -> Event {
    if message.equipment.is_empty() && message.tasks.is_empty() && message.properties.is_empty() {
        return mission_request(message.request, is_latched);
    }
    let (envelope, mission_id) =
        (envelope(&message, is_latched), message.request.mission.id.clone());
    let msg::TaskMission { request: plain, equipment, tasks, properties } = message;
    let decoded = request(plain).and_then(|mut request| {
        tasks::refuse_properties(&properties).map_err(invalid)?;
        tasks::add_to(&mut request.mission, &equipment, tasks).map_err(invalid)?;
        Ok(request)
    });
    match decoded {
        Ok(request) => Event::Edit(Edit::Mission(request), Some(envelope)),
        Err(reason) => Event::Malformed { mission_id, reason },
    }
}

pub fn request(message: msg::MissionRequest) -> Result<Box<Request>, Reason> {
    let msg::MissionRequest { mission, laps, waits, vehicles, chargers, charge_time } = message;
    let mut request = plain_request(mission)?;
    let mission = &mut request.mission;
    if vehicles.len() > 1 && vehicles.len() != mission.robots.len() {
        let (vehicles, robots) = (vehicles.len(), counted(mission.robots.len(), "robot"));
        return Err(invalid(format!(
            "there are {vehicles} vehicles for {robots}; give one for each, or one for all"
        )));
    }
    for (robot, vehicle) in mission.robots.iter_mut().zip(vehicles.iter().cycle()) {
        set_vehicle(robot, vehicle);
    }
    mission.chargers = chargers.into_iter().map(waypoint).collect();
    mission.charge_time = charge_time;
    if !waits.is_empty() && waits.len() != mission.goals.len() {
        let (waits, goals) = (waits.len(), mission.goals.len());
        return Err(invalid(format!(
            "there are {waits} waits for {goals} goals; give one for each"
        )));
    }
    for (goal, seconds) in mission.goals.iter_mut().zip(waits) {
        goal.wait = wait(seconds);
    }
    let is_endless = laps == msg::MissionRequest::ENDLESS as u32;
    mission.laps = if is_endless { Laps::Endless } else { Laps::Count(laps.max(1)) };
    Ok(request)
}

pub fn wait(seconds: f64) -> Wait {
    let is_open = seconds.total_cmp(&msg::MissionRequest::UNTIL_RESUMED).is_eq();
    if is_open { Wait::UntilResumed } else { Wait::seconds(seconds) }
}

pub fn goal(goal: msg::Waypoint) -> Goal {
    Goal { robot: text(goal.robot.clone()), ..waypoint(goal).into() }
}

pub fn set_vehicle(robot: &mut Robot, vehicle: &msg::Vehicle) {
    [robot.speed, robot.range] = [vehicle.speed, vehicle.range].map(|it| (it != 0.0).then_some(it));
    robot.charge = vehicle.charge.first().copied();
}

fn plain_request(message: msg::Mission) -> Result<Box<Request>, Reason> {
    let msg::Mission { header, id, goals, start: own, end, return_to_start, robots, .. } = message;
    let robots = if robots.is_empty() {
        let start = own.into_iter().next().map(|own| start(waypoint(own)));
        vec![Robot { start, end: ending(end, return_to_start)?, ..Robot::default() }]
    } else if own.is_empty() && end.is_empty() && !return_to_start {
        let named = |(index, given)| robot(given, &format!("robot {index}"));
        robots.into_iter().enumerate().map(named).collect::<Result<_, _>>()?
    } else {
        let cause = "with `robots`, each robot has its own start and end, and the mission has none";
        return Err(invalid(cause.into()));
    };
    let objective = match message.objective {
        code if code == msg::Mission::MIN_MAX as u8 => Objective::MinMax,
        code if code == msg::Mission::MIN_SUM as u8 => Objective::MinSum,
        code => return Err(invalid(format!("objective {code} is neither MIN_MAX nor MIN_SUM"))),
    };
    let plain = Mission::fleet(robots, goals.into_iter().map(goal));
    let value = Mission { keep_order: message.keep_order, objective, ..plain };
    Ok(Box::new(Request::new(id, Framed { frame: frame(&header.frame_id), value })))
}

/// `which` stands for it in a refusal.
pub fn robot(robot: msg::Robot, which: &str) -> Result<Robot, Reason> {
    if robot.name.is_empty() {
        return Err(invalid(format!("{which} has no name, which each robot of a fleet needs")));
    }
    let end = ending(robot.end, robot.return_to_start)?;
    Ok(Robot::new(robot.name, start(waypoint(robot.start)), end))
}

fn ending(end: Vec<msg::Waypoint>, return_to_start: bool) -> Result<End, Reason> {
    match (end.into_iter().next(), return_to_start) {
        (None, false) => Ok(End::Any),
        (None, true) => Ok(End::Start),
        (Some(end), false) => Ok(End::At(waypoint(end))),
        (Some(_), true) => Err(invalid("give either `end` or `return_to_start`, not both".into())),
    }
}

fn waypoint(given: msg::Waypoint) -> Point {
    let yaw = given.yaw.first().copied();
    Point { yaw, name: text(given.name), ..point(given.x, given.y, given.z) }
}

pub fn text(given: String) -> Option<String> {
    (!given.is_empty()).then_some(given)
}
