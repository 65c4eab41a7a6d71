//! Gives bytes to the reader that `SSTAR_READER` names. None may panic, hang or run out of memory,
//! and no message may carry a control character. A mission that is read must read back once saved.

#![no_main]

use std::fs;
use std::path::PathBuf;
use std::sync::LazyLock;

use sstar_planner::{Config, Error, Map, MissionFile, Planner, RobotType};
use tempfile::TempDir;

/// Names the input as its image.
const MAP_YAML: &str = "image: input.image\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\n\
                        occupied_thresh: 0.65\nfree_thresh: 0.25\n";

static READER: LazyLock<String> = LazyLock::new(|| std::env::var("SSTAR_READER").unwrap());

static FOLDER: LazyLock<TempDir> = LazyLock::new(|| {
    let folder = tempfile::tempdir().unwrap();
    fs::write(folder.path().join("map.yaml"), MAP_YAML).unwrap();
    fs::write(folder.path().join("map.pgm"), b"P2 2 1 255 0 205\n").unwrap();
    folder
});

static ON_EARTH: LazyLock<Config> = LazyLock::new(|| {
    let mut config = Config::default();
    (config.origin_latitude, config.origin_longitude) = (47.0, 8.0);
    config
});

fn saved(bytes: &[u8], extension: &str) -> PathBuf {
    let path = FOLDER.path().join("input").with_extension(extension);
    fs::write(&path, bytes).unwrap();
    path
}

fn check<T>(outcome: Result<T, Error>) -> Option<T> {
    let is_plain = |error: &Error| !error.to_string().contains(char::is_control);
    outcome.map_err(|error| assert!(is_plain(&error), "{error:?}")).ok()
}

fn read_mission(bytes: &[u8], extension: &str) {
    let Some(file) = check(MissionFile::load_with(saved(bytes, extension), &ON_EARTH)) else {
        return;
    };
    let again = MissionFile::parse(&file.to_yaml().unwrap(), "saved.yaml").unwrap();
    assert_eq!((again.id, again.frame), (file.id, file.frame));
    assert_eq!(again.mission.goals.len(), file.mission.goals.len());
}

/// A volume becomes voxels only for a planner. That is slow, so few get one.
fn prepare(map: Result<Map, Error>, bytes: &[u8]) {
    let sum = bytes.iter().fold(0_usize, |sum, &byte| sum.wrapping_mul(31) ^ usize::from(byte));
    if let Some(map) = check(map).filter(|_| sum % 1009 == 0) {
        let mut config = Config::default();
        config.robot_type = RobotType::Aerial;
        config.set("heuristic", "octile").unwrap();
        check(Planner::new(&map, &config));
    }
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match READER.as_str() {
        "mission" => read_mission(bytes, "yaml"),
        "sheet" => read_mission(bytes, "csv"),
        "parameters" => drop(check(Config::default().read_file(saved(bytes, "yaml")))),
        "map_server" => drop(check(Map::load(saved(bytes, "yaml")))),
        "image" => {
            saved(bytes, "image");
            check(Map::load(FOLDER.path().join("map.yaml")));
        }
        "octomap_message" => {
            let Some((kind, data)) = bytes.split_first() else { return };
            let id = ["OcTree", "ColorOcTree"][usize::from(kind & 1)];
            prepare(Map::from_octomap(kind & 2 != 0, id, 0.1, data), bytes);
        }
        "map" | "3dmap" => drop(check(Map::load(saved(bytes, &READER)))),
        extension => prepare(Map::load(saved(bytes, extension)), bytes),
    }
});
