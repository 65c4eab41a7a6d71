//! Exact distances to the nearest obstacle. On a grid, by Felzenszwalb and Huttenlocher's two passes.

use rayon::prelude::*;

use super::costmap::CELLS_FOR_A_TASK;
use crate::map::VoxelMap;

/// How [`near_obstacles`] wants a cell marked.
pub(super) fn gap(is_obstacle: bool) -> u16 {
    if is_obstacle { 0 } else { u16::MAX }
}

/// Calls `apply` on each cell that lies within `reach` cells of an obstacle, with the squared
/// distance between their centres. `gaps` holds each cell's [`gap`].
pub(super) fn near_obstacles(
    cells: &mut [u8],
    mut gaps: Vec<u16>,
    width: usize,
    reach: u16,
    apply: impl Fn(&mut u8, u64) + Sync,
) {
    let mut rows: Vec<_> = gaps.chunks_mut(width).collect();
    for _ in 0..2 {
        spread(&mut rows);
        rows.reverse();
    }
    let rows = cells.par_chunks_mut(width).zip(rows).with_min_len(CELLS_FOR_A_TASK / width);
    rows.for_each_init(Vec::new, |envelope, (cells, gaps)| {
        lower_envelope(gaps, reach, envelope);
        let reach = i64::from(reach);
        for (index, parabola) in envelope.iter().enumerate() {
            let end = envelope.get(index + 1).map_or(width as i64, |next| next.from);
            let (from, end) = (parabola.from.max(0), end.min(width as i64));
            for x in from.max(parabola.x - reach)..end.min(parabola.x + reach + 1) {
                let squared = (x - parabola.x).pow(2) + parabola.height;
                if squared <= reach * reach {
                    apply(&mut cells[x as usize], squared as u64);
                }
            }
        }
    });
}

/// Carries each column's distance to an obstacle from row to row.
fn spread(rows: &mut [&mut [u16]]) {
    for index in 1..rows.len() {
        let (done, rest) = rows.split_at_mut(index);
        for (gap, before) in rest[0].iter_mut().zip(&*done[index - 1]) {
            *gap = (*gap).min(before.saturating_add(1));
        }
    }
}

/// The squared distance, along a row, to the nearest obstacle of column `x`.
struct Parabola {
    x: i64,
    height: i64,
    /// The first column in which no other is lower.
    from: i64,
}

fn lower_envelope(gaps: &[u16], reach: u16, envelope: &mut Vec<Parabola>) {
    envelope.clear();
    for (x, &gap) in (0..).zip(gaps).filter(|&(_, &gap)| gap <= reach) {
        let height = i64::from(gap).pow(2);
        let mut from = i64::MIN;
        while let Some(last) = envelope.last() {
            let rise = height + x * x - last.height - last.x * last.x;
            from = rise.div_euclid(2 * (x - last.x)) + 1;
            if from > last.from {
                break;
            }
            envelope.pop();
        }
        envelope.push(Parabola { x, height, from });
    }
}

/// The squared distances in one layer of a volume. A radius spans few voxels, so along each axis in
/// turn every shift within it is tried, on whole rows at a time.
#[derive(Default)]
pub(super) struct Layer {
    squares: Vec<i16>,
    before: Vec<i16>,
}

impl Layer {
    /// Row by row. None is given as more than the square of `reach + 1`.
    pub fn measure(
        &mut self,
        map: &VoxelMap,
        z: usize,
        reach: usize,
        is_obstacle: impl Fn(i8) -> bool,
    ) -> &[i16] {
        let (Self { squares, before }, [width, height, depth]) = (self, map.size);
        let (area, far) = (width * height, (reach as i16 + 1).pow(2));
        squares.clear();
        squares.resize(area, far);
        for layer in z.saturating_sub(reach)..depth.min(z + reach + 1) {
            let rise = layer.abs_diff(z).pow(2) as i16;
            for (square, &voxel) in squares.iter_mut().zip(&map.values[layer * area..][..area]) {
                *square = (*square).min(if is_obstacle(voxel) { rise } else { far });
            }
        }
        // Along y the whole layer shifts as one, and along x each row does.
        for (length, stride) in [(area, width), (width, 1)].into_iter().filter(|_| reach > 0) {
            before.clone_from(squares);
            for (squares, before) in squares.chunks_mut(length).zip(before.chunks(length)) {
                for by in (1..=reach).take_while(|by| by * stride < length) {
                    lower(&mut squares[by * stride..], before, (by * by) as i16);
                    lower(squares, &before[by * stride..], (by * by) as i16);
                }
            }
        }
        squares
    }
}

fn lower(squares: &mut [i16], others: &[i16], added: i16) {
    for (square, other) in squares.iter_mut().zip(others) {
        *square = other.saturating_add(added).min(*square);
    }
}

#[cfg(test)]
mod tests {
    #[test]
    fn distances_match_a_search_of_every_obstacle() {
        for seed in 0..300 {
            let mut rng = fastrand::Rng::with_seed(seed);
            let (width, height, reach) = (rng.usize(1..14), rng.usize(1..14), rng.u16(0..12));
            let rarity = rng.u8(2..40);
            let before: Vec<u8> =
                (0..width * height).map(|_| if rng.u8(..rarity) == 0 { 0 } else { 255 }).collect();
            let mut after = before.clone();
            let record = |cell: &mut u8, squared| *cell = squared as u8;
            let gaps = before.iter().map(|&cell| super::gap(cell == 0)).collect();
            super::near_obstacles(&mut after, gaps, width, reach, record);
            for (a, &found) in after.iter().enumerate() {
                let nearest = (0..before.len())
                    .filter(|&b| before[b] == 0)
                    .map(|b| {
                        (a % width).abs_diff(b % width).pow(2)
                            + (a / width).abs_diff(b / width).pow(2)
                    })
                    .filter(|&squared| squared <= usize::from(reach * reach))
                    .min();
                assert_eq!(usize::from(found), nearest.unwrap_or(255), "seed {seed}");
            }
        }
    }
}
