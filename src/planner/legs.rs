//! Finds the paths between stops that the ordering asks for, and keeps their turns.

use nalgebra::Point3;

use super::heights::Heights;
use super::leg::{KnownLegs, Leg, key};
use super::query::Query;
use super::searches::Searches;
use super::workers;
use crate::graph::{Cell, Cost};
use crate::tour::DistanceSource;
use crate::{Stage, Stopped};

/// Pulls the graph's path taut between two points, in fractional cells.
pub(super) type Smooth<'a> = &'a (dyn Fn([Point3<f64>; 2], Vec<Cell>) -> Vec<Point3<f64>> + Sync);

pub(super) struct Legs<'a> {
    searches: &'a dyn Searches,
    query: &'a Query<'a>,
    known: &'a mut KnownLegs,
    smooth: Smooth<'a>,
}

impl<'a> Legs<'a> {
    /// `found` are the legs of the tree that are not yet among the `known` ones.
    pub fn new(
        searches: &'a dyn Searches,
        found: Vec<([usize; 2], Leg)>,
        query: &'a Query<'a>,
        known: &'a mut KnownLegs,
        smooth: Smooth<'a>,
    ) -> Self {
        known.extend(
            found.into_iter().map(|([a, b], leg)| (key(query.cell(a), query.cell(b)), leg)),
        );
        Self { searches, query, known, smooth }
    }

    /// The turns of an edge of the tree, of a measured pair, or of a stop to itself.
    pub fn turns(&self, from: usize, to: usize) -> Vec<Cell> {
        let (from, to) = (self.query.cell(from), self.query.cell(to));
        if from == to {
            return vec![from];
        }
        let mut turns = self.known[&key(from, to)].turns().to_vec();
        if to < from {
            turns.reverse();
        }
        turns
    }

    /// The corners of the finished path between two stops whose turns are known. Smoothing depends on
    /// the direction, so a leg whose metres the order depends on is always smoothed in the same one.
    pub fn corners(&self, from: usize, to: usize) -> Vec<Point3<f64>> {
        let Query { prepared, stops, .. } = *self.query;
        let rank = |stop| (self.query.cell(stop), stop);
        let is_reversed = rank(to) < rank(from) && stops.depends_on_metres;
        let (from, to) = if is_reversed { (to, from) } else { (from, to) };
        let ends = [from, to].map(|stop| prepared.frame().to_cells_3d(stops.all[stop].position));
        let mut corners = (self.smooth)(ends, self.turns(from, to));
        if is_reversed {
            corners.reverse();
        }
        corners
    }

    /// The metres on the map that each pair's path has, which leaves out a flight's climbs over a grid.
    fn map_metres(&self, pairs: &[(usize, usize)]) -> Vec<f64> {
        workers::share(pairs, rayon::current_num_threads(), |&(a, b)| {
            // A short search has no time to smooth paths, and counts the slightly longer way on the grid.
            let corners = match self.query.mission.round {
                Some(_) => self.turns(a, b).into_iter().map(Cell::centre_3d).collect(),
                None => self.corners(a, b),
            };
            let cells: f64 = corners.windows(2).map(|it| (it[1] - it[0]).norm()).sum();
            cells * self.query.prepared.frame().resolution
        })
    }

    /// The length of the tree's finished paths for each unit of their cost.
    pub fn metres_per_cost(&self, tree: &[(usize, usize, Cost)]) -> f64 {
        let (pairs, costs): (Vec<_>, Vec<_>) =
            tree.iter().map(|&(a, b, cost)| ((a, b), cost)).unzip();
        let rate = self.map_metres(&pairs).into_iter().sum::<f64>()
            / costs.into_iter().sum::<Cost>() as f64;
        rate.min(self.query.prepared.metres(1))
    }

    fn cost(&self, (a, b): (usize, usize)) -> Option<Cost> {
        let (a, b) = (self.query.cell(a), self.query.cell(b));
        if a == b { Some(0) } else { self.known.get(&key(a, b)).map(|leg| leg.cost) }
    }
}

impl DistanceSource for Legs<'_> {
    fn measure(&mut self, pairs: &[(usize, usize)]) -> Option<Vec<Cost>> {
        let Self { searches, query, .. } = *self;
        let missing: Vec<_> =
            pairs.iter().copied().filter(|&pair| self.cost(pair).is_none()).collect();
        let found = workers::share(&missing, searches.threads(), |&(a, b)| {
            let leg = searches.leg([a, b]).ok()?.expect("the stops lie in one region");
            Some((key(query.cell(a), query.cell(b)), leg))
        });
        self.known.extend(found.into_iter().flatten());
        pairs.iter().map(|&pair| self.cost(pair)).collect()
    }

    fn metres(&mut self, pairs: &[(usize, usize)]) -> Vec<f64> {
        let Query { prepared, config, stops, .. } = *self.query;
        let heights = Heights { map: &prepared.map, config };
        let flown = |(&(a, b), metres): (&(usize, usize), f64)| {
            let Some(cruise) = heights.flight(None).cruise else { return metres };
            let [from, to] = [a, b].map(|stop| stops.height(stop, heights));
            let is_above = stops.all[a].position == stops.all[b].position;
            if is_above {
                (from - to).abs()
            } else {
                metres + (from - cruise).abs() + (to - cruise).abs()
            }
        };
        pairs.iter().zip(self.map_metres(pairs)).map(flown).collect()
    }

    fn stopped(&self) -> Option<Stopped> {
        let Query { config, control, began, .. } = self.query;
        if control.is_cancelled() {
            Some(Stopped::Cancelled)
        } else {
            (config.time_limit > 0.0 && began.elapsed().as_secs_f64() > config.time_limit)
                .then_some(Stopped::TimeLimit)
        }
    }

    fn improved(&mut self, cost: Cost) {
        self.query.control.report(Stage::Order, Some(self.query.prepared.metres(cost)));
    }
}
