//! What earlier plans found out about the distances between stops, kept true while the map changes.
//!
//! A bound on a distance stays true unless a path through a cell that has got cheaper can beat it.
//! And a leg is still a least-cost path if it now costs just its bound.

use std::collections::HashMap;
use std::sync::Arc;

use super::leg::{KnownLegs, Leg};
use super::prepared::PreparedMap;
use super::searches::Searches;
use super::smoothing::SmoothLegs;
use crate::graph::{Block, Cell, CellGraph, Cost, INFINITE};
use crate::search::Path;
use crate::steiner::Edge;

/// With more cheaper blocks than this, each stop counts only its nearest.
const FEW_BLOCKS: usize = 256;
/// With more than this, it is quicker to search again than to find what holds.
const MOST_BLOCKS: usize = 8192;

/// Serves one series of plans, whose stops are mostly the same from each to the next.
#[derive(Default)]
pub(crate) struct LegCache {
    /// The map on which all of this is true.
    prepared: Option<Arc<PreparedMap>>,
    cells: Vec<Cell>,
    /// A bound for each pair of `cells`, row by row.
    pub(super) lower: Vec<Cost>,
    pub(super) legs: KnownLegs,
    /// The last routes' legs, which may be of an older map.
    pub(super) smoothed: Option<SmoothLegs>,
}

impl LegCache {
    /// Moves on to another map and other stops. `lower` holds bounds for those.
    pub(super) fn update(
        &mut self,
        prepared: &Arc<PreparedMap>,
        cells: &[Cell],
        mut lower: Vec<Cost>,
        searches: &dyn Searches,
    ) {
        let mut old = std::mem::take(self);
        self.smoothed = old.smoothed.take();
        let changes =
            old.prepared.as_ref().and_then(|old| prepared.changes_since(old.frame(), &old.grid));
        if let Some((changes, offset)) =
            changes.filter(|(changes, _)| changes.cheaper.len() <= MOST_BLOCKS)
        {
            let (grid, count) = (&prepared.grid, cells.len());
            let before: HashMap<_, _> =
                old.cells.iter().map(|cell| cell.shifted(offset)).zip(0..).collect();
            let kept =
                cells.iter().enumerate().filter_map(|(new, cell)| Some((new, *before.get(cell)?)));
            let kept: Vec<(usize, usize)> = kept.collect();
            let shortcuts = Shortcuts::new(grid, &changes.cheaper, cells, searches);
            for &(a, old_a) in &kept {
                let (row, known) =
                    (&mut lower[a * count..][..count], &old.lower[old_a * old.cells.len()..]);
                for &(b, old_b) in &kept {
                    if known[old_b] > row[b] {
                        row[b] = shortcuts.least(a, b, known[old_b]).max(row[b]);
                    }
                }
            }
            let index: HashMap<_, usize> = cells.iter().copied().zip(0..).collect();
            let still_least = |(ends, leg): ([Cell; 2], Leg)| {
                let ends = ends.map(|cell| cell.shifted(offset));
                let bound = lower[index.get(&ends[0])? * count + index.get(&ends[1])?];
                let leg = leg.carried_to(grid, searches.tiles(), offset)?;
                (leg.cost == bound).then_some((ends, leg))
            };
            self.legs = old.legs.into_iter().filter_map(still_least).collect();
        }
        (self.prepared, self.cells, self.lower) = (Some(Arc::clone(prepared)), cells.into(), lower);
    }

