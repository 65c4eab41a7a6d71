use std::f64::consts::FRAC_PI_2;

use sstar_planner::{End, Error, Goal, Laps, Mission, Objective, Point, Robot, Wait};

use crate::{assert_refused, savings, with_file};

const YAML: &str = "\
start: [1.0, 2.0]
end: start
goals:
  - [3.0, 7.5, 2.0]
  - {name: Küche, x: 6.0, y: -1.0, yaw: 1.5}
";

fn load(text: impl AsRef<[u8]>) -> Result<Mission, Error> {
    with_file("mission.yaml", text, |path| Mission::load(path))
}

fn expected() -> Mission {
    let (mut high, mut named) = (Point::new(3.0, 7.5), Point::new(6.0, -1.0));
    (high.z, named.yaw, named.name) = (Some(2.0), Some(1.5), Some("Küche".into()));
    Mission::new(Point::new(1.0, 2.0), [high, named], End::Start)
}

#[test]
fn a_mission_may_be_saved_and_typed_in_many_ways() {
    let typed = [
        YAML.replace(".0", ""),
        YAML.replace("start", "START").replace("x:", "X:").replace("goals", "Goals"),
        YAML.replace("7.5", "'7.5'").replace("-1.0", "\u{2212}1.0"),
        YAML.replace("[1.0, 2.0]", "\n  x: 1\n  y: 2\n  z:\n"),
        format!("---\n# [1,5, 2]\nid: 7\nkeep_order: no\nobjective: Min-Max\n{YAML}...\n"),
    ];
    for text in savings(YAML).into_iter().chain(typed.map(Into::into)) {
        assert_eq!(load(&text), Ok(expected()), "{}", text.escape_ascii());
        assert_eq!(with_file("mission", &text, |path| Mission::load(path)), Ok(expected()));
    }
}

#[test]
fn json_is_read_with_tabs_and_escapes() {
    let json = "{\n\t\"id\": \"\\ud83d\\ude00\",\n\t\"start\":[1,2],\"end\":\"start\",\n\t\"goals\": \
                [[3,7.5,2e0],{\"name\":\"K\\u00fcche\",\"x\":6,\"y\":-1,\"yaw\":1.5,\"z\":null}]}";
    for text in savings(json) {
        assert_eq!(with_file("m.JSON", text, |path| Mission::load(path)), Ok(expected()));
    }
}

#[test]
fn names_stay_as_they_were_written() {
    for name in ["007", "1.10", "0x1F", "true", "1e3", "%s {}"] {
        let written = if name.contains('%') { format!("'{name}'") } else { name.into() };
        let mission = load(YAML.replace("Küche", &written)).unwrap();
        assert_eq!(mission.goals[1].point.name.as_deref(), Some(name));
    }
}

#[test]
fn a_fleet_has_robots_pins_and_an_objective() {
    let mission = load(
        "robots:\n- {name: a, start: &depot [0, 1]}\n- {name: b, start: *depot, end: [4, 5]}\n\
         goals: [{x: 2, y: 3, robot: b}]\nobjective: min_sum\nkeep_order: true",
    );
    let depot = Point::new(0.0, 1.0);
    let robots = vec![
        Robot::new("a", depot.clone(), End::Any),
        Robot::new("b", depot, End::At(Point::new(4.0, 5.0))),
    ];
    let mut goal = Goal::from(Point::new(2.0, 3.0));
    goal.robot = Some("b".into());
    let mut expected = Mission::fleet(robots, [goal]);
    (expected.objective, expected.keep_order) = (Objective::MinSum, true);
    assert_eq!(mission, Ok(expected));
}

#[test]
fn a_bare_list_is_goals_and_a_start_needs_none() {
    assert_eq!(
        load("- [1, 2]"),
        Ok(Mission::fleet(vec![Robot::default()], [Point::new(1.0, 2.0)]))
    );
    for goals in ["", "goals:", "goals: []"] {
        assert!(load(format!("start: [1, 2]\n{goals}")).unwrap().goals.is_empty());
    }
}

const WAYPOINTS: &str = "\
waypoints:
  waypoint2:
    pose:
      - 1.5
      - -2
      - 0
    orientation: [0.7071067811865476, 0, 0, 0.7071067811865476]
  waypoint10:
    pose: [3, 4, 0]
    orientation: [2, 0, 0, 0]
";

