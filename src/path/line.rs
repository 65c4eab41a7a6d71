//! What a straight line crosses on a grid, in fractional cells.

use nalgebra::Point2;

use super::crossing::{Crossing, SLIVER};
use crate::graph::Cell;

/// Whether a line stays on a map of `size` cells and enters only cells that are free. `is_free` is
/// also asked about the cells next to the map.
pub(super) fn is_clear(
    size: [usize; 2],
    is_free: impl Fn(Cell) -> bool,
    ends: [Point2<f64>; 2],
) -> bool {
    let on_map = |point: Point2<f64>| {
        let within =
            |at: f64, size: usize| (-SLIVER / 2.0..size as f64 + SLIVER / 2.0).contains(&at);
        within(point.x, size[0]) && within(point.y, size[1])
    };
    let touches_free = |point: Point2<f64>| {
        let nudged = |(dx, dy)| Cell::containing(point + nalgebra::Vector2::new(dx, dy) * SLIVER);
        [(-1.0, -1.0), (-1.0, 1.0), (1.0, -1.0), (1.0, 1.0)].map(nudged).into_iter().any(&is_free)
    };
    ends.into_iter().all(|end| on_map(end) && touches_free(end))
        && cross(|cell| is_free(cell).then_some(0), 0.0, ends, -SLIVER).is_some()
}

/// Walks the longer axis a cell at a time. Both ends lie on the map.
pub(super) fn cross(
    value_of: impl Fn(Cell) -> Option<u8>,
    cost_weight: f64,
    [from, to]: [Point2<f64>; 2],
    berth: f64,
) -> Option<Crossing> {
    let steep = (to.y - from.y).abs() > (to.x - from.x).abs();
    let (from, to) = if steep { (from.yx(), to.yx()) } else { (from, to) };
    let (from, to) = if from.x <= to.x { (from, to) } else { (to, from) };
    let value = |x, y| value_of(if steep { Cell::new(y, x) } else { Cell::new(x, y) });
    let span = to.x - from.x;
    if span < 2.0 * SLIVER {
        return Some(Crossing::default());
    }
    let slope = (to.y - from.y) / span;
    // Exact above -1, and quicker than `floor` where the baseline has no instruction for that.
    let floor = |at: f64| (at + 1.0) as i32 - 1;
    let (first, last) = (floor(from.x + SLIVER), floor(to.x - SLIVER));
    let height_at = |x: f64| fixed(from.y + slope * (x - from.x));
    let mut walk = Walk { weighted: 0.0, peak: 0, has_costs: cost_weight > 0.0 };
    for x in [first, last].into_iter().take(1 + usize::from(first < last)) {
        let (enter, leave) = (f64::from(x).max(from.x), f64::from(x + 1).min(to.x));
        // A goal may lie at the very edge of its cell, and the line must still get there.
        let (ends, berth) = ([enter, leave].map(height_at), fixed(berth.min(SLIVER)));
        walk.pass(|y| value(x, y), ends, berth, leave - enter)?;
    }
    let (mut height, rise, berth) = (height_at(f64::from(first + 1)), fixed(slope), fixed(berth));
    for x in first + 1..last {
        walk.pass(|y| value(x, y), [height, height + rise], berth, 1.0)?;
        height += rise;
    }
    let Walk { weighted, peak, .. } = walk;
    let stretch = (1.0 + slope * slope).sqrt();
    Some(Crossing {
        length: span * stretch,
        surcharge: weighted * stretch * cost_weight / 100.0,
        peak,
    })
}

/// The fractional bits of a height. Along the longest line, rounding adds up to far less than a sliver.
const FRACTION: u32 = 42;

fn fixed(cells: f64) -> i64 {
    (cells * (1_i64 << FRACTION) as f64) as i64
}

/// What a line has crossed so far.
struct Walk {
    /// The sum of the cells' values, each times the width that the line has in it.
    weighted: f64,
    peak: u8,
    has_costs: bool,
}

impl Walk {
    /// Adds one column, in which the line has this width and runs between two heights. `None` if it is
    /// blocked there.
    #[inline]
    fn pass(
        &mut self,
        value: impl Fn(i32) -> Option<u8>,
        [enter, leave]: [i64; 2],
        berth: i64,
        width: f64,
    ) -> Option<()> {
        let row = |height: i64| (height >> FRACTION) as i32;
        let (low, high) = (enter.min(leave), enter.max(leave));
        let (bottom, top) = (row(low - berth), row(high + berth));
        let any = if bottom > top {
            // With a negative berth a line along a border is in neither cell, and one must be free.
            value(top).or(value(bottom))?
        } else {
            // The line rises by at most one cell, and the berth is under half of one.
            value(bottom)? | value(bottom.midpoint(top))? | value(top)?
        };
        if any != 0 && self.has_costs {
            let [lower, upper] = [low, high].map(|height| value(row(height)).unwrap_or(0));
            let below_border = (i64::from(row(low) + 1) << FRACTION) - low;
            let share = (below_border as f64 / (high - low) as f64).min(1.0);
            self.weighted += width * (share * f64::from(lower) + (1.0 - share) * f64::from(upper));
            self.peak = self.peak.max(if share < 0.5 { upper } else { lower });
        }
        Some(())
    }
}
