//! Routes, and the marks of their stops.

use nalgebra::Vector2;

use super::colours::DELIVERY;
use super::scene::Scene;
use crate::io::text::clock;
use crate::plot::{Align, Canvas, Colour, Pen, Text};
use crate::{Cargo, Mission, Place, Point, Pose, Route};

const WARNING: Colour = Colour::hex(0xd3_2222);
/// Past these counts of goals, names and then numbers would hide the routes.
const MAX_NAMED: usize = 60;
const MAX_NUMBERED: usize = 250;
/// A charger's label lists this many stops.
const MAX_CHARGES: usize = 4;
const PIXELS_BETWEEN_ARROWS: f32 = 130.0;

/// What stands at a stop, or in the legend.
#[derive(Clone, Copy)]
pub(super) enum Mark {
    Start,
    End,
    /// With its place in the visiting order, from 1.
    Goal(usize),
    /// The same for a triangle that points up, and one that points down.
    Pickup(usize),
    Dropoff(usize),
    Dot,
    Charger,
    Skipped,
    /// Where a point was asked to be.
    Moved,
}

impl Mark {
    /// The mark of the goal that a robot visits in this place, from 1.
    pub fn goal(mission: &Mission, cargo: Cargo, number: usize) -> Self {
        match cargo {
            _ if mission.goals.len() > MAX_NUMBERED => Self::Dot,
            Cargo::None => Self::Goal(number),
            Cargo::Pickup(_) => Self::Pickup(number),
            Cargo::Dropoff => Self::Dropoff(number),
        }
    }

    pub fn draw(self, canvas: &mut Canvas, at @ [x, y]: [f32; 2], radius: f32, colour: Colour) {
        match self {
            Self::Start | Self::End => {
                canvas.square(at, radius + 2.0, Colour::WHITE);
                canvas.square(at, radius + 0.5, Colour::INK);
                canvas.square(at, radius - 1.5, colour);
                let letter = if matches!(self, Self::Start) { "S" } else { "E" };
                canvas.text(letter, at, Text::new(1.5 * radius, Colour::WHITE, Align::Centre));
            }
            Self::Goal(number) => {
                canvas.disc(at, radius + 1.5, Colour::WHITE);
                canvas.disc(at, radius, colour);
                let size = radius * if number < 100 { 1.35 } else { 1.1 };
                canvas.text(&number.to_string(), at, Text::new(size, Colour::WHITE, Align::Centre));
            }
            Self::Pickup(number) | Self::Dropoff(number) => {
                let up = if matches!(self, Self::Pickup(_)) { -1.0 } else { 1.0 };
                for (size, colour) in [(radius + 1.5, Colour::WHITE), (radius, colour)] {
                    let corners = [[0.0, 1.6], [-1.4, -0.8], [1.4, -0.8]];
                    canvas.polygon(
                        corners.map(|[dx, dy]| [x + size * dx, y + up * size * dy]),
                        colour,
                    );
                }
                canvas.text(
                    &number.to_string(),
                    at,
                    Text::new(1.1 * radius, Colour::WHITE, Align::Centre),
                );
            }
            Self::Dot => canvas.disc(at, 3.0, colour.towards(Colour::INK, 0.5)),
            Self::Charger => {
                canvas.disc(at, radius + 5.0, Colour::INK);
                canvas.disc(at, radius + 3.5, Colour::CHARGER);
                let bolt = [
                    [0.3, -1.0],
                    [-0.6, 0.2],
                    [-0.05, 0.2],
                    [-0.3, 1.0],
                    [0.6, -0.2],
                    [0.05, -0.2],
                ];
                canvas
                    .polygon(bolt.map(|[dx, dy]| [x + radius * dx, y + radius * dy]), Colour::INK);
            }
            Self::Skipped => {
                for pen in [Pen::new(Colour::WHITE, 6.5), Pen::new(WARNING, 3.5)] {
                    canvas.line([[x - 7.0, y - 7.0], [x + 7.0, y + 7.0]], pen);
                    canvas.line([[x - 7.0, y + 7.0], [x + 7.0, y - 7.0]], pen);
                }
            }
            Self::Moved => {
                canvas.disc(at, 5.0, WARNING);
                canvas.disc(at, 3.0, Colour::WHITE);
            }
        }
    }
}

struct Stop {
    mark: Mark,
    at: [f32; 2],
    colour: Colour,
    /// Its name, and when robots are due there.
    label: Option<String>,
}

/// Draws where `pixel` places the points of the map's frame.
pub(super) fn draw(canvas: &mut Canvas, pixel: &impl Fn([f64; 3]) -> [f32; 2], scene: &Scene) {
    let (plan, goals) = (scene.plan, scene.mission.goals.len());
    let (radius, line) = match goals {
        0..=MAX_NAMED => (12.5, 3.4),
        _ if goals <= MAX_NUMBERED => (9.5, 2.6),
        _ => (9.5, 1.8),
    };
    for job in scene.mission.jobs().filter(|job| job.len() == 2 && goals <= MAX_NAMED) {
        let ends = job.filter_map(|goal| scene.asked(Place::Goal(goal)));
        canvas.line(ends.map(|(_, at)| pixel(at)), DELIVERY);
    }
    let mut driven = Vec::new();
    for (robot, route) in plan.routes.iter().enumerate() {
        let points: Vec<_> =
            route.path.iter().map(|pose| pixel([pose.x, pose.y, pose.z])).collect();
        canvas.line(points.iter().copied(), Pen::new(Colour::nth(robot), line));
        draw_arrows(canvas, &points, 2.1 * line, Colour::nth(robot));
        driven.extend(points);
    }
    let stops = stops(pixel, scene);
    for moved in &plan.moved {
        let Some((_, asked)) = scene.asked(moved.place) else { continue };
        let (asked, [x, y]) = (pixel(asked), moved.to);
        canvas.line([asked, pixel([x, y, moved.z.unwrap_or(0.0)])], Pen::new(WARNING, 1.5));
        Mark::Moved.draw(canvas, asked, radius, WARNING);
    }
    draw_labels(canvas, &stops, &driven, radius);
    for stop in &stops {
        stop.mark.draw(canvas, stop.at, radius, stop.colour);
    }
}

