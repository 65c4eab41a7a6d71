//! Where the map lies on the Earth.

use nalgebra::{Matrix3, Rotation3, Vector3};

use crate::Config;

/// The WGS 84 ellipsoid: its equator's radius in metres, and the square of its eccentricity.
const RADIUS: f64 = 6_378_137.0;
const FLATTENING: f64 = 1.0 / 298.257_223_563;
const ECCENTRICITY_SQUARED: f64 = FLATTENING * (2.0 - FLATTENING);
/// Each round of the iterations here gains two digits or more.
const ROUNDS: usize = 8;
/// The farthest that a position may lie from the origin, in metres. A plane is no map beyond that.
const MAX_DISTANCE: f64 = 100e3;

/// A place on WGS 84.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GeoPoint {
    /// Degrees north.
    pub latitude: f64,
    /// Degrees east.
    pub longitude: f64,
    /// Metres, from whatever `origin_altitude` counts from.
    pub altitude: f64,
}

impl GeoPoint {
    /// In metres from the Earth's centre.
    fn to_centred(self) -> Vector3<f64> {
        let (latitude, longitude) = (self.latitude.to_radians(), self.longitude.to_radians());
        let normal = normal_length(latitude);
        let from_axis = (normal + self.altitude) * latitude.cos();
        let north = (normal * (1.0 - ECCENTRICITY_SQUARED) + self.altitude) * latitude.sin();
        Vector3::new(from_axis * longitude.cos(), from_axis * longitude.sin(), north)
    }

    fn from_centred(at: Vector3<f64>) -> Self {
        let from_axis = at.xy().norm();
        // The normal through the place meets the axis this far past the centre.
        let past = |latitude: f64| ECCENTRICITY_SQUARED * normal_length(latitude) * latitude.sin();
        let latitude =
            (0..ROUNDS).fold(0.0, |latitude, _| (at.z + past(latitude)).atan2(from_axis));
        Self {
            latitude: latitude.to_degrees(),
            longitude: at.y.atan2(at.x).to_degrees(),
            altitude: from_axis.hypot(at.z + past(latitude)) - normal_length(latitude),
        }
    }
}

/// From the ellipsoid along its normal to the Earth's axis.
fn normal_length(latitude: f64) -> f64 {
    RADIUS / (1.0 - ECCENTRICITY_SQUARED * latitude.sin().powi(2)).sqrt()
}

/// The map's frame on the Earth. Its x and y span the level plane at its origin.
///
/// ```
/// let mut config = sstar_planner::Config::default();
/// (config.origin_latitude, config.origin_longitude) = (47.0, 8.0);
/// let frame = config.geo_frame().unwrap();
///
/// let north = frame.to_geographic([0.0, 100.0, 0.0]);
/// assert!((north.latitude - 47.0009).abs() < 1e-5);
/// assert!((frame.to_map(north.latitude, north.longitude, 0.0).unwrap()[1] - 100.0).abs() < 1e-6);
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct GeoFrame {
    origin: Vector3<f64>,
    /// The map's axes, as seen from the Earth's centre.
    axes: Matrix3<f64>,
    altitude: f64,
}

impl Config {
    /// Where the parameters put the map. `None` while its latitude and longitude are both zero.
    #[must_use]
    pub fn geo_frame(&self) -> Option<GeoFrame> {
        let (latitude, longitude, altitude) =
            (self.origin_latitude, self.origin_longitude, self.origin_altitude);
        let turn = |axis, degrees: f64| Rotation3::from_axis_angle(&axis, degrees.to_radians());
        let axes = turn(Vector3::z_axis(), longitude + 90.0)
            * turn(Vector3::x_axis(), 90.0 - latitude)
            * turn(Vector3::z_axis(), -self.origin_heading);
        let origin = GeoPoint { latitude, longitude, altitude }.to_centred();
        (latitude != 0.0 || longitude != 0.0).then(|| GeoFrame {
            origin,
            axes: axes.into(),
            altitude,
        })
    }
}

