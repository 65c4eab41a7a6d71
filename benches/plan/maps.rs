//! The maps to measure on: generated ones, or those that `SSTAR_MAPS` lists.

use std::path::{Path, PathBuf};

use sstar_planner::{Config, Map, MapType};

pub struct Site {
    pub name: String,
    pub file: PathBuf,
    pub map: Map,
    pub config: Config,
}

impl Site {
    fn load(name: String, file: &Path, config: Config) -> Self {
        let map = Map::load(file).unwrap_or_else(|error| panic!("{name}: {error}"));
        Self { name, file: file.into(), map, config }
    }

    /// The parameters in which sites differ, as the command takes them.
    pub fn settings(&self) -> Vec<String> {
        let Config { robot_radius, inflation_radius, map_type, .. } = self.config;
        let radii = [
            format!("robot_radius={robot_radius}"),
            format!("inflation_radius={inflation_radius}"),
        ];
        let costmap = (map_type == MapType::Costmap).then(|| "map_type=costmap".into());
        radii.into_iter().chain(costmap).collect()
    }
}

/// Each map twice, with uniform costs and with the shipped soft inflation. A Moving AI map has
/// only the first, and a path that begins with `costmap=` is read as a costmap.
pub fn sites() -> Vec<Site> {
    let Ok(paths) = std::env::var("SSTAR_MAPS") else {
        let generated = [("hall", hall(1000)), ("rooms", rooms(1000)), ("maze", maze(500))];
        return generated.into_iter().flat_map(|(name, map)| both_costs(name, &map)).collect();
    };
    let load = |listed: &str| {
        let path = Path::new(listed.trim_start_matches("costmap="));
        let name = path.file_stem().unwrap_or_default().to_string_lossy();
        let mut config = Config::default();
        if listed.starts_with("costmap=") {
            config.map_type = MapType::Costmap;
            vec![Site::load(format!("{name}, costmap"), path, config)]
        } else if path.extension().is_some_and(|extension| extension == "map") {
            (config.robot_radius, config.inflation_radius) = (0.0, 0.0);
            vec![Site::load(name.into(), path, config)]
        } else {
            both_costs(&name, path).into()
        }
    };
    paths.split(':').flat_map(load).collect()
}

pub fn both_costs(name: &str, file: &Path) -> [Site; 2] {
    let mut uniform = Config::default();
    uniform.inflation_radius = 0.0;
    [("uniform", uniform), ("soft", Config::default())]
        .map(|(costs, config)| Site::load(format!("{name}, {costs}"), file, config))
}

/// An open floor with shelves and crates, equally crowded at any size.
pub fn hall(side: usize) -> PathBuf {
    let (mut floor, mut rng) = (Floor::new(side), fastrand::Rng::with_seed(1));
    for _ in 0..side * side / 12_000 {
        let shapes = [
            [rng.usize(10..30), rng.usize(10..30)],
            [16, rng.usize(40..160)],
            [rng.usize(40..160), 16],
        ];
        floor.fill([rng.usize(..side), rng.usize(..side)], shapes[rng.usize(..3)], 100);
    }
    floor.save("hall")
}

/// Rooms of 5 m, with a door in most walls.
fn rooms(side: usize) -> PathBuf {
    let (mut floor, mut rng) = (Floor::new(side), fastrand::Rng::with_seed(2));
    for (x, y) in (0..side).step_by(100).flat_map(|x| (0..side).step_by(100).map(move |y| (x, y))) {
        floor.fill([x, y], [100, 3], 100);
        floor.fill([x, y], [3, 100], 100);
        for (corner, size) in
            [([x + rng.usize(8..72), y], [20, 3]), ([x, y + rng.usize(8..72)], [3, 20])]
        {
            if rng.u8(..4) > 0 {
                floor.fill(corner, size, 0);
            }
        }
    }
    floor.save("rooms")
}

/// Corridors of 0.9 m with one way between any two places: the worst case for a heuristic.
fn maze(side: usize) -> PathBuf {
    const PITCH: usize = 20;
    let (mut floor, mut rng) = (Floor::new(side), fastrand::Rng::with_seed(3));
    floor.fill([0, 0], [side, side], 100);
    let mut stack = vec![[1, 1]];
    while let Some(&[x, y]) = stack.last() {
        let ways = [
            [x + PITCH, y],
            [x, y + PITCH],
            [x.wrapping_sub(PITCH), y],
            [x, y.wrapping_sub(PITCH)],
        ];
        let undug: Vec<_> = ways
            .into_iter()
            .filter(|&[x, y]| x < side && y < side && floor.cells[y * side + x] != 0)
            .collect();
        if let Some([to_x, to_y]) = rng.choice(undug) {
            floor.fill(
                [x.min(to_x), y.min(to_y)],
                [x.abs_diff(to_x) + PITCH - 2, y.abs_diff(to_y) + PITCH - 2],
                0,
            );
            stack.push([to_x, to_y]);
        } else {
            stack.pop();
        }
    }
    floor.save("maze")
}

/// A square of 5 cm cells.
struct Floor {
    side: usize,
    cells: Vec<i8>,
}

impl Floor {
    fn new(side: usize) -> Self {
        Self { side, cells: vec![0; side * side] }
    }

    fn fill(&mut self, [x, y]: [usize; 2], [width, height]: [usize; 2], value: i8) {
        for row in self.cells.chunks_mut(self.side).skip(y).take(height) {
            row[x..self.side.min(x + width)].fill(value);
        }
    }

    /// Writes the map as Nav2 saves one, and returns its YAML file.
    fn save(self, name: &str) -> PathBuf {
        let (side, name) = (self.side, format!("{name}-{}", self.side));
        let mut image = format!("P5\n{side} {side}\n255\n").into_bytes();
        let top_down = self.cells.chunks(side).rev().flatten();
        image.extend(top_down.map(|&value| if value == 0 { u8::MAX } else { 0 }));
        let text = format!(
            "image: {name}.pgm\nresolution: 0.05\norigin: [0, 0, 0]\nnegate: 0\n\
             occupied_thresh: 0.65\nfree_thresh: 0.196\n"
        );
        let file = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name + ".yaml");
        std::fs::write(file.with_extension("pgm"), image).expect("the image is written");
        std::fs::write(&file, text).expect("the map is written");
        file
    }
}