/// All marks, with those that matter most last, so that they lie on top.
fn stops(pixel: &impl Fn([f64; 3]) -> [f32; 2], scene: &Scene) -> Vec<Stop> {
    let (mission, plan) = (scene.mission, scene.plan);
    let (mut stops, has_room) = (chargers(pixel, scene), mission.goals.len() <= MAX_NAMED);
    let mut add = |mark, robot, route: &Route, arrival: usize, place| {
        let Some((point, _)) = scene.asked(place) else { return };
        let Pose { x, y, z, .. } = route.path[arrival];
        let at = pixel([x, y, z]);
        let due = route.times.get(arrival).filter(|_| arrival > 0 && plan.time_cost.is_some());
        let label = label(point, due.map(|&due| clock(due))).filter(|_| has_room);
        stops.push(Stop { mark, at, colour: Colour::nth(robot), label });
    };
    for (robot, route) in plan.routes.iter().enumerate() {
        for (number, (&goal, &arrival)) in (1..).zip(route.order.iter().zip(&route.arrivals)) {
            add(
                Mark::goal(mission, mission.goals[goal].cargo, number),
                robot,
                route,
                arrival,
                Place::Goal(goal),
            );
        }
    }
    for (robot, route) in plan.routes.iter().enumerate() {
        add(Mark::End, robot, route, route.path.len() - 1, Place::End(robot));
        add(Mark::Start, robot, route, 0, Place::Start(robot));
    }
    for (point, at) in scene.skipped() {
        let (at, label) = (pixel(at), label(point, None).filter(|_| has_room));
        stops.push(Stop { mark: Mark::Skipped, at, colour: WARNING, label });
    }
    stops
}

/// Each with the first few times at which a robot comes to it.
fn chargers(pixel: &impl Fn([f64; 3]) -> [f32; 2], scene: &Scene) -> Vec<Stop> {
    let charger = |(index, (point, at))| {
        let times = scene.plan.charges_at(index);
        let mut words: Vec<_> =
            times.iter().take(MAX_CHARGES).map(|&(due, ..)| clock(due)).collect();
        words.extend((times.len() > MAX_CHARGES).then(|| "…".into()));
        let label =
            label(point, (!words.is_empty()).then(|| format!("charge at {}", words.join(", "))));
        Stop { mark: Mark::Charger, at: pixel(at), colour: Colour::CHARGER, label }
    };
    scene.chargers().enumerate().map(charger).collect()
}

fn label(point: &Point, due: Option<String>) -> Option<String> {
    point
        .name
        .as_deref()
        .map(shortened)
        .into_iter()
        .chain(due)
        .reduce(|name, due| format!("{name}, {due}"))
}

fn draw_arrows(canvas: &mut Canvas, points: &[[f32; 2]], size: f32, colour: Colour) {
    let mut since_last = PIXELS_BETWEEN_ARROWS / 2.0;
    for step in points.windows(2) {
        let (from, to) = (Vector2::from(step[0]), Vector2::from(step[1]));
        since_last += (to - from).norm();
        if since_last >= PIXELS_BETWEEN_ARROWS
            && let Some(heading) = (to - from).try_normalize(1e-6)
        {
            since_last = 0.0;
            let (at, ahead) = ((from + to) / 2.0, heading * size);
            let aside = 0.8 * Vector2::new(-ahead.y, ahead.x);
            let corners = [at + ahead, at - ahead + aside, at - 0.5 * ahead, at - ahead - aside];
            canvas.polygon(corners.map(Into::into), colour);
        }
    }
}

/// Puts each label beside its mark, clear of marks and other labels, and over the least of a route.
fn draw_labels(canvas: &mut Canvas, stops: &[Stop], driven: &[[f32; 2]], radius: f32) {
    let style = Text { halo: true, ..Text::new(15.0, Colour::INK, Align::Centre) };
    // Each is a centre, and half a width and height.
    let mut taken: Vec<_> = stops.iter().map(|stop| (stop.at, [radius; 2])).collect();
    for stop in stops {
        let Some(name) = &stop.label else { continue };
        let half = [style.width(name) / 2.0, style.size / 2.0];
        let meets = |at: [f32; 2], other: [f32; 2], reach: [f32; 2]| {
            (0..2).all(|axis| (at[axis] - other[axis]).abs() <= half[axis] + reach[axis])
        };
        let gap = radius + if matches!(stop.mark, Mark::Charger) { 8.0 } else { 4.0 };
        let ([x, y], [dx, dy]) = (stop.at, half.map(|half| half + gap));
        let best = [[x, y + dy], [x, y - dy], [x + dx, y], [x - dx, y]]
            .into_iter()
            .filter(|at| (half[0]..canvas.width() - half[0]).contains(&at[0]))
            .filter(|&at| !taken.iter().any(|&(other, reach)| meets(at, other, reach)))
            .min_by_key(|&at| driven.iter().filter(|&&point| meets(at, point, [2.0; 2])).count());
        if let Some(at) = best {
            canvas.text(name, at, style);
            taken.push((at, half));
        }
    }
}

fn shortened(name: &str) -> String {
    const MAX_CHARACTERS: usize = 28;
    match name.char_indices().nth(MAX_CHARACTERS) {
        Some((end, _)) => format!("{}…", &name[..end]),
        None => name.into(),
    }
}
