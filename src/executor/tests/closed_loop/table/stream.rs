//! A fleet whose goals and tasks come and go.

use super::super::ledger::Fate;
use super::super::scenario::{Incident, point};
use super::*;
use crate::executor::tests::click;
use crate::executor::{GoalState, Receipt, TaskCause};
use crate::mission::MAX_GOALS;
use crate::{Goal, Wait};

fn two_robots() -> Scenario {
    Scenario { robots: vec![robot([2.0, 3.0]), robot([2.0, 9.0])], ..Scenario::default() }
}

#[test]
fn tasks_are_spread_over_the_robots_that_have_the_skills() {
    let mut run = Simulation::new(two_robots());
    let mut mission = run.scenario.mission();
    mission.robots[1].skills = vec!["lift".into()];
    run.send_mission(mission);
    run.submit("south", &order([6.0, 3.0], [16.0, 3.0]));
    run.submit("north", &order([6.0, 9.0], [16.0, 9.0]));
    let mut heavy = run.task("heavy", &order([16.0, 2.0], [18.0, 2.0]));
    heavy.stops.value[0].skills = vec!["lift".into()];
    run.submit_all(vec![heavy]);
    run.run_until(60.0, |it| it.ledger.served() == 3);
    let robots = ["south", "north", "heavy"].map(|id| run.status(id).robot.clone().unwrap());
    assert_eq!(robots, ["r0", "r1", "r1"]);
}

#[test]
fn no_robot_is_idle_while_another_has_a_queue() {
    let robots = vec![robot([9.0, 3.0]), robot([1.0, 11.0])];
    let mut run = Simulation::new(Scenario { robots, capacity: Some(1.0), ..Scenario::default() });
    for index in 0..4 {
        run.submit(&index.to_string(), &order([10.0, 2.0 + f64::from(index)], [16.0, 3.0]));
    }
    run.run_until(90.0, |it| it.ledger.served() == 4);
    assert!(run.robots.iter().all(|robot| robot.driven > 10.0));
}

#[test]
fn no_task_queues_behind_a_robot_that_waits_for_an_operator() {
    let mut run = Simulation::new(two_robots());
    let mut task = run.task("wait", &TaskSpec { to: [4.0, 3.0], ..TaskSpec::default() });
    task.stops.value[0].wait = Wait::UntilResumed;
    run.submit_all(vec![task]);
    run.run_to_task(10.0, "wait", TaskState::UnderWay);
    run.submit("near", &TaskSpec { to: [6.0, 3.0], ..TaskSpec::default() });
    run.run_to_task(15.0, "near", TaskState::Done);
}

#[test]
fn a_task_that_comes_before_the_fleet_s_mission_goes_to_the_fleet() {
    let mut run = Simulation::new(two_robots());
    run.call(Command::Clear).unwrap();
    assert_eq!(run.submit("early", &order([6.0, 3.0], [8.0, 3.0])), Receipt::Accepted);
    run.send_mission(run.scenario.mission());
    run.run_to_task(30.0, "early", TaskState::Done);
}

#[test]
fn a_robot_that_breaks_down_keeps_its_load_and_loses_its_other_tasks() {
    let mut run = Simulation::new(Scenario { capacity: Some(1.0), ..two_robots() });
    run.submit("loaded", &order([4.0, 3.0], [16.0, 3.0]));
    run.run_until(20.0, |it| matches!(it.ledger.fates["loaded"], Fate::OnRobot(_)));
    run.run_for(3.0);
    run.submit("other", &order([16.0, 1.0], [18.0, 1.0]));
    run.robots[0].troubles.stalled = u32::MAX;
    run.run_to_task(60.0, "other", TaskState::Done);
    let status = run.status("loaded").clone();
    assert_eq!((status.state, status.cause), (TaskState::UnderWay, Some(TaskCause::Robot)));
    assert!((status.load_position.unwrap()[0] - run.robots[0].at.x).abs() < 0.1);
    run.apply(Incident::Withdraw { robot: 0 });
    assert_eq!(
        (run.status("loaded").state, run.status("loaded").is_on_board),
        (TaskState::Failed, true)
    );
    assert!(
        run.status("loaded").reason.contains("robot r0 was withdrawn; its load is on robot r0")
    );
}

#[test]
fn a_task_under_a_stuck_robot_waits_while_the_others_are_served() {
    let mut run = Simulation::new(two_robots());
    run.run_for(2.0);
    run.command_robot(1, RobotCommand::Pause).unwrap();
    run.submit("covered", &order([5.0, 3.0], [2.0, 9.0]));
    run.submit("free", &order([12.0, 3.0], [16.0, 3.0]));
    run.run_to_task(60.0, "free", TaskState::Done);
    run.run_for(30.0);
    assert!(!run.status("covered").has_ended(), "{:?}", run.status("covered"));
    run.command_robot(1, RobotCommand::Resume).unwrap();
    run.run_to_task(120.0, "covered", TaskState::Done);
}

