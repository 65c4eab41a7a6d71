//! Derives each task's status from the mission's progress.

use std::ops::Range;
use std::sync::Arc;

use crate::SkipReason;
use crate::executor::mission::progress::GoalState;
use crate::executor::robot::TrackedRobot;
use crate::executor::run::forecast::Forecast;
use crate::executor::run::{Run, View};

/// The states of `msg/TaskStatus.msg`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TaskState {
    Queued,
    Assigned,
    UnderWay,
    Done,
    Failed,
    Cancelled,
}

/// Why a task waits or has failed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum TaskCause {
    Unreachable,
    Obstructed,
    OutOfRange,
    NoRobot,
    Window,
    Action,
    Robot,
    Operator,
}

#[derive(Debug, Clone, PartialEq)]
pub struct TaskStatus {
    pub id: Arc<str>,
    pub state: TaskState,
    pub robot: Option<String>,
    /// The ROS time at which it should be done, or at which it has ended.
    pub time: Option<f64>,
    /// It will miss a window, or has missed one.
    pub is_late: bool,
    pub cause: Option<TaskCause>,
    pub reason: String,
    /// Its load is on `robot`, which was last seen at `load_position`. That is given only if the load is
    /// not on its way to the dropoff.
    pub is_on_board: bool,
    pub load_position: Option<[f64; 3]>,
}

impl TaskStatus {
    pub fn has_ended(&self) -> bool {
        matches!(self.state, TaskState::Done | TaskState::Failed | TaskState::Cancelled)
    }

    fn explain(&mut self, cause: TaskCause, reason: String) {
        self.cause = Some(cause);
        self.reason = reason;
    }
}

/// The mission's tasks in the order in which they were submitted.
pub(super) fn of_all(run: &Run, view: View) -> Vec<TaskStatus> {
    if !view.mission.progress.takes_tasks {
        return Vec::new();
    }
    let (mission, forecasts) = (view.mission.mission(), run.forecasts(view));
    let status = |stops: Range<usize>| {
        let id = mission.goals[stops.start].task.clone()?;
        Some(of_one(id, stops, &forecasts, run, view))
    };
    mission.jobs().filter_map(status).collect()
}

fn of_one(
    id: Arc<str>,
    stops: Range<usize>,
    forecasts: &[Option<Forecast>],
    run: &Run,
    view: View,
) -> TaskStatus {
    let (progress, last) = (&view.mission.progress, stops.end - 1);
    let at_pickup = progress.robot_at(stops.start).filter(|_| stops.len() > 1);
    let is_loaded = at_pickup.is_none_or(|robot| !view.mission.has_yet_to_begin(robot, view.world));
    let carrier = progress.carriers.get(&last);
    let server = stops.clone().rev().find_map(|goal| progress.goals[goal].server);
    let name =
        |robot: usize| view.mission.mission().robots.get(robot).map(|robot| robot.name.clone());
    let mut status = TaskStatus {
        id,
        state: TaskState::Done,
        robot: carrier.cloned().or_else(|| name(server?)),
        time: Some(view.world.clock.ros()),
        is_late: stops
            .clone()
            .any(|goal| progress.goals[goal].was_late || view.is_late(goal, forecasts[goal])),
        cause: None,
        reason: String::new(),
        is_on_board: carrier.is_some() && is_loaded,
        load_position: None,
    };
    let closing = stops.clone().find_map(|goal| why_closed(goal, view));
    if let Some((cause, reason)) = closing {
        status.state =
            if cause == TaskCause::Operator { TaskState::Cancelled } else { TaskState::Failed };
        status.explain(cause, reason);
    } else if progress.is_pending(last) {
        let goal = &view.mission.mission().goals[last];
        let begins = |it: Forecast| it.seconds.max(goal.opens() - view.elapsed());
        status.time =
            forecasts[last].map(|it| view.world.clock.ros() + begins(it) + goal.wait.planned());
        status.state = match forecasts[last] {
            _ if carrier.is_some() => TaskState::UnderWay,
            Some(_) => TaskState::Assigned,
            None => TaskState::Queued,
        };
        if carrier.is_none() {
            status.robot = forecasts[last].and_then(|it| name(it.robot));
        }
        if let Some((cause, reason)) = why_waiting(stops, run, view) {
            status.explain(cause, reason);
        }
    } else if let Some(robot) = progress.robot_at(last) {
        status.state = TaskState::UnderWay;
        status.time = Some(view.world.clock.ros() + view.wait_left(robot));
    }
    status.is_late |= status.cause == Some(TaskCause::Window);
    if let Some(robot) = carrier
        .filter(|_| is_loaded && status.cause.is_some())
        .and_then(|name| view.robots.named(name))
    {
        status.load_position = load_position(robot);
        status.reason = format!("{}; its load is on {}", status.reason, robot.title());
    }
    status
}

/// To a decimetre, so that noise does not change the status.
pub(super) fn load_position(robot: &TrackedRobot) -> Option<[f64; 3]> {
    let at = robot.monitor.last_pose()?;
    Some([at.x, at.y, at.z.unwrap_or(0.0)].map(|metres| (10.0 * metres).round() / 10.0))
}

/// Why a stop will not be served, unless that is only because of the other stop.
fn why_closed(goal: usize, view: View) -> Option<(TaskCause, String)> {
    let (progress, kind) = (&view.mission.progress, view.mission.mission().goals[goal].kind());
    let failure = || format!("its {kind} was given up, since {}", progress.failures[&goal]);
    match progress.goals[goal].state {
        GoalState::Pending | GoalState::Reached | GoalState::Blocked(_) => None,
        GoalState::Abandoned(reason) => of_skip(reason, kind),
        GoalState::Skipped => Some((TaskCause::Operator, "it was cancelled".into())),
        GoalState::Failed => Some((TaskCause::Robot, failure())),
        GoalState::ActionFailed => Some((TaskCause::Action, failure())),
    }
}

fn why_waiting(mut stops: Range<usize>, run: &Run, view: View) -> Option<(TaskCause, String)> {
    let robot = view.mission.robot_of(stops.end - 1).and_then(|name| view.robots.named(name));
    let is_paused = |robot: &TrackedRobot| robot.is_paused || view.is_paused;
    if let Some(robot) = robot.filter(|robot| is_paused(robot) || robot.progress.is_stuck()) {
        let trouble = if is_paused(robot) { "is paused" } else { "does not move" };
        return Some((TaskCause::Robot, format!("{} {trouble}", robot.title())));
    }
    stops.find_map(|goal| {
        of_skip(run.blocked.reason(goal)?, view.mission.mission().goals[goal].kind())
    })
}

fn of_skip(reason: SkipReason, kind: &str) -> Option<(TaskCause, String)> {
    let cause = match reason {
        SkipReason::OffMap | SkipReason::Blocked | SkipReason::Unreachable => {
            TaskCause::Unreachable
        }
        SkipReason::Obstructed => TaskCause::Obstructed,
        SkipReason::OutOfRange => TaskCause::OutOfRange,
        SkipReason::LacksSkill | SkipReason::OverCapacity => {
            return Some((TaskCause::NoRobot, reason.to_string()));
        }
        SkipReason::MissesWindow => return Some((TaskCause::Window, reason.to_string())),
        SkipReason::OtherStop => return None,
    };
    Some((cause, format!("its {kind}: {reason}")))
}
