use sstar_planner::{Config, Error, RobotType, Variant};

use crate::{assert_refused, savings, with_file};

const FLAT: &str = "variant: hs\nweight: 0\nimprove: false\n";

fn load(text: impl AsRef<[u8]>) -> Result<Config, Error> {
    let mut config = Config::default();
    let outcome = with_file("params.yaml", text, |path| config.read_file(path));
    assert!(outcome.is_ok() || config == Config::default(), "a refused file set something");
    outcome.map(|()| config)
}

fn section(node: &str, settings: &str) -> String {
    format!("{node}:\n  ros__parameters:\n    {}\n", settings.replace('\n', "\n    "))
}

#[test]
fn every_layout_gives_the_same_parameters() {
    let mut expected = Config::default();
    (expected.variant, expected.weight, expected.improve) = (Variant::Hs, 0.0, false);
    let others = section("amcl", "alpha1: 0.2\nweight: 0.5\nplugins: [a, b]")
        + "local_costmap:\n  local_costmap:\n    ros__parameters: {robot_radius: 9, width: 3}\n";
    let typed = [
        FLAT.into(),
        "Variant: HS\nweight: 0.0\nIMPROVE: No\nlandmarks: 16.0".into(),
        r#"{"variant": "hs", "weight": 0, "improve": false}"#.into(),
        section("/**", &format!("{FLAT}use_sim_time: true\nqos_overrides: {{/map: {{depth: 1}}}}")),
        section("/robot1/sstar_planner", FLAT),
        format!("robot1:\n  {}", section("sstar_planner", FLAT).replace('\n', "\n  ")),
        others.clone() + &section("/**/sstar_planner", FLAT),
        others + &section("renamed_planner", FLAT),
        section("/**", "weight: 0.7\nvariant: hs") + &section("sstar_planner", FLAT),
        section("/a/sstar_planner", FLAT) + &section("/b/sstar_planner", FLAT),
    ];
    for text in savings(&section("sstar_planner", FLAT)).into_iter().chain(typed.map(Into::into)) {
        assert_eq!(load(&text), Ok(expected.clone()), "{}", text.escape_ascii());
    }
}

#[test]
fn the_nodes_own_files_are_read() {
    let mut config = Config::default();
    config.read_file("config/planner.yaml").unwrap();
    assert_eq!(config, Config::default());
    config.read_file("config/aerial.yaml").unwrap();
    assert_eq!(config.robot_type, RobotType::Aerial);
}

#[test]
fn each_fault_is_named() {
    for (text, cause) in [
        (format!("{FLAT}robot_raduis: 1"), "did you mean \"robot_radius\""),
        (section("/**", "wieght: 1"), "did you mean \"weight\""),
        (section("renamed", "wieght: 1"), "did you mean \"weight\""),
        (format!("{FLAT}altitude: 1,5"), "altitude must be a number"),
        (format!("{FLAT}altitude: [1, 5]"), "\"altitude\" must have a single value"),
        (format!("{FLAT}altitude:"), "\"altitude\" must have a single value"),
        (format!("{FLAT}weight: 1"), "\"weight\" is given twice"),
        (section("/**", FLAT).replace("__", "_"), "did you mean \"ros__parameters\""),
        (section("/**", FLAT) + "altitude: 3", "\"altitude\" is not under `ros__parameters`"),
        (section("amcl", "a: 1") + &section("bt", "b: 1"), "no section is for"),
        (section("/a/sstar_planner", FLAT) + &section("/b/sstar_planner", "land: true"), "either"),
        ("- weight".into(), "expected `name: value`"),
        (String::new(), "the file is empty"),
    ] {
        assert_refused(load(text), cause);
    }
}

#[test]
fn aliases_cannot_blow_a_small_file_up() {
    let (value, aliases) = ("v".repeat(100_000), "b: *a\n".repeat(10_000));
    assert_refused(load(format!("a: &a {value}\n{aliases}")), "too many values");
}

#[test]
fn other_nodes_parameters_under_a_wildcard_are_passed_over_but_slips_are_not() {
    let shared = |all: &str| load(section("/**", all) + &section("sstar_planner", "land: true"));
    let config =
        shared("robot_base_frame: base\nheight: 2\nplugins: [a]\nrobot_radius: 0.4").unwrap();
    assert_eq!((config.land, config.robot_radius.to_string()), (true, "0.4".into()));
    assert_refused(shared("robot_raduis: 0.4"), "did you mean \"robot_radius\"");
    assert_refused(load(section("sstar_planner", "autostart: true")), "no parameter");
    assert_refused(load("autostart: true"), "no parameter");
}
