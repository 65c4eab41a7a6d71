//! A volume in voxels of one size, and the choice of that size.

use std::ops::Range;

use nalgebra::Point3;

use super::cloud::Cloud;
use super::leaves::{FREE, Leaves, OCCUPIED};
use crate::map::{Frame, MAX_CELLS, MAX_SIDE, Origin};

/// A size that is chosen is the finest at which the box has no more voxels than this.
const COMFORTABLE: usize = 1 << 23;
/// The finest size that is chosen for a cloud, in metres. The others are its doubles.
const FINEST_FOR_A_CLOUD: f64 = 0.1;
/// The most voxels that a radius may span, so that its square fits 15 bits.
const MAX_REACH: f64 = 180.0;
/// The planner works in bricks of this many voxels a side, so the limits count whole bricks.
pub(crate) const BRICK: usize = 4;

/// What the parameters ask of the voxels.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Sampling {
    /// In metres; zero to have one chosen.
    pub size: f64,
    /// The larger of the robot's radius and the inflation's.
    pub radius: f64,
    /// The height up to which the room above a cloud must reach.
    pub top: Option<f64>,
}

/// The box of a volume's known voxels.
#[derive(Debug)]
pub(crate) struct VoxelMap {
    /// How many lie along x, y and z.
    pub size: [usize; 3],
    pub frame: Frame,
    /// Row by row and layer by layer, as on an occupancy grid.
    pub values: Vec<i8>,
}

/// A box of voxels of one size, of which zero metres lies at the fractional number `zero`.
struct Layout {
    side: f64,
    zero: f64,
    voxels: [Range<i64>; 3],
}

impl Layout {
    fn size(&self) -> [usize; 3] {
        self.voxels.clone().map(|span| (span.end - span.start) as usize)
    }

    fn fits(&self, most: usize) -> bool {
        let size = self.size();
        size.iter().all(|&side| side <= MAX_SIDE)
            && size.iter().map(|side| side.next_multiple_of(BRICK)).product::<usize>() <= most
    }

    fn suits(&self, sampling: Sampling, most: usize) -> bool {
        self.fits(most) && sampling.radius <= MAX_REACH * self.side
    }

    fn filled(&self, value: i8, sampling: Sampling) -> Result<VoxelMap, String> {
        let ([x, y, z], side) = (self.size(), self.side);
        let count = x.saturating_mul(y).saturating_mul(z);
        if !self.fits(MAX_CELLS) {
            return Err(format!(
                "with a voxel_size of {side} m the map is {x} x {y} x {z} voxels; the limits are \
                 {MAX_SIDE} along a side and {} million in all, so raise it, or set 0 to have one \
                 chosen",
                MAX_CELLS / 1_000_000
            ));
        }
        if !self.suits(sampling, MAX_CELLS) {
            return Err(format!(
                "robot_radius and inflation_radius may span {MAX_REACH} voxels, and {} m is more at \
                 a voxel_size of {side} m",
                sampling.radius
            ));
        }
        let [x, y, bottom] = self.voxels.clone().map(|span| (span.start as f64 - self.zero) * side);
        let frame = Frame { bottom: Some(bottom), ..Frame::new(side, Origin { x, y, yaw: 0.0 })? };
        Ok(VoxelMap { size: self.size(), frame, values: vec![value; count] })
    }
}

impl VoxelMap {
    pub(super) fn of_leaves(leaves: &Leaves, sampling: Sampling) -> Result<Self, String> {
        const COARSEST: u8 = 15;
        let layout = |level: u8| Layout {
            side: leaves.resolution * f64::from(1 << level),
            zero: leaves.zero / f64::from(1 << level),
            voxels: leaves
                .keys
                .clone()
                .map(|keys| keys.start >> level..((keys.end - 1) >> level) + 1),
        };
        let level = if sampling.size == 0.0 {
            // A benchmark's lengths hold only at its own size.
            let most = if leaves.rest == FREE { MAX_CELLS } else { COMFORTABLE };
            (0..COARSEST).find(|&level| layout(level).suits(sampling, most)).unwrap_or(COARSEST)
        } else {
            let is_asked = |&level: &u8| (layout(level).side / sampling.size - 1.0).abs() < 1e-4;
            (0..=COARSEST).find(is_asked).ok_or_else(|| {
                let [one, two, four] = [0, 1, 2].map(|level| layout(level).side as f32);
                format!(
                    "voxel_size must be the map's resolution times a power of two, such as {one}, \
                     {two} or {four}, not {}",
                    sampling.size
                )
            })?
        };
        let layout = layout(level);
        let mut map = layout.filled(leaves.rest, sampling)?;
        let [width, height, _] = map.size;
        let index = |key: [u16; 3]| {
            let along =
                |axis: usize| (i64::from(key[axis] >> level) - layout.voxels[axis].start) as usize;
            (along(2) * height + along(1)) * width + along(0)
        };
        for siblings in &leaves.all {
            let Some(levels) = siblings.level.checked_sub(level) else {
                // They all lie in one voxel.
                let (voxel, value) =
                    (index(siblings.key), OCCUPIED * i8::from(siblings.occupied != 0));
                map.values[voxel] = value.max(map.values[voxel]);
                continue;
            };
            let side = 1 << levels;
            for (key, value) in siblings.leaves() {
                if side == 1 {
                    map.values[index(key)] = value;
                    continue;
                }
                for layer in map.values[index(key)..].chunks_mut(width * height).take(side) {
                    layer.chunks_mut(width).take(side).for_each(|row| row[..side].fill(value));
                }
            }
        }
        Ok(map)
    }

