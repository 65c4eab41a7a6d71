//! Antialiased lines, shapes and text. Positions are pixels, with y pointing down.

use std::path::Path;
use std::sync::LazyLock;

use ab_glyph::{Font, FontRef, OutlineCurve, ScaleFont};
use tiny_skia::{
    FillRule, LineCap, LineJoin, Paint, PathBuilder, Pixmap, PixmapPaint, Stroke, StrokeDash,
    Transform,
};

use crate::error::{Error, ErrorKind, Result};
use crate::io::{self, text::printable};

static FONT: LazyLock<FontRef> = LazyLock::new(|| {
    FontRef::try_from_slice(dejavu::sans::regular()).expect("the bundled font is valid")
});

/// Red, green and blue.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Colour(pub [u8; 3]);

impl Colour {
    pub const WHITE: Self = Self::hex(0xff_ffff);
    pub const INK: Self = Self::hex(0x24_2b35);
    pub const CHARGER: Self = Self::hex(0xff_d21f);
    pub const DELIVERY: Self = Self::hex(0xa1_6a38);
    pub const GREY: Self = Self::hex(0x66_707d);

    pub const fn hex(rgb: u32) -> Self {
        Self([(rgb >> 16) as u8, (rgb >> 8) as u8, rgb as u8])
    }

    /// One of a sequence of colours that are easy to tell apart, and dark enough for white text.
    pub fn nth(index: usize) -> Self {
        const COLOURS: [u32; 10] = [
            0x15_65c0, 0xe0_6200, 0x00_8a60, 0x9c_36b5, 0xa0_7a00, 0x00_8ba8, 0xd6_3384, 0x5c_7f12,
            0x79_5548, 0x45_3ca8,
        ];
        Self::hex(COLOURS[index % COLOURS.len()])
    }

    /// The colour that lies `share` of the way to another.
    pub fn towards(self, other: Self, share: f32) -> Self {
        Self(std::array::from_fn(|channel| {
            let (from, to) = (f32::from(self.0[channel]), f32::from(other.0[channel]));
            (from + share * (to - from)).round() as u8
        }))
    }

    fn paint(self) -> Paint<'static> {
        let mut paint = Paint::default();
        paint.set_color_rgba8(self.0[0], self.0[1], self.0[2], 255);
        paint
    }
}

/// How a line is drawn.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Pen {
    pub colour: Colour,
    pub width: f32,
    pub dashed: bool,
}

impl Pen {
    pub const fn new(colour: Colour, width: f32) -> Self {
        Self { colour, width, dashed: false }
    }
}

/// Which part of a text lies at its position. Vertically it is always the middle.
#[derive(Debug, Clone, Copy)]
pub(crate) enum Align {
    Left,
    Centre,
    Right,
}

/// How a text is drawn.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Text {
    /// The height of a line, in pixels.
    pub size: f32,
    pub colour: Colour,
    pub align: Align,
    /// Set off from what lies behind by a white edge.
    pub halo: bool,
}

impl Text {
    pub const fn new(size: f32, colour: Colour, align: Align) -> Self {
        Self { size, colour, align, halo: false }
    }

    pub fn width(self, text: &str) -> f32 {
        let font = FONT.as_scaled(self.size);
        printable(text).chars().map(|character| font.h_advance(font.glyph_id(character))).sum()
    }

    fn outline(self, text: &str, [x, y]: [f32; 2]) -> Option<tiny_skia::Path> {
        let font = FONT.as_scaled(self.size);
        let scale = font.h_scale_factor();
        let mut left = match self.align {
            Align::Left => x,
            Align::Centre => x - self.width(text) / 2.0,
            Align::Right => x - self.width(text),
        };
        // Digits and capitals are about 0.63 of a line high.
        let baseline = (y + 0.315 * self.size).round();
        let mut path = PathBuilder::new();
        for glyph in printable(text).chars().map(|character| font.glyph_id(character)) {
            let place = |at: ab_glyph::Point| (left + at.x * scale, baseline - at.y * scale);
            let mut pen_at = None;
            for curve in FONT.outline(glyph).into_iter().flat_map(|outline| outline.curves) {
                // The font is TrueType, which has no cubic curves.
                let (from, bend, to) = match curve {
                    OutlineCurve::Quad(from, bend, to) => (from, bend, to),
                    OutlineCurve::Line(from, to) | OutlineCurve::Cubic(from, _, _, to) => {
                        (from, from, to)
                    }
                };
                let (from, bend, to) = (place(from), place(bend), place(to));
                if pen_at.replace(to) != Some(from) {
                    path.move_to(from.0, from.1);
                }
                path.quad_to(bend.0, bend.1, to.0, to.1);
            }
            left += font.h_advance(glyph);
        }
        path.finish()
    }
}

/// An opaque picture.
#[derive(Clone)]
pub(crate) struct Canvas(Pixmap);

