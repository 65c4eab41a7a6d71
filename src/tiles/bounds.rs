//! The heuristic h on the sides of tiles: the larger of the octile distance and the landmarks' bound.

use multiversion::multiversion;

use super::lanes::{self, LANES, Lanes};
use super::{SideId, Terminals};
use crate::graph::{Cost, STEP};
use crate::heuristic::Weight;

const NONE: u32 = u32::MAX;

/// Octile distances along an axis are capped at this many cells, so that they fit 31 bits.
const MOST_CELLS: u32 = 54_000;

struct Entry {
    terminal: u32,
    side: SideId,
    /// An earlier entry for the same side.
    earlier: u32,
}

/// Computes w h for a side and a terminal when it is first asked for.
pub(crate) struct SideBounds<'a> {
    terminals: &'a Terminals<'a>,
    weight: Weight,
    /// For each side, its latest entry.
    latest: Vec<u32>,
    entries: Vec<Entry>,
    bounds: Vec<Lanes>,
}

impl<'a> SideBounds<'a> {
    pub fn new(terminals: &'a Terminals<'a>, weight: Weight) -> Self {
        let latest = vec![NONE; terminals.tiles.layout.sides()];
        Self { terminals, weight, latest, entries: Vec::new(), bounds: Vec::new() }
    }

    pub(super) fn clear(&mut self) {
        for entry in self.entries.drain(..) {
            self.latest[entry.side.index()] = NONE;
        }
        self.bounds.clear();
    }

    /// A bound for all lanes of a side together, which is much quicker to find than theirs.
    #[inline]
    pub fn of_whole_side(&self, side: SideId, terminal: usize) -> Cost {
        let Terminals { landmarks, .. } = self.terminals;
        self.weight.times(landmarks.bound(side, self.terminals.landmark_distances(terminal)))
    }

    #[inline]
    pub fn of_lanes(&mut self, side: SideId, terminal: usize) -> &Lanes {
        let mut index = self.latest[side.index()];
        while index != NONE && self.entries[index as usize].terminal != terminal as u32 {
            index = self.entries[index as usize].earlier;
        }
        if index == NONE {
            index = self.entries.len() as u32;
            let earlier = std::mem::replace(&mut self.latest[side.index()], index);
            self.entries.push(Entry { terminal: terminal as u32, side, earlier });
            self.bounds.push(self.compute(side, terminal));
        }
        &self.bounds[index as usize]
    }

    fn compute(&self, side: SideId, terminal: usize) -> Lanes {
        let Terminals { tiles, landmarks, all, .. } = self.terminals;
        let first = tiles.layout.corner(tiles.layout.beside(side, 0).0);
        let [dx, dy, _] = all[terminal].cell.towards(first);
        let (along, across) = if side.is_row() { (dx, dy) } else { (dy, dx) };
        let mut bounds = octiles(along, across.unsigned_abs());
        let target = self.terminals.landmark_distances(terminal);
        let floor = lanes::least(&bounds).max(landmarks.bound(side, target) as u32);
        landmarks.raise(&mut bounds, side, target, floor);
        if self.weight != Weight::ONE {
            bounds = Lanes(bounds.map(|bound| self.weight.times(bound.into()) as u32));
        }
        bounds
    }
}

/// The octile distances to a side whose first lane is `along` cells away in its own direction.
#[multiversion(targets = "simd")]
fn octiles(along: i32, across: u32) -> Lanes {
    let (straight, extra) = (STEP.straight as u32, (STEP.diagonal - STEP.straight) as u32);
    let across = across.min(MOST_CELLS);
    let mut distances = Lanes::UNREACHED;
    for lane in 0..LANES {
        let along = (along + lane as i32).unsigned_abs().min(MOST_CELLS);
        distances[lane] = along.max(across) * straight + along.min(across) * extra;
    }
    distances
}
