//! What is legal in a plan, but likely not what was meant.

use super::query::Query;
use crate::battery::Battery;
use crate::{Route, Warning};

/// A flight may sink this many metres below its start, as to land from a hover.
const USUAL_DESCENT: f64 = 2.5;

pub(super) fn of(query: &Query, routes: &[Route]) -> Vec<Warning> {
    let Query { prepared, config, mission, stops, .. } = *query;
    let resolution = prepared.frame().resolution;
    let gap = prepared.grid.shape.narrow_gap(resolution);
    let coarse = gap.map(|gap| Warning::CoarseMap { resolution, gap });
    // In a volume the ground is on the map, and no route sinks into it.
    let dive = routes.iter().filter(|_| !prepared.map.is_volume()).find_map(|route| {
        let start = route.path[0].z;
        let lowest = route.path.iter().map(|pose| pose.z).fold(start, f64::min);
        Warning::of_descent(start, lowest)
    });
    let width = 2.0 * config.robot_radius;
    let narrow = (mission.is_kept_apart(config) && config.separation < width)
        .then_some(Warning::NarrowSeparation { width });
    let no_range =
        (!mission.chargers.is_empty() && !mission.has_batteries()).then_some(Warning::NoRange);
    let spent = routes.iter().zip(&mission.robots).find_map(|(route, robot)| {
        let (reserve, (last, left)) =
            (Battery::of(robot, mission, config)?.reserve, route.stretch(0)?);
        (last > 0 && left < reserve - 1e-9).then_some(Warning::ReserveSpent { left })
    });
    let unusable = stops
        .unusable
        .iter()
        .map(|&(charger, reason)| Warning::UnusableCharger { charger, reason });
    [coarse, dive, narrow, no_range, spent].into_iter().flatten().chain(unusable).collect()
}

impl Warning {
    pub(crate) fn of_descent(start: f64, lowest: f64) -> Option<Self> {
        (start - lowest > USUAL_DESCENT).then_some(Self::BelowStart { start, lowest })
    }
}
