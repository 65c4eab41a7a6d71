//! How the parameters turn a map's values into blocked cells and soft costs.

use rayon::prelude::*;

use super::{Cell, Cost, clearance};
use crate::config::HEIGHT_LIMIT;
use crate::map::{Frame, OCCUPIED, Sampling, VoxelMap};
use crate::{Config, Map, MapType};

/// Blocked, but with nothing in it: the robot's centre would be too near an obstacle.
pub(super) const MARGIN: u8 = 254;
/// Blocked by an obstacle, or unknown.
pub(super) const WALL: u8 = 255;
/// The value of a cell at the robot's radius, as on a Nav2 costmap.
const HIGHEST_INFLATION: f64 = 98.0;
/// A costmap's values for a cell within the robot's radius of an obstacle, and for the obstacle.
const INSCRIBED: i8 = 99;
const LETHAL: i8 = 100;
/// A map may let the robot through gaps that are this many metres too narrow without a warning.
const NEGLIGIBLE: f64 = 0.1 + 1e-9;

/// The parameters that shape the graph.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Shape {
    map_type: MapType,
    lethal: u8,
    allow_unknown: bool,
    robot_radius: f64,
    inflation_radius: f64,
    pub(super) cost_weight: f64,
    pub(super) corner_cutting: bool,
    /// Those that only a volume has.
    voxel_size: f64,
    heights: [f64; 2],
}

impl Shape {
    /// For a grid.
    pub fn of(config: &Config) -> Self {
        let inflates = config.map_type == MapType::Occupancy;
        Self {
            map_type: config.map_type,
            lethal: match config.lethal_threshold {
                0 if inflates => 65,
                0 => INSCRIBED as u8,
                given => given,
            },
            allow_unknown: config.allow_unknown,
            robot_radius: config.robot_radius,
            inflation_radius: if inflates { config.inflation_radius } else { 0.0 },
            cost_weight: config.cost_weight,
            corner_cutting: config.corner_cutting,
            voxel_size: 0.0,
            heights: [f64::NEG_INFINITY, f64::INFINITY],
        }
    }

    /// For either kind of map. A volume holds plain obstacles, and no step in it cuts a corner.
    pub fn on(map: &Map, config: &Config) -> Self {
        if !map.is_volume() {
            return Self::of(config);
        }
        let limit = |at: f64| if at.abs() < HEIGHT_LIMIT { at } else { at * f64::INFINITY };
        Self {
            map_type: MapType::Occupancy,
            lethal: OCCUPIED as u8,
            inflation_radius: config.inflation_radius,
            corner_cutting: false,
            voxel_size: config.voxel_size,
            heights: [config.min_height, config.max_height].map(limit),
            ..Self::of(config)
        }
    }

    pub fn sampling(&self) -> Sampling {
        Sampling {
            size: self.voxel_size,
            radius: self.robot_radius.max(self.inflation_radius),
            top: Some(self.heights[1]).filter(|top| top.is_finite()),
        }
    }

    /// Whether a robot may be at a height, but for rounding.
    pub fn allows_height(&self, z: f64) -> bool {
        (self.heights[0] - 1e-9..=self.heights[1] + 1e-9).contains(&z)
    }

    fn allows_layer(&self, frame: Frame, z: usize) -> bool {
        self.allows_height(frame.to_world_3d(Cell::from([0, 0, z as i32]).centre_3d()).z)
    }

    /// By value, a cell's half of the cost of each kind of step.
    pub(super) fn halves<const KINDS: usize>(&self, steps: [Cost; KINDS]) -> [[u32; KINDS]; 256] {
        std::array::from_fn(|value| {
            let factor = 1.0 + self.cost_weight * value.min(100) as f64 / 100.0;
            steps.map(|step| (step as f64 / 2.0 * factor).round() as u32)
        })
    }

    /// A cell's value before inflation.
    pub(super) fn classify(&self, value: i8) -> u8 {
        match u8::try_from(value) {
            Err(_) if self.allow_unknown => 0,
            Ok(value) if value < self.lethal => value,
            Ok(..100) if self.map_type == MapType::Costmap => MARGIN,
            _ => WALL,
        }
    }

