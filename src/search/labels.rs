//! What a search knows of each node, in one flat array that is never cleared between searches.

use super::Pages;
use crate::graph::{Cost, INFINITE, Node};

/// The best path found to a node.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Label {
    pub g: Cost,
    /// A source is its own parent.
    pub parent: Node,
    /// The index of the source at which the path begins.
    pub owner: usize,
    pub closed: bool,
    /// The searches of two components have met here.
    pub contested: bool,
}

impl Label {
    pub fn source(node: Node, owner: usize) -> Self {
        Self::open(0, node, owner)
    }

    pub fn open(g: Cost, parent: Node, owner: usize) -> Self {
        Self { g, parent, owner, closed: false, contested: false }
    }
}

const CLOSED: u64 = 1 << 32;
const CONTESTED: u64 = 1 << 33;
const TICKET_SHIFT: u32 = 34;

/// A slot is g, then a ticket above two flags and the parent. Each search takes a new ticket for
/// each of its sources, so a slot with an older ticket is empty.
#[derive(Default)]
pub(crate) struct Labels {
    slots: Pages<[u64; 2]>,
    first_ticket: u64,
    tickets: u64,
}

impl Labels {
    pub const BYTES_FOR_A_NODE: usize = size_of::<[u64; 2]>();

    pub fn reset(&mut self, nodes: usize, sources: usize) {
        self.first_ticket += self.tickets.max(1);
        self.tickets = sources as u64;
        if self.capacity() < nodes || (self.first_ticket + self.tickets) >> (64 - TICKET_SHIFT) != 0
        {
            (self.slots, self.first_ticket) = (Pages::sparse(nodes), 1);
        }
    }

    /// Has the system hand over the pages for a graph now, rather than one by one in a search.
    pub fn reserve(&mut self, nodes: usize) {
        if !(nodes..2 * nodes).contains(&self.capacity()) {
            self.slots = Pages::filled(nodes, [0; 2]);
        }
    }

    pub fn capacity(&self) -> usize {
        self.slots.len()
    }

    #[inline]
    pub fn prefetch(&self, node: Node) {
        prefetch_index::prefetch_index(&*self.slots, node as usize);
    }

    #[inline]
    pub fn get(&self, node: Node) -> Option<Label> {
        let [g, rest] = self.slots[node as usize];
        let owner = (rest >> TICKET_SHIFT).checked_sub(self.first_ticket)? as usize;
        let (closed, contested) = (rest & CLOSED != 0, rest & CONTESTED != 0);
        Some(Label { g, parent: rest as Node, owner, closed, contested })
    }

    /// Infinite for a node not yet reached.
    #[inline]
    pub fn g(&self, node: Node) -> Cost {
        self.get(node).map_or(INFINITE, |label| label.g)
    }

    #[inline]
    pub fn set(&mut self, node: Node, label: Label) {
        let ticket = (self.first_ticket + label.owner as u64) << TICKET_SHIFT;
        let flags = (u64::from(label.closed) * CLOSED) | (u64::from(label.contested) * CONTESTED);
        self.slots[node as usize] = [label.g, ticket | flags | u64::from(label.parent)];
    }

    /// Closes a node and gives its label, unless it was not open.
    #[inline]
    pub fn close(&mut self, node: Node) -> Option<Label> {
        let label = self.get(node).filter(|label| !label.closed)?;
        self.set(node, Label { closed: true, ..label });
        Some(label)
    }

    /// The nodes from this one back to a source.
    pub fn trace(&self, node: Node) -> impl Iterator<Item = Node> {
        std::iter::successors(Some(node), |&node| {
            self.get(node).map(|label| label.parent).filter(|&parent| parent != node)
        })
    }
}

#[cfg(test)]
mod tests {
    use super::{Label, Labels};

    #[test]
    fn no_label_outlives_its_search_when_the_tickets_run_out() {
        let mut labels = Labels::default();
        let sources = 1 << 28;
        for _ in 0..10 {
            labels.reset(1, sources);
            assert!(labels.get(0).is_none());
            labels.set(0, Label::source(0, sources - 1));
            assert_eq!(labels.get(0).map(|label| label.owner), Some(sources - 1));
        }
    }
}
