//! Answers to messages.

use std::time::Duration;

use r2r::builtin_interfaces::msg::Time;
use r2r::geometry_msgs::msg as geometry;
use r2r::nav_msgs::msg::{MapMetaData, OccupancyGrid, Path};
use r2r::sstar_planner::msg;
use r2r::std_msgs::msg::Header;

use crate::executor::{Activity, Answer, GoalProgress, GoalState, RobotReport, Status};
use crate::io::text::printable;
use crate::{Charge, Goal, Laps, Map, Moved, Place, Plan, Pose, Route, SkipReason, Stopped, Wait};

pub fn header(frame: &str, stamp: Time) -> Header {
    Header { stamp, frame_id: frame.into() }
}

pub fn time(seconds: f64) -> Time {
    Time { sec: seconds as i32, nanosec: (seconds.fract() * 1e9) as u32 }
}

pub fn wait(wait: Wait) -> f64 {
    if wait == Wait::UntilResumed { msg::MissionRequest::UNTIL_RESUMED } else { wait.planned() }
}

pub fn position(x: f64, y: f64, z: f64) -> geometry::Point {
    geometry::Point { x, y, z }
}

pub fn pose(&Pose { x, y, z, yaw }: &Pose) -> geometry::Pose {
    let (sin, cos) = (yaw / 2.0).sin_cos();
    let orientation = geometry::Quaternion { x: 0.0, y: 0.0, z: sin, w: cos };
    geometry::Pose { position: position(x, y, z), orientation }
}

pub fn path(poses: &[Pose], header: &Header) -> Path {
    let stamped = |at| geometry::PoseStamped { header: header.clone(), pose: pose(at) };
    Path { header: header.clone(), poses: poses.iter().map(stamped).collect() }
}

/// Each goal's pose as the route meets it, and so at a free cell and with a heading.
pub fn ordered_goals(route: Option<&Route>, header: &Header) -> geometry::PoseArray {
    let poses =
        route.iter().flat_map(|route| route.arrivals.iter().map(|&at| pose(&route.path[at])));
    geometry::PoseArray { header: header.clone(), poses: poses.collect() }
}

/// The tree's straight pieces, as pairs of points.
pub fn tree(plan: &Plan) -> Vec<geometry::Point> {
    let ends = plan.tree_corners().flat_map(|corners| {
        (1..corners.len()).flat_map(move |corner| [corners[corner - 1], corners[corner]])
    });
    ends.map(|[x, y, z]| position(x, y, z)).collect()
}

pub fn plan(answer: &Answer, header: &Header) -> msg::Plan {
    let mut message = plan_without_poses(answer, header);
    for (encoded, route) in message.routes.iter_mut().zip(&answer.plan.routes) {
        encoded.path = path(&route.path, header);
    }
    message
}

pub fn plan_without_poses(answer: &Answer, header: &Header) -> msg::Plan {
    let plan = &answer.plan;
    msg::Plan {
        header: header.clone(),
        mission_id: answer.mission_id.clone(),
        status: status(answer.status),
        // A file's name or content can bring a NUL, on which r2r panics.
        message: printable(&answer.message).into(),
        goals: answer.goals.iter().map(waypoint).collect(),
        routes: plan.routes.iter().map(route_without_poses).collect(),
        reached: indices(&answer.reached),
        skipped: answer.omitted().map(skipped).collect(),
        moved: plan.moved.iter().map(moved).collect(),
        cost: plan.cost,
        lower_bound: plan.lower_bound,
        stopped: match plan.stopped {
            None => msg::Plan::FINISHED as u8,
            Some(Stopped::TimeLimit) => msg::Plan::STOPPED_BY_TIME_LIMIT as u8,
            Some(Stopped::Cancelled) => msg::Plan::STOPPED_BY_CANCEL as u8,
        },
        tree_cost: plan.tree_cost,
        tree: tree(plan),
        expanded: plan.expanded,
        prepare_ms: milliseconds(plan.timings.prepare),
        plan_ms: milliseconds(plan.timings.plan),
        tree_ms: milliseconds(plan.timings.tree),
    }
}

