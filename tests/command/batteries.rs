//! Missions with speeds, waits and chargers.

use serde_json::json;

use crate::Folder;

const HALL: &str = "type octile\nheight 1\nwidth 21\nmap\n.....................\n";
const ERRAND: &str = "start: [0, 0]\nspeed: 0.5\nrange: 12\nchargers: {dock: [10, 0]}\n\
                      charge_time: 120\ngoals: [{x: 15, y: 0, wait: 7}]\n";

fn folder(mission: &str) -> Folder {
    Folder::new().with("hall.map", HALL).with("m.yaml", mission)
}

#[test]
fn the_json_and_the_summary_have_stops_and_times() {
    let plan = folder(ERRAND).plan("hall.map --goals m.yaml --json").json();
    let (route, stop) = (&plan["routes"][0], &plan["routes"][0]["charges"][0]);
    assert_eq!([&stop["charger"], &stop["after"], &stop["arrival"]], [0, 0, 10]);
    for (seconds, expected) in
        [(&route["times"][10], 20.0), (&route["times"][15], 60.0), (&plan["duration"], 67.0)]
    {
        assert!((seconds.as_f64().unwrap() - expected).abs() < 1e-9, "{seconds}");
    }
    let summary = folder(ERRAND).plan("hall.map --goals m.yaml --plot m.png").stdout;
    assert!(summary.contains("10.00      20.0  dock: 17 to 42% in 30 s\n"), "{summary}");
    assert!(summary.contains("1 goal, cost 15.00, done in 67.0 s, optimal\n"), "{summary}");
}

#[test]
fn the_reserve_can_put_a_goal_or_the_end_out_of_range() {
    let plan =
        folder(ERRAND).plan("hall.map --goals m.yaml --json --set battery_reserve=0.7").json();
    assert_eq!(
        (&plan["skipped"][0]["code"], &plan["routes"][0]["order"]),
        (&json!("out_of_range"), &json!([]))
    );
    let far =
        folder(&ERRAND.replace("[10, 0]", "[2, 0]")).plan("hall.map --goals m.yaml --end 20,0");
    far.assert_fails(1, "has charge for 12.0 m of 12.0, which does not get it to its end");
}

#[test]
fn a_route_that_charges_is_no_single_flight() {
    let export = "hall.map --goals m.yaml --export m.plan --set origin_latitude=47";
    folder(ERRAND).plan(export).assert_fails(2, "the route stops to charge");
}
