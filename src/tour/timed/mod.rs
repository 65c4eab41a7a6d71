//! Orders by the clock and the battery.
//!
//! The order by cost comes first, and gives the bounds. `charging` puts the best stops into an order,
//! and `anneal` changes orders and stops together. A stretch is held to the metres of its finished
//! path, which are measured as its cost is: only for the legs that a route comes to use.

mod anneal;
mod bound;
mod chains;
mod charging;
mod input;
mod legs;
mod reach;
mod repair;
mod routes;

pub(crate) use input::{Failure, Itinerary, Timing, Vehicle};
use legs::Legs;
use routes::{Candidate, Router, Trouble};

use super::by_cost;
use super::distances::{DistanceCache, Halt};
use super::part::Part;
use super::problem::{DistanceSource, Problem, Solution};
use super::solver::{Routes, Solver};
use super::subset::Subset;
use crate::Objective;
use crate::graph::Cost;

/// As [`solve`](super::solve), in the least time and within the batteries. The solution's bound is on
/// the cost of routes through the goals that it serves.
pub(crate) fn solve_timed(
    problem: &Problem,
    timing: &Timing,
    lower: &[Cost],
    source: &mut impl DistanceSource,
) -> Result<(Solution, Itinerary), Failure> {
    let mut cache = DistanceCache::new(problem.tree, source);
    let (stops, onward) =
        (vec![Vec::new(); problem.robots.len()], vec![None; problem.robots.len()]);
    let (mut itinerary, mut bounds) =
        (Itinerary { stops, onward, ..Itinerary::default() }, Vec::new());
    for part in Part::split_unmerged(problem) {
        let legs = Legs::new(Solver::new(problem, &part, lower, &mut cache, 0), timing);
        let (best, by_cost) = solve_part(problem, legs).map_err(|trouble| match trouble {
            Trouble::Halted => Failure::Cancelled,
            Trouble::Stranded(robot) => Failure::Stranded(part.robots[robot]),
        })?;
        let stop = |&node: &usize| part.stops[node];
        for ((&robot, route), &onward) in part.robots.iter().zip(&best.routes).zip(&best.onward) {
            itinerary.onward[robot] = onward;
            itinerary.stops[robot] = route.iter().filter_map(stop).collect();
        }
        itinerary.left_out.extend(best.left_out.iter().filter_map(stop));
        let edge = |&(a, b, cost): &(usize, usize, Cost)| Some((stop(&a)?, stop(&b)?, cost));
        itinerary.tree.extend(by_cost.tree.iter().filter_map(edge));
        let time_cost = objective(problem, &best);
        itinerary.time_cost = problem.objective.of_seconds([itinerary.time_cost, time_cost]);
        itinerary.time_bound =
            problem.objective.of_seconds([itinerary.time_bound, by_cost.time_bound.min(time_cost)]);
        bounds.push(by_cost.lower_bound);
    }
    itinerary.left_out.sort_unstable();
    let costs = cache.costs(problem.robots, &itinerary.stops).map_err(|Halt| Failure::Cancelled)?;
    cache.report(problem.objective.of(&costs));
    let goals = |stops: &Vec<usize>| {
        stops.iter().copied().filter(|&it| it < problem.pinned.len()).collect()
    };
    let orders = itinerary.stops.iter().map(goals).collect();
    let lower_bound = problem.objective.of(&bounds);
    Ok((Solution { orders, costs, lower_bound, stopped: cache.stopped }, itinerary))
}

fn objective(problem: &Problem, candidate: &Candidate) -> f64 {
    if problem.objective == Objective::MinMax { candidate.score.1 } else { candidate.score.2 }
}

