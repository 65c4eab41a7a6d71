//! The ways to write a point.

use super::context::{Context, Scope, Usage, refuse_slip, set_once};
use super::options::{self, Options};
use super::quaternion::Order;
use super::shape::{self, Shape};
use super::{scalar, settings};
use crate::io::text::{folded, unknown};
use crate::io::tree::{Entry, Fault, Node, Value};
use crate::mission::frame::NEEDS_ORIGIN;
use crate::mission::keys::{self, Field, Key};
use crate::mission::units::Quantity;
use crate::mission::validate::MAX_ROBOT_NAME;
use crate::mission::{End, Goal, MAX_CHARGERS, Point, Wait, heading};

const FORMS: &str = "a point: [x, y], [x, y, z] or {x:, y:, z:, yaw:, name:}";
const OWN_KEYS: [&str; 7] = ["x", "y", "z", "yaw", "name", "robot", "wait"];
/// The keys in which a slip would lose data unnoticed.
const SLIP_KEYS: [&str; 6] = ["yaw", "name", "robot", "wait", "frame", "frame_id"];

/// Reads a goal, which is named by the `key` that it stands under unless it has a `name`.
pub(super) fn goal(
    context: &mut Context,
    node: &Node,
    key: Option<&str>,
    scope: Scope,
) -> Result<Goal, Fault> {
    let mut reader = Reader::new(context, node, key);
    match &node.value {
        // A list's item may be a name with its point, as in `- dock: [1, 2]`.
        Value::Map(entries) if key.is_none() && is_named_point(entries) => {
            reader.context.is_foreign = true;
            return goal(context, &entries[0].node, Some(&entries[0].key), scope);
        }
        Value::Text(text) if text == "..." => {
            return Err(node.fault("the list was cut short; echo the topic with --full-length"));
        }
        _ => reader.position(node, scope, false)?,
    }
    reader.finish()
}

/// Reads a goal from some of the entries of `node`, whose settings are in `scope` already.
pub(super) fn goal_of_entries(
    context: &mut Context,
    node: &Node,
    entries: &[&Entry],
    scope: Scope,
) -> Result<Goal, Fault> {
    let mut reader = Reader::new(context, node, None);
    reader.entries(entries, scope, false)?;
    reader.finish()
}

pub(super) fn start(context: &mut Context, node: &Node, scope: Scope) -> Result<Point, Fault> {
    match goal(context, node, None, Scope { usage: Usage::Place, ..scope })? {
        Goal { point, robot: None, wait: Wait::None, .. } => Ok(point),
        Goal { robot: None, .. } => Err(node.fault("only a goal can have a wait")),
        Goal { .. } => Err(node.fault("only a goal can name a robot")),
    }
}

/// Reads a list of points, or a mapping of names to them.
pub(super) fn chargers(
    context: &mut Context,
    node: &Node,
    scope: Scope,
) -> Result<Vec<Point>, Fault> {
    let given: Vec<_> = match &node.value {
        _ if Shape::of(node) == Shape::Point => vec![(None, node)],
        Value::List(items) => items.iter().map(|item| (None, item)).collect(),
        Value::Map(entries) => entries.iter().map(|it| (Some(&it.key), &it.node)).collect(),
        _ => return Err(node.expected("a list of points")),
    };
    node.check_count(given.len(), MAX_CHARGERS)?;
    let charger = |(key, node): (Option<&String>, _)| {
        start(context, node, scope)
            .map(|point| Point { name: point.name.or(key.cloned()), ..point })
    };
    given.into_iter().map(charger).collect()
}

pub(super) fn end(context: &mut Context, node: &Node, scope: Scope) -> Result<End, Fault> {
    let Value::Text(word) = &node.value else { return start(context, node, scope).map(End::At) };
    match folded(word).as_str() {
        "any" => Ok(End::Any),
        "start" => Ok(End::Start),
        _ => Err(node.fault(unknown("end", word, &["any", "start", "[x, y]"]))),
    }
}

