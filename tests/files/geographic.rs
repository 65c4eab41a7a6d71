//! Points by latitude and longitude.

use sstar_planner::{Config, Error, MissionFile};

use crate::{assert_refused, with_file};

/// The map's y axis points east, and so its x axis south.
fn placed() -> Config {
    let mut config = Config::default();
    (config.origin_latitude, config.origin_longitude, config.origin_heading) = (47.0, 8.0, 90.0);
    config
}

fn read(name: &str, text: &str) -> Result<MissionFile, Error> {
    with_file(name, text, |path| MissionFile::load_with(path, &placed()))
}

#[test]
fn they_may_stand_wherever_x_and_y_may() {
    for (name, text) in [
        ("g.yaml", "start: [0, 0]\ngoals: [{lat: 47.001, lon: 8.0, z: 12}]"),
        ("g.yaml", "datum: {lat: 47, lon: 8}\nmast: {Latitude: 47.001, Longitude: 8, alt: 12}"),
        ("g.yaml", "units: mm\nwaypoints: [{position: {lng: 8, lat: 47.001, z: 12000}}]"),
        ("g.json", r#"[{"gps_lat": "47.001", "gps_lon": 8, "altitude": 12}]"#),
        ("g.csv", "name,latitude,longitude,altitude\nmast,47.001,8.0,12\n"),
        ("g.csv", "Lon (deg);Lat (deg);z\n8,0;47,0010;12\n"),
    ] {
        let goals = read(name, text).unwrap().mission.goals;
        let [goal] = &goals[..] else { panic!("{text} gave {goals:?}") };
        // A thousandth of a degree of that meridian is 111.17 m.
        let at = &goal.point;
        assert!(
            (at.x + 111.17).abs() < 0.3 && at.y.abs() < 1e-6 && at.z == Some(12.0),
            "{text}: {at:?}"
        );
    }
}

#[test]
fn x_and_y_come_first() {
    for (name, text) in
        [("g.yaml", "[{x: 1, y: 2, lat: 3, lon: 4}]"), ("g.csv", "lat,lon,x,y\n3,4,1,2\n")]
    {
        let point = &read(name, text).unwrap().mission.goals[0].point;
        assert_eq!(Some((point.x, point.y)), Some((1.0, 2.0)));
    }
}

#[test]
fn each_fault_is_named() {
    for (name, text, cause) in [
        ("g.yaml", "goals: [{lat: 8.0, lon: 47.0}]", "not within 100 km"),
        ("g.csv", "lat,lon\n47,8\n8,47\n", "goal 1: latitude 8 and longitude 47"),
        ("g.yaml", "goals: [{lat: 47.0}]", "both a latitude and a longitude"),
        ("g.yaml", "goals: [{lat: 47N, lon: 8}]", "\"47N\" is not a number"),
        ("g.yaml", "frame: odom\ngoals: [{lat: 47, lon: 8}]", "names the frame \"odom\""),
    ] {
        assert_refused(read(name, text), cause);
    }
    assert_refused(MissionFile::parse("[{lat: 47, lon: 8}]", "g.yaml"), "origin_latitude");
}
