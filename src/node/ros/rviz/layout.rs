//! How large things are drawn, and where the status goes.

use nalgebra::Point2;

use crate::executor::Scene;
use crate::{Map, Mission};

/// A goal's diameter is this share of the map's longer side, or less among close goals.
const GOAL_SHARE: f64 = 1.0 / 80.0;
/// Fewer goals than this say nothing of how far a user will zoom in.
const CROWD: usize = 8;

/// The part of a map that is known, in metres.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Bounds {
    pub low: [f64; 2],
    pub high: [f64; 2],
}

impl Default for Bounds {
    fn default() -> Self {
        Self { low: [-10.0; 2], high: [10.0; 2] }
    }
}

impl Bounds {
    fn around(points: impl IntoIterator<Item = [f64; 2]>) -> Option<Self> {
        let join = |a: Self, b: Self| Self {
            low: [0, 1].map(|axis| a.low[axis].min(b.low[axis])),
            high: [0, 1].map(|axis| a.high[axis].max(b.high[axis])),
        };
        points.into_iter().map(|point| Self { low: point, high: point }).reduce(join)
    }

    pub fn of(map: &Map) -> Self {
        let rows = map.values.chunks(map.width).enumerate().filter_map(|(y, row)| {
            let first = row.iter().position(|&value| value >= 0)?;
            Some([[first, y], [row.iter().rposition(|&value| value >= 0)? + 1, y + 1]])
        });
        let whole = Self { low: [0.0; 2], high: [map.width as f64, map.height as f64] };
        let cells = Self::around(rows.flatten().map(|cell| cell.map(|index| index as f64)));
        let Self { low: [x0, y0], high: [x1, y1] } = cells.unwrap_or(whole);
        let corners = [[x0, y0], [x0, y1], [x1, y0], [x1, y1]];
        Self::around(corners.map(|[x, y]| map.frame.to_world(Point2::new(x, y)).into()))
            .unwrap_or_default()
    }

    pub fn extent(self) -> f64 {
        (self.high[0] - self.low[0]).max(self.high[1] - self.low[1])
    }
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Layout {
    pub bounds: Bounds,
    /// A goal's diameter in metres. The other sizes follow it.
    pub unit: f64,
    /// The same for what lies above the map, which is read from afar.
    pub panel_unit: f64,
}

impl Layout {
    /// Sizes change in steps, so that they stay as they are while goals come and go.
    pub fn new(bounds: Bounds, scene: &Scene) -> Self {
        let step = |size: f64, ratio: f64| ratio.powf(size.log(ratio).round());
        let panel_unit = step(GOAL_SHARE * bounds.extent(), 1.1);
        let room = scene.mission.and_then(spacing).map_or(1.0, |gap| gap / 4.0 / panel_unit);
        Self { bounds, unit: panel_unit * step(room.clamp(0.125, 1.0), 2.0), panel_unit }
    }
}

/// About how far apart a crowd of goals is.
fn spacing(Mission { goals, .. }: &Mission) -> Option<f64> {
    let bounds = Bounds::around(goals.iter().map(|goal| [goal.point.x, goal.point.y]))?;
    (goals.len() >= CROWD).then(|| bounds.extent() / (goals.len() as f64).sqrt())
}
