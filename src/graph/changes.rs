//! Where a grid has got cheaper than an older one. Only there can a lower bound have become false.

use super::grid::{Cell, Grid};
use super::shape::MARGIN;
use crate::map::Area;

/// The side of a tile, in cells.
const TILE: usize = 16;

pub(crate) struct Changes {
    /// Tiles that hold both ends of every edge that is new or costs less.
    pub cheaper: Vec<Area>,
    /// How many cells were free and are blocked.
    pub blocked: usize,
}

impl Changes {
    /// `offset` is where the old grid's first cell lies in the new. `None` if the parameters make
    /// edges cheaper everywhere.
    pub fn between(old: &Grid, new: &Grid, offset: [i32; 2]) -> Option<Self> {
        if new.cost_weight() < old.cost_weight() || (new.cuts_corners() && !old.cuts_corners()) {
            return None;
        }
        let (width, height) = (new.width as usize, new.height as usize);
        let mut changes = Self { cheaper: Vec::new(), blocked: 0 };
        let (mut before, mut is_cheaper) = (vec![MARGIN; width], vec![false; width.div_ceil(TILE)]);
        for first in (0..height).step_by(TILE) {
            for y in first..height.min(first + TILE) {
                let (now, (columns, values)) =
                    (new.row(y as i32), old.row_under(new, y as i32, offset));
                if now == values {
                    continue;
                }
                before.fill(MARGIN);
                before[columns].copy_from_slice(values);
                for (is_cheaper, (now, before)) in
                    is_cheaper.iter_mut().zip(now.chunks(TILE).zip(before.chunks(TILE)))
                {
                    if now == before {
                        continue;
                    }
                    for (&now, &before) in now.iter().zip(before) {
                        *is_cheaper |= now < before.min(MARGIN);
                        changes.blocked += usize::from(now >= MARGIN && before < MARGIN);
                    }
                }
            }
            for (tile, is_cheaper) in is_cheaper.iter_mut().enumerate() {
                if std::mem::take(is_cheaper) {
                    let area =
                        Area { columns: tile * TILE..(tile + 1) * TILE, rows: first..first + TILE };
                    changes.cheaper.push(area.grown(1).clipped(width, height));
                }
            }
        }
        Some(changes)
    }
}

impl Grid {
    /// Whether the cells of an area, which may reach past the map, cost the same on another grid.
    pub fn is_like(&self, other: &Self, area: &Area) -> bool {
        let whole = |grid: &Self| (grid.width, grid.height, grid.shape, grid.is_uniform());
        let Area { columns, rows } =
            area.clone().clipped(self.width as usize, self.height as usize);
        let is_alike = |y| self.row(y)[columns.clone()] == other.row(y)[columns.clone()];
        whole(self) == whole(other) && (rows.start as i32..rows.end as i32).all(is_alike)
    }

    /// The free cells of an area of the grid.
    pub fn free_cells(&self, Area { columns, rows }: &Area) -> impl Iterator<Item = Cell> {
        let cells =
            rows.clone().flat_map(|y| columns.clone().map(move |x| Cell::new(x as i32, y as i32)));
        cells.filter(|&cell| self.value(cell).is_some())
    }
}
