//! The part of a map that a picture shows.

use nalgebra::{Point2, Vector2};
use rayon::prelude::*;

use super::{Canvas, Colour};
use crate::Map;

/// A rectangle along the axes of a map's frame, and its size in pixels.
pub(crate) struct View<'a> {
    map: &'a Map,
    /// The least x and y, in metres.
    pub(super) low: Point2<f64>,
    /// The greatest x and y, in metres.
    pub(super) high: Point2<f64>,
    pixels_per_metre: f64,
    y_down: bool,
    /// Width and height in pixels.
    pub size: [u32; 2],
}

impl<'a> View<'a> {
    /// Shows the known cells and some `points`, as large as fits in `most` pixels. With `y_down`,
    /// a Moving AI map looks as its text does.
    pub fn new(
        map: &'a Map,
        points: impl IntoIterator<Item = [f64; 2]>,
        most: [u32; 2],
        y_down: bool,
    ) -> Self {
        let first = map.frame.to_world(Point2::origin());
        let (low, high) = known_outline(map)
            .chain(points.into_iter().map(Point2::from))
            .map(|point| (point, point))
            .reduce(|(low, high), (point, _)| (low.inf(&point), high.sup(&point)))
            .unwrap_or((first, first));
        let margin = Vector2::repeat(0.015 * (high - low).max().max(map.frame.resolution));
        let (low, high) = (low - margin, high + margin);
        let extent = high - low;
        let pixels_per_metre = (f64::from(most[0]) / extent.x).min(f64::from(most[1]) / extent.y);
        let size = (extent * pixels_per_metre).map(|side| side.round().max(1.0) as u32).into();
        Self { map, low, high, pixels_per_metre, y_down, size }
    }

    /// Where a point of the map's frame lies in the picture.
    pub fn pixel(&self, point: [f64; 2]) -> [f32; 2] {
        self.pasted_at([0, 0])(point)
    }

    /// The same for a larger picture, in which this one has its top left corner at a pixel.
    pub fn pasted_at(&self, [left, top]: [u32; 2]) -> impl Fn([f64; 2]) -> [f32; 2] + use<> {
        let Self { low, high, pixels_per_metre, y_down, .. } = *self;
        move |[x, y]| {
            let down = if y_down { y - low.y } else { high.y - y };
            let [x, y] = [x - low.x, down].map(|metres| (metres * pixels_per_metre) as f32);
            [x + left as f32, y + top as f32]
        }
    }

    /// The fractional column and row under a pixel.
    fn cell(&self, across: f64, down: f64) -> Point2<f64> {
        let (across, down) = (across / self.pixels_per_metre, down / self.pixels_per_metre);
        let y = if self.y_down { self.low.y + down } else { self.high.y - down };
        self.map.frame.to_cells(self.low.x + across, y)
    }

    /// Draws each cell in the colour that `colour(column, row)` gives, and the rest in `outside`.
    pub fn paint(&self, outside: Colour, colour: impl Fn(usize, usize) -> Colour + Sync) -> Canvas {
        // Several samples for each pixel, so that thin walls of a large map do not break up.
        let cells_per_pixel = 1.0 / (self.pixels_per_metre * self.map.frame.resolution);
        let samples = (cells_per_pixel.ceil() as u32).clamp(2, 8);
        let pitch = 1.0 / f64::from(samples);
        let first = self.cell(pitch / 2.0, pitch / 2.0);
        let (right, below) = (
            self.cell(1.5 * pitch, pitch / 2.0) - first,
            self.cell(pitch / 2.0, 1.5 * pitch) - first,
        );
        let sample = |across: u32, down: u32| {
            let x = first.x + right.x * f64::from(across) + below.x * f64::from(down);
            let y = first.y + right.y * f64::from(across) + below.y * f64::from(down);
            let (column, row) = (x as usize, y as usize);
            let inside = x >= 0.0 && y >= 0.0 && column < self.map.width && row < self.map.height;
            if inside { colour(column, row) } else { outside }
        };
        let mut canvas = Canvas::new(self.size[0], self.size[1]);
        let rows = canvas.bytes_mut().par_chunks_exact_mut(4 * self.size[0] as usize);
        rows.enumerate().for_each(|(y, row)| {
            for (x, pixel) in (0..).zip(row.chunks_exact_mut(4)) {
                let mut sums = [0; 3];
                for down in 0..samples {
                    for across in 0..samples {
                        let Colour(rgb) = sample(x * samples + across, y as u32 * samples + down);
                        sums = std::array::from_fn(|at| sums[at] + u32::from(rgb[at]));
                    }
                }
                pixel[..3].copy_from_slice(&sums.map(|sum| (sum / (samples * samples)) as u8));
            }
        });
        canvas
    }
}

/// The corners of each row's span of known cells, in the map's frame.
fn known_outline(map: &Map) -> impl Iterator<Item = Point2<f64>> {
    let spans = map.values.chunks_exact(map.width).enumerate().filter_map(|(row, values)| {
        let first = values.iter().position(|&value| value >= 0)?;
        let end = values.iter().rposition(|&value| value >= 0)? + 1;
        Some([(first, row), (end, row), (first, row + 1), (end, row + 1)])
    });
    spans.flatten().map(|(column, row)| map.frame.to_world(Point2::new(column as f64, row as f64)))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Origin;

    #[test]
    fn a_turned_map_is_cropped_to_its_known_cells_and_each_lies_under_its_point() {
        let mut values = vec![-1; 100 * 100];
        (values[50 * 100 + 20], values[52 * 100 + 23]) = (0, 100);
        let map = Map::new(100, 100, 0.5, Origin { x: 3.0, y: -7.0, yaw: 2.0 }, values).unwrap();
        for y_down in [false, true] {
            let view = View::new(&map, [], [200, 200], y_down);
            assert!((view.high - view.low).max() < 3.0);
            let mut canvas = view.paint(Colour::WHITE, |c, r| Colour([c as u8, r as u8, 0]));
            for (column, row) in [(20_u8, 50_u8), (23, 52)] {
                let centre = Point2::new(f64::from(column) + 0.5, f64::from(row) + 0.5);
                let [x, y] = view.pixel(map.frame.to_world(centre).into());
                let at = 4 * (y as usize * view.size[0] as usize + x as usize);
                assert_eq!(canvas.bytes_mut()[at..at + 2], [column, row]);
            }
        }
    }
}