    pub(super) fn of_cloud(cloud: &Cloud, sampling: Sampling) -> Result<Self, String> {
        let mut extent = cloud.extent.clone();
        extent[2].end = sampling.top.map_or(extent[2].end, |top| top.max(extent[2].end));
        let voxel = |at: f64, side: f64| (at / side).floor() as i64;
        let layout = |side: f64| Layout {
            side,
            zero: 0.0,
            voxels: extent.clone().map(|span| voxel(span.start, side)..voxel(span.end, side) + 1),
        };
        let mut side = if sampling.size == 0.0 { FINEST_FOR_A_CLOUD } else { sampling.size };
        // The size that a frame keeps, since far from zero the least difference moves a voxel.
        side = Frame::new(side, Origin::default())?.resolution;
        while sampling.size == 0.0 && !layout(side).suits(sampling, COMFORTABLE) {
            side *= 2.0;
        }
        let layout = layout(side);
        let mut map = layout.filled(FREE, sampling)?;
        let [width, height, _] = map.size;
        for point in &cloud.points {
            let [x, y, z] = [0, 1, 2]
                .map(|axis| (voxel(point[axis], side) - layout.voxels[axis].start) as usize);
            map.values[(z * height + y) * width + x] = OCCUPIED;
        }
        Ok(map)
    }

    pub(super) fn occupy(&mut self, centre: Point3<f64>, radius: f64) {
        let (centre, reach) = (self.frame.to_cells_3d(centre), radius / self.frame.resolution);
        let [columns, rows, layers] = [0, 1, 2].map(|axis| {
            (centre[axis] - reach) as usize
                ..self.size[axis].min((centre[axis] + reach + 1.0) as usize)
        });
        for (y, z) in layers.flat_map(|z| rows.clone().map(move |y| (y, z))) {
            for x in columns.clone() {
                if (Point3::from([x, y, z].map(|at| at as f64 + 0.5)) - centre).norm() <= reach {
                    self.values[(z * self.size[1] + y) * self.size[0] + x] = OCCUPIED;
                }
            }
        }
    }

    pub fn row(&self, y: usize, z: usize) -> &[i8] {
        &self.values[(z * self.size[1] + y) * self.size[0]..][..self.size[0]]
    }

    /// The side and the centres of at most `most` cubes that show the occupied voxels. Those that
    /// others hide are left out, and if the rest are too many, the cubes are larger.
    #[cfg(any(feature = "ros", test))]
    pub fn occupied_cubes(&self, most: usize) -> (f64, Vec<Point3<f64>>) {
        let [width, height, depth] = self.size;
        let strides = [1, width, width * height];
        let mut cubes = Vec::new();
        for (y, z) in (0..depth).flat_map(|z| (0..height).map(move |y| (y, z))) {
            for (x, _) in self.row(y, z).iter().enumerate().filter(|&(_, &value)| value == OCCUPIED)
            {
                let (voxel, index) = ([x, y, z], (z * height + y) * width + x);
                let is_covered = |axis: usize| {
                    (1..self.size[axis] - 1).contains(&voxel[axis])
                        && [index - strides[axis], index + strides[axis]].map(|at| self.values[at])
                            == [OCCUPIED; 2]
                };
                cubes.extend((!(0..3).all(is_covered)).then(|| voxel.map(|at| at as u16)));
            }
        }
        let mut scale = 1.0;
        while cubes.len() > most.max(1) {
            for cube in &mut cubes {
                *cube = cube.map(|at| at / 2);
            }
            cubes.sort_unstable();
            cubes.dedup();
            scale *= 2.0;
        }
        let centre = |cube: [u16; 3]| {
            self.frame.to_world_3d(
                (Point3::from(cube.map(f64::from)) + nalgebra::Vector3::repeat(0.5)) * scale,
            )
        };
        (scale * self.frame.resolution, cubes.into_iter().map(centre).collect())
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::Solid;

    #[test]
    fn cubes_show_the_surface_and_grow_until_they_are_few_enough() {
        let mut solid = Solid::empty([12, 12, 12], 0.5, [-4, 0, 2]);
        solid.fill(&[0..4, 4..8, 8..12], OCCUPIED);
        let voxels = solid.map().volume.unwrap().voxels(Sampling::default()).unwrap();
        let sizes =
            [100, 55, 7].map(|most| voxels.occupied_cubes(most)).map(|it| (it.0, it.1.len()));
        assert_eq!(sizes, [(0.5, 64 - 8), (1.0, 8), (2.0, 1)]);
        assert_eq!(voxels.occupied_cubes(1).1, [Point3::new(-1.0, 3.0, 6.0)]);
    }

    #[test]
    fn a_coarse_voxel_is_occupied_if_any_part_is_and_else_free_if_any_part_is() {
        for seed in 0..50 {
            let solid = Solid::random([9, 7, 6], &mut fastrand::Rng::with_seed(seed));
            let sampling =
                Sampling { size: solid.side * f64::from(1 << (seed % 3)), ..Sampling::default() };
            let voxels = solid.map().volume.unwrap().voxels(sampling).unwrap();
            let mut expected = vec![-1; voxels.values.len()];
            for (index, &value) in solid.values.iter().enumerate() {
                let [x, y, z] =
                    voxels.frame.to_cells_3d(solid.centre(index)).map(|at| at as usize).into();
                let voxel = &mut expected[(z * voxels.size[1] + y) * voxels.size[0] + x];
                *voxel = value.max(*voxel);
            }
            assert_eq!(voxels.values, expected, "seed {seed}");
        }
    }
}
