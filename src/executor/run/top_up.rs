//! A robot that has nothing left to do tops up its battery, and then goes back to where it was. So does
//! one that only waits, if that is urgent.
//!
//! The mission does not wait for that, and a robot may go after the mission is completed. Work comes
//! first: a robot that tops up leaves its charger early for a goal or for another robot.

use std::time::Duration;

use super::charging::ChargingPlan;
use super::policy::RouteState;
use super::{Run, Scope, View};
use crate::RobotType;
use crate::executor::jobs::replanner::Cause;
use crate::executor::robot::battery;
use crate::executor::robot::localization::distance;
use crate::executor::robot::progress::Expectation;
use crate::executor::robot::top_up::Errand;

/// A robot tops up after it has been idle for this long, if it has less than this share of its
/// capacity.
const IDLE: Duration = Duration::from_secs(5);
const THRESHOLD: f64 = 0.6;
/// With less than this share to spare on the way to a charger, it goes even if it has to queue.
const URGENT: f64 = 0.1;
/// After a top-up it must lose this share before it goes again, however long the way back was.
const LEAST_LOSS: f64 = 0.05;
/// It does not leave a charger early before it has this share.
pub(super) const ENOUGH_FOR_WORK: f64 = 0.3;
/// A top-up for which there was no route is tried again after this long.
const RETRY: Duration = Duration::from_secs(30);
/// An idle robot that someone has moved by more metres than this is left alone.
const MOVED_BY_HAND: f64 = 1.0;

impl Run {
    pub(super) fn check_top_up(&mut self, index: usize, scope: &mut Scope) {
        let view = scope.view();
        let robot = &view.robots[index];
        let Some(level) = robot.battery.level() else { return };
        let (state, now) = (self.policy.state(index, view), view.world.clock.mission_time());
        if robot.docking.is_some() {
            return self.yield_charger(index, scope);
        }
        if robot.top_up.errand == Errand::AwaitingCharger {
            if let Some((_, retry)) = &mut scope.robots[index].top_up.idle
                && now >= *retry
            {
                *retry = now + RETRY;
                self.replan(Cause::Changed, scope.world);
            }
            return;
        }
        if robot.top_up.is_under_way() {
            if state == RouteState::Ended && !self.awaits_plan() {
                let top_up = &mut scope.robots[index].top_up;
                top_up.returned_with = Some(level.charge);
                top_up.errand = Errand::None;
                top_up.idle = None;
            }
            return;
        }
        let Some(pose) = view.pose(index).cloned() else { return };
        // A replan that leaves the robot where it is does not end its idle time.
        if self.is_active(view) && self.policy.expectation(index, view) == Expectation::Move {
            scope.robots[index].top_up.idle = None;
        } else if self.is_idle(index, view) {
            scope.robots[index].top_up.idle.get_or_insert((pose, now + IDLE));
            if self.should_top_up(index, scope.view()) {
                scope.robots[index].top_up.was_done = self.is_done(index, scope.view());
                scope.robots[index].top_up.errand = Errand::ToCharger;
                self.replan(Cause::Changed, scope.world);
            }
        }
    }

    fn is_idle(&self, index: usize, view: View) -> bool {
        let (progress, config) = (&view.mission.progress, &view.world.config);
        let has_landed = config.robot_type == RobotType::Aerial && config.land;
        (self.policy.state(index, view) == RouteState::Ended || progress.is_finished)
            && progress.failure.is_none()
            && !has_landed
            && view.halt(index).is_none()
            && !view.robots[index].is_immobile()
    }

