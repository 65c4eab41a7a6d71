//! Finds another way for a robot that would wait long for one that charges, as in a doorway. The
//! scheduler itself only makes small detours beside a route.

use super::remainder::Remainder;
use super::schedule::FleetRemainder;
use crate::traffic::{Position, Timetable, Trip};
use crate::{Control, Planner, Route};

/// A shorter delay, in seconds, is not worth preparing another map.
const LONG_DELAY: f64 = 15.0;

impl FleetRemainder {
    /// New routes, each with the index of its participant, that keep clear of the charging robots and
    /// are quicker than the timetables.
    pub(super) fn detours(
        &self,
        trips: &[Trip],
        timetables: &[Timetable],
        planner: &Planner,
        control: &Control,
    ) -> Vec<(usize, Route)> {
        let is_charging =
            |index: usize| trips[index].docked.is_some() && trips[index].first_wait > LONG_DELAY;
        let is_held_up = |&index: &usize| {
            let Route { delay, holds, .. } = &timetables[index].route;
            let queues_at = |other: usize| {
                let mut stops = trips[index].route.charges.iter();
                stops.any(|stop| Some(stop.charger) == self.participants[other].charger)
            };
            *delay > LONG_DELAY
                && trips[index].docked.is_none()
                && holds.iter().any(|hold| is_charging(hold.robot) && !queues_at(hold.robot))
        };
        let held_up: Vec<_> = (0..trips.len()).filter(is_held_up).collect();
        if held_up.is_empty() {
            return Vec::new();
        }
        let charging = (0..trips.len()).filter(|&index| is_charging(index));
        let areas: Vec<Position> =
            charging.flat_map(|index| trips[index].dock_areas.claimed.clone()).collect();
        let Ok(around) = planner.around(&areas) else { return Vec::new() };
        let detour = |index: usize| {
            let (robot, old) = (self.participants[index].robot.as_ref()?, &trips[index].route);
            let new =
                Remainder::reroute(&self.tracked, (robot, old), &self.chargers, &around, control)?;
            let is_quicker = new.duration < old.duration + timetables[index].route.delay;
            (is_quicker && has_same_stops(old, &new)).then_some((index, new))
        };
        held_up.into_iter().filter_map(detour).collect()
    }
}

/// A start, a goal or an end beside a dock must not be moved out of the way.
fn has_same_stops(one: &Route, other: &Route) -> bool {
    let stops = |route: &Route| {
        let poses =
            [0].into_iter().chain(route.arrivals.iter().copied()).chain([route.path.len() - 1]);
        poses.map(|pose| route.path[pose].position()).collect::<Vec<_>>()
    };
    stops(one).iter().zip(stops(other)).all(|(one, other)| (one - other).norm() < 1e-6)
}
