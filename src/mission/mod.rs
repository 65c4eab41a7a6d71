//! What the robots are asked to do.

mod contents;
mod delivery;
mod file;
mod frame;
mod heading;
mod keys;
mod sheet;
mod units;
mod validate;
mod yaml;

use std::sync::Arc;

use crate::tour::Round;
pub use contents::MissionFile;
pub use delivery::{Cargo, Window};
pub(crate) use delivery::{Hints, check_equipment, delivery};
pub(crate) use validate::{RANGES, check_word, is_ros_name};
pub(crate) use yaml::{parse_end, parse_point};

/// The most goals that a mission may have.
pub(crate) const MAX_GOALS: usize = 5_000;
/// The most robots that a mission may have.
pub(crate) const MAX_ROBOTS: usize = 200;
/// The most chargers that a mission may have.
pub(crate) const MAX_CHARGERS: usize = 100;
/// Metres a second, for a robot that is given no speed.
pub(crate) const DEFAULT_SPEED: f64 = 1.0;

/// What a plan allows for in a real battery, as shares of it. It also leaves such a robot enough to get
/// from its end to a charger.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Limits {
    /// It holds even if `battery_reserve` is less.
    pub least_reserve: f64,
    pub most_charge: f64,
    /// Goals or laps are left, so a robot that can get to no charger keeps half for when it can.
    pub has_work: bool,
    /// What it uses in each second of a wait at a goal.
    pub idle_drain: f64,
    /// Its route begins with a full charge, even if the route does not need one.
    pub tops_up: bool,
}

/// A place in the map's frame, in metres.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Point {
    /// Metres.
    pub x: f64,
    /// Metres.
    pub y: f64,
    /// Height. An aerial robot takes a goal with none, or with zero, at `altitude`.
    pub z: Option<f64>,
    /// The heading to have there, in radians.
    pub yaw: Option<f64>,
    /// A label for people.
    pub name: Option<String>,
}

impl Point {
    /// A place with no height, heading or name.
    #[must_use]
    pub fn new(x: f64, y: f64) -> Self {
        Self { x, y, ..Self::default() }
    }

    /// A place with no heading or name.
    #[must_use]
    pub fn at_height(x: f64, y: f64, z: f64) -> Self {
        Self { z: Some(z), ..Self::new(x, y) }
    }
}

/// How long a robot stays at a goal.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Wait {
    /// It drives on at once.
    #[default]
    None,
    /// For this many seconds.
    Seconds(f64),
    /// Until it is told to go on.
    UntilResumed,
}

impl Wait {
    /// A wait of this many seconds, of which zero are none.
    #[must_use]
    pub fn seconds(seconds: f64) -> Self {
        if seconds == 0.0 { Self::None } else { Self::Seconds(seconds) }
    }

    /// The seconds that a plan allows for it.
    pub(crate) fn planned(self) -> f64 {
        if let Self::Seconds(seconds) = self { seconds } else { 0.0 }
    }
}

/// How often the node has all goals visited. A plan is for one lap.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Laps {
    /// This many times, and at least once.
    Count(u32),
    /// Until the mission is cleared or replaced.
    Endless,
}

impl Default for Laps {
    fn default() -> Self {
        Self::Count(1)
    }
}

/// A place to visit.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Goal {
    /// Where it is.
    pub point: Point,
    /// The name of the only robot that may serve it.
    pub robot: Option<String>,
    /// How long the robot stays there.
    pub wait: Wait,
    /// When that wait may begin.
    pub window: Option<Window>,
    /// A robot serves it only if it has all of these.
    pub skills: Vec<String>,
    /// When not everything can be served, higher numbers are served first.
    pub priority: i32,
    /// What the robot does there, by a name that the user's own action server knows. Only the node
    /// acts on it.
    pub action: Option<String>,
    /// Its part in a delivery. See [`Mission::add_delivery`].
    pub cargo: Cargo,
    /// The id of the task that it belongs to, if it was submitted to a running mission.
    pub(crate) task: Option<Arc<str>>,
    pub(crate) hints: Hints,
}

impl From<Point> for Goal {
    fn from(point: Point) -> Self {
        Self { point, ..Self::default() }
    }
}

