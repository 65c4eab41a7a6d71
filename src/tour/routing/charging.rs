//! The cheapest charging stops along a given order, by dynamic programming over the ways to each goal
//! that no other beats in both cost and charge.

use super::legs::{Leg, Legs, ROUNDING};
use super::reach::Reach;

/// The metres that a stop counts as, so that none is made that a route can do without.
pub(super) const STOP: f64 = 1e-4;

/// A way to a node.
#[derive(Clone, Copy)]
struct Way {
    cost: f64,
    /// The metres that it has left.
    left: f64,
    /// Its last stop to charge.
    stop: Option<usize>,
}

impl Way {
    fn along(self, leg: Leg) -> Option<Self> {
        let (cost, left) = (self.cost + leg.cost, self.left - leg.metres);
        (left >= -ROUNDING).then_some(Self { cost, left, ..self })
    }
}

struct Stop {
    charger: usize,
    /// How many goals come before it.
    after: usize,
    earlier: Option<usize>,
}

struct Search<'l, 'a, 's> {
    legs: &'l Legs<'a, 's>,
    robot: usize,
    reach: &'l Reach,
    served: Vec<usize>,
    stops: Vec<Stop>,
    /// Each with the node that it has come to: the last goal, or a charger after that.
    ways: Vec<(usize, Way)>,
}

/// The goals and chargers of a robot's route. A goal is left out if the robot could not go on from it.
pub(super) fn along(legs: &Legs, robot: usize, reach: &Reach, order: &[usize]) -> Vec<usize> {
    if !legs.vehicles[robot].has_battery() {
        return order.to_vec();
    }
    let (served, stops) = Default::default();
    let start = (legs.table().start(robot), Way { cost: 0.0, left: reach.first, stop: None });
    let mut search = Search { legs, robot, reach, served, stops, ways: vec![start] };
    search.add_chargers();
    if legs.vehicles[robot].tops_up && search.ways.len() > 1 {
        // Only the ways through a charger are left.
        search.ways.remove(0);
    }
    let last_round_trip = order.iter().rposition(|&goal| reach.has_round_trip(legs, robot, goal));
    for (index, &goal) in order.iter().enumerate() {
        search.serve(goal, last_round_trip.is_none_or(|last| last < index));
    }
    search.route()
}

impl Search<'_, '_, '_> {
    /// Goes on to a goal, if a way can get from there to a charger, or to the end if it `may_end`.
    fn serve(&mut self, goal: usize, may_end: bool) {
        let legs = self.legs;
        let onward = self.ways.iter().filter_map(|&(at, way)| way.along(legs.between(at, goal)));
        let mut ways: Vec<_> = onward.map(|way| (goal, way)).collect();
        ways.sort_by(|(_, a), (_, b)| a.cost.total_cmp(&b.cost).then(b.left.total_cmp(&a.left)));
        let mut most = f64::NEG_INFINITY;
        ways.retain(|(_, way)| way.left > most && (most = way.left, true).1);
        let to_end = if may_end { legs.to_end(self.robot, goal).metres } else { f64::INFINITY };
        if most + ROUNDING >= self.reach.to_charger(legs, goal).min(to_end) {
            self.served.push(goal);
            self.ways = ways;
            self.add_chargers();
        }
    }

    /// Adds the cheapest way to each charger, by Dijkstra's algorithm.
    fn add_chargers(&mut self) {
        let (legs, full) = (self.legs, self.legs.vehicles[self.robot].range_after_charging);
        let first_way = |&charger: &usize| {
            let is_rescue = self.served.is_empty() && self.reach.rescue == Some(charger);
            let mut ways = self.ways.iter().filter_map(|&(at, way)| {
                let way = if is_rescue { Way { left: f64::INFINITY, ..way } } else { way };
                way.along(legs.between(at, charger))
            });
            (charger, ways.next())
        };
        let mut open: Vec<_> = self.reach.chargers.iter().map(first_way).collect();
        let cost = |way: &Option<Way>| way.map_or(f64::INFINITY, |way| way.cost);
        while let Some(next) =
            (0..open.len()).min_by(|&a, &b| cost(&open[a].1).total_cmp(&cost(&open[b].1)))
            && let (charger, Some(way)) = open.swap_remove(next)
        {
            let charged = Way { cost: way.cost + STOP, left: full, stop: Some(self.stops.len()) };
            self.stops.push(Stop { charger, after: self.served.len(), earlier: way.stop });
            self.ways.push((charger, charged));
            for (other, known) in &mut open {
                let onward = charged.along(legs.between(charger, *other));
                if cost(&onward) < cost(known) {
                    *known = onward;
                }
            }
        }
    }

    fn route(mut self) -> Vec<usize> {
        let whole =
            self.ways.iter().filter_map(|&(at, way)| way.along(self.legs.to_end(self.robot, at)));
        let best = whole.min_by(|a, b| a.cost.total_cmp(&b.cost));
        let mut stop = best.expect("each goal was served only with a way on to the end").stop;
        while let Some(&Stop { charger, after, earlier }) = stop.map(|stop| &self.stops[stop]) {
            self.served.insert(after, charger);
            stop = earlier;
        }
        self.served
    }
}
