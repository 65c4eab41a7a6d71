//! Naive Kruskal, the paper's baseline: all distances between terminals, then their spanning tree.

use super::{Edge, Forest, Instance};
use crate::error::Result;
use crate::graph::{Cost, Graph, INFINITE, Node};
use crate::search::{Workspace, sweep};

pub(super) fn grow<G: Graph>(
    instance: &Instance<G>,
    workspace: &mut Workspace,
    mut expanded: impl FnMut(Node),
) -> Result<Forest> {
    let Instance { bound, terminals, control, .. } = *instance;
    let mut forest = Forest::new(terminals);
    let pairs = pairs_by_distance(&forest.components(), |a, others| {
        sweep(bound.graph, terminals[a], workspace, control, &mut expanded)?;
        Ok(others.iter().map(|&b| workspace.labels.g(terminals[b])).collect())
    })?;
    for [a, b] in pairs {
        if !forest.joins(a, b) {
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

/// The pairs of terminals that a path joins, the nearest first. `measure` gives the distances from one
/// terminal to some others.
pub(super) fn pairs_by_distance(
    terminals: &[usize],
    mut measure: impl FnMut(usize, &[usize]) -> Result<Vec<Cost>>,
) -> Result<Vec<[usize; 2]>> {
    let mut pairs = Vec::new();
    for (index, &a) in terminals.iter().enumerate().skip(1) {
        let others = &terminals[..index];
        pairs.extend(measure(a, others)?.into_iter().zip(others).map(|(cost, &b)| (cost, [a, b])));
    }
    pairs.sort_unstable();
    Ok(pairs.into_iter().filter(|&(cost, _)| cost < INFINITE).map(|(_, pair)| pair).collect())
}
