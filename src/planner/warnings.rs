//! What is legal in a plan, but likely not what was meant.

use super::prepared::PreparedMap;
use crate::{Config, Mission, Route, Warning};

/// A flight may sink this many metres below its start, as to land from a hover.
const USUAL_DESCENT: f64 = 2.5;

pub(super) fn of(prepared: &PreparedMap, routes: &[Route]) -> Vec<Warning> {
    let resolution = prepared.frame().resolution;
    let gap = prepared.grid.shape.narrow_gap(resolution);
    let coarse = gap.map(|gap| Warning::CoarseMap { resolution, gap });
    // In a volume the ground is on the map, and no route sinks into it.
    let dives = routes.iter().filter(|_| !prepared.map.is_volume()).filter_map(|route| {
        let start = route.path[0].z;
        let lowest = route.path.iter().map(|pose| pose.z).fold(start, f64::min);
        Warning::of_descent(start, lowest)
    });
    coarse.into_iter().chain(dives.take(1)).collect()
}

pub(super) fn of_separation(mission: &Mission, config: &Config) -> Option<Warning> {
    let width = 2.0 * config.robot_radius;
    (mission.is_kept_apart(config) && config.separation < width)
        .then_some(Warning::NarrowSeparation { width })
}

impl Warning {
    pub(crate) fn of_descent(start: f64, lowest: f64) -> Option<Self> {
        (start - lowest > USUAL_DESCENT).then_some(Self::BelowStart { start, lowest })
    }
}
