//! Time windows that close, and the results of the actions at goals.

use std::time::Duration;

use super::{Run, Scope};
use crate::SkipReason;
use crate::executor::GoalId;
use crate::executor::jobs::replanner::Cause;
use crate::executor::mission::progress::GoalState;
use crate::executor::mission::stop_action::StopAction;
use crate::io::text::quoted;

impl Run {
    /// Abandons each goal whose window has closed. A load that is on board is still dropped off.
    pub(super) fn check_windows(&mut self, scope: &mut Scope) {
        if !scope.mission.mission().has_windows() {
            return;
        }
        let view = scope.view();
        // A mission whose robots are not in TF is only planned for, and its clock does not run.
        let is_followed = self.robots(view).any(|index| view.pose(index).is_some());
        if is_followed && view.world.clock.ros() > 0.0 {
            scope.mission.progress.began.get_or_insert(scope.world.clock.ros());
        }
        let (mission, elapsed) = (&*scope.mission, scope.view().elapsed());
        let is_missed = |goal: &usize| {
            mission.mission().goals[*goal].closes() < elapsed
                && !mission.progress.carriers.contains_key(goal)
        };
        for goal in mission.progress.pending().filter(is_missed).collect::<Vec<_>>() {
            scope.mission.progress.goals[goal].state =
                GoalState::Abandoned(SkipReason::MissesWindow);
            self.on_goal_closed(goal, scope);
        }
        if !scope.mission.progress.takes_tasks && !self.awaits_plan() {
            self.replan_if_late(scope);
        }
    }

    /// Plans once more for a robot that has fallen so far behind that it would miss a window.
    fn replan_if_late(&mut self, scope: &Scope) {
        let view = scope.view();
        for index in self.robots(view) {
            let goals = &view.mission.mission().goals;
            let is_late =
                |&(goal, seconds): &(usize, f64)| view.elapsed() + seconds > goals[goal].closes();
            if let Some((goal, _)) = self.policy.forecast(index, view).into_iter().find(is_late)
                && self.members[index].late_for.replace(goal) != Some(goal)
            {
                self.replan(Cause::Added, scope.world);
            }
        }
    }

    /// Fails the actions that have taken longer than `action_timeout`.
    pub(super) fn check_actions(&mut self, scope: &mut Scope) {
        let (now, limit) = (scope.world.clock.mission_time(), scope.world.config.action_timeout);
        let is_overdue = |&(robot, ..): &(usize, usize, _)| {
            scope.robots[robot]
                .dwell_since
                .is_some_and(|since| now > since + Duration::from_secs_f64(limit))
        };
        for (.., action) in scope.mission.running_actions().filter(is_overdue).collect::<Vec<_>>() {
            self.on_action_result(
                action.id,
                Err(format!("no result came within {limit} s")),
                scope,
            );
        }
    }

    /// The result is ignored if the robot no longer waits for it.
    pub fn on_action_result(&mut self, id: GoalId, result: Result<(), String>, scope: &mut Scope) {
        let Some((robot, goal, action)) = scope.mission.running_actions().find(|it| it.2.id == id)
        else {
            return;
        };
        let Err(why) = result else {
            scope.mission.progress.robots[robot].action =
                Some(StopAction { is_done: true, ..action });
            return;
        };
        let name =
            quoted(scope.mission.mission().goals[goal].action.as_deref().unwrap_or_default());
        scope.mission.fail_action(robot, format!("its action {name} has failed: {why}"));
        self.on_goal_failed(goal, scope);
    }
}
