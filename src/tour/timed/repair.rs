//! Where goals and charging stops are put back after a ruin, and what routes are worth meanwhile.

use super::chains::{Chains, Node};
use super::charging::STOP;
use super::legs::ROUNDING;
use super::routes::Router;
use crate::tour::ruin::{HANDY, NOBODY, Ruin};

/// How many times over the seconds of a route above the cap count.
const OVERTIME: f64 = 20.0;

/// A stretch may be too long during the search, at a price. Tight routes are otherwise reached only by
/// luck.
#[derive(Clone, Copy)]
pub(super) struct Prices {
    /// The seconds above which a route is fined.
    pub cap: f64,
    /// The seconds for each metre by which a stretch is too long.
    pub excess: f64,
}

impl Prices {
    pub fn of_seconds(self, seconds: f64) -> f64 {
        seconds + OVERTIME * (seconds - self.cap).max(0.0)
    }

    /// Of adding to a robot's route.
    #[inline]
    fn of_more(self, chains: &Chains, robot: usize, cost: f64, wait: f64) -> f64 {
        let (vehicle, waits) = (&chains.legs.vehicles[robot], chains.waits[robot]);
        let after = vehicle.seconds(chains.costs[robot] + cost) + waits + wait;
        self.of_seconds(after) - self.of_seconds(chains.seconds(robot))
    }
}

pub(super) struct Repair<'r, 'a, 's> {
    router: &'r Router<'a, 's>,
    /// For each goal, a robot that is sure of it.
    servers: Vec<Option<usize>>,
    /// For each robot, whether it is sure of every goal.
    is_unbounded: Vec<bool>,
    /// The seconds that the quickest robot takes for a metre.
    least_pace: f64,
}

impl<'r, 'a, 's> Repair<'r, 'a, 's> {
    pub fn new(router: &'r Router<'a, 's>) -> Self {
        let (goals, robots) = (router.legs.table().goals, router.legs.table().robots);
        let is_unbounded = |robot| (0..goals).all(|goal| router.is_sure_of(robot, goal));
        Self {
            router,
            least_pace: 1.0 / router.legs.vehicles.iter().map(|it| it.speed).fold(0.0, f64::max),
            servers: (0..goals).map(|goal| router.server(goal)).collect(),
            is_unbounded: (0..robots).map(is_unbounded).collect(),
        }
    }

    /// Puts each removed goal where it adds the least, if it fits anywhere.
    pub fn put_back(&self, chains: &mut Chains, ruin: &Ruin, prices: Prices) {
        let robots = (0..chains.costs.len()).filter(|_| chains.costs.len() > HANDY);
        let least_busy = robots.min_by(|&a, &b| chains.seconds(a).total_cmp(&chains.seconds(b)));
        for &goal in &ruin.removed {
            let robots = ruin.handy[goal].iter().chain(&least_busy).copied();
            let spare = self.servers[goal].filter(|robot| !ruin.handy[goal].contains(robot));
            let robots = robots.chain(spare);
            if let Some(after) =
                self.best_place(chains, goal, &ruin.neighbours[goal], robots, prices)
            {
                chains.insert(goal, after);
            }
        }
    }

    /// The node after which a goal fits best: next to a neighbour, a start or an end.
    fn best_place(
        &self,
        chains: &Chains,
        goal: usize,
        neighbours: &[usize],
        robots: impl Iterator<Item = usize>,
        prices: Prices,
    ) -> Option<usize> {
        let (legs, table, nodes) = (chains.legs, chains.legs.table(), &chains.nodes);
        let (row, mut best) = (table.row(goal), (f64::INFINITY, None));
        let mut consider = |after: usize| {
            let Node { site, next, leg, .. } = &nodes[after];
            // Most places are ruled out by their detour alone.
            let detour = legs.to_metres((row[*site] + row[nodes[*next].site]).into()) - leg.cost;
            if detour * self.least_pace + legs.waits[goal] < best.0
                && let Some(price) =
                    self.price(chains, goal, after, prices).filter(|&it| it < best.0)
            {
                best = (price, Some(after));
            }
        };
        if let Some(robot) = legs.solver.part.pins[goal] {
            let next = |&node: &usize| Some(nodes[node].next).filter(|&it| it != table.end(robot));
            std::iter::successors(Some(table.start(robot)), next).for_each(consider);
            return best.1;
        }
        for &near in neighbours.iter().filter(|&&near| nodes[near].head != NOBODY) {
            consider(near);
            consider(nodes[near].previous);
        }
        for robot in robots {
            consider(table.start(robot));
            consider(nodes[table.end(robot)].previous);
        }
        best.1
    }

