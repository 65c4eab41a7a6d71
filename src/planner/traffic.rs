//! What keeping a fleet apart needs of the map.

use super::Planner;
use super::prepared::PreparedMap;
use crate::battery::Battery;
use crate::error::Result;
use crate::graph::Cell;
use crate::path;
use crate::traffic::{self, DockLayout, FreeSpace, Margins, Position, Timetable, Trip};
use crate::{Config, Control, End, Map, Mission, Point, Robot, RobotType, Route};

struct FreeCells<'a> {
    prepared: &'a PreparedMap,
    config: &'a Config,
}

impl FreeSpace for FreeCells<'_> {
    fn soft_cost(&self, from: Position, to: Position) -> Option<f64> {
        let grid = &self.prepared.grid;
        let ends = [from, to].map(|at| self.prepared.frame().to_cells_3d(at));
        let value =
            |at| grid.value(Some(Cell::containing_3d(at)).filter(|&cell| grid.contains(cell))?);
        let mean = f64::from(value(ends[0])? + value(ends[1])?) / 200.0;
        (grid.shape.allows_height(to.z) && path::is_shortcut(grid, ends))
            .then(|| mean * grid.cost_weight())
    }

    fn level(&self) -> Option<f64> {
        let flies = self.config.robot_type == RobotType::Aerial;
        (!self.prepared.map.is_volume()).then_some(if flies { self.config.altitude } else { 0.0 })
    }

    fn cell_size(&self) -> f64 {
        self.prepared.frame().resolution
    }
}

impl Mission {
    /// Whether it is a fleet's, and the parameters give that a separation.
    pub(crate) fn is_kept_apart(&self, config: &Config) -> bool {
        config.separation > 0.0 && self.robots.iter().any(|robot| !robot.name.is_empty())
    }
}

impl Planner {
    /// Gives routes their times, detours and holds, or refuses them.
    pub(super) fn keep_apart(
        &self,
        mission: &Mission,
        routes: Vec<Route>,
        control: &Control,
    ) -> Result<Vec<Route>> {
        let trip = |(route, robot)| self.trip(route, robot, mission);
        let trips: Vec<_> = routes.into_iter().zip(&mission.robots).map(trip).collect();
        let routes = trips.iter().map(|trip| &trip.route);
        let starts: Vec<_> = routes.map(|it| (it.robot.as_str(), it.path[0].position())).collect();
        traffic::check_apart(&starts, "start", self.config.separation)?;
        traffic::check_ends(&trips, self.config.separation)?;
        let timetables = self.schedule(&trips, traffic::Lifetime::Mission, control)?;
        traffic::check_whole(&timetables)?;
        Ok(timetables.into_iter().map(|timetable| timetable.route).collect())
    }

    /// The trip of a robot that stands at its route's first pose.
    pub(crate) fn trip(&self, route: Route, robot: &Robot, mission: &Mission) -> Trip {
        let has_end = robot.end != End::Any || self.heights().flight(None).landing.is_some();
        let battery = Battery::of(robot, mission, &self.config);
        Trip { battery, ..Trip::new(route, &mission.goals, robot.planned_speed(), has_end) }
    }

    /// Gives each trip the room to dock at its chargers.
    pub(crate) fn add_dock_areas(
        &self,
        trips: &mut [Trip],
        chargers: &[Point],
        includes_later_stops: bool,
    ) {
        let space = FreeCells { prepared: &self.prepared, config: &self.config };
        let layout = DockLayout {
            docking_distance: self.config.docking_distance,
            robot_radius: self.config.robot_radius,
            chargers: chargers.iter().map(|at| [at.x, at.y]).collect(),
            includes_later_stops,
        };
        for robot in 0..trips.len() {
            trips[robot].dock_areas = layout.areas(robot, trips, &space, Margins::of(&self.config));
        }
    }

    pub(crate) fn schedule(
        &self,
        trips: &[Trip],
        lifetime: traffic::Lifetime,
        control: &Control,
    ) -> Result<Vec<Timetable>> {
        let space = FreeCells { prepared: &self.prepared, config: &self.config };
        traffic::schedule(&space, Margins::of(&self.config), trips, lifetime, control)
    }

    /// A planner whose routes keep the separation from robots that stay at these places.
    pub(crate) fn around(&self, places: &[Position]) -> Result<Self> {
        let (mut map, margins) = (Map::clone(&self.prepared.map), Margins::of(&self.config));
        if let Some(volume) = &mut map.volume {
            let radius = margins.radius - self.config.robot_radius;
            *volume = volume.with_spheres(places.iter().map(|&at| (at, radius)));
            return Self::after(Some(self), &map.into(), &self.config);
        }
        let (frame, level) =
            (map.frame, FreeCells { prepared: &self.prepared, config: &self.config });
        for at in places {
            // The robot's own radius is kept around the cells that this blocks.
            let height = at.z - level.level().unwrap_or(at.z);
            let radius =
                (margins.radius.powi(2) - height.powi(2)).sqrt() - self.config.robot_radius;
            if radius.is_nan() {
                continue;
            }
            let (centre, reach) = (frame.to_cells(at.x, at.y), radius / frame.resolution);
            let span =
                |at: f64, size: usize| (at - reach) as usize..size.min((at + reach + 1.0) as usize);
            let rows = span(centre.y, map.height);
            if rows.is_empty() {
                continue;
            }
            for (y, row) in rows.clone().zip(map.values.rows_mut(rows)) {
                for x in span(centre.x, map.width) {
                    if (Cell::new(x as i32, y as i32).centre() - centre).norm() <= reach {
                        row[x] = 100;
                    }
                }
            }
        }
        Self::after(Some(self), &map.into(), &self.config)
    }
}
