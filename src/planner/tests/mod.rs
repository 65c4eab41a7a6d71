//! Whole plans, on random maps against an oracle and on small pictures.

mod aerial;
mod batteries;
mod incremental;
mod placing;
mod properties;
mod tables;
mod volumes;

use crate::error::Result;
use crate::testing::picture;
use crate::{Config, End, Mission, Plan, Planner, Point};

/// A robot with no size.
fn point_robot() -> Config {
    Config { robot_radius: 0.0, inflation_radius: 0.0, ..Config::default() }
}

fn mission(start: (f64, f64), goals: &[(f64, f64)], end: End) -> Mission {
    Mission::new(Point::new(start.0, start.1), goals.iter().map(|&(x, y)| Point::new(x, y)), end)
}

fn plan(rows: &[&str], config: &Config, mission: &Mission) -> Result<Plan> {
    Planner::new(&picture(rows), config)?.plan(mission)
}

#[track_caller]
fn assert_near(found: f64, expected: f64) {
    assert!((found - expected).abs() <= 1e-4 * expected.abs() + 1e-9, "{found} is not {expected}");
}
