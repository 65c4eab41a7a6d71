//! A map's cells as an 8-connected graph.

use std::ops::Range;

use nalgebra::Point2;
use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::shape::{MARGIN, Shape, WALL};
use super::{Cost, Graph, Node, Octile};
use crate::Map;
use crate::map::Area;

/// The cost of a step through free space. The ratio is the square root of two to nine digits, and
/// half a step is large enough that rounding it changes an edge by under 4 parts in 100,000.
pub(super) const STEP: Octile = Octile { straight: 27_720, diagonal: 39_202 };

/// The eight steps, anticlockwise from +x. The odd ones are diagonal.
pub(super) const STEPS: [(i32, i32); 8] =
    [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];

/// A column and a row.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    pub y: i32,
    pub x: i32,
}

impl Cell {
    pub fn new(x: i32, y: i32) -> Self {
        Self { y, x }
    }

    pub fn containing(point: Point2<f64>) -> Self {
        Self::new(point.x.floor() as i32, point.y.floor() as i32)
    }

    pub fn centre(self) -> Point2<f64> {
        Point2::new(f64::from(self.x) + 0.5, f64::from(self.y) + 0.5)
    }

    #[must_use]
    pub fn offset(self, dx: i32, dy: i32) -> Self {
        Self::new(self.x + dx, self.y + dy)
    }
}

/// The cells inside a border of walls one cell wide, so that no step needs a bounds test.
#[derive(Clone, PartialEq)]
pub(crate) struct Grid {
    pub width: i32,
    pub height: i32,
    pub shape: Shape,
    is_uniform: bool,
    stride: u32,
    values: Vec<u8>,
    /// For each cell, a bit for each of `STEPS` that can be taken.
    moves: Vec<u8>,
    offsets: [i32; 8],
    /// By value, a cell's half of a straight and of a diagonal edge.
    halves: [[u32; 2]; 256],
}

impl Grid {
    pub fn new(map: &Map, shape: Shape) -> Self {
        let stride = map.width + 2;
        let classes: [u8; 256] = std::array::from_fn(|byte| shape.classify(byte as i8));
        // The border becomes wall only after inflation: the edge of a map is no obstacle.
        let mut values = vec![0; stride * (map.height + 2)];
        values[stride..].par_chunks_mut(stride).zip(map.values.par_chunks(map.width)).for_each(
            |(row, given)| {
                for (value, &given) in row[1..].iter_mut().zip(given) {
                    *value = classes[usize::from(given as u8)];
                }
            },
        );
        shape.inflate(map, &mut values);
        for (y, row) in values.chunks_mut(stride).enumerate() {
            if y == 0 || y > map.height {
                row.fill(WALL);
            }
            (row[0], row[stride - 1]) = (WALL, WALL);
        }
        Self {
            width: map.width as i32,
            height: map.height as i32,
            shape,
            is_uniform: is_uniform(&values, stride, &shape),
            stride: stride as u32,
            moves: moves(&values, stride, shape.corner_cutting),
            values,
            offsets: STEPS.map(|(dx, dy)| dy * stride as i32 + dx),
            halves: std::array::from_fn(|value| {
                let factor = 1.0 + shape.cost_weight * value.min(100) as f64 / 100.0;
                [STEP.straight, STEP.diagonal]
                    .map(|step| (step as f64 / 2.0 * factor).round() as u32)
            }),
        }
    }

    /// The grid of a map that differs from this one's only in some areas. `None` if building it
    /// anew is no more work.
    pub fn patched(&self, map: &Map, areas: &[Area]) -> Option<Self> {
        let (stride, influence) =
            (self.stride as usize, self.shape.influence(map.frame.resolution));
        let around = |area: &Area, cells| area.grown(cells).clipped(map.width, map.height);
        if areas.iter().map(|area| around(area, 2 * influence).cells()).sum::<usize>()
            > map.values.len() / 2
        {
            return None;
        }
        let mut grid = self.clone();
        for area in areas {
            // All that can change the cells of `inner` or their moves lies in `outer`.
            let (inner, outer) = (around(area, influence + 1), around(area, 2 * influence + 2));
            let part = Self::new(&map.cropped(&outer), self.shape);
            for row in inner.rows {
                let to = (row + 1) * stride + inner.columns.start + 1;
                let from = (row - outer.rows.start + 1) * part.stride as usize
                    + inner.columns.start
                    - outer.columns.start
                    + 1;
                for (own, new) in [(&mut grid.values, &part.values), (&mut grid.moves, &part.moves)]
                {
                    own[to..][..inner.columns.len()]
                        .copy_from_slice(&new[from..][..inner.columns.len()]);
                }
            }
        }
        grid.is_uniform = is_uniform(&grid.values, stride, &self.shape);
        Some(grid)
    }

