//! Loading and saving mission files, and telling their formats apart.

use std::path::Path;

use super::frame::MAP_FRAME;
use super::{Mission, MissionFile, sheet, yaml};
use crate::error::{Error, ErrorKind, Result};
use crate::io::text;
use crate::{Config, io};

impl MissionFile {
    /// Reads a mission or goals in YAML, JSON or CSV.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, malformed, ambiguous or past a limit. The message names the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with(path, &Config::default())
    }

    /// As [`load`](Self::load), and takes points by latitude and longitude too if the parameters
    /// place the map on the Earth.
    ///
    /// # Errors
    ///
    /// As [`load`](Self::load), or if such a point is far from the map's origin.
    pub fn load_with(path: impl AsRef<Path>, config: &Config) -> Result<Self> {
        let path = path.as_ref();
        Self::decode(text::read_bytes(&io::expand_home(path), text::MAX_BYTES), path, config)
    }

    /// Reads the text of a file. The extension of its `name` tells the format; with none that is
    /// known, the text does.
    ///
    /// # Errors
    ///
    /// If the text is malformed, ambiguous or past a limit. The message begins with any `name`.
    pub fn parse(text: &str, name: impl AsRef<Path>) -> Result<Self> {
        let bytes = text::check_size(text.len() as u64, text::MAX_BYTES).map(|()| text.into());
        Self::decode(bytes, name.as_ref(), &Config::default())
    }

    fn decode(bytes: Result<Vec<u8>, String>, name: &Path, config: &Config) -> Result<Self> {
        let named = |message: String| {
            if name.as_os_str().is_empty() {
                message
            } else {
                format!("{}: {message}", name.display())
            }
        };
        let refused = |cause| Error::mission(named(cause));
        let (text, guess) = bytes.and_then(text::decode).map_err(refused)?;
        let file = parse_as(&text, &io::extension(name), config).map_err(refused)?;
        Ok(Self { warnings: guess.into_iter().chain(file.warnings).map(named).collect(), ..file })
    }

    /// The text of a YAML file that reads back to the same mission, id and frame. An empty name or
    /// frame counts as none, and so does a wait of zero.
    ///
    /// # Errors
    ///
    /// If no file may hold the mission, as when a number is not finite or a name is too long.
    pub fn to_yaml(&self) -> Result<String> {
        let text = yaml::write(self);
        Self::parse(&text, "")
            .map_err(|error| Error::mission(format!("the mission cannot be saved: {error}")))?;
        Ok(text)
    }

    /// Writes [`to_yaml`](Self::to_yaml) to a file, which is replaced whole or not at all.
    ///
    /// # Errors
    ///
    /// If no file may hold the mission, or this one cannot be written.
    pub fn save(&self, path: impl AsRef<Path>) -> Result<()> {
        let path = path.as_ref();
        if matches!(io::extension(path).as_str(), "csv" | "tsv" | "json") {
            let cause = "a mission is saved as YAML; end the name in .yaml";
            return Err(Error::new(ErrorKind::Output, format!("{}: {cause}", path.display())));
        }
        io::replace(&io::expand_home(path), self.to_yaml()?.as_bytes())
    }
}

fn parse_as(text: &str, extension: &str, config: &Config) -> Result<MissionFile, String> {
    match extension {
        "csv" | "tsv" => sheet::parse(text, config),
        "yaml" | "yml" | "json" => yaml::parse(text, config),
        _ if looks_like_yaml(text) => yaml::parse(text, config),
        // The title above a sheet may have a colon too.
        _ if begins_with_key(text) => {
            sheet::parse(text, config).or_else(|_| yaml::parse(text, config))
        }
        _ => sheet::parse(text, config),
    }
}

/// Whether a line begins with a list, a mapping or one of the keys that hold goals.
fn looks_like_yaml(text: &str) -> bool {
    text.lines().map(|line| line.trim_start().to_lowercase()).any(|line| {
        let starts = ["- ", "[", "{", "goals:", "waypoints:", "robots:", "start:"];
        starts.iter().any(|start| line.starts_with(start))
    })
}

fn begins_with_key(text: &str) -> bool {
    let mut lines = text.lines().map(str::trim);
    let first = lines.find(|line| !line.is_empty() && !line.starts_with('#') && *line != "---");
    first.is_some_and(|line| line.ends_with(':') || line.contains(": "))
}

impl Mission {
    /// Reads a mission or goals in YAML, JSON or CSV, and logs any warnings. [`MissionFile`] also
    /// gives the file's id and frame.
    ///
    /// # Errors
    ///
    /// If the file is unreadable, malformed, ambiguous or past a limit, or names another frame
    /// than `map`. The message names the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        let path = path.as_ref();
        let file = MissionFile::load(path)?;
        for warning in &file.warnings {
            log::warn!("{warning}");
        }
        file.require_frame(MAP_FRAME)
            .and_then(|()| file.mission.validate())
            .map_err(|error| Error::mission(format!("{}: {error}", path.display())))?;
        Ok(file.mission)
    }
}
