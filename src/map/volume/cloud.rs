//! A volume as points on its obstacles. All else is free.

use std::ops::Range;

use super::leaves::check_count;
use crate::map::MAX_COORDINATE;

/// The room around and above a cloud is this many metres, or this share of its longest side.
const ROOM: (f64, f64) = (5.0, 0.1);

#[derive(Debug, PartialEq)]
pub(super) struct Cloud {
    pub points: Vec<[f64; 3]>,
    /// The box of the points and the room that is left, in metres.
    pub extent: [Range<f64>; 3],
}

impl Cloud {
    /// Leaves out the points that are not finite, which is how sensors mark a beam with no return.
    pub fn new(mut points: Vec<[f64; 3]>) -> Result<Self, String> {
        let given = points.len();
        points.retain(|point| point.iter().all(|at| at.is_finite()));
        check_count(points.len(), "points")?;
        let Some(&first) = points.first() else {
            return Err(match given {
                0 => "the cloud is empty".into(),
                _ => format!("none of the cloud's {given} points has a finite x, y and z"),
            });
        };
        let (mut low, mut high) = (first, first);
        for point in &points {
            if point.iter().any(|at| at.abs() > MAX_COORDINATE) {
                return Err(format!(
                    "the point {point:?} lies over {MAX_COORDINATE:e} metres from zero"
                ));
            }
            for axis in 0..3 {
                (low[axis], high[axis]) = (low[axis].min(point[axis]), high[axis].max(point[axis]));
            }
        }
        let room = (0..3).map(|axis| ROOM.1 * (high[axis] - low[axis])).fold(ROOM.0, f64::max);
        let before = [room, room, 0.0];
        Ok(Self {
            points,
            extent: [0, 1, 2].map(|axis| low[axis] - before[axis]..high[axis] + room),
        })
    }
}
