//! Exact distances inside one tile, from one source or from 16 at a time.
//!
//! A row is relaxed from its neighbour and then along itself. That goes up and down over the rows that
//! have changed, until none does.
//!
//! Every such distance is below [`FAR`]. Two cells of a least-cost path touch side by side only if one
//! follows the other. So a cell with d diagonal steps has 2 + d edges that face no cell of the path,
//! and a tile has room for a path of at most 747 straight steps in length. At the highest
//! `cost_weight` that costs 97% of `FAR`.

use std::cell::RefCell;

use multiversion::multiversion;

use super::lanes::{FAR, LANES, each};
use super::layout::Local;
use super::steps::{Cells, RowSteps, StepRules, Steps, boxed_rows};

/// The sources of one [`ManySources`] sweep.
pub(super) const SOURCES: usize = 16;

/// The distances in one row of a tile, between two unreached cells.
pub(super) trait Row: Copy {
    const UNREACHED: Self;

    fn clear(&mut self);

    fn set_source(&mut self, column: usize, source: usize);

    fn relax_along(&mut self, steps: &RowSteps);

    /// Relaxes it from a neighbouring row, and then along itself. Returns whether it has changed.
    fn relax_from(&mut self, other: &Self, between: [&[u32; LANES]; 3], steps: &RowSteps) -> bool;
}

pub(super) struct Field<R>(Box<[R; LANES]>);

impl<R: Row> Field<R> {
    pub fn new() -> Self {
        Self(boxed_rows(R::UNREACHED))
    }

    /// `sources` gives each one's number and cell.
    pub fn sweep(&mut self, steps: &Steps, sources: impl Iterator<Item = (usize, Local)>) {
        const FIRST: u32 = 1;
        const LAST: u32 = 1 << (LANES - 1);
        self.0.iter_mut().for_each(R::clear);
        let mut changed = 0;
        for (source, [x, y]) in sources {
            self.0[y].set_source(x, source);
            changed |= 1 << y;
        }
        for y in each(changed) {
            self.0[y].relax_along(&steps.0[y]);
        }
        // The rows that have yet to be offered to the row after them, and to the row before.
        let (mut upwards, mut downwards) = (changed & !LAST, changed & !FIRST);
        let mut goes_up = changed.trailing_zeros() < LANES as u32 / 2;
        while upwards | downwards != 0 {
            let waiting = if goes_up { &mut upwards } else { &mut downwards };
            if *waiting == 0 {
                goes_up = !goes_up;
                continue;
            }
            let from = if goes_up { waiting.trailing_zeros() } else { waiting.ilog2() } as usize;
            *waiting &= !(1 << from);
            let to = if goes_up { from + 1 } else { from - 1 };
            let [other, row] = self.0.get_disjoint_mut([from, to]).expect("the rows differ");
            if row.relax_from(other, steps.between(from, to), &steps.0[to]) {
                upwards |= 1 << to & !LAST;
                downwards |= 1 << to & !FIRST;
            }
        }
    }
}

/// A row whose vector lanes run over the sources.
#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct ManySources([[u32; SOURCES]; LANES + 2]);

impl Field<ManySources> {
    pub fn distances(&self, [x, y]: Local) -> &[u32; SOURCES] {
        &self.0[y].0[x + 1]
    }
}

impl Row for ManySources {
    const UNREACHED: Self = Self([[FAR; SOURCES]; LANES + 2]);

    fn clear(&mut self) {
        clear(self.0.as_flattened_mut());
    }

    fn set_source(&mut self, column: usize, source: usize) {
        self.0[column + 1][source] = 0;
    }

    fn relax_along(&mut self, steps: &RowSteps) {
        relax_many(self, &Self::UNREACHED, [&[FAR; LANES]; 3], steps, true);
    }

    #[inline]
    fn relax_from(&mut self, other: &Self, between: [&[u32; LANES]; 3], steps: &RowSteps) -> bool {
        relax_many(self, other, between, steps, false)
    }
}

#[multiversion(targets = "simd")]
fn clear(distances: &mut [u32]) {
    distances.fill(FAR);
}

