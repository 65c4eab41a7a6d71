//! The frame that a file's points are in.

use crate::Config;
use crate::io::text::quoted;

/// The map's frame by ROS's convention, and so that of a point which names none.
pub(super) const MAP_FRAME: &str = "map";

pub(super) const NEEDS_ORIGIN: &str = "latitudes and longitudes are read from a file's points once \
    origin_latitude and origin_longitude place the map; or give x and y in the map's frame";

/// Refuses another frame than the map's for points that were given by latitude and longitude.
pub(super) fn check_geographic(frame: Option<&str>, config: &Config) -> Result<(), String> {
    match frame.filter(|&frame| frame != bare(&config.map_frame)) {
        Some(frame) => Err(format!(
            "latitudes and longitudes are placed in the map's frame, but the file names the frame {}",
            quoted(frame)
        )),
        None => Ok(()),
    }
}

/// What a file has said about frames so far.
#[derive(Default)]
pub(super) struct Frames {
    named: Option<String>,
    /// Whether there is a point to which no frame applies.
    pub has_point_without: bool,
}

/// A frame's name as tf2 has it, without the slash that ROS 1 put before it.
pub(super) fn bare(name: &str) -> &str {
    name.trim_start_matches('/')
}

impl Frames {
    /// Takes note of a name, and says whether it names a frame.
    pub fn add(&mut self, name: &str) -> Result<bool, String> {
        let name = bare(name);
        match &self.named {
            _ if name.is_empty() => return Ok(false),
            Some(earlier) if earlier != name => {
                return Err(format!(
                    "the file names the frames {} and {}; give all points in one",
                    quoted(earlier),
                    quoted(name)
                ));
            }
            Some(_) => {}
            None => self.named = Some(name.into()),
        }
        Ok(true)
    }

    /// The one frame of all points, if the file names it.
    pub fn finish(self) -> Result<Option<String>, String> {
        match self.named {
            Some(name) if self.has_point_without && name != MAP_FRAME => Err(format!(
                "some points are in the frame {} and others name none; name it for all",
                quoted(&name)
            )),
            named => Ok(named),
        }
    }
}
