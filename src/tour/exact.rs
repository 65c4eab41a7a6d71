//! The best routes through a handful of goals, by dynamic programming over sets of goals.

use multiversion::multiversion;

use super::distances::Halt;
use super::solver::{Routes, Solver};
use super::table::{LANES, LONGEST, Length, Table};
use crate::Objective;

/// The most goals that one robot has ordered exactly. Each further goal doubles the work.
const ALONE: usize = 10;
/// The most steps spent on sharing goals out exactly, which takes 3^goals for each robot.
const SHARING: usize = 200_000;
/// No best route is this long, and a leg can be added to it without overflow.
const TOO_LONG: Length = 8 * LONGEST;

/// Whether the best routes are wanted, and few enough steps find them.
pub(super) fn applies(solver: &Solver) -> bool {
    let table = &solver.table;
    solver.improve
        && table.goals <= ALONE
        && (table.robots == 1 || table.robots * 3_usize.pow(table.goals as u32) <= SHARING)
}

/// Routes that are best by the lower bounds, and whose legs are as short as their bounds, are best.
pub(super) fn solve(solver: &mut Solver) -> Result<(), Halt> {
    loop {
        let (routes, bound) = best_by_table(solver);
        solver.bound = bound;
        if solver.offer(&routes)?.is_empty() {
            return Ok(());
        }
        solver.cache.poll()?;
    }
}

/// The best routes if the table were true, and the least objective.
fn best_by_table(solver: &Solver) -> (Routes, i64) {
    let table = &solver.table;
    let paths: Vec<_> = (0..table.robots).map(|robot| Paths::new(table, robot)).collect();
    let all = (1 << table.goals) - 1;
    if let [alone] = &paths[..] {
        return (vec![alone.route(all)], alone.length(all).into());
    }
    let lengths: Vec<Vec<_>> = (paths.iter().enumerate())
        .map(|(robot, paths)| {
            let theirs = |goal: &usize| solver.part.pins[*goal].is_some_and(|pin| pin != robot);
            let barred: usize = (0..table.goals).filter(theirs).map(|goal| 1 << goal).sum();
            (0..=all).map(|set| (set & barred == 0).then(|| paths.length(set).into())).collect()
        })
        .collect();
    let (bound, sets) = match solver.aim.objective {
        Objective::MinSum => share(&lengths, i64::MAX, |a, b| a + b),
        Objective::MinMax => {
            let (dearest, _) = share(&lengths, i64::MAX, i64::max);
            (dearest, share(&lengths, dearest.max(solver.aim.allowance), |a, b| a + b).1)
        }
    };
    (paths.iter().zip(sets).map(|(paths, set)| paths.route(set)).collect(), bound)
}

/// Gives each robot a set of goals, with no route longer than `cap`, so that the lengths combine
/// to the least value. `lengths` holds each robot's length for each set that it may serve.
fn share(
    lengths: &[Vec<Option<i64>>],
    cap: i64,
    combine: impl Fn(i64, i64) -> i64,
) -> (i64, Vec<usize>) {
    const NEVER: i64 = i64::MAX / 2;
    let sets = lengths[0].len();
    let mut values = vec![NEVER; sets];
    values[0] = 0;
    let mut choices = Vec::new();
    for own in lengths {
        let best_for = |set: usize| {
            let subsets = std::iter::successors(Some(set), |&s| (s > 0).then(|| (s - 1) & set));
            subsets
                .filter_map(|subset| {
                    let length = own[subset].filter(|&length| length <= cap)?;
                    Some((combine(values[set ^ subset], length), subset))
                })
                .fold((NEVER, 0), Ord::min)
        };
        let (best, choice): (Vec<_>, Vec<_>) = (0..sets).map(best_for).unzip();
        values = best;
        choices.push(choice);
    }
    let mut left = sets - 1;
    let mut shares = vec![0; lengths.len()];
    for (share, choice) in shares.iter_mut().zip(&choices).rev() {
        *share = choice[left];
        left ^= *share;
    }
    (values[sets - 1], shares)
}

/// One robot's shortest paths through every set of goals.
struct Paths<'a> {
    table: &'a Table,
    /// For each set: the least length from the start, through the set, to each goal. The lane after
    /// the goals is for the robot's end.
    onward: Vec<[Length; LANES]>,
    end: usize,
}

impl<'a> Paths<'a> {
    fn new(table: &'a Table, robot: usize) -> Self {
        let end = table.end(robot);
        let row = |from| {
            std::array::from_fn(|to| table.get(from, if to < table.goals { to } else { end }))
        };
        let rows: Vec<_> = (0..table.goals).map(row).collect();
        Self { table, onward: extend(row(table.start(robot)), &rows), end }
    }

    fn length(&self, set: usize) -> Length {
        self.onward[set][self.table.goals]
    }

    fn route(&self, mut set: usize) -> Vec<usize> {
        let (mut route, mut next) = (Vec::new(), self.end);
        while let Some(last) = (0..self.table.goals)
            .filter(|goal| set >> goal & 1 == 1)
            .min_by_key(|&goal| self.onward[set ^ 1 << goal][goal] + self.table.get(goal, next))
        {
            route.push(last);
            (set, next) = (set ^ 1 << last, last);
        }
        route.reverse();
        route
    }
}

/// Bellman, Held and Karp's recurrence, for all next goals at once.
#[multiversion(targets = "simd")]
fn extend(from_start: [Length; LANES], rows: &[[Length; LANES]]) -> Vec<[Length; LANES]> {
    let mut onward = Vec::with_capacity(1 << rows.len());
    onward.push(from_start);
    for set in 1..1_usize << rows.len() {
        let (mut best, mut rest) = ([TOO_LONG; LANES], set);
        while rest != 0 {
            let last = rest.trailing_zeros() as usize;
            let so_far = onward[set ^ 1 << last][last];
            for (best, leg) in best.iter_mut().zip(&rows[last]) {
                *best = (so_far + leg).min(*best);
            }
            rest &= rest - 1;
        }
        onward.push(best);
    }
    onward
}
