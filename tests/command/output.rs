//! The JSON, the summary and the picture.

use serde_json::json;

use crate::{Folder, plan_in};

/// One goal is walled in, one is in a wall, and one has a name that would clear a terminal.
const MISSION: &str = r#"
id: night shift
start: [0, 3]
goals:
  - {name: "far\e[2J", x: 8, y: 3}
  - {name: safe, x: 8, y: 0}
  - [2.6, 2]
  - [99, 99]
"#;
const COMMAND: &str = "rooms.map --goals m.yaml --set goal_tolerance=0.7";

#[test]
fn the_json_tells_of_skipped_and_moved_goals() {
    let answer = Folder::new().with("m.yaml", MISSION).plan(&format!("{COMMAND} --json")).json();
    let route = &answer["routes"][0];
    assert_eq!(answer["id"], "night shift");
    assert_eq!((&route["order"], &route["names"]), (&json!([2, 0]), &json!([null, "far\x1b[2J"])));
    let last = &route["path"][route["arrivals"][1].as_u64().unwrap() as usize];
    assert_eq!(last.as_array().unwrap()[..3], [8.0, 3.0, 0.0]);
    let skipped = answer["skipped"].as_array().unwrap().iter();
    let skipped: Vec<_> = skipped.map(|goal| json!([goal["index"], goal["code"]])).collect();
    assert_eq!(skipped, [json!([1, "unreachable"]), json!([3, "off_map"])]);
    let moved = &answer["moved"][0];
    assert_eq!((&moved["place"], &moved["index"]), (&json!("goal"), &json!(2)));
    let number = |pointer| answer.pointer(pointer).unwrap().as_f64().unwrap();
    assert!(0.0 < number("/lower_bound") && number("/lower_bound") <= number("/routes/0/cost"));
    assert!(number("/timings_ms/tree") <= number("/timings_ms/plan"));
    assert!(number("/timings_ms/prepare") > 0.0 && number("/expanded") > 0.0);
}

#[test]
fn the_summary_says_the_same_in_harmless_text() {
    let summary = Folder::new().with("m.yaml", MISSION).plan(COMMAND).stdout;
    for part in
        ["far\\u{1b}[2J", "Skipped goal 1 (safe): no path", "Moved goal 2 by", "2 of 4 goals"]
    {
        assert!(summary.contains(part), "expected {part:?} in\n{summary}");
    }
    assert!(summary.contains("optimal") && !summary.contains('\x1b'));
}

#[test]
fn the_shipped_missions_reach_every_goal_where_it_is() {
    for goals in ["office_mission.yaml", "office_fleet.yaml", "office_goals.csv --start 1.5,7.5"] {
        let run = plan_in("maps", &format!("office.yaml --json --goals {goals}"));
        let answer = run.json();
        assert_eq!((&answer["skipped"], &answer["moved"]), (&json!([]), &json!([])));
        assert_eq!(run.stderr, "");
    }
}

#[test]
fn the_picture_shows_each_robots_route_where_it_runs() {
    let fleet =
        "robots: [{name: a, start: [0, 0], end: [0, 3]}, {name: b, start: [6, 0], end: [6, 3]}]";
    let folder = Folder::new().with("fleet.yaml", fleet).with("plan.png", "an older picture");
    folder.plan("rooms.map --goals fleet.yaml --plot plan.png --json").assert_costs(3.0);
    let picture = image::open(folder.0.path().join("plan.png")).unwrap().into_rgb8();
    let column_of = |colour: [u8; 3]| {
        let middle = picture.height() / 2;
        (0..picture.width()).find(|&x| picture[(x, middle)].0 == colour).unwrap()
    };
    let (blue, wall, orange) = ([0x15, 0x65, 0xc0], [0x2b, 0x32, 0x3c], [0xe0, 0x62, 0x00]);
    assert!(column_of(blue) < column_of(wall) && column_of(wall) < column_of(orange));
}

#[test]
fn maps_of_odd_shapes_can_be_drawn() {
    for (width, height) in [(1, 1), (5000, 1), (1, 5000)] {
        let rows = format!("{}\n", ".".repeat(width)).repeat(height);
        let map = format!("type octile\nheight {height}\nwidth {width}\nmap\n{rows}");
        let folder = Folder::new().with("odd.map", map);
        folder.plan("odd.map --start 0,0 --end 0,0 --plot odd.png --json").assert_costs(0.0);
        let (across, down) = image::image_dimensions(folder.0.path().join("odd.png")).unwrap();
        assert!(across < 2000 && down < 2000);
    }
}

#[test]
fn a_failed_plan_leaves_the_old_picture() {
    let folder = Folder::new().with("plan.png", "old");
    folder.plan("rooms.map --start 0,0 --end 8,0 --plot plan.png").assert_fails(1, "end");
    assert_eq!(std::fs::read(folder.0.path().join("plan.png")).unwrap(), b"old");
}

#[test]
fn a_coarse_map_and_a_dive_are_warned_of_on_standard_error_and_in_the_json() {
    let flight = "--set robot_type=aerial --set robot_radius=0.4 --json";
    let run = Folder::new().plan(&format!("rooms.map --start 0,3,310 --end 8,3 {flight}"));
    for (index, cause) in
        ["cells of 1 m are too coarse", "the flight starts at z = 310"].into_iter().enumerate()
    {
        assert!(run.stderr.contains(&format!("warning: {cause}")), "{}", run.stderr);
        assert!(run.json()["warnings"][index].as_str().unwrap().starts_with(cause));
    }
}