#[test]
fn nav2s_waypoints_keep_their_order_and_have_w_first() {
    let mission = load(WAYPOINTS).unwrap();
    let [first, second] = [0, 1].map(|index| &mission.goals[index].point);
    assert_eq!((first.x, first.y, first.name.as_deref()), (1.5, -2.0, Some("waypoint2")));
    assert!((first.yaw.unwrap() - FRAC_PI_2).abs() < 1e-9);
    assert_eq!((second.x, second.yaw, &mission.robots[0].start), (3.0, Some(0.0), &None));
    for bad in ["[0, 0, 0, 0]", "[.nan, 0, 0, 1]", "[.inf, 0, 0, 1]"] {
        let text = WAYPOINTS.replace("[2, 0, 0, 0]", bad);
        assert_refused(load(text), "waypoint10.orientation: its orientation is all zero or not");
    }
    assert_refused(load(WAYPOINTS.replace("3, 4, 0", "3")), "waypoint10.pose: expected a point");
}

#[test]
fn each_fault_is_named() {
    for (good, bad, cause) in [
        ("goals", "gaols", "did you mean \"goals\""),
        ("yaw", "yew", "goals[1]: unknown key \"yew\"; did you mean \"yaw\""),
        ("end: start", "end: strat", "did you mean \"start\""),
        ("end: start", "objective: min_sun", "did you mean \"min_sum\""),
        ("end: start", "goals: []", r#"any of "goals", "goals""#),
        ("end: start", "robots: [{name: a}]", "each robot has its own"),
        ("end: start", "end: {x: 1, y: 1, robot: a}", "only a goal can name a robot"),
        ("7.5", ".nan", "goals[0]: y must be a finite number, not NaN at line 4"),
        ("7.5", "1e999", "finite"),
        ("7.5", "seven", "\"seven\" is not a number"),
        ("7.5", "7.5, 0", "not a list of 4"),
        ("[1.0, 2.0]", "1.0, 2.0", "expected a point"),
        ("[1.0, 2.0]", "[1,5, 2]", "line 1: \"[1,5, 2]\" may have decimal commas"),
        ("x: 6.0", "x: 6,5", "write decimals with a point"),
        ("x: 6.0", "x:6.0", "a colon needs a space"),
        ("x: 6.0, ", "", "missing field `x`"),
        ("yaw: 1.5", "robot: r2", "pinned to \"r2\""),
        ("end: ", "end:\u{a0}", "line 2 has a no-break space"),
        ("  - [", "\t- [", "spaces, not tabs"),
        (YAML, "", "the file is empty"),
        (YAML, "[]", "neither a start nor goals"),
        (YAML, "x,y\n1,2", "expected a mission's keys"),
    ] {
        assert_refused(load(YAML.replace(good, bad)), cause);
    }
    assert_refused(load(format!("{YAML}---\n{YAML}")), "more than one document");
}

#[test]
fn what_is_past_a_limit_is_refused() {
    assert_eq!(load("- [1, 2]\n".repeat(5000)).unwrap().goals.len(), 5000);
    assert_refused(load("- [1, 2]\n".repeat(5001)), "limit of 5000");
    assert_refused(load(YAML.replace("name: Küche", &format!("robot: {:r<101}", ""))), "longer");
    assert_refused(load("[".repeat(1 << 20)), "nested");
    assert_refused(load(" ".repeat(5 << 20)), "limit of 4 MiB");
}

#[test]
fn the_shipped_missions_load() {
    for (name, robots, goals) in
        [("mission.yaml", 1, 20), ("fleet.yaml", 3, 20), ("goals.csv", 1, 8)]
    {
        let mission = Mission::load(format!("maps/office_{name}")).unwrap();
        assert_eq!((mission.robots.len(), mission.goals.len()), (robots, goals));
    }
}

#[test]
fn a_patrol_has_waits_and_laps() {
    let goals = "goals: [{x: 1, y: 1, wait: 2.5}, {x: 1, y: 1, Wait: Until resumed}, [1, 1]]";
    for (word, laps) in
        [("3", Laps::Count(3)), ("'2.0'", Laps::Count(2)), ("Endless", Laps::Endless)]
    {
        let mission = load(format!("laps: {word}\n{goals}")).unwrap();
        let waits: Vec<_> = mission.goals.iter().map(|goal| goal.wait).collect();
        assert_eq!(waits, [Wait::Seconds(2.5), Wait::UntilResumed, Wait::None]);
        assert_eq!(mission.laps, laps);
    }
    for (text, cause) in [
        ("laps: 0", "a whole number from 1"),
        ("laps: 1.5", "a whole number from 1"),
        ("goals: [{x: 1, y: 1, wait: -3}]", "wait must be from 0"),
        ("goals: [{x: 1, y: 1, wait: soon}]", "until_resumed"),
        ("start: {x: 1, y: 1, wait: 3}", "only a goal can have a wait"),
    ] {
        assert_refused(load(text), cause);
    }
}
