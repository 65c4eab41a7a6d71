//! The order of one robot's goals.

mod candidates;
mod cycle;
mod rounding;
mod search;

pub(super) use candidates::Candidates;
pub(super) use search::Search;

use super::job::Job;
use super::survey::Halt;
use super::{bound, walk};

/// How far above the bound a route must still be for each start. Each takes the forests of an
/// earlier climb than the one before.
const STARTS: [f64; 6] = [0.0, 0.002, 0.004, 0.006, 0.015, 0.02];
/// How far above the bound a route must still be for each further round of kicks.
const ROUNDS: [f64; 4] = [0.005, 0.01, 0.013, 0.016];

/// Orders the goals of a part that has one robot, and bounds its route.
pub(super) fn solve(job: &mut Job) -> Result<(), Halt> {
    let walk = walk::around_tree(job.part);
    if !job.improve {
        job.offer(std::slice::from_ref(&walk))?;
    }
    if walk.is_empty() {
        return Ok(());
    }
    let outcome = bound_and_improve(job, &walk);
    if job.best.is_none() {
        // Stopped early. One descent takes little time, and saves most of what the walk wastes.
        let mut search = Search::new(&job.table, Candidates::nearest(&job.table));
        search.load(&job.table, 0, &walk);
        search.descend(&job.table, 0..job.table.nodes());
        job.offer(&[search.route(&job.table)])?;
    }
    outcome
}

fn bound_and_improve(job: &mut Job, walk: &[usize]) -> Result<(), Halt> {
    let ascent = bound::prove(job, &[walk.to_vec()])?;
    if !job.improve {
        return Ok(());
    }
    let mut search = Search::new(&job.table, Candidates::promising(&job.table, &ascent));
    for (uses, gap) in ascent.climbs.iter().rev().zip(STARTS) {
        if is_within(job, gap) {
            break;
        }
        let table = &job.table;
        let route = rounding::round(table, uses, &search.candidates.penalties);
        // Where the route agrees with the best so far, a descent has been already.
        let new = search.new_in(table, &route);
        search.load(table, 0, &route);
        search.descend(table, new);
        settle(job, &mut search)?;
    }
    for gap in ROUNDS {
        if is_within(job, gap) {
            break;
        }
        for _ in 0..(job.table.goals / 4).min(30 + job.table.goals / 16) {
            search.kick(&job.table);
        }
        settle(job, &mut search)?;
    }
    Ok(())
}

/// Whether the best route is proven to be at most this fraction too long.
fn is_within(job: &Job, gap: f64) -> bool {
    job.best.as_ref().is_some_and(|best| best.score.1 as f64 <= job.bound as f64 * (1.0 + gap))
}

/// Measures the search's route and repairs it where the table was wrong, for as long as it promises
/// to beat the best. Leaves the search with the best route.
fn settle(job: &mut Job, search: &mut Search) -> Result<(), Halt> {
    job.survey.poll()?;
    loop {
        let routes = [search.route(&job.table)];
        if job.best.as_ref().is_some_and(|best| job.score(&routes) >= best.score) {
            break;
        }
        let wrong = job.try_out(&routes)?;
        if wrong.is_empty() {
            break;
        }
        search.descend(&job.table, wrong.into_iter().flat_map(<[_; 2]>::from));
    }
    if let Some(best) = &job.best {
        search.load(&job.table, 0, &best.routes[0]);
    }
    Ok(())
}
