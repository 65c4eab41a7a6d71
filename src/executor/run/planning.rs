//! Starts the plans for what is left of a mission, and takes their results.

use std::sync::Arc;
use std::task::Poll;
use std::time::Instant;

use super::charging::ChargingPlan;
use super::{Run, Scope, View};
use crate::executor::jobs::replanner::Cause;
use crate::executor::jobs::{Job, Planned};
use crate::executor::report::status::Reason;
use crate::{Route, Warning};

impl Run {
    /// The plan to start now, if one is due.
    pub(super) fn next_job(&mut self, scope: &mut Scope) -> Option<Job> {
        let (world, now) = (scope.world, scope.world.clock.steady());
        let needs = self.replanner.ready(self.policy.can_wait_for_plan(), now)?;
        if self.members.is_empty()
            || self.lap_begins.is_some_and(|begins| now < begins)
            || !self.policy.can_plan(scope.view())
            || !self.dispatcher.has_orders(scope.view())
        {
            return None;
        }
        let Poll::Ready(planner) = world.planner(needs) else { return None };
        let horizons = self.dispatcher.hand_over(self.members.len(), scope.view());
        let work = self.policy.work(Arc::clone(&self.leg_cache), horizons, scope);
        match work.and_then(|work| Ok((planner?, work))) {
            Ok((planner, Some(work))) => {
                for (index, member) in self.members.iter_mut().enumerate() {
                    member.planned_charge = work.charge_of(&scope.view().spec(index).name);
                }
                let control = self.replanner.start(world.maps.prepared(), now);
                Some(Job::Plan { id: None, planner, work, control })
            }
            Ok((_, None)) => {
                self.replanner.stop();
                self.accept(
                    Planned::default(),
                    &vec![ChargingPlan::default(); self.members.len()],
                    scope,
                );
                None
            }
            Err(reason) => {
                self.replanner.stop();
                self.fail(reason, scope);
                None
            }
        }
    }

    pub fn on_planned(
        &mut self,
        result: Result<Box<Planned>, Reason>,
        scope: Option<Scope>,
        now: Instant,
    ) {
        let is_driving = scope.as_ref().is_some_and(|scope| {
            self.robots(scope.view()).any(|index| scope.view().has_set_out(index))
        });
        let (Some(finished), Some(mut scope)) = (self.replanner.finish(is_driving, now), scope)
        else {
            return;
        };
        let is_needed = finished.was_urgent || self.failure.is_some() || self.dispatcher.has_news;
        if !is_needed && !self.policy.prefers(result.as_deref().ok(), &self.blocked, scope.view()) {
            return;
        }
        let mut planned = match result {
            Ok(planned) => *planned,
            Err(reason) => return self.fail(reason, &mut scope),
        };
        let (progress, world) = (&scope.mission.progress, scope.world);
        let is_clear = |path: &[_]| world.maps.is_clear(path, finished.version, &world.config);
        let skips_only_pending =
            planned.plan.skipped.iter().all(|it| progress.is_pending(it.index));
        let robots = scope.mission.mission().robots.iter();
        let charging: Vec<_> =
            robots.map(|robot| ChargingPlan::of(&planned, &robot.name)).collect();
        if skips_only_pending && self.policy.take_routes(&mut planned, &is_clear, &mut scope) {
            self.accept(planned, &charging, &mut scope);
        } else {
            // The map or the progress has changed while the plan was made.
            self.replan(Cause::Changed, world);
        }
    }

    /// Takes over a plan whose routes the policy has taken.
    fn accept(&mut self, mut planned: Planned, charging: &[ChargingPlan], scope: &mut Scope) {
        if scope.mission.progress.takes_tasks {
            self.dispatcher.on_scheduled(&planned, scope.view());
            planned.plan.skipped = self.dispatcher.left_out(scope.view()).collect();
        }
        self.blocked.update(&planned, scope.world.clock.mission_time());
        for (index, member) in self.members.iter_mut().enumerate() {
            let robot = &mut scope.robots[index];
            member.shortfall = planned.shortfalls.remove(&robot.name);
            member.end_to_charger = charging[index].end_to_charger;
            robot.battery.on_planned();
        }
        let progress = &scope.mission.progress;
        // A flight that has set out is not diving when it comes back down to where it began.
        let homes = progress.robots.iter().filter_map(|robot| robot.home.as_ref()?.z);
        if let Some(home) = homes.reduce(f64::max) {
            planned.plan.warnings.retain(|warning| match *warning {
                Warning::BelowStart { lowest, .. } => Warning::of_descent(home, lowest).is_some(),
                _ => true,
            });
        }
        // The robots with a range may only be out of this plan.
        let has_batteries = scope.mission.mission().has_batteries();
        planned.plan.warnings.retain(|warning| !(has_batteries && *warning == Warning::NoRange));
        self.plan = planned.plan;
        self.lacks_dock_areas = planned.lacks_dock_areas;
        self.reached_before_plan = progress.reached.len();
        self.failure = None;
        self.on_plan_result(Some(charging), scope);
    }

    fn fail(&mut self, reason: Reason, scope: &mut Scope) {
        self.blocked = super::BlockedStops::default();
        for (index, member) in self.members.iter_mut().enumerate() {
            member.shortfall = None;
            scope.robots[index].battery.on_planned();
        }
        if let Some(cause) = self.policy.on_failure(scope) {
            return self.replan(cause, scope.world);
        }
        self.failure = Some(reason);
        self.on_plan_result(None, scope);
    }

    /// `charging` is `None` if the plan has failed.
    fn on_plan_result(&mut self, charging: Option<&[ChargingPlan]>, scope: &mut Scope) {
        self.outdated_by = None;
        self.superseded.clear();
        self.revision += 1;
        for index in self.robots(scope.view()).collect::<Vec<_>>() {
            let plan = charging.map(|plans| plans[index]);
            self.on_charging_plan(index, plan, scope);
            self.on_top_up_plan(index, plan, scope);
        }
    }

    /// Whether the new route begins at the mission's own start though the robot is elsewhere. It is
    /// published once, before the robot gets a route from its pose.
    pub fn is_route_provisional(&self, view: View) -> bool {
        self.policy.is_route_provisional(view)
    }

    /// Each robot's route from its last stop on, or `None` unless all are valid.
    pub fn routes(&self, view: View) -> Option<Vec<Route>> {
        (0..self.members.len()).map(|index| self.policy.route(index, view)).collect()
    }
}
