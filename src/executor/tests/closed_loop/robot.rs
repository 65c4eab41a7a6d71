//! A model robot, with noisy poses, a dock, a driver and a radio that fails.

use std::collections::VecDeque;

use fastrand::Rng;
use nalgebra::Vector2;

use super::super::model_battery::ModelBattery;
use super::scenario::{ChargerSpec, Place, RobotSpec, Site};
use super::{RATE, STEP};
use crate::Pose;
use crate::executor::{DriverActivity, DriverStatus, Order, StopId};

/// In metres a second.
const DOCKING_SPEED: f64 = 0.25;
/// Noise is cut off at this many standard deviations along each axis.
const NOISE_LIMIT: f64 = 2.5;
/// A charger without a dock reaches a robot within this many metres.
const CHARGER_REACH: f64 = 0.6;

/// A controller refuses a leg that is further away than this many metres.
const FURTHEST_LEG: f64 = 2.0;

/// The steps until which something is wrong.
#[derive(Default, Clone, Copy)]
pub struct Troubles {
    pub stalled: u32,
    pub deaf: u32,
    pub silent: u32,
    pub wild: u32,
    pub driver_down: u32,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Presence {
    NotYet,
    Working,
    Withdrawn,
    Gone,
}

/// A stay at a charger.
pub struct Stay {
    pub charger: usize,
    /// Where the robot began to dock.
    origin: Place,
    /// Whether it was last told to dock or to undock, and the step at which it begins to.
    is_wanted: bool,
    begins: u32,
}

pub struct ModelRobot {
    pub name: String,
    pub spec: RobotSpec,
    pub at: Place,
    /// Where it was when it last sent a pose.
    pub last_seen: Place,
    pub driven: f64,
    pub is_moving: bool,
    pub presence: Presence,
    pub troubles: Troubles,
    /// What is left of the last leg that it has received.
    pub ahead: VecDeque<Place>,
    last_leg: Vec<Place>,
    /// The newest leg, while that is on its way, and the step at which it is due.
    pub in_transit: Option<(Vec<Place>, u32)>,
    /// It drives this way whatever it is told.
    pub swerve: Option<Place>,
    /// The stop that its driver heads for, and the driver's last result, which it keeps repeating.
    order: Option<StopId>,
    outcome: Option<(StopId, Result<(), String>)>,
    pub is_failing: bool,
    pub battery: Option<ModelBattery>,
    /// The charger at which the last report that it has received has it.
    pub told_charger: Option<usize>,
    pub stay: Option<Stay>,
    pub dockings: u32,
}

pub fn places(poses: &[Pose]) -> Vec<Place> {
    poses.iter().map(|pose| Place::new(pose.x, pose.y)).collect()
}

impl ModelRobot {
    pub fn new(name: String, spec: &RobotSpec) -> Self {
        Self {
            name,
            at: spec.start.into(),
            last_seen: spec.start.into(),
            driven: 0.0,
            is_moving: false,
            presence: if spec.joins_later { Presence::NotYet } else { Presence::Working },
            troubles: Troubles::default(),
            ahead: VecDeque::new(),
            last_leg: Vec::new(),
            in_transit: None,
            swerve: None,
            order: None,
            outcome: None,
            is_failing: false,
            battery: spec.battery.clone().map(ModelBattery::new),
            told_charger: None,
            stay: None,
            dockings: 0,
            spec: spec.clone(),
        }
    }

    pub fn is_on_floor(&self) -> bool {
        matches!(self.presence, Presence::Working | Presence::Withdrawn)
    }

    /// The most by which its pose can be off.
    pub fn pose_error(&self) -> f64 {
        NOISE_LIMIT * self.spec.pose_noise
    }

    pub fn pose(&self, step: u32, rng: &mut Rng) -> Place {
        let mut normal = || (0..12).map(|_| rng.f64()).sum::<f64>() - 6.0;
        let noise = Vector2::new(normal(), normal()).cap_magnitude(NOISE_LIMIT);
        let wild = Vector2::x() * if step < self.troubles.wild { 4.0 } else { 0.0 };
        self.at + noise * self.spec.pose_noise + wild
    }

    /// Goes on from where a new leg first comes nearest.
    pub fn receive(&mut self, leg: &[Place]) {
        self.last_leg = leg.into();
        let gaps: Vec<_> = leg.iter().map(|place| (place - self.at).norm()).collect();
        let least = gaps.iter().copied().fold(f64::INFINITY, f64::min);
        if least > FURTHEST_LEG {
            return self.ahead.clear();
        }
        let mut next = gaps.iter().position(|&gap| gap <= least + 0.1).unwrap_or(0);
        while next + 1 < leg.len() && gaps[next + 1] < gaps[next] {
            next += 1;
        }
        let has_passed =
            next + 1 < leg.len() && (self.at - leg[next]).dot(&(leg[next + 1] - leg[next])) > 0.0;
        self.ahead = leg[next + usize::from(has_passed)..].iter().copied().collect();
    }

