//! Where a costmap has got cheaper than an older one. Only there can a lower bound have become false.

use super::shape::MARGIN;
use super::{Block, Cell, Costmap};

/// The side of a block in cells, on a grid and in a volume.
const BLOCK: (usize, usize) = (16, 8);

pub(crate) struct Changes {
    /// Blocks that hold both ends of every edge that is new or costs less.
    pub cheaper: Vec<Block>,
    /// How many cells were free and are blocked.
    pub blocked: usize,
}

impl Changes {
    /// `offset` is where the old one's first cell lies in the new. `None` if the parameters make
    /// edges cheaper everywhere.
    pub fn between(old: &Costmap, new: &Costmap, offset: [i32; 3]) -> Option<Self> {
        if new.cost_weight() < old.cost_weight() || (new.cuts_corners() && !old.cuts_corners()) {
            return None;
        }
        let (side, width) = (if new.is_volume() { BLOCK.1 } else { BLOCK.0 }, new.width as usize);
        let block = |low: Cell| Block { low, high: low.shifted([side as i32 - 1; 3]) };
        let mut changes = Self { cheaper: Vec::new(), blocked: 0 };
        let (mut before, mut is_cheaper) = (vec![MARGIN; width], vec![false; width.div_ceil(side)]);
        let starts = |end: i32| (0..end).step_by(side);
        for first in starts(new.depth).flat_map(|z| starts(new.height).map(move |y| [0, y, z])) {
            for row in block(first.into()).grown_within(0, new.whole()).rows() {
                if offset == [0; 3] && new.shares_row(old, row) {
                    continue;
                }
                let (now, (columns, values)) = (new.row(row), old.row_under(new, row, offset));
                if now == values {
                    continue;
                }
                before.fill(MARGIN);
                before[columns].copy_from_slice(values);
                for (is_cheaper, (now, before)) in
                    is_cheaper.iter_mut().zip(now.chunks(side).zip(before.chunks(side)))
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
            for (x, is_cheaper) in starts(new.width).zip(&mut is_cheaper) {
                if std::mem::take(is_cheaper) {
                    changes
                        .cheaper
                        .push(block(Cell { x, ..first.into() }).grown_within(1, new.whole()));
                }
            }
        }
        Some(changes)
    }
}

impl Costmap {
    /// Whether the cells of a block on the map cost the same on another.
    pub fn is_like(&self, other: &Self, block: Block) -> bool {
        let whole = |map: &Self| (map.whole().high, map.is_volume(), map.shape, map.is_uniform());
        let columns = block.low.x as usize..=block.high.x as usize;
        let is_alike = |row: Cell| {
            self.shares_row(other, row)
                || self.row(row)[columns.clone()] == other.row(row)[columns.clone()]
        };
        whole(self) == whole(other) && block.rows().all(is_alike)
    }
}
