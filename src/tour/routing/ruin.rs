//! The first half of ruin and recreate: takes strings of goals out of routes that pass near each other,
//! after Christiaens and Vanden Berghe's slack induction by string removals.

use fastrand::Rng;

use super::chains::{Chains, NOBODY};
use crate::tour::table::{Table, least};

/// The most strings that one ruin takes out.
const STRINGS: usize = 4;
/// How many robots' first and last legs are tried for a goal, beside the least busy one's.
pub(super) const NEARBY_ROBOTS: usize = 7;

/// What lies near each goal.
pub(super) struct Neighbours {
    pub goals: Vec<Vec<usize>>,
    /// The robots with the shortest trips to it.
    pub robots: Vec<Vec<usize>>,
}

impl Neighbours {
    pub fn new(table: &Table, count: usize) -> Self {
        let robots = |goal| {
            let trips: Vec<_> = (0..table.robots).map(|r| table.trip_via(r, goal)).collect();
            least(&trips, usize::MAX, NEARBY_ROBOTS)
        };
        Self {
            goals: (0..table.goals).map(|goal| table.nearest_goals(goal, count)).collect(),
            robots: (0..table.goals).map(robots).collect(),
        }
    }
}

pub(super) struct Ruin {
    /// The jobs that are to be put back.
    pub jobs: Vec<usize>,
    /// The first nodes of the stretches that have lost goals.
    pub stretches: Vec<usize>,
    /// The most goals in one string.
    longest: usize,
}

impl Ruin {
    pub fn new(longest: usize) -> Self {
        Self { jobs: Vec::new(), stretches: Vec::new(), longest }
    }

    /// Takes out strings of goals at `seed` and at its neighbours, mostly from different stretches.
    pub fn take_out(&mut self, chains: &mut Chains, seed: usize, near: &[usize], rng: &mut Rng) {
        let strings = rng.usize(1..=STRINGS);
        self.jobs.clear();
        self.stretches.clear();
        let (mut cut, mut ruined) = (0, [NOBODY; STRINGS]);
        for &goal in std::iter::once(&seed).chain(near) {
            let head = chains.nodes[goal].head;
            if head == NOBODY || (ruined.contains(&head) && rng.u8(..8) > 0) {
                continue;
            }
            let count = rng.usize(1..=self.longest);
            let mut node = goal;
            for _ in 0..rng.usize(..count) {
                if chains.is_goal(chains.nodes[node].previous) {
                    node = chains.nodes[node].previous;
                }
            }
            // A node that was removed still leads to the one that followed it.
            for _ in 0..count {
                if !chains.is_goal(node) {
                    break;
                }
                self.remove_job(chains, node);
                node = chains.nodes[node].next;
            }
            ruined[cut] = head;
            cut += 1;
            if cut == strings {
                break;
            }
        }
    }

    fn remove_job(&mut self, chains: &mut Chains, goal: usize) {
        let goals = &chains.legs.goals;
        if !chains.is_served(goal) || goals.is_fixed(goal) {
            return;
        }
        let job = goals.job_of(goal);
        self.jobs.push(job);
        for goal in goals.of_job(job) {
            self.note_stretch(chains, goal);
            chains.remove(goal);
        }
    }

    #[inline]
    pub fn note_stretch(&mut self, chains: &Chains, goal: usize) {
        let head = chains.nodes[goal].head;
        if !chains.legs.chargers.is_empty() && head != NOBODY && !self.stretches.contains(&head) {
            self.stretches.push(head);
        }
    }

    /// Chooses the order in which the jobs are put back. Higher priorities come first.
    pub fn order_jobs(&mut self, chains: &Chains, rng: &mut Rng) {
        let (table, goals) = (chains.legs.table(), &chains.legs.goals);
        let by_window = |time: fn(f64, f64) -> f64, jobs: &mut [usize]| {
            let key = |&job: &usize| time(goals.demands[job].opens, goals.demands[job].closes);
            jobs.sort_unstable_by(|a, b| key(a).total_cmp(&key(b)).then(a.cmp(b)));
        };
        match rng.u8(..if goals.has_windows { 12 } else { 8 }) {
            0..4 => rng.shuffle(&mut self.jobs),
            choice @ 4..8 => {
                let from = table.row(table.start(rng.usize(..table.robots)));
                let sign = if choice == 4 { 1 } else { -1 };
                self.jobs.sort_unstable_by_key(|&job| (sign * from[job], job));
            }
            8 | 9 => by_window(|opens, closes| closes - opens, &mut self.jobs),
            10 => by_window(|opens, _| opens, &mut self.jobs),
            _ => by_window(|_, closes| -closes, &mut self.jobs),
        }
        if goals.needs_timelines || goals.rank_count > 2 {
            self.jobs.sort_by_key(|&job| goals.ranks[job]);
        }
    }
}
