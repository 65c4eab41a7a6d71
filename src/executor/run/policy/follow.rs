//! The policy for robots that need not keep clear of each other. A robot may drive all the way to its
//! next stop. Whenever its route is in doubt, the route is dropped and the next begins at its pose.

use std::sync::{Arc, Mutex};

use super::active_route::ActiveRoute;
use super::follower::{Follower, News, Phase};
use super::{DriverFailure, Location, PathCheck, Policy, ReleasedLeg, RouteState};
use crate::executor::jobs::remainder::Remainder;
use crate::executor::jobs::replanner::Cause;
use crate::executor::jobs::{Planned, Work};
use crate::executor::report::status::Reason;
use crate::executor::robot::docking::Docking;
use crate::executor::robot::driver::{Leg, Order, StopId};
use crate::executor::robot::progress::Expectation;
use crate::executor::robot::registry::Registry;
use crate::executor::robot::{Approach, Outlook};
use crate::executor::run::blocked::BlockedStops;
use crate::executor::run::dispatch::Horizon;
use crate::executor::run::{Scope, View};
use crate::mission::MAX_CHARGERS;
use crate::plan::Visit;
use crate::planner::LegCache;
use crate::{End, Pose, Robot, Route};

pub struct Follow {
    followers: Vec<Follower>,
    /// The id of this lap's end. The ids of its goals follow, and those of chargers lie before it.
    first_stop: StopId,
}

impl Follow {
    pub fn new(robots: usize) -> Self {
        Self { followers: (0..robots).map(Follower::new).collect(), first_stop: fastrand::u64(..) }
    }

    /// `None` stands for the end. Each stop to charge comes after another count of goals, or is at
    /// another charger.
    fn id_of(&self, visit: Option<Visit>, view: View) -> StopId {
        match visit {
            None => self.first_stop,
            Some(Visit::Goal(goal)) => self.goal_id(goal),
            Some(Visit::Charge(charge)) => {
                let reached = view.mission.progress.reached.len();
                self.first_stop.wrapping_sub((reached * MAX_CHARGERS + charge.charger + 1) as u64)
            }
        }
    }

    fn goal_id(&self, goal: usize) -> StopId {
        self.first_stop.wrapping_add(goal as u64 + 1)
    }

    fn routes(&self) -> impl Iterator<Item = &[Pose]> {
        self.followers.iter().filter_map(|follower| Some(follower.route()?.ahead()))
    }
}

impl Policy for Follow {
    fn keeps_robots_apart(&self) -> bool {
        false
    }

    fn can_plan(&self, view: View) -> bool {
        (0..self.followers.len()).all(|index| {
            let awaits_plan = view.robots[index].docking.as_ref().is_some_and(Docking::awaits_plan);
            (view.halt(index).is_none() || awaits_plan)
                && !view.world.may_yet_find(&view.spec(index).name)
        })
    }

    fn can_wait_for_plan(&self) -> bool {
        self.followers.iter().all(|it| !matches!(it.phase, Phase::Planning | Phase::Ended))
    }

    fn work(
        &mut self,
        cache: Arc<Mutex<LegCache>>,
        horizons: Option<&[Horizon]>,
        scope: &mut Scope,
    ) -> Result<Option<Work>, Reason> {
        let view = scope.view();
        let robots = self.followers.iter_mut().map(|follower| follower.for_plan(view));
        let robots = robots.collect::<Result<Vec<_>, _>>()?;
        let horizons: Option<Vec<_>> =
            horizons.map(|all| all.iter().map(|it| &it.goals[..]).collect());
        let goals = horizons
            .as_ref()
            .map_or_else(|| view.mission.progress.pending().collect(), |it| it.concat());
        let stays = |robot: &Robot| {
            let tops_up = robot.limits.is_some_and(|limits| limits.tops_up);
            robot.start.is_none() || (robot.end == End::Any && !view.world.config.land && !tops_up)
        };
        if goals.is_empty() && !view.mission.mission().goals.is_empty() && robots.iter().all(stays)
        {
            self.followers.iter_mut().for_each(|follower| follower.phase = Phase::Ended);
            return Ok(None);
        }
        let (tracked, chargers) = (view.mission_for_plan(), view.usable_chargers());
        let mut remainder = if let Some(horizons) = horizons {
            Remainder::of_horizons(&tracked, robots, &horizons, chargers)
        } else {
            let mut remainder = Remainder::new(&tracked, robots, goals, chargers);
            remainder.orders = Some(self.followers.iter().map(|it| it.order.clone()).collect());
            remainder
        };
        remainder.cache = Some(cache);
        remainder.ends_can_wait = (0..self.followers.len()).all(|it| view.pose(it).is_some());
        Ok(Some(Work::Routes(remainder)))
    }

    fn prefers(&self, _: Option<&Planned>, _: &BlockedStops, _: View) -> bool {
        true
    }

    fn take_routes(
        &mut self,
        planned: &mut Planned,
        is_clear: &PathCheck,
        scope: &mut Scope,
    ) -> bool {
        let is_pending = |goal: &usize| scope.mission.progress.is_pending(*goal);
        let is_valid = |route: &Route| route.order.iter().all(is_pending) && is_clear(&route.path);
        if !planned.plan.routes.iter().all(is_valid) {
            return false;
        }
        for (follower, route) in self.followers.iter_mut().zip(planned.plan.routes.drain(..)) {
            if !matches!(follower.phase, Phase::Halted) {
                follower.take_route(route);
            }
        }
        true
    }

