//! The `sstar` command. Not part of the library's interface.

/// Runs the command.
#[must_use]
pub fn main() -> std::process::ExitCode {
    unimplemented!()
}
