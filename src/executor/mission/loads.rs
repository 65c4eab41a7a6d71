//! Which robot carries which load, and what follows from that.
//!
//! A load is on board from the robot's arrival at the pickup until its stay at the dropoff is over. If the
//! dropoff is not served, the load stays there and takes up capacity, until an operator says otherwise.

use super::TrackedMission;
use super::progress::GoalState;
use crate::executor::robot::localization::distance;
use crate::{Cargo, Robot, SkipReason};

/// A pickup that is put off allows for so many times the straight way to its dropoff, and this time more.
const DETOUR: f64 = 3.0;
const SPARE_SECONDS: f64 = 60.0;

impl TrackedMission {
    /// The name of the only robot that may serve a goal: the one that has its load, or that it is pinned to.
    pub fn robot_of(&self, goal: usize) -> Option<&str> {
        self.progress
            .carriers
            .get(&goal)
            .or(self.mission().goals[goal].robot.as_ref())
            .map(String::as_str)
    }

    pub fn may_serve(&self, robot: usize, goal: usize) -> bool {
        let (mission, robot) = (self.mission(), &self.mission().robots[robot]);
        if let Some(carrier) = self.progress.carriers.get(&goal) {
            return *carrier == robot.name;
        }
        self.robot_of(goal).is_none_or(|pin| pin == robot.name)
            && robot.is_equipped_for(&mission.goals[mission.job_of(goal)])
    }

    /// The dropoffs of the loads that a robot will have on board when it next sets out.
    pub fn loads_of<'a>(&'a self, robot: &'a str) -> impl Iterator<Item = usize> + use<'a> {
        let own = self.progress.carriers.iter().filter(move |(_, carrier)| *carrier == robot);
        own.map(|(&dropoff, _)| dropoff)
            .filter(|&dropoff| self.progress.goals[dropoff].state != GoalState::Reached)
    }

    /// Whether a robot can serve a goal after these others, which it has yet to serve.
    pub fn can_serve_after(&self, robot: usize, earlier: &[usize], goal: usize) -> bool {
        let (mission, spec) = (self.mission(), &self.mission().robots[robot]);
        let is_possible = match mission.goals[goal].cargo {
            Cargo::None => true,
            Cargo::Dropoff => {
                self.progress.carriers.contains_key(&goal) || earlier.contains(&(goal - 1))
            }
            Cargo::Pickup(load) => {
                let on_board: f64 =
                    self.loads_of(&spec.name).map(|it| -mission.load_change(it)).sum();
                let gained: f64 = earlier.iter().map(|&it| mission.load_change(it)).sum();
                spec.capacity
                    .is_none_or(|capacity| on_board + gained + load <= capacity * (1.0 + 1e-8))
            }
        };
        is_possible && self.progress.is_pending(goal) && self.may_serve(robot, goal)
    }

    /// The second from which a stream serves a stop. A load is not picked up long before its dropoff
    /// opens, since it would only take up room.
    pub fn due_from(&self, goal: usize) -> f64 {
        let (goals, robots) = (&self.mission().goals, &self.mission().robots);
        let stop = &goals[goal];
        if !matches!(stop.cargo, Cargo::Pickup(_)) || self.progress.goals[goal].is_pressing {
            return stop.opens();
        }
        let dropoff = &goals[goal + 1];
        let slowest = robots.iter().map(Robot::planned_speed).fold(f64::INFINITY, f64::min);
        let transit =
            stop.wait.planned() + DETOUR * distance(&stop.point, &dropoff.point) / slowest;
        stop.opens().max((dropoff.opens() - transit).min(stop.closes()) - SPARE_SECONDS)
    }

    /// Notes a robot's arrival at a goal.
    pub fn reach(&mut self, robot: usize, goal: usize, elapsed: f64) {
        let (mission, progress) = (&self.request.mission, &mut self.progress);
        progress.reach(goal);
        progress.robots[robot].action = None;
        progress.robots[robot].is_released = false;
        if let Cargo::Pickup(_) = mission.goals[goal].cargo {
            progress.carriers.insert(goal + 1, mission.robots[robot].name.clone());
        }
        if mission.goals[goal].task.is_some() {
            progress.goals[goal].server = Some(robot);
            progress.goals[goal].was_late = elapsed > mission.goals[goal].closes();
        }
    }

    /// The dropoffs whose loads are still on board though they will not be served, each with its robot.
    pub fn stranded_loads(&self) -> impl Iterator<Item = (usize, &str)> {
        let is_open = |goal: usize| {
            matches!(self.progress.goals[goal].state, GoalState::Pending | GoalState::Reached)
        };
        let stranded =
            self.progress.carriers.iter().filter(move |(dropoff, _)| !is_open(**dropoff));
        stranded.map(|(&dropoff, robot)| (dropoff, robot.as_str()))
    }

    /// Brings each delivery's two goals into line after one of them has changed.
    pub fn settle_deliveries(&mut self) {
        let (goals, progress) = (&self.request.mission.goals, &mut self.progress);
        for dropoff in (0..goals.len()).filter(|&goal| goals[goal].cargo == Cargo::Dropoff) {
            let pickup = dropoff - 1;
            let states = [pickup, dropoff].map(|goal| progress.goals[goal].state);
            let is_carried = progress.carriers.contains_key(&dropoff);
            let (open, other) = match states {
                [_, GoalState::Reached] if is_carried && progress.robot_at(dropoff).is_none() => {
                    progress.carriers.remove(&dropoff);
                    continue;
                }
                // A new lap begins with the load of the last one.
                [GoalState::Pending, _] if is_carried => {
                    progress.reach(pickup);
                    continue;
                }
                [GoalState::Pending, GoalState::Pending] => continue,
                [GoalState::Pending, other] => (pickup, other),
                [other, GoalState::Pending] if !is_carried => (dropoff, other),
                _ => continue,
            };
            progress.goals[open].state = match other {
                GoalState::Skipped | GoalState::Abandoned(SkipReason::MissesWindow) => other,
                _ => GoalState::Abandoned(SkipReason::OtherStop),
            };
        }
    }
}
