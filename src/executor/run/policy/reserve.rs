//! The policy for a fleet that keeps a separation. Each robot may drive only the part of its route
//! that is reserved for it.
//!
//! No two reservations come within the separation. A reservation grows only where the schedule's
//! precedence constraints allow, and shrinks only where the robot has been seen to pass. Each new
//! schedule begins with the reservations as they are, so they do not grow while it is made. None of
//! this depends on how soon a robot drives or receives a message.
//!
//! A robot that leaves its reservation drops out of the schedule until the next one. The others drive
//! on, but keep out of the [`Hazard`](crate::executor::robot::hazard::Hazard) around it.

use std::collections::BTreeSet;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::{
    DriverFailure, Location, PathCheck, Policy, ReleasedLeg, RouteState, reserve_plan, roll_call,
};
use crate::executor::jobs::replanner::Cause;
use crate::executor::jobs::{Planned, Work};
use crate::executor::report::status::Reason;
use crate::executor::robot::driver::{Leg, Order, StopId};
use crate::executor::robot::progress::Expectation;
use crate::executor::robot::registry::{Registry, RobotId};
use crate::executor::robot::reservation::{Conduct, Reservation, Role, point_at, pose_of};
use crate::executor::robot::{Approach, Outlook, TrackedRobot};
use crate::executor::run::blocked::BlockedStops;
use crate::executor::run::dispatch::Horizon;
use crate::executor::run::{Scope, View};
use crate::planner::LegCache;
use crate::traffic::Margins;
use crate::{Pose, Route};

/// A leg grows at most this often. Otherwise a robot in a queue would keep restarting its controller.
const EXTENSION_INTERVAL: Duration = Duration::from_millis(200);

/// A plan waits this long for a robot to come to rest, before it does without that robot.
const SETTLING_WAIT: Duration = Duration::from_secs(3);

/// A robot as it was when a plan began.
struct Entry {
    id: RobotId,
    revision: u64,
    role: Role,
    place: Option<Pose>,
}

#[derive(Default)]
pub struct Reserve {
    /// The robots of the schedule, in its order. `None` while there is no valid schedule.
    scheduled: Option<Vec<RobotId>>,
    /// The robots of the last plan that was begun, in its order.
    entries: Vec<Entry>,
    /// The mission times at which that plan began, and the one of the schedule.
    planned_at: Duration,
    scheduled_at: Duration,
    /// The robots that have reached the ends of their routes in this schedule.
    ended: BTreeSet<usize>,
    /// A leg has grown since the last plan, so another plan may get further.
    has_released: bool,
}

pub(super) fn reservation(robots: &Registry, index: usize) -> &Reservation {
    robots[index].reservation.as_ref().expect("each robot of such a fleet has one")
}

fn reservation_mut(robots: &mut Registry, index: usize) -> &mut Reservation {
    robots[index].reservation.as_mut().expect("each robot of such a fleet has one")
}

fn is_settling(reservation: &Reservation, view: View) -> bool {
    reservation.unsettled_for(view.world).is_some_and(|time| time < SETTLING_WAIT)
}

impl Reserve {
    /// The pose of its route that a robot of the schedule is sure to have reached.
    fn passed(id: RobotId, robots: &Registry) -> usize {
        let reservation = robots.get(id).and_then(|robot| robot.reservation.as_ref());
        reservation.map_or(0, |it| it.route.passed(it.has_withdrawn_legs()))
    }

    /// The robots whose precedence keeps a robot's leg from growing.
    fn awaited<'a>(&'a self, index: usize, robots: &'a Registry) -> impl Iterator<Item = RobotId> {
        self.scheduled.iter().flat_map(move |scheduled| {
            let constraints = reservation(robots, index).route.constraints_at_frontier();
            let unmet =
                constraints.filter(|it| Self::passed(scheduled[it.robot], robots) < it.passed);
            unmet.map(|constraint| scheduled[constraint.robot])
        })
    }

    /// The robots off the schedule that keep a robot's leg from growing. Those that have only just been
    /// located are left out, since all robots begin like that.
    fn hazards_ahead(index: usize, view: View) -> impl Iterator<Item = RobotId> {
        let route = &reservation(view.robots, index).route;
        let step = route.next_pose().map(|next| (route.frontier().position(), next.position()));
        let is_starting = move |id| {
            let reservation = view.robots.get(id).and_then(|robot| robot.reservation.as_ref());
            reservation.is_some_and(|it| it.may_have_old_leg && is_settling(it, view))
        };
        let hazards = view.robots.hazards_for(index);
        let ahead = hazards.filter(move |it| step.is_some_and(|(from, to)| it.forbids(from, to)));
        ahead.map(|hazard| hazard.robot).filter(move |&id| !is_starting(id))
    }

    /// Whether the robot may drive what is reserved for it.
    fn may_drive(&self, index: usize, view: View) -> bool {
        view.halt(index).is_none()
            && view.pose(index).is_some()
            && reservation(view.robots, index).conduct == Conduct::Orderly
            && self.stray_in_way(index, view).is_none()
    }
}

