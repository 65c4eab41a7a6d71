//! What a search needs of a graph, and the graphs that a map becomes.

mod adjacency;
mod cell;
mod cell_graph;
mod changes;
mod clearance;
mod corners;
mod costmap;
mod grid;
mod regions;
mod shape;
mod sight;
mod steps;
mod voxels;

pub(crate) use adjacency::Adjacency;
pub(crate) use cell::{Block, Cell, Octile};
pub(crate) use cell_graph::{CellGraph, with_graph};
pub(crate) use changes::Changes;
pub(crate) use corners::Corners;
pub(crate) use costmap::Costmap;
pub(crate) use grid::Grid;
pub(crate) use regions::{Region, Regions};
pub(crate) use shape::Shape;
pub(crate) use voxels::Voxels;

/// A cost in fixed point, so that sums are exact and ties are real ties.
pub(crate) type Cost = u64;

/// The cost between nodes that no path joins. A few of these can be added without overflow.
pub(crate) const INFINITE: Cost = 1 << 60;

/// The cost of a step through free space. The ratio is the square root of two to nine digits, and
/// half a step is large enough that rounding it changes an edge by under 4 parts in 100,000.
pub(crate) const STEP: Octile = Octile { straight: 27_720, diagonal: 39_202, spatial: None };

/// A cost without its low `shift` bits, capped to 32.
#[inline]
pub(crate) fn narrow(cost: Cost, shift: u32) -> u32 {
    u32::try_from(cost >> shift).unwrap_or(u32::MAX)
}

/// A node's number in its graph.
pub(crate) type Node = u32;

/// An undirected graph with non-negative costs, drawn in the plane or in space.
pub(crate) trait Graph: Sync {
    /// Whether [`onward`](Self::onward) leaves out any neighbour.
    const PRUNES: bool = false;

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

    /// The neighbours that a search needs after the edge from `parent`, which is `node` at a source.
    /// Every node is still reached by a least-cost path.
    #[inline]
    fn onward(&self, _parent: Node, node: Node, visit: impl FnMut(Node, Cost)) {
        self.neighbours(node, visit);
    }

    /// One step of a sweep that keeps only each node's nearness: `u32::MAX` less its distance, and so
    /// zero until it is reached. Costs lose their low `shift` bits. `improved` hears of each neighbour
    /// that gets nearer, with its nearness before and after. A graph that prunes notes in `arrivals`,
    /// which begin as zero, how each node was reached.
    #[inline]
    fn offer(
        &self,
        node: Node,
        nearness: &mut [u32],
        _arrivals: &mut [u8],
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
