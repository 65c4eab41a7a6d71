//! For each node, the few others that a move may link it to.

use crate::tour::bound::Relaxation;
use crate::tour::linkage::Linkage;
use crate::tour::table::{Length, Table, least};

pub(in crate::tour) struct Candidates {
    lists: Vec<Vec<usize>>,
    /// Added to the length of each link at a node. They change no route's rank, but they steer the
    /// search, which follows a chain of moves only while it gains.
    pub(super) penalties: Vec<Length>,
}

impl Candidates {
    /// The nearest goals.
    pub fn nearest(table: &Table, count: usize) -> Self {
        let lists = (0..table.nodes()).map(|node| table.nearest_goals(node, count)).collect();
        Self { lists, penalties: vec![0; table.nodes()] }
    }

    /// For one robot: the links that would raise the bound the least if the forest had to use them
    /// (Helsgaun's α-nearness). Unlike the nearest, they include the links between clusters.
    pub fn promising(table: &Table, relaxation: &Relaxation, count: usize) -> Self {
        let (nodes, end) = (table.nodes(), table.end(0));
        let mut penalties = relaxation.penalties[..nodes].to_vec();
        let cost = |&(a, b): &(usize, usize)| (a, b, table.get(a, b) + penalties[a] + penalties[b]);
        let mut tree: Vec<_> = relaxation.links.iter().map(cost).collect();
        let last_link = tree.pop().map_or(0, |link| link.2);
        // The end has no penalty of its own; this one makes its best link cost what most do.
        let typical = tree.iter().map(|link| i64::from(link.2)).sum::<i64>() / tree.len() as i64;
        penalties[end] = typical as Length - last_link;

        let mut lists = vec![Vec::new(); nodes];
        let (mut rises, mut to_end) = (vec![0; nodes], vec![0; end]);
        Linkage::new(nodes, &tree).for_each_row(nodes, |node, replaced| {
            let (row, own) = (table.row(node), penalties[node]);
            for other in 0..end {
                rises[other] = (row[other] + penalties[other] + own).wrapping_sub(replaced[other]);
            }
            to_end[node] = row[end] + penalties[end] + own - typical as Length;
            rises[end] = to_end[node];
            lists[node] = least(&rises, node, count);
        });
        lists[end] = least(&to_end, end, count);
        Self { lists, penalties }
    }

    pub fn of(&self, node: usize) -> &[usize] {
        &self.lists[node]
    }

    /// Every node with each of its first `count` candidates.
    pub fn pairs(&self, count: usize) -> impl Iterator<Item = (usize, usize)> {
        let lists = self.lists.iter().enumerate();
        lists.flat_map(move |(a, list)| list.iter().take(count).map(move |&b| (a, b)))
    }
}
