//! Which robot serves which goal.

mod anneal;
mod chains;
mod split;

pub(super) use split::share_out;

use super::job::{Job, Routes};
use super::route::{Candidates, Search};
use super::survey::Halt;
use super::{bound, walk};
use crate::Objective;
use anneal::{Annealer, Spell};

/// Shares out and orders the goals of a part that has several robots, and bounds the objective.
pub(super) fn solve(job: &mut Job) -> Result<(), Halt> {
    let mut routes = share_out(job, &walk::around_tree(job.part));
    let mut search = Search::new(&job.table, Candidates::nearest(&job.table, 8));
    if job.improve {
        polish(job, &mut search, &mut routes);
    }
    job.offer(&routes)?;
    let likely: Vec<_> = search.candidates.pairs(4).collect();
    bound::ascend(job, likely, |job, total| {
        let shares = if job.aim.objective == Objective::MinMax { job.table.robots } else { 1 };
        job.bound = job.bound.max(total / shares as i64);
    })?;
    if !job.improve || job.table.goals == 0 {
        return Ok(());
    }
    let mut annealer = Annealer::new(&job.table);
    let mut best = routes.clone();
    let mut heat = job.score(&routes).1 as f64 / job.table.goals as f64;
    for _ in 0..30 {
        annealer.run(
            job,
            &mut routes,
            &mut best,
            Spell { steps: 1000, heat, squeeze: 0.01, fine: 5 },
        );
        polish(job, &mut search, &mut best);
        job.offer(&best)?;
        job.offer(&routes)?;
        job.survey.poll()?;
        heat *= 0.88;
    }
    Ok(())
}

/// Shortens each route by the search that a lone robot has.
fn polish(job: &Job, search: &mut Search, routes: &mut Routes) {
    for (robot, route) in routes.iter_mut().enumerate() {
        search.load(&job.table, robot, route);
        search.descend(&job.table, route.iter().copied());
        *route = search.route(&job.table);
    }
}
