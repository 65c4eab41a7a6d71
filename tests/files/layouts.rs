//! Goals as other programs keep them in YAML and JSON.

use std::f64::consts::{FRAC_PI_2, PI};

use sstar_planner::{End, Error, Laps, MissionFile, Point};

use crate::assert_refused;

fn parse(text: &str) -> Result<MissionFile, Error> {
    MissionFile::parse(text, "goals.yaml")
}

fn points(text: &str) -> Vec<Point> {
    parse(text).expect(text).mission.goals.into_iter().map(|goal| goal.point).collect()
}

fn places(text: &str) -> Vec<[f64; 2]> {
    points(text).iter().map(|point| [point.x, point.y]).collect()
}

#[test]
fn goals_are_a_list_or_named_points_under_any_one_key_or_none() {
    let lists = ["[[1, 2], {x: 3, y: 4}]", "{speed: [5, 6], waypoints_x: [1, 3], ys: [2, 4]}"];
    let named = [
        "{b: [1, 2], a: {x: 3, y: 4}}",
        "[{b: [1, 2]}, {a: {x: 3, y: 4}}]",
        "[[b, 1, 2], {id: a, x: 3, y: 4}]",
        "{0: {name: b, pose: [1, 2]}, a: {id: 1, dock_pose: [0, 0], x: 3, y: 4}}",
    ];
    for around in [
        "@",
        "goals: @",
        "waypoints: @",
        "Stationen: @\nspeed: 0.5",
        "patrol_node:\n  ros__parameters:\n    spots: @",
        "routes:\n- name: day\n  stops: @",
        "obstacles: [[7, 7]]\nhome: [0, 0]\nwaypoints: @",
    ] {
        for goals in lists.iter().chain(&named) {
            let text = around.replace('@', goals);
            assert_eq!(places(&text), [[1.0, 2.0], [3.0, 4.0]], "{text}");
            let read: Vec<_> = points(&text).into_iter().filter_map(|point| point.name).collect();
            assert_eq!(read.concat(), if named.contains(goals) { "ba" } else { "" }, "{text}");
        }
    }
}

#[test]
fn a_goal_may_be_named_like_a_key() {
    for name in ["goal", "target", "goal1", "map", "x", "start", "frame", "units", "1.10"] {
        let saved =
            format!("waypoints: {{{name}: {{pose: [1, 2, 0], orientation: [1, 0, 0, 0]}}}}");
        for text in [saved, format!("places: {{{name}: {{x: 1, y: 2}}, dock: [3, 4]}}")] {
            assert_eq!(points(&text)[0].name.as_deref(), Some(name), "{text}");
        }
    }
}

#[test]
fn a_pose_may_be_written_in_many_ways() {
    for pose in [
        "{x: 1, y: 2, theta: 1.5708}",
        "{posX: 1, posY: 2, heading_deg: 90}",
        "{x_mm: 1000, y: 200 cm, yaw: 90°}",
        "{pose: {x: 1, y: 2, th: 1.5708}}",
        "{approach_pose: {x: 1, y: 2, yaw: 1.5708}}",
        "{location: [1, 2], orientation: 1.5708}",
        "{position: [1, 2, 0], rpy: [0.1, 0, 1.5708]}",
        "{position: {x: 1, y: 2}, orientation: {roll: 0, pitch: 0, yaw: 1.5708}}",
        "{pose: {position: {x: 1, y: 2, z: 0}, orientation: {x: 0, y: 0, z: 0.7071, w: 0.7071}}}",
        "{x: 1, y: 2, qz: 0.7071, qw: 0.7071, yaw: 1.5708}",
        "{x: 1, y: 2, z: 0.7071, w: 0.7071}",
        "{position: [1, 2, 0], orientation: [0, 0, 0.7071, 0.7071]}",
        "{position: [1, 2, 0], orientation: [0.7071, 0, 0, 0.7071]}",
        "{pose: [1, 2, 0], orientation: [0, 0, 0.7071, 0.7071]}",
        "[[1, 2, 0], [0, 0, 0.7071, 0.7071]]",
        "[1, 2, 0, 0, 0, 0.7071, 0.7071]",
        "{units: {position: cm, angle: degrees}, x: 100, y: 200, yaw: 90}",
        "{use_degrees: true, x: 1, y: 2, yaw: 90}",
        "{<<: {x: 1, y: 9}, y: 2, yaw: 1.5708}",
        "!Pose {x: 1, y: 2, yaw: 1.5708}",
    ] {
        for text in [format!("- {pose}"), format!("waypoints: {{a: {pose}}}")] {
            let [Point { x, y, z, yaw, .. }] = points(&text)[..] else { panic!("{text}") };
            assert_eq!((x, y, z.unwrap_or(0.0)), (1.0, 2.0, 0.0), "{text}");
            assert!((yaw.expect(&text) - FRAC_PI_2).abs() < 1e-4, "{text}");
        }
    }
}

