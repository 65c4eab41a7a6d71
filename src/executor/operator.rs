//! The executor's answers to an operator: services, and edits with the mouse.

use super::mission::TrackedMission;
use super::mission::editing::{Revision, Undo, describe};
use super::mission::progress::Duty;
use super::mission::store::Change;
use super::world::World;
use super::world::framed::Framed;
use super::{CLEARED, Effect, Executor, Now, Pace};
use crate::{Place, Robot};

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

impl Executor {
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
        self.advance(Pace::AllRobots);
        (reply, std::mem::take(&mut self.effects))
    }

    pub(super) fn clear(&mut self) -> String {
        self.store.clear();
        self.history.clear();
        self.go_idle(CLEARED);
        "cleared".into()
    }

    fn end_wait(&mut self) -> Option<String> {
        let robots = &mut self.store.current.as_mut()?.progress.robots;
        let goal = robots.iter_mut().find_map(|robot| robot.dwells_at.take())?;
        Some(format!("ended the wait at goal {goal}"))
    }

    fn skip(&mut self) -> Result<String, String> {
        let (run, scope) = self.run_and_scope();
        let mut scope = scope.ok_or("there is no mission")?;
        let view = scope.view();
        let is_single = view.mission.single_robot().is_some();
        if !is_single && !run.keeps_robots_apart() {
            return Err("a fleet's robots are not followed, so none has a next goal".into());
        }
        let charging = run.robots(view).find_map(|index| {
            let robot = &view.robots[index];
            Some((index, robot.charging?.charger))
                .filter(|_| is_single || robot.battery.is_stalled())
        });
        if let Some((index, charger)) = charging {
            run.abandon_charger(index, charger, "the operator has skipped it", &mut scope);
            return Ok(format!("gave up charger {charger} for this lap"));
        }
        let goal = if is_single {
            let goal = run.robots(view).find_map(|index| run.current_goal(index, view));
            goal.ok_or("no goal is next on a route, or waited for")?
        } else {
            run.blocked.goals().next().ok_or("the fleet waits for no goal")?.0
        };
        run.skip_goal(goal, &mut scope);
        Ok(format!("skipped goal {goal}"))
    }

    /// Changes the robots of a fleet's mission, or nothing if `change` fails.
    fn change_fleet<T>(
        &mut self,
        change: impl FnOnce(&mut TrackedMission, &World) -> Result<T, String>,
    ) -> Result<T, String> {
        let mission = self.store.active().filter(|_| self.run.keeps_robots_apart());
        let mut mission = mission.ok_or("no fleet with a separation has a mission")?.clone();
        let result = change(&mut mission, &self.world)?;
        mission.note_edit();
        self.store.current = Some(mission);
        self.history.clear();
        self.on_change(Change::Amended);
        Ok(result)
    }

    fn add_robot(&mut self, robot: Framed<Robot>) -> Result<String, String> {
        let reply = format!("added robot {}", robot.value.name);
        self.change_fleet(|mission, world| mission.add_robot(robot, world)).map(|()| reply)
    }

    fn withdraw_robot(&mut self, name: &str, has_left: bool) -> Result<String, String> {
        if has_left && self.robots.forget(name) {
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
            if let Some(mission) = self.store.current.take() {
                self.history.push(Undo::Mission(Box::new(mission)));
            }
            self.store.clear();
            self.go_idle(CLEARED);
            return Ok(reply);
        }
        let standing = self.store.current.as_mut().ok_or("there is no mission")?;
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
        let reply = match (last, &mut self.store.current) {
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
        let left = self.store.current.as_ref().map(|it| it.mission().goals.len());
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
}

/// While the goals keep their indices, their order holds unless another is clearly better.
fn change_of(undo: &Undo) -> Change {
    if matches!(undo, Undo::Goal(..)) { Change::Amended } else { Change::Replaced }
}
