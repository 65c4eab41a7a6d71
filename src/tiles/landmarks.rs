//! Distances from a few landmarks to the sides of all tiles.
//!
//! The triangle bound needs no true distances, only that no two cells differ by more than a path
//! between them costs. So an obstacle that appears changes nothing, and a new shortcut only lowers
//! some distances.

use std::collections::BTreeMap;
use std::sync::Arc;

use multiversion::multiversion;
use rayon::prelude::*;

use super::Tiles;
use super::lanes::{self, FAR, Lanes, Mask, each};
use super::layout::{RIMS, Rim, SideId, TileId, rim_cell};
use super::sweep;
use crate::graph::{Cell, Cost, Regions, STEP};
use crate::heuristic::placement::Placement;

/// The most memory for the landmarks of one map.
const MOST_BYTES: usize = 1 << 30;
/// The landmarks are placed anew once many tiles differ from the map that they were placed on: this
/// share of the tiles that a path could enter there, and at least this many.
const OUTDATED_SHARE: f64 = 0.25;
const OUTDATED_TILES: usize = 16;

/// How many landmarks are compared in one vector.
pub(super) const GROUP: usize = 16;

/// A cell's distance from each landmark of a group. A group that is not full is padded with zeros.
pub(super) type Group = [u32; GROUP];

/// For each landmark of a group, the least and the greatest distance among the reached cells of a side.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Ranges {
    least: Group,
    greatest: Group,
}

#[derive(Clone)]
pub(crate) struct SideLandmarks {
    /// For each landmark, one vector for each side.
    columns: Vec<Arc<Vec<Lanes>>>,
    /// Side by side, one entry for each group.
    ranges: Arc<Vec<Ranges>>,
    /// The hashes of the tiles on which the landmarks were placed.
    placed_on: Arc<Vec<u64>>,
    /// How many tiles may differ from those.
    most_differing: usize,
}

/// A cell of a side at which a landmark may be placed.
#[derive(Clone, Copy)]
struct Candidate {
    tile: TileId,
    rim: Rim,
    lane: usize,
}

impl SideLandmarks {
    /// The most landmarks that memory allows.
    pub fn most(tiles: &Tiles) -> usize {
        MOST_BYTES / size_of::<Lanes>() / tiles.layout.sides()
    }

    /// Places `count` landmarks in each large region, as far from each other as can be.
    pub fn place(tiles: &Tiles, regions: &Regions, count: usize) -> Self {
        let mut columns: Vec<Vec<Lanes>> = Vec::new();
        let mut placement = Placement::new(candidates(tiles, regions));
        while columns.len() < count {
            let describe = |Candidate { tile, rim, lane }| {
                let side = tiles.layout.sides_of(tile)[rim].index();
                let distances: Vec<_> = columns.iter().map(|column| column[side][lane]).collect();
                (tiles.layout.cell(tile, rim_cell(rim, lane)), distances)
            };
            let between = |a: &(Cell, Vec<u32>), b: &(Cell, Vec<u32>)| {
                let gaps = a.1.iter().zip(&b.1).map(|(a, b)| a.abs_diff(*b));
                STEP.between(a.0, b.0).max(gaps.max().unwrap_or(0).into())
            };
            let batch = placement.next_batch(count, describe, between);
            columns.par_extend(batch.par_iter().map(|sources| {
                let source = |it: &Candidate| {
                    let table = tiles.table(it.tile);
                    (it.tile, std::array::from_fn(|to| *table.distances(it.rim, it.lane, to)))
                };
                sweep::column_from(tiles, sources.iter().map(source)).0
            }));
        }
        Self::of_columns(tiles, columns)
    }

    pub(super) fn of_columns(tiles: &Tiles, columns: Vec<Vec<Lanes>>) -> Self {
        let columns: Vec<_> = columns.into_iter().map(Arc::new).collect();
        let ranges = vec![Ranges::default(); tiles.layout.sides() * columns.len().div_ceil(GROUP)];
        let usable = tiles.tables.iter().filter(|table| table.free != [0; RIMS]).count();
        let mut new = Self {
            columns,
            ranges: Arc::new(ranges),
            placed_on: Arc::new(tiles.hashes.clone()),
            most_differing: ((usable as f64 * OUTDATED_SHARE) as usize).max(OUTDATED_TILES),
        };
        new.measure_ranges(&(0..new.count()).collect::<Vec<_>>());
        new
    }

