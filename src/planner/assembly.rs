//! One plan on one kind of search: the tree, the order and the routes.

use std::time::Duration;

use super::leg::KnownLegs;
use super::leg_cache::LegCache;
use super::legs::Legs;
use super::query::Query;
use super::searches::{Searches, Tree};
use super::smoothing::SmoothLegs;
use super::stops::Placer;
use super::{routes, timing, workers};
use crate::error::{Error, Result};
use crate::graph::{Cell, Cost};
use crate::tour::{self, Itinerary, Problem, Solution};
use crate::{Plan, Stage, Timings, path};

/// `tables` is the time that it took to build the tables which `searches` uses.
pub(super) fn plan_on(
    searches: &dyn Searches,
    query: &Query,
    tables: Duration,
    mut cache: Option<&mut LegCache>,
) -> Result<Plan> {
    let Query { prepared, stops, control, began, .. } = *query;

    let mut lower = searches.pair_bounds();
    stops.mark_apart(&mut lower);
    let known = cache.as_mut().map_or_else(Vec::new, |cache| {
        cache.update(prepared, &stops.cells(), lower.clone(), searches);
        cache.tree_edges()
    });
    // The search gets the plain bounds. Raised ones would leave it no order among its open nodes.
    let Tree { edges: tree, legs: found, expanded } = searches.tree(&lower, &known)?;
    let prepare = prepared.build_time + tables;
    let timings = Timings { prepare, tree: began.elapsed(), plan: Duration::ZERO };

    control.report(Stage::Order, None);
    let smoothed = cache.is_some().then(|| SmoothLegs::new(prepared));
    let earlier = cache.as_mut().and_then(|cache| cache.smoothed.take());
    let smooth = |ends, turns: Vec<Cell>| match &smoothed {
        Some(smoothed) => smoothed.smooth(ends, turns, earlier.as_ref()),
        None => path::smooth(&prepared.grid, ends, &turns),
    };
    let mut own_legs = KnownLegs::default();
    let (lower, known) = match &mut cache {
        Some(cache) => (&cache.lower, &mut cache.legs),
        None => (&lower, &mut own_legs),
    };
    let mut legs = Legs::new(searches, found, query, known, &smooth);
    let plan = order(query, &tree, lower, &mut legs).and_then(|(solution, itinerary)| {
        Ok(Plan {
            expanded,
            timings,
            ..finish(query, &legs, &tree, &solution, itinerary.as_ref())?
        })
    });
    // Also after a cancel, since the next plan is likely to need the same legs.
    if let Some(cache) = cache {
        cache.learn(&tree);
        cache.smoothed = if plan.is_ok() { smoothed } else { earlier };
    }
    plan
}

/// Only a timed mission has an itinerary.
fn order(
    query: &Query,
    tree: &[(usize, usize, Cost)],
    lower: &[Cost],
    legs: &mut Legs,
) -> Result<(Solution, Option<Itinerary>)> {
    let Query { config, mission, stops, .. } = *query;
    let standing = query.standing.map(|orders| stops.renumber(orders));
    let problem = Problem {
        stops: stops.all.len(),
        robots: &stops.anchors,
        pinned: &stops.pinned,
        tree,
        objective: mission.objective,
        keep_order: mission.keep_order,
        improve: config.improve,
        present: standing.as_deref().map(|orders| (orders, config.reorder_margin)),
    };
    if !mission.is_timed() {
        return Ok((tour::solve(&problem, lower, legs).ok_or_else(Error::cancelled)?, None));
    }
    let model = timing::model(query, legs.metres_per_cost(tree));
    let timed = tour::solve_model(&problem, &model, lower, legs);
    let (solution, itinerary) = timed.map_err(|failure| timing::refusal(&failure, query))?;
    Ok((solution, Some(itinerary)))
}

fn finish(
    query: &Query,
    legs: &Legs,
    tree: &[(usize, usize, Cost)],
    solution: &Solution,
    itinerary: Option<&Itinerary>,
) -> Result<Plan> {
    let Query { prepared, config, mission, stops, control, .. } = *query;
    let placer = Placer::new(prepared, mission, config, control);
    let skipped = stops.skipped_with(itinerary.map_or(&[], |it| &it.left_out), &placer)?;
    if let (Some(itinerary), Some(_)) = (itinerary, mission.round) {
        return Ok(Plan { routes: routes::sketch(query, itinerary), skipped, ..Plan::default() });
    }
    let cost = prepared.metres(mission.objective.of(&solution.costs));
    control.report(Stage::Path, Some(cost));
    let mut routes = routes::build(
        query,
        legs,
        itinerary.map_or(&solution.orders, |it| &it.stops),
        &solution.costs,
    );
    if let Some(itinerary) = itinerary {
        timing::add_to(&mut routes, itinerary, query);
    }
    let tree = itinerary.map_or(tree, |itinerary| &itinerary.tree);
    let corners = workers::share(tree, rayon::current_num_threads(), |&(a, b, _)| {
        let centres = legs.turns(a, b).into_iter().map(Cell::centre_3d);
        centres.map(|centre| prepared.frame().to_world_3d(centre)).collect::<Vec<_>>()
    });
    let voxel_size = prepared.voxels.as_ref().map(|voxels| voxels.frame.resolution);
    let heights = corners.iter().filter(|_| voxel_size.is_some());
    Ok(Plan {
        routes,
        skipped,
        moved: stops.moved.clone(),
        cost,
        lower_bound: prepared.metres(solution.lower_bound),
        time_cost: itinerary.map(|itinerary| itinerary.time_cost),
        time_bound: itinerary.map(|itinerary| itinerary.time_bound),
        tree_cost: prepared.metres(tree.iter().map(|edge| edge.2).sum()),
        tree: corners.iter().map(|edge| edge.iter().map(|at| at.xy().into()).collect()).collect(),
        tree_heights: heights.map(|edge| edge.iter().map(|at| at.z).collect()).collect(),
        voxel_size,
        stopped: solution.stopped,
        ..Plan::default()
    })
}
