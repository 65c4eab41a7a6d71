//! Connects the node's state to ROS.
//!
//! One thread takes messages from DDS and queues them. The loop here hands each to the state and
//! carries out the effects: it publishes, or starts a job on tokio's blocking pool, whose result
//! joins the same queue.

pub(super) mod action;
mod adapter;
pub(super) mod arguments;
mod cdr;
pub(super) mod decode;
mod diagnostics;
mod driver_service;
mod duplicates;
pub(super) mod encode;
pub(super) mod endpoints;
mod inputs;
pub(super) mod logger;
mod mission_file;
mod on_demand;
mod outputs;
pub(super) mod overrides;
pub(super) mod parameters;
mod plan_action;
mod robot_topics;
mod rviz;
pub(super) mod service;
mod settings;
pub(super) mod sources;
pub(super) mod spin;
mod state_writer;
mod stop_actions;
mod tasks;
mod volumes;

use std::error::Error;
use std::io::Write;
use std::panic;
use std::time::Duration;

use r2r::WrappedTypesupport;
use tokio::signal::unix::{SignalKind, signal};
use tokio::time::{MissedTickBehavior, interval};

use crate::Config;
use crate::config::sections::NODE;
use adapter::RosAdapter;

/// The beat of feedback and of the state's timers. It stops while nothing waits.
const TICK: Duration = Duration::from_millis(25);
const DIAGNOSTICS: Duration = Duration::from_secs(1);

pub async fn run() -> Result<(), Box<dyn Error>> {
    let mut words = std::env::args_os().skip(1);
    let flag = words.next().unwrap_or_default();
    if flag == "--serialize-mission" || flag == "--serialize-task-mission" {
        let path = words.next().unwrap_or_default();
        return serialize_mission(&path.to_string_lossy(), flag == "--serialize-task-mission");
    }
    let mut interrupt = signal(SignalKind::interrupt())?;
    let mut terminate = signal(SignalKind::terminate())?;
    let (queue, mut inputs) = tokio::sync::mpsc::unbounded_channel();
    let mut adapter = RosAdapter::start(create_node(NODE)?, queue)?;
    let [mut tick, mut diagnostics] = [TICK, DIAGNOSTICS].map(interval);
    for beat in [&mut tick, &mut diagnostics] {
        beat.set_missed_tick_behavior(MissedTickBehavior::Delay);
    }
    let result = loop {
        tokio::select! {
            biased;
            _ = interrupt.recv() => break Ok(()),
            _ = terminate.recv() => break Ok(()),
            _ = tick.tick(), if adapter.has_timers() => adapter.tick(),
            _ = diagnostics.tick() => {
                if adapter.is_deaf() {
                    break Err("the thread that takes messages has failed".into());
                }
                adapter.tick();
                adapter.diagnose();
            }
            Some(input) = inputs.recv() => adapter.take(input),
        }
    };
    adapter.stop();
    result
}

/// Prints a file's `TaskMission` or `MissionRequest` as ROS serialises it, so that no other program needs a
/// reader.
fn serialize_mission(path: &str, with_tasks: bool) -> Result<(), Box<dyn Error>> {
    let (message, warnings) = mission_file::read(path, &Config::default())?;
    for warning in warnings {
        eprintln!("warning: {warning}");
    }
    let bytes = if with_tasks {
        message.to_serialized_bytes()?
    } else {
        mission_file::without_tasks(message).to_serialized_bytes()?
    };
    Ok(std::io::stdout().write_all(&bytes)?)
}

/// r2r panics on arguments that ROS refuses, such as a parameter file that is missing.
pub fn create_node(name: &str) -> Result<r2r::Node, Box<dyn Error>> {
    let hook = panic::take_hook();
    panic::set_hook(Box::new(|_| {}));
    let context = panic::catch_unwind(r2r::Context::create);
    panic::set_hook(hook);
    let context = context.map_err(|cause| {
        format!("ROS cannot start: {}", cause.downcast_ref::<String>().map_or("", String::as_str))
    })?;
    Ok(r2r::Node::create(context?, name, "")?)
}
