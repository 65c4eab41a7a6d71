//! The ROS 2 node. Not part of the library's interface.
//!
//! `state` decides what happens on each event, and `ros` connects that to topics and services.
#![cfg(feature = "ros")]

mod ros;
mod state;

use std::process::ExitCode;

/// Runs the node until it is told to stop.
#[must_use]
pub fn main() -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let result = runtime.map_err(Into::into).and_then(|runtime| {
        let result = runtime.block_on(ros::run());
        // A job that is still running has no one left to answer.
        runtime.shutdown_background();
        result
    });
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("planner_node: {error}");
            ExitCode::FAILURE
        }
    }
}
