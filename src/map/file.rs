//! Telling the kinds of map file apart.

use std::path::Path;

use super::{MAX_CELLS, Map, map_server, moving_ai, volume};
use crate::error::{Error, Result};
use crate::io::{self, text};
use crate::{Config, RobotType};

/// A character for each cell, and room for the line ends.
const MAX_MOVING_AI_BYTES: u64 = MAX_CELLS as u64 + text::MAX_BYTES;

const IMAGE_EXTENSIONS: [&str; 9] =
    ["pgm", "png", "bmp", "ppm", "pbm", "jpg", "jpeg", "tif", "tiff"];

/// The kind of file that a map came from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Format {
    MapServer,
    MovingAi,
    Volume,
    MovingAiVolume,
}

impl Format {
    /// The parameters that hold for such a map until the user says otherwise.
    pub fn defaults(self) -> Config {
        match self {
            Self::MapServer => Config::default(),
            Self::MovingAi => {
                Config { robot_radius: 0.0, inflation_radius: 0.0, ..Config::default() }
            }
            Self::Volume => Config { robot_type: RobotType::Aerial, ..Config::default() },
            Self::MovingAiVolume => {
                Config { robot_type: RobotType::Aerial, ..Self::MovingAi.defaults() }
            }
        }
    }
}

impl Map {
    /// Reads a `map_server` YAML file with its image, or a Moving AI `.map` file; or a volume:
    /// an OctoMap (`.bt`, `.ot`), a point cloud (`.pcd`, `.ply`) or a Moving AI `.3dmap`.
    ///
    /// # Errors
    ///
    /// If a file is unreadable, malformed or past a limit. The message names the file.
    pub fn load(path: impl AsRef<Path>) -> Result<Self> {
        Self::load_with_format(path.as_ref()).map(|(map, _)| map)
    }

    /// As [`load`](Self::load), and says which kind of file it was.
    pub(crate) fn load_with_format(path: &Path) -> Result<(Self, Format)> {
        if path.as_os_str().is_empty() {
            return Err(Error::map("the map's file name is empty"));
        }
        read(&io::expand_home(path))
            .map_err(|cause| Error::map(format!("{}: {cause}", path.display())))
    }
}

fn read(path: &Path) -> Result<(Map, Format), String> {
    let extension = io::extension(path);
    if IMAGE_EXTENSIONS.contains(&extension.as_str()) {
        return Err("this is an image; give the map's YAML file, which names the image".into());
    }
    io::require_file(path)?;
    if volume::EXTENSIONS.contains(&extension.as_str()) {
        let format = if extension == "3dmap" { Format::MovingAiVolume } else { Format::Volume };
        return Ok((volume::read(path, &extension)?, format));
    }
    let limit = if extension == "map" { MAX_MOVING_AI_BYTES } else { text::MAX_BYTES };
    let text = text::read(path, limit)?;
    if extension == "map" || moving_ai::has_header(&text) {
        Ok((moving_ai::parse(&text)?, Format::MovingAi))
    } else {
        Ok((map_server::parse(&text, path)?, Format::MapServer))
    }
}
