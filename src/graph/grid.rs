//! A map's cells as an 8-connected graph.

use prefetch_index::prefetch_index;
use rayon::prelude::*;

use super::shape::{MARGIN, Shape};
use super::{Cell, Cost, Costmap, Graph, Node, Octile, STEP};
use crate::Map;
use crate::map::Area;

/// The eight steps, anticlockwise from +x. The odd ones are diagonal.
pub(super) const STEPS: [(i32, i32); 8] =
    [(1, 0), (1, 1), (0, 1), (-1, 1), (-1, 0), (-1, -1), (0, -1), (1, -1)];

/// A node is a cell's index in the costmap.
#[derive(Clone, PartialEq)]
pub(crate) struct Grid {
    costmap: Costmap,
    /// For each cell, a bit for each of `STEPS` that can be taken.
    moves: Vec<u8>,
    offsets: [i32; 8],
    /// By value, a cell's half of a straight and of a diagonal edge.
    halves: [[u32; 2]; 256],
}

impl std::ops::Deref for Grid {
    type Target = Costmap;

    #[inline]
    fn deref(&self) -> &Costmap {
        &self.costmap
    }
}

impl Grid {
    pub fn new(map: &Map, shape: Shape) -> Self {
        Self::on(Costmap::of_grid(map, shape))
    }

    pub(super) fn on(costmap: Costmap) -> Self {
        Self {
            moves: moves(&costmap.values, costmap.stride as usize, costmap.cuts_corners()),
            offsets: STEPS.map(|(dx, dy)| dy * costmap.stride as i32 + dx),
            halves: costmap.shape.halves([STEP.straight, STEP.diagonal]),
            costmap,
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
                for (own, new) in
                    [(&mut grid.costmap.values, &part.values), (&mut grid.moves, &part.moves)]
                {
                    own[to..][..inner.columns.len()]
                        .copy_from_slice(&new[from..][..inner.columns.len()]);
                }
            }
        }
        grid.costmap.note_changes();
        Some(grid)
    }

    /// The cost of a path that goes straight or diagonally from each cell to the next, if it can.
    pub(super) fn cost_along(&self, turns: &[Cell]) -> Option<Cost> {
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

    /// The node of a cell on the map or next to it.
    #[inline]
    pub fn node(&self, cell: Cell) -> Node {
        (cell.y + 1) as u32 * self.stride + (cell.x + 1) as u32
    }

    /// A bit for each of `STEPS` that can be taken from a cell.
    #[inline]
    pub(super) fn moves(&self, cell: Cell) -> u8 {
        self.moves[self.node(cell) as usize]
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
        _arrivals: &mut [u8],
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

    #[inline]
    fn octile(&self) -> Octile {
        STEP
    }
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
