//! Holds the searches on tiles to Dijkstra's search on the cells.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use fastrand::Rng;
use proptest::prelude::*;

use super::lanes::FAR;
use super::*;
use crate::graph::{Cost, Graph, INFINITE, Node, Regions, Shape};
use crate::steiner::{TiledInstance, grow_on_tiles};
use crate::testing::{any_search, seeded, spanning_costs};
use crate::{Config, Control, Heuristic, Map, MapType, Origin, Variant, path};

fn dijkstra(grid: &Grid, from: Cell) -> Vec<Cost> {
    let mut distances = vec![INFINITE; grid.nodes()];
    let mut queue = BinaryHeap::from([Reverse((0, grid.node(from)))]);
    while let Some(Reverse((g, node))) = queue.pop() {
        if g < distances[node as usize] {
            distances[node as usize] = g;
            grid.neighbours(node, |next, cost| queue.push(Reverse((g + cost, next))));
        }
    }
    distances
}

/// A costmap with all that is built on it.
struct Site {
    map: Map,
    config: Config,
    grid: Grid,
    tiles: Tiles,
    landmarks: SideLandmarks,
}

impl Site {
    fn new(width: usize, values: Vec<i8>, search: &Config) -> Self {
        let map = Map::new(width, values.len() / width, 1.0, Origin::default(), values).unwrap();
        let config = Config { map_type: MapType::Costmap, robot_radius: 0.0, ..search.clone() };
        let grid = Grid::new(&map, Shape::of(&config));
        let tiles = Tiles::new(&grid, None).unwrap();
        let count = if config.heuristic == Heuristic::Landmark { config.landmarks } else { 0 };
        let landmarks = SideLandmarks::place(&tiles, &Regions::new(&grid), count);
        Self { map, config, grid, tiles, landmarks }
    }

    fn random(search: &Config, rng: &mut Rng) -> Self {
        let [width, height] = [(); 2].map(|()| match rng.u8(..4) {
            0 => rng.choice([1, 30, 31, 32, 61, 62, 63]).unwrap(),
            _ => rng.usize(1..110),
        });
        let mut values = vec![rng.choice([0, 0, 98]).unwrap(); width * height];
        for _ in 0..rng.usize(..40) {
            paint(&mut values, width, rng);
        }
        let config = Config {
            cost_weight: rng.choice([0.0, 0.37, 2.0, 2.0, 100.0]).unwrap(),
            corner_cutting: rng.u8(..3) == 0,
            landmarks: search.landmarks * rng.choice([1, 1, 3]).unwrap(),
            ..search.clone()
        };
        Self::new(width, values, &config)
    }

    fn patch(&mut self, rng: &mut Rng) {
        let block = paint(&mut self.map.values, self.map.width, rng);
        self.grid = Grid::new(&self.map, self.grid.shape);
        let tiles = self.tiles.patched(&self.grid, &[block]).unwrap();
        self.landmarks = self.landmarks.repaired(&self.tiles, &tiles).unwrap();
        self.tiles = tiles;
    }

    /// Free cells, of which many lie on the rims and corners of tiles, and some repeat.
    fn any_cells(&self, rng: &mut Rng) -> Vec<Cell> {
        let mut coordinate = |size: i32| {
            let at = rng.i32(0..size);
            if rng.u8(..3) == 0 { at / 31 * 31 + rng.i32(29..=31) } else { at }
        };
        let mut cells: Vec<_> = (0..12)
            .map(|_| Cell::new(coordinate(self.grid.width), coordinate(self.grid.height)))
            .filter(|&cell| self.grid.contains(cell) && self.grid.value(cell).is_some())
            .collect();
        cells.extend(cells.first().copied().filter(|_| rng.bool()));
        cells
    }

    fn assert_path(&self, crossings: &[Crossing], ends: [Cell; 2], cost: Cost) {
        let turns =
            path::turns([ends[0]].into_iter().chain(crossings.iter().flat_map(Crossing::cells)));
        assert_eq!(turns.last(), Some(&ends[1]));
        assert_eq!(
            crate::graph::CellGraph::Grid(self.grid.clone().into()).cost_along(&turns),
            Some(cost)
        );
    }

