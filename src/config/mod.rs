//! The parameters that the node, the command and the library share.

mod file;
mod parameter;
pub(crate) mod sections;
mod table;

#[cfg(feature = "ros")]
pub(crate) use parameter::Kind;
pub(crate) use parameter::{Parameter, Value};
pub(crate) use table::PARAMETERS;

use crate::error::Result;

/// The greatest height that a parameter takes, up or down, in metres.
pub(crate) const HEIGHT_LIMIT: f64 = 10_000.0;

/// A member of the S* family.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Variant {
    /// S*-MM: merged searches that meet in the middle.
    #[default]
    Mm,
    /// S*-HS: merged heuristic searches.
    Hs,
    /// S*-BS: merged searches with no heuristic.
    Bs,
    /// S*-unmerged: one A* for each terminal.
    Unmerged,
    /// Naive Kruskal: one full sweep for each terminal but one.
    Kruskal,
}

/// The lower bound on distances that guides the searches.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Heuristic {
    /// Distances to a few landmarks, found once for each map, and the octile distance.
    #[default]
    Landmark,
    /// The distance on an empty grid.
    Octile,
    /// True distances, at one sweep for each terminal: for small maps.
    Exact,
}

/// How a map's values are read.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum MapType {
    /// Obstacles as they are; the planner inflates them.
    #[default]
    Occupancy,
    /// A costmap that is already inflated.
    Costmap,
}

/// What a goal that cannot be reached does to the plan.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum OnUnreachable {
    /// The plan leaves it out and says why.
    #[default]
    Skip,
    /// There is no plan.
    Fail,
}

/// How the robot moves.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum RobotType {
    /// On the floor.
    #[default]
    Ground,
    /// At `altitude`, or anywhere in a volume.
    Aerial,
}

/// The planner's parameters. The defaults suit a small indoor robot.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
#[expect(clippy::struct_excessive_bools, reason = "each is a parameter of its own")]
pub struct Config {
    /// Which member of the S* family grows the tree.
    pub variant: Variant,
    /// The heuristic's weight w, from 0 to 1.
    pub weight: f64,
    /// Stop aiming at a terminal as soon as a path to it is confirmed.
    pub reprioritize: bool,
    /// The lower bound that guides the searches.
    pub heuristic: Heuristic,
    /// How many landmarks to use, from 1 to 128. A very large map gets fewer.
    pub landmarks: usize,
    /// Shorten the route past the paper's construction.
    pub improve: bool,
    /// Seconds after which the best order so far is taken; 0 for no limit.
    pub time_limit: f64,
    /// How the map's values are read.
    pub map_type: MapType,
    /// The least value that blocks a cell, from 1 to 100; 0 for the map type's own, 65 or 99.
    pub lethal_threshold: u8,
    /// Treat unknown cells as free.
    pub allow_unknown: bool,
    /// Cells within this many metres of an obstacle are blocked. On a costmap, only lethal cells
    /// that are not inflated count.
    pub robot_radius: f64,
    /// On an occupancy map, cells within this many metres of an obstacle cost more; 0 for none.
    pub inflation_radius: f64,
    /// A metre through cells of value 100 costs this much more than a metre of free space; 0 to 100.
    pub cost_weight: f64,
    /// Let a diagonal step pass the corner of a blocked cell.
    pub corner_cutting: bool,
    /// How many metres a blocked start, goal or end may move to a free cell.
    pub goal_tolerance: f64,
    /// What a goal that cannot be reached does to the plan.
    pub on_unreachable: OnUnreachable,
    /// How the robot moves.
    pub robot_type: RobotType,
    /// An aerial robot's cruising height in metres.
    pub altitude: f64,
    /// An aerial robot lands where its route ends.
    pub land: bool,
    /// The side of a volume's voxels in metres; 0 to have one chosen.
    pub voxel_size: f64,
    /// In a volume, no route goes below this z; -10,000 for no limit.
    pub min_height: f64,
    /// In a volume, no route goes above this z; 10,000 for no limit.
    pub max_height: f64,
    /// The latitude of the map frame's origin, in degrees on WGS 84.
    pub origin_latitude: f64,
    /// Its longitude. While both are 0, the map has no place on the Earth.
    pub origin_longitude: f64,
    /// Its height above the sea, in metres.
    pub origin_altitude: f64,
    /// Degrees clockwise from true north to the map's y axis. With 0, x points east.
    pub origin_heading: f64,
    /// The z of the ground that a vehicle takes off from. An exported plan's altitudes count from it.
    pub home_height: f64,
    /// Metres that the centres of a fleet's robots keep apart; 0 coordinates nothing.
    pub separation: f64,
    /// The share of a robot's range that no plan counts on, from 0 to 0.9.
    pub battery_reserve: f64,
    /// Metres that a charging robot may move from its charger's point, to enter and leave a dock.
    /// Only the node uses it.
    pub docking_distance: f64,
    /// A replan keeps the standing order unless another is cheaper by this fraction; 0 to 1.
    pub reorder_margin: f64,
    /// The robot's TF frame; empty to ignore TF's robot. Only the node uses it.
    pub base_frame: String,
    /// The robot has reached a stop once it is within this many metres. A fleet's schedule allows
    /// for robots that stop so far short.
    pub reached_radius: f64,
    /// Seconds for which a goal or end that cannot be reached is waited for. Only the node uses it.
    pub patience: f64,
    /// Seconds after which the action at a goal counts as failed. Only the node uses it.
    pub action_timeout: f64,
    /// A pose that is older than this many seconds is not trusted; 0 for no limit. Only the node
    /// uses it.
    pub pose_timeout: f64,
    /// A file that keeps the mission and its progress over a restart. Only the node uses it.
    pub state_file: String,
    /// A map file to plan on and publish, in place of a map server. Only the node uses it.
    pub map_file: String,
    /// The frame of a map that is read from a file.
    pub map_frame: String,
    /// A mission file to run. Only the node uses it.
    pub mission_file: String,
}