    /// The metres that it will still drive of its leg.
    pub fn way_left(&self) -> f64 {
        let before = [self.at].into_iter().chain(self.ahead.iter().copied());
        let left: f64 = before.zip(&self.ahead).map(|(from, to)| (to - from).norm()).sum();
        (left - self.spec.shortfall).max(0.0)
    }

    /// What its driver tells the node.
    pub fn driver_status(&mut self, step: u32) -> DriverStatus {
        let mut status = DriverStatus { robot: self.name.clone(), ..DriverStatus::default() };
        let has_arrived = self.way_left() < 1e-6 && self.swerve.is_none();
        if step < self.troubles.driver_down {
            status.activity = DriverActivity::Stopped;
            status.trouble = Some("the controller is down".into());
        } else if let Some(stop) = self.order {
            if std::mem::take(&mut self.is_failing) {
                self.outcome = Some((stop, Err("it is boxed in".into())));
                self.ahead.clear();
            } else if has_arrived {
                self.outcome = Some((stop, Ok(())));
            } else {
                status.activity = DriverActivity::Busy;
            }
        }
        status.outcome.clone_from(&self.outcome);
        status
    }

    pub fn take_order(&mut self, order: Order) {
        match order {
            Order::CarryOn => {}
            Order::Stop => {
                self.order = None;
                self.outcome = None;
                self.ahead.clear();
            }
            Order::Drive(leg) => {
                self.receive(&places(&leg.poses));
                self.outcome.take_if(|(stop, _)| *stop != leg.stop);
                self.order = Some(leg.stop);
            }
        }
    }

    /// `may_move_to` is the collision monitor that it uses while it docks.
    pub fn step(
        &mut self,
        step: u32,
        site: &Site,
        chargers: &[ChargerSpec],
        may_move_to: impl Fn(Place) -> bool,
    ) {
        if let Some((leg, _)) =
            self.in_transit.take_if(|(_, due)| step >= self.troubles.deaf.max(*due))
        {
            self.receive(&leg);
        }
        if step < self.troubles.stalled
            || (self.spec.has_driver && step < self.troubles.driver_down)
        {
            return;
        }
        if let Some(target) = self.swerve {
            self.at += (target - self.at).cap_magnitude(0.5 * STEP);
            self.ahead.clear();
            if self.swerve.take_if(|target| (*target - self.at).norm() < 1e-9).is_some() {
                self.receive(&self.last_leg.clone());
            }
        } else if !self.dock(step, chargers, may_move_to) {
            self.follow_leg(site);
        }
    }

    /// It stops at a door that is closed.
    fn follow_leg(&mut self, site: &Site) {
        let mut stride = self.way_left().min(self.spec.speed * STEP);
        while let Some(&next) = self.ahead.front().filter(|_| stride > 1e-9) {
            let gap = (next - self.at).norm();
            let to = if gap <= stride { next } else { self.at + (next - self.at) * stride / gap };
            if site.is_in_a_wall(to) {
                return;
            }
            if gap <= stride {
                self.ahead.pop_front();
            }
            self.at = to;
            stride -= gap;
        }
    }

    /// Returns whether it is busy with a dock.
    fn dock(
        &mut self,
        step: u32,
        chargers: &[ChargerSpec],
        may_move_to: impl Fn(Place) -> bool,
    ) -> bool {
        if self.stay.is_none() && self.way_left() < 1e-6 {
            self.stay = self.told_charger.map(|charger| Stay {
                charger,
                origin: self.at,
                is_wanted: false,
                begins: 0,
            });
        }
        let Some(stay) = &mut self.stay else { return false };
        let (charger, is_wanted) =
            (&chargers[stay.charger], self.told_charger == Some(stay.charger));
        if std::mem::replace(&mut stay.is_wanted, is_wanted) != is_wanted {
            let delay = if charger.dock.is_some() { charger.delay } else { 0.0 };
            stay.begins = step + (delay * f64::from(RATE)) as u32;
            self.dockings += u32::from(is_wanted);
        }
        let target = charger.dock.filter(|_| is_wanted).map_or(stay.origin, Place::from);
        let next = self.at + (target - self.at).cap_magnitude(DOCKING_SPEED * STEP);
        if step >= stay.begins && (!is_wanted || may_move_to(next)) {
            self.at = next;
        }
        if !is_wanted && (self.at - stay.origin).norm() < 1e-9 {
            self.stay = None;
        }
        true
    }

    /// The charger that it is plugged into.
    pub fn plug<'a>(&self, chargers: &'a [ChargerSpec]) -> Option<&'a ChargerSpec> {
        let charger = &chargers[self.stay.as_ref()?.charger];
        let (contact, reach) =
            charger.dock.map_or((charger.at, CHARGER_REACH), |dock| (dock, 1e-6));
        ((Place::from(contact) - self.at).norm() <= reach).then_some(charger)
    }
}
