//! The whole job, from a map and a mission to a plan.

use crate::error::Result;
use crate::{Config, Control, Map, Mission, Plan, Pose};

/// Whether the landmark tables are there.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Tables {
    /// The parameters ask for none.
    Unused,
    /// Not built yet; the octile bound stands in.
    Missing,
    /// Kept from an earlier map, on which no cost was higher.
    Kept,
    /// Built for this map.
    Fresh,
}

/// A map made ready for planning. Threads may share it, and plan at the same time.
pub struct Planner {}

#[allow(unused, missing_docs)]
impl Planner {
    /// Builds the graph and its landmark tables.
    pub fn new(map: &Map, config: &Config) -> Result<Self> {
        unimplemented!()
    }

    /// Builds the graph alone, and takes from `earlier` whatever still holds.
    pub(crate) fn after(earlier: Option<&Self>, map: &Map, config: &Config) -> Result<Self> {
        unimplemented!()
    }

    /// Builds the tables if they are missing. Plans go on meanwhile.
    pub(crate) fn build_tables(&self, control: &Control) {
        unimplemented!()
    }

    pub(crate) fn tables(&self) -> Tables {
        unimplemented!()
    }

    /// Plans a mission.
    pub fn plan(&self, mission: &Mission) -> Result<Plan> {
        unimplemented!()
    }

    /// Plans a mission that another thread may watch or cancel.
    pub fn plan_with(&self, mission: &Mission, control: &Control) -> Result<Plan> {
        unimplemented!()
    }

    /// Plans, but keeps the `standing` orders (one for each robot) if they serve the same goals
    /// and cost at most `reorder_margin` more.
    pub(crate) fn replan(
        &self,
        mission: &Mission,
        standing: Option<&[Vec<usize>]>,
        control: &Control,
    ) -> Result<Plan> {
        unimplemented!()
    }

    /// Whether a path stays out of blocked cells.
    pub(crate) fn is_clear(&self, path: &[Pose]) -> bool {
        unimplemented!()
    }

    /// A cell's value from 0 to 100 after inflation, or `None` if it is blocked.
    pub(crate) fn cell_value(&self, column: usize, row: usize) -> Option<u8> {
        unimplemented!()
    }
}
