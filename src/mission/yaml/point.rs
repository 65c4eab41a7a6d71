//! The ways to write a point.

use std::f64::consts::TAU;
use std::fmt;

use serde::de::{self, Deserialize, Deserializer, MapAccess, SeqAccess, Visitor};

use crate::io::text::{folded, quoted, unknown};
use crate::io::yaml::{self, List, Number, OtherKeys};
use crate::mission::validate::MAX_ROBOT_NAME;
use crate::mission::{End, Goal, Point, Wait};

const FORMS: &str = "a point: [x, y], [x, y, z] or {x:, y:, z:, yaw:, name:}";

/// Whatever may stand where a point does.
enum Entry {
    Goal(Goal),
    Word(String),
}

#[derive(serde::Deserialize)]
struct Keys {
    x: Number,
    y: Number,
    z: Option<Number>,
    yaw: Option<Number>,
    name: Option<String>,
    robot: Option<String>,
    wait: Option<Written<Wait>>,
}

/// Reads an [`Entry`] and converts it, so that a refusal gets the entry's line.
struct Reader<T>(fn(Entry) -> Result<T, String>);

impl<T> Reader<T> {
    fn finish<E: de::Error>(self, goal: Goal) -> Result<T, E> {
        // Validation comes too late to keep aliases from copying a long text to every goal.
        if goal.robot.as_ref().is_some_and(|name| name.len() > MAX_ROBOT_NAME) {
            return Err(E::custom("its robot's name is longer than any robot's may be"));
        }
        goal.check().and_then(|()| self.0(Entry::Goal(goal))).map_err(E::custom)
    }
}

impl<'de, T> Visitor<'de> for Reader<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(FORMS)
    }

    fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<T, A::Error> {
        let point = match List::<Number, 16>::read(seq)?.0[..] {
            [x, y] => Point::new(x.0, y.0),
            [x, y, z] => Point { z: Some(z.0), ..Point::new(x.0, y.0) },
            ref numbers => {
                let count = numbers.len();
                return Err(de::Error::custom(format!("expected {FORMS}, not a list of {count}")));
            }
        };
        self.finish(point.into())
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        let Keys { x, y, z, yaw, name, robot, wait } = yaml::fields(map, OtherKeys::Refuse)?;
        let (z, yaw) = (z.map(|z| z.0), yaw.map(|yaw| yaw.0));
        if let Some(yaw) = yaw.filter(|yaw| yaw.is_finite() && yaw.abs() > TAU + 0.1) {
            log::warn!("a yaw of {yaw} is more than a turn; it is read as radians, not degrees");
        }
        let given = |text: Option<String>| text.filter(|text| !text.is_empty());
        let point = Point { x: x.0, y: y.0, z, yaw, name: given(name) };
        let wait = wait.map(|wait| wait.0).unwrap_or_default();
        self.finish(Goal { point, robot: given(robot), wait })
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<T, E> {
        self.0(Entry::Word(word.into())).map_err(E::custom)
    }
}

impl Entry {
    fn goal(self) -> Result<Goal, String> {
        match self {
            Self::Goal(goal) => Ok(goal),
            Self::Word(word) => Err(format!("expected {FORMS}, not {}", quoted(&word))),
        }
    }

    fn point(self) -> Result<Point, String> {
        match self.goal()? {
            Goal { point, robot: None, wait: Wait::None } => Ok(point),
            Goal { robot: None, .. } => Err("only a goal can have a wait".into()),
            Goal { .. } => Err("only a goal can name a robot".into()),
        }
    }

    fn end(self) -> Result<End, String> {
        let Self::Word(word) = self else { return self.point().map(End::At) };
        match folded(&word).as_str() {
            "any" => Ok(End::Any),
            "start" => Ok(End::Start),
            _ => Err(unknown("end", &word, &["any", "start", "[x, y]"])),
        }
    }
}

/// A part of a mission as a file has it. The public types stay free of serde.
pub(super) struct Written<T>(pub T);

impl<'de> Deserialize<'de> for Written<Goal> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader(Entry::goal)).map(Self)
    }
}

impl<'de> Deserialize<'de> for Written<Point> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader(Entry::point)).map(Self)
    }
}

impl<'de> Deserialize<'de> for Written<End> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Reader(Entry::end)).map(Self)
    }
}
