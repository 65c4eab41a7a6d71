//! Telling the kinds of mission file apart.

use std::path::Path;

use super::{Goal, Mission, Robot, sheet, yaml};
use crate::error::{Error, Result};
use crate::io::{self, text};

/// All that a file says. The mission is not validated yet, since its start may come from elsewhere.
#[derive(Debug, PartialEq)]
pub(crate) struct MissionFile {
    /// The user's own label for the mission.
    pub id: Option<String>,
    pub mission: Mission,
}

impl MissionFile {
    /// A list of goals, for a lone robot with no start.
    pub fn of_goals(goals: Vec<Goal>) -> Self {
        Self { id: None, mission: Mission::fleet(vec![Robot::default()], goals) }
    }

    pub fn load(path: &Path) -> Result<Self> {
        text::read(&io::expand_home(path), text::MAX_BYTES)
            .and_then(|text| Self::parse(&text, &io::extension(path)))
            .map_err(|cause| Error::mission(format!("{}: {cause}", path.display())))
    }

    fn parse(text: &str, extension: &str) -> Result<Self, String> {
        let is_sheet = match extension {
            "csv" | "tsv" => true,
            "yaml" | "yml" | "json" => false,
            _ => !looks_like_yaml(text),
        };
        if is_sheet { sheet::parse(text).map(Self::of_goals) } else { yaml::parse(text) }
    }
}

/// Whether a line begins with a list, a mapping or one of the keys that hold goals.
fn looks_like_yaml(text: &str) -> bool {
    text.lines().map(|line| line.trim_start().to_lowercase()).any(|line| {
        let starts = ["- ", "[", "{", "goals:", "waypoints:", "robots:", "start:"];
        starts.iter().any(|start| line.starts_with(start))
    })
}

impl Mission {
    /// Reads a mission in YAML or JSON, goals in CSV, or the waypoints that Nav2's panel saves.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, malformed, ambiguous or past a limit. The message names the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let mission = MissionFile::load(path)?.mission;
        mission
            .validate()
            .map_err(|error| Error::mission(format!("{}: {error}", path.display())))?;
        Ok(mission)
    }
}
