//! The growing tree, and the components into which it joins the terminals.

use crate::graph::{Cost, Node};
use crate::search::Path;

/// A least-cost path between two terminals.
#[derive(Debug, Clone)]
pub(crate) struct Edge {
    /// The terminals' indices, in the direction of the path.
    pub ends: [usize; 2],
    pub path: Path,
}

pub(crate) struct Forest {
    pub edges: Vec<Edge>,
    /// For each terminal, the terminal that names its component. Searches ask for it at every
    /// step, so it is kept flat.
    component: Vec<usize>,
    members: Vec<Vec<usize>>,
}

impl Forest {
    /// Each terminal alone, except that those on one node are joined at no cost.
    pub(super) fn new(terminals: &[Node]) -> Self {
        let mut by_node: Vec<_> = (0..terminals.len()).collect();
        let members = by_node.iter().map(|&terminal| vec![terminal]).collect();
        let mut forest = Self { edges: Vec::new(), component: by_node.clone(), members };
        by_node.sort_by_key(|&terminal| terminals[terminal]);
        for pair in by_node.windows(2).filter(|pair| terminals[pair[0]] == terminals[pair[1]]) {
            let path = Path { cost: 0, nodes: vec![terminals[pair[0]]] };
            forest.add(Edge { ends: [pair[0], pair[1]], path });
        }
        forest
    }

    pub fn cost(&self) -> Cost {
        self.edges.iter().map(|edge| edge.path.cost).sum()
    }

    /// Whether one tree holds all terminals.
    pub fn is_spanning(&self) -> bool {
        self.edges.len() + 1 >= self.component.len()
    }

    #[inline]
    pub(super) fn component(&self, terminal: usize) -> usize {
        self.component[terminal]
    }

    #[inline]
    pub(super) fn joins(&self, a: usize, b: usize) -> bool {
        self.component[a] == self.component[b]
    }

    /// The component of each terminal.
    pub(super) fn names(&self) -> &[usize] {
        &self.component
    }

    /// The terminals that are joined to this one, and itself.
    pub(super) fn members(&self, terminal: usize) -> &[usize] {
        &self.members[self.component[terminal]]
    }

    /// One terminal of each component.
    pub(super) fn components(&self) -> Vec<usize> {
        (0..self.component.len()).filter(|&terminal| self.component[terminal] == terminal).collect()
    }

    /// Adds edges that are known to lie in one least tree, unless their ends are joined already.
    pub(super) fn add_known(&mut self, edges: &[Edge]) {
        for edge in edges {
            if !self.joins(edge.ends[0], edge.ends[1]) {
                self.add(edge.clone());
            }
        }
    }

    /// Adds an edge between two components, and gives the names of the one that stays and the one
    /// that goes.
    pub(super) fn add(&mut self, edge: Edge) -> [usize; 2] {
        let [mut stays, mut goes] = edge.ends.map(|end| self.component[end]);
        if self.members[stays].len() < self.members[goes].len() {
            std::mem::swap(&mut stays, &mut goes);
        }
        for terminal in std::mem::take(&mut self.members[goes]) {
            self.component[terminal] = stays;
            self.members[stays].push(terminal);
        }
        self.edges.push(edge);
        [stays, goes]
    }
}
