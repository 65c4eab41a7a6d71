//! Where a robot of a fleet is, and all the places where it may be without a further message from
//! the node.

use std::time::{Duration, Instant};

use super::driver::StopId;
use super::localization::PoseMonitor;
use super::released_route::{ReleasedRoute, gaps};
use crate::executor::world::World;
use crate::traffic::{Claim, Margins, Position};
use crate::{Config, Point, Pose, RobotType};

/// A robot is at rest once it has stayed within this many metres for this long.
const STILL: f64 = 0.1;
const SETTLING: Duration = Duration::from_secs(1);
/// A robot with no part in the mission is assumed to have discarded its leg once it has been seen at
/// rest for this long. It will never prove that by driving elsewhere.
const RETIRING: Duration = Duration::from_secs(3);

/// What a new pose has shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sighting {
    AsExpected,
    /// Its withdrawn legs are free for the others again.
    Retired,
    /// It is seen for the first time, or is not on its leg.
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

pub struct Reservation {
    /// Its last trusted pose.
    pub place: Option<Pose>,
    pub route: ReleasedRoute,
    /// Whether `route` comes from a schedule. Otherwise it only marks where the robot is stopped.
    pub is_scheduled: bool,
    /// Legs that were taken back. The robot may not have received that message.
    withdrawn: Vec<Vec<Pose>>,
    /// Where it has been at rest, and since when.
    rest: Option<(Position, Instant)>,
    pub conduct: Conduct,
    /// No schedule has included its real position yet.
    pub is_new: bool,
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
            is_scheduled: false,
            withdrawn: Vec::new(),
            rest: None,
            conduct: Conduct::Orderly,
            is_new: true,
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

impl Reservation {
    /// The reservation as the scheduler takes it.
    pub fn claim(&self) -> Claim {
        Claim { path: self.route.reserved().into(), withdrawn: self.withdrawn.clone() }
    }

    pub fn has_withdrawn_legs(&self) -> bool {
        !self.withdrawn.is_empty()
    }

    /// Whether the leg that the robot may drive comes within `metres` of a place.
    pub fn leg_passes(&self, at: Position, metres: f64) -> bool {
        self.place.is_some() && gaps(self.route.reserved(), at).any(|gap| gap < metres)
    }

    /// Whether the robot may be within `metres` of a place.
    pub fn may_be_near(&self, at: Position, metres: f64) -> bool {
        let mut paths = self.withdrawn.iter().map(Vec::as_slice).chain([self.route.reserved()]);
        paths.any(|path| is_near(path, at, metres))
    }

    /// Takes back the robot's route. What was released stays reserved.
    pub fn withdraw(&mut self) {
        let Some(place) = self.place else { return };
        if self.route.reserved().len() > 1 {
            self.withdrawn.push(self.route.reserved().into());
            self.rest = None;
        }
        self.route = ReleasedRoute::stopped_at(place);
        self.is_scheduled = false;
        self.has_stopped = true;
        self.stop = self.stop.wrapping_add(1);
    }

    /// Finds the robot on its reservation, and frees the part that it has passed.
    pub fn observe(&mut self, monitor: &PoseMonitor, takes_part: bool, world: &World) -> Sighting {
        let Some(pose) = monitor.localization().known().map(|it| pose_of(it, &world.config)) else {
            self.rest = None;
            return Sighting::AsExpected;
        };
        if !monitor.is_steady() {
            return Sighting::AsExpected;
        }
        let (at, now, margins) =
            (pose.position(), world.clock.steady(), Margins::of(&world.config));
        let rest = self.rest.filter(|(rest, _)| (rest - at).norm() <= STILL).unwrap_or((at, now));
        let rested = now - self.rest.insert(rest).1;
        if rested >= SETTLING {
            self.conduct = Conduct::Orderly;
        }
        let conduct = match self.place.replace(pose) {
            None => {
                self.route = ReleasedRoute::stopped_at(pose);
                Conduct::Coasting
            }
            Some(_) if self.route.locate(at, margins) => Conduct::Orderly,
            Some(_) if self.may_be_near(at, margins.tolerance) => Conduct::Coasting,
            Some(_) => Conduct::Astray,
        };
        if conduct != Conduct::Orderly {
            self.withdraw();
            self.conduct = self.conduct.max(conduct);
        }
        if rested >= SETTLING && self.extended.is_some_and(|time| now >= time + SETTLING) {
            self.route.skip_turn();
        }
        self.withdrawn.retain(|leg| is_near(leg, at, margins.tolerance));
        if !takes_part && self.has_withdrawn_legs() && rested >= RETIRING {
            self.withdrawn.clear();
            self.withdraw();
            return Sighting::Retired;
        }
        if conduct == Conduct::Orderly { Sighting::AsExpected } else { Sighting::Unplanned }
    }

    /// Whether the robot has come as near to the end of its leg as it has to.
    pub fn is_at_leg_end(&self, config: &Config) -> bool {
        let is_at = |at: &Pose| self.route.is_at_frontier(at.position(), config.reached_radius);
        self.place.as_ref().is_none_or(is_at)
    }
}

fn is_near(path: &[Pose], at: Position, metres: f64) -> bool {
    gaps(path, at).any(|gap| gap <= metres)
}
