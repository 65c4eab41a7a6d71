//! The best lower bound known for the distance of each pair of a part's nodes.

use std::collections::VecDeque;

use multiversion::multiversion;

pub(super) use super::linkage::Length;
use super::linkage::Linkage;
use super::part::Part;
use crate::graph::Cost;

/// A pair of nodes.
pub(super) type Link = (usize, usize);

/// A part's whole tree, and so any distance in it, is shorter than this. The bits above leave room
/// to add penalties.
pub(super) const LONGEST: Length = 1 << 27;

/// Rows are padded to a multiple of this, so that vector loops need no scalar tail.
pub(super) const LANES: usize = 16;

/// How many raised pairs one measurement is followed through.
const REACH: usize = 64;

/// Lower bounds that rise to the true distances as those are measured. An end that may be anywhere
/// lies at zero from every node.
pub(super) struct Table {
    pub goals: usize,
    pub robots: usize,
    pub scale: Scale,
    /// The part's tree, its shortest edge first.
    pub tree: Vec<(usize, usize, Length)>,
    /// Changes whenever a length does.
    pub edition: usize,
    stride: usize,
    lengths: Vec<Length>,
    /// For each node, those whose true distance from it is known.
    known: Vec<Vec<usize>>,
    anywhere: Vec<bool>,
}

/// The power of two between costs and lengths.
#[derive(Clone, Copy)]
pub(super) struct Scale {
    up: u32,
    down: u32,
}

impl Scale {
    fn new(weight: Cost) -> Self {
        let (bits, room) = (Cost::BITS - weight.leading_zeros(), LONGEST.ilog2());
        Self { up: room.saturating_sub(bits), down: bits.saturating_sub(room) }
    }

    /// Rounds down, so that a bound on lengths is a bound on costs.
    pub fn length(self, cost: Cost) -> i64 {
        (cost << self.up >> self.down) as i64
    }

    /// The cost of a length of one.
    pub fn unit(self) -> f64 {
        f64::from(self.down).exp2() / f64::from(self.up).exp2()
    }

    /// The least cost that a route of at least this length can have.
    pub fn cost(self, length: i64) -> Cost {
        (length.max(0) as Cost).div_ceil(1 << self.up) << self.down
    }
}

impl Table {
    /// `lower` holds a bound for each pair of the problem's `stops`.
    pub fn new(part: &Part, lower: &[Cost], stops: usize) -> Self {
        let nodes = part.sites.len();
        let (scale, stride) = (Scale::new(part.weight), nodes.next_multiple_of(LANES));
        let mut table = Self {
            goals: part.goals.len(),
            robots: part.robots.len(),
            scale,
            tree: Vec::new(),
            edition: 0,
            stride,
            lengths: vec![0; nodes * stride],
            known: vec![Vec::new(); nodes],
            anywhere: part.sites.iter().map(Option::is_none).collect(),
        };
        let mut tree: Vec<_> =
            part.tree.iter().map(|&(a, b, cost)| (a, b, scale.length(cost) as Length)).collect();
        tree.sort_unstable_by_key(|&(a, b, length)| (length, a, b));
        // A site is the first stop at its place, so goals that are all apart need no gathering.
        let direct = (0..nodes).take_while(|&node| part.sites[node] == Some(node)).count();
        // No pair is nearer than the longest edge between them in a minimum spanning tree.
        Linkage::new(nodes, &tree).for_each_row(nodes, |node, longest| {
            let Some(site) = part.sites[node] else { return };
            let bounds = &lower[site * stops..][..stops];
            let row = &mut table.lengths[node * stride..][..nodes];
            fill(&mut row[..direct], bounds, longest, scale);
            for other in direct..nodes {
                let bound = part.sites[other].map_or(0, |site| scale.length(bounds[site]));
                row[other] = longest[other].max(bound as Length);
            }
        });
        for &(a, b, _) in &tree {
            table.known[a].push(b);
            table.known[b].push(a);
        }
        Self { tree, ..table }
    }

