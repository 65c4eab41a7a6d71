//! A plan on its map, with a title, axes and a legend.

mod legend;
mod routes;

use super::animation::Backdrop;
use super::{Align, Canvas, Colour, Pen, Text, View, ticks};
use crate::map::Format;
use crate::{Map, Mission, Plan, Planner, SkipReason};
use legend::Legend;

/// The most pixels that the map takes.
const MAP_SIZE: [u32; 2] = [1400, 1150];
const MIN_WIDTH: u32 = 900;
/// The room around the map, for the axes and the title.
const LEFT: u32 = 76;
const RIGHT: u32 = 30;
const TOP: u32 = 64;
const BOTTOM: u32 = 44;

const OBSTACLE: Colour = Colour::hex(0x2b_323c);
const UNKNOWN: Colour = Colour::hex(0xc3_c9d1);
const MARGIN: Colour = Colour::hex(0xdf_e3e9);
const COSTLY: Colour = Colour::hex(0xf9_e2b8);
const TREE: Pen = Pen { colour: Colour::hex(0x84_8c98), width: 1.7, dashed: true };

/// Draws the plan that `planner` made on `map`.
pub(crate) fn draw_plan<'a>(
    title: &str,
    (map, format): (&'a Map, Format),
    planner: &Planner,
    mission: &Mission,
    plan: &Plan,
) -> Backdrop<'a> {
    let poses = plan.routes.iter().flat_map(|route| &route.path).map(|pose| [pose.x, pose.y]);
    let skipped = plan.skipped.iter().filter(|goal| goal.reason != SkipReason::OffMap);
    let skipped = skipped.map(|goal| &mission.goals[goal.index].point).map(|at| [at.x, at.y]);
    let view = View::new(map, poses.chain(skipped), MAP_SIZE, format == Format::MovingAi);

    let width = (LEFT + view.size[0] + RIGHT).max(MIN_WIDTH);
    let left = LEFT + (width - LEFT - view.size[0] - RIGHT) / 2;
    let legend = Legend::new(mission, plan, width as f32 - 2.0 * RIGHT as f32);
    let below = TOP + view.size[1] + BOTTOM;
    let mut canvas = Canvas::new(width, below + legend.height());
    canvas.text(title, [RIGHT as f32, 32.0], Text::new(25.0, Colour::INK, Align::Left));
    canvas.paste(&paint_cells(&view, map, planner), [left, TOP]);
    let place = move |view: &View, point| {
        let [x, y] = view.pixel(point);
        [x + left as f32, y + TOP as f32]
    };
    let pixel = |point| place(&view, point);
    draw_axes(&mut canvas, &view, &pixel, [left as f32, (TOP + view.size[1]) as f32]);
    for edge in &plan.tree {
        canvas.line(edge.iter().copied().map(pixel), TREE);
    }
    routes::draw(&mut canvas, &pixel, mission, plan);
    legend.draw(&mut canvas, [RIGHT as f32, below as f32]);
    Backdrop { canvas, pixel: Box::new(move |point| place(&view, point)) }
}

fn paint_cells(view: &View, map: &Map, planner: &Planner) -> Canvas {
    let shades: [Colour; 101] =
        std::array::from_fn(|value| Colour::WHITE.towards(COSTLY, value as f32 / 100.0));
    view.paint(UNKNOWN, |column, row| {
        match (planner.cell_value(column, row), map.values[row * map.width + column]) {
            (Some(0), ..0) => UNKNOWN.towards(Colour::WHITE, 0.7),
            (Some(value), _) => shades[usize::from(value.min(100))],
            (None, ..0) => UNKNOWN,
            (None, 100..) => OBSTACLE,
            (None, _) => MARGIN,
        }
    })
}

/// Marks metres along the left and lower edge, which meet at `corner`.
fn draw_axes(
    canvas: &mut Canvas,
    view: &View,
    pixel: &impl Fn([f64; 2]) -> [f32; 2],
    [left, bottom]: [f32; 2],
) {
    let pen = Pen::new(Colour::GREY, 1.2);
    let label = |align| Text::new(16.0, Colour::GREY, align);
    let [across, down] = view.size.map(|pixels| f64::from(pixels) / 80.0);
    for (x, text) in ticks(view.low.x, view.high.x, across) {
        let x = pixel([x, 0.0])[0];
        canvas.line([[x, bottom], [x, bottom + 6.0]], pen);
        canvas.text(&format!("{text} m"), [x, bottom + 20.0], label(Align::Centre));
    }
    for (y, text) in ticks(view.low.y, view.high.y, down) {
        let y = pixel([0.0, y])[1];
        canvas.line([[left - 6.0, y], [left, y]], pen);
        canvas.text(&format!("{text} m"), [left - 10.0, y], label(Align::Right));
    }
}