fn is_named_point(entries: &[Entry]) -> bool {
    let [Entry { key, node }] = entries else { return false };
    !matches!(Field::of(key), Some(Field::Position | Field::Place | Field::Rotation))
        && Shape::of(node) == Shape::Point
}

/// Collects the parts of one point, at whatever depth they stand.
struct Reader<'a> {
    context: &'a mut Context,
    whole: &'a Node,
    axes: [Option<f64>; 3],
    has_bare_height: bool,
    headings: Vec<f64>,
    quaternion: [Option<f64>; 4],
    w: Option<&'a Entry>,
    name: Option<&'a str>,
    /// What names it if nothing has the key `name`.
    key: Option<&'a str>,
    label: Option<&'a Entry>,
    id: Option<&'a Entry>,
    robot: Option<&'a str>,
    wait: Option<Wait>,
    options: Options,
}

impl<'a> Reader<'a> {
    fn new(context: &'a mut Context, whole: &'a Node, key: Option<&'a str>) -> Self {
        Self {
            context,
            whole,
            axes: [None; 3],
            has_bare_height: false,
            headings: Vec::new(),
            quaternion: [None; 4],
            w: None,
            name: None,
            key,
            label: None,
            id: None,
            robot: None,
            wait: None,
            options: Options::default(),
        }
    }

    /// Reads a position or a whole pose. If `is_spatial`, a third number can only be a height.
    fn position(&mut self, node: &'a Node, scope: Scope, is_spatial: bool) -> Result<(), Fault> {
        let Some(mut items) = node.items() else { return self.mapping(node, scope, false) };
        if let Some((axes, rotation)) = shape::as_pose_pair(items) {
            self.listed_quaternion(rotation, rotation.items().unwrap_or_default(), None, scope)?;
            items = axes;
        } else if let [Node { value: Value::Text(name), .. }, _, _, ..] = items
            && name.starts_with(char::is_alphabetic)
            && items[0].number().is_none()
        {
            self.context.is_foreign = true;
            (self.key, items) = (Some(name.as_str()), &items[1..]);
        }
        match items.len() {
            _ if items.iter().any(|item| item.text().is_none()) => return Err(node.expected(FORMS)),
            2 => {}
            3 => self.has_bare_height = !is_spatial,
            7 => self.listed_quaternion(node, &items[3..], None, scope)?,
            _ => return Err(node.expected(FORMS)),
        }
        items.iter().take(3).enumerate().try_for_each(|(axis, item)| self.axis(axis, item, scope))
    }

    fn mapping(
        &mut self,
        node: &'a Node,
        mut scope: Scope,
        is_rotation: bool,
    ) -> Result<(), Fault> {
        let entries = node.entries().ok_or_else(|| node.expected(FORMS))?;
        let entries = settings::apply(self.context, entries, &mut scope)?;
        self.entries(&entries, scope, is_rotation)
    }

