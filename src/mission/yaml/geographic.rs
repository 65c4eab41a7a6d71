//! Turns latitudes and longitudes into x and y before a file is read, so that they may stand
//! wherever those may.

use super::scalar;
use super::shape::is_among;
use crate::GeoFrame;
use crate::io::tree::{Entry, Fault, Node, Value};
use crate::mission::keys::{self, Field};

/// Keys under which a position says where the map is, and is no point of the mission.
const OF_THE_MAP: [&str; 2] = ["origin", "datum"];

/// Rewrites each mapping that has both, and no x or y. Says whether there was any.
pub(super) fn project(node: &mut Node, frame: &GeoFrame) -> Result<bool, Fault> {
    let (mut found, within): (_, Vec<_>) = match &mut node.value {
        Value::List(items) => (false, items.iter_mut().collect()),
        Value::Map(entries) => {
            let found = project_point(entries, frame)?;
            let others = entries.iter_mut().filter(|entry| !is_among(&entry.key, &OF_THE_MAP));
            (found, others.map(|entry| &mut entry.node).collect())
        }
        _ => return Ok(false),
    };
    for node in within {
        found |= project(node, frame)?;
    }
    Ok(found)
}

fn project_point(entries: &mut [Entry], frame: &GeoFrame) -> Result<bool, Fault> {
    let axis = |axis| entries.iter().find(|entry| Field::of(&entry.key) == Some(Field::Axis(axis)));
    let find = |axis| {
        entries
            .iter()
            .position(|it| it.node.text().is_some() && keys::geographic_axis(&it.key) == Some(axis))
    };
    let (east, north) = match (find(0), find(1)) {
        _ if axis(0).or(axis(1)).is_some() => return Ok(false),
        (None, None) => return Ok(false),
        (Some(east), Some(north)) => (east, north),
        (Some(lone), None) | (None, Some(lone)) => {
            return Err(entries[lone].node.fault("a point needs both a latitude and a longitude"));
        }
    };
    let [longitude, latitude] = [east, north].map(|index| scalar::number(&entries[index].node));
    let z = axis(2).and_then(|entry| entry.node.number()).filter(|z| z.is_finite()).unwrap_or(0.0);
    let [x, y] =
        frame.locate(latitude?, longitude?, z).map_err(|cause| entries[north].node.fault(cause))?;
    for (index, key, metres) in [(east, "x", x), (north, "y", y)] {
        // With its unit, since the file may name another for its lengths.
        (entries[index].key, entries[index].node.value) =
            (key.into(), Value::Text(format!("{metres} m")));
    }
    Ok(true)
}
