//! The ROS 2 node.

/// It asks for huge pages, without which a search on a large map waits on address translation.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    sstar_planner::node::main()
}
