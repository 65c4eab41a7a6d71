//! Cells, boxes of them, and the distance between them.

use nalgebra::{Point2, Point3};

use super::Cost;

/// A column, a row and a layer. A grid has only layer zero.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(crate) struct Cell {
    pub z: i32,
    pub y: i32,
    pub x: i32,
}

impl Cell {
    pub fn new(x: i32, y: i32) -> Self {
        Self { z: 0, y, x }
    }

    pub fn containing(point: Point2<f64>) -> Self {
        Self::new(point.x.floor() as i32, point.y.floor() as i32)
    }

    pub fn containing_3d(point: Point3<f64>) -> Self {
        Self { z: point.z.floor() as i32, ..Self::containing(point.xy()) }
    }

    pub fn centre(self) -> Point2<f64> {
        self.centre_3d().xy()
    }

    pub fn centre_3d(self) -> Point3<f64> {
        self.axes().map(|at| f64::from(at) + 0.5).into()
    }

    /// Its x, y and z.
    #[inline]
    pub fn axes(self) -> [i32; 3] {
        [self.x, self.y, self.z]
    }

    #[must_use]
    pub fn offset(self, dx: i32, dy: i32) -> Self {
        self.shifted([dx, dy, 0])
    }

    #[must_use]
    #[inline]
    pub fn shifted(self, [dx, dy, dz]: [i32; 3]) -> Self {
        Self { z: self.z + dz, y: self.y + dy, x: self.x + dx }
    }

    /// The shift that leads to another cell.
    #[inline]
    pub fn towards(self, other: Self) -> [i32; 3] {
        [other.x - self.x, other.y - self.y, other.z - self.z]
    }
}

impl From<[i32; 3]> for Cell {
    #[inline]
    fn from([x, y, z]: [i32; 3]) -> Self {
        Self { z, y, x }
    }
}

/// A box of cells, from one corner to the other, both included.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Block {
    pub low: Cell,
    pub high: Cell,
}

impl Block {
    /// The least that holds some cells.
    pub fn around(cells: &[Cell]) -> Self {
        let corner = |pick: fn(i32, i32) -> i32| {
            let along = |axis: usize| cells.iter().map(|cell| cell.axes()[axis]).reduce(pick);
            [0, 1, 2].map(|axis| along(axis).unwrap_or(0)).into()
        };
        Self { low: corner(i32::min), high: corner(i32::max) }
    }

    /// With this many more cells on each side, as far as `limits` reach.
    pub fn grown_within(self, cells: i32, limits: Self) -> Self {
        let (low, high) = (self.low.shifted([-cells; 3]), self.high.shifted([cells; 3]));
        Self { low: limits.nearest_to(low), high: limits.nearest_to(high) }
    }

    pub fn nearest_to(self, cell: Cell) -> Cell {
        let (low, high) = (self.low.axes(), self.high.axes());
        [0, 1, 2].map(|axis| cell.axes()[axis].clamp(low[axis], high[axis])).into()
    }

    pub fn sides(self) -> [usize; 3] {
        let (low, high) = (self.low.axes(), self.high.axes());
        [0, 1, 2].map(|axis| high[axis].abs_diff(low[axis]) as usize + 1)
    }

    pub fn count(self) -> usize {
        self.sides().iter().product()
    }

    /// The first cell of each row.
    pub fn rows(self) -> impl Iterator<Item = Cell> {
        let Self { low, high } = self;
        (low.z..=high.z).flat_map(move |z| (low.y..=high.y).map(move |y| Cell { z, y, x: low.x }))
    }

    pub fn cells(self) -> impl Iterator<Item = Cell> {
        self.rows().flat_map(move |first| (first.x..=self.high.x).map(move |x| Cell { x, ..first }))
    }
}

/// The distance through empty space, by steps to neighbouring cells. A metric if each kind of step
/// adds no more to the one before than that one did.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Octile {
    pub straight: Cost,
    pub diagonal: Cost,
    /// The step along all three axes, which a graph in the plane lacks.
    pub spatial: Option<Cost>,
}

impl Octile {
    #[inline]
    pub fn between(self, a: Cell, b: Cell) -> Cost {
        let (dx, dy) = (a.x.abs_diff(b.x), a.y.abs_diff(b.y));
        let Some(spatial) = self.spatial else {
            return Cost::from(dx.abs_diff(dy)) * self.straight
                + Cost::from(dx.min(dy)) * self.diagonal;
        };
        let dz = a.z.abs_diff(b.z);
        let (least, most) = (dx.min(dy).min(dz), dx.max(dy).max(dz));
        let middle = dx + dy + dz - least - most;
        Cost::from(most - middle) * self.straight
            + Cost::from(middle - least) * self.diagonal
            + Cost::from(least) * spatial
    }
}
