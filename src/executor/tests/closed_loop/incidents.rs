//! Makes a scenario's incidents happen.

use nalgebra::Vector2;

use super::robot::{ModelRobot, Presence, places};
use super::scenario::{Incident, Place};
use super::{RATE, Simulation, steps};
use crate::executor::tests::{click, framed};
use crate::executor::{Activity, Command, Event, Executor, RobotCommand};

/// The seconds after which a swerving robot is further from its leg than the node tolerates.
const SWERVE_IS_SEEN: f64 = 1.0;

impl Simulation {
    pub fn apply(&mut self, incident: Incident) {
        let all_receive = self.robots.iter().all(|it| {
            self.step > it.troubles.wild
                && (self.step > it.troubles.deaf || it.presence != Presence::Working)
        });
        match incident {
            Incident::ToggleDoor { door } => self.toggle_door(door),
            Incident::AddGoal { at: [x, y] } => self.bench.send(click("map", x, y)),
            Incident::Submit { task } => {
                drop(self.submit(&task.to_string(), &self.scenario.tasks[task].clone()));
            }
            Incident::Cancel { task } => drop(self.cancel(&task.to_string(), true)),
            Incident::Pause => drop(self.call(Command::Pause)),
            Incident::Resume if self.bench.state.store.is_paused => {
                drop(self.call(Command::Resume));
            }
            Incident::Restart if all_receive => self.restart(),
            Incident::Resume | Incident::Restart => {}
            Incident::Join { robot } => self.join(robot),
            Incident::Stall { robot, .. }
            | Incident::Deaf { robot, .. }
            | Incident::Silent { robot, .. }
            | Incident::Offline { robot, .. }
            | Incident::WildPose { robot }
            | Incident::Carry { robot, .. }
            | Incident::Swerve { robot, .. }
            | Incident::DriverDown { robot, .. }
            | Incident::DriverFails { robot }
            | Incident::BreakDown { robot }
            | Incident::Withdraw { robot }
            | Incident::PauseRobot { robot }
            | Incident::ResumeRobot { robot } => {
                if self.robots[robot].presence == Presence::Working {
                    self.upset(robot, incident, all_receive);
                }
            }
        }
    }

    fn upset(&mut self, index: usize, incident: Incident, all_receive: bool) {
        let (step, ModelRobot { troubles, at, .. }) = (self.step, &self.robots[index]);
        let (mut troubles, at) = (*troubles, *at);
        // The node must have had time to see where a robot was put.
        let is_calm = step >= self.calm_until;
        let is_seen = is_calm && step > troubles.silent.max(troubles.deaf).max(troubles.wild);
        // An action that is called in the very step of a jump cannot be held against the node.
        let activity =
            self.bench.shown.last().and_then(|it| it.robots.get(index)).map(|it| it.activity);
        let may_act = !self.scenario.tasks.is_empty() && activity == Some(Activity::AtGoal);
        let may_be_moved = is_seen
            && !may_act
            && step > troubles.stalled.max(troubles.driver_down)
            && self.robots[index].stay.is_none()
            && self.robots[index].told_charger.is_none();
        match incident {
            Incident::Stall { seconds, .. } if is_calm => troubles.stalled = step + steps(seconds),
            Incident::Deaf { seconds, .. } if is_calm => troubles.deaf = step + steps(seconds),
            Incident::Silent { seconds, .. } if is_calm => troubles.silent = step + steps(seconds),
            Incident::Offline { seconds, .. } if is_calm => {
                troubles.deaf = step + steps(seconds);
                troubles.silent = troubles.deaf;
            }
            Incident::WildPose { .. } if is_seen => troubles.wild = step + 3,
            Incident::Carry { to, .. }
                if may_be_moved
                    && (Place::from(to) - at).norm() > 2.0
                    && self.is_free(to.into(), None) =>
            {
                self.robots[index].at = to.into();
                self.drop_leg(index);
            }
            Incident::Swerve { by, .. } if may_be_moved => {
                let to = at + Vector2::from(by);
                let is_free = [0.5, 1.0]
                    .iter()
                    .all(|share| self.is_free(at + (to - at) * *share, Some(index)));
                // No node can stop a robot that gets there before the swerve can be seen.
                let is_far = |(other, robot): (usize, &ModelRobot)| {
                    let reach = self.scenario.separation + robot.spec.speed * SWERVE_IS_SEEN;
                    let activity = self
                        .bench
                        .shown
                        .last()
                        .and_then(|it| it.robots.get(other))
                        .map(|it| it.activity);
                    let may_set_out = matches!(
                        activity,
                        Some(Activity::Driving | Activity::Held | Activity::Planning)
                    );
                    other == index
                        || (robot.ahead.is_empty() && !may_set_out)
                        || (robot.at - to).norm() > reach
                };
                let is_free = is_free && self.robots.iter().enumerate().all(is_far);
                if is_free && (to - at).norm() > 0.6 && self.scenario.site.has_room(at, to) {
                    self.robots[index].swerve = Some(to);
                    self.drop_leg(index);
                }
            }
            Incident::DriverDown { seconds, .. } if is_calm => {
                troubles.driver_down = step + steps(seconds);
            }
            Incident::DriverFails { .. } => self.robots[index].is_failing = true,
            Incident::Withdraw { .. } if all_receive => drop(self.withdraw(index)),
            Incident::BreakDown { .. } if all_receive && is_seen && self.withdraw(index) => {
                (troubles.stalled, troubles.silent) = (u32::MAX, u32::MAX);
            }
            Incident::PauseRobot { .. } => drop(self.command_robot(index, RobotCommand::Pause)),
            Incident::ResumeRobot { .. } => self.resume_robot(index),
            _ => {}
        }
        self.robots[index].troubles = troubles;
    }

