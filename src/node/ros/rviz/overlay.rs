//! `~/overlay`: the status, the robots, the start and end, and what there is to say of each goal.

use r2r::geometry_msgs::msg::{Point, Vector3};
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

use super::handles::places;
use super::layout::Layout;
use super::markers::given;
use super::sketch::{self, ALARM, LETTER, START, Sketch, TEXT, place};
use crate::executor::{Answer, Scene, Status, height};
use crate::io::text::{clock, printable};
use crate::node::ros::encode::position;
use crate::plot::Colour;
use crate::{End, Place, RobotType};

/// More goals than this get no captions, but for this many that are skipped.
const CAPTIONS: usize = 60;
const REASONS: usize = 12;
/// A charger lists this many stops.
const CHARGES: usize = 3;
const ROBOT: Colour = Colour::hex(0xff_8f00);
/// The status has at most this many lines of the message, each of this many letters.
const LINES: usize = 4;
const COLUMNS: usize = 90;

/// `notice` is the reply to the last edit or request.
pub fn draw(answer: &Answer, notice: Option<&str>, scene: &Scene, layout: Layout) -> MarkerArray {
    let mut sketch = Sketch::new(scene.frame, layout.unit);
    draw_status(&mut sketch, answer, &status(answer, notice, scene), layout);
    draw_places(&mut sketch, scene);
    draw_chargers(&mut sketch, answer, scene);
    draw_captions(&mut sketch, answer, scene);
    if scene.config.robot_type == RobotType::Aerial {
        for route in answer.plan.routes.iter().filter(|route| route.path.len() > 1) {
            let track = route.path.iter().map(|pose| position(pose.x, pose.y, 0.01)).collect();
            sketch.shape("ground track", Marker::LINE_STRIP as i32, 0.12, Colour::GREY, track);
        }
    }
    draw_fleet(&mut sketch, answer, scene);
    if let Some(frame) = scene.robot {
        let (unit, at) = (layout.unit, position(-layout.unit, 0.0, 0.0));
        let arrow = sketch.add("robot", sketch::marker(Marker::ARROW as i32, 0.0, ROBOT, at));
        arrow.scale = Vector3 { x: 3.0 * unit, y: 0.7 * unit, z: 0.7 * unit };
        arrow.header.frame_id = frame.into();
    }
    sketch.finish()
}

/// Each robot as a disc of half the separation, with what it may drive and whom it waits for.
fn draw_fleet(sketch: &mut Sketch, answer: &Answer, scene: &Scene) {
    let mut waits = Vec::new();
    for robot in &scene.fleet {
        let (colour, at) = (robot.robot.map_or(Colour::GREY, Colour::nth), place(&robot.place));
        let disc =
            sketch::marker(Marker::CYLINDER as i32, scene.config.separation, colour, at.clone());
        let disc = sketch.add("fleet", disc);
        (disc.scale.z, disc.color.a) = (0.05, 0.6);
        if robot.released.len() > 1 {
            let released = robot.released.iter().map(place).collect();
            sketch.shape("released", Marker::LINE_STRIP as i32, 0.6, colour, released);
        }
        let report = robot.robot.and_then(|robot| answer.robots.get(robot));
        let awaited = report.map_or(&[][..], |report| &report.waits_for);
        for other in
            scene.fleet.iter().filter(|other| awaited.iter().any(|name| name == other.name))
        {
            waits.extend([at.clone(), place(&other.place)]);
        }
        match awaited {
            // One that takes part has its name on its route.
            [] if robot.robot.is_some() => {}
            [] => sketch.caption("fleet", robot.name, TEXT, &at),
            _ => sketch.caption(
                "waits",
                &format!("{} waits for {}", robot.name, awaited.join(" and ")),
                ALARM,
                &at,
            ),
        }
    }
    sketch.shape("waits", Marker::LINE_LIST as i32, 0.25, ALARM, waits);
}

/// The code's name in `Plan.msg`.
fn name(status: Status) -> String {
    let letters = format!("{status:?}");
    let words = letters.char_indices().flat_map(|(index, letter)| {
        (index > 0 && letter.is_uppercase()).then_some('_').into_iter().chain(letter.to_uppercase())
    });
    words.collect()
}

fn status(answer: &Answer, notice: Option<&str>, scene: &Scene) -> Vec<String> {
    let wrap = |text: &str| {
        let mut lines: Vec<String> =
            textwrap::wrap(text, COLUMNS).into_iter().map(Into::into).collect();
        if lines.len() > LINES {
            lines.truncate(LINES);
            lines[LINES - 1].push_str(" ...");
        }
        lines
    };
    let is_held = scene.is_paused && answer.status != Status::Paused;
    let pause = if is_held { " (paused)" } else { "" };
    let mut lines = wrap(&format!("{}{pause}: {}", name(answer.status), answer.message));
    if !answer.plan.routes.is_empty() {
        let (cost, bound) = (answer.plan.cost, (100.0 * answer.plan.lower_bound).floor() / 100.0);
        lines.push(format!("planned at a cost of {cost:.2}; no plan costs less than {bound:.2}"));
    }
    if let Some(seconds) = answer.plan.timed_duration() {
        let charge =
            answer.robots.first().filter(|_| answer.robots.len() == 1).and_then(|it| it.charge);
        let charge =
            charge.map(|percent| format!(", with {percent}% charge now")).unwrap_or_default();
        lines.push(format!("{} to go{charge}", clock(seconds)));
    }
    if scene.map.is_none() && answer.status != Status::NoMap {
        lines.push("no map has arrived yet".into());
    }
    lines.extend(notice.into_iter().flat_map(wrap));
    lines
}

