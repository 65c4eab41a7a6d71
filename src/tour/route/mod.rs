//! The order of one robot's goals.

mod candidates;
mod cycle;
mod search;

pub(super) use candidates::Candidates;
pub(super) use search::Search;

use super::job::Job;
use super::survey::Halt;
use super::{bound, walk};

/// Orders the goals of a part that has one robot, and bounds its route.
pub(super) fn solve(job: &mut Job) -> Result<(), Halt> {
    let walk = walk::around_tree(job.part);
    if !job.improve {
        job.offer(std::slice::from_ref(&walk))?;
    }
    if walk.is_empty() {
        return Ok(());
    }
    let mut search = Search::new(&job.table, Candidates::nearest(&job.table, 5));
    search.load(&job.table, 0, &walk);
    search.descend(&job.table, 0..job.table.nodes());
    let route = search.route(&job.table);
    let likely: Vec<_> = search.candidates.pairs(4).chain(job.table.legs(0, &route)).collect();
    let relaxation = bound::ascend(job, likely, |job, bound| job.bound = job.bound.max(bound))?;
    if !job.improve {
        return Ok(());
    }
    search.candidates = Candidates::promising(&job.table, &relaxation, 5);
    search.descend(&job.table, 0..job.table.nodes());
    for _ in 0..4 {
        for _ in 0..job.table.goals / 2 {
            search.kick(&job.table);
        }
        settle(job, &mut search)?;
    }
    Ok(())
}

/// Measures the search's route and repairs it where legs were longer than hoped, until none is.
fn settle(job: &mut Job, search: &mut Search) -> Result<(), Halt> {
    loop {
        let too_low = job.offer(&[search.route(&job.table)])?;
        job.survey.poll()?;
        if search.descend(&job.table, too_low.into_iter().flat_map(<[_; 2]>::from)) == 0 {
            return Ok(());
        }
    }
}
