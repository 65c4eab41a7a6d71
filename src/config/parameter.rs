//! One parameter: which values it takes, and how loosely written ones are read.

use std::fmt;

use super::Config;
use crate::error::{Error, Result};
use crate::io::text::{suggest, truth};

/// A parameter's value, as ROS, a file or a command line gives it.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Value {
    Switch(bool),
    Whole(i64),
    Real(f64),
    Text(String),
}

impl Value {
    fn number(&self) -> Option<f64> {
        match self {
            Self::Switch(_) => None,
            Self::Whole(number) => Some(*number as f64),
            Self::Real(number) => Some(*number),
            Self::Text(text) => text.trim().parse().ok(),
        }
    }
}

impl fmt::Display for Value {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch(on) => on.fmt(f),
            Self::Whole(number) => number.fmt(f),
            Self::Real(number) => write!(f, "{number:?}"),
            Self::Text(text) => f.write_str(text),
        }
    }
}

/// The values that a parameter takes. Ranges include both ends.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Kind {
    Switch,
    Whole(i64, i64),
    Real(f64, f64),
    Choice(&'static [&'static str]),
    Text,
}

impl Kind {
    /// `value` in this kind's own type and spelling, if it can stand for one.
    pub fn read(self, value: &Value) -> Option<Value> {
        let text = value.to_string();
        let word = text.trim().to_lowercase();
        match self {
            Self::Switch => truth(&word).map(Value::Switch),
            Self::Whole(least, most) => {
                let whole = value.number().filter(|number| number.fract() == 0.0)? as i64;
                (least..=most).contains(&whole).then_some(Value::Whole(whole))
            }
            Self::Real(least, most) => {
                value.number().filter(|number| (least..=most).contains(number)).map(Value::Real)
            }
            Self::Choice(choices) => choices.contains(&word.as_str()).then_some(Value::Text(word)),
            Self::Text => (!text.contains(char::is_control)).then_some(Value::Text(text)),
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Switch => f.write_str("true or false"),
            Self::Whole(least, most) => write!(f, "a whole number from {least} to {most}"),
            Self::Real(least, most) => write!(f, "a number from {least} to {most}"),
            Self::Choice(choices) => write!(f, "one of {}", choices.join(", ")),
            Self::Text => f.write_str("one line of text"),
        }
    }
}

/// A field of [`Config`] under the name that users know it by.
pub(crate) struct Parameter {
    pub name: &'static str,
    #[cfg_attr(not(feature = "ros"), expect(dead_code, reason = "only the node describes them"))]
    pub description: &'static str,
    pub kind: Kind,
    pub(super) read: fn(&Config) -> Value,
    /// Takes only what `kind` has read.
    pub(super) write: fn(&mut Config, &Value),
}

impl Parameter {
    pub fn get(&self, config: &Config) -> Value {
        (self.read)(config)
    }

    /// Stores `value`, or leaves `config` as it was.
    pub fn set(&self, config: &mut Config, value: &Value) -> Result<()> {
        (self.write)(config, &self.check(value)?);
        Ok(())
    }

    pub(super) fn check(&self, value: &Value) -> Result<Value> {
        self.kind.read(value).ok_or_else(|| {
            let (name, kind, text) = (self.name, self.kind, value.to_string());
            let hint = match kind {
                Kind::Choice(choices) => suggest(&text, choices.iter().copied()),
                _ => String::new(),
            };
            Error::parameter(format!("{name} must be {kind}, not {text:?}{hint}"))
        })
    }
}

/// A type that a field of [`Config`] has.
pub(super) trait Field {
    fn load(&self) -> Value;
    /// Ignores a value of another type; [`Kind`] lets none through.
    fn store(&mut self, value: &Value);
}

macro_rules! number_field {
    ($type:ty, $variant:ident) => {
        #[allow(clippy::cast_lossless, reason = "one cast serves all the types")]
        impl Field for $type {
            fn load(&self) -> Value {
                Value::$variant(*self as _)
            }

            fn store(&mut self, value: &Value) {
                if let Value::$variant(number) = value {
                    *self = *number as _;
                }
            }
        }
    };
}

number_field!(f64, Real);
number_field!(u8, Whole);
number_field!(usize, Whole);

impl Field for bool {
    fn load(&self) -> Value {
        Value::Switch(*self)
    }

    fn store(&mut self, value: &Value) {
        *self = *value == Value::Switch(true);
    }
}

impl Field for String {
    fn load(&self) -> Value {
        Value::Text(self.clone())
    }

    fn store(&mut self, value: &Value) {
        *self = value.to_string();
    }
}