#[test]
fn a_listed_quaternion_takes_its_order_from_the_others() {
    for (layout, other, yaw) in [
        ("poses: [{pose: #}, {pose: @}]", "0, 0, 0, 1", 0.0),
        ("poses: [{pose: #}, {pose: @}]", "1, 0, 0, 0", PI),
        ("waypoints: {a: {pose: #}, b: {pose: @}}", "0, 0, 0, 1", PI),
        ("waypoints: {a: {pose: #}, b: {pose: @}}", "0, 0, 1, 0", 0.0),
    ] {
        let pose = |numbers| format!("[1, 2, 0], orientation: [{numbers}]");
        let text = layout.replace('#', &pose("0, 0, 0, 1")).replace('@', &pose(other));
        assert!((points(&text)[0].yaw.unwrap() - yaw).abs() < 1e-9, "{text}");
    }
}

#[test]
fn echoed_messages_are_read_without_a_warning() {
    let header = "header:\n  stamp:\n    sec: 5\n    nanosec: 0\n  frame_id: odom\n";
    let pose = |x| {
        format!("{{position: {{x: {x}, y: 2, z: 0}}, orientation: {{x: 0, y: 0, z: 0, w: 1}}}}")
    };
    let stamped = |body: &dyn Fn(u8) -> String| {
        [1, 3].map(|x| format!("{header}{}\n---\n", body(x))).concat()
    };
    for text in [
        format!("{header}poses:\n- {}\n- {}\n---\n", pose(1), pose(3)),
        stamped(&|x| format!("pose: {}", pose(x))),
        stamped(&|x| format!("point: {{x: {x}, y: 2, z: 0}}")),
        stamped(&|x| format!("pose:\n  pose: {}\n  covariance: {:?}", pose(x), [0.0; 36])),
    ] {
        let file = MissionFile::parse(&text, "echo.txt").expect(&text);
        assert_eq!((file.frame.as_deref(), &file.warnings[..]), (Some("odom"), &[][..]), "{text}");
        assert_eq!(places(&text), [[1.0, 2.0], [3.0, 2.0]]);
    }
    assert_refused(parse(&format!("poses:\n- {}\n- '...'", pose(1))), "--full-length");
}

#[test]
fn the_missions_keys_apply_beside_any_layout() {
    for text in [
        "start: [0, 1]\nend: start\nlaps: 2\nlab: [1_000, 2]\nrobots: []",
        "mission: {start: {position: [0, 1]}, end: start, laps: 2, stops: [[1000, 2]]}",
    ] {
        let mission = parse(text).unwrap().mission;
        let robot = &mission.robots[0];
        assert_eq!((&robot.start, &robot.end), (&Some(Point::new(0.0, 1.0)), &End::Start));
        assert_eq!((mission.laps, places(text)), (Laps::Count(2), vec![[1000.0, 2.0]]));
    }
}

#[test]
fn what_is_unused_or_assumed_gets_one_warning() {
    for (text, warning) in [
        ("goals: [{x: 1, y: 2, note: a}, {x: 1, y: 2, note: b}]", "not used: \"note\""),
        ("robot: {model: a}\nhome: [0, 0]\nspots: [[1, 2]]", "not used: \"robot\", \"home\""),
        ("lab: [1, 2]\nhall: '3, 4'", "not used: \"hall\""),
        ("lab: [1, 2, 1.57]", "third number is read as its height"),
        ("goals: [{x: 1, y: 2, yaw: 90}]", "radians, not degrees"),
    ] {
        let warnings = parse(text).expect(text).warnings;
        assert!(matches!(&warnings[..], [only] if only.contains(warning)), "{warnings:?}");
    }
}

