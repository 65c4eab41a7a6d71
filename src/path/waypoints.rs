//! The few poses of a path that a pilot needs.

use nalgebra::Vector3;

use crate::{Pose, Route};

/// A path that bends by fewer radians than this goes straight on.
const STRAIGHT: f64 = 1e-5;

impl Route {
    /// The poses at which the path begins, bends, reaches a goal or a charger, and ends. Straight lines between
    /// them retrace it.
    #[must_use]
    pub fn waypoints(&self) -> Vec<Pose> {
        indices(self).map(|index| self.path[index]).collect()
    }
}

/// Where in a route's path its waypoints stand.
pub(crate) fn indices(route: &Route) -> impl Iterator<Item = usize> {
    let bends = route.path.windows(3).enumerate().filter(|(_, poses)| {
        let [a, b, c] = [0, 1, 2].map(|index| poses[index].position());
        is_bend(b - a, c - b)
    });
    let ends = route.path.len().checked_sub(1).map(|last| [0, last]);
    let mut indices: Vec<_> = bends.map(|(before, _)| before + 1).collect();
    indices.extend(ends.into_iter().flatten().chain(route.visits().map(|(_, arrival)| arrival)));
    indices.sort_unstable();
    indices.dedup();
    indices.into_iter()
}

/// A turn on the spot counts as a bend.
fn is_bend(before: Vector3<f64>, after: Vector3<f64>) -> bool {
    // Most steps repeat the one before, which shows without a square root.
    if (after - before).norm_squared() < (STRAIGHT / 2.0).powi(2) * before.norm_squared() {
        return false;
    }
    let headings = before.try_normalize(0.0).zip(after.try_normalize(0.0));
    headings.is_none_or(|(before, after)| (after - before).norm() > STRAIGHT)
}
