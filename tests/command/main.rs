//! The `sstar` command, run as users run it.

mod batteries;
mod benchmarks;
mod deliveries;
mod output;
mod paper;
mod status;
mod traffic;
mod volumes;

use std::path::Path;
use std::process::Command;

use serde_json::Value;
use tempfile::TempDir;

/// Two rooms joined at the bottom, and a walled-in cell at (8, 0).
const ROOMS: &str =
    "type octile\nheight 4\nwidth 9\nmap\n...@...@.\n...@...@@\n...@.....\n.........\n";

/// A folder to run in, which holds `rooms.map`.
struct Folder(TempDir);

struct Run {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Folder {
    fn new() -> Self {
        Self(tempfile::tempdir().unwrap()).with("rooms.map", ROOMS)
    }

    fn with(self, name: &str, contents: impl AsRef<[u8]>) -> Self {
        std::fs::write(self.0.path().join(name), contents).unwrap();
        self
    }

    /// Runs `sstar plan` with arguments that are split at spaces.
    fn plan(&self, arguments: &str) -> Run {
        plan_in(self.0.path(), arguments)
    }
}

fn plan_in(folder: impl AsRef<Path>, arguments: &str) -> Run {
    run_in(folder, &format!("plan {arguments}"))
}

fn run_in(folder: impl AsRef<Path>, arguments: &str) -> Run {
    // A program for another processor needs its emulator.
    let (program, runner) = (env!("CARGO_BIN_EXE_sstar"), std::env::var("SSTAR_RUNNER").ok());
    let mut command = Command::new(runner.as_deref().unwrap_or(program));
    command.args(runner.map(|_| program));
    let done = command.current_dir(folder).args(arguments.split(' ')).output().unwrap();
    let text = |bytes| String::from_utf8(bytes).unwrap();
    Run {
        status: done.status.code().unwrap(),
        stdout: text(done.stdout),
        stderr: text(done.stderr),
    }
}

impl Run {
    #[track_caller]
    fn json(&self) -> Value {
        assert_eq!(self.status, 0, "{}", self.stderr);
        serde_json::from_str(&self.stdout).unwrap()
    }

    #[track_caller]
    fn assert_costs(&self, expected: f64) {
        let cost = self.json()["cost"].as_f64().unwrap();
        assert!((cost - expected).abs() <= 1e-4 * expected, "cost {cost}, not {expected}");
    }

    #[track_caller]
    fn assert_fails(&self, status: i32, cause: &str) {
        assert_eq!((self.status, self.stdout.as_str()), (status, ""), "{}", self.stderr);
        assert!(self.stderr.contains(cause), "expected {cause:?} in {:?}", self.stderr);
    }
}
