//! The cells between which a plan searches, linked to the sides of their tiles.

use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::landmarks::{GROUP, Group};
use super::lanes::{FAR, Lanes, Word};
use super::layout::{SideId, TileId, rim_cell};
use super::table::RimCosts;
use super::{SideLandmarks, Tiles, sweep};
use crate::Control;
use crate::error::{Error, Result};
use crate::graph::{Block, Cell, Cost, INFINITE, STEP};
use crate::heuristic::{self, BoundRow};

pub(super) struct Terminal {
    pub cell: Cell,
    pub tile: TileId,
    /// Its distances inside its tile.
    pub to_rims: RimCosts,
    /// Its distances inside its tile to the terminals there, in the order of their `rank`.
    to_neighbours: Vec<u32>,
    rank: usize,
}

pub(crate) struct Terminals<'a> {
    pub tiles: &'a Tiles,
    pub(super) landmarks: SideLandmarks,
    pub(super) all: Vec<Terminal>,
    /// Terminal by terminal, its distances from the landmarks.
    distances: Vec<Group>,
}

impl<'a> Terminals<'a> {
    /// `cells` are free, and may repeat.
    pub fn new(tiles: &'a Tiles, landmarks: &SideLandmarks, cells: &[Cell]) -> Self {
        /// Fewer than this are linked before another thread has woken.
        const TERMINALS_FOR_A_TASK: usize = 64;
        let mut by_tile = FxHashMap::<_, Vec<_>>::default();
        let mut places = Vec::with_capacity(cells.len());
        for &cell in cells {
            let (tile, local) = tiles.layout.locate(cell);
            let neighbours = by_tile.entry(tile.index()).or_default();
            places.push((cell, tile, neighbours.len()));
            neighbours.push(local);
        }
        let link = |(cell, tile, rank): (Cell, TileId, usize)| {
            let neighbours = &by_tile[&tile.index()];
            tiles.table(tile).with_distances_from(neighbours[rank], |distance| {
                let to_rim = |rim| Lanes(std::array::from_fn(|lane| distance(rim_cell(rim, lane))));
                let to_neighbours = neighbours.iter().map(|&other| distance(other)).collect();
                Terminal { cell, tile, to_rims: std::array::from_fn(to_rim), to_neighbours, rank }
            })
        };
        let all = places.into_par_iter().with_min_len(TERMINALS_FOR_A_TASK).map(link).collect();
        let mut new = Self { tiles, landmarks: landmarks.clone(), all, distances: Vec::new() };
        new.measure_landmarks();
        new
    }

    /// Puts a landmark on each terminal, which makes the bound towards it the true distance.
    pub fn with_exact_bounds(mut self, control: &Control) -> Result<Self> {
        let count = self.all.len();
        if count > SideLandmarks::most(self.tiles) {
            return Err(heuristic::too_many_for_exact(count));
        }
        let column = |terminal| (!control.is_cancelled()).then(|| self.sweep_from(terminal).0);
        let columns: Option<_> = (0..count).into_par_iter().map(column).collect();
        self.landmarks =
            SideLandmarks::of_columns(self.tiles, columns.ok_or_else(Error::cancelled)?);
        self.measure_landmarks();
        for (terminal, landmark) in (0..count).flat_map(|a| (0..count).map(move |b| (a, b))) {
            let direct = self.within_tile(terminal, landmark);
            let group = &mut self.distances[terminal * self.landmarks.groups() + landmark / GROUP];
            group[landmark % GROUP] = group[landmark % GROUP].min(direct);
        }
        Ok(self)
    }

    fn measure_landmarks(&mut self) {
        let groups = self.landmarks.groups();
        self.distances = vec![[0; GROUP]; self.all.len() * groups];
        for (terminal, distances) in self.all.iter().zip(self.distances.chunks_mut(groups.max(1))) {
            let distances = &mut distances.as_flattened_mut()[..self.landmarks.count()];
            for (landmark, distance) in distances.iter_mut().enumerate() {
                let column = self.landmarks.column(landmark);
                *distance =
                    sweep::distance_in(self.tiles, column, terminal.tile, &terminal.to_rims);
            }
        }
    }

    fn sweep_from(&self, terminal: usize) -> (Vec<Lanes>, u64) {
        let Terminal { tile, to_rims, .. } = &self.all[terminal];
        sweep::column_from(self.tiles, [(*tile, *to_rims)])
    }

    /// The distance from one terminal to each, by a sweep of the whole map, and how often that has
    /// crossed a tile. A distance is infinite if there is no path, or if it does not fit 31 bits.
    pub fn distances_from(&self, source: usize) -> (Vec<Cost>, u64) {
        let (column, crossings) = self.sweep_from(source);
        let distance = |(other, it): (usize, &Terminal)| {
            let by_sides = sweep::distance_in(self.tiles, &column, it.tile, &it.to_rims);
            by_sides.min(self.within_tile(source, other)).to_cost()
        };
        (self.all.iter().enumerate().map(distance).collect(), crossings)
    }

    /// How many ordered pairs of terminals share a tile, with each terminal and itself as one.
    pub fn pairs_in_tiles(&self) -> usize {
        self.all.iter().map(|terminal| terminal.to_neighbours.len()).sum()
    }

    /// The cost of the cheapest path between two terminals that stays in one tile.
    #[inline]
    pub(super) fn within_tile(&self, a: usize, b: usize) -> u32 {
        let (a, b) = (&self.all[a], &self.all[b]);
        if a.tile == b.tile { a.to_neighbours[b.rank] } else { FAR }
    }

    #[inline]
    pub(super) fn landmark_distances(&self, terminal: usize) -> &[Group] {
        let groups = self.landmarks.groups();
        &self.distances[terminal * groups..][..groups]
    }

    /// A lower bound on the distance of each pair, row by row.
    pub fn pair_bounds(&self) -> Vec<Cost> {
        let row = |(terminal, it): (usize, &Terminal)| {
            let distances = self.landmark_distances(terminal).as_flattened();
            BoundRow::new(it.cell, &distances[..self.landmarks.count()])
        };
        let rows: Vec<_> = self.all.iter().enumerate().map(row).collect();
        heuristic::all_pairs(&rows, |a, b| STEP.between(a, b), 0)
    }

    /// For each terminal, a lower bound on its distance to any cell of a block on the map.
    pub fn bounds_to(&self, block: Block) -> Vec<Cost> {
        let mut bounds = vec![INFINITE; self.all.len()];
        for tile in self.tiles.layout.tiles_over(block) {
            let sides =
                self.tiles.layout.sides_of(tile).into_iter().zip(self.tiles.table(tile).free);
            let sides: Vec<SideId> = sides.filter(|&(_, free)| free != 0).map(|it| it.0).collect();
            for (terminal, bound) in bounds.iter_mut().enumerate() {
                if self.all[terminal].tile == tile {
                    *bound = 0;
                }
                // A path from outside a tile enters it by a side.
                for &side in &sides {
                    *bound =
                        self.landmarks.bound(side, self.landmark_distances(terminal)).min(*bound);
                }
            }
        }
        bounds
    }
}
