//! A fleet's schedule as a GIF.

use std::borrow::Cow;
use std::path::Path;

use color_quant::NeuQuant;

use super::{Align, Canvas, Colour, Pen, Text};
use crate::error::{Error, ErrorKind, Result};
use crate::plan::length;
use crate::{Route, io};

/// A frame lasts this many hundredths of a second, and the last one this many.
const FRAME: u16 = 8;
const LAST_FRAME: u16 = 200;
/// A schedule is shown in at most this many frames, and at least at this many times its speed.
const MOST_FRAMES: f64 = 250.0;
const LEAST_SPEED_UP: f64 = 2.0;
/// The colour that leaves a pixel as it was. The palette has all those before it.
const UNCHANGED: u8 = 255;
const WAITING: Colour = Colour::hex(0xd3_2222);

/// A picture of a map, and where a point of the map's frame lies in it.
pub(crate) struct Backdrop<'a> {
    pub canvas: Canvas,
    pub pixel: Box<dyn Fn([f64; 2]) -> [f32; 2] + 'a>,
}

/// Draws each robot as a disc of half the separation, so that two discs never overlap.
pub(crate) fn save_animation(
    backdrop: &Backdrop,
    routes: &[Route],
    separation: f64,
    path: &Path,
) -> Result<()> {
    let finish = routes.iter().filter_map(|route| route.times.last()).fold(0.0, |a, &b| b.max(a));
    let step = (finish / MOST_FRAMES).max(LEAST_SPEED_UP * f64::from(FRAME) / 100.0);
    let times =
        (0..=(finish / step).ceil() as u32).map(|frame| finish.min(f64::from(frame) * step));
    let frames = times.map(|time| draw_frame(backdrop, routes, separation, time));
    let bytes = encode(frames)
        .map_err(|error| Error::new(ErrorKind::Output, format!("{}: {error}", path.display())))?;
    io::replace(path, &bytes)
}

/// Where a robot is, and the robot that it stands for.
fn locate(route: &Route, time: f64) -> ([f64; 2], Option<usize>) {
    let next = route.times.partition_point(|&due| due <= time);
    let from = route.path[next.saturating_sub(1)];
    let Some(to) = route.path.get(next) else { return ([from.x, from.y], None) };
    let seconds = length(&[from, *to]) / route.speed;
    let left = (route.times[next] - time) / seconds;
    let hold = route.holds.iter().find(|hold| hold.pose + 1 == next && left > 1.0);
    let between = |from: f64, to: f64| to + left.min(1.0) * (from - to);
    ([between(from.x, to.x), between(from.y, to.y)], hold.map(|hold| hold.robot))
}

fn draw_frame(backdrop: &Backdrop, routes: &[Route], separation: f64, time: f64) -> Canvas {
    let (mut canvas, pixel) = (backdrop.canvas.clone(), &backdrop.pixel);
    let radius = (pixel([separation / 2.0, 0.0])[0] - pixel([0.0; 2])[0]).max(4.0);
    let places: Vec<_> = routes.iter().map(|route| locate(route, time)).collect();
    for (robot, &(at, _)) in places.iter().enumerate() {
        canvas.disc(pixel(at), radius, Colour::INK);
        canvas.disc(pixel(at), radius - 1.5, Colour::nth(robot));
    }
    for (route, &(at, awaited)) in routes.iter().zip(&places) {
        if let Some(other) = awaited {
            canvas.line([pixel(at), pixel(places[other].0)], Pen::new(WAITING, 2.5));
        }
        let ([x, y], name) = (pixel(at), Text::new(15.0, Colour::INK, Align::Centre));
        canvas.text(&route.robot, [x, y - radius - 9.0], Text { halo: true, ..name });
    }
    let (clock, right) = (Text::new(22.0, Colour::INK, Align::Right), canvas.width() - 40.0);
    canvas.text(&format!("{time:.1} s"), [right, 50.0], Text { halo: true, ..clock });
    canvas
}

/// Each frame holds only the pixels that differ from the one before.
fn encode(mut frames: impl Iterator<Item = Canvas>) -> Result<Vec<u8>, gif::EncodingError> {
    let mut next = frames.next();
    let Some(first) = &next else { return Ok(Vec::new()) };
    let palette = NeuQuant::new(10, UNCHANGED.into(), first.bytes());
    let [width, height] = first.size().map(|pixels| pixels as u16);
    let mut encoder = gif::Encoder::new(Vec::new(), width, height, &palette.color_map_rgb())?;
    encoder.set_repeat(gif::Repeat::Infinite)?;
    let mut before: Option<Canvas> = None;
    while let Some(canvas) = std::mem::replace(&mut next, frames.next()) {
        let index = |(at, pixel): (usize, &[u8])| match &before {
            Some(before) if before.bytes()[4 * at..][..4] == *pixel => UNCHANGED,
            _ => palette.index_of(pixel) as u8,
        };
        encoder.write_frame(&gif::Frame {
            delay: if next.is_some() { FRAME } else { LAST_FRAME },
            dispose: gif::DisposalMethod::Keep,
            transparent: Some(UNCHANGED),
            width,
            height,
            buffer: Cow::Owned(canvas.bytes().chunks_exact(4).enumerate().map(index).collect()),
            ..gif::Frame::default()
        })?;
        before = Some(canvas);
    }
    encoder.into_inner()
}
