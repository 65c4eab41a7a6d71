//! The order of one robot's goals.

mod candidates;
mod cycle;
mod rounding;
mod search;

pub(super) use candidates::Candidates;
pub(super) use search::Search;

use super::distances::Halt;
use super::solver::Solver;
use super::{bound, exact, walk};
use crate::Stopped;

/// How far above the bound a route must still be for each start. Each takes the forests of an
/// earlier climb than the one before.
const STARTS: [f64; 6] = [0.0, 0.002, 0.004, 0.006, 0.015, 0.02];
/// How far above the bound a route must still be for each further round of kicks.
const ROUNDS: [f64; 4] = [0.005, 0.01, 0.013, 0.016];

/// With no more goals, kicks and a bound on the table take only milliseconds.
const FEW: usize = 300;

/// Orders the goals of a part that has one robot, and bounds its route.
pub(super) fn solve(solver: &mut Solver) -> Result<(), Halt> {
    if exact::applies(solver) {
        return exact::solve(solver);
    }
    let walk = walk::around_tree(solver.part);
    if !solver.improve {
        solver.offer(std::slice::from_ref(&walk))?;
    }
    if walk.is_empty() {
        return Ok(());
    }
    let outcome = bound_and_improve(solver, &walk);
    if solver.best.is_none() && !solver.has_sufficient_bound() {
        salvage(solver, &walk)?;
    }
    outcome
}

/// Does what needs no more distances than the route's own, for a search that has stopped with none.
/// That takes little time, and saves most of what the walk wastes.
fn salvage(solver: &mut Solver, walk: &[usize]) -> Result<(), Halt> {
    let mut search = Search::new(&solver.table, Candidates::nearest(&solver.table));
    search.load(&solver.table, 0, walk);
    search.descend(&solver.table, 0..solver.table.nodes());
    let is_quick = solver.table.goals <= FEW && solver.cache.stopped == Some(Stopped::TimeLimit);
    for _ in 0..if is_quick { 2 * solver.table.goals } else { 0 } {
        search.kick(&solver.table);
    }
    let routes = [search.route(&solver.table)];
    solver.offer(&routes)?;
    if is_quick && !solver.has_hedged {
        bound::prove_unmeasured(solver, &routes);
    }
    Ok(())
}

fn bound_and_improve(solver: &mut Solver, walk: &[usize]) -> Result<(), Halt> {
    let ascent = bound::prove(solver, &[walk.to_vec()])?;
    if !solver.improve || solver.has_sufficient_bound() {
        return Ok(());
    }
    let mut search = Search::new(&solver.table, Candidates::promising(&solver.table, &ascent));
    for (uses, gap) in ascent.climbs.iter().rev().zip(STARTS) {
        if is_within(solver, gap) {
            break;
        }
        let table = &solver.table;
        let route = rounding::round(table, uses, &search.candidates.penalties);
        // Where the route agrees with the best so far, a descent has been already.
        let new = search.new_in(table, &route);
        search.load(table, 0, &route);
        search.descend(table, new);
        settle(solver, &mut search)?;
    }
    for gap in ROUNDS {
        if is_within(solver, gap) {
            break;
        }
        for _ in 0..(solver.table.goals / 4).min(30 + solver.table.goals / 16) {
            search.kick(&solver.table);
        }
        settle(solver, &mut search)?;
    }
    Ok(())
}

/// Whether the best route is proven to be at most this fraction too long.
fn is_within(solver: &Solver, gap: f64) -> bool {
    solver
        .best
        .as_ref()
        .is_some_and(|best| best.score.1 as f64 <= solver.bound as f64 * (1.0 + gap))
}

/// Measures the search's route and repairs it where the table was wrong, for as long as it promises
/// to beat the best. Leaves the search with the best route.
fn settle(solver: &mut Solver, search: &mut Search) -> Result<(), Halt> {
    solver.cache.poll()?;
    loop {
        let routes = [search.route(&solver.table)];
        if solver.best.as_ref().is_some_and(|best| solver.score(&routes) >= best.score) {
            break;
        }
        let wrong = solver.try_out(&routes)?;
        if wrong.is_empty() {
            break;
        }
        search.descend(&solver.table, wrong.into_iter().flat_map(<[_; 2]>::from));
    }
    if let Some(best) = &solver.best {
        search.load(&solver.table, 0, &best.routes[0]);
    }
    Ok(())
}
