//! The mission's own keys, and finding the goals among the others.

use super::context::{Context, Scope, refuse_slip, set_once};
use super::fleet::{BATTERY_KEYS, Numbers, robots};
use super::holder::{self, holds_list, listed};
use super::shape::{self, Shape};
use super::writer::{FORMAT_KEY, FORMAT_VERSION};
use super::{deliveries, point, scalar, settings};
use crate::io::text::quoted;
use crate::io::tree::{Entry, Fault, Node, Value};
use crate::mission::frame::NEEDS_ORIGIN;
use crate::mission::keys::{Field, plain, words};
use crate::mission::{End, Goal, Laps, MAX_GOALS, Mission, MissionFile, Objective, Point, Robot};

const FORMS: &str = "a mission's keys, such as `start` and `goals`, or a list of points";

pub(super) fn read(first: &Node, more: &[Node]) -> Result<MissionFile, Fault> {
    check_version(first)?;
    let documents = || std::iter::once(first).chain(more);
    let mut document = Document { context: Context::new(documents()), ..Document::default() };
    let goals = if more.is_empty() {
        document.goals(first, Scope::default(), true)?
    } else {
        // `ros2 topic echo` prints each message as a document.
        first.check_count(more.len() + 1, MAX_GOALS)?;
        let goal = |node: &Node| match Shape::of(node) {
            Shape::Point => point::goal(&mut document.context, node, None, Scope::default()),
            _ => Err(node.fault("there is more than one document, so each must be a single point")),
        };
        documents().map(goal).collect::<Result<_, _>>()?
    };
    document.into_file(first, goals)
}

/// Refuses a later format, before any key that it adds can be misread.
fn check_version(root: &Node) -> Result<(), Fault> {
    let is_other = |entry: &&Entry| {
        plain(&entry.key) == plain(FORMAT_KEY)
            && !(1..=FORMAT_VERSION).any(|it| entry.node.number() == Some(it.into()))
    };
    let Some(other) = root.entries().unwrap_or_default().iter().find(is_other) else {
        return Ok(());
    };
    Err(other.node.expected(&format!("1 to {FORMAT_VERSION}, the formats that this version reads")))
}

/// What a file says beside its goals.
#[derive(Default)]
struct Document {
    context: Context,
    id: Option<String>,
    start: Option<Point>,
    end: Option<End>,
    robots: Option<Vec<Robot>>,
    keep_order: Option<bool>,
    objective: Option<Objective>,
    laps: Option<Laps>,
    numbers: Numbers,
    chargers: Option<Vec<Point>>,
    charge_time: Option<f64>,
    deliveries: Option<Vec<Goal>>,
}

impl Document {
    fn into_file(self, root: &Node, mut goals: Vec<Goal>) -> Result<MissionFile, Fault> {
        let Self { start, end, .. } = self;
        let robots = match self.robots.filter(|robots| !robots.is_empty()) {
            None => vec![Robot { start, end: end.unwrap_or_default(), ..Robot::default() }],
            Some(_) if start.is_some() || end.is_some() => {
                return Err(root.fault("with `robots`, each robot has its own `start` and `end`"));
            }
            Some(robots) => robots,
        };
        goals.extend(self.deliveries.unwrap_or_default());
        let robots = robots.into_iter().map(|robot| self.numbers.fill_in(robot)).collect();
        let mission = Mission {
            keep_order: self.keep_order.unwrap_or_default(),
            objective: self.objective.unwrap_or_default(),
            laps: self.laps.unwrap_or_default(),
            chargers: self.chargers.unwrap_or_default(),
            charge_time: self.charge_time.unwrap_or_default(),
            ..Mission::fleet(robots, goals)
        };
        let (frame, warnings) = self.context.finish(root)?;
        Ok(MissionFile { mission, id: self.id, frame, warnings })
    }

    /// Reads the goals in a value, and the mission's keys on the way to them.
    fn goals(&mut self, node: &Node, scope: Scope, is_root: bool) -> Result<Vec<Goal>, Fault> {
        match &node.value {
            Value::List(items) => self.list(node, items, scope),
            Value::Map(entries) => self.mapping(node, entries, scope, is_root),
            _ => Err(node.expected(if is_root { FORMS } else { "a list of points" })),
        }
    }

