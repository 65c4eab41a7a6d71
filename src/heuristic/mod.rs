//! Lower bounds on the distance between two nodes.

mod astar;
mod landmarks;
mod matrix;
pub(crate) mod placement;
mod sweep;

pub(crate) use landmarks::{Landmarks, too_many_for_exact};
pub(crate) use matrix::all_pairs;

use crate::graph::{Cell, Cost, Graph, Node};
use crate::search::Labels;

/// The heuristic's weight w, in fixed point.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) struct Weight(u64);

impl Weight {
    const BITS: u32 = 32;
    pub const ONE: Self = Self(1 << Self::BITS);

    pub fn new(weight: f64) -> Self {
        Self((weight * Self::ONE.0 as f64) as u64)
    }

    /// Rounds down.
    #[inline]
    pub fn times(self, h: Cost) -> Cost {
        ((u128::from(h) * u128::from(self.0)) >> Self::BITS) as Cost
    }
}

/// The larger of the octile distance and the landmarks' bound. It obeys the triangle inequality,
/// so it is a consistent heuristic towards any node.
pub(crate) struct Bound<'a, G> {
    pub graph: &'a G,
    landmarks: &'a Landmarks,
    /// The rows of the nodes that were linked in after the landmarks were built.
    added: Landmarks,
}

/// All that the bound needs of a node, looked up once.
#[derive(Clone, Copy)]
pub(crate) struct BoundRow<'a> {
    cell: Cell,
    row: &'a [u32],
}

impl<'a> BoundRow<'a> {
    /// `row` has an entry for each landmark.
    pub fn new(cell: Cell, row: &'a [u32]) -> Self {
        Self { cell, row }
    }
}

impl<'a, G: Graph> Bound<'a, G> {
    /// `landmarks` belong to this graph, or to one that had only its first nodes, or to one on
    /// which no distance was longer.
    pub fn new(graph: &'a G, landmarks: &'a Landmarks) -> Self {
        Self { graph, landmarks, added: landmarks.extension(graph) }
    }

    #[inline]
    pub fn row_of(&self, node: Node) -> BoundRow<'_> {
        let row = match (node as usize).checked_sub(self.landmarks.nodes()) {
            None => self.landmarks.row(node as usize),
            Some(added) => self.added.row(added),
        };
        BoundRow { cell: self.graph.cell(node), row }
    }

    #[inline]
    pub fn between(&self, a: BoundRow, b: BoundRow) -> Cost {
        self.graph.octile().between(a.cell, b.cell).max(self.landmarks.bound(a.row, b.row))
    }

    /// Has the processor fetch what a search that steps from `from` to `node` will need next. On a
    /// large map each new node is otherwise a wait for memory.
    #[inline]
    pub fn prefetch_beyond(&self, from: Node, node: Node, labels: &Labels) {
        if let Some(beyond) = self.graph.look_ahead(from, node) {
            self.landmarks.prefetch(beyond);
            labels.prefetch(beyond);
        }
    }

    /// The bound between each pair of nodes, row by row.
    pub fn matrix(&self, nodes: &[Node]) -> Vec<Cost> {
        let rows: Vec<_> = nodes.iter().map(|&node| self.row_of(node)).collect();
        all_pairs(&rows, |a, b| self.graph.octile().between(a, b), self.landmarks.shift())
    }

    /// The landmark tables of some nodes, as those of a graph that has only them.
    pub fn select(&self, nodes: impl ExactSizeIterator<Item = Node>) -> Landmarks {
        self.landmarks.with_rows(nodes.map(|node| self.row_of(node).row))
    }
}
