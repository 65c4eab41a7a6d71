//! The parameters that the node is started with, chosen as rclcpp chooses them. r2r matches fewer
//! of a file's keys, and passes over the others in silence.

use std::path::Path;

use super::arguments::Arguments;
use crate::config::sections::{self, NODE, Section};
use crate::config::{Parameter, belongs_to_ros};
use crate::io::text::{self, misspells, quoted};

const RADIUS: &str = "robot_radius";

#[derive(Default)]
pub struct Overrides {
    /// Each name once. A list has no value.
    pub values: Vec<(String, Option<String>)>,
    /// What may have been meant for this node, and is not used.
    pub complaints: Vec<String>,
}

/// The settings under each key of the files. As in rcl, `**` keeps the place where it first stood. Unlike
/// there, a node's name does not, or a launch argument could lose to a file.
type Keyed = Vec<(String, Vec<(String, Option<String>)>)>;

impl Overrides {
    /// `node` is the planner's full name.
    pub fn read(arguments: &Arguments, node: &str) -> Self {
        Self::gather(arguments, node, Self::choose_for_planner)
    }

    /// For another node, which knows its parameters by `is_known`.
    #[cfg(feature = "nav2")]
    pub fn read_known(arguments: &Arguments, node: &str, is_known: fn(&str) -> bool) -> Self {
        Self::gather(arguments, node, |_, mut sections, node| {
            sections.retain(|section| matches(&section.node, node));
            for section in sections.iter_mut().filter(|section| section.is_wildcard()) {
                section.settings.retain(|(name, _)| is_known(name));
            }
            sections.into_iter().map(|section| (section.node, section.settings)).collect()
        })
    }

    fn gather(
        arguments: &Arguments,
        node: &str,
        choose: impl Fn(&mut Self, Vec<Section>, &str) -> Keyed,
    ) -> Self {
        let (mut overrides, mut keyed) = (Self::default(), Keyed::new());
        for (option, value) in arguments.options() {
            let found = match option {
                "--params-file" => text::read(Path::new(value), text::MAX_BYTES)
                    .and_then(|text| sections::parse(&text))
                    .map(|sections| choose(&mut overrides, sections, node)),
                "-p" | "--param" => read_rule(value, node),
                _ if value.starts_with(RADIUS) => Err("a parameter needs -p".into()),
                _ => continue,
            };
            let found = found.unwrap_or_else(|cause| {
                overrides.complaints.push(format!("{}: {cause}", quoted(value)));
                Keyed::new()
            });
            for (key, settings) in found {
                match keyed.iter_mut().find(|(known, _)| *known == key && key == "**") {
                    Some((_, earlier)) => earlier.extend(settings),
                    None => keyed.push((key, settings)),
                }
            }
        }
        for word in arguments.strays() {
            overrides.complaints.push(format!("{} is not after --ros-args", quoted(word)));
        }
        for (name, value) in keyed.into_iter().flat_map(|(_, settings)| settings) {
            overrides.values.retain(|(earlier, _)| !earlier.eq_ignore_ascii_case(&name));
            overrides.values.push((name, value));
        }
        overrides
    }

    fn choose_for_planner(&mut self, sections: Vec<Section>, node: &str) -> Keyed {
        let (own, others): (Vec<_>, Vec<_>) =
            sections.into_iter().partition(|section| matches(&section.node, node));
        let sets = |section: &Section, wanted: &dyn Fn(&str) -> bool| {
            section.settings.iter().any(|(name, _)| wanted(name))
        };
        // A wildcard's other settings do not make up for a radius under a key that does not match.
        let is_served = |other: &Section| {
            let has_radius = sets(other, &|name| name == RADIUS);
            let wanted = |name: &str| {
                if has_radius { name == RADIUS } else { Parameter::named(name).is_ok() }
            };
            own.iter().any(|section| sets(section, &wanted))
        };
        for section in others.iter().filter(|other| is_meant_for_us(other, node, is_served(other)))
        {
            let key = quoted(&section.node);
            self.complaints
                .push(format!("the section {key} does not match the node's name, {node}"));
        }
        let settings = |section: &Section| {
            let (foreign, ours): (Vec<_>, Vec<_>) = (section.settings.iter().cloned())
                .partition(|(name, _)| !belongs_to_ros(name) && section.is_for_other_nodes(name));
            for (name, _) in foreign {
                log::info!("{} is no parameter of the planner, and is passed over", quoted(&name));
            }
            ours
        };
        own.iter().map(|section| (section.node.clone(), settings(section))).collect()
    }
}

