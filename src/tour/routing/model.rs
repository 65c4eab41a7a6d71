//! The vehicle routing problem: what the robots can do, and what each goal demands.

use crate::graph::Cost;

/// How one robot turns metres into seconds and charge, and what it can carry.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Vehicle {
    /// Metres a second.
    pub speed: f64,
    /// The seconds until it can set out.
    pub delay: f64,
    pub capacity: f64,
    /// In metres. Both are infinite without a battery, and the second is negative if the robot is
    /// into its reserve.
    pub range_after_charging: f64,
    pub initial_range: f64,
    /// The metres beyond those, for a robot that could get nowhere else.
    pub reserve: f64,
    /// The metres beyond its reserve that it risks on the way to a charger, in case its gauge is low.
    pub overdraft: f64,
    /// The seconds that it takes to charge for one metre.
    pub charging: f64,
    /// It must be able to get from its end to a charger, if any route lets it.
    pub goes_on: bool,
    /// If none does, it spends so many metres neither on goals nor on its end.
    pub withheld_range: f64,
    /// It goes to a charger first, if it can get to one.
    pub tops_up: bool,
    /// It fills its battery at each stop, even if the rest of its route takes less.
    pub charges_fully: bool,
}

impl Default for Vehicle {
    fn default() -> Self {
        Self {
            speed: 1.0,
            delay: 0.0,
            capacity: f64::INFINITY,
            range_after_charging: f64::INFINITY,
            initial_range: f64::INFINITY,
            reserve: 0.0,
            overdraft: 0.0,
            charging: 0.0,
            goes_on: false,
            withheld_range: 0.0,
            tops_up: false,
            charges_fully: false,
        }
    }
}

impl Vehicle {
    /// The time that it takes to drive so far. A robot charges only for what it drives, so that
    /// does not depend on where it stops.
    pub fn seconds(&self, metres: f64) -> f64 {
        metres / self.speed + self.charging * (metres - self.initial_range.max(0.0)).max(0.0)
    }

    /// The seconds for a metre that has to be charged for.
    pub fn pace(&self) -> f64 {
        1.0 / self.speed + self.charging
    }

    pub fn has_battery(&self) -> bool {
        self.range_after_charging.is_finite()
    }
}

/// What a goal has to do with a load.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum Role {
    #[default]
    Visit,
    /// The next goal is its dropoff.
    Pickup,
    Dropoff,
    /// The dropoff of a load that the goal's robot has on board from its start.
    OnBoard,
}

/// What one goal demands.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Demand {
    /// The seconds at the goal, and the earliest and latest second at which they may begin.
    pub wait: f64,
    pub opens: f64,
    pub closes: f64,
    pub role: Role,
    /// By how much the robot's load changes.
    pub load: f64,
    pub priority: i32,
    /// Each second until the goal is served costs as much as this many seconds of driving.
    pub urgency: f64,
    /// It is the first goal of the robot that it is pinned to.
    pub is_next: bool,
    /// For each robot, whether it is equipped for the goal. `None` if all are.
    pub equipped: Option<Vec<bool>>,
}

impl Default for Demand {
    fn default() -> Self {
        Self {
            wait: 0.0,
            opens: 0.0,
            closes: f64::INFINITY,
            role: Role::Visit,
            load: 0.0,
            priority: 0,
            urgency: 0.0,
            is_next: false,
            equipped: None,
        }
    }
}

impl Demand {
    pub fn has_window(&self) -> bool {
        self.opens > 0.0 || self.closes.is_finite()
    }

    /// Whether it matters which goals come before this one on its route, and not only how far they
    /// are apart.
    pub fn depends_on_sequence(&self) -> bool {
        self.has_window() || self.role != Role::Visit || self.urgency > 0.0 || self.is_next
    }
}

/// What a [`Problem`](crate::tour::Problem) lacks for speeds, batteries, loads and time windows.
/// Entries that are missing have their defaults, so the default model is that of a plain fleet.
pub(crate) struct Model {
    pub vehicles: Vec<Vehicle>,
    pub goals: Vec<Demand>,
    /// The metres of range that a second of a goal's wait uses.
    pub idle_metres: f64,
    /// The objective counts each cost as so many metres. Windows and batteries do so only until a
    /// leg is measured.
    pub metres_per_cost: f64,
    /// For each stop, the metres up or down that a leg from it likely adds, and the metres to land
    /// if a route ends there.
    pub climbs: Vec<f64>,
    pub landings: Vec<f64>,
    /// Set for one of many short searches, each of which goes on from the last. It proves no bound.
    pub round: Option<Round>,
}

impl Default for Model {
    fn default() -> Self {
        Self {
            vehicles: Vec::new(),
            goals: Vec::new(),
            idle_metres: 0.0,
            metres_per_cost: 1.0,
            climbs: Vec::new(),
            landings: Vec::new(),
            round: None,
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Round {
    /// Each number gives another search.
    pub number: u64,
    /// Someone waits for the result, so it does little more than insert the new goals.
    pub is_urgent: bool,
}

/// Why no route serves a goal.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Obstacle {
    Range,
    Window,
    Capacity,
}

/// What a solution of a model adds to the orders.
#[derive(Debug, Default)]
pub(crate) struct Itinerary {
    /// For each robot, the stops between its start and its end: goals and chargers.
    pub stops: Vec<Vec<usize>>,
    /// For each of those stops, the second at which the robot arrives.
    pub arrivals: Vec<Vec<f64>>,
    /// For each robot, the metres that it keeps at its end for the way to a charger, if it does.
    pub onward: Vec<Option<f64>>,
    /// In ascending order.
    pub left_out: Vec<(usize, Obstacle)>,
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
