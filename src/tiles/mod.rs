//! Exact searches on a grid with soft costs, a whole side of a tile at a time.
//!
//! The grid is cut into tiles of 32 × 32 cells, and neighbours share a *side* of 32 cells. Each tile has
//! a table of the distances inside it between the cells of its sides. A search keeps the costs of a side
//! in vector *lanes*, and crosses a tile by adding some of them to the table's rows.
//! `docs/algorithm.md` has the design.

mod bounds;
mod crossing;
mod field;
mod landmarks;
pub(crate) mod lanes;
mod layout;
mod leg;
mod search;
mod steps;
mod sweep;
mod table;
mod terminals;
#[cfg(test)]
mod tests;
mod trace;

use std::hash::BuildHasher;
use std::sync::Arc;

use rayon::prelude::*;
use rustc_hash::{FxBuildHasher, FxHashMap};

pub(crate) use bounds::SideBounds;
pub(crate) use crossing::Crossing;
pub(crate) use landmarks::SideLandmarks;
pub(crate) use layout::SideId;
use layout::{Layout, TileId};
pub(crate) use leg::LegSearch;
pub(crate) use search::{Guide, Keys, SLACK, Search};
use steps::{Cells, StepRules, cells_at};
use table::{Builder, Table};
pub(crate) use terminals::Terminals;

use crate::graph::{Block, Cell, Grid};

/// A map whose tables would take more memory than this is searched cell by cell.
const MOST_BYTES: usize = 2 << 30;

/// The tables of one version of a map. Later versions share those that have not changed.
#[derive(Clone)]
pub(crate) struct Tiles {
    layout: Layout,
    rules: Arc<StepRules>,
    tables: Vec<Arc<Table>>,
    /// The hash of each tile's cells.
    hashes: Vec<u64>,
}

impl Tiles {
    /// Builds the tables on all cores. `None` if they would take too much memory.
    ///
    /// `earlier` is an older version with its tables to share, and the cell of this grid at which that
    /// version's first cell lies.
    pub fn new(grid: &Grid, earlier: Option<(&Self, Cell)>) -> Option<Self> {
        let rules = StepRules::of(grid);
        let earlier = earlier.filter(|(old, _)| *old.rules == rules);
        let corner = earlier.map_or(Cell::new(-1, -1), |(old, offset)| {
            old.layout.origin().offset(offset.x, offset.y)
        });
        let layout = Layout::new(grid.width, grid.height, corner);
        let rules = earlier.map_or_else(|| Arc::new(rules), |(old, _)| Arc::clone(&old.rules));
        let mut new = Self { layout, rules, tables: Vec::new(), hashes: Vec::new() };
        let all: Vec<_> = (0..layout.tiles() as u32).map(TileId).collect();
        (new.hashes, new.tables) = new.find_tables(grid, &all, earlier.map(|(old, _)| old))?;
        Some(new)
    }

    /// The tiles of a grid that differs from this one's only within some blocks.
    pub fn patched(&self, grid: &Grid, blocks: &[Block]) -> Option<Self> {
        let mut changed: Vec<_> =
            blocks.iter().flat_map(|&block| self.layout.tiles_over(block)).collect();
        changed.sort_unstable();
        changed.dedup();
        changed.retain(|&tile| self.table(tile).cells != self.cells_of(grid, tile));
        let (hashes, tables) = self.find_tables(grid, &changed, Some(self))?;
        let mut new = self.clone();
        for ((tile, hash), table) in changed.into_iter().zip(hashes).zip(tables) {
            new.hashes[tile.index()] = hash;
            new.tables[tile.index()] = table;
        }
        Some(new)
    }

    /// The hash and the table of each of these tiles. A table is built only if `earlier` has none for
    /// the same cells.
    fn find_tables(
        &self,
        grid: &Grid,
        tiles: &[TileId],
        earlier: Option<&Self>,
    ) -> Option<(Vec<u64>, Vec<Arc<Table>>)> {
        /// Fewer tiles than this are read before another thread has woken.
        const TILES_FOR_A_TASK: usize = 256;
        let each_tile = || tiles.par_iter().with_min_len(TILES_FOR_A_TASK);
        let hash =
            |&tile: &TileId| FxBuildHasher.hash_one(self.cells_of(grid, tile).as_flattened());
        let hashes: Vec<_> = each_tile().map(hash).collect();

        let mut missing: FxHashMap<_, _> =
            hashes.iter().copied().zip(tiles.iter().copied()).collect();
        let bytes = missing.values().map(|&tile| Table::bytes_for(&self.cells_of(grid, tile)));
        if bytes.sum::<usize>() > MOST_BYTES {
            return None;
        }
        let mut by_hash = FxHashMap::default();
        for (hash, table) in earlier.iter().flat_map(|old| old.hashes.iter().zip(&old.tables)) {
            if missing.remove(hash).is_some() {
                by_hash.insert(*hash, Arc::clone(table));
            }
        }
        let missing: Vec<_> = missing.into_iter().collect();
        by_hash.par_extend(missing.into_par_iter().map_init(
            Builder::new,
            |builder, (hash, tile)| {
                (hash, Arc::new(builder.build(&self.cells_of(grid, tile), &self.rules)))
            },
        ));

        let tables = each_tile().zip(&hashes).map(|(&tile, hash)| {
            let cells = self.cells_of(grid, tile);
            if by_hash[hash].cells == cells {
                Arc::clone(&by_hash[hash])
            } else {
                // Other cells have the same hash.
                Arc::new(Builder::new().build(&cells, &self.rules))
            }
        });
        let tables = tables.collect();
        Some((hashes, tables))
    }

    fn cells_of(&self, grid: &Grid, tile: TileId) -> Cells {
        cells_at(grid, self.layout.corner(tile))
    }

    #[inline]
    fn table(&self, tile: TileId) -> &Arc<Table> {
        &self.tables[tile.index()]
    }

    /// The tiles whose tables differ from those of a version with the same layout.
    fn changed_since(&self, old: &Self) -> Vec<TileId> {
        let pairs = self.tables.iter().zip(&old.tables).zip(0..);
        pairs.filter(|((own, old), _)| !Arc::ptr_eq(own, old)).map(|(_, it)| TileId(it)).collect()
    }
}
