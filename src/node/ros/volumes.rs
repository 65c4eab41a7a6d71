//! The messages that hold volumes, and which topic's map counts.

use std::sync::Arc;

use byteorder::{BigEndian, ByteOrder, LittleEndian};
use r2r::sensor_msgs::msg::{PointCloud2, PointField};
use r2r::std_msgs::msg::Header;

use super::decode;
use crate::executor::{FramedMap, Reason, Sent, Status};
use crate::{Config, Error, Map, RobotType};

/// The topic that a map came on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum MapSource {
    Grid,
    Cloud,
    /// A cloud in another frame than `map_frame`, which may be no more than a sensor's last scan.
    Scan,
    Octomap,
}

impl MapSource {
    pub fn of_cloud(frame: &str, config: &Config) -> Self {
        let frame = decode::frame(frame);
        let is_map = frame.is_empty() || frame == decode::frame(&config.map_frame);
        if is_map { Self::Cloud } else { Self::Scan }
    }

    /// Where several topics have maps, the node keeps to the one of the highest rank. A ground robot
    /// takes a volume only to say why it cannot plan in that.
    pub fn rank(self, config: &Config) -> u8 {
        match self {
            Self::Grid => 2,
            _ if config.robot_type != RobotType::Aerial => 0,
            Self::Scan => 1,
            Self::Cloud => 3,
            Self::Octomap => 4,
        }
    }
}

pub type Received = (Result<FramedMap, Reason>, Sent);

fn received(map: Result<Map, Error>, header: &Header, is_latched: bool) -> Received {
    let framed = |map| FramedMap { map: Arc::new(map), frame: decode::frame(&header.frame_id) };
    let refusal = |error: Error| Reason::new(Status::InvalidMap, error.to_string());
    (map.map(framed).map_err(refusal), Sent { stamp: decode::seconds(&header.stamp), is_latched })
}

#[cfg(feature = "octomap")]
pub fn octomap(message: &r2r::octomap_msgs::msg::Octomap, is_latched: bool) -> Received {
    let data = bytemuck::cast_slice(&message.data);
    let map = Map::from_octomap(message.binary, &message.id, message.resolution, data);
    received(map, &message.header, is_latched)
}

pub fn cloud(message: &PointCloud2, is_latched: bool) -> Received {
    let points = points(message).map_err(|cause| Error::map(format!("the cloud {cause}")));
    received(points.and_then(Map::from_points), &message.header, is_latched)
}

fn points(cloud: &PointCloud2) -> Result<Vec<[f64; 3]>, String> {
    let [width, height, point_step, row_step] =
        [cloud.width, cloud.height, cloud.point_step, cloud.row_step].map(|it| it as usize);
    let bytes_of = |name: &str| {
        let field = cloud.fields.iter().find(|field| field.name == name);
        let field = field.ok_or_else(|| format!("has no field {name}"))?;
        let size = match field.datatype {
            kind if kind == PointField::FLOAT32 as u8 => 4,
            kind if kind == PointField::FLOAT64 as u8 => 8,
            _ => return Err(format!("has a field {name} that is neither FLOAT32 nor FLOAT64")),
        };
        let bytes = field.offset as usize..field.offset as usize + size;
        (bytes.end <= point_step).then_some(bytes).ok_or(format!("has its {name} past point_step"))
    };
    let axes = [bytes_of("x")?, bytes_of("y")?, bytes_of("z")?];
    // Many publishers of one row leave `row_step` at zero.
    let row_step = if height == 1 { width * point_step } else { row_step };
    if width * height == 0 {
        return Err("has no points".into());
    }
    if row_step < width * point_step || cloud.data.len() / row_step < height {
        let bytes = cloud.data.len();
        return Err(format!("is {width} x {height} points, which its {bytes} bytes do not hold"));
    }
    let number = if cloud.is_bigendian { float::<BigEndian> } else { float::<LittleEndian> };
    let rows = cloud.data.chunks(row_step).take(height);
    let points = rows.flat_map(|row| row.chunks(point_step).take(width));
    Ok(points.map(|point| axes.clone().map(|bytes| number(&point[bytes]))).collect())
}

fn float<Order: ByteOrder>(bytes: &[u8]) -> f64 {
    if bytes.len() == 4 { Order::read_f32(bytes).into() } else { Order::read_f64(bytes) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fuzzed_cloud_gives_as_many_points_as_it_says_or_is_refused() {
        let mut read = 0;
        for seed in 0..crate::testing::seeded(20_000).cases {
            let mut rng = fastrand::Rng::with_seed(seed.into());
            let mut size = |usual: u32| match rng.u8(..8) {
                0 => u32::MAX >> rng.u32(..32),
                1 => rng.u32(..=2 * usual),
                _ => usual,
            };
            let fields = [("x", 0), ("y", 4), ("z", 8)].map(|(name, offset)| PointField {
                name: name.into(),
                offset: size(offset),
                datatype: size(7) as u8,
                count: size(1),
            });
            let [width, height, point_step, row_step] = [2, 3, 16, 32].map(&mut size);
            let data = vec![0x40; size(96) as usize % 200];
            let cloud = PointCloud2 { fields: fields.into(), data, ..PointCloud2::default() };
            let cloud = PointCloud2 { height, width, point_step, row_step, ..cloud };
            if let Ok(points) = points(&cloud) {
                assert_eq!(points.len(), (width * height) as usize, "{cloud:?}");
                read += 1;
            }
        }
        assert!(read > 0);
    }
}
