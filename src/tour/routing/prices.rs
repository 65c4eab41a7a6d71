//! What routes are worth while the search changes them.

use super::chains::{Chains, Node, added_excess};
use super::legs::ROUNDING;
use super::router::Router;
use super::score::RouteTimes;
use super::segment::most;

/// How many times over the seconds of a route above the cap count.
const OVERTIME: f64 = 20.0;

/// The makespan alone would be a poor guide, as most steps leave it as it is. So the search minimises
/// the total, with a penalty for each route that ends after a cap.
///
/// A stretch may be too long during the search, also at a price. Tight routes are otherwise reached
/// only by luck.
#[derive(Clone, Copy)]
pub(super) struct Prices {
    /// In seconds.
    pub cap: f64,
    /// The seconds for each metre by which a stretch is too long.
    pub excess: f64,
}

impl Prices {
    pub fn of_all(self, chains: &Chains) -> f64 {
        let price = |it: RouteTimes| it.work + it.latency + self.of_overtime(it.finish);
        let routes: f64 = chains.routes.iter().map(|route| price(route.times)).sum();
        routes + self.excess * chains.excess
    }

    #[inline]
    fn of_overtime(self, finish: f64) -> f64 {
        OVERTIME * most(finish - self.cap, 0.0)
    }

    /// Of a route's finishing at `later` in place of `finish`.
    #[inline]
    pub fn of_later_finish(self, finish: f64, later: f64) -> f64 {
        OVERTIME * most(later - most(self.cap, finish), 0.0)
    }

    /// Of the range that a goal takes after a node. It is `None` if the stretch gets too long by a goal
    /// that is beyond a round trip from every charger, which no stop to charge would mend.
    #[inline(never)]
    pub fn of_range(
        self,
        router: &Router,
        chains: &Chains,
        goal: usize,
        after: usize,
    ) -> Option<f64> {
        let Node { site, next, robot, metres, head, .. } = chains.nodes[after];
        let (there, on) = (chains.legs.between(goal, site), chains.leg(robot, goal, next));
        let excess = added_excess(chains.nodes[head].spare, there.metres + on.metres - metres);
        (excess <= ROUNDING || router.is_sure_of(robot, goal)).then_some(self.excess * excess)
    }
}
