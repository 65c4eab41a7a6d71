//! Starts a stream's allocations, and takes their results.

use std::sync::Arc;
use std::task::Poll;
use std::time::{Duration, Instant};

use super::top_up::ENOUGH_FOR_WORK;
use super::{Run, Scope, View, urgency};
use crate::executor::jobs::Job;
use crate::executor::jobs::allocation::Allocation;
use crate::executor::jobs::replanner::Cause;
use crate::executor::report::status::Reason;
use crate::executor::robot::reservation::point_at;
use crate::tour::Round;
use crate::{End, Plan, Robot, SkipReason, Window};

/// Without news, the allocation is improved and its times are renewed this often.
const INTERVAL: Duration = Duration::from_secs(10);
/// What an allocation allows for a wait that lasts until an operator ends it.
const OPERATOR_SECONDS: f64 = 60.0;

impl Run {
    /// The allocation to start now, if one is due.
    pub(super) fn next_allocation(&mut self, view: View) -> Option<Job> {
        let (world, progress) = (view.world, &view.mission.progress);
        if !progress.takes_tasks || progress.is_finished || self.members.is_empty() {
            return None;
        }
        let dispatcher = &mut self.dispatcher;
        if world.clock.mission_time() >= dispatcher.began + INTERVAL {
            dispatcher.replanner.request(Cause::MayImprove, world.maps.version());
        }
        let is_urgent = dispatcher.replanner.is_due_now();
        let needs = dispatcher.replanner.ready(!is_urgent, world.clock.steady())?;
        let Poll::Ready(Ok(planner)) = world.planner(needs) else { return None };
        dispatcher.rounds += 1;
        dispatcher.began = world.clock.mission_time();
        let control = dispatcher.replanner.start(world.maps.prepared(), world.clock.steady());
        let round = Round { number: dispatcher.rounds, is_urgent };
        Some(Job::Allocate { planner, allocation: self.allocation(round, view), control })
    }

    fn allocation(&self, round: Round, view: View) -> Allocation {
        let (whole, progress) = (view.mission.mission(), &view.mission.progress);
        let is_due = |&goal: &usize| {
            !whole.job_of(goal).any(|it| progress.is_pending(it) && self.dispatcher.is_deferred(it))
        };
        let goals: Vec<_> = progress.pending().filter(is_due).collect();
        let movers = self.movers(view);
        let mut tracked = view.mission_for_plan();
        urgency::set(&mut tracked, &goals, movers.len());
        for &goal in
            goals.iter().filter(|&&goal| view.mission.due_from(goal) > whole.goals[goal].opens())
        {
            let window = Window::new(view.mission.due_from(goal), whole.goals[goal].closes());
            tracked.request.mission.goals[goal].window = Some(window.after(view.elapsed()));
        }
        let mut robots = Vec::new();
        for index in movers {
            let name = &view.spec(index).name;
            let next = self
                .committed_stop(index, view)
                .filter(|(goal, _)| goals.binary_search(goal).is_ok());
            if let Some((goal, _)) = next {
                let mission = &mut tracked.request.mission;
                mission.goals[goal].hints.is_next = true;
                for stop in mission.job_of(goal) {
                    mission.goals[stop].robot = Some(name.clone());
                }
            }
            let order = match self.dispatcher.order_of(name) {
                [] => self.policy.goals(index, view).into(),
                order => order.iter().map(|appointment| appointment.goal).collect(),
            };
            robots.push((self.robot_for_allocation(index, next, view), order));
        }
        let cache = Arc::clone(&self.dispatcher.cache);
        Allocation { tracked, robots, goals, chargers: view.usable_chargers(), round, cache }
    }

    /// The robots that can take stops. A single robot that is stuck keeps its stops, since no other can.
    fn movers(&self, view: View) -> Vec<usize> {
        let is_out = |index: usize| self.keeps_robots_apart() && view.robots[index].is_immobile();
        self.robots(view).filter(|&index| !is_out(index)).collect()
    }

