//! Hands a graph to `rustworkx_tree.py`.

use std::io::{BufWriter, Write};
use std::process::{Command, Stdio};

use sstar_planner::Point;
use sstar_planner::bench::Rival;

/// The milliseconds that rustworkx takes for its Steiner tree, if `SSTAR_PYTHON` names a Python
/// that has it.
pub fn milliseconds(rival: &Rival, points: &[Point]) -> Option<f64> {
    let mut python = Command::new(std::env::var_os("SSTAR_PYTHON")?)
        .arg(concat!(env!("CARGO_MANIFEST_DIR"), "/benches/plan/rustworkx_tree.py"))
        .args(rival.terminals(points).iter().map(u32::to_string))
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .spawn()
        .expect("SSTAR_PYTHON starts");
    let mut input = BufWriter::new(python.stdin.take().expect("it is piped"));
    for (a, b, cost) in rival.edges(&points[0]) {
        let numbers = [f64::from(a), f64::from(b), cost].map(f64::to_le_bytes);
        input.write_all(numbers.as_flattened()).expect("Python reads the edges");
    }
    drop(input);
    let output = python.wait_with_output().expect("Python ends");
    Some(String::from_utf8_lossy(&output.stdout).trim().parse().expect("Python prints a time"))
}
