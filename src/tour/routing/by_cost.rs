//! What ordering by cost alone finds for some goals: first routes, and the bounds.

use super::bound;
use super::legs::Legs;
use crate::Objective;
use crate::graph::Cost;
use crate::tour::by_cost;
use crate::tour::distances::Halt;
use crate::tour::problem::Problem;
use crate::tour::solver::Routes;
use crate::tour::subset::Subset;

/// The bounds hold for the whole model, since no constraint and no stop to charge makes a route cheaper.
#[derive(Default)]
pub(super) struct ByCost {
    pub routes: Routes,
    pub tree: Vec<(usize, usize, Cost)>,
    pub lower_bound: Cost,
    pub time_bound: f64,
}

impl ByCost {
    /// A fleet's routes are improved only if they are wanted.
    pub fn find(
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

        let scale = legs.table().scale;
        let carrying = bound::carrying(legs, goals);
        let shares = if is_total { 1 } else { robots.len() as i64 };
        let lower_bound = solution.lower_bound.max(scale.cost(carrying / shares));
        let total = scale.length(total).max(carrying);
        let [longest, total] = [scale.length(lower_bound), total].map(|it| legs.to_metres(it));
        let time_bound = bound::seconds(legs, goals, longest, total);
        Ok(Self { routes: solution.orders, tree, lower_bound, time_bound })
    }
}
