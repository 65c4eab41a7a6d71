//! Every robot that the executor tracks: those of the active mission, and all others that are still
//! on the floor.

use std::collections::BTreeMap;
use std::ops::{Index, IndexMut};

use super::TrackedRobot;
use super::docking::{Docking, is_same_charger};
use super::failed_chargers::FailedChargers;
use super::hazard::Hazard;
use super::localization::Localization;
use super::reservation::{Reservation, Sighting};
use super::saved::SavedRobot;
use crate::Point;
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
    /// Why the last schedule is void, until that has been acted on.
    pub floor_change: Option<&'static str>,
    hazards: Vec<Hazard>,
    pub failed_chargers: FailedChargers,
}

impl Default for Registry {
    fn default() -> Self {
        Self {
            robots: BTreeMap::from([(SINGLE, TrackedRobot::default())]),
            last_id: SINGLE,
            in_mission: Vec::new(),
            frame: String::new(),
            floor_change: None,
            hazards: Vec::new(),
            failed_chargers: FailedChargers::default(),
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

    pub fn all_mut(&mut self) -> impl Iterator<Item = &mut TrackedRobot> {
        self.robots.values_mut()
    }

    /// Those of all robots but the one with this index.
    pub fn hazards_for(&self, index: usize) -> impl Iterator<Item = &Hazard> {
        self.hazards.iter().filter(move |hazard| hazard.robot != self.in_mission[index])
    }

    /// The robots that are off their paths and have not come to rest.
    pub fn strays(&self) -> impl Iterator<Item = &TrackedRobot> {
        let moving = self.hazards.iter().filter(|hazard| hazard.halts_within > 0.0);
        moving.filter_map(|hazard| self.get(hazard.robot))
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
            if let (Some(docking), Some(mission)) = (&mut robot.docking, mission) {
                let mut chargers = mission.mission().chargers.iter();
                docking.index = chargers.position(|it| is_same_charger(it, &docking.charger));
            }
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
                Some(Duty::Left) => {
                    *reservation = Reservation::default();
                    robot.saved_area = None;
                    robot.is_paused = false;
                }
                _ => reservation.withdraw(),
            }
        }
        self.robots.retain(|&id, it| id == SINGLE || it.duty.is_some() || it.is_on_floor());
    }

    pub fn saved(&self) -> Vec<SavedRobot> {
        let robots = self.all().filter(|robot| robot.has_something_to_save());
        robots.map(|robot| robot.saved(&self.frame)).collect()
    }

    pub fn is_as_in(&self, saved: &[SavedRobot]) -> bool {
        let robots = || self.all().filter(|robot| robot.has_something_to_save());
        robots().count() == saved.len() && robots().zip(saved).all(|(robot, it)| robot.is_as_in(it))
    }

    /// Takes what a state file has of the robots that have not been located yet.
    pub fn restore(&mut self, saved: Vec<SavedRobot>, world: &World) {
        let now = world.clock.mission_time();
        for SavedRobot { name, is_paused, charge, area } in saved {
            let id = self.id_or_new(&name);
            let robot = self.robots.get_mut(&id).expect("it has just been found or added");
            if robot.reservation.as_ref().is_some_and(|it| it.place.is_some()) {
                continue;
            }
            robot.is_paused = is_paused;
            robot.docking = charge.map(|charge| {
                let mut docking = Docking::new(charge.charger, charge.place, charge.needed, now);
                docking.index = charge.index;
                docking.arrival = charge.arrival.map(|[x, y]| Point::new(x, y));
                docking.is_top_up = charge.is_top_up;
                if charge.is_undocking {
                    docking.undock(None, now);
                }
                docking
            });
            if id != SINGLE {
                robot.reservation.get_or_insert_default();
                robot.saved_area = area;
            }
        }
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
        robot.update(world);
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
        let mut docked = Vec::new();
        for (&id, robot) in self.robots.iter_mut().filter(|(_, robot)| robot.reservation.is_some())
        {
            robot.update(world);
            let has_left = robot.duty == Some(Duty::Left);
            let Some(reservation) = robot.reservation.as_mut().filter(|_| !has_left) else {
                continue;
            };
            let sighting = reservation.observe(
                &robot.monitor,
                robot.docking.as_ref(),
                robot.index.is_some(),
                world,
            );
            if sighting == Sighting::First {
                self.floor_change = Some("a robot has been located");
                robot.saved_area = None;
            }
            docked.extend(reservation.in_dock.map(|at| (id, at)));
            if sighting != Sighting::AsExpected {
                surprises.extend(reservation.place.map(|at| (id, at.position())));
            }
        }
        // A robot that is found in the way of another ends that robot's leg.
        let separation = Margins::of(&world.config).separation;
        for (id, robot) in &mut self.robots {
            let Some(reservation) = &mut robot.reservation else { continue };
            let mut surprises = surprises.iter().filter(|(other, _)| other != id);
            let mut docked = docked.iter().filter(|(other, _)| other != id);
            if surprises.any(|(_, at)| reservation.leg_passes(*at, separation))
                || docked.any(|(_, at)| reservation.leg_approaches(*at, separation))
            {
                reservation.withdraw();
            }
        }
        let hazards =
            self.on_floor().filter_map(|(id, robot, _)| Hazard::of(id, robot, &world.config));
        self.hazards = hazards.collect();
    }

    /// Whether the passing of time may change what is known of a robot.
    pub fn has_timers(&self) -> bool {
        self.all().any(|robot| robot.docking.is_some())
            || self
                .on_floor()
                .any(|(_, robot, it)| it.has_withdrawn_legs() && robot.pose().is_some())
    }
}
