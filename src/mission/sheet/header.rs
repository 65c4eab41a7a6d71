//! What the columns of a sheet hold.

use crate::io::text::{folded, misspells, quoted, unknown};
use crate::mission::keys::{Field, Key};
use crate::mission::units::{self, Quantity};

/// The titles whose columns must be sound. Those with other usual titles are used if they are.
const OWN_TITLES: [&str; 9] = ["x", "y", "z", "altitude", "yaw", "theta", "name", "label", "robot"];
/// The titles of optional columns, in which a slip would lose data unnoticed.
const SLIP_TITLES: [&str; 5] = ["yaw", "name", "robot", "theta", "altitude"];

/// A column that the header names.
#[derive(Clone, Copy)]
pub(super) struct Column {
    pub index: usize,
    /// The size of its unit in metres or radians, if its title gives one.
    pub unit: Option<f64>,
    /// Whether its title is one of [`OWN_TITLES`].
    pub is_own: bool,
}

#[derive(Default)]
pub(super) struct Columns {
    pub x: Option<Column>,
    pub y: Option<Column>,
    pub z: Option<Column>,
    pub yaw: Option<Column>,
    /// A quaternion's x, y, z and w.
    pub quaternion: [Option<Column>; 4],
    /// A `w` that may be a quaternion's.
    pub w: Option<Column>,
    pub name: Option<Column>,
    pub robot: Option<Column>,
    pub frames: Vec<Column>,
    /// The titles, up to the last that is not empty.
    pub titles: Vec<String>,
    /// How many columns the header spans.
    pub count: usize,
}

impl Columns {
    /// The columns of a sheet that has no header: x and y, after any name.
    pub fn untitled(has_name: bool) -> Self {
        let column = |index| Some(Column { index, unit: None, is_own: true });
        let first = usize::from(has_name);
        Self {
            name: column(0).filter(|_| has_name),
            x: column(first),
            y: column(first + 1),
            titles: vec![String::new(); first + 2],
            count: first + 2,
            ..Self::default()
        }
    }

    /// Whether a row has both an x and a y title, which must be just those letters if `is_plain`.
    pub fn is_header(row: &[String], is_plain: bool) -> bool {
        let keys = row.iter().filter_map(|title| Key::read(title));
        let fields: Vec<_> = keys
            .filter(|key| !is_plain || key.is_one_of(&OWN_TITLES))
            .map(|key| key.field)
            .collect();
        fields.contains(&Field::Axis(0)) && fields.contains(&Field::Axis(1))
    }

    pub fn read(header: &[String]) -> Result<Self, String> {
        let mut known = Vec::new();
        for (index, title) in header.iter().enumerate() {
            match Key::read(title) {
                Some(key) => known.extend(column(index, &key)?),
                None if misspells(&stem(title), &SLIP_TITLES) => {
                    return Err(unknown("column", title, &SLIP_TITLES));
                }
                None => {}
            }
        }
        let all = |field| known.iter().filter(move |known| known.0 == field).map(|known| known.1);
        let one = |field| choose(&all(field).collect::<Vec<_>>(), field, header);
        let [qx, qy, qz, qw] = [0, 1, 2, 3].map(|part| one(Field::Quaternion(part)));
        let titled = header.iter().rposition(|title| !title.is_empty()).map_or(0, |last| last + 1);
        Ok(Self {
            x: one(Field::Axis(0))?,
            y: one(Field::Axis(1))?,
            z: one(Field::Axis(2))?,
            yaw: one(Field::Yaw)?,
            quaternion: [qx?, qy?, qz?, qw?],
            w: one(Field::W)?,
            name: one(Field::Name)?,
            robot: one(Field::Robot)?,
            frames: all(Field::Frame).collect(),
            titles: header[..titled].into(),
            count: header.len(),
        })
    }
}

/// The column under a title, unless a sheet has no use for it.
fn column(index: usize, key: &Key) -> Result<Option<(Field, Column)>, String> {
    let is_own = key.is_one_of(&OWN_TITLES);
    let (field, quantity) = match key.field {
        Field::Axis(_) => (key.field, Some(Quantity::Length)),
        Field::Yaw | Field::Rotation => (Field::Yaw, Some(Quantity::Angle)),
        Field::Name | Field::Label if is_own => (Field::Name, None),
        Field::Quaternion(_) | Field::W | Field::Robot | Field::Frame => (key.field, None),
        _ => return Ok(None),
    };
    match quantity.zip(key.unit.as_ref()).map(|(kind, unit)| kind.size_of(unit)).transpose() {
        Ok(unit) => Ok(Some((field, Column { index, unit, is_own }))),
        Err(cause) if is_own => Err(cause),
        Err(_) => Ok(None),
    }
}

/// The one of the columns for a field that is to be read.
fn choose(columns: &[Column], field: Field, header: &[String]) -> Result<Option<Column>, String> {
    let repeats = |column: &Column| {
        format!("the column {} repeats an earlier one", quoted(&header[column.index]))
    };
    let mut own = columns.iter().filter(|column| column.is_own);
    match (own.next(), columns) {
        // The same again in another unit does no harm.
        (Some(&first), _) => {
            let size = |column: &Column| column.unit.map(f64::to_bits);
            own.find(|other| size(other) == size(&first))
                .map_or(Ok(Some(first)), |other| Err(repeats(other)))
        }
        (None, &[only]) => Ok(Some(only)),
        (None, [_, second, ..]) if matches!(field, Field::Axis(0 | 1)) => Err(repeats(second)),
        (None, _) => Ok(None),
    }
}

/// A title without its unit.
fn stem(title: &str) -> String {
    let title = folded(title.trim_start_matches('#'));
    match (title.split_once(['(', '[']), title.rsplit_once('_')) {
        (Some((word, _)), _) => word.trim_end_matches('_').into(),
        (None, Some((word, unit))) if units::is_unit(unit) => word.into(),
        _ => title,
    }
}