    /// Whether the robot's radius is kept around a cell. On a costmap that is so only for a lethal
    /// cell with no inscribed ring, as at the edge of a keep-out zone: the others have theirs.
    fn needs_margin(&self, map: &Map, x: usize, y: usize) -> bool {
        let index = y * map.width + x;
        if self.map_type == MapType::Occupancy {
            return self.classify(map.values[index]) == WALL;
        }
        let is_open = |at: usize| match map.values[at] {
            ..0 => self.allow_unknown,
            value => value < INSCRIBED,
        };
        map.values[index] >= LETHAL
            && ((x > 0 && is_open(index - 1))
                || (x + 1 < map.width && is_open(index + 1))
                || (y > 0 && is_open(index - map.width))
                || (y + 1 < map.height && is_open(index + map.width)))
    }

    /// What an obstacle makes of a cell that lies the root of `squared` cells away. The cost falls
    /// to nothing without a step, so that paths bend gently.
    fn inflation(&self, squared: u64, resolution: f64) -> u8 {
        let distance = (squared as f64).sqrt() * resolution;
        if distance <= self.robot_radius {
            MARGIN
        } else if distance < self.inflation_radius {
            let depth =
                (self.inflation_radius - distance) / (self.inflation_radius - self.robot_radius);
            (HIGHEST_INFLATION * depth * depth).ceil() as u8
        } else {
            0
        }
    }

    /// Raises the cells around obstacles. `values` holds the map's classes in a border of one cell.
    pub(super) fn inflate(&self, map: &Map, values: &mut [u8]) {
        let (stride, resolution) = (map.width + 2, map.frame.resolution);
        let radius = self.robot_radius.max(self.inflation_radius);
        if radius < resolution {
            return;
        }
        // One short of the mark for a column with no obstacle.
        let reach = ((radius / resolution).ceil() as u16).min(u16::MAX - 1);
        let value_at = |squared| self.inflation(squared, resolution);
        let near: Vec<u8> = (0..=u64::from(reach.min(255)).pow(2)).map(value_at).collect();
        let raise = |value: &mut u8, squared: u64| {
            let inflated = near.get(squared as usize).copied().unwrap_or_else(|| value_at(squared));
            *value = inflated.max(*value);
        };
        let obstacles = match self.map_type {
            MapType::Occupancy => {
                values.iter().map(|&value| clearance::gap(value == WALL)).collect()
            }
            MapType::Costmap => {
                let mut bare = self.bare_cells(map).peekable();
                if bare.peek().is_none() {
                    return;
                }
                let mut gaps = vec![clearance::gap(false); values.len()];
                bare.for_each(|(x, y)| gaps[(y + 1) * stride + x + 1] = clearance::gap(true));
                gaps
            }
        };
        clearance::near_obstacles(values, obstacles, stride, reach, raise);
    }

