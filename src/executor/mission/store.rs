//! Takes in requests from topics, and says which mission is active.

use std::sync::Arc;

use super::TrackedMission;
use super::request::Request;
use crate::executor::report::answer::Answer;
use crate::executor::report::status::{Reason, Status};
use crate::executor::robot::saved::SavedRobot;
use crate::executor::tasks::EndedTasks;
use crate::executor::world::World;
use crate::executor::world::framed::Framed;
use crate::{Goal, Point};

/// How many messages are known again after a restart.
const REMEMBERED: usize = 256;

/// A change to the active mission.
#[derive(Debug, Clone)]
pub enum Edit {
    Mission(Box<Request>),
    /// Replaces the goals, and keeps the rest of the mission. An empty list clears it.
    Goals(Framed<Vec<Goal>>),
    Add(Framed<Point>),
}

/// How a message came that a publisher may have latched.
#[derive(Debug, Clone, Copy)]
pub struct Envelope {
    /// A hash of all of it.
    pub fingerprint: u64,
    /// It may have been sent before the node started.
    pub is_latched: bool,
}

/// What an edit did to the active mission.
#[derive(Debug, PartialEq)]
pub enum Change {
    /// Its goals keep their indices and progress, but some are new or have moved, or a fleet has other
    /// robots.
    Amended,
    /// It has gained a goal, and is otherwise as it was.
    Extended,
    Replaced,
    /// It was sent again.
    Repeated,
    /// It stays as it was, for this reason.
    Refused(Box<Answer>),
}

/// All that a restart keeps.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Snapshot {
    pub current: Option<TrackedMission>,
    pub held: Option<TrackedMission>,
    pub is_paused: bool,
    /// The fingerprints of the last messages, oldest first.
    pub received: Vec<u64>,
    pub robots: Vec<SavedRobot>,
    pub ended_tasks: Arc<EndedTasks>,
}

#[derive(Default)]
pub struct MissionStore {
    /// In the map's frame.
    pub current: Option<TrackedMission>,
    /// The newest request, and why it cannot be put on the map. The map or transform that it needs
    /// may still be on its way, so it is tried again until a newer request comes.
    held: Option<(TrackedMission, Reason)>,
    pub is_paused: bool,
    received: Vec<u64>,
    /// What was received before the restart, and has not come latched since.
    received_before: Vec<u64>,
    /// The last that was received only repeated the mission.
    has_repeat: bool,
}

impl MissionStore {
    /// The active mission, unless it is finished.
    pub fn active(&self) -> Option<&TrackedMission> {
        self.current.as_ref().filter(|mission| !mission.progress.is_finished)
    }

    /// Why the newest request waits.
    pub fn hindrance(&self) -> Option<&Reason> {
        self.held.as_ref().map(|(_, reason)| reason)
    }

    /// The mission that tasks are added to. Without one, it is a single robot's, as for a click.
    pub fn mission_for_tasks(&mut self, world: &World) -> Result<&mut TrackedMission, String> {
        world.map().map_err(|reason| reason.message)?;
        if let (None, Some(reason)) = (&self.current, self.hindrance()) {
            return Err(format!("the mission is not active yet: {}", reason.message));
        }
        let new =
            || TrackedMission::from(Request::default()).placed(world).map_err(|it| it.message);
        let mission = self.current.take().map_or_else(new, Ok)?;
        Ok(self.current.insert(mission))
    }

    pub fn clear(&mut self) {
        (self.current, self.held) = (None, None);
    }

    pub fn newest_id(&self) -> &str {
        let held = self.held.as_ref().map(|(mission, _)| mission);
        held.or(self.current.as_ref()).map_or("", |mission| &mission.request.id)
    }

    /// Drops the mission with this id, and returns whether it was the active one.
    pub fn abandon(&mut self, id: &str) -> bool {
        self.held.take_if(|(mission, _)| mission.request.id == id);
        self.current.take_if(|mission| mission.request.id == id).is_some()
    }

    /// Whether a message is the latched copy of one that was acted on before the restart, which
    /// would bring back a mission that was since cleared, edited or finished.
    pub fn is_replay(&mut self, Envelope { fingerprint, is_latched }: Envelope) -> bool {
        let before = self.received_before.iter().position(|&received| received == fingerprint);
        before.filter(|_| is_latched).map(|index| self.received_before.swap_remove(index)).is_some()
    }

    /// Notes a message that was acted on. Of a run that only repeat the mission, the last alone can
    /// still be latched, so the others push no older one out.
    pub fn remember(&mut self, fingerprint: u64, is_repeat: bool) {
        if self.received.last() != Some(&fingerprint) {
            if std::mem::replace(&mut self.has_repeat, is_repeat) && is_repeat {
                self.received.pop();
            }
            self.received.drain(..self.received.len().saturating_sub(REMEMBERED - 1));
            self.received.push(fingerprint);
        }
    }

