//! Robots that join and leave a fleet's mission.

use super::TrackedMission;
use super::progress::{Duty, GoalProgress, GoalState, RobotProgress};
use crate::executor::world::World;
use crate::executor::world::framed::Framed;
use crate::io::text::quoted;
use crate::{End, Robot};

impl TrackedMission {
    pub fn index_of(&self, robot: &str) -> Option<usize> {
        self.mission().robots.iter().position(|it| it.name == robot)
    }

    /// A robot that was withdrawn may be added again, and then gets its skipped goals back.
    pub fn add_robot(&mut self, robot: Framed<Robot>, world: &World) -> Result<(), String> {
        let Framed { frame, value: mut robot } = robot;
        let end = if let End::At(end) = &mut robot.end { Some(end) } else { None };
        world.transform(robot.start.iter_mut().chain(end), &frame, "").map_err(|it| it.message)?;
        match self.index_of(&robot.name) {
            Some(index) if self.progress.robots[index].duty == Duty::Active => {
                return Err(format!("robot {} is in the fleet already", robot.name));
            }
            Some(index) => {
                self.set_pinned(&robot.name, GoalState::Skipped, GoalState::Pending);
                self.progress.robots[index] = RobotProgress::default();
                self.request.mission.robots[index] = robot;
            }
            None => {
                self.progress.robots.push(RobotProgress::default());
                self.request.mission.robots.push(robot);
            }
        }
        self.request.validate().map_err(|reason| reason.message)?;
        self.placed(world).map(drop).map_err(|reason| reason.message)
    }

    /// Returns how many goals are skipped, since they are pinned to it.
    pub fn withdraw_robot(&mut self, name: &str, duty: Duty) -> Result<usize, String> {
        let index = self
            .index_of(name)
            .ok_or_else(|| format!("the fleet has no robot {}", quoted(name)))?;
        let mut robots = self.progress.robots.iter().enumerate();
        if robots.all(|(other, robot)| other == index || robot.duty != Duty::Active) {
            return Err(format!(
                "robot {name} is the fleet's last; call ~/clear to end the mission"
            ));
        }
        (self.progress.robots[index].duty, self.progress.robots[index].dwells_at) = (duty, None);
        Ok(self.set_pinned(name, GoalState::Pending, GoalState::Skipped))
    }

    pub fn skip_goals_of_withdrawn(&mut self) {
        for index in 0..self.progress.robots.len() {
            if self.progress.robots[index].duty != Duty::Active {
                let name = self.mission().robots[index].name.clone();
                self.set_pinned(&name, GoalState::Pending, GoalState::Skipped);
            }
        }
    }

    fn set_pinned(&mut self, robot: &str, from: GoalState, to: GoalState) -> usize {
        let goals = self.request.mission.goals.iter().zip(&mut self.progress.goals);
        let pinned =
            goals.filter(|(goal, it)| goal.robot.as_deref() == Some(robot) && it.state == from);
        pinned.map(|(_, progress)| progress.state = to).count()
    }

    /// Takes the progress of a fleet's mission that this one only adds goals to, or gives other
    /// robots. Returns whether it does.
    pub fn continue_from(&mut self, old: &Self) -> bool {
        let (goals, before) = (&self.mission().goals, &old.mission().goals);
        let is_same = self.request.id == old.request.id
            && goals.len() >= before.len()
            && !before.is_empty()
            && goals.iter().zip(before).all(|(new, old)| new.point == old.point);
        if is_same {
            let progress_of =
                |robot: &Robot| Some(old.progress.robots[old.index_of(&robot.name)?].clone());
            let robots = self.mission().robots.iter().map(|it| progress_of(it).unwrap_or_default());
            let (robots, count) = (robots.collect(), goals.len());
            self.progress.clone_from(&old.progress);
            self.progress.robots = robots;
            self.progress.goals.resize(count, GoalProgress::default());
            self.reopen_reassigned_goals(old);
            self.skip_goals_of_withdrawn();
        }
        is_same
    }

    /// A goal that was left out gets another chance once it is pinned to another robot, or to none.
    fn reopen_reassigned_goals(&mut self, old: &Self) {
        let pairs = self.request.mission.goals.iter().zip(&old.mission().goals);
        for (index, (new, old)) in pairs.enumerate() {
            let state = &mut self.progress.goals[index].state;
            if new.robot != old.robot && *state != GoalState::Reached {
                *state = GoalState::Pending;
                self.progress.failures.remove(&index);
            }
        }
    }
}
