//! The simulation's buildings: six rooms along a corridor, with doors that shut.
//!
//! ```text
//! ┌─────┬─────┬─────┐
//! │     ?     ?     │     Each room has a door to the corridor, and may have
//! └─┐ ┌─┴─┐ ┌─┴─┐ ┌─┘     one to the next room. The corridor is mostly too
//! │                 │     narrow for two robots, and so is every door.
//! ┌─┘ └─┬─┘ └─┬─┘ └─┐
//! │     ?     ?     │
//! └─────┴─────┴─────┘
//! ```

use std::ops::Range;

use fastrand::Rng;
use nalgebra::Point2;

use crate::executor::FramedMap;
use crate::{Map, Origin};

pub const CELL: f64 = 0.2;
/// In cells, with one wall.
const ROOM: i32 = 16;
const DOOR: i32 = 4;

pub type Place = Point2<f64>;

pub struct Door {
    columns: Range<i32>,
    rows: Range<i32>,
    pub is_shut: bool,
}

pub struct Site {
    corridor: i32,
    pub doors: Vec<Door>,
}

impl Site {
    pub fn any(rng: &mut Rng) -> Self {
        let (corridor, mut doors) = (rng.choice([4, 5, 6, 9]).unwrap(), Vec::new());
        for (wall, bottom) in [(ROOM - 1, 0), (ROOM + corridor, ROOM + corridor + 1)] {
            for left in [0, ROOM, 2 * ROOM] {
                let [x, y] = [left, bottom].map(|side| side + rng.i32(0..ROOM - DOOR));
                doors.push(Door { columns: x..x + DOOR, rows: wall..wall + 1, is_shut: false });
                if left > 0 && rng.u8(..3) == 0 {
                    doors.push(Door { columns: left - 1..left, rows: y..y + DOOR, is_shut: false });
                }
            }
        }
        Self { corridor, doors }
    }

    fn size(&self) -> [i32; 2] {
        [3 * ROOM - 1, 2 * ROOM + self.corridor]
    }

    fn is_obstacle(&self, x: i32, y: i32) -> bool {
        let is_wall = [ROOM - 1, ROOM + self.corridor].contains(&y)
            || (x % ROOM == ROOM - 1 && !(ROOM..ROOM + self.corridor).contains(&y));
        let door = self.doors.iter().find(|it| it.columns.contains(&x) && it.rows.contains(&y));
        door.map_or(is_wall, |door| door.is_shut)
    }

    pub fn is_in_a_wall(&self, at: Place) -> bool {
        self.is_obstacle((at.x / CELL) as i32, (at.y / CELL) as i32)
    }

    pub fn door_centre(&self, door: usize) -> Place {
        let middle = |cells: &Range<i32>| f64::from(cells.start + cells.end) * CELL / 2.0;
        Place::new(middle(&self.doors[door].columns), middle(&self.doors[door].rows))
    }

    /// Anywhere that a robot fits, in a door or the corridor too.
    pub fn any_place(&self, rng: &mut Rng) -> Place {
        loop {
            let [x, y] =
                self.size().map(|cells| 0.05 + rng.f64() * (f64::from(cells) * CELL - 0.1));
            let mut around =
                (0..9).map(|at| [at % 3 - 1, at / 3 - 1].map(|it| f64::from(it) * CELL));
            if around.all(|[dx, dy]| !self.is_in_a_wall(Place::new(x + dx, y + dy))) {
                return Place::new(x, y);
            }
        }
    }

    pub fn map(&self) -> FramedMap {
        let [width, height] = self.size();
        let value = |cell| if self.is_obstacle(cell % width, cell / width) { 100 } else { 0 };
        let values = (0..width * height).map(value).collect();
        let map = Map::new(width as usize, height as usize, CELL, Origin::default(), values);
        FramedMap { map: map.unwrap().into(), frame: "map".into() }
    }
}
