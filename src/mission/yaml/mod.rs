//! Missions in YAML or JSON.

mod patrol;
mod point;
mod waypoints;

use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{
    End, Goal, Laps, MAX_GOALS, MAX_ROBOTS, Mission, MissionFile, Objective, Point, Robot,
};
use crate::io::text::{folded, quoted, unknown};
use crate::io::yaml::{self, Layout, List, OtherKeys, Record, Truth};
use point::Written;
use waypoints::Waypoints;

type Goals = List<Written<Goal>, MAX_GOALS>;

#[derive(Default, serde::Deserialize)]
struct Document {
    id: Option<String>,
    start: Option<Written<Point>>,
    end: Option<Written<End>>,
    robots: Option<List<Record<RobotKeys>, MAX_ROBOTS>>,
    goals: Option<Goals>,
    waypoints: Option<Waypoints>,
    keep_order: Option<Truth>,
    objective: Option<String>,
    laps: Option<Written<Laps>>,
}

#[derive(serde::Deserialize)]
struct RobotKeys {
    name: String,
    start: Option<Written<Point>>,
    end: Option<Written<End>>,
}

impl Layout for RobotKeys {
    const EXPECTED: &'static str = "a robot: {name:, start:, end:}";
}

impl From<RobotKeys> for Robot {
    fn from(RobotKeys { name, start, end }: RobotKeys) -> Self {
        Self { name, start: start.map(|start| start.0), end: end.map_or(End::Any, |end| end.0) }
    }
}

impl Document {
    fn into_file(self) -> Result<MissionFile, String> {
        let Self { start, end, .. } = self;
        let robots = match self.robots {
            None => vec![RobotKeys { name: String::new(), start, end }.into()],
            Some(_) if start.is_some() || end.is_some() => {
                return Err("with `robots`, each robot has its own `start` and `end`".into());
            }
            Some(robots) => robots.0.into_iter().map(|robot| robot.0.into()).collect(),
        };
        let goals = match (self.goals, self.waypoints) {
            (Some(_), Some(_)) => return Err("give either `goals` or `waypoints`".into()),
            (Some(goals), None) => goals.0.into_iter().map(|goal| goal.0).collect(),
            (None, Some(waypoints)) => waypoints.0,
            (None, None) => Vec::new(),
        };
        let word = self.objective.as_deref().unwrap_or("min_max");
        let objective = match folded(word).as_str() {
            "min_max" | "minmax" => Objective::MinMax,
            "min_sum" | "minsum" => Objective::MinSum,
            _ => return Err(unknown("objective", word, &["min_max", "min_sum"])),
        };
        let keep_order = self.keep_order.is_some_and(|keep| keep.0);
        let laps = self.laps.map(|laps| laps.0).unwrap_or_default();
        let mission = Mission { robots, goals, keep_order, objective, laps };
        Ok(MissionFile { id: self.id, mission })
    }
}

/// A whole file: a mission's keys, or only a list of goals.
struct Root(Document);

impl<'de> Deserialize<'de> for Root {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Forms;

        impl<'de> Visitor<'de> for Forms {
            type Value = Document;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a mission's keys, such as `start` and `goals`")
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Document, A::Error> {
                yaml::fields(map, OtherKeys::Refuse)
            }

            fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Document, A::Error> {
                Ok(Document { goals: Some(Goals::read(seq)?), ..Document::default() })
            }

            fn visit_str<E: de::Error>(self, word: &str) -> Result<Document, E> {
                Err(E::invalid_value(de::Unexpected::Other(&quoted(word)), &self))
            }
        }

        deserializer.deserialize_any(Forms).map(Self)
    }
}

pub(super) fn parse(text: &str) -> Result<MissionFile, String> {
    for (number, line) in (1..).zip(text.lines()) {
        refuse_decimal_commas(line).map_err(|fault| format!("line {number}: {fault}"))?;
    }
    yaml::parse::<Root>(text)?.0.into_file()
}

/// Refuses `[1,5, 2]`, which YAML reads as three numbers where the writer likely meant two.
fn refuse_decimal_commas(line: &str) -> Result<(), String> {
    let code = line.split('#').next().unwrap_or(line);
    for (list, _) in code.split('[').skip(1).filter_map(|rest| rest.split_once(']')) {
        let is_whole = list.chars().all(|c| c.is_ascii_digit() || "-, ".contains(c));
        let has_tight = list.split(',').skip(1).any(|part| part.starts_with(char::is_numeric));
        if is_whole && has_tight && list.trim_end().contains(", ") {
            return Err(format!(
                "{} may have decimal commas; write decimals with a point, and a space after each \
                 comma",
                quoted(&format!("[{list}]"))
            ));
        }
    }
    Ok(())
}

/// Reads a point from the command line: `X,Y`, `X,Y,Z`, or any form that a file allows.
pub(crate) fn parse_point(text: &str) -> Result<Point, String> {
    parse_argument(text)
}

/// Reads an end from the command line: a point, `start` or `any`.
pub(crate) fn parse_end(text: &str) -> Result<End, String> {
    parse_argument(text)
}

fn parse_argument<T>(text: &str) -> Result<T, String>
where
    Written<T>: de::DeserializeOwned,
{
    let text = text.trim();
    let is_bare = text.contains(',') && !text.starts_with(['[', '{']);
    let text = if is_bare { format!("[{text}]") } else { text.into() };
    refuse_decimal_commas(&text)?;
    yaml::parse(&text).map(|Written(value)| value)
}
