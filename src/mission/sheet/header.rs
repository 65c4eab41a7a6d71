//! What the columns of a sheet hold.

use crate::io::text::{ascii_forms, folded, misspells, quoted, unknown};

/// The titles of optional columns, in which a slip would lose data unnoticed.
const TITLES: [&str; 5] = ["yaw", "name", "robot", "theta", "altitude"];
const LENGTHS: [(&str, f64); 9] = [
    ("m", 1.0),
    ("metres", 1.0),
    ("meters", 1.0),
    ("metre", 1.0),
    ("meter", 1.0),
    ("cm", 0.01),
    ("mm", 0.001),
    ("ft", 0.3048),
    ("in", 0.0254),
];
const DEGREE: f64 = std::f64::consts::PI / 180.0;
const ANGLES: [(&str, f64); 5] =
    [("rad", 1.0), ("radians", 1.0), ("deg", DEGREE), ("degrees", DEGREE), ("°", DEGREE)];

/// A column that the header names.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub index: usize,
    /// The size of its unit in metres or radians, if its title gives one.
    pub unit: Option<f64>,
}

#[derive(Default)]
pub(super) struct Columns {
    pub x: Option<Column>,
    pub y: Option<Column>,
    pub z: Option<Column>,
    pub yaw: Option<Column>,
    pub name: Option<Column>,
    pub robot: Option<Column>,
    /// How many columns there are up to the last that has a title.
    pub titled: usize,
    /// How many columns the header spans.
    pub count: usize,
}

impl Columns {
    /// The columns of a sheet that has no header.
    pub fn x_and_y() -> Self {
        let column = |index| Some(Column { index, unit: None });
        Self { x: column(0), y: column(1), titled: 2, count: 2, ..Self::default() }
    }

    /// Whether a row has both an x and a y title.
    pub fn is_header(row: &[String]) -> bool {
        ["x", "y"].iter().all(|axis| row.iter().any(|title| split(title).0 == *axis))
    }

    pub fn read(header: &[String]) -> Result<Self, String> {
        let mut columns = Self { count: header.len(), ..Self::default() };
        let mut unused = Vec::new();
        for (index, title) in header.iter().enumerate().filter(|(_, title)| !title.is_empty()) {
            columns.titled = index + 1;
            let (word, unit) = split(title);
            let (column, units): (_, &[_]) = match word.as_str() {
                "x" => (&mut columns.x, &LENGTHS),
                "y" => (&mut columns.y, &LENGTHS),
                "z" | "altitude" => (&mut columns.z, &LENGTHS),
                "yaw" | "theta" => (&mut columns.yaw, &ANGLES),
                "name" | "label" => (&mut columns.name, &[]),
                "robot" => (&mut columns.robot, &[]),
                _ if misspells(&word, &TITLES) => return Err(unknown("column", title, &TITLES)),
                _ => {
                    unused.push(quoted(title));
                    continue;
                }
            };
            let unit = match unit.filter(|_| !units.is_empty()) {
                Some(unit) => Some(size_of_unit(&unit, units)?),
                None => None,
            };
            if column.replace(Column { index, unit }).is_some() {
                return Err(format!("the column {} repeats an earlier one", quoted(title)));
            }
        }
        if !unused.is_empty() {
            unused.truncate(20);
            log::warn!("these columns of the goals are not used: {}", unused.join(", "));
        }
        Ok(columns)
    }
}

fn size_of_unit(unit: &str, units: &[(&'static str, f64)]) -> Result<f64, String> {
    units.iter().find(|known| known.0 == unit).map(|known| known.1).ok_or_else(|| {
        let names: Vec<_> = units.iter().map(|known| known.0).collect();
        format!("unknown unit {} (expected one of {})", quoted(unit), names.join(", "))
    })
}

/// Splits a title such as `Yaw (deg)`, `x [mm]` or `x_m` into its word and its unit.
fn split(title: &str) -> (String, Option<String>) {
    let title = ascii_forms(title.trim_start_matches('#'));
    if let Some((word, unit)) = title.split_once(['(', '[']) {
        return (folded(word), Some(folded(unit.trim_end_matches([')', ']']))));
    }
    let title = folded(&title);
    let is_unit = |word| LENGTHS.iter().chain(&ANGLES).any(|unit| unit.0 == word);
    match title.rsplit_once('_') {
        Some((word, unit)) if is_unit(unit) => (word.into(), Some(unit.into())),
        _ => (title.clone(), None),
    }
}
