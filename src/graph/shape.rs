//! How the parameters turn a map's values into blocked cells and soft costs.

use super::clearance;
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
}

impl Shape {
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
        }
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

    fn bare_cells(&self, map: &Map) -> impl Iterator<Item = (usize, usize)> {
        map.values.chunks(map.width).enumerate().flat_map(move |(y, row)| {
            let lethal = row.iter().enumerate().filter(|&(_, &value)| value >= LETHAL);
            lethal.map(move |(x, _)| (x, y)).filter(move |&(x, y)| self.needs_margin(map, x, y))
        })
    }

    /// How many cells away a change of the map can block a cell.
    #[cfg(any(feature = "ros", test))]
    pub fn reach(&self, resolution: f64) -> usize {
        (self.robot_radius / resolution) as usize + 2
    }

    /// How many cells away a change of the map can change a cell's value.
    pub(super) fn influence(&self, resolution: f64) -> usize {
        (self.robot_radius.max(self.inflation_radius) / resolution) as usize + 2
    }

    /// Whether the grid of this map would block a cell of it, found without building that grid.
    #[cfg(any(feature = "ros", test))]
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
