//! The paper's construction: walk the doubled tree, and skip what was visited before.

use super::part::Part;

/// All goals, in the order of a walk from the first robot's start to its end.
///
/// The walk drives the tree's path between the two once and every other edge twice, and a shortcut
/// is never longer than what it skips, so the route costs at most twice the tree. A walk that may
/// end anywhere ends at the node farthest along the tree.
pub(super) fn around_tree(part: &Part) -> Vec<usize> {
    let (nodes, start) = (part.sites.len(), part.goals.len());
    let mut edges = vec![Vec::new(); nodes];
    for &(a, b, cost) in &part.tree {
        edges[a].push((b, cost));
        edges[b].push((a, cost));
    }

    // First each node's distance from the start, then the greatest such distance under it.
    let (mut parent, mut depth) = (vec![start; nodes], vec![0; nodes]);
    let mut downwards = vec![start];
    for index in 0..=part.tree.len() {
        let node = downwards[index];
        edges[node].retain(|&(next, _)| next != parent[node]);
        for &(child, cost) in &edges[node] {
            (parent[child], depth[child]) = (node, depth[node] + cost);
            downwards.push(child);
        }
    }
    // The branch to the end must come last, which an endless depth brings about.
    depth[start + part.robots.len()] = u64::MAX;
    for &node in downwards.iter().rev() {
        depth[parent[node]] = depth[parent[node]].max(depth[node]);
    }

    let (mut order, mut stack) = (Vec::with_capacity(start), vec![start]);
    while let Some(node) = stack.pop() {
        if node < start {
            order.push(node);
        }
        edges[node].sort_by_key(|&(child, _)| std::cmp::Reverse(depth[child]));
        stack.extend(edges[node].iter().map(|&(child, _)| child));
    }
    order
}
