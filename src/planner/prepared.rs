//! The graphs of one map under one set of parameters.

use std::time::{Duration, Instant};

use crate::Map;
use crate::error::{Error, Result};
use crate::graph::{Changes, Corners, Cost, Grid, Regions, Shape};
use crate::map::Frame;

pub(super) struct PreparedMap {
    pub map: Map,
    pub grid: Grid,
    pub regions: Regions,
    /// Searched in place of the grid, where there is one.
    pub corners: Option<Corners>,
    pub build_time: Duration,
}

impl PreparedMap {
    /// Takes from `earlier` the cells that no change is near.
    pub fn new(earlier: Option<&Self>, map: &Map, shape: Shape) -> Result<Self> {
        let began = Instant::now();
        let size = |map: &Map| (map.width, map.height, map.frame);
        let earlier = earlier.filter(|old| old.grid.shape == shape && size(&old.map) == size(map));
        let patched = earlier.and_then(|old| old.grid.patched(map, &map.differences(&old.map)));
        let grid = patched.unwrap_or_else(|| Grid::new(map, shape));
        let (regions, corners) = rayon::join(|| Regions::new(&grid), || Corners::new(&grid));
        if regions.is_empty() {
            return Err(Error::map(
                "the map has no free cell: each is occupied, unknown (see allow_unknown) or within robot_radius of one that is",
            ));
        }

        Ok(Self { map: map.clone(), grid, regions, corners, build_time: began.elapsed() })
    }

    pub fn is_of(&self, map: &Map, shape: Shape) -> bool {
        self.grid.shape == shape && self.map == *map
    }

    /// How this differs from a grid in an older map's frame, and where that one's first cell lies.
    /// `None` if nothing that was known of the older one can be relied on.
    pub fn changes_since(&self, frame: Frame, grid: &Grid) -> Option<(Changes, [i32; 2])> {
        let offset = self.frame().offset_of(frame)?;
        Some((Changes::between(grid, &self.grid, offset)?, offset))
    }

    pub fn frame(&self) -> Frame {
        self.map.frame
    }

    /// A cost as the length of free space that costs as much.
    pub fn metres(&self, cost: Cost) -> f64 {
        Grid::steps(cost) * self.map.frame.resolution
    }
}
