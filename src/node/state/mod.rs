//! What the node does on each event. It knows nothing of ROS, threads or the clock: it takes an
//! [`Event`] and the time, and returns [`Effect`]s, so a test can play any order of events.

mod answer;
mod course;
mod desk;
mod errand;
mod frames;
mod job;
mod maps;
mod pilot;
mod requests;
mod scene;
mod tables;
#[cfg(test)]
mod tests;

use std::sync::Arc;
use std::task::Poll;
use std::time::Instant;

pub use answer::{Answer, Reason, Status};
pub use desk::Edit;
use desk::{Change, Desk};
pub use errand::Errand;
use errand::Remainder;
use frames::Frames;
pub use frames::Link;
pub use job::Job;
pub use maps::{Chart, Patch};
use maps::{Maps, Version};
use pilot::Pilot;
use requests::Requests;
pub use requests::{MAX_REQUESTS, Ticket};
pub use scene::Framed;
use scene::Scene;
use tables::Builder;

use crate::planner::Tables;
use crate::{Config, Plan, Planner, Point, Pose, Progress};

pub enum Event {
    Config(Config),
    Map(Result<Chart, Reason>),
    Patch(Patch),
    Transforms(Vec<Link>),
    InitialPose(Framed<Point>),
    Edit(Edit),
    /// A message that was meant as an edit is malformed.
    Malformed {
        mission_id: String,
        reason: Reason,
    },
    Clear,
    Request(Ticket, Box<Errand>),
    Cancel(Ticket),
    Prepared(Result<Arc<Planner>, Reason>),
    TablesBuilt,
    Planned(Option<Ticket>, Result<Plan, Reason>),
    /// Time has passed.
    Tick,
    Shutdown,
}

pub enum Effect {
    Run(Job),
    /// Publish on every output topic.
    Show {
        answer: Answer,
        leg: Vec<Pose>,
    },
    /// Publish on `~/plan` alone, since the route stays.
    Refuse(Answer),
    Reply(Ticket, Answer),
}

#[derive(Default)]
pub struct State {
    scene: Scene,
    builder: Builder,
    desk: Desk,
    pilot: Pilot,
    requests: Requests,
}

impl State {
    pub fn handle(&mut self, event: Event, now: Instant) -> Vec<Effect> {
        let mut effects = Vec::new();
        self.apply(event, now, &mut effects);
        self.advance(now, &mut effects);
        effects
    }

    /// Removes the newest goal and returns its index. The next event acts on the change.
    pub fn undo(&mut self) -> Option<usize> {
        let (index, was_standing) = self.desk.undo()?;
        if was_standing {
            self.pilot.restart_anew(&self.scene);
        }
        Some(index)
    }

    fn apply(&mut self, event: Event, now: Instant, effects: &mut Vec<Effect>) {
        match event {
            Event::Config(config) => self.configure(config),
            Event::Map(Ok(chart)) => self.scene.maps.replace(chart),
            Event::Map(Err(reason)) => self.scene.maps.refuse(reason),
            Event::Patch(patch) => self.scene.maps.patch(&patch),
            Event::Transforms(links) => {
                for link in links {
                    self.scene.frames.set(link);
                }
            }
            Event::InitialPose(pose) => self.set_initial_pose(pose, effects),
            Event::Edit(edit) => {
                let change = self.desk.edit(edit, &self.scene);
                self.on_change(change, effects);
            }
            Event::Malformed { mission_id, reason } => {
                effects.push(Effect::Refuse(Answer::refusal(&mission_id, self.frame(), reason)));
            }
            Event::Clear => self.clear("the mission was cleared", effects),
            Event::Request(ticket, errand) => {
                self.requests.add(ticket, *errand, &self.scene, now, effects);
            }
            Event::Cancel(ticket) => self.requests.cancel(ticket, &self.scene, effects),
            Event::Prepared(result) => self.scene.maps.on_prepared(result),
            Event::TablesBuilt => self.builder.on_built(&mut self.scene.maps, now),
            Event::Planned(Some(ticket), result) => {
                self.requests.on_planned(ticket, result, effects);
            }
            Event::Planned(None, result) => {
                let errand = self.desk.standing.as_mut();
                self.pilot.on_planned(result, errand, &self.scene, now, effects);
            }
            Event::Tick => {}
            Event::Shutdown => {
                // No one will watch the map for this route any more.
                let reason = Reason::new(Status::Cancelled, "the node is shutting down");
                self.requests.abandon(&reason, &self.scene, effects);
                self.clear(&reason.message, effects);
            }
        }
    }

