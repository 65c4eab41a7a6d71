//! What a node says when it starts, and what the state file keeps.

use fastrand::Rng;
use serde_json::{Value, json};

use super::*;
use crate::{Laps, Objective, Wait};

fn config() -> Event {
    Event::Config(Config { state_file: "state.json".into(), ..Config::default() })
}

fn round(is_latched: bool) -> Event {
    let request = request("round", Some([1.0, 5.0]), &[[3.0, 5.0], [9.0, 5.0]], End::Start);
    Event::Edit(Edit::Mission(request), Some(Envelope { fingerprint: 7, is_latched }))
}

fn under_way() -> Bench {
    let mut bench = Bench::with_robot(1.0, 5.0);
    bench.play(config());
    bench.play(round(false));
    bench.drive(|bench| bench.answer().reached.is_empty());
    bench
}

impl Bench {
    /// A new node with this one's state file, which finds the map and the mission latched.
    fn restarted(&self) -> Self {
        let mut bench = Self::starting();
        let snapshot = self.saved();
        for event in [Event::Restore(snapshot.into()), config(), round(true), whole(room())] {
            bench.play(event);
        }
        bench
    }
}

#[test]
fn a_starting_node_says_idle_and_gives_tf_time_before_it_plans_without_a_robot() {
    let mut bench = Bench::starting();
    bench.play(whole(room()));
    bench.play(crossing("latched"));
    bench.idle(1.9);
    assert_eq!((bench.status(), bench.shown.len()), (Status::Idle, 1));
    bench.idle(0.1);
    assert_eq!(bench.status(), Status::Ok);
}

#[test]
fn a_mission_goes_on_where_it_was_once_the_robot_is_found() {
    let mut before = under_way();
    before.play(Event::Shutdown);
    let mut bench = before.restarted();
    bench.idle(5.0);
    assert_eq!(bench.status(), Status::NoPose);
    bench.play(robot_at(6.0, 8.0));
    assert_eq!((&bench.answer().reached, bench.order().len()), (&before.shown[1].reached, 1));
    assert!(is_at(&bench.leg[0], [6.0, 8.0]) && is_at(bench.path().last().unwrap(), [1.0, 5.0]));
}

#[test]
fn a_mission_stays_cleared_paused_or_completed_until_it_is_sent_anew() {
    for (command, status) in [
        (Some(Command::Clear), Status::Idle),
        (Some(Command::Pause), Status::Paused),
        (None, Status::Completed),
    ] {
        let mut bench = under_way();
        match command {
            Some(command) => drop(bench.call(command)),
            None => bench.drive(|_| true),
        }
        for _ in 0..2 {
            bench = bench.restarted();
            bench.play(robot_at(1.0, 5.0));
            assert_eq!(bench.status(), status);
        }
        let _ = bench.call(Command::Resume);
        bench.play(round(true));
        assert_eq!(bench.status(), Status::Ok);
    }
}

#[test]
fn a_sender_that_repeats_itself_does_not_make_the_node_forget_an_older_one() {
    let mut bench = under_way();
    for fingerprint in 100..500 {
        let goals = Edit::Goals(framed("map", vec![Point::new(8.0, 8.0).into()]));
        bench.send(Event::Edit(goals, Some(Envelope { fingerprint, is_latched: false })));
    }
    bench.call(Command::Clear).unwrap();
    assert_eq!(bench.restarted().shown.len(), 1);
}

/// Written by the first release that had a state file. It must always open.
const VERSION_1: &str = r#"{"sstar_planner_state":1,"paused":true,"heard":["00000000000000ff"],
"standing":{"request":{"id":"r\n\"é","frame":"map","goal_frame":"map","robots":[{"name":"",
"start":{"x":0.1,"y":0.30000000000000004,"z":0.0,"yaw":null,"name":"dock"},"end":null,"return_to_start":true}],
"goals":[{"point":{"x":3.0,"y":5.0,"z":null,"yaw":1.5,"name":null},"robot":null,"wait":null},
{"point":{"x":9.0,"y":5.0,"z":2.0,"yaw":null,"name":null},"robot":null,"wait":2.5}],
"keep_order":true,"min_sum":true,"laps":null},"as_sent":null,"goals":[["reached",0],["given_up_blocked",2]],
"robots":[[{"x":1.0,"y":5.0,"z":0.0,"yaw":0.0,"name":null},0]],"reached":[0],"earlier_laps":4,
"missed_ends":1,"finished":false},"held":null}"#;

