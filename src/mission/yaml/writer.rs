//! A mission as YAML, with one line for each goal.

use std::fmt::Write;

use crate::mission::{Cargo, End, Goal, Laps, MissionFile, Objective, Point, Robot, Wait, heading};

/// Other programs' files have keys such as `version`, which say nothing of this format.
pub(super) const FORMAT_KEY: &str = "sstar_format";
/// Version 2 adds deliveries, windows, skills, priorities and actions. A mission that has none of them is
/// written as version 1, which older releases can read.
pub(super) const FORMAT_VERSION: u8 = 2;

pub(in crate::mission) fn write(file: &MissionFile) -> String {
    let mission = &file.mission;
    let version = if mission.has_task_keys() { FORMAT_VERSION } else { 1 };
    let mut lines = vec![format!("{FORMAT_KEY}: {version}")];
    lines.extend(text_entry("id", file.id.as_deref()));
    lines.extend(text_entry("frame", file.frame.as_deref()));
    match &mission.robots[..] {
        [lone] if lone.name.is_empty() => lines.extend(robot_entries(lone)),
        fleet => lines.push(list("robots", fleet.iter().map(robot))),
    }
    if mission.keep_order {
        lines.push("keep_order: true".into());
    }
    match mission.objective {
        Objective::MinMax => {}
        Objective::MinSum => lines.push("objective: min_sum".into()),
    }
    match mission.laps {
        Laps::Count(1) => {}
        Laps::Count(count) => lines.push(format!("laps: {count}")),
        Laps::Endless => lines.push("laps: endless".into()),
    }
    if !mission.chargers.is_empty() {
        lines.push(list("chargers", mission.chargers.iter().map(|at| mapping(point(at)))));
    }
    lines.extend(number_entries([(
        "charge_time",
        Some(mission.charge_time).filter(|&it| it != 0.0),
    )]));
    let visits = mission.goals.iter().filter(|it| it.cargo == Cargo::None);
    lines.push(list("goals", visits.map(goal)));
    if mission.has_deliveries() {
        lines.push(list("deliveries", mission.goals.windows(2).filter_map(delivery)));
    }
    lines.join("\n") + "\n"
}

fn list(key: &str, items: impl Iterator<Item = String>) -> String {
    let items: Vec<_> = items.collect();
    if items.is_empty() {
        format!("{key}: []")
    } else {
        format!("{key}:\n  - {}", items.join("\n  - "))
    }
}

fn mapping(entries: impl IntoIterator<Item = String>) -> String {
    format!("{{{}}}", entries.into_iter().collect::<Vec<_>>().join(", "))
}

fn robot(robot: &Robot) -> String {
    mapping(text_entry("name", Some(&robot.name)).into_iter().chain(robot_entries(robot)))
}

fn robot_entries(robot: &Robot) -> impl Iterator<Item = String> {
    let start = robot.start.as_ref().map(|start| format!("start: {}", mapping(point(start))));
    let end = match &robot.end {
        End::Any => None,
        End::Start => Some("end: start".into()),
        End::At(end) => Some(format!("end: {}", mapping(point(end)))),
    };
    let numbers = [
        ("speed", robot.speed),
        ("range", robot.range),
        ("charge", robot.charge),
        ("capacity", robot.capacity),
    ];
    start.into_iter().chain(end).chain(number_entries(numbers)).chain(skills(&robot.skills))
}

fn goal(goal: &Goal) -> String {
    let wait = match goal.wait {
        Wait::None => None,
        Wait::Seconds(seconds) => Some(format!("wait: {seconds:?}")),
        Wait::UntilResumed => Some("wait: until_resumed".into()),
    };
    let window = goal.window.map(|window| match window.latest {
        f64::INFINITY => format!("window: [{:?}, null]", window.earliest),
        latest => format!("window: [{:?}, {latest:?}]", window.earliest),
    });
    let priority = (goal.priority != 0).then(|| format!("priority: {}", goal.priority));
    let action = text_entry("action", goal.action.as_deref());
    let options = [
        text_entry("robot", goal.robot.as_deref()),
        wait,
        window,
        skills(&goal.skills),
        priority,
        action,
    ];
    mapping(point(&goal.point).chain(options.into_iter().flatten()))
}

/// `None` unless the first of the two goals is a pickup.
fn delivery(goals: &[Goal]) -> Option<String> {
    let Cargo::Pickup(load) = goals[0].cargo else { return None };
    Some(format!("{{load: {load:?}, pickup: {}, dropoff: {}}}", goal(&goals[0]), goal(&goals[1])))
}

fn skills(skills: &[String]) -> Option<String> {
    let names: Vec<_> = skills.iter().map(|skill| in_quotes(skill)).collect();
    (!names.is_empty()).then(|| format!("skills: [{}]", names.join(", ")))
}

fn point(point: &Point) -> impl Iterator<Item = String> {
    let yaw_key = if point.yaw.is_some_and(heading::is_past_a_turn) { "yaw_rad" } else { "yaw" };
    let numbers =
        [("x", Some(point.x)), ("y", Some(point.y)), ("z", point.z), (yaw_key, point.yaw)];
    text_entry("name", point.name.as_deref()).into_iter().chain(number_entries(numbers))
}

fn number_entries<const N: usize>(
    numbers: [(&str, Option<f64>); N],
) -> impl Iterator<Item = String> {
    numbers.into_iter().filter_map(|(key, value)| Some(format!("{key}: {:?}", value?)))
}

fn text_entry(key: &str, text: Option<&str>) -> Option<String> {
    Some(format!("{key}: {}", in_quotes(text?)))
}

/// Text is always in quotes, so that no reader of YAML takes it for anything else.
fn in_quotes(text: &str) -> String {
    let mut entry = String::from('"');
    for character in text.chars() {
        // Brackets are counted before the text is parsed, and YAML forbids or folds the others.
        let is_escaped = character.is_control()
            || matches!(character, '[' | '{' | '\u{2028}' | '\u{2029}' | '\u{feff}')
            || matches!(character, '\u{fffe}' | '\u{ffff}');
        match character {
            '"' | '\\' => entry.extend(['\\', character]),
            _ if is_escaped => _ = write!(entry, "\\u{:04x}", u32::from(character)),
            _ => entry.push(character),
        }
    }
    entry + "\""
}
