//! A robot's stay at a goal: the wait for its window, its own wait, and its action.
//!
//! The wait and the action both begin once the robot is at rest and the window is open. The stay ends when
//! both are over, so a goal's `wait` is also what plans allow for its action.

use std::time::Duration;

use super::TrackedMission;
use super::progress::{Duty, GoalState};
use crate::executor::GoalId;
use crate::executor::world::World;
use crate::{Cargo, Goal, Wait};

/// One call of the user's action server.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct StopAction {
    pub id: GoalId,
    pub is_done: bool,
    /// An earlier run of the node has sent it, so it must not be sent again.
    pub is_resumed: bool,
    /// Why its server has been asked to cancel it. The robot still waits for the result, which alone says
    /// where the load is. The state file does not keep this.
    pub cancelled: Option<Cancellation>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cancellation {
    ByOperator,
    TimeOut,
    Withdrawal,
}

impl Goal {
    /// Whether a robot has to stop there.
    pub(in crate::executor) fn has_stay(&self) -> bool {
        self.wait != Wait::None || self.action.is_some() || self.opens() > 0.0
    }

    /// Whether it is served only once the stay there is complete. A plain goal is served on arrival.
    pub(in crate::executor) fn needs_whole_stay(&self) -> bool {
        self.task.is_some()
            || self.action.is_some()
            || self.window.is_some()
            || self.cargo != Cargo::None
    }
}

impl TrackedMission {
    /// Ends a robot's stay at a goal if it is over. Otherwise returns the mission time at which the
    /// wait and the action began. No action begins while the robot is paused or has no pose.
    pub fn serve_stay(
        &mut self,
        robot: usize,
        since: Option<Duration>,
        is_moving: bool,
        is_halted: bool,
        world: &World,
    ) -> Option<Duration> {
        let (now, elapsed) = (world.clock.mission_time(), self.elapsed(world));
        let progress = &mut self.progress.robots[robot];
        let goal = &self.request.mission.goals[progress.dwells_at?];
        let is_action_due = goal.action.is_some() && progress.action.is_none();
        if is_moving || elapsed < goal.opens() || (is_action_due && is_halted) {
            return Some(now);
        }
        if is_action_due && elapsed > goal.closes() {
            self.progress.goals[progress.dwells_at?].was_late = true;
        }
        let since = since.unwrap_or(now);
        let is_action_done = goal.action.is_none() || {
            let id = || fastrand::u128(..).to_le_bytes();
            let call =
                || StopAction { id: id(), is_done: false, is_resumed: false, cancelled: None };
            progress.action.get_or_insert_with(call).is_done
        };
        if is_action_done && (progress.is_released || goal.wait.is_over(now.saturating_sub(since)))
        {
            progress.dwells_at = None;
            return None;
        }
        Some(since)
    }

    /// The actions that are under way, each with its robot and its goal.
    pub fn running_actions(&self) -> impl Iterator<Item = (usize, usize, StopAction)> {
        self.progress.robots.iter().enumerate().filter_map(|(index, robot)| {
            Some((index, robot.dwells_at?, robot.action.filter(|action| !action.is_done)?))
        })
    }

    /// Whether a robot is at a goal whose window has yet to open, or whose action has yet to be called.
    pub fn has_yet_to_begin(&self, robot: usize, world: &World) -> bool {
        let progress = &self.progress.robots[robot];
        progress.dwells_at.map(|goal| &self.mission().goals[goal]).is_some_and(|goal| {
            self.elapsed(world) < goal.opens()
                || (goal.action.is_some() && progress.action.is_none())
        })
    }

    pub fn is_acting(&self, robot: usize) -> bool {
        self.running_actions().any(|(acting, ..)| acting == robot)
    }

    /// Returns whether the robot has an action under way to cancel.
    pub fn cancel_action(&mut self, robot: usize, why: Cancellation) -> bool {
        let is_acting = self.is_acting(robot);
        if is_acting
            && let Some(action) = &mut self.progress.robots[robot].action
            && (action.cancelled.is_none() || why == Cancellation::ByOperator)
        {
            action.cancelled = Some(why);
        }
        is_acting
    }

