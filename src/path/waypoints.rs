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
    let place = |index: usize| route.path.get(index).map(|at| Vector3::new(at.x, at.y, at.z));
    let heading = move |from: usize| (place(from + 1)? - place(from)?).try_normalize(0.0);
    (0..route.path.len()).filter(move |&index| {
        let around = index.checked_sub(1).and_then(heading).zip(heading(index));
        around.is_none_or(|(before, after)| (after - before).norm() > STRAIGHT)
            || route.arrivals.binary_search(&index).is_ok()
            || route.charges.binary_search_by_key(&index, |charge| charge.arrival).is_ok()
    })
}