#[test]
fn what_is_ambiguous_or_misspelt_is_refused() {
    for (text, cause) in [
        ("day: [[1, 2]]\nnight: [[3, 4]]", "any of \"day\", \"night\""),
        ("goals: [[1, 2]]\nwaypoints: [[3, 4]]", "any of \"goals\", \"waypoints\""),
        ("home: [1, 2]\nrooms: {lab: [3, 4]}", "any of \"home\", \"rooms\""),
        ("- stops: [[1, 2]]\n- stops: [[3, 4]]", "several lists of points"),
        ("waypoints: [1, 2, 3, 4, 5, 6]", "a flat list"),
        ("a: [1, 2]\nb: [1, 2, 3, 4]", "b: expected a point"),
        ("a: [1, 2]\nb: {x: 1}", "b: missing field `y`"),
        ("- [1, 2]\n- {name: b, size: [3, 4]}", "missing field `x`"),
        ("x: [1, 2, 3]\ny: [1, 2]", "\"y\" has 2 values, but \"x\" has 3"),
        ("- {x: 1, y: 2, position: [3, 4]}", "more than one x"),
        ("a: [1, 2]\nb: {x: 1, y: 2, theta: 90}", "b.theta: a heading of 90 is more than a turn"),
        ("- {x: 1, y: 2, yaw: 1, yaw_deg: 90}", "two headings"),
        ("- {x: 1, y: 2, orientation: {x: 0, y: 0, z: 1}}", "has no w"),
        ("- {x: 1, y: 2, orientation: [0.5, 0.5, 0.5, 0.5]}", "the first or the last"),
        ("units: pixels\ngoals: [[1, 2]]", "unknown unit \"pixels\""),
        ("waypoints: [{latitude: 48.1, longitude: 11.5}]", "latitudes and longitudes"),
        ("route_lat: [48.1, 48.2]\nroute_lon: [11.5, 11.6]", "latitudes and longitudes"),
        ("shelf_x: [1, 2]\nshelf_y: [3, 4]", "could be points or lists of coordinates"),
        ("goals_frame: map\ngoals: [{x: 1, y: 2, yaw: 90}]", "more than a turn"),
        ("a: [1, 2]\na_orientation: {x: 0, y: 0, z: 0, w: 1}", "or the orientation of another"),
        ("home: [0, 0]\nwaypoints: [{east: 1, north: 2}]", "waypoints[0]: missing field `x`"),
        ("image: a.pgm\nresolution: 0.05\norigin: [0, 0, 0]", "no goals were found"),
        ("start: [0, 0]\nspots: ['1, 2']", "no goals were found under \"spots\""),
        ("robots: [{name: a, start: [0, 0], stops: [[1, 2]]}]", "each with its `robot`"),
        ("strat: [0, 0]\nlab: [1, 2]", "did you mean \"start\""),
        ("keep_oder: true\nlab: [1, 2]", "did you mean \"keep_order\""),
        ("fram_id: odom\nlab: [1, 2]", "did you mean \"frame"),
        ("lab: {pose: {x: 1, y: 2, yaww: 0}}", "did you mean \"yaw\""),
        ("sstar_format: 3\ngoals: [[1, 2]]", "the formats that this version reads"),
    ] {
        assert_refused(parse(text), cause);
    }
}

#[test]
fn aliases_and_nesting_are_bounded() {
    let level = |n: usize| format!("k{}: &a{0} [{}]\n", n + 1, format!("*a{n}, ").repeat(9));
    let levels: String = (0..12).map(level).collect();
    assert_refused(parse(&format!("k0: &a0 [1, 2]\n{levels}")), "limit");
    assert_refused(parse("a: &a [*a]"), "nested");
    assert_refused(parse(&"- ".repeat(1000)), "nested");
}