/// Where a route ends.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum End {
    /// At whichever goal is best.
    #[default]
    Any,
    /// Back at the start.
    Start,
    /// At this place.
    At(Point),
}

/// One robot of a mission.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Robot {
    /// A valid ROS name in a fleet; empty for a lone robot.
    pub name: String,
    /// Where it starts. A lone robot with no start begins at the first goal.
    pub start: Option<Point>,
    /// Where it ends.
    pub end: End,
    /// Metres a second. Times count on 1 without it.
    pub speed: Option<f64>,
    /// The metres of path that a full battery lasts for. Without it, the robot never charges.
    pub range: Option<f64>,
    /// The share of that which is left at the start, from 0 to 1. Without it, the battery is full.
    pub charge: Option<f64>,
    /// The most that it carries at once. Without it, there is no limit.
    pub capacity: Option<f64>,
    /// What it is equipped for, by any names that the goals use too.
    pub skills: Vec<String>,
    /// The seconds until a robot that is under way can set out from its start.
    pub(crate) delay: f64,
    /// Set for a robot whose battery the node follows.
    pub(crate) limits: Option<Limits>,
}

impl Robot {
    /// A robot of a fleet.
    #[must_use]
    pub fn new(name: impl Into<String>, start: Point, end: End) -> Self {
        Self { name: name.into(), start: Some(start), end, ..Self::default() }
    }

    pub(crate) fn planned_speed(&self) -> f64 {
        self.speed.unwrap_or(DEFAULT_SPEED)
    }
}

/// What a fleet's plan makes least.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Objective {
    /// The dearest route's cost, and then the total: the job is done soonest. With speeds, waits or
    /// charging, routes count in seconds.
    #[default]
    MinMax,
    /// The total cost.
    MinSum,
}

/// Goals, and the robots that share them.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct Mission {
    /// One robot, or a fleet.
    pub robots: Vec<Robot>,
    /// The places to visit, and the pickups and dropoffs of deliveries.
    pub goals: Vec<Goal>,
    /// Visit the goals in the order given. In a fleet, every goal must then name its robot.
    pub keep_order: bool,
    /// What a fleet's plan makes least.
    pub objective: Objective,
    /// How often all goals are visited.
    pub laps: Laps,
    /// Where any robot that has a range may charge.
    pub chargers: Vec<Point>,
    /// The seconds from an empty battery to a full one.
    pub charge_time: f64,
    /// No schedule was found, so the robots are to keep more charge for giving way.
    pub(crate) is_crowded: bool,
    /// Set if only the orders and their times are wanted, by a short search.
    pub(crate) round: Option<Round>,
    /// What cannot be served is skipped, whatever `on_unreachable` says.
    pub(crate) always_skips: bool,
}

impl Mission {
    /// A mission for one robot.
    pub fn new(start: Point, goals: impl IntoIterator<Item = impl Into<Goal>>, end: End) -> Self {
        Self::fleet(vec![Robot::new("", start, end)], goals)
    }

    /// A mission that several robots share.
    pub fn fleet(robots: Vec<Robot>, goals: impl IntoIterator<Item = impl Into<Goal>>) -> Self {
        let goals = goals.into_iter().map(Into::into).collect();
        Self {
            robots,
            goals,
            keep_order: false,
            objective: Objective::default(),
            laps: Laps::default(),
            chargers: Vec::new(),
            charge_time: 0.0,
            is_crowded: false,
            round: None,
            always_skips: false,
        }
    }

    /// Whether it gives a speed, a range, a wait or a constraint, so that its plan has times.
    pub(crate) fn is_timed(&self) -> bool {
        self.robots.iter().any(|robot| robot.speed.or(robot.range).is_some())
            || self.goals.iter().any(|goal| goal.wait.planned() > 0.0 || goal.is_constrained())
    }

    /// Whether the order is found for the exact metres of each leg, which must then not change.
    pub(crate) fn depends_on_metres(&self) -> bool {
        self.has_batteries() || self.has_windows()
    }

    pub(crate) fn has_batteries(&self) -> bool {
        self.robots.iter().any(|robot| robot.range.is_some())
    }

    /// Whether the robots have more to do after this lap.
    pub(crate) fn goes_on(&self) -> bool {
        self.laps != Laps::Count(1)
    }
}
