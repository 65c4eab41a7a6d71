//! Whether a path still holds on a map, found without preparing that map.

use nalgebra::{Point2, Point3};

use super::crossing::SLIVER;
use super::{line, line_3d};
use crate::graph::{Cell, Shape};
use crate::map::{Area, VoxelMap};
use crate::{Config, Map, Pose};

/// Whether a path stays on the map and out of blocked cells. If it is known to have done so before
/// the cells of `changed` did, only the steps near those are looked at. A volume is always
/// looked at whole.
pub(crate) fn is_clear(map: &Map, config: &Config, path: &[Pose], changed: Option<&Area>) -> bool {
    let shape = Shape::on(map, config);
    if let Some(volume) = &map.volume {
        return volume.voxels(shape.sampling()).is_ok_and(|map| is_clear_in(&map, shape, path));
    }
    // A step is under two cells long.
    let near = changed.map(|area| area.grown(shape.reach(map.frame.resolution) + 2));
    let is_near = |point: &Point2<f64>| near.as_ref().is_none_or(|area| area.contains(*point));
    let is_free = |cell: Cell| {
        let (x, y) = (cell.x as usize, cell.y as usize);
        x < map.width && y < map.height && !shape.blocks(map, x, y)
    };
    let points = path.iter().map(|pose| map.frame.to_cells(pose.x, pose.y));
    let before = points.clone().take(1).chain(points.clone());
    let mut steps = before.zip(points).filter(|(_, to)| is_near(to));
    steps.all(|(from, to)| line::is_clear([map.width, map.height], is_free, [from, to]))
}

fn is_clear_in(map: &VoxelMap, shape: Shape, path: &[Pose]) -> bool {
    // Steps that follow each other mostly ask about the same voxel.
    let last_free = std::cell::Cell::new(None);
    let value = |cell: Cell| {
        let voxel = cell.axes().map(|at| at as usize);
        let is_free = last_free.get() == Some(cell)
            || ((0..3).all(|axis| voxel[axis] < map.size[axis]) && !shape.blocks_voxel(map, voxel));
        is_free.then(|| last_free.set(Some(cell))).map(|()| 0)
    };
    let is_near = |point: Point3<f64>| point.iter().all(|at| at.abs() < f64::from(i32::MAX / 2));
    let points = path.iter().map(|pose| map.frame.to_cells_3d([pose.x, pose.y, pose.z].into()));
    let before = points.clone().take(1).chain(points.clone());
    path.iter().all(|pose| shape.allows_height(pose.z))
        && before.zip(points).all(|(from, to)| {
            is_near(to)
                && line_3d::cross(value, 0.0, [from, to], -SLIVER).is_some()
                && line_3d::value_touching(value, to).is_some()
        })
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::picture;

    #[test]
    fn a_path_is_clear_until_an_obstacle_comes_within_the_radius_or_the_map_shrinks() {
        let config = Config { robot_radius: 1.0, ..Config::default() };
        let path = [0.5, 1.5, 2.5, 3.5].map(|x| Pose { x, y: 0.5, ..Pose::default() });
        let is_clear = |row, changed| is_clear(&picture(&[row]), &config, &path, changed);
        let rows = [".....#", "....#.", "#.....", "..."];
        assert_eq!(rows.map(|row| is_clear(row, None)), [true, false, false, false]);
        assert!(!is_clear("....#.", Some(&Area { columns: 4..5, rows: 0..1 })));
    }
}
