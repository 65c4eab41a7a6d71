//! Arrival, waits, blocked goals, poses, drivers and the operator.

use super::super::scenario::{Incident, Site};
use super::*;
use crate::executor::GoalState;

for_both_teams! {
    a_pause_does_not_use_up_the_patience,
    a_goal_is_served_once_its_door_opens,
    a_blocked_end_holds_up_no_goal,
    an_operator_pauses_a_robot_across_a_restart,
    an_operator_skips_a_goal_and_ends_a_wait,
    a_wait_lasts_as_long_as_the_goal_says,
    laps_visit_every_goal_again,
    a_noisy_pose_does_not_hold_the_robot_up,
    a_robot_without_a_pose_has_no_leg,
    the_status_is_not_ok_while_the_robot_is_stuck,
    a_driver_that_cannot_drive_is_a_fault,
    a_goal_is_abandoned_if_the_driver_fails_at_it,
    a_robot_that_is_carried_off_goes_on_from_there,
}

fn trip() -> Scenario {
    let goals = vec![goal([10.0, 2.0]), goal([18.0, 2.0])];
    Scenario { robots: vec![robot([2.0, 2.0])], goals, ..Scenario::default() }
}

/// The second goal lies behind a closed door.
fn trip_through_door() -> Scenario {
    let site = Site {
        walls: vec![[70, 0, 1, 60]],
        doors: vec![[70, 7, 1, 6]],
        closed_doors: vec![0],
        ..Site::default()
    };
    Scenario { site, patience: 20.0, ..trip() }
}

fn a_pause_does_not_use_up_the_patience(team: Team) {
    let mut run = team.start(trip_through_door());
    let before = run.run_to(15.0, Status::Waiting);
    run.apply(Incident::Pause);
    run.run_for(30.0);
    run.apply(Incident::Resume);
    let after = run.complete(30.0, 1);
    assert!((19.0..25.0).contains(&(before + after)), "{before} s and {after} s");
}

fn a_goal_is_served_once_its_door_opens(team: Team) {
    let mut run = team.start(trip_through_door());
    run.run_to(15.0, Status::Waiting);
    assert_eq!((run.report(0).activity, run.report(0).goal), (Activity::Waiting, Some(1)));
    run.apply(Incident::ToggleDoor { door: 0 });
    run.complete(15.0, 2);
}

fn a_blocked_end_holds_up_no_goal(team: Team) {
    let mut scenario = trip_through_door();
    scenario.robots[0].end = scenario.goals.pop().map(|goal| goal.at);
    let mut run = team.start(scenario);
    run.run_until(40.0, |it| {
        it.answer().status == Status::EndUnreachable && it.answer().reached == [0]
    });
    run.apply(Incident::ToggleDoor { door: 0 });
    run.complete(15.0, 1);
}

fn an_operator_pauses_a_robot_across_a_restart(team: Team) {
    let mut run = team.start(trip());
    run.run_for(4.0);
    run.operate(RobotCommand::Pause).unwrap();
    run.run_for(0.2);
    let driven = run.robots[0].driven;
    run.run_for(10.0);
    run.restart();
    run.run_for(10.0);
    assert_eq!((run.answer().status, run.report(0).activity), (Status::Paused, Activity::Paused));
    assert!(run.robots[0].driven - driven < 1e-9);
    run.operate(RobotCommand::Resume).unwrap();
    run.complete(20.0, 2);
}

fn an_operator_skips_a_goal_and_ends_a_wait(team: Team) {
    let mut scenario = trip();
    scenario.goals[1].wait = 1000.0;
    let mut run = team.start(scenario);
    run.run_for(3.0);
    assert_eq!(run.operate(RobotCommand::Skip).unwrap(), "skipped goal 0");
    run.run_to(20.0, Status::AtGoal);
    assert_eq!(run.operate(RobotCommand::Resume).unwrap(), "ended the wait at goal 1");
    run.complete(5.0, 1);
    assert_eq!(run.bench.states(), [GoalState::Skipped, GoalState::Reached]);
    assert!(run.operate(RobotCommand::Skip).is_err() && run.operate(RobotCommand::Resume).is_err());
}

fn a_wait_lasts_as_long_as_the_goal_says(team: Team) {
    let mut scenario = trip();
    scenario.goals[0].wait = 12.0;
    let mut run = team.start(scenario);
    run.run_to_state(10.0, Activity::AtGoal);
    let waited = run.run_to_state(20.0, Activity::Driving);
    assert!((11.0..13.5).contains(&waited), "{waited} s");
}

fn laps_visit_every_goal_again(team: Team) {
    let mut run = team.start(Scenario { laps: 3, ..trip() });
    run.complete(100.0, 2);
    assert_eq!(run.answer().earlier_laps, 2);
    assert!(run.robots[0].driven > 5.0 * 15.0 && run.answer().warnings.is_empty());
}

fn a_noisy_pose_does_not_hold_the_robot_up(team: Team) {
    for pose_noise in [0.03, 0.06, 0.12] {
        let mut scenario = Scenario { separation: 1.5, ..trip() };
        scenario.robots[0].pose_noise = pose_noise;
        team.start(scenario).complete(20.0, 2);
    }
}

fn a_robot_without_a_pose_has_no_leg(team: Team) {
    let mut run = team.start(Scenario { patience: 30.0, ..trip() });
    run.run_for(3.0);
    run.apply(Incident::Silent { robot: 0, seconds: 10.0 });
    run.run_to(4.0, Status::NoPose);
    run.run_for(0.2);
    assert!(run.report(0).activity == Activity::NoPose && run.robots[0].ahead.is_empty());
    run.complete(30.0, 2);
}

fn the_status_is_not_ok_while_the_robot_is_stuck(team: Team) {
    let mut run = team.start(trip());
    run.run_for(3.0);
    run.apply(Incident::Stall { robot: 0, seconds: 20.0 });
    run.run_to(7.0, Status::Waiting);
    assert_eq!(run.report(0).activity, Activity::Stuck);
    run.complete(30.0, 2);
}

fn a_driver_that_cannot_drive_is_a_fault(team: Team) {
    let mut scenario = Scenario { patience: 60.0, ..trip() };
    scenario.robots[0].has_driver = true;
    let mut run = team.start(scenario);
    run.run_for(3.0);
    run.apply(Incident::DriverDown { robot: 0, seconds: 10.0 });
    run.run_to(3.0, Status::Waiting);
    assert!(run.bench.state.health().driver_fault.unwrap().ends_with("the controller is down"));
    run.complete(30.0, 2);
    assert_eq!(run.bench.state.health().driver_fault, None);
}

fn a_goal_is_abandoned_if_the_driver_fails_at_it(team: Team) {
    let mut scenario = trip();
    scenario.robots[0].has_driver = true;
    let mut run = team.start(scenario);
    run.run_until(10.0, |it| it.robots[0].at.x > 8.5);
    run.apply(Incident::DriverFails { robot: 0 });
    run.complete(20.0, 1);
    assert_eq!(run.bench.states(), [GoalState::Failed, GoalState::Reached]);
}

fn a_robot_that_is_carried_off_goes_on_from_there(team: Team) {
    let mut run = team.start(trip());
    run.run_for(3.0);
    run.apply(Incident::Carry { robot: 0, to: [12.0, 8.0] });
    assert!(run.robots[0].at.y > 7.0);
    run.complete(25.0, 2);
}
