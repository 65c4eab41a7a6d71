//! The list under `deliveries`.

use super::context::{Context, Scope, Usage, refuse_slip, set_once};
use super::options::Options;
use super::shape::{Shape, is_among};
use super::{point, scalar, settings};
use crate::io::tree::{Entry, Fault, Node};
use crate::mission::keys::plain;
use crate::mission::{self, Goal, MAX_GOALS};

const KEYS: [&str; 7] = ["name", "load", "skills", "priority", "robot", "pickup", "dropoff"];

/// Whether a value is meant as deliveries. Other programs' files use the key for a plain list of goals.
pub(super) fn are_meant(node: &Node) -> bool {
    let is_stop =
        |entry: &Entry| is_among(&entry.key, &KEYS[5..]) && Shape::of(&entry.node) == Shape::Point;
    let is_delivery = |item: &Node| {
        Shape::of(item) == Shape::Points && item.entries().is_some_and(|it| it.iter().any(is_stop))
    };
    node.items().is_some_and(|items| items.is_empty() || items.iter().any(is_delivery))
}

/// Each delivery's pickup and then its dropoff.
pub(super) fn read(context: &mut Context, node: &Node, scope: Scope) -> Result<Vec<Goal>, Fault> {
    let items = node.items().unwrap_or_default();
    node.check_count(items.len(), MAX_GOALS / 2)?;
    let mut goals = Vec::new();
    for item in items {
        goals.extend(delivery(context, item, Scope { usage: Usage::Delivery, ..scope })?);
    }
    Ok(goals)
}

fn delivery(context: &mut Context, whole: &Node, mut scope: Scope) -> Result<[Goal; 2], Fault> {
    let entries =
        whole.entries().ok_or_else(|| whole.expected("a delivery: {pickup:, dropoff:}"))?;
    let (mut name, mut robot, mut load) = (None, None, None);
    let (mut pickup, mut dropoff) = (None, None);
    let mut shared = Options::default();
    for entry in settings::apply(context, entries, &mut scope)? {
        let node = &entry.node;
        match plain(&entry.key).as_str() {
            key if KEYS.contains(&key) && node.is_null() => {}
            "name" => set_once(&mut name, scalar::text(node)?, entry)?,
            "robot" => set_once(&mut robot, scalar::text(node)?, entry)?,
            "load" => set_once(&mut load, scalar::number(node)?, entry)?,
            "pickup" => set_once(&mut pickup, point::goal(context, node, None, scope)?, entry)?,
            "dropoff" => set_once(&mut dropoff, point::goal(context, node, None, scope)?, entry)?,
            "skills" | "priority" => _ = shared.take(context, entry, scope)?,
            key @ ("window" | "wait" | "action") => {
                return Err(node.fault(format!("`{key}` belongs under `pickup` or `dropoff`")));
            }
            _ => {
                refuse_slip(entry, &KEYS).map_err(|cause| whole.fault(cause))?;
                context.leave_unused(entry);
            }
        }
    }
    let missing = |key| whole.fault(format!("missing field `{key}`"));
    let (pickup, dropoff) =
        (pickup.ok_or_else(|| missing("pickup"))?, dropoff.ok_or_else(|| missing("dropoff"))?);
    let mut goals = mission::delivery(pickup, dropoff, load.unwrap_or(1.0));
    for goal in &mut goals {
        shared.apply(goal);
        goal.robot = robot.filter(|name| !name.is_empty()).map(String::from).or(goal.robot.take());
        goal.point.name = match (name, goal.point.name.take()) {
            (Some(delivery), Some(stop)) => Some(format!("{delivery}: {stop}")),
            (delivery, stop) => stop.or(delivery.map(String::from)),
        };
        goal.check().map_err(|cause| whole.fault(cause))?;
    }
    Ok(goals)
}
