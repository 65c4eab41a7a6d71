//! Each form of file that users bring gives what a clean one does, and each fault is named.

mod batteries;
mod deliveries;
mod frames;
mod geographic;
mod layouts;
mod maps;
mod missions;
mod parameters;
mod released;
mod saving;
mod sheets;
mod volumes;

use std::fmt::Debug;
use std::path::Path;

use sstar_planner::Error;

/// Saves `contents` under `name` in a new folder, and hands the path to `read`.
fn with_file<T>(name: &str, contents: impl AsRef<[u8]>, read: impl FnOnce(&Path) -> T) -> T {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join(name);
    std::fs::write(&path, contents).unwrap();
    read(&path)
}

/// A text as editors save it: with other line ends, byte-order marks and encodings.
fn savings(text: &str) -> Vec<Vec<u8>> {
    let windows = format!("\u{feff}{}", text.replace('\n', "\r\n"));
    vec![
        text.into(),
        text.trim_end().into(),
        text.replace('\n', "\r").into(),
        windows.encode_utf16().flat_map(u16::to_le_bytes).collect(),
        windows.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        windows.into(),
    ]
}

#[track_caller]
fn assert_refused<T: Debug>(outcome: Result<T, Error>, cause: &str) {
    let message = outcome.expect_err(cause).to_string();
    assert!(message.contains(cause), "expected {cause:?} in {message:?}");
}
