//! The ROS 2 node.

fn main() -> std::process::ExitCode {
    sstar_planner::node::main()
}
