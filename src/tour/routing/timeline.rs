//! One route's stops in their order, each with the robot's state there and the demands of the rest.

use super::legs::{Legs, ROUNDING};
use super::reach::Reach;
use super::segment::Segment;

/// A start, a goal or a stop to charge, with the leg that leaves it.
#[derive(Clone, Copy)]
pub(super) struct Visit {
    /// The caller's name for it, and the table's node at its place.
    pub node: usize,
    pub site: usize,
    /// The second at which the robot leaves, and its load then.
    pub departure: f64,
    pub load: f64,
    pub next_site: usize,
    /// The leg's length in the table, and its seconds.
    pub length: i64,
    pub travel: f64,
    /// All that follows the leg.
    pub rest: Segment,
    /// The seconds that the robot charges here, and at the end of the leg.
    charging: f64,
    pub next_charging: f64,
}

impl Visit {
    pub fn next_arrival(&self) -> f64 {
        self.departure + self.travel
    }
}

#[derive(Default)]
pub(super) struct Timeline {
    pub visits: Vec<Visit>,
    /// New goals may follow this visit and the later ones.
    pub first_open: usize,
    /// The most that the robot may carry.
    pub capacity: f64,
    /// The second at which the robot is at its end.
    pub finish: f64,
    /// The sum over the goals of their urgency times the second at which they are done.
    pub latency: f64,
    /// It meets every window, and is never overloaded.
    pub is_valid: bool,
    pub is_in_range: bool,
}

impl Timeline {
    /// The timeline of a route through these nodes of the table.
    pub fn of(legs: &Legs, robot: usize, reach: &Reach, route: &[usize]) -> Self {
        let mut timeline = Self::default();
        timeline.rebuild(legs, robot, reach, route.iter().map(|&site| (site, site)));
        timeline
    }

    /// `route` has the node and the site of each stop between the robot's start and its end.
    pub fn rebuild(
        &mut self,
        legs: &Legs,
        robot: usize,
        reach: &Reach,
        route: impl Iterator<Item = (usize, usize)>,
    ) {
        let (table, vehicle) = (legs.table(), &legs.vehicles[robot]);
        let (mut node, mut site) = (table.start(robot), table.start(robot));
        let pace = 1.0 / vehicle.speed;
        self.visits.clear();
        for (next, next_site) in route.chain([(table.end(robot), table.end(robot))]) {
            let length = table.get(site, next_site).into();
            self.visits.push(Visit {
                node,
                site,
                departure: 0.0,
                load: 0.0,
                next_site,
                length,
                travel: pace * legs.path_metres(site, next_site, length),
                rest: Segment::EMPTY,
                charging: 0.0,
                next_charging: 0.0,
            });
            (node, site) = (next, next_site);
        }
        self.is_in_range = !vehicle.has_battery() || self.add_charging(legs, robot, reach);

        let initial_load = legs.goals.initial_loads[robot];
        let (mut arrival, mut load) = (vehicle.delay, initial_load);
        self.latency = 0.0;
        self.first_open = 0;
        for (index, visit) in self.visits.iter_mut().enumerate() {
            let own = segment(legs, visit);
            load += own.load_change();
            visit.load = load;
            visit.departure = own.end(arrival);
            arrival = visit.next_arrival();
            self.latency += own.urgency * visit.departure;
            if visit.site < table.goals && legs.goals.is_fixed(visit.site) {
                self.first_open = index;
            }
        }
        self.finish = arrival;

        let (mut rest, mut next_charging) = (Segment::EMPTY, 0.0);
        for visit in self.visits.iter_mut().rev() {
            visit.rest = rest;
            visit.next_charging = std::mem::replace(&mut next_charging, visit.charging);
            rest = segment(legs, visit).then(visit.travel, &rest);
        }
        // Loads are sums, whose rounding must not count as an overload.
        self.capacity = vehicle.capacity.max(initial_load) * (1.0 + 1e-9);
        self.is_valid = vehicle.delay <= rest.latest_arrival + ROUNDING
            && initial_load + rest.peak_load <= self.capacity;
    }

    /// Gives each stop to charge its seconds. Returns whether the charge lasts for every stretch.
    fn add_charging(&mut self, legs: &Legs, robot: usize, reach: &Reach) -> bool {
        let (vehicle, end) = (&legs.vehicles[robot], legs.table().end(robot));
        let metres = |visit: &Visit| {
            if visit.next_site == end {
                legs.to_end(robot, visit.site).metres
            } else {
                legs.between(visit.site, visit.next_site).metres
            }
        };
        let full = vehicle.range_after_charging;
        let has_stops = self.visits.iter().any(|visit| legs.chargers.contains(&visit.site));
        let mut ahead: f64 = if has_stops { self.visits.iter().map(metres).sum() } else { 0.0 };
        let (mut allowed, mut level) = (reach.first_stretch(legs, robot), vehicle.initial_range);
        let mut is_in_range = true;
        for visit in &mut self.visits {
            if legs.chargers.contains(&visit.site) {
                let target = if vehicle.charges_fully { full } else { full.min(ahead) };
                visit.charging = vehicle.charging * (target - level).max(0.0);
                level = level.max(target);
                allowed = full;
            }
            let metres = metres(visit);
            ahead -= metres;
            level -= metres;
            allowed -= metres;
            is_in_range &= allowed >= -ROUNDING;
        }
        is_in_range
    }

    /// The index of the first visit at which the robot is late or overloaded.
    pub fn first_violation(&self, legs: &Legs) -> Option<usize> {
        if self.is_valid {
            return None;
        }
        let violates = |pair: &[Visit]| {
            pair[0].next_arrival() > segment(legs, &pair[1]).latest_arrival
                || pair[1].load > self.capacity
        };
        self.visits.windows(2).position(violates).map(|index| index + 1)
    }

    /// The second at which the robot arrives at each stop between its start and its end.
    pub fn arrivals(&self) -> impl Iterator<Item = f64> {
        self.visits[..self.visits.len() - 1].iter().map(Visit::next_arrival)
    }
}

#[inline]
fn segment(legs: &Legs, visit: &Visit) -> Segment {
    legs.goals.segments.get(visit.site).copied().unwrap_or(Segment::lasting(visit.charging))
}
