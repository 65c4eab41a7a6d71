//! A map's landmark tables, and when they carry over to a later map.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::prepared::PreparedMap;
use super::workers::Workspaces;
use crate::Control;
use crate::error::Result;
use crate::graph::{Graph, Node};
use crate::heuristic::{Bound, Landmarks, placement};

pub(super) struct LandmarkCache {
    built: Arc<Built>,
    /// The tables renumbered for a later map's corners.
    renumbered: Option<Landmarks>,
}

/// Tables as they were built. Later maps are compared with this one and not with the last, so an
/// obstacle that comes and goes costs nothing.
struct Built {
    prepared: Arc<PreparedMap>,
    landmarks: Landmarks,
    build_time: Duration,
}

impl LandmarkCache {
    /// Also makes search memory ready. That comes last, to reuse what the sweeps have given back.
    pub fn build(
        prepared: &Arc<PreparedMap>,
        count: usize,
        workspaces: &Workspaces,
        control: &Control,
    ) -> Result<Self> {
        let began = Instant::now();
        let grid = &prepared.grid;
        let landmarks = match &prepared.corners {
            Some(corners) => {
                let graph = corners.link(grid, &[]);
                build(prepared, &graph, 0..graph.nodes() as Node, count, control)
            }
            None => build(
                prepared,
                grid,
                prepared.regions.outline().map(|cell| grid.node(cell)),
                count,
                control,
            ),
        }?;
        workspaces.prepare(landmarks.nodes());
        let built =
            Built { prepared: Arc::clone(prepared), landmarks, build_time: began.elapsed() };
        Ok(Self { built: Arc::new(built), renumbered: None })
    }

    /// These tables for another map, if they can never overestimate there.
    pub fn carried_to(&self, prepared: &PreparedMap) -> Option<Self> {
        let Built { prepared: old, landmarks, .. } = &*self.built;
        if !prepared.grid.is_nowhere_cheaper_than(&old.grid) {
            return None;
        }
        let renumbered = match (&old.corners, &prepared.corners) {
            (None, None) => None,
            (None, Some(new)) => Some(
                Bound::new(&old.grid, landmarks)
                    .select(new.cells().iter().map(|&cell| old.grid.node(cell))),
            ),
            (Some(corners), Some(new)) => {
                let graph = corners.link(&old.grid, new.cells());
                Some(
                    Bound::new(&graph, landmarks)
                        .select(new.cells().iter().map(|&cell| graph.node(cell))),
                )
            }
            // Rows for the corners say nothing of the cells between them.
            (Some(_), None) => return None,
        };
        Some(Self { built: Arc::clone(&self.built), renumbered })
    }

    pub fn landmarks(&self) -> &Landmarks {
        self.renumbered.as_ref().unwrap_or(&self.built.landmarks)
    }

    pub fn was_built_on(&self, prepared: &Arc<PreparedMap>) -> bool {
        Arc::ptr_eq(&self.built.prepared, prepared)
    }

    pub fn build_time(&self) -> Duration {
        self.built.build_time
    }
}

fn build(
    prepared: &PreparedMap,
    graph: &impl Graph,
    candidates: impl Iterator<Item = Node>,
    count: usize,
    control: &Control,
) -> Result<Landmarks> {
    let most = Landmarks::most(graph.nodes());
    if most < count {
        log::info!("the map is large, so it gets {most} landmarks in place of {count}");
    }
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    for node in candidates {
        parts.entry(prepared.regions.of(graph.cell(node))).or_default().push(node);
    }
    placement::spread(graph, parts.into_values().collect(), count, 0, control)
}
