//! Plans the order and the path through many goals on an occupancy grid, or in a volume.
//!
//! Make a [`Planner`] once for a [`Map`], and ask it for a [`Plan`] for each [`Mission`]:
//!
//! ```
//! use sstar_planner::{Config, End, Map, Mission, Origin, Planner, Point};
//!
//! // Ten metres square, in free cells of 10 cm. `Map::load` reads a file.
//! let map = Map::new(100, 100, 0.1, Origin::default(), vec![0; 100 * 100])?;
//! let planner = Planner::new(&map, &Config::default())?;
//!
//! let goals = [Point::new(9.0, 1.0), Point::new(3.0, 1.0), Point::new(6.0, 1.0)];
//! let plan = planner.plan(&Mission::new(Point::new(1.0, 1.0), goals, End::Any))?;
//! assert_eq!(plan.routes[0].order, [1, 2, 0]);
//! assert!(plan.lower_bound <= plan.cost);
//! # Ok::<(), sstar_planner::Error>(())
//! ```
//!
//! [`Network`] grows the same S* tree on any graph.

#[cfg(feature = "bench")]
#[doc(hidden)]
pub mod bench;
#[doc(hidden)]
pub mod cli;
#[doc(hidden)]
pub mod node;

mod battery;
mod config;
mod control;
// These two need no ROS, but only the node uses them. Builds with ROS find what is unused in them.
#[cfg_attr(not(feature = "nav2"), allow(dead_code, unused_imports))]
mod driver;
mod error;
#[cfg_attr(not(feature = "ros"), allow(dead_code, unused_imports))]
mod executor;
mod geo;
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
mod qgc;
mod search;
mod steiner;
#[cfg(test)]
mod testing;
mod tiles;
mod tour;
mod traffic;

pub use config::{Config, Heuristic, MapType, OnUnreachable, RobotType, Variant};
pub use control::{Control, Progress, Stage};
pub use error::{Error, ErrorKind};
pub use geo::{GeoFrame, GeoPoint};
pub use map::{Map, Origin};
pub use mission::{
    Cargo, End, Goal, Laps, Mission, MissionFile, Objective, Point, Robot, Wait, Window,
};
pub use network::{Network, SteinerTree, TreePath};
pub use plan::{
    Charge, Hold, Moved, Place, Plan, Pose, Route, SkipReason, Skipped, Stopped, Timings, Warning,
};
pub use planner::Planner;