impl Default for Config {
    fn default() -> Self {
        Self {
            variant: Variant::default(),
            weight: 1.0,
            reprioritize: false,
            heuristic: Heuristic::default(),
            landmarks: 16,
            improve: true,
            time_limit: 10.0,
            map_type: MapType::default(),
            lethal_threshold: 0,
            allow_unknown: false,
            robot_radius: 0.22,
            inflation_radius: 0.55,
            cost_weight: 2.0,
            corner_cutting: false,
            goal_tolerance: 0.5,
            on_unreachable: OnUnreachable::default(),
            robot_type: RobotType::default(),
            altitude: 2.0,
            land: false,
            voxel_size: 0.0,
            min_height: -HEIGHT_LIMIT,
            max_height: HEIGHT_LIMIT,
            origin_latitude: 0.0,
            origin_longitude: 0.0,
            origin_altitude: 0.0,
            origin_heading: 0.0,
            home_height: 0.0,
            separation: 0.0,
            battery_reserve: 0.0,
            docking_distance: 1.0,
            reorder_margin: 0.03,
            base_frame: "base_link".into(),
            reached_radius: 0.3,
            patience: 30.0,
            action_timeout: 60.0,
            pose_timeout: 3.0,
            state_file: String::new(),
            map_file: String::new(),
            mission_file: String::new(),
            map_frame: "map".into(),
        }
    }
}

impl Config {
    /// Sets a parameter by name, from text such as `0.5`, `true` or `mm`. Letter case does not
    /// matter in names, choices and switches.
    ///
    /// ```
    /// let mut config = sstar_planner::Config::default();
    /// config.set("robot_radius", "0.3")?;
    /// assert!(config.set("weight", "2").is_err());
    /// # Ok::<(), sstar_planner::Error>(())
    /// ```
    ///
    /// # Errors
    ///
    /// If no parameter has that name, or it cannot take the value. Nothing changes then.
    pub fn set(&mut self, name: &str, text: &str) -> Result<()> {
        Parameter::named(name)?.set(self, &Value::Text(text.to_owned()))
    }

    /// Refuses a value that is out of its range.
    pub(crate) fn validate(&self) -> Result<()> {
        PARAMETERS.iter().try_for_each(|parameter| parameter.check(&parameter.get(self)).map(drop))
    }
}

/// Whether ROS gives every node this parameter.
pub(crate) fn belongs_to_ros(name: &str) -> bool {
    matches!(name, "use_sim_time" | "start_type_description_service")
        || name.starts_with("qos_overrides.")
}

#[cfg(test)]
mod tests;
