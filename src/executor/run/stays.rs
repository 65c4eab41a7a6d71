//! Time windows that close, and the results of the actions at goals.

use std::time::Duration;

use super::{Halt, Run, Scope};
use crate::SkipReason;
use crate::executor::GoalId;
use crate::executor::jobs::replanner::Cause;
use crate::executor::mission::progress::GoalState;
use crate::executor::mission::stop_action::Cancellation;
use crate::executor::robot::driver::ARRIVAL;
use crate::executor::robot::localization::distance_in_plane;
use crate::io::text::quoted;

/// A robot waits this long for its server to end an action that has timed out.
const TIME_TO_CANCEL: Duration = Duration::from_secs(5);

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
        let elapsed = scope.view().elapsed();
        // A robot that has come in time may have been kept from beginning.
        for index in self.robots(scope.view()).collect::<Vec<_>>() {
            if let Some(goal) = scope.mission.progress.robots[index].dwells_at
                && scope.mission.mission().goals[goal].closes() < elapsed
                && scope.mission.has_yet_to_begin(index, scope.world)
                && scope.view().halt(index) != Some(Halt::AtGoal)
                && !scope.mission.progress.carriers.contains_key(&goal)
            {
                scope.mission.interrupt_stay(index);
            }
        }
        let mission = &*scope.mission;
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

    /// A robot that was moved away while it waited for a stop to open has to come again.
    pub(super) fn check_is_at_stop(&mut self, index: usize, scope: &mut Scope) {
        let (view, config) = (scope.view(), &scope.world.config);
        let reach = ARRIVAL + config.reached_radius + config.goal_tolerance;
        if let Some(goal) = view.mission.progress.robots[index].dwells_at
            && view.mission.has_yet_to_begin(index, view.world)
            && let Some(pose) = view.pose(index)
            && distance_in_plane(pose, &view.mission.mission().goals[goal].point) > reach
        {
            scope.mission.interrupt_stay(index);
            self.on_stop_dropped("the robot was moved away from its stop", scope);
        }
    }

    /// Cancels the actions that have taken longer than `action_timeout`, and fails those that still do
    /// not end.
    pub(super) fn check_actions(&mut self, scope: &mut Scope) {
        let now = scope.world.clock.mission_time();
        let limit = Duration::from_secs_f64(scope.world.config.action_timeout);
        for (robot, _, action) in scope.mission.running_actions().collect::<Vec<_>>() {
            let taken = now.saturating_sub(*scope.robots[robot].dwell_since.get_or_insert(now));
            if taken > limit + TIME_TO_CANCEL {
                self.on_action_result(action.id, Err("its server has not ended it".into()), scope);
            } else if taken > limit {
                scope.mission.cancel_action(robot, Cancellation::TimeOut);
            }
        }
    }

    /// The result is ignored if the robot no longer waits for it.
    pub fn on_action_result(&mut self, id: GoalId, result: Result<(), String>, scope: &mut Scope) {
        let Some((robot, goal, action)) = scope.mission.running_actions().find(|it| it.2.id == id)
        else {
            return;
        };
        let name =
            quoted(scope.mission.mission().goals[goal].action.as_deref().unwrap_or_default());
        let timeout = scope.world.config.action_timeout;
        let result = result.map_err(|why| match action.cancelled {
            Some(Cancellation::TimeOut) => {
                format!(
                    "its action {name} has failed: no result came within {timeout} s, and {why}"
                )
            }
            _ => format!("its action {name} has failed: {why}"),
        });
        let has_failed = result.is_err();
        scope.mission.end_action(robot, result);
        if has_failed {
            self.on_goal_failed(goal, scope);
        }
    }
}