    /// Of putting a goal after a node. It is `None` if the stretch gets too long by a goal that is
    /// beyond a round trip, which no charging stop would mend.
    #[inline(never)]
    fn price(&self, chains: &Chains, goal: usize, after: usize, prices: Prices) -> Option<f64> {
        let Node { site, next, robot, leg, head, .. } = chains.nodes[after];
        let (there, on) = (chains.legs.between(goal, site), chains.leg(robot, goal, next));
        let (spare, metres) = (chains.nodes[head].spare, there.metres + on.metres - leg.metres);
        let excess = (metres - spare).max(0.0) - (-spare).max(0.0);
        let time =
            prices.of_more(chains, robot, there.cost + on.cost - leg.cost, chains.legs.waits[goal]);
        let can_mend = || self.is_unbounded[robot] || self.router.is_sure_of(robot, goal);
        (excess <= ROUNDING || can_mend()).then_some(time + prices.excess * excess)
    }

    /// Drops the stops on either side of a stretch if it can do without them, and adds one to it if
    /// that is cheaper than its excess.
    pub fn mend(&self, chains: &mut Chains, head: usize, prices: Prices) {
        let Node { head: own, spare, robot, .. } = chains.nodes[head];
        if own != head || !chains.legs.vehicles[robot].has_battery() {
            return;
        }
        if spare < -ROUNDING {
            return self.add_stop(chains, head, prices);
        }
        for stop in [chains.stretch(head).last().map_or(head, |last| last.next), head] {
            if chains.is_stop(stop) && is_needless(chains, stop) {
                chains.remove(stop);
            }
        }
    }

    fn add_stop(&self, chains: &mut Chains, head: usize, prices: Prices) {
        let (legs, Node { spare, robot, .. }) = (chains.legs, chains.nodes[head]);
        let (full, whole) =
            (legs.vehicles[robot].full, chains.stretch(head).map(|it| it.leg.metres).sum::<f64>());
        let (mut best, mut driven) = ((prices.excess * -spare, None), 0.0);
        for node in chains.stretch(head) {
            let [from, to] =
                [node.site, chains.nodes[node.next].site].map(|it| legs.table().row(it));
            for &charger in &self.router.reaches[robot].chargers {
                let detour = legs.to_metres((from[charger] + to[charger]).into()) - node.leg.cost;
                if detour * self.least_pace >= best.0 {
                    continue;
                }
                let (there, on) =
                    (legs.between(charger, node.site), chains.leg(robot, charger, node.next));
                let excess = (driven + there.metres - whole - spare).max(0.0)
                    + (on.metres + whole - driven - node.leg.metres - full).max(0.0);
                let price =
                    prices.of_more(chains, robot, detour + STOP, 0.0) + prices.excess * excess;
                if price < best.0 {
                    best = (price, Some((charger, chains.nodes[node.next].previous)));
                }
            }
            driven += node.leg.metres;
        }
        if let Some((charger, after)) = best.1 {
            let stop = chains.new_stop(charger);
            chains.insert(stop, after);
        }
    }
}

fn is_needless(chains: &Chains, stop: usize) -> bool {
    let Node { previous, next, robot, leg, spare, .. } = chains.nodes[stop];
    let before = chains.nodes[previous];
    let saved = before.leg.metres + leg.metres - chains.leg(robot, before.site, next).metres;
    chains.legs.vehicles[robot].full - spare - saved <= chains.nodes[before.head].spare
}
