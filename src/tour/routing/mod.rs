//! Vehicle routing: one model and one search for a fleet, and for any robot with a speed, a battery,
//! loads or time windows.
//!
//! | Module | Job |
//! | --- | --- |
//! | `model`, `goals`, `legs` | The problem, and its legs as far as they have been measured |
//! | `segment`, `timeline` | Windows and loads along one route |
//! | `reach`, `charging`, `stops` | The chargers that a robot can use, and its stops at them |
//! | `chains`, `ruin`, `insertion`, `prices`, `steps`, `anneal` | Ruin and recreate under simulated annealing |
//! | `router`, `score` | Makes any orders feasible with measured legs, and compares the results |
//! | `by_cost`, `bound` | First routes and lower bounds |
//!
//! Windows and batteries are held to the metres of the finished paths. Those are measured as costs are:
//! only for the legs that a route comes to use.

mod anneal;
mod bound;
mod by_cost;
mod chains;
mod charging;
mod goals;
mod insertion;
mod legs;
mod model;
mod prices;
mod reach;
mod router;
mod ruin;
mod score;
mod segment;
mod steps;
mod stops;
mod timeline;

use by_cost::ByCost;
use legs::Legs;
pub(crate) use model::{Demand, Failure, Itinerary, Model, Obstacle, Role, Round, Vehicle};
use router::{Candidate, Router, Trouble};

use super::distances::{DistanceCache, Halt};
use super::part::Part;
use super::problem::{DistanceSource, Problem, Solution};
use super::solver::{Routes, Solver};
use crate::Objective;
use crate::graph::Cost;

/// Improves the best routes of a solver whose problem is a plain fleet's.
pub(super) fn improve_fleet<'a, 's>(solver: Solver<'a, 's>) -> Solver<'a, 's> {
    let Some(first) = solver.best.as_ref().map(|best| best.routes.clone()) else { return solver };
    let mut router = Router::new(Legs::new(solver, &Model::default()), false, true);
    // A halt leaves the best routes so far in the solver, and its reason in the cache.
    let _ = router
        .settle(&first)
        .and_then(|mut best| anneal::improve(&mut router, &mut best, None, false));
    router.legs.solver
}

/// As [`solve`](super::solve), in the least time and within the model's constraints. The solution's
/// bound is on the cost of routes through the goals that it serves.
pub(crate) fn solve_model(
    problem: &Problem,
    model: &Model,
    lower: &[Cost],
    source: &mut impl DistanceSource,
) -> Result<(Solution, Itinerary), Failure> {
    let mut cache = DistanceCache::new(problem.tree, source);
    let (count, objective) = (problem.robots.len(), problem.objective);
    let mut itinerary = Itinerary {
        stops: vec![Vec::new(); count],
        arrivals: vec![Vec::new(); count],
        onward: vec![None; count],
        ..Itinerary::default()
    };
    let (mut bounds, mut finishes) = (Vec::new(), vec![0.0; count]);
    for part in Part::split_unmerged(problem) {
        let legs = Legs::new(Solver::new(problem, &part, lower, &mut cache, 0), model);
        let mut router = Router::new(legs, problem.keep_order, false);
        let (best, by_cost) =
            solve_part(problem, model.round, &mut router).map_err(|trouble| match trouble {
                Trouble::Halted => Failure::Cancelled,
                Trouble::Stranded(robot) => Failure::Stranded(part.robots[robot]),
            })?;
        let stop = |&node: &usize| part.stops[node];
        for (own, (&robot, route)) in part.robots.iter().zip(&best.routes).enumerate() {
            itinerary.onward[robot] = best.onward[own];
            itinerary.stops[robot] = route.iter().filter_map(stop).collect();
            itinerary.arrivals[robot] = router.timeline(own, route).arrivals().collect();
            if objective == Objective::MinMax {
                finishes[robot] = router.times(own, route).finish;
            }
        }
        let left_out =
            best.left_out.iter().map(|&goal| (part.goals[goal][0], router.obstacle(goal)));
        itinerary.left_out.extend(left_out);
        let edge = |&(a, b, cost): &(usize, usize, Cost)| Some((stop(&a)?, stop(&b)?, cost));
        itinerary.tree.extend(by_cost.tree.iter().filter_map(edge));
        itinerary.time_bound = objective.of_seconds([itinerary.time_bound, by_cost.time_bound]);
        bounds.push(by_cost.lower_bound);
    }
    itinerary.left_out.sort_unstable_by_key(|&(goal, _)| goal);
    let costs = cache.costs(problem.robots, &itinerary.stops).map_err(|Halt| Failure::Cancelled)?;
    cache.report(objective.of(&costs));
    let goals = |stops: &Vec<usize>| {
        stops.iter().copied().filter(|&it| it < problem.pinned.len()).collect()
    };
    let orders: Vec<Vec<_>> = itinerary.stops.iter().map(goals).collect();

    // The table's lengths are rounded down, so the objective is taken from the true costs.
    let seconds = |robot: usize| {
        let waits: f64 = orders[robot].iter().map(|&goal| model.goals[goal].wait).sum();
        let work =
            model.vehicles[robot].seconds(costs[robot] as f64 * model.metres_per_cost) + waits;
        work.max(finishes[robot])
    };
    itinerary.time_cost = objective.of_seconds((0..count).map(seconds));
    // The bound sums the same numbers in another order.
    itinerary.time_bound *= 1.0 - 1e-12;
    let lower_bound = objective.of(&bounds);
    Ok((Solution { orders, costs, lower_bound, stopped: cache.stopped }, itinerary))
}

