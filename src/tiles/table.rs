//! The exact distances inside one tile, from each free cell of its rims to all four rims.

use std::sync::{Arc, LazyLock};

use multiversion::multiversion;

use super::field::{self, Field, ManySources, SOURCES};
use super::lanes::{self, FAR, LANES, Lanes, Mask, Word, each};
use super::layout::{Local, RIMS, Rim, rim_cell};
use super::steps::{Across, BLOCKED, Cells, StepRules, Steps};
use crate::graph::{Cell, STEP};

/// The cost to each cell of a tile's rims.
pub(super) type RimCosts<W = u32> = [Lanes<W>; RIMS];

/// An index into [`COMMON`], or into a table's own distances if it has the bit [`OWN`].
type Slot = u16;
const OWN: Slot = 1 << 15;
type Slots = [[[Slot; RIMS]; LANES]; RIMS];

/// The distances that most tables have many of, which halves their size. The first are those to a rim
/// that cannot be reached. Then come those through free space, from each lane of each rim to each rim.
static COMMON: LazyLock<Vec<Lanes>> = LazyLock::new(|| {
    let from = (0..RIMS).flat_map(|rim| (0..LANES).map(move |lane| rim_cell(rim, lane)));
    let to_rim = |from, rim| Lanes(std::array::from_fn(|lane| octile(from, rim_cell(rim, lane))));
    let through_free_space = from.flat_map(|from| (0..RIMS).map(move |rim| to_rim(from, rim)));
    [Lanes::UNREACHED].into_iter().chain(through_free_space).collect()
});

/// It does not depend on where the tile lies, so tiles with equal cells share one.
pub(super) struct Table {
    /// The lanes of each rim that are not blocked.
    pub free: [Mask; RIMS],
    /// For each free lane of each rim, where its distances to each rim are stored.
    slots: Slots,
    /// The distances that are not among the [`COMMON`] ones.
    own: Vec<Lanes>,
    /// The steps from lane to lane along each rim.
    along_rims: [Across; RIMS],
    /// No cell is blocked or has a cost.
    is_empty: bool,
    pub cells: Cells,
    pub rules: Arc<StepRules>,
}

/// The memory for building tables, which one thread reuses.
pub(super) struct Builder {
    steps: Steps,
    field: Field<ManySources>,
    /// The distances from each lane of each rim.
    rows: Vec<RimCosts>,
}

impl Builder {
    pub fn new() -> Self {
        Self {
            steps: Steps::new(),
            field: Field::new(),
            rows: vec![[Lanes::UNREACHED; RIMS]; RIMS * LANES],
        }
    }

    pub fn build(&mut self, cells: &Cells, rules: &Arc<StepRules>) -> Table {
        let free = free_lanes(cells);
        let rim_cells = || (0..RIMS).flat_map(|rim| each(free[rim]).map(move |lane| (rim, lane)));
        let mut along_rims = [[FAR; LANES + 1]; RIMS];
        for (rim, lane) in rim_cells() {
            self.rows[rim * LANES + lane] = [Lanes::UNREACHED; RIMS];
            if lane > 0 {
                along_rims[rim][lane] =
                    rules.cost(cells, rim_cell(rim, lane - 1), rim_cell(rim, lane));
            }
        }
        self.steps.load(cells, rules);
        for (rim, &sources) in free.iter().enumerate() {
            let mut waiting = sources;
            while waiting != 0 {
                let first = (waiting.trailing_zeros() as usize).min(LANES - SOURCES);
                let group = sources >> first & ((1 << SOURCES) - 1);
                waiting &= !(group << first);
                let sources = each(group).map(|source| (source, rim_cell(rim, first + source)));
                self.field.sweep(&self.steps, sources);
                // Distances are symmetric, so those from the sources to a cell are part of its row.
                for (own_rim, lane) in rim_cells() {
                    self.rows[own_rim * LANES + lane][rim][first..first + SOURCES]
                        .copy_from_slice(self.field.distances(rim_cell(own_rim, lane)));
                }
            }
        }
        let (slots, own) = self.pack(rim_cells());
        let is_empty = *cells == [[0; LANES]; LANES];
        Table { free, slots, own, along_rims, is_empty, cells: *cells, rules: Arc::clone(rules) }
    }

