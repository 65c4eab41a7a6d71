//! Which marked cells a cell can reach directly: by every octile path, past no other mark.

use super::grid::STEPS;
use super::shape::MARGIN;
use super::{Cell, Grid};

/// One bit for each cell of a grid and its border, line by line.
struct Lines {
    words: Vec<u64>,
    bits_in_line: usize,
}

impl Lines {
    fn full(lines: i32, length: i32) -> Self {
        let bits_in_line = length as usize + 2;
        Self { words: vec![!0; ((lines as usize + 2) * bits_in_line).div_ceil(64)], bits_in_line }
    }

    fn bit(&self, line: i32, along: i32) -> usize {
        (line + 1) as usize * self.bits_in_line + (along + 1) as usize
    }

    fn get(&self, line: i32, along: i32) -> bool {
        let bit = self.bit(line, along);
        self.words[bit / 64] >> (bit % 64) & 1 == 1
    }

    fn flip(&mut self, line: i32, along: i32) {
        let bit = self.bit(line, along);
        self.words[bit / 64] ^= 1 << (bit % 64);
    }

    /// The steps to the next set bit in direction `sign`, or at least `limit` if that is less.
    #[inline]
    fn steps_to_set(&self, line: i32, along: i32, sign: i32, limit: i32) -> i32 {
        let (from, mut steps) = (self.bit(line, along), 1);
        while steps < limit as usize {
            let (word, left) = if sign > 0 {
                let bit = from + steps;
                (self.words[bit / 64] >> (bit % 64), 64 - bit % 64)
            } else {
                let bit = from - steps;
                (self.words[bit / 64] << (63 - bit % 64), bit % 64 + 1)
            };
            if word != 0 {
                let clear = if sign > 0 { word.trailing_zeros() } else { word.leading_zeros() };
                return steps as i32 + clear as i32;
            }
            steps += left;
        }
        limit
    }
}

/// The cells that end a straight line, blocked or marked, as bits by row and by column.
pub(super) struct Sight {
    rows: Lines,
    columns: Lines,
}

impl Sight {
    /// With no cell marked.
    pub fn new(grid: &Grid) -> Self {
        let mut sight = Self {
            rows: Lines::full(grid.height, grid.width),
            columns: Lines::full(grid.width, grid.height),
        };
        for y in 0..grid.height {
            for (x, _) in (0..).zip(grid.row(Cell::new(0, y))).filter(|&(_, &value)| value < MARGIN)
            {
                sight.toggle(Cell::new(x, y));
            }
        }
        sight
    }

    /// Marks a free cell, or takes its mark away.
    pub fn toggle(&mut self, cell: Cell) {
        self.rows.flip(cell.y, cell.x);
        self.columns.flip(cell.x, cell.y);
    }

    /// Calls `found` with each marked cell that `from` reaches directly. Only the directions of
    /// the first `steps` of `STEPS` are searched: half of them find each pair from one of its ends.
    pub fn scan(&self, grid: &Grid, from: Cell, steps: usize, mut found: impl FnMut(Cell)) {
        for step in (0..steps).step_by(2) {
            let sides = [step, (step + 2) % 8];
            let mut limits = sides.map(|side| self.run(from, side, i32::MAX));
            report(grid, from, step, limits[0], &mut found);
            // Walk the diagonal and look along both of its sides. A line that is stopped short
            // shades all that lies behind it from the later lines.
            let (diagonal, mut cell) = (step + 1, from);
            while grid.moves(cell) >> diagonal & 1 == 1 {
                cell = cell.offset(STEPS[diagonal].0, STEPS[diagonal].1);
                if self.rows.get(cell.y, cell.x) {
                    found(cell);
                    break;
                }
                for (side, limit) in sides.into_iter().zip(&mut limits) {
                    let run = self.run(cell, side, *limit);
                    if run < *limit {
                        *limit = run;
                        report(grid, cell, side, run, &mut found);
                    }
                }
            }
        }
    }

    #[inline]
    fn run(&self, from: Cell, step: usize, limit: i32) -> i32 {
        match STEPS[step] {
            (dx, 0) => self.rows.steps_to_set(from.y, from.x, dx, limit),
            (_, dy) => self.columns.steps_to_set(from.x, from.y, dy, limit),
        }
    }
}

/// Reports the cell that ended a line, if it was a mark that did.
fn report(grid: &Grid, from: Cell, step: usize, run: i32, found: &mut impl FnMut(Cell)) {
    let end = from.offset(STEPS[step].0 * run, STEPS[step].1 * run);
    if grid.value(end).is_some() {
        found(end);
    }
}
