//! What the state file keeps of each robot, besides its progress in the mission.
//!
//! A robot that cannot be seen after a restart may be anywhere that it was released to, so each
//! reservation is saved before its leg is published. It is saved with some of what comes next, so that
//! the file is not written each time a leg grows.

use super::TrackedRobot;
use super::docking::Docking;
use super::released_route::gaps;
use super::reservation::Reservation;
use crate::plan::length;
use crate::{Point, Pose};

/// The metres of route that are saved beyond a reservation.
const LOOK_AHEAD: f64 = 3.0;
/// The most metres between two saved poses on a straight line.
const SPACING: f64 = 0.25;
/// A saved path covers the poses within this many metres of it.
const COVERED: f64 = 0.01;

/// All the places where a robot may be.
#[derive(Debug, Clone, PartialEq)]
pub struct Area {
    pub frame: String,
    /// None is empty. The first begins at the robot.
    pub paths: Vec<Vec<Pose>>,
}

#[derive(Debug, Clone, PartialEq)]
pub struct SavedCharge {
    pub charger: Point,
    pub index: Option<usize>,
    pub place: Pose,
    /// The x and y, to a few centimetres.
    pub arrival: Option<[f64; 2]>,
    pub needed: f64,
    pub is_top_up: bool,
    pub is_undocking: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct SavedRobot {
    pub name: String,
    pub is_paused: bool,
    pub charge: Option<SavedCharge>,
    pub area: Option<Area>,
}

impl SavedCharge {
    fn of(docking: &Docking) -> Self {
        Self {
            charger: docking.charger.clone(),
            index: docking.index,
            place: docking.place,
            arrival: docking
                .arrival
                .as_ref()
                .map(|at| [at.x, at.y].map(|it| (25.0 * it).round() / 25.0)),
            needed: docking.needed,
            is_top_up: docking.is_top_up,
            is_undocking: !docking.is_charging(),
        }
    }
}

impl TrackedRobot {
    pub(super) fn has_something_to_save(&self) -> bool {
        self.is_paused
            || self.docking.is_some()
            || self.saved_area.is_some()
            || self.located().is_some()
    }

    fn located(&self) -> Option<&Reservation> {
        self.reservation.as_ref().filter(|reservation| reservation.place.is_some())
    }

    pub(super) fn saved(&self, frame: &str) -> SavedRobot {
        let area = self.located().map(|it| Area { frame: frame.into(), paths: paths(it) });
        SavedRobot {
            name: self.name.clone(),
            is_paused: self.is_paused,
            charge: self.docking.as_ref().map(SavedCharge::of),
            area: area.or_else(|| self.saved_area.clone()),
        }
    }

    /// Whether what was saved is still safe to restart from.
    pub(super) fn is_as_in(&self, saved: &SavedRobot) -> bool {
        let is_area_valid = match (self.located(), &saved.area) {
            (Some(reservation), Some(area)) => covers(area, reservation),
            (Some(_), None) => false,
            (None, area) => *area == self.saved_area,
        };
        is_area_valid
            && saved.name == self.name
            && saved.is_paused == self.is_paused
            && saved.charge == self.docking.as_ref().map(SavedCharge::of)
    }
}

fn paths(reservation: &Reservation) -> Vec<Vec<Pose>> {
    let next = reservation.route.reserved_and_next(LOOK_AHEAD);
    let withdrawn = reservation.withdrawn_legs().iter().map(Vec::as_slice);
    [next].into_iter().chain(withdrawn).map(thinned).collect()
}

/// The corners of a path, and enough poses between them.
fn thinned(path: &[Pose]) -> Vec<Pose> {
    let mut kept = vec![path[0]];
    for poses in path.windows(3) {
        let last = kept[kept.len() - 1];
        let is_straight = gaps(&[last, poses[2]], poses[1].position()).any(|gap| gap < 1e-4);
        if !is_straight || length(&[last, poses[2]]) > SPACING {
            kept.push(poses[1]);
        }
    }
    kept.extend(path[1..].last());
    kept
}

/// An area must hold the whole reservation. It must also shrink once the robot has come to a stop, or
/// a robot that is switched off there would block the way that it came.
fn covers(area: &Area, reservation: &Reservation) -> bool {
    let reserved = reservation.route.reserved();
    let is_covered = |pose: &Pose| {
        area.paths.iter().any(|path| gaps(path, pose.position()).any(|gap| gap <= COVERED))
    };
    let needed = || length(reservation.route.reserved_and_next(LOOK_AHEAD));
    let has_stopped = length(reserved) < 2.0 * SPACING;
    reserved.iter().rev().step_by(4).chain(&reserved[..1]).all(is_covered)
        && area.paths.len() == 1 + reservation.withdrawn_legs().len()
        && !(has_stopped && length(&area.paths[0]) > needed() + 2.0 * SPACING)
}
