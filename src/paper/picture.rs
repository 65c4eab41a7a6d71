//! The cells that each variant expands on one mission.

use super::arena::{Arena, VARIANTS};
use crate::Config;
use crate::error::Result;
use crate::graph::{Cell, Graph, Node};
use crate::map::Format;
use crate::plot::{Align, Canvas, Colour, Pen, Text, View};
use crate::search::Workspace;

const TERMINALS: usize = 10;
const WEIGHTS: [f64; 2] = [1.0, 0.5];
const PANEL: u32 = 380;
const CAPTION: u32 = 56;
const EXPANDED_ONCE: Colour = Colour::hex(0xff_d58a);
const EXPANDED_BY_ALL: Colour = Colour::hex(0xd9_5f18);

pub(super) fn expansions(arena: &Arena, seed: u64) -> Result<Canvas> {
    let draw = arena.draw(TERMINALS, &mut fastrand::Rng::with_seed(seed))?;
    let view = View::new(&arena.map, [], [PANEL; 2], arena.format == Format::MovingAi);
    let pixel = |&node: &Node| {
        let point = arena.point(node);
        view.pixel([point.x, point.y])
    };
    let mut panels = Vec::new();
    for (weight, (variant, name)) in
        WEIGHTS.into_iter().flat_map(|weight| VARIANTS.map(|variant| (weight, variant)))
    {
        let mut times = vec![0_u32; arena.grid.nodes()];
        let config = Config { variant, weight, ..Config::default() };
        let (forest, _) =
            draw.grow(&config, &mut Workspace::default(), |node| times[node as usize] += 1)?;
        let mut map = view.paint(Colour::WHITE, |column, row| {
            let cell = Cell::new(column as i32, row as i32);
            match times[arena.grid.node(cell) as usize] {
                _ if arena.grid.value(cell).is_none() => Colour::GREY,
                0 => Colour::WHITE,
                times => EXPANDED_ONCE
                    .towards(EXPANDED_BY_ALL, ((times - 1) as f32 / TERMINALS as f32).min(1.0)),
            }
        });
        for edge in &forest.edges {
            map.line(edge.path.nodes.iter().map(pixel), Pen::new(Colour::INK, 1.5));
        }
        for terminal in &draw.terminals {
            map.disc(pixel(terminal), 4.5, Colour::nth(0));
        }
        let mut panel = Canvas::new(view.size[0].max(PANEL * 3 / 4), view.size[1] + CAPTION);
        panel.text(name, [6.0, 16.0], Text::new(20.0, Colour::INK, Align::Left));
        let count = format!("{} expansions at w = {weight}", times.iter().sum::<u32>());
        panel.text(&count, [6.0, 40.0], Text::new(17.0, Colour::GREY, Align::Left));
        panel.paste(&map, [0, CAPTION]);
        panels.push(panel);
    }
    Ok(Canvas::tile(&panels, VARIANTS.len()))
}
