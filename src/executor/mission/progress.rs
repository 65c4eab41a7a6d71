//! How far a mission has come. It is all that a restart must keep, besides the mission.

use std::collections::{BTreeMap, BTreeSet};

use super::stop_action::StopAction;
use crate::executor::robot::battery::Level;
use crate::{Point, SkipReason};

/// What has become of a goal in this lap.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum GoalState {
    #[default]
    Pending,
    Reached,
    /// Pending, but the last plan could not reach it. Only an answer has this state.
    Blocked(SkipReason),
    Abandoned(SkipReason),
    /// By the operator.
    Skipped,
    /// The driver gave up on it, or its task's robot was withdrawn.
    Failed,
    /// Its action has failed, or has not ended in time.
    ActionFailed,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct GoalProgress {
    pub state: GoalState,
    /// In how many earlier laps it was not reached.
    pub missed_laps: u32,
    /// How many laps have ended without waiting for it. Those visits are made up after the last lap.
    pub laps_behind: u32,
    /// The state file does not keep the rest. It was added to a mission that was under way.
    pub is_added: bool,
    /// For a task's stop: how many later tasks have ended before it, the index of the robot that has
    /// reached it, and whether that was after its window.
    pub overtaken: u32,
    pub server: Option<usize>,
    pub was_late: bool,
    /// For a pickup: putting it off would miss a window.
    pub is_pressing: bool,
}

/// What had become of a goal that was removed.
pub struct RemovedGoal {
    progress: GoalProgress,
    /// Its place among the goals reached.
    rank: Option<usize>,
    failure: Option<String>,
    earlier_laps: u32,
}