    /// Gives the rows of these lanes their slots, and gathers the distances that are not common.
    fn pack(&mut self, lanes: impl Iterator<Item = (Rim, usize)>) -> (Slots, Vec<Lanes>) {
        let mut slots = [[[0; RIMS]; LANES]; RIMS];
        let (all, mut count) = (self.rows.as_flattened_mut(), 0);
        let mut corners = Vec::new();
        for (rim, lane) in lanes {
            // A corner lies on two rims. Storing it once keeps the largest table under 64 KiB, above
            // which the allocator would reserve twice that.
            let cell = rim_cell(rim, lane);
            if let Some(&(_, same)) = corners.iter().find(|(corner, _)| *corner == cell) {
                slots[rim][lane] = same;
                continue;
            }
            for (to, slot) in slots[rim][lane].iter_mut().enumerate() {
                let index = (rim * LANES + lane) * RIMS + to;
                let common = [0, 1 + index].into_iter().find(|&it| COMMON[it] == all[index]);
                *slot = common.map_or(OWN | count, |it| it as Slot);
                if common.is_none() {
                    all[usize::from(count)] = all[index];
                    count += 1;
                }
            }
            if lane == 0 || lane == LANES - 1 {
                corners.push((cell, slots[rim][lane]));
            }
        }
        (slots, all[..usize::from(count)].to_vec())
    }
}

fn free_lanes(cells: &Cells) -> [Mask; RIMS] {
    std::array::from_fn(|rim| {
        (0..LANES).fold(0, |free, lane| {
            let [x, y] = rim_cell(rim, lane);
            free | Mask::from(cells[y][x] != BLOCKED) << lane
        })
    })
}

impl Table {
    /// The most memory that the table of these cells takes.
    pub fn bytes_for(cells: &Cells) -> usize {
        let rows: u32 = free_lanes(cells).iter().map(|free| free.count_ones()).sum();
        size_of::<Self>() + rows as usize * size_of::<RimCosts>()
    }

    /// The distances from a free lane of one rim to a rim.
    #[inline]
    pub fn distances(&self, rim: Rim, lane: usize, to: Rim) -> &Lanes {
        stored([&COMMON, &self.own], self.slots[rim][lane][to])
    }

    /// The free lanes of a rim that can lead anywhere more cheaply than their neighbours do.
    #[inline]
    pub fn useful_lanes<W: Word>(&self, rim: Rim, costs: &Lanes<W>) -> Mask {
        self.free[rim] & lanes::undominated(costs, &self.along_rims[rim])
    }

    /// Finds what it costs to get to each rim, for paths that enter by some free lanes of one rim.
    #[inline]
    pub fn cross<W: Word>(&self, rim: Rim, costs: &Lanes<W>, lanes: Mask, to: &mut RimCosts<W>) {
        cross(self, rim, costs, lanes, to);
    }

    /// Calls `read` with a function that gives each cell's distance from `source`, inside the tile.
    pub fn with_distances_from<T>(
        &self,
        source: Local,
        read: impl FnOnce(&dyn Fn(Local) -> u32) -> T,
    ) -> T {
        if self.is_empty {
            return read(&|cell| octile(source, cell));
        }
        field::from_cell(&self.cells, &self.rules, source, |field| {
            read(&|cell| field.distance(cell))
        })
    }
}

/// `pools` holds the common distances and a table's own.
#[inline]
fn stored(pools: [&[Lanes]; 2], slot: Slot) -> &Lanes {
    &pools[usize::from(slot >= OWN)][usize::from(slot & !OWN)]
}

/// The distance between two cells of a tile through free space.
pub(super) fn octile(a: Local, b: Local) -> u32 {
    let [a, b] = [a, b].map(|[x, y]| Cell::new(x as i32, y as i32));
    STEP.between(a, b) as u32
}

#[multiversion(targets = "simd")]
fn cross<W: Word>(table: &Table, rim: Rim, costs: &Lanes<W>, lanes: Mask, to: &mut RimCosts<W>) {
    /// Pieces of this many lanes are kept in registers.
    const PIECE: usize = LANES / 2;
    #[expect(clippy::inline_always, reason = "it must get the caller's instruction set")]
    #[inline(always)]
    fn lower<W: Word>(least: &mut [W; PIECE], entries: &[u32], cost: W) {
        for lane in 0..PIECE {
            least[lane] = least[lane].min(cost + W::from_table(entries[lane]));
        }
    }
    let pools = [&COMMON[..], &table.own[..]];
    // Two rims at a time fit into the registers of AVX2.
    for pair in [0, 2] {
        let [mut a, mut b, mut c, mut d] = [[W::UNREACHED; PIECE]; 4];
        if table.free[pair] | table.free[pair + 1] != 0 {
            for entry in each(lanes) {
                let (slots, cost) = (&table.slots[rim][entry], costs[entry]);
                let (first, second) = (stored(pools, slots[pair]), stored(pools, slots[pair + 1]));
                lower(&mut a, &first[..PIECE], cost);
                lower(&mut b, &first[PIECE..], cost);
                lower(&mut c, &second[..PIECE], cost);
                lower(&mut d, &second[PIECE..], cost);
            }
        }
        to[pair][..PIECE].copy_from_slice(&a);
        to[pair][PIECE..].copy_from_slice(&b);
        to[pair + 1][..PIECE].copy_from_slice(&c);
        to[pair + 1][PIECE..].copy_from_slice(&d);
    }
}
