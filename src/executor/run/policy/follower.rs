//! Follows one robot along its route by its pose alone.

use std::time::{Duration, Instant};

use super::Location;
use super::active_route::ActiveRoute;
use crate::executor::jobs::replanner::{Cause, DRIVING_REST};
use crate::executor::report::status::Reason;
use crate::executor::robot::driver::ARRIVAL;
use crate::executor::robot::localization::{distance, distance_in_plane};
use crate::executor::robot::reservation::point_at;
use crate::executor::run::blocked::BlockedStops;
use crate::executor::run::{Halt, Scope, View};
use crate::executor::world::World;
use crate::plan::Visit;
use crate::{End, Point, Pose, Robot, RobotType, Route};

/// A leg is published only within this many metres of the robot, or within a cell if that is more.
const NEAR: f64 = 0.5;
/// A robot that is this many metres beside its leg, beyond `reached_radius` and a cell, has left it.
const STRAY: f64 = 1.0;
/// A robot that is not near its leg gets a new one after it has driven this many metres, or has been
/// stopped for this long. A wall may lie between the two.
const DRIFT: f64 = 1.0;
const STRANDED: Duration = Duration::from_secs(3);
/// A robot has set out once it has moved this many metres.
const SET_OUT: f64 = 0.3;

#[derive(Default)]
pub enum Phase {
    #[default]
    Planning,
    /// It must not drive for now. Its next route begins wherever it is afterwards.
    Halted,
    /// It has a route, but has not been found on it.
    Unfollowed(ActiveRoute),
    Driving(ActiveRoute),
    Ended,
}

/// What has happened since the robot was last located.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum News {
    /// It has passed a stop, so its leg is a new one.
    NewLeg,
    /// Its driver has reported that it is at its next stop.
    Arrived,
}

#[derive(Default)]
pub struct Follower {
    /// In the mission.
    index: usize,
    pub phase: Phase,
    /// The goals of its last route, which a replan keeps in order if it can.
    pub order: Vec<usize>,
    /// Where it was before it set out. A corrected pose moves that, and so does a push in a pause.
    standpoint: Option<Point>,
    /// It was found away from the mission's own start, so its routes begin at its pose.
    pub is_off_start: bool,
    /// Its pose when the last plan began, and the start that was given to that plan.
    planned_pose: Option<Point>,
    planned_start: Option<Point>,
    /// The stop that it last drove to.
    next_stop: Option<Pose>,
    /// Where and when it was last near its leg, or was replanned because it was not.
    last_near: Option<(Point, Instant)>,
    pub is_near_leg: bool,
    pub news: Option<News>,
}

impl Follower {
    pub fn new(index: usize) -> Self {
        Self { index, ..Self::default() }
    }

    pub fn route(&self) -> Option<&ActiveRoute> {
        match &self.phase {
            Phase::Unfollowed(route) | Phase::Driving(route) => Some(route),
            _ => None,
        }
    }

    pub fn take_route(&mut self, route: Route) {
        self.order.clone_from(&route.order);
        self.news = None;
        self.phase = Phase::Unfollowed(ActiveRoute::new(route, self.planned_start.clone()));
    }

    pub fn drop_route(&mut self) {
        if !matches!(self.phase, Phase::Halted) {
            self.phase = Phase::Planning;
        }
    }

    pub fn halt(&mut self, view: View) {
        let may_be_moved = matches!(view.halt(self.index), Some(Halt::Paused | Halt::NoPose));
        if may_be_moved || self.standpoint.is_none() {
            self.standpoint = view.pose(self.index).cloned();
        }
        self.phase = Phase::Halted;
    }

    pub fn pass_visit(&mut self) {
        if let Phase::Driving(route) = &mut self.phase {
            route.drop_leg();
            self.news = Some(News::NewLeg);
        }
    }