fn solve_part(problem: &Problem, mut legs: Legs) -> Result<(Candidate, ByCost), Trouble> {
    let goals: Vec<_> = (0..legs.table().goals).collect();
    let standing = standing_routes(problem, &legs);
    let mut by_cost = ByCost::find(problem, &mut legs, &goals, standing.is_none())?;
    let mut router = Router::new(legs, problem.keep_order);
    let mut best = router.settle(&by_cost.routes)?;
    let standing = standing.map(|routes| router.settle(&routes)).transpose()?;
    let is_best = best.routes == by_cost.routes && is_time_as_cost(&router.legs);
    if let Some(standing) = standing.as_ref().filter(|standing| standing.score < best.score) {
        best.clone_from(standing);
    }
    if problem.improve && !problem.keep_order && !is_best && !goals.is_empty() {
        // A halt leaves the best routes so far, and its reason in the cache.
        let _ = anneal::improve(&mut router, &mut best, standing.is_some());
    }
    let margin = problem.standing.map_or(0.0, |(_, margin)| margin);
    let limit = (best.score.0, objective(problem, &best) * (1.0 + margin));
    let best = standing.filter(|it| (it.score.0, objective(problem, it)) <= limit).unwrap_or(best);
    if !best.left_out.is_empty() {
        let served: Vec<_> =
            goals.into_iter().filter(|it| best.left_out.binary_search(it).is_err()).collect();
        by_cost = ByCost::find(problem, &mut router.legs, &served, false)?;
    }
    Ok((best, by_cost))
}

/// Whether routes that need no charging are best in time if they are best in cost.
fn is_time_as_cost(legs: &Legs) -> bool {
    let is_alike =
        legs.vehicles.iter().all(|it| it.speed.total_cmp(&legs.vehicles[0].speed).is_eq());
    let waits_count = legs.solver.aim.objective == Objective::MinMax && legs.vehicles.len() > 1;
    is_alike && !(waits_count && legs.waits.iter().any(|&wait| wait > 0.0))
}

/// The standing orders as this part's nodes, if they hold most of its goals.
fn standing_routes(problem: &Problem, legs: &Legs) -> Option<Routes> {
    let (orders, part) = (problem.standing.filter(|_| !problem.keep_order)?.0, legs.solver.part);
    let mut is_taken = vec![false; part.goals.len()];
    let route = |(robot, &index): (usize, &usize)| {
        let order = orders.get(index).into_iter().flatten();
        let nodes =
            order.filter_map(|&goal| part.goals.binary_search_by_key(&goal, |it| it[0]).ok());
        let own = nodes.filter(|&node| legs.may_serve(robot, node));
        own.filter(|&node| !std::mem::replace(&mut is_taken[node], true)).collect()
    };
    let routes: Routes = part.robots.iter().enumerate().map(route).collect();
    (2 * routes.iter().map(Vec::len).sum::<usize>() > part.goals.len()).then_some(routes)
}

/// What ordering by cost alone finds for some goals. A stop to charge makes no route cheaper.
struct ByCost {
    routes: Routes,
    tree: Vec<(usize, usize, Cost)>,
    lower_bound: Cost,
    time_bound: f64,
}

impl ByCost {
    /// A fleet's routes are improved only if they are wanted.
    fn find(
        problem: &Problem,
        legs: &mut Legs,
        goals: &[usize],
        wants_routes: bool,
    ) -> Result<Self, Halt> {
        let robots: Vec<_> = (0..legs.vehicles.len()).collect();
        let mut subset = Subset::new(&mut legs.solver, goals, &robots);
        let improve = problem.improve && (wants_routes || robots.len() == 1);
        let (objective, keep_order) = (problem.objective, problem.keep_order);
        let tree = subset.spanning_tree()?;
        let mut solve = |objective, improve| {
            subset.solve(&tree, |plain, lower, cache| {
                by_cost::solve(&Problem { objective, keep_order, improve, ..*plain }, lower, cache)
            })
        };
        let solution = solve(objective, improve)?;
        let is_total = robots.len() == 1 || objective == Objective::MinSum;
        let total = if is_total {
            solution.lower_bound
        } else {
            solve(Objective::MinSum, false)?.lower_bound
        };
        let tree =
            tree.into_iter().map(|(a, b, cost)| (subset.nodes[a], subset.nodes[b], cost)).collect();
        let asked = subset.asked;
        legs.solver.measure(asked)?;
        let [dearest, total] = [solution.lower_bound, total]
            .map(|cost| legs.to_metres(legs.table().scale.length(cost)));
        let time_bound = bound::seconds(legs, goals, dearest, total);
        Ok(Self { routes: solution.orders, tree, lower_bound: solution.lower_bound, time_bound })
    }
}