#[test]
fn a_mission_that_is_sent_again_without_a_goal_keeps_its_progress_and_its_tasks() {
    let goals =
        [4.0, 7.0, 10.0, 14.0, 18.0].into_iter().flat_map(|x| [goal([x, 3.0]), goal([x, 9.0])]);
    for has_task in [false, true] {
        let mut run = Simulation::new(Scenario { goals: goals.clone().collect(), ..two_robots() });
        if has_task {
            run.submit("a", &order([12.0, 6.0], [19.0, 6.0]));
        }
        run.run_until(40.0, |it| it.answer().reached.len() >= 4);
        let reached = |run: &Simulation| {
            let points =
                run.answer().reached.iter().map(|&goal| run.answer().goals[goal].point.clone());
            points.collect::<Vec<_>>()
        };
        let (before, mut mission) = (reached(&run), run.scenario.mission());
        let open = run.answer().progress.iter().position(|goal| goal.state == GoalState::Pending);
        mission.goals.remove(open.unwrap());
        run.send_mission(mission);
        run.bench.settle();
        assert_eq!(reached(&run)[..before.len()], before);
        run.rules.note_progress(&run.bench);
        run.complete(60.0, 9 + 2 * usize::from(has_task));
    }
}

#[test]
fn only_open_goals_and_tasks_count_against_the_limit() {
    let mut run = Simulation::new(two_robots());
    let mut mission = run.scenario.mission();
    mission.goals =
        vec![Goal { robot: Some("r0".into()), ..point([3.0, 3.0]).into() }; MAX_GOALS - 2];
    mission.goals.push(Goal { wait: Wait::UntilResumed, ..point([4.0, 9.0]).into() });
    run.send_mission(mission);
    run.run_until(20.0, |it| it.answer().reached.len() == MAX_GOALS - 1);
    for x in [7.0, 10.0, 13.0] {
        run.bench.send(click("map", x, 3.0));
        run.rules.note_progress(&run.bench);
        run.run_until(10.0, |it| (it.robots[0].at.x - x).abs() < 0.3);
    }
    let tasks = (0..MAX_GOALS / 2)
        .map(|index| run.task(&index.to_string(), &order([5.0, 5.0], [6.0, 6.0])));
    let receipts = run.submit_all(tasks.collect());
    assert!(receipts[..MAX_GOALS / 2 - 1].iter().all(|receipt| *receipt == Receipt::Accepted));
    assert!(
        matches!(&receipts[MAX_GOALS / 2 - 1], Receipt::Refused(why) if why.contains("the limit is 5000"))
    );
}

#[test]
fn robots_drive_on_while_goals_come_faster_than_plans() {
    let mut run = Simulation::new(Scenario {
        goals: vec![pinned([18.0, 3.0], 0), pinned([18.0, 9.0], 1)],
        ..two_robots()
    });
    run.run_until(5.0, |it| it.robots[0].driven > 0.0);
    for index in 0..100 {
        // Each plan takes half a second.
        run.job_due = run.job_due.max((run.step / 5 + 1) * 5);
        run.bench.send(click("map", 19.0, 1.0 + 0.1 * f64::from(index)));
        run.checked_step();
    }
    assert!(run.robots.iter().all(|robot| robot.driven > 10.0), "{}", run.describe());
}

#[test]
fn a_new_goal_or_task_does_not_wait_for_a_robot_that_charges() {
    for is_task in [false, true] {
        let battery = |charge| Some(BatterySpec { range: 60.0, charge, ..BatterySpec::default() });
        let robots = vec![
            RobotSpec { battery: battery(0.1), ..robot([3.0, 2.0]) },
            RobotSpec { battery: battery(1.0), ..robot([10.0, 10.0]) },
        ];
        let (goals, chargers) = (vec![pinned([18.0, 2.0], 0)], vec![charger([2.0, 2.0])]);
        let mut run = Simulation::new(Scenario {
            robots,
            goals,
            chargers,
            charge_time: 60.0,
            ..Scenario::default()
        });
        run.run_to_state(20.0, Activity::Charging);
        if is_task {
            run.submit("a", &TaskSpec { to: [6.0, 2.0], ..TaskSpec::default() });
        } else {
            run.bench.send(click("map", 6.0, 2.0));
        }
        run.run_until(12.0, |it| it.answer().reached == [1]);
    }
}
