//! What the colours and marks of a plan's picture mean.

use super::colours::{COSTLY, DELIVERY, MARGIN, OBSTACLE, TREE, UNKNOWN, UNSEEN};
use super::routes::Mark;
use crate::io::text::clock;
use crate::plot::{Align, Canvas, Colour, Pen, Text};
use crate::{Cargo, End, Mission, Plan};

const STYLE: Text = Text::new(17.0, Colour::INK, Align::Left);
const ROW: f32 = 30.0;
/// The room for a key, and between entries.
const KEY: f32 = 34.0;
const GAP: f32 = 20.0;

enum Key {
    Line(Pen),
    Mark(Mark),
    Area(Colour),
}

/// Entries in rows, each with its offset from the legend's corner.
pub(super) struct Legend(Vec<(Key, String, [f32; 2])>);

impl Legend {
    pub fn new(mission: &Mission, plan: &Plan, width: f32) -> Self {
        let mut entries = Vec::new();
        for (robot, route) in plan.routes.iter().enumerate() {
            let name = if route.robot.is_empty() { "route" } else { &route.robot };
            let pen = Pen::new(Colour::nth(robot), 3.4);
            let time = if route.times.is_empty() {
                String::new()
            } else {
                format!(", {}", clock(route.duration))
            };
            entries.push((Key::Line(pen), format!("{name}, {:.1} m{time}", route.length)));
        }
        let has_end = mission.robots.iter().any(|robot| matches!(robot.end, End::At(_)));
        let is_grid = plan.voxel_size.is_none();
        let goal = |cargo| Key::Mark(Mark::goal(mission, cargo, 1));
        let fixed = [
            (Key::Line(TREE), "S* tree", !plan.tree.is_empty()),
            (Key::Mark(Mark::Start), "start", true),
            (Key::Mark(Mark::End), "end", has_end),
            (goal(Cargo::None), "goal", mission.goals.iter().any(|goal| goal.cargo == Cargo::None)),
            (goal(Cargo::Pickup(1.0)), "pickup", mission.has_deliveries()),
            (goal(Cargo::Dropoff), "dropoff", mission.has_deliveries()),
            (Key::Line(DELIVERY), "delivery", mission.has_deliveries()),
            (Key::Mark(Mark::Charger), "charger", !mission.chargers.is_empty()),
            (Key::Mark(Mark::Skipped), "skipped", !plan.skipped.is_empty()),
            (Key::Mark(Mark::Moved), "moved from", !plan.moved.is_empty()),
            (Key::Area(OBSTACLE), "obstacle", true),
            (Key::Area(MARGIN), "too close", is_grid),
            (Key::Area(COSTLY), "costly", is_grid),
            (Key::Area(if is_grid { UNKNOWN } else { UNSEEN }), "unknown", true),
        ];
        entries.extend(fixed.into_iter().filter(|entry| entry.2).map(|e| (e.0, e.1.into())));

        let [mut x, mut y] = [0.0, ROW / 2.0];
        let placed = entries.into_iter().map(|(key, label)| {
            let length = KEY + STYLE.width(&label);
            if x > 0.0 && x + length > width {
                [x, y] = [0.0, y + ROW];
            }
            let at = [x, y];
            x += length + GAP;
            (key, label, at)
        });
        Self(placed.collect())
    }

    pub fn height(&self) -> u32 {
        self.0.last().map_or(0.0, |(_, _, [_, y])| y + ROW) as u32
    }

    pub fn draw(&self, canvas: &mut Canvas, [left, top]: [f32; 2]) {
        for (key, label, [x, y]) in &self.0 {
            let [x, y] = [left + x, top + y];
            let centre = [x + KEY / 2.0, y];
            match *key {
                Key::Line(pen) => canvas.line([[x, y], [x + KEY - 9.0, y]], pen),
                Key::Mark(mark) => mark.draw(canvas, centre, 10.0, Colour::nth(0)),
                Key::Area(colour) => canvas.square(centre, 9.0, colour),
            }
            canvas.text(label, [x + KEY, y], STYLE);
        }
    }
}
