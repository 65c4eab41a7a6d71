//! Where a robot of a fleet is, and all the places where it may be without a further message from
//! the node.

use std::time::{Duration, Instant};

use super::docking::Docking;
use super::driver::StopId;
use super::localization::PoseMonitor;
use super::motion::RestTimer;
use super::progress::stall_limit;
use super::released_route::{ReleasedRoute, gaps};
use crate::executor::world::World;
use crate::traffic::{Claim, Docked, Margins, Position};
use crate::{Config, Point, Pose, RobotType};

/// A robot is at rest once it has not moved for this long.
const SETTLING: Duration = Duration::from_secs(1);
/// A robot with no part in the mission is assumed to have discarded its leg once it has been seen at
/// rest for this long. It will never prove that by driving elsewhere.
const RETIRING: Duration = Duration::from_secs(3);

/// A robot within this many metres of its path is on it, as far as its pose can tell.
const ON_PATH: f64 = 0.1;

/// What a new pose has shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sighting {
    AsExpected,
    /// It is seen for the first time.
    First,
    /// It is not on its leg.
    Unplanned,
}

/// Whether a robot is where the node has sent it.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Conduct {
    #[default]
    Orderly,
    /// It was first seen, or seen on a withdrawn leg, and has not come to rest since.
    Coasting,
    /// It was seen where it was never sent, and has not come to rest since.
    Astray,
}

/// The part that a robot has in the schedule.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Role {
    /// The schedule does not know where it is.
    None,
    /// The others keep clear of its reservation, which does not grow.
    Obstacle,
    Mover,
}

pub struct Reservation {
    /// Its last trusted pose. While it is in a dock, this stays outside.
    pub place: Option<Pose>,
    pub route: ReleasedRoute,
    pub role: Role,
    /// Counts the withdrawals. A schedule that began before one does not fit the robot.
    pub revision: u64,
    /// Legs that were taken back. The robot may not have received that message.
    withdrawn: Vec<Vec<Pose>>,
    rest: RestTimer,
    pub conduct: Conduct,
    /// The node's uptime at which its conduct was last orderly, and at which it was last seen.
    orderly_at: Duration,
    seen_at: Option<Duration>,
    /// It has not been at rest since it was first seen, so it may be driving a leg of an earlier node.
    pub may_have_old_leg: bool,
    /// No schedule has included its real position yet.
    pub is_new: bool,
    /// Set during a stay at a charger.
    pub docked: Option<Docked>,
    /// Where it was when that stay began.
    stopped_at: Option<Position>,
    /// Where it is, if it is off its route but within docking distance.
    pub in_dock: Option<Position>,
    /// The end of the leg at which it was last seen. Noise does not take it away from there again.
    arrived_at: Option<Position>,
    /// Stands for the end of its leg.
    pub stop: StopId,
    /// Its driver has brought it to rest there.
    pub has_stopped: bool,
    /// When its leg was last extended.
    pub extended: Option<Instant>,
}

impl Default for Reservation {
    fn default() -> Self {
        Self {
            place: None,
            route: ReleasedRoute::stopped_at(Pose::default()),
            role: Role::None,
            revision: 0,
            withdrawn: Vec::new(),
            rest: RestTimer::default(),
            conduct: Conduct::Orderly,
            orderly_at: Duration::ZERO,
            seen_at: None,
            may_have_old_leg: false,
            is_new: true,
            docked: None,
            stopped_at: None,
            in_dock: None,
            arrived_at: None,
            stop: fastrand::u64(..),
            has_stopped: true,
            extended: None,
        }
    }
}

pub fn pose_of(point: &Point, config: &Config) -> Pose {
    let z = if config.robot_type == RobotType::Aerial { point.z } else { None };
    Pose { x: point.x, y: point.y, z: z.unwrap_or(0.0), yaw: point.yaw.unwrap_or(0.0) }
}

pub fn point_at(pose: &Pose) -> Point {
    Point { z: Some(pose.z), yaw: Some(pose.yaw), ..Point::new(pose.x, pose.y) }
}

impl Reservation {
    /// The reservation as the scheduler takes it.
    pub fn claim(&self) -> Claim {
        Claim { path: self.route.reserved().into(), withdrawn: self.withdrawn.clone() }
    }

    pub fn withdrawn_legs(&self) -> &[Vec<Pose>] {
        &self.withdrawn
    }

    pub fn has_withdrawn_legs(&self) -> bool {
        !self.withdrawn.is_empty()
    }

