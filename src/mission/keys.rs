//! What the keys of a mapping and the titles of columns mean.
//!
//! A key is taken apart into words, so `pose.position.x`, `PosX` and `x_coordinate (mm)` all say x.

use super::units;
use crate::io::text::{ascii_forms, folded};

/// No key that means something is longer.
const MAX_BYTES: usize = 200;
/// Words that say no more than that something is a position.
const POSITION: &[&str] = &[
    "pose",
    "pose2d",
    "position",
    "pos",
    "coordinates",
    "coordinate",
    "coords",
    "coord",
    "translation",
    "transform",
    "xy",
    "xyz",
];
/// Words that may stand around a position too, but that may also be a goal's name.
const PLACE: &[&str] = &[
    "point",
    "pt",
    "location",
    "loc",
    "goal",
    "target",
    "waypoint",
    "wp",
    "map",
    "world",
    "global",
    "ref",
    "goals",
    "waypoints",
    "points",
    "field",
    "header",
];
/// Words that say that something is a rotation.
const ROTATION: &[&str] = &[
    "orientation",
    "orient",
    "ori",
    "rotation",
    "rot",
    "quaternion",
    "quat",
    "xyzw",
    "wxyz",
    "euler",
    "rpy",
    "angle",
    "angles",
];
/// Words that may stand before `frame` if it is the frame of the goals.
const OF_GOALS: &[&str] =
    &["reference", "fixed", "default", "parent", "tf", "nav", "navigation", "path", "mission"];

/// What a key's value is.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Field {
    /// x, y or z, by its index.
    Axis(usize),
    Yaw,
    /// A quaternion's x, y, z or w, by its index.
    Quaternion(usize),
    /// A `w` that no word marks as a quaternion's.
    W,
    /// A whole position or pose, such as `position`.
    Position,
    /// The same, or a goal that is named so, such as `target`.
    Place,
    /// A whole rotation, in any form.
    Rotation,
    Name,
    Label,
    Id,
    Robot,
    Wait,
    Frame,
    /// A latitude or longitude.
    Geographic,
}

/// A key that means something.
pub(super) struct Key {
    pub field: Field,
    /// The unit that it names, which may be an unknown one.
    pub unit: Option<String>,
    /// Its words but for the unit.
    pub words: Vec<String>,
}

impl Key {
    pub fn read(key: &str) -> Option<Self> {
        if key.len() > MAX_BYTES {
            return None;
        }
        let key = ascii_forms(key);
        let (stem, unit) = match key.split_once(['(', '[']) {
            Some((stem, unit)) => (stem, Some(folded(unit.trim_end_matches([')', ']'])))),
            None => (key.as_str(), None),
        };
        let read = |mut words: Vec<String>| {
            let has_suffix = unit.is_none() && words.len() > 1;
            let suffix = words.pop_if(|last| has_suffix && units::is_unit(last));
            Some(Self { field: field(&words)?, unit: unit.clone().or(suffix), words })
        };
        let parts = words(stem);
        // Capitals and separators may mark words, as in `posX`, or nothing, as in `yAW`.
        let joined = (parts.len() > 1).then(|| vec![parts.concat()]);
        read(parts).or_else(|| read(joined?))
    }

    /// Whether it is one of these words and nothing more, but for a unit.
    pub fn is_one_of(&self, words: &[&str]) -> bool {
        matches!(&self.words[..], [word] if words.contains(&word.as_str()))
    }

    pub fn has(&self, word: &str) -> bool {
        self.words.iter().any(|own| own == word)
    }
}

impl Field {
    pub fn of(key: &str) -> Option<Self> {
        Key::read(key).map(|key| key.field)
    }
}

/// 0 for a longitude and 1 for a latitude, as for the x and the y that they stand in for.
pub(super) fn geographic_axis(key: &str) -> Option<usize> {
    let key = Key::read(key).filter(|key| key.field == Field::Geographic)?;
    Some(usize::from(key.has("lat") || key.has("latitude")))
}

/// A key without its case and its separators, in which form the mission's own keys are compared.
pub(super) fn plain(key: &str) -> String {
    folded(key).replace('_', "")
}

/// A key's words in lower case, without the mark of a comment before them.
pub(super) fn words(key: &str) -> Vec<String> {
    let mut spaced = String::new();
    let mut follows_small = false;
    for character in key.trim_start_matches(['#', '%']).chars() {
        if character == '°' || (follows_small && character.is_uppercase()) {
            spaced.push(' ');
        }
        follows_small = character.is_lowercase();
        spaced.extend(character.to_lowercase());
    }
    let words = spaced.split(|c: char| c.is_whitespace() || "_-./".contains(c));
    words.filter(|word| !word.is_empty()).map(String::from).collect()
}

fn field(words: &[String]) -> Option<Field> {
    let has = |kind: &[&str]| words.iter().any(|word| kind.contains(&word.as_str()));
    let is_filler =
        |word: &&str| [POSITION, PLACE, ROTATION].iter().any(|kind| kind.contains(word));
    let rest: Vec<_> = words.iter().map(String::as_str).filter(|word| !is_filler(word)).collect();
    Some(match rest[..] {
        [] if has(ROTATION) => Field::Rotation,
        [] if has(POSITION) => Field::Position,
        [] if has(PLACE) => Field::Place,
        [ref before @ .., "frame" | "frameid"] | [ref before @ .., "frame", "id" | "name"]
            if before.iter().all(|word| OF_GOALS.contains(word)) =>
        {
            Field::Frame
        }
        ["yaw" | "theta" | "th" | "heading" | "psi" | "θ" | "yaws" | "thetas"] => Field::Yaw,
        ["q", part] => Field::Quaternion(index(part)?),
        [part] if has(ROTATION) => Field::Quaternion(index(part)?),
        ["xs"] => Field::Axis(0),
        ["ys"] => Field::Axis(1),
        ["zs" | "altitude" | "alt"] => Field::Axis(2),
        ["w"] => Field::W,
        ["name"] => Field::Name,
        ["label"] => Field::Label,
        ["id"] => Field::Id,
        ["robot"] if words.len() == 1 => Field::Robot,
        ["wait"] if words.len() == 1 => Field::Wait,
        [.., "lat" | "latitude" | "lon" | "lng" | "longitude"] => Field::Geographic,
        [word] => joined(word)?,
        _ => return None,
    })
}

/// A letter alone, or joined to a prefix as in `posx` and `qw`.
fn joined(word: &str) -> Option<Field> {
    let (prefix, letter) = word.split_at_checked(word.len() - 1)?;
    match (prefix, index(letter)?) {
        ("" | "p" | "t" | "pos" | "pose", axis @ 0..=2) => Some(Field::Axis(axis)),
        ("q" | "o" | "ori" | "quat", part) => Some(Field::Quaternion(part)),
        _ => None,
    }
}

fn index(letter: &str) -> Option<usize> {
    ["x", "y", "z", "w"].iter().position(|known| *known == letter)
}