pub fn report(answer: &Answer, plan: msg::Plan) -> msg::MissionReport {
    let Plan { routes, time_cost, time_bound, .. } = &answer.plan;
    msg::MissionReport {
        plan,
        lap: answer.earlier_laps.saturating_add(1),
        laps: match answer.laps {
            Laps::Count(count) => count,
            Laps::Endless => msg::MissionRequest::ENDLESS as u32,
        },
        robots: answer.robots.iter().map(robot_report).collect(),
        goals: answer.progress.iter().copied().map(goal_report).collect(),
        schedules: routes
            .iter()
            .filter(|_| answer.plan.duration().is_some())
            .map(schedule)
            .collect(),
        time_cost: time_cost.iter().copied().collect(),
        time_bound: time_bound.iter().copied().collect(),
        warnings: answer.warnings.iter().map(|warning| printable(warning).into()).collect(),
    }
}

fn schedule(route: &Route) -> msg::Schedule {
    let stop = |charge: &Charge| msg::ChargeStop {
        charger: charge.charger as u32,
        after: charge.after as u32,
        arrival: charge.arrival as u32,
        charge_before: charge.from,
        charge_after: charge.to,
        seconds: charge.seconds,
    };
    msg::Schedule {
        times: route.times.clone(),
        duration: route.duration,
        charges: route.charges.iter().map(stop).collect(),
        charge_left: route.charge_left.into_iter().collect(),
    }
}

fn robot_report(report: &RobotReport) -> msg::RobotReport {
    let RobotReport { name, activity, goal, waits_for, charger, charge } = report;
    let state = match activity {
        Activity::Planning => msg::RobotReport::PLANNING as u8,
        Activity::Unfollowed => msg::RobotReport::UNFOLLOWED as u8,
        Activity::Driving => msg::RobotReport::DRIVING as u8,
        Activity::AtGoal => msg::RobotReport::AT_GOAL as u8,
        Activity::Waiting => msg::RobotReport::WAITING as u8,
        Activity::Paused => msg::RobotReport::PAUSED as u8,
        Activity::NoPose => msg::RobotReport::NO_POSE as u8,
        Activity::NoRoute => msg::RobotReport::NO_ROUTE as u8,
        Activity::Finished => msg::RobotReport::FINISHED as u8,
        Activity::Held => msg::RobotReport::HELD as u8,
        Activity::Stuck => msg::RobotReport::STUCK as u8,
        Activity::Charging => msg::RobotReport::CHARGING as u8,
        Activity::Withdrawn => msg::RobotReport::WITHDRAWN as u8,
    };
    msg::RobotReport {
        name: name.clone(),
        state,
        goal: indices(goal.as_slice()),
        waits_for: waits_for.clone(),
        charger: indices(charger.as_slice()),
        charge: charge.iter().map(|&percent| f64::from(percent) / 100.0).collect(),
    }
}

fn goal_report(GoalProgress { state, missed_laps, .. }: GoalProgress) -> msg::GoalReport {
    let state = match state {
        GoalState::Pending => msg::GoalReport::PENDING as u8,
        GoalState::Reached => msg::GoalReport::REACHED as u8,
        GoalState::Blocked(_) => msg::GoalReport::SHUT as u8,
        GoalState::Abandoned(_) => msg::GoalReport::GIVEN_UP as u8,
        GoalState::Skipped => msg::GoalReport::SKIPPED as u8,
        GoalState::Failed | GoalState::ActionFailed => msg::GoalReport::FAILED as u8,
    };
    msg::GoalReport { state, missed_laps }
}

pub fn milliseconds(duration: Duration) -> f64 {
    duration.as_secs_f64() * 1e3
}

