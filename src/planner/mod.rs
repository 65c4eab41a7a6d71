//! All the steps, from a map and a mission to a plan.

mod assembly;
mod heights;
mod landmark_cache;
mod leg;
mod leg_cache;
mod legs;
mod prepared;
mod query;
mod routes;
mod searches;
mod smoothing;
mod snap;
mod stops;
#[cfg(test)]
mod tests;
mod tiled_map;
mod timing;
mod traffic;
mod warnings;
mod windows;
mod workers;

use std::sync::{Arc, OnceLock};
use std::time::{Duration, Instant};

pub(crate) use heights::Heights;
use landmark_cache::{Floor, LandmarkCache};
pub(crate) use leg_cache::LegCache;
use prepared::PreparedMap;
use query::Query;
use searches::{OnNodes, OnTiles};
use stops::{Placer, Stops};
use tiled_map::TiledMap;
pub(crate) use windows::{Scheduled, plan_in_time};
use workers::Workspaces;

use crate::error::{Error, Result};
use crate::graph::{Block, Cell, Graph, Node, Shape, with_graph};
use crate::heuristic::Landmarks;
use crate::map::VoxelMap;
use crate::tiles::Terminals;
use crate::{
    Config, Control, End, ErrorKind, Heuristic, Map, Mission, Place, Plan, RobotType, Route, Stage,
};

/// In a volume a sweep costs far more than a leg's search, so a single plan repays only a pair of
/// landmarks for so many stops.
const STOPS_FOR_TWO_LANDMARKS: usize = 12;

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
    /// What a grid with no corner graph is searched on.
    tiled: Option<Arc<TiledMap>>,
    /// The tables for a search on nodes.
    landmarks: Arc<OnceLock<LandmarkCache>>,
    /// The floor of the last tables, for the next to be built on.
    floor: Option<Arc<Floor>>,
    workspaces: Arc<Workspaces>,
}

impl Planner {
    /// Builds the graph and its landmark tables, on all cores.
    ///
    /// # Errors
    ///
    /// If a parameter is out of range, or does not suit a volume, or the map has no free cell.
    pub fn new(map: &Map, config: &Config) -> Result<Self> {
        let planner = Self::after(None, &Arc::new(map.clone()), config)?;
        planner.build_tables(&Control::default());
        Ok(planner)
    }

    /// Builds the graph and its tiles, and takes from `earlier` whatever still holds. Landmark tables
    /// for corners or voxels are left to [`build_tables`](Self::build_tables).
    pub(crate) fn after(earlier: Option<&Self>, map: &Arc<Map>, config: &Config) -> Result<Self> {
        let mut planner = Self::without_tiles(earlier, map, config)?;
        planner.build_tiles(earlier);
        Ok(planner)
    }

    /// A planner for [`plan_once`](Self::plan_once).
    pub(crate) fn for_one_plan(map: &Arc<Map>, config: &Config) -> Result<Self> {
        Self::without_tiles(None, map, config)
    }

    fn without_tiles(earlier: Option<&Self>, map: &Arc<Map>, config: &Config) -> Result<Self> {
        config.validate()?;
        if map.is_volume() {
            check_for_volume(config)?;
        }
        let shape = Shape::on(map, config);
        let workspaces =
            earlier.map_or_else(Arc::default, |earlier| Arc::clone(&earlier.workspaces));
        let prepared = match earlier {
            Some(earlier) if earlier.prepared.is_of(map, shape) => Arc::clone(&earlier.prepared),
            _ => Arc::new(PreparedMap::new(earlier.map(|old| &*old.prepared), map, shape)?),
        };
        let landmarks = match earlier.filter(|earlier| earlier.config.landmarks == config.landmarks)
        {
            Some(earlier) if Arc::ptr_eq(&earlier.prepared, &prepared) => {
                Arc::clone(&earlier.landmarks)
            }
            earlier => {
                let kept =
                    earlier.and_then(|earlier| earlier.landmarks.get()?.carried_to(&prepared));
                Arc::new(kept.map_or_else(OnceLock::new, OnceLock::from))
            }
        };
        let floor = earlier.filter(|_| landmarks.get().is_none()).and_then(|earlier| {
            earlier.landmarks.get().map(LandmarkCache::floor).or(earlier.floor.as_ref()).cloned()
        });
        Ok(Self { config: config.clone(), prepared, tiled: None, landmarks, floor, workspaces })
    }

