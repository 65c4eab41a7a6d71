//! Plans the order and the path through many goals on an occupancy grid.

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod node;

mod config;
mod control;
mod error;
mod graph;
mod heuristic;
mod io;
mod map;
mod mission;
mod network;
mod paper;
mod path;
mod plan;
mod planner;
mod plot;
mod search;
mod steiner;
#[cfg(test)]
mod testing;
mod tour;

pub use config::{Config, Heuristic, MapType, OnUnreachable, RobotType, Variant};
pub use control::{Control, Progress, Stage};
pub use error::{Error, ErrorKind};
pub use map::{Map, Origin};
pub use mission::{End, Goal, Mission, Objective, Point, Robot};
pub use network::{Network, SteinerTree, TreePath};
pub use plan::{Moved, Place, Plan, Pose, Route, SkipReason, Skipped, Stopped, Timings};
pub use planner::Planner;
