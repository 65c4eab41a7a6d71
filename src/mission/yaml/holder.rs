//! Which of the keys that hold points holds the goals.

use super::shape::{GOAL_KEYS, Shape, USUAL_KEYS, is_among};
use crate::io::text::quoted;
use crate::io::tree::{Entry, Fault, Node};
use crate::mission::keys::{Field, plain};

/// Whether a list's item is no point, but has a list of them.
pub(super) fn holds_list(item: &Node) -> bool {
    let entries = item.entries().unwrap_or_default();
    let is_position = |entry: &Entry| match Field::of(&entry.key) {
        Some(Field::Axis(_)) => entry.node.text().is_some(),
        Some(Field::Position | Field::Place) => Shape::of(&entry.node) == Shape::Point,
        _ => false,
    };
    entries.iter().any(|entry| Shape::of(&entry.node) == Shape::Points)
        && !entries.iter().any(is_position)
}

/// The one entry that holds the goals, unless the mapping as a `whole` is they.
pub(super) fn choose<'a>(
    node: &Node,
    entries: &[(&'a Entry, Shape)],
    whole: Shape,
) -> Result<Option<&'a Entry>, Fault> {
    let select = |keep: &dyn Fn(&Entry, Shape) -> bool| -> Vec<&'a Entry> {
        entries.iter().filter(|(entry, shape)| keep(entry, *shape)).map(|found| found.0).collect()
    };
    let has_points = entries.iter().any(|&(_, shape)| shape == Shape::Point);
    let groups = select(&|_, shape| whole == Shape::Points && shape == Shape::Points);
    let by_rank = [
        select(&|entry, shape| match plain(&entry.key).as_str() {
            "goals" => true,
            "waypoints" => shape != Shape::Other,
            _ => false,
        }),
        select(&|entry, shape| shape == Shape::Points && is_among(&entry.key, &USUAL_KEYS)),
        // Named points beside a mapping of more named points could be goals as much as those.
        match groups[..] {
            [group] if has_points && group.node.entries().is_some() => {
                select(&|_, shape| shape != Shape::Other)
            }
            _ => groups,
        },
        // Reading it tells what is wrong with it, unless it is empty.
        select(&|entry, _| {
            let items = entry.node.items().unwrap_or_default();
            let is_only_claim = whole == Shape::Other && entry.node.text().is_none();
            is_among(&entry.key, &GOAL_KEYS)
                && (is_only_claim || items.iter().any(|item| item.entries().is_some()))
        }),
    ];
    match by_rank.iter().find(|found| !found.is_empty()).map(Vec::as_slice) {
        None => Ok(None),
        Some(&[holder]) => Ok(Some(holder)),
        Some(several) => Err(node.fault(format!(
            "the goals could be under any of {}; keep one, or name only that one `goals`",
            listed(several)
        ))),
    }
}

/// The first few keys, for a message.
pub(super) fn listed(entries: &[&Entry]) -> String {
    let keys: Vec<_> = entries.iter().take(5).map(|entry| quoted(&entry.key)).collect();
    keys.join(", ") + if entries.len() > keys.len() { " and more" } else { "" }
}
