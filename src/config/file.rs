//! Parameter files: the node's own, a larger one that it shares with other nodes, or a flat list.

use std::fmt;
use std::path::Path;

use serde::de::{self, Deserialize, DeserializeSeed, Deserializer, MapAccess, SeqAccess, Visitor};

use super::{Config, Parameter, belongs_to_ros};
use crate::error::{Error, Result};
use crate::io::text::{self, folded, misspells, quoted, unknown};
use crate::io::{expand_home, yaml};

const NODE: &str = "sstar_planner";
const SECTION: &str = "ros__parameters";
/// Bounds the text that a file's keys and values come to, which aliases could multiply.
const MAX_EXPANDED_BYTES: usize = 16 << 20;

impl Config {
    /// Sets the parameters that a YAML file names, and leaves the others as they are.
    ///
    /// The file is a ROS 2 parameter file, or has just `name: value` lines.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, malformed or ambiguous, a name is unknown, or a value is out of
    /// range. Nothing is set then.
    pub fn read_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        *self = text::read(&expand_home(path), text::MAX_BYTES)
            .and_then(|text| self.with_yaml(&text))
            .map_err(|cause| Error::parameter(format!("{}: {cause}", path.display())))?;
        Ok(())
    }

    fn with_yaml(&self, text: &str) -> Result<Self, String> {
        let mut config = self.clone();
        let sections = sections(yaml::parse::<Leaves>(text)?.0)?;
        for section in choose(&sections)? {
            for (index, (name, value)) in section.settings.iter().enumerate() {
                if belongs_to_ros(name) {
                    continue;
                }
                let Some(value) = value else {
                    return Err(format!("{} must have a single value", quoted(name)));
                };
                config.set(name, value).map_err(|error| error.to_string())?;
                if section.settings[..index].iter().any(|(earlier, _)| earlier == name) {
                    return Err(format!("{} is given twice", quoted(name)));
                }
            }
        }
        Ok(config)
    }
}

/// The parameters under one node's name.
struct Section {
    /// With its namespace, and without a leading slash. A flat file's is `**`.
    node: String,
    /// The value is `None` for a list or a blank.
    settings: Vec<(String, Option<String>)>,
}

impl Section {
    fn name(&self) -> &str {
        self.node.rsplit('/').next().unwrap_or_default()
    }

    fn is_wildcard(&self) -> bool {
        matches!(self.name(), "*" | "**")
    }

    /// Whether most of its parameters are the planner's, as under a renamed node.
    fn looks_like_ours(&self) -> bool {
        let own = self.settings.iter().filter(|(name, _)| !belongs_to_ros(name));
        2 * own.clone().filter(|(name, _)| Parameter::named(name).is_ok()).count() > own.count()
    }
}

fn sections(leaves: Vec<Leaf>) -> Result<Vec<Section>, String> {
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
        let node = node.trim_start_matches('/').to_lowercase();
        let setting = (!name.is_empty()).then(|| (folded(&name.join(".")), leaf.value));
        match sections.last_mut() {
            Some(section) if section.node == node => section.settings.extend(setting),
            _ => sections.push(Section { node, settings: setting.into_iter().collect() }),
        }
    }
    Ok(sections)
}

/// The sections that apply to the planner, in the file's order, in which ROS applies them too.
fn choose(sections: &[Section]) -> Result<Vec<&Section>, String> {
    let named = || sections.iter().filter(|section| !section.is_wildcard());
    let mut ours: Vec<&Section> = named().filter(|section| section.name() == NODE).collect();
    if ours.is_empty() {
        ours.extend(named().filter(|section| section.looks_like_ours()));
    }
    // `/**/sstar_planner` is for all planners, but two namespaces are two robots.
    let mut single = ours.iter().filter(|section| !section.node.contains('*'));
    if let Some(first) = single.next()
        && let Some(other) = single.find(|s| s.node != first.node && s.settings != first.settings)
    {
        return Err(format!(
            "the nodes {} and {} have different parameters, and either could be meant; give a \
             file with one of them",
            quoted(&first.node),
            quoted(&other.node)
        ));
    }
    let nodes: std::collections::HashSet<_> = ours.iter().map(|section| &section.node).collect();
    let applies = |section: &&Section| section.is_wildcard() || nodes.contains(&section.node);
    let chosen: Vec<_> = sections.iter().filter(applies).collect();
    match sections {
        [only] => Ok(vec![only]),
        [_, ..] if chosen.is_empty() => Err(format!("no section is for `{NODE}` or `/**`")),
        _ => Ok(chosen),
    }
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
