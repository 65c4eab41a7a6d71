//! The interactive markers: one at each of the mission's points, and the menu.

use std::collections::BTreeMap;
use std::f64::consts::FRAC_1_SQRT_2;

use r2r::geometry_msgs::msg::{Point as Position, Quaternion};
use r2r::visualization_msgs::msg::{
    InteractiveMarker, InteractiveMarkerControl as Control, Marker,
};

use super::layout::Layout;
use super::menu::{self, Entry};
use super::sketch::{self, RAISED};
use crate::executor::{Scene, describe, height};
use crate::node::ros::encode::{self, position};
use crate::plot::Colour;
use crate::{End, Place, Point, Pose, RobotType};

/// Among more points than this, only the one last touched has all its controls.
const FEW: usize = 60;
const KNOB: Colour = Colour::hex(0x7b_1fa2);

/// All that tells one handle from another, besides its pose.
#[derive(Debug, Clone, PartialEq)]
pub struct Look {
    frame: String,
    unit: f64,
    is_full: bool,
    is_aerial: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Handle {
    /// `None` for the menu.
    pub place: Option<Place>,
    pub pose: Pose,
    pub look: Look,
}

pub fn places<'a>(scene: &'a Scene) -> impl Iterator<Item = (Place, &'a Point)> {
    let robots = scene.mission.iter().flat_map(|mission| mission.robots.iter().enumerate());
    let ends = robots.flat_map(|(index, robot)| {
        let end = if let End::At(end) = &robot.end { Some((Place::End(index), end)) } else { None };
        robot.start.iter().map(move |start| (Place::Start(index), start)).chain(end)
    });
    let goals = scene.mission.iter().flat_map(|mission| mission.goals.iter().enumerate());
    let goals = goals.map(|(index, goal)| (Place::Goal(index), &goal.point));
    scene.initial_pose.iter().map(|pose| (Place::Start(0), pose)).chain(ends).chain(goals)
}

/// By their names.
pub fn handles(scene: &Scene, layout: Layout, touched: Option<Place>) -> BTreeMap<String, Handle> {
    let (frame, is_aerial) = (scene.frame.into(), scene.config.robot_type == RobotType::Aerial);
    let look = Look { frame, unit: layout.unit, is_full: places(scene).count() <= FEW, is_aerial };
    let handle = |(place, point): (Place, &Point)| {
        let name = match place {
            Place::Start(robot) => format!("start_{robot}"),
            Place::Goal(index) => format!("goal_{index}"),
            Place::End(robot) => format!("end_{robot}"),
        };
        let (z, yaw) = (height(place, point, scene.config), point.yaw.unwrap_or(0.0));
        let look = Look { is_full: look.is_full || touched == Some(place), ..look.clone() };
        (name, Handle { place: Some(place), pose: Pose { x: point.x, y: point.y, z, yaw }, look })
    };
    let (unit, bounds) = (layout.panel_unit, layout.bounds);
    let (x, y) = (f64::midpoint(bounds.low[0], bounds.high[0]), bounds.high[1] + 2.7 * unit);
    let menu = Handle {
        place: None,
        pose: Pose { x, y, z: 0.0, yaw: 0.0 },
        look: Look { unit, is_full: true, ..look.clone() },
    };
    places(scene).map(handle).chain([("menu".into(), menu)]).collect()
}

impl Handle {
    pub fn frame(&self) -> &str {
        &self.look.frame
    }

    pub fn message(&self, name: &str) -> InteractiveMarker {
        let (controls, entries) = self.place.map_or_else(|| self.as_menu(), |at| self.as_point(at));
        let mut marker = InteractiveMarker {
            pose: encode::pose(&self.pose),
            name: name.into(),
            scale: 3.0 * self.look.unit as f32,
            menu_entries: entries.into_iter().map(Entry::message).collect(),
            controls,
            ..InteractiveMarker::default()
        };
        marker.header.frame_id.clone_from(&self.look.frame);
        marker
    }

    fn as_menu(&self) -> (Vec<Control>, Vec<Entry>) {
        let (unit, at) = (self.look.unit, Position::default());
        let markers = vec![
            sketch::plate([14.0 * unit, 3.0 * unit], KNOB, at.clone()),
            sketch::text("Mission menu", 1.8 * unit, Colour::WHITE, &at),
        ];
        (vec![control("menu", Control::MENU as u8, "", markers)], menu::MISSION.into())
    }

    fn as_point(&self, place: Place) -> (Vec<Control>, Vec<Entry>) {
        let Look { unit, is_full, is_aerial, .. } = self.look;
        let ball = |size: f64, x: f64, colour| {
            sketch::marker(Marker::SPHERE as i32, size * unit, colour, position(x * unit, 0.0, 0.0))
        };
        // It encloses the plain marker of the goal, which would take its clicks.
        let mut shell = ball(1.5, 0.0, KNOB);
        (shell.color.a, shell.scale.z) = (0.2, shell.scale.z.max(3.0 * RAISED));
        if !is_full {
            // A thousand spheres would take RViz five times as long to draw.
            shell.type_ = Marker::CUBE as i32;
        }
        let hint = format!("{}: drag to move it, or right-click for its menu", describe(place));
        let mut controls = vec![control("move", Control::MOVE_PLANE as u8, &hint, vec![shell])];
        let mut entries =
            Vec::from_iter((!matches!(place, Place::Start(_))).then_some(Entry::Delete));
        entries.push(Entry::AnyHeading);
        entries.extend(
            menu::HEIGHTS.into_iter().filter(|_| is_aerial && !matches!(place, Place::Start(_))),
        );
        if is_full {
            entries.extend(menu::MISSION);
            let mut knob = vec![ball(0.85, 1.45, KNOB)];
            knob[0].pose.position.z = RAISED;
            controls.push(control("turn", Control::ROTATE_AXIS as u8, "drag to turn", knob));
        }
        if is_full && is_aerial {
            let mut arrow = sketch::marker(Marker::ARROW as i32, 0.0, KNOB, Position::default());
            arrow.points = [0.0, 2.5].map(|z| position(-1.4 * unit, 0.0, z * unit)).into();
            (arrow.scale.x, arrow.scale.y) = (0.4 * unit, 0.8 * unit);
            controls.push(control(
                "lift",
                Control::MOVE_AXIS as u8,
                "drag up or down",
                vec![arrow],
            ));
        }
        (controls, entries)
    }
}

/// Its axis is upright: a plane is the floor, and a turn is about the vertical.
fn control(name: &str, interaction_mode: u8, description: &str, markers: Vec<Marker>) -> Control {
    Control {
        name: name.into(),
        orientation: Quaternion { w: FRAC_1_SQRT_2, x: 0.0, y: FRAC_1_SQRT_2, z: 0.0 },
        interaction_mode,
        // The menu is shown with every tool, and the rest only with Interact.
        always_visible: interaction_mode == Control::MENU as u8,
        markers,
        description: description.into(),
        ..Control::default()
    }
}
