//! The graphs of one map under one set of parameters.

use std::sync::Arc;
use std::time::{Duration, Instant};

use crate::Map;
use crate::error::{Error, Result};
use crate::graph::{Block, CellGraph, Changes, Corners, Cost, Costmap, Grid, Regions, Shape};
use crate::map::{Frame, VoxelMap};

pub(super) struct PreparedMap {
    pub map: Arc<Map>,
    /// A volume's, at the size that is planned on.
    pub voxels: Option<Arc<VoxelMap>>,
    pub grid: CellGraph,
    pub regions: Regions,
    /// Searched in place of the grid, where there is one.
    pub corners: Option<Corners>,
    /// If the grid was patched from an earlier one, blocks that cover all cells in which it differs.
    pub changed: Option<Vec<Block>>,
    pub build_time: Duration,
}

impl PreparedMap {
    /// Takes from an `earlier` grid the cells that no change is near.
    pub fn new(earlier: Option<&Self>, map: &Arc<Map>, shape: Shape) -> Result<Self> {
        let began = Instant::now();
        let voxels = map.volume.as_ref().map(|it| it.voxels(shape.sampling())).transpose()?;
        let (grid, changed) = if let Some(voxels) = &voxels {
            (CellGraph::of_volume(voxels, shape), None)
        } else {
            let (patched, changed) = earlier.and_then(|old| old.patched(map, shape)).unzip();
            (CellGraph::Grid(Box::new(patched.unwrap_or_else(|| Grid::new(map, shape)))), changed)
        };
        let regions = || Regions::after(earlier.map(|old| (&old.regions, &*old.grid)), &grid);
        let (regions, corners) = match grid.as_grid().filter(|grid| grid.is_uniform()) {
            Some(uniform) => rayon::join(regions, || Corners::new(uniform)),
            None => (regions(), None),
        };
        if regions.is_empty() {
            let heights =
                if map.is_volume() { ", or outside min_height and max_height" } else { "" };
            return Err(Error::map(format!(
                "the map has no free cell: each is occupied, unknown (see allow_unknown) or within \
                 robot_radius of one that is{heights}"
            )));
        }
        Ok(Self {
            map: Arc::clone(map),
            voxels,
            grid,
            regions,
            corners,
            changed,
            build_time: began.elapsed(),
        })
    }

    fn patched(&self, map: &Map, shape: Shape) -> Option<(Grid, Vec<Block>)> {
        let size = |map: &Map| (map.width, map.height, map.frame);
        let grid =
            self.grid.as_grid().filter(|it| it.shape == shape && size(&self.map) == size(map));
        grid?.patched(map, &map.differences(&self.map))
    }

    pub fn is_of(&self, map: &Map, shape: Shape) -> bool {
        self.grid.shape == shape && *self.map == *map
    }

    /// Whether it is a grid with no corner graph.
    pub fn suits_tiles(&self) -> bool {
        self.corners.is_none() && !self.grid.is_volume()
    }

    /// The corners, with the grid that they lie on.
    pub fn corners(&self) -> Option<(&Corners, &Grid)> {
        self.corners.as_ref().zip(self.grid.as_grid())
    }

    /// How this differs from a costmap in an older map's frame, and where that one's first cell lies.
    /// `None` if nothing that was known of the older one can be relied on.
    pub fn changes_since(&self, frame: Frame, old: &Costmap) -> Option<(Changes, [i32; 3])> {
        let offset = self.frame().offset_of_3d(frame)?;
        Some((Changes::between(old, &self.grid, offset)?, offset))
    }

    pub fn frame(&self) -> Frame {
        self.voxels.as_ref().map_or(self.map.frame, |voxels| voxels.frame)
    }

    /// A cost as the length of free space that costs as much.
    pub fn metres(&self, cost: Cost) -> f64 {
        Grid::steps(cost) * self.frame().resolution
    }
}
