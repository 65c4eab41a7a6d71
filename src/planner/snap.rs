//! Finds the free cells that can stand in for a point.

use std::cmp::Reverse;
use std::collections::{BinaryHeap, HashSet};

use nalgebra::Point3;

use super::prepared::PreparedMap;
use crate::graph::{Cell, Region};

/// A region of up to this many square or cubic metres is a pocket, such as clutter leaves on a costmap.
const POCKET: f64 = 0.5;
const SIDES: [[i32; 3]; 6] = [[1, 0, 0], [0, 1, 0], [-1, 0, 0], [0, -1, 0], [0, 0, 1], [0, 0, -1]];

/// For a point on the map, the nearest free cell of each region within `tolerance` cells of it,
/// nearest first.
///
/// The search spreads through the margin around obstacles, but not into them. From a point inside
/// a wall it leaves by the nearest side only, so it never comes out on the other. It ends at free
/// cells outside a pocket, or a free point would hop through a gap that is too narrow for the robot.
pub(super) fn free_cells(
    prepared: &PreparedMap,
    point: Point3<f64>,
    tolerance: f64,
) -> impl Iterator<Item = (Cell, Region)> {
    let (grid, regions, home) = (&prepared.grid, &prepared.regions, Cell::containing_3d(point));
    let distance = move |cell: Cell| (cell.centre_3d() - point).norm();
    let cell_size = prepared.frame().resolution.powi(if grid.is_volume() { 3 } else { 2 });
    let is_pocket = move |region| f64::from(regions.size(region)) * cell_size <= POCKET;
    // Non-negative floats sort as their bits do.
    let mut open = BinaryHeap::from([Reverse((0, home))]);
    let (mut seen, mut found) = (HashSet::new(), Vec::new());
    let mut way_out = if grid.is_wall(home) { f64::INFINITY } else { f64::NEG_INFINITY };
    std::iter::from_fn(move || {
        while let Some(Reverse((_, cell))) = open.pop() {
            if !grid.is_wall(cell) {
                way_out = way_out.min(distance(cell));
            } else if distance(cell) >= way_out {
                continue;
            }
            let region = regions.of(cell);
            if region.is_none_or(is_pocket) {
                for next in SIDES.map(|side| cell.shifted(side)) {
                    let is_near = grid.contains(next) && distance(next) <= tolerance + 1e-9;
                    if is_near && next != home && seen.insert(next) {
                        open.push(Reverse((distance(next).to_bits(), next)));
                    }
                }
            }
            if let Some(region) = region.filter(|region| !found.contains(region)) {
                found.push(region);
                return Some((cell, region));
            }
        }
        None
    })
}
