//! What all files share: how text is decoded, how YAML is read and how output is replaced.
//!
//! Errors here are sentences without the file's name. Callers add that, and the error's kind.

mod output;
pub(crate) mod text;
pub(crate) mod tree;
pub(crate) mod yaml;

use std::path::{Path, PathBuf};

pub(crate) use output::replace;

/// A path with a leading `~/` expanded, since no shell does that inside a YAML file.
pub(crate) fn expand_home(path: &Path) -> PathBuf {
    match (path.strip_prefix("~"), std::env::home_dir()) {
        (Ok(rest), Some(home)) => home.join(rest),
        _ => path.to_owned(),
    }
}

/// A path's extension in lower case; empty if it has none.
pub(crate) fn extension(path: &Path) -> String {
    path.extension().unwrap_or_default().to_string_lossy().to_lowercase()
}

/// Refuses a folder, a device or a pipe, on which the node could wait for ever.
pub(crate) fn require_file(path: &Path) -> Result<(), String> {
    match path.metadata() {
        Ok(metadata) if metadata.is_file() => Ok(()),
        Ok(_) => Err("this is not a regular file".into()),
        Err(error) => Err(format!("cannot be opened: {error}")),
    }
}
