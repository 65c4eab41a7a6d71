//! A volume as flat maps, seen through along one axis.

use nalgebra::Point3;

use crate::map::{OCCUPIED, Rows, UNKNOWN, VoxelMap};
use crate::{Map, Origin};

/// The value of a line of sight with one occupied voxel. That with the most has 100.
const FAINTEST: f32 = 22.0;

/// The map whose x and y are these two axes. A cell is the darker, the more voxels along the third
/// are occupied, so that a floor or a roof hides no wall.
pub(super) fn see_through(volume: &VoxelMap, axes: [usize; 2]) -> Map {
    let [width, height] = axes.map(|axis| volume.size[axis]);
    let mut counts = vec![None; width * height];
    for (y, z) in (0..volume.size[2]).flat_map(|z| (0..volume.size[1]).map(move |y| (y, z))) {
        for (x, &value) in volume.row(y, z).iter().enumerate().filter(|it| *it.1 != UNKNOWN) {
            let [column, row] = axes.map(|axis| [x, y, z][axis]);
            *counts[row * width + column].get_or_insert(0_u16) += u16::from(value == OCCUPIED);
        }
    }
    let most = f32::from(counts.iter().flatten().copied().max().unwrap_or(0).max(2));
    let value = |count: Option<u16>| match count {
        None => UNKNOWN,
        Some(0) => 0,
        Some(count) => {
            let share = (f32::from(count - 1) / (most - 1.0)).sqrt();
            (FAINTEST + share * (100.0 - FAINTEST)) as i8
        }
    };
    let corner = volume.frame.to_world_3d(Point3::origin());
    let origin = Origin { x: corner[axes[0]], y: corner[axes[1]], yaw: 0.0 };
    let frame = volume.frame.flat_at(origin);
    let values = Rows::new(counts.into_iter().map(value).collect(), width);
    Map { width, height, frame, values, volume: None }
}
