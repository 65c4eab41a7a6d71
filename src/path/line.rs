//! What a straight line crosses, in fractional cells.

use nalgebra::{Point2, Vector2};

use crate::graph::{Cell, Grid};

/// Less than this, in cells, is rounding.
const SLIVER: f64 = 1e-6;
/// How far, in cells, a shortcut keeps from blocked cells.
const BERTH: f64 = 0.25;

/// What lies along a line.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Crossing {
    /// In cells.
    pub length: f64,
    /// What soft costs add to the length.
    pub surcharge: f64,
    /// The highest cell value.
    pub peak: u8,
}

impl Crossing {
    pub fn then(self, next: Self) -> Self {
        Self {
            length: self.length + next.length,
            surcharge: self.surcharge + next.surcharge,
            peak: self.peak.max(next.peak),
        }
    }

    /// A line that may touch blocked cells, as a path on the grid does. `None` if it enters one.
    pub fn of(grid: &Grid, from: Point2<f64>, to: Point2<f64>) -> Option<Self> {
        cross(grid, from, to, -SLIVER)
    }

    /// `None` if the line comes near a blocked cell.
    pub fn with_berth(grid: &Grid, from: Point2<f64>, to: Point2<f64>) -> Option<Self> {
        cross(grid, from, to, BERTH)
    }
}

/// Whether a line stays on the map and enters no blocked cell.
pub(crate) fn is_clear(grid: &Grid, from: Point2<f64>, to: Point2<f64>) -> bool {
    let on_map = |point: Point2<f64>| {
        let within =
            |at: f64, size: i32| (-SLIVER / 2.0..f64::from(size) + SLIVER / 2.0).contains(&at);
        within(point.x, grid.width) && within(point.y, grid.height)
    };
    let is_free = |point: Point2<f64>| {
        let nudges = [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)];
        nudges.iter().any(|&(dx, dy)| {
            grid.value(Cell::containing(point + Vector2::new(dx, dy) * SLIVER)).is_some()
        })
    };
    [from, to].into_iter().all(|end| on_map(end) && is_free(end))
        && Crossing::of(grid, from, to).is_some()
}

/// Walks the longer axis a cell at a time. Both ends lie on the map.
fn cross(grid: &Grid, from: Point2<f64>, to: Point2<f64>, berth: f64) -> Option<Crossing> {
    let steep = (to.y - from.y).abs() > (to.x - from.x).abs();
    let (from, to) = if steep { (from.yx(), to.yx()) } else { (from, to) };
    let (from, to) = if from.x <= to.x { (from, to) } else { (to, from) };
    let value = |x, y| grid.value(if steep { Cell::new(y, x) } else { Cell::new(x, y) });
    let span = to.x - from.x;
    if span < 2.0 * SLIVER {
        return Some(Crossing::default());
    }
    let slope = (to.y - from.y) / span;
    // Exact above -1, and quicker than `floor` where the baseline has no instruction for that.
    let floor = |at: f64| (at + 1.0) as i32 - 1;
    let (first, last) = (floor(from.x + SLIVER), floor(to.x - SLIVER));
    let (mut weighted, mut peak) = (0.0, 0);
    for x in first..=last {
        let (enter, leave) = (f64::from(x).max(from.x), f64::from(x + 1).min(to.x));
        let ends = [enter, leave].map(|x| from.y + slope * (x - from.x));
        let (low, high) = if slope < 0.0 { (ends[1], ends[0]) } else { (ends[0], ends[1]) };
        // A goal may lie at the very edge of its cell, and the line must still get there.
        let berth = if x == first || x == last { berth.min(SLIVER) } else { berth };
        let (bottom, top) = (floor(low - berth), floor(high + berth));
        // With a negative berth a line along a border is in neither cell, and one must be free.
        let mut any = if bottom > top { value(x, top).or(value(x, bottom))? } else { 0 };
        for y in bottom..=top {
            any |= value(x, y)?;
        }
        if any != 0 && !grid.is_uniform() {
            let values = [floor(low), floor(high)].map(|y| value(x, y).unwrap_or(0));
            let share = ((f64::from(floor(low) + 1) - low) / (high - low)).min(1.0);
            weighted += (leave - enter)
                * (share * f64::from(values[0]) + (1.0 - share) * f64::from(values[1]));
            peak = peak.max(values[usize::from(share < 0.5)]);
        }
    }
    let stretch = (1.0 + slope * slope).sqrt();
    Some(Crossing {
        length: span * stretch,
        surcharge: weighted * stretch * grid.cost_weight() / 100.0,
        peak,
    })
}
