//! What is known of a file beyond the value being read, and what is still to be said about it.

use super::quaternion::Evidence;
use super::shape::is_among;
use crate::io::text::{self, misspells, quoted, unknown};
use crate::io::tree::{Entry, Fault, Node, Value};
use crate::mission::frame::{self, Frames, MAP_FRAME};
use crate::mission::keys;

/// The most unused keys that a warning lists.
const MAX_LISTED: usize = 20;
/// The parts of ROS messages that no reader of goals would miss.
const MESSAGE_KEYS: [&str; 4] = ["stamp", "seq", "covariance", "childframeid"];
/// Words that mark a frame as that of something else than the goals.
const OTHER_FRAMES: [&str; 10] =
    ["robot", "base", "body", "child", "odom", "sensor", "camera", "laser", "lidar", "imu"];

/// What the mappings around a value say about it.
#[derive(Clone, Copy, Default)]
pub(super) struct Scope {
    pub has_frame: bool,
    /// The size of the unit of lengths, if one is named.
    pub length: Option<f64>,
    /// The size of the unit of angles, if one is named.
    pub angle: Option<f64>,
    /// Whether this is the layout that Nav2's panel saves.
    pub is_nav2: bool,
    pub usage: Usage,
}

/// What a point is used as.
#[derive(Clone, Copy, Default, PartialEq, Eq)]
pub(super) enum Usage {
    #[default]
    Goal,
    /// A pickup or a dropoff.
    Delivery,
    /// A start, an end or a charger.
    Place,
}

#[derive(Default)]
pub(super) struct Context {
    pub frames: Frames,
    pub quaternions: Evidence,
    /// Whether the file has more than the mission's own keys and layout, in which a yaw is known to
    /// be in radians and a third number to be a height.
    pub is_foreign: bool,
    /// The first angle with no unit that is more than a turn.
    pub large_angle: Option<(f64, Node)>,
    /// Whether a third number other than zero was read as a height, with no word to say so.
    pub has_bare_height: bool,
    pub warnings: Vec<String>,
    unused: Vec<String>,
    /// The refusal of a frame under an unused key, for a file that names no frame of its goals.
    stray_frame: Option<Fault>,
}

impl Context {
    pub fn new<'a>(documents: impl IntoIterator<Item = &'a Node>) -> Self {
        let mut context = Self::default();
        documents.into_iter().for_each(|document| context.quaternions.gather(document));
        context
    }

    pub fn leave_unused(&mut self, entry: &Entry) {
        self.is_foreign = true;
        self.look_for_frame(entry, false);
        let key = quoted(&entry.key);
        let is_new = self.unused.len() <= MAX_LISTED && !self.unused.contains(&key);
        if is_new && !is_among(&entry.key, &MESSAGE_KEYS) {
            self.unused.push(key);
        }
    }

    fn look_for_frame(&mut self, Entry { key, node }: &Entry, is_in_frame: bool) {
        let words = keys::words(key);
        let has = |among: &[&str]| words.iter().any(|word| among.contains(&word.as_str()));
        if self.stray_frame.is_some() || has(&OTHER_FRAMES) {
            return;
        }
        let is_frame = is_in_frame || has(&["frame", "frameid"]);
        for node in node.items().unwrap_or(std::slice::from_ref(node)) {
            match &node.value {
                Value::Text(name) if is_frame && names_other_frame(name) => {
                    self.stray_frame = Some(node.fault(format!(
                        "{} may or may not be the frame of the goals; give theirs as `frame`",
                        quoted(name)
                    )));
                }
                Value::Map(parts) => {
                    for part in parts {
                        self.look_for_frame(part, is_frame);
                    }
                }
                _ => {}
            }
        }
    }

    /// The frame of the points, and the warnings.
    pub fn finish(mut self, root: &Node) -> Result<(Option<String>, Vec<String>), Fault> {
        let frame = self.frames.finish().map_err(|cause| root.fault(cause))?;
        if let (None, Some(fault)) = (&frame, self.stray_frame) {
            return Err(fault);
        }
        match self.large_angle {
            Some((angle, node)) if self.is_foreign => {
                return Err(node.fault(format!(
                    "a heading of {angle} is more than a turn in radians; add `angle_unit: deg` or \
                     `angle_unit: rad` to the file, or name the key `yaw_deg` or `yaw_rad`"
                )));
            }
            Some((angle, _)) => self.warnings.push(format!(
                "a yaw of {angle} is more than a turn; it is read as radians, not degrees, for \
                 which the key is `yaw_deg`"
            )),
            None => {}
        }
        if self.has_bare_height && self.is_foreign {
            let advice = "if it is a heading, write the point as {x:, y:, yaw:}";
            self.warnings.push(format!("a point's third number is read as its height; {advice}"));
        }
        if let Some(last) = self.unused.get_mut(MAX_LISTED) {
            *last = "and more".into();
        }
        if !self.unused.is_empty() {
            self.warnings.push(format!("these keys are not used: {}", self.unused.join(", ")));
        }
        Ok((frame, self.warnings))
    }
}

fn names_other_frame(name: &str) -> bool {
    !["", MAP_FRAME].contains(&frame::bare(name)) && text::truth(name).is_none()
}

/// Refuses a key that is a slip for one of the `known`, or what is left of a mistyped value.
pub(super) fn refuse_slip(Entry { key, node }: &Entry, known: &[&str]) -> Result<(), String> {
    // YAML reads `x:6` and the end of `x: 6,5` as keys with no value.
    let is_mistyped = node.is_null() && (key.contains(':') || text::number(key).is_some());
    let is_numbered = key.ends_with(|last: char| last.is_ascii_digit());
    if is_mistyped || (!is_numbered && misspells(key, known)) {
        return Err(unknown("key", key, known));
    }
    Ok(())
}

/// Fills a place that only one key may fill.
pub(super) fn set_once<T>(place: &mut Option<T>, value: T, entry: &Entry) -> Result<(), Fault> {
    match place.replace(value) {
        Some(_) => Err(entry.node.fault(format!("{} repeats an earlier key", quoted(&entry.key)))),
        None => Ok(()),
    }
}
