//! Routes with their charging stops as linked lists, whose changes can be taken back.
//!
//! A charger may be used any number of times, so each stop at one is a node of its own, numbered after
//! the table's. A *stretch* runs from a start or such a stop to the next stop or the end.

use super::legs::{Leg, Legs, ROUNDING};
use super::routes::Router;
use crate::tour::ruin::{Linked, NOBODY};
use crate::tour::solver::Routes;

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// The table's node at its place.
    pub site: usize,
    pub next: usize,
    pub previous: usize,
    pub robot: usize,
    /// The leg that leaves it, and the first node of that leg's stretch.
    pub leg: Leg,
    pub head: usize,
    /// For the first node of a stretch: the metres that the stretch has to spare, which are negative
    /// if it is too long.
    pub spare: f64,
}

enum Change {
    Inserted(usize),
    Removed { node: usize, after: usize },
}

pub(super) struct Chains<'l, 'a, 's> {
    pub legs: &'l Legs<'a, 's>,
    pub nodes: Vec<Node>,
    /// For each robot, in metres and in seconds.
    pub costs: Vec<f64>,
    pub waits: Vec<f64>,
    /// The metres by which all stretches together are too long.
    pub excess: f64,
    pub left_out: usize,
    /// The stops that are on no route, and were not at the last commit.
    unused: Vec<usize>,
    journal: Vec<Change>,
}

impl<'l, 'a, 's> Chains<'l, 'a, 's> {
    pub fn new(router: &'l Router<'a, 's>, orders: &[Vec<usize>]) -> Self {
        let (legs, table) = (&router.legs, router.legs.table());
        let nodes = (0..table.nodes()).map(|site| Node { site, head: NOBODY, ..Node::default() });
        let mut chains = Self {
            legs,
            nodes: nodes.collect(),
            costs: vec![0.0; table.robots],
            waits: vec![0.0; table.robots],
            excess: 0.0,
            left_out: table.goals,
            unused: Vec::new(),
            journal: Vec::new(),
        };
        for (robot, (route, reach)) in orders.iter().zip(&router.reaches).enumerate() {
            let (start, end) = (table.start(robot), table.end(robot));
            let spare = match reach.rescue {
                _ if !legs.vehicles[robot].has_battery() => f64::INFINITY,
                Some(charger) => legs.between(start, charger).metres,
                None => reach.first,
            };
            chains.nodes[start] = Node { robot, head: start, spare, ..chains.nodes[start] };
            chains.join(start, end);
            for &site in route {
                let node = if site < table.goals { site } else { chains.new_stop(site) };
                chains.link(node, chains.nodes[end].previous);
            }
        }
        chains
    }

    pub fn is_stop(&self, node: usize) -> bool {
        node >= self.legs.chargers.end
    }

    pub fn is_goal(&self, node: usize) -> bool {
        node < self.legs.table().goals
    }

    /// From a node of the table to one of a robot's chain.
    #[inline]
    pub fn leg(&self, robot: usize, from: usize, to: usize) -> Leg {
        if to == self.legs.table().end(robot) {
            self.legs.to_end(robot, from)
        } else {
            self.legs.between(from, self.nodes[to].site)
        }
    }

    /// The nodes that a stretch's legs leave.
    pub fn stretch(&self, head: usize) -> impl Iterator<Item = &Node> {
        let next = |node: &&Node| self.is_goal(node.next).then(|| &self.nodes[node.next]);
        std::iter::successors(Some(&self.nodes[head]), next)
    }

    pub fn seconds(&self, robot: usize) -> f64 {
        self.legs.vehicles[robot].seconds(self.costs[robot]) + self.waits[robot]
    }

    pub fn is_feasible(&self) -> bool {
        self.excess <= 1e3 * ROUNDING
    }

    /// A stop at a charger that is on no route yet.
    pub fn new_stop(&mut self, charger: usize) -> usize {
        let stop = self.unused.pop().unwrap_or(self.nodes.len());
        self.nodes.resize(self.nodes.len().max(stop + 1), Node::default());
        self.nodes[stop].site = charger;
        stop
    }

