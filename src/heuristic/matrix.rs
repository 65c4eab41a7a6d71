//! The bound between all pairs of many nodes.

use super::BoundRow;
use crate::graph::{Cell, Cost};

/// What `Bound::between` gives for each pair, row by row. Here the vector lanes run over the nodes
/// and not over the landmarks, so that no pair needs a reduction of its own.
#[multiversion::multiversion(targets = "simd")]
pub(crate) fn all_pairs<F: Fn(Cell, Cell) -> Cost>(
    nodes: &[BoundRow],
    octile: F,
    shift: u32,
) -> Vec<Cost> {
    let landmarks = nodes.first().map_or(0, |node| node.row.len());
    let column = |landmark: usize| nodes.iter().map(|node| node.row[landmark]).collect();
    let columns: Vec<Vec<u32>> = (0..landmarks).map(column).collect();
    let cells: Vec<_> = nodes.iter().map(|node| node.cell).collect();
    let mut matrix = vec![0; nodes.len() * nodes.len()];
    let mut gaps = vec![0; nodes.len()];
    for (from, row) in nodes.iter().zip(matrix.chunks_mut(nodes.len().max(1))) {
        gaps.fill(0);
        for (own, column) in from.row.iter().zip(&columns) {
            for (gap, other) in gaps.iter_mut().zip(column) {
                *gap = own.abs_diff(*other).max(*gap);
            }
        }
        for ((bound, &cell), &gap) in row.iter_mut().zip(&cells).zip(&gaps) {
            *bound = octile(from.cell, cell).max(Cost::from(gap) << shift);
        }
    }
    matrix
}
