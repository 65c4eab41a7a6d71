//! Spreads distances over all the sides of a map, with no heuristic.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::Tiles;
use super::lanes::{self, FAR, Lanes, Mask};
use super::layout::{RIMS, SideId, TileId, inwards};
use super::table::RimCosts;

/// Lowers the distances in a column, which has one vector for each side, until no path through a tile
/// can lower one further. A distance that does not fit 31 bits stays unreached.
pub(super) struct Sweep<'a> {
    tiles: &'a Tiles,
    column: &'a mut [Lanes],
    /// For each side, the lanes that have yet to enter each of its two tiles.
    open: Vec<[Mask; 2]>,
    /// For each side, its key in the queue, or [`FAR`].
    queued: Vec<u32>,
    /// Sides by their least open distance.
    queue: BinaryHeap<Reverse<(u32, SideId)>>,
}

impl<'a> Sweep<'a> {
    pub fn new(tiles: &'a Tiles, column: &'a mut [Lanes]) -> Self {
        let (open, queued) = (vec![[0; 2]; column.len()], vec![FAR; column.len()]);
        Self { tiles, column, open, queued, queue: BinaryHeap::new() }
    }

    /// Lowers the sides of a tile to what some paths through it cost.
    pub fn offer(&mut self, tile: TileId, offers: &RimCosts) {
        let free = self.tiles.table(tile).free;
        for (rim, side) in self.tiles.layout.sides_of(tile).into_iter().enumerate() {
            if free[rim] == 0 {
                continue;
            }
            let (fallen, least) = lanes::lower(&mut self.column[side.index()], &offers[rim]);
            let open = &mut self.open[side.index()];
            open[inwards(rim)] &= !fallen;
            open[1 - inwards(rim)] |= fallen;
            if least < self.queued[side.index()] {
                self.queued[side.index()] = least;
                self.queue.push(Reverse((least, side)));
            }
        }
    }

    /// Returns how often it has crossed a tile.
    pub fn finish(mut self) -> u64 {
        let mut offers = [Lanes::UNREACHED; RIMS];
        let mut crossings = 0;
        while let Some(Reverse((key, side))) = self.queue.pop() {
            if self.queued[side.index()] != key {
                continue;
            }
            self.queued[side.index()] = FAR;
            for direction in 0..2 {
                let open = std::mem::take(&mut self.open[side.index()][direction]);
                if open == 0 {
                    continue;
                }
                let (tile, rim) = self.tiles.layout.beside(side, direction);
                let (table, costs) = (self.tiles.table(tile), &self.column[side.index()]);
                let entering = open & table.useful_lanes(rim, costs);
                if entering != 0 {
                    table.cross(rim, costs, entering, &mut offers);
                    self.offer(tile, &offers);
                    crossings += 1;
                }
            }
        }
        crossings
    }
}

/// Each side's distances from the nearest of some sources, which are given by their tiles and their
/// distances to those tiles' rims. Also returns how often it has crossed a tile.
pub(super) fn column_from(
    tiles: &Tiles,
    sources: impl IntoIterator<Item = (TileId, RimCosts)>,
) -> (Vec<Lanes>, u64) {
    let mut column = vec![Lanes::UNREACHED; tiles.layout.sides()];
    let mut sweep = Sweep::new(tiles, &mut column);
    for (tile, to_rims) in sources {
        sweep.offer(tile, &to_rims);
    }
    let crossings = sweep.finish();
    (column, crossings)
}

/// The distance of a cell by a column, from its tile and its distances to that tile's rims.
pub(super) fn distance_in(tiles: &Tiles, column: &[Lanes], tile: TileId, to: &RimCosts) -> u32 {
    let sides = tiles.layout.sides_of(tile).into_iter().zip(to);
    sides.map(|(side, to)| lanes::least_sum(&column[side.index()], to)).fold(FAR, u32::min)
}

/// The offers by which the new tables of some tiles lower a column.
pub(super) fn shortcuts(
    tiles: &Tiles,
    column: &[Lanes],
    changed: &[TileId],
) -> Vec<(TileId, RimCosts)> {
    let mut shortcuts = Vec::new();
    for &tile in changed {
        let (table, sides) = (tiles.table(tile), tiles.layout.sides_of(tile));
        for rim in (0..RIMS).filter(|&rim| table.free[rim] != 0) {
            let costs = &column[sides[rim].index()];
            let mut offers = [Lanes::UNREACHED; RIMS];
            table.cross(rim, costs, table.useful_lanes(rim, costs), &mut offers);
            let lowers = |to: usize| {
                table.free[to] != 0
                    && lanes::lower(&mut column[sides[to].index()].clone(), &offers[to]).0 != 0
            };
            if (0..RIMS).any(lowers) {
                shortcuts.push((tile, offers));
            }
        }
    }
    shortcuts
}

/// A copy of a column, with the [`shortcuts`] spread over the map.
pub(super) fn lowered(
    tiles: &Tiles,
    column: &[Lanes],
    shortcuts: &[(TileId, RimCosts)],
) -> Vec<Lanes> {
    let mut column = column.to_vec();
    let mut sweep = Sweep::new(tiles, &mut column);
    for (tile, offers) in shortcuts {
        sweep.offer(*tile, offers);
    }
    sweep.finish();
    column
}
