//! A robot's stay at a goal: the wait for its window, its own wait, and its action.
//!
//! The wait and the action both begin once the robot is at rest and the window is open. The stay ends when
//! both are over, so a goal's `wait` is also what plans allow for its action.

use std::time::Duration;

use super::TrackedMission;
use super::progress::GoalState;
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
    /// wait and the action began.
    pub fn serve_stay(
        &mut self,
        robot: usize,
        since: Option<Duration>,
        is_moving: bool,
        world: &World,
    ) -> Option<Duration> {
        let (now, elapsed) = (world.clock.mission_time(), self.elapsed(world));
        let progress = &mut self.progress.robots[robot];
        let goal = &self.request.mission.goals[progress.dwells_at?];
        if is_moving || elapsed < goal.opens() {
            return Some(now);
        }
        let since = since.unwrap_or(now);
        let is_action_done = goal.action.is_none() || {
            let id = || fastrand::u128(..).to_le_bytes();
            let call = || StopAction { id: id(), is_done: false, is_resumed: false };
            progress.action.get_or_insert_with(call).is_done
        };
        if is_action_done && goal.wait.is_over(now.saturating_sub(since)) {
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

    /// The same for a stay that will not be made up for. A load may be on board once its pickup has begun.
    pub fn abort_stay(&mut self, robot: usize, world: &World) {
        let Some(goal) = self.progress.robots[robot].dwells_at else { return };
        let stop = &self.mission().goals[goal];
        if matches!(stop.cargo, Cargo::Pickup(_)) && self.elapsed(world) >= stop.opens() {
            self.progress.robots[robot].dwells_at = None;
        } else {
            self.interrupt_stay(robot);
        }
    }

    /// Ends a stay whose action has failed.
    pub fn fail_action(&mut self, robot: usize, why: String) {
        let Some(goal) = self.progress.robots[robot].dwells_at else { return };
        self.interrupt_stay(robot);
        self.progress.fail(goal, why);
        self.progress.goals[goal].state = GoalState::ActionFailed;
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
