//! The executor's answers to an operator: services, and edits with the mouse.

use super::mission::TrackedMission;
use super::mission::editing::{Revision, Undo, describe};
use super::mission::progress::Duty;
use super::mission::stop_action::Cancellation;
use super::mission::store::Change;
use super::robot::battery;
use super::robot::localization::distance;
use super::world::World;
use super::world::framed::Framed;
use super::{CLEARED, Effect, Executor, Now, Pace};
use crate::io::text::quoted;
use crate::{Place, Point, Robot};

const NO_FLEET: &str = "no fleet with a separation has a mission";

#[derive(Debug, Clone)]
#[expect(clippy::large_enum_variant, reason = "there are few at a time")]
pub enum Command {
    Clear,
    Undo,
    Pause,
    Resume,
    Skip,
    Revise(Revision),
    AddRobot(Framed<Robot>),
    WithdrawRobot {
        name: String,
        has_left: bool,
    },
    CancelTask {
        id: String,
        /// Its load is no longer on the robot.
        is_unloaded: bool,
    },
    /// For the robot of a fleet that has this name.
    ForRobot(String, RobotCommand),
}

#[derive(Debug, Clone, Copy)]
pub enum RobotCommand {
    Pause,
    Resume,
    Skip,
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
                self.end_wait(None).ok_or_else(|| "nothing is paused or waits at a goal".into())
            }
            Command::Skip => self.skip(),
            Command::Revise(revision) => self.revise(&revision),
            Command::AddRobot(robot) => self.add_robot(robot),
            Command::WithdrawRobot { name, has_left } => self.withdraw_robot(&name, has_left),
            Command::CancelTask { id, is_unloaded } => self.cancel_task(&id, is_unloaded),
            Command::ForRobot(name, command) => self.command_robot(&name, command),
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

    /// Ends the wait of the first robot that is at a goal, or of the one with this index.
    fn end_wait(&mut self, index: Option<usize>) -> Option<String> {
        let goal = self.store.current.as_mut()?.end_wait(index, &self.world)?;
        Some(format!("ended the wait at goal {goal}"))
    }

    /// As [`end_wait`](Self::end_wait), but a goal that needs its whole stay is skipped and not served.
    fn skip_stay(&mut self, index: Option<usize>) -> Option<String> {
        let (run, scope) = self.run_and_scope();
        let mut scope = scope?;
        let robots = scope.mission.progress.robots.iter().enumerate();
        let mut chosen = robots.filter(|(other, _)| index.is_none_or(|index| index == *other));
        let (robot, goal) = chosen.find_map(|(robot, it)| Some((robot, it.dwells_at?)))?;
        if scope.mission.cancel_action(robot, Cancellation::ByOperator) {
            return Some(format!("asked the server to cancel the action at goal {goal}"));
        }
        scope.mission.interrupt_stay(robot);
        if !scope.mission.progress.is_pending(goal) {
            return Some(format!("ended the wait at goal {goal}"));
        }
        run.skip_goal(goal, &mut scope);
        Some(format!("skipped goal {goal}"))
    }

    fn command_robot(&mut self, name: &str, command: RobotCommand) -> Result<String, String> {
        let robot = self.robots.named_mut(name).filter(|robot| robot.reservation.is_some());
        let robot = robot.ok_or_else(|| format!("the fleet has no robot {}", quoted(name)))?;
        let index = robot.index;
        match command {
            RobotCommand::Pause => robot.is_paused = true,
            RobotCommand::Resume if robot.is_paused => robot.is_paused = false,
            RobotCommand::Resume => {
                let advice =
                    if self.store.is_paused { "; call ~/resume for the fleet" } else { "" };
                let refusal = || {
                    format!("robot {name} is not paused by itself, and waits at no goal{advice}")
                };
                return index.and_then(|_| self.end_wait(index)).ok_or_else(refusal);
            }
            RobotCommand::Skip => return self.skip_for_robot(name),
        }
        let reply = format!("{} robot {name}", if robot.is_paused { "paused" } else { "resumed" });
        if let (run, Some(scope)) = self.run_and_scope() {
            run.on_robot_paused(&scope);
        }
        Ok(reply)
    }

    fn skip(&mut self) -> Result<String, String> {
        if let Some(reply) = self.skip_stay(None) {
            return Ok(reply);
        }
        if !self.run.keeps_robots_apart() {
            if self.store.current.as_ref().is_some_and(|it| it.single_robot().is_none()) {
                return Err("a fleet's robots are not followed, so none has a next goal".into());
            }
            return self.skip_for_robot("");
        }
        let stalled = self.robots.all().find(|robot| robot.has_charger_stalled());
        if let Some(name) = stalled.map(|robot| robot.name.clone()) {
            return self.skip_for_robot(&name);
        }
        let (run, scope) = self.run_and_scope();
        let mut scope = scope.ok_or("there is no mission")?;
        let (goal, _) = run.blocked.goals().next().ok_or(
            "the fleet waits for no goal; call ~/robots/NAME/skip to skip a robot's next goal",
        )?;
        run.skip_goal(goal, &mut scope);
        Ok(format!("skipped goal {goal}"))
    }

    /// Skips what one robot is at or heads for. A single robot's name is empty.
    fn skip_for_robot(&mut self, name: &str) -> Result<String, String> {
        let robot = self.robots.named(name).ok_or("there is no such robot")?;
        let index = robot.index;
        if robot.charging().is_some() {
            return self.skip_charger(name);
        }
        let absence = if self.store.current.is_some() {
            "the robot takes no part in the mission"
        } else {
            "there is no mission"
        };
        let index = index.ok_or(absence)?;
        if let Some(reply) = self.skip_stay(Some(index)) {
            return Ok(reply);
        }
        let (run, scope) = self.run_and_scope();
        let mut scope = scope.ok_or(absence)?;
        let goal = run
            .robots(scope.view())
            .find(|&it| it == index)
            .and_then(|it| run.current_goal(it, scope.view()));
        let goal = goal.ok_or("no goal is next on a route, or waited for")?;
        run.skip_goal(goal, &mut scope);
        Ok(format!("skipped goal {goal}"))
    }

    fn skip_charger(&mut self, name: &str) -> Result<String, String> {
        let usable = self.view().map_or_else(Vec::new, |view| {
            let chargers = &view.mission.mission().chargers;
            view.usable_chargers().into_iter().map(|it| (it, chargers[it].clone())).collect()
        });
        let (reserve, now) =
            (battery::reserve(&self.world.config), self.world.clock.mission_time());
        let robot = self.robots.named_mut(name).ok_or("there is no such robot")?;
        let charger = robot.charging().and_then(|docking| docking.index);
        let is_way_out = |(other, at): &(usize, Point)| {
            let metres = robot.pose().map_or(f64::INFINITY, |pose| distance(pose, at));
            Some(*other) != charger
                && robot.battery.charge_after(metres, 0.0).is_some_and(|left| left > 0.0)
        };
        if robot.battery.level().is_some_and(|level| level.charge < reserve)
            && !usable.iter().any(is_way_out)
        {
            return Err(format!(
                "{} has less than its reserve, and can reach no other charger",
                robot.title()
            ));
        }
        if let (Some(index), Some(charger)) = (robot.index, charger) {
            if let (run, Some(mut scope)) = self.run_and_scope() {
                run.abandon_charger(index, charger, "the operator has skipped it", &mut scope);
            }
            return Ok(format!("gave up charger {charger} for this lap"));
        }
        let pose = robot.pose().cloned();
        robot.docking.iter_mut().for_each(|docking| docking.undock(pose.as_ref(), now));
        Ok(format!("{} stops charging", robot.title()))
    }

    /// Changes the robots of a fleet's mission, or nothing if `change` fails.
    fn change_fleet<T>(
        &mut self,
        change: impl FnOnce(&mut TrackedMission, &World) -> Result<T, String>,
    ) -> Result<T, String> {
        let mission = self.store.current.as_ref().filter(|_| self.run.keeps_robots_apart());
        let mut mission = mission.ok_or(NO_FLEET)?.clone();
        let result = change(&mut mission, &self.world)?;
        mission.note_edit();
        self.store.current = Some(mission);
        self.history.clear();
        self.on_change(Change::Amended);
        Ok(result)
    }

    fn add_robot(&mut self, robot: Framed<Robot>) -> Result<String, String> {
        self.store.active().ok_or(NO_FLEET)?;
        let reply = format!("added robot {}", robot.value.name);
        self.change_fleet(|mission, world| mission.add_robot(robot, world)).map(|()| reply)
    }

    fn withdraw_robot(&mut self, name: &str, has_left: bool) -> Result<String, String> {
        if has_left && self.robots.forget(name) {
            return Ok(format!("robot {name} is no longer kept clear of"));
        }
        let duty = if has_left { Duty::Left } else { Duty::Withdrawn };
        let skipped =
            self.change_fleet(|mission, world| mission.withdraw_robot(name, duty, world))?;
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
        let active = self.store.current.as_mut().ok_or("there is no mission")?;
        let mut revised = active.clone();
        let Some(undo) = revised.revise(revision, &self.world)? else { return Ok(String::new()) };
        revised.request.validate().map_err(|reason| reason.message)?;
        revised.note_edit();
        *active = revised;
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
            (Some(Undo::Mission(mission)), active) => {
                *active = Some(*mission);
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