    pub fn edit(&mut self, edit: Edit, world: &World) -> Change {
        let has_map = world.map().is_ok();
        let base = || {
            let held = self.held.as_ref().map(|(mission, _)| mission).filter(|_| !has_map);
            held.or(self.current.as_ref()).cloned().unwrap_or_else(|| Request::default().into())
        };
        let is_click = matches!(edit, Edit::Add(_));
        let (mission, edited) = match edit {
            Edit::Mission(request) => ((*request).into(), Ok(())),
            Edit::Goals(goals) => {
                let mut mission = base();
                mission.set_goals(goals);
                (mission, Ok(()))
            }
            Edit::Add(goal) => {
                let mut mission = base();
                let added = mission.add_goal(goal, world);
                (mission, added)
            }
        };
        if let Err(reason) = edited.and_then(|()| mission.request.validate()) {
            return refusal(&mission, reason, world);
        }
        if !is_click && self.is_sent_again(&mission, world) {
            self.held = None;
            return Change::Repeated;
        }
        match mission.placed(world) {
            Ok(placed) if is_click => {
                let was_active = self.active().is_some();
                (self.current, self.held) = (Some(placed), None);
                if was_active { Change::Extended } else { Change::Replaced }
            }
            Ok(placed) => self.adopt(placed, world),
            Err(reason) if is_click && has_map => refusal(&mission, reason, world),
            Err(reason) => self.hold(mission, reason, world),
        }
    }

    /// Whether the numbers are those of the active mission, however its frame has moved since. With
    /// no id, goals in the robot's own frame are new each time, as in "a metre ahead".
    fn is_sent_again(&self, new: &TrackedMission, world: &World) -> bool {
        new.as_sent.as_ref().is_some_and(|sent| {
            let is_relative = sent.id.is_empty() && world.base_frame("") == Some(&sent.goal_frame);
            !is_relative && self.active().is_some_and(|old| old.as_sent == new.as_sent)
        })
    }

    fn adopt(&mut self, mut new: TrackedMission, world: &World) -> Change {
        let change = match self.active() {
            // A sender that repeats itself must not bring back the goals that were reached.
            Some(old) if new.request.resembles(&old.request) => {
                new.progress.clone_from(&old.progress);
                let robots = new.request.mission.robots.iter().zip(&old.mission().robots);
                for ((new, old), progress) in robots.zip(&mut new.progress.robots) {
                    progress.battery.take_if(|_| new.charge != old.charge);
                }
                if new.request == old.request { Change::Repeated } else { Change::Amended }
            }
            _ => self.current.as_ref().map_or(Change::Replaced, |old| new.follow_on(old, world)),
        };
        (self.current, self.held) = (Some(new), None);
        change
    }

    fn hold(&mut self, mut mission: TrackedMission, reason: Reason, world: &World) -> Change {
        // One that waits with its progress, for TF to link a new map, may be sent again too.
        if let Some((held, _)) = self.held.take()
            && held.as_sent.is_some()
            && held.as_sent == mission.as_sent
        {
            mission = held;
        }
        let change = refusal(&mission, reason.clone(), world);
        self.held = Some((mission, reason));
        change
    }

    /// Tries the held request again, after the map or TF has changed.
    pub fn retry(&mut self, world: &World) -> Option<Change> {
        let (mission, known) = self.held.as_ref()?;
        match mission.placed(world) {
            Ok(placed) => Some(self.adopt(placed, world)),
            Err(reason) if reason.status == known.status => None,
            Err(reason) => Some(self.hold(mission.clone(), reason, world)),
        }
    }

    /// Takes the active mission down if the map is in another frame, and holds it until TF links
    /// the two. Returns the answer that withdraws its route.
    pub fn suspend(&mut self, world: &World) -> Option<Answer> {
        let frame = &world.map().ok()?.frame;
        let mission = self.current.take_if(|mission| !mission.request.is_in(frame))?;
        if mission.progress.is_finished {
            return None;
        }
        let reason = Reason::new(Status::Replanning, "the map has changed its frame");
        let answer = Answer::about(&mission, reason.clone());
        self.held.get_or_insert((mission, reason));
        Some(answer)
    }

    /// Removes the newest goal. Returns its index, and whether it was the active mission's.
    pub fn undo(&mut self) -> Option<(usize, bool)> {
        match (&mut self.current, &mut self.held) {
            (Some(mission), _) => {
                let index = mission.undo()?;
                self.held = None;
                Some((index, true))
            }
            (None, Some((mission, _))) => Some((mission.undo()?, false)),
            (None, None) => None,
        }
    }

    /// The snapshot has no robots and no ended tasks.
    pub fn snapshot(&self) -> Snapshot {
        Snapshot {
            current: self.current.clone(),
            held: self.held.as_ref().map(|(mission, _)| mission.clone()),
            is_paused: self.is_paused,
            received: self.received.clone(),
            ..Snapshot::default()
        }
    }

    pub fn is_as_in(&self, snapshot: &Snapshot) -> bool {
        let Snapshot { current, held, is_paused, received, .. } = snapshot;
        (&self.current, &self.is_paused, &self.received) == (current, is_paused, received)
            && self.held.as_ref().map(|(mission, _)| mission) == held.as_ref()
    }

    /// Returns whether it took the snapshot, which it does unless it has a mission of its own.
    pub fn restore(
        &mut self,
        Snapshot { current, held, is_paused, received, .. }: Snapshot,
    ) -> bool {
        if self.current.is_some() || self.held.is_some() {
            return false;
        }
        let held = held.map(|mission| (mission, Reason::new(Status::Idle, "")));
        let is_paused = is_paused || self.is_paused;
        *self = Self {
            current,
            held,
            is_paused,
            received_before: received.clone(),
            received,
            has_repeat: false,
        };
        true
    }
}

fn refusal(mission: &TrackedMission, reason: Reason, world: &World) -> Change {
    Change::Refused(Box::new(Answer::refusal(&mission.request.id, world.frame(), reason)))
}
