//! The paper's destination sets D, and f = g + w h(u, D).

use std::ops::Range;

use super::{Forest, Instance};
use crate::graph::{Cost, Graph, INFINITE, Node};
use crate::heuristic::{Bound, BoundRow, Weight};

/// How many destinations a terminal lists at first.
const FIRST_BATCH: usize = 6;

/// A terminal's destinations are the terminals of the other components, less those that
/// re-prioritisation has dropped. They only ever shrink, so an old f is still a lower bound.
///
/// A path from terminal s through any node to t costs at least the bound between s and t. So the
/// destinations are tried in the order of that bound, and most are never looked at.
pub(super) struct DestinationLists<'a> {
    lower: &'a [Cost],
    weight: Weight,
    lists: Vec<List>,
    /// Row by row like `lower`; empty until something is dropped.
    dropped: Vec<bool>,
    scratch: Vec<(Cost, usize)>,
}

/// The nearest of one terminal's destinations.
#[derive(Clone, Default)]
struct List {
    /// The bound and the index of each, in order.
    nearest: Vec<(Cost, usize)>,
    /// The first destination that is not yet listed.
    next: (Cost, usize),
}

pub(super) enum Listed {
    Terminal(usize),
    /// No further destination has a lower f than this.
    NoneBelow(Cost),
}

/// The destinations, with the heuristic on a graph's nodes.
pub(super) struct Destinations<'a, G> {
    pub lists: DestinationLists<'a>,
    bound: &'a Bound<'a, G>,
    rows: Vec<BoundRow<'a>>,
}

impl<'a, G: Graph> Destinations<'a, G> {
    pub fn new(instance: &Instance<'a, G>) -> Self {
        let Instance { bound, terminals, lower, config, .. } = *instance;
        Self {
            lists: DestinationLists::new(lower, terminals.len(), Weight::new(config.weight)),
            bound,
            rows: terminals.iter().map(|&node| bound.row_of(node)).collect(),
        }
    }

    /// The f of a node that terminal `owner` reaches at cost `g`, or `floor` if that is more.
    /// Above `floor + 1` it may be only a lower bound. Infinite once there is no destination.
    #[inline]
    pub fn f(&mut self, forest: &Forest, owner: usize, node: Node, g: Cost, floor: Cost) -> Cost {
        let here = self.bound.row_of(node);
        let (mut best, mut index) = (INFINITE, 0);
        while best > floor {
            match self.lists.get(forest, owner, index, g, best - 1, floor + 1) {
                Listed::NoneBelow(least) => return best.min(least),
                Listed::Terminal(terminal) => {
                    let h = self.bound.between(here, self.rows[terminal]);
                    best = best.min(g + self.lists.weight.times(h));
                }
            }
            index += 1;
        }
        floor
    }
}

impl<'a> DestinationLists<'a> {
    pub fn new(lower: &'a [Cost], terminals: usize, weight: Weight) -> Self {
        let lists = vec![List::default(); terminals];
        Self { lower, weight, lists, dropped: Vec::new(), scratch: Vec::new() }
    }

    /// A terminal's destination of this rank, unless a path to it that has cost `g` so far has an f
    /// above `reach`. Listing more takes a pass over all terminals, so that is done only for an f up to
    /// `needed`.
    #[inline]
    pub fn get(
        &mut self,
        forest: &Forest,
        owner: usize,
        rank: usize,
        g: Cost,
        reach: Cost,
        needed: Cost,
    ) -> Listed {
        loop {
            let list = &self.lists[owner];
            let (lower, terminal) = list.nearest.get(rank).copied().unwrap_or(list.next);
            if lower >= INFINITE {
                return Listed::NoneBelow(INFINITE);
            }
            let least = g + self.weight.times(lower.saturating_sub(g));
            let is_listed = rank < list.nearest.len();
            if least > reach || (!is_listed && least > needed) {
                return Listed::NoneBelow(least);
            }
            if !is_listed {
                self.list_more(forest, owner);
            } else if self.is_destination(forest, owner, terminal) {
                return Listed::Terminal(terminal);
            } else {
                self.lists[owner].nearest.remove(rank);
            }
        }
    }

    /// Takes the components of two terminals out of each other's destinations.
    pub fn drop_pair(&mut self, forest: &Forest, [a, b]: [usize; 2]) {
        let count = self.lists.len();
        self.dropped.resize(count * count, false);
        for &a in forest.members(a) {
            for &b in forest.members(b) {
                self.dropped[a * count + b] = true;
                self.dropped[b * count + a] = true;
            }
        }
    }

    #[inline]
    pub fn is_destination(&self, forest: &Forest, owner: usize, terminal: usize) -> bool {
        !forest.joins(owner, terminal)
            && self.dropped.get(owner * self.lists.len() + terminal) != Some(&true)
    }

    #[cold]
    fn list_more(&mut self, forest: &Forest, owner: usize) {
        let (count, next) = (self.lists.len(), self.lists[owner].next);
        let batch = FIRST_BATCH.max(2 * self.lists[owner].nearest.len());
        // The least `batch + 1`, in order. Once there are that many, few of a row can enter.
        let mut least = std::mem::take(&mut self.scratch);
        let mut cutoff = INFINITE;
        let chunks = self.lower[owner * count..][..count].chunks(64).zip(forest.names().chunks(64));
        for (first, (bounds, components)) in (0..).step_by(64).zip(chunks) {
            let mut hopeful =
                outside_and_within(bounds, components, forest.component(owner), next.0..cutoff);
            while hopeful != 0 {
                let offset = hopeful.trailing_zeros() as usize;
                hopeful &= hopeful - 1;
                let entry = (bounds[offset], first + offset);
                if entry.0 < cutoff && entry >= next && self.is_destination(forest, owner, entry.1)
                {
                    least.push(entry);
                    for index in (1..least.len()).rev() {
                        if least[index - 1].0 <= entry.0 {
                            break;
                        }
                        least.swap(index - 1, index);
                    }
                    least.truncate(batch + 1);
                    cutoff = least.get(batch).map_or(INFINITE, |last| last.0);
                }
            }
        }
        let list = &mut self.lists[owner];
        list.next = least.get(batch).copied().unwrap_or((INFINITE, 0));
        list.nearest.extend(least.drain(..).take(batch));
        self.scratch = least;
    }
}

/// A bit for each of up to 64 terminals that is outside component `own` and has a bound in `range`.
#[multiversion::multiversion(targets = "simd")]
fn outside_and_within(
    bounds: &[Cost],
    components: &[usize],
    own: usize,
    range: Range<Cost>,
) -> u64 {
    let mut bits = 0;
    for (bit, (&bound, &component)) in bounds.iter().zip(components).enumerate() {
        let is_within = bound.wrapping_sub(range.start) < range.end - range.start;
        bits |= (u64::from(is_within) & u64::from(component != own)) << bit;
    }
    bits
}
