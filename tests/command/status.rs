//! Arguments, warnings and exit statuses.

use std::f64::consts::SQRT_2;

use serde_json::json;

use crate::Folder;

const MAP_YAML: &str = "image: map.pgm\nresolution: 1\norigin: [0, 0, 0]\nnegate: 0\n\
                        occupied_thresh: 0.65\nfree_thresh: 0.196\n";

#[test]
fn start_and_end_replace_those_of_the_file() {
    let folder = Folder::new().with("m.yaml", "start: [0, 3]\nend: start\ngoals: [[5, 3]]");
    folder.plan("rooms.map --goals m.yaml --json").assert_costs(10.0);
    folder.plan("rooms.map --goals m.yaml --json --start 4,3").assert_costs(2.0);
    folder.plan("rooms.map --goals m.yaml --json --end any").assert_costs(5.0);
    folder.plan("rooms.map --goals m.yaml --json --end -0.2,3 --start 5,3").assert_costs(5.0);
}

#[test]
fn sheets_and_waypoints_take_their_start_from_the_command_line() {
    let waypoints = "waypoints:\n  waypoint0: {pose: [8, 3, 0], orientation: [1, 0, 0, 0]}\n  \
                     waypoint1: {pose: [2, 3, 0], orientation: [1, 0, 0, 0]}";
    let folder = Folder::new().with("g.csv", "x;y\n8,0;3\n2;3").with("g.yaml", waypoints);
    for file in ["g.csv", "g.yaml"] {
        let command = format!("rooms.map --json --goals {file}");
        folder.plan(&format!("{command} --start 0,3")).assert_costs(8.0);
        folder.plan(&format!("{command} --start 0,3 --keep-order")).assert_costs(14.0);
        folder.plan(&command).assert_costs(6.0);
    }
}

#[test]
fn settings_override_files_which_override_the_maps_defaults() {
    let folder = Folder::new().with("p.yaml", "/**:\n  ros__parameters:\n    corner_cutting: true");
    let command = "rooms.map --start 2,2 --end 4,2 --json";
    folder.plan(command).assert_costs(4.0);
    folder.plan(&format!("{command} --params p.yaml")).assert_costs(2.0 * SQRT_2);
    folder
        .plan(&format!("{command} --set corner_cutting:=False --params p.yaml"))
        .assert_costs(4.0);
    folder.plan(&format!("{command} --set robot_radius=1")).assert_fails(1, "start");
}

#[test]
fn repeated_goals_goals_at_the_start_and_no_goals_are_planned() {
    let folder = Folder::new()
        .with("same.yaml", "start: [0, 0]\ngoals: [[2, 0], [0.1, 0], [2, 0], [0, 0]]")
        .with("none.yaml", "start: [0, 0]\ngoals: []");
    let run = folder.plan("rooms.map --goals same.yaml --json");
    run.assert_costs(2.0);
    assert_eq!(run.json()["routes"][0]["order"].as_array().unwrap().len(), 4);
    let route = &folder.plan("rooms.map --goals none.yaml --json").json()["routes"][0];
    assert_eq!((&route["order"], &route["length"]), (&json!([]), &json!(0.0)));
}

#[test]
fn no_plan_is_status_1() {
    let folder = Folder::new().with("g.csv", "1,1\n8,0");
    folder.plan("rooms.map --start 0,0 --end 8,0").assert_fails(1, "end");
    folder.plan("rooms.map --start 3,0 --end 0,0").assert_fails(1, "start");
    folder.plan("rooms.map --goals g.csv --set on_unreachable=fail").assert_fails(1, "goal 1");
}

#[test]
fn bad_input_is_status_2() {
    let folder = Folder::new()
        .with("g.csv", "1,1")
        .with("nan.yaml", "goals: [[.nan, 0]]")
        .with("fleet.yaml", "robots: [{name: a, start: [0, 0]}, {name: b, start: [0, 0]}]")
        .with("full.map", "type octile\nheight 1\nwidth 2\nmap\n@@");
    for (arguments, cause) in [
        ("rooms.map", "--goals"),
        ("rooms.map --end 1,1", "give --start or --goals"),
        ("absent.map --goals g.csv", "absent.map: cannot be opened"),
        ("full.map --goals g.csv", "no free cell"),
        ("rooms.map --goals absent.csv", "absent.csv: cannot be opened"),
        ("rooms.map --goals nan.yaml", "nan.yaml: goals[0]: x must be a finite number"),
        ("rooms.map --goals g.csv --start 1", "expected a point"),
        ("rooms.map --goals g.csv --start -5,0", "outside the map"),
        ("rooms.map --goals g.csv --start nan,1", "x must be a finite number"),
        ("rooms.map --goals fleet.yaml --start 1,1", "not a fleet"),
        ("rooms.map --goals g.csv --set weight", "KEY=VALUE"),
        ("rooms.map --goals g.csv --set weight=2", "weight must be"),
        ("rooms.map --goals g.csv --set varient=hs", "did you mean \"variant\""),
        ("rooms.map --goals g.csv --plot g.csv", "must end in .png"),
        ("rooms.map --goals g.csv --plot absent/plot.png", "absent/plot.png: cannot be written"),
    ] {
        folder.plan(arguments).assert_fails(2, cause);
    }
}

#[test]
fn a_threshold_that_frees_unknown_grey_gets_a_warning() {
    let folder = Folder::new()
        .with("map.pgm", "P2 4 1 255 254 254 205 205")
        .with("strict.yaml", MAP_YAML)
        .with("loose.yaml", MAP_YAML.replace("0.196", "0.25"));
    let arguments = "--start 0.5,0.5 --end 1.5,0.5 --json";
    assert_eq!(folder.plan(&format!("strict.yaml {arguments}")).stderr, "");
    let run = folder.plan(&format!("loose.yaml {arguments}"));
    run.assert_costs(1.0);
    assert!(run.stderr.starts_with("warning: loose.yaml: free_thresh 0.25 makes free space of 2"));
}

#[test]
fn what_is_guessed_or_left_unused_gets_a_warning() {
    let folder = Folder::new()
        .with("g.csv", b"x,y,name,heading\n1,1,K\xfcche,90")
        .with("m.yaml", "goals: [{x: 1, y: 1, yaw: 90}, [1, 2, 1.57]]");
    let stderr = folder.plan("rooms.map --goals g.csv").stderr;
    assert!(
        stderr.contains("Windows-1252") && stderr.contains("not used: \"heading\""),
        "{stderr}"
    );
    let stderr = folder.plan("rooms.map --goals m.yaml").stderr;
    assert!(stderr.contains("radians, not degrees") && stderr.contains("z, not a yaw"), "{stderr}");
}

#[test]
fn a_frame_must_be_the_maps_and_unused_keys_get_a_warning() {
    let folder = Folder::new()
        .with("map.yaml", "frame_id: /map\nrooms: {lab: {x: 5, y: 3, floor: 2}}")
        .with("odom.csv", "x,y,frame\n5,3,odom");
    let run = folder.plan("rooms.map --goals map.yaml --start 0,3 --json");
    run.assert_costs(5.0);
    assert_eq!(run.stderr, "warning: map.yaml: these keys are not used: \"floor\"\n");
    let command = "rooms.map --goals odom.csv --start 0,3 --json";
    folder.plan(command).assert_fails(2, "odom.csv: its points are in the frame \"odom\"");
    folder.plan(&format!("{command} --set map_frame=odom")).assert_costs(5.0);
    let framed = r#"rooms.map --end 1,1 --start {"x":0,"y":3,"frame":"odom"}"#;
    folder.plan(framed).assert_fails(2, "is in the map's frame");
}
