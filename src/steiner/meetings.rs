//! The places where the searches of two components have met.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::{Edge, Forest};
use crate::graph::{Cost, INFINITE, Node};
use crate::search::{Labels, Path};

/// How many other terminals each terminal remembers its cheapest meeting with.
const REMEMBERED: usize = 8;

/// An edge of the graph whose ends two components have reached, and the cost of the path over it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Meeting {
    pub cost: Cost,
    pub nodes: [Node; 2],
}

impl Meeting {
    /// The path over this edge, unless its ends now lead to one component. Labels only improve, so
    /// it costs no more than it did.
    pub fn path(self, labels: &Labels, forest: &Forest) -> Option<Edge> {
        let apart = |a: Node, b: Node| {
            let ends = [labels.get(a)?.owner, labels.get(b)?.owner];
            (!forest.joins(ends[0], ends[1])).then_some(ends)
        };
        apart(self.nodes[0], self.nodes[1])?;
        let mut nodes: Vec<_> = labels.trace(self.nodes[0]).collect();
        nodes.reverse();
        nodes.extend(labels.trace(self.nodes[1]));
        // A node on the way back may have changed hands since it was expanded.
        let ends = apart(nodes[0], nodes[nodes.len() - 1])?;
        Some(Edge { ends, path: Path { cost: self.cost, nodes } })
    }
}

pub(super) struct Meetings {
    heap: BinaryHeap<Reverse<Meeting>>,
    /// The paper's μ, for the pairs of terminals that met last: the other terminal and the cost.
    cheapest: Vec<(usize, Cost)>,
}

impl Meetings {
    pub fn new(terminals: usize) -> Self {
        Self { heap: BinaryHeap::new(), cheapest: vec![(0, INFINITE); terminals * REMEMBERED] }
    }

    /// Keeps a meeting of two terminals, unless a cheaper one of theirs is remembered.
    #[inline]
    pub fn add(&mut self, meeting: Meeting, [a, b]: [usize; 2]) -> bool {
        let slot = &mut self.cheapest[a.min(b) * REMEMBERED + a.max(b) % REMEMBERED];
        let is_kept = slot.0 != a.max(b) || meeting.cost <= slot.1;
        if is_kept {
            *slot = (a.max(b), meeting.cost);
            self.heap.push(Reverse(meeting));
        }
        is_kept
    }

    #[inline]
    pub fn cheapest(&self) -> Option<Meeting> {
        self.heap.peek().map(|meeting| meeting.0)
    }

    pub fn remove_cheapest(&mut self) {
        self.heap.pop();
    }
}
