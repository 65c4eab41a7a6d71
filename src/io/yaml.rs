//! YAML and JSON as people write them, with errors that give the key and the line.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::StrDeserializer;
use serde::de::{
    self, Deserialize, DeserializeOwned, DeserializeSeed, Deserializer, IgnoredAny, MapAccess,
    SeqAccess, Visitor,
};

use super::text::{self, folded, misspells, quoted, unknown};

/// The scanner's time grows with the square of the depth, so deep text is refused beforehand.
const MAX_DEPTH: usize = 100;

/// Reads YAML or JSON.
pub(crate) fn parse<T: DeserializeOwned>(text: &str) -> Result<T, String> {
    check(text)?;
    serde_yaml::from_str(text).or_else(|error| {
        // Some JSON is not YAML, such as an emoji escaped as a surrogate pair.
        serde_json::from_str(text).map_err(|_| explain(&error, text))
    })
}

/// Refuses text that is empty, or too deep to parse.
pub(super) fn check(text: &str) -> Result<(), String> {
    let mut lines = text.lines().map(str::trim);
    if lines.all(|line| line.is_empty() || line.starts_with('#') || line == "---") {
        return Err("the file is empty".into());
    }
    let mut depth = 0_usize;
    for byte in text.bytes() {
        match byte {
            b'[' | b'{' if depth == MAX_DEPTH => {
                return Err(format!("brackets are nested more than {MAX_DEPTH} deep"));
            }
            b'[' | b'{' => depth += 1,
            b']' | b'}' => depth = depth.saturating_sub(1),
            _ => {}
        }
    }
    Ok(())
}

/// Adds the likely cause where it is a character that cannot be seen.
pub(super) fn explain(error: &serde_yaml::Error, text: &str) -> String {
    let line = error.location().and_then(|at| text.lines().nth(at.line().saturating_sub(1)));
    let line = line.unwrap_or_default();
    let indent = &line[..line.len() - line.trim_start().len()];
    let hint = if indent.contains('\t') && !text.trim_start().starts_with(['[', '{']) {
        "; YAML is indented with spaces, not tabs".into()
    } else if let Some(index) = text.lines().position(|line| line.contains('\u{a0}')) {
        format!("; line {} has a no-break space, which YAML does not take for a space", index + 1)
    } else {
        String::new()
    };
    format!("{}{hint}", text::printable(&error.to_string()))
}

/// Stands between a mapping and a struct, and puts each key in the struct's own spelling. A key that
/// the struct lacks is an error only if it looks misspelt; other programs may keep their own here.
struct Keys<A> {
    map: A,
    known: &'static [&'static str],
}

impl<'de, A: MapAccess<'de>> Deserializer<'de> for Keys<A> {
    type Error = A::Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, A::Error> {
        visitor.visit_map(self.map)
    }

    fn deserialize_struct<V: Visitor<'de>>(
        self,
        _name: &'static str,
        known: &'static [&'static str],
        visitor: V,
    ) -> Result<V::Value, A::Error> {
        visitor.visit_map(Self { known, ..self })
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 u8 u16 u32 u64 f32 f64 char str string bytes byte_buf option unit
        unit_struct newtype_struct seq tuple tuple_struct map enum identifier ignored_any
    }
}

impl<'de, A: MapAccess<'de>> MapAccess<'de> for Keys<A> {
    type Error = A::Error;

    fn next_key_seed<K: DeserializeSeed<'de>>(
        &mut self,
        seed: K,
    ) -> Result<Option<K::Value>, A::Error> {
        while let Some(key) = self.map.next_key::<String>()? {
            let plain = folded(&key).replace('_', "");
            if let Some(known) = self.known.iter().find(|known| known.replace('_', "") == plain) {
                return seed.deserialize(StrDeserializer::new(known)).map(Some);
            }
            if misspells(&key, self.known) {
                return Err(de::Error::custom(unknown("key", &key, self.known)));
            }
            log::warn!("the key {} is not used", quoted(&key));
            self.map.next_value::<IgnoredAny>()?;
        }
        Ok(None)
    }

    fn next_value_seed<V: DeserializeSeed<'de>>(&mut self, seed: V) -> Result<V::Value, A::Error> {
        self.map.next_value_seed(seed)
    }
}

