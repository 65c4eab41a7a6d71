//! Tables of distances to a few landmarks, and the bound that the triangle inequality draws from
//! them (Goldberg and Harrelson's ALT).

use rayon::prelude::*;

use crate::Control;
use crate::error::{Error, Result};
use crate::graph::{Cost, Graph, Node};
use crate::search::{Pages, Queue, poll};

/// The most memory that one set of tables may take.
const MOST_BYTES: usize = 1 << 30;
/// The most memory for the sweeps that run at one time.
const MOST_SWEEP_BYTES: usize = 1 << 26;
const CACHE_LINE: usize = 64;

/// Each node's distances lie side by side, for vector instructions.
///
/// A distance past 32 bits, or an infinite one, is stored as the largest number. Capping never
/// widens the gap between two distances, so the bound stays true and consistent.
pub(crate) struct Landmarks {
    distances: Vec<u32>,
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
            return Err(Error::parameter(format!(
                "heuristic: `exact` needs over 1 GiB for {} stops on a map of this size; use `landmark`",
                terminals.len()
            )));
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
        let column = distances(graph, &[seed], safe, control)?;
        let reached = column.iter().copied().filter(|&far| far < u32::MAX);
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
        let at_a_time = (MOST_SWEEP_BYTES / size_of::<u32>() / self.nodes.max(1))
            .clamp(1, rayon::current_num_threads());
        for (batch, first) in sources.chunks(at_a_time).zip((first..).step_by(at_a_time)) {
            let columns = batch.par_iter().map(|sources| distances(graph, sources, shift, control));
            let pages = columns.collect::<Result<Vec<_>>>()?;
            let columns: Vec<&[u32]> = pages.iter().map(|column| &**column).collect();
            let rows = self.distances[self.first..][..self.nodes * count]
                .par_chunks_mut(ROWS_FOR_A_TASK * count);
            rows.enumerate().for_each(|(task, rows)| {
                for (node, row) in (task * ROWS_FOR_A_TASK..).zip(rows.chunks_exact_mut(count)) {
                    for (distance, column) in row[first..].iter_mut().zip(&columns) {
                        *distance = column[node];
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
        &self.distances[self.first + node * self.count..][..self.count]
    }

    #[inline]
    pub(super) fn prefetch(&self, node: Node) {
        prefetch_index::prefetch_index(&self.distances, self.first + node as usize * self.count);
    }
    /// No path between the nodes of these rows costs less.
    #[inline]
    pub(super) fn bound(&self, a: &[u32], b: &[u32]) -> Cost {
        Cost::from(widest_gap(a, b)) << self.shift
    }

    /// The rows of those nodes of `graph` that come after the nodes of these tables. The new nodes
    /// must shorten no path between the old ones.
    pub(super) fn extension(&self, graph: &impl Graph) -> Self {
        let mut added = Self::blank(graph.nodes() - self.nodes, self.count, self.shift);
        added.distances.fill(u32::MAX);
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
                    let cost = narrow(cost, self.shift);
                    for (distance, via) in row.iter_mut().zip(via) {
                        *distance = via.saturating_add(cost).min(*distance);
                    }
                });
                changed |= row != added.row(index);
                added.distances[added.first + index * self.count..][..self.count]
                    .copy_from_slice(&row);
            }
            order.reverse();
        }
        added
    }

    /// Tables of the same landmarks with other rows.
    pub(super) fn with_rows<'a>(&self, rows: impl ExactSizeIterator<Item = &'a [u32]>) -> Self {
        let mut tables = Self::blank(rows.len(), self.count, self.shift);
        let slots = tables.distances[tables.first..].chunks_exact_mut(self.count.max(1));
        for (row, given) in slots.zip(rows).take_while(|_| self.count > 0) {
            row.copy_from_slice(given);
        }
        tables
    }

    /// All zero, which bounds nothing. A graph whose distances pass 32 bits needs a `shift`.
    pub(super) fn blank(nodes: usize, count: usize, shift: u32) -> Self {
        let distances = vec![0; nodes * count + CACHE_LINE / size_of::<u32>()];
        let first = distances.as_ptr().addr().wrapping_neg() % CACHE_LINE / size_of::<u32>();
        Self { distances, first, nodes, count, shift }
    }
}

/// One column of the tables: each node's distance to the nearest source. It keeps no paths, and so
/// touches a quarter of the memory that [`sweep`](crate::search::sweep) does.
fn distances(
    graph: &impl Graph,
    sources: &[Node],
    shift: u32,
    control: &Control,
) -> Result<Pages<u32>> {
    let mut column = Pages::filled(graph.nodes(), u32::MAX);
    let distances = &mut *column;
    let mut queue = Queue::default();
    queue.reset();
    let coarseness = Queue::coarseness(narrow(graph.least_cost(), shift).into());
    for &source in sources {
        distances[source as usize] = 0;
        queue.push(0, source);
    }
    let mut turn = 0;
    while let Some((key, node)) = queue.pop() {
        poll(control, turn)?;
        turn += 1;
        let here = distances[node as usize];
        if Cost::from(here >> coarseness) == key {
            graph.neighbours(node, |next, cost| {
                let distance = here.saturating_add(narrow(cost, shift));
                let known = distances[next as usize];
                if distance < known {
                    distances[next as usize] = distance;
                    // A node that stays in its bucket is still waiting there.
                    if distance >> coarseness != known >> coarseness || known == u32::MAX {
                        queue.push((distance >> coarseness).into(), next);
                    }
                }
            });
        }
    }
    Ok(column)
}

#[inline]
fn narrow(cost: Cost, shift: u32) -> u32 {
    u32::try_from(cost >> shift).unwrap_or(u32::MAX)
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
