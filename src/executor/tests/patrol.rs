//! Waits, laps and the operator's services.

use super::*;
use crate::{Laps, Wait};

const GOALS: [[f64; 2]; 2] = [[3.0, 5.0], [6.0, 5.0]];

fn patrol(end: End, change: impl FnOnce(&mut Mission)) -> Bench {
    let (mut bench, mut request) = (Bench::with_robot(1.0, 5.0), request("", None, &GOALS, end));
    change(&mut request.mission);
    bench.play(send(request));
    bench
}

#[test]
fn a_robot_stays_for_a_time_or_until_it_is_told() {
    let mut bench = patrol(End::Any, |mission| {
        (mission.goals[0].wait, mission.goals[1].wait) = (Wait::Seconds(4.0), Wait::UntilResumed);
    });
    bench.drive(|_| true);
    bench.idle(3.9);
    assert_eq!((bench.status(), bench.answer().robots[0].goal), (Status::AtGoal, Some(0)));
    bench.idle(0.2);
    bench.drive(|_| true);
    bench.idle(100.0);
    assert_eq!((bench.status(), &bench.answer().reached[..]), (Status::AtGoal, &[0, 1][..]));
    assert_eq!(bench.call(Command::Resume).unwrap(), "ended the wait at goal 1");
    assert_eq!(bench.status(), Status::Completed);
    assert!(bench.call(Command::Resume).is_err());
}

#[test]
fn a_wait_keeps_a_simulations_time() {
    let mut bench = patrol(End::Any, |mission| mission.goals[0].wait = Wait::Seconds(4.0));
    bench.drive(|_| true);
    bench.now.steady += Duration::from_secs(60);
    bench.play(Event::Tick);
    assert_eq!(bench.status(), Status::AtGoal);
    bench.now.ros += 4.1;
    bench.play(Event::Tick);
    assert_eq!(bench.status(), Status::Ok);
}

#[test]
fn each_lap_visits_every_goal() {
    let fixed = End::At(Point::new(6.0, 8.0));
    for (end, keep_order, last) in [
        (End::Start, false, 1.0),
        (End::Any, false, 6.0),
        (End::Any, true, 6.0),
        (fixed, true, 6.0),
    ] {
        let mut bench = patrol(end, |mission| {
            (mission.laps, mission.keep_order) = (Laps::Count(3), keep_order);
        });
        bench.drive(|_| true);
        let Answer { earlier_laps, progress, .. } = bench.answer();
        assert_eq!((bench.status(), *earlier_laps), (Status::Completed, 2));
        assert_eq!(
            progress,
            &[GoalProgress { state: GoalState::Reached, missed_laps: 0, ..GoalProgress::default() };
                2]
        );
        assert!((bench.robot().x - last).abs() < 0.31);
    }
}

#[test]
fn endless_laps_that_need_no_driving_do_not_spin() {
    let mut bench = patrol(End::Any, |mission| {
        (mission.laps, mission.goals) = (Laps::Endless, vec![Point::new(1.0, 5.0).into()]);
    });
    bench.idle(10.0);
    assert!((9..=12).contains(&bench.answer().earlier_laps));
}

#[test]
fn a_goal_that_one_lap_missed_is_served_in_the_next_and_still_counted() {
    let mut bench = patrol(End::Start, |mission| mission.laps = Laps::Count(2));
    let skipped = bench.order()[0];
    assert_eq!(bench.call(Command::Skip).unwrap(), format!("skipped goal {skipped}"));
    assert_eq!((bench.states()[skipped], bench.order()), (GoalState::Skipped, &[1 - skipped][..]));
    bench.drive(|_| true);
    assert_eq!(
        bench.answer().progress[skipped],
        GoalProgress { state: GoalState::Reached, missed_laps: 1, ..GoalProgress::default() }
    );
    assert!(
        bench.answer().message.ends_with("2 of 2 goals reached; stops missed in earlier laps: 1")
    );
}

#[test]
fn a_pause_holds_through_new_missions_and_reaches_nothing() {
    let mut bench = patrol(End::Any, |_| {});
    bench.call(Command::Pause).unwrap();
    assert_eq!(bench.status(), Status::Paused);
    bench.play(mission("next", None, &[[1.0, 5.0], [9.0, 9.0]], End::Any));
    assert_eq!((bench.status(), bench.answer().reached.len()), (Status::Paused, 0));
    assert_eq!(bench.call(Command::Resume).unwrap(), "resumed");
    assert_eq!((bench.status(), bench.order()), (Status::Ok, &[1][..]));
}

#[test]
fn skip_takes_a_goal_that_is_waited_for_but_never_the_end() {
    let mut bench = patrol(End::Start, |_| {});
    bench.play(wall(100));
    bench.drive(|_| true);
    assert_eq!(bench.call(Command::Skip).unwrap(), "skipped goal 1");
    assert_eq!(bench.status(), Status::Ok);
    assert_eq!(bench.call(Command::Skip).unwrap_err(), "no goal is next on a route, or waited for");
}

#[test]
fn an_edit_restarts_no_wait_and_a_sender_that_repeats_itself_undoes_no_edit() {
    let mut request = request("round", None, &GOALS, End::Any);
    request.mission.goals[0].wait = Wait::Seconds(4.0);
    let mut bench = Bench::with_robot(1.0, 5.0);
    bench.play(send(request.clone()));
    bench.drive(|_| true);
    bench.idle(3.0);
    bench.play(click("map", 8.0, 8.0));
    bench.play(click("map", 9.0, 9.0));
    bench.call(Command::Undo).unwrap();
    bench.play(send(request));
    bench.idle(1.1);
    assert_eq!((bench.status(), bench.order()), (Status::Ok, &[1, 2][..]));
}
