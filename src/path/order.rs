//! The order of points that share a cell, between which the grid sees no distance.

use nalgebra::Point3;

/// Sorts `items` into a short straight-line route from one point to another, or to anywhere: the
/// nearest neighbour first, and then 2-opt. Items at one place keep their order, side by side.
pub(crate) fn shortest_order<T>(
    items: &mut [T],
    position: impl Fn(&T) -> Point3<f64>,
    from: Point3<f64>,
    to: Option<Point3<f64>>,
) {
    let before = |items: &[T], index: usize| items[..index].last().map_or(from, &position);
    for index in 0..items.len() {
        let last = before(items, index);
        let gap = |&other: &usize| (position(&items[other]) - last).norm_squared();
        let nearest = (index..items.len()).min_by(|a, b| gap(a).total_cmp(&gap(b)));
        items[index..=nearest.unwrap_or(index)].rotate_right(1);
    }
    let mut improved = true;
    while std::mem::take(&mut improved) {
        for first in 0..items.len() {
            for last in first + 1..items.len() {
                let (entry, exit) =
                    (before(items, first), items.get(last + 1).map(&position).or(to));
                let links = |a: usize, b: usize| {
                    let onward = exit.map_or(0.0, |exit| (position(&items[b]) - exit).norm());
                    (position(&items[a]) - entry).norm() + onward
                };
                if links(last, first) < links(first, last) - 1e-6 {
                    items[first..=last].reverse();
                    improved = true;
                }
            }
        }
    }
}
