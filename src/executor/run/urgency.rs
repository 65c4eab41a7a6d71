//! How much it matters that each open stop of a stream is served soon.
//!
//! An allocation minimises the robots' work plus, for each task, its urgency times the seconds until it is
//! done. The least work alone would leave a remote task for ever, and give one robot all the others.

use crate::Cargo;
use crate::executor::mission::TrackedMission;

/// With a long queue, the waiting weighs about half as much as the work, so throughput comes first. With
/// fewer tasks than this for each robot it weighs more, so that no robot is idle while tasks wait long.
const SHORT_QUEUE: f64 = 5.0;
const MOST_USUAL: f64 = 2.0;
/// The usual priority is the lowest but for a fifth of the tasks. With each step above it, a robot's tasks
/// of that priority outweigh its whole queue so many times over.
const PER_PRIORITY: f64 = 4.0;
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
    let Some(&usual) = priorities.get(priorities.len() / 5) else { return };
    let above = priorities.iter().filter(|&&priority| priority > usual).count();
    priorities.dedup();

    let share = robots as f64 / last_stops.len() as f64;
    let base = (share * (1.0 + (SHORT_QUEUE * share).powi(2))).min(MOST_USUAL);
    let queue_weight = base * (last_stops.len() as f64 / above.max(robots) as f64).max(1.0);
    let queue = last_stops.len().max(4 * robots) as f64;
    for goal in last_stops {
        let priority = mission.goals[goal].priority;
        let steps = priorities.iter().filter(|&&other| usual < other && other <= priority).count();
        let own = if priority < usual {
            LOW_PRIORITY * base
        } else {
            base + PER_PRIORITY * queue_weight * steps.min(MOST_STEPS) as f64
        };
        // It doubles each time that a whole queue of later tasks has ended, so no task starves.
        let ageing = (f64::from(progress.goals[goal].overtaken) / queue).exp2();
        mission.goals[goal].hints.urgency = (own * ageing).min(MOST);
    }
}
