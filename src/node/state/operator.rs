//! The state's answers to an operator: services, and edits with the mouse.

use std::sync::Arc;

use super::editing::{Revision, Undo, describe};
use super::framed::{Framed, FramedMap};
use super::localization::Localization;
use super::mission::TrackedMission;
use super::progress::Duty;
use super::store::Change;
use super::world::World;
use super::{CLEARED, DRIVER_MISSION, Effect, Now, RobotView, State};
use crate::{Config, Mission, MissionFile, Place, Planner, Point, Robot};

#[derive(Debug, Clone)]
pub enum Command {
    Clear,
    Undo,
    Pause,
    Resume,
    Skip,
    Revise(Revision),
    AddRobot(Framed<Robot>),
    WithdrawRobot { name: String, has_left: bool },
}

/// What an operator is shown, besides the last answer.
pub struct Scene<'a> {
    pub config: &'a Config,
    pub frame: &'a str,
    pub map: Option<&'a FramedMap>,
    pub planner: Option<&'a Arc<Planner>>,
    pub mission: Option<&'a Mission>,
    /// The last `initialpose`, if a route would begin there.
    pub initial_pose: Option<Point>,
    /// The robot's TF frame, if TF has had it.
    pub robot: Option<&'a str>,
    pub fleet: Vec<RobotView<'a>>,
    pub is_paused: bool,
}

impl State {
    /// Returns what was done, or why nothing was, with the effects.
    pub fn command(&mut self, command: Command, now: Now) -> (Result<String, String>, Vec<Effect>) {
        self.set_time(now);
        let reply = match command {
            Command::Clear => Ok(self.clear()),
            Command::Undo => self.undo(),
            Command::Pause => {
                self.store.is_paused = true;
                Ok("paused".into())
            }
            Command::Resume if std::mem::take(&mut self.store.is_paused) => Ok("resumed".into()),
            Command::Resume => {
                self.end_wait().ok_or_else(|| "nothing is paused or waits at a goal".into())
            }
            Command::Skip => self.end_wait().map_or_else(|| self.skip(), Ok),
            Command::Revise(revision) => self.revise(&revision),
            Command::AddRobot(robot) => self.add_robot(robot),
            Command::WithdrawRobot { name, has_left } => self.withdraw_robot(&name, has_left),
        };
        self.advance(true);
        (reply, std::mem::take(&mut self.effects))
    }

    pub(super) fn clear(&mut self) -> String {
        self.store.clear();
        self.history.clear();
        self.go_idle(CLEARED);
        "cleared".into()
    }

    fn end_wait(&mut self) -> Option<String> {
        let robots = &mut self.store.standing.as_mut()?.progress.robots;
        let goal = robots.iter_mut().find_map(|robot| robot.stays_at.take())?;
        Some(format!("ended the wait at goal {goal}"))
    }

    fn skip(&mut self) -> Result<String, String> {
        let mission = self.store.standing.as_mut().ok_or("there is no mission")?;
        let charger = self.fleet.leave_charger(mission, &self.world);
        if let Some(charger) = charger.or_else(|| self.executor.leave_charger(mission, &self.world))
        {
            return Ok(format!("gave up charger {charger} for this lap"));
        }
        let goal = if self.fleet.is_running() {
            self.fleet.skip(mission, &self.world).ok_or("the fleet waits for no goal")?
        } else {
            let unfollowed = "a fleet's robots are not followed, so none has a next goal";
            mission.lone_robot().ok_or(unfollowed)?;
            let goal = self.executor.skip(mission, &self.world);
            goal.ok_or("no goal is next on a route, or waited for")?
        };
        Ok(format!("skipped goal {goal}"))
    }

    /// Changes the robots of a fleet's mission, or nothing if `change` fails.
    fn change_fleet<T>(
        &mut self,
        change: impl FnOnce(&mut TrackedMission, &World) -> Result<T, String>,
    ) -> Result<T, String> {
        let mission = self.store.active().filter(|_| self.fleet.is_running());
        let mut mission = mission.ok_or("no fleet with a separation has a mission")?.clone();
        let result = change(&mut mission, &self.world)?;
        mission.note_edit();
        self.store.standing = Some(mission);
        self.history.clear();
        self.on_change(Change::Amended);
        Ok(result)
    }

    fn add_robot(&mut self, robot: Framed<Robot>) -> Result<String, String> {
        let reply = format!("added robot {}", robot.value.name);
        self.change_fleet(|mission, world| mission.add_robot(robot, world)).map(|()| reply)
    }

    fn withdraw_robot(&mut self, name: &str, has_left: bool) -> Result<String, String> {
        if has_left && self.fleet.forget(name, &self.world) {
            return Ok(format!("robot {name} is no longer kept clear of"));
        }
        let duty = if has_left { Duty::Left } else { Duty::Withdrawn };
        let skipped = self.change_fleet(|mission, _| mission.withdraw_robot(name, duty))?;
        Ok(format!(
            "withdrew robot {name}; goals that are skipped, as they are pinned to it: {skipped}"
        ))
    }

