//! A mission as YAML, with one line for each goal.

use std::fmt::Write;

use crate::mission::{End, Goal, Laps, MissionFile, Objective, Point, Robot, Wait, heading};

/// Other programs' files have keys such as `version`, which say nothing of this format.
pub(super) const FORMAT_KEY: &str = "sstar_format";
pub(super) const FORMAT_VERSION: u8 = 1;

pub(in crate::mission) fn write(file: &MissionFile) -> String {
    let mission = &file.mission;
    let mut lines = vec![format!("{FORMAT_KEY}: {FORMAT_VERSION}")];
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
    lines.push(list("goals", mission.goals.iter().map(goal)));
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
    let numbers = [("speed", robot.speed), ("range", robot.range), ("charge", robot.charge)];
    start.into_iter().chain(end).chain(number_entries(numbers))
}

fn goal(goal: &Goal) -> String {
    let wait = match goal.wait {
        Wait::None => None,
        Wait::Seconds(seconds) => Some(format!("wait: {seconds:?}")),
        Wait::UntilResumed => Some("wait: until_resumed".into()),
    };
    mapping(point(&goal.point).chain(text_entry("robot", goal.robot.as_deref())).chain(wait))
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

/// Text is always in quotes, so that no reader of YAML takes it for anything else.
fn text_entry(key: &str, text: Option<&str>) -> Option<String> {
    let mut entry = format!("{key}: \"");
    for character in text?.chars() {
        // Brackets are counted before the text is parsed, and YAML forbids or folds the others.
        let is_escaped = character.is_control()
            || matches!(character, '[' | '{' | '\u{2028}' | '\u{2029}' | '\u{feff}')
            || matches!(character, '\u{fffe}' | '\u{ffff}');
        match character {
            '"' | '\\' => entry.extend(['\\', character]),
            _ if is_escaped => write!(entry, "\\u{:04x}", u32::from(character)).ok()?,
            _ => entry.push(character),
        }
    }
    Some(entry + "\"")
}
