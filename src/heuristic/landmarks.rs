//! Tables of distances to a few landmarks, and the bound that the triangle inequality draws from
//! them (Goldberg and Harrelson's ALT).

use std::collections::VecDeque;

use rayon::prelude::*;

use super::sweep::sweep;
use crate::Control;
use crate::error::{Error, Result};
use crate::graph::{Cost, Graph, Node, narrow};

/// The most memory that one set of tables may take.
const MOST_BYTES: usize = 1 << 30;
/// The most memory for the sweeps that run at one time.
const MOST_SWEEP_BYTES: usize = 1 << 25;
const CACHE_LINE: usize = 64;

/// Each node's distances lie side by side, for vector instructions. They are stored as nearness,
/// `u32::MAX` less the distance, so that memory is never touched for the nodes that no sweep reaches.
///
/// A distance past 32 bits counts as an infinite one. Capping never widens the gap between two
/// distances, so the bound stays true and consistent.
pub(crate) struct Landmarks {
    nearness: Vec<u32>,
    /// Where the first row begins: on a cache line.
    first: usize,
    nodes: usize,
    count: usize,
    /// How many low bits of each edge's cost were dropped.
    shift: u32,
}

impl Landmarks {
    /// The most landmarks that memory allows on a graph of this size.
    pub fn most(nodes: usize) -> usize {
        MOST_BYTES / size_of::<u32>() / nodes.max(1)
    }

    /// Tables that bound nothing.
    pub fn none(graph: &impl Graph) -> Self {
        Self::blank(graph.nodes(), 0, 0)
    }

    /// A landmark on each terminal, which makes the bound towards it the true distance.
    pub fn exact(
        graph: &impl Graph,
        terminals: &[Node],
        shift: u32,
        control: &Control,
    ) -> Result<Self> {
        if terminals.len() > Self::most(graph.nodes()) {
            return Err(too_many_for_exact(terminals.len()));
        }
        Self::at(graph, terminals, shift, control)
    }

    /// Tables for landmarks that are given.
    pub fn at(graph: &impl Graph, nodes: &[Node], shift: u32, control: &Control) -> Result<Self> {
        let mut tables = Self::blank(graph.nodes(), nodes.len(), shift);
        tables.fill(
            graph,
            0,
            &nodes.iter().map(|&node| vec![node]).collect::<Vec<_>>(),
            control,
        )?;
        Ok(tables)
    }

    /// How many bits to drop from a graph's costs so that the distances around `seed` fit the
    /// tables. Dropping `safe` bits is known to be enough.
    pub fn shift_for(graph: &impl Graph, seed: Node, safe: u32, control: &Control) -> Result<u32> {
        let column = sweep(graph, &[seed], safe, control)?;
        let reached = column.iter().filter(|&&near| near > 0).map(|near| !near);
        let longest = (2 * Cost::from(reached.max().unwrap_or(0) + 1)) << safe;
        Ok(longest.ilog2().saturating_sub(30))
    }

    /// Fills the columns from `first` on, each by a sweep from its sources, on all cores.
    pub(super) fn fill(
        &mut self,
        graph: &impl Graph,
        first: usize,
        sources: &[Vec<Node>],
        control: &Control,
    ) -> Result<()> {
        const ROWS_FOR_A_TASK: usize = 1 << 14;
        let (count, shift) = (self.count, self.shift);
        let at_a_time = (MOST_SWEEP_BYTES / size_of::<u32>() / self.nodes.max(1)).max(1);
        for (batch, first) in sources.chunks(at_a_time).zip((first..).step_by(at_a_time)) {
            let columns = batch.par_iter().map(|sources| sweep(graph, sources, shift, control));
            let pages = columns.collect::<Result<Vec<_>>>()?;
            let columns: Vec<&[u32]> = pages.iter().map(|column| &**column).collect();
            let rows = self.nearness[self.first..][..self.nodes * count]
                .par_chunks_mut(ROWS_FOR_A_TASK * count);
            rows.enumerate().for_each(|(task, rows)| {
                for (node, row) in (task * ROWS_FOR_A_TASK..).zip(rows.chunks_exact_mut(count)) {
                    if columns.iter().any(|column| column[node] > 0) {
                        for (nearness, column) in row[first..].iter_mut().zip(&columns) {
                            *nearness = column[node];
                        }
                    }
                }
            });
        }
        Ok(())
    }

    pub fn nodes(&self) -> usize {
        self.nodes
    }

    pub(super) fn shift(&self) -> u32 {
        self.shift
    }

    #[inline]
    pub(super) fn row(&self, node: usize) -> &[u32] {
        &self.nearness[self.first + node * self.count..][..self.count]
    }

    #[inline]
    pub(super) fn prefetch(&self, node: Node) {
        prefetch_index::prefetch_index(&self.nearness, self.first + node as usize * self.count);
    }
    /// No path between the nodes of these rows costs less.
    #[inline]
    pub(super) fn bound(&self, a: &[u32], b: &[u32]) -> Cost {
        // Short rows do not repay a call that chooses vector instructions.
        let gap = if a.len() < 8 {
            a.iter().zip(b).fold(0, |widest, (a, b)| a.abs_diff(*b).max(widest))
        } else {
            widest_gap(a, b)
        };
        Cost::from(gap) << self.shift
    }

