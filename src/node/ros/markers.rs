//! An answer as a picture made of markers.

use r2r::geometry_msgs::msg::{Point, Vector3};
use r2r::std_msgs::msg::ColorRGBA;
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

use super::encode::{self, position};
use crate::io::text::printable;
use crate::node::state::Answer;
use crate::plot::Colour;
use crate::{Pose, Route};

/// A goal's diameter in metres. The other sizes follow it.
const SIZE: f64 = 0.3;
const SKIPPED: Colour = Colour::hex(0xd3_2222);

/// One array is the whole picture, so that a late subscriber gets all of it.
pub fn draw(answer: &Answer) -> MarkerArray {
    let mut sketch = Sketch::new(&answer.frame);
    let plan = &answer.plan;
    let given = |goal: usize| {
        let point = &answer.goals[goal].point;
        position(point.x, point.y, point.z.unwrap_or(0.0))
    };
    let label = |word: String, goal: usize| match &answer.goals[goal].point.name {
        Some(name) => format!("{word}:{}", printable(name)),
        None => word,
    };
    sketch.shape("tree", Marker::LINE_LIST as i32, 0.1, Colour::GREY, encode::tree(&plan.tree));
    for (index, route) in plan.routes.iter().enumerate() {
        let colour = Colour::nth(index);
        sketch.route(route, colour);
        // Numbers go on from the goals reached, so that each goal keeps its own.
        let numbers = answer.reached.len() + 1..;
        for (number, (&goal, &at)) in numbers.zip(route.order.iter().zip(&route.arrivals)) {
            sketch.label(
                "numbers",
                label(number.to_string(), goal),
                colour,
                &place(&route.path[at]),
            );
        }
    }
    let mut is_open = vec![plan.routes.is_empty(); answer.goals.len()];
    let skipped = || answer.omitted().map(|(goal, ..)| goal);
    skipped().chain(answer.reached.iter().copied()).for_each(|goal| is_open[goal] = false);
    let open = (0..is_open.len()).filter(|&goal| is_open[goal]).map(given).collect();
    sketch.shape("goals", Marker::SPHERE_LIST as i32, 1.0, Colour::GREY, open);
    sketch.shape("skipped", Marker::CUBE_LIST as i32, 1.0, SKIPPED, skipped().map(given).collect());
    for goal in skipped() {
        sketch.label("skipped", label("skipped".into(), goal), SKIPPED, &given(goal));
    }
    MarkerArray { markers: sketch.markers }
}

fn place(pose: &Pose) -> Point {
    position(pose.x, pose.y, pose.z)
}

struct Sketch {
    blank: Marker,
    markers: Vec<Marker>,
}

impl Sketch {
    fn new(frame: &str) -> Self {
        // With no stamp RViz takes the latest transform, however old the latched picture is.
        let mut blank = Marker { frame_locked: true, ..Marker::default() };
        blank.header.frame_id = frame.into();
        let wipe = Marker { action: Marker::DELETEALL as i32, ..blank.clone() };
        Self { blank, markers: vec![wipe] }
    }

    fn add(&mut self, group: &str, kind: i32, scale: f64, colour: Colour) -> &mut Marker {
        let [r, g, b] = colour.0.map(|channel| f32::from(channel) / 255.0);
        let (id, size) = (self.markers.len(), scale * SIZE);
        self.markers.push(Marker {
            ns: group.into(),
            id: id as i32,
            type_: kind,
            scale: Vector3 { x: size, y: size, z: size },
            color: ColorRGBA { r, g, b, a: 1.0 },
            ..self.blank.clone()
        });
        &mut self.markers[id]
    }

    fn shape(&mut self, group: &str, kind: i32, scale: f64, colour: Colour, points: Vec<Point>) {
        if !points.is_empty() {
            self.add(group, kind, scale, colour).points = points;
        }
    }

    /// Puts text beside a point and above it, where a view from the top or the side shows both.
    fn label(&mut self, group: &str, text: String, colour: Colour, at: &Point) {
        let marker = self.add(group, Marker::TEXT_VIEW_FACING as i32, 1.5, colour);
        marker.pose.position = position(at.x, at.y + 1.3 * SIZE, at.z + SIZE);
        // For text, x is the width of a space.
        (marker.scale.x, marker.scale.y) = (0.5 * SIZE, 0.0);
        marker.text = text;
    }

    fn route(&mut self, route: &Route, colour: Colour) {
        let stops = route.arrivals.iter().map(|&at| place(&route.path[at])).collect();
        self.shape("goals", Marker::SPHERE_LIST as i32, 1.0, colour, stops);
        // A lone robot's route is on `~/path`, which has a display of its own.
        if !route.robot.is_empty() {
            self.label("robots", route.robot.clone(), colour, &place(&route.path[0]));
            if route.path.len() > 1 {
                let line = route.path.iter().map(place).collect();
                self.shape("routes", Marker::LINE_STRIP as i32, 0.25, colour, line);
            }
        }
    }
}
