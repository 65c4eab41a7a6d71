//! The area in which a charging robot may move to enter and leave its dock.
//!
//! The direction of a dock is not known, so the area is a disc around the charger's point. It leaves
//! out what lies behind walls, and what other robots cannot do without.

use std::f64::consts::TAU;

use nalgebra::Vector3;

use super::lattice::FreeSpace;
use super::margins::{Margins, Position, ROUNDING};
use super::trip::Trip;
use crate::Pose;
use crate::plan::Visit;

/// The least and the most directions in which an area is sampled.
const RAYS: [f64; 2] = [8.0, 64.0];

/// A robot that is charging when a schedule begins.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Docked {
    pub charger: Position,
    pub robot: Position,
}

/// The areas of one trip, each as points that other robots keep the separation from.
#[derive(Default)]
pub(crate) struct DockAreas {
    /// Of a robot that is charging, which has this from the beginning.
    pub claimed: Vec<Position>,
    /// One for each visit. It is empty for a goal.
    pub visits: Vec<Vec<Position>>,
}

pub(crate) struct DockLayout {
    /// In metres.
    pub docking_distance: f64,
    pub robot_radius: f64,
    /// The x and y of every charger.
    pub chargers: Vec<[f64; 2]>,
    /// If this is false, only the robots that are charging already get an area.
    pub includes_later_stops: bool,
}

impl DockLayout {
    pub fn areas(
        &self,
        robot: usize,
        trips: &[Trip],
        space: &impl FreeSpace,
        margins: Margins,
    ) -> DockAreas {
        let trip = &trips[robot];
        let area = |centre, is_claimed| {
            self.area(centre, &Self::keep_outs(robot, trips, is_claimed), space, margins)
        };
        let mut areas = DockAreas::default();
        if let Some(docked) = trip.docked {
            areas.claimed = area(docked.charger, true);
            areas.claimed.push(docked.robot);
        }
        for (visit, arrival) in trip.route.visits() {
            let at = trip.route.path[arrival].position();
            let is_there = |docked: Docked| (docked.charger - at).norm() <= margins.tolerance;
            let is_claimed = areas.visits.is_empty() && trip.docked.is_some_and(is_there);
            let needs_area = self.includes_later_stops && matches!(visit, Visit::Charge(_));
            areas.visits.push(if needs_area && !is_claimed { area(at, false) } else { Vec::new() });
        }
        areas
    }

    fn area(
        &self,
        centre: Position,
        keep_outs: &[Position],
        space: &impl FreeSpace,
        margins: Margins,
    ) -> Vec<Position> {
        let reach = self.docking_distance;
        let is_near = |it: &&Position| (*it - centre).norm() < margins.radius + reach;
        let keep_outs: Vec<_> = keep_outs.iter().filter(is_near).collect();
        let rays = (TAU * reach / margins.longest_step).ceil().clamp(RAYS[0], RAYS[1]);
        let steps = (reach / margins.pitch).ceil() as u32;
        let mut area = Vec::new();
        for ray in 0..rays as u32 {
            let angle = TAU * f64::from(ray) / rays;
            let direction = Vector3::new(angle.cos(), angle.sin(), 0.0);
            let mut tip = None;
            for step in 1..=steps {
                let metres = reach * f64::from(step) / f64::from(steps);
                let at = self.on_own_side(centre, centre + direction * metres, margins);
                // A dock lies nearer to a wall than a route may.
                let outer =
                    centre + (at - centre).cap_magnitude((metres - self.robot_radius).max(0.0));
                if space.soft_cost(centre, outer).is_none()
                    || keep_outs.iter().any(|it| (*it - at).norm() < margins.radius + ROUNDING)
                {
                    break;
                }
                // The points inside the area may be sparser than those on its rim.
                if let Some(inner) = tip.replace(at).filter(|_| step % 3 == 1) {
                    area.push(inner);
                }
            }
            area.extend(tip);
        }
        area
    }

    /// Moves a point towards its charger's side, so that a robot at a neighbouring charger can dock
    /// at the same time.
    fn on_own_side(&self, centre: Position, mut at: Position, margins: Margins) -> Position {
        for &[x, y] in &self.chargers {
            let to_other = Vector3::new(x - centre.x, y - centre.y, 0.0);
            // The other robot may stop short of its charger, on this side.
            let room = ((to_other.norm() - margins.radius) / 2.0 - ROUNDING)
                .min((to_other.norm() - margins.radius - margins.shortfall).max(ROUNDING));
            if room > 0.0 {
                let excess = (at - centre).dot(&to_other.normalize()) - room;
                at -= to_other.normalize() * excess.max(0.0);
            }
        }
        at
    }

    /// The places of the robots that cannot move. An area that is claimed cannot wait for anyone to
    /// leave, so it stays out of every claim.
    fn keep_outs(robot: usize, trips: &[Trip], is_claimed: bool) -> Vec<Position> {
        let mut places = Vec::new();
        for (other, trip) in trips.iter().enumerate() {
            if other == robot {
                continue;
            }
            if is_claimed || !trip.is_movable {
                let poses = trip.claim.path.iter().chain(trip.claim.withdrawn.iter().flatten());
                places.extend(poses.map(Pose::position));
            }
        }
        places
    }
}