    /// The known legs that lie in a least tree over the bounds, by Prim's rule. Since no other pair
    /// is nearer than its bound, they lie in a least tree over the true distances too.
    pub(super) fn tree_edges(&self) -> Vec<Edge> {
        let count = if self.legs.is_empty() { 0 } else { self.cells.len() };
        let mut is_known = vec![false; count * count];
        for ([a, b], _) in self.known_pairs() {
            (is_known[a * count + b], is_known[b * count + a]) = (true, true);
        }
        // A known pair wins a tie.
        let rank = |pair: usize| 2 * self.lower[pair] + Cost::from(!is_known[pair]);
        let mut outside: Vec<_> = (1..count).map(|stop| (rank(stop), 0, stop)).collect();
        let mut edges = Vec::new();
        while let Some(nearest) = (0..outside.len()).min_by_key(|&index| outside[index].0) {
            let (least, parent, stop) = outside.swap_remove(nearest);
            if least % 2 == 0 {
                let path = Path { cost: least / 2, nodes: Vec::new() };
                edges.push(Edge { ends: [parent, stop], path });
            }
            for link in &mut outside {
                *link = (rank(stop * count + link.2), stop, link.2).min(*link);
            }
        }
        edges
    }

    /// Each known leg's cost, for every pair of stops at its ends.
    fn known_pairs(&self) -> Vec<([usize; 2], Cost)> {
        let mut stops = HashMap::<_, Vec<_>>::new();
        for (stop, &cell) in self.cells.iter().enumerate() {
            stops.entry(cell).or_default().push(stop);
        }
        let mut pairs = Vec::new();
        for ([from, to], leg) in &self.legs {
            for &a in &stops[from] {
                pairs.extend(stops[to].iter().map(|&b| ([a, b], leg.cost)));
            }
        }
        pairs
    }

    /// Raises the bounds to the legs that were measured, and to what a least tree proves: no pair is
    /// nearer than the longest edge between them.
    pub(super) fn learn(&mut self, tree: &[(usize, usize, Cost)]) {
        let count = self.cells.len();
        let (measured, mut edges) = (self.known_pairs(), tree.to_vec());
        let mut raise = |a: usize, b: usize, cost: Cost| {
            for pair in [a * count + b, b * count + a] {
                self.lower[pair] = self.lower[pair].max(cost);
            }
        };
        for ([a, b], cost) in measured {
            raise(a, b, cost);
        }
        edges.sort_unstable_by_key(|&(_, _, cost)| cost);
        let mut component: Vec<_> = (0..count).collect();
        let mut members: Vec<_> = (0..count).map(|stop| vec![stop]).collect();
        for (a, b, cost) in edges {
            let (stays, goes) = (component[a], std::mem::take(&mut members[component[b]]));
            for &moved in &goes {
                component[moved] = stays;
                members[stays].iter().for_each(|&other| raise(moved, other, cost));
            }
            members[stays].extend(goes);
        }
    }
}

/// Bounds on the paths that pass through blocks that have got cheaper.
struct Shortcuts {
    /// For each stop, a bound on its distance to each block if they are few, and to the nearest.
    by_stop: Vec<Vec<Cost>>,
    nearest: Vec<Cost>,
}

impl Shortcuts {
    fn new(grid: &CellGraph, blocks: &[Block], cells: &[Cell], searches: &dyn Searches) -> Self {
        let (mut by_stop, mut nearest) =
            (vec![Vec::new(); cells.len()], vec![INFINITE; cells.len()]);
        for &block in blocks {
            let bounds = searches.bounds_to(block);
            for (stop, &cell) in cells.iter().enumerate() {
                let bound = grid
                    .octile()
                    .between(cell, block.nearest_to(cell))
                    .max(bounds.as_ref().map_or(0, |all| all[stop]));
                nearest[stop] = nearest[stop].min(bound);
                by_stop[stop].extend((blocks.len() <= FEW_BLOCKS).then_some(bound));
            }
        }
        Self { by_stop, nearest }
    }

    /// A bound on the distance between two stops, which was at least `before`.
    fn least(&self, a: usize, b: usize, before: Cost) -> Cost {
        let Self { by_stop, nearest } = self;
        let rough = nearest[a] + nearest[b];
        if rough >= before {
            return before;
        }
        by_stop[a].iter().zip(&by_stop[b]).map(|(a, b)| a + b).min().unwrap_or(rough).min(before)
    }
}
