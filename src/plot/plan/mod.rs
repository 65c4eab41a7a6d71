//! A plan on its map, with a title, axes and a legend.

mod colours;
mod legend;
mod routes;
mod scene;
mod volume;

use super::animation::Backdrop;
use super::{Align, Canvas, Colour, Pen, Text, View, ticks};
use crate::map::Format;
use crate::{Map, Mission, Plan, Planner};
use colours::{COSTLY, MARGIN, OBSTACLE, TREE, UNKNOWN, UNSEEN};
use legend::Legend;
use scene::Scene;

/// The most pixels that a grid takes, and each view of a volume.
const MAP_SIZE: [u32; 2] = [1400, 1150];
const VOLUME_SIZE: [u32; 2] = [1200, 760];
const MIN_WIDTH: u32 = 900;
/// The room around the map, for the axes and the title.
const LEFT: u32 = 76;
const RIGHT: u32 = 30;
const TOP: u32 = 64;
const BOTTOM: u32 = 44;
const CAPTION: u32 = 30;

/// One view of the plan.
struct Panel<'a> {
    caption: Option<String>,
    /// The axes of the map's frame that point right and up.
    axes: [usize; 2],
    view: View<'a>,
    cells: Canvas,
}

/// Draws the plan that `planner` made on `map`. A volume is shown from above and from the side.
pub(crate) fn draw_plan(
    title: &str,
    (map, format): (&Map, Format),
    planner: &Planner,
    mission: &Mission,
    plan: &Plan,
) -> Backdrop<'static> {
    let scene = Scene { mission, plan, heights: planner.heights() };
    let Some(voxels) = planner.voxels() else {
        let points = scene.points().map(|[x, y, _]| [x, y]);
        let view = View::new(map, points, MAP_SIZE, format == Format::MovingAi);
        let cells = paint_cells(&view, map, planner);
        return draw_panels(title, &[Panel { caption: None, axes: [0, 1], view, cells }], &scene);
    };
    let longer = usize::from(voxels.size[1] > voxels.size[0]);
    let sights = [("above", [0, 1]), ("the side", [longer, 2])];
    let maps = sights.map(|(_, axes)| volume::see_through(voxels, axes));
    let panels = [0, 1].map(|index| {
        let (map, (side, axes)) = (&maps[index], sights[index]);
        let points = scene.points().map(|point| axes.map(|axis| point[axis]));
        let view = View::new(map, points, VOLUME_SIZE, false);
        let cells = view.paint(UNSEEN, |column, row| match map.values[row * map.width + column] {
            ..0 => UNSEEN,
            value => Colour::WHITE.towards(OBSTACLE, f32::from(value) / 110.0),
        });
        let [across, up] = axes.map(|axis| ["x", "y", "z"][axis]);
        Panel { caption: Some(format!("From {side}: {across} and {up}")), axes, view, cells }
    });
    draw_panels(title, &panels, &scene)
}

/// Draws them below each other. The backdrop's points lie in the first.
fn draw_panels(title: &str, panels: &[Panel], scene: &Scene) -> Backdrop<'static> {
    let widest = panels.iter().map(|panel| panel.view.size[0]).max().unwrap_or(0);
    let width = (LEFT + widest + RIGHT).max(MIN_WIDTH);
    let mut below = TOP;
    let place = |panel: &Panel| {
        let top = below + if panel.caption.is_some() { CAPTION } else { 0 };
        below = top + panel.view.size[1] + BOTTOM;
        [LEFT + (width - LEFT - panel.view.size[0] - RIGHT) / 2, top]
    };
    let corners: Vec<_> = panels.iter().map(place).collect();
    let legend = Legend::new(scene.mission, scene.plan, width as f32 - 2.0 * RIGHT as f32);
    let mut canvas = Canvas::new(width, below + legend.height());
    canvas.text(title, [RIGHT as f32, 32.0], Text::new(25.0, Colour::INK, Align::Left));
    for (Panel { caption, axes, view, cells }, &[left, top]) in panels.iter().zip(&corners) {
        if let Some(caption) = caption {
            let at = [left as f32, top as f32 - CAPTION as f32 / 2.0];
            canvas.text(caption, at, Text::new(18.0, Colour::GREY, Align::Left));
        }
        canvas.paste(cells, [left, top]);
        let pixel = view.pasted_at([left, top]);
        draw_axes(&mut canvas, view, &pixel, [left as f32, (top + view.size[1]) as f32]);
        let pixel = |point: [f64; 3]| pixel(axes.map(|axis| point[axis]));
        for edge in scene.plan.tree_corners() {
            canvas.line(edge.into_iter().map(pixel), TREE);
        }
        routes::draw(&mut canvas, &pixel, scene);
    }
    legend.draw(&mut canvas, [RIGHT as f32, below as f32]);
    Backdrop { canvas, pixel: Box::new(panels[0].view.pasted_at(corners[0])) }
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
