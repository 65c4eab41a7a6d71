//! Speeds, ranges and chargers in mission files.

use sstar_planner::{Mission, MissionFile};

use crate::{assert_refused, with_file};

fn load(text: &str) -> Result<Mission, sstar_planner::Error> {
    with_file("m.yaml", text, |path| Mission::load(path))
}

#[test]
fn a_fleets_own_numbers_are_for_the_robots_that_give_none_and_are_saved() {
    let text = "range: 12000 cm\ncharge: 80%\ncharge_time: 600\nchargers: [[1, 2], {name: b, x: 3, y: 4}]\n\
                robots: [{name: a, start: [0, 0], speed: 2}, {name: b, start: [1, 1], range: 50}]\ngoals: []";
    let mission = load(text).unwrap();
    let numbers: Vec<_> = mission.robots.iter().map(|it| [it.speed, it.range, it.charge]).collect();
    assert_eq!(numbers, [[Some(2.0), Some(120.0), Some(0.8)], [None, Some(50.0), Some(0.8)]]);
    assert_eq!((mission.chargers[1].name.as_deref(), mission.charge_time), (Some("b"), 600.0));
    let saved = MissionFile::new(mission.clone()).to_yaml().unwrap();
    assert_eq!(load(&saved).unwrap(), mission);
}

#[test]
fn goals_may_still_have_these_names() {
    let mission = load("charge: [1, 2]\nrange: {x: 3, y: 4}\ncharger: [5, 6]").unwrap();
    assert_eq!((mission.goals.len(), mission.robots[0].range), (3, None));
}

#[test]
fn each_fault_is_named() {
    for (line, cause) in [
        ("rnage: 100", "\"range\""),
        ("range: far", "\"far\" is not a number"),
        ("range: 0", "range must be from 0.01"),
        ("speed: -1", "speed must be from 0.001"),
        ("range: 9\ncharge: 80", "charge must be from 0 to 1"),
        ("charge: 0.5", "no range is given"),
        ("chargers: 3", "a list of points"),
        ("charger: [[1, 2], [3, 4]]", "\"chargers\""),
        ("chargers: [{x: 1, y: 2, wait: 3}]", "only a goal can have a wait"),
    ] {
        assert_refused(load(&format!("start: [0, 0]\ngoals: [[1, 1]]\n{line}")), cause);
    }
}
