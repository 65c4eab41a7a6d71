//! What the scheduler is told of a fleet's reservations, and whether its result is of use.

use std::sync::{Arc, Mutex};

use super::PathCheck;
use super::reserve::reservation;
use crate::executor::jobs::Planned;
use crate::executor::jobs::schedule::{FleetRemainder, Participant};
use crate::executor::mission::TrackedMission;
use crate::executor::robot::TrackedRobot;
use crate::executor::robot::localization::distance_in_plane;
use crate::executor::robot::released_route::ReleasedRoute;
use crate::executor::robot::reservation::{Reservation, point_at, pose_of};
use crate::executor::run::View;
use crate::executor::run::blocked::BlockedStops;
use crate::executor::run::dispatch::Horizon;
use crate::plan::{Visit, length};
use crate::planner::{LegCache, Scheduled};
use crate::traffic::Timetable;
use crate::{End, Point};

/// A plan that nothing forces replaces the schedule only if it saves this share of the time.
const GAIN: f64 = 0.05;
/// A goal that is added while a robot charges is worth a second of driving for each second that it is
/// served sooner, shared among a robot's goals. Otherwise it might be left to that robot.
const ADDED_URGENCY: f64 = 1.0;

/// Where a robot's closed tour ends.
pub fn home(index: usize, view: View) -> Point {
    let first_pose = || point_at(&reservation(view.robots, index).route.reserved()[0]);
    view.home(index).cloned().unwrap_or_else(first_pose)
}

pub fn remainder(
    cache: Arc<Mutex<LegCache>>,
    horizons: Option<&[Horizon]>,
    view: View,
) -> FleetRemainder {
    let on_floor = || view.robots.on_floor();
    let mut tracked = view.mission_for_plan();
    if horizons.is_none() && on_floor().any(|(_, robot, _)| robot.charging().is_some()) {
        let (goals, progress) = (&mut tracked.request.mission.goals, &tracked.progress);
        let share = (progress.robots.len() as f64 / progress.pending().count() as f64).min(1.0);
        for goal in progress.pending().filter(|&goal| progress.goals[goal].is_added) {
            goals[goal].hints.urgency = ADDED_URGENCY * share;
        }
    }
    let participant = |(_, robot, reservation): (_, &TrackedRobot, _)| {
        let horizon = horizons.zip(robot.index).map(|(horizons, index)| &horizons[index]);
        participant(robot, reservation, horizon, view)
    };
    FleetRemainder {
        tracked,
        chargers: view.usable_chargers(),
        separation: view.world.config.separation,
        participants: on_floor().map(participant).collect(),
        is_under_way: view.mission.progress.robots.iter().any(|robot| robot.home.is_some()),
        ends_can_wait: on_floor().all(|(_, _, reservation)| reservation.place.is_some()),
        cache,
    }
}

fn participant(
    robot: &TrackedRobot,
    reservation: &Reservation,
    horizon: Option<&Horizon>,
    view: View,
) -> Participant {
    let mut claim = reservation.claim();
    if reservation.place.is_none()
        && let Some(index) = view.mission.index_of(&robot.name)
    {
        claim.path = vec![pose_of(&home(index, view), &view.world.config)];
    }
    let mover = if robot.is_immobile() { None } else { robot.index };
    let for_plan = |index| {
        let start = point_at(&claim.path[claim.path.len() - 1]);
        let mut robot =
            view.robot_for_plan(index, Some(start), length(&claim.path), Some(&home(index, view)));
        // A schedule must end where robots can stay. The next one comes before this robot gets there.
        if robot.end == End::Any && horizon.is_some_and(|horizon| horizon.has_more) {
            robot.end = End::At(home(index, view));
        }
        robot
    };
    let mut participant = Participant {
        name: robot.name.clone(),
        robot: mover.map(for_plan),
        first_wait: mover.map_or(0.0, |index| view.wait_left(index) + view.charging_left(index)),
        docked: reservation.docked,
        charger: robot.docking.as_ref().and_then(|docking| docking.index),
        order: horizon.map_or(reservation.route.goals(), |horizon| &horizon.goals).into(),
        is_new: reservation.is_new,
        claim,
    };
    let delay = participant.delay();
    if let Some(robot) = &mut participant.robot {
        robot.delay = delay;
    }
    participant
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
pub fn is_immobile_at_end(index: usize, view: View) -> bool {
    let (reservation, config) = (reservation(view.robots, index), &view.world.config);
    let is_at = |end: &Point| {
        let gap = reservation.place.map(|at| distance_in_plane(&at, end));
        // A robot that cannot be seen may have driven any leg that it was given.
        let withdrawn = reservation.withdrawn_legs().iter().flatten();
        let mut places = withdrawn.chain(reservation.route.reserved());
        let may_have_left = !view.has_steady_pose(index)
            && places.any(|at| distance_in_plane(at, end) > 2.0 * config.reached_radius);
        gap.is_some_and(|gap| gap <= config.reached_radius) && !may_have_left
    };
    view.robots[index].is_immobile()
        && (reservation.is_at_leg_end(config) || view.robots[index].is_paused)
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
