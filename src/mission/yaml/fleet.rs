//! The robots of a fleet, and the numbers that describe a robot.

use super::context::{Context, Scope, refuse_slip, set_once};
use super::shape::Shape;
use super::{options, point, scalar, settings};
use crate::io::tree::{Entry, Fault, Node};
use crate::mission::keys::plain;
use crate::mission::validate::check_capacity;
use crate::mission::{MAX_ROBOTS, Robot};

/// The keys in which a slip would send a robot further than it can go.
pub(super) const BATTERY_KEYS: [&str; 3] = ["range", "charge", "charge_time"];

/// A robot's speed, battery, capacity and skills. At the top of a fleet's file, they are for those that give none.
#[derive(Default)]
pub(super) struct Numbers {
    speed: Option<f64>,
    range: Option<f64>,
    charge: Option<f64>,
    capacity: Option<f64>,
    skills: Option<Vec<String>>,
}

impl Numbers {
    /// Says whether the entry is one of them. A point may have any of their names.
    pub fn take(&mut self, entry: &Entry, scope: Scope) -> Result<bool, Fault> {
        let node = &entry.node;
        let (place, read): (_, fn(_, _) -> _) = match plain(&entry.key).as_str() {
            _ if Shape::of(node) != Shape::Other => return Ok(false),
            "speed" => (&mut self.speed, |node, _| scalar::number(node)),
            "range" => (&mut self.range, scalar::length),
            "charge" => (&mut self.charge, |node, _| scalar::share(node)),
            "capacity" | "skills" => return Ok(self.take_equipment(entry)),
            _ => return Ok(false),
        };
        if !node.is_null() {
            set_once(place, read(node, scope.length)?, entry)?;
        }
        Ok(true)
    }

    /// Other programs' files have these keys in other senses, so a value that does not fit is not taken.
    fn take_equipment(&mut self, Entry { key, node }: &Entry) -> bool {
        if plain(key) == "capacity" {
            let capacity = node.number().filter(|&it| check_capacity(it).is_ok());
            self.capacity = capacity.or(self.capacity);
            return capacity.is_some() || node.is_null();
        }
        if node.is_null() {
            return true;
        }
        options::skills(node).map(|skills| self.skills = Some(skills)).is_ok()
    }

    pub fn fill_in(&self, mut robot: Robot) -> Robot {
        let (speed, range) = (robot.speed.or(self.speed), robot.range.or(self.range));
        if robot.skills.is_empty() {
            robot.skills = self.skills.clone().unwrap_or_default();
        }
        let capacity = robot.capacity.or(self.capacity);
        Robot { speed, range, charge: robot.charge.or(self.charge), capacity, ..robot }
    }
}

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
    let mut numbers = Numbers::default();
    for entry in settings::apply(context, entries, &mut scope)? {
        let node = &entry.node;
        match plain(&entry.key).as_str() {
            "name" => set_once(&mut name, scalar::text(node)?, entry)?,
            "start" | "end" if node.is_null() => {}
            "start" => set_once(&mut start, point::start(context, node, scope)?, entry)?,
            "end" => set_once(&mut end, point::end(context, node, scope)?, entry)?,
            _ if numbers.take(entry, scope)? => {}
            _ if Shape::of(node) == Shape::Points => {
                return Err(node.fault("a robot's goals go under `goals`, each with its `robot`"));
            }
            _ => {
                refuse_slip(entry, &["name", "start", "end", "speed", "range", "charge"])
                    .map_err(|cause| robot.fault(cause))?;
                context.leave_unused(entry);
            }
        }
    }
    let name = name.ok_or_else(|| robot.fault("missing field `name`"))?.into();
    Ok(numbers.fill_in(Robot { name, start, end: end.unwrap_or_default(), ..Robot::default() }))
}
