//! Goals, ends and ways that are shut.

use super::*;
use crate::SkipReason::{OffMap, Unreachable};

const LEFT: [f64; 2] = [3.0, 5.0];
const RIGHT: [f64; 2] = [9.0, 5.0];

fn walled_in(goals: &[[f64; 2]], end: End, keep_order: bool) -> Bench {
    let mut bench = Bench::with_robot(1.0, 5.0);
    let mut request = request("", None, goals, end);
    request.mission.keep_order = keep_order;
    bench.play(wall(100));
    bench.play(send(request));
    bench.drive(|_| true);
    bench
}

#[test]
fn other_goals_are_served_and_then_a_shut_one_is_waited_for() {
    let mut bench = walled_in(&[RIGHT, LEFT], End::Start, false);
    bench.idle(25.0);
    assert_eq!(bench.status(), Status::Waiting);
    assert_eq!(bench.states(), [GoalState::Blocked(Unreachable), GoalState::Reached]);
    bench.play(wall(0));
    bench.drive(|_| true);
    assert_eq!((bench.status(), &bench.answer().reached[..]), (Status::Completed, &[1, 0][..]));
}

#[test]
fn after_the_patience_it_is_given_up_and_the_last_word_names_it() {
    let mut bench = walled_in(&[RIGHT, LEFT], End::Start, false);
    bench.idle(30.0);
    bench.play(wall(0));
    bench.drive(|_| true);
    assert_eq!(bench.status(), Status::Completed);
    assert_eq!(bench.states(), [GoalState::Abandoned(Unreachable), GoalState::Reached]);
    assert!(bench.answer().message.contains("1 of 2 goals reached; skipped goal 0: given up"));
}

#[test]
fn a_mission_that_reaches_no_goal_is_not_completed() {
    let mut bench = walled_in(&[RIGHT], End::Start, false);
    bench.idle(30.2);
    assert_eq!(bench.status(), Status::GoalUnreachable);
}

#[test]
fn a_door_that_opens_just_in_time_counts_though_the_map_is_not_prepared_yet() {
    let mut bench = walled_in(&[RIGHT], End::Any, false);
    bench.idle(29.9);
    bench.send(wall(0));
    bench.wait(Duration::from_secs(5));
    bench.settle();
    assert_eq!(bench.order(), [0]);
}

#[test]
fn a_pause_does_not_use_up_the_patience() {
    let mut bench = walled_in(&[RIGHT], End::Any, false);
    bench.call(Command::Pause).unwrap();
    bench.idle(60.0);
    bench.call(Command::Resume).unwrap();
    bench.idle(25.0);
    assert_eq!(bench.status(), Status::Waiting);
}

#[test]
fn with_keep_order_no_goal_passes_a_shut_one() {
    let mut bench = walled_in(&[LEFT, RIGHT, [9.0, 9.0], [3.0, 8.0]], End::Any, true);
    bench.idle(20.0);
    assert_eq!((bench.status(), &bench.answer().reached[..]), (Status::Waiting, &[0][..]));
    bench.idle(10.0);
    assert_eq!(bench.order(), [3], "both behind the wall have had their time");
    bench.play(wall(0));
    bench.drive(|_| true);
    assert_eq!(bench.answer().reached, [0, 3]);
}

#[test]
fn a_shut_end_holds_up_no_goal_and_never_completes() {
    let mut bench = walled_in(&[LEFT], End::At(Point::new(9.0, 5.0)), false);
    assert_eq!((bench.status(), &bench.answer().reached[..]), (Status::Waiting, &[0][..]));
    bench.idle(30.0);
    let count = bench.shown.len();
    bench.play(block(0, 0, 1, 1, 100));
    assert_eq!((bench.status(), bench.shown.len()), (Status::EndUnreachable, count));
    bench.play(wall(0));
    bench.drive(|_| true);
    assert_eq!(bench.status(), Status::Completed);
}

#[test]
fn a_rolling_window_comes_to_goals_and_an_end_that_lie_outside_it() {
    let window = |x: f64| {
        let origin = Origin { x: x - 5.0, ..Origin::default() };
        whole(FramedMap {
            map: Map::new(100, 100, 0.1, origin, vec![0; 10_000]).unwrap().into(),
            ..room()
        })
    };
    let mut bench = Bench::with_robot(5.0, 5.0);
    bench.play(mission("", None, &[[13.0, 5.0], RIGHT], End::At(Point::new(17.0, 5.0))));
    assert_eq!(bench.states(), [GoalState::Blocked(OffMap), GoalState::Pending]);
    bench.drive(|bench| {
        bench.play(window(bench.robot().x.round()));
        true
    });
    assert_eq!((bench.status(), &bench.answer().reached[..]), (Status::Completed, &[1, 0][..]));
}
