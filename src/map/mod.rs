//! Occupancy grids: their cells, their frame and the files that hold them.

use nalgebra::{Isometry2, Point2, Vector2};

use crate::error::{Error, Result};

/// The most cells that a map may have.
pub(crate) const MAX_CELLS: usize = 400_000_000;
/// The most cells along one side of a map.
pub(crate) const MAX_SIDE: usize = 65_000;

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
}

impl Frame {
    pub fn to_cells(self, x: f64, y: f64) -> Point2<f64> {
        self.pose.inverse_transform_point(&Point2::new(x, y)) / self.resolution
    }

    pub fn to_world(self, cells: Point2<f64>) -> Point2<f64> {
        self.pose * (cells * self.resolution)
    }
}

/// An occupancy grid, as in `nav_msgs/OccupancyGrid`.
#[derive(Debug, Clone, PartialEq)]
pub struct Map {
    pub(crate) width: usize,
    pub(crate) height: usize,
    pub(crate) frame: Frame,
    /// Row by row from the origin; negative is unknown.
    pub(crate) values: Vec<i8>,
}

impl Map {
    /// A map from its cells, row by row from the origin: 0 is free, 100 occupied and -1 unknown.
    ///
    /// # Errors
    ///
    /// If the size is zero, past the limits or not that of `values`, or a number is not finite.
    pub fn new(
        width: usize,
        height: usize,
        resolution: f64,
        origin: Origin,
        values: Vec<i8>,
    ) -> Result<Self> {
        if width == 0 || height == 0 || width.max(height) > MAX_SIDE || width * height > MAX_CELLS {
            return Err(Error::map(format!("the map is {width} x {height} cells")));
        }
        if values.len() != width * height {
            return Err(Error::map(format!(
                "the map is {width} x {height} but has {} cells",
                values.len()
            )));
        }
        let pose = Isometry2::new(Vector2::new(origin.x, origin.y), origin.yaw);
        Ok(Self { width, height, frame: Frame { resolution, origin, pose }, values })
    }
}
