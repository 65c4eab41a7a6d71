//! What a run works on, and the questions about a robot that need no route to answer.

use crate::executor::mission::TrackedMission;
use crate::executor::mission::store::MissionStore;
use crate::executor::robot::localization::Localization;
use crate::executor::robot::registry::Registry;
use crate::executor::world::World;
use crate::{End, Point, Robot};

pub struct Scope<'a> {
    pub mission: &'a mut TrackedMission,
    pub robots: &'a mut Registry,
    pub world: &'a World,
    /// The whole mission is paused.
    pub is_paused: bool,
}

/// A [`Scope`] that can only be read.
#[derive(Clone, Copy)]
pub struct View<'a> {
    pub mission: &'a TrackedMission,
    pub robots: &'a Registry,
    pub world: &'a World,
    pub is_paused: bool,
}

/// Why a robot must not drive, whatever its route and the map are like.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Halt {
    Paused,
    NoPose,
    AtGoal,
    Charging,
}

impl Scope<'_> {
    pub fn view(&self) -> View<'_> {
        let Self { mission, robots, world, is_paused } = self;
        View { mission, robots, world, is_paused: *is_paused }
    }
}

impl<'a> View<'a> {
    /// `None` if there is no mission.
    pub fn of(store: &'a MissionStore, robots: &'a Registry, world: &'a World) -> Option<Self> {
        Some(Self { mission: store.current.as_ref()?, robots, world, is_paused: store.is_paused })
    }

    /// The robot as the mission describes it.
    pub fn spec(self, index: usize) -> &'a Robot {
        &self.mission.mission().robots[index]
    }

    /// Whether the node looks for the robot in TF. A fleet without a separation is only planned for.
    pub fn is_followed(self, index: usize) -> bool {
        self.world.base_frame(&self.spec(index).name).is_some()
            || self.mission.mission().is_kept_apart(&self.world.config)
    }

    /// The robot's pose, if it is followed and its pose can be trusted.
    pub fn pose(self, index: usize) -> Option<&'a Point> {
        if self.is_followed(index) { self.robots[index].pose() } else { None }
    }

    pub fn has_set_out(self, index: usize) -> bool {
        self.mission.progress.robots[index].home.is_some()
    }

    /// Whether a plan that has no pose for the robot begins at the first goal.
    pub fn starts_at_first_goal(self, index: usize) -> bool {
        !self.world.has_initial_pose() && self.spec(index).start.is_none()
    }

    pub fn may_serve(self, index: usize, goal: usize) -> bool {
        let pin = self.mission.mission().goals[goal].robot.as_ref();
        pin.is_none_or(|pin| *pin == self.spec(index).name)
    }

    pub fn halt(self, index: usize) -> Option<Halt> {
        let robot = &self.robots[index];
        let lacks_pose = match robot.monitor.localization() {
            Localization::Known(_) => false,
            Localization::Lost(_) => true,
            Localization::Absent => self.has_set_out(index),
        };
        if self.is_paused {
            Some(Halt::Paused)
        } else if lacks_pose && self.is_followed(index) {
            Some(Halt::NoPose)
        } else if self.mission.progress.robots[index].dwells_at.is_some() {
            Some(Halt::AtGoal)
        } else {
            robot.charging.map(|_| Halt::Charging)
        }
    }

    /// Where the robot's closed tour ends, if the mission or its progress says so.
    pub fn home(self, index: usize) -> Option<&'a Point> {
        self.spec(index).start.as_ref().or(self.mission.progress.robots[index].home.as_ref())
    }

    /// Where the robot is to be at the end of this lap.
    pub fn end_of_lap(self, index: usize) -> End {
        // Without a way back, a lap in free order would end at the goal with which the next begins.
        let must_return = !self.mission.is_last_lap() && !self.mission.mission().keep_order;
        match &self.spec(index).end {
            End::Any if must_return => End::Start,
            end => end.clone(),
        }
    }

    /// The robot as a plan takes it, which begins at `start` after another `metres` of driving.
    /// `home` is used if neither the mission nor its progress gives one.
    pub fn robot_for_plan(
        self,
        index: usize,
        start: Option<Point>,
        metres: f64,
        home: Option<&Point>,
    ) -> Robot {
        let end = match (self.end_of_lap(index), self.home(index).or(home)) {
            (End::Start, Some(home)) if Some(home) != start.as_ref() => End::At(home.clone()),
            (end, _) => end,
        };
        let mut robot = Robot { start, end, ..self.spec(index).clone() };
        self.robots[index].battery.describe(&mut robot, metres, self.mission);
        robot
    }
}
