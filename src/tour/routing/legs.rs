//! The length and the metres of each leg: measured for those that a search has relied on, and estimated
//! for the rest.

use std::ops::Range;

use super::goals::Goals;
use super::model::{Model, Vehicle};
use crate::tour::distances::Halt;
use crate::tour::solver::Solver;
use crate::tour::table::{Link, Table};

/// Metres that are only rounding.
pub(super) const ROUNDING: f64 = 1e-9;

#[derive(Clone, Copy, Default)]
pub(super) struct Leg {
    /// In metres, at the model's rate.
    pub cost: f64,
    /// What it takes from a battery.
    pub metres: f64,
}

/// Everything is by the nodes and robots of one part.
pub(super) struct Legs<'a, 's> {
    pub solver: Solver<'a, 's>,
    pub vehicles: Vec<Vehicle>,
    pub goals: Goals,
    pub chargers: Range<usize>,
    pub has_batteries: bool,
    /// For each robot, whether it must be able to get from its end to a charger.
    pub goes_on: Vec<bool>,
    /// The metres in a unit of the table.
    unit: f64,
    /// For each node, the metres that each of its two legs likely adds to its length.
    climbs: Vec<f64>,
    /// For each node, half of the metres of range that the wait there uses.
    half_waits: Vec<f64>,
    landings: Vec<f64>,
    /// For each pair, zero or else one more than the bits of its path's metres. Pages that hold no
    /// measured pair are never touched. It is empty unless there are batteries or windows.
    measured: Vec<u64>,
    /// For each node, the charger that seems nearest.
    nearest_chargers: Vec<usize>,
}

impl<'a, 's> Legs<'a, 's> {
    pub fn new(solver: Solver<'a, 's>, model: &Model) -> Self {
        let (part, table) = (solver.part, &solver.table);
        let vehicle = |&robot: &usize| model.vehicles.get(robot).copied().unwrap_or_default();
        let vehicles: Vec<_> = part.robots.iter().map(vehicle).collect();
        let by_node = |by_stop: &[f64]| {
            let value = |stop: &Option<usize>| by_stop.get((*stop)?).copied();
            part.stops.iter().map(|stop| value(stop).unwrap_or(0.0)).collect()
        };
        let goals = Goals::new(part, model);
        let chargers = table.end(table.robots)..table.nodes();
        let has_batteries = vehicles.iter().any(Vehicle::has_battery);
        let pairs = if has_batteries || goals.has_windows { table.nodes().pow(2) } else { 0 };
        let mut half_waits: Vec<_> =
            goals.demands.iter().map(|it| it.wait * model.idle_metres / 2.0).collect();
        half_waits.resize(table.nodes(), 0.0);
        let mut legs = Self {
            goes_on: vehicles.iter().map(|it| it.goes_on && !chargers.is_empty()).collect(),
            unit: model.metres_per_cost * table.scale.unit(),
            climbs: by_node(&model.climbs),
            half_waits,
            landings: by_node(&model.landings),
            measured: vec![0; pairs],
            nearest_chargers: Vec::new(),
            vehicles,
            goals,
            chargers,
            has_batteries,
            solver,
        };
        legs.find_nearest_chargers();
        legs
    }

    pub fn table(&self) -> &Table {
        &self.solver.table
    }

    /// The metres of a length in the table.
    pub fn to_metres(&self, length: i64) -> f64 {
        length as f64 * self.unit
    }

    /// The metres of the path between two nodes, whose length in the table is `length`.
    #[inline]
    pub fn path_metres(&self, a: usize, b: usize, length: i64) -> f64 {
        match self.measured.get(a * self.climbs.len() + b) {
            Some(&bits @ 1..) => f64::from_bits(bits - 1),
            _ if a == b => 0.0,
            _ => self.to_metres(length) + self.climbs[a] + self.climbs[b],
        }
    }

    /// Between two nodes that have a place.
    #[inline]
    pub fn between(&self, a: usize, b: usize) -> Leg {
        let length = self.table().get(a, b).into();
        let waits = if a == b { 0.0 } else { self.half_waits[a] + self.half_waits[b] };
        Leg { cost: self.to_metres(length), metres: self.path_metres(a, b, length) + waits }
    }

