//! The files of `--export`.

use std::path::Path;

use crate::error::Result;
use crate::{Config, Mission, Plan, RobotType, io};

/// A start that lies more metres than this above home has likely been given no `home_height`.
const USUAL_CLIMB: f64 = 5.0;

/// Writes a QGroundControl plan for each route. In a fleet, the robot's name ends each file's stem.
pub(super) fn save(path: &Path, mission: &Mission, plan: &Plan, config: &Config) -> Result<()> {
    for route in &plan.routes {
        let mut name = path.file_stem().unwrap_or_default().to_owned();
        name.push(format!("_{}.plan", route.robot));
        let path = if plan.routes.len() > 1 { path.with_file_name(name) } else { path.into() };
        io::replace(&path, route.to_qgc_plan(mission, config)?.as_bytes())?;
        let (start, home) = (route.path[0].z, config.home_height);
        if config.robot_type == RobotType::Aerial && !(home..=home + USUAL_CLIMB).contains(&start) {
            log::warn!(
                "{}: the route starts at z = {start:.1}, but its altitudes count from a \
                 home_height of {home}; set that to the z of the ground that it takes off from",
                path.display()
            );
        }
    }
    Ok(())
}