    /// The stop that a robot is on its way to and keeps, with the seconds until it is there.
    fn committed_stop(&self, index: usize, view: View) -> Option<(usize, f64)> {
        let charges_first =
            self.policy.outlook(index, view).is_some_and(|it| it.ends_at_charger && it.goals == 0);
        let is_held_up = self.is_delayed(index, view) || view.waits_for_operator(index);
        if charges_first || view.pose(index).is_none() || is_held_up {
            return None;
        }
        let next = self.policy.forecast(index, view).first().copied();
        next.filter(|&(goal, _)| view.mission.can_serve_after(index, &[], goal))
    }

    /// The robot as it will be when it can next set out.
    fn robot_for_allocation(&self, index: usize, next: Option<(usize, f64)>, view: View) -> Robot {
        let tracked = &view.robots[index];
        let dock = tracked.docking.as_ref().map(|docking| point_at(&docking.place));
        let start = dock.or_else(|| tracked.monitor.last_pose().or(view.home(index)).cloned());
        let start = start.or_else(|| view.world.initial_pose().ok().flatten());
        let mut robot = view.robot_for_plan(index, start, 0.0, None);
        robot.end = End::Any;
        robot.delay = view.wait_left(index);
        if view.waits_for_operator(index) {
            robot.delay += OPERATOR_SECONDS;
        }
        if let Some(docking) = tracked.charging() {
            let needed = if docking.is_top_up { ENOUGH_FOR_WORK } else { docking.needed };
            robot.delay += if docking.is_top_up {
                tracked.battery.seconds_to_charge(needed)
            } else {
                view.charging_left(index)
            };
            robot.charge = robot.charge.map(|charge| charge.max(needed));
        }
        if let Some(limits) = &mut robot.limits {
            limits.tops_up = false;
        }
        robot.speed = Some(robot.planned_speed() * (1.0 - self.dispatcher.traffic_share));
        // The schedule knows what delays the robot on the way to its next stop.
        if let (Some((goal, seconds)), Some(route)) = (next, self.policy.route(index, view))
            && route.order.first() == Some(&goal)
        {
            let driving =
                crate::plan::length(&route.path[..=route.arrivals[0]]) / robot.planned_speed();
            robot.delay = robot.delay.max(seconds - driving);
        }
        robot
    }

    pub fn on_allocated(
        &mut self,
        result: Result<Box<Plan>, Reason>,
        scope: Option<Scope>,
        now: Instant,
    ) {
        let (Some(_), Some(scope)) = (self.dispatcher.replanner.finish(true, now), scope) else {
            return;
        };
        // If no robot can set out, the plan that follows says why.
        let plan = result.map_or_else(|_| Plan::default(), |plan| *plan);
        for missed in plan.skipped.iter().filter(|it| it.reason == SkipReason::MissesWindow) {
            if scope.mission.due_from(missed.index)
                > scope.mission.mission().goals[missed.index].opens()
            {
                scope.mission.progress.goals[missed.index].is_pressing = true;
                self.dispatcher.request(scope.world);
            }
        }
        self.dispatcher.on_allocated(plan, scope.view());
        let before: Vec<_> = self.blocked.goals().collect();
        self.blocked
            .set_goals(self.dispatcher.left_out(scope.view()), scope.world.clock.mission_time());
        self.revision += u64::from(!self.blocked.goals().eq(before));
        for index in self.robots(scope.view()).collect::<Vec<_>>() {
            if scope.robots[index].charging().is_some()
                && !self.dispatcher.horizon(index, scope.view()).goals.is_empty()
            {
                scope.robots[index].top_up.end_for_work();
            }
        }
    }

    /// Asks for a plan if the allocation has moved on from the routes. A robot that charges gets one when
    /// it is done.
    pub(super) fn check_horizons(&mut self, scope: &Scope) {
        let view = scope.view();
        if !view.mission.progress.takes_tasks {
            return;
        }
        self.dispatcher.update(self.movers(view), view.world);
        let needs_plan = |&index: &usize| {
            view.robots[index].charging().is_none() && self.dispatcher.needs_plan(index, view)
        };
        if self.dispatcher.has_orders(view) && self.dispatcher.movers.iter().any(needs_plan) {
            self.replan(Cause::Added, view.world);
        }
    }
}
