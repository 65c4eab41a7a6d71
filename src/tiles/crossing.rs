//! The part of a path that lies in one tile. Its cells are found only when they are needed.

use std::sync::Arc;

use super::Tiles;
use super::lanes::LANES;
use super::layout::{Local, TileId};
use super::table::{Table, octile};
use crate::graph::Cell;

/// Straight steps come first, so that they win ties.
const STEPS: [[isize; 2]; 8] =
    [[1, 0], [0, 1], [-1, 0], [0, -1], [1, 1], [-1, 1], [-1, -1], [1, -1]];

pub(crate) struct Crossing {
    table: Arc<Table>,
    /// The tile's first cell.
    corner: Cell,
    ends: [Local; 2],
    cost: u32,
}

impl Crossing {
    pub(super) fn new(tiles: &Tiles, tile: TileId, ends: [Local; 2], cost: u32) -> Self {
        Self { table: Arc::clone(tiles.table(tile)), corner: tiles.layout.corner(tile), ends, cost }
    }

    /// Turns a path round.
    pub fn reverse_all(path: &mut [Self]) {
        path.reverse();
        for crossing in path {
            crossing.ends.reverse();
        }
    }

    /// Moves it to a map on which the old map's first cell lies at `offset`.
    pub fn shift(&mut self, offset: [i32; 3]) {
        self.corner = self.corner.shifted(offset);
    }

    /// Whether its tile is unchanged among these.
    pub fn holds_on(&self, tiles: &Tiles) -> bool {
        let tile = tiles.layout.tile_at(self.corner);
        tile.is_some_and(|tile| Arc::ptr_eq(tiles.table(tile), &self.table))
    }

    /// Its cells in order, with both ends.
    pub fn cells(&self) -> impl Iterator<Item = Cell> {
        let cells = self.octile_walk().unwrap_or_else(|| self.descend());
        cells.into_iter().map(|[x, y]| self.corner.offset(x as i32, y as i32))
    }

    /// A path with its diagonal steps first or last, if one of those two is as cheap. That spares a sweep.
    fn octile_walk(&self) -> Option<Vec<Local>> {
        let [from, to] = self.ends;
        if self.cost != octile(from, to) {
            return None;
        }
        let is_free = |cells: &Vec<Local>| {
            let Table { cells: values, rules, .. } = &*self.table;
            cells.windows(2).all(|it| rules.cost(values, it[0], it[1]) == octile(it[0], it[1]))
        };
        Some(diagonals_first(from, to)).filter(is_free).or_else(|| {
            let mut cells = diagonals_first(to, from);
            cells.reverse();
            Some(cells).filter(is_free)
        })
    }

    /// Follows the distances from the far end downhill, and turns only where it must.
    fn descend(&self) -> Vec<Local> {
        let ([from, to], Table { cells: values, rules, .. }) = (self.ends, &*self.table);
        self.table.with_distances_from(to, |distance| {
            let mut cells = Vec::with_capacity(2 * LANES);
            let (mut at, mut heading) = (from, STEPS[0]);
            cells.push(at);
            while at != to {
                let left = distance(at);
                let downhill = |step: [isize; 2]| {
                    let next = [0, 1].map(|axis| at[axis].wrapping_add_signed(step[axis]));
                    let is_inside = next[0] < LANES && next[1] < LANES;
                    (is_inside && distance(next) + rules.cost(values, at, next) == left)
                        .then_some((next, step))
                };
                (at, heading) = downhill(heading)
                    .or_else(|| STEPS.into_iter().find_map(downhill))
                    .expect("some neighbour gave the cell its distance");
                cells.push(at);
            }
            cells
        })
    }
}

fn diagonals_first(from: Local, to: Local) -> Vec<Local> {
    let steps = from[0].abs_diff(to[0]).max(from[1].abs_diff(to[1]));
    let after = |step: usize| {
        [0, 1].map(|axis| to[axis].clamp(from[axis].saturating_sub(step), from[axis] + step))
    };
    (0..=steps).map(after).collect()
}
