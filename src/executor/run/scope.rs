//! What a run works on, and the questions about a robot that need no route to answer.

use std::time::Duration;

use crate::executor::mission::TrackedMission;
use crate::executor::mission::store::MissionStore;
use crate::executor::robot::localization::{Localization, distance_in_plane};
use crate::executor::robot::progress::stall_limit;
use crate::executor::robot::registry::Registry;
use crate::executor::robot::top_up::Errand;
use crate::executor::world::World;
use crate::{End, Point, Robot, Wait};

/// The robots of a fleet that are running are usually all in TF within this time of each other.
pub const ROLL_CALL: Duration = Duration::from_secs(3);
/// A robot keeps at most this share of its battery for waiting in a charger's queue.
const MOST_FOR_QUEUES: f64 = 0.2;
const LEAST_OVERSTAY: Duration = Duration::from_secs(10);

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
    Undocking,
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

    /// A reservation ignores a pose that is not steady, so without one its place may be out of date.
    pub fn has_steady_pose(self, index: usize) -> bool {
        self.pose(index).is_some() && self.robots[index].monitor.is_steady()
    }

    pub fn has_set_out(self, index: usize) -> bool {
        self.mission.progress.robots[index].home.is_some()
    }

    /// Whether a plan that has no pose for the robot begins at the first goal.
    pub fn starts_at_first_goal(self, index: usize) -> bool {
        !self.world.has_initial_pose() && self.spec(index).start.is_none()
    }

    pub fn may_serve(self, index: usize, goal: usize) -> bool {
        self.mission.may_serve(index, goal)
    }

    /// The seconds on the clock by which windows count.
    pub fn elapsed(self) -> f64 {
        self.mission.elapsed(self.world)
    }

    /// The mission as a plan takes it: windows count from now, and each load is tied to its robot.
    pub fn mission_for_plan(self) -> TrackedMission {
        let mut tracked = TrackedMission { as_sent: None, ..self.mission.clone() };
        let (mission, elapsed) = (&mut tracked.request.mission, self.elapsed());
        for goal in &mut mission.goals {
            goal.window = goal.window.map(|window| window.after(elapsed));
        }
        for (&dropoff, robot) in &tracked.progress.carriers {
            mission.goals[dropoff].hints.on_board = Some(-mission.load_change(dropoff));
            mission.goals[dropoff].robot = Some(robot.clone());
        }
        tracked
    }

    /// The seconds for which a plan should expect a robot to go on charging. One that is overdue is
    /// given as long again as it has had, so that a slow charger causes few replans.
    pub fn charging_left(self, index: usize) -> f64 {
        let robot = &self.robots[index];
        let Some(docking) = robot.charging().filter(|docking| !docking.awaits_plan()) else {
            return 0.0;
        };
        let now = self.world.clock.mission_time();
        let expected = docking
            .due
            .checked_sub(now)
            .unwrap_or_else(|| now.saturating_sub(docking.began).max(LEAST_OVERSTAY));
        expected.as_secs_f64().max(robot.battery.seconds_to_charge(docking.needed))
    }

    pub fn halt(self, index: usize) -> Option<Halt> {
        let robot = &self.robots[index];
        let lacks_pose = match robot.monitor.localization() {
            Localization::Known(_) => false,
            Localization::Lost(_) => true,
            Localization::Absent => self.has_set_out(index) || self.is_overdue(index),
        };
        if self.is_paused || robot.is_paused {
            Some(Halt::Paused)
        } else if lacks_pose && self.is_followed(index) {
            Some(Halt::NoPose)
        } else if self.mission.progress.robots[index].dwells_at.is_some() {
            Some(Halt::AtGoal)
        } else {
            let docking = robot.docking.as_ref()?;
            Some(if docking.is_charging() { Halt::Charging } else { Halt::Undocking })
        }
    }

    /// Whether a fleet's robot that TF has never had should have appeared by now. If none has, the
    /// mission may have been sent only to be planned.
    fn is_overdue(self, index: usize) -> bool {
        let Some(reservation) = &self.robots[index].reservation else { return false };
        let limit = if self.is_any_located() { ROLL_CALL } else { stall_limit(&self.world.config) };
        reservation.unseen_for(self.world) >= limit
    }

    pub fn is_any_located(self) -> bool {
        self.robots.on_floor().any(|(_, _, reservation)| reservation.place.is_some())
    }

    /// The chargers that have neither been abandoned nor failed.
    pub fn usable_chargers(self) -> Vec<usize> {
        let now = self.world.clock.mission_time();
        let is_usable = |&(index, charger): &(usize, &Point)| {
            !self.mission.progress.abandoned_chargers.contains(&index)
                && !self.robots.failed_chargers.contains(charger, now)
        };
        self.mission
            .mission()
            .chargers
            .iter()
            .enumerate()
            .filter(is_usable)
            .map(|it| it.0)
            .collect()
    }

    /// The seconds until a robot's wait at a goal is over, if that is known.
    pub fn wait_left(self, index: usize) -> f64 {
        let goal = self.mission.progress.robots[index].dwells_at;
        let (Some(goal), Some(since)) = (goal, self.robots[index].dwell_since) else { return 0.0 };
        let waited = self.world.clock.mission_time().saturating_sub(since);
        let goal = &self.mission.mission().goals[goal];
        (goal.opens() - self.elapsed()).max(0.0)
            + (goal.wait.planned() - waited.as_secs_f64()).max(0.0)
    }

    pub fn waits_for_operator(self, index: usize) -> bool {
        let robot = &self.mission.progress.robots[index];
        let wait = robot.dwells_at.map(|goal| self.mission.mission().goals[goal].wait);
        wait == Some(Wait::UntilResumed) && !robot.is_released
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
        let tracked = &self.robots[index];
        let end = match (self.end_of_lap(index), self.home(index).or(home)) {
            _ if self.mission.progress.is_finished && !tracked.top_up.is_under_way() => End::Any,
            _ if tracked.top_up.errand == Errand::AwaitingCharger => End::Any,
            (End::Start, Some(home)) if Some(home) != start.as_ref() => End::At(home.clone()),
            (End::Any, _) => self.parking_place(index).map_or(End::Any, End::At),
            (end, _) => end,
        };
        let mut robot = Robot { start, end, ..self.spec(index).clone() };
        tracked.battery.describe(&mut robot, metres, self.wait_left(index));
        let leaving = tracked.docking.as_ref().filter(|docking| docking.awaits_plan());
        if leaving.and_then(|it| it.index).is_some_and(|it| self.usable_chargers().contains(&it)) {
            robot.charge =
                robot.charge.map(|charge| (charge - tracked.battery.leaving_margin()).max(0.0));
        }
        if let Some(limits) = &mut robot.limits {
            limits.has_work =
                self.mission.progress.pending().next().is_some() || self.mission.goes_on();
            limits.tops_up = tracked.top_up.seeks_charger();
            limits.least_reserve += (limits.idle_drain * self.queue_seconds()).min(MOST_FOR_QUEUES);
        }
        robot
    }

    /// A fleet's robot that has topped up goes back to where it was, which frees the charger.
    fn parking_place(self, index: usize) -> Option<Point> {
        let (robot, config) = (&self.robots[index], &self.world.config);
        let (place, _) = robot.top_up.idle.as_ref().filter(|_| robot.top_up.is_under_way())?;
        let is_clear = |charger: &Point| {
            distance_in_plane(charger, place) > config.docking_distance + config.separation
        };
        let mission = self.mission.mission();
        (mission.is_kept_apart(config) && mission.chargers.iter().all(is_clear))
            .then(|| place.clone())
    }

    /// How long a robot may have to wait for a charger.
    fn queue_seconds(self) -> f64 {
        let mission = self.mission.mission();
        let robots = mission.robots.iter().filter(|robot| robot.range.is_some()).count();
        let ahead = robots.saturating_sub(1) / mission.chargers.len().max(1);
        ahead as f64 * mission.charge_time
    }
}