    /// Fills in the values of each layer of a volume, whose rows lie `stride` apart.
    pub(super) fn inflate_layers<'a>(
        &self,
        map: &VoxelMap,
        layers: impl IndexedParallelIterator<Item = &'a mut [u8]>,
        stride: usize,
    ) {
        let ([width, height, _], resolution) = (map.size, map.frame.resolution);
        let reach = (self.sampling().radius / resolution + 1e-9) as usize;
        let values = 0..=(reach as u64 + 1).pow(2);
        let mut values: Vec<u8> =
            values.map(|squared| self.inflation(squared, resolution)).collect();
        values[0] = WALL;
        let has_costs = values.iter().any(|value| (1..MARGIN).contains(value));
        let last_blocked = values.iter().rposition(|&value| value >= MARGIN).unwrap_or(0) as i16;
        layers.enumerate().for_each_init(clearance::Layer::default, |distances, (z, layer)| {
            let floor = if self.allows_layer(map.frame, z) { 0 } else { MARGIN };
            let squares = distances.measure(map, z, reach, |value| self.is_obstacle(value));
            for (row, squares) in layer.chunks_mut(stride).zip(squares.chunks(width)).take(height) {
                let row = row.iter_mut().zip(squares);
                if has_costs {
                    row.for_each(|(value, &square)| *value = values[square as usize].max(floor));
                } else {
                    // With no table to look in, this is vectorised.
                    row.for_each(|(value, &square)| {
                        let free = if square <= last_blocked { MARGIN } else { floor };
                        *value = if square == 0 { WALL } else { free };
                    });
                }
            }
        });
    }

    #[inline]
    fn is_obstacle(&self, voxel: i8) -> bool {
        voxel == OCCUPIED || (voxel < 0 && !self.allow_unknown)
    }

    /// Whether the costmap of a volume would block a voxel of it, found without building that.
    pub fn blocks_voxel(&self, map: &VoxelMap, [x, y, z]: [usize; 3]) -> bool {
        let (resolution, reach) = (map.frame.resolution, self.reach(map.frame.resolution) - 1);
        let around = |at: usize, size: usize| at.saturating_sub(reach)..size.min(at + reach + 1);
        let blocks_from = |row: usize, layer: usize| {
            let (values, columns) = (map.row(row, layer), around(x, map.size[0]));
            columns.filter(|&column| self.is_obstacle(values[column])).any(|column| {
                let apart = [column.abs_diff(x), row.abs_diff(y), layer.abs_diff(z)];
                self.inflation(apart.iter().map(|&by| (by * by) as u64).sum(), resolution) == MARGIN
            })
        };
        !self.allows_layer(map.frame, z)
            || around(z, map.size[2])
                .any(|layer| around(y, map.size[1]).any(|row| blocks_from(row, layer)))
    }

    fn bare_cells(&self, map: &Map) -> impl Iterator<Item = (usize, usize)> {
        map.values.chunks(map.width).enumerate().flat_map(move |(y, row)| {
            let lethal = row.iter().enumerate().filter(|&(_, &value)| value >= LETHAL);
            lethal.map(move |(x, _)| (x, y)).filter(move |&(x, y)| self.needs_margin(map, x, y))
        })
    }

    /// How many cells away a change of the map can block a cell.
    pub fn reach(&self, resolution: f64) -> usize {
        (self.robot_radius / resolution) as usize + 2
    }

    /// How many cells away a change of the map can change a cell's value.
    pub(super) fn influence(&self, resolution: f64) -> usize {
        (self.robot_radius.max(self.inflation_radius) / resolution) as usize + 2
    }

    /// Whether the grid of this map would block a cell of it, found without building that grid.
    pub fn blocks(&self, map: &Map, x: usize, y: usize) -> bool {
        let (resolution, reach) = (map.frame.resolution, self.reach(map.frame.resolution));
        let around = |at: usize, size: usize| at.saturating_sub(reach)..size.min(at + reach + 1);
        let blocks_from = |row: usize| {
            let columns = around(x, map.width);
            // Most rows are free throughout, which a loop with no early exit finds quickly.
            let values = map.values[row * map.width..][columns.clone()].iter();
            values.fold(0, |most, &value| most.max(value as u8)) >= self.lethal
                && columns.filter(|&column| self.needs_margin(map, column, row)).any(|column| {
                    let squared = column.abs_diff(x).pow(2) + row.abs_diff(y).pow(2);
                    self.inflation(squared as u64, resolution) == MARGIN
                })
        };
        self.classify(map.values[y * map.width + x]) >= MARGIN
            || around(y, map.height).any(blocks_from)
    }

    /// The narrowest gap that a path may take, in metres, if cells of this size are too coarse to
    /// keep the robot's radius. Obstacles count from their cells' centres.
    pub fn narrow_gap(&self, resolution: f64) -> Option<f64> {
        let blocked = (self.robot_radius / resolution).floor();
        let gap = (2.0 * blocked + 1.0) * resolution;
        // With no cell blocked around an obstacle, a path keeps only a quarter of a cell from it.
        let grazes = blocked == 0.0 && self.robot_radius > resolution / 4.0;
        let is_coarse = grazes || 2.0 * self.robot_radius - gap > NEGLIGIBLE;
        (self.map_type == MapType::Occupancy && is_coarse).then_some(gap)
    }
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;
    use crate::graph::{Cell, Grid};
    use crate::testing::{any_map, seeded};

    proptest! {
        #![proptest_config(seeded(300))]
        #[test]
        fn a_cell_is_blocked_alike_with_and_without_the_grid(
            map in any_map(),
            cells in 0.0..4.0,
            (is_costmap, allow_unknown) in any::<(bool, bool)>(),
            lethal_threshold in prop::sample::select(vec![0, 0, 40, 100]),
        ) {
            let shape = Shape::of(&Config {
                map_type: if is_costmap { MapType::Costmap } else { MapType::Occupancy },
                robot_radius: cells * map.frame.resolution,
                allow_unknown,
                lethal_threshold,
                ..Config::default()
            });
            let grid = Grid::new(&map, shape);
            for index in 0..map.values.len() {
                let (x, y) = (index % map.width, index / map.width);
                let is_blocked = grid.value(Cell::new(x as i32, y as i32)).is_none();
                prop_assert_eq!(shape.blocks(&map, x, y), is_blocked, "at {}, {}", x, y);
            }
        }
    }
}