    fn build_tiles(&mut self, earlier: Option<&Self>) {
        let earlier = earlier.and_then(|it| Some((&it.prepared, it.tiled.as_deref()?)));
        self.tiled = TiledMap::new(&self.prepared, &self.config, earlier).map(Arc::new);
    }

    /// Makes the memory ready for the first patches of a new grid.
    pub(crate) fn prepare_for_patches(&self) {
        let PreparedMap { map, grid, changed, .. } = &*self.prepared;
        if changed.is_none() && !map.is_volume() {
            map.values.prepare_for_copies();
            grid.prepare_for_copies();
        }
    }

    /// Builds the tables if they are missing, unless cancelled. Plans go on meanwhile.
    pub(crate) fn build_tables(&self, control: &Control) {
        if self.tables() == Tables::Missing {
            workers::aside(|| self.build_landmarks(self.config.landmarks, control));
        }
    }

    fn build_landmarks(&self, count: usize, control: &Control) {
        let (prepared, floor) = (&self.prepared, self.floor.as_deref());
        if self.tables() == Tables::Missing
            && let Ok(built) =
                LandmarkCache::build(prepared, floor, count, &self.workspaces, control)
        {
            self.landmarks.get_or_init(|| built);
        }
    }

    pub(crate) fn tables(&self) -> Tables {
        match self.landmarks.get() {
            _ if self.config.heuristic != Heuristic::Landmark => Tables::Unused,
            _ if self.tiled.as_ref().is_some_and(|tiled| tiled.has_kept_landmarks) => Tables::Kept,
            _ if self.tiled.is_some() => Tables::Fresh,
            None => Tables::Missing,
            Some(tables) if tables.was_built_on(&self.prepared) => Tables::Fresh,
            Some(_) => Tables::Kept,
        }
    }

    /// Plans the one mission that this planner is for, and builds tables only if that repays them.
    pub(crate) fn plan_once(&mut self, mission: &Mission) -> Result<Plan> {
        let (began, prepared) = (Instant::now(), Arc::clone(&self.prepared));
        let grid = &prepared.grid;
        mission.validate()?;
        let ends = mission.robots.iter().flat_map(|robot| {
            [robot.start.as_ref(), if let End::At(end) = &robot.end { Some(end) } else { None }]
        });
        let points = mission
            .goals
            .iter()
            .map(|goal| &goal.point)
            .chain(ends.flatten())
            .chain(&mission.chargers);
        let (frame, heights) = (self.prepared.frame(), self.heights());
        let cell = |at| Cell::containing_3d(frame.to_cells_3d(heights.on_map(Place::Goal(0), at)));
        let cells: Vec<_> = points.map(cell).collect();
        // Each search takes one sweep of the map at the worst, and so does each landmark.
        if cells.len() <= 3 {
            return self.plan(mission);
        }
        let span = Block::around(&cells).sides().into_iter().max().unwrap_or(1) - 1;
        let dimensions = if grid.is_volume() { 3 } else { 2 };
        let may_build = self.tables() == Tables::Missing || prepared.suits_tiles();
        if may_build && span.saturating_pow(dimensions) < grid.nodes() / 16 {
            // Stops that lie close together may still be far apart by the way.
            let control = Control::with_budget(grid.nodes() / 4);
            let plan = self.plan_with(mission, &control);
            if !control.is_cancelled() {
                return plan;
            }
        }
        let lost = began.elapsed();
        let most = if grid.is_volume() {
            2 * (cells.len() / STOPS_FOR_TWO_LANDMARKS).max(1)
        } else {
            usize::MAX
        };
        self.build_tiles(None);
        self.build_landmarks(self.config.landmarks.min(most), &Control::default());
        let mut plan = self.plan(mission)?;
        plan.timings.plan += lost;
        Ok(plan)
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
        self.replan(mission, None, None, control)
    }

    /// Plans, but keeps the `standing` orders (one for each robot) if they serve the same goals
    /// and cost at most `reorder_margin` more. With a cache, it searches only for what the plans
    /// before have not found, or the map has since changed.
    pub(crate) fn replan(
        &self,
        mission: &Mission,
        standing: Option<&[Vec<usize>]>,
        mut cache: Option<&mut LegCache>,
        control: &Control,
    ) -> Result<Plan> {
        if !mission.is_kept_apart(&self.config) {
            return self.find_routes(mission, standing, cache, control);
        }
        let began = Instant::now();
        let mut schedule = |mission: &Mission| {
            let plan = self.find_routes(mission, standing, cache.as_deref_mut(), control)?;
            let routes = self.keep_apart(mission, plan.routes, control)?;
            Ok(Plan { routes, ..plan })
        };
        let attempt = |mission: &Mission| {
            schedule(mission).or_else(|error: Error| {
                let may_help = error.kind() == ErrorKind::Unsafe && mission.has_batteries();
                let crowded =
                    may_help.then(|| schedule(&Mission { is_crowded: true, ..mission.clone() }));
                crowded.and_then(Result::ok).ok_or(error)
            })
        };
        let (mut plan, late) = plan_in_time(mission, attempt)?;
        plan.warnings.extend(late);
        plan.timings.plan = began.elapsed();
        Ok(plan)
    }

