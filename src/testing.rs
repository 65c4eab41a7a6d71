//! Naive oracles and random inputs for the property tests.

use std::ops::Range;

use nalgebra::{Point3, Vector3};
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

/// A random row of the parts, which have `|` between them.
pub fn jumble(parts: &str, rng: &mut fastrand::Rng) -> String {
    let parts: Vec<_> = parts.split('|').collect();
    (0..rng.usize(..12)).map(|_| parts[rng.usize(..parts.len())]).collect()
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

/// A volume with the value of each of its voxels.
#[derive(Debug, Clone)]
pub struct Solid {
    pub size: [usize; 3],
    /// A voxel's, in metres.
    pub side: f64,
    /// How many voxels from zero the first one begins.
    first: [i32; 3],
    pub values: Vec<i8>,
}

impl Solid {
    pub fn empty(size: [usize; 3], metres: f64, first: [i32; 3]) -> Self {
        Self { size, side: metres, first, values: vec![0; size.iter().product()] }
    }

    /// From empty to broken into parts.
    pub fn random(size: [usize; 3], rng: &mut fastrand::Rng) -> Self {
        let metres = [0.08, 0.25, 1.0][rng.usize(..3)];
        let mut new = Self::empty(size, metres, [(); 3].map(|()| rng.i32(-9..9)));
        (0..rng.usize(..=size.iter().sum::<usize>())).for_each(|_| new.paint(rng));
        new
    }

    /// Draws a speck, a rod, a plate or a block, which is occupied, unknown or free.
    pub fn paint(&mut self, rng: &mut fastrand::Rng) {
        let spans = self.size.map(|side| {
            let first = rng.usize(..side);
            first..side.min(first + [1, 1, 3, 9][rng.usize(..4)])
        });
        self.fill(&spans, [100, 100, 100, -1, 0, 0][rng.usize(..6)]);
        // Two opposite corners stay known, so that they span the box.
        for corner in [0, self.values.len() - 1] {
            self.values[corner] = self.values[corner].max(0);
        }
    }

    pub fn fill(&mut self, spans: &[Range<usize>; 3], value: i8) {
        for index in 0..self.values.len() {
            if spans.iter().zip(self.place(index)).all(|(span, at)| span.contains(&at)) {
                self.values[index] = value;
            }
        }
    }

    /// Without so many voxels at the low and at the high end of each axis.
    pub fn trimmed(&self, [low, high]: [[usize; 3]; 2]) -> Self {
        let size = [0, 1, 2].map(|axis| self.size[axis] - low[axis] - high[axis]);
        let first = [0, 1, 2].map(|axis| self.first[axis] + low[axis] as i32);
        let mut part = Self::empty(size, self.side, first);
        for index in 0..part.values.len() {
            let place = part.place(index);
            part.values[index] = self.values[self.index([0, 1, 2].map(|at| place[at] + low[at]))];
        }
        part
    }

    pub fn place(&self, index: usize) -> [usize; 3] {
        let [width, height, _] = self.size;
        [index % width, index / width % height, index / width / height]
    }

    pub fn index(&self, [x, y, z]: [usize; 3]) -> usize {
        assert!(x < self.size[0] && y < self.size[1] && z < self.size[2]);
        (z * self.size[1] + y) * self.size[0] + x
    }

    pub fn corner(&self) -> Point3<f64> {
        self.first.map(|at| f64::from(at) * self.side).into()
    }

    pub fn centre(&self, index: usize) -> Point3<f64> {
        self.corner() + Vector3::from(self.place(index).map(|at| (at as f64 + 0.5) * self.side))
    }

    /// By way of a binary OctoMap.
    pub fn map(&self) -> Map {
        let known = |&index: &usize| self.values[index] >= 0;
        let voxel = |index: usize| {
            let place = self.place(index);
            let key =
                [0, 1, 2].map(|axis| (place[axis] as i32 + self.first[axis] + (1 << 15)) as u16);
            (key, self.values[index] != 0)
        };
        let voxels: Vec<_> = (0..self.values.len()).filter(known).map(voxel).collect();
        let mut data = Vec::new();
        write_octree(&voxels, 15, &mut data);
        Map::from_octomap(true, "OcTree", self.side, &data).unwrap()
    }
}

/// Writes the node that holds these keys, each occupied or not, and whose children differ in `bit`.
fn write_octree(voxels: &[([u16; 3], bool)], bit: u32, data: &mut Vec<u8>) {
    let mut children: [Vec<_>; 8] = Default::default();
    for &(key, is_occupied) in voxels {
        let [x, y, z] = key.map(|at| usize::from(at >> bit & 1));
        children[x + 2 * y + 4 * z].push((key, is_occupied));
    }
    let code = |child: &Vec<(_, bool)>| match child.first() {
        None => 0,
        Some(&(_, is_occupied)) if bit == 0 => 1 + u16::from(is_occupied),
        Some(_) => 3,
    };
    data.extend(children.iter().rev().fold(0, |word, child| word << 2 | code(child)).to_le_bytes());
    for child in children.iter().filter(|child| code(child) == 3) {
        write_octree(child, bit - 1, data);
    }
}
