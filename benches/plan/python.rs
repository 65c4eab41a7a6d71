//! Hands a graph to the rivals that are written in Python.

use std::io::{BufWriter, Write};
use std::path::Path;
use std::process::{Command, Stdio};

use sstar_planner::Point;
use sstar_planner::bench::Rival;

/// The milliseconds that a method of `rivals.py` takes.
pub fn milliseconds(method: &str, rival: &Rival, points: &[Point]) -> Option<f64> {
    Some(figures("rivals.py", &[method], rival, points)?[0])
}

/// What a script in this folder prints for a graph and its terminals. `None` unless `SSTAR_PYTHON` names
/// a Python that has the packages of `requirements.txt`.
pub fn figures(
    script: &str,
    options: &[&str],
    rival: &Rival,
    points: &[Point],
) -> Option<Vec<f64>> {
    let mut python = Command::new(std::env::var_os("SSTAR_PYTHON")?);
    python
        .arg(Path::new(env!("CARGO_MANIFEST_DIR")).join("benches/plan").join(script))
        .args(options);
    python.args(rival.terminals(points).iter().map(u32::to_string));
    let edges = rival.edges(&points[0]).into_iter();
    let numbers = edges.flat_map(|(a, b, cost)| [f64::from(a), f64::from(b), cost]);
    Some(run(&mut python, numbers.map(f64::to_le_bytes)))
}

/// Feeds a script, and returns the numbers that it prints.
pub fn run(script: &mut Command, input: impl Iterator<Item = impl AsRef<[u8]>>) -> Vec<f64> {
    let mut child =
        script.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn().expect("Python starts");
    let mut pipe = BufWriter::new(child.stdin.take().expect("it is piped"));
    input.for_each(|bytes| pipe.write_all(bytes.as_ref()).expect("Python reads its input"));
    drop(pipe);
    let output = child.wait_with_output().expect("Python ends");
    assert!(output.status.success(), "the script failed; its error is above");
    let words = String::from_utf8_lossy(&output.stdout);
    words.split_whitespace().map(|word| word.parse().expect("Python prints numbers")).collect()
}
