//! Minimum spanning forests under penalties, with one tree for each robot's start.

use multiversion::multiversion;

use crate::tour::table::{LANES, Length, Link, Table};

/// The node at which a length and the node's penalty have the least sum.
#[multiversion(targets = "simd")]
pub(super) fn cheapest(lengths: &[Length], penalties: &[Length]) -> Option<usize> {
    let mut least = Length::MAX;
    for (length, penalty) in lengths.iter().zip(penalties) {
        least = least.min(length + penalty);
    }
    lengths.iter().zip(penalties).position(|(length, penalty)| length + penalty == least)
}

/// Adds the links of the least forest over all pairs to `links`, by Prim's algorithm. A link costs
/// its length and the penalties of both nodes. `penalties` is as long as a row of the table.
#[multiversion(targets = "simd")]
pub(super) fn over_all_pairs(table: &Table, penalties: &[Length], links: &mut Vec<Link>) {
    let width = table.goals.next_multiple_of(LANES);
    // A node's key never falls below its floor, which shuts out those that are in the forest.
    let mut floors = vec![Length::MAX; width];
    floors[..table.goals].fill(Length::MIN);
    let (mut keys, mut parents) = (vec![Length::MAX; width], vec![0; width]);
    let mut nearest = 0;
    for step in 0..table.robots + table.goals {
        let node = if step < table.robots { table.start(step) } else { nearest };
        if step >= table.robots {
            links.push((parents[node] as usize, node));
            (keys[node], floors[node]) = (Length::MAX, Length::MAX);
        }
        let (row, others) = (&table.row(node)[..width], &penalties[..width]);
        let (own, mut least) = (penalties[node], Length::MAX);
        for other in 0..width {
            let key = (row[other] + others[other] + own).max(floors[other]);
            parents[other] = if key < keys[other] { node as u32 } else { parents[other] };
            keys[other] = key.min(keys[other]);
            least = least.min(keys[other]);
        }
        let mut first = u32::MAX;
        for (other, &key) in keys.iter().enumerate() {
            first = first.min(if key == least { other as u32 } else { u32::MAX });
        }
        nearest = first as usize;
    }
}

/// The few pairs that least forests are likely to use.
pub(super) struct Sparse {
    /// For each node, the latest pair of which it is the lesser node.
    latest: Vec<u32>,
    pairs: Vec<Pair>,
    /// The pairs that still join two trees, with trees in place of nodes.
    open: Vec<Open>,
    cheapest: Vec<u64>,
    leaders: Vec<u16>,
    labels: Vec<u16>,
}

#[derive(Clone, Copy)]
struct Pair {
    a: u16,
    b: u16,
    length: Length,
    uses: u32,
    /// The pair before it with the same `a`.
    earlier: u32,
}

#[derive(Clone, Copy, Default)]
struct Open {
    a: u16,
    b: u16,
    pair: u32,
    /// The cost, shifted so that it is not negative.
    key: u32,
}

impl Sparse {
    pub fn new(table: &Table) -> Self {
        let nodes = table.nodes();
        Self {
            latest: vec![u32::MAX; nodes],
            pairs: Vec::new(),
            open: Vec::new(),
            cheapest: vec![0; nodes],
            leaders: vec![0; nodes],
            labels: vec![0; nodes],
        }
    }

    /// Adds the links that are new, and counts `uses` for each.
    pub fn add(&mut self, table: &Table, links: impl IntoIterator<Item = Link>, uses: u32) {
        for (a, b) in links {
            let (a, b) = (a.min(b), a.max(b));
            let mut index = self.latest[a];
            while let Some(pair) = self.pairs.get(index as usize).filter(|p| usize::from(p.b) != b)
            {
                index = pair.earlier;
            }
            if let Some(pair) = self.pairs.get_mut(index as usize) {
                pair.uses += uses;
            } else {
                let earlier = std::mem::replace(&mut self.latest[a], self.pairs.len() as u32);
                let length = table.get(a, b);
                self.pairs.push(Pair { a: a as u16, b: b as u16, length, uses, earlier });
            }
        }
    }

