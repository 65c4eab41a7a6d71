//! Headings from angles and from quaternions.

use std::f64::consts::{PI, TAU};

use nalgebra::{Quaternion, UnitQuaternion};

/// Whether an angle with no unit is too large for radians, and so may be in degrees.
pub(super) fn is_past_a_turn(angle: f64) -> bool {
    angle.is_finite() && angle.abs() > TAU + 0.1
}

/// Whether two angles are one heading, but for rounding.
pub(super) fn agree(first: f64, second: f64) -> bool {
    ((first - second + PI).rem_euclid(TAU) - PI).abs() < 0.02
}

/// Whether a `z` and a `w` beside x and y are those of a quaternion, so that `z` is no height.
pub(super) fn is_unit_pair(z: f64, w: f64) -> bool {
    (z.hypot(w) - 1.0).abs() < 0.01
}

/// The yaw of a quaternion's x, y, z and w. Files for ground robots often leave out x and y.
pub(super) fn of_quaternion([x, y, z, w]: [Option<f64>; 4]) -> Result<f64, String> {
    let w = w.ok_or("its orientation has no w; give a whole quaternion, or a yaw")?;
    if z.is_none() && (w.abs() - 1.0).abs() > 1e-6 {
        return Err("its orientation has no z; give a whole quaternion, or a yaw".into());
    }
    let [x, y, z] = [x, y, z].map(Option::unwrap_or_default);
    UnitQuaternion::try_new(Quaternion::new(w, x, y, z), 1e-6)
        .filter(|rotation| rotation.coords.iter().all(|part| part.is_finite()))
        .map(|rotation| rotation.euler_angles().2)
        .ok_or_else(|| "its orientation is all zero or not finite; for no turn, w is 1".into())
}
