//! `~/markers`: the goals in visiting order, the tree and a fleet's routes.

use r2r::geometry_msgs::msg::Point;
use r2r::visualization_msgs::msg::{Marker, MarkerArray};

use super::sketch::{ALARM, SKIPPED, Sketch, TEXT, place};
use crate::executor::{Answer, GoalState, height};
use crate::node::ros::encode::{self, position};
use crate::plot::Colour;
use crate::{Cargo, Config, Place, Route};

/// RViz makes each text anew for each plan, so only the next this many stops get one.
const LABELS: usize = 200;

/// Where a goal was asked for.
pub fn given(answer: &Answer, goal: usize, config: &Config) -> Point {
    let point = &answer.goals[goal].point;
    position(point.x, point.y, height(Place::Goal(goal), point, config))
}

pub fn draw(answer: &Answer, config: &Config, unit: f64) -> MarkerArray {
    let (mut sketch, plan) = (Sketch::new(&answer.frame, unit), &answer.plan);
    let given = |goal: usize| given(answer, goal, config);
    let label = |word: String, goal: usize| {
        let goal = &answer.goals[goal];
        let kind = (goal.cargo != Cargo::None).then(|| goal.kind());
        let words: Vec<_> = kind.into_iter().chain(goal.point.name.as_deref()).collect();
        if words.is_empty() { word } else { format!("{word}:{}", words.join(" ")) }
    };
    sketch.shape("tree", Marker::LINE_LIST as i32, 0.1, Colour::GREY, encode::tree(plan));
    for (index, route) in plan.routes.iter().enumerate() {
        draw_route(&mut sketch, route, Colour::nth(index));
        // Numbers go on from the goals reached, so that each goal keeps its own.
        let numbers = answer.reached.len() + 1..;
        let stops =
            route.order.iter().zip(&route.arrivals).take(LABELS.div_ceil(plan.routes.len()));
        for (number, (&goal, &at)) in numbers.zip(stops) {
            sketch.label(
                "numbers",
                &label(number.to_string(), goal),
                TEXT,
                &place(&route.path[at]),
            );
        }
    }
    draw_deliveries(&mut sketch, answer, config);
    let mut is_open = vec![plan.routes.is_empty(); answer.goals.len()];
    let skipped = || answer.missed().map(|(goal, ..)| goal);
    skipped().chain(answer.reached.iter().copied()).for_each(|goal| is_open[goal] = false);
    let open = (0..is_open.len()).filter(|&goal| is_open[goal]).map(given).collect();
    sketch.shape("goals", Marker::SPHERE_LIST as i32, 1.0, Colour::GREY, open);
    sketch.shape("skipped", Marker::CUBE_LIST as i32, 0.8, SKIPPED, skipped().map(given).collect());
    for goal in skipped().take(LABELS / 4) {
        sketch.label("skipped", &label("skipped".into(), goal), ALARM, &given(goal));
    }
    sketch.finish()
}

/// A line from the pickup to the dropoff of each open delivery. A box stands on the dropoff of a load that
/// is on its way.
fn draw_deliveries(sketch: &mut Sketch, answer: &Answer, config: &Config) {
    let (mut lines, mut under_way) = (Vec::new(), Vec::new());
    let is_open = |goal: usize| {
        matches!(answer.progress[goal].state, GoalState::Pending | GoalState::Blocked(_))
    };
    for dropoff in (0..answer.goals.len())
        .filter(|&it| answer.goals[it].cargo == Cargo::Dropoff && is_open(it))
    {
        if is_open(dropoff - 1) {
            lines.extend([dropoff - 1, dropoff].map(|goal| given(answer, goal, config)));
        } else {
            under_way.push(given(answer, dropoff, config));
        }
    }
    sketch.shape("deliveries", Marker::LINE_LIST as i32, 0.08, Colour::DELIVERY, lines);
    sketch.shape("deliveries", Marker::CUBE_LIST as i32, 1.1, Colour::DELIVERY, under_way);
}

fn draw_route(sketch: &mut Sketch, route: &Route, colour: Colour) {
    let stops = route.arrivals.iter().map(|&at| place(&route.path[at])).collect();
    sketch.shape("goals", Marker::SPHERE_LIST as i32, 1.0, colour, stops);
    // A single robot's route is on `~/path`, which has a display of its own.
    if !route.robot.is_empty() {
        sketch.label("robots", &route.robot, colour, &place(&route.path[0]));
        if route.path.len() > 1 {
            let line = route.path.iter().map(place).collect();
            sketch.shape("routes", Marker::LINE_STRIP as i32, 0.25, colour, line);
        }
    }
}
