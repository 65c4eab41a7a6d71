//! Remembers the tasks that have ended, and publishes the list of tasks when it changes.

use std::collections::{HashSet, VecDeque};
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::status::{TaskCause, TaskState, TaskStatus, load_position};
use crate::executor::Effect;
use crate::executor::robot::registry::Registry;
use crate::executor::world::World;

/// So many ended tasks are listed, and the ids of so many are known if they are sent again.
const LISTED: usize = 200;
const REMEMBERED: usize = 10_000;
/// The least time between two lists that differ only in times and positions, and the seconds by which a
/// time has to change for that.
const INTERVAL: Duration = Duration::from_secs(1);
const NOTABLE: f64 = 0.5;

/// Oldest first.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct EndedTasks {
    ids: VecDeque<Arc<str>>,
    known: HashSet<Arc<str>>,
    recent: VecDeque<TaskStatus>,
}

impl EndedTasks {
    pub fn new(ids: VecDeque<Arc<str>>, recent: VecDeque<TaskStatus>) -> Self {
        Self { known: ids.iter().cloned().collect(), ids, recent }
    }

    pub fn ids(&self) -> impl Iterator<Item = &str> {
        self.ids.iter().map(AsRef::as_ref)
    }

    pub fn recent(&self) -> impl Iterator<Item = &TaskStatus> {
        self.recent.iter()
    }

    pub fn contains(&self, id: &str) -> bool {
        self.known.contains(id)
    }

    /// Adds a task, or replaces what is known of it but for the time of its end.
    fn record(&mut self, mut status: TaskStatus) {
        if self.known.insert(status.id.clone()) {
            self.ids.push_back(status.id.clone());
        }
        if let Some(index) = self.recent.iter().position(|it| it.id == status.id) {
            status.time = self.recent.remove(index).and_then(|before| before.time);
        }
        self.recent.push_back(status);
        self.recent.drain(..self.recent.len().saturating_sub(LISTED));
        for id in self.ids.drain(..self.ids.len().saturating_sub(REMEMBERED)) {
            self.known.remove(&id);
        }
    }
}

#[derive(Default)]
pub struct TaskBoard {
    /// Snapshots share it, and it is copied only when a task ends.
    ended: Arc<EndedTasks>,
    /// The tasks that are open or have a load on board, and those as they were last published.
    live: Vec<TaskStatus>,
    published: Vec<TaskStatus>,
    /// `None` if the list has to be published in any case.
    published_at: Option<Instant>,
}

impl TaskBoard {
    pub fn ended(&self) -> &Arc<EndedTasks> {
        &self.ended
    }

    pub fn restore(&mut self, ended: Arc<EndedTasks>) {
        self.ended = ended;
        self.published_at = None;
    }

    /// Takes the statuses of all tasks in the mission. Returns the ids of those that have just ended.
    pub fn update(
        &mut self,
        mut tasks: Vec<TaskStatus>,
        robots: &Registry,
        world: &World,
        effects: &mut Vec<Effect>,
    ) -> Vec<Arc<str>> {
        let mut just_ended = Vec::new();
        for task in tasks.iter().filter(|task| task.has_ended()) {
            if !self.ended.contains(&task.id) {
                just_ended.push(task.id.clone());
                self.record(task.clone());
            }
        }
        let before = std::mem::take(&mut self.live);
        let is_live = |task: &&TaskStatus| !task.has_ended() || task.is_on_board;
        if !before.iter().map(|it| &it.id).eq(tasks.iter().filter(is_live).map(|it| &it.id)) {
            self.close_departed(before, &tasks, robots, world);
        }
        tasks.retain(|task| is_live(&task));
        for task in tasks.iter_mut().filter(|task| task.has_ended()) {
            task.time = self.ended.recent().find(|it| it.id == task.id).and_then(|it| it.time);
        }
        self.live = tasks;
        self.publish(world.clock.steady(), effects);
        just_ended
    }

    /// For a task that has left the mission with its load on board. Returns whether there is one.
    pub fn note_unloaded(&mut self, id: &str) -> bool {
        let task = self.ended.recent().find(|task| *task.id == *id && task.is_on_board).cloned();
        task.map(|task| self.record(TaskStatus { is_on_board: false, load_position: None, ..task }))
            .is_some()
    }

    fn record(&mut self, task: TaskStatus) {
        if let (TaskState::Failed, _) | (_, true) = (task.state, task.is_on_board) {
            log::warn!("task {}: {}", crate::io::text::quoted(&task.id), task.reason);
        }
        Arc::make_mut(&mut self.ended).record(task);
        self.published_at = None;
    }

    /// Records the last state of the tasks that were live and have left the mission, or have been unloaded.
    fn close_departed(
        &mut self,
        before: Vec<TaskStatus>,
        tasks: &[TaskStatus],
        robots: &Registry,
        world: &World,
    ) {
        let present: std::collections::HashMap<_, _> =
            tasks.iter().map(|task| (&task.id, task)).collect();
        for mut task in before {
            match present.get(&task.id) {
                Some(&now) if task.has_ended() && !now.is_on_board => {
                    self.record(TaskStatus { robot: task.robot, ..now.clone() });
                }
                Some(_) => {}
                None if task.has_ended() => self.record(task),
                None => {
                    task.state = TaskState::Cancelled;
                    task.cause = Some(TaskCause::Operator);
                    task.time = Some(world.clock.ros());
                    task.reason = "its mission was cleared or replaced".into();
                    if task.is_on_board {
                        task.reason.push_str("; its load is still on its robot");
                        task.load_position =
                            task.robot.as_ref().and_then(|it| load_position(robots.named(it)?));
                    }
                    self.record(task);
                }
            }
        }
    }

    fn publish(&mut self, now: Instant, effects: &mut Vec<Effect>) {
        let pairs = || self.live.iter().zip(&self.published);
        let is_same = |(new, old): (&TaskStatus, &TaskStatus)| {
            (&new.id, new.state, &new.robot, new.is_late, new.cause, new.is_on_board)
                == (&old.id, old.state, &old.robot, old.is_late, old.cause, old.is_on_board)
        };
        let has_moved = |(new, old): (&TaskStatus, &TaskStatus)| {
            let shift = new.time.zip(old.time).map(|(new, old)| (new - old).abs());
            shift.map_or(new.time != old.time, |it| it > NOTABLE)
                || new.load_position != old.load_position
        };
        let is_due = self.published_at.is_none_or(|time| {
            self.live.len() != self.published.len()
                || !pairs().all(is_same)
                || (now >= time + INTERVAL && pairs().any(has_moved))
        });
        if is_due {
            self.published.clone_from(&self.live);
            self.published_at = Some(now);
            let stranded: Vec<_> =
                self.live.iter().filter(|it| it.has_ended()).map(|it| &it.id).collect();
            let ended = self.ended.recent().filter(|task| !stranded.contains(&&task.id));
            effects.push(Effect::Tasks(self.live.iter().chain(ended).cloned().collect()));
        }
    }
}