    /// Ends a wait for an operator, or else a timed one, of the robot with this index or of any. An action
    /// goes on. Returns the goal.
    pub fn end_wait(&mut self, chosen: Option<usize>, world: &World) -> Option<usize> {
        let goals = &self.request.mission.goals;
        let waiting = self.progress.robots.iter().enumerate().filter_map(|(robot, it)| {
            let goal = it.dwells_at?;
            let has_wait =
                goals[goal].action.is_none() || (goals[goal].wait != Wait::None && !it.is_released);
            let is_open = self.elapsed(world) >= goals[goal].opens();
            (chosen.is_none_or(|chosen| chosen == robot) && has_wait && is_open)
                .then_some((robot, goal))
        });
        let (robot, goal) =
            waiting.min_by_key(|&(_, goal)| goals[goal].wait != Wait::UntilResumed)?;
        if goals[goal].action.is_some() {
            self.progress.robots[robot].is_released = true;
        } else {
            self.progress.robots[robot].dwells_at = None;
        }
        Some(goal)
    }

    /// Ends a stay before it is over. A goal that needs all of it is pending again, with its load where
    /// it was before.
    pub fn interrupt_stay(&mut self, robot: usize) {
        let progress = &mut self.progress.robots[robot];
        let has_acted = progress.action.is_some_and(|action| action.is_done);
        let Some(goal) = progress.dwells_at.take() else { return };
        if self.mission().goals[goal].needs_whole_stay() && !has_acted {
            self.progress.reopen(goal);
            if let Cargo::Pickup(_) = self.mission().goals[goal].cargo {
                self.progress.carriers.remove(&(goal + 1));
            }
        }
    }

    /// The same for a stay that will not be made up for. An action under way is only cancelled. A load may
    /// be on board once its pickup has begun.
    pub fn abort_stay(&mut self, robot: usize, why: Cancellation, world: &World) {
        let Some(goal) = self.progress.robots[robot].dwells_at else { return };
        if self.cancel_action(robot, why) {
            return;
        }
        let is_pickup = matches!(self.mission().goals[goal].cargo, Cargo::Pickup(_));
        if is_pickup && !self.has_yet_to_begin(robot, world) {
            self.progress.robots[robot].dwells_at = None;
        } else {
            self.interrupt_stay(robot);
        }
    }

    /// Takes the result of a robot's action. A withdrawn robot's stay ends with it.
    pub fn end_action(&mut self, robot: usize, result: Result<(), String>) {
        let progress = &mut self.progress.robots[robot];
        let is_withdrawn = progress.duty != Duty::Active;
        match result {
            Ok(()) => {
                progress.action.iter_mut().for_each(|action| action.is_done = true);
                progress.dwells_at.take_if(|_| is_withdrawn);
            }
            Err(why) => self.fail_action(robot, why),
        }
        self.skip_goals_of_withdrawn();
    }

    /// Another robot may serve the goal if this one was withdrawn.
    fn fail_action(&mut self, robot: usize, why: String) {
        let Some(goal) = self.progress.robots[robot].dwells_at else { return };
        let cancelled = self.progress.robots[robot].action.and_then(|action| action.cancelled);
        self.interrupt_stay(robot);
        if cancelled == Some(Cancellation::ByOperator) {
            self.progress.goals[goal].state = GoalState::Skipped;
        } else if cancelled != Some(Cancellation::Withdrawal) {
            self.progress.fail(goal, why);
            self.progress.goals[goal].state = GoalState::ActionFailed;
        }
    }
}

impl Wait {
    fn is_over(self, stayed: Duration) -> bool {
        match self {
            Self::None => true,
            Self::Seconds(seconds) => stayed.as_secs_f64() >= seconds,
            Self::UntilResumed => false,
        }
    }
}