/// A number, which may be whole or in quotes.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Number(pub f64);

impl<'de> Deserialize<'de> for Number {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Scalar("a number", |word: &str| {
            text::number(word).map(Self).ok_or_else(|| text::not_a_number(word))
        }))
    }
}

/// True or false, as [`text::truth`] reads it.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Truth(pub bool);

impl<'de> Deserialize<'de> for Truth {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        deserializer.deserialize_any(Scalar("true or false", |word: &str| {
            let truth = text::truth(word).map(Self);
            truth.ok_or_else(|| format!("{} is neither true (1) nor false (0)", quoted(word)))
        }))
    }
}

/// Reads a scalar of any type from its text. Holds what is expected, and the reader.
struct Scalar<F>(&'static str, F);

impl<T, F: Fn(&str) -> Result<T, String>> Visitor<'_> for Scalar<F> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(self.0)
    }

    fn visit_str<E: de::Error>(self, word: &str) -> Result<T, E> {
        self.1(word).map_err(E::custom)
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<T, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<T, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<T, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<T, E> {
        self.visit_str(&value.to_string())
    }

    fn visit_unit<E: de::Error>(self) -> Result<T, E> {
        Err(E::custom(format_args!("the value is missing; expected {}", self.0)))
    }
}

/// A list of at most `MOST` entries. The bound also keeps aliases from multiplying a small file.
pub(crate) struct List<T, const MOST: usize>(pub Vec<T>);

impl<'de, T: Deserialize<'de>, const MOST: usize> List<T, MOST> {
    /// Reads the entries of a sequence.
    fn read<A: SeqAccess<'de>>(mut seq: A) -> Result<Self, A::Error> {
        let mut entries = Vec::new();
        while let Some(entry) = seq.next_element()? {
            if entries.len() == MOST {
                return Err(de::Error::custom(format_args!(
                    "more than the limit of {MOST} entries"
                )));
            }
            entries.push(entry);
        }
        Ok(Self(entries))
    }
}

impl<'de, T: Deserialize<'de>, const MOST: usize> Deserialize<'de> for List<T, MOST> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Entries<T, const MOST: usize>(PhantomData<T>);

        impl<'de, T: Deserialize<'de>, const MOST: usize> Visitor<'de> for Entries<T, MOST> {
            type Value = List<T, MOST>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str("a list")
            }

            fn visit_seq<A: SeqAccess<'de>>(self, seq: A) -> Result<Self::Value, A::Error> {
                List::read(seq)
            }
        }

        deserializer.deserialize_seq(Entries(PhantomData))
    }
}

/// A struct that [`Record`] can read.
pub(crate) trait Layout: DeserializeOwned {
    /// How an error describes the mapping.
    const EXPECTED: &'static str;
}

/// A mapping, read into a derived struct with keys in any letter case.
pub(crate) struct Record<T>(pub T);

impl<'de, T: Layout> Deserialize<'de> for Record<T> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        struct Mapping<T>(PhantomData<T>);

        impl<'de, T: Layout> Visitor<'de> for Mapping<T> {
            type Value = Record<T>;

            fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
                f.write_str(T::EXPECTED)
            }

            fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<Self::Value, A::Error> {
                T::deserialize(Keys { map, known: &[] }).map(Record)
            }

            fn visit_str<E: de::Error>(self, word: &str) -> Result<Self::Value, E> {
                Err(E::custom(format_args!("expected {}, not {}", T::EXPECTED, quoted(word))))
            }
        }

        deserializer.deserialize_any(Mapping(PhantomData))
    }
}
