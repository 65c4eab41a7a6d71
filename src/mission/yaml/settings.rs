//! Frames and units, which apply to all points in the mapping that names them.

use super::context::{Context, Scope};
use super::scalar;
use super::shape::{Shape, is_among};
use crate::io::text::folded;
use crate::io::tree::{Entry, Fault, Node, Value};
use crate::mission::keys::{self, Field};
use crate::mission::units::Quantity;

/// Mappings that describe what stands beside them.
const SECTIONS: [&str; 8] =
    ["header", "map", "meta", "metadata", "info", "settings", "config", "defaults"];
/// Words that may stand beside `unit`, other than those for a position or a rotation.
const MEASURES: [&str; 6] = ["length", "distance", "linear", "angular", "default", "of"];

/// Applies a mapping's frame and units to `scope`, and returns its other entries.
pub(super) fn apply<'a>(
    context: &mut Context,
    entries: &'a [Entry],
    scope: &mut Scope,
) -> Result<Vec<&'a Entry>, Fault> {
    let mut others = Vec::new();
    for entry in entries {
        if !apply_one(context, entry, scope)? {
            others.push(entry);
        }
    }
    Ok(others)
}

/// Says whether the entry was a setting.
fn apply_one(context: &mut Context, entry: &Entry, scope: &mut Scope) -> Result<bool, Fault> {
    let Entry { key, node } = entry;
    let words = keys::words(key);
    let has = |among: &[&str]| words.iter().any(|word| among.contains(&word.as_str()));
    let is_of_points = |word: &String| {
        ["unit", "units"].iter().chain(&MEASURES).any(|known| known == word)
            || Field::of(word).is_some()
    };
    let is_unit = has(&["unit", "units"]) && words.iter().all(is_of_points);
    match &node.value {
        Value::Text(name) if Field::of(key) == Some(Field::Frame) => {
            scope.has_frame |= context.frames.add(name).map_err(|cause| node.fault(cause))?;
        }
        Value::Text(_) if is_unit => apply_units(node, scope)?,
        Value::Map(parts) if is_unit && parts.iter().all(is_name) => {
            for part in parts {
                if keys::words(&part.key).iter().all(is_of_points) {
                    apply_units(&part.node, scope)?;
                } else {
                    context.leave_unused(part);
                }
            }
        }
        // As in `use_degrees: true`.
        Value::Text(_) if has(&["degrees", "radians"]) && scalar::truth(node).is_ok() => {
            let unit = if scalar::truth(node)? == has(&["degrees"]) { "deg" } else { "rad" };
            scope.angle = Quantity::Angle.size_of(unit).ok();
        }
        Value::Map(parts) if is_among(key, &SECTIONS) && is_description(parts) => {
            for part in apply(context, parts, scope)? {
                context.leave_unused(part);
            }
        }
        _ => return Ok(false),
    }
    context.is_foreign |= words != ["frame"];
    Ok(true)
}

fn is_name(entry: &Entry) -> bool {
    matches!(entry.node.value, Value::Text(_))
}

/// Whether a section holds no goals. A map's origin or size is none.
fn is_description(parts: &[Entry]) -> bool {
    let parts: Vec<_> =
        parts.iter().filter(|part| !is_among(&part.key, &["origin", "size"])).collect();
    Shape::of_entries(&parts) == Shape::Other
}

/// Reads a unit, or one of each kind as in `mm, deg`.
fn apply_units(node: &Node, scope: &mut Scope) -> Result<(), Fault> {
    let text = folded(scalar::text(node)?);
    for unit in text.split([',', '/', '_']).filter(|unit| !["", "and"].contains(unit)) {
        match Quantity::Angle.size_of(unit) {
            Ok(size) => scope.angle = Some(size),
            Err(_) => {
                scope.length = Some(Quantity::Length.size_of(unit).map_err(|e| node.fault(e))?);
            }
        }
    }
    Ok(())
}