    /// These landmarks for a later version of the tiles. `None` if they should be placed anew.
    pub fn repaired(&self, old: &Tiles, new: &Tiles) -> Option<Self> {
        let differing = self.placed_on.iter().zip(&new.hashes).filter(|(a, b)| a != b).count();
        if old.layout != new.layout || old.rules != new.rules || differing > self.most_differing {
            return None;
        }
        let changed = new.changed_since(old);
        let shortcuts = self.columns.iter().map(|column| sweep::shortcuts(new, column, &changed));
        let shortcuts: Vec<_> = shortcuts.enumerate().filter(|(_, it)| !it.is_empty()).collect();
        let lowered: Vec<_> = shortcuts.iter().map(|&(landmark, _)| landmark).collect();
        let columns = shortcuts
            .into_par_iter()
            .map(|(landmark, shortcuts)| sweep::lowered(new, &self.columns[landmark], &shortcuts));
        let mut repaired = self.clone();
        for (&landmark, column) in lowered.iter().zip(columns.collect::<Vec<_>>()) {
            repaired.columns[landmark] = Arc::new(column);
        }
        repaired.measure_ranges(&lowered);
        Some(repaired)
    }

    /// Must follow each change of these landmarks' columns, or the bounds become false.
    fn measure_ranges(&mut self, landmarks: &[usize]) {
        const SIDES_FOR_A_TASK: usize = 1024;
        if landmarks.is_empty() {
            return;
        }
        let groups = self.groups();
        let sides = Arc::make_mut(&mut self.ranges).par_chunks_mut(groups).enumerate();
        sides.with_min_len(SIDES_FOR_A_TASK).for_each(|(side, ranges)| {
            for &landmark in landmarks {
                let (ranges, member) = (&mut ranges[landmark / GROUP], landmark % GROUP);
                (ranges.least[member], ranges.greatest[member]) =
                    lanes::range(&self.columns[landmark][side]);
            }
        });
    }

    /// Whether no distance has changed since an earlier version.
    pub fn is_same_as(&self, earlier: &Self) -> bool {
        Arc::ptr_eq(&self.ranges, &earlier.ranges)
    }

    pub fn count(&self) -> usize {
        self.columns.len()
    }

    pub(super) fn groups(&self) -> usize {
        self.count().div_ceil(GROUP)
    }

    #[inline]
    pub(super) fn column(&self, landmark: usize) -> &[Lanes] {
        &self.columns[landmark]
    }

    #[inline]
    fn ranges(&self, side: SideId) -> &[Ranges] {
        &self.ranges[side.index() * self.groups()..][..self.groups()]
    }

    /// No path from any cell of a side to the cell with these distances costs less.
    #[inline]
    pub(super) fn bound(&self, side: SideId, target: &[Group]) -> Cost {
        let groups = self.ranges(side).iter().zip(target);
        groups.map(|(ranges, target)| gap_to_ranges(ranges, target)).max().unwrap_or(0).into()
    }

    /// Raises each lane's bound on its distance to the cell with these distances. The bounds are at
    /// least `floor` already, or will be, so landmarks that cannot beat that are skipped.
    #[inline]
    pub(super) fn raise(&self, bounds: &mut Lanes, side: SideId, target: &[Group], floor: u32) {
        for (group, (ranges, target)) in self.ranges(side).iter().zip(target).enumerate() {
            let columns = &self.columns[group * GROUP..];
            for member in each(reaching(ranges, target, floor)) {
                if let Some(column) = columns.get(member) {
                    lanes::raise_to_gap(bounds, &column[side.index()], target[member]);
                }
            }
        }
    }
}

/// The middle of each stretch of free cells on a side, region by region.
fn candidates(tiles: &Tiles, regions: &Regions) -> Vec<Vec<Candidate>> {
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    for (tile, table) in (0..).map(TileId).zip(&tiles.tables) {
        for rim in 0..2 {
            let free = table.free[rim];
            for (first, last) in each(free & !(free << 1)).zip(each(free & !(free >> 1))) {
                let lane = first.midpoint(last);
                let region = regions.of(tiles.layout.cell(tile, rim_cell(rim, lane)));
                parts.entry(region).or_default().push(Candidate { tile, rim, lane });
            }
        }
    }
    parts.into_values().collect()
}

/// The widest gap between a target's distance and the range of a side.
#[multiversion(targets = "simd")]
fn gap_to_ranges(ranges: &Ranges, target: &Group) -> u32 {
    let mut widest = 0;
    for (member, &own) in target.iter().enumerate() {
        // The range leaves out the lanes whose distances are too large to be stored.
        let below = own.saturating_sub(ranges.greatest[member]).min(FAR - own);
        widest = widest.max(ranges.least[member].saturating_sub(own)).max(below);
    }
    widest
}

/// The landmarks of a group that give some reached lane a bound of at least `floor`.
#[multiversion(targets = "simd")]
fn reaching(ranges: &Ranges, target: &Group, floor: u32) -> Mask {
    let mut mask = 0;
    for (member, &own) in target.iter().enumerate() {
        let widest = ranges.least[member].abs_diff(own).max(ranges.greatest[member].abs_diff(own));
        mask |= Mask::from(widest >= floor) << member;
    }
    mask
}
