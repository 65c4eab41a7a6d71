//! The state file's entries for loads, actions and the tasks that have ended.

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use crate::executor::mission::TrackedMission;
use crate::executor::mission::progress::Progress;
use crate::executor::mission::stop_action::StopAction;
use crate::executor::tasks::{EndedTasks, TaskCause, TaskState, TaskStatus};
use crate::{Cargo, Mission};

/// What a mission's progress holds beyond version 1.
#[derive(Default, PartialEq, Serialize, Deserialize)]
pub struct StoredStream {
    takes_tasks: bool,
    began: Option<f64>,
    /// By a dropoff, the robot that has its load.
    carriers: BTreeMap<usize, String>,
    /// By a robot, the id of its action and whether that is done.
    actions: BTreeMap<usize, ([u8; 16], bool)>,
}

#[derive(Serialize, Deserialize)]
pub struct StoredEndedTasks {
    /// Oldest first.
    ids: Vec<String>,
    recent: Vec<StoredTask>,
}

#[derive(Serialize, Deserialize)]
struct StoredTask {
    id: String,
    state: String,
    cause: Option<String>,
    reason: String,
    robot: Option<String>,
    time: Option<f64>,
    late: bool,
    on_board: bool,
    load_position: Option<[f64; 3]>,
}

const STATES: [(TaskState, &str); 3] =
    [(TaskState::Done, "done"), (TaskState::Failed, "failed"), (TaskState::Cancelled, "cancelled")];
const CAUSES: [(TaskCause, &str); 8] = [
    (TaskCause::Unreachable, "unreachable"),
    (TaskCause::Obstructed, "obstructed"),
    (TaskCause::OutOfRange, "out_of_range"),
    (TaskCause::NoRobot, "no_robot"),
    (TaskCause::Window, "window"),
    (TaskCause::Action, "action"),
    (TaskCause::Robot, "robot"),
    (TaskCause::Operator, "operator"),
];

fn word_for<T: PartialEq>(table: &[(T, &str)], value: &T) -> Option<String> {
    table.iter().find(|(known, _)| known == value).map(|(_, word)| (*word).into())
}

fn value_of<T: Copy>(table: &[(T, &str)], word: &str) -> Result<T, String> {
    let found = table.iter().find(|(_, known)| *known == word);
    found.map(|(value, _)| *value).ok_or_else(|| format!("{word:?} is no state or cause of a task"))
}

impl StoredStream {
    /// `None` if it has nothing.
    pub fn of(TrackedMission { progress, .. }: &TrackedMission) -> Option<Self> {
        let robots =
            progress.robots.iter().enumerate().filter(|(_, robot)| robot.dwells_at.is_some());
        let actions = robots.filter_map(|(index, robot)| {
            Some((index, robot.action.map(|it| (it.id, it.is_done))?))
        });
        let stored = Self {
            takes_tasks: progress.takes_tasks,
            began: progress.began,
            carriers: progress.carriers.clone(),
            actions: actions.collect(),
        };
        (stored != Self::default()).then_some(stored)
    }

    /// Returns whether it fits the mission, whose goals and robots the progress is known to fit.
    pub fn restore(self, mission: &Mission, progress: &mut Progress) -> bool {
        let is_dropoff =
            |goal: &usize| mission.goals.get(*goal).is_some_and(|it| it.cargo == Cargo::Dropoff);
        let fits = self.carriers.keys().all(is_dropoff);
        progress.takes_tasks = self.takes_tasks;
        progress.began = self.began;
        progress.carriers = self.carriers;
        for (index, robot) in progress.robots.iter_mut().enumerate() {
            robot.action = self.actions.get(&index).map(|&(id, is_done)| StopAction {
                id,
                is_done,
                is_resumed: true,
                cancelled: None,
            });
            if let Some(goal) = robot.dwells_at.filter(|&goal| mission.goals[goal].task.is_some()) {
                progress.goals[goal].server = Some(index);
            }
        }
        fits
    }
}

impl StoredEndedTasks {
    /// `None` if no task has ended.
    pub fn of(ended: &EndedTasks) -> Option<Self> {
        let task = |status: &TaskStatus| StoredTask {
            id: status.id.to_string(),
            state: word_for(&STATES, &status.state).unwrap_or_default(),
            cause: status.cause.and_then(|cause| word_for(&CAUSES, &cause)),
            reason: status.reason.clone(),
            robot: status.robot.clone(),
            time: status.time,
            late: status.is_late,
            on_board: status.is_on_board,
            load_position: status.load_position,
        };
        let ids: Vec<_> = ended.ids().map(String::from).collect();
        (!ids.is_empty()).then(|| Self { ids, recent: ended.recent().map(task).collect() })
    }

    pub fn restore(self) -> Result<EndedTasks, String> {
        let status = |task: StoredTask| {
            Ok(TaskStatus {
                id: task.id.into(),
                state: value_of(&STATES, &task.state)?,
                cause: task.cause.map(|word| value_of(&CAUSES, &word)).transpose()?,
                reason: task.reason,
                robot: task.robot,
                time: task.time,
                is_late: task.late,
                is_on_board: task.on_board,
                load_position: task.load_position,
            })
        };
        let recent = self.recent.into_iter().map(status).collect::<Result<_, String>>()?;
        Ok(EndedTasks::new(self.ids.into_iter().map(Into::into).collect(), recent))
    }
}
