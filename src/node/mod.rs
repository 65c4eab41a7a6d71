//! The ROS 2 node. Not part of the library's interface.
//!
//! `ros` connects the executor to topics and services. `driver` is a second node, which connects the
//! driver's state machine to Nav2.
#![cfg(feature = "ros")]

#[cfg(feature = "nav2")]
mod driver;
mod ros;

use std::error::Error;
use std::process::ExitCode;

/// Runs the node until it is told to stop.
#[must_use]
pub fn main() -> ExitCode {
    run("planner_node", ros::run())
}

/// Runs the driver until it is told to stop.
#[cfg(feature = "nav2")]
#[must_use]
pub fn driver_main() -> ExitCode {
    run("nav2_driver", driver::run())
}

fn run(program: &str, node: impl Future<Output = Result<(), Box<dyn Error>>>) -> ExitCode {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build();
    let result = runtime.map_err(Into::into).and_then(|runtime| {
        let result = runtime.block_on(node);
        // A job that is still running has no one left to answer.
        runtime.shutdown_background();
        result
    });
    match result {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            eprintln!("{program}: {error}");
            ExitCode::FAILURE
        }
    }
}
