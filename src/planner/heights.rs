//! The height of each stop. A ground robot ignores those given.

use nalgebra::Point3;

use crate::path::Flight;
use crate::{Config, Map, Place, Point, RobotType};

#[derive(Clone, Copy)]
pub(crate) struct Heights<'a> {
    pub map: &'a Map,
    pub config: &'a Config,
}

impl Heights<'_> {
    /// Whether the heights are laid over a route that was found on a grid.
    pub(super) fn flies_over_grid(self) -> bool {
        self.config.robot_type == RobotType::Aerial && !self.map.is_volume()
    }

    /// The height at which a robot is at a point of the mission.
    pub fn of(self, place: Place, given: &Point) -> f64 {
        match place {
            Place::Start(_) if self.flies_over_grid() => given.z.unwrap_or(0.0),
            Place::Start(_) if self.map.is_volume() => given.z.unwrap_or(self.config.altitude),
            _ => self.visit(given),
        }
    }

    /// Where a point lies on the map. On a grid, that is at a height of zero.
    pub(super) fn on_map(self, place: Place, given: &Point) -> Point3<f64> {
        Point3::new(
            given.x,
            given.y,
            if self.map.is_volume() { self.of(place, given) } else { 0.0 },
        )
    }

    /// A clicked point has zero for its height, so zero never means the ground.
    pub(super) fn visit(self, given: &Point) -> f64 {
        if self.config.robot_type != RobotType::Aerial {
            return 0.0;
        }
        let takes_zero = self.map.volume.as_ref().is_some_and(|volume| volume.is_benchmark());
        given.z.filter(|&z| z != 0.0 || takes_zero).unwrap_or(self.config.altitude)
    }

    /// A robot lands at the height that its end gives, such as a roof's, or else at zero.
    pub(super) fn flight(self, end: Option<&Point>) -> Flight {
        let pad = end.and_then(|end| end.z).unwrap_or(0.0);
        if self.flies_over_grid() {
            Flight { cruise: Some(self.config.altitude), landing: self.config.land.then_some(pad) }
        } else {
            Flight::default()
        }
    }
}
