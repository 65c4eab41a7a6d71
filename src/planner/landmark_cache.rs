//! The landmark tables for a search on nodes, and how they carry over to later maps.
//!
//! Tables hold on any map where no cell is cheaper than on the one that they were built on. So a
//! volume's are built on a floor: each voxel's least value so far. Obstacles then come and go at no cost.

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::{Duration, Instant};

use super::prepared::PreparedMap;
use super::workers::Workspaces;
use crate::Control;
use crate::error::Result;
use crate::graph::{CellGraph, Changes, Graph, Node, Region, Regions, with_graph};
use crate::heuristic::{Bound, Landmarks, placement};

/// A grid with more nodes gets half as many landmarks, to save memory.
const LARGE: usize = 1 << 21;
/// The most entries of a volume's tables, which then take 512 MiB. Fewer landmarks than the second
/// number do not repay their sweeps, so a huge volume gets none.
const IN_A_VOLUME: (usize, usize) = (1 << 27, 4);
/// A floor bounds too weakly once this share of the nodes is blocked on the map and free on it, and
/// at least this many.
const WEAK: (usize, usize) = (20, 2000);

/// A map's grid, with cells lowered to what they were on earlier maps.
pub(super) struct Floor {
    prepared: Arc<PreparedMap>,
    /// `None` if none is. Only a volume is lowered.
    lowered: Option<CellGraph>,
}

impl Floor {
    fn grid(&self) -> &CellGraph {
        self.lowered.as_ref().unwrap_or(&self.prepared.grid)
    }

    /// How a map differs from this floor, unless the floor is of no use to it.
    fn under(&self, prepared: &PreparedMap) -> Option<(Changes, [i32; 3])> {
        let most = (prepared.grid.nodes() / WEAK.0).max(WEAK.1);
        let changes = prepared.changes_since(self.prepared.frame(), self.grid());
        changes.filter(|(changes, _)| changes.blocked <= most)
    }

    /// This floor's tables for a map of the same box, if that numbers its cells in another way.
    fn renumber(&self, landmarks: &Landmarks, new: &CellGraph) -> Option<Landmarks> {
        (!new.is_numbered_like(self.grid()))
            .then(|| landmarks.renumbered(new.nodes(), new.nodes_shared_with(self.grid(), [0; 3])))
    }
}

pub(super) struct LandmarkCache {
    built: Arc<Built>,
    /// The tables for a map whose nodes are not the floor's: its corners, or its voxels.
    renumbered: Option<Landmarks>,
}

/// Tables as they were built or last repaired. Later maps are compared with their floor and not with
/// each other.
struct Built {
    floor: Arc<Floor>,
    landmarks: Landmarks,
    /// How many cells have got cheaper, in repairs since the landmarks were placed.
    repaired: usize,
    build_time: Duration,
}

impl LandmarkCache {
    /// Also makes search memory ready. That comes last, to reuse what the sweeps have given back.
    pub fn build(
        prepared: &Arc<PreparedMap>,
        earlier: Option<&Floor>,
        count: usize,
        workspaces: &Workspaces,
        control: &Control,
    ) -> Result<Self> {
        let began = Instant::now();
        let earlier = earlier.filter(|_| prepared.grid.is_volume());
        let lowered =
            earlier.and_then(|old| prepared.grid.lowered_to(old.grid(), old.under(prepared)?.1));
        let own_regions = lowered.as_deref().map(Regions::new);
        let regions = own_regions.as_ref().unwrap_or(&prepared.regions);
        let grid = lowered.as_ref().unwrap_or(&prepared.grid);
        let landmarks = if let Some((corners, grid)) = prepared.corners() {
            let graph = corners.link(grid, &[]);
            let corners =
                (0..graph.nodes() as Node).map(|node| (regions.of(graph.cell(node)), node));
            place(&graph, corners, count, control)
        } else {
            let (outline, count) = (
                regions.outline().map(|(region, cell)| (Some(region), grid.node(cell))),
                affordable(grid, count),
            );
            with_graph!(grid, graph => place(graph, outline, count, control))
        }?;
        workspaces.prepare(landmarks.nodes());
        Ok(Self::of(prepared, lowered, landmarks, 0, began))
    }

