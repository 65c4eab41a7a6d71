//! The robots of a fleet.

use super::context::{Context, Scope, refuse_slip, set_once};
use super::shape::Shape;
use super::{point, scalar, settings};
use crate::io::tree::{Fault, Node};
use crate::mission::keys::plain;
use crate::mission::{MAX_ROBOTS, Robot};

pub(super) fn robots(
    context: &mut Context,
    node: &Node,
    scope: Scope,
) -> Result<Vec<Robot>, Fault> {
    let items = node.items().ok_or_else(|| node.expected("a list of robots"))?;
    node.check_count(items.len(), MAX_ROBOTS)?;
    items.iter().map(|item| robot(context, item, scope)).collect()
}

fn robot(context: &mut Context, robot: &Node, mut scope: Scope) -> Result<Robot, Fault> {
    let entries =
        robot.entries().ok_or_else(|| robot.expected("a robot: {name:, start:, end:}"))?;
    let (mut name, mut start, mut end) = (None, None, None);
    for entry in settings::apply(context, entries, &mut scope)? {
        let node = &entry.node;
        match plain(&entry.key).as_str() {
            "name" => set_once(&mut name, scalar::text(node)?, entry)?,
            "start" | "end" if node.is_null() => {}
            "start" => set_once(&mut start, point::start(context, node, scope)?, entry)?,
            "end" => set_once(&mut end, point::end(context, node, scope)?, entry)?,
            _ if Shape::of(node) == Shape::Points => {
                return Err(node.fault("a robot's goals go under `goals`, each with its `robot`"));
            }
            _ => {
                refuse_slip(entry, &["name", "start", "end"])
                    .map_err(|cause| robot.fault(cause))?;
                context.leave_unused(entry);
            }
        }
    }
    let name = name.ok_or_else(|| robot.fault("missing field `name`"))?.into();
    Ok(Robot { name, start, end: end.unwrap_or_default() })
}
