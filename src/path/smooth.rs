//! Pulls a path from cell to cell taut.

use nalgebra::Point3;

use super::crossing::{Crossing, SLIVER};
use super::{line, line_3d};
use crate::graph::{Cell, Costmap};

/// How far, in cells, a shortcut keeps from blocked cells.
const BERTH: f64 = 0.25;
/// How finely, in cells, the far end of a shortcut is sought.
const PRECISION: f64 = 2.0;
/// A short cut may fail on one dear cell where a longer one passes, so the search tries this many.
const TRIES: u32 = 2;
/// A staircase picks the cheapest cells along a contour, and a line along it cannot quite match that.
const SURCHARGE_LEEWAY: f64 = 1.25;

/// The corners of an any-angle path between two points, from the `turns` of a path between their
/// cells. A line replaces a stretch only if it costs no more, meets no higher cell value and
/// gathers about as little soft cost, so that length is not bought with clearance.
pub(crate) fn smooth(
    grid: &Costmap,
    [from, to]: [Point3<f64>; 2],
    turns: &[Cell],
) -> Vec<Point3<f64>> {
    // The line from a point to the next cell's centre stays within the cells that the step needs
    // free, unless it cuts a corner.
    let mut cells = turns.to_vec();
    if !grid.cuts_corners() {
        for _ in 0..2 {
            step_off_last(&mut cells);
            cells.reverse();
        }
    }
    let corners = [from].into_iter().chain(cells.into_iter().map(Cell::centre_3d)).chain([to]);
    let mut stretch = Stretch::new(grid, corners.collect());
    // One pass leaves its corners where sight was lost, past the obstacle. The pass back moves
    // them up to it.
    for _ in 0..2 {
        stretch = stretch.pull();
        stretch.corners.reverse();
        stretch.pieces.reverse();
    }
    stretch.corners
}

/// Whether a line between two points on the map keeps as far from blocked cells as a shortcut does.
pub(crate) fn is_shortcut(grid: &Costmap, ends: [Point3<f64>; 2]) -> bool {
    cross(grid, ends, BERTH).is_some()
}

/// Shortens a path by its last cell.
fn step_off_last(turns: &mut Vec<Cell>) {
    if let (Some(last), Some(&before)) = (turns.pop(), turns.last()) {
        let inner = last.shifted(last.towards(before).map(i32::signum));
        turns.extend((inner != before).then_some(inner));
    }
}

struct Stretch<'a> {
    grid: &'a Costmap,
    corners: Vec<Point3<f64>>,
    /// From each corner to the next.
    pieces: Vec<Crossing>,
}

impl<'a> Stretch<'a> {
    fn new(grid: &'a Costmap, corners: Vec<Point3<f64>>) -> Self {
        let pieces = corners.windows(2).map(|pair| along(grid, pair[0], pair[1])).collect();
        Self { grid, corners, pieces }
    }

    fn pull(&self) -> Self {
        let last = self.corners.len() - 1;
        let mut taut = Self { grid: self.grid, corners: vec![self.corners[0]], pieces: Vec::new() };
        let (mut anchor, mut next) = (self.corners[0], 1);
        while next <= last {
            let lead = if anchor == self.corners[next - 1] {
                self.pieces[next - 1]
            } else {
                along(self.grid, anchor, self.corners[next])
            };
            let up_to = |corner: usize| {
                self.pieces[next..corner].iter().copied().fold(lead, Crossing::then)
            };
            let (corner, mut line) = farthest((next, lead), last, |corner| {
                self.shortcut(anchor, self.corners[corner], up_to(corner))
            });
            let mut reached = self.corners[corner];
            if let Some(&beyond) = self.corners.get(corner + 1) {
                let (mut so_far, mut step) = (up_to(corner), (beyond - reached) / 2.0);
                while step.norm() > PRECISION {
                    let further = so_far.then(along(self.grid, reached, reached + step));
                    if let Some(longer) = self.shortcut(anchor, reached + step, further) {
                        reached += step;
                        so_far = further;
                        line = longer;
                    }
                    step /= 2.0;
                }
            }
            taut.corners.push(reached);
            taut.pieces.push(line);
            (anchor, next) = (reached, corner + 1);
        }
        taut
    }

    /// The line between two points, if it may replace the stretch `old`.
    fn shortcut(&self, from: Point3<f64>, to: Point3<f64>, old: Crossing) -> Option<Crossing> {
        cross(self.grid, [from, to], BERTH).filter(|new| {
            new.length + new.surcharge <= old.length + old.surcharge + 1e-9
                && new.surcharge <= SURCHARGE_LEEWAY * old.surcharge + 1e-9
                && new.peak <= old.peak
        })
    }
}

/// A line that is known to be clear.
fn along(grid: &Costmap, from: Point3<f64>, to: Point3<f64>) -> Crossing {
    let plain = Crossing { length: (to - from).norm(), ..Crossing::default() };
    if grid.is_uniform() { plain } else { cross(grid, [from, to], -SLIVER).unwrap_or(plain) }
}

/// `None` if the line comes within `berth` of a blocked cell. With a negative one it may touch
/// them, as a path from cell to cell does.
fn cross(grid: &Costmap, ends: [Point3<f64>; 2], berth: f64) -> Option<Crossing> {
    let cost_weight = if grid.is_uniform() { 0.0 } else { grid.cost_weight() };
    if grid.is_volume() {
        line_3d::cross(|cell| grid.value(cell), cost_weight, ends, berth)
    } else {
        line::cross(grid.values_in_plane(), cost_weight, ends.map(|end| end.xy()), berth)
    }
}

/// A late index up to `last` for which `line_to` gives a line, with that line. It is found by doubling
/// and halving, from an index whose line is known.
fn farthest(
    mut good: (usize, Crossing),
    last: usize,
    line_to: impl Fn(usize) -> Option<Crossing>,
) -> (usize, Crossing) {
    let first = good.0;
    let (mut bad, mut stride, mut failures) = (last + 1, 1, 0);
    let mut tried = first;
    while tried < last && failures < TRIES {
        tried = (first + stride).min(last);
        stride *= 2;
        if let Some(line) = line_to(tried) {
            (good, bad, failures) = ((tried, line), last + 1, 0);
        } else {
            (bad, failures) = (bad.min(tried), failures + 1);
        }
    }
    while bad - good.0 > 1 {
        let middle = good.0.midpoint(bad);
        match line_to(middle) {
            Some(line) => good = (middle, line),
            None => bad = middle,
        }
    }
    good
}