    fn of(
        prepared: &Arc<PreparedMap>,
        lowered: Option<CellGraph>,
        landmarks: Landmarks,
        repaired: usize,
        began: Instant,
    ) -> Self {
        let floor = Arc::new(Floor { prepared: Arc::clone(prepared), lowered });
        let renumbered = floor.renumber(&landmarks, &prepared.grid);
        let built = Built { floor, landmarks, repaired, build_time: began.elapsed() };
        Self { built: Arc::new(built), renumbered }
    }

    /// These tables for another map, if they hold there or can quickly be made to.
    pub fn carried_to(&self, prepared: &Arc<PreparedMap>) -> Option<Self> {
        let Built { floor, landmarks, .. } = &*self.built;
        let (changes, offset) = floor.under(prepared)?;
        let (old, grid, new) = (&floor.prepared, floor.grid(), &prepared.grid);
        if !changes.cheaper.is_empty() || (offset, grid.whole().high) != ([0; 3], new.whole().high)
        {
            return self.repaired(prepared, &changes, offset);
        }
        let renumbered = match (old.corners(), &prepared.corners) {
            (None, None) => floor.renumber(landmarks, new),
            (Some((corners, grid)), Some(new)) => {
                let graph = corners.link(grid, new.cells());
                Some(
                    Bound::new(&graph, landmarks)
                        .select(new.cells().iter().map(|&cell| graph.node(cell))),
                )
            }
            (Some(_), None) | (None, Some(_)) => return None,
        };
        Some(Self { built: Arc::clone(&self.built), renumbered })
    }

    /// Extends a volume's tables over voxels that are new or cheaper. That is quick where no shorter way
    /// leads through them, as where a map grows or rolls.
    fn repaired(
        &self,
        prepared: &Arc<PreparedMap>,
        changes: &Changes,
        offset: [i32; 3],
    ) -> Option<Self> {
        let (began, Built { floor, landmarks, repaired, .. }) = (Instant::now(), &*self.built);
        let (old, cheaper) =
            (floor.grid(), changes.cheaper.iter().map(|block| block.count()).sum::<usize>());
        // By then the landmarks lie badly, or off the map.
        let repaired =
            Some(repaired + cheaper).filter(|&cells| cells <= prepared.grid.nodes().max(WEAK.1))?;
        let grid = prepared.grid.lowered_to(old, offset)?;
        let nodes = changes
            .cheaper
            .iter()
            .flat_map(|&block| grid.free_cells(block))
            .map(|cell| grid.node(cell));
        let most = 8 * cheaper + grid.nodes() / 16;
        let landmarks = landmarks.renumbered(grid.nodes(), grid.nodes_shared_with(old, offset));
        let landmarks = with_graph!(&grid, graph => landmarks.repaired(graph, nodes, most))?;
        Some(Self::of(prepared, Some(grid), landmarks, repaired, began))
    }

    pub fn landmarks(&self) -> &Landmarks {
        self.renumbered.as_ref().unwrap_or(&self.built.landmarks)
    }

    pub fn floor(&self) -> &Arc<Floor> {
        &self.built.floor
    }

    pub fn was_built_on(&self, prepared: &Arc<PreparedMap>) -> bool {
        Arc::ptr_eq(&self.built.floor.prepared, prepared)
    }

    pub fn build_time(&self) -> Duration {
        self.built.build_time
    }
}

/// How many of the landmarks that are asked for a map's cells or tiles get.
pub(super) fn affordable(grid: &CellGraph, asked: usize) -> usize {
    let count = if grid.nodes() > LARGE { asked.div_ceil(2) } else { asked };
    match IN_A_VOLUME.0 / grid.nodes() {
        _ if !grid.is_volume() => count,
        most if most < IN_A_VOLUME.1 => 0,
        most => count.min(most),
    }
}

fn place(
    graph: &impl Graph,
    candidates: impl Iterator<Item = (Option<Region>, Node)>,
    count: usize,
    control: &Control,
) -> Result<Landmarks> {
    let most = Landmarks::most(graph.nodes());
    if most < count {
        log::info!("the map is large, so it gets {most} landmarks in place of {count}");
    }
    let mut parts = BTreeMap::<_, Vec<_>>::new();
    for (region, node) in candidates {
        parts.entry(region).or_default().push(node);
    }
    placement::spread(graph, parts.into_values().collect(), count, 0, control)
}
