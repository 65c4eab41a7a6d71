//! All the steps, from a map and a mission to a plan.

mod landmark_cache;
mod legs;
mod prepared;
mod query;
mod routes;
mod snap;
mod stops;
#[cfg(test)]
mod tests;
mod warnings;
mod workers;

use std::sync::{Arc, OnceLock};
use std::time::Instant;

use landmark_cache::LandmarkCache;
use legs::Legs;
use prepared::PreparedMap;
use query::Query;
use stops::Stops;
use workers::Workspaces;

use crate::error::{Error, Result};
use crate::graph::{Cell, Graph, Node, Shape};
use crate::heuristic::{Bound, Landmarks};
use crate::steiner::{self, Instance};
use crate::{Config, Control, Heuristic, Map, Mission, Plan, Stage, Timings, tour};

/// Whether the landmark tables are there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tables {
    /// The parameters ask for none.
    Unused,
    /// Not built yet; the octile bound stands in.
    Missing,
    /// Kept from an earlier map, on which no cost was higher.
    Kept,
    /// Built for this map.
    Fresh,
}

/// A map made ready for planning. Threads may share it, and plan at the same time.
pub struct Planner {
    config: Config,
    prepared: Arc<PreparedMap>,
    cache: Arc<OnceLock<LandmarkCache>>,
    workspaces: Arc<Workspaces>,
}

impl Planner {
    /// Builds the graph and its landmark tables, on all cores.
    ///
    /// # Errors
    ///
    /// If a parameter is out of range, or the map has no free cell.
    pub fn new(map: &Map, config: &Config) -> Result<Self> {
        let planner = Self::after(None, map, config)?;
        planner.build_tables(&Control::default());
        Ok(planner)
    }

    /// Builds the graph alone, and takes from `earlier` whatever still holds.
    pub(crate) fn after(earlier: Option<&Self>, map: &Map, config: &Config) -> Result<Self> {
        config.validate()?;
        let shape = Shape::of(config);
        let workspaces =
            earlier.map_or_else(Arc::default, |earlier| Arc::clone(&earlier.workspaces));
        let prepared = match earlier {
            Some(earlier) if earlier.prepared.is_of(map, shape) => Arc::clone(&earlier.prepared),
            _ => Arc::new(PreparedMap::new(map, shape)?),
        };
        let cache = match earlier.filter(|earlier| earlier.config.landmarks == config.landmarks) {
            Some(earlier) if Arc::ptr_eq(&earlier.prepared, &prepared) => {
                Arc::clone(&earlier.cache)
            }
            earlier => {
                let kept = earlier.and_then(|earlier| earlier.cache.get()?.carried_to(&prepared));
                Arc::new(kept.map_or_else(OnceLock::new, OnceLock::from))
            }
        };
        Ok(Self { config: config.clone(), prepared, cache, workspaces })
    }

    /// Builds the tables if they are missing, unless cancelled. Plans go on meanwhile.
    pub(crate) fn build_tables(&self, control: &Control) {
        if self.tables() == Tables::Missing
            && let Ok(cache) = workers::aside(|| {
                LandmarkCache::build(
                    &self.prepared,
                    self.config.landmarks,
                    &self.workspaces,
                    control,
                )
            })
        {
            self.cache.get_or_init(|| cache);
        }
    }

    pub(crate) fn tables(&self) -> Tables {
        match self.cache.get() {
            _ if self.config.heuristic != Heuristic::Landmark => Tables::Unused,
            None => Tables::Missing,
            Some(cache) if cache.was_built_on(&self.prepared) => Tables::Fresh,
            Some(_) => Tables::Kept,
        }
    }

    /// Plans a mission.
    ///
    /// # Errors
    ///
    /// If the mission is malformed or has no plan; [`Error::kind`] tells which.
    pub fn plan(&self, mission: &Mission) -> Result<Plan> {
        self.plan_with(mission, &Control::default())
    }

    /// Plans a mission that another thread may watch or cancel.
    ///
    /// # Errors
    ///
    /// As [`plan`](Self::plan), or if it is cancelled before it has a route.
    pub fn plan_with(&self, mission: &Mission, control: &Control) -> Result<Plan> {
        self.replan(mission, None, control)
    }