    fn drop_leg(&mut self, index: usize) {
        self.robots[index].in_transit = None;
        self.robots[index].ahead.clear();
        self.calm_until = self.step + 4 * RATE;
    }

    /// Whether a robot can be put at a place that no other is about to drive through.
    fn is_free(&self, at: Place, except: Option<usize>) -> bool {
        let mut taken = Vec::new();
        let own = except.map(|index| self.robots[index].name.as_str());
        for robot in self.robots.iter().filter(|it| it.is_on_floor() && Some(&*it.name) != own) {
            taken.extend([robot.at].iter().chain(&robot.ahead).chain(&robot.swerve));
            taken.extend(robot.in_transit.iter().flat_map(|(leg, _)| leg));
        }
        for robot in self.bench.state.scene().fleet.iter().filter(|it| Some(it.name) != own) {
            taken.extend(places(robot.released));
        }
        let mut chargers = self.scenario.chargers.iter().map(|charger| Place::from(charger.at));
        taken.iter().all(|other| (other - at).norm() > 1.2 * self.scenario.separation)
            && chargers.all(|charger| (charger - at).norm() > 2.0)
    }

    pub fn command_robot(&mut self, index: usize, command: RobotCommand) -> Result<String, String> {
        self.call(Command::ForRobot(self.robots[index].name.clone(), command))
    }

    fn resume_robot(&mut self, index: usize) {
        if self.bench.state.robots.named(&self.robots[index].name).is_some_and(|it| it.is_paused) {
            self.command_robot(index, RobotCommand::Resume).unwrap();
        }
    }

    /// Returns whether the node has agreed.
    fn withdraw(&mut self, index: usize) -> bool {
        let name = self.robots[index].name.clone();
        let has_agreed = self.call(Command::WithdrawRobot { name, has_left: false }).is_ok();
        if has_agreed {
            self.robots[index].presence = Presence::Withdrawn;
        }
        has_agreed
    }

    fn join(&mut self, index: usize) {
        if self.is_free(self.robots[index].at, None) {
            self.call(Command::AddRobot(framed("map", self.scenario.robot(index)))).unwrap();
            self.robots[index].presence = Presence::Working;
            self.calm_until = self.step + 2 * RATE;
        }
    }

    fn toggle_door(&mut self, door: usize) {
        let site = &mut self.scenario.site;
        let centre = site.door_centre(door);
        if site.closed_doors.contains(&door) {
            site.closed_doors.retain(|&other| other != door);
        } else if self.robots.iter().all(|it| (it.at - centre).norm() > 0.6 && it.swerve.is_none())
        {
            site.closed_doors.push(door);
        }
        self.send_map();
    }

    pub fn restart(&mut self) {
        let snapshot = self.bench.saved();
        self.bench.state = Executor::new(self.bench.now);
        self.bench.jobs.clear();
        self.bench.send(Event::Restore(snapshot.into()));
        self.bench.send(Event::Config(self.config.clone()));
        self.send_map();
        self.calm_until = self.step + 2 * RATE;
    }

    pub(super) fn end_trouble(&mut self) {
        self.scenario.site.closed_doors.clear();
        self.send_map();
        self.apply(Incident::Resume);
        for index in 0..self.robots.len() {
            self.resume_robot(index);
            if self.robots[index].presence == Presence::Withdrawn {
                let name = self.robots[index].name.clone();
                self.robots[index].presence = Presence::Gone;
                self.call(Command::WithdrawRobot { name, has_left: true }).unwrap();
            }
        }
    }
}