    fn entries(
        &mut self,
        entries: &[&'a Entry],
        scope: Scope,
        is_rotation: bool,
    ) -> Result<(), Fault> {
        let mut others = Vec::new();
        for &entry in entries {
            match Key::read(&entry.key) {
                Some(_) if entry.node.is_null() => {}
                Some(key) => self.entry(entry, &key, scope, is_rotation)?,
                None if self.options.take(self.context, entry, scope)? => {}
                None => others.push(entry),
            }
        }
        for entry in &others {
            refuse_slip(entry, &SLIP_KEYS).map_err(|cause| self.whole.fault(cause))?;
            if scope.usage == Usage::Delivery {
                refuse_slip(entry, &options::KEYS).map_err(|cause| self.whole.fault(cause))?;
            }
        }
        // With no plainer key, the one key such as `docking_pose` holds the position.
        let is_pose = |entry: &&&Entry| {
            let last = keys::words(&entry.key).pop().and_then(|word| Field::of(&word));
            matches!(last, Some(Field::Position | Field::Place))
                && Shape::of(&entry.node) == Shape::Point
        };
        if !is_rotation
            && self.axes[..2] == [None; 2]
            && let [&pose] = others.iter().filter(is_pose).collect::<Vec<_>>()[..]
        {
            self.context.is_foreign = true;
            self.position(&pose.node, scope, false)?;
            others.retain(|entry| entry.key != pose.key);
        }
        for entry in others {
            self.context.leave_unused(entry);
        }
        Ok(())
    }

    fn entry(
        &mut self,
        entry: &'a Entry,
        key: &Key,
        mut scope: Scope,
        is_rotation: bool,
    ) -> Result<(), Fault> {
        let node = &entry.node;
        self.context.is_foreign |= !key.is_one_of(&OWN_KEYS);
        if let Some(unit) = &key.unit {
            let size = |quantity: Quantity| quantity.size_of(unit).map_err(|e| node.fault(e));
            match key.field {
                Field::Yaw | Field::Rotation => scope.angle = Some(size(Quantity::Angle)?),
                Field::Wait if unit == "s" => {}
                Field::Wait => return Err(node.fault("a wait is in seconds, under the key `wait`")),
                Field::Axis(_) | Field::Position | Field::Place => {
                    scope.length = Some(size(Quantity::Length)?);
                }
                _ => {}
            }
        }
        match key.field {
            Field::Axis(part) if is_rotation => self.quaternion_part(part, entry),
            Field::W if is_rotation => self.quaternion_part(3, entry),
            Field::Quaternion(part) => self.quaternion_part(part, entry),
            Field::Axis(axis) => self.axis(axis, node, scope),
            Field::W => set_once(&mut self.w, entry, entry),
            Field::Yaw => self.angle(node, scope),
            Field::Rotation => self.rotation(node, key, scope),
            Field::Position | Field::Place if Shape::of(node) == Shape::Point => {
                self.position(node, scope, !key.has("pose") && !key.has("pose2d"))
            }
            Field::Name => set_once(&mut self.name, scalar::text(node)?, entry),
            Field::Label if node.text().is_some() => set_once(&mut self.label, entry, entry),
            Field::Id if node.text().is_some() => set_once(&mut self.id, entry, entry),
            Field::Robot => set_once(&mut self.robot, scalar::text(node)?, entry),
            Field::Wait => set_once(&mut self.wait, scalar::wait(node)?, entry),
            _ => {
                self.context.leave_unused(entry);
                Ok(())
            }
        }
    }

    fn axis(&mut self, axis: usize, node: &Node, scope: Scope) -> Result<(), Fault> {
        let (number, unit) = scalar::measure(node, Quantity::Length)?;
        self.context.frames.has_point_without |= axis == 0 && !scope.has_frame;
        match self.axes[axis].replace(number * unit.or(scope.length).unwrap_or(1.0)) {
            Some(_) => Err(node.fault(format!("the point has more than one {}", OWN_KEYS[axis]))),
            None => Ok(()),
        }
    }

    fn angle(&mut self, node: &Node, scope: Scope) -> Result<(), Fault> {
        let (number, unit) = scalar::measure(node, Quantity::Angle)?;
        let unit = unit.or(scope.angle);
        if unit.is_none() && heading::is_past_a_turn(number) {
            self.context.large_angle.get_or_insert_with(|| (number, node.clone()));
        }
        self.headings.push(number * unit.unwrap_or(1.0));
        Ok(())
    }

    fn rotation(&mut self, node: &'a Node, key: &Key, scope: Scope) -> Result<(), Fault> {
        let is_zero = |angle: &Node| angle.number() == Some(0.0);
        match &node.value {
            Value::Map(_) => self.mapping(node, scope, true),
            Value::List(items) => match &items[..] {
                [roll, pitch, yaw] if key.has("rpy") || (is_zero(roll) && is_zero(pitch)) => {
                    self.angle(yaw, scope)
                }
                _ => self.listed_quaternion(node, items, Order::stated_by(key), scope),
            },
            _ => self.angle(node, scope),
        }
    }

    fn quaternion_part(&mut self, part: usize, entry: &Entry) -> Result<(), Fault> {
        set_once(&mut self.quaternion[part], scalar::number(&entry.node)?, entry)
    }

    fn listed_quaternion(
        &mut self,
        node: &Node,
        items: &[Node],
        stated: Option<Order>,
        scope: Scope,
    ) -> Result<(), Fault> {
        let numbers = items.iter().map(scalar::number).collect::<Result<Vec<_>, _>>()?;
        let listed = <[f64; 4]>::try_from(numbers)
            .map_err(|_| node.expected("a quaternion, a yaw, or [0, 0, yaw]"))?;
        let found = || self.context.quaternions.order_of(listed, scope.is_nav2);
        let order = stated.map_or_else(found, Ok).map_err(|cause| node.fault(cause))?;
        let yaw = heading::of_quaternion(order.arrange(listed).map(Some));
        self.headings.push(yaw.map_err(|cause| node.fault(cause))?);
        Ok(())
    }

    /// The one heading that all its angles and quaternions give.
    fn yaw(&mut self) -> Result<Option<f64>, String> {
        if let Some(entry) = self.w {
            match (self.quaternion, self.axes[2], entry.node.number()) {
                ([.., Some(_), None], _, Some(w)) => self.quaternion[3] = Some(w),
                ([.., None, None], Some(z), Some(w)) if heading::is_unit_pair(z, w) => {
                    (self.quaternion[2], self.quaternion[3]) = (self.axes[2].take(), Some(w));
                }
                _ => self.context.leave_unused(entry),
            }
        }
        if self.quaternion != [None; 4] {
            self.headings.push(heading::of_quaternion(self.quaternion)?);
        }
        let Some((&yaw, others)) = self.headings.split_first() else { return Ok(None) };
        match others.iter().find(|&&other| !heading::agree(yaw, other)) {
            Some(other) => Err(format!("it has two headings, {yaw:.3} and {other:.3} radians")),
            None => Ok(Some(yaw)),
        }
    }

    fn name(&mut self) -> Option<String> {
        let mut name = self.name.filter(|name| !name.is_empty()).or(self.key);
        for entry in [self.label, self.id].into_iter().flatten() {
            match name {
                Some(_) => self.context.leave_unused(entry),
                None => name = entry.node.text().filter(|name| !name.is_empty()),
            }
        }
        name.map(String::from)
    }

    fn finish(mut self) -> Result<Goal, Fault> {
        let whole = self.whole;
        let [Some(x), Some(y), _] = self.axes else {
            let missing = if self.axes[0].is_none() { "x" } else { "y" };
            return Err(whole.fault(if shape::is_geographic(whole) {
                NEEDS_ORIGIN.into()
            } else {
                format!("missing field `{missing}`; expected {FORMS}")
            }));
        };
        let yaw = self.yaw().map_err(|cause| whole.fault(cause))?;
        let z = self.axes[2];
        self.context.has_bare_height |= self.has_bare_height && yaw.is_none() && z != Some(0.0);
        if self.robot.is_some_and(|name| name.len() > MAX_ROBOT_NAME) {
            return Err(whole.fault("its robot's name is longer than any robot's may be"));
        }
        let mut goal = Goal {
            point: Point { x, y, z, yaw, name: self.name() },
            robot: self.robot.filter(|name| !name.is_empty()).map(String::from),
            wait: self.wait.unwrap_or_default(),
            ..Goal::default()
        };
        self.options.apply(&mut goal);
        goal.check().map_err(|cause| whole.fault(cause))?;
        Ok(goal)
    }
}