    pub fn nodes(&self) -> usize {
        self.known.len()
    }

    pub fn start(&self, robot: usize) -> usize {
        self.goals + robot
    }

    pub fn end(&self, robot: usize) -> usize {
        self.goals + self.robots + robot
    }

    pub fn ends_anywhere(&self, robot: usize) -> bool {
        self.anywhere[self.end(robot)]
    }

    pub fn get(&self, a: usize, b: usize) -> Length {
        self.lengths[a * self.stride + b]
    }

    /// The lengths from `node`, padded with zeros to a multiple of [`LANES`].
    pub fn row(&self, node: usize) -> &[Length] {
        &self.lengths[node * self.stride..][..self.stride]
    }

    /// Whether the table holds the pair's true distance.
    pub fn is_known(&self, a: usize, b: usize) -> bool {
        self.anywhere[a] || self.anywhere[b] || self.known[a.min(b)].contains(&a.max(b))
    }

    /// The tree's edges as it hangs from `root`: a node, its parent and the length between them.
    /// Each comes after its parent's edge.
    pub fn hang(&self, root: usize) -> Vec<(usize, usize, Length)> {
        // Leaves are cut off one by one. A node with one edge left has that edge's far end in `xor`.
        let (mut degrees, mut xor) = (vec![0; self.nodes()], vec![0; self.nodes()]);
        for (node, other) in self.tree.iter().flat_map(|&(a, b, _)| [(a, b), (b, a)]) {
            degrees[node] += 1;
            xor[node] ^= other;
        }
        let mut edges = Vec::with_capacity(self.tree.len());
        for mut node in 0..self.nodes() {
            while degrees[node] == 1 && node != root {
                let parent = xor[node];
                edges.push((node, parent, self.get(node, parent)));
                degrees[node] = 0;
                degrees[parent] -= 1;
                xor[parent] ^= node;
                node = parent;
            }
        }
        edges.reverse();
        edges
    }

    /// The legs of a robot's route through these goals.
    pub fn legs(&self, robot: usize, route: &[usize]) -> impl Iterator<Item = Link> {
        let from = std::iter::once(self.start(robot)).chain(route.iter().copied());
        from.zip(route.iter().copied().chain([self.end(robot)]))
    }

    /// The length of a robot's route through one goal alone.
    pub fn trip_via(&self, robot: usize, goal: usize) -> Length {
        self.get(goal, self.start(robot)) + self.get(goal, self.end(robot))
    }

    pub fn route_length(&self, robot: usize, route: &[usize]) -> i64 {
        self.legs(robot, route).map(|(a, b)| i64::from(self.get(a, b))).sum()
    }

    /// Enters a true distance, and what follows from it by the triangle inequality: if `a` is far
    /// from `b`, it is also far from the nodes known to be near `b`.
    pub fn learn(&mut self, a: usize, b: usize, distance: Cost) {
        if self.is_known(a, b) {
            return;
        }
        self.known[a].push(b);
        self.known[b].push(a);
        let length = self.scale.length(distance) as Length;
        let mut raised: VecDeque<_> =
            (length > self.get(a, b)).then_some((a, b)).into_iter().collect();
        self.set(a, b, length);
        for _ in 0..REACH {
            let Some((a, b)) = raised.pop_front() else { break };
            for (far, hub) in [(a, b), (b, a)] {
                for index in 0..self.known[hub].len() {
                    let near = self.known[hub][index];
                    // The one makes up for the rounding down of the length that is taken away.
                    let length = self.get(far, hub) - self.get(hub, near) - 1;
                    if length > self.get(far, near) && far != near && !self.is_known(far, near) {
                        self.set(far, near, length);
                        raised.push_back((far, near));
                    }
                }
            }
        }
    }

