//! A fleet's routes as linked lists, whose changes can be taken back.

use crate::tour::ruin::{Linked, NOBODY};
use crate::tour::solver::Routes;
use crate::tour::table::Table;

enum Change {
    Inserted { goal: usize },
    Removed { goal: usize, after: usize },
}

/// Each route runs from its robot's start node to its end node.
pub(super) struct Chains {
    pub next: Vec<usize>,
    pub previous: Vec<usize>,
    /// The robot of each node.
    pub owners: Vec<usize>,
    /// The length of the leg that leaves each node.
    pub legs: Vec<i64>,
    /// The length of each route.
    pub lengths: Vec<i64>,
    journal: Vec<Change>,
}

impl Chains {
    pub fn new(table: &Table, routes: &[Vec<usize>]) -> Self {
        let nodes = table.nodes();
        let mut chains = Self {
            next: vec![0; nodes],
            previous: vec![0; nodes],
            owners: vec![NOBODY; nodes],
            legs: vec![0; nodes],
            lengths: vec![0; table.robots],
            journal: Vec::new(),
        };
        for (robot, route) in routes.iter().enumerate() {
            for (a, b) in table.legs(robot, route) {
                (chains.owners[a], chains.owners[b]) = (robot, robot);
                chains.lengths[robot] += chains.join(table, a, b);
            }
        }
        chains
    }

    pub fn insert(&mut self, table: &Table, goal: usize, after: usize) {
        self.link(table, goal, after);
        self.journal.push(Change::Inserted { goal });
    }

    pub fn remove(&mut self, table: &Table, goal: usize) {
        self.journal.push(Change::Removed { goal, after: self.previous[goal] });
        self.unlink(table, goal);
    }

    /// Keeps the changes since the last commit.
    pub fn commit(&mut self) {
        self.journal.clear();
    }

    /// Takes back the changes since the last commit.
    pub fn undo(&mut self, table: &Table) {
        while let Some(change) = self.journal.pop() {
            match change {
                Change::Inserted { goal } => self.unlink(table, goal),
                Change::Removed { goal, after } => self.link(table, goal, after),
            }
        }
    }

    fn link(&mut self, table: &Table, goal: usize, after: usize) {
        let (robot, before, old) = (self.owners[after], self.next[after], self.legs[after]);
        self.owners[goal] = robot;
        self.lengths[robot] += self.join(table, after, goal) + self.join(table, goal, before) - old;
    }

    fn unlink(&mut self, table: &Table, goal: usize) {
        let robot = std::mem::replace(&mut self.owners[goal], NOBODY);
        let (after, before) = (self.previous[goal], self.next[goal]);
        let old = self.legs[after] + self.legs[goal];
        self.lengths[robot] += self.join(table, after, before) - old;
    }

    fn join(&mut self, table: &Table, a: usize, b: usize) -> i64 {
        (self.next[a], self.previous[b]) = (b, a);
        self.legs[a] = table.get(a, b).into();
        self.legs[a]
    }
}

impl Linked for Chains {
    fn owner(&self, goal: usize) -> usize {
        self.owners[goal]
    }

    fn before(&self, node: usize) -> usize {
        self.previous[node]
    }

    fn after(&self, node: usize) -> usize {
        self.next[node]
    }
}

/// The routes that a copy of [`Chains::next`] describes.
pub(super) fn routes(table: &Table, next: &[usize]) -> Routes {
    let after = |&node: &usize| Some(next[node]).filter(|&goal| goal < table.goals);
    let route = |robot| std::iter::successors(after(&table.start(robot)), after).collect();
    (0..table.robots).map(route).collect()
}
