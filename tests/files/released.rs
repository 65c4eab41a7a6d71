//! What was released keeps working. `released/` holds copies from commit 4bce913, and in `state/` files
//! that e44add7 wrote. They are never edited.

use std::path::{Path, PathBuf};

use sstar_planner::{Config, End, Map, Mission, MissionFile, Planner, Point, RobotType};

fn project() -> &'static Path {
    Path::new(env!("CARGO_MANIFEST_DIR"))
}

fn released(name: &str) -> PathBuf {
    project().join("tests/files/released").join(name)
}

/// An interface's constants, and its fields in their order.
fn definition(path: &Path) -> (Vec<String>, Vec<String>) {
    let text = std::fs::read_to_string(path).unwrap();
    let bare = |line: &str| {
        line.split('#').next().unwrap().split_whitespace().collect::<Vec<_>>().join(" ")
    };
    let lines = text.lines().map(bare).filter(|line| !line.is_empty());
    lines.partition(|line| line.replace("<=", "").contains('='))
}

#[test]
fn interfaces_keep_their_fields_and_constants() {
    let mut count = 0;
    for folder in ["msg", "action"] {
        for file in released(folder).read_dir().unwrap().map(Result::unwrap) {
            let (constants, fields) = definition(&file.path());
            let now = definition(&project().join(folder).join(file.file_name()));
            assert_eq!(now.1, fields, "{file:?}");
            assert!(constants.iter().all(|constant| now.0.contains(constant)), "{file:?}");
            count += 1;
        }
    }
    assert_eq!(count, 8);
}

fn mission(name: &str) -> Mission {
    let file = MissionFile::load(released(name)).unwrap();
    assert_eq!(file.warnings, [""; 0]);
    file.mission
}

fn assert_at(point: &Point, name: &str, [x, y, yaw]: [f64; 3]) {
    assert_eq!((point.name.as_deref(), point.x, point.y), (Some(name), x, y));
    assert!((point.yaw.unwrap() - yaw).abs() < 0.01);
}

#[test]
fn missions_open_whole_and_are_planned() {
    let (round, fleet) = (mission("maps/office_mission.yaml"), mission("maps/office_fleet.yaml"));
    let start = round.robots[0].start.as_ref().unwrap();
    assert_eq!((start.name.as_deref(), start.x, start.y), (Some("dock"), 1.5, 7.5));
    let names: Vec<_> = fleet.robots.iter().map(|robot| robot.name.as_str()).collect();
    assert_eq!(names, ["alpha", "bravo", "charlie"]);
    assert_eq!(fleet.goals[5].robot.as_deref(), Some("charlie"));

    let map = Map::load(project().join("maps/office.yaml")).unwrap();
    let planner = Planner::new(&map, &Config::default()).unwrap();
    for mission in [round, fleet] {
        assert_at(&mission.goals[5].point, "shipping", [32.6, 2.4, -1.57]);
        assert!(mission.robots.iter().all(|robot| robot.end == End::Start));
        let plan = planner.plan(&mission).unwrap();
        assert_eq!(plan.routes.iter().map(|route| route.order.len()).sum::<usize>(), 20);
    }
}

#[test]
fn a_sheet_opens_whole() {
    let goals = mission("maps/office_goals.csv").goals;
    assert_eq!(goals.len(), 8);
    assert_at(&goals[5].point, "shipping", [32.6, 2.4, -1.57]);
    assert_eq!(goals[7].point.yaw, None);
}

#[test]
fn parameter_files_open_whole() {
    let mut config = Config::default();
    config.read_file(released("config/aerial.yaml")).unwrap();
    assert_eq!((config.robot_type, config.land), (RobotType::Aerial, true));
    assert_eq!(
        (config.robot_radius, config.inflation_radius, config.reached_radius),
        (0.4, 1.0, 0.5)
    );

    // This one states the defaults, so none of them may change.
    config.read_file(released("config/planner.yaml")).unwrap();
    assert_eq!(config, Config::default());
}
