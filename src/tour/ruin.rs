//! The first half of ruin and repair: takes strings of goals out of routes that pass near each other,
//! after Christiaens and Vanden Berghe's slack induction by string removals.

use fastrand::Rng;

use super::table::{Table, least};

/// The owner of a goal that is on no route.
pub(super) const NOBODY: usize = usize::MAX;
/// The most strings that one ruin takes out.
const STRINGS: usize = 4;
/// How many of its nearest goals a goal is tried next to.
const NEIGHBOURS: usize = 12;
/// How many robots' first and last legs are tried for a goal, beside the least busy one's.
pub(super) const HANDY: usize = 7;

/// Routes as linked lists of nodes.
pub(super) trait Linked {
    /// What a goal is part of. Strings are mostly taken from different owners.
    fn owner(&self, goal: usize) -> usize;
    fn before(&self, node: usize) -> usize;
    fn after(&self, node: usize) -> usize;
}

pub(super) struct Ruin {
    pub neighbours: Vec<Vec<usize>>,
    /// For each goal, the robots with the shortest trips to it.
    pub handy: Vec<Vec<usize>>,
    pub rng: Rng,
    pub removed: Vec<usize>,
    /// The most goals in one string.
    longest: usize,
}

impl Ruin {
    pub fn new(table: &Table, longest: usize) -> Self {
        let handy = |goal| {
            let trips: Vec<_> = (0..table.robots).map(|r| table.trip_via(r, goal)).collect();
            least(&trips, usize::MAX, HANDY)
        };
        Self {
            handy: (0..table.goals).map(handy).collect(),
            neighbours: (0..table.goals)
                .map(|goal| table.nearest_goals(goal, NEIGHBOURS))
                .collect(),
            rng: Rng::with_seed(0),
            removed: Vec::new(),
            longest,
        }
    }

    /// Takes out strings of goals near a random one, which it returns.
    pub fn take_out<L: Linked>(
        &mut self,
        routes: &mut L,
        mut remove: impl FnMut(&mut L, usize),
    ) -> usize {
        let goals = self.neighbours.len();
        let seed = self.rng.usize(..goals);
        let strings = self.rng.usize(1..=STRINGS);
        self.removed.clear();
        let (mut cut, mut ruined) = (0, [NOBODY; STRINGS]);
        for &goal in std::iter::once(&seed).chain(&self.neighbours[seed]) {
            let owner = routes.owner(goal);
            if owner == NOBODY || (ruined.contains(&owner) && self.rng.u8(..8) > 0) {
                continue;
            }
            let count = self.rng.usize(1..=self.longest);
            let mut node = goal;
            for _ in 0..self.rng.usize(..count) {
                node = Some(routes.before(node)).filter(|&g| g < goals).unwrap_or(node);
            }
            for _ in 0..count {
                if node >= goals {
                    break;
                }
                remove(routes, node);
                self.removed.push(node);
                node = routes.after(node);
            }
            ruined[cut] = owner;
            cut += 1;
            if cut == strings {
                break;
            }
        }
        seed
    }

    /// Chooses the order in which the removed goals are put back.
    pub fn order_removed(&mut self, table: &Table) {
        if self.rng.bool() {
            self.rng.shuffle(&mut self.removed);
        } else {
            let from = table.row(table.start(self.rng.usize(..table.robots)));
            let sign = if self.rng.u8(..4) == 0 { 1 } else { -1 };
            self.removed.sort_unstable_by_key(|&goal| (sign * from[goal], goal));
        }
    }

    /// Whether a step that makes things worse by `loss` is taken.
    pub fn accepts(&mut self, loss: f64, heat: f64) -> bool {
        loss <= -heat * self.rng.f64().ln()
    }
}
