//! What each cell of a grid or a volume costs, once obstacles are inflated.

use std::ops::Range;

use rayon::prelude::*;

use super::shape::{MARGIN, Shape, WALL};
use super::{Block, Cell};
use crate::Map;
use crate::map::{BRICK, Rows, VoxelMap};

/// The cells inside a border of walls, so that no step needs a bounds test. A volume's border also
/// fills up its last bricks.
#[derive(Clone)]
pub(crate) struct Costmap {
    pub width: i32,
    pub height: i32,
    /// A grid's is one.
    pub depth: i32,
    pub shape: Shape,
    is_uniform: bool,
    /// From a cell to the one in the next row, and to the one in the next layer. A grid has none.
    pub(super) stride: u32,
    pub(super) layer: u32,
    pub(super) values: Rows<u8>,
}

/// Fewer cells than this are done before another thread has woken.
pub(super) const CELLS_FOR_A_TASK: usize = 1 << 16;

impl Costmap {
    pub(super) fn of_grid(map: &Map, shape: Shape) -> Self {
        let stride = map.width + 2;
        let classes: [u8; 256] = std::array::from_fn(|byte| shape.classify(byte as i8));
        // The border becomes wall only after inflation: the edge of a map is no obstacle.
        let mut values = vec![0; stride * (map.height + 2)];
        let rows = values[stride..].par_chunks_mut(stride).zip(map.values.par_chunks(map.width));
        rows.with_min_len(CELLS_FOR_A_TASK / stride).for_each(|(row, given)| {
            for (value, &given) in row[1..].iter_mut().zip(given) {
                *value = classes[usize::from(given as u8)];
            }
        });
        shape.inflate(map, &mut values);
        for (y, row) in values.chunks_mut(stride).enumerate() {
            if y == 0 || y > map.height {
                row.fill(WALL);
            }
            (row[0], row[stride - 1]) = (WALL, WALL);
        }
        Self::new([map.width, map.height, 1], shape, [stride, 0], values)
    }

    pub(super) fn of_volume(map: &VoxelMap, shape: Shape) -> Self {
        let [stride, rows, layers] = map.size.map(|side| side.next_multiple_of(BRICK) + 2);
        let mut values = vec![WALL; stride * rows * layers];
        let inner = values.par_chunks_mut(stride * rows).skip(1).take(map.size[2]);
        shape.inflate_layers(map, inner.map(|layer| &mut layer[stride + 1..]), stride);
        Self::new(map.size, shape, [stride, stride * rows], values)
    }

    fn new(size: [usize; 3], shape: Shape, strides: [usize; 2], values: Vec<u8>) -> Self {
        let [width, height, depth] = size.map(|side| side as i32);
        let [stride, layer] = strides.map(|stride| stride as u32);
        let values = Rows::new(values, strides[0]);
        let mut new =
            Self { width, height, depth, shape, is_uniform: false, stride, layer, values };
        new.note_changes();
        new
    }

    /// Follows each change of the values.
    pub(super) fn note_changes(&mut self) {
        // Within a row it never stops early, and so is vectorised.
        let costs = |row: &[u8]| {
            row.iter().fold(0, |costs, &value| costs | if value < MARGIN { value } else { 0 })
        };
        self.is_uniform = self.shape.cost_weight == 0.0
            || self.values.chunks(self.stride as usize).all(|row| costs(row) == 0);
    }

    /// Whether a cell's row is known to be the same in another costmap, without comparing it.
    #[inline]
    pub(super) fn shares_row(&self, other: &Self, cell: Cell) -> bool {
        self.values.shares_row(&other.values, self.index(cell) / self.stride as usize)
    }

    /// With no cell dearer than on another, whose first cell lies at `offset` here.
    pub(super) fn lowered_to(&self, other: &Self, offset: [i32; 3]) -> Self {
        let mut floor = self.clone();
        let values = &mut *floor.values;
        for row in self.whole().rows() {
            let (columns, lower) = other.row_under(self, row, offset);
            let first = self.index(row) + columns.start;
            for (value, &lower) in values[first..].iter_mut().zip(lower) {
                *value = lower.min(*value);
            }
        }
        floor.note_changes();
        floor
    }

    /// The columns of a row of `over` that this covers too, and its values there. Its first cell
    /// lies at `offset` in `over`.
    pub(super) fn row_under(
        &self,
        over: &Self,
        row: Cell,
        [dx, dy, dz]: [i32; 3],
    ) -> (Range<usize>, &[u8]) {
        let (first, end) = (dx.max(0), over.width.min(dx + self.width));
        let row = row.shifted([0, -dy, -dz]);
        if first >= end || !self.contains(row) {
            return (0..0, &[]);
        }
        (first as usize..end as usize, &self.row(row)[(first - dx) as usize..(end - dx) as usize])
    }

    /// Makes the memory ready that a patched copy will need.
    pub fn prepare_for_copies(&self) {
        self.values.prepare_for_copies();
    }

    pub fn is_volume(&self) -> bool {
        self.layer > 0
    }

    pub fn whole(&self) -> Block {
        Block {
            low: Cell::default(),
            high: [self.width - 1, self.height - 1, self.depth - 1].into(),
        }
    }

    pub fn contains(&self, cell: Cell) -> bool {
        (0..self.width).contains(&cell.x)
            && (0..self.height).contains(&cell.y)
            && (0..self.depth).contains(&cell.z)
    }

    /// Where in `values` a cell on the map or next to it stands.
    #[inline]
    pub(super) fn index(&self, cell: Cell) -> usize {
        let [x, y, z] = cell.axes().map(|at| (at + 1) as u32);
        (z * self.layer + y * self.stride + x) as usize
    }

    /// The value, from 0 to 100, of a cell on the map or next to it; `None` if it is blocked.
    #[inline]
    pub fn value(&self, cell: Cell) -> Option<u8> {
        Some(self.values[self.index(cell)]).filter(|&value| value < MARGIN)
    }

    /// A quicker [`value`](Self::value) for a grid.
    #[inline]
    pub fn values_in_plane(&self) -> impl Fn(Cell) -> Option<u8> {
        let (values, stride) = (&self.values[..], self.stride as i32);
        move |cell| {
            Some(values[((cell.y + 1) * stride + cell.x + 1) as usize]).filter(|&it| it < MARGIN)
        }
    }

    /// Whether a cell on the map or next to it holds an obstacle, rather than lying near one.
    pub fn is_wall(&self, cell: Cell) -> bool {
        self.values[self.index(cell)] == WALL
    }

    /// The values of a cell's row, of which those from [`MARGIN`] up are blocked.
    pub(super) fn row(&self, cell: Cell) -> &[u8] {
        &self.values[self.index(Cell { x: 0, ..cell })..][..self.width as usize]
    }

    /// Copies the values of a row from the cell `first` on. Entries for cells off the map are left as
    /// they are.
    #[inline]
    pub fn copy_row<const CELLS: usize>(&self, first: Cell, to: &mut [u8; CELLS]) {
        let (from, end) = (first.x.max(0), self.width.min(first.x + CELLS as i32));
        if from < end && (0..self.height).contains(&first.y) {
            let values = &self.row(first)[from as usize..end as usize];
            match values.first_chunk() {
                Some(whole) => *to = *whole,
                None => to[(from - first.x) as usize..][..values.len()].copy_from_slice(values),
            }
        }
    }

    /// The free cells of a block on the map.
    pub fn free_cells(&self, block: Block) -> impl Iterator<Item = Cell> {
        block.cells().filter(|&cell| self.value(cell).is_some())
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
