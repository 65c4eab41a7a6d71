//! For each node, the few others that a move may link it to.

use fastrand::Rng;

use super::rounding::rank;
use crate::tour::bound::Ascent;
use crate::tour::table::{Length, Link, Table};

/// The most candidates that a node has.
const WIDTH: usize = 10;

#[derive(Clone, Copy)]
struct Candidate {
    node: u32,
    /// The link's length and the penalties of both its nodes.
    cost: Length,
}

/// Fills a list up. No gain pays for it.
const NONE: Candidate = Candidate { node: u32::MAX, cost: Length::MAX };

pub(in crate::tour) struct Candidates {
    /// The cheapest first.
    lists: Vec<[Candidate; WIDTH]>,
    /// Added to the length of each link at a node. They change no route's rank, but they steer the
    /// search, which follows a chain of moves only while it gains.
    pub(super) penalties: Vec<Length>,
    /// The edition of the table that the costs are from.
    edition: Option<usize>,
}

impl Candidates {
    /// Each node takes its first [`WIDTH`] of these links, each of which leads from a node to a
    /// candidate.
    fn new(table: &Table, links: impl Iterator<Item = Link>, penalties: Vec<Length>) -> Self {
        let mut lists = vec![[NONE; WIDTH]; table.nodes()];
        let mut counts = vec![0; table.nodes()];
        for (node, other) in links {
            if let Some(candidate) = lists[node].get_mut(counts[node]) {
                candidate.node = other as u32;
                counts[node] += 1;
            }
        }
        Self { lists, penalties, edition: None }
    }

    /// The nearest goals.
    pub fn nearest(table: &Table) -> Self {
        Self::new(table, table.nearest_pairs(WIDTH), vec![0; table.nodes()])
    }

    /// For one robot: the links that the forests of the bound used most. Unlike the nearest, they
    /// include the links between clusters.
    pub fn promising(table: &Table, ascent: &Ascent) -> Self {
        let mut penalties = ascent.best.penalties[..table.nodes()].to_vec();
        // The end has no penalty of its own; this one makes its best link cost what most do.
        if let Some((&(last, end), forest)) = ascent.best.links.split_last() {
            let cost = |a, b| i64::from(table.get(a, b) + penalties[a] + penalties[b]);
            let typical = forest.iter().map(|&(a, b)| cost(a, b)).sum::<i64>() / table.goals as i64;
            penalties[end] = (typical - cost(last, end)) as Length;
        }
        let links = rank(table, ascent.uses(), &penalties).flat_map(|(a, b)| [(a, b), (b, a)]);
        Self::new(table, links, penalties)
    }

    /// Brings the costs up to date. With stale ones a search could see gains for ever.
    pub(super) fn refresh(&mut self, table: &Table) {
        if self.edition.replace(table.edition) == Some(table.edition) {
            return;
        }
        for (node, list) in self.lists.iter_mut().enumerate() {
            for candidate in list.iter_mut().filter(|candidate| candidate.node != NONE.node) {
                let other = candidate.node as usize;
                candidate.cost =
                    table.get(node, other) + self.penalties[node] + self.penalties[other];
            }
            list.sort_unstable_by_key(|candidate| (candidate.cost, candidate.node));
        }
    }

    /// The candidates that cost less than `gain`, each with what it leaves of the gain.
    pub(super) fn within(&self, node: usize, gain: i64) -> impl Iterator<Item = (usize, i64)> {
        let limit = gain.min(NONE.cost.into());
        let affordable = self.lists[node].iter().take_while(move |c| i64::from(c.cost) < limit);
        affordable.map(move |candidate| (candidate.node as usize, gain - i64::from(candidate.cost)))
    }

    /// One of the cheaper candidates, at random.
    pub(super) fn any(&self, node: usize, rng: &mut Rng) -> Option<usize> {
        let candidate = self.lists[node][rng.usize(..=WIDTH / 2)];
        (candidate.node != NONE.node).then_some(candidate.node as usize)
    }
}