/// Reads `NAME:=VALUE` or `NODE:NAME:=VALUE`, whose value is YAML.
fn read_rule(rule: &str, node: &str) -> Result<Keyed, String> {
    let (target, value) = rule.split_once(":=").ok_or("expected NAME:=VALUE")?;
    let (key, name) = target.split_once(':').unwrap_or(("**", target));
    if !matches(key, node) {
        return Err(format!("it is for another node than {node}"));
    }
    let parsed = sections::parse(&format!("value:\n  {value}"))?;
    let value =
        parsed.into_iter().flat_map(|section| section.settings).find_map(|(_, value)| value);
    Ok(vec![(key.into(), vec![(name.into(), value)])])
}

/// `*` stands for one part of a name, and `**` for any number. Unlike in rclcpp, the bare name
/// matches in every namespace.
fn matches(key: &str, node: &str) -> bool {
    let parts: Vec<_> = node.split('/').filter(|part| !part.is_empty()).collect();
    // For each count of the node's parts, whether the key so far can cover just those.
    let mut covers: Vec<_> = (0..=parts.len()).map(|count| count == 0).collect();
    for pattern in key.split('/') {
        let next = |count: usize| match pattern {
            "**" => covers[..=count].contains(&true),
            _ => count > 0 && covers[count - 1] && (pattern == "*" || pattern == parts[count - 1]),
        };
        covers = (0..=parts.len()).map(next).collect();
    }
    covers[parts.len()] || parts.last() == Some(&key)
}

/// Whether a section that does not match looks like a slip. In a file that has settings for this
/// node, those of a planner in another namespace do not.
fn is_meant_for_us(section: &Section, node: &str, is_served: bool) -> bool {
    let name = section.name();
    let is_planner = name == NODE || node.rsplit('/').next() == Some(name);
    if is_served {
        !is_planner && misspells(name, &[NODE]) && !name.starts_with(NODE)
    } else {
        is_planner || misspells(name, &[NODE]) || section.looks_like_ours()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{jumble, seeded};

    #[test]
    fn keys_match_as_in_rclcpp() {
        let matching =
            ["**", "a/b/n", "**/n", "a/**", "*/*/n", "a/*/n", "a/**/b/**/n", "a/b/*", "n"];
        for key in matching {
            assert!(matches(key, "/a/b/n"), "{key}");
        }
        for key in ["*", "*/n", "a/n", "b/n", "a/b", "a/b/n/*", "A/b/n", "**/b"] {
            assert!(!matches(key, "/a/b/n"), "{key}");
        }
    }

    fn read(rules: &str) -> Overrides {
        let words = format!("node --ros-args {rules}");
        Overrides::read(&Arguments::parse(words.split(' ').map(String::from)), "/n")
    }

    #[test]
    fn the_wildcard_keeps_its_place_and_its_last_value() {
        let read = read("-p a:=1 -p n:a:=2 -p other:a:=3 -p a:=4 -p b:='5' -p b:=[6] -p c:=''");
        let values: Vec<_> =
            read.values.iter().map(|(name, value)| (&**name, value.as_deref())).collect();
        assert_eq!(values, [("b", None), ("c", Some("")), ("a", Some("2"))]);
    }

    #[test]
    fn the_last_rule_that_names_the_node_wins() {
        assert_eq!(read("-p n:a:=1 -p a:=2 -p n:a:=3").values, [("a".into(), Some("3".into()))]);
    }

    #[test]
    fn fuzzed_arguments_give_values_or_plain_complaints() {
        let parts = " -p | -r | --log-level | -- | --ros-args |:=|:|n|/|*|.|a|robot_radius|0.5|[|]|{|'|\n|\u{1b}|é|&a|*a";
        for seed in 0..seeded(2_000).cases {
            let rules = jumble(parts, &mut fastrand::Rng::with_seed(seed.into()));
            let complaints = read(&format!("-p {rules}")).complaints;
            assert!(!complaints.concat().contains(char::is_control), "{complaints:?}");
        }
    }
}