fn solve_part(
    problem: &Problem,
    round: Option<Round>,
    router: &mut Router,
) -> Result<(Candidate, ByCost), Trouble> {
    let goals: Vec<_> = (0..router.legs.table().goals).collect();
    let present = present_routes(problem, router);
    // Routes that ignore windows and loads would be no start, unless their order is given.
    let starts_by_cost = !router.legs.goals.needs_timelines || problem.keep_order;
    let mut by_cost = None;
    let mut best = if starts_by_cost {
        let found = ByCost::find(problem, &mut router.legs, &goals, present.is_none())?;
        router.settle(&by_cost.insert(found).routes)?
    } else {
        let committed =
            with_mandatory_goals(&router.legs, vec![Vec::new(); router.legs.vehicles.len()]);
        router.settle(present.as_ref().unwrap_or(&committed))?
    };
    let present = match present {
        Some(orders) if starts_by_cost => Some(router.settle(&orders)?),
        Some(_) => Some(best.clone()),
        None => None,
    };
    let is_best = by_cost.as_ref().is_some_and(|it| it.routes == best.routes)
        && is_time_as_cost(&router.legs);
    if let Some(present) = &present {
        best.keep_better(present.clone());
    }
    if problem.improve && !problem.keep_order && !is_best && !goals.is_empty() {
        // A halt leaves the best routes so far, and its reason in the cache.
        let _ = anneal::improve(router, &mut best, round, present.is_some());
    }
    if round.is_some() {
        return Ok((best, ByCost::default()));
    }
    if let Some(present) = present.filter(|it| is_worth_keeping(problem, router, it, &best)) {
        best = present;
    }
    let by_cost = match by_cost {
        Some(by_cost) if best.left_out.is_empty() => by_cost,
        _ => {
            let served: Vec<_> =
                goals.into_iter().filter(|it| best.left_out.binary_search(it).is_err()).collect();
            ByCost::find(problem, &mut router.legs, &served, false)?
        }
    };
    Ok((best, by_cost))
}

/// Whether routes that need no charging are best in time if they are best in cost.
fn is_time_as_cost(legs: &Legs) -> bool {
    let is_alike =
        legs.vehicles.iter().all(|it| it.speed.total_cmp(&legs.vehicles[0].speed).is_eq());
    let has_waits = legs.goals.demands.iter().any(|it| it.wait > 0.0)
        || legs.vehicles.iter().any(|it| it.delay > 0.0);
    let waits_count = legs.solver.aim.objective == Objective::MinMax && legs.vehicles.len() > 1;
    is_alike && !(waits_count && has_waits)
}

/// Whether the robots keep their present orders. The margin is a share of the driving alone, since no
/// order changes the waits.
fn is_worth_keeping(
    problem: &Problem,
    router: &Router,
    present: &Candidate,
    best: &Candidate,
) -> bool {
    let legs = &router.legs;
    let margin = problem.present.map_or(0.0, |(_, margin)| margin);
    let driving = best
        .routes
        .iter()
        .enumerate()
        .map(|(robot, route)| legs.seconds(robot, route) - legs.waits(route));
    let objective = |it: &Candidate| {
        if problem.objective == Objective::MinMax { it.score.makespan } else { it.score.total }
    };
    // A single robot's route costs at most twice the tree, unless a constraint forces more.
    let is_unconstrained =
        legs.vehicles.len() == 1 && !legs.goals.needs_timelines && legs.chargers.is_empty();
    let twice_the_tree = legs.table().scale.length(2 * legs.solver.part.weight);
    present.score.missing <= best.score.missing
        && objective(present) <= objective(best) + margin * problem.objective.of_seconds(driving)
        && !(is_unconstrained && legs.table().route_length(0, &present.routes[0]) > twice_the_tree)
}

/// The robots' present orders as this part's nodes, if they hold enough of its goals to go on from.
fn present_routes(problem: &Problem, router: &Router) -> Option<Routes> {
    let (legs, (orders, _)) = (&router.legs, problem.present?);
    let part = legs.solver.part;
    let mut is_taken = vec![false; part.goals.len()];
    let route = |(robot, &index): (usize, &usize)| {
        let order = orders.get(index).into_iter().flatten();
        let nodes =
            order.filter_map(|&goal| part.goals.binary_search_by_key(&goal, |it| it[0]).ok());
        let own = nodes.filter(|&node| legs.goals.may_serve(robot, node));
        own.filter(|&node| !std::mem::replace(&mut is_taken[node], true)).collect()
    };
    let own = with_mandatory_goals(legs, part.robots.iter().enumerate().map(route).collect());
    let whole: Routes = own.iter().map(|route| router.whole_jobs(route)).collect();
    let has_most = 2 * whole.iter().map(Vec::len).sum::<usize>() > part.goals.len();
    (has_most && !problem.keep_order).then_some(whole)
}

/// Puts each robot's fixed goal first, and after it the mandatory goals that its route lacks.
fn with_mandatory_goals(legs: &Legs, mut routes: Routes) -> Routes {
    let goals = &legs.goals;
    let mandatory = (0..legs.table().goals).filter(|&goal| goals.is_mandatory(goal));
    let (fixed, others): (Vec<_>, Vec<_>) = mandatory.partition(|&goal| goals.is_fixed(goal));
    for goal in others.into_iter().chain(fixed) {
        let route = &mut routes[goals.pin(goal).unwrap_or(0)];
        if goals.is_fixed(goal) || !route.contains(&goal) {
            route.retain(|&other| other != goal);
            route.insert(0, goal);
        }
    }
    routes
}
