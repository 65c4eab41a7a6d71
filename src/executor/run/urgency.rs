//! How much it matters that each open stop of a stream is served soon.
//!
//! An allocation minimises the robots' work plus, for each task, its urgency times the seconds until it is
//! done. The least work alone would leave a remote task for ever, and give one robot all the others.

use crate::Cargo;
use crate::executor::mission::TrackedMission;

/// What each step of priority above the usual one adds, and the most steps that count.
const PER_PRIORITY: f64 = 2.0;
const MOST_STEPS: usize = 5;
/// A task below the usual priority has this share of the usual urgency.
const LOW_PRIORITY: f64 = 0.25;
const MOST: f64 = 100.0;

/// Gives an urgency to the last stop of each of these open visits and deliveries.
pub fn set(tracked: &mut TrackedMission, goals: &[usize], robots: usize) {
    let (mission, progress) = (&mut tracked.request.mission, &tracked.progress);
    let last_stops =
        goals.iter().filter(|&&goal| !matches!(mission.goals[goal].cargo, Cargo::Pickup(_)));
    let last_stops: Vec<_> = last_stops.copied().collect();
    let mut priorities: Vec<_> =
        last_stops.iter().map(|&goal| mission.goals[goal].priority).collect();
    priorities.sort_unstable();
    let Some(&usual) = priorities.get(priorities.len().saturating_sub(1) / 2) else { return };
    priorities.dedup();

    // With a long queue the waiting weighs about half as much as the work, so throughput comes first.
    let base = (robots as f64 / last_stops.len() as f64).min(1.0);
    let queue = last_stops.len().max(4 * robots) as f64;
    for goal in last_stops {
        let priority = mission.goals[goal].priority;
        let steps = priorities.iter().filter(|&&other| usual < other && other <= priority).count();
        let own = if priority < usual {
            LOW_PRIORITY * base
        } else {
            base + PER_PRIORITY * steps.min(MOST_STEPS) as f64
        };
        // It doubles each time that a whole queue of later tasks has ended, so no task starves.
        let ageing = (f64::from(progress.goals[goal].overtaken) / queue).exp2();
        mission.goals[goal].hints.urgency = (own * ageing).min(MOST);
    }
}