/// Each cell depends on the one before, which also keeps the compiler from vectorising along the row.
#[multiversion(targets = "simd")]
fn relax_many(
    row: &mut ManySources,
    other: &ManySources,
    between: [&[u32; LANES]; 3],
    steps: &RowSteps,
    has_changed: bool,
) -> bool {
    let [before, straight, after] = between;
    let columns = steps.first..steps.end.min(LANES);
    let mut changes = [u32::from(has_changed); SOURCES];
    let mut last = [FAR; SOURCES];
    for x in columns.clone() {
        let old = row.0[x + 1];
        for source in 0..SOURCES {
            let diagonal = (other.0[x][source] + before[x]).min(other.0[x + 2][source] + after[x]);
            let own = old[source].min(diagonal).min(other.0[x + 1][source] + straight[x]);
            last[source] = own.min(last[source] + steps.along[x]);
            changes[source] |= last[source] ^ old[source];
        }
        row.0[x + 1] = last;
    }
    if changes.iter().fold(0, |any, change| any | change) == 0 {
        return false;
    }
    for x in columns.rev() {
        let old = row.0[x + 1];
        for source in 0..SOURCES {
            last[source] = old[source].min(last[source] + steps.along[x + 1]);
        }
        row.0[x + 1] = last;
    }
    true
}

/// A row whose vector lanes run over the columns.
#[derive(Clone, Copy)]
pub(super) struct OneSource([u32; LANES + 2]);

impl Field<OneSource> {
    #[inline]
    pub fn distance(&self, [x, y]: Local) -> u32 {
        self.0[y].0[x + 1]
    }
}

impl Row for OneSource {
    const UNREACHED: Self = Self([FAR; LANES + 2]);

    fn clear(&mut self) {
        self.0.fill(FAR);
    }

    fn set_source(&mut self, column: usize, _: usize) {
        self.0[column + 1] = 0;
    }

    fn relax_along(&mut self, steps: &RowSteps) {
        relax_one(self, &Self::UNREACHED, [&[FAR; LANES]; 3], steps, true);
    }

    #[inline]
    fn relax_from(&mut self, other: &Self, between: [&[u32; LANES]; 3], steps: &RowSteps) -> bool {
        relax_one(self, other, between, steps, false)
    }
}

#[multiversion(targets = "simd")]
fn relax_one(
    row: &mut OneSource,
    other: &OneSource,
    between: [&[u32; LANES]; 3],
    steps: &RowSteps,
    has_changed: bool,
) -> bool {
    let [before, straight, after] = between;
    let mut changes = u32::from(has_changed);
    for x in 0..LANES {
        let diagonal = (other.0[x] + before[x]).min(other.0[x + 2] + after[x]);
        let new = row.0[x + 1].min(diagonal).min(other.0[x + 1] + straight[x]);
        changes |= new ^ row.0[x + 1];
        row.0[x + 1] = new;
    }
    if changes == 0 {
        return false;
    }
    // The passes along a row cannot be vectorised, and most rows need neither.
    let (mut gains_forwards, mut gains_backwards) = (false, false);
    for x in 0..LANES {
        gains_forwards |= row.0[x] + steps.along[x] < row.0[x + 1];
        gains_backwards |= row.0[x + 2] + steps.along[x + 1] < row.0[x + 1];
    }
    let columns = steps.first..steps.end.min(LANES);
    if gains_forwards {
        let mut last = FAR;
        for x in columns.clone() {
            last = row.0[x + 1].min(last + steps.along[x]);
            row.0[x + 1] = last;
        }
    }
    if gains_backwards {
        let mut last = FAR;
        for x in columns.rev() {
            last = row.0[x + 1].min(last + steps.along[x + 1]);
            row.0[x + 1] = last;
        }
    }
    true
}

/// Calls `read` with the distances inside a tile from one of its cells.
pub(super) fn from_cell<T>(
    cells: &Cells,
    rules: &StepRules,
    source: Local,
    read: impl FnOnce(&Field<OneSource>) -> T,
) -> T {
    thread_local! {
        static MEMORY: RefCell<(Steps, Field<OneSource>)> =
            RefCell::new((Steps::new(), Field::new()));
    }
    MEMORY.with_borrow_mut(|(steps, field)| {
        steps.load(cells, rules);
        field.sweep(steps, [(0, source)].into_iter());
        read(field)
    })
}