impl Policy for Reserve {
    fn keeps_robots_apart(&self) -> bool {
        true
    }

    fn can_plan(&self, view: View) -> bool {
        // A robot that still coasts would soon be somewhere else again.
        view.robots.on_floor().all(|(_, _, it)| !(it.is_adrift() && is_settling(it, view)))
    }

    fn can_wait_for_plan(&self) -> bool {
        true
    }

    fn work(
        &mut self,
        cache: Arc<Mutex<LegCache>>,
        horizons: Option<&[Horizon]>,
        scope: &mut Scope,
    ) -> Result<Option<Work>, Reason> {
        // A robot that has no route is planned for from where it is now.
        let is_lost = |it: &Reservation| it.role == Role::None && it.route.reserved().len() == 1;
        scope.robots.reservations_mut().filter(|it| is_lost(it)).for_each(Reservation::withdraw);
        for reservation in scope.robots.reservations_mut().filter(|it| it.route.is_on_way_out()) {
            reservation.withdraw();
            self.scheduled = None;
        }
        let remainder = reserve_plan::remainder(cache, horizons, scope.view());
        let entry = |(id, robot, reservation): (RobotId, &TrackedRobot, &Reservation)| Entry {
            id,
            revision: reservation.revision,
            role: if robot.is_immobile() { Role::Obstacle } else { Role::Mover },
            place: reservation.place,
        };
        self.entries = scope.robots.on_floor().map(entry).collect();
        let now = scope.world.clock.mission_time();
        self.planned_at = now;
        for (entry, participant) in self.entries.iter().zip(&remainder.participants) {
            if let Some(docking) = scope.robots.get_mut(entry.id).and_then(|it| it.docking.as_mut())
            {
                docking.is_scheduled = true;
                docking.due = now + Duration::from_secs_f64(participant.first_wait);
            }
        }
        Ok(Some(Work::Schedule(remainder)))
    }

    fn prefers(&self, planned: Option<&Planned>, blocked: &BlockedStops, view: View) -> bool {
        self.scheduled.is_none()
            || planned.is_some_and(|planned| reserve_plan::is_better(planned, blocked, view))
    }

    fn take_routes(
        &mut self,
        planned: &mut Planned,
        is_clear: &PathCheck,
        scope: &mut Scope,
    ) -> bool {
        let timetables = std::mem::take(&mut planned.timetables);
        let Some(routes) = reserve_plan::valid_routes(timetables, is_clear, scope.mission) else {
            return false;
        };
        for (entry, mut route) in self.entries.iter().zip(routes) {
            let robot = scope.robots.get_mut(entry.id);
            let Some(reservation) = robot.and_then(|it| it.reservation.as_mut()) else { continue };
            reservation.is_new &= reservation.place.is_none();
            if reservation.revision != entry.revision {
                // It has left its reservation meanwhile, and the others wait for it where they meet.
                continue;
            }
            route.follow_on(&reservation.route);
            reservation.route = route;
            reservation.role = entry.role;
        }
        let view = scope.view();
        let robots = 0..view.mission.mission().robots.len();
        self.ended =
            robots.filter(|&index| reserve_plan::is_immobile_at_end(index, view)).collect();
        self.scheduled = Some(self.entries.iter().map(|entry| entry.id).collect());
        self.has_released = false;
        self.scheduled_at = self.planned_at;
        true
    }

    fn on_failure(&mut self, scope: &mut Scope) -> Option<Cause> {
        scope.robots.reservations_mut().for_each(Reservation::withdraw);
        self.invalidate_routes();
        None
    }

    fn take_has_moved(&mut self, view: View) -> bool {
        let mut has_moved = std::mem::take(&mut self.has_released);
        // Without a schedule, a robot moves only if someone moves it.
        for entry in self.entries.iter_mut().filter(|_| self.scheduled.is_none()) {
            if let (Some(robot), Some(from)) = (view.robots.get(entry.id), entry.place)
                && let Some(reservation) = &robot.reservation
                && reservation.conduct == Conduct::Orderly
                && reservation.in_dock.is_none()
                && robot.monitor.has_moved_from(&point_at(&from))
            {
                entry.place = reservation.place;
                has_moved = true;
            }
        }
        has_moved
    }

