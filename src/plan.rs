//! The result of planning.

use std::fmt;
use std::time::Duration;

/// A pose in the map's frame.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Pose {
    /// Metres.
    pub x: f64,
    /// Metres.
    pub y: f64,
    /// Metres; zero for a ground robot.
    pub z: f64,
    /// Radians.
    pub yaw: f64,
}

/// One robot's part of a plan.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The robot's name; empty for a lone robot.
    pub robot: String,
    /// Indices into the mission's goals, in visiting order.
    pub order: Vec<usize>,
    /// The sum of the least graph costs between the cells of its stops.
    pub cost: f64,
    /// Poses about a cell apart, from the start to the end. There is at least one.
    pub path: Vec<Pose>,
    /// The length of `path` in metres.
    pub length: f64,
    /// For each entry of `order`, its index in `path`. Goals at one place share an index.
    pub arrivals: Vec<usize>,
    /// For each pose, the second at which the robot is due there. It is empty, as `holds` is, unless
    /// the robots of a fleet are kept apart.
    pub times: Vec<f64>,
    /// Seconds that waits and detours for other robots add.
    pub delay: f64,
    /// Where other robots go first, in the order of `path`. Robots that keep to these keep the
    /// separation, and never wait for each other in a circle, however late they run.
    pub holds: Vec<Hold>,
}

/// A place where a robot lets another go first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hold {
    /// The robot goes no further than this pose of its path.
    pub pose: usize,
    /// The other robot's index in the plan's routes.
    pub robot: usize,
    /// The pose of its own path that the other must have come to.
    pub passed: usize,
}

/// Why a goal was left out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SkipReason {
    /// It lies outside the map.
    OffMap,
    /// Its cell is blocked, and no free cell within `goal_tolerance` can stand in.
    Blocked,
    /// No path leads to it from a robot that may serve it.
    Unreachable,
    /// Other robots leave no way to it. Only the node says so, of a fleet that is under way.
    Obstructed,
}

impl fmt::Display for SkipReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OffMap => "it lies outside the map",
            Self::Blocked => "its cell is blocked, with no free cell within goal_tolerance",
            Self::Unreachable => "no path leads to it from the start",
            Self::Obstructed => "other robots leave no way to it",
        })
    }
}

/// A goal that the plan leaves out.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Skipped {
    /// Its index in the mission's goals.
    pub index: usize,
    /// Why.
    pub reason: SkipReason,
}

/// One of a mission's points.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Place {
    /// The start of the robot with this index.
    Start(usize),
    /// The goal with this index.
    Goal(usize),
    /// The end of the robot with this index.
    End(usize),
}

/// A point in a blocked cell, for which a free cell stands in.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Moved {
    /// Which point.
    pub place: Place,
    /// The x and y that the path passes through.
    pub to: [f64; 2],
    /// In a volume, the z that it does so at.
    pub z: Option<f64>,
    /// How far that is from the point, in metres.
    pub distance: f64,
}

/// Why the search for a better order ended early.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Stopped {
    /// `time_limit` ran out.
    TimeLimit,
    /// The plan was cancelled.
    Cancelled,
}

/// Something in a plan that is likely not what was meant.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Warning {
    /// The map's cells are too large to keep `robot_radius` from obstacles.
    CoarseMap {
        /// The side of a cell, in metres.
        resolution: f64,
        /// The narrowest gap that a path may take, in metres.
        gap: f64,
    },
    /// A flight goes far below its start.
    BelowStart {
        /// The start's height, in metres.
        start: f64,
        /// The lowest height of the path, in metres.
        lowest: f64,
    },
    /// Robots that are `separation` apart can touch.
    NarrowSeparation {
        /// Twice `robot_radius`, in metres.
        width: f64,
    },
}

impl fmt::Display for Warning {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CoarseMap { resolution, gap } => write!(
                f,
                "cells of {resolution} m are too coarse to keep robot_radius: paths may graze \
                 obstacles and take gaps of {gap:.2} m; use a finer map or a larger radius"
            ),
            Self::BelowStart { start, lowest } => write!(
                f,
                "the flight starts at z = {start:.1} and sinks to z = {lowest:.1}; altitude and \
                 all other heights are z in the map's frame, not heights above the start"
            ),
            Self::NarrowSeparation { width } => write!(
                f,
                "separation is less than twice robot_radius, {width} m, so the robots can touch"
            ),
        }
    }
}

/// Where the time went.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timings {
    /// All that depends on the map alone. Plans on one map share it.
    pub prepare: Duration,
    /// All that depends on the mission, up to finished poses.
    pub plan: Duration,
    /// The S* part of `plan`.
    pub tree: Duration,
}

/// Routes through a mission's goals, with a proof of their quality.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// One for each robot, in the mission's order.
    pub routes: Vec<Route>,
    /// The goals left out.
    pub skipped: Vec<Skipped>,
    /// The points that had to move to a free cell.
    pub moved: Vec<Moved>,
    /// What the plan makes least: the dearest route's cost, or the total if the mission asks so.
    pub cost: f64,
    /// No plan through the same cells has a lower `cost`.
    pub lower_bound: f64,
    /// The cost of the S* tree over starts, goals and ends.
    pub tree_cost: f64,
    /// The tree's edges, each as the x and y of its corners.
    pub tree: Vec<Vec<[f64; 2]>>,
    /// In a volume, the z of each of those corners. On a grid it is empty.
    pub tree_heights: Vec<Vec<f64>>,
    /// In a volume, the side of the voxels that were planned on, in metres.
    pub voxel_size: Option<f64>,
    /// How many nodes the tree search expanded.
    pub expanded: u64,
    /// Set if a safety stop made this the best plan so far.
    pub stopped: Option<Stopped>,
    /// What a person should check before a robot follows it.
    pub warnings: Vec<Warning>,
    /// Where the time went.
    pub timings: Timings,
}
