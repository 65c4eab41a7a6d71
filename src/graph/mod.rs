//! What a search needs of a graph, and the graphs that a map becomes.

mod adjacency;
mod changes;
mod clearance;
mod corners;
mod grid;
mod regions;
mod shape;
mod sight;

pub(crate) use adjacency::Adjacency;
pub(crate) use changes::Changes;
pub(crate) use corners::Corners;
pub(crate) use grid::{Cell, Grid};
pub(crate) use regions::{Region, Regions};
pub(crate) use shape::Shape;

/// A cost in fixed point, so that sums are exact and ties are real ties.
pub(crate) type Cost = u64;

/// The cost between nodes that no path joins. A few of these can be added without overflow.
pub(crate) const INFINITE: Cost = 1 << 60;

/// A cost without its low `shift` bits, capped to 32.
#[inline]
pub(crate) fn narrow(cost: Cost, shift: u32) -> u32 {
    u32::try_from(cost >> shift).unwrap_or(u32::MAX)
}

/// A node's number in its graph.
pub(crate) type Node = u32;

/// An undirected graph with non-negative costs, drawn in the plane.
pub(crate) trait Graph: Sync {
    /// One more than the highest node.
    fn nodes(&self) -> usize;

    /// No edge costs less.
    fn least_cost(&self) -> Cost;

    /// No edge costs more, if the graph's edges are all of much the same cost.
    fn most_cost(&self) -> Option<Cost> {
        None
    }

    /// Calls `visit` with each neighbour and the cost of the edge to it.
    fn neighbours(&self, node: Node, visit: impl FnMut(Node, Cost));

    /// One step of a sweep that keeps only each node's nearness: `u32::MAX` less its distance, and so
    /// zero until it is reached. Costs lose their low `shift` bits. `improved` hears of each neighbour
    /// that gets nearer, with its nearness before and after.
    #[inline]
    fn offer(
        &self,
        node: Node,
        nearness: &mut [u32],
        shift: u32,
        mut improved: impl FnMut(Node, u32, u32),
    ) {
        let here = nearness[node as usize];
        self.neighbours(node, |next, cost| {
            let offer = here.saturating_sub(narrow(cost, shift));
            if offer > nearness[next as usize] {
                improved(next, std::mem::replace(&mut nearness[next as usize], offer), offer);
            }
        });
    }

    /// A guess at the node that follows a step, where the numbering allows one. It need not exist.
    /// The graph starts to fetch its own part of that node from memory.
    fn look_ahead(&self, _from: Node, _node: Node) -> Option<Node> {
        None
    }

    /// Where a node lies.
    fn cell(&self, node: Node) -> Cell;

    /// No edge costs less than this measure of the distance between its ends.
    fn octile(&self) -> Octile;
}

/// The distance on an empty 8-connected grid. A metric if `straight <= diagonal <= 2 * straight`.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Octile {
    pub straight: Cost,
    pub diagonal: Cost,
}

impl Octile {
    #[inline]
    pub fn between(self, a: Cell, b: Cell) -> Cost {
        let (dx, dy) = (a.x.abs_diff(b.x), a.y.abs_diff(b.y));
        Cost::from(dx.abs_diff(dy)) * self.straight + Cost::from(dx.min(dy)) * self.diagonal
    }
}
