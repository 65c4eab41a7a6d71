//! What the scheduler is told of a fleet's reservations, and whether its result is of use.

use std::sync::{Arc, Mutex};

use super::PathCheck;
use super::reserve::reservation;
use crate::executor::jobs::Planned;
use crate::executor::jobs::schedule::{FleetRemainder, Participant};
use crate::executor::mission::TrackedMission;
use crate::executor::robot::TrackedRobot;
use crate::executor::robot::released_route::ReleasedRoute;
use crate::executor::robot::reservation::{Reservation, pose_of};
use crate::executor::run::View;
use crate::executor::run::blocked::BlockedStops;
use crate::plan::{Visit, length};
use crate::planner::LegCache;
use crate::traffic::Timetable;
use crate::{End, Point, Pose, Wait};

/// A plan that nothing forces replaces the schedule only if it saves this share of the time.
const GAIN: f64 = 0.05;

fn point_at(pose: &Pose) -> Point {
    Point { z: Some(pose.z), yaw: Some(pose.yaw), ..Point::new(pose.x, pose.y) }
}

/// Where a robot's closed tour ends.
pub fn home(index: usize, view: View) -> Point {
    let first_pose = || point_at(&reservation(view.robots, index).route.reserved()[0]);
    view.home(index).cloned().unwrap_or_else(first_pose)
}

pub fn remainder(cache: Arc<Mutex<LegCache>>, view: View) -> FleetRemainder {
    let on_floor = || view.robots.on_floor();
    FleetRemainder {
        tracked: view.mission.clone(),
        separation: view.world.config.separation,
        participants: on_floor().map(|(_, robot, it)| participant(robot, it, view)).collect(),
        is_under_way: view.mission.progress.robots.iter().any(|robot| robot.home.is_some()),
        ends_can_wait: on_floor().all(|(_, _, reservation)| reservation.place.is_some()),
        cache,
    }
}

fn participant(robot: &TrackedRobot, reservation: &Reservation, view: View) -> Participant {
    let mut claim = reservation.claim();
    if reservation.place.is_none()
        && let Some(index) = view.mission.index_of(&robot.name)
    {
        claim.path = vec![pose_of(&home(index, view), &view.world.config)];
    }
    let mover = robot.index.filter(|_| !robot.progress.is_stuck());
    let for_plan = |index| {
        let start = point_at(&claim.path[claim.path.len() - 1]);
        view.robot_for_plan(index, Some(start), length(&claim.path), Some(&home(index, view)))
    };
    Participant {
        name: robot.name.clone(),
        robot: mover.map(for_plan),
        first_wait: mover.map_or(0.0, |index| wait_left(index, view)),
        order: reservation.route.goals().into(),
        is_new: reservation.is_new,
        claim,
    }
}

/// The seconds until a robot's wait at a goal is over.
fn wait_left(index: usize, view: View) -> f64 {
    let goal = view.mission.progress.robots[index].dwells_at;
    match (goal.map(|goal| view.mission.mission().goals[goal].wait), view.robots[index].dwell_since)
    {
        (Some(Wait::Seconds(seconds)), Some(since)) => {
            let waited = view.world.clock.mission_time().saturating_sub(since);
            (seconds - waited.as_secs_f64()).max(0.0)
        }
        _ => 0.0,
    }
}

/// The routes of a new schedule, unless the map or the progress has made them out of date.
pub fn valid_routes(
    timetables: Vec<Timetable>,
    is_clear: &PathCheck,
    mission: &TrackedMission,
) -> Option<Vec<ReleasedRoute>> {
    let is_pending = |goal: &usize| mission.progress.is_pending(*goal);
    let check = |timetable| {
        let mut route = ReleasedRoute::new(timetable);
        // The robot has reached this goal while the plan was made.
        while matches!(route.visit_at_frontier(), Some(Visit::Goal(goal)) if !is_pending(&goal)) {
            route.pass_visit();
        }
        (route.goals().iter().all(is_pending) && route.is_clear(false, is_clear)).then_some(route)
    };
    timetables.into_iter().map(check).collect()
}

/// Whether a robot that cannot move was last seen where it has no more to do.
pub fn is_stuck_at_end(index: usize, view: View) -> bool {
    let (reservation, config) = (reservation(view.robots, index), &view.world.config);
    let is_at = |end: &Point| {
        let gap = reservation.place.map(|at| (at.x - end.x).hypot(at.y - end.y));
        gap.is_some_and(|gap| gap <= config.reached_radius)
    };
    view.robots[index].progress.is_stuck()
        && reservation.is_at_leg_end(config)
        && match view.end_of_lap(index) {
            End::Any => true,
            End::Start => is_at(&home(index, view)),
            End::At(end) => is_at(&end),
        }
}

/// Whether a plan leaves out less than the schedule in use, or no more and is clearly faster.
pub fn is_better(planned: &Planned, blocked: &BlockedStops, view: View) -> bool {
    let routes = || view.robots.on_floor().map(|(_, _, reservation)| &reservation.route);
    let left_out = blocked.goals().count() + routes().filter(|it| it.shortfall().is_some()).count();
    // The last robot to finish counts, and so does the mean.
    let weigh = |times: Vec<f64>| {
        times.iter().sum::<f64>() / times.len() as f64 + times.into_iter().fold(0.0, f64::max)
    };
    let new = planned.timetables.iter().filter_map(|it| it.route.times.last().copied()).collect();
    let old = routes().map(ReleasedRoute::time_left).collect();
    planned.left_out() < left_out
        || (planned.left_out() == left_out && weigh(new) < (1.0 - GAIN) * weigh(old))
}