    pub fn locate(&mut self, blocked: &BlockedStops, scope: &mut Scope) -> Location {
        let pose = scope.view().pose(self.index).cloned();
        if self.standpoint.is_none() || matches!(self.phase, Phase::Halted) {
            self.standpoint.clone_from(&pose);
        }
        match (&self.phase, pose) {
            (Phase::Halted, _) => self.lose_route("the robot may go on"),
            (Phase::Driving(_), None) => self.lose_route("the robot has left TF"),
            (Phase::Ended, None) if !blocked.is_empty() => self.lose_route("the robot has left TF"),
            (Phase::Unfollowed(_), Some(pose)) => self.join_route(&pose, blocked, scope),
            (Phase::Driving(_), Some(pose)) => self.drive(&pose, blocked, scope),
            _ => Location::OnRoute,
        }
    }

    fn lose_route(&mut self, why: &'static str) -> Location {
        self.phase = Phase::Planning;
        Location::NeedsPlan(Cause::RouteLost(why))
    }

    fn join_route(&mut self, pose: &Point, blocked: &BlockedStops, scope: &mut Scope) -> Location {
        // A route from the first goal or from `initialpose` was a guess.
        let is_guess = self.planned_pose.is_none() && scope.view().spec(self.index).start.is_none();
        if let Phase::Unfollowed(mut route) = std::mem::take(&mut self.phase)
            && !is_guess
            && is_near(route.locate(pose, &scope.world.config).gap, scope.world)
        {
            self.phase = Phase::Driving(route);
            return self.drive(pose, blocked, scope);
        }
        self.is_off_start = true;
        self.lose_route("the robot is not on its route")
    }

    fn drive(&mut self, pose: &Point, blocked: &BlockedStops, scope: &mut Scope) -> Location {
        self.note_departure(pose, scope);
        let (view, world) = (scope.view(), scope.world);
        let Phase::Driving(route) = &mut self.phase else { return Location::OnRoute };
        let next = route.next_visit();
        // A robot charges before it waits.
        if !matches!(next, Some(Visit::Charge(_)))
            && blocked.must_wait_before(route.next_goal(), view.mission.mission().keep_order)
        {
            self.phase = Phase::Ended;
            return Location::OnRoute;
        }
        self.next_stop = Some(route.next_stop());
        let fix = route.locate(pose, &world.config);
        if fix.regained > 0
            && !world.maps.is_clear_now(&route.ahead()[..=fix.regained], &world.config)
        {
            return self.lose_route("the robot is back before something that blocks it");
        }
        let has_arrived = self.news.take_if(|news| *news == News::Arrived).is_some();
        let is_reported = has_arrived && fix.remaining <= ARRIVAL;
        let is_at_stop =
            (fix.is_at_stop || is_reported) && view.robots[self.index].monitor.is_steady();
        match next {
            _ if !is_at_stop => self.keep_to_leg(pose, fix.gap, view),
            Some(visit) => Location::AtVisit(visit),
            // In a stream, the dispatcher asks for a plan when more is due.
            None if !view.mission.progress.takes_tasks
                && view.mission.progress.pending().next().is_some() =>
            {
                self.lose_route("a goal was added")
            }
            None => Location::AtEnd,
        }
    }

    fn note_departure(&self, pose: &Point, scope: &mut Scope) {
        let view = scope.view();
        if !view.has_set_out(self.index)
            && self.standpoint.as_ref().is_some_and(|at| distance(pose, at) > SET_OUT)
        {
            let home = view.home(self.index).or(self.standpoint.as_ref()).cloned();
            scope.mission.progress.robots[self.index].home = home;
        }
    }

