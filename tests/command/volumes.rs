//! Flights through volumes, and routes for an autopilot.

use std::path::PathBuf;

use serde_json::{Value, json};
use sstar_planner::{Config, End, Map, Mission, Planner, Point};

use crate::Folder;

const PLACED: &str = "--set origin_latitude=47 --set origin_longitude=8 --set origin_altitude=500";

fn yard() -> Folder {
    Folder::new()
        .with("yard.bt", include_bytes!("../../maps/yard.bt"))
        .with("mission.yaml", include_bytes!("../../maps/yard_mission.yaml"))
        .with("drone.yaml", include_bytes!("../../config/inspection.yaml"))
}

fn exported(folder: &Folder, name: &str) -> Value {
    serde_json::from_slice(&std::fs::read(folder.0.path().join(name)).unwrap()).unwrap()
}

fn column<'a>(rows: &'a Value, pointer: &str) -> Vec<&'a Value> {
    rows.as_array().unwrap().iter().map(|row| row.pointer(pointer).unwrap()).collect()
}

#[test]
fn the_shipped_inspection_is_flown_drawn_and_exported() {
    let folder = yard();
    let run = folder.plan(
        "yard.bt --goals mission.yaml --params drone.yaml --json --plot y.png --export y.plan",
    );
    let (answer, plan) = (run.json(), exported(&folder, "y.plan"));
    assert_eq!(run.stderr, "");
    assert_eq!(
        [&answer["skipped"], &answer["moved"], &answer["voxel_size"]],
        [&json!([]), &json!([]), &json!(0.2)]
    );
    let heights = column(&answer["routes"][0]["waypoints"], "/2");
    assert!((11..60).contains(&heights.len()));

    // A take-off, the waypoints, and a landing.
    let altitudes = column(&plan["mission"]["items"], "/params/6");
    assert_eq!(altitudes.len(), heights.len() + 2);
    for (altitude, z) in altitudes[1..].iter().zip(heights) {
        assert!((altitude.as_f64().unwrap() - z.as_f64().unwrap()).abs() < 1e-3);
    }
    let picture = image::open(folder.0.path().join("y.png")).unwrap();
    assert!(picture.height() > picture.width(), "the side view lies under the one from above");
}

#[test]
fn a_voxel_file_is_flown_with_no_radius_and_zero_is_a_height() {
    let folder = Folder::new().with("pillar.3dmap", "voxel 3 1 2\n1 0 0\n");
    let arguments = "pillar.3dmap --start 0,0,0 --end 2,0,0";
    folder.plan(&format!("{arguments} --json")).assert_costs(4.0);
    let summary = folder.plan(arguments).stdout;
    assert!(
        summary.contains("y         z    metres") && summary.contains("voxels of 1 m"),
        "{summary}"
    );
    folder.plan(&format!("{arguments} --set robot_type=ground")).assert_fails(2, "aerial");
    folder.plan(&format!("{arguments} --set max_height=0")).assert_fails(1, "no path");
}

#[test]
fn a_flight_over_a_grid_takes_off_keeps_its_goals_place_heading_and_wait_and_lands() {
    let goal = "start: [0, 3]\ngoals: [{lat: 47.00002698, lon: 8.0001, yaw: 3.14159265, wait: 4}]";
    let folder = Folder::new().with("goal.yaml", goal);
    let flight = "--set robot_type=aerial --set land=true --set altitude=7";
    folder
        .plan(&format!("rooms.map --goals goal.yaml {flight} {PLACED} --json --export r.plan"))
        .assert_costs(8.0);
    let plan = exported(&folder, "r.plan");
    assert_eq!(
        [&plan["fileType"], &plan["version"], &plan["mission"]["version"]],
        [&json!("Plan"), &json!(1), &json!(2)]
    );
    let items = &plan["mission"]["items"];
    assert_eq!(column(items, "/command"), [22, 16, 16, 21]);
    assert_eq!(column(items, "/doJumpId"), [1, 2, 3, 4]);
    let expected = [4.0, 0.0, 0.0, 270.0, 47.000_026_98, 8.0001, 7.0];
    for (index, tolerance) in [0.0, 0.0, 0.0, 1e-5, 1e-9, 1e-9, 1e-4].into_iter().enumerate() {
        assert!(
            (items[2]["params"][index].as_f64().unwrap() - expected[index]).abs() <= tolerance,
            "{items}"
        );
    }
    assert!((plan["mission"]["plannedHomePosition"][2].as_f64().unwrap() - 500.0).abs() < 1e-3);
}

#[test]
fn each_robot_of_a_fleet_gets_a_file_and_an_export_needs_an_origin() {
    let fleet =
        "robots: [{name: a, start: [0, 0]}, {name: b, start: [8, 3]}]\ngoals: [[2, 0], [5, 0]]";
    let folder = Folder::new().with("fleet.yaml", fleet);
    let arguments = "rooms.map --goals fleet.yaml --json --export r.plan";
    folder.plan(arguments).assert_fails(2, "origin_latitude");
    folder.plan(&format!("{arguments} {PLACED} --set separation=1")).assert_fails(2, "separation");
    folder.plan(&format!("{arguments} {PLACED}")).json();
    assert_eq!(column(&exported(&folder, "r_a.plan")["mission"]["items"], "/command"), [16, 16]);
    assert_eq!(exported(&folder, "r_b.plan")["mission"]["vehicleType"], 10);
}

/// Plans every so many rows of each `.3dscen` file.
fn check_scenarios(stride: usize) {
    let Some(data) = std::env::var_os("SSTAR_DATA").map(PathBuf::from) else {
        return eprintln!("skipped: SSTAR_DATA is not set");
    };
    let mut config = Config::default();
    let settings = [
        ("robot_type", "aerial"),
        ("robot_radius", "0"),
        ("inflation_radius", "0"),
        ("landmarks", "4"),
    ];
    for (name, value) in settings {
        config.set(name, value).unwrap();
    }
    let files = data.join("voxels/movingai").read_dir().unwrap().map(|entry| entry.unwrap().path());
    let mut checked = 0;
    for path in files.filter(|path| path.extension().is_some_and(|it| it == "3dscen")) {
        let planner = Planner::new(&Map::load(path.with_extension("")).unwrap(), &config).unwrap();
        for row in std::fs::read_to_string(&path).unwrap().trim().lines().skip(2).step_by(stride) {
            let numbers: Vec<f64> =
                row.split_whitespace().map(|word| word.parse().unwrap()).collect();
            let [from, to] =
                [0, 3].map(|at| Point::at_height(numbers[at], numbers[at + 1], numbers[at + 2]));
            let cost = planner.plan(&Mission::new(from, [to], End::Any)).unwrap().cost;
            assert!(
                (cost - numbers[6]).abs() <= 2e-5 * numbers[6],
                "{}: {row} costs {cost}",
                path.display()
            );
            checked += 1;
        }
    }
    assert!(checked > 0, "no scenario in {}", data.display());
}

#[test]
fn costs_match_a_sample_of_each_voxel_scenario_file() {
    check_scenarios(40);
}

#[test]
#[ignore = "takes minutes; run it with --ignored"]
fn costs_match_all_voxel_scenarios_within_two_gigabytes() {
    check_scenarios(1);
    // Only Linux tells the peak so.
    let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
    if let Some(peak) = status.lines().find_map(|line| line.strip_prefix("VmHWM:")) {
        eprintln!("peak memory: {}", peak.trim());
        assert!(peak.trim_end_matches("kB").trim().parse::<u64>().unwrap() * 1024 < 2_000_000_000);
    }
}
