//! One plan on one graph: the tree, the order and the routes.

use std::time::Duration;

use super::landmark_cache::LandmarkCache;
use super::leg_cache::{KnownLegs, LegCache};
use super::legs::Legs;
use super::query::Query;
use super::smoothing::SmoothLegs;
use super::stops::Placer;
use super::{routes, timing};
use crate::error::{Error, Result};
use crate::graph::{Cell, Cost, Graph, Node};
use crate::heuristic::{Bound, Landmarks};
use crate::steiner::{self, Instance};
use crate::tour::{self, Itinerary, Problem, Solution};
use crate::{Heuristic, Plan, Stage, Timings, path};

pub(super) fn plan_on(
    graph: &impl Graph,
    terminals: &[Node],
    query: &Query,
    tables: Option<&LandmarkCache>,
    mut cache: Option<&mut LegCache>,
) -> Result<Plan> {
    let Query { prepared, config, stops, control, began, workspaces, .. } = *query;

    control.report(Stage::Tree, None);
    let own_tables = match config.heuristic {
        Heuristic::Exact => Landmarks::exact(graph, terminals, 0, control)?,
        _ => Landmarks::none(graph),
    };
    let landmarks = tables.map_or(&own_tables, LandmarkCache::landmarks);
    let bound = Bound::new(graph, landmarks);
    let mut lower = bound.matrix(terminals);
    stops.mark_apart(&mut lower);
    let known = cache.as_mut().map_or_else(Vec::new, |cache| {
        let on_grid = prepared.corners.is_none().then_some(landmarks);
        cache.update(prepared, &stops.cells(), lower.clone(), on_grid);
        cache.tree_edges()
    });
    let mut expanded = 0;
    // The search gets the plain bounds. Raised ones would leave it no order among its open nodes.
    let instance =
        Instance { bound: &bound, terminals, lower: &lower, known: &known, config, control };
    let forest = steiner::grow(&instance, &mut workspaces.borrow(), |_| expanded += 1)?;
    let prepare = prepared.build_time + tables.map(LandmarkCache::build_time).unwrap_or_default();
    let timings = Timings { prepare, tree: began.elapsed(), plan: Duration::ZERO };

    control.report(Stage::Order, None);
    let smoothed = cache.is_some().then(|| SmoothLegs::new(prepared));
    let earlier = cache.as_mut().and_then(|cache| cache.smoothed.take());
    let smooth = |ends, turns: Vec<Cell>| match &smoothed {
        Some(smoothed) => smoothed.smooth(ends, turns, earlier.as_ref()),
        None => path::smooth(&prepared.grid, ends, &turns),
    };
    let mut own_legs = KnownLegs::new();
    let (lower, known) = match &mut cache {
        Some(cache) => (&cache.lower, &mut cache.legs),
        None => (&lower, &mut own_legs),
    };
    let mut legs = Legs::new(&bound, terminals, &forest, query, known, &smooth);
    let tree: Vec<_> =
        forest.edges.iter().map(|edge| (edge.ends[0], edge.ends[1], edge.path.cost)).collect();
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
    legs: &mut Legs<impl Graph>,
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
        standing: standing.as_deref().map(|orders| (orders, config.reorder_margin)),
    };
    if !mission.is_timed() {
        return Ok((tour::solve(&problem, lower, legs).ok_or_else(Error::cancelled)?, None));
    }
    let timing = timing::of(query, legs.metres_per_cost(tree));
    let timed = tour::solve_timed(&problem, &timing, lower, legs);
    let (solution, itinerary) = timed.map_err(|failure| timing::refusal(&failure, query))?;
    Ok((solution, Some(itinerary)))
}

fn finish(
    query: &Query,
    legs: &Legs<impl Graph>,
    tree: &[(usize, usize, Cost)],
    solution: &Solution,
    itinerary: Option<&Itinerary>,
) -> Result<Plan> {
    let Query { prepared, config, mission, stops, control, .. } = *query;
    let placer = Placer::new(prepared, mission, config, control);
    let skipped = stops.skipped_with(itinerary.map_or(&[], |it| &it.left_out), &placer)?;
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
    // Paths may be shorter than their cost says, and no bound is to lie above what the plan takes.
    let duration = mission.objective.of_seconds(routes.iter().map(|route| route.duration));
    let tree = itinerary.map_or(tree, |itinerary| &itinerary.tree);
    let corners = |&(a, b, _): &(usize, usize, _)| {
        let centres = legs.turns(a, b).into_iter().map(Cell::centre_3d);
        centres.map(|centre| prepared.frame().to_world_3d(centre))
    };
    let voxel_size = prepared.voxels.as_ref().map(|voxels| voxels.frame.resolution);
    let heights = tree.iter().filter(|_| voxel_size.is_some()).map(corners);
    Ok(Plan {
        routes,
        skipped,
        moved: stops.moved.clone(),
        cost,
        lower_bound: prepared.metres(solution.lower_bound),
        time_cost: itinerary.map(|itinerary| itinerary.time_cost),
        time_bound: itinerary.map(|itinerary| itinerary.time_bound.min(duration)),
        tree_cost: prepared.metres(tree.iter().map(|edge| edge.2).sum()),
        tree: tree.iter().map(|edge| corners(edge).map(|at| at.xy().into()).collect()).collect(),
        tree_heights: heights.map(|corners| corners.map(|at| at.z).collect()).collect(),
        voxel_size,
        stopped: solution.stopped,
        ..Plan::default()
    })
}