    /// Makes sure that the leg begins at the robot, which is `gap` metres from it.
    fn keep_to_leg(&mut self, pose: &Point, gap: f64, view: View) -> Location {
        let (world, now) = (view.world, view.world.clock.steady());
        self.is_near_leg = is_near(gap, world);
        let has_new_leg = self.news.take() == Some(News::NewLeg);
        if gap > STRAY + world.config.reached_radius + world.maps.cell_size()
            || (has_new_leg && !self.is_near_leg)
        {
            return self.lose_route("the robot has left its route");
        }
        let is_stranded = view.robots[self.index].progress.stalled_for() >= STRANDED;
        let needs_new_leg = !self.is_near_leg
            && self.last_near.as_ref().is_none_or(|(from, time)| {
                (distance(pose, from) > DRIFT || is_stranded) && now >= *time + DRIVING_REST
            });
        if self.is_near_leg || needs_new_leg {
            self.last_near = Some((pose.clone(), now));
        }
        if needs_new_leg { Location::NeedsPlan(Cause::MayImprove) } else { Location::OnRoute }
    }

    /// The robot as the next plan is to have it.
    pub fn for_plan(&mut self, view: View) -> Result<Robot, Reason> {
        let (own_start, pose) = (&view.spec(self.index).start, view.pose(self.index));
        let docking = view.robots[self.index].docking.as_ref();
        let start = match pose {
            // A dock may lie in blocked cells.
            _ if docking.is_some() => docking.map(|docking| point_at(&docking.place)),
            Some(pose)
                if own_start.is_none() || view.has_set_out(self.index) || self.is_off_start =>
            {
                Some(self.over_stop(pose, view))
            }
            None if own_start.is_none() => view.world.initial_pose()?,
            _ => own_start.clone(),
        };
        self.planned_pose = pose.cloned();
        self.planned_start.clone_from(&start);
        Ok(view.robot_for_plan(self.index, start, 0.0, self.standpoint.as_ref()))
    }

    /// On a grid, an aerial robot on its way up or down to a stop is taken to be exactly over that
    /// stop. From a little beside it, the planner would send it back to its cruising height first.
    fn over_stop(&self, pose: &Point, view: View) -> Point {
        let View { mission, world, .. } = view;
        let is_grid = world.maps.newest().is_some_and(|newest| !newest.map.is_volume());
        if world.config.robot_type != RobotType::Aerial || !is_grid {
            return pose.clone();
        }
        let goals = mission.progress.pending().map(|goal| &mission.mission().goals[goal].point);
        let end = match &view.spec(self.index).end {
            End::At(end) => Some(end),
            _ => mission.progress.robots[self.index].home.as_ref(),
        };
        let points = goals.chain(end).chain(&mission.mission().chargers).map(|at| (at.x, at.y));
        // The next stop comes first, since it may be a free cell that stands in for its point.
        let mut stops = self.next_stop.iter().map(|stop| (stop.x, stop.y)).chain(points);
        let stop = stops.find(|(x, y)| (x - pose.x).hypot(y - pose.y) < NEAR);
        stop.map_or_else(|| pose.clone(), |(x, y)| Point { x, y, ..pose.clone() })
    }

    /// Whether the last plan began at the mission's own start, though the robot is elsewhere.
    pub fn is_away_from_start(&self, view: View) -> bool {
        let own_start = &view.spec(self.index).start;
        match (own_start, view.pose(self.index)) {
            (Some(start), Some(pose)) if !self.is_off_start && *own_start == self.planned_start => {
                !is_near(distance_in_plane(start, pose), view.world)
            }
            _ => false,
        }
    }

    /// Whether it has moved since the last plan or the last call.
    pub fn take_has_moved(&mut self, view: View) -> bool {
        let Some(pose) = view.pose(self.index) else { return false };
        let monitor = &view.robots[self.index].monitor;
        let has_moved = self.planned_pose.as_ref().is_none_or(|from| monitor.has_moved_from(from));
        if has_moved {
            self.planned_pose = Some(pose.clone());
        }
        has_moved
    }
}

fn is_near(gap: f64, world: &World) -> bool {
    gap <= NEAR.max(world.maps.cell_size())
}
