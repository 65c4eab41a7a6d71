//! A grid's tiles with their landmarks, and how both carry over to a later map.

use std::sync::Arc;
use std::time::{Duration, Instant};

use super::landmark_cache::affordable;
use super::prepared::PreparedMap;
use crate::graph::Cell;
use crate::tiles::{SideLandmarks, Tiles};
use crate::{Config, Heuristic};

pub(super) struct TiledMap {
    pub tiles: Tiles,
    pub landmarks: SideLandmarks,
    /// The landmarks are those of an earlier map, unchanged.
    pub has_kept_landmarks: bool,
    pub build_time: Duration,
}

impl TiledMap {
    /// `None` for a volume, for a grid that has a corner graph, and for one whose tiles would take too
    /// much memory. `earlier` is the map that `prepared` was made from, with its tiles.
    pub fn new(
        prepared: &Arc<PreparedMap>,
        config: &Config,
        earlier: Option<(&Arc<PreparedMap>, &Self)>,
    ) -> Option<Self> {
        let began = Instant::now();
        let grid = prepared.grid.as_grid().filter(|_| prepared.suits_tiles())?;
        let offset = earlier.and_then(|(old, _)| prepared.frame().offset_of_3d(old.frame()));
        let tiles = match (earlier, &prepared.changed) {
            (Some((old, tiled)), _) if Arc::ptr_eq(old, prepared) => Some(tiled.tiles.clone()),
            (Some((_, tiled)), Some(blocks)) => tiled.tiles.patched(grid, blocks),
            _ => {
                let offset = offset.map_or_else(Cell::default, Cell::from);
                Tiles::new(grid, earlier.map(|(_, tiled)| (&tiled.tiles, offset)))
            }
        };
        let Some(tiles) = tiles else {
            log::info!("the map is too large for tiles, so it is searched cell by cell");
            return None;
        };
        let count = match config.heuristic {
            Heuristic::Landmark => {
                affordable(&prepared.grid, config.landmarks).min(SideLandmarks::most(&tiles))
            }
            Heuristic::Octile | Heuristic::Exact => 0,
        };
        let landmarks = earlier
            .filter(|(_, tiled)| tiled.landmarks.count() == count && offset == Some([0; 3]))
            .and_then(|(_, tiled)| tiled.landmarks.repaired(&tiled.tiles, &tiles))
            .unwrap_or_else(|| SideLandmarks::place(&tiles, &prepared.regions, count));
        let has_kept_landmarks = earlier.is_some_and(|(old, tiled)| {
            landmarks.is_same_as(&tiled.landmarks)
                && (tiled.has_kept_landmarks || !Arc::ptr_eq(old, prepared))
        });
        Some(Self { tiles, landmarks, has_kept_landmarks, build_time: began.elapsed() })
    }
}
