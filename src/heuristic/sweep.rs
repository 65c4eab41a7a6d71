//! One column of the landmark tables: each node's nearness to the nearest of some sources.
//!
//! It keeps no paths, and so touches a quarter of the memory that [`crate::search::sweep`] does.

use crate::Control;
use crate::error::Result;
use crate::graph::{Cost, Graph, Node, narrow};
use crate::search::{Pages, Queue, poll};

pub(super) fn sweep<G: Graph>(
    graph: &G,
    sources: &[Node],
    shift: u32,
    control: &Control,
) -> Result<Pages<u32>> {
    let mut column = Pages::filled(graph.nodes(), 0);
    for &source in sources {
        column[source as usize] = u32::MAX;
    }
    // Nodes that lie less than an edge apart cannot improve each other, so they share a bucket.
    let coarseness = Queue::coarseness(narrow(graph.least_cost(), shift).into());
    let arrivals = vec![0; if G::PRUNES { graph.nodes() } else { 0 }];
    let mut sweep =
        Sweep { graph, nearness: &mut column, arrivals, shift, coarseness, control, turn: 0 };
    match graph.most_cost() {
        Some(most) => sweep.with_ring(sources, (narrow(most, shift) >> coarseness) as usize + 2),
        None => sweep.with_queue(sources),
    }?;
    Ok(column)
}

struct Sweep<'a, G> {
    graph: &'a G,
    nearness: &'a mut [u32],
    arrivals: Vec<u8>,
    shift: u32,
    coarseness: u32,
    control: &'a Control,
    turn: u64,
}

impl<G: Graph> Sweep<'_, G> {
    /// Expands a node of a bucket, unless it has since moved to an earlier one.
    #[inline]
    fn visit(
        &mut self,
        node: Node,
        bucket: usize,
        mut push: impl FnMut(usize, Node),
    ) -> Result<()> {
        poll(self.control, self.turn)?;
        self.turn += 1;
        let bucket_of = |near: u32| (!near >> self.coarseness) as usize;
        if bucket_of(self.nearness[node as usize]) == bucket {
            self.graph.offer(
                node,
                self.nearness,
                &mut self.arrivals,
                self.shift,
                |next, old, new| {
                    // A node that stays in its bucket is still waiting there.
                    if bucket_of(new) != bucket_of(old) || old == 0 {
                        push(bucket_of(new), next);
                    }
                },
            );
        }
        Ok(())
    }

    fn with_queue(&mut self, sources: &[Node]) -> Result<()> {
        let mut queue = Queue::default();
        queue.reset();
        for &source in sources {
            queue.push(0, source);
        }
        while let Some((bucket, node)) = queue.pop() {
            self.visit(node, bucket as usize, |bucket, next| queue.push(bucket as Cost, next))?;
        }
        Ok(())
    }

    /// Dial's buckets, for a graph in which no edge spans `span` of them.
    fn with_ring(&mut self, sources: &[Node], span: usize) -> Result<()> {
        let mask = span.next_power_of_two() - 1;
        let (mut ring, mut nodes) = (vec![Vec::new(); mask + 1], Vec::new());
        ring[0].extend(sources);
        let (mut bucket, mut last_filled) = (0, 0);
        while bucket <= last_filled + span {
            std::mem::swap(&mut nodes, &mut ring[bucket & mask]);
            if !nodes.is_empty() {
                last_filled = bucket;
            }
            for node in nodes.drain(..) {
                self.visit(node, bucket, |bucket, next| ring[bucket & mask].push(next))?;
            }
            bucket += 1;
        }
        Ok(())
    }
}