    /// Every pair, in the order of their adding, with how often it was used.
    pub fn uses(&self) -> impl Iterator<Item = (Link, u32)> {
        self.pairs.iter().map(|pair| ((pair.a.into(), pair.b.into()), pair.uses))
    }

    /// Reads the lengths again, after some have risen.
    pub fn refresh(&mut self, table: &Table) {
        for pair in &mut self.pairs {
            pair.length = table.get(pair.a.into(), pair.b.into());
        }
    }

    /// Like [`over_all_pairs`], for these pairs alone, which must join every goal to a start.
    /// Borůvka's algorithm needs no sorting and few branches.
    pub fn forest(&mut self, table: &Table, penalties: &[Length], links: &mut Vec<Link>) {
        let (goals, first_end) = (table.goals as u16, table.end(0) as u16);
        self.open.clear();
        for (pair, &Pair { a, b, length, .. }) in (0..).zip(&self.pairs) {
            if a < goals && b < first_end {
                let cost = length + penalties[usize::from(a)] + penalties[usize::from(b)];
                // All starts count as one tree.
                self.open.push(Open { a, b: b.min(goals), pair, key: cost.abs_diff(Length::MIN) });
            }
        }
        let mut trees = table.goals + 1;
        while !self.open.is_empty() {
            self.link_cheapest(trees, links);
            trees = self.contract(trees);
        }
    }

    /// Each tree takes its cheapest link, and the tree at the other end as its leader. Of two trees
    /// that choose each other, the first leads itself.
    fn link_cheapest(&mut self, trees: usize, links: &mut Vec<Link>) {
        let cheapest = &mut self.cheapest[..trees];
        cheapest.fill(u64::MAX);
        for (index, open) in (0..).zip(&self.open) {
            let key = u64::from(open.key) << 32 | index;
            for tree in [open.a, open.b].map(usize::from) {
                cheapest[tree] = cheapest[tree].min(key);
            }
        }
        let mut count = links.len();
        links.resize(count + trees, (0, 0));
        for (tree, &key) in (0..).zip(&*cheapest) {
            let open = self.open[key as u32 as usize];
            let other = open.a ^ open.b ^ tree;
            let leads = cheapest[usize::from(other)] == key && tree < other;
            self.leaders[usize::from(tree)] = if leads { tree } else { other };
            let pair = &mut self.pairs[open.pair as usize];
            pair.uses += u32::from(!leads);
            links[count] = (pair.a.into(), pair.b.into());
            count += usize::from(!leads);
        }
        links.truncate(count);
    }

    /// Numbers the joined trees afresh, drops the pairs inside them, and gives their count.
    fn contract(&mut self, trees: usize) -> usize {
        let (leaders, labels) = (&mut self.leaders[..trees], &mut self.labels[..trees]);
        let mut count = 0;
        for (tree, (label, &leader)) in (0..).zip(labels.iter_mut().zip(&*leaders)) {
            *label = count;
            count += u16::from(leader == tree);
        }
        let mut moved = true;
        while moved {
            moved = false;
            for tree in 0..trees {
                let above = leaders[usize::from(leaders[tree])];
                leaders[tree] = leaders[usize::from(above)];
                moved |= leaders[tree] != above;
            }
        }
        for leader in &mut *leaders {
            *leader = labels[usize::from(*leader)];
        }
        let mut kept = 0;
        for index in 0..self.open.len() {
            let open = self.open[index];
            let (a, b) = (leaders[usize::from(open.a)], leaders[usize::from(open.b)]);
            self.open[kept] = Open { a, b, ..open };
            kept += usize::from(a != b);
        }
        self.open.truncate(kept);
        count.into()
    }
}
