//! Smooths legs, and takes from the plan before those that nothing has changed around.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use nalgebra::Point2;

use super::prepared::PreparedMap;
use crate::graph::Cell;
use crate::map::Area;
use crate::path;

/// A line between two points of a leg looks at no cell this far outside the leg's box.
const REACH: usize = 2;

#[derive(Clone)]
struct Smoothed {
    ends: [Point2<f64>; 2],
    corners: Vec<Point2<f64>>,
}

/// Smoothed legs by their turns, and the map that they were smoothed on.
pub(super) struct SmoothLegs {
    prepared: Arc<PreparedMap>,
    legs: Mutex<HashMap<Vec<Cell>, Smoothed>>,
}

impl SmoothLegs {
    pub fn new(prepared: &Arc<PreparedMap>) -> Self {
        Self { prepared: Arc::clone(prepared), legs: Mutex::default() }
    }

    /// Just what [`path::smooth`] gives.
    pub fn smooth(
        &self,
        ends: [Point2<f64>; 2],
        turns: Vec<Cell>,
        earlier: Option<&Self>,
    ) -> Vec<Point2<f64>> {
        let grid = &self.prepared.grid;
        let kept = earlier.and_then(|earlier| {
            let leg = earlier.lock().get(&turns).filter(|leg| leg.ends == ends)?.clone();
            grid.is_like(&earlier.prepared.grid, &around(&turns)).then_some(leg.corners)
        });
        let corners = kept.unwrap_or_else(|| path::smooth(grid, ends, &turns));
        self.lock().insert(turns, Smoothed { ends, corners: corners.clone() });
        corners
    }

    fn lock(&self) -> std::sync::MutexGuard<'_, HashMap<Vec<Cell>, Smoothed>> {
        self.legs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

fn around(turns: &[Cell]) -> Area {
    let span = |axis: fn(&Cell) -> i32| {
        let places = turns.iter().map(|cell| axis(cell) as usize);
        places.clone().min().unwrap_or(0)..places.max().unwrap_or(0) + 1
    };
    Area { columns: span(|cell| cell.x), rows: span(|cell| cell.y) }.grown(REACH)
}
