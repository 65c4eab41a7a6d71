//! A parameter file's text as sections, each with the settings under one node's name.

use std::fmt;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{PARAMETERS, Parameter, belongs_to_ros};
use crate::io::text::{folded, misspells, quoted, unknown};
use crate::io::yaml;

/// The node's name, unless it is given another.
pub(crate) const NODE: &str = "sstar_planner";
const SECTION: &str = "ros__parameters";
/// Bounds the text that a file's keys and values come to, which aliases could multiply.
const MAX_EXPANDED_BYTES: usize = 16 << 20;

/// The parameters under one node's name.
pub(crate) struct Section {
    /// With its namespace, and without a leading slash. A flat file's is `**`.
    pub node: String,
    /// The value is `None` for a list or a blank.
    pub settings: Vec<(String, Option<String>)>,
    /// The file also has sections for single nodes.
    is_in_shared_file: bool,
    /// The file is just `name: value` lines.
    is_flat: bool,
}

impl Section {
    pub fn name(&self) -> &str {
        self.node.rsplit('/').next().unwrap_or_default()
    }

    pub fn is_wildcard(&self) -> bool {
        matches!(self.name(), "*" | "**")
    }

    /// Whether most of its parameters are the planner's, as under a renamed node.
    pub fn looks_like_ours(&self) -> bool {
        let own = self.settings.iter().filter(|(name, _)| !belongs_to_ros(name));
        2 * own.clone().filter(|(name, _)| Parameter::named(name).is_ok()).count() > own.count()
    }

    /// Whether a name that the planner lacks stands under a wildcard, and is no slip for one that it
    /// has. In a file for several nodes, a short word such as `height` is none for `weight`.
    pub fn is_for_other_nodes(&self, name: &str) -> bool {
        let known: Vec<_> = PARAMETERS.iter().map(|parameter| parameter.name).collect();
        let is_slip = name.starts_with(NODE)
            || (misspells(name, &known) && (name.len() > 8 || !self.is_in_shared_file));
        self.is_wildcard() && !self.is_flat && !is_slip && Parameter::named(name).is_err()
    }
}

/// The sections of a file, in order.
pub(crate) fn parse(text: &str) -> Result<Vec<Section>, String> {
    let Leaves(leaves) = yaml::parse(text)?;
    let marker = |leaf: &Leaf| leaf.keys.iter().position(|key| folded(key) == SECTION);
    let is_flat = leaves.iter().all(|leaf| marker(leaf).is_none());
    let mut sections: Vec<Section> = Vec::new();
    for leaf in leaves {
        let (node, name) = match (marker(&leaf), &leaf.keys[..]) {
            (Some(0), keys) => ("**".into(), &keys[1..]),
            (Some(at), keys) => (keys[..at].join("/"), &keys[at + 1..]),
            (None, keys @ [_]) if is_flat => ("**".into(), keys),
            (None, []) => return Err("expected `name: value` lines".into()),
            (None, keys) => {
                let misspelt = keys.iter().find(|key| misspells(key, &[SECTION]));
                return Err(match misspelt {
                    Some(key) => unknown("key", key, &[SECTION]),
                    None => format!("{} is not under `{SECTION}`", quoted(&keys.join("."))),
                });
            }
        };
        let node = node.split('/').filter(|part| !part.is_empty()).collect::<Vec<_>>().join("/");
        let setting = (!name.is_empty()).then(|| (folded(&name.join(".")), leaf.value));
        match sections.last_mut() {
            Some(section) if section.node == node => section.settings.extend(setting),
            _ => {
                let settings = setting.into_iter().collect();
                sections.push(Section { node, settings, is_in_shared_file: false, is_flat });
            }
        }
    }
    let is_shared = sections.iter().any(|section| !section.is_wildcard());
    for section in &mut sections {
        section.is_in_shared_file = is_shared;
    }
    Ok(sections)
}

/// A value, and the keys that lead to it.
struct Leaf {
    keys: Vec<String>,
    value: Option<String>,
}

/// All values of a file, in order.
struct Leaves(Vec<Leaf>);

impl<'de> Deserialize<'de> for Leaves {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let mut walk = Walk::default();
        DeserializeSeed::deserialize(&mut walk, deserializer)?;
        Ok(Self(walk.leaves))
    }
}

#[derive(Default)]
struct Walk {
    keys: Vec<String>,
    leaves: Vec<Leaf>,
    bytes: usize,
}

impl Walk {
    fn leaf<E: de::Error>(&mut self, value: Option<String>) -> Result<(), E> {
        let texts = self.keys.iter().chain(&value);
        self.bytes += texts.map(|text| size_of::<String>() + text.len()).sum::<usize>();
        if self.bytes > MAX_EXPANDED_BYTES {
            return Err(E::custom("the file has too many values"));
        }
        self.leaves.push(Leaf { keys: self.keys.clone(), value });
        Ok(())
    }
}

impl<'de> DeserializeSeed<'de> for &mut Walk {
    type Value = ();

    fn deserialize<D: Deserializer<'de>>(self, deserializer: D) -> Result<(), D::Error> {
        deserializer.deserialize_any(self)
    }
}

impl<'de> Visitor<'de> for &mut Walk {
    type Value = ();

    fn expecting(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str("parameters")
    }

    fn visit_map<A: MapAccess<'de>>(self, mut map: A) -> Result<(), A::Error> {
        let before = self.leaves.len();
        while let Some(key) = map.next_key()? {
            self.keys.push(key);
            map.next_value_seed(&mut *self)?;
            self.keys.pop();
        }
        if self.leaves.len() == before && !self.keys.is_empty() { self.leaf(None) } else { Ok(()) }
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut seq: A) -> Result<(), A::Error> {
        while seq.next_element::<de::IgnoredAny>()?.is_some() {
            self.bytes += 1;
        }
        self.leaf(None)
    }

    fn visit_unit<E: de::Error>(self) -> Result<(), E> {
        self.leaf(None)
    }

    fn visit_str<E: de::Error>(self, value: &str) -> Result<(), E> {
        self.leaf(Some(value.into()))
    }

    fn visit_bool<E: de::Error>(self, value: bool) -> Result<(), E> {
        self.leaf(Some(value.to_string()))
    }

    fn visit_i64<E: de::Error>(self, value: i64) -> Result<(), E> {
        self.leaf(Some(value.to_string()))
    }

    fn visit_u64<E: de::Error>(self, value: u64) -> Result<(), E> {
        self.leaf(Some(value.to_string()))
    }

    fn visit_f64<E: de::Error>(self, value: f64) -> Result<(), E> {
        self.leaf(Some(value.to_string()))
    }
}
