//! Makes a route from the forests of the bound.
//!
//! Near the best penalties, how often the forests use a link approaches its share in the optimum of
//! the linear relaxation. That knows which way round the map to go, which local moves seldom find.

use crate::tour::linkage::Sets;
use crate::tour::table::{Length, Link, Table};

const LOOSE: usize = usize::MAX;

/// The links, the most used first and then the cheapest under the penalties.
pub(super) fn rank<I: Iterator<Item = (Link, u32)>>(
    table: &Table,
    uses: I,
    penalties: &[Length],
) -> impl Iterator<Item = Link> + use<I> {
    let key = |((a, b), count): (Link, u32)| {
        let cost = (table.get(a, b) + penalties[a] + penalties[b]).abs_diff(Length::MIN);
        (u64::from(!count) << 32 | u64::from(cost), a as u32, b as u32)
    };
    let mut ranked: Vec<_> = uses.map(key).collect();
    ranked.sort_unstable_by_key(|link| link.0);
    ranked.into_iter().map(|(_, a, b)| (a as usize, b as usize))
}

/// A lone robot's route that has each link, from the most used on, that still fits.
pub(super) fn round(table: &Table, uses: &[(Link, u32)], penalties: &[Length]) -> Vec<usize> {
    let (start, end) = (table.start(0), table.end(0));
    let mut neighbours = vec![[LOOSE; 2]; table.nodes()];
    let mut pieces = Sets::new(table.nodes());
    for (a, b) in [(start, end)].into_iter().chain(rank(table, uses.iter().copied(), penalties)) {
        if neighbours[a][1] == LOOSE
            && neighbours[b][1] == LOOSE
            && pieces.find(a) != pieces.find(b)
        {
            neighbours[a] = [b, neighbours[a][0]];
            neighbours[b] = [a, neighbours[b][0]];
            pieces.unite(a, b);
        }
    }

    // From the end of each piece on to the nearest piece that is left.
    let mut tips: Vec<_> = (0..table.nodes()).filter(|&n| neighbours[n][1] == LOOSE).collect();
    let mut ring = Vec::with_capacity(table.nodes());
    let mut next = tips.first().copied();
    while let Some(first) = next {
        let (mut last, mut node) = (LOOSE, first);
        while node != LOOSE {
            ring.push(node);
            (last, node) = (node, neighbours[node][0] ^ neighbours[node][1] ^ last);
        }
        tips.retain(|&tip| tip != first && tip != last);
        next = tips.iter().copied().min_by_key(|&tip| table.get(last, tip) + penalties[tip]);
    }

    let at_start = ring.iter().take_while(|&&node| node != start).count();
    ring.rotate_left(at_start);
    if ring[1] == end {
        ring.reverse();
    }
    ring.retain(|&node| node < table.goals);
    ring
}
