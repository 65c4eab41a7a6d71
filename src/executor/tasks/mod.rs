//! The stream of tasks as its users see it: submitting, cancelling, and each task's status.

mod board;
mod status;

pub use board::{EndedTasks, TaskBoard};
pub use status::{TaskCause, TaskState, TaskStatus};

use super::mission::progress::GoalState;
use super::mission::stop_action::Cancellation;
use super::mission::store::Change;
use super::mission::tasks::Task;
use super::{Effect, Executor, GoalId, Now, Pace};
use crate::Goal;
use crate::io::text::quoted;

/// The answer to one submitted task.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Receipt {
    Accepted,
    /// A task with this id is open, or has ended.
    Known,
    Refused(String),
}

/// What the user's action server is asked to do.
#[derive(Debug, Clone)]
pub struct ActionCall {
    pub id: GoalId,
    pub robot: String,
    /// Its index among the mission's goals, and the goal in the map's frame.
    pub index: usize,
    pub goal: Goal,
    pub load: f64,
    /// An earlier run of the node has sent it, so only its result is to be asked for.
    pub is_resumed: bool,
}

impl Executor {
    /// Adds tasks to the running mission. A malformed one is given as its id and its fault. The state file
    /// is saved by the first of the effects.
    pub fn submit(
        &mut self,
        tasks: Vec<Result<Task, (String, String)>>,
        now: Now,
    ) -> (Vec<Receipt>, Vec<Effect>) {
        self.set_time(now);
        self.drop_ended_goals(2 * tasks.len());
        let (had_mission, was_active) =
            (self.store.current.is_some(), self.store.active().is_some());
        let receipts: Vec<_> = tasks.into_iter().map(|task| self.submit_one(task)).collect();
        if receipts.contains(&Receipt::Accepted) {
            self.history.clear();
            self.on_change(if was_active {
                Change::Extended
            } else if had_mission {
                Change::Amended
            } else {
                Change::Replaced
            });
        } else if !had_mission {
            self.store.current = None;
        }
        self.advance(Pace::AllRobots);
        (receipts, std::mem::take(&mut self.effects))
    }

    fn submit_one(&mut self, task: Result<Task, (String, String)>) -> Receipt {
        let id = task.as_ref().map_or_else(|(id, _)| id, |task| &task.id);
        let mut goals = self.store.current.iter().flat_map(|mission| &mission.mission().goals);
        if self.tasks.ended().contains(id) || goals.any(|goal| goal.task.as_deref() == Some(id)) {
            return Receipt::Known;
        }
        let added = task.map_err(|(_, fault)| fault).and_then(|task| {
            self.store.mission_for_tasks(&self.world)?.add_task(task, &self.world)
        });
        added.map_or_else(Receipt::Refused, |()| Receipt::Accepted)
    }

    /// With `is_unloaded`, the task's load is no longer on its robot.
    pub(super) fn cancel_task(&mut self, id: &str, is_unloaded: bool) -> Result<String, String> {
        let name = quoted(id);
        let has_ended = self.tasks.ended().contains(id);
        let stops = self.store.current.as_ref().and_then(|mission| mission.stops_named(id));
        if stops.is_none() && is_unloaded && self.tasks.note_unloaded(id) {
            return Ok(format!("the load of task {name} is off its robot"));
        }
        let absence = || {
            if has_ended {
                format!("task {name} has ended already")
            } else {
                format!("there is no task {name}")
            }
        };
        let (run, scope) = self.run_and_scope();
        let mut scope = scope.ok_or_else(absence)?;
        let stops = stops.ok_or_else(absence)?;
        let last = stops.end - 1;
        let robot = stops.clone().find_map(|goal| scope.mission.progress.robot_at(goal));
        let is_acting = robot.is_some_and(|robot| scope.mission.is_acting(robot));
        if let Some(robot) = robot {
            scope.mission.abort_stay(robot, Cancellation::ByOperator, scope.world);
        }
        let is_unloaded = is_unloaded && !is_acting;
        let open: Vec<_> = stops.filter(|&goal| scope.mission.progress.is_pending(goal)).collect();
        for &goal in &open {
            scope.mission.progress.goals[goal].state = GoalState::Skipped;
        }
        let is_repeat = scope.mission.progress.goals[last].state == GoalState::Skipped;
        let carrier = scope.mission.progress.carriers.get(&last).cloned();
        if is_unloaded {
            scope.mission.progress.carriers.remove(&last);
        }
        if !open.is_empty() || (is_unloaded && carrier.is_some()) {
            run.on_goal_closed(last, &mut scope);
        }
        let title = |robot: &str| {
            self.robots
                .named(robot)
                .map_or_else(|| format!("robot {robot}"), super::robot::TrackedRobot::title)
        };
        match carrier {
            _ if is_acting => Ok(format!(
                "asked the server to cancel the action of task {name}; its result decides where the load is, so see ~/tasks"
            )),
            Some(robot) if is_unloaded => {
                Ok(format!("the load of task {name} is off {}", title(&robot)))
            }
            Some(robot) => Ok(format!(
                "task {name} is not served, and its load is still on {}; once it is off, call again with is_unloaded: true",
                title(&robot)
            )),
            None if is_repeat => Ok(format!("cancelled task {name}")),
            None => Err(format!("task {name} has ended already")),
        }
    }

    /// Takes the goals that are over out of the mission if they are many, or if `needed` more would not fit.
    pub(super) fn drop_ended_goals(&mut self, needed: usize) {
        let (run, Some(mut scope)) = self.run_and_scope() else { return };
        if let Some(kept) = scope.mission.drop_ended(needed) {
            run.on_renumbered(&kept, &mut scope);
            self.history.clear();
        }
    }

    /// Notes the tasks that have ended, publishes what has changed, and calls or cancels actions.
    pub(super) fn follow_tasks(&mut self) {
        let live = self.view().map_or_else(Vec::new, |view| status::of_all(&self.run, view));
        let ended = self.tasks.update(live, &self.robots, &self.world, &mut self.effects);
        if let Some(mission) = &mut self.store.current {
            for id in ended {
                let first = mission.stops_named(&id).map_or(0, |stops| stops.start);
                for earlier in &mut mission.progress.goals[..first] {
                    earlier.overtaken = earlier.overtaken.saturating_add(1);
                }
            }
        }
        self.call_actions();
    }

    fn call_actions(&mut self) {
        let mission = self.store.current.as_ref();
        let running: Vec<_> =
            mission.iter().flat_map(|mission| mission.running_actions()).collect();
        let dropped = self
            .called
            .extract_if(.., |called| running.iter().all(|(.., action)| action.id != called.id));
        self.effects.extend(dropped.map(|action| Effect::DropAction(action.id)));
        let Some(mission) = mission.map(super::mission::TrackedMission::mission) else { return };
        for (robot, index, action) in running {
            if let Some(called) = self.called.iter_mut().find(|called| called.id == action.id) {
                if std::mem::replace(called, action) != action {
                    self.effects.push(Effect::CancelAction(action.id));
                }
            } else {
                self.called.push(action);
                self.effects.push(Effect::CallAction(Box::new(ActionCall {
                    id: action.id,
                    robot: mission.robots[robot].name.clone(),
                    index,
                    goal: mission.goals[index].clone(),
                    load: mission.load_change(index).abs(),
                    is_resumed: action.is_resumed,
                })));
            }
        }
    }

    pub(super) fn on_action_result(&mut self, id: GoalId, result: Result<(), String>) {
        self.called.retain(|called| called.id != id);
        if let (run, Some(mut scope)) = self.run_and_scope() {
            run.on_action_result(id, result, &mut scope);
        }
    }
}
