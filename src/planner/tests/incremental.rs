//! Plans that take over from the ones before, held to plans that know nothing of them.

use fastrand::Rng;
use proptest::prelude::*;

use super::{assert_near, point_robot};
use crate::graph::{Cell, Grid, Regions, Shape};
use crate::path;
use crate::planner::LegCache;
use crate::planner::smoothing::SmoothLegs;
use crate::testing::{any_search, seeded};
use crate::{Config, Control, End, Heuristic, Map, MapType, Mission, Origin, Planner, Point};

/// A square of cells of one metre, of which a map shows a part.
struct Site {
    side: usize,
    values: Vec<i8>,
    /// The map's first column and row, and its size.
    window: [usize; 4],
}

impl Site {
    fn new(side: usize, paints: &[i8], rng: &mut Rng) -> Self {
        let mut new =
            Self { side, values: vec![0; side * side], window: [4, 4, side - 8, side - 8] };
        (0..side * side / 60).for_each(|_| new.paint(paints, rng));
        new
    }

    /// Draws a wall, a block or a clearing.
    fn paint(&mut self, paints: &[i8], rng: &mut Rng) {
        let (x, y, value) =
            (rng.usize(..self.side), rng.usize(..self.side), paints[rng.usize(..paints.len())]);
        let [width, height] = rng.choice([[1, 14], [14, 1], [5, 5], [1, 1]]).unwrap();
        for row in self.values.chunks_mut(self.side).skip(y).take(height) {
            row[x..self.side.min(x + width)].fill(value);
        }
    }

    fn map(&self) -> Map {
        let [x, y, width, height] = self.window;
        let rows = self.values.chunks(self.side).skip(y).take(height);
        let values = rows.flat_map(|row| &row[x..x + width]).copied().collect();
        Map::new(width, height, 1.0, Origin { x: x as f64, y: y as f64, yaw: 0.0 }, values).unwrap()
    }

    fn any_point(&self, rng: &mut Rng) -> Point {
        let [x, y] = [(); 2].map(|()| rng.usize(6..self.side - 6) as f64 + 0.5);
        Point::new(x, y)
    }
}

fn any_config(search: &Config, rng: &mut Rng) -> Config {
    Config {
        map_type: if rng.bool() { MapType::Occupancy } else { MapType::Costmap },
        robot_radius: if rng.u8(..4) == 0 { 1.2 } else { 0.0 },
        inflation_radius: if rng.u8(..4) == 0 { 3.5 } else { 0.0 },
        corner_cutting: rng.u8(..8) == 0,
        cost_weight: if rng.u8(..4) == 0 { 7.0 } else { 2.0 },
        goal_tolerance: 3.0,
        ..search.clone()
    }
}

fn check_series(search: &Config, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let paints: &[i8] = if rng.u8(..3) == 0 { &[0, 0, 100] } else { &[0, 0, 20, 60, 100, 100, -1] };
    let (mut site, mut config) =
        (Site::new(rng.usize(24..80), paints, &mut rng), any_config(search, &mut rng));
    let goals: Vec<_> = (0..rng.usize(1..16)).map(|_| site.any_point(&mut rng)).collect();
    let mut mission =
        Mission::new(site.any_point(&mut rng), goals, rng.choice([End::Any, End::Start]).unwrap());
    let (mut planner, mut cache, control) = (None, LegCache::default(), Control::default());
    for _ in 0..10 {
        match rng.u8(..12) {
            0 => mission.goals.push(site.any_point(&mut rng).into()),
            1 => drop(mission.goals.pop()),
            2 => mission.robots[0].start = Some(site.any_point(&mut rng)),
            3 => mission.goals.extend(mission.goals.first().cloned()),
            4 | 5 => {
                let [x, y] = [(); 2].map(|()| rng.usize(..6));
                site.window =
                    [x, y, site.side - x - rng.usize(..6), site.side - y - rng.usize(..6)];
            }
            6 if rng.u8(..3) == 0 => config = any_config(search, &mut rng),
            _ => (0..rng.usize(1..4)).for_each(|_| site.paint(paints, &mut rng)),
        }
        let Ok(next) = Planner::after(planner.as_ref(), &site.map().into(), &config) else {
            return;
        };
        let next = planner.insert(next);
        if rng.bool() {
            next.build_tables(&control);
        }
        let plain = Config { heuristic: Heuristic::Octile, ..config.clone() };
        let fresh = Planner::new(&site.map(), &plain).unwrap();
        let (found, expected) =
            (next.replan(&mission, None, Some(&mut cache), &control), fresh.plan(&mission));
        assert_eq!(found.as_ref().err(), expected.as_ref().err());
        let (Ok(found), Ok(expected)) = (found, expected) else { continue };
        assert_eq!(
            (&found.skipped, found.tree_cost.to_bits()),
            (&expected.skipped, expected.tree_cost.to_bits())
        );
        assert!(found.lower_bound <= expected.cost + 1e-9);
        if found.routes[0].order.len() <= 10 {
            assert_near(found.cost, expected.cost);
        }
        // Where its own order puts them, which is on the same cells.
        let (route, mut in_order) = (&found.routes[0], mission.clone());
        let place = |at: usize| Point::new(route.path[at].x, route.path[at].y);
        in_order.goals = route.arrivals.iter().map(|&at| place(at).into()).collect();
        (in_order.robots[0].start, in_order.keep_order) = (Some(place(0)), true);
        assert_eq!(fresh.plan(&in_order).unwrap().cost.to_bits(), found.cost.to_bits());
        assert!(path::check::is_clear(&site.map(), &config, &route.path, None));
    }
}

