//! The robots' action servers, and the record of what they have really loaded and unloaded.

use std::collections::{BTreeMap, HashMap};

use super::scenario::{Place, TaskSpec, point};
use super::{Simulation, Verdict, steps};
use crate::executor::tests::framed;
use crate::executor::{ActionCall, Command, Event, GoalId, Receipt, Task, TaskState, TaskStatus};
use crate::mission::delivery;
use crate::{Cargo, Goal, Wait, Window};

/// The seconds that loading or unloading takes.
pub const HANDLING: f64 = 2.0;

/// What has really become of a task.
#[derive(Debug, Clone, PartialEq)]
pub enum Fate {
    Waiting,
    OnRobot(String),
    /// With the step.
    Served(u32),
}

#[derive(Default)]
pub struct Ledger {
    /// By a task's id.
    pub fates: BTreeMap<String, Fate>,
    /// Each action under way, with the step at which it ends.
    running: Vec<(ActionCall, u32)>,
    /// The servers keep their results, as for a node that restarts.
    results: HashMap<GoalId, Result<(), String>>,
    loads: BTreeMap<String, f64>,
}

impl Ledger {
    pub fn is_acting(&self) -> bool {
        !self.running.is_empty()
    }

    pub fn served(&self) -> usize {
        self.fates.values().filter(|fate| matches!(fate, Fate::Served(_))).count()
    }
}

impl Simulation {
    /// The servers know the actions `handle`, `fail` and `hang`.
    pub fn task(&self, id: &str, spec: &TaskSpec) -> Task {
        let stop = |at, window: Option<[f64; 2]>, action: &Option<String>| Goal {
            point: point(at),
            robot: spec
                .robot
                .map(|robot| self.scenario.name(robot))
                .filter(|name| !name.is_empty()),
            wait: Wait::Seconds(HANDLING),
            window: window.map(|[earliest, latest]| Window::new(earliest, latest)),
            priority: spec.priority,
            action: action.clone().or(Some("handle".into())),
            ..Goal::default()
        };
        let last = stop(spec.to, spec.window, &spec.action);
        let stops = match spec.from {
            Some(from) => delivery(stop(from, None, &None), last, 1.0).into(),
            None => vec![last],
        };
        Task { id: id.into(), stops: framed("map", stops) }
    }

    pub fn submit_all(&mut self, tasks: Vec<Task>) -> Vec<Receipt> {
        let ids: Vec<_> = tasks.iter().map(|task| task.id.clone()).collect();
        let (receipts, effects) =
            self.bench.state.submit(tasks.into_iter().map(Ok).collect(), self.bench.now);
        self.bench.carry_out(effects);
        for (id, _) in ids.into_iter().zip(&receipts).filter(|(_, it)| **it == Receipt::Accepted) {
            assert_eq!(
                self.ledger.fates.insert(id, Fate::Waiting),
                None,
                "a task was accepted twice"
            );
        }
        receipts
    }

    pub fn submit(&mut self, id: &str, spec: &TaskSpec) -> Receipt {
        self.submit_all(vec![self.task(id, spec)]).remove(0)
    }

    pub fn cancel(&mut self, id: &str, is_unloaded: bool) -> Result<String, String> {
        let is_handled =
            self.ledger.running.iter().any(|(call, _)| call.goal.task.as_deref() == Some(id));
        let is_unloaded = is_unloaded && !is_handled;
        if let (Some(Fate::OnRobot(robot)), true) = (self.ledger.fates.get(id), is_unloaded) {
            *self.ledger.loads.entry(robot.clone()).or_default() -= 1.0;
            self.ledger.fates.insert(id.into(), Fate::Waiting);
        }
        self.call(Command::CancelTask { id: id.into(), is_unloaded })
    }

    #[track_caller]
    pub fn status(&self, id: &str) -> &TaskStatus {
        self.bench
            .tasks
            .iter()
            .find(|task| *task.id == *id)
            .unwrap_or_else(|| panic!("no task {id}"))
    }

