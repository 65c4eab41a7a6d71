//! The exact distances inside one tile, from each free cell of its rims to all four rims.

use std::sync::Arc;

use multiversion::multiversion;

use super::field::{self, Field, ManySources, SOURCES};
use super::lanes::{self, FAR, LANES, Lanes, Mask, Word, each};
use super::layout::{Local, RIMS, Rim, rim_cell};
use super::steps::{Across, BLOCKED, Cells, StepRules, Steps};
use crate::graph::{Cell, STEP};

/// The cost to each cell of a tile's rims.
pub(super) type RimCosts<W = u32> = [Lanes<W>; RIMS];

/// It does not depend on where the tile lies, so tiles with equal cells share one.
pub(super) struct Table {
    /// The lanes of each rim that are not blocked.
    pub free: [Mask; RIMS],
    /// For each free lane, its place in `rows`.
    row_of: [[u8; LANES]; RIMS],
    rows: Vec<RimCosts>,
    /// The steps from lane to lane along each rim.
    along_rims: [Across; RIMS],
    /// No cell is blocked or has a cost.
    is_empty: bool,
    pub cells: Cells,
    pub rules: Arc<StepRules>,
}

/// The memory for building tables, which one thread reuses.
pub(super) struct Builder {
    steps: Box<Steps>,
    field: Field<ManySources>,
}

impl Builder {
    pub fn new() -> Self {
        Self { steps: Steps::new(), field: Field::new() }
    }

    pub fn build(&mut self, cells: &Cells, rules: &Arc<StepRules>) -> Table {
        let free = free_lanes(cells);
        let rim_cells = || (0..RIMS).flat_map(|rim| each(free[rim]).map(move |lane| (rim, lane)));
        let mut row_of = [[0; LANES]; RIMS];
        let mut along_rims = [[FAR; LANES + 1]; RIMS];
        for (row, (rim, lane)) in rim_cells().enumerate() {
            row_of[rim][lane] = row as u8;
            if lane > 0 {
                along_rims[rim][lane] =
                    rules.cost(cells, rim_cell(rim, lane - 1), rim_cell(rim, lane));
            }
        }
        let mut rows = vec![[Lanes::UNREACHED; RIMS]; rim_cells().count()];
        self.steps.load(cells, rules);
        for rim in 0..RIMS {
            let mut waiting = free[rim];
            while waiting != 0 {
                let first = (waiting.trailing_zeros() as usize).min(LANES - SOURCES);
                let group = free[rim] >> first & ((1 << SOURCES) - 1);
                waiting &= !(group << first);
                let sources = each(group).map(|source| (source, rim_cell(rim, first + source)));
                self.field.sweep(&self.steps, sources);
                // Distances are symmetric, so those from the sources to a cell are part of its row.
                for (row, (own_rim, lane)) in rows.iter_mut().zip(rim_cells()) {
                    row[rim][first..first + SOURCES]
                        .copy_from_slice(self.field.distances(rim_cell(own_rim, lane)));
                }
            }
        }
        let is_empty = *cells == [[0; LANES]; LANES];
        Table { free, row_of, rows, along_rims, is_empty, cells: *cells, rules: Arc::clone(rules) }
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
    /// The memory that the table of these cells takes.
    pub fn bytes_for(cells: &Cells) -> usize {
        let rows: u32 = free_lanes(cells).iter().map(|free| free.count_ones()).sum();
        size_of::<Self>() + rows as usize * size_of::<RimCosts>()
    }

    /// The distances from a free lane.
    #[inline]
    pub fn row(&self, rim: Rim, lane: usize) -> &RimCosts {
        &self.rows[usize::from(self.row_of[rim][lane])]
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
    // Two rims at a time fit into the registers of AVX2.
    for pair in [0, 2] {
        let [mut a, mut b, mut c, mut d] = [[W::UNREACHED; PIECE]; 4];
        if table.free[pair] | table.free[pair + 1] != 0 {
            for entry in each(lanes) {
                let (row, cost) = (table.row(rim, entry), costs[entry]);
                lower(&mut a, &row[pair][..PIECE], cost);
                lower(&mut b, &row[pair][PIECE..], cost);
                lower(&mut c, &row[pair + 1][..PIECE], cost);
                lower(&mut d, &row[pair + 1][PIECE..], cost);
            }
        }
        to[pair][..PIECE].copy_from_slice(&a);
        to[pair][PIECE..].copy_from_slice(&b);
        to[pair + 1][..PIECE].copy_from_slice(&c);
        to[pair + 1][PIECE..].copy_from_slice(&d);
    }
}
