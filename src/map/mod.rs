//! Occupancy grids and volumes: their cells, their frame and the files that hold them.

mod area;
mod file;
mod image;
mod map_server;
mod moving_ai;
mod rows;
mod volume;

use std::sync::Arc;

use nalgebra::{Isometry2, Point2, Point3, Vector2};

use crate::error::{Error, Result};

pub(crate) use area::Area;
pub(crate) use file::Format;
pub(crate) use rows::Rows;
pub(crate) use volume::{BRICK, OCCUPIED, Sampling, UNKNOWN, Volume, VoxelMap};

/// The most cells that a map may have.
pub(crate) const MAX_CELLS: usize = 400_000_000;
/// The most cells along one side of a map.
pub(crate) const MAX_SIDE: usize = 65_000;
/// The finest and the coarsest resolution, in metres.
const RESOLUTIONS: std::ops::RangeInclusive<f64> = 1e-4..=1e4;
/// The farthest that an origin or a goal may lie from zero along an axis, in metres.
pub(crate) const MAX_COORDINATE: f64 = 1e8;

/// Where the outer corner of cell (0, 0) lies in the map's frame.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Origin {
    /// Metres.
    pub x: f64,
    /// Metres.
    pub y: f64,
    /// The direction of the rows, in radians.
    pub yaw: f64,
}

/// Converts between metres in the map's frame and fractional (column, row), in which cell (c, r)
/// covers `c..c + 1` by `r..r + 1`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Frame {
    pub resolution: f64,
    pub origin: Origin,
    pose: Isometry2<f64>,
    /// The height at which a volume's first layer begins. A grid has one layer, for all heights.
    bottom: Option<f64>,
}

impl Frame {
    fn new(resolution: f64, origin: Origin) -> Result<Self, String> {
        // The shortest decimal that names the 32-bit float: 0.05, not 0.05000000074505806.
        let resolution = (resolution as f32).to_string().parse().unwrap_or(resolution);
        if !RESOLUTIONS.contains(&resolution) {
            return Err(format!(
                "the map's resolution must be from {} to {} metres, not {resolution:?}",
                RESOLUTIONS.start(),
                RESOLUTIONS.end()
            ));
        }
        let Origin { x, y, yaw } = origin;
        if !(x.abs() <= MAX_COORDINATE && y.abs() <= MAX_COORDINATE) {
            return Err(format!(
                "the map's origin must lie within {MAX_COORDINATE:e} metres of zero, not at \
                 ({x:?}, {y:?})"
            ));
        }
        if !yaw.is_finite() {
            return Err(format!("the yaw of the map's origin must be a number, not {yaw}"));
        }
        Ok(Self { resolution, origin, pose: Isometry2::new(Vector2::new(x, y), yaw), bottom: None })
    }

    pub fn to_cells(self, x: f64, y: f64) -> Point2<f64> {
        self.pose.inverse_transform_point(&Point2::new(x, y)) / self.resolution
    }

    pub fn to_world(self, cells: Point2<f64>) -> Point2<f64> {
        self.pose * (cells * self.resolution)
    }

    /// The frame of a grid that has cells of this size.
    pub fn flat_at(self, origin @ Origin { x, y, yaw }: Origin) -> Self {
        Self { origin, pose: Isometry2::new(Vector2::new(x, y), yaw), bottom: None, ..self }
    }

    /// With the fractional layer, which on a grid is the middle of its only one.
    pub fn to_cells_3d(self, point: Point3<f64>) -> Point3<f64> {
        let cells = self.to_cells(point.x, point.y);
        let layer = self.bottom.map_or(0.5, |bottom| (point.z - bottom) / self.resolution);
        Point3::new(cells.x, cells.y, layer)
    }

    /// With the height, which on a grid is zero.
    pub fn to_world_3d(self, cells: Point3<f64>) -> Point3<f64> {
        let point = self.to_world(cells.xy());
        let height = self.bottom.map_or(0.0, |bottom| bottom + cells.z * self.resolution);
        Point3::new(point.x, point.y, height)
    }

    /// As [`offset_of`](Self::offset_of), with the layer.
    pub fn offset_of_3d(self, other: Self) -> Option<[i32; 3]> {
        let [x, y] = self.offset_of(other)?;
        match (self.bottom, other.bottom) {
            (None, None) => Some([x, y, 0]),
            (own, other) => Some([x, y, whole((other? - own?) / self.resolution)?]),
        }
    }

