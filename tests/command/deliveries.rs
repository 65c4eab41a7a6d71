//! Missions with deliveries, time windows and skills.

use serde_json::{Value, json};

use crate::{Folder, plan_in};

const HALL: &str = "type octile\nheight 1\nwidth 21\nmap\n.....................\n";
/// A corridor one cell wide, with a bay above its sixth cell.
const BAY: &str = "type octile\nheight 4\nwidth 13\nmap\n\
    @@@@@.@@@@@@@\n@@@@@.@@@@@@@\n@@@@@.@@@@@@@\n.............\n";
const ORDERS: &str = "start: [0, 0]\ncapacity: 2\ndeliveries:\n\
    - {name: box, pickup: [2, 0], dropoff: {x: 9, y: 0, window: [20, 30], wait: 1}}\n\
    - {name: crate, load: 2, pickup: [3, 0], dropoff: [6, 0]}\n";

fn folder(mission: &str) -> Folder {
    Folder::new().with("hall.map", HALL).with("bay.map", BAY).with("m.yaml", mission)
}

/// The second at which each goal of a route is reached.
fn arrivals(route: &Value) -> Vec<f64> {
    let time = |pose: &Value| route["times"][pose.as_u64().unwrap() as usize].as_f64().unwrap();
    route["arrivals"].as_array().unwrap().iter().map(time).collect()
}

#[test]
fn the_json_and_the_summary_have_loads_and_the_wait_for_a_window() {
    let plan = folder(ORDERS).plan("hall.map --goals m.yaml --json").json();
    let route = &plan["routes"][0];
    assert_eq!(
        [&route["order"], &route["loads"]],
        [&json!([2, 3, 0, 1]), &json!([2.0, 0.0, 1.0, 0.0])]
    );
    assert_eq!(
        (arrivals(route), plan["duration"].as_f64()),
        (vec![3.0, 6.0, 10.0, 17.0], Some(21.0))
    );
    let summary = folder(ORDERS).plan("hall.map --goals m.yaml --plot m.png").stdout;
    for text in
        ["crate (pickup, load 2)", "box (dropoff, load 0; 20 to 30 s)", "2 deliveries, cost 17.00"]
    {
        assert!(summary.contains(text), "{summary}");
    }
}

#[test]
fn what_cannot_be_served_has_its_reason_and_the_higher_priority_is_kept() {
    let mission = "start: [10, 0]\ncapacity: 1\ngoals:\n\
        - {x: 9, y: 0, skills: [lift]}\n\
        - {x: 8, y: 0, window: [0, 6]}\n\
        - {x: 15, y: 0, window: [0, 6], priority: 1}\n\
        deliveries:\n\
        - {load: 2, pickup: [1, 0], dropoff: [2, 0]}\n\
        - {pickup: [1, 0], dropoff: [40, 0]}\n";
    let plan = folder(mission).plan("hall.map --goals m.yaml --json").json();
    let codes: Vec<_> = plan["skipped"].as_array().unwrap().iter().map(|it| &it["code"]).collect();
    assert_eq!(
        codes,
        ["lacks_skill", "misses_window", "over_capacity", "over_capacity", "other_stop", "off_map"]
    );
    assert_eq!(plan["routes"][0]["order"], json!([2]));
    folder(mission)
        .plan("hall.map --goals m.yaml --set on_unreachable=fail")
        .assert_fails(1, "goal ");
}

#[test]
fn a_window_that_traffic_makes_a_robot_miss_is_warned_of() {
    // Alone, each robot would be there in 12 s. In the corridor, one has to wait in the bay.
    let swap = |latest: u32| {
        let mission = format!(
            "robots: [{{name: east, start: [0, 3], end: [12, 3]}}, {{name: west, start: [12, 3], end: [0, 3]}}]\n\
             goals: [{{x: 12, y: 3, robot: east, window: [0, {latest}]}}, {{x: 0, y: 3, robot: west, window: [0, {latest}]}}]"
        );
        folder(&mission).plan("bay.map --goals m.yaml --set separation=1.2 --json").json()
    };
    for (latest, is_too_early) in [(13, true), (40, false)] {
        let plan = swap(latest);
        let times: Vec<_> = plan["routes"].as_array().unwrap().iter().flat_map(arrivals).collect();
        assert_eq!(times.iter().any(|&time| time > latest.into()), is_too_early, "{times:?}");
        assert_eq!(
            plan["warnings"].to_string().contains("window"),
            is_too_early,
            "{}",
            plan["warnings"]
        );
    }
}

#[test]
fn a_drone_delivers_in_a_volume_and_charges_on_the_way() {
    let yard = std::fs::read(concat!(env!("CARGO_MANIFEST_DIR"), "/maps/yard.bt")).unwrap();
    let mission = "start: [3, 3, 2]\ncapacity: 1\nrange: 32\nchargers: [[3, 3, 2]]\ndeliveries:\n\
        - {pickup: [4, 3, 3], dropoff: [18, 3, 6]}\n\
        - {pickup: [3, 4, 3], dropoff: {x: 3, y: 9, z: 9, window: [0, 12]}}\n";
    let run = folder(mission)
        .with("yard.bt", yard)
        .plan("yard.bt --goals m.yaml --set robot_type=aerial --json");
    let route = &run.json()["routes"][0];
    assert_eq!((&route["order"], &route["charges"][0]["after"]), (&json!([2, 3, 0, 1]), &json!(2)));
    assert!(arrivals(route)[1] <= 12.0);
}

#[test]
fn the_shipped_warehouse_mission_is_served_whole() {
    let arguments = "office.yaml --goals office_deliveries.yaml --set separation=0.8";
    let run = plan_in(concat!(env!("CARGO_MANIFEST_DIR"), "/maps"), arguments);
    assert!(
        run.stdout.contains("1 goal and 4 deliveries,") && run.stderr.is_empty(),
        "{}",
        run.stderr
    );
}