    pub fn insert(&mut self, node: usize, after: usize) {
        self.link(node, after);
        self.journal.push(Change::Inserted(node));
    }

    pub fn remove(&mut self, node: usize) {
        self.journal.push(Change::Removed { node, after: self.nodes[node].previous });
        self.unlink(node);
    }

    /// Keeps the changes since the last commit.
    pub fn commit(&mut self) {
        while let Some(change) = self.journal.pop() {
            if let Change::Removed { node, .. } = change {
                self.unused.extend(self.is_stop(node).then_some(node));
            }
        }
    }

    /// Takes back the changes since the last commit.
    pub fn undo(&mut self) {
        while let Some(change) = self.journal.pop() {
            match change {
                Change::Inserted(node) => {
                    self.unlink(node);
                    self.unused.extend(self.is_stop(node).then_some(node));
                }
                Change::Removed { node, after } => self.link(node, after),
            }
        }
    }

    pub fn routes(&self) -> Routes {
        let table = self.legs.table();
        let route = |robot| {
            let after = |&node: &usize| Some(self.after(node)).filter(|&it| it != table.end(robot));
            let nodes = std::iter::successors(after(&table.start(robot)), after);
            nodes.map(|node| self.nodes[node].site).collect()
        };
        (0..table.robots).map(route).collect()
    }

    fn link(&mut self, node: usize, after: usize) {
        let Node { next, robot, head, .. } = self.nodes[after];
        self.part(after);
        (self.nodes[node].robot, self.nodes[node].head) = (robot, head);
        self.join(after, node);
        self.join(node, next);
        if self.is_goal(node) {
            self.waits[robot] += self.legs.waits[node];
            self.left_out -= 1;
        } else {
            self.nodes[node].spare = self.legs.vehicles[robot].full;
            self.hand_over(node, node);
        }
    }

    fn unlink(&mut self, node: usize) {
        let Node { previous, next, robot, .. } = self.nodes[node];
        if self.is_goal(node) {
            self.waits[robot] -= self.legs.waits[node];
            self.left_out += 1;
        } else {
            self.hand_over(node, self.nodes[previous].head);
        }
        self.part(previous);
        self.part(node);
        self.join(previous, next);
        self.nodes[node].head = NOBODY;
    }

    /// Moves the rest of a stretch, from `first` on, to the stretch that begins at `head`.
    fn hand_over(&mut self, first: usize, head: usize) {
        let (old, mut node, mut metres) = (self.nodes[first].head, first, 0.0);
        while node == first || self.is_goal(node) {
            metres += self.nodes[node].leg.metres;
            self.nodes[node].head = head;
            node = self.nodes[node].next;
        }
        self.spend(old, -metres);
        self.spend(head, metres);
    }

    fn join(&mut self, a: usize, b: usize) {
        let Node { site, robot, head, .. } = self.nodes[a];
        let leg = self.leg(robot, site, b);
        (self.nodes[a].next, self.nodes[a].leg, self.nodes[b].previous) = (b, leg, a);
        self.costs[robot] += leg.cost;
        self.spend(head, leg.metres);
    }

    /// Takes the leg that leaves a node off the sums.
    fn part(&mut self, node: usize) {
        let Node { robot, head, leg, .. } = self.nodes[node];
        self.costs[robot] -= leg.cost;
        self.spend(head, -leg.metres);
    }

    fn spend(&mut self, head: usize, metres: f64) {
        let spare = &mut self.nodes[head].spare;
        self.excess += (metres - *spare).max(0.0) - (-*spare).max(0.0);
        *spare -= metres;
    }
}

impl Linked for Chains<'_, '_, '_> {
    fn owner(&self, goal: usize) -> usize {
        self.nodes[goal].head
    }

    fn before(&self, node: usize) -> usize {
        self.nodes[node].previous
    }

    fn after(&self, node: usize) -> usize {
        self.nodes[node].next
    }
}