fn status(status: Status) -> u8 {
    match status {
        Status::Idle => msg::Plan::IDLE as u8,
        Status::Ok => msg::Plan::OK as u8,
        Status::Completed => msg::Plan::COMPLETED as u8,
        Status::Replanning => msg::Plan::REPLANNING as u8,
        Status::Waiting => msg::Plan::WAITING as u8,
        Status::AtGoal => msg::Plan::AT_GOAL as u8,
        Status::Paused => msg::Plan::PAUSED as u8,
        Status::Charging => msg::Plan::CHARGING as u8,
        Status::NoMap => msg::Plan::NO_MAP as u8,
        Status::InvalidMap => msg::Plan::INVALID_MAP as u8,
        Status::InvalidMission => msg::Plan::INVALID_MISSION as u8,
        Status::InvalidParameter => msg::Plan::INVALID_PARAMETER as u8,
        Status::UnknownFrame => msg::Plan::UNKNOWN_FRAME as u8,
        Status::StartBlocked => msg::Plan::START_BLOCKED as u8,
        Status::EndUnreachable => msg::Plan::END_UNREACHABLE as u8,
        Status::GoalUnreachable => msg::Plan::GOAL_UNREACHABLE as u8,
        Status::NoPose => msg::Plan::NO_POSE as u8,
        Status::NavigationFailed => msg::Plan::NAVIGATION_FAILED as u8,
        Status::Unsafe => msg::Plan::UNSAFE as u8,
        Status::Cancelled => msg::Plan::CANCELLED as u8,
        Status::Busy => msg::Plan::BUSY as u8,
        Status::InternalError => msg::Plan::INTERNAL_ERROR as u8,
    }
}

fn indices(indices: &[usize]) -> Vec<u32> {
    indices.iter().map(|&index| index as u32).collect()
}

pub fn waypoint(Goal { point, robot, .. }: &Goal) -> msg::Waypoint {
    msg::Waypoint {
        x: point.x,
        y: point.y,
        z: point.z.unwrap_or(0.0),
        yaw: point.yaw.into_iter().collect(),
        name: point.name.clone().unwrap_or_default(),
        robot: robot.clone().unwrap_or_default(),
    }
}

fn route_without_poses(route: &Route) -> msg::Route {
    msg::Route {
        robot: route.robot.clone(),
        order: indices(&route.order),
        path: Path::default(),
        arrivals: indices(&route.arrivals),
        cost: route.cost,
        length: route.length,
    }
}

fn skipped((index, state, reason): (usize, GoalState, String)) -> msg::SkippedGoal {
    let code = match state {
        GoalState::Blocked(cause) | GoalState::Abandoned(cause) => match cause {
            SkipReason::OffMap => msg::SkippedGoal::OFF_MAP as u8,
            SkipReason::Blocked => msg::SkippedGoal::BLOCKED as u8,
            SkipReason::Unreachable => msg::SkippedGoal::UNREACHABLE as u8,
            SkipReason::Obstructed => msg::SkippedGoal::OBSTRUCTED as u8,
            SkipReason::OutOfRange => msg::SkippedGoal::OUT_OF_RANGE as u8,
            SkipReason::LacksSkill => msg::SkippedGoal::LACKS_SKILL as u8,
            SkipReason::OverCapacity => msg::SkippedGoal::OVER_CAPACITY as u8,
            SkipReason::MissesWindow => msg::SkippedGoal::MISSES_WINDOW as u8,
            SkipReason::OtherStop => msg::SkippedGoal::OTHER_STOP as u8,
        },
        GoalState::Failed => msg::SkippedGoal::NAVIGATION_FAILED as u8,
        GoalState::ActionFailed => msg::SkippedGoal::ACTION_FAILED as u8,
        _ => msg::SkippedGoal::BY_OPERATOR as u8,
    };
    msg::SkippedGoal { index: index as u32, code, reason }
}

fn moved(&Moved { place, to: [x, y], distance, .. }: &Moved) -> msg::MovedPoint {
    let (kind, index) = match place {
        Place::Start(robot) => (msg::MovedPoint::START as u8, robot),
        Place::Goal(goal) => (msg::MovedPoint::GOAL as u8, goal),
        Place::End(robot) => (msg::MovedPoint::END as u8, robot),
    };
    msg::MovedPoint { kind, index: index as u32, x, y, distance }
}

pub fn grid(map: &Map, header: Header) -> OccupancyGrid {
    let origin = map.frame.origin;
    let info = MapMetaData {
        map_load_time: header.stamp.clone(),
        resolution: map.frame.resolution as f32,
        width: map.width as u32,
        height: map.height as u32,
        origin: pose(&Pose { x: origin.x, y: origin.y, z: 0.0, yaw: origin.yaw }),
    };
    OccupancyGrid { header, info, data: map.values.to_vec() }
}
