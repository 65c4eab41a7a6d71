//! The points that detours lead through. They are found as searches come to them.

use std::ops::Range;

use nalgebra::Vector3;
use rustc_hash::FxHashMap;

use super::margins::{Margins, Position};

/// What a schedule needs of a map.
pub(crate) trait FreeSpace {
    /// The soft cost of a metre of a line, or of a point if both ends are one. `None` if it is
    /// blocked.
    fn soft_cost(&self, from: Position, to: Position) -> Option<f64>;

    /// The height that robots keep to, unless they move in three dimensions.
    fn level(&self) -> Option<f64>;

    /// Metres.
    fn cell_size(&self) -> f64;
}

/// A cube, a pitch wide. It holds at most one point of the lattice.
pub(super) type Block = [i64; 3];

#[derive(Clone, Copy)]
pub(super) struct Edge {
    pub to: usize,
    pub soft_cost: f64,
}

/// Where in a block a point is sought, in thirds of a pitch from its centre. Those off the centre
/// let the lattice through doors that are narrower than a pitch.
const TRIES: [[f64; 2]; 9] = [
    [0., 0.],
    [1., 0.],
    [0., 1.],
    [-1., 0.],
    [0., -1.],
    [1., 1.],
    [-1., 1.],
    [-1., -1.],
    [1., -1.],
];

pub(super) struct Lattice<'a, S> {
    pub space: &'a S,
    margins: Margins,
    by_block: FxHashMap<Block, Option<usize>>,
    /// Each point, and its part of `edges` once that is known.
    points: Vec<(Position, Option<Range<usize>>)>,
    edges: Vec<Edge>,
}

impl<'a, S: FreeSpace> Lattice<'a, S> {
    pub fn new(space: &'a S, margins: Margins) -> Self {
        Self {
            space,
            margins,
            by_block: FxHashMap::default(),
            points: Vec::new(),
            edges: Vec::new(),
        }
    }

    pub fn position(&self, point: usize) -> Position {
        self.points[point].0
    }

    pub fn block(&self, at: Position) -> Block {
        let z = if self.space.level().is_some() { 0.0 } else { at.z };
        [at.x, at.y, z].map(|metres| (metres / self.margins.pitch).round() as i64)
    }

    /// The block of a place, and those that touch it.
    pub fn blocks_around(&self, at: Position) -> impl Iterator<Item = Block> + use<S> {
        let [x, y, z] = self.block(at);
        let offsets = if self.space.level().is_some() { 9..18 } else { 0..27 };
        offsets.map(move |at| [x + at % 3 - 1, y + at / 3 % 3 - 1, z + at / 9 - 1])
    }

    fn point_in(&mut self, block: Block) -> Option<usize> {
        let Self { space, margins, by_block, points, .. } = self;
        *by_block.entry(block).or_insert_with(|| {
            let mut centre = Position::from(block.map(|index| index as f64 * margins.pitch));
            centre.z = space.level().unwrap_or(centre.z);
            let tries = TRIES.map(|[x, y]| centre + Vector3::new(x, y, 0.0) * margins.pitch / 3.0);
            points.push((tries.into_iter().find(|&at| space.soft_cost(at, at).is_some())?, None));
            Some(points.len() - 1)
        })
    }

    /// The soft cost of a step, if it is clear and of a length that a step may have.
    pub fn step(&self, from: Position, to: Position) -> Option<f64> {
        let lengths = self.margins.pitch / 4.0..=self.margins.longest_step;
        lengths.contains(&(to - from).norm()).then(|| self.space.soft_cost(from, to))?
    }

    /// The steps from any place to the lattice.
    pub fn edges_from(&mut self, at: Position) -> Vec<Edge> {
        let blocks = self.blocks_around(at);
        let edge = |block| {
            let to = self.point_in(block)?;
            Some(Edge { to, soft_cost: self.step(at, self.position(to))? })
        };
        blocks.filter_map(edge).collect()
    }

    pub fn edges_of(&mut self, point: usize) -> &[Edge] {
        let range = self.points[point].1.clone().unwrap_or_else(|| {
            let (first, edges) = (self.edges.len(), self.edges_from(self.position(point)));
            self.edges.extend(edges);
            self.points[point].1.insert(first..self.edges.len()).clone()
        });
        &self.edges[range]
    }
}
