//! The simulation's building: three rooms, and three doors that shut.
//!
//! ```text
//! ┌───────┬───────┐
//! │       1   B   │
//! │   A   ├───2───┤
//! │       0   C   │
//! └───────┴───────┘
//! ```

use std::ops::Range;

use fastrand::Rng;

use super::super::{FramedMap, Patch, patch};
use crate::{Map, Origin};

pub const CELL: f64 = 0.25;
const WIDTH: i32 = 41;
const HEIGHT: i32 = 29;
/// Their columns and rows.
const DOORS: [(Range<i32>, Range<i32>); 3] = [(20..21, 4..9), (20..21, 20..25), (28..33, 14..15)];

/// Whether each door is shut.
pub type Doors = [bool; 3];

fn is_obstacle(doors: Doors, x: i32, y: i32) -> bool {
    let door = DOORS.iter().position(|(columns, rows)| columns.contains(&x) && rows.contains(&y));
    door.map_or(x == 20 || (x > 20 && y == 14), |door| doors[door])
}

/// Whether a robot with a radius of one cell fits, with its centre in the cell of a point.
pub fn fits(doors: Doors, [x, y, _]: [f64; 3]) -> bool {
    let fits_at = |(dx, dy): (f64, f64)| {
        let (x, y) = (((x + dx) / CELL).floor() as i32, ((y + dy) / CELL).floor() as i32);
        let disc = [(0, 0), (1, 0), (-1, 0), (0, 1), (0, -1)];
        disc.iter().all(|(dx, dy)| !is_obstacle(doors, x + dx, y + dy))
    };
    // A point on a border is in either cell.
    [(-1e-6, -1e-6), (-1e-6, 1e-6), (1e-6, -1e-6), (1e-6, 1e-6)].into_iter().any(fits_at)
}

pub fn is_in_a_wall(doors: Doors, [x, y, _]: [f64; 3]) -> bool {
    is_obstacle(doors, (x / CELL) as i32, (y / CELL) as i32)
}

/// Whether some room is cut off from another.
pub fn is_divided(doors: Doors) -> bool {
    doors.iter().filter(|&&is_shut| is_shut).count() > 1
}

/// A place on the floor, clear of the doors.
pub fn any_place(rng: &mut Rng) -> [f64; 3] {
    loop {
        let [x, y] = [WIDTH, HEIGHT].map(|cells| 0.1 + rng.f64() * (f64::from(cells) * CELL - 0.2));
        if fits([true; 3], [x, y, 0.0]) {
            return [x, y, 0.0];
        }
    }
}

pub fn map(doors: Doors) -> FramedMap {
    let value = |cell| if is_obstacle(doors, cell % WIDTH, cell / WIDTH) { 100 } else { 0 };
    let values = (0..WIDTH * HEIGHT).map(value).collect();
    let map = Map::new(WIDTH as usize, HEIGHT as usize, CELL, Origin::default(), values).unwrap();
    FramedMap { map: map.into(), frame: "map".into() }
}

pub fn door_patch(door: usize, is_shut: bool) -> Patch {
    let (columns, rows) = &DOORS[door];
    patch(
        columns.start,
        rows.start,
        columns.len() as u32,
        rows.len() as u32,
        100 * i8::from(is_shut),
    )
}
