//! Rectangles of a map's cells, and patches to them.

use std::ops::Range;

use super::{Map, Rows};
use crate::error::{Error, Result};

#[derive(Debug, Clone, PartialEq, Eq)]
pub(crate) struct Area {
    pub columns: Range<usize>,
    pub rows: Range<usize>,
}

impl Area {
    /// With this many more cells on each side.
    pub fn grown(&self, cells: usize) -> Self {
        let grow = |range: &Range<usize>| range.start.saturating_sub(cells)..range.end + cells;
        Self { columns: grow(&self.columns), rows: grow(&self.rows) }
    }

    /// The part that lies on a map of this size.
    pub fn clipped(self, width: usize, height: usize) -> Self {
        let Self { columns, rows } = self;
        Self {
            columns: columns.start..columns.end.min(width),
            rows: rows.start..rows.end.min(height),
        }
    }

    pub fn cells(&self) -> usize {
        self.columns.len() * self.rows.len()
    }

    /// Takes a point in fractional cells.
    pub fn contains(&self, point: nalgebra::Point2<f64>) -> bool {
        self.columns.contains(&(point.x as usize)) && self.rows.contains(&(point.y as usize))
    }
}

impl Map {
    /// Rectangles that cover all cells in which this differs from a map of the same size.
    pub(crate) fn differences(&self, other: &Self) -> Vec<Area> {
        const TILE: usize = 64;
        let (mut areas, mut differs) = (Vec::new(), vec![false; self.width.div_ceil(TILE)]);
        for first in (0..self.height).step_by(TILE) {
            let rows = first..self.height.min(first + TILE);
            let written = rows.clone().filter(|&row| !self.values.shares_row(&other.values, row));
            for row in written.map(|row| row * self.width..(row + 1) * self.width) {
                let (own, other) = (&self.values[row.clone()], &other.values[row]);
                if own != other {
                    let tiles = own.chunks(TILE).zip(other.chunks(TILE));
                    differs.iter_mut().zip(tiles).for_each(|(differs, (a, b))| *differs |= a != b);
                }
            }
            let mut column = 0;
            for run in differs.chunk_by(PartialEq::eq) {
                let columns = column..self.width.min(column + run.len() * TILE);
                column = columns.end;
                areas.extend(run[0].then(|| Area { columns, rows: rows.clone() }));
            }
            differs.fill(false);
        }
        areas
    }

    /// The cells of an area, as a map whose frame means nothing but for its resolution.
    pub(crate) fn cropped(&self, Area { columns, rows }: &Area) -> Self {
        let line = |row| &self.values[row * self.width..][columns.clone()];
        let values =
            Rows::new(rows.clone().map(line).collect::<Vec<_>>().concat(), columns.len().max(1));
        Self { width: columns.len(), height: rows.len(), frame: self.frame, values, volume: None }
    }
}

impl Map {
    /// The cells of a patch whose first cell is (`x`, `y`), and which has `values` values.
    pub(crate) fn area(
        &self,
        x: i32,
        y: i32,
        width: u32,
        height: u32,
        values: usize,
    ) -> Result<Area> {
        let within = |from: i32, length: u32, side: usize| {
            let from = usize::try_from(from).ok()?;
            Some(from..from.checked_add(length as usize).filter(|&end| end <= side)?)
        };
        let Some((columns, rows)) =
            within(x, width, self.width).zip(within(y, height, self.height))
        else {
            return Err(Error::map(format!(
                "the patch of {width} x {height} cells at ({x}, {y}) lies outside the map of {} x {}",
                self.width, self.height
            )));
        };
        if values != columns.len() * rows.len() {
            return Err(Error::map(format!(
                "the patch is {width} x {height} cells, but its data has {values}"
            )));
        }
        Ok(Area { columns, rows })
    }

    /// Takes an [`area`](Self::area) and its values, row by row.
    pub(crate) fn overwrite(&mut self, area: &Area, values: &[i8]) {
        let width = area.columns.len();
        for (index, row) in self.values.rows_mut(area.rows.clone()).enumerate() {
            row[area.columns.clone()].copy_from_slice(&values[index * width..][..width]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::Origin;

    #[test]
    fn a_patch_changes_its_rectangle_or_is_refused() {
        let mut map = Map::new(3, 3, 1.0, Origin::default(), vec![0; 9]).unwrap();
        map.overwrite(&map.area(1, 1, 2, 2, 4).unwrap(), &[1, 2, 3, 4]);
        map.overwrite(&map.area(3, 3, 0, 0, 0).unwrap(), &[]);
        for (x, y, width) in [(2, 1, 2), (1, 2, 2), (-1, 0, 2), (i32::MAX, 0, u32::MAX)] {
            let error = map.area(x, y, width, 2, 4).unwrap_err();
            assert!(error.to_string().contains("outside the map"));
        }
        assert!(map.area(0, 0, 2, 2, 3).unwrap_err().to_string().contains("data has 3"));
        assert_eq!(*map.values, [0, 0, 0, 0, 1, 2, 0, 3, 4]);
    }
}
