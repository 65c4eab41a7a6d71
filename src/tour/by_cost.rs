//! The order that costs least, with no thought of time or charge.

use super::distances::DistanceCache;
use super::part::Part;
use super::problem::{Problem, Solution};
use super::solver::Solver;
use super::{fleet, route, routing};
use crate::Objective;
use crate::graph::Cost;

/// `None` if it is cancelled before it has a route.
pub(super) fn solve(
    problem: &Problem,
    lower: &[Cost],
    cache: &mut DistanceCache,
) -> Option<Solution> {
    if problem.keep_order {
        return in_given_order(problem, cache);
    }
    let parts = Part::split(problem);
    let present = PresentOrders::measure(problem, &parts, cache);
    let sufficient_bound = present.as_ref().and_then(|it| it.sufficient_bound(problem, &parts));
    let mut solution = match in_best_order(problem, &parts, lower, cache, sufficient_bound)? {
        Outcome::Solved(solution) => solution,
        Outcome::BoundSuffices(lower_bound) => {
            let PresentOrders { orders, costs, .. } = present?;
            return Some(Solution { orders: orders.to_vec(), costs, lower_bound, stopped: None });
        }
    };
    if let Some(present) = present.filter(|it| it.is_good_enough(problem, &parts, &solution)) {
        solution.orders = present.orders.to_vec();
        solution.costs = present.costs;
    }
    Some(solution)
}

fn in_given_order(problem: &Problem, cache: &mut DistanceCache) -> Option<Solution> {
    let mut orders = vec![Vec::new(); problem.robots.len()];
    for (goal, pin) in problem.pinned.iter().enumerate() {
        orders[pin.unwrap_or(0)].push(goal);
    }
    let costs = cache.costs(problem.robots, &orders).ok()?;
    Some(Solution { lower_bound: problem.objective.of(&costs), orders, costs, stopped: None })
}

enum Outcome {
    Solved(Solution),
    /// No order was searched for, since the lower bound is this high.
    BoundSuffices(Cost),
}

fn in_best_order(
    problem: &Problem,
    parts: &[Part],
    lower: &[Cost],
    cache: &mut DistanceCache,
    sufficient_bound: Option<Cost>,
) -> Option<Outcome> {
    let mut orders = vec![Vec::new(); problem.robots.len()];
    let mut costs = vec![0; problem.robots.len()];
    let mut bounds = Vec::new();
    for part in parts {
        let mut solver = Solver::new(problem, part, lower, cache, Objective::MinMax.of(&costs));
        solver.sufficient_bound = sufficient_bound;
        // A halt leaves the best routes so far in the solver, and its reason in the cache.
        if part.robots.len() == 1 {
            let _ = route::solve(&mut solver);
        } else if fleet::begin(&mut solver).is_ok_and(|may_improve| may_improve) {
            solver = routing::improve_fleet(solver);
        }
        if solver.has_sufficient_bound() {
            return Some(Outcome::BoundSuffices(solver.lower_bound()));
        }
        let found = solver.finish(fleet::share_out)?;
        for ((&robot, order), cost) in part.robots.iter().zip(found.orders).zip(found.costs) {
            (orders[robot], costs[robot]) = (order, cost);
        }
        bounds.push(found.lower_bound);
    }
    let lower_bound = problem.objective.of(&bounds);
    Some(Outcome::Solved(Solution { orders, costs, lower_bound, stopped: None }))
}

/// The orders that the robots have now. They are kept if they are at most `margin` worse than the best.
struct PresentOrders<'a> {
    orders: &'a [Vec<usize>],
    costs: Vec<Cost>,
    margin: f64,
}

impl<'a> PresentOrders<'a> {
    /// `None` if there are none, or if they are not valid.
    fn measure(problem: &Problem<'a>, parts: &[Part], cache: &mut DistanceCache) -> Option<Self> {
        let (orders, margin) = problem.present?;
        if !serves_every_goal(problem, parts, orders) {
            return None;
        }
        Some(Self { orders, costs: cache.costs(problem.robots, orders).ok()?, margin })
    }

    /// A single robot's route never costs more than twice the tree.
    fn keeps_guarantee(&self, parts: &[Part]) -> bool {
        self.costs.len() > 1 || self.costs[0] <= 2 * parts[0].weight
    }

    fn is_good_enough(&self, problem: &Problem, parts: &[Part], best: &Solution) -> bool {
        let best = problem.objective.of(&best.costs);
        let limit = best.saturating_add((best as f64 * self.margin) as Cost);
        problem.objective.of(&self.costs) <= limit && self.keeps_guarantee(parts)
    }

    /// For a single robot, a lower bound which proves that its order is good enough.
    fn sufficient_bound(&self, problem: &Problem, parts: &[Part]) -> Option<Cost> {
        (problem.robots.len() == 1 && self.keeps_guarantee(parts))
            .then(|| (self.costs[0] as f64 / (1.0 + self.margin)).ceil() as Cost)
    }
}

/// Whether each goal is served just once, by a robot that may serve it and can reach it.
fn serves_every_goal(problem: &Problem, parts: &[Part], orders: &[Vec<usize>]) -> bool {
    let mut servers = vec![None; problem.pinned.len()];
    let once = orders.iter().enumerate().all(|(robot, order)| {
        order.iter().all(|&goal| servers.get_mut(goal).is_some_and(|s| s.replace(robot).is_none()))
    });
    let allowed = |part: &Part, goal: usize| {
        servers[goal].is_some_and(|robot| {
            part.robots.contains(&robot) && problem.pinned[goal].is_none_or(|pin| pin == robot)
        })
    };
    once && orders.len() == problem.robots.len()
        && parts.iter().all(|part| part.goals.iter().flatten().all(|&goal| allowed(part, goal)))
}
