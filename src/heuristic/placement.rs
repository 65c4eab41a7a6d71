//! Where to put landmarks. One bounds a distance well when it lies behind either end, so they
//! belong at the far edges of a graph, all round it.

use std::collections::BTreeMap;

use super::landmarks::distances;
use crate::Control;
use crate::error::Result;
use crate::graph::{Cost, Graph, Node, Region};

/// Smaller regions than these get no landmarks; searches in them are short.
const MOST_REGIONS: usize = 64;

/// Cuts each region into `count` slices around its centre, and takes from each slice the candidate
/// with the longest path to the centre. It needs one sweep, and leaves the others independent.
pub(crate) fn around(
    graph: &impl Graph,
    candidates: impl Iterator<Item = (Region, Node)>,
    count: usize,
    control: &Control,
) -> Result<Vec<Vec<Node>>> {
    let mut by_region = BTreeMap::<Region, Vec<Node>>::new();
    for (region, node) in candidates {
        by_region.entry(region).or_default().push(node);
    }
    let mut regions: Vec<_> = by_region.into_values().collect();
    regions.sort_by_key(|nodes| std::cmp::Reverse(nodes.len()));
    regions.truncate(MOST_REGIONS);

    let centres: Vec<_> =
        regions.iter_mut().map(|nodes| sort_around_centre(graph, nodes)).collect();
    let depth = distances(graph, &centres, 0, control)?;
    let deepest = |nodes: &Vec<Node>, slice: usize| {
        let slice = &nodes[slice * nodes.len() / count..(slice + 1) * nodes.len() / count];
        slice.iter().copied().max_by_key(|&node| depth[node as usize])
    };
    Ok((0..count)
        .map(|slice| regions.iter().filter_map(|nodes| deepest(nodes, slice)).collect())
        .collect())
}

/// Sorts some nodes by their bearing from their mean, and gives the one nearest to it.
fn sort_around_centre(graph: &impl Graph, nodes: &mut [Node]) -> Node {
    let position = |node| graph.cell(node).centre().coords;
    let mean = nodes.iter().map(|&node| position(node)).sum::<nalgebra::Vector2<f64>>()
        / nodes.len() as f64;
    nodes.sort_by_cached_key(|&node| {
        let offset = position(node) - mean;
        (offset.y.atan2(offset.x) * 1e6) as i32
    });
    let nearest = nodes.iter().min_by_key(|&&node| (position(node) - mean).norm_squared() as u64);
    *nearest.expect("a region has a candidate")
}

/// About the longest distance from `seed`, which is at least half of the longest around it.
pub(crate) fn reach(graph: &impl Graph, seed: Node, shift: u32, control: &Control) -> Result<Cost> {
    let reached =
        distances(graph, &[seed], shift, control)?.into_iter().filter(|&far| far < u32::MAX);
    Ok(Cost::from(reached.max().unwrap_or(0)) << shift)
}

/// Takes again and again the node that is farthest from those taken, among those that `seed`
/// reaches. This needs no drawing of the graph.
pub(crate) fn farthest_first(
    graph: &impl Graph,
    seed: Node,
    count: usize,
    shift: u32,
    control: &Control,
) -> Result<Vec<Vec<Node>>> {
    let mut taken = vec![seed];
    for _ in 0..count {
        // The seed only finds the first landmark.
        let sources = if taken.len() > 1 { &taken[1..] } else { &taken[..] };
        let reached = (0..)
            .zip(distances(graph, sources, shift, control)?)
            .filter(|&(_, far)| far < u32::MAX);
        taken.extend(reached.max_by_key(|&(_, far)| far).map(|(node, _)| node));
    }
    Ok(taken[1..].iter().map(|&node| vec![node]).collect())
}
