//! Which free cells can reach each other, known without a search.

use super::{Cell, Grid};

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
    /// Where each row's runs begin, and where the last row's end.
    rows: Vec<usize>,
    /// By region, its number of cells.
    sizes: Vec<u32>,
}

impl Regions {
    pub fn new(grid: &Grid) -> Self {
        let slack = i32::from(grid.cuts_corners());
        let (mut runs, mut rows) = (Vec::<Run>::new(), vec![0]);
        let mut below = 0..0;
        for y in 0..grid.height {
            let first = runs.len();
            let mut from = None;
            for (x, free) in (0..).zip(grid.free_in_row(y).chain([false])) {
                if free == from.is_none() {
                    match from.take() {
                        Some(from) => runs.push(Run { from, to: x, region: runs.len() as Region }),
                        None => from = Some(x),
                    }
                }
            }
            let mut run = first;
            while run < runs.len() && !below.is_empty() {
                let (upper, lower) = (&runs[run], &runs[below.start]);
                let upper_ends_first = upper.to < lower.to;
                if upper.from < lower.to + slack && lower.from < upper.to + slack {
                    let (a, b) = (root(&mut runs, run), root(&mut runs, below.start));
                    runs[a.max(b)].region = a.min(b) as Region;
                }
                if upper_ends_first {
                    run += 1;
                } else {
                    below.start += 1;
                }
            }
            below = first..runs.len();
            rows.push(runs.len());
        }
        let mut sizes = vec![0; runs.len()];
        for run in 0..runs.len() {
            runs[run].region = runs[runs[run].region as usize].region;
            sizes[runs[run].region as usize] += runs[run].to.abs_diff(runs[run].from);
        }
        Self { runs, rows, sizes }
    }

    pub fn is_empty(&self) -> bool {
        self.runs.is_empty()
    }

    /// The region of a cell on the map, or `None` if it is blocked.
    pub fn of(&self, cell: Cell) -> Option<Region> {
        let row = self.row(cell.y);
        let run = row.get(row.partition_point(|run| run.to <= cell.x))?;
        (run.from <= cell.x).then_some(run.region)
    }

    /// How many cells a region has.
    pub fn size(&self, region: Region) -> u32 {
        self.sizes[region as usize]
    }

    /// The cells at which the rows enter and leave free space.
    pub fn outline(&self) -> impl Iterator<Item = Cell> {
        (0..self.rows.len() as i32 - 1).flat_map(|y| {
            self.row(y).iter().flat_map(move |run| [run.from, run.to - 1].map(|x| Cell::new(x, y)))
        })
    }

    fn row(&self, y: i32) -> &[Run] {
        &self.runs[self.rows[y as usize]..self.rows[y as usize + 1]]
    }
}

fn root(runs: &mut [Run], mut run: usize) -> usize {
    while runs[run].region as usize != run {
        runs[run].region = runs[runs[run].region as usize].region;
        run = runs[run].region as usize;
    }
    run
}
