//! A route as a QGroundControl `.plan`: MAVLink's mission items in JSON.

use serde_json::{Value, json};

use crate::error::{Error, Result};
use crate::path::waypoints;
use crate::{Config, GeoFrame, Goal, Mission, Pose, RobotType, Route, Wait};

/// MAVLink's commands.
const WAYPOINT: u8 = 16;
const LAND: u8 = 21;
const TAKE_OFF: u8 = 22;
/// Its frame for altitudes above home, and QGroundControl's mode for the same.
const ABOVE_HOME: (u8, u8) = (3, 1);
/// Its autopilot of no certain make, and its vehicles.
const ANY_AUTOPILOT: u8 = 0;
const QUADROTOR: u8 = 2;
const ROVER: u8 = 10;
/// In metres a second, for a robot that is given none. QGroundControl only estimates times from it.
const SPEED: f64 = 2.0;

struct Item<'a> {
    command: u8,
    pose: Pose,
    /// Those that are reached here.
    goals: Vec<&'a Goal>,
}

impl Config {
    /// The map's place on the Earth, for an export.
    pub(crate) fn require_geo_frame(&self) -> Result<GeoFrame> {
        self.geo_frame().ok_or_else(|| {
            Error::parameter("a .plan needs the map's origin_latitude and origin_longitude")
        })
    }
}

impl Route {
    /// The text of a QGroundControl `.plan` file with this route's [waypoints](Self::waypoints).
    /// Its altitudes count from home, which lies under the start at a z of `home_height`.
    ///
    /// # Errors
    ///
    /// If the parameters do not place the map on the Earth, or the route stops to charge or waits for
    /// other robots.
    pub fn to_qgc_plan(&self, mission: &Mission, config: &Config) -> Result<String> {
        let frame = config.require_geo_frame()?;
        if !self.charges.is_empty() {
            return Err(Error::mission(
                "a .plan is one flight, but the route stops to charge; give fewer goals or more range",
            ));
        }
        if mission.is_kept_apart(config) {
            return Err(Error::parameter(
                "a .plan cannot say where a robot waits for another; set separation to 0",
            ));
        }
        let start = self.path.first().ok_or_else(|| Error::mission("the route has no pose"))?;
        let home = frame.to_geographic([start.x, start.y, config.home_height]);
        let flies = config.robot_type == RobotType::Aerial;
        let describe = |(number, Item { command, pose, goals }): (usize, Item)| {
            let at = frame.to_geographic([pose.x, pose.y, pose.z]);
            let altitude = if flies && command != LAND { at.altitude - home.altitude } else { 0.0 };
            let hold = goals.iter().fold(0.0, |seconds, goal| seconds + goal.wait.planned());
            let bearing = (goals.iter().any(|goal| goal.point.yaw.is_some()))
                .then(|| (config.origin_heading + 90.0 - pose.yaw.to_degrees()).rem_euclid(360.0));
            json!({
                "type": "SimpleItem",
                "command": command,
                "doJumpId": number,
                "frame": ABOVE_HOME.0,
                "autoContinue": goals.iter().all(|goal| goal.wait != Wait::UntilResumed),
                "params": [hold, 0, 0, bearing, at.latitude, at.longitude, altitude],
                "Altitude": altitude,
                "AltitudeMode": ABOVE_HOME.1,
                "AMSLAltAboveTerrain": null,
            })
        };
        let items: Vec<Value> = (1..).zip(self.items(mission, config)).map(describe).collect();
        let robot = mission.robots.iter().find(|robot| robot.name == self.robot);
        let speed = robot.and_then(|robot| robot.speed).unwrap_or(SPEED);
        let plan = json!({
            "fileType": "Plan",
            "version": 1,
            "groundStation": "sstar_planner",
            "geoFence": {"version": 2, "circles": [], "polygons": []},
            "rallyPoints": {"version": 2, "points": []},
            "mission": {
                "version": 2,
                "firmwareType": ANY_AUTOPILOT,
                "vehicleType": if flies { QUADROTOR } else { ROVER },
                "cruiseSpeed": speed,
                "hoverSpeed": speed,
                "globalPlanAltitudeMode": ABOVE_HOME.1,
                "plannedHomePosition": [home.latitude, home.longitude, home.altitude],
                "items": items,
            },
        });
        Ok(format!("{plan:#}\n"))
    }

    fn items<'a>(&self, mission: &'a Mission, config: &Config) -> Vec<Item<'a>> {
        let waypoint = |index: usize| {
            let visits = self.order.iter().zip(&self.arrivals).filter(|visit| *visit.1 == index);
            let goals = visits.filter_map(|(&goal, _)| mission.goals.get(goal)).collect();
            Item { command: WAYPOINT, pose: self.path[index], goals }
        };
        let mut items: Vec<_> = waypoints::indices(self).map(waypoint).collect();
        if config.robot_type != RobotType::Aerial {
            return items;
        }
        // A climb from the start and a descent to the end are left to the autopilot's own commands.
        let is_under = |low: &Item, high: &Item| {
            let (pose, above) = (low.pose, high.pose);
            low.goals.is_empty()
                && pose.z < above.z
                && (pose.x - above.x).hypot(pose.y - above.y) < 1e-6
        };
        if matches!(&items[..], [first, second, ..] if is_under(first, second)) {
            items.remove(0);
        }
        if config.land && matches!(&items[..], [.., before, last] if is_under(last, before)) {
            items.pop();
        }
        let bare = |command, item: &Item| Item { command, pose: item.pose, goals: Vec::new() };
        let landing = config.land.then(|| bare(LAND, &items[items.len() - 1]));
        items.insert(0, bare(TAKE_OFF, &items[0]));
        items.extend(landing);
        items
    }
}
