//! The file that "Save WPs" writes in Nav2's panel.

use std::fmt;

use nalgebra::{Quaternion, UnitQuaternion};
use serde::de::{self, Deserialize, Deserializer, IgnoredAny, MapAccess, Visitor};

use crate::io::text::quoted;
use crate::io::yaml::{Layout, List, Number, Record};
use crate::mission::{Goal, MAX_GOALS, Point};

/// The goals under `waypoints`, in the file's order and named by their keys.
pub(super) struct Waypoints(pub Vec<Goal>);

#[derive(serde::Deserialize)]
struct Waypoint {
    pose: List<Number, 16>,
    orientation: List<Number, 16>,
}

impl Layout for Waypoint {
    const EXPECTED: &'static str = "{pose: [x, y, z], orientation: [w, x, y, z]}";
}

impl Waypoint {
    fn point(&self, name: &str) -> Result<Point, String> {
        let (&[x, y, z], &[qw, qx, qy, qz]) = (&self.pose.0[..], &self.orientation.0[..]) else {
            return Err(format!("expected {}", Self::EXPECTED));
        };
        let rotation = UnitQuaternion::try_new(Quaternion::new(qw.0, qx.0, qy.0, qz.0), 1e-6)
            .filter(|rotation| rotation.coords.iter().all(|part| part.is_finite()))
            .ok_or("its orientation is all zero or not finite; no turn is [1, 0, 0, 0]")?;
        let yaw = Some(rotation.euler_angles().2);
        let point = Point { x: x.0, y: y.0, z: Some(z.0), yaw, name: Some(name.into()) };
        point.check().map(|()| point)
    }
}

impl<'de> Visitor<'de> for Waypoints {
    type Value = Self;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("Nav2's `waypoint0:`, `waypoint1:` and so on (a plain list goes under `goals`)")
    }

    fn visit_map<A: MapAccess<'de>>(mut self, mut map: A) -> Result<Self, A::Error> {
        while self.0.len() < MAX_GOALS {
            let Some((name, Record(waypoint))) = map.next_entry::<String, Record<Waypoint>>()?
            else {
                return Ok(self);
            };
            let named = |fault| de::Error::custom(format!("{}: {fault}", quoted(&name)));
            self.0.push(waypoint.point(&name).map_err(named)?.into());
        }
        match map.next_key::<IgnoredAny>()? {
            Some(_) => {
                Err(de::Error::custom(format!("more than the limit of {MAX_GOALS} entries")))
            }
            None => Ok(self),
        }
    }
}

impl<'de> Deserialize<'de> for Waypoints {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_map(Self(Vec::new()))
    }
}
