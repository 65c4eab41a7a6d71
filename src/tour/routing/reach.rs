//! The chargers that a robot can use, and so the goals that are within its reach.

use super::legs::{Legs, ROUNDING};
use crate::tour::table::Link;

/// What one robot with a battery can get to, by the legs as they are known now.
#[derive(Clone, Default)]
pub(super) struct Reach {
    /// It can get from its start to any of these, between them, and from them to its end.
    pub chargers: Vec<usize>,
    /// A charger that it spends its reserve to get to, since it can get to no other.
    pub rescue: Option<usize>,
    /// The metres that it may drive from its start, other than straight to that.
    pub first: f64,
}

impl Reach {
    /// `None` if the robot cannot get to its end.
    pub fn of(legs: &Legs, robot: usize) -> Option<Self> {
        let (vehicle, start) = (legs.vehicles[robot], legs.table().start(robot));
        let (first, utmost) =
            (vehicle.initial_range.max(0.0), vehicle.initial_range + vehicle.reserve);
        let from_start = |&charger: &usize| legs.between(start, charger).metres;
        let leads_to_end = |&charger: &usize| {
            legs.to_end(robot, charger).metres <= vehicle.range_after_charging + ROUNDING
        };
        let mut networks = networks(legs, vehicle.range_after_charging);
        networks.retain(|network| network.iter().any(leads_to_end));
        let nearest = networks.iter().flatten().copied();
        let nearest = nearest.min_by(|a, b| from_start(a).total_cmp(&from_start(b)));
        let rescue = nearest
            .filter(|it| (first + ROUNDING..=utmost + vehicle.overdraft).contains(&from_start(it)));
        let is_in_reach = |it: &usize| from_start(it) <= first + ROUNDING || rescue == Some(*it);
        networks.retain(|network| network.iter().any(is_in_reach));

        let mut choices: Vec<_> =
            networks.into_iter().map(|chargers| Self { chargers, rescue, first }).collect();
        if choices.len() > 1 {
            let goals = 0..legs.table().goals;
            choices.sort_by_cached_key(|reach| {
                goals.clone().filter(|&goal| reach.has_round_trip(legs, robot, goal)).count()
            });
        }
        let direct = legs.to_end(robot, start).metres;
        let kept = if legs.goes_on[robot] { 0.0 } else { vehicle.withheld_range };
        let without = Self { first: (first - kept).max(direct), ..Self::default() };
        choices.pop().or((direct <= (utmost.max(vehicle.overdraft) - kept).max(0.0) + ROUNDING)
            .then_some(without))
    }

    /// The metres that the first stretch of a route may have.
    pub fn first_stretch(&self, legs: &Legs, robot: usize) -> f64 {
        match self.rescue {
            _ if !legs.vehicles[robot].has_battery() => f64::INFINITY,
            Some(charger) => legs.between(legs.table().start(robot), charger).metres,
            None => self.first,
        }
    }

    /// The metres from a node to the nearest of the chargers.
    pub fn to_charger(&self, legs: &Legs, node: usize) -> f64 {
        let metres = self.chargers.iter().map(|&charger| legs.between(node, charger).metres);
        metres.fold(f64::INFINITY, f64::min)
    }

    /// Whether the robot can get from a charger to a goal and back. It can serve such goals in any
    /// order, and others only before its first charge or after its last.
    pub fn has_round_trip(&self, legs: &Legs, robot: usize, goal: usize) -> bool {
        2.0 * self.to_charger(legs, goal) <= legs.vehicles[robot].range_after_charging + ROUNDING
    }

    /// The pairs whose true lengths might let the robot use more chargers.
    pub fn doubts(&self, legs: &Legs, robot: usize) -> Vec<Link> {
        let start = legs.table().start(robot);
        let mut pairs: Vec<_> = legs.links_to_end(robot, start).collect();
        for charger in legs.chargers.clone().filter(|it| !self.chargers.contains(it)) {
            let others = legs.chargers.clone().filter(|&other| other != charger);
            let near = legs.nearest(charger, self.chargers.iter().copied(), 2).into_iter();
            let near = near.chain(legs.nearest(charger, others, 3)).chain([start]);
            pairs.extend(
                near.map(|other| (charger, other)).chain(legs.links_to_end(robot, charger)),
            );
        }
        pairs
    }
}

/// The sets of chargers between which a robot can get with so many metres in a charge.
fn networks(legs: &Legs, full: f64) -> Vec<Vec<usize>> {
    let (mut left, mut networks) = (legs.chargers.clone().collect::<Vec<_>>(), Vec::new());
    while let Some(first) = left.pop() {
        let (mut network, mut done) = (vec![first], 0);
        while let Some(&from) = network.get(done) {
            let is_near = |to: &mut usize| legs.between(from, *to).metres <= full + ROUNDING;
            network.extend(left.extract_if(.., is_near));
            done += 1;
        }
        network.sort_unstable();
        networks.push(network);
    }
    networks
}
