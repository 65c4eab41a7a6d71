//! Whether a value is a point, holds points, or neither.
//!
//! The tests are lenient, so that a faulty point is refused when it is read, and not passed over.

use crate::io::tree::{Entry, Node, Value};
use crate::mission::keys::{Field, plain};

/// The keys that hold the goals whatever stands beside them.
pub(super) const GOAL_KEYS: [&str; 2] = ["goals", "waypoints"];
/// The keys that hold the goals if none of those does.
pub(super) const USUAL_KEYS: [&str; 7] =
    ["poses", "points", "targets", "locations", "stops", "route", "path"];

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Shape {
    Point,
    /// There are points somewhere within it.
    Points,
    Other,
}

impl Shape {
    pub fn of(node: &Node) -> Self {
        match &node.value {
            Value::List(items) if is_numbers(node) || as_pose_pair(items).is_some() => Self::Point,
            Value::List(items) if items.iter().any(|item| Self::of(item) != Self::Other) => {
                Self::Points
            }
            Value::Map(entries) => Self::of_entries(&entries.iter().collect::<Vec<_>>()),
            _ => Self::Other,
        }
    }

    pub fn of_entries(entries: &[&Entry]) -> Self {
        if is_saved_by_nav2(entries) || is_columns(entries) {
            return Self::Points;
        }
        let (mut has_position, mut has_place, mut has_others) = (false, false, false);
        for Entry { key, node } in entries {
            match (Field::of(key), Self::of(node)) {
                (Some(Field::Axis(0 | 1)), _) if node.text().is_some() => has_position = true,
                (Some(Field::Position), Self::Point) => has_position = true,
                (Some(Field::Place), Self::Point) => has_place = true,
                (Some(Field::Rotation | Field::Geographic), _) | (_, Self::Other) => {}
                (_, Self::Points) if is_among(key, &GOAL_KEYS) || is_among(key, &USUAL_KEYS) => {
                    return Self::Points;
                }
                _ => has_others = true,
            }
        }
        match (has_position, has_place, has_others) {
            (true, _, _) | (_, true, false) => Self::Point,
            (_, _, true) => Self::Points,
            _ => Self::Other,
        }
    }
}

pub(super) fn is_among(key: &str, keys: &[&str]) -> bool {
    keys.contains(&plain(key).as_str())
}

/// Whether a value is a list of scalars with a number among them.
pub(super) fn is_numbers(node: &Node) -> bool {
    node.items().is_some_and(|items| {
        items.iter().all(|item| item.text().is_some())
            && items.iter().any(|item| item.number().is_some())
    })
}

/// The parts of `[[x, y, z], [x, y, z, w]]`.
pub(super) fn as_pose_pair(items: &[Node]) -> Option<(&[Node], &Node)> {
    let [position, rotation] = items else { return None };
    let is_pair = is_numbers(position) && is_numbers(rotation) && rotation.items()?.len() == 4;
    position.items().filter(|axes| is_pair && axes.len() == 3).map(|axes| (axes, rotation))
}

/// Whether there is a list of all x and a list of all y.
pub(super) fn is_columns(entries: &[&Entry]) -> bool {
    [0, 1].into_iter().all(|axis| {
        let is_column = |entry: &&Entry| {
            is_numbers(&entry.node) && Field::of(&entry.key) == Some(Field::Axis(axis))
        };
        entries.iter().any(is_column)
    })
}

/// Whether each entry has the lists `pose` and `orientation`, as Nav2's panel saves them.
pub(super) fn is_saved_by_nav2(entries: &[&Entry]) -> bool {
    let is_waypoint = |parts: &[Entry]| {
        let has = |key| parts.iter().any(|part| is_numbers(&part.node) && plain(&part.key) == key);
        has("pose") && has("orientation")
    };
    !entries.is_empty() && entries.iter().all(|entry| entry.node.entries().is_some_and(is_waypoint))
}

/// Whether a latitude or a longitude stands anywhere in a value.
pub(super) fn is_geographic(node: &Node) -> bool {
    let in_entry = |entry: &Entry| {
        Field::of(&entry.key) == Some(Field::Geographic) || is_geographic(&entry.node)
    };
    node.entries().unwrap_or_default().iter().any(in_entry)
        || node.items().unwrap_or_default().iter().any(is_geographic)
}
