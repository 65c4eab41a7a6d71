//! Which free cells can reach each other, known without a search.

use std::ops::Range;

use super::shape::MARGIN;
use super::{Block, Cell, Costmap};

/// A connected part of the free cells.
pub(crate) type Region = u32;

/// The free cells `from..to` of one row.
struct Run {
    from: i32,
    to: i32,
    /// While building, an earlier run of the same region, or itself.
    region: Region,
}

pub(crate) struct Regions {
    runs: Vec<Run>,
    /// Where each row's runs begin, and where the last row's end. Rows count on through the layers.
    rows: Vec<usize>,
    whole: Block,
    /// By region, its number of cells.
    sizes: Vec<u32>,
}

impl Regions {
    pub fn new(grid: &Costmap) -> Self {
        Self::after(None, grid)
    }

    /// Takes the runs of the rows that have not changed from the regions of an `earlier` costmap.
    pub fn after(earlier: Option<(&Self, &Costmap)>, grid: &Costmap) -> Self {
        let slack = i32::from(grid.cuts_corners());
        // Growing through each size would take a huge page of the allocator's for each.
        let mut runs =
            Vec::<Run>::with_capacity(earlier.map_or(1 << 16, |(old, _)| old.runs.len() + 256));
        let mut rows = Vec::with_capacity((grid.height * grid.depth) as usize + 1);
        rows.push(0);
        for cell in grid.whole().rows() {
            let first = runs.len();
            let mut push = |from, to| runs.push(Run { from, to, region: runs.len() as Region });
            match earlier.filter(|(_, old)| grid.shares_row(old, cell)) {
                Some((old, _)) => old.row(cell).iter().for_each(|run| push(run.from, run.to)),
                None => find_runs(grid.row(cell), push),
            }
            let (row, own) = (rows.len() - 1, first..runs.len());
            rows.push(runs.len());
            for (at, back) in [(cell.y, 1), (cell.z, grid.height as usize)] {
                if at > 0 {
                    join(&mut runs, own.clone(), rows[row - back]..rows[row - back + 1], slack);
                }
            }
        }
        let mut sizes = vec![0; runs.len()];
        for run in 0..runs.len() {
            runs[run].region = runs[runs[run].region as usize].region;
            sizes[runs[run].region as usize] += runs[run].to.abs_diff(runs[run].from);
        }
        Self { runs, rows, whole: grid.whole(), sizes }
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The region of a cell on the map, or `None` if it is blocked.
    pub fn of(&self, cell: Cell) -> Option<Region> {
        let row = self.row(cell);
        let run = row.get(row.partition_point(|run| run.to <= cell.x))?;
        (run.from <= cell.x).then_some(run.region)
    }

    /// How many cells a region has.
    pub fn size(&self, region: Region) -> u32 {
        self.sizes[region as usize]
    }

    /// The cells at which the rows enter and leave free space, with their regions.
    pub fn outline(&self) -> impl Iterator<Item = (Region, Cell)> {
        self.whole.rows().flat_map(|row| {
            self.row(row).iter().flat_map(move |run| {
                [run.from, run.to - 1].map(|x| (run.region, Cell { x, ..row }))
            })
        })
    }

    fn row(&self, cell: Cell) -> &[Run] {
        let row = (cell.z * (self.whole.high.y + 1) + cell.y) as usize;
        &self.runs[self.rows[row]..self.rows[row + 1]]
    }
}

/// Calls `found` with the first column of each run of free cells, and the column after it.
fn find_runs(row: &[u8], mut found: impl FnMut(i32, i32)) {
    let mut from = 0;
    loop {
        from += leading(&row[from..], |value| value >= MARGIN);
        let to = from + leading(&row[from..], |value| value < MARGIN);
        if from == to {
            return;
        }
        found(from as i32, to as i32);
        from = to;
    }
}

/// Joins the runs of two rows that lie side by side, where they overlap or come within `slack`.
fn join(runs: &mut [Run], mut row: Range<usize>, mut below: Range<usize>, slack: i32) {
    while !row.is_empty() && !below.is_empty() {
        let (upper, lower) = (&runs[row.start], &runs[below.start]);
        let upper_ends_first = upper.to < lower.to;
        if upper.from < lower.to + slack && lower.from < upper.to + slack {
            let (a, b) = (root(runs, row.start), root(runs, below.start));
            runs[a.max(b)].region = a.min(b) as Region;
        }
        if upper_ends_first {
            row.start += 1;
        } else {
            below.start += 1;
        }
    }
}

/// How many values at the front are alike. A chunk is looked at whole, and so with vector instructions.
fn leading(values: &[u8], is_alike: impl Fn(u8) -> bool) -> usize {
    let all_alike =
        |chunk: &&[u8; 32]| chunk.iter().fold(true, |all, &value| all & is_alike(value));
    let whole = 32 * values.as_chunks().0.iter().take_while(all_alike).count();
    whole + values[whole..].iter().take_while(|&&value| is_alike(value)).count()
}

fn root(runs: &mut [Run], mut run: usize) -> usize {
    while runs[run].region as usize != run {
        runs[run].region = runs[runs[run].region as usize].region;
        run = runs[run].region as usize;
    }
    run
}
