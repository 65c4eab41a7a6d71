//! Where the tiles lie on a map, and how they and their sides are numbered.

use std::ops::RangeInclusive;

use super::lanes::LANES;
use crate::graph::{Block, Cell};

/// The cells from one tile to the next. Neighbours share a rim, so every step lies inside one tile.
const PITCH: i32 = LANES as i32 - 1;

/// One of the four edges of a tile: 0 is its first row, 1 its first column, 2 its last row and 3 its
/// last column.
pub(super) type Rim = usize;
pub(super) const RIMS: usize = 4;

/// A cell's column and row within its tile.
pub(super) type Local = [usize; 2];

pub(super) fn rim_cell(rim: Rim, lane: usize) -> Local {
    [[lane, 0], [0, lane], [lane, LANES - 1], [LANES - 1, lane]][rim]
}

/// Which of the two tiles at a side is meant: 0 for the one that begins there, and 1 for the one that
/// ends there.
pub(super) type Direction = usize;

/// The direction in which a tile lies from the side at one of its rims.
pub(super) fn inwards(rim: Rim) -> Direction {
    rim / 2
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct TileId(pub(super) u32);

/// The 32 cells that two neighbouring tiles share.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct SideId(pub(super) u32);

impl TileId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }
}

impl SideId {
    pub(super) fn index(self) -> usize {
        self.0 as usize
    }

    /// Whether its lanes run along a row of the map.
    pub(super) fn is_row(self) -> bool {
        self.0.is_multiple_of(2)
    }
}

/// The outermost sides lie off the map, so each side with a free cell has two tiles. A spare column
/// and row of tiles give the last sides their numbers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Layout {
    /// The first cell of the first tile.
    origin: Cell,
    columns: u32,
    rows: u32,
}

impl Layout {
    /// For a map of this size, with the corner of some tile at `corner`.
    pub fn new(width: i32, height: i32, corner: Cell) -> Self {
        let [x, y] = [corner.x, corner.y].map(|at| at.rem_euclid(PITCH) - PITCH);
        let count = |cells: i32| (cells as u32).div_ceil(PITCH as u32) + 1;
        Self { origin: Cell::new(x, y), columns: count(width - x), rows: count(height - y) }
    }

    pub fn origin(self) -> Cell {
        self.origin
    }

    pub fn tiles(self) -> usize {
        self.columns as usize * self.rows as usize
    }

    pub fn sides(self) -> usize {
        2 * self.tiles()
    }

    /// A tile's first cell.
    #[inline]
    pub fn corner(self, tile: TileId) -> Cell {
        let [column, row] = [tile.0 % self.columns, tile.0 / self.columns].map(|it| it as i32);
        self.origin.offset(column * PITCH, row * PITCH)
    }

    pub fn cell(self, tile: TileId, [x, y]: Local) -> Cell {
        self.corner(tile).offset(x as i32, y as i32)
    }

    /// The tile of a cell on the map, and its place there. A cell on a side belongs to the tile that
    /// begins there.
    pub fn locate(self, cell: Cell) -> (TileId, Local) {
        let [x, y, _] = self.origin.towards(cell);
        let tile = TileId((y / PITCH) as u32 * self.columns + (x / PITCH) as u32);
        (tile, [x, y].map(|at| (at % PITCH) as usize))
    }

    /// The tile that begins at a cell, if there is one.
    pub fn tile_at(self, corner: Cell) -> Option<TileId> {
        let [x, y, _] = self.origin.towards(corner);
        let index = |at: i32, count: u32| {
            u32::try_from(at / PITCH).ok().filter(|&index| at % PITCH == 0 && index < count)
        };
        Some(TileId(index(y, self.rows)? * self.columns + index(x, self.columns)?))
    }

    /// Every tile that holds a cell of a block on the map, if only on its rim.
    pub fn tiles_over(self, block: Block) -> impl Iterator<Item = TileId> {
        let (low, high) = (self.origin.towards(block.low), self.origin.towards(block.high));
        let span = move |axis: usize| -> RangeInclusive<u32> {
            ((low[axis] - 1) / PITCH) as u32..=(high[axis] / PITCH) as u32
        };
        span(1).flat_map(move |row| span(0).map(move |column| TileId(row * self.columns + column)))
    }

    /// The side at each of a tile's rims.
    #[inline]
    pub fn sides_of(self, TileId(tile): TileId) -> [SideId; RIMS] {
        [2 * tile, 2 * tile + 1, 2 * (tile + self.columns), 2 * tile + 3].map(SideId)
    }

    /// One of the tiles at a side, and which of its rims the side is.
    #[inline]
    pub fn beside(self, side: SideId, direction: Direction) -> (TileId, Rim) {
        let back = if side.is_row() { self.columns } else { 1 };
        (TileId(side.0 / 2 - direction as u32 * back), side.index() % 2 + 2 * direction)
    }
}
