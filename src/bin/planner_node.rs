//! The ROS 2 node.

use std::env;
use std::ffi::OsString;
use std::os::unix::process::CommandExt;
use std::path::Path;
use std::process::{Command, ExitCode};

/// It asks for huge pages, without which a search on a large map waits on address translation.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// Milliseconds for which the allocator keeps freed memory. With its default, each change of a map
/// would get its copies from the system anew, which takes as long as the replan.
const PURGE_DELAY: (&str, &str) = ("MIMALLOC_PURGE_DELAY", "10000");

/// The variable that names a profile for Fast DDS 2, and the one for Fast DDS 3.
const PROFILE_VARIABLES: [&str; 2] =
    ["FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"];

fn main() -> ExitCode {
    let mut settings = fast_dds_profile();
    if env::var_os(PURGE_DELAY.0).is_none() {
        settings.push((PURGE_DELAY.0, PURGE_DELAY.1.into()));
    }
    // A program cannot safely change its own environment. If this fails, the node runs without.
    if !settings.is_empty()
        && let Ok(program) = env::current_exe()
    {
        let mut words = env::args_os();
        let name = words.next().unwrap_or_default();
        let _ = Command::new(program).arg0(name).args(words).envs(settings).exec();
    }
    sstar_planner::node::main()
}

/// The variables that select `config/fastdds.xml`, unless the user has configured Fast DDS.
fn fast_dds_profile() -> Vec<(&'static str, OsString)> {
    let is_set = |name: &&str| env::var_os(name).is_some();
    let default_files = ["DEFAULT_FASTRTPS_PROFILES.xml", "DEFAULT_FASTDDS_PROFILES.xml"];
    if PROFILE_VARIABLES.iter().chain(&["FASTDDS_BUILTIN_TRANSPORTS"]).any(is_set)
        || default_files.iter().any(|name| Path::new(name).exists())
    {
        return Vec::new();
    }
    let prefixes = env::var_os("AMENT_PREFIX_PATH").unwrap_or_default();
    let profile = env::split_paths(&prefixes)
        .map(|prefix| prefix.join("share/sstar_planner/config/fastdds.xml"))
        .find(|file| file.is_file());
    profile.iter().flat_map(|file| PROFILE_VARIABLES.map(|name| (name, file.into()))).collect()
}
