//! A saved mission reads back as it was.

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use proptest::{collection, option, sample};
use sstar_planner::{End, Goal, Laps, Mission, MissionFile, Objective, Point, Robot, Wait};

use crate::{assert_refused, with_file};

/// Any text, and text that YAML or the reader could take for something else.
fn text() -> impl Strategy<Value = String> {
    const PIECES: &[&str] = &[
        "null",
        "~",
        "no",
        "1.10",
        "0x1F",
        "1e3",
        ".nan",
        "start",
        "...",
        "---",
        "<<",
        "[1,5, 2]",
        "[[[[[[[[[[[[",
        "{",
        ": ",
        " #",
        "*a",
        "&a",
        "!a",
        "'",
        "\"",
        "\\",
        " ",
        "\t",
        "\n",
        "\r",
        "\0",
        "\u{7f}",
        "\u{85}",
        "\u{a0}",
        "\u{2028}",
        "\u{feff}",
        "\u{ffff}",
        "１",
        "😀",
    ];
    let piece = prop_oneof![
        sample::select(PIECES).prop_map(String::from),
        any::<char>().prop_map(String::from)
    ];
    collection::vec(piece, 1..5).prop_map(|pieces| pieces.concat())
}

fn point() -> impl Strategy<Value = Point> {
    let number =
        || prop_oneof![-1e8..1e8, -7.0..7.0, sample::select(&[0.0, 5e-324, 1e-7, 1e8][..])];
    (number(), number(), option::of(number()), option::of(number()), option::of(text())).prop_map(
        |(x, y, z, yaw, name)| {
            let mut point = Point::new(x, y);
            (point.z, point.yaw, point.name) = (z, yaw, name);
            point
        },
    )
}

fn robot(name: impl Strategy<Value = String>) -> impl Strategy<Value = Robot> {
    let end = prop_oneof![Just(End::Any), Just(End::Start), point().prop_map(End::At)];
    (name, option::of(point()), end).prop_map(|(name, start, end)| {
        let mut robot = Robot::default();
        (robot.name, robot.start, robot.end) = (name, start, end);
        robot
    })
}

fn goal() -> impl Strategy<Value = Goal> {
    let seconds = (0.0..1e8).prop_map(Wait::seconds);
    let wait = prop_oneof![Just(Wait::None), Just(Wait::UntilResumed), seconds];
    (point(), option::of(text()), wait).prop_map(|(point, robot, wait)| {
        let mut goal = Goal::from(point);
        (goal.robot, goal.wait) = (robot, wait);
        goal
    })
}

prop_compose! {
    fn file()(
        robots in prop_oneof![
            collection::vec(robot(Just(String::new())), 1),
            collection::vec(robot(text()), 1..4),
        ],
        goals in collection::vec(goal(), 0..12),
        keep_order in any::<bool>(),
        objective in sample::select(&[Objective::MinMax, Objective::MinSum][..]),
        count in option::of(prop_oneof![1..3_u32, 1..u32::MAX]),
        id in option::of(prop_oneof![text(), Just(String::new())]),
        frame in option::of(text().prop_filter("has no leading slash", |name| !name.starts_with('/'))),
    ) -> MissionFile {
        let mut file = MissionFile::new(Mission::fleet(robots, goals));
        (file.mission.keep_order, file.mission.objective) = (keep_order, objective);
        file.mission.laps = count.map_or(Laps::Endless, Laps::Count);
        (file.id, file.frame) = (id, frame);
        file
    }
}

proptest! {
    #![proptest_config(ProptestConfig {
        rng_seed: RngSeed::Fixed(1),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn any_mission_reads_back_unchanged_and_without_a_warning(file in file()) {
        prop_assert_eq!(MissionFile::parse(&file.to_yaml()?, "saved.yaml")?, file);
    }
}

fn patrol() -> MissionFile {
    let text = "frame: odom\nstart: [0, 1]\nlaps: 2\ngoals: [{name: 7, x: 1, y: 2, wait: 3}]";
    MissionFile::parse(text, "").unwrap()
}

#[test]
fn a_saved_file_has_its_version_and_a_line_for_each_goal() {
    let saved = with_file("saved.yaml", "old", |path| {
        patrol().save(path).unwrap();
        assert_eq!(MissionFile::load(path), Ok(patrol()));
        std::fs::read_to_string(path).unwrap()
    });
    let expected = "sstar_format: 1\nframe: \"odom\"\nstart: {x: 0.0, y: 1.0}\nlaps: 2\n\
                    goals:\n  - {name: \"7\", x: 1.0, y: 2.0, wait: 3.0}\n";
    assert_eq!(saved, expected);
}

#[test]
fn what_would_not_read_back_is_not_saved() {
    assert_refused(with_file("saved.csv", "", |path| patrol().save(path)), "saved as YAML");
    let mut file = patrol();
    file.mission.goals[0].point.x = f64::NAN;
    with_file("saved.yaml", "old", |path| {
        assert_refused(file.save(path), "x must be a finite number");
        assert_eq!(std::fs::read(path).unwrap(), b"old");
    });
}
