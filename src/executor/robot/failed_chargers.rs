//! The chargers at which a robot has gained nothing. They are left out of plans for a while, whatever
//! laps and missions come meanwhile.

use std::time::Duration;

use super::docking::is_same_charger;
use super::localization::distance;
use crate::Point;

/// A charger that has failed is tried again after this long.
const RETRY: Duration = Duration::from_secs(3600);

/// Each with the mission time at which it failed.
#[derive(Default)]
pub struct FailedChargers(Vec<(Point, Duration)>);

impl FailedChargers {
    pub fn add(&mut self, charger: Point, now: Duration) {
        self.0.retain(|(other, time)| now < *time + RETRY && !is_same_charger(other, &charger));
        self.0.push((charger, now));
    }

    pub fn contains(&self, charger: &Point, now: Duration) -> bool {
        self.0.iter().any(|(other, time)| now < *time + RETRY && is_same_charger(other, charger))
    }

    /// Allows the one that is nearest to a robot again. Returns whether there was any.
    pub fn allow_nearest(&mut self, robot: &Point) -> bool {
        let gap = |index: &usize| distance(&self.0[*index].0, robot);
        let nearest = (0..self.0.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        nearest.map(|index| self.0.remove(index)).is_some()
    }
}