    /// The reply is empty if nothing changed.
    fn revise(&mut self, revision: &Revision) -> Result<String, String> {
        let reply = match (revision, revision.place().map(describe).unwrap_or_default()) {
            (Revision::Delete(_), place) => format!("deleted {place}"),
            (Revision::CloseTour(true), _) => "closed the tour".into(),
            (Revision::CloseTour(false), _) => "opened the tour".into(),
            (Revision::Clear, _) => "cleared; Undo brings the mission back".into(),
            (_, place) => format!("changed {place}"),
        };
        if let (Some(Place::Start(0)), Some(old)) = (revision.place(), self.initial_pose()) {
            let new = revision.applied_to(&old, &self.world)?;
            if new == old {
                return Ok(String::new());
            }
            self.world.check_on_map("start", &new).map_err(|reason| reason.message)?;
            self.history.push(Undo::InitialPose(old));
            self.set_initial_pose(Framed { frame: String::new(), value: new });
            return Ok(reply);
        }
        if matches!(revision, Revision::Clear) {
            if let Some(mission) = self.store.standing.take() {
                self.history.push(Undo::Mission(Box::new(mission)));
            }
            self.store.clear();
            self.go_idle(CLEARED);
            return Ok(reply);
        }
        let standing = self.store.standing.as_mut().ok_or("there is no mission")?;
        let mut revised = standing.clone();
        let Some(undo) = revised.revise(revision, &self.world)? else { return Ok(String::new()) };
        revised.request.validate().map_err(|reason| reason.message)?;
        revised.note_edit();
        *standing = revised;
        let change = change_of(&undo);
        self.history.push(undo);
        self.on_change(change);
        Ok(reply)
    }

    /// Takes back the last change. With none, removes the newest goal.
    fn undo(&mut self) -> Result<String, String> {
        let last = self.history.pop();
        let change = last.as_ref().map_or(Change::Replaced, change_of);
        let reply = match (last, &mut self.store.standing) {
            (Some(Undo::InitialPose(value)), _) => {
                self.set_initial_pose(Framed { frame: String::new(), value });
                return Ok("put the start back".into());
            }
            (Some(Undo::Mission(mission)), standing) => {
                *standing = Some(*mission);
                "brought back the mission".into()
            }
            (None | Some(Undo::Addition), _) | (_, None) => return self.remove_newest_goal(),
            (Some(undo), Some(mission)) => mission.restore(undo),
        };
        self.on_change(change);
        Ok(reply)
    }

    fn remove_newest_goal(&mut self) -> Result<String, String> {
        let removed = self.store.undo();
        let left = self.store.standing.as_ref().map(|it| it.mission().goals.len());
        // The newest goal has been reached, so the earlier changes no longer fit.
        if removed.is_none_or(|(index, _)| left.is_some_and(|left| index < left)) {
            self.history.clear();
        }
        let (index, was_standing) = removed.ok_or("there is no goal to remove")?;
        if was_standing {
            self.on_change(Change::Replaced);
        }
        Ok(format!("removed goal {index}"))
    }

    /// The last `initialpose`, if a route would begin there.
    fn initial_pose(&self) -> Option<Point> {
        let mut robots = self.store.standing.iter().flat_map(|it| &it.mission().robots);
        let is_used = robots.all(|robot| robot.start.is_none())
            && *self.world.localization("") == Localization::Absent;
        self.world.initial_pose().ok().flatten().filter(|_| is_used)
    }

    pub fn scene(&self) -> Scene<'_> {
        Scene {
            config: &self.world.config,
            frame: self.frame(),
            map: self.world.maps.newest(),
            planner: self.world.maps.last_planner(),
            mission: self.store.standing.as_ref().map(TrackedMission::mission),
            initial_pose: self.initial_pose(),
            robot: self.world.monitor.last_pose().and(self.world.base_frame("")),
            fleet: self.fleet.views(),
            is_paused: self.store.is_paused,
        }
    }

    /// The standing mission, with the start that its route has.
    pub fn mission_file(&self) -> Result<MissionFile, String> {
        let request = &self.store.standing.as_ref().ok_or("there is no mission to save")?.request;
        let mut file = MissionFile::new(request.mission.clone());
        file.id =
            Some(request.id.clone()).filter(|id| !id.is_empty() && !id.starts_with(DRIVER_MISSION));
        file.frame = Some(request.frame.clone());
        if let Some(start) = self.initial_pose() {
            file.mission.robots[0].start = Some(start);
        }
        Ok(file)
    }
}

/// While the goals keep their indices, their order holds unless another is clearly better.
fn change_of(undo: &Undo) -> Change {
    if matches!(undo, Undo::Goal(..)) { Change::Amended } else { Change::Replaced }
}
