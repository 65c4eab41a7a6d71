//! The `sstar` command. Not part of the library's interface.

mod export;
mod json;
mod logger;
mod plan;
mod summary;

use std::process::ExitCode;

use clap::{Parser, Subcommand};

use crate::{ErrorKind, paper};

/// Plans the order and the path through many goals on a map, without ROS.
#[derive(Parser)]
#[command(name = "sstar", version)]
#[command(after_help = "Exit status: 0 with a plan, 1 when none exists, 2 on bad input.")]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

#[derive(Subcommand)]
enum Command {
    /// Plan a mission on a map
    Plan(Box<plan::Arguments>),
    /// Rerun the experiments of the S* paper
    Paper(paper::Arguments),
}

/// Runs the command.
#[must_use]
pub fn main() -> ExitCode {
    logger::install();
    let outcome = match Arguments::parse().command {
        Command::Plan(arguments) => plan::run(&arguments),
        Command::Paper(arguments) => paper::run(&arguments),
    };
    let Err(error) = outcome else { return ExitCode::SUCCESS };
    log::error!("{error}");
    ExitCode::from(match error.kind() {
        ErrorKind::InvalidMap
        | ErrorKind::InvalidMission
        | ErrorKind::InvalidParameter
        | ErrorKind::Output => 2,
        _ => 1,
    })
}