    /// Plans, but keeps the `standing` orders (one for each robot) if they serve the same goals
    /// and cost at most `reorder_margin` more.
    pub(crate) fn replan(
        &self,
        mission: &Mission,
        standing: Option<&[Vec<usize>]>,
        control: &Control,
    ) -> Result<Plan> {
        let began = Instant::now();
        mission.validate()?;
        let stops = Stops::place(&self.prepared, mission, &self.config, control)?;
        let query = Query { mission, stops: &stops, standing, control, began };
        let (grid, cells) = (&self.prepared.grid, stops.cells());
        let mut plan = if let Some(corners) = &self.prepared.corners {
            let graph = corners.link(grid, &cells);
            self.plan_on(
                &graph,
                &cells.iter().map(|&cell| graph.node(cell)).collect::<Vec<_>>(),
                &query,
            )
        } else {
            self.plan_on(
                grid,
                &cells.iter().map(|&cell| grid.node(cell)).collect::<Vec<_>>(),
                &query,
            )
        }?;
        plan.warnings = warnings::of(&self.prepared, &plan.routes);
        plan.timings.plan = began.elapsed();
        Ok(plan)
    }

    /// A cell's value from 0 to 100 after inflation, or `None` if it is blocked.
    pub(crate) fn cell_value(&self, column: usize, row: usize) -> Option<u8> {
        self.prepared.grid.value(Cell::new(column as i32, row as i32))
    }

    fn plan_on(&self, graph: &impl Graph, terminals: &[Node], query: &Query) -> Result<Plan> {
        let Query { mission, stops, control, began, .. } = *query;
        let (config, prepared) = (&self.config, &*self.prepared);

        control.report(Stage::Tree, None);
        let cache = self.cache.get().filter(|_| config.heuristic == Heuristic::Landmark);
        let own_tables = match config.heuristic {
            Heuristic::Exact => Landmarks::exact(graph, terminals, 0, control)?,
            _ => Landmarks::none(graph),
        };
        let bound = Bound::new(graph, cache.map_or(&own_tables, LandmarkCache::landmarks));
        let mut lower = bound.matrix(terminals);
        stops.mark_apart(&mut lower);
        let mut expanded = 0;
        let instance = Instance { bound: &bound, terminals, lower: &lower, config, control };
        let forest = steiner::grow(&instance, &mut self.workspaces.borrow(), |_| expanded += 1)?;
        let tree_time = began.elapsed();

        control.report(Stage::Order, None);
        let mut legs = Legs::new(self, &bound, terminals, &forest, query);
        let tree: Vec<_> =
            forest.edges.iter().map(|edge| (edge.ends[0], edge.ends[1], edge.path.cost)).collect();
        let standing = query.standing.map(|orders| stops.renumber(orders));
        let problem = tour::Problem {
            stops: terminals.len(),
            robots: &stops.anchors,
            pinned: &stops.pinned,
            tree: &tree,
            objective: mission.objective,
            keep_order: mission.keep_order,
            improve: config.improve,
            standing: standing.as_deref().map(|orders| (orders, config.reorder_margin)),
        };
        let solution = tour::solve(&problem, lower, &mut legs).ok_or_else(Error::cancelled)?;
        let cost = prepared.metres(mission.objective.of(&solution.costs));

        control.report(Stage::Path, Some(cost));
        let corners = |&(a, b, _): &(usize, usize, _)| {
            legs.turns(a, b)
                .into_iter()
                .map(|cell| prepared.frame().to_world(cell.centre()).into())
                .collect()
        };
        Ok(Plan {
            routes: routes::build(prepared, config, query, &solution, &|a, b| legs.turns(a, b)),
            skipped: stops.skipped.clone(),
            moved: stops.moved.clone(),
            cost,
            lower_bound: prepared.metres(solution.lower_bound),
            tree_cost: prepared.metres(forest.cost()),
            tree: tree.iter().map(corners).collect(),
            expanded,
            stopped: solution.stopped,
            warnings: Vec::new(),
            timings: Timings {
                prepare: prepared.build_time
                    + cache.map(LandmarkCache::build_time).unwrap_or_default(),
                tree: tree_time,
                ..Timings::default()
            },
        })
    }
}
