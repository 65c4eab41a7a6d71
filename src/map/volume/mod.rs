//! Maps in three dimensions. They are kept as sparse as they came, and become voxels only at the
//! size that the parameters ask for.

mod cloud;
mod leaves;
mod lzf;
mod moving_ai;
mod octomap;
mod pcd;
mod ply;
mod voxel_map;

use std::ops::Range;
use std::path::Path;
use std::sync::{Arc, Mutex, PoisonError};

use nalgebra::Point3;

use cloud::Cloud;
use leaves::Leaves;
pub(crate) use leaves::{OCCUPIED, UNKNOWN};
pub(crate) use voxel_map::{BRICK, Sampling, VoxelMap};

use super::{Frame, Map, Origin, Rows};
use crate::error::{Error, Result};
use crate::io::text;

/// The extensions of the files that hold volumes.
pub(super) const EXTENSIONS: [&str; 5] = ["bt", "ot", "pcd", "ply", "3dmap"];
const MAX_FILE_BYTES: u64 = 2 << 30;
/// The most cells along a side of a volume's footprint.
const FOOTPRINT_SIDE: f64 = 512.0;

#[derive(Debug, PartialEq)]
enum Content {
    Leaves(Leaves),
    Cloud(Cloud),
}

#[derive(Debug)]
pub(crate) struct Volume {
    content: Arc<Content>,
    /// The centres and radii of obstacles that were added.
    spheres: Vec<(Point3<f64>, f64)>,
    /// The voxels last asked for, which the planner and the checks of its routes share.
    latest: Mutex<Option<(Sampling, Arc<VoxelMap>)>>,
}

impl PartialEq for Volume {
    fn eq(&self, other: &Self) -> bool {
        std::ptr::eq(self, other)
            || (&self.content, &self.spheres) == (&other.content, &other.spheres)
    }
}

impl Volume {
    pub fn voxels(&self, sampling: Sampling) -> Result<Arc<VoxelMap>> {
        let mut latest = self.latest.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some((_, voxels)) = latest.as_ref().filter(|latest| latest.0 == sampling) {
            return Ok(Arc::clone(voxels));
        }
        let voxels = match &*self.content {
            Content::Leaves(leaves) => VoxelMap::of_leaves(leaves, sampling),
            Content::Cloud(cloud) => VoxelMap::of_cloud(cloud, sampling),
        };
        let mut voxels = voxels.map_err(Error::parameter)?;
        self.spheres.iter().for_each(|&(centre, radius)| voxels.occupy(centre, radius));
        let voxels = Arc::new(voxels);
        *latest = Some((sampling, Arc::clone(&voxels)));
        Ok(voxels)
    }

    /// With the voxels occupied whose centres lie in some spheres.
    pub fn with_spheres(&self, spheres: impl Iterator<Item = (Point3<f64>, f64)>) -> Arc<Self> {
        let spheres = self.spheres.iter().copied().chain(spheres).collect();
        Arc::new(Self { content: Arc::clone(&self.content), spheres, latest: Mutex::default() })
    }

    /// Whether it is a benchmark's, which has no floor, so that zero is a height like any other.
    pub fn is_benchmark(&self) -> bool {
        matches!(&*self.content, Content::Leaves(leaves) if leaves.rest != UNKNOWN)
    }

    /// The box that a robot stays in, in metres.
    pub fn extent(&self) -> [Range<f64>; 3] {
        match &*self.content {
            Content::Cloud(cloud) => cloud.extent.clone(),
            Content::Leaves(Leaves { keys, zero, resolution, .. }) => {
                let metres = |key: i64| (key as f64 - zero) * resolution;
                keys.clone().map(|keys| metres(keys.start)..metres(keys.end))
            }
        }
    }
}

impl Map {
    /// A volume from the fields of an `octomap_msgs/Octomap`.
    ///
    /// # Errors
    ///
    /// If the tree is empty, malformed, of an unknown kind or past a limit.
    pub fn from_octomap(binary: bool, id: &str, resolution: f64, data: &[u8]) -> Result<Self> {
        octomap::Encoding::of(binary, id)
            .and_then(|encoding| octomap::stream(encoding, resolution, data, None))
            .and_then(|leaves| Self::of_volume(Content::Leaves(leaves)))
            .map_err(Error::map)
    }

    /// A volume from the x, y and z of points on its obstacles. Those that are not finite are left
    /// out. All else is free, and room is left around and above them.
    ///
    /// ```
    /// use sstar_planner::{Config, End, Map, Mission, Planner, Point, RobotType};
    ///
    /// let mast = (0..60).map(|step| [0.0, 0.0, 0.1 * f64::from(step)]).collect();
    /// let mut config = Config::default();
    /// (config.robot_type, config.voxel_size) = (RobotType::Aerial, 0.25);
    /// let planner = Planner::new(&Map::from_points(mast)?, &config)?;
    ///
    /// let goals = [Point::at_height(2.0, 0.0, 4.0)];
    /// let plan = planner.plan(&Mission::new(Point::at_height(-2.0, 0.0, 1.0), goals, End::Any))?;
    /// assert!(plan.routes[0].waypoints().len() > 2, "the route bends around the mast");
    /// # Ok::<(), sstar_planner::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no point is finite, or they are past a limit.
    pub fn from_points(points: Vec<[f64; 3]>) -> Result<Self> {
        Cloud::new(points).map(Content::Cloud).and_then(Self::of_volume).map_err(Error::map)
    }

    /// Whether it is a map in three dimensions.
    #[must_use]
    pub fn is_volume(&self) -> bool {
        self.volume.is_some()
    }

    fn of_volume(content: Content) -> Result<Self, String> {
        let mut side = match &content {
            Content::Leaves(leaves) => Frame::new(leaves.resolution, Origin::default())?.resolution,
            Content::Cloud(_) => 0.1,
        };
        let volume =
            Volume { content: Arc::new(content), spheres: Vec::new(), latest: Mutex::default() };
        let [x, y, _] = volume.extent();
        while (x.end - x.start).max(y.end - y.start) > FOOTPRINT_SIDE * side {
            side *= 2.0;
        }
        // On multiples of the side, so that the footprints of a growing map lie on each other.
        let [(x, width), (y, height)] = [x, y].map(|span| {
            let (first, end) = ((span.start / side).floor(), (span.end / side).ceil());
            (first * side, (end - first) as usize)
        });
        let frame = Frame::new(side, Origin { x, y, yaw: 0.0 })
            .map_err(|_| "the volume is too large, or lies too far from zero")?;
        let (values, volume) = (vec![UNKNOWN; width * height], Some(Arc::new(volume)));
        Ok(Self { width, height, frame, values: Rows::new(values, width), volume })
    }
}

/// Reads a file with one of the [`EXTENSIONS`].
pub(super) fn read(path: &Path, extension: &str) -> Result<Map, String> {
    let bytes = text::read_bytes(path, MAX_FILE_BYTES)?;
    Map::of_volume(match extension {
        "3dmap" => Content::Leaves(moving_ai::parse(&text::decode(bytes)?.0)?),
        "pcd" => Content::Cloud(Cloud::new(pcd::parse(&bytes)?)?),
        "ply" => {
            let (vertices, faces) = ply::parse(&bytes)?;
            if faces > 0 {
                log::warn!(
                    "{}: only the vertices are obstacles, and a route may pass through the {faces} \
                     faces; sample the mesh into points",
                    path.display()
                );
            }
            Content::Cloud(Cloud::new(vertices)?)
        }
        _ => Content::Leaves(octomap::parse(&bytes)?),
    })
}
