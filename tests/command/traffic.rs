//! Fleets that are kept apart.

use serde_json::Value;

use super::Folder;

/// A corridor one cell wide, with a bay above its sixth cell.
const BAY: &str = "type octile\nheight 4\nwidth 13\nmap\n\
    @@@@@.@@@@@@@\n@@@@@.@@@@@@@\n@@@@@.@@@@@@@\n.............\n";
const SWAP: &str = "robots:\n\
    - {name: east, start: [0, 3], end: [12, 3]}\n- {name: west, start: [12, 3], end: [0, 3]}\n\
    goals: []\n";
const PLAN: &str = "bay.map --goals swap.yaml --set separation=1.2";

fn folder() -> Folder {
    Folder::new().with("bay.map", BAY).with("swap.yaml", SWAP)
}

fn numbers(list: &Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

/// The last pose that is due by this time.
fn place(route: &Value, time: f64) -> Vec<f64> {
    let due = numbers(&route["times"]).partition_point(|&due| due <= time);
    numbers(&route["path"][due - 1])
}

#[test]
fn one_robot_waits_in_a_bay_for_the_other() {
    let answer = folder().plan(&format!("{PLAN} --json")).json();
    let [east, west] = [0, 1].map(|robot| &answer["routes"][robot]);
    for time in (0..400).map(|tenths| f64::from(tenths) / 10.0) {
        let (one, other) = (place(east, time), place(west, time));
        assert!((one[0] - other[0]).hypot(one[1] - other[1]) >= 1.2, "at {time} s");
    }
    assert!(place(east, 40.0)[0] > 11.99 && place(west, 40.0)[0] < 0.01);
    assert_eq!([&east["holds"][0]["robot"], &west["holds"][0]["robot"]], [1, 0]);

    let summary = folder().plan(PLAN).stdout;
    assert!(summary.contains("  waits for ") && summary.contains("of which traffic adds"));
}

#[test]
fn with_no_separation_there_is_no_schedule() {
    let answer = folder().plan("bay.map --goals swap.yaml --json").json();
    assert_eq!(answer["routes"][0]["length"], 12.0);
    assert_eq!(answer["routes"][0].get("holds"), None);
    let run = folder().plan("bay.map --goals swap.yaml --animate fleet.gif");
    run.assert_fails(2, "--animate needs a fleet, and --set separation");
}

#[test]
fn what_cannot_be_made_safe_is_refused_with_the_robots_and_the_place() {
    let no_bay = folder().with("bay.map", BAY.replace("@.@", "@@@"));
    no_bay.plan(PLAN).assert_fails(1, "robot east finds no way past robot west at (12.00, 3.00)");
    let depot = folder().with("swap.yaml", SWAP.replace("start: [12, 3]", "start: [1, 3]"));
    depot.plan(PLAN).assert_fails(1, "robots east and west start 1.00 m apart, at (1.00, 3.00)");
    let dock = folder().with("swap.yaml", SWAP.replace("end: [0, 3]", "end: [12, 3]"));
    dock.plan(PLAN).assert_fails(1, "robots east and west end 0.00 m apart, at (12.00, 3.00)");
}

#[test]
fn the_animation_has_frames_that_differ() {
    let folder = folder();
    assert_eq!(folder.plan(&format!("{PLAN} --animate fleet.gif")).status, 0);
    let file = std::fs::File::open(folder.0.path().join("fleet.gif")).unwrap();
    let frames = gif::Decoder::new(file).unwrap().into_iter().map(Result::unwrap);
    let changes = |frame: &gif::Frame| frame.buffer.iter().any(|&it| Some(it) != frame.transparent);
    assert!(frames.filter(changes).count() > 50);
}
