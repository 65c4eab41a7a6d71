//! What follows when robots are stopped with work left: another plan, or giving up what is blocked.

use std::time::Duration;

use super::policy::RouteState;
use super::{Run, Scope, View};
use crate::SkipReason;
use crate::executor::jobs::replanner::Cause;

/// How often robots that are all stopped with work left are replanned from where they are, before
/// only a better plan is accepted.
const RETRIES: u32 = 3;

impl Run {
    /// Tries again what is blocked, and abandons it once it has been waited for long enough.
    pub(super) fn check_blocked_stops(&mut self, scope: &mut Scope) {
        let view = scope.view();
        let is_anyone_free = self.robots(view).any(|index| view.halt(index).is_none());
        self.blocked.set_time(view.world.clock.mission_time(), is_anyone_free);
        if view.mission.progress.takes_tasks && self.abandon_unreachable(scope) {
            return;
        }
        let view = scope.view();
        if self.awaits_plan() || view.is_paused {
            return;
        }
        if let Some(cause) = self.retry(view) {
            return self.replan(cause, scope.world);
        }
        let overdue = self.overdue_goals(view);
        if overdue.is_empty() && !self.is_end_overdue(view) {
            self.is_last_try = false;
            return;
        }
        // The map may have changed since the last plan, so one more is made on the newest map.
        self.is_last_try = !self.is_last_try;
        if self.is_last_try {
            self.replan(Cause::Changed, scope.world);
        } else if !overdue.is_empty() {
            for goal in overdue {
                self.blocked.abandon(goal, &mut scope.mission.progress);
            }
            self.on_stop_dropped("a goal was given up", scope);
        } else if scope.mission.is_last_lap() {
            self.blocked.abandon_end();
        } else {
            self.close_lap_without_end(scope);
        }
    }

    /// In a stream the robots may never come to a stop, so what the map cuts off is not waited for until
    /// they do. Returns whether it has abandoned a goal.
    fn abandon_unreachable(&mut self, scope: &mut Scope) -> bool {
        let view = scope.view();
        let is_overdue = |&(goal, reason): &(usize, SkipReason)| {
            // A robot that cannot move now may be the only one on that side of a wall.
            let is_cut_off = match reason {
                SkipReason::OffMap | SkipReason::Blocked => true,
                SkipReason::Unreachable => {
                    !self.robots(view).any(|it| view.robots[it].is_immobile())
                }
                _ => false,
            };
            is_cut_off && self.blocked.is_overdue(Some(goal), Duration::ZERO, self.patience(view))
        };
        let overdue: Vec<_> = self.blocked.goals().filter(is_overdue).collect();
        for &(goal, _) in &overdue {
            self.blocked.abandon(goal, &mut scope.mission.progress);
            self.on_goal_closed(goal, scope);
        }
        !overdue.is_empty()
    }

    /// Robots that have moved since a plan that left something out may get further with another.
    fn retry(&mut self, view: View) -> Option<Cause> {
        let is_held = |index| self.policy.state(index, view) == RouteState::Held;
        let is_anyone_held = self.robots(view).any(is_held);
        let is_standstill = self.stopped_since(|_| true, view).is_some()
            && (is_anyone_held || !self.blocked.is_empty());
        if !(is_standstill || self.failure.is_some()) || !self.policy.take_has_moved(view) {
            return None;
        }
        self.retries = self.retries.saturating_add(1);
        // Robots wait for each other in a circle only if one has stopped further short than it may.
        Some(if self.retries <= RETRIES || is_anyone_held {
            Cause::Changed
        } else {
            Cause::MayImprove
        })
    }

    /// The mission time since which all of the chosen robots have been stopped with nothing to
    /// drive. Robots that the mission does not wait for do not count, and at least one must be left.
    fn stopped_since(&self, is_chosen: impl Fn(usize) -> bool, view: View) -> Option<Duration> {
        let mut latest = None;
        for index in self.robots(view).filter(|&index| is_chosen(index)) {
            let robot = &view.robots[index];
            let is_left_behind = !view.mission.is_last_lap() && self.is_delayed(index, view);
            let tops_up =
                robot.top_up.was_done && robot.top_up.is_under_way() && robot.charging().is_some();
            if !robot.is_immobile() && !is_left_behind && !tops_up {
                let since = self.members[index].stopped_since?.max(robot.driver.busy_at());
                latest = latest.max(Some(since));
            }
        }
        latest
    }

    /// What waits for a stuck or paused robot is not lost by that, but a patrol goes on without it.
    fn must_wait_for_robot(&self, view: View) -> bool {
        view.mission.is_last_lap()
            && self.robots(view).any(|index| view.robots[index].is_immobile())
    }

    fn overdue_goals(&self, view: View) -> Vec<usize> {
        let mut overdue: Vec<usize> = Vec::new();
        if self.must_wait_for_robot(view) {
            return overdue;
        }
        let goals = &view.mission.mission().goals;
        for (goal, reason) in self.blocked.goals() {
            // A task waits for room on a robot, and for as long as its window is open.
            let can_wait = matches!(
                reason,
                SkipReason::LacksSkill
                    | SkipReason::OverCapacity
                    | SkipReason::MissesWindow
                    | SkipReason::OtherStop
            );
            if can_wait && goals[goal].task.is_some() {
                continue;
            }
            // What other robots obstruct may open as long as any robot moves.
            let matters = |index| reason == SkipReason::Obstructed || view.may_serve(index, goal);
            // With keep_order, a goal is waited for only when those before it are done with.
            let is_before = |&earlier: &usize| {
                goals[earlier].robot == goals[goal].robot && !overdue.contains(&earlier)
            };
            let mut earlier = view.mission.progress.pending().take_while(|&it| it < goal);
            if view.mission.mission().keep_order && earlier.any(|it| is_before(&it)) {
                continue;
            }
            let stopped = self.stopped_since(matters, view);
            if stopped
                .is_some_and(|it| self.blocked.is_overdue(Some(goal), it, self.patience(view)))
            {
                overdue.push(goal);
            }
        }
        overdue
    }

    /// The end is waited for last.
    fn is_end_overdue(&self, view: View) -> bool {
        let stopped = self.stopped_since(|_| true, view);
        self.blocked.goals().next().is_none()
            && !self.must_wait_for_robot(view)
            && stopped.is_some_and(|it| self.blocked.is_overdue(None, it, self.patience(view)))
    }

    /// The parameter `patience`. A driver needs some time to clear its costmaps, and a fleet to
    /// make way.
    fn patience(&self, view: View) -> Duration {
        let patience = Duration::from_secs_f64(view.world.config.patience);
        let has_driver =
            |index: usize| view.robots[index].driver.status(&view.world.clock).is_some();
        if self.keeps_robots_apart() || self.robots(view).any(has_driver) {
            patience.max(super::blocked::LEAST_WAIT)
        } else {
            patience
        }
    }
}
