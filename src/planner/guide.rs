//! A map's landmark tables, and when they carry over to a later map.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::terrain::Terrain;
use super::workers::Workspaces;
use crate::Control;
use crate::error::Result;
use crate::graph::{Graph, Node};
use crate::heuristic::{Bound, Landmarks, placement};

pub(super) struct Guide {
    origin: Arc<Origin>,
    /// The tables renumbered for a later map's corners.
    renumbered: Option<Landmarks>,
}

/// Tables as they were built. Later maps are compared with this one and not with the last, so an
/// obstacle that comes and goes costs nothing.
struct Origin {
    terrain: Arc<Terrain>,
    landmarks: Landmarks,
    build_time: Duration,
}

impl Guide {
    /// Also makes search memory ready. That comes last, to reuse what the sweeps have given back.
    pub fn build(
        terrain: &Arc<Terrain>,
        count: usize,
        workspaces: &Workspaces,
        control: &Control,
    ) -> Result<Self> {
        let began = Instant::now();
        let grid = &terrain.grid;
        let landmarks = match &terrain.corners {
            Some(corners) => {
                let graph = corners.link(grid, &[]);
                build(terrain, &graph, 0..graph.nodes() as Node, count, control)
            }
            None => build(
                terrain,
                grid,
                terrain.regions.outline().map(|cell| grid.node(cell)),
                count,
                control,
            ),
        }?;
        workspaces.prepare(landmarks.nodes());
        let origin =
            Origin { terrain: Arc::clone(terrain), landmarks, build_time: began.elapsed() };
        Ok(Self { origin: Arc::new(origin), renumbered: None })
    }

    /// These tables for another map, if they can never overestimate there.
    pub fn carried_to(&self, terrain: &Terrain) -> Option<Self> {
        let Origin { terrain: old, landmarks, .. } = &*self.origin;
        if !terrain.grid.is_nowhere_cheaper_than(&old.grid) {
            return None;
        }
        let renumbered = match (&old.corners, &terrain.corners) {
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
        Some(Self { origin: Arc::clone(&self.origin), renumbered })
    }

    pub fn landmarks(&self) -> &Landmarks {
        self.renumbered.as_ref().unwrap_or(&self.origin.landmarks)
    }

    pub fn was_built_on(&self, terrain: &Arc<Terrain>) -> bool {
        Arc::ptr_eq(&self.origin.terrain, terrain)
    }

    pub fn build_time(&self) -> Duration {
        self.origin.build_time
    }
}

fn build(
    terrain: &Terrain,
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
        parts.entry(terrain.regions.of(graph.cell(node))).or_default().push(node);
    }
    placement::spread(graph, parts.into_values().collect(), count, 0, control)
}
