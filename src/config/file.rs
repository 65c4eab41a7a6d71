//! Parameter files: the node's own, a larger one that it shares with other nodes, or a flat list.

use std::path::Path;

use super::sections::{self, NODE, Section};
use super::{Config, belongs_to_ros};
use crate::error::{Error, Result};
use crate::io::expand_home;
use crate::io::text::{self, quoted};

impl Config {
    /// Sets the parameters that a YAML file names, and leaves the others as they are.
    ///
    /// The file is a ROS 2 parameter file, or has just `name: value` lines.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, malformed or ambiguous, a name is unknown, or a value is out of
    /// range. Nothing is set then. Under a wildcard, other nodes' names are passed over.
    pub fn read_file(&mut self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        *self = text::read(&expand_home(path), text::MAX_BYTES)
            .and_then(|text| self.with_yaml(&text))
            .map_err(|cause| Error::parameter(format!("{}: {cause}", path.display())))?;
        Ok(())
    }

    fn with_yaml(&self, text: &str) -> Result<Self, String> {
        let mut config = self.clone();
        let sections = sections::parse(text)?;
        for section in choose(&sections)? {
            for (index, (name, value)) in section.settings.iter().enumerate() {
                if belongs_to_ros(name) {
                    continue;
                }
                if section.is_for_other_nodes(name) {
                    log::warn!(
                        "{} is no parameter of the planner, and is passed over",
                        quoted(name)
                    );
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

/// The sections that apply to the planner, in the file's order, in which ROS applies them too.
fn choose(sections: &[Section]) -> Result<Vec<&Section>, String> {
    let named = || sections.iter().filter(|section| !section.is_wildcard());
    let mut ours: Vec<&Section> =
        named().filter(|section| section.name().eq_ignore_ascii_case(NODE)).collect();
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
