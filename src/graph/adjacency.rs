//! Explicit edges in flat arrays.

use super::{Cost, Node};

/// Each node's outgoing arcs, side by side.
pub(crate) struct Adjacency {
    first: Vec<u32>,
    arcs: Vec<(Node, Cost)>,
}

impl Adjacency {
    /// Holds each edge in both directions. There must be fewer than 2^31 edges.
    pub fn new(nodes: usize, edges: &[(Node, Node, Cost)]) -> Self {
        let both_ways = || edges.iter().flat_map(|&(a, b, cost)| [(a, b, cost), (b, a, cost)]);
        let mut first = vec![0; nodes + 1];
        for (tail, ..) in both_ways() {
            first[tail as usize] += 1;
        }
        let mut total = 0;
        for end in &mut first {
            total += *end;
            *end = total;
        }
        let mut arcs = vec![(0, 0); total as usize];
        for (tail, head, cost) in both_ways() {
            first[tail as usize] -= 1;
            arcs[first[tail as usize] as usize] = (head, cost);
        }
        Self { first, arcs }
    }

    pub fn nodes(&self) -> usize {
        self.first.len() - 1
    }

    /// A node past the last has no arcs.
    #[inline]
    pub fn arcs(&self, node: Node) -> &[(Node, Cost)] {
        match self.first.get(node as usize..node as usize + 2) {
            Some(&[first, end]) => &self.arcs[first as usize..end as usize],
            _ => &[],
        }
    }
}
