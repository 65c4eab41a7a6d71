//! Smooths legs, and takes from the plan before those that nothing has changed around.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use nalgebra::Point3;

use super::prepared::PreparedMap;
use crate::graph::{Block, Cell};
use crate::path;

/// A line between two points of a leg looks at no cell this far outside the leg's box.
const REACH: i32 = 2;

#[derive(Clone)]
struct Smoothed {
    ends: [Point3<f64>; 2],
    corners: Vec<Point3<f64>>,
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
        ends: [Point3<f64>; 2],
        turns: Vec<Cell>,
        earlier: Option<&Self>,
    ) -> Vec<Point3<f64>> {
        let grid = &self.prepared.grid;
        let kept = earlier.and_then(|earlier| {
            let leg = earlier.lock().get(&turns).filter(|leg| leg.ends == ends)?.clone();
            let around = Block::around(&turns).grown_within(REACH, grid.whole());
            grid.is_like(&earlier.prepared.grid, around).then_some(leg.corners)
        });
        let corners = kept.unwrap_or_else(|| path::smooth(grid, ends, &turns));
        self.lock().insert(turns, Smoothed { ends, corners: corners.clone() });
        corners
    }

    fn lock(&self) -> std::sync::MutexGuard<'_, HashMap<Vec<Cell>, Smoothed>> {
        self.legs.lock().unwrap_or_else(PoisonError::into_inner)
    }
}