    /// The rows of those nodes of `graph` that come after the nodes of these tables. The new nodes
    /// must shorten no path between the old ones.
    pub(super) fn extension(&self, graph: &impl Graph) -> Self {
        let mut added = Self::blank(graph.nodes() - self.nodes, self.count, self.shift);
        let mut row = vec![0; self.count];
        let mut changed = self.count > 0;
        // New nodes may reach the old ones only through each other. Turning round after each pass
        // carries a distance along a chain of them, whichever way it runs.
        let mut order: Vec<_> = (0..if changed { added.nodes } else { 0 }).collect();
        while std::mem::take(&mut changed) {
            for &index in &order {
                row.copy_from_slice(added.row(index));
                graph.neighbours((self.nodes + index) as Node, |next, cost| {
                    let via = match (next as usize).checked_sub(self.nodes) {
                        None => self.row(next as usize),
                        Some(index) => added.row(index),
                    };
                    come_nearer(&mut row, via, narrow(cost, self.shift));
                });
                changed |= row != added.row(index);
                added.nearness[added.first + index * self.count..][..self.count]
                    .copy_from_slice(&row);
            }
            order.reverse();
        }
        added
    }

    /// These tables for a graph of so many nodes. Each pair gives a node there and the same node here.
    /// The other nodes are not reached.
    pub fn renumbered(&self, nodes: usize, pairs: impl Iterator<Item = [Node; 2]>) -> Self {
        let mut tables = Self::blank(nodes, self.count, self.shift);
        for [to, from] in pairs {
            tables.nearness[tables.first + to as usize * self.count..][..self.count]
                .copy_from_slice(self.row(from as usize));
        }
        tables
    }

    /// Makes the tables true again after edges at some nodes have got cheaper. `None` if that takes
    /// more than `most` visits, since a new sweep is then the quicker way.
    ///
    /// The bound needs no true distances: only that no edge's ends differ by more than its cost.
    pub fn repaired(
        mut self,
        graph: &impl Graph,
        nodes: impl Iterator<Item = Node>,
        most: usize,
    ) -> Option<Self> {
        let (mut is_queued, mut row) = (vec![false; self.nodes], vec![0; self.count]);
        let enqueue = |queue: &mut VecDeque<Node>, is_queued: &mut [bool], node: Node| {
            queue.extend((!std::mem::replace(&mut is_queued[node as usize], true)).then_some(node));
        };
        let mut queue = VecDeque::new();
        nodes.for_each(|node| enqueue(&mut queue, &mut is_queued, node));
        for _ in 0..=most {
            let Some(node) = queue.pop_front() else { return Some(self) };
            is_queued[node as usize] = false;
            row.copy_from_slice(self.row(node as usize));
            graph.neighbours(node, |next, cost| {
                let other =
                    &mut self.nearness[self.first + next as usize * self.count..][..self.count];
                if come_nearer(other, &row, narrow(cost, self.shift)) {
                    enqueue(&mut queue, &mut is_queued, next);
                }
            });
        }
        None
    }

    /// For each of `targets`, a bound on its distance to the nearest of some nodes.
    pub fn bounds_to_any(&self, nodes: impl Iterator<Item = Node>, targets: &[Node]) -> Vec<Cost> {
        let mut spans = vec![(u32::MAX, 0); self.count];
        for node in nodes {
            for ((least, most), &near) in spans.iter_mut().zip(self.row(node as usize)) {
                (*least, *most) = (near.min(*least), near.max(*most));
            }
        }
        let gap = |(&(least, most), &near): (&(u32, u32), &u32)| {
            least.saturating_sub(near).max(near.saturating_sub(most))
        };
        let bound = |&target: &Node| spans.iter().zip(self.row(target as usize)).map(gap).max();
        targets.iter().map(|target| Cost::from(bound(target).unwrap_or(0)) << self.shift).collect()
    }

    /// Tables of the same landmarks with other rows.
    pub(super) fn with_rows<'a>(&self, rows: impl ExactSizeIterator<Item = &'a [u32]>) -> Self {
        let mut tables = Self::blank(rows.len(), self.count, self.shift);
        let slots = tables.nearness[tables.first..].chunks_exact_mut(self.count.max(1));
        for (row, given) in slots.zip(rows).take_while(|_| self.count > 0) {
            row.copy_from_slice(given);
        }
        tables
    }

    /// All zero, which bounds nothing. A graph whose distances pass 32 bits needs a `shift`.
    pub(super) fn blank(nodes: usize, count: usize, shift: u32) -> Self {
        let nearness = vec![0; nodes * count + CACHE_LINE / size_of::<u32>()];
        let first = nearness.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<u32>();
        Self { nearness, first, nodes, count, shift }
    }
}

pub(crate) fn too_many_for_exact(stops: usize) -> Error {
    Error::parameter(format!(
        "heuristic: `exact` needs over 1 GiB for {stops} stops on a map of this size; use `landmark`"
    ))
}

/// Raises a row to what it gets over an edge from another. Returns whether that changed it.
#[multiversion::multiversion(targets("x86_64+avx2", "x86_64+sse4.1"))]
fn come_nearer(row: &mut [u32], via: &[u32], cost: u32) -> bool {
    let mut has_changed = false;
    for (near, via) in row.iter_mut().zip(via) {
        let offer = via.saturating_sub(cost);
        has_changed |= offer > *near;
        *near = offer.max(*near);
    }
    has_changed
}

/// The largest difference between two rows. ARM's 64-bit baseline has the instructions already.
#[multiversion::multiversion(targets("x86_64+avx2", "x86_64+sse4.1"))]
fn widest_gap(a: &[u32], b: &[u32]) -> u32 {
    let ((a, a_rest), (b, b_rest)) = (a.as_chunks::<8>(), b.as_chunks::<8>());
    let mut widest = [0; 8];
    for (a, b) in a.iter().zip(b) {
        widest = std::array::from_fn(|lane| widest[lane].max(a[lane].abs_diff(b[lane])));
    }
    let rest = a_rest.iter().zip(b_rest).take(7).map(|(a, b)| a.abs_diff(*b));
    widest.into_iter().chain(rest).fold(0, u32::max)
}
