//! The true distances found so far, and the way to more.

use std::collections::HashMap;

use super::problem::{Anchors, DistanceSource};
use crate::Stopped;
use crate::graph::Cost;

/// The search has to end here. [`DistanceCache::stopped`] says why.
pub(super) struct Halt;

/// Keeps the source from being asked for the same pair twice.
pub(super) struct DistanceCache<'a> {
    pub source: &'a mut dyn DistanceSource,
    distances: HashMap<(usize, usize), Cost>,
    reported: Cost,
    pub stopped: Option<Stopped>,
}

fn ordered((a, b): (usize, usize)) -> (usize, usize) {
    (a.min(b), a.max(b))
}

impl<'a> DistanceCache<'a> {
    pub fn new(tree: &[(usize, usize, Cost)], source: &'a mut dyn DistanceSource) -> Self {
        let mut distances = HashMap::with_capacity(3 * tree.len());
        distances.extend(tree.iter().map(|&(a, b, cost)| (ordered((a, b)), cost)));
        Self { source, distances, reported: Cost::MAX, stopped: None }
    }

    pub fn reason_to_stop(&self) -> Option<Stopped> {
        self.source.stopped().or(self.stopped)
    }

    /// Halts if the source wants the search to end.
    pub fn poll(&mut self) -> Result<(), Halt> {
        self.stopped = self.reason_to_stop();
        if self.stopped.is_some() { Err(Halt) } else { Ok(()) }
    }

    /// Tells the source of the objective's value, if it is the lowest yet.
    pub fn report(&mut self, cost: Cost) {
        if cost < self.reported {
            self.reported = cost;
            self.source.improved(cost);
        }
    }

    /// The true distance of each pair of stops. Those not yet known are measured in one batch.
    pub fn distances(&mut self, pairs: &[(usize, usize)]) -> Result<Vec<Cost>, Halt> {
        let mut missing: Vec<_> =
            pairs.iter().filter(|&&pair| self.known(pair).is_none()).map(|&p| ordered(p)).collect();
        if !missing.is_empty() {
            missing.sort_unstable();
            missing.dedup();
            let Some(costs) = self.source.measure(&missing) else {
                self.stopped = Some(Stopped::Cancelled);
                return Err(Halt);
            };
            self.distances.extend(missing.into_iter().zip(costs));
        }
        pairs.iter().map(|&pair| self.known(pair).ok_or(Halt)).collect()
    }

    /// The true cost of each robot's route through its order of goals.
    pub fn costs(&mut self, robots: &[Anchors], orders: &[Vec<usize>]) -> Result<Vec<Cost>, Halt> {
        let (mut legs, mut drivers) = (Vec::new(), Vec::new());
        for (robot, (anchors, order)) in robots.iter().zip(orders).enumerate() {
            let mut from = anchors.start;
            for to in order.iter().copied().chain(anchors.end) {
                legs.push((from, to));
                drivers.push(robot);
                from = to;
            }
        }
        let mut costs = vec![0; robots.len()];
        for (robot, distance) in drivers.into_iter().zip(self.distances(&legs)?) {
            costs[robot] += distance;
        }
        Ok(costs)
    }

    fn known(&self, (a, b): (usize, usize)) -> Option<Cost> {
        if a == b { Some(0) } else { self.distances.get(&ordered((a, b))).copied() }
    }
}
