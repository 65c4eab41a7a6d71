//! What ordering by the clock is given, and what it gives back.

use crate::graph::Cost;

/// How one robot turns metres into seconds and charge.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Vehicle {
    /// Metres a second.
    pub speed: f64,
    /// The metres that it may drive after a charge, and before the first. They are infinite without
    /// a battery, and the second is negative if the robot is into its reserve.
    pub full: f64,
    pub first: f64,
    /// The metres beyond those, for a robot that could get nowhere else.
    pub reserve: f64,
    /// The metres beyond its reserve that it risks on the way to a charger, in case its gauge is low.
    pub overdraft: f64,
    /// The seconds that it takes to charge for one metre.
    pub charging: f64,
    /// It must be able to get from its end to a charger, if any route lets it.
    pub goes_on: bool,
    /// If none does, it spends so many metres neither on goals nor on its end.
    pub keeps: f64,
    /// It goes to a charger first, if it can get to one.
    pub tops_up: bool,
}

impl Vehicle {
    /// The time that it takes to drive so far. A robot charges only for what it drives, so that
    /// does not depend on where it stops.
    pub fn seconds(&self, metres: f64) -> f64 {
        metres / self.speed + self.charging * (metres - self.first.max(0.0)).max(0.0)
    }

    /// The seconds for a metre that has to be charged for.
    pub fn pace(&self) -> f64 {
        1.0 / self.speed + self.charging
    }

    pub fn has_battery(&self) -> bool {
        self.full.is_finite()
    }
}

/// What a problem with speeds, waits or batteries adds. Its last stops are the chargers.
pub(crate) struct Timing {
    pub vehicles: Vec<Vehicle>,
    /// The seconds at each goal.
    pub waits: Vec<f64>,
    /// The metres of range that a second of such a wait uses.
    pub idle_metres: f64,
    /// Times count each cost as so many metres. Charge does so only until a leg is measured.
    pub metres_per_cost: f64,
    /// For each stop, the metres up or down that a leg from it likely adds, and the metres to land
    /// if a route ends there.
    pub climbs: Vec<f64>,
    pub landings: Vec<f64>,
}

/// What a timed solution adds to the orders.
#[derive(Debug, Default)]
pub(crate) struct Itinerary {
    /// For each robot, the stops between its start and its end: goals and chargers.
    pub stops: Vec<Vec<usize>>,
    /// For each robot, the metres that it keeps at its end for the way to a charger, if it does.
    pub onward: Vec<Option<f64>>,
    /// The goals that no robot has the range for, ascending.
    pub left_out: Vec<usize>,
    /// A minimum spanning forest of the other goals, the starts and the ends.
    pub tree: Vec<(usize, usize, Cost)>,
    /// The objective in seconds. No routes through the same goals have less than the bound.
    pub time_cost: f64,
    pub time_bound: f64,
}

#[derive(Debug, PartialEq, Eq)]
pub(crate) enum Failure {
    Cancelled,
    /// This robot has not the charge to get to its end.
    Stranded(usize),
}
