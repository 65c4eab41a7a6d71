//! Markers by the shape.

use r2r::geometry_msgs::msg::{Point, Vector3};
use r2r::std_msgs::msg::ColorRGBA;
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

use crate::Pose;
use crate::io::text::printable;
use crate::node::ros::encode::position;
use crate::plot::Colour;

/// Text is dark, since a map's free and unknown cells and the route are all lighter.
pub const TEXT: Colour = Colour::hex(0x00_0000);
pub const ALARM: Colour = Colour::hex(0x8b_0000);
pub const SKIPPED: Colour = Colour::hex(0xd3_2222);
pub const START: Colour = Colour::hex(0x00_8a3c);
/// Text lies this many metres above what it names. Publish Point takes the height of what it hits,
/// so a click on a label is as high as the label's goal, or still on the floor.
pub const RAISED: f64 = 0.06;
/// A letter's width, as a share of the text's height.
pub const LETTER: f64 = 0.46;

pub fn place(pose: &Pose) -> Point {
    position(pose.x, pose.y, pose.z)
}

pub fn opaque(colour: Colour) -> ColorRGBA {
    let [r, g, b] = colour.0.map(|channel| f32::from(channel) / 255.0);
    ColorRGBA { r, g, b, a: 1.0 }
}

pub fn marker(kind: i32, size: f64, colour: Colour, at: Point) -> Marker {
    let mut marker = Marker {
        type_: kind,
        scale: Vector3 { x: size, y: size, z: size },
        color: opaque(colour),
        ..Marker::default()
    };
    marker.pose.position = at;
    marker
}

pub fn text(text: &str, height: f64, colour: Colour, at: &Point) -> Marker {
    let at = position(at.x, at.y, at.z + RAISED);
    let mut marker = marker(Marker::TEXT_VIEW_FACING as i32, height, colour, at);
    // For text, x is the width of a space.
    (marker.scale.x, marker.scale.y) = (0.35 * height, 0.0);
    marker.text = text.lines().map(printable).collect::<Vec<_>>().join("\n");
    marker
}

/// A flat rectangle on the floor, which text can be read against.
pub fn plate([width, depth]: [f64; 2], colour: Colour, at: Point) -> Marker {
    let scale = Vector3 { x: width, y: depth, z: 0.001 };
    let mut plate = Marker { scale, ..marker(Marker::CUBE as i32, 0.0, colour, at) };
    // Seen from the side, an opaque one would cut off the text's lower half.
    plate.color.a = 0.99;
    plate
}

/// One array is a whole picture, so that a late subscriber gets all of it.
pub struct Sketch {
    frame: String,
    /// A goal's diameter in metres.
    pub unit: f64,
    markers: Vec<Marker>,
}

impl Sketch {
    pub fn new(frame: &str, unit: f64) -> Self {
        let mut sketch = Self { frame: frame.into(), unit, markers: Vec::new() };
        sketch.add("", Marker { action: Marker::DELETEALL as i32, ..Marker::default() });
        sketch
    }

    pub fn finish(self) -> MarkerArray {
        MarkerArray { markers: self.markers }
    }

    pub fn add(&mut self, group: &str, mut marker: Marker) -> &mut Marker {
        let id = self.markers.len();
        // With no stamp RViz takes the latest transform, however old the latched picture is.
        (marker.ns, marker.id, marker.frame_locked) = (group.into(), id as i32, true);
        marker.header.frame_id.clone_from(&self.frame);
        self.markers.push(marker);
        &mut self.markers[id]
    }

    /// `scale` is in units.
    pub fn shape(
        &mut self,
        group: &str,
        kind: i32,
        scale: f64,
        colour: Colour,
        points: Vec<Point>,
    ) {
        if !points.is_empty() {
            let blank = marker(kind, scale * self.unit, colour, Point::default());
            self.add(group, Marker { points, ..blank });
        }
    }

    /// Text north of a point: large, unless it is so long that it would run into its neighbours.
    pub fn label(&mut self, group: &str, words: &str, colour: Colour, at: &Point) {
        let height = if words.len() > 4 { 1.4 } else { 1.9 } * self.unit;
        let at = position(at.x, at.y + 0.9 * self.unit + height / 2.0, at.z);
        self.add(group, text(&printable(words), height, colour, &at));
    }

    /// Lines of small text east of a point, clear of its label and its caption.
    pub fn sign(&mut self, group: &str, lines: &[String], colour: Colour, at: &Point) {
        let (letters, height) =
            (lines.iter().map(|line| line.chars().count()).max(), 1.2 * self.unit);
        let width = letters.unwrap_or(0) as f64 * LETTER * height;
        let at = position(at.x + 1.5 * self.unit + width / 2.0, at.y, at.z);
        self.add(group, text(&lines.join("\n"), height, colour, &at));
    }

    /// Small text south of a point.
    pub fn caption(&mut self, group: &str, words: &str, colour: Colour, at: &Point) {
        let (words, height) = (textwrap::fill(&printable(words), 28), 1.2 * self.unit);
        let depth = words.lines().count() as f64 * height;
        let at = position(at.x, at.y - self.unit - depth / 2.0, at.z);
        self.add(group, text(&words, height, colour, &at));
    }
}
