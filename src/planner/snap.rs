//! Finds the free cell that stands in for a blocked point.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use nalgebra::Point2;

use super::prepared::PreparedMap;
use crate::graph::{Cell, Region};

/// The cell of a point on the map if it is free, and else the nearest free cell of a `wanted`
/// region within `tolerance` cells.
///
/// The search spreads through the margin around obstacles, but not into them. From a point inside
/// a wall it leaves by the nearest side only, so it never comes out on the other.
pub(super) fn free_cell(
    prepared: &PreparedMap,
    point: Point2<f64>,
    tolerance: f64,
    wanted: impl Fn(Region) -> bool,
) -> Option<(Cell, Region)> {
    let (grid, home) = (&prepared.grid, Cell::containing(point));
    if let Some(region) = prepared.regions.of(home) {
        return wanted(region).then_some((home, region));
    }
    let distance = |cell: Cell| (cell.centre() - point).norm();
    // Non-negative floats sort as their bits do.
    let mut open = BinaryHeap::from([Reverse((0, home))]);
    let mut seen = HashSet::from([home]);
    let mut way_out = if grid.is_wall(home) { f64::INFINITY } else { f64::NEG_INFINITY };
    while let Some(Reverse((_, cell))) = open.pop() {
        if !grid.is_wall(cell) {
            way_out = way_out.min(distance(cell));
        } else if distance(cell) >= way_out {
            continue;
        }
        if let Some(region) = prepared.regions.of(cell).filter(|&region| wanted(region)) {
            return Some((cell, region));
        }
        for next in [(1, 0), (0, 1), (-1, 0), (0, -1)].map(|(dx, dy)| cell.offset(dx, dy)) {
            if grid.contains(next) && distance(next) <= tolerance + 1e-9 && seen.insert(next) {
                open.push(Reverse((distance(next).to_bits(), next)));
            }
        }
    }
    None
}