    /// Whether the leg that the robot may drive comes within `metres` of a place.
    pub fn leg_passes(&self, at: Position, metres: f64) -> bool {
        self.place.is_some() && gaps(self.route.reserved(), at).any(|gap| gap < metres)
    }

    /// Whether that leg comes clearly nearer to a place than `metres`, and than where it begins.
    pub fn leg_approaches(&self, at: Position, metres: f64) -> bool {
        let now = (self.route.reserved()[0].position() - at).norm();
        self.leg_passes(at, metres.min(now) - ON_PATH / 2.0)
    }

    /// Whether the robot may be within `metres` of a place.
    fn may_be_near(&self, at: Position, metres: f64) -> bool {
        let mut paths = self.withdrawn.iter().map(Vec::as_slice).chain([self.route.reserved()]);
        paths.any(|path| is_near(path, at, metres))
    }

    /// Where TF last had the robot, if that pose is not trusted and the robot was never sent there.
    pub fn doubtful_pose(&self, monitor: &PoseMonitor, config: &Config) -> Option<Pose> {
        let pose = pose_of(monitor.last_pose()?, config);
        let is_doubtful = monitor.localization().known().is_none()
            && self.place.is_some()
            && !self.may_be_near(pose.position(), Margins::of(config).tolerance)
            && !self.is_within_docking_distance(pose.position(), config);
        is_doubtful.then_some(pose)
    }

    fn is_within_docking_distance(&self, at: Position, config: &Config) -> bool {
        let reach = config.docking_distance + Margins::of(config).tolerance;
        self.docked.is_some_and(|docked| (docked.charger - at).xy().norm() <= reach)
    }

    /// For how long it has had no pose.
    pub fn unseen_for(&self, world: &World) -> Duration {
        self.seen_at.map_or(Duration::ZERO, |time| world.clock.uptime().saturating_sub(time))
    }

    /// Whether it has dropped out of the schedule and still moves, so that no route can begin at it.
    pub fn is_adrift(&self) -> bool {
        self.conduct != Conduct::Orderly && !self.is_new && self.role != Role::Mover
    }

    /// For how long it has been coasting or astray.
    pub fn unsettled_for(&self, world: &World) -> Option<Duration> {
        let since = world.clock.uptime().saturating_sub(self.orderly_at);
        (self.conduct != Conduct::Orderly).then_some(since)
    }

    /// Takes back the robot's route. What was released stays reserved.
    pub fn withdraw(&mut self) {
        let Some(place) = self.place else { return };
        if self.route.reserved().len() > 1 {
            self.withdrawn.push(self.route.reserved().into());
            self.rest.restart();
        }
        self.route = ReleasedRoute::stopped_at(place);
        self.role = Role::None;
        self.revision += 1;
        self.has_stopped = true;
        self.stop = self.stop.wrapping_add(1);
    }

    /// Puts a robot that cannot be seen at a place, and lets it be anywhere on some paths as well.
    pub fn assume(&mut self, place: Pose, paths: Vec<Vec<Pose>>) {
        self.withdrawn.extend(paths);
        if self.place.replace(place).is_none() {
            self.route = ReleasedRoute::stopped_at(place);
        }
        self.is_new = false;
        self.withdraw();
    }

