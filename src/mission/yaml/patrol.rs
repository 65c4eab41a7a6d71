//! The ways to write a wait and a number of laps.

use serde::de::{Deserialize, Deserializer};

use super::point::Written;
use crate::io::text::{folded, number, quoted};
use crate::io::yaml::Scalar;
use crate::mission::{Laps, Wait};

impl<'de> Deserialize<'de> for Written<Wait> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        const FORMS: &str = "a number of seconds or `until_resumed`";
        deserializer.deserialize_any(Scalar(FORMS, |word: &str| match number(word) {
            Some(seconds) => Ok(Self(Wait::seconds(seconds))),
            None if folded(word) == "until_resumed" => Ok(Self(Wait::UntilResumed)),
            None => Err(format!("expected {FORMS}, not {}", quoted(word))),
        }))
    }
}

impl<'de> Deserialize<'de> for Written<Laps> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        const FORMS: &str = "a whole number from 1 or `endless`";
        let is_count = |count: &f64| count.fract() == 0.0 && (1.0..=1e9).contains(count);
        let read = |word: &str| match number(word).filter(is_count) {
            Some(count) => Ok(Self(Laps::Count(count as u32))),
            None if folded(word) == "endless" => Ok(Self(Laps::Endless)),
            None => Err(format!("expected {FORMS}, not {}", quoted(word))),
        };
        deserializer.deserialize_any(Scalar(FORMS, read))
    }
}