    pub(super) fn serve_actions(&mut self) -> Verdict {
        for call in std::mem::take(&mut self.bench.actions) {
            let is_running = self.ledger.running.iter().any(|(known, _)| known.id == call.id);
            if !call.is_resumed {
                self.check_place(&call)?;
                let ends = if call.goal.action.as_deref() == Some("hang") {
                    u32::MAX
                } else {
                    self.step + steps(HANDLING)
                };
                self.ledger.running.push((call, ends));
            } else if !is_running {
                let result = self
                    .ledger
                    .results
                    .get(&call.id)
                    .cloned()
                    .unwrap_or(Err("it is unknown".into()));
                self.bench.send(Event::ActionResult(call.id, result));
            }
        }
        let cancelled = std::mem::take(&mut self.bench.cancelled_actions);
        // A server stops an action only in its first half. One that hangs does not answer at all.
        let is_stopped = |(call, ends): &mut (ActionCall, u32)| {
            cancelled.contains(&call.id)
                && (self.step + steps(HANDLING / 2.0)..u32::MAX).contains(ends)
        };
        for (call, _) in self.ledger.running.extract_if(.., is_stopped).collect::<Vec<_>>() {
            self.ledger.results.insert(call.id, Err("it was cancelled".into()));
            self.bench.send(Event::ActionResult(call.id, Err("it was cancelled".into())));
        }
        let step = self.step;
        for (call, _) in
            self.ledger.running.extract_if(.., |(_, ends)| *ends <= step).collect::<Vec<_>>()
        {
            let result = if call.goal.action.as_deref() == Some("fail") {
                Err("the gripper is jammed".into())
            } else {
                Ok(())
            };
            if result.is_ok() {
                self.handle_load(&call)?;
            }
            self.ledger.results.insert(call.id, result.clone());
            self.bench.send(Event::ActionResult(call.id, result));
        }
        if !self.scenario.tasks.is_empty() && step.is_multiple_of(steps(20.0)) {
            self.unload_stranded();
        }
        Ok(())
    }

    /// An operator takes off the loads that will not be delivered.
    fn unload_stranded(&mut self) {
        let stranded = self.bench.tasks.iter().filter(|task| task.has_ended() && task.is_on_board);
        for id in stranded.map(|task| task.id.clone()).collect::<Vec<_>>() {
            drop(self.cancel(&id, true));
        }
    }

    fn check_place(&self, call: &ActionCall) -> Verdict {
        let robot = self.robots.iter().find(|robot| robot.name == call.robot).unwrap();
        let reach = self.config.reached_radius + self.config.goal_tolerance + robot.pose_error();
        // A silent robot may roll on until its leg ends.
        let gap = |at: Place| (at - Place::new(call.goal.point.x, call.goal.point.y)).norm();
        if gap(robot.at).min(gap(robot.last_seen)) > reach {
            return Err(format!(
                "an action is called only at its stop, but {:?} is not there",
                robot.name
            ));
        }
        Ok(())
    }

    fn handle_load(&mut self, call: &ActionCall) -> Verdict {
        let Some(id) = call.goal.task.as_deref() else { return Ok(()) };
        let (fate, load) = (
            self.ledger.fates.get_mut(id).unwrap(),
            self.ledger.loads.entry(call.robot.clone()).or_default(),
        );
        *fate = match (call.goal.cargo, &*fate) {
            (Cargo::None, Fate::Waiting) => Fate::Served(self.step),
            (Cargo::Pickup(_), Fate::Waiting) => {
                *load += call.load;
                Fate::OnRobot(call.robot.clone())
            }
            (Cargo::Dropoff, Fate::OnRobot(robot)) if *robot == call.robot => {
                *load -= call.load;
                Fate::Served(self.step)
            }
            (cargo, fate) => {
                return Err(format!(
                    "each stop is served once and in order, but {id} gets {cargo:?} after {fate:?}"
                ));
            }
        };
        if self.scenario.capacity.is_some_and(|capacity| *load > capacity) {
            return Err(format!("no robot is overloaded, but {:?} has {load}", call.robot));
        }
        Ok(())
    }

    /// Every accepted task is open or has ended, and the node says so truthfully.
    pub(super) fn check_tasks(&self) -> Verdict {
        let listed: HashMap<_, _> = self.bench.tasks.iter().map(|task| (&*task.id, task)).collect();
        for (id, fate) in &self.ledger.fates {
            let is_true = match (listed.get(id.as_str()), fate) {
                (None, fate) => matches!(fate, Fate::Served(_)),
                (Some(task), Fate::OnRobot(robot)) => {
                    task.is_on_board && task.robot.as_ref() == Some(robot)
                }
                (Some(task), Fate::Waiting) => task.state != TaskState::Done,
                (Some(task), Fate::Served(_)) => {
                    matches!(task.state, TaskState::Done | TaskState::UnderWay)
                }
            };
            if !is_true {
                return Err(format!(
                    "a task's status is true, but {id} is {fate:?} with {:?}",
                    listed.get(id.as_str())
                ));
            }
        }
        Ok(())
    }
}