#[test]
fn version_1_opens_whole() {
    let snapshot = Snapshot::from_json(VERSION_1).unwrap();
    assert_eq!(str::from_utf8(&snapshot.to_json()).unwrap(), VERSION_1.replace('\n', ""));
    let Mission { goals, laps, objective, .. } = snapshot.current.unwrap().request.mission;
    assert_eq!([goals[0].wait, goals[1].wait], [Wait::UntilResumed, Wait::Seconds(2.5)]);
    assert_eq!((laps, objective), (Laps::Endless, Objective::MinSum));
}

/// `tests/ros/test_restart.py` resumes these.
#[test]
fn the_files_of_release_e44add7_open_whole() {
    for text in [
        include_str!("../../../tests/files/released/state/single_charging.json"),
        include_str!("../../../tests/files/released/state/fleet_paused.json"),
    ] {
        assert_eq!(str::from_utf8(&Snapshot::from_json(text).unwrap().to_json()).unwrap(), text);
    }
}

#[test]
fn a_file_that_is_foreign_newer_or_damaged_is_refused_with_its_cause() {
    for (text, cause) in [
        ("goals: []".into(), "no state file"),
        (VERSION_1[..200].into(), "no state file"),
        (VERSION_1.replace("state\":1", "state\":3"), "it has version 3"),
        (VERSION_1.replace("\"reached\":[0]", "\"reached\":[7]"), "does not fit"),
        (VERSION_1.replace("\"laps\":null", "\"laps\":0"), "laps must be"),
        (VERSION_1.replace("00ff", "00fg"), "damaged"),
        (VERSION_1.replace("given_up_blocked", "\\u001b"), "unknown variant `\\u{1b}`"),
    ] {
        let refusal = Snapshot::from_json(&text).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}

/// Changes one value somewhere in a file, or repeats or drops an entry of a list.
fn damage(value: &mut Value, rng: &mut Rng) {
    match value {
        Value::Object(fields) => {
            // Most of a file lies in a few of its fields.
            let pick = |()| fields.iter().nth(rng.usize(..fields.len())).unwrap();
            let picks = [(); 2].map(pick);
            let key = picks.iter().max_by_key(|it| it.1.to_string().len()).unwrap().0.clone();
            damage(&mut fields[&key], rng);
        }
        Value::Array(list) if !list.is_empty() => {
            let at = rng.usize(..list.len());
            match rng.u8(..8) {
                0 => drop(list.remove(at)),
                1 => list.push(list[at].clone()),
                _ => damage(&mut list[at], rng),
            }
        }
        Value::Bool(flag) => *flag = !*flag,
        _ => {
            let others = r#"[null, 0, 1, 2, 7, -1, 0.5, 4294967295, 1e300, -1e300, "", "a", "odom",
                "\u001b", "pending", "reached", "skipped", {"failed": ""}, [0], [1, 9], {"x": 2, "y": 2}]"#;
            *value = rng.choice(serde_json::from_str::<Vec<Value>>(others).unwrap()).unwrap();
        }
    }
}

