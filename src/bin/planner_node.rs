//! The ROS 2 node.

use std::env;
use std::os::unix::process::CommandExt;
use std::process::{Command, ExitCode};

/// It asks for huge pages, without which a search on a large map waits on address translation.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Milliseconds for which the allocator keeps freed memory. With its default, each change of a map
/// would get its copies from the system anew, which takes as long as the replan.
const PURGE_DELAY: (&str, &str) = ("MIMALLOC_PURGE_DELAY", "10000");

fn main() -> ExitCode {
    // The allocator reads that only when a program starts. If this fails, the node runs without.
    if env::var_os(PURGE_DELAY.0).is_none()
        && let Ok(program) = env::current_exe()
    {
        let mut words = env::args_os();
        let name = words.next().unwrap_or_default();
        let _ = Command::new(program).arg0(name).args(words).envs([PURGE_DELAY]).exec();
    }
    sstar_planner::node::main()
}