    /// Finds the robot on its reservation, and frees the part that it has passed.
    pub fn observe(
        &mut self,
        monitor: &PoseMonitor,
        docking: Option<&Docking>,
        takes_part: bool,
        world: &World,
    ) -> Sighting {
        let (config, now) = (&world.config, world.clock.uptime());
        let pose = monitor.localization().known().map(|it| pose_of(it, config));
        let last = pose.map(|it| it.position()).or(self.docked.map(|docked| docked.robot));
        let charger = docking.map(|docking| docking.place);
        let stopped_at = self.stopped_at.take_if(|_| charger.is_none());
        if charger.is_some() && self.stopped_at.is_none() {
            // After a restart, the robot is first seen in its dock.
            let arrival = docking.and_then(|docking| docking.arrival.as_ref());
            self.stopped_at =
                last.map(|at| arrival.map_or(at, |it| Position::new(it.x, it.y, at.z)));
        }
        self.docked = charger.map(|charger| Docked {
            charger: charger.position(),
            robot: last.unwrap_or(charger.position()),
        });
        self.in_dock.take_if(|_| charger.is_none());
        self.seen_at.get_or_insert(now);
        if self.conduct == Conduct::Orderly {
            self.orderly_at = now;
        }
        let Some(pose) = pose else { return self.on_silence(monitor, world) };
        self.seen_at = Some(now);
        if !monitor.is_steady() {
            return Sighting::AsExpected;
        }
        let (at, margins) = (pose.position(), Margins::of(config));
        let rested = self.rest.update(at.coords, monitor.resolution(), now);
        if rested >= SETTLING {
            self.conduct = Conduct::Orderly;
            self.may_have_old_leg = false;
        }
        let sighting = self.locate(pose, charger, config);
        // A robot that has undocked to another place may yet back out to where it had stopped.
        let is_back = |stop: Position| {
            (stop - at).norm() <= ON_PATH && is_near(self.route.reserved(), at, ON_PATH)
        };
        if let Some(stop) = stopped_at.filter(|&stop| !is_back(stop)) {
            self.withdrawn.push(vec![Pose { x: stop.x, y: stop.y, ..pose }, pose]);
            self.withdraw();
        }
        if rested >= SETTLING
            && self.extended.is_some_and(|it| world.clock.steady() >= it + SETTLING)
        {
            self.route.skip_turn();
        }
        let has_arrived = self.route.is_at_frontier(at, config.reached_radius)
            || (self.has_arrived()
                && self.route.is_at_frontier(at, config.reached_radius + monitor.resolution()));
        self.arrived_at = has_arrived.then(|| self.route.frontier().position());
        if self.in_dock.is_none() {
            self.withdrawn.retain(|leg| is_near(leg, at, margins.tolerance));
        }
        if !takes_part && self.has_withdrawn_legs() && rested >= RETIRING {
            self.withdrawn.clear();
            self.withdraw();
        }
        sighting
    }

    fn locate(&mut self, pose: Pose, charger: Option<Pose>, config: &Config) -> Sighting {
        let (at, margins) = (pose.position(), Margins::of(config));
        let dock = charger.filter(|_| self.is_within_docking_distance(at, config));
        if self.place.is_none() {
            let place = *self.place.insert(dock.unwrap_or(pose));
            self.route = ReleasedRoute::stopped_at(place);
            self.withdraw();
            self.conduct = Conduct::Coasting;
            self.may_have_old_leg = true;
            self.in_dock = dock.map(|_| at);
            return Sighting::First;
        }
        // A robot backs out of its dock, so it has passed nothing for good while it charges.
        let is_on_route = match dock {
            Some(_) => is_near(self.route.reserved(), at, ON_PATH),
            None => self.route.locate(at, margins),
        };
        self.in_dock = (!is_on_route && dock.is_some()).then_some(at);
        if self.in_dock.is_some() {
            return Sighting::AsExpected;
        }
        self.place = Some(pose);
        if is_on_route {
            return Sighting::AsExpected;
        }
        let is_on_old_leg = self.may_be_near(at, margins.tolerance);
        self.conduct =
            self.conduct.max(if is_on_old_leg { Conduct::Coasting } else { Conduct::Astray });
        self.withdraw();
        Sighting::Unplanned
    }

    /// A robot that stays silent is assumed to have stopped. It may be where TF last had it, even if
    /// that pose was never confirmed.
    fn on_silence(&mut self, monitor: &PoseMonitor, world: &World) -> Sighting {
        self.rest.restart();
        if self.unseen_for(world) < stall_limit(&world.config) {
            return Sighting::AsExpected;
        }
        self.conduct = Conduct::Orderly;
        self.may_have_old_leg = false;
        let Some(pose) = self.doubtful_pose(monitor, &world.config) else {
            return Sighting::AsExpected;
        };
        self.assume(pose, vec![self.route.reserved()[..1].into()]);
        Sighting::Unplanned
    }

    fn has_arrived(&self) -> bool {
        self.arrived_at.is_some_and(|at| self.route.is_at_frontier(at, 1e-6))
    }

    /// Whether the robot has come as near to the end of its leg as it has to.
    pub fn is_at_leg_end(&self, config: &Config) -> bool {
        let is_at = |at: &Pose| self.route.is_at_frontier(at.position(), config.reached_radius);
        self.docked.is_some() || self.has_arrived() || self.place.as_ref().is_none_or(is_at)
    }
}

fn is_near(path: &[Pose], at: Position, metres: f64) -> bool {
    gaps(path, at).any(|gap| gap <= metres)
}