/// A fleet under way, with batteries.
fn fleet_file() -> Value {
    let robot =
        |name, y| Robot { range: Some(14.0), ..Robot::new(name, Point::new(1.0, y), End::Start) };
    let goals = [[8.0, 2.0], [8.0, 8.0], [1.0, 2.0]].map(|[x, y]| Point::new(x, y));
    let mut mission = Mission::fleet(vec![robot("a", 2.0), robot("b", 8.0)], goals);
    (mission.chargers, mission.charge_time) = (vec![Point::new(5.0, 5.0)], 10.0);
    let mut bench = Bench::in_room();
    bench.play(config());
    bench.play(send(Box::new(Request::new("job".into(), framed("", mission)))));
    let mut file: Value = serde_json::from_slice(&bench.snapshot.to_json()).unwrap();
    let level =
        json!({"charge": 0.9, "drain": 1.0, "idle_drain": 1e-4, "capacity": 1.0, "measured": true});
    let area = json!({"frame": "map", "paths": [[[1.0, 8.0, 0.0], [1.2, 8.0, 0.0]]]});
    let charging = json!({"charger": {"x": 1.0, "y": 2.0}, "index": 0, "place": [1.0, 2.0, 0.0], "needed": 0.95, "top_up": false, "undocking": false});
    file["robots"] = json!([{"name": "a", "paused": false, "charging": charging}, {"name": "b", "paused": true, "area": area}]);
    for (key, value) in [
        ("batteries", json!([level, null])),
        ("lost_chargers", json!([])),
        ("laps_behind", json!({"1": 1})),
        ("withdrawn_robots", json!([])),
        ("left_robots", json!([])),
    ] {
        file["standing"][key] = value;
    }
    file
}

#[test]
fn a_fleet_that_comes_back_with_less_charge_is_not_planned_over_and_over_until_it_is_seen() {
    let mut file = fleet_file();
    file["robots"] = json!([]);
    file["standing"]["batteries"][0]["measured"] = false.into();
    file["standing"]["batteries"][0]["charge"] = 0.6.into();
    let mut bench = Bench::new();
    bench.play(Event::Restore(Snapshot::from_json(&file.to_string()).unwrap().into()));
    bench.play(Event::Config(Config { separation: 0.8, ..Config::default() }));
    bench.play(whole(room()));
    assert_eq!((bench.jobs.len(), bench.answer().plan.routes.len()), (0, 2));
}

#[test]
fn a_fuzzed_file_is_refused_in_plain_words_or_is_run_and_saved_so_that_it_opens() {
    let small = Map::new(20, 20, 0.5, Origin::default(), vec![0; 400]).unwrap();
    let map = FramedMap { map: Arc::new(small), frame: "map".into() };
    let mut lone: Value = serde_json::from_str(VERSION_1).unwrap();
    lone["standing"]["as_sent"] = lone["standing"]["request"].clone();
    let files = [lone, fleet_file()];
    let opened = run_all(500, |seed| {
        let mut rng = Rng::with_seed(seed);
        let mut file = files[seed as usize % 2].clone();
        let part = if file.get("robots").is_some() && rng.bool() { "robots" } else { "standing" };
        (0..rng.u8(1..4)).for_each(|_| damage(&mut file[part], &mut rng));
        let snapshot = match Snapshot::from_json(&file.to_string()) {
            Ok(snapshot) => snapshot,
            Err(refusal) if refusal.contains(char::is_control) => return Err(refusal),
            Err(_) => return Ok(false),
        };
        let mut bench = Bench::new();
        let separation = if rng.bool() { 0.8 } else { 0.0 };
        let config = Config { state_file: "state.json".into(), separation, ..Config::default() };
        for event in [
            Event::Restore(snapshot.into()),
            Event::Config(config),
            whole(map.clone()),
            robot_at(3.0, 5.0),
            link("map", "a/base_link", 1.0, 2.0, 0.0),
            link("map", "b/base_link", 1.0, 8.0, 0.0),
        ] {
            bench.play(event);
        }
        bench.idle(0.2);
        for command in [Command::Resume, Command::Skip, Command::Pause] {
            let _ = bench.call(command);
        }
        let saved = String::from_utf8(bench.snapshot.to_json()).unwrap();
        Snapshot::from_json(&saved).map(|_| true).map_err(|refusal| format!("{refusal}: {file}"))
    });
    assert!(opened.contains(&true) && opened.contains(&false));
}
