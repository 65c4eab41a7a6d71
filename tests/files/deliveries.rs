//! Deliveries, time windows, skills, priorities and actions in mission files.

use sstar_planner::{Cargo, Mission, MissionFile, Window};

use crate::{assert_refused, savings, with_file};

const FLEET: &str = "\
capacity: 2
robots:
  - {name: a, start: [1, 2], capacity: 4, skills: [lift, camera]}
  - {name: b, start: [3, 2]}
deliveries:
  - name: order17
    load: 2
    skills: lift
    pickup: {x: 3, y: 7.5, wait: 10}
    dropoff: {x: 9, y: 4.5, window: [30, null]}
  - {pickup: [1, 1], dropoff: [2, 2], robot: b, priority: -1}
goals:
  - {name: meter, x: 6, y: 1, window: [0, 300], priority: 2, skills: [camera], action: photo}
";

fn parse(text: &str) -> Result<MissionFile, sstar_planner::Error> {
    MissionFile::parse(text, "m.yaml")
}

#[test]
fn each_delivery_follows_the_goals_as_a_pickup_and_a_dropoff() {
    let MissionFile { mission, warnings, .. } = parse(FLEET).unwrap();
    let goals = &mission.goals;
    let cargo: Vec<_> = goals.iter().map(|goal| goal.cargo).collect();
    assert_eq!(
        cargo,
        [Cargo::None, Cargo::Pickup(2.0), Cargo::Dropoff, Cargo::Pickup(1.0), Cargo::Dropoff]
    );
    assert_eq!((goals[0].window, goals[0].priority), (Some(Window::new(0.0, 300.0)), 2));
    assert_eq!(
        (goals[0].action.as_deref(), &goals[0].skills),
        (Some("photo"), &vec!["camera".into()])
    );
    assert_eq!(goals[2].window, Some(Window::new(30.0, f64::INFINITY)));
    assert_eq!(
        (goals[2].point.name.as_deref(), &goals[2].skills),
        (Some("order17"), &vec!["lift".into()])
    );
    assert_eq!((goals[4].robot.as_deref(), goals[4].priority), (Some("b"), -1));
    assert_eq!([mission.robots[0].capacity, mission.robots[1].capacity], [Some(4.0), Some(2.0)]);
    assert!(warnings.is_empty(), "{warnings:?}");
    for bytes in savings(FLEET) {
        assert_eq!(with_file("m.yaml", bytes, |path| Mission::load(path)).unwrap(), mission);
    }
}

#[test]
fn a_saved_mission_has_the_format_that_its_keys_need_and_reads_back() {
    let file = parse(FLEET).unwrap();
    let saved = file.to_yaml().unwrap();
    assert!(saved.starts_with("sstar_format: 2\n"), "{saved}");
    assert_eq!(parse(&saved).unwrap().mission, file.mission);
}

#[test]
fn a_file_that_uses_these_keys_in_other_senses_still_loads() {
    for extra in
        ["priority: high", "window: north", "skills: 3", "action: {type: photo}", "window: [5, 1]"]
    {
        let file = parse(&format!("start: [0, 0]\ngoals: [{{x: 1, y: 2, {extra}}}]")).unwrap();
        assert_eq!(file.mission, parse("start: [0, 0]\ngoals: [[1, 2]]").unwrap().mission);
        assert!(!file.warnings.is_empty(), "{extra}");
    }
    let plain_list = parse("start: [0, 0]\ndeliveries: [[1, 2], [3, 4]]").unwrap();
    assert!(plain_list.mission.goals.iter().map(|goal| goal.cargo).eq([Cargo::None; 2]));
    let named = parse("capacity: [1, 2]\nwindow: {x: 3, y: 4}").unwrap();
    assert_eq!(named.mission.goals.len(), 2);
}

#[test]
fn each_fault_of_a_delivery_is_named() {
    for (delivery, cause) in [
        ("{pickup: [1, 1]}", "missing field `dropoff`"),
        ("{pickup: [1, 1], dropof: [2, 2]}", "\"dropoff\""),
        ("{pickup: [1, 1], dropoff: [2, 2], load: -1}", "load must be"),
        ("{pickup: [1, 1], dropoff: [2, 2], priority: high}", "a whole number"),
        (
            "{pickup: [1, 1], dropoff: [2, 2], window: [0, 9]}",
            "belongs under `pickup` or `dropoff`",
        ),
        ("{pickup: [1, 1], dropoff: {x: 2, y: 2, window: [9, 3]}}", "before its earliest"),
        ("{pickup: [1, 1], dropoff: {x: 2, y: 2, window: 9}}", "[earliest, latest]"),
    ] {
        assert_refused(parse(&format!("start: [0, 0]\ndeliveries: [{delivery}]")), cause);
    }
}
