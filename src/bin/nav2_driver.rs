//! Drives the planner's legs with Nav2.

fn main() -> std::process::ExitCode {
    sstar_planner::node::driver_main()
}