    fn list(&mut self, node: &Node, items: &[Node], scope: Scope) -> Result<Vec<Goal>, Fault> {
        if shape::is_numbers(node) {
            return Err(node.fault(
                "a flat list of numbers does not tell where each point ends; write [[x, y], ...]",
            ));
        }
        let is_list = |item: &Node| item.items().is_some() && Shape::of(item) == Shape::Points;
        match items {
            [only] if is_list(only) || holds_list(only) => {
                self.context.is_foreign = true;
                self.goals(only, scope, false)
            }
            [first, ..] if is_list(first) || holds_list(first) => {
                Err(node.fault("there are several lists of points; keep only that of the goals"))
            }
            _ => {
                node.check_count(items.len(), MAX_GOALS)?;
                items.iter().map(|item| point::goal(&mut self.context, item, None, scope)).collect()
            }
        }
    }

    fn mapping(
        &mut self,
        node: &Node,
        entries: &[Entry],
        mut scope: Scope,
        is_root: bool,
    ) -> Result<Vec<Goal>, Fault> {
        let entries = settings::apply(&mut self.context, entries, &mut scope)?;
        if scope.is_nav2 {
            return self.named_points(node, &entries, scope);
        }
        let mut shaped: Vec<_> =
            entries.into_iter().map(|entry| (entry, Shape::of(&entry.node))).collect();
        // Among named points below the top, `start` and `end` are names like any other.
        if is_root || shaped.iter().any(|&(_, shape)| shape == Shape::Points) {
            shaped = self.take_own_keys(shaped, scope)?;
        }
        let entries: Vec<_> = shaped.iter().map(|&(entry, _)| entry).collect();
        let whole = Shape::of_entries(&entries);
        if let Some(holder) = holder::choose(node, &shaped, whole)? {
            return self.descend(holder, &shaped, scope);
        }
        self.context.is_foreign |= !entries.is_empty();
        match whole {
            Shape::Point => {
                Ok(vec![point::goal_of_entries(&mut self.context, node, &entries, scope)?])
            }
            Shape::Points if shape::is_columns(&entries) => self.columns(node, &entries, scope),
            Shape::Points => self.named_points(node, &entries, scope),
            Shape::Other => self.no_goals(node, &entries),
        }
    }

    fn descend(
        &mut self,
        holder: &Entry,
        siblings: &[(&Entry, Shape)],
        mut scope: Scope,
    ) -> Result<Vec<Goal>, Fault> {
        for (entry, _) in siblings.iter().filter(|(entry, _)| !std::ptr::eq(*entry, holder)) {
            self.context.leave_unused(entry);
        }
        let key = plain(&holder.key);
        self.context.is_foreign |= key != "goals";
        let within: Vec<_> = holder.node.entries().unwrap_or_default().iter().collect();
        scope.is_nav2 = key == "waypoints" && shape::is_saved_by_nav2(&within);
        self.goals(&holder.node, scope, false)
    }

    fn named_points(
        &mut self,
        node: &Node,
        entries: &[&Entry],
        scope: Scope,
    ) -> Result<Vec<Goal>, Fault> {
        let (points, others): (Vec<&Entry>, Vec<_>) =
            entries.iter().partition(|entry| Shape::of(&entry.node) == Shape::Point);
        // A few lists of numbers among other values are settings, as a map's `origin` is.
        if points.len() < others.len() && points.iter().all(|entry| entry.node.items().is_some()) {
            return self.no_goals(node, entries);
        }
        if !scope.is_nav2 {
            refuse_parts(node, &points)?;
        }
        node.check_count(points.len(), MAX_GOALS)?;
        for entry in others {
            self.context.leave_unused(entry);
        }
        let goal =
            |Entry { key, node }: &Entry| point::goal(&mut self.context, node, Some(key), scope);
        points.into_iter().map(goal).collect()
    }

    /// Reads a list of all x, a list of all y, and so on.
    fn columns(
        &mut self,
        node: &Node,
        entries: &[&Entry],
        scope: Scope,
    ) -> Result<Vec<Goal>, Fault> {
        let mut columns = Vec::new();
        for entry in entries {
            match (Field::of(&entry.key), entry.node.items()) {
                (Some(_), Some(items)) => columns.push((&entry.key, items)),
                _ => self.context.leave_unused(entry),
            }
        }
        let count = columns.first().map_or(0, |column| column.1.len());
        node.check_count(count, MAX_GOALS)?;
        if let Some((key, items)) = columns.iter().find(|column| column.1.len() != count) {
            let (key, first, length) = (quoted(key), quoted(columns[0].0), items.len());
            return Err(node.fault(format!("{key} has {length} values, but {first} has {count}")));
        }
        let goal = |index: usize| {
            let cell = |&(key, items): &(&String, &[Node])| Entry {
                key: key.clone(),
                node: items[index].clone(),
            };
            let row: Vec<_> = columns.iter().map(cell).collect();
            let cells: Vec<_> = row.iter().collect();
            point::goal_of_entries(&mut self.context, &row[0].node, &cells, scope)
        };
        (0..count).map(goal).collect()
    }