    /// This grid with no cell dearer than on another, whose first cell lies at `offset` here.
    pub fn lowered_to(&self, other: &Self, offset: [i32; 2]) -> Self {
        let mut floor = self.clone();
        for y in 0..self.height {
            let (columns, lower) = other.row_under(self, y, offset);
            let first = self.node(Cell::new(columns.start as i32, y)) as usize;
            for (value, &lower) in floor.values[first..].iter_mut().zip(lower) {
                *value = lower.min(*value);
            }
        }
        floor.moves = moves(&floor.values, self.stride as usize, self.cuts_corners());
        floor.is_uniform = is_uniform(&floor.values, self.stride as usize, &self.shape);
        floor
    }

    /// The columns of a row of `over` that this grid covers too, and its values there. Its first
    /// cell lies at `offset` in `over`.
    pub(super) fn row_under(
        &self,
        over: &Self,
        y: i32,
        [dx, dy]: [i32; 2],
    ) -> (Range<usize>, &[u8]) {
        let (first, end) = (dx.max(0), over.width.min(dx + self.width));
        if first >= end || !(0..self.height).contains(&(y - dy)) {
            return (0..0, &[]);
        }
        (
            first as usize..end as usize,
            &self.row(y - dy)[(first - dx) as usize..(end - dx) as usize],
        )
    }

    /// The cost of a path that goes straight or diagonally from each cell to the next, if it can.
    pub fn cost_along(&self, turns: &[Cell]) -> Option<Cost> {
        let mut node = self.node(*turns.first().filter(|&&first| self.contains(first))?) as usize;
        let mut cost = 0;
        for pair in turns.windows(2) {
            let (dx, dy) = (pair[1].x - pair[0].x, pair[1].y - pair[0].y);
            let step = STEPS.iter().position(|&step| step == (dx.signum(), dy.signum()))?;
            for _ in 0..dx.abs().max(dy.abs()) {
                let next = node.wrapping_add_signed(self.offsets[step] as isize);
                if self.moves[node] >> step & 1 == 0 {
                    return None;
                }
                cost += Cost::from(self.half(node)[step % 2] + self.half(next)[step % 2]);
                node = next;
            }
        }
        Some(cost)
    }

    #[inline]
    fn half(&self, node: usize) -> [u32; 2] {
        self.halves[usize::from(self.values[node])]
    }

    /// A cost as a number of straight steps through free space.
    pub fn steps(cost: Cost) -> f64 {
        cost as f64 / STEP.straight as f64
    }

    pub fn contains(&self, cell: Cell) -> bool {
        (0..self.width).contains(&cell.x) && (0..self.height).contains(&cell.y)
    }

    /// The node of a cell on the map or next to it.
    #[inline]
    pub fn node(&self, cell: Cell) -> Node {
        (cell.y + 1) as u32 * self.stride + (cell.x + 1) as u32
    }

    /// The value, from 0 to 100, of a cell on the map or next to it; `None` if it is blocked.
    #[inline]
    pub fn value(&self, cell: Cell) -> Option<u8> {
        Some(self.values[self.node(cell) as usize]).filter(|&value| value < MARGIN)
    }

    /// Whether a cell on the map or next to it holds an obstacle, rather than lying near one.
    pub fn is_wall(&self, cell: Cell) -> bool {
        self.values[self.node(cell) as usize] == WALL
    }

    /// A row's values, of which those from [`MARGIN`] up are blocked.
    pub(super) fn row(&self, y: i32) -> &[u8] {
        &self.values[self.node(Cell::new(0, y)) as usize..][..self.width as usize]
    }

    /// A bit for each of `STEPS` that can be taken from a cell.
    #[inline]
    pub(super) fn moves(&self, cell: Cell) -> u8 {
        self.moves[self.node(cell) as usize]
    }

    pub fn cost_weight(&self) -> f64 {
        self.shape.cost_weight
    }