proptest! {
    #![proptest_config(seeded(150))]

    #[test]
    fn after_any_series_of_changes_a_plan_costs_what_a_fresh_one_does(search in any_search(), seed: u64) {
        check_series(&search, seed);
    }

    #[test]
    fn a_leg_is_smoothed_as_if_for_the_first_time(seed: u64) {
        let (mut rng, paints) = (Rng::with_seed(seed), [0, 0, 30, 60, 100]);
        let (mut site, config) = (Site::new(30, &paints, &mut rng), any_config(&point_robot(), &mut rng));
        let [x, y] = [(); 2].map(|()| rng.i32(0..12));
        let cells = [(); 4].map(|()| Cell::new(x + rng.i32(0..10), y + rng.i32(0..10)));
        let (turns, mut earlier) = (path::turns(cells), None);
        for _ in 0..20 {
            site.paint(&paints, &mut rng);
            let Ok(planner) = Planner::after(None, &site.map().into(), &config) else { break };
            let mut ends = [cells[0], cells[3]].map(Cell::centre_3d);
            ends[0].x += if rng.u8(..8) == 0 { 0.3 } else { 0.0 };
            let legs = SmoothLegs::new(&planner.prepared);
            let found = legs.smooth(ends, turns.clone(), earlier.as_ref());
            prop_assert_eq!(found, path::smooth(&planner.prepared.grid, ends, &turns));
            earlier = Some(legs);
        }
    }

    #[test]
    fn a_patched_grid_is_the_one_that_is_built_anew(seed: u64) {
        let (mut rng, paints) = (Rng::with_seed(seed), [0, 30, 99, 100, -1]);
        let (mut site, shape) = (Site::new(220, &paints, &mut rng), Shape::of(&any_config(&point_robot(), &mut rng)));
        let old = site.map();
        site.paint(&paints, &mut rng);
        let new = site.map();
        let (before, fresh) = (Grid::new(&old, shape), Grid::new(&new, shape));
        let Some((patched, changed)) = before.patched(&new, &new.differences(&old)) else { return Ok(()) };
        let regions = Regions::after(Some((&Regions::new(&before), &before)), &patched);
        let fresh_regions = Regions::new(&fresh);
        prop_assert_eq!(patched.is_uniform(), fresh.is_uniform());
        for cell in fresh.whole().cells() {
            let state = |grid: &Grid| (grid.value(cell), grid.is_wall(cell));
            prop_assert_eq!((state(&patched), regions.of(cell)), (state(&fresh), fresh_regions.of(cell)));
            prop_assert!(state(&before) == state(&fresh) || changed.iter().any(|block| block.nearest_to(cell) == cell));
        }
    }
}

#[test]
fn a_change_that_touches_no_leg_costs_no_search() {
    let mut rng = Rng::with_seed(1);
    let mut site = Site::new(120, &[0, 40, 100], &mut rng);
    let goals: Vec<_> = (0..20).map(|_| site.any_point(&mut rng)).collect();
    let (mission, config) = (
        Mission::new(Point::new(60.5, 60.5), goals, End::Start),
        any_config(&point_robot(), &mut rng),
    );
    let (first, mut cache) = (Planner::new(&site.map(), &config).unwrap(), LegCache::default());
    let mut expanded = |planner: &Planner| {
        planner.replan(&mission, None, Some(&mut cache), &Control::default()).unwrap().expanded
    };
    assert!(expanded(&first) > 0);
    site.values[4 * 120 + 4] = 100;
    assert_eq!(expanded(&Planner::after(Some(&first), &site.map().into(), &config).unwrap()), 0);
}

#[test]
fn plans_on_tiles_are_the_same_on_any_number_of_threads() {
    let plans = |threads| {
        let mut rng = Rng::with_seed(2);
        let mut site = Site::new(150, &[0, 0, 20, 60, 100], &mut rng);
        let goals: Vec<_> = (0..150).map(|_| site.any_point(&mut rng)).collect();
        let mission = Mission::new(site.any_point(&mut rng), goals, End::Start);
        let config = Config { goal_tolerance: 3.0, time_limit: 0.0, ..point_robot() };
        let (mut planner, mut cache) = (None, LegCache::default());
        let replan = |_| {
            site.paint(&[0, 100], &mut rng);
            let next = Planner::after(planner.as_ref(), &site.map().into(), &config).unwrap();
            let plan = next.replan(&mission, None, Some(&mut cache), &Control::default()).unwrap();
            assert!(planner.insert(next).tiled.is_some());
            (plan.routes, plan.tree, plan.expanded)
        };
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build().unwrap();
        pool.install(|| (0..3).map(replan).collect::<Vec<_>>())
    };
    assert!(plans(1) == plans(5));
}

#[test]
fn hundreds_of_stops_in_one_tile_get_their_least_tree() {
    let map = Map::new(100, 100, 1.0, Origin::default(), vec![10; 100 * 100]).unwrap();
    let goals = (0..400).map(|at| Point::new(f64::from(at % 20) + 0.5, f64::from(at / 20) + 0.5));
    let mission = Mission::new(Point::new(99.5, 19.5), goals, End::Start);
    let plan = Planner::new(&map, &point_robot()).unwrap().plan(&mission).unwrap();
    assert_near(plan.tree_cost, 1.2 * (399.0 + 80.0));
    assert!(plan.cost < 1.05 * 1.2 * (399.0 + 160.0));
}