/// North of the map, where it grows away from the menu.
fn draw_status(sketch: &mut Sketch, answer: &Answer, lines: &[String], layout: Layout) {
    let (size, bounds) = (1.6 * layout.panel_unit, layout.bounds);
    let letters = lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    let area = [(letters + 4) as f64 * LETTER * size, (lines.len() + 1) as f64 * size];
    let x = f64::midpoint(bounds.low[0], bounds.high[0]);
    let at = position(x, bounds.high[1] + 5.0 * layout.panel_unit + area[1] / 2.0, 0.0);
    let (ink, paper) = if answer.status.is_failure() {
        (ALARM, Colour::hex(0xff_e0dc))
    } else {
        (TEXT, Colour::WHITE)
    };
    sketch.add("status", sketch::text(&lines.join("\n"), size, ink, &at));
    sketch.add("status", sketch::plate(area, paper, at));
}

fn draw_places(sketch: &mut Sketch, scene: &Scene) {
    let (mut headings, mut stems) = (Vec::new(), Vec::new());
    for (place, point) in places(scene) {
        let at = position(point.x, point.y, height(place, point, scene.config));
        if let Some(yaw) = point.yaw {
            headings.extend(arrow(&at, yaw, sketch.unit));
        }
        if at.z != 0.0 {
            stems.extend([position(at.x, at.y, 0.0), at.clone()]);
        }
        let is_closed =
            |robot: usize| scene.mission.is_some_and(|it| it.robots[robot].end == End::Start);
        let (word, colour) = match place {
            Place::Start(robot) if is_closed(robot) => ("start and end", START),
            Place::Start(_) => ("start", START),
            Place::End(_) => ("end", TEXT),
            Place::Goal(_) => continue,
        };
        sketch.caption("start and end", word, TEXT, &at);
        sketch.shape("start and end", Marker::SPHERE_LIST as i32, 1.0, colour, vec![at]);
    }
    sketch.shape("headings", Marker::LINE_LIST as i32, 0.15, TEXT, headings);
    sketch.shape("stems", Marker::LINE_LIST as i32, 0.1, Colour::GREY, stems);
}

/// Each charger, with the next stops that robots make there.
fn draw_chargers(sketch: &mut Sketch, answer: &Answer, scene: &Scene) {
    for (index, point) in
        scene.mission.iter().flat_map(|mission| mission.chargers.iter().enumerate())
    {
        let at = position(point.x, point.y, height(Place::Start(0), point, scene.config));
        let disc =
            sketch::marker(Marker::CYLINDER as i32, 2.0 * sketch.unit, Colour::CHARGER, at.clone());
        sketch.add("chargers", disc).scale.z = 0.02;
        let name = point.name.clone().unwrap_or_else(|| format!("charger {index}"));
        let stops =
            answer.plan.charges_at(index).into_iter().take(CHARGES).map(|(due, route, charge)| {
                format!("{}: {charge}", format!("at {} {}", clock(due), route.robot).trim_end())
            });
        let lines: Vec<_> =
            [name].into_iter().chain(stops).map(|line| printable(&line).into_owned()).collect();
        sketch.sign("chargers", &lines, TEXT, &at);
    }
}

/// Pairs of points.
fn arrow(from: &Point, yaw: f64, unit: f64) -> [Point; 6] {
    let point = |turn: f64, length: f64| {
        let (sin, cos) = (yaw + turn).sin_cos();
        position(from.x + length * unit * cos, from.y + length * unit * sin, from.z + 0.03)
    };
    let tip = || point(0.0, 2.6);
    [point(0.0, 0.7), tip(), tip(), point(0.2, 2.05), tip(), point(-0.2, 2.05)]
}

/// Each goal's index, by which the log and the messages know it, and when it is due or what has become
/// of it.
fn draw_captions(sketch: &mut Sketch, answer: &Answer, scene: &Scene) {
    let mut is_captioned = vec![false; answer.goals.len()];
    for (goal, _, why) in answer.missed().take(REASONS) {
        let at = given(answer, goal, scene.config);
        sketch.caption("reasons", &format!("goal {goal}: {why}"), ALARM, &at);
        is_captioned[goal] = true;
    }
    let reached = answer.reached.iter().map(|&goal| given(answer, goal, scene.config)).collect();
    sketch.shape("reached", Marker::SPHERE_LIST as i32, 0.7, START, reached);
    if answer.goals.len() <= CAPTIONS {
        let mut due = vec![None; answer.goals.len()];
        for route in answer.plan.routes.iter().filter(|_| answer.plan.time_cost.is_some()) {
            for (&goal, &arrival) in route.order.iter().zip(&route.arrivals) {
                due[goal] = route.times.get(arrival).copied();
            }
        }
        for goal in (0..answer.goals.len()).filter(|&goal| !is_captioned[goal]) {
            let at = given(answer, goal, scene.config);
            let due = due[goal].map(|seconds| format!(", {}", clock(seconds))).unwrap_or_default();
            sketch.caption("indices", &format!("goal {goal}{due}"), TEXT, &at);
        }
    }
}
