//! All that a mission file says, whatever its format.

use super::{Goal, Mission, Robot, frame};
use crate::error::{Error, Result};
use crate::io::text::quoted;

/// All that a mission file says.
///
/// Each point is checked, but not the mission as a whole, since its start may come from elsewhere.
///
/// ```
/// use sstar_planner::MissionFile;
///
/// let text = "frame_id: odom\nrooms: {hall: [1, 2], lab: {x: 3, y: 4, floor: 2}}";
/// let file = MissionFile::parse(text, "rooms.yaml")?;
/// assert_eq!(file.mission.goals[1].point.name.as_deref(), Some("lab"));
/// assert_eq!(file.frame.as_deref(), Some("odom"));
/// assert_eq!(file.warnings, ["rooms.yaml: these keys are not used: \"floor\""]);
///
/// assert_eq!(MissionFile::parse(&file.to_yaml()?, "saved.yaml")?.mission, file.mission);
/// # Ok::<(), sstar_planner::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct MissionFile {
    /// The mission, with its laps and its goals' waits.
    pub mission: Mission,
    /// The user's own label for the mission.
    pub id: Option<String>,
    /// The frame of every point, with no leading slash. Without one, they are in the map's.
    pub frame: Option<String>,
    /// What was guessed or left unused, for the user to see. Each names the file.
    pub warnings: Vec<String>,
}

impl MissionFile {
    /// A mission in the map's frame, with no id.
    #[must_use]
    pub fn new(mission: Mission) -> Self {
        Self { mission, id: None, frame: None, warnings: Vec::new() }
    }

    /// A list of goals, for a lone robot with no start.
    pub(crate) fn of_goals(goals: Vec<Goal>) -> Self {
        Self::new(Mission::fleet(vec![Robot::default()], goals))
    }

    /// Checks that the points are in the map's frame, for a program that cannot transform them.
    ///
    /// # Errors
    ///
    /// If the file names another frame than `map_frame`.
    pub fn require_frame(&self, map_frame: &str) -> Result<()> {
        match &self.frame {
            Some(frame) if frame != frame::bare(map_frame) => Err(Error::mission(format!(
                "its points are in the frame {}, but the map's is {}, and there is no TF here to \
                 transform them",
                quoted(frame),
                quoted(map_frame)
            ))),
            _ => Ok(()),
        }
    }
}