    /// As [`replan`](Self::replan), with each route as if its robot were alone.
    pub(crate) fn find_routes(
        &self,
        mission: &Mission,
        standing: Option<&[Vec<usize>]>,
        cache: Option<&mut LegCache>,
        control: &Control,
    ) -> Result<Plan> {
        let began = Instant::now();
        mission.validate()?;
        let stops = Stops::place(&Placer::new(&self.prepared, mission, &self.config, control))?;
        let (prepared, config, workspaces) = (&self.prepared, &self.config, &*self.workspaces);
        let query = Query {
            prepared,
            config,
            workspaces,
            mission,
            stops: &stops,
            standing,
            control,
            began,
        };
        let cells = stops.cells();
        control.report(Stage::Tree, None);
        let mut plan = if let Some(tiled) = &self.tiled {
            let mut terminals = Terminals::new(&tiled.tiles, &tiled.landmarks, &cells);
            if config.heuristic == Heuristic::Exact {
                terminals = terminals.with_exact_bounds(control)?;
            }
            assembly::plan_on(&OnTiles::new(&terminals, &query), &query, tiled.build_time, cache)
        } else if let Some((corners, grid)) = prepared.corners() {
            let graph = corners.link(grid, &cells);
            let terminals: Vec<_> = cells.iter().map(|&cell| graph.node(cell)).collect();
            self.plan_on_nodes(&graph, &terminals, &query, cache)
        } else {
            let terminals: Vec<_> = cells.iter().map(|&cell| prepared.grid.node(cell)).collect();
            with_graph!(&prepared.grid, graph => self.plan_on_nodes(graph, &terminals, &query, cache))
        }?;
        plan.warnings = warnings::of(&query, &plan.routes);
        plan.timings.plan = began.elapsed();
        Ok(plan)
    }

    fn plan_on_nodes(
        &self,
        graph: &impl Graph,
        terminals: &[Node],
        query: &Query,
        cache: Option<&mut LegCache>,
    ) -> Result<Plan> {
        let tables = self.landmarks.get().filter(|_| self.config.heuristic == Heuristic::Landmark);
        let own_tables = match self.config.heuristic {
            Heuristic::Exact => Landmarks::exact(graph, terminals, 0, query.control)?,
            _ => Landmarks::none(graph),
        };
        let landmarks = tables.map_or(&own_tables, LandmarkCache::landmarks);
        let build_time = tables.map_or(Duration::ZERO, LandmarkCache::build_time);
        assembly::plan_on(
            &OnNodes::new(graph, landmarks, terminals, query),
            query,
            build_time,
            cache,
        )
    }

    /// A cell's value from 0 to 100 after inflation, or `None` if it is blocked.
    pub(crate) fn cell_value(&self, column: usize, row: usize) -> Option<u8> {
        self.prepared.grid.value(Cell::new(column as i32, row as i32))
    }

    /// The voxels that a volume is planned on.
    pub(crate) fn voxels(&self) -> Option<&VoxelMap> {
        self.prepared.voxels.as_deref()
    }

    pub(crate) fn heights(&self) -> Heights<'_> {
        Heights { map: &self.prepared.map, config: &self.config }
    }
}

impl Scheduled for Plan {
    fn routes(&self) -> impl Iterator<Item = &Route> {
        self.routes.iter()
    }

    fn left_out(&self) -> usize {
        self.skipped.len()
    }
}

/// Refuses parameters that no volume can be planned with.
fn check_for_volume(config: &Config) -> Result<()> {
    let Config { robot_type, min_height, max_height, .. } = *config;
    if robot_type != RobotType::Aerial {
        return Err(Error::parameter(
            "the map is a volume, in which routes leave the ground; set robot_type to aerial",
        ));
    }
    if min_height > max_height {
        return Err(Error::parameter(format!(
            "min_height is {min_height}, which is above the max_height of {max_height}"
        )));
    }
    Ok(())
}
