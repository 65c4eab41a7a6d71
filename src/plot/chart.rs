//! Line charts.

use super::{Align, Canvas, Colour, Pen, Text, ticks};

const WIDTH: f32 = 900.0;
const HEIGHT: f32 = 560.0;
/// The edges of the area that holds the curves. The legend stands to its right.
const LEFT: f32 = 90.0;
const RIGHT: f32 = 680.0;
const TOP: f32 = 84.0;
const BOTTOM: f32 = 490.0;
const GRID: Pen = Pen::new(Colour::hex(0xe3_e6ea), 1.0);

/// One curve.
pub(crate) struct Series {
    pub name: String,
    /// x and y, in the order in which they are joined.
    pub points: Vec<[f64; 2]>,
    pub colour: Colour,
    pub dashed: bool,
}

/// Curves on shared axes.
pub(crate) struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    /// Scale y by its logarithm, and leave out points that are not above zero. A linear y axis
    /// includes zero.
    pub logarithmic: bool,
    pub series: Vec<Series>,
}

impl Chart {
    pub fn draw(&self) -> Canvas {
        let all = || self.series.iter().flat_map(|series| self.scaled(series));
        let [left, right] = span(all().map(|point| point[0]));
        let [low, high] = if self.logarithmic {
            let [low, high] = span(all().map(|point| point[1]));
            [low.floor(), high.ceil()]
        } else {
            span(all().map(|point| 1.05 * point[1]).chain([0.0]))
        };
        let across = |x: f64| LEFT + (RIGHT - LEFT) * ((x - left) / (right - left)) as f32;
        let down = |y: f64| BOTTOM + (TOP - BOTTOM) * ((y - low) / (high - low)) as f32;

        let mut canvas = Canvas::new(WIDTH as u32, HEIGHT as u32);
        let label = |align| Text::new(17.0, Colour::GREY, align);
        canvas.text(&self.title, [24.0, 28.0], Text::new(22.0, Colour::INK, Align::Left));
        canvas.text(&self.y_label, [24.0, TOP - 24.0], label(Align::Left));
        canvas.text(&self.x_label, [LEFT.midpoint(RIGHT), BOTTOM + 48.0], label(Align::Centre));
        for (x, text) in ticks(left, right, 10.0) {
            canvas.line([[across(x), TOP], [across(x), BOTTOM]], GRID);
            canvas.text(&text, [across(x), BOTTOM + 20.0], label(Align::Centre));
        }
        let levels: Vec<_> = if self.logarithmic {
            let power = |power: i32| (f64::from(power), 10_f64.powi(power).to_string());
            (low as i32..=high as i32).map(power).collect()
        } else {
            ticks(low, high, 10.0).collect()
        };
        for (y, text) in levels {
            canvas.line([[LEFT, down(y)], [RIGHT, down(y)]], GRID);
            canvas.text(&text, [LEFT - 10.0, down(y)], label(Align::Right));
        }
        for (row, series) in self.series.iter().enumerate() {
            let pen = Pen { dashed: series.dashed, ..Pen::new(series.colour, 2.5) };
            let points: Vec<_> = self.scaled(series).map(|[x, y]| [across(x), down(y)]).collect();
            canvas.line(points.iter().copied(), pen);
            for point in points {
                canvas.disc(point, 4.0, series.colour);
            }
            let y = TOP + 8.0 + 26.0 * row as f32;
            canvas.line([[RIGHT + 20.0, y], [RIGHT + 49.0, y]], pen);
            canvas.text(&series.name, [RIGHT + 58.0, y], Text::new(16.0, Colour::INK, Align::Left));
        }
        canvas
    }

    /// A curve's points in the units of the axes.
    fn scaled(&self, series: &Series) -> impl Iterator<Item = [f64; 2]> {
        let scale = |&[x, y]: &[f64; 2]| [x, if self.logarithmic { y.log10() } else { y }];
        series.points.iter().map(scale).filter(|point| point.iter().all(|part| part.is_finite()))
    }
}

/// The least and the greatest value, moved apart if they are the same.
fn span(values: impl Iterator<Item = f64>) -> [f64; 2] {
    let widen = |[low, high]: [f64; 2], value: f64| [low.min(value), high.max(value)];
    match values.fold([f64::INFINITY, f64::NEG_INFINITY], widen) {
        [low, high] if low < high => [low, high],
        [only, _] if only.is_finite() => [only, only + 1.0],
        _ => [0.0, 1.0],
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_point_lies_where_its_axes_say() {
        let colour = Colour::nth(0);
        for (logarithmic, middle) in [(false, 52.5), (true, 10.0)] {
            let points = vec![[0.0, 1.0], [1.0, middle], [2.0, 100.0], [9.0, f64::NAN]];
            let series = vec![Series { name: "mm".into(), points, colour, dashed: true }];
            let [title, x_label, y_label] = ["title", "x", "y"].map(String::from);
            let mut canvas = Chart { title, x_label, y_label, logarithmic, series }.draw();
            let at = 4 * (TOP.midpoint(BOTTOM) * WIDTH + LEFT.midpoint(RIGHT)) as usize;
            assert_eq!(canvas.bytes_mut()[at..at + 3], colour.0);
        }
    }
}