    fn should_top_up(&self, index: usize, view: View) -> bool {
        let robot = &view.robots[index];
        let (Some((place, from)), Some(level)) = (&robot.top_up.idle, robot.battery.level()) else {
            return false;
        };
        // A robot that has made room for others finishes its top-up once they are done.
        let is_fresh =
            robot.top_up.returned_with.is_some_and(|before| level.charge > before - LEAST_LOSS);
        if view.world.clock.mission_time() < *from
            || view.pose(index).is_none_or(|pose| distance(pose, place) > MOVED_BY_HAND)
            || (is_fresh && (robot.top_up.has_filled || !view.mission.progress.is_finished))
        {
            return false;
        }
        let way = self.members[index].end_to_charger.unwrap_or(0.0);
        let least = battery::reserve(&view.world.config) + URGENT;
        let is_urgent = robot.battery.charge_after(way, 0.0).is_some_and(|left| left < least);
        let has_finished = view.mission.progress.is_finished
            || (!view.mission.goes_on()
                && self.is_done(index, view)
                && self.awaited_goal(index, view).is_none());
        let is_low = level.charge < THRESHOLD * level.capacity;
        // A robot that waits for a short time loses nothing, and its plan has left it enough.
        let is_draining = level.idle_drain > 0.0;
        if !(if has_finished { is_urgent || is_low } else { is_urgent && is_draining }) {
            return false;
        }
        let needs_charger = |&other: &usize| {
            view.robots[other].docking.is_some()
                || view.robots[other].top_up.errand == Errand::ToCharger
                || self.policy.outlook(other, view).is_some_and(|it| it.ends_at_charger)
        };
        let taken = if is_urgent { 0 } else { self.robots(view).filter(needs_charger).count() };
        taken < view.usable_chargers().len()
    }

    /// Shortens a top-up if the robot has work again, or holds up one that has.
    fn yield_charger(&mut self, index: usize, scope: &mut Scope) {
        let view = scope.view();
        let robot = &view.robots[index];
        if !robot.charging().is_some_and(|docking| docking.is_top_up) {
            return;
        }
        let has_work = |other: usize| {
            !view.robots[other].top_up.is_under_way() && !view.mission.progress.is_finished
        };
        let is_needed = |other: usize| {
            let level = view.robots[other].battery.level();
            has_work(other) || level.is_some_and(|level| level.charge < ENOUGH_FOR_WORK)
        };
        if (has_work(index) || self.held_for(index, view).any(is_needed))
            && let Some(docking) = &mut scope.robots[index].docking
        {
            docking.is_top_up = false;
            docking.needed = docking.needed.min(ENOUGH_FOR_WORK);
        }
    }

    /// Ends an errand if the plan has work for the robot, or no way to a charger or back.
    pub(super) fn on_top_up_plan(
        &mut self,
        index: usize,
        plan: Option<ChargingPlan>,
        scope: &mut Scope,
    ) {
        let is_done = scope.robots[index].top_up.was_done || scope.mission.progress.is_finished;
        let robot = &mut scope.robots[index];
        let retry = scope.world.clock.mission_time() + RETRY;
        let has_charger = plan.is_some_and(|plan| plan.first_charge.is_some());
        // The way from its end to the charger is taken to be as long as the way back to its end.
        let can_come_again = plan.and_then(|plan| plan.charge_left).zip(robot.battery.level());
        let can_come_again = can_come_again.is_none_or(|(left, level)| {
            left - (level.charge - left) >= battery::reserve(&scope.world.config)
        });
        let before = robot.top_up.errand;
        match before {
            _ if plan.is_some_and(|plan| plan.has_goals) => robot.top_up.end_for_work(),
            Errand::None => {}
            Errand::Returning if plan.is_some() => {}
            Errand::ToCharger | Errand::AwaitingCharger if has_charger => {
                robot.top_up.errand = Errand::ToCharger;
            }
            Errand::AwaitingCharger if is_done => {}
            Errand::ToCharger if is_done && !can_come_again => {
                robot.top_up.errand = Errand::AwaitingCharger;
                robot.top_up.idle.iter_mut().for_each(|(_, time)| *time = retry);
            }
            _ => {
                robot.top_up.errand = Errand::None;
                robot.top_up.idle = robot.pose().map(|pose| (pose.clone(), retry));
            }
        }
        // The robot's end depends on whether it waits for a charger.
        if (before == Errand::AwaitingCharger) != (robot.top_up.errand == Errand::AwaitingCharger) {
            self.replan(Cause::Changed, scope.world);
        }
    }

    /// After the mission, the run goes on only while robots top up or give way to those that do.
    pub(super) fn check_errands(&mut self, view: View) {
        let is_out = |index: usize| {
            let robot = &view.robots[index];
            robot.top_up.is_under_way() || robot.docking.is_some()
        };
        let is_driving = |index: usize| {
            matches!(self.policy.state(index, view), RouteState::Driving | RouteState::Held)
        };
        self.has_errands = self.robots(view).any(is_out)
            || (self.has_errands && (self.awaits_plan() || self.robots(view).any(is_driving)));
    }
}
