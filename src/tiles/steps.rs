//! The cells of one tile, and the cost of every step between them.

use multiversion::multiversion;

use super::lanes::{FAR, LANES};
use super::layout::Local;
use crate::graph::{Cell, Grid};

pub(super) const BLOCKED: u8 = u8::MAX;

/// A tile's values, row by row.
pub(super) type Cells = [[u8; LANES]; LANES];

/// The cells of the tile that begins at `corner`. Cells that cost the same get the same value, so that
/// more tiles are equal.
pub(super) fn cells_at(grid: &Grid, corner: Cell) -> Cells {
    let mut cells = [[BLOCKED; LANES]; LANES];
    for (y, row) in (0..).zip(&mut cells) {
        grid.copy_row(corner.offset(0, y), row);
    }
    let highest = if grid.cost_weight() == 0.0 { 0 } else { u8::MAX };
    for value in cells.as_flattened_mut() {
        *value = if Grid::is_blocked(*value) { BLOCKED } else { highest.min(*value) };
    }
    cells
}

/// How the parameters turn values into the costs of steps.
#[derive(PartialEq)]
pub(super) struct StepRules {
    /// By value, a cell's half of a straight and of a diagonal step.
    halves: [[u32; 2]; 256],
    cuts_corners: bool,
}

impl StepRules {
    pub fn of(grid: &Grid) -> Self {
        let mut halves = *grid.halves();
        halves[usize::from(BLOCKED)] = [FAR; 2];
        Self { halves, cuts_corners: grid.cuts_corners() }
    }

    /// The cost of the step between two neighbouring cells, which is [`FAR`] if it is not allowed.
    #[inline]
    pub fn cost(&self, cells: &Cells, [ax, ay]: Local, [bx, by]: Local) -> u32 {
        let is_diagonal = ax != bx && ay != by;
        if is_diagonal && !self.cuts_corners && cells[ay][bx].max(cells[by][ax]) == BLOCKED {
            return FAR;
        }
        let half = |value: u8| self.halves[usize::from(value)][usize::from(is_diagonal)];
        (half(cells[ay][ax]) + half(cells[by][bx])).min(FAR)
    }
}

/// Entry `x` is for a step between columns `x - 1` and `x`. The first and the last lead off the tile.
pub(super) type Across = [u32; LANES + 1];

/// The steps that end in one row: along it, and from the row before.
#[derive(Clone, Copy)]
pub(super) struct RowSteps {
    pub along: Across,
    straight: [u32; LANES],
    /// The diagonals on which x grows with y, and those on which it falls.
    rising: Across,
    falling: Across,
    /// No cell outside these columns is free.
    pub first: usize,
    pub end: usize,
}

/// One copy for each row of a tile, which is too much for the stack.
pub(super) fn boxed_rows<R: Copy>(row: R) -> Box<[R; LANES]> {
    vec![row; LANES].try_into().ok().expect("the length is right")
}

/// What [`StepRules::cost`] gives for a whole tile, laid out for sweeps.
pub(super) struct Steps(pub Box<[RowSteps; LANES]>);

impl Steps {
    pub fn new() -> Self {
        let none = [FAR; LANES + 1];
        let row = RowSteps {
            along: none,
            straight: [FAR; LANES],
            rising: none,
            falling: none,
            first: 0,
            end: 0,
        };
        Self(boxed_rows(row))
    }

    pub fn load(&mut self, cells: &Cells, rules: &StepRules) {
        fill(self, cells, rules);
    }

    /// For each cell of row `to`, the steps from the three cells next to it in row `from`: that in the
    /// column before, in the same column, and in the column after.
    #[inline]
    pub fn between(&self, from: usize, to: usize) -> [&[u32; LANES]; 3] {
        let RowSteps { straight, rising, falling, .. } = &self.0[from.max(to)];
        let (before, after) = if from < to { (rising, falling) } else { (falling, rising) };
        let ([before @ .., _], [_, after @ ..]) = (before, after);
        [before, straight, after]
    }
}

#[multiversion(targets = "simd")]
fn fill(steps: &mut Steps, cells: &Cells, rules: &StepRules) {
    // Each cell's halves, below a blocked row and after a blocked column. They are all looked up first,
    // since a vector load waits for recent stores to its lanes.
    let mut straight = [[FAR; LANES + 1]; LANES + 1];
    let mut diagonal = [[FAR; LANES + 1]; LANES + 1];
    for y in 0..LANES {
        for x in 0..LANES {
            [straight[y + 1][x + 1], diagonal[y + 1][x + 1]] =
                rules.halves[usize::from(cells[y][x])];
        }
    }
    let blocks_corner = if rules.cuts_corners { u32::MAX } else { FAR };
    for (y, row) in steps.0.iter_mut().enumerate() {
        let mut free = 0_u32;
        for x in 0..LANES {
            let (own, left) = (straight[y + 1][x + 1], straight[y + 1][x]);
            free |= u32::from(own < FAR) << x;
            row.along[x] = (own + left).min(FAR);
            row.straight[x] = (own + straight[y][x + 1]).min(FAR);
            let rising = (diagonal[y][x] + diagonal[y + 1][x + 1]).min(FAR);
            let falling = (diagonal[y][x + 1] + diagonal[y + 1][x]).min(FAR);
            row.rising[x] = if falling >= blocks_corner { FAR } else { rising };
            row.falling[x] = if rising >= blocks_corner { FAR } else { falling };
        }
        row.first = free.trailing_zeros() as usize;
        row.end = LANES - free.leading_zeros() as usize;
    }
}