    /// The column and row here of another frame's first cell, if their cells lie on each other, as
    /// when a map grows or rolls.
    pub fn offset_of(self, other: Self) -> Option<[i32; 2]> {
        let corner = self.to_cells(other.origin.x, other.origin.y);
        let is_alike = (self.resolution, self.origin.yaw) == (other.resolution, other.origin.yaw);
        is_alike.then_some([whole(corner.x)?, whole(corner.y)?])
    }
}

/// A number of cells, if it is whole and no larger than a map.
fn whole(cells: f64) -> Option<i32> {
    let is_whole = (cells - cells.round()).abs() < 0.01 && cells.abs() <= MAX_SIDE as f64;
    is_whole.then(|| cells.round() as i32)
}

/// An occupancy grid, as in `nav_msgs/OccupancyGrid`, or a volume.
#[derive(Debug, Clone, PartialEq)]
pub struct Map {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) frame: Frame,
    /// Row by row from the origin; negative is unknown.
    pub(crate) values: Rows<i8>,
    /// What is planned in, if there is one. The cells are then its footprint, and all unknown.
    pub(crate) volume: Option<Arc<Volume>>,
}

impl Map {
    /// A map from its cells, row by row from the origin: 0 is free, 100 occupied and -1 unknown.
    ///
    /// The resolution keeps the digits that a 32-bit float has, so that a map from a file and the
    /// same map from a ROS topic are equal.
    ///
    /// # Errors
    ///
    /// If the size is zero, past the limits or not that of `values`, or if the resolution or the
    /// origin is not a number in its range.
    pub fn new(
        width: usize,
        height: usize,
        resolution: f64,
        origin: Origin,
        values: Vec<i8>,
    ) -> Result<Self> {
        let cells = count_cells(width, height).map_err(Error::map)?;
        if values.len() != cells {
            return Err(Error::map(format!(
                "the map is {width} x {height}, which is {cells} cells, but its data has {}",
                values.len()
            )));
        }
        let frame = Frame::new(resolution, origin).map_err(Error::map)?;
        Ok(Self { width, height, frame, values: Rows::new(values, width), volume: None })
    }
}

/// The number of cells in a map of this size, if the size is allowed.
fn count_cells(width: usize, height: usize) -> Result<usize, String> {
    if width == 0 || height == 0 {
        return Err(format!("the map is empty: {width} x {height} cells"));
    }
    if width.max(height) > MAX_SIDE || width * height > MAX_CELLS {
        return Err(format!(
            "the map is {width} x {height} cells; the limits are {MAX_SIDE} along a side and {} \
             million in all",
            MAX_CELLS / 1_000_000
        ));
    }
    Ok(width * height)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn refusal(width: usize, height: usize, resolution: f64, origin: Origin) -> String {
        Map::new(width, height, resolution, origin, vec![0; 6]).unwrap_err().to_string()
    }

    #[test]
    fn a_bad_size_resolution_or_origin_is_named() {
        let zero = Origin::default();
        assert!(refusal(3, 3, 1.0, zero).contains("its data has 6"));
        assert!(refusal(0, 3, 1.0, zero).contains("empty"));
        assert!(refusal(65_536, 65_536, 1.0, zero).contains("limits"));
        assert!(refusal(usize::MAX, usize::MAX, 1.0, zero).contains("limits"));
        for resolution in [0.0, -0.05, f64::NAN, f64::INFINITY, 1e-300] {
            assert!(refusal(3, 2, resolution, zero).contains("resolution"));
        }
        assert!(refusal(3, 2, 1.0, Origin { yaw: f64::NAN, ..zero }).contains("yaw"));
        assert!(refusal(3, 2, 1.0, Origin { x: f64::NAN, ..zero }).contains("origin"));
        assert!(refusal(3, 2, 1.0, Origin { y: 1e300, ..zero }).contains("origin"));
    }

    #[test]
    fn a_resolution_means_the_same_after_a_trip_through_a_topic() {
        let map = |resolution| Map::new(1, 1, resolution, Origin::default(), vec![0]).unwrap();
        for resolution in [0.05, 0.1, 0.0504, 1e-4, 1.0 / 3.0] {
            assert_eq!(map(f64::from(resolution as f32)), map(resolution));
        }
        assert_eq!(map(f64::from(0.05_f32)).frame.resolution.to_string(), "0.05");
    }
}