    /// Moves each unmeasured length two fifths of the way up to that of a route over measured pairs.
    /// From then on the table holds guesses, on which no bound may rest.
    pub fn hedge(&mut self) {
        let (nodes, stride) = (self.nodes(), self.stride);
        let mut upper = vec![LONGEST; nodes * stride];
        for node in 0..nodes {
            upper[node * stride + node] = 0;
        }
        // One sweep up the tree and down again finds the routes along it, and most short cuts.
        let order: Vec<_> = [0].into_iter().chain(self.hang(0).iter().map(|edge| edge.0)).collect();
        for _ in 0..2 {
            for &node in order.iter().rev().chain(&order) {
                for &next in &self.known[node] {
                    let rows = [node, next].map(|node| node * stride..(node + 1) * stride);
                    if let Ok([own, onward]) = upper.get_disjoint_mut(rows) {
                        shorten(own, onward, self.get(node, next));
                    }
                }
            }
        }
        for a in 0..nodes {
            for &b in &self.known[a] {
                upper[a * stride + b] = 0;
            }
        }
        for (index, &a) in order.iter().enumerate() {
            for &b in &order[..index] {
                let doubt = (upper[a * stride + b] - self.get(a, b)).max(0);
                self.set(a, b, self.get(a, b) + doubt * 2 / 5);
            }
        }
    }

    fn set(&mut self, a: usize, b: usize, length: Length) {
        self.edition += 1;
        self.lengths[a * self.stride + b] = length;
        self.lengths[b * self.stride + a] = length;
    }

    /// The `count` goals nearest to `node`, the nearest first.
    pub fn nearest_goals(&self, node: usize, count: usize) -> Vec<usize> {
        least(&self.row(node)[..self.goals], node, count)
    }

    /// Each node with each of its `count` nearest goals.
    pub fn nearest_pairs(&self, count: usize) -> impl Iterator<Item = Link> {
        let placed = (0..self.nodes()).filter(|&node| !self.anywhere[node]);
        placed.flat_map(move |a| self.nearest_goals(a, count).into_iter().map(move |b| (a, b)))
    }
}

#[multiversion(targets = "simd")]
fn fill(row: &mut [Length], bounds: &[Cost], longest: &[Length], scale: Scale) {
    for ((length, &bound), &edge) in row.iter_mut().zip(bounds).zip(longest) {
        *length = edge.max(scale.length(bound) as Length);
    }
}

/// Lowers each of `lengths` to a way that takes `leg` and then goes `onward`.
#[multiversion(targets = "simd")]
fn shorten(lengths: &mut [Length], onward: &[Length], leg: Length) {
    for (length, rest) in lengths.iter_mut().zip(onward) {
        *length = (leg + rest).min(*length);
    }
}

/// The indices of the `count` least values other than the one at `skip`, the least first.
#[multiversion(targets = "simd")]
pub(super) fn least(values: &[Length], skip: usize, count: usize) -> Vec<usize> {
    // Each lane's least is a different value, so enough values lie at or below the limit.
    let mut lanes = [Length::MAX; LANES];
    for chunk in values.chunks(LANES) {
        for (lane, &value) in lanes.iter_mut().zip(chunk) {
            *lane = value.min(*lane);
        }
    }
    let limit = if count < LANES { *lanes.select_nth_unstable(count).1 } else { Length::MAX };
    let mut found = Vec::with_capacity(2 * LANES);
    for (index, chunk) in values.chunks(64).enumerate() {
        let mut low = 0_u64;
        for (bit, &value) in chunk.iter().enumerate() {
            low |= u64::from(value <= limit) << bit;
        }
        while low != 0 {
            found.push(64 * index + low.trailing_zeros() as usize);
            low &= low - 1;
        }
    }
    found.retain(|&index| index != skip);
    // Ties go to the indices that follow `skip`, or all rows would name the same few.
    let key = |&index: &usize| (values[index], index.wrapping_sub(skip));
    if found.len() > 2 * LANES && found.len() > count {
        found.select_nth_unstable_by_key(count, key);
        found.truncate(count);
    }
    found.sort_unstable_by_key(key);
    found.truncate(count);
    found
}
