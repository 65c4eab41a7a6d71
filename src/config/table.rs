//! Every parameter, once, for ROS, parameter files and the command line alike.

use super::parameter::{Field, Kind, Parameter, Value};
use super::{HEIGHT_LIMIT, Heuristic, MapType, OnUnreachable, RobotType, Variant};
use crate::error::{Error, Result};
use crate::io::text::suggest;

/// Spells the values of an enum.
macro_rules! choices {
    ($type:ident: $($variant:ident = $word:literal),+) => {
        impl $type {
            const KIND: Kind = Kind::Choice(&[$($word),+]);
        }

        impl Field for $type {
            fn load(&self) -> Value {
                Value::Text(match self { $(Self::$variant => $word),+ }.into())
            }

            fn store(&mut self, value: &Value) {
                match value.to_string().as_str() {
                    $($word => *self = Self::$variant,)+
                    _ => {}
                }
            }
        }
    };
}

choices!(Variant: Mm = "mm", Hs = "hs", Bs = "bs", Unmerged = "unmerged", Kruskal = "kruskal");
choices!(Heuristic: Landmark = "landmark", Octile = "octile", Exact = "exact");
choices!(MapType: Occupancy = "occupancy", Costmap = "costmap");
choices!(OnUnreachable: Skip = "skip", Fail = "fail");
choices!(RobotType: Ground = "ground", Aerial = "aerial");

macro_rules! parameters {
    ($($field:ident: $kind:expr, $description:literal;)+) => {
        &[$(Parameter {
            name: stringify!($field),
            description: $description,
            kind: $kind,
            read: |config| config.$field.load(),
            write: |config, value| config.$field.store(value),
        }),+]
    };
}

/// Wide enough for any vehicle, and narrow enough to catch millimetres given for metres.
const RADIUS: Kind = Kind::Real(0.0, 100.0);
const HEIGHT: Kind = Kind::Real(-HEIGHT_LIMIT, HEIGHT_LIMIT);
/// Up to a day.
const SECONDS: Kind = Kind::Real(0.0, 86_400.0);

pub(crate) static PARAMETERS: &[Parameter] = parameters! {
    variant: Variant::KIND, "Which member of the S* family grows the tree";
    weight: Kind::Real(0.0, 1.0), "The heuristic's weight w";
    reprioritize: Kind::Switch, "Stop aiming at a terminal as soon as a path to it is confirmed";
    heuristic: Heuristic::KIND, "The lower bound that guides the searches";
    landmarks: Kind::Whole(1, 128), "How many landmarks to use; a very large map gets fewer";
    improve: Kind::Switch, "Shorten the route past the paper's construction";
    time_limit: SECONDS,
        "Seconds after which the best order so far is taken; 0 for no limit";
    map_type: MapType::KIND, "Whether the map holds plain obstacles or is already inflated";
    lethal_threshold: Kind::Whole(0, 100),
        "The least value that blocks a cell; 0 for the map type's own, 65 or 99";
    allow_unknown: Kind::Switch, "Treat unknown cells as free";
    robot_radius: RADIUS,
        "Metres kept from obstacles; on a costmap, only from lethal cells that are not inflated";
    inflation_radius: RADIUS,
        "On an occupancy map, cells within this many metres of an obstacle cost more; 0 for none";
    cost_weight: Kind::Real(0.0, 100.0),
        "What a metre through cells of value 100 costs beyond a metre of free space";
    corner_cutting: Kind::Switch, "Let a diagonal step pass the corner of a blocked cell";
    goal_tolerance: RADIUS, "How many metres a blocked start, goal or end may move to a free cell";
    on_unreachable: OnUnreachable::KIND,
        "Whether a goal that cannot be reached is left out or fails the plan";
    robot_type: RobotType::KIND, "Whether the robot drives or flies";
    altitude: HEIGHT, "An aerial robot's cruising height in metres, as z in the map's frame";
    land: Kind::Switch, "An aerial robot lands where its route ends";
    reached_radius: RADIUS,
        "The robot has reached a stop once it is within this many metres; 0 never drops a goal";
    voxel_size: RADIUS, "The side of a volume's voxels in metres; 0 to have one chosen";
    min_height: HEIGHT, "In a volume, no route goes below this z; -10000 for no limit";
    max_height: HEIGHT, "In a volume, no route goes above this z; 10000 for no limit";
    origin_latitude: Kind::Real(-90.0, 90.0), "The latitude of the map frame's origin, in degrees";
    origin_longitude: Kind::Real(-180.0, 180.0),
        "Its longitude; while both are 0, the map has no place on the Earth";
    origin_altitude: HEIGHT, "The height of the map frame's origin above the sea, in metres";
    origin_heading: Kind::Real(-360.0, 360.0),
        "Degrees clockwise from true north to the map's y axis; with 0, x points east";
    home_height: HEIGHT, "The z from which a vehicle takes off, and an exported plan's altitudes count";
    separation: RADIUS, "Metres that a fleet's centres keep apart; 0 coordinates nothing";
    battery_reserve: Kind::Real(0.0, 0.9), "The share of a robot's range that no plan counts on";
    docking_distance: Kind::Real(0.0, 10.0),
        "Metres that a charging robot may move from its charger's point, to enter and leave a dock";
    reorder_margin: Kind::Real(0.0, 1.0),
        "A replan keeps the standing order unless another is cheaper by this fraction";
    base_frame: Kind::Text, "The robot's TF frame; empty to ignore TF's robot";
    patience: SECONDS, "Seconds for which a goal or end that cannot be reached is waited for";
    action_timeout: Kind::Real(0.1, 86_400.0), "Seconds after which the action at a goal counts as failed";
    pose_timeout: SECONDS, "A pose that is older than this many seconds is not trusted; 0 for no limit";
    state_file: Kind::Text, "A file that keeps the mission and its progress over a restart";
    map_file: Kind::Text, "A map file to plan on and publish, in place of a map server";
    map_frame: Kind::Text, "The frame of map_file, and of a map that names none";
    mission_file: Kind::Text, "A mission file to run; it is read each time that this is set";
};

impl Parameter {
    /// The parameter of this name, in any letter case.
    pub fn named(name: &str) -> Result<&'static Self> {
        PARAMETERS.iter().find(|known| known.name.eq_ignore_ascii_case(name.trim())).ok_or_else(
            || {
                let hint = suggest(name, PARAMETERS.iter().map(|known| known.name));
                Error::parameter(format!("there is no parameter {name:?}{hint}"))
            },
        )
    }
}
