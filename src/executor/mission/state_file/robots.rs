//! The state file's entries for the robots themselves, which outlive missions.

use serde::{Deserialize, Serialize};

use super::request::StoredPoint;
use crate::Pose;
use crate::executor::robot::saved::{Area, SavedCharge, SavedRobot};
use crate::mission::is_ros_name;
use crate::plan::length;

/// No area's path is longer than this many metres, or further than this from the map's origin.
const LONGEST_PATH: f64 = 10_000.0;
const FURTHEST: f64 = 1e8;

#[derive(Serialize, Deserialize)]
pub struct StoredTracking {
    name: String,
    paused: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    charging: Option<StoredCharge>,
    #[serde(skip_serializing_if = "Option::is_none")]
    area: Option<StoredArea>,
}

#[derive(Serialize, Deserialize)]
struct StoredCharge {
    charger: StoredPoint,
    index: Option<usize>,
    place: [f64; 3],
    arrival: Option<[f64; 2]>,
    needed: f64,
    top_up: bool,
    undocking: bool,
}

#[derive(Serialize, Deserialize)]
struct StoredArea {
    frame: String,
    paths: Vec<Vec<[f64; 3]>>,
}

/// To the millimetre.
fn stored(pose: &Pose) -> [f64; 3] {
    [pose.x, pose.y, pose.z].map(|metres| (1000.0 * metres).round() / 1000.0)
}

fn pose(&[x, y, z]: &[f64; 3]) -> Pose {
    Pose { x, y, z, yaw: 0.0 }
}

fn is_sound(path: &[Pose]) -> bool {
    path.first().is_some_and(|first| first.position().coords.norm() <= FURTHEST)
        && length(path) <= LONGEST_PATH
}

impl From<SavedRobot> for StoredTracking {
    fn from(SavedRobot { name, is_paused, charge, area }: SavedRobot) -> Self {
        let charging = charge.map(|charge| StoredCharge {
            charger: charge.charger.into(),
            index: charge.index,
            place: stored(&charge.place),
            arrival: charge.arrival,
            needed: charge.needed,
            top_up: charge.is_top_up,
            undocking: charge.is_undocking,
        });
        let area = area.map(|Area { frame, paths }| StoredArea {
            frame,
            paths: paths.iter().map(|path| path.iter().map(stored).collect()).collect(),
        });
        Self { name, paused: is_paused, charging, area }
    }
}

impl TryFrom<StoredTracking> for SavedRobot {
    type Error = String;

    fn try_from(
        StoredTracking { name, paused, charging, area }: StoredTracking,
    ) -> Result<Self, String> {
        let charge = charging.map(|stored| SavedCharge {
            charger: stored.charger.into(),
            index: stored.index,
            place: pose(&stored.place),
            arrival: stored.arrival,
            needed: stored.needed,
            is_top_up: stored.top_up,
            is_undocking: stored.undocking,
        });
        let area = area.map(|StoredArea { frame, paths }| Area {
            frame,
            paths: paths.iter().map(|path| path.iter().map(pose).collect()).collect(),
        });
        if !name.is_empty() && !is_ros_name(&name) {
            return Err(format!("{name:?} is no robot's name"));
        }
        let is_area_sound =
            |it: &Area| !it.paths.is_empty() && it.paths.iter().all(|it| is_sound(it));
        let is_charge_sound =
            |it: &SavedCharge| (0.0..=1.0).contains(&it.needed) && is_sound(&[it.place]);
        if !area.as_ref().is_none_or(is_area_sound) || !charge.as_ref().is_none_or(is_charge_sound)
        {
            return Err(format!("the place or the charge of robot {name:?} is out of range"));
        }
        Ok(Self { name, is_paused: paused, charge, area })
    }
}
