//! Naive Kruskal, the paper's baseline: all distances between terminals, then their spanning tree.

use super::{Edge, Forest, Instance};
use crate::error::Result;
use crate::graph::{Graph, INFINITE, Node};
use crate::search::{Workspace, sweep};

pub(super) fn grow<G: Graph>(
    instance: &Instance<G>,
    workspace: &mut Workspace,
    mut expanded: impl FnMut(Node),
) -> Result<Forest> {
    let Instance { bound, terminals, control, .. } = *instance;
    let mut forest = Forest::new(terminals);
    let sources = forest.components();
    let mut pairs = Vec::new();
    for (index, &a) in sources.iter().enumerate().skip(1) {
        sweep(bound.graph, terminals[a], workspace, control, &mut expanded)?;
        pairs.extend(sources[..index].iter().map(|&b| (workspace.labels.g(terminals[b]), a, b)));
    }
    pairs.sort_unstable();
    for (cost, a, b) in pairs {
        if cost < INFINITE && !forest.joins(a, b) {
            // Keeping each sweep's paths would take terminals times nodes of memory, so the
            // tree's few are found again. The paper's count of expansions leaves that out.
            if let Some(path) =
                bound.shortest_path([terminals[a], terminals[b]], workspace, control)?
            {
                forest.add(Edge { ends: [a, b], path });
            }
        }
    }
    Ok(forest)
}