    /// Checks the bounds, the tree and the legs of some cells. Returns the greatest finite distance.
    fn check(&self, cells: &[Cell], block: Block) -> Cost {
        let (count, control) = (cells.len(), Control::default());
        let nodes: Vec<Node> = cells.iter().map(|&cell| self.grid.node(cell)).collect();
        let sweeps: Vec<_> = cells.iter().map(|&cell| dijkstra(&self.grid, cell)).collect();
        let distance = |a: usize, b: usize| sweeps[a][nodes[b] as usize];
        let mut terminals = Terminals::new(&self.tiles, &self.landmarks, cells);
        let is_exact = self.config.heuristic == Heuristic::Exact;
        if is_exact {
            terminals = terminals.with_exact_bounds(&control).unwrap();
        }

        let mut lower = terminals.pair_bounds();
        let mut legs = LegSearch::new(&terminals);
        for (a, b) in
            (0..count).flat_map(|a| (0..count).filter(move |&b| b != a).map(move |b| (a, b)))
        {
            assert!(lower[a * count + b] <= distance(a, b));
            assert!(!is_exact || lower[a * count + b] >= distance(a, b).min(FAR.into()));
            let found = legs.find([a, b], &control).unwrap();
            assert_eq!(found.as_ref().map_or(INFINITE, |it| it.0), distance(a, b));
            match found {
                Some((cost, path)) if b == (a + 1) % count => {
                    self.assert_path(&path, [cells[a], cells[b]], cost);
                }
                Some(_) => {}
                None => lower[a * count + b] = INFINITE,
            }
        }
        for (bound, sweep) in terminals.bounds_to(block).into_iter().zip(&sweeps) {
            assert!(block.cells().all(|cell| bound <= sweep[self.grid.node(cell) as usize]));
        }

        let instance = TiledInstance {
            terminals: &terminals,
            nodes: &nodes,
            lower: &lower,
            known: &[],
            config: &self.config,
            control: &control,
        };
        let tree = grow_on_tiles(&instance).unwrap();
        let real = |cost: Cost| if cost < INFINITE { cost as f64 } else { f64::INFINITY };
        let metric: Vec<Vec<_>> =
            (0..count).map(|a| (0..count).map(|b| real(distance(a, b))).collect()).collect();
        let expected = spanning_costs(&metric);
        assert_eq!(tree.forest.edges.len(), expected.len());
        assert_eq!(tree.forest.cost(), expected.iter().sum::<f64>() as Cost);
        for (index, path) in &tree.paths {
            let edge = &tree.forest.edges[*index];
            self.assert_path(path, edge.ends.map(|end| cells[end]), edge.path.cost);
        }
        metric.concat().into_iter().filter(|it| it.is_finite()).fold(0.0, f64::max) as Cost
    }
}

fn any_block(width: usize, height: usize, rng: &mut Rng) -> Block {
    let low = Cell::new(rng.i32(0..width as i32), rng.i32(0..height as i32));
    let [dx, dy] = rng.choice([[0, 50], [50, 0], [0, 0], [6, 6], [25, 25]]).unwrap();
    let high = Cell::new((low.x + dx).min(width as i32 - 1), (low.y + dy).min(height as i32 - 1));
    Block { low, high }
}

/// Draws a wall, a clearing, a soft area, noise, specks or a diagonal.
fn paint(values: &mut [i8], width: usize, rng: &mut Rng) -> Block {
    let (block, kind) = (any_block(width, values.len() / width, rng), rng.u8(..8));
    for cell in block.cells() {
        let value = &mut values[cell.y as usize * width + cell.x as usize];
        *value = match kind {
            0 | 1 => 0,
            2 => 60,
            3 => rng.i8(0..99),
            4 if rng.u8(..3) > 0 => *value,
            5 if cell.x - block.low.x != cell.y - block.low.y => *value,
            _ => 100,
        };
    }
    block
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn every_variant_is_exact_on_tiles_after_any_series_of_patches(search in any_search(), seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let mut site = Site::random(&search, &mut rng);
        for _ in 0..2 {
            let block = any_block(site.map.width, site.map.height, &mut rng);
            site.check(&site.any_cells(&mut rng), block);
            for _ in 0..rng.usize(1..6) {
                site.patch(&mut rng);
            }
        }
    }
}