    /// Starts whatever the state now calls for.
    fn advance(&mut self, now: Instant, effects: &mut Vec<Effect>) {
        self.scene.maps.advance(&self.scene.config, effects);
        if let Some(answer) = self.desk.unseat(&self.scene) {
            self.pilot.stop(answer, effects);
        }
        if let Some(change) = self.desk.retry(&self.scene) {
            self.on_change(change, effects);
        }
        if let Some(errand) = &mut self.desk.standing {
            self.pilot.advance(errand, &self.scene, now, effects);
        }
        self.requests.advance(&self.scene, now, effects);
        self.builder.advance(&self.scene.maps, now, effects);
    }

    fn on_change(&mut self, change: Change, effects: &mut Vec<Effect>) {
        match change {
            Change::Extended => self.pilot.restart(&self.scene),
            Change::Replaced => self.pilot.restart_anew(&self.scene),
            Change::Repeated => self.pilot.refresh(),
            Change::Refused(answer) => effects.push(Effect::Refuse(*answer)),
        }
    }

    fn configure(&mut self, config: Config) {
        if self.scene.config == config {
            return;
        }
        self.scene.config = config;
        self.scene.maps.reconfigure();
        if let Some(errand) = self.desk.active() {
            self.pilot.replan_afresh(errand, &self.scene);
        }
    }

    fn set_initial_pose(&mut self, pose: Framed<Point>, effects: &mut Vec<Effect>) {
        if let Err(reason) = self.scene.set_initial_pose(pose) {
            effects.push(Effect::Refuse(Answer::refusal("", self.frame(), reason)));
        } else if let Some(errand) = self.desk.active()
            && errand.starts_at_robot()
            && self.scene.robot().is_none()
        {
            self.pilot.replan_afresh(errand, &self.scene);
        }
    }

    fn clear(&mut self, why: &str, effects: &mut Vec<Effect>) {
        self.desk = Desk::default();
        let answer = Answer::refusal("", self.frame(), Reason::new(Status::Idle, why));
        self.pilot.stop(answer, effects);
    }

    /// The map's frame, or the one that a map is expected in.
    pub fn frame(&self) -> &str {
        self.scene.frame()
    }

    /// Whether a [`Event::Tick`] could soon have an effect.
    pub fn is_waiting(&self) -> bool {
        self.pilot.is_waiting() || self.requests.count() > 0
    }

    /// How far each unanswered request has come, and when it was accepted.
    pub fn progress(&self) -> impl Iterator<Item = (Ticket, Progress, Instant)> {
        self.requests.progress()
    }

    pub fn health(&self) -> Health<'_> {
        let maps = &self.scene.maps;
        let tables = match maps.planner(0) {
            Poll::Ready(Ok(planner)) => Some(planner.tables()),
            _ => None,
        };
        Health {
            chart: maps.chart(),
            changes: maps.version(),
            map_trouble: maps.trouble(),
            tables,
            is_building: self.builder.is_building(),
            robot: self.scene.robot(),
            hindrance: self.desk.hindrance(),
            is_planning: self.pilot.is_planning(),
            requests: self.requests.count(),
        }
    }
}

/// What `/diagnostics` reports.
pub struct Health<'a> {
    pub chart: Option<&'a Chart>,
    /// How often the map or the parameters have changed.
    pub changes: u64,
    pub map_trouble: Option<&'a Reason>,
    /// `None` while there is no planner.
    pub tables: Option<Tables>,
    pub is_building: bool,
    pub robot: Option<Point>,
    /// Why the newest mission does not stand yet.
    pub hindrance: Option<&'a Reason>,
    pub is_planning: bool,
    pub requests: usize,
}