    fn check_routes(&mut self, is_clear: &PathCheck, robots: &mut Registry) -> bool {
        let mut are_clear = true;
        for reservation in
            robots.reservations_mut().filter(|it| !it.route.is_clear(false, is_clear))
        {
            are_clear = false;
            if !reservation.route.is_clear(true, is_clear) {
                reservation.withdraw();
            }
        }
        are_clear
    }

    fn check_floor(&mut self, scope: &mut Scope) -> Option<Cause> {
        if roll_call::assume_places(scope) {
            scope.robots.floor_change = Some("a robot is missing");
        }
        scope.robots.floor_change.take().map(Cause::RouteLost)
    }

    fn needs_plan(&self, view: View) -> bool {
        self.scheduled.is_some()
            && view.robots.on_floor().any(|(_, robot, it)| match it.role {
                Role::None => it.conduct == Conduct::Orderly,
                Role::Obstacle => !robot.is_immobile(),
                Role::Mover => robot.is_immobile(),
            })
    }

    fn invalidate_routes(&mut self) {
        self.scheduled = None;
        self.ended.clear();
    }

    fn take_back_route(&mut self, index: usize, robots: &mut Registry) {
        reservation_mut(robots, index).withdraw();
    }

    fn locate(&mut self, index: usize, _: &BlockedStops, scope: &mut Scope) -> Location {
        let (view, reservation) = (scope.view(), reservation(scope.robots, index));
        if !view.has_steady_pose(index) || !reservation.is_at_leg_end(&view.world.config) {
            return Location::OnRoute;
        }
        if let Some(visit) = reservation.route.visit_at_frontier() {
            return Location::AtVisit(visit);
        }
        let is_at_end = self.scheduled.is_some()
            && reservation.role == Role::Mover
            && reservation.route.is_all_released();
        if is_at_end && !self.ended.contains(&index) { Location::AtEnd } else { Location::OnRoute }
    }

    fn pass_visit(&mut self, index: usize, robots: &mut Registry) {
        reservation_mut(robots, index).route.pass_visit();
    }

    fn end_route(&mut self, index: usize) {
        self.ended.insert(index);
    }

    fn on_driver_result(
        &mut self,
        index: usize,
        stop: StopId,
        has_arrived: bool,
        scope: &mut Scope,
    ) -> Option<DriverFailure> {
        let reservation = reservation_mut(scope.robots, index);
        if stop != reservation.stop {
            return None;
        }
        if reservation.is_at_leg_end(&scope.world.config) {
            reservation.has_stopped = true;
            return None;
        }
        if has_arrived {
            return None;
        }
        let visit = reservation.route.visit_at_frontier();
        if visit.is_none() {
            // The driver tries again, and meanwhile the robot comes to count as stuck.
            reservation.stop = reservation.stop.wrapping_add(1);
        }
        visit.map(DriverFailure::Visit)
    }

    fn release(&mut self, scope: &mut Scope) {
        let Some(scheduled) = &self.scheduled else { return };
        if roll_call::is_open(scope.view()) {
            return;
        }
        let passed: Vec<_> = scheduled.iter().map(|&id| Self::passed(id, scope.robots)).collect();
        let (config, now) = (&scope.world.config, scope.world.clock.steady());
        for index in 0..scope.mission.mission().robots.len() {
            if scope.robots[index].index.is_none() || !self.may_drive(index, scope.view()) {
                continue;
            }
            let home = reserve_plan::home(index, scope.view());
            let hazards: Vec<_> = scope.robots.hazards_for(index).copied().collect();
            let is_forbidden = |from, to| hazards.iter().any(|hazard| hazard.forbids(from, to));
            let reservation = reservation_mut(scope.robots, index);
            let is_at_leg_end = reservation.is_at_leg_end(config);
            let is_due = reservation.route.ends_at_turn()
                || reservation.extended.is_none_or(|time| now >= time + EXTENSION_INTERVAL);
            if is_due
                && reservation.route.extend(
                    &passed,
                    is_at_leg_end,
                    is_forbidden,
                    Margins::of(config),
                )
            {
                reservation.stop = reservation.stop.wrapping_add(1);
                reservation.has_stopped = false;
                reservation.extended = Some(now);
                scope.mission.progress.robots[index].home = Some(home);
                self.has_released = true;
            }
        }
    }

