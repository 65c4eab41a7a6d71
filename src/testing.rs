//! Naive oracles and random inputs for the property tests.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;

use crate::{Config, Heuristic, Map, MapType, Origin, Variant};

/// Seeded, with this many cases unless `PROPTEST_CASES` asks for another number.
pub fn seeded(cases: u32) -> ProptestConfig {
    let cases = std::env::var("PROPTEST_CASES").map_or(cases, |text| text.parse().unwrap());
    ProptestConfig {
        cases,
        rng_seed: RngSeed::Fixed(2021),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// Bellman and Ford's distances from one node.
pub fn distances(nodes: usize, edges: &[(usize, usize, f64)], from: usize) -> Vec<f64> {
    let mut distances = vec![f64::INFINITY; nodes];
    distances[from] = 0.0;
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &(a, b, cost) in edges.iter().chain(edges.iter().rev()) {
            for (tail, head) in [(a, b), (b, a)] {
                if distances[tail] + cost < distances[head] {
                    distances[head] = distances[tail] + cost;
                    changed = true;
                }
            }
        }
    }
    distances
}

/// The distance between each pair of terminals.
pub fn metric(nodes: usize, edges: &[(usize, usize, f64)], terminals: &[usize]) -> Vec<Vec<f64>> {
    let row = |&from| {
        let all = distances(nodes, edges, from);
        terminals.iter().map(|&to| all[to]).collect()
    };
    terminals.iter().map(row).collect()
}

/// The costs of the edges of a minimum spanning forest, by Prim's rule.
pub fn spanning_costs(metric: &[Vec<f64>]) -> Vec<f64> {
    let mut outside: Vec<_> = (0..metric.len()).map(|terminal| (f64::INFINITY, terminal)).collect();
    let mut costs = Vec::new();
    while let Some((cost, terminal)) = outside.pop() {
        costs.extend(cost.is_finite().then_some(cost));
        for (nearest, other) in &mut outside {
            *nearest = nearest.min(metric[terminal][*other]);
        }
        outside.sort_by(|a, b| b.0.total_cmp(&a.0));
    }
    costs
}

/// The grid's graph as the manual states it, written with no thought of speed.
#[derive(Debug)]
pub struct Model {
    pub width: usize,
    /// `None` for a blocked cell.
    pub values: Vec<Option<f64>>,
    pub edges: Vec<(usize, usize, f64)>,
}

impl Model {
    /// Leaves out soft inflation.
    pub fn new(map: &Map, config: &Config) -> Self {
        let (width, cells, resolution) = (map.width, map.values.len(), map.frame.resolution);
        let offset =
            |a: usize, b: usize| ((a % width).abs_diff(b % width), (a / width).abs_diff(b / width));
        let metres = |(dx, dy): (usize, usize)| ((dx * dx + dy * dy) as f64).sqrt() * resolution;
        let is_costmap = config.map_type == MapType::Costmap;
        let lethal = if is_costmap { 99 } else { 65 };
        let is_obstacle = |cell: usize| {
            map.values[cell] >= lethal || (map.values[cell] < 0 && !config.allow_unknown)
        };
        let is_bare = |cell: usize| {
            let is_beside = |other| matches!(offset(cell, other), (0, 1) | (1, 0));
            map.values[cell] == 100 && (0..cells).any(|at| is_beside(at) && !is_obstacle(at))
        };
        let radius = |cell| if !is_costmap || is_bare(cell) { config.robot_radius } else { 0.0 };
        let obstacles: Vec<_> =
            (0..cells).filter(|&cell| is_obstacle(cell)).map(|cell| (cell, radius(cell))).collect();
        let is_free = |cell| {
            obstacles.iter().all(|&(obstacle, radius)| metres(offset(cell, obstacle)) > radius)
        };
        let values: Vec<_> = (0..cells)
            .map(|cell| is_free(cell).then(|| f64::from(map.values[cell].max(0))))
            .collect();
        let mut edges = Vec::new();
        for a in 0..cells {
            for b in
                (a + 1..cells.min(a + width + 2)).filter(|&b| matches!(offset(a, b), (..=1, ..=1)))
            {
                let beside = [a / width * width + b % width, b / width * width + a % width];
                if let (Some(first), Some(second)) = (values[a], values[b])
                    && (config.corner_cutting || beside.iter().all(|&cell| values[cell].is_some()))
                {
                    edges.push((
                        a,
                        b,
                        metres(offset(a, b))
                            * (1.0 + config.cost_weight * (first + second) / 200.0),
                    ));
                }
            }
        }
        Self { width, values, edges }
    }
}

/// Any member of the family, with any of its settings.
pub fn any_search() -> impl Strategy<Value = Config> {
    let variants =
        [Variant::Mm, Variant::Mm, Variant::Hs, Variant::Bs, Variant::Unmerged, Variant::Kruskal];
    let heuristics =
        [Heuristic::Landmark, Heuristic::Landmark, Heuristic::Octile, Heuristic::Exact];
    let weights =
        prop_oneof![Just(1.0), (0..=4).prop_map(|quarters| f64::from(quarters) / 4.0), 0.0..1.0];
    let choices =
        (prop::sample::select(variants.to_vec()), prop::sample::select(heuristics.to_vec()));
    (choices, weights, any::<bool>(), 1..12_usize).prop_map(
        |((variant, heuristic), weight, reprioritize, landmarks)| Config {
            variant,
            weight,
            reprioritize,
            heuristic,
            landmarks,
            ..Config::default()
        },
    )
}

/// A small map, from empty to broken into parts, with or without costs, lying at any angle.
pub fn any_map() -> impl Strategy<Value = Map> {
    (1..20_usize, 1..20_usize, 0..40_u8, any::<bool>(), any::<u64>()).prop_map(
        |(width, height, crowding, costs, seed)| {
            let mut rng = fastrand::Rng::with_seed(seed);
            let mut values: Vec<i8> = (0..width * height)
                .map(|_| if costs && rng.bool() { rng.i8(0..65) } else { 0 })
                .collect();
            let side = rng.usize(1..5);
            for _ in 0..width * height * usize::from(crowding) / 100 / side.pow(2) {
                let (x, y, value) =
                    (rng.usize(..width), rng.usize(..height), [100, 100, 99, -1][rng.usize(..4)]);
                let columns = x..width.min(x + rng.usize(1..2 * side));
                for row in values.chunks_mut(width).skip(y).take(rng.usize(1..2 * side)) {
                    row[columns.clone()].fill(value);
                }
            }
            let origin = Origin {
                x: rng.f64() * 9.0,
                y: -rng.f64() * 9.0,
                yaw: if rng.bool() { rng.f64() * 6.0 } else { 0.0 },
            };
            Map::new(width, height, [0.05, 0.25, 1.0][rng.usize(..3)], origin, values).unwrap()
        },
    )
}

/// A map with cells of one metre from a picture: `#` is occupied, `?` unknown, and a digit is ten
/// times that value. The first row of the picture lies at y = 0.
pub fn picture(rows: &[&str]) -> Map {
    let value = |symbol| match symbol {
        b'#' => 100,
        b'?' => -1,
        b'0'..=b'9' => (symbol - b'0') as i8 * 10,
        _ => 0,
    };
    Map::new(
        rows[0].len(),
        rows.len(),
        1.0,
        Origin::default(),
        rows.concat().bytes().map(value).collect(),
    )
    .unwrap()
}