    fn on_failure(&mut self, scope: &mut Scope) -> Option<Cause> {
        self.invalidate_routes();
        let follower = self.followers.iter_mut().find(|it| it.is_away_from_start(scope.view()))?;
        follower.is_off_start = true;
        Some(Cause::RouteLost("the robot is not at the mission's start"))
    }

    fn take_has_moved(&mut self, view: View) -> bool {
        self.followers.iter_mut().any(|follower| follower.take_has_moved(view))
    }

    fn forget_unstarted_orders(&mut self, view: View) {
        for (index, follower) in self.followers.iter_mut().enumerate() {
            if !view.has_set_out(index) {
                follower.order.clear();
            }
        }
    }

    fn is_route_provisional(&self, view: View) -> bool {
        self.followers.iter().any(|it| it.route().is_some() && it.is_away_from_start(view))
    }

    fn check_routes(&mut self, is_clear: &PathCheck, _: &mut Registry) -> bool {
        self.routes().all(is_clear)
    }

    fn invalidate_routes(&mut self) {
        self.followers.iter_mut().for_each(Follower::drop_route);
    }

    fn take_back_route(&mut self, index: usize, _: &mut Registry) {
        self.followers[index].drop_route();
    }

    fn begin_lap(&mut self) {
        self.first_stop = fastrand::u64(..);
    }

    fn paths_ahead(&self) -> Vec<Vec<Pose>> {
        self.routes().map(<[Pose]>::to_vec).collect()
    }

    fn locate(&mut self, index: usize, blocked: &BlockedStops, scope: &mut Scope) -> Location {
        self.followers[index].locate(blocked, scope)
    }

    fn pass_visit(&mut self, index: usize, _: &mut Registry) {
        self.followers[index].pass_visit();
    }

    fn end_route(&mut self, index: usize) {
        self.followers[index].phase = Phase::Ended;
    }

    fn halt(&mut self, index: usize, view: View) {
        self.followers[index].halt(view);
    }

    fn on_driver_result(
        &mut self,
        index: usize,
        stop: StopId,
        has_arrived: bool,
        scope: &mut Scope,
    ) -> Option<DriverFailure> {
        let Phase::Driving(route) = &self.followers[index].phase else { return None };
        let visit = route.next_visit();
        if self.id_of(visit, scope.view()) != stop {
            return None;
        }
        self.followers[index].news = has_arrived.then_some(News::Arrived);
        (!has_arrived).then(|| visit.map_or(DriverFailure::End, DriverFailure::Visit))
    }

    fn leg<'a>(&'a self, index: usize, view: View<'a>) -> Option<ReleasedLeg<'a>> {
        let follower = &self.followers[index];
        let (route, begins_at_robot) = match &follower.phase {
            Phase::Driving(route) => (route, follower.is_near_leg),
            Phase::Unfollowed(route) if view.pose(index).is_none() => {
                // Something moves in TF. If that is the robot under another name, a leg from the
                // first goal would not begin at it.
                let may_be_elsewhere = view.is_followed(index) && view.world.tf.is_live();
                if may_be_elsewhere && view.starts_at_first_goal(index) {
                    return None;
                }
                (route, false)
            }
            _ => return None,
        };
        let key = (self.id_of(route.next_visit(), view), false);
        Some(ReleasedLeg { poses: route.leg(), key, begins_at_robot })
    }

    fn order(&self, index: usize, has_leg: bool, view: View) -> Order {
        match &self.followers[index].phase {
            Phase::Driving(route) => {
                let stop = self.id_of(route.next_visit(), view);
                Order::Drive(Leg { stop, poses: route.leg().into(), is_optional: false })
            }
            Phase::Planning if has_leg => Order::CarryOn,
            _ => Order::Stop,
        }
    }

    fn stop_pose(&self, index: usize, _: View) -> Option<Pose> {
        Some(self.followers[index].route()?.next_stop())
    }

    fn approach(&self, index: usize, view: View) -> Option<Approach> {
        let route = self.followers[index].route()?;
        Some(Approach { stop: self.id_of(route.next_visit(), view), pose: route.next_stop() })
    }

    fn stop_id(&self, goal: Option<usize>) -> Option<StopId> {
        Some(goal.map_or(self.first_stop, |goal| self.goal_id(goal)))
    }

    fn state(&self, index: usize, _: View) -> RouteState {
        match self.followers[index].phase {
            Phase::Planning | Phase::Halted => RouteState::Missing,
            Phase::Unfollowed(_) => RouteState::Unfollowed,
            Phase::Driving(_) => RouteState::Driving,
            Phase::Ended => RouteState::Ended,
        }
    }

    fn expectation(&self, index: usize, _: View) -> Expectation {
        match self.followers[index].phase {
            Phase::Driving(_) => Expectation::Move,
            Phase::Planning | Phase::Unfollowed(_) => Expectation::Undecided,
            Phase::Halted | Phase::Ended => Expectation::Rest,
        }
    }

    fn route(&self, index: usize, _: View) -> Option<Route> {
        Some(self.followers[index].route()?.route.clone())
    }

    fn goals<'a>(&'a self, index: usize, _: View<'a>) -> &'a [usize] {
        let follower = &self.followers[index];
        follower.route().map_or(&follower.order, |active| &active.route.order)
    }

    fn forecast(&self, index: usize, _: View) -> Vec<(usize, f64)> {
        self.followers[index].route().map(ActiveRoute::forecast).unwrap_or_default()
    }

    fn outlook(&self, index: usize, _: View) -> Option<Outlook> {
        self.followers[index].route()?.outlook()
    }
}