    /// The last leg of a route, with the landing and the way on to a charger.
    pub fn to_end(&self, robot: usize, from: usize) -> Leg {
        let last = self.last_place(robot, from);
        let leg = self.between(from, last);
        // A goal at which a route ends has no second leg, unless the robot goes on to a charger.
        let after = self.onward(robot, from).unwrap_or(self.half_waits[last]);
        Leg { metres: leg.metres + self.landings[last] + after, ..leg }
    }

    /// The metres from the end of a route with this last stop to a charger, if the robot goes on.
    pub fn onward(&self, robot: usize, last_stop: usize) -> Option<f64> {
        let way = self.way_on(robot, self.last_place(robot, last_stop));
        way.map(|(last, charger)| self.landings[last] + self.between(last, charger).metres)
    }

    fn last_place(&self, robot: usize, last_stop: usize) -> usize {
        if self.table().ends_anywhere(robot) { last_stop } else { self.table().end(robot) }
    }

    fn way_on(&self, robot: usize, last: usize) -> Option<Link> {
        self.goes_on[robot].then(|| (last, self.nearest_chargers[last]))
    }

    /// The pairs that [`to_end`](Self::to_end) rests on.
    pub fn links_to_end(&self, robot: usize, from: usize) -> impl Iterator<Item = Link> + use<> {
        let last = self.last_place(robot, from);
        [(from, last)].into_iter().chain(self.way_on(robot, last))
    }

    /// The pairs that a route through these nodes rests on.
    pub fn links(&self, robot: usize, route: &[usize]) -> impl Iterator<Item = Link> {
        let last = route.last().copied().unwrap_or(self.table().start(robot));
        self.table().legs(robot, route).take(route.len()).chain(self.links_to_end(robot, last))
    }

    /// The objective's seconds for a route through these nodes.
    pub fn seconds(&self, robot: usize, route: &[usize]) -> f64 {
        let metres = self.to_metres(self.table().route_length(robot, route));
        self.vehicles[robot].seconds(metres) + self.waits(route)
    }

    pub fn waits(&self, route: &[usize]) -> f64 {
        route.iter().filter_map(|&node| self.goals.demands.get(node)).map(|it| it.wait).sum()
    }

    /// Measures those of the pairs that are not yet. Returns whether there were any.
    pub fn measure(&mut self, mut pairs: Vec<Link>) -> Result<bool, Halt> {
        let nodes = self.table().nodes();
        pairs.retain(|&(a, b)| {
            let is_measured = self.measured.get(a * nodes + b).is_none_or(|&bits| bits > 0);
            a != b && !(is_measured && self.table().is_known(a, b))
        });
        for pair in &mut pairs {
            *pair = (pair.0.min(pair.1), pair.0.max(pair.1));
        }
        pairs.sort_unstable();
        pairs.dedup();
        if pairs.is_empty() {
            return Ok(false);
        }
        self.solver.measure(pairs.clone())?;
        if !self.measured.is_empty() {
            for (&(a, b), metres) in pairs.iter().zip(self.solver.metres(&pairs)) {
                self.measured[a * nodes + b] = metres.to_bits() + 1;
                self.measured[b * nodes + a] = metres.to_bits() + 1;
            }
            self.find_nearest_chargers();
        }
        Ok(true)
    }

    /// Those of `others` that seem nearest to a node, the nearest first.
    pub fn nearest(
        &self,
        node: usize,
        others: impl IntoIterator<Item = usize>,
        count: usize,
    ) -> Vec<usize> {
        let mut others: Vec<_> = others.into_iter().collect();
        let metres = |&other: &usize| self.between(node, other).metres;
        others.sort_by(|a, b| metres(a).total_cmp(&metres(b)));
        others.truncate(count);
        others
    }

    fn find_nearest_chargers(&mut self) {
        if self.goes_on.contains(&true) {
            let nearest = |node| {
                let metres = |&charger: &usize| self.between(node, charger).metres;
                let nearest = self.chargers.clone().min_by(|a, b| metres(a).total_cmp(&metres(b)));
                nearest.unwrap_or(node)
            };
            self.nearest_chargers = (0..self.table().nodes()).map(nearest).collect();
        }
    }
}
