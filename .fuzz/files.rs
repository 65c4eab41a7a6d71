//! Gives the same bytes to every reader of files. None may panic, hang or run out of memory, and
//! no message may carry a control character. A mission that is read must read back once saved.

#![no_main]

use std::fs;
use std::sync::LazyLock;

use sstar_planner::{Config, Error, Map, Mission, MissionFile};
use tempfile::TempDir;

/// Names the input as its image.
const MAP_YAML: &str = "image: input.yaml\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\n\
                        occupied_thresh: 0.65\nfree_thresh: 0.25\n";

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("map.yaml"), MAP_YAML).unwrap();
    folder
});

fn check<T>(outcome: Result<T, Error>) {
    if let Err(error) = outcome {
        assert!(!error.to_string().contains(char::is_control), "{error:?}");
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let [yaml, csv] = ["input.yaml", "input.csv"].map(|name| FOLDER.path().join(name));
    fs::write(&yaml, bytes).unwrap();
    fs::write(&csv, bytes).unwrap();
    check(Mission::load(&yaml));
    check(Mission::load(&csv));
    if let Ok(file) = MissionFile::load(&yaml) {
        let saved = MissionFile::parse(&file.to_yaml().unwrap(), "saved.yaml").unwrap();
        assert_eq!((saved.id, saved.frame), (file.id, file.frame));
        assert_eq!(saved.mission.goals.len(), file.mission.goals.len());
    }
    check(Config::default().read_file(&yaml));
    check(Map::load(&yaml));
    for extension in ["bt", "pcd", "ply", "3dmap"] {
        let path = FOLDER.path().join("volume").with_extension(extension);
        fs::write(&path, bytes).unwrap();
        check(Map::load(path));
    }
    check(Map::load(FOLDER.path().join("map.yaml")));
});