proptest! {
    #![proptest_config(seeded(30))]

    /// One corridor winds through the whole map, at the highest cost that the parameters allow.
    #[test]
    fn paths_that_cost_more_than_32_bits_are_exact(search in any_search(), seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (width, height) = (rng.usize(70..100), 2 * rng.usize(35..45) + 1);
        let is_wall = |x: usize, y: usize| y % 2 == 1 && x != (y / 2 % 2) * (width - 1);
        let values = (0..width * height).map(|at| if is_wall(at % width, at / width) { 100 } else { 99 });
        let config = Config { cost_weight: 100.0, lethal_threshold: 100, ..search };
        let site = Site::new(width, values.collect(), &config);
        let mut cells = site.any_cells(&mut rng);
        cells.truncate(rng.usize(..3));
        cells.extend([Cell::new(0, 0), Cell::new(0, height as i32 - 1)]);
        let longest = site.check(&cells, any_block(width, height, &mut rng));
        prop_assert!(longest > u32::MAX.into());
    }
}

#[test]
fn the_longest_path_inside_a_tile_fits_a_lane() {
    let config = Config { cost_weight: 100.0, ..Config::default() };
    assert!(Config { cost_weight: 100.1, ..config.clone() }.validate().is_err());
    let site = Site::new(1, vec![0], &config);
    assert!(747 * 2 * Cost::from(site.grid.halves()[100][0]) < FAR.into());
}

#[test]
fn equal_tiles_share_a_table_also_after_an_obstacle_has_left() {
    let tables = |tiles: &Tiles| {
        let mut tables: Vec<_> = tiles.tables.iter().map(Arc::as_ptr).collect();
        tables.sort_unstable();
        tables.dedup();
        tables.len()
    };
    let mut site = Site::new(300, vec![10; 300 * 300], &Config::default());
    // The inside, four edges, four corners and the tiles off the map.
    assert_eq!(tables(&site.tiles), 10);
    let block = Block { low: Cell::new(100, 100), high: Cell::new(100, 100) };
    for (value, expected) in [(100, 11), (10, 10)] {
        site.map.values[100 * 300 + 100] = value;
        site.tiles = site.tiles.patched(&Grid::new(&site.map, site.grid.shape), &[block]).unwrap();
        assert_eq!(tables(&site.tiles), expected);
    }
}

#[test]
fn the_variant_and_the_weight_decide_the_work() {
    let mut rng = Rng::with_seed(1);
    let values = (0..400 * 400).map(|at| i8::from(at % 7 == 0)).collect();
    let site = Site::new(400, values, &Config::default());
    let cells: Vec<_> = (0..6).map(|_| Cell::new(rng.i32(0..400), rng.i32(0..400))).collect();
    let nodes: Vec<_> = cells.iter().map(|&cell| site.grid.node(cell)).collect();
    let terminals = Terminals::new(&site.tiles, &site.landmarks, &cells);
    let expanded = |variant, weight| {
        let instance = TiledInstance {
            terminals: &terminals,
            nodes: &nodes,
            lower: &terminals.pair_bounds(),
            known: &[],
            config: &Config { variant, weight, ..Config::default() },
            control: &Control::default(),
        };
        grow_on_tiles(&instance).unwrap().expanded
    };
    assert!(2 * expanded(Variant::Mm, 1.0) < expanded(Variant::Mm, 0.0));
    assert!(2 * expanded(Variant::Mm, 1.0) < expanded(Variant::Bs, 1.0));
    assert!(expanded(Variant::Hs, 0.0) < expanded(Variant::Unmerged, 0.0));
    assert!(2 * expanded(Variant::Bs, 1.0) < expanded(Variant::Kruskal, 1.0));
}
