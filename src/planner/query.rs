//! What the steps of one plan share.

use std::sync::Arc;
use std::time::Instant;

use super::prepared::PreparedMap;
use super::stops::Stops;
use super::workers::Workspaces;
use crate::graph::Cell;
use crate::{Config, Control, Mission};

/// One request, with its points placed on the map.
pub(super) struct Query<'a> {
    pub prepared: &'a Arc<PreparedMap>,
    pub config: &'a Config,
    pub workspaces: &'a Workspaces,
    pub mission: &'a Mission,
    pub stops: &'a Stops<'a>,
    pub standing: Option<&'a [Vec<usize>]>,
    pub control: &'a Control,
    pub began: Instant,
}

impl Query<'_> {
    pub fn cell(&self, stop: usize) -> Cell {
        self.stops.all[stop].cell
    }
}
