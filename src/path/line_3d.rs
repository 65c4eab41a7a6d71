//! What a straight line crosses in a volume, in fractional voxels.

use nalgebra::{Point3, Vector3};

use super::crossing::{Crossing, SLIVER};
use crate::graph::{Block, Cell};

/// `None` if the line comes within `berth` of a blocked voxel, or if that is negative, enters one.
/// Both ends lie in the volume.
pub(super) fn cross(
    value_of: impl Fn(Cell) -> Option<u8>,
    cost_weight: f64,
    ends @ [from, to]: [Point3<f64>; 2],
    berth: f64,
) -> Option<Crossing> {
    let mut crossing = Crossing { length: (to - from).norm(), ..Crossing::default() };
    if berth > 0.0 && (values_beside(&value_of, ends, berth)? == 0 || cost_weight == 0.0) {
        return Some(crossing);
    }
    for (middle, length) in pieces(ends) {
        let value = value_touching(&value_of, middle)?;
        crossing.surcharge += length * f64::from(value) * cost_weight / 100.0;
        crossing.peak = crossing.peak.max(if cost_weight > 0.0 { value } else { 0 });
    }
    Some(crossing)
}

/// The value of a free voxel that a point lies in, or on the border of.
pub(super) fn value_touching(
    value_of: impl Fn(Cell) -> Option<u8>,
    point: Point3<f64>,
) -> Option<u8> {
    value_of(Cell::containing_3d(point)).or_else(|| {
        let [low, high] =
            [-SLIVER, SLIVER].map(|by| Cell::containing_3d(point + Vector3::repeat(by)));
        Block { low, high }.cells().find_map(&value_of)
    })
}

/// The middle and the length of the line's part in each voxel.
fn pieces([from, to]: [Point3<f64>; 2]) -> impl Iterator<Item = (Point3<f64>, f64)> {
    let length = (to - from).norm();
    let heading = (to - from) / length;
    // How far along the line the next border of each axis lies, and how far apart they are.
    let pitch = heading.map(|share| 1.0 / share.abs());
    let mut borders = Vector3::from_fn(|axis, _| {
        let within = from[axis] - from[axis].floor();
        let left = if heading[axis] < 0.0 { within } else { 1.0 - within };
        if pitch[axis].is_finite() { left * pitch[axis] } else { f64::INFINITY }
    });
    let mut done = 0.0;
    let all = std::iter::from_fn(move || {
        let axis = borders.imin();
        let (enter, leave) = (done, borders[axis].min(length));
        (done, borders[axis]) = (leave, borders[axis] + pitch[axis]);
        (enter < length).then(|| (from + heading * enter.midpoint(leave), leave - enter))
    });
    all.filter(|&(_, length)| length > SLIVER)
}

/// The values in a box around the line's part in each slab of its longest axis, with their bits
/// joined. `None` if a voxel there is blocked.
fn values_beside(
    value_of: impl Fn(Cell) -> Option<u8>,
    [from, to]: [Point3<f64>; 2],
    berth: f64,
) -> Option<u8> {
    let axis = (to - from).iamax();
    let (from, to) = if from[axis] <= to[axis] { (from, to) } else { (to, from) };
    if to[axis] - from[axis] < 2.0 * SLIVER {
        return Some(0);
    }
    let slope = (to - from) / (to[axis] - from[axis]);
    // Exact above -1, and quicker than `floor` where the baseline has no instruction for that.
    let floor = |at: f64| (at + 1.0) as i32 - 1;
    let (first, last) = (floor(from[axis] + SLIVER), floor(to[axis] - SLIVER));
    let mut any = 0;
    for slab in first..=last {
        let span = [f64::from(slab).max(from[axis]), f64::from(slab + 1).min(to[axis])];
        let [enter, leave] = span.map(|at| from + slope * (at - from[axis]));
        // A goal may lie at the very edge of its voxel, and the line must still get there.
        let berth = if slab == first || slab == last { SLIVER } else { berth };
        let [mut low, mut high] = [(enter.inf(&leave), -berth), (enter.sup(&leave), berth)]
            .map(|(corner, by)| [0, 1, 2].map(|other| floor(corner[other] + by)));
        (low[axis], high[axis]) = (slab, slab);
        for z in low[2]..=high[2] {
            for y in low[1]..=high[1] {
                for x in low[0]..=high[0] {
                    any |= value_of(Cell { z, y, x })?;
                }
            }
        }
    }
    Some(any)
}
