//! A least-cost path between two cells.

use std::collections::HashMap;
use std::sync::OnceLock;

use rustc_hash::FxBuildHasher;

use crate::graph::{Cell, CellGraph, Cost};
use crate::path;
use crate::tiles::{Crossing, Tiles};

/// By the cells at their ends, the lesser first.
pub(super) type KnownLegs = HashMap<[Cell; 2], Leg, FxBuildHasher>;

pub(super) fn key(a: Cell, b: Cell) -> [Cell; 2] {
    [a.min(b), a.max(b)]
}

/// Most legs are needed only for their costs, so the cells of one on tiles are found on first use.
pub(super) struct Leg {
    pub cost: Cost,
    crossings: Vec<Crossing>,
    turns: OnceLock<Vec<Cell>>,
}

impl Leg {
    pub fn through_cells(cost: Cost, cells: impl IntoIterator<Item = Cell>) -> Self {
        Self { cost, crossings: Vec::new(), turns: turns(cells).into() }
    }

    pub fn through_tiles(cost: Cost, crossings: Vec<Crossing>) -> Self {
        Self { cost, crossings, turns: OnceLock::new() }
    }

    /// From the lesser of its two cells.
    pub fn turns(&self) -> &[Cell] {
        self.turns.get_or_init(|| turns(self.crossings.iter().flat_map(Crossing::cells)))
    }

    /// The same path with its cost on another map, if it is known to be free there. The first cell of
    /// its own map lies at `offset` on that one.
    pub fn carried_to(
        mut self,
        grid: &CellGraph,
        tiles: Option<&Tiles>,
        offset: [i32; 3],
    ) -> Option<Self> {
        for crossing in &mut self.crossings {
            crossing.shift(offset);
        }
        for cell in self.turns.get_mut().into_iter().flatten() {
            *cell = cell.shifted(offset);
        }
        let is_unchanged = |tiles| self.crossings.iter().all(|it| it.holds_on(tiles));
        if !self.crossings.is_empty() && tiles.is_some_and(is_unchanged) {
            return Some(self);
        }
        let turns = self.turns.into_inner()?;
        Some(Self { cost: grid.cost_along(&turns)?, crossings: Vec::new(), turns: turns.into() })
    }
}

fn turns(cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    let mut turns = path::turns(cells);
    if turns.last() < turns.first() {
        turns.reverse();
    }
    turns
}
