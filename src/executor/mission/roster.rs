//! Robots that join and leave a fleet's mission.

use super::TrackedMission;
use super::progress::{Duty, GoalState, RobotProgress};
use super::stop_action::Cancellation;
use crate::executor::world::World;
use crate::executor::world::framed::Framed;
use crate::io::text::quoted;
use crate::{End, Robot};

impl TrackedMission {
    pub fn index_of(&self, robot: &str) -> Option<usize> {
        self.mission().robots.iter().position(|it| it.name == robot)
    }

    /// A robot that was withdrawn may be added again, and then gets its skipped goals back. It keeps its
    /// capacity and its skills.
    pub fn add_robot(&mut self, robot: Framed<Robot>, world: &World) -> Result<(), String> {
        let Framed { frame, value: mut robot } = robot;
        let end = if let End::At(end) = &mut robot.end { Some(end) } else { None };
        world.transform(robot.start.iter_mut().chain(end), &frame, "").map_err(|it| it.message)?;
        match self.index_of(&robot.name) {
            Some(index) if self.progress.robots[index].duty == Duty::Active => {
                return Err(format!("robot {} is in the fleet already", robot.name));
            }
            Some(index) => {
                for goal in self.pinned_to(&robot.name, GoalState::Skipped) {
                    if self.mission().goals[goal].task.is_none() {
                        self.progress.reopen(goal);
                    }
                }
                let before = &self.mission().robots[index];
                robot.capacity = robot.capacity.or(before.capacity);
                robot.skills.clone_from(&before.skills);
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
    pub fn withdraw_robot(
        &mut self,
        name: &str,
        duty: Duty,
        world: &World,
    ) -> Result<usize, String> {
        let index = self
            .index_of(name)
            .ok_or_else(|| format!("the fleet has no robot {}", quoted(name)))?;
        let mut robots = self.progress.robots.iter().enumerate();
        if robots.all(|(other, robot)| other == index || robot.duty != Duty::Active) {
            return Err(format!(
                "robot {name} is the fleet's last; call ~/clear to end the mission"
            ));
        }
        self.progress.robots[index].duty = duty;
        self.abort_stay(index, Cancellation::Withdrawal, world);
        Ok(self.leave_out_goals_of(name))
    }

    pub fn skip_goals_of_withdrawn(&mut self) {
        for index in 0..self.progress.robots.len() {
            if self.progress.robots[index].duty != Duty::Active {
                self.leave_out_goals_of(&self.mission().robots[index].name.clone());
            }
        }
    }

    /// Returns how many goals only this robot could have served. A task among them fails for good.
    pub(super) fn leave_out_goals_of(&mut self, robot: &str) -> usize {
        let goals = self.pinned_to(robot, GoalState::Pending);
        for &goal in &goals {
            if self.mission().goals[goal].task.is_some() {
                self.progress.fail(goal, format!("robot {robot} was withdrawn"));
            } else {
                self.progress.goals[goal].state = GoalState::Skipped;
            }
        }
        goals.len()
    }

    fn pinned_to(&self, robot: &str, state: GoalState) -> Vec<usize> {
        let goals = 0..self.progress.goals.len();
        goals
            .filter(|&it| {
                self.progress.goals[it].state == state && self.robot_of(it) == Some(robot)
            })
            .collect()
    }
}
