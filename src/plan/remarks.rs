//! What a plan says beside its routes: what it left out or moved, and what looks wrong.

use std::fmt;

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
    /// No robot that may serve it has the range to get there and on, even with charging.
    OutOfRange,
    /// No robot that may serve it has all of its skills.
    LacksSkill,
    /// No robot that may serve it has the capacity for its load.
    OverCapacity,
    /// No robot can be there within its window, or at the other stop of its delivery within that one's.
    MissesWindow,
    /// The other stop of its delivery is not served.
    OtherStop,
}

impl fmt::Display for SkipReason {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(match self {
            Self::OffMap => "it lies outside the map",
            Self::Blocked => "its cell is blocked, with no free cell within goal_tolerance",
            Self::Unreachable => "no path leads to it from the start",
            Self::Obstructed => "other robots leave no way to it",
            Self::OutOfRange => "it is out of range, and no charger brings it within reach",
            Self::LacksSkill => "no robot that may serve it has all of its skills",
            Self::OverCapacity => "no robot that may serve it has the capacity for its load",
            Self::MissesWindow => "no robot can serve it within its time window",
            Self::OtherStop => "the other stop of its delivery is not served",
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
    /// A charger is not used.
    UnusableCharger {
        /// Its index in the mission's chargers.
        charger: usize,
        /// Why.
        reason: SkipReason,
    },
    /// The mission has chargers, but no robot with a range.
    NoRange,
    /// A robot has so little charge that it needs its reserve to get to a charger or its end.
    ReserveSpent {
        /// The share of its range that it arrives with.
        left: f64,
    },
    /// A robot that waits for others comes to a goal after its window.
    Late {
        /// Its index in the mission's goals.
        goal: usize,
        /// By how much.
        seconds: f64,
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
            Self::UnusableCharger { charger, reason } => {
                write!(f, "charger {charger} is not used: {reason}")
            }
            Self::Late { goal, seconds } => {
                write!(f, "traffic makes goal {goal} miss its time window by {seconds:.1} s")
            }
            Self::NoRange => f.write_str("the chargers are not used, since no robot has a range"),
            Self::ReserveSpent { left } => write!(
                f,
                "a robot needs its battery's reserve to get anywhere, and arrives with {:.0}%",
                100.0 * left
            ),
        }
    }
}
