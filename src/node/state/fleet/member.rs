//! One robot that the fleet knows of: where it is, and where it may be.

use std::time::{Duration, Instant};

use super::release::{ReleasedRoute, gaps};
use crate::node::state::battery::BatteryMonitor;
use crate::node::state::driver::{DriverMonitor, StopId};
use crate::node::state::localization::{Localization, PoseMonitor};
use crate::node::state::patience;
use crate::node::state::progress::Duty;
use crate::node::state::tf::{self, TfBuffer};
use crate::node::state::world::World;
use crate::traffic::{Claim, Margins, Position};
use crate::{Config, Point, Pose, RobotType};

/// A robot is at rest once it has stayed within this many metres for this long.
const STILL: f64 = 0.1;
const SETTLING: Duration = Duration::from_secs(1);
/// A robot with no part in the mission is taken to have dropped its leg once it has been seen at
/// rest for this long. It will never drive away and so prove it.
const RETIRING: Duration = Duration::from_secs(3);
/// A robot is getting on if it has moved this many metres.
const MOVED: f64 = 0.1;

/// What a look at a robot has found.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Sighting {
    AsExpected,
    /// It no longer keeps a withdrawn leg from the others.
    Retired,
    /// It has been seen for the first time, or is on a leg that was withdrawn.
    Placed,
    /// It is where it was never sent.
    Astray,
}

#[expect(clippy::struct_excessive_bools, reason = "any of them may hold with any other")]
pub struct Member {
    pub name: String,
    /// Its index in the mission, unless it takes no part.
    pub robot: Option<usize>,
    /// `None` unless the mission lists it.
    pub duty: Option<Duty>,
    /// What its own TF topics hold.
    pub tf: TfBuffer,
    pub monitor: PoseMonitor,
    pub driver: DriverMonitor,
    pub battery: BatteryMonitor,
    /// The charger at which it stands to charge.
    pub charger: Option<usize>,
    /// Where it was last trusted to be.
    pub place: Option<Pose>,
    pub route: ReleasedRoute,
    withdrawn: Vec<Vec<Pose>>,
    /// Where it has been at rest, and since when.
    rest: Option<(Position, Instant)>,
    /// It was found somewhere unforeseen, and has not come to rest since.
    pub is_unsettled: bool,
    /// No schedule has had it yet.
    pub is_new: bool,
    /// Where it last got on or had no need to, and the mission time.
    last_moved: Option<(Position, Duration)>,
    pub is_stuck: bool,
    pub has_finished: bool,
    /// The mission time at which a goal's wait began.
    pub stays_since: Option<Duration>,
    /// Stands for the end of its leg, and whether its driver has brought it to rest there.
    pub stop: StopId,
    pub has_stopped: bool,
    /// When its leg was last made longer.
    pub extended: Option<Instant>,
}

pub fn pose_of(point: &Point, config: &Config) -> Pose {
    let z = point.z.filter(|_| config.robot_type == RobotType::Aerial).unwrap_or(0.0);
    Pose { x: point.x, y: point.y, z, yaw: point.yaw.unwrap_or(0.0) }
}

impl Member {
    pub fn new(name: String) -> Self {
        Self {
            name,
            robot: None,
            duty: None,
            tf: TfBuffer::default(),
            monitor: PoseMonitor::default(),
            driver: DriverMonitor::default(),
            battery: BatteryMonitor::default(),
            charger: None,
            place: None,
            route: ReleasedRoute::standing(Pose::default()),
            withdrawn: Vec::new(),
            rest: None,
            is_unsettled: false,
            is_new: true,
            last_moved: None,
            is_stuck: false,
            has_finished: false,
            stays_since: None,
            stop: fastrand::u64(..),
            has_stopped: true,
            extended: None,
        }
    }

    /// Whether others have to keep clear of it.
    pub fn is_on_floor(&self) -> bool {
        self.duty.map_or(self.place.is_some(), |duty| duty != Duty::Left)
    }

    /// Where it is, if that can be trusted now.
    pub fn position(&self) -> Option<Position> {
        self.monitor.localization().known().and(self.place.as_ref()).map(Pose::position)
    }

    /// Why it has no pose.
    pub fn pose_trouble(&self, world: &World) -> Option<String> {
        match self.monitor.localization() {
            Localization::Known(_) => None,
            Localization::Lost(why) => Some(why.clone()),
            Localization::Absent => {
                let base = format!("{}/{}", self.name, world.config.base_frame);
                Some(tf::unlinked(&base, world.frame()))
            }
        }
    }

    /// Whether it stands for a goal's wait, or to charge.
    pub fn is_staying(&self) -> bool {
        self.stays_since.is_some() || self.charger.is_some()
    }

    pub fn claim(&self) -> Claim {
        Claim { path: self.route.claim().into(), withdrawn: self.withdrawn.clone() }
    }