    fn stray_in_way<'a>(&self, index: usize, view: View<'a>) -> Option<&'a TrackedRobot> {
        let reservation = reservation(view.robots, index);
        let mut moving = view.robots.hazards_for(index).filter(|it| it.halts_within > 0.0);
        view.robots.get(moving.find(|it| reservation.leg_passes(it.at, it.halts_within))?.robot)
    }

    fn leg<'a>(&'a self, index: usize, view: View<'a>) -> Option<ReleasedLeg<'a>> {
        let reservation = reservation(view.robots, index);
        let poses = reservation.route.leg();
        let has_way_left = poses.len() > 1 || !reservation.is_at_leg_end(&view.world.config);
        let key = (reservation.stop, reservation.route.is_before_turn());
        (has_way_left && self.may_drive(index, view) && !self.ended.contains(&index))
            .then_some(ReleasedLeg { poses, key, begins_at_robot: true })
    }

    fn order(&self, index: usize, _: bool, view: View) -> Order {
        let reservation = reservation(view.robots, index);
        let is_done = reservation.has_stopped && reservation.is_at_leg_end(&view.world.config);
        let Some(at) = reservation.place.filter(|_| !is_done) else { return Order::Stop };
        let mut poses = reservation.route.leg_from_turn().to_vec();
        // A controller needs two poses.
        if let [only] = poses[..] {
            poses.insert(0, Pose { x: at.x, y: at.y, ..only });
        }
        Order::Drive(Leg {
            stop: reservation.stop,
            poses,
            is_optional: self.ended.contains(&index),
        })
    }

    fn stop_pose(&self, index: usize, view: View) -> Option<Pose> {
        Some(reservation(view.robots, index).route.frontier())
    }

    fn approach(&self, index: usize, view: View) -> Option<Approach> {
        let reservation = reservation(view.robots, index);
        let pose = reservation.route.frontier();
        (!reservation.has_stopped).then_some(Approach { stop: reservation.stop, pose })
    }

    fn state(&self, index: usize, view: View) -> RouteState {
        let reservation = reservation(view.robots, index);
        if self.ended.contains(&index) && reservation.role != Role::None {
            RouteState::Ended
        } else if !reservation.is_at_leg_end(&view.world.config) {
            RouteState::Driving
        } else if self.scheduled.is_none() || reservation.role != Role::Mover {
            RouteState::Missing
        } else if reservation.place.is_none() {
            RouteState::Unfollowed
        } else if !self.waits_for(index, view).is_empty() {
            RouteState::Held
        } else {
            RouteState::Driving
        }
    }

    fn expectation(&self, index: usize, view: View) -> Expectation {
        if reservation(view.robots, index).is_at_leg_end(&view.world.config) {
            Expectation::Rest
        } else if self.may_drive(index, view) {
            Expectation::Move
        } else {
            Expectation::Undecided
        }
    }

    /// The route of a robot that takes no part is just its last place.
    fn route(&self, index: usize, view: View) -> Option<Route> {
        self.scheduled.as_ref()?;
        let (robot, reservation) = (view.spec(index), reservation(view.robots, index));
        if reservation.role != Role::None && view.robots[index].index.is_some() {
            return Some(reservation.route.rest());
        }
        let start = || pose_of(&robot.start.clone().unwrap_or_default(), &view.world.config);
        let path = vec![reservation.place.unwrap_or_else(start)];
        Some(Route { robot: robot.name.clone(), path, ..Route::default() })
    }

    fn goals<'a>(&'a self, index: usize, view: View<'a>) -> &'a [usize] {
        reservation(view.robots, index).route.goals()
    }

    fn forecast(&self, index: usize, view: View) -> Vec<(usize, f64)> {
        let reservation = reservation(view.robots, index);
        let elapsed = view.world.clock.mission_time().saturating_sub(self.scheduled_at);
        reservation
            .route
            .forecast(reservation.is_at_leg_end(&view.world.config), elapsed.as_secs_f64())
    }

    fn outlook(&self, index: usize, view: View) -> Option<Outlook> {
        self.scheduled.as_ref()?;
        reservation(view.robots, index).route.outlook()
    }

    fn waits_for<'a>(&self, index: usize, view: View<'a>) -> Vec<&'a TrackedRobot> {
        let unlocated = view.robots.on_floor().filter(|(_, _, it)| it.place.is_none());
        let mut ids: Vec<_> = unlocated.map(|(id, ..)| id).collect();
        if ids.is_empty() {
            ids.extend(self.awaited(index, view.robots).chain(Self::hazards_ahead(index, view)));
            ids.sort_unstable();
            ids.dedup();
        }
        ids.into_iter().filter_map(|id| view.robots.get(id)).collect()
    }
}
