//! Units of length and of angle.

use std::f64::consts::PI;

use crate::io::text::quoted;

/// Each unit's size in metres or radians, and its names.
type Units = &'static [(f64, &'static [&'static str])];

const LENGTHS: Units = &[
    (1.0, &["m", "metres", "meters", "metre", "meter"]),
    (0.01, &["cm", "centimetres", "centimeters"]),
    (0.001, &["mm", "millimetres", "millimeters"]),
    (0.3048, &["ft", "feet"]),
    (0.0254, &["in", "inches"]),
];
const ANGLES: Units =
    &[(1.0, &["rad", "radians", "radian"]), (PI / 180.0, &["deg", "degrees", "degree", "°"])];

/// What a unit measures.
#[derive(Clone, Copy)]
pub(super) enum Quantity {
    Length,
    Angle,
}

impl Quantity {
    /// The size of a unit in metres or radians.
    pub fn size_of(self, unit: &str) -> Result<f64, String> {
        let units = match self {
            Self::Length => LENGTHS,
            Self::Angle => ANGLES,
        };
        units.iter().find(|known| known.1.contains(&unit)).map(|known| known.0).ok_or_else(|| {
            let names: Vec<_> = units.iter().map(|known| known.1[0]).collect();
            format!("unknown unit {} (expected one of {})", quoted(unit), names.join(", "))
        })
    }
}

pub(super) fn is_unit(word: &str) -> bool {
    LENGTHS.iter().chain(ANGLES).any(|known| known.1.contains(&word))
}