    pub fn has_withdrawn(&self) -> bool {
        !self.withdrawn.is_empty()
    }

    /// Whether it may be within `metres` of a place.
    pub fn may_be_near(&self, at: Position, metres: f64) -> bool {
        let mut paths = self.withdrawn.iter().map(Vec::as_slice).chain([self.route.claim()]);
        paths.any(|path| is_near(path, at, metres))
    }

    /// Takes back its route. It may not hear of that, so what was released stays its own.
    pub fn withdraw(&mut self) {
        let Some(place) = self.place else { return };
        if self.route.claim().len() > 1 {
            self.withdrawn.push(self.route.claim().into());
            self.rest = None;
        }
        (self.route, self.has_stopped) = (ReleasedRoute::standing(place), true);
        self.stop = self.stop.wrapping_add(1);
    }

    /// For when positions that were noted no longer mean anything.
    pub fn forget_place(&mut self) {
        (self.place, self.is_new, self.is_stuck) = (None, true, false);
        self.route = ReleasedRoute::standing(Pose::default());
        self.withdrawn.clear();
    }

    /// Takes its pose from its own TF if that has it, and else from the shared one.
    pub fn observe(&mut self, world: &World) -> Sighting {
        let World { config, clock, .. } = world;
        let [base, map] = [&config.base_frame, world.frame()].map(|it| it.trim_start_matches('/'));
        let prefixed = format!("{}/{base}", self.name);
        let own = [base, &prefixed].into_iter().find(|base| self.tf.chain(base, map).is_some());
        let (tf, base) = own.map_or((&world.tf, &*prefixed), |base| (&self.tf, base));
        self.monitor.update(tf, [base, map], config.pose_timeout, clock);
        let pose = self.monitor.localization().known().map(|point| pose_of(point, config));
        let Some(pose) = pose.filter(|_| self.duty != Some(Duty::Left)) else {
            self.rest = None;
            return Sighting::AsExpected;
        };
        if !self.monitor.is_steady() {
            return Sighting::AsExpected;
        }
        let (at, now, margins) = (pose.position(), clock.steady(), Margins::of(config));
        let rest = self.rest.filter(|(rest, _)| (rest - at).norm() <= STILL).unwrap_or((at, now));
        let rested = now - self.rest.insert(rest).1;
        self.is_unsettled &= rested < SETTLING;
        let sighting = match self.place.replace(pose) {
            None => {
                self.route = ReleasedRoute::standing(pose);
                Sighting::Placed
            }
            Some(_) if self.route.locate(at, margins) => Sighting::AsExpected,
            Some(_) if self.may_be_near(at, margins.tolerance) => Sighting::Placed,
            Some(_) => Sighting::Astray,
        };
        if sighting != Sighting::AsExpected {
            self.withdraw();
            (self.is_unsettled, self.has_finished) = (true, false);
        }
        if rested >= SETTLING && self.extended.is_some_and(|time| now >= time + SETTLING) {
            self.route.skip_turn();
        }
        self.withdrawn.retain(|leg| is_near(leg, at, margins.tolerance));
        if self.robot.is_none() && self.has_withdrawn() && rested >= RETIRING {
            self.withdrawn.clear();
            self.withdraw();
            return Sighting::Retired;
        }
        sighting
    }

    /// Whether TF has it, trusted or not, where it was never sent.
    pub fn may_be_astray(&self, config: &Config) -> bool {
        let is_away = |point| {
            !self.may_be_near(pose_of(point, config).position(), Margins::of(config).tolerance)
        };
        self.place.is_some() && self.monitor.last_pose().is_some_and(is_away)
    }

    pub fn is_at_frontier(&self, config: &Config) -> bool {
        let is_at =
            |place: &Pose| self.route.is_at_frontier(place.position(), config.reached_radius);
        self.place.as_ref().is_none_or(is_at)
    }

    /// Times how long it has been unheard, or has had a leg and got nowhere. Returns whether it has
    /// just become stuck, or has just got free.
    pub fn check_progress(&mut self, may_drive: bool, world: &World) -> bool {
        let Some(at) = self.place.as_ref().map(Pose::position) else { return false };
        let (now, is_heard) = (world.clock.mission_time(), self.position().is_some());
        let is_excused = self.is_at_frontier(&world.config) || !(may_drive || self.is_stuck);
        self.last_moved
            .take_if(|(from, _)| (*from - at).norm() > MOVED || (is_heard && is_excused));
        let since = self.last_moved.get_or_insert((at, now)).1;
        let patience = patience::with_driver(world.config.patience);
        let is_stuck = now >= since + patience;
        std::mem::replace(&mut self.is_stuck, is_stuck) != is_stuck
    }
}

fn is_near(path: &[Pose], at: Position, metres: f64) -> bool {
    gaps(path, at).any(|gap| gap <= metres)
}
