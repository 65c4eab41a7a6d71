//! The S* family: searches that grow from all terminals into a Steiner tree.
//!
//! Each gives a minimum spanning forest of the terminals' true distances. `docs/algorithm.md` says
//! where they depart from the paper's pseudo-code, and why.

mod destinations;
mod forest;
mod kruskal;
mod meetings;
mod merged;
mod reprioritize;
#[cfg(test)]
mod tests;
mod tiled;
mod unmerged;

pub(crate) use forest::{Edge, Forest};
pub(crate) use tiled::{TiledInstance, grow_on_tiles};

use crate::error::Result;
use crate::graph::{Cost, Graph, Node};
use crate::heuristic::Bound;
use crate::search::Workspace;
use crate::{Config, Control, Variant};

/// A Steiner tree to find.
pub(crate) struct Instance<'a, G> {
    pub bound: &'a Bound<'a, G>,
    /// They may repeat.
    pub terminals: &'a [Node],
    /// The bound between each pair of terminals, row by row; infinite for a pair known to be apart.
    pub lower: &'a [Cost],
    /// Edges that are known to lie in one least tree. The merged variants begin with them.
    pub known: &'a [Edge],
    pub config: &'a Config,
    pub control: &'a Control,
}

/// Grows the tree with the configured variant. `expanded` hears of each node that it expands.
pub(crate) fn grow<G: Graph>(
    instance: &Instance<G>,
    workspace: &mut Workspace,
    expanded: impl FnMut(Node),
) -> Result<Forest> {
    match instance.config.variant {
        Variant::Mm => merged::grow::<merged::Mm, G>(instance, workspace, expanded),
        Variant::Hs => merged::grow::<merged::Hs, G>(instance, workspace, expanded),
        Variant::Bs => merged::grow::<merged::Bs, G>(instance, workspace, expanded),
        Variant::Unmerged => unmerged::grow(instance, workspace, expanded),
        Variant::Kruskal => kruskal::grow(instance, workspace, expanded),
    }
}