impl Canvas {
    /// A white picture.
    pub fn new(width: u32, height: u32) -> Self {
        let mut pixmap = Pixmap::new(width.max(1), height.max(1)).expect("pictures are small");
        pixmap.fill(tiny_skia::Color::WHITE);
        Self(pixmap)
    }

    /// Pictures side by side, in rows of `columns`.
    pub fn tile(pictures: &[Self], columns: usize) -> Self {
        let most =
            |side: fn(&Pixmap) -> u32| pictures.iter().map(|p| side(&p.0)).max().unwrap_or(1);
        let (width, height) = (most(Pixmap::width), most(Pixmap::height));
        let (across, down) = (columns.min(pictures.len()), pictures.len().div_ceil(columns));
        let mut sheet = Self::new(width * across as u32, height * down as u32);
        for (index, picture) in pictures.iter().enumerate() {
            let (column, row) = ((index % columns) as u32, (index / columns) as u32);
            sheet.paste(picture, [column * width, row * height]);
        }
        sheet
    }

    pub fn width(&self) -> f32 {
        self.0.width() as f32
    }

    /// Copies another picture in, with its top left corner at the given pixel.
    pub fn paste(&mut self, picture: &Self, [x, y]: [u32; 2]) {
        let (paint, same) = (PixmapPaint::default(), Transform::identity());
        self.0.draw_pixmap(x as i32, y as i32, picture.0.as_ref(), &paint, same, None);
    }

    pub(super) fn size(&self) -> [u32; 2] {
        [self.0.width(), self.0.height()]
    }

    /// Red, green, blue and alpha of each pixel, row by row.
    pub(super) fn bytes(&self) -> &[u8] {
        self.0.data()
    }

    pub(super) fn bytes_mut(&mut self) -> &mut [u8] {
        self.0.data_mut()
    }

    /// Joins points by straight lines.
    pub fn line(&mut self, points: impl IntoIterator<Item = [f32; 2]>, pen: Pen) {
        self.stroke(join(points), pen);
    }

    pub fn polygon(&mut self, corners: impl IntoIterator<Item = [f32; 2]>, colour: Colour) {
        self.fill(join(corners), colour);
    }

    pub fn disc(&mut self, [x, y]: [f32; 2], radius: f32, colour: Colour) {
        self.fill(PathBuilder::from_circle(x, y, radius), colour);
    }

    /// A square around a centre.
    pub fn square(&mut self, [x, y]: [f32; 2], half_side: f32, colour: Colour) {
        let corners = [[-1.0, -1.0], [1.0, -1.0], [1.0, 1.0], [-1.0, 1.0]];
        self.polygon(corners.map(|[i, j]| [x + i * half_side, y + j * half_side]), colour);
    }

    pub fn text(&mut self, text: &str, at: [f32; 2], style: Text) {
        let outline = style.outline(text, at);
        if style.halo {
            self.stroke(outline.clone(), Pen::new(Colour::WHITE, 3.5));
        }
        self.fill(outline, style.colour);
    }

    fn fill(&mut self, path: Option<tiny_skia::Path>, colour: Colour) {
        let Some(path) = path else { return };
        self.0.fill_path(&path, &colour.paint(), FillRule::Winding, Transform::identity(), None);
    }

    fn stroke(&mut self, path: Option<tiny_skia::Path>, pen: Pen) {
        let Some(path) = path else { return };
        let dashes = pen.dashed.then(|| vec![2.0 * pen.width, 2.6 * pen.width]);
        let stroke = Stroke {
            width: pen.width,
            line_cap: LineCap::Round,
            line_join: LineJoin::Round,
            dash: dashes.and_then(|dashes| StrokeDash::new(dashes, 0.0)),
            ..Stroke::default()
        };
        self.0.stroke_path(&path, &pen.colour.paint(), &stroke, Transform::identity(), None);
    }

    /// Writes a PNG file, whole or not at all.
    pub fn save(&self, path: &Path) -> Result<()> {
        let rgb: Vec<u8> = self.0.data().chunks_exact(4).flat_map(|p| [p[0], p[1], p[2]]).collect();
        let mut bytes = Vec::new();
        let mut encoder = png::Encoder::new(&mut bytes, self.0.width(), self.0.height());
        encoder.set_color(png::ColorType::Rgb);
        // Flat colours pack better, and sooner, as they are.
        encoder.set_filter(png::Filter::NoFilter);
        encoder.write_header().and_then(|mut writer| writer.write_image_data(&rgb)).map_err(
            |error| Error::new(ErrorKind::Output, format!("{}: {error}", path.display())),
        )?;
        io::replace(path, &bytes)
    }
}

fn join(points: impl IntoIterator<Item = [f32; 2]>) -> Option<tiny_skia::Path> {
    let mut path = PathBuilder::new();
    for [x, y] in points {
        if path.is_empty() { path.move_to(x, y) } else { path.line_to(x, y) }
    }
    path.finish()
}
