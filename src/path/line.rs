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
        if any != 0 && cost_weight > 0.0 {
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
        surcharge: weighted * stretch * cost_weight / 100.0,
        peak,
    })
}
