//! What a node says when it starts, and what the state file keeps.

use super::*;
use crate::{Laps, Objective, Wait};

fn config() -> Event {
    Event::Config(Config { state_file: "state.json".into(), ..Config::default() })
}

fn round(is_latched: bool) -> Event {
    let request = request("round", Some([1.0, 5.0]), &[[3.0, 5.0], [9.0, 5.0]], End::Start);
    Event::Edit(Edit::Mission(request), Some(Delivery { fingerprint: 7, is_latched }))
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
        let snapshot = Snapshot::from_json(str::from_utf8(&self.saved).unwrap()).unwrap();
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
        bench.send(Event::Edit(goals, Some(Delivery { fingerprint, is_latched: false })));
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
    let Mission { goals, laps, objective, .. } = snapshot.standing.unwrap().request.mission;
    assert_eq!([goals[0].wait, goals[1].wait], [Wait::UntilResumed, Wait::Seconds(2.5)]);
    assert_eq!((laps, objective), (Laps::Endless, Objective::MinSum));
}

#[test]
fn a_file_that_is_foreign_newer_or_damaged_is_refused_with_its_cause() {
    for (text, cause) in [
        ("goals: []".into(), "no state file"),
        (VERSION_1[..200].into(), "no state file"),
        (VERSION_1.replace("state\":1", "state\":2"), "it has version 2"),
        (VERSION_1.replace("\"reached\":[0]", "\"reached\":[7]"), "does not fit"),
        (VERSION_1.replace("\"laps\":null", "\"laps\":0"), "laps must be"),
        (VERSION_1.replace("00ff", "00fg"), "damaged"),
    ] {
        let refusal = Snapshot::from_json(&text).unwrap_err();
        assert!(refusal.contains(cause), "{refusal}");
    }
}