    pub fn cuts_corners(&self) -> bool {
        self.shape.corner_cutting
    }

    /// Whether a metre costs the same in every free cell.
    pub fn is_uniform(&self) -> bool {
        self.is_uniform
    }
}

impl Graph for Grid {
    fn nodes(&self) -> usize {
        self.values.len()
    }

    fn least_cost(&self) -> Cost {
        STEP.straight
    }

    fn most_cost(&self) -> Option<Cost> {
        Some(2 * Cost::from(self.halves[100][1]))
    }

    #[inline]
    fn neighbours(&self, node: Node, mut visit: impl FnMut(Node, Cost)) {
        let here = &self.halves[usize::from(self.values[node as usize])];
        let mut moves = self.moves[node as usize];
        while moves != 0 {
            let step = moves.trailing_zeros() as usize;
            moves &= moves - 1;
            let next = node.wrapping_add_signed(self.offsets[step]);
            let there = &self.halves[usize::from(self.values[next as usize])];
            visit(next, Cost::from(here[step % 2] + there[step % 2]));
        }
    }

    /// All eight are compared with no branch, since which of them improve cannot be predicted.
    #[inline]
    fn offer(
        &self,
        node: Node,
        nearness: &mut [u32],
        shift: u32,
        mut improved: impl FnMut(Node, u32, u32),
    ) {
        let (node, stride) = (node as usize, self.stride as usize);
        let (here, half, first) = (nearness[node], self.half(node), node - stride - 1);
        let around = &mut nearness[first..][..2 * stride + 3];
        let values = &self.values[first..][..2 * stride + 3];
        let places = [stride + 2, 2 * stride + 2, 2 * stride + 1, 2 * stride, stride, 0, 1, 2];
        let (mut offers, mut better) = ([0; 8], 0);
        for (step, at) in places.into_iter().enumerate() {
            let there = self.halves[usize::from(values[at])];
            offers[step] = here.saturating_sub((half[step % 2] + there[step % 2]) >> shift);
            better |= u8::from(offers[step] > around[at]) << step;
        }
        better &= self.moves[node];
        while better != 0 {
            let step = better.trailing_zeros() as usize;
            better &= better - 1;
            let old = std::mem::replace(&mut around[places[step]], offers[step]);
            improved((first + places[step]) as Node, old, offers[step]);
        }
    }

    #[inline]
    fn cell(&self, node: Node) -> Cell {
        Cell::new((node % self.stride) as i32 - 1, (node / self.stride) as i32 - 1)
    }

    #[inline]
    fn look_ahead(&self, from: Node, node: Node) -> Option<Node> {
        let beyond = node.wrapping_add(node.wrapping_sub(from));
        prefetch_index(&self.values, beyond as usize);
        prefetch_index(&self.moves, node as usize);
        Some(beyond)
    }

    fn octile(&self) -> Octile {
        STEP
    }
}

/// Whether no free cell has a cost. Within a row it never stops early, and so is vectorised.
fn is_uniform(values: &[u8], stride: usize, shape: &Shape) -> bool {
    let costs = |row: &[u8]| {
        row.iter().fold(0, |costs, &value| costs | if value < MARGIN { value } else { 0 })
    };
    shape.cost_weight == 0.0 || values.chunks(stride).all(|row| costs(row) == 0)
}

fn moves(values: &[u8], stride: usize, corner_cutting: bool) -> Vec<u8> {
    let mut moves = vec![0; values.len()];
    let inner_rows = moves[stride..values.len() - stride].par_chunks_mut(stride);
    inner_rows.enumerate().for_each(|(y, row)| {
        let width = stride - 2;
        let beside = STEPS.map(|(dx, dy)| {
            &values[(y + (dy + 1) as usize) * stride + (dx + 1) as usize..][..width]
        });
        let here = &values[(y + 1) * stride + 1..][..width];
        for (x, moves) in row[1..=width].iter_mut().enumerate() {
            let free =
                (0..8).fold(0, |bits, step| bits | u8::from(beside[step][x] < MARGIN) << step);
            let sides_free = free.rotate_left(1) & free.rotate_right(1);
            let allowed = if corner_cutting { 0xff } else { 0b0101_0101 | sides_free };
            *moves = if here[x] < MARGIN { free & allowed } else { 0 };
        }
    });
    moves
}
