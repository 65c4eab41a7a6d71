//! Makes delays from traffic count against time windows.
//!
//! Orders are found as if each robot were alone. If the schedule then has a robot come too late, that
//! goal's window is shortened by the robot's delay, and the mission is planned again.

use crate::error::Result;
use crate::{Mission, Route, Warning};

/// The most plans after the first.
const RETRIES: usize = 2;

/// A plan for robots that are kept apart.
pub(crate) trait Scheduled {
    fn routes(&self) -> impl Iterator<Item = &Route>;
    /// How many goals and ends it leaves out.
    fn left_out(&self) -> usize;
}

/// The plan that misses the fewest goals, with a warning for each that it serves too late.
pub(crate) fn plan_in_time<T: Scheduled>(
    mission: &Mission,
    mut plan: impl FnMut(&Mission) -> Result<T>,
) -> Result<(T, Vec<Warning>)> {
    let mut best = plan(mission)?;
    if !mission.has_windows() {
        return Ok((best, Vec::new()));
    }
    // Each late goal, by how much it is late, and its robot's delay.
    let late_in = |plan: &T| -> Vec<(usize, f64, f64)> {
        let of_route = |route: &Route| {
            let delay = route.delay;
            route.late_goals(&mission.goals).into_iter().map(move |(goal, by)| (goal, by, delay))
        };
        plan.routes().flat_map(of_route).collect()
    };
    let mut shortened = mission.clone();
    let mut latest = late_in(&best);
    for _ in 0..RETRIES {
        // A robot that no other delays is late only with a load that it has to drop off in any case.
        latest.retain(|&(_, seconds, delay)| seconds <= delay + 1.0);
        if latest.is_empty() {
            break;
        }
        for &(goal, seconds, delay) in &latest {
            if let Some(window) = &mut shortened.goals[goal].window {
                window.latest = (window.latest - delay.max(seconds)).max(window.earliest);
            }
        }
        let Ok(other) = plan(&shortened) else { break };
        latest = late_in(&other);
        if other.left_out() + latest.len() < best.left_out() + late_in(&best).len() {
            best = other;
        }
    }
    let warnings =
        late_in(&best).into_iter().map(|(goal, seconds, _)| Warning::Late { goal, seconds });
    Ok((best, warnings.collect()))
}
