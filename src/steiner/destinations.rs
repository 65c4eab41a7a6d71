//! The paper's destination sets D, and f = g + w h(u, D).

use std::ops::Range;

use super::{Forest, Instance};
use crate::graph::{Cost, Graph, INFINITE, Node};
use crate::heuristic::{Bound, BoundRow};

const WEIGHT_BITS: u32 = 32;
/// How many destinations a terminal lists at first.
const FIRST_BATCH: usize = 6;

/// A terminal's destinations are the terminals of the other components, less those that
/// re-prioritisation has dropped. They only ever shrink, so an old f is still a lower bound.
///
/// A path from terminal s through any node to t costs at least the bound between s and t. So the
/// destinations are tried in the order of that bound, and most are never looked at.
pub(super) struct Destinations<'a, G> {
    bound: &'a Bound<'a, G>,
    lower: &'a [Cost],
    rows: Vec<BoundRow<'a>>,
    weight: u64,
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

impl<'a, G: Graph> Destinations<'a, G> {
    pub fn new(instance: &Instance<'a, G>) -> Self {
        let Instance { bound, terminals, lower, config, .. } = *instance;
        Self {
            bound,
            lower,
            rows: terminals.iter().map(|&node| bound.row_of(node)).collect(),
            weight: (config.weight * (1_u64 << WEIGHT_BITS) as f64) as u64,
            lists: vec![List::default(); terminals.len()],
            dropped: Vec::new(),
            scratch: Vec::new(),
        }
    }

    /// The f of a node that terminal `owner` reaches at cost `g`, or `floor` if that is more.
    /// Above `floor + 1` it may be only a lower bound. Infinite once there is no destination.
    #[inline]
    pub fn f(&mut self, forest: &Forest, owner: usize, node: Node, g: Cost, floor: Cost) -> Cost {
        let here = self.bound.row_of(node);
        let (mut best, mut index) = (INFINITE, 0);
        loop {
            let list = &self.lists[owner];
            let (lower, terminal) = list.nearest.get(index).copied().unwrap_or(list.next);
            let least = g + self.weigh(lower.saturating_sub(g));
            if lower >= INFINITE || least >= best {
                return best;
            }
            if index == list.nearest.len() {
                // Listing takes a pass over all terminals, so it waits until the search needs it.
                if least > floor + 1 {
                    return least;
                }
                self.list_more(forest, owner);
            } else if self.is_destination(forest, owner, terminal) {
                best = best.min(g + self.weigh(self.bound.between(here, self.rows[terminal])));
                if best <= floor {
                    return floor;
                }
                index += 1;
            } else {
                self.lists[owner].nearest.remove(index);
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

    #[inline]
    fn weigh(&self, h: Cost) -> Cost {
        ((u128::from(h) * u128::from(self.weight)) >> WEIGHT_BITS) as Cost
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
