//! The driver: a node that asks the planner for legs, and has Nav2 drive them.
//!
//! `crate::driver` decides, without ROS. `adapter` connects that to the planner's `~/get_leg` and to
//! Nav2's servers, and `waypoints` turns `FollowWaypoints` goals into missions.

mod adapter;
mod nav2;
mod planner;
mod settings;
mod waypoints;

use std::error::Error;
use std::time::Duration;

use tokio::signal::unix::{SignalKind, signal};
use tokio::time::{MissedTickBehavior, interval};

use super::ros::create_node;
use adapter::RosAdapter;

/// The node's name, which parameter files and remappings know it by.
const NODE: &str = "nav2_follower";
const TICK: Duration = Duration::from_millis(50);

pub async fn run() -> Result<(), Box<dyn Error>> {
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let (queue, mut inputs) = tokio::sync::mpsc::unbounded_channel();
    let mut adapter = RosAdapter::start(create_node(NODE)?, queue)?;
    let mut tick = interval(TICK);
    tick.set_missed_tick_behavior(MissedTickBehavior::Delay);
    while !adapter.has_left() {
        tokio::select! {
            _ = interrupt.recv() => adapter.leave(),
            _ = terminate.recv() => adapter.leave(),
            _ = tick.tick() => adapter.tick(),
            Some(input) = inputs.recv() => adapter.take(input),
        }
    }
    if adapter.is_deaf() { Err("the thread that takes messages has failed".into()) } else { Ok(()) }
}
