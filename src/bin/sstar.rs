//! The `sstar` command.

fn main() -> std::process::ExitCode {
    sstar_planner::cli::main()
}