/// Whether a fleet's robot takes part in the mission.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Duty {
    #[default]
    Active,
    /// By the operator. The others keep clear of it.
    Withdrawn,
    /// It is off the floor as well.
    Left,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct RobotProgress {
    /// Where it set out from, once it has. A closed tour ends there.
    pub home: Option<Point>,
    /// The goal at which it stays for that goal's wait.
    pub dwells_at: Option<usize>,
    /// That goal's action, once it has been called.
    pub action: Option<StopAction>,
    /// An operator has ended that goal's wait, but its action goes on. The state file does not keep this.
    pub is_released: bool,
    pub duty: Duty,
    pub battery: Option<Level>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Progress {
    /// One for each of the mission's.
    pub goals: Vec<GoalProgress>,
    pub robots: Vec<RobotProgress>,
    /// This lap's goals, in the order reached.
    pub reached: Vec<usize>,
    /// The reason for each goal that has failed.
    pub failures: BTreeMap<usize, String>,
    /// By a dropoff, the name of the robot that has its load on board.
    pub carriers: BTreeMap<usize, String>,
    /// The ROS time from which windows count. It is set once a robot is followed, if any are needed.
    pub began: Option<f64>,
    /// Tasks have been submitted to the mission, so it is run as a stream.
    pub takes_tasks: bool,
    /// The chargers that the driver or the operator has given up in this lap.
    pub abandoned_chargers: Vec<usize>,
    pub earlier_laps: u32,
    /// How many of those did not get to their end.
    pub missed_ends: u32,
    pub is_finished: bool,
    /// Why it has finished early, if it has.
    pub failure: Option<String>,
}

impl Progress {
    pub fn new(goals: usize, robots: Vec<RobotProgress>) -> Self {
        Self { goals: vec![GoalProgress::default(); goals], robots, ..Self::default() }
    }

    pub fn is_pending(&self, goal: usize) -> bool {
        self.goals[goal].state == GoalState::Pending
    }

    pub fn pending(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.goals.len()).filter(|&goal| self.is_pending(goal))
    }

    pub fn reach(&mut self, goal: usize) {
        self.goals[goal].state = GoalState::Reached;
        self.reached.push(goal);
    }

    pub fn fail(&mut self, goal: usize, reason: String) {
        self.goals[goal].state = GoalState::Failed;
        self.failures.insert(goal, reason);
    }

    pub fn abandon_charger(&mut self, charger: usize, why: &str) {
        log::warn!("charger {charger} is given up, since {why}");
        self.abandoned_chargers.push(charger);
    }

    /// Makes a goal pending again.
    pub fn reopen(&mut self, goal: usize) {
        self.goals[goal].state = GoalState::Pending;
        self.reached.retain(|&reached| reached != goal);
        self.failures.remove(&goal);
    }

    /// The robot that stays at a goal.
    pub fn robot_at(&self, goal: usize) -> Option<usize> {
        self.robots.iter().position(|robot| robot.dwells_at == Some(goal))
    }

    /// Goes over to another list of goals. Each has its index in the old list, unless it is new.
    pub fn renumber(&mut self, old_indices: impl IntoIterator<Item = Option<usize>>) {
        let old_goals = std::mem::take(&mut self.goals);
        let mut new_indices = vec![None; old_goals.len()];
        for (new, old) in old_indices.into_iter().enumerate() {
            self.goals.push(old.map_or_else(GoalProgress::default, |old| old_goals[old]));
            if let Some(old) = old {
                new_indices[old] = Some(new);
            }
        }
        self.reached = self.reached.iter().filter_map(|&old| new_indices[old]).collect();
        for robot in &mut self.robots {
            robot.dwells_at = robot.dwells_at.and_then(|old| new_indices[old]);
        }
        for texts in [&mut self.failures, &mut self.carriers] {
            let entries = std::mem::take(texts).into_iter();
            *texts = entries.filter_map(|(old, text)| Some((new_indices[old]?, text))).collect();
        }
    }

    /// Forgets a goal. Those after it move up.
    pub fn remove(&mut self, goal: usize) -> RemovedGoal {
        let rank = self.reached.iter().position(|&reached| reached == goal);
        let (progress, failure) = (self.goals[goal], self.failures.remove(&goal));
        self.renumber((0..self.goals.len()).filter(|&other| other != goal).map(Some));
        RemovedGoal { progress, rank, failure, earlier_laps: self.earlier_laps }
    }

    /// Brings a goal back. What became of it counts only in the same lap.
    pub fn insert(&mut self, goal: usize, removed: RemovedGoal) {
        let later = (goal..self.goals.len()).map(Some);
        self.renumber((0..goal).map(Some).chain([None]).chain(later));
        self.goals[goal] = removed.progress;
        if removed.earlier_laps == self.earlier_laps {
            self.failures.extend(removed.failure.map(|reason| (goal, reason)));
            if let Some(rank) = removed.rank {
                self.reached.insert(rank.min(self.reached.len()), goal);
            }
        } else {
            self.goals[goal].state = GoalState::Pending;
        }
    }

    /// The goals that are `postponed` keep their states, since their robots are still in the old lap.
    /// With `makes_up`, each of them is owed a visit. The stops of tasks are served only once.
    pub fn next_lap(
        &mut self,
        postponed: &BTreeSet<usize>,
        makes_up: bool,
        is_task: impl Fn(usize) -> bool,
    ) {
        for (index, goal) in self.goals.iter_mut().enumerate().filter(|(index, _)| !is_task(*index))
        {
            if postponed.contains(&index) {
                goal.laps_behind = goal.laps_behind.saturating_add(makes_up.into());
            } else if std::mem::take(&mut goal.state) != GoalState::Reached {
                goal.missed_laps = goal.missed_laps.saturating_add(1);
            }
        }
        self.reached.retain(|goal| postponed.contains(goal) || is_task(*goal));
        self.failures.retain(|goal, _| postponed.contains(goal) || is_task(*goal));
        self.abandoned_chargers.clear();
        self.earlier_laps = self.earlier_laps.saturating_add(1);
    }

    /// Opens the goals that are owed a visit again. Returns whether there were any.
    pub fn catch_up(&mut self) -> bool {
        let mut is_behind = false;
        for (index, goal) in self.goals.iter_mut().enumerate().filter(|(_, it)| it.laps_behind > 0)
        {
            goal.laps_behind -= 1;
            if std::mem::take(&mut goal.state) != GoalState::Reached {
                goal.missed_laps = goal.missed_laps.saturating_add(1);
            }
            self.reached.retain(|&reached| reached != index);
            self.failures.remove(&index);
            is_behind = true;
        }
        is_behind
    }
}
