//! Every robot that the executor tracks: those of the active mission, and all others that are still
//! on the floor.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use super::TrackedRobot;
use super::localization::Localization;
use super::reservation::{Reservation, Sighting};
use crate::executor::mission::TrackedMission;
use crate::executor::mission::progress::Duty;
use crate::executor::world::World;
use crate::executor::world::tf::Link;
use crate::traffic::Margins;

/// Stands for one robot for as long as it is tracked, whichever missions come and go.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct RobotId(u64);

/// The robot with the empty name, which is always tracked.
const SINGLE: RobotId = RobotId(0);

/// Indexing with a `usize` gives the robot that has this index in the active mission.
pub struct Registry {
    robots: BTreeMap<RobotId, TrackedRobot>,
    last_id: RobotId,
    in_mission: Vec<RobotId>,
    /// The frame that the reservations are in.
    frame: String,
    /// Why the reservations no longer fit the last schedule, until that has been acted on.
    pub floor_change: Option<&'static str>,
}

impl Default for Registry {
    fn default() -> Self {
        Self {
            robots: BTreeMap::from([(SINGLE, TrackedRobot::default())]),
            last_id: SINGLE,
            in_mission: Vec::new(),
            frame: String::new(),
            floor_change: None,
        }
    }
}

impl Index<usize> for Registry {
    type Output = TrackedRobot;

    fn index(&self, index: usize) -> &TrackedRobot {
        &self.robots[&self.in_mission[index]]
    }
}

impl IndexMut<usize> for Registry {
    fn index_mut(&mut self, index: usize) -> &mut TrackedRobot {
        self.robots.get_mut(&self.in_mission[index]).expect("a mission's robots are tracked")
    }
}

impl Registry {
    pub fn single(&self) -> &TrackedRobot {
        &self.robots[&SINGLE]
    }

    pub fn get(&self, id: RobotId) -> Option<&TrackedRobot> {
        self.robots.get(&id)
    }

    pub fn get_mut(&mut self, id: RobotId) -> Option<&mut TrackedRobot> {
        self.robots.get_mut(&id)
    }

    pub fn named(&self, name: &str) -> Option<&TrackedRobot> {
        self.all().find(|robot| robot.name == name)
    }

    pub fn named_mut(&mut self, name: &str) -> Option<&mut TrackedRobot> {
        self.robots.values_mut().find(|robot| robot.name == name)
    }

    pub fn all(&self) -> impl Iterator<Item = &TrackedRobot> {
        self.robots.values()
    }

    /// The robots that the others have to keep clear of.
    pub fn on_floor(&self) -> impl Iterator<Item = (RobotId, &TrackedRobot, &Reservation)> {
        let robots = self.robots.iter().filter(|(_, robot)| robot.is_on_floor());
        robots.filter_map(|(&id, robot)| Some((id, robot, robot.reservation.as_ref()?)))
    }

    pub fn reservations_mut(&mut self) -> impl Iterator<Item = &mut Reservation> {
        self.robots.values_mut().filter_map(|robot| robot.reservation.as_mut())
    }

    fn id_or_new(&mut self, name: &str) -> RobotId {
        if let Some((&id, _)) = self.robots.iter().find(|(_, robot)| robot.name == name) {
            return id;
        }
        self.last_id.0 += 1;
        let robot = TrackedRobot { name: name.into(), ..TrackedRobot::default() };
        self.robots.insert(self.last_id, robot);
        self.last_id
    }

    /// Gives each robot its part in a mission, or in none. A robot that takes no part loses its leg.
    pub fn assign(&mut self, mission: Option<&TrackedMission>, world: &World) {
        let listed = mission.into_iter().flat_map(|it| &it.mission().robots);
        self.in_mission = listed.map(|robot| self.id_or_new(&robot.name)).collect();
        let is_kept_apart = mission.is_some_and(|it| it.mission().is_kept_apart(&world.config));
        for (id, robot) in &mut self.robots {
            let index = self.in_mission.iter().position(|listed| listed == id);
            robot.duty = mission.zip(index).map(|(it, index)| it.progress.robots[index].duty);
            robot.index = index.filter(|_| robot.duty == Some(Duty::Active));
            robot.approach = None;
            robot.charging = None;
            if robot.index.is_none() {
                robot.progress.restart();
            }
            if is_kept_apart && index.is_some() {
                robot.reservation.get_or_insert_default();
            }
            let Some(reservation) = &mut robot.reservation else { continue };
            reservation.route.forget_visits();
            match robot.duty {
                Some(Duty::Active) if is_kept_apart => {}
                Some(Duty::Left) => *reservation = Reservation::default(),
                _ => reservation.withdraw(),
            }
        }
        self.robots.retain(|&id, it| id == SINGLE || it.duty.is_some() || it.is_on_floor());
    }

    /// Stops keeping clear of a robot that the mission does not list. Returns whether there was one.
    pub fn forget(&mut self, name: &str) -> bool {
        let count = self.robots.len();
        self.robots.retain(|&id, it| id == SINGLE || it.name != name || it.duty.is_some());
        let was_tracked = self.robots.len() < count;
        if was_tracked {
            self.floor_change = Some("a robot has left");
        }
        was_tracked
    }

    pub fn set_transforms(&mut self, name: &str, links: Vec<Link>, world: &World) {
        let Some(robot) = self.named_mut(name) else { return };
        for link in links {
            robot.tf.set(link, &world.clock);
        }
    }

    /// After a reset of the clock, as by a new simulation, no robot is where it was.
    pub fn on_clock_reset(&mut self) {
        self.robots.values_mut().for_each(|robot| robot.tf.forget_stamped());
        self.frame.clear();
    }

    pub fn observe_single(&mut self, world: &World) -> &Localization {
        let robot = self.robots.get_mut(&SINGLE).expect("it is always tracked");
        robot.update_pose(world);
        robot.monitor.localization()
    }

    /// Updates the pose and the reservation of each robot of a fleet.
    pub fn observe_fleet(&mut self, world: &World) {
        if self.frame != world.frame() {
            self.frame = world.frame().into();
            self.reservations_mut().for_each(|reservation| *reservation = Reservation::default());
            self.floor_change = Some("the robots are being located again");
        }
        let mut surprises = Vec::new();
        for robot in self.robots.values_mut().filter(|robot| robot.reservation.is_some()) {
            robot.update_pose(world);
            let has_left = robot.duty == Some(Duty::Left);
            let Some(reservation) = robot.reservation.as_mut().filter(|_| !has_left) else {
                continue;
            };
            let change = match reservation.observe(&robot.monitor, robot.index.is_some(), world) {
                Sighting::AsExpected => continue,
                Sighting::Retired => "a withdrawn robot has come to rest",
                Sighting::Unplanned => "a robot is not where its route has it",
            };
            self.floor_change = Some(change);
            surprises.extend(reservation.place);
        }
        // A robot that is found in the way of another ends that robot's leg.
        let separation = Margins::of(&world.config).separation;
        for reservation in self.reservations_mut() {
            if surprises.iter().any(|at| reservation.leg_passes(at.position(), separation)) {
                reservation.withdraw();
            }
        }
    }

    /// Whether the passing of time may change what is known of a robot.
    pub fn has_timers(&self) -> bool {
        self.on_floor().any(|(_, robot, it)| it.has_withdrawn_legs() && robot.pose().is_some())
    }
}