impl GeoFrame {
    /// Where a point of the map's frame lies.
    #[must_use]
    pub fn to_geographic(&self, point: [f64; 3]) -> GeoPoint {
        GeoPoint::from_centred(self.origin + self.axes * Vector3::from(point))
    }

    /// The x and y of the point that has this latitude, longitude and z. `None` if those are out of
    /// range, or lie over 100 km from the origin.
    #[must_use]
    pub fn to_map(&self, latitude: f64, longitude: f64, z: f64) -> Option<[f64; 2]> {
        let at = |altitude| {
            self.axes
                .tr_mul(&(GeoPoint { latitude, longitude, altitude }.to_centred() - self.origin))
        };
        let is_near = at(self.altitude).norm() <= MAX_DISTANCE;
        let altitude = (0..ROUNDS).fold(self.altitude, |altitude, _| altitude + z - at(altitude).z);
        (latitude.abs() <= 90.0 && longitude.abs() <= 360.0 && is_near)
            .then(|| at(altitude).xy().into())
    }

    /// As [`to_map`](Self::to_map), with a sentence for a file's reader.
    pub(crate) fn locate(&self, latitude: f64, longitude: f64, z: f64) -> Result<[f64; 2], String> {
        self.to_map(latitude, longitude, z).ok_or_else(|| {
            format!(
                "latitude {latitude} and longitude {longitude} are not within {} km of \
                 origin_latitude and origin_longitude",
                MAX_DISTANCE / 1e3
            )
        })
    }
}

#[cfg(test)]
mod tests {
    use geographiclib_rs::{DirectGeodesic, Geodesic, InverseGeodesic};

    use super::*;

    #[test]
    fn positions_a_kilometre_away_agree_with_geographiclib_to_a_millimetre() {
        let (earth, mut rng) = (Geodesic::wgs84(), fastrand::Rng::with_seed(1));
        let edges = [(89.999, 10.0), (-90.0, 0.0), (0.0, 179.9999), (51.4779, 0.0)];
        let mut degrees = |most: f64| (2.0 * rng.f64() - 1.0) * most;
        for index in 0..1000 {
            let (origin_latitude, origin_longitude) =
                edges.get(index).copied().unwrap_or_else(|| (degrees(90.0), degrees(180.0)));
            let (origin_heading, bearing) = (degrees(360.0), degrees(180.0));
            let config =
                Config { origin_latitude, origin_longitude, origin_heading, ..Config::default() };
            let frame = config.geo_frame().unwrap();
            let (latitude, longitude) =
                earth.direct(origin_latitude, origin_longitude, bearing, 1e3);
            let (x, y) = (bearing - origin_heading).to_radians().sin_cos();

            let found = frame.to_map(latitude, longitude, 0.0).unwrap();
            assert!((found[0] - 1e3 * x).hypot(found[1] - 1e3 * y) < 1e-3, "{config:?}");
            let found = frame.to_geographic([1e3 * x, 1e3 * y, 0.0]);
            let apart: f64 = earth.inverse(found.latitude, found.longitude, latitude, longitude);
            // The ground falls away from the plane.
            assert!(apart < 1e-3 && (0.078..0.079).contains(&found.altitude), "{config:?}");
        }
    }

    #[test]
    fn a_point_at_any_height_comes_back_and_a_far_one_is_refused() {
        let (origin_latitude, origin_longitude, origin_altitude) = (-33.9, 151.2, 2500.0);
        let config =
            Config { origin_latitude, origin_longitude, origin_altitude, ..Config::default() };
        let frame = config.geo_frame().unwrap();
        assert!((frame.to_geographic([0.0, 0.0, 120.0]).altitude - 2620.0).abs() < 1e-6);
        let place = frame.to_geographic([-9e3, 4e3, 120.0]);
        let [x, y] = frame.to_map(place.latitude, place.longitude, 120.0).unwrap();
        assert!((x + 9e3).hypot(y - 4e3) < 1e-6);
        for (latitude, longitude) in [(151.2, -33.9), (33.9, -28.8), (f64::NAN, 151.2)] {
            assert_eq!(frame.to_map(latitude, longitude, 0.0), None);
        }
        assert_eq!(Config::default().geo_frame(), None);
    }
}