    /// A mission needs no goals, but a file whose goals were not recognised must not pass for one.
    fn no_goals(&mut self, node: &Node, entries: &[&Entry]) -> Result<Vec<Goal>, Fault> {
        let has_route = self.start.is_some()
            || self.end.is_some()
            || self.robots.is_some()
            || self.deliveries.is_some();
        if entries.iter().all(|entry| has_route && entry.node.text().is_some()) {
            for entry in entries {
                self.context.leave_unused(entry);
            }
            return Ok(Vec::new());
        }
        Err(node.fault(if shape::is_geographic(node) {
            NEEDS_ORIGIN.into()
        } else {
            format!(
                "no goals were found under {}; expected points such as [x, y] or {{x:, y:}}",
                listed(entries)
            )
        }))
    }

    /// Reads the mission's own keys but for `goals`, and returns the other entries.
    fn take_own_keys<'a>(
        &mut self,
        entries: Vec<(&'a Entry, Shape)>,
        scope: Scope,
    ) -> Result<Vec<(&'a Entry, Shape)>, Fault> {
        let mut others = Vec::new();
        for (entry, shape) in entries {
            let (node, context) = (&entry.node, &mut self.context);
            match plain(&entry.key).as_str() {
                "id" | "start" | "end" | "robots" | "goals" | "waypoints" | "keeporder"
                | "objective" | "laps" | "chargers" | "chargetime"
                    if node.is_null() => {}
                "id" => set_once(&mut self.id, scalar::text(node)?.into(), entry)?,
                "start" => set_once(&mut self.start, point::start(context, node, scope)?, entry)?,
                "end" => set_once(&mut self.end, point::end(context, node, scope)?, entry)?,
                "robots" => set_once(&mut self.robots, robots(context, node, scope)?, entry)?,
                "keeporder" => set_once(&mut self.keep_order, scalar::truth(node)?, entry)?,
                "objective" => set_once(&mut self.objective, scalar::objective(node)?, entry)?,
                "laps" => set_once(&mut self.laps, scalar::laps(node)?, entry)?,
                "chargers" => {
                    set_once(&mut self.chargers, point::chargers(context, node, scope)?, entry)?;
                }
                "chargetime" => set_once(&mut self.charge_time, scalar::number(node)?, entry)?,
                "deliveries" if deliveries::are_meant(node) => {
                    set_once(&mut self.deliveries, deliveries::read(context, node, scope)?, entry)?;
                }
                _ if self.numbers.take(entry, scope)? => {}
                key if key == plain(FORMAT_KEY) => {}
                "goals" => others.push((entry, shape)),
                _ => {
                    if Field::of(&entry.key) != Some(Field::Frame) {
                        let numeric = BATTERY_KEYS.iter().filter(|_| node.number().is_some());
                        let keys: Vec<_> =
                            keys_that_take(node, shape).iter().chain(numeric).copied().collect();
                        refuse_slip(entry, &keys).map_err(|e| node.fault(e))?;
                    }
                    others.push((entry, shape));
                }
            }
        }
        Ok(others)
    }
}

/// Refuses named points whose names say that they are parts of other points.
fn refuse_parts(node: &Node, points: &[&Entry]) -> Result<(), Fault> {
    let is_rotation = |word: &String| Field::of(word) == Some(Field::Rotation);
    if let Some(entry) =
        points.iter().find(|entry| words(&entry.key).last().is_some_and(is_rotation))
    {
        return Err(entry.node.fault("this could be a point, or the orientation of another"));
    }
    let of_axis = |axis: &str| {
        let names_axis = |key| words(key).iter().any(|word| word == axis);
        points.iter().copied().find(|entry| entry.node.items().is_some() && names_axis(&entry.key))
    };
    if let (Some(x), Some(y)) = (of_axis("x"), of_axis("y")) {
        return Err(node.fault(format!(
            "{} could be points or lists of coordinates; call such lists `x` and `y`, or write \
                 points as {{x:, y:}}",
            listed(&[x, y])
        )));
    }
    Ok(())
}

/// The mission's keys that could have this value, and so could have been meant.
fn keys_that_take(node: &Node, shape: Shape) -> &'static [&'static str] {
    match shape {
        Shape::Point => &["start", "end"],
        Shape::Points => &["goals", "robots", "chargers"],
        Shape::Other if node.text().is_none() => &["start", "end", "goals"],
        Shape::Other => {
            &["start", "end", "goals", "keep_order", "objective", "laps", "frame", "frame_id"]
        }
    }
}
