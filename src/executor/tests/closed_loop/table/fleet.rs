//! One robot's trouble affects only the robots that would come near it.

use nalgebra::Vector2;

use super::super::robot::Presence;
use super::super::scenario::{Incident, Site};
use super::*;
use crate::executor::GoalState;

/// Each robot drives along its own row, from one side of the floor to the other.
fn rows(heights: &[f64]) -> Scenario {
    Scenario {
        robots: heights.iter().map(|&y| robot([2.0, y])).collect(),
        goals: heights.iter().enumerate().map(|(index, &y)| pinned([18.0, y], index)).collect(),
        ..Scenario::default()
    }
}

impl Simulation {
    /// The metres that each robot drives in this time.
    fn metres_in(&mut self, seconds: f64) -> Vec<f64> {
        let before: Vec<_> = self.robots.iter().map(|robot| robot.driven).collect();
        self.run_for(seconds);
        self.robots.iter().zip(before).map(|(robot, before)| robot.driven - before).collect()
    }
}

#[test]
fn a_robot_that_swerves_halts_its_neighbour_but_not_the_others() {
    let mut run = Simulation::new(rows(&[3.0, 4.2, 10.0]));
    run.run_for(3.0);
    run.robots[0].swerve = Some(run.robots[0].at + Vector2::new(0.0, -2.5));
    run.run_until(2.0, |it| it.robots[1].ahead.is_empty());
    run.run_for(1.1);
    let metres = run.metres_in(0.5);
    assert!(metres[2] > 0.7 && run.answer().status == Status::Ok, "{metres:?}: {}", run.describe());
    run.assert_says("robot r0 is off its path");
    run.complete(30.0, 3);
}

#[test]
fn a_robot_that_is_driven_about_by_hand_does_not_stop_new_work() {
    let mut run = Simulation::new(rows(&[2.0, 10.0]));
    run.run_for(2.0);
    run.robots[0].swerve = Some([19.0, 1.0].into());
    run.run_until(15.0, |it| it.answer().reached == [1]);
    run.apply(Incident::AddGoal { at: [10.0, 10.0] });
    run.run_until(12.0, |it| it.answer().reached == [1, 2]);
    assert!(run.robots[0].swerve.is_some());
    run.complete(30.0, 3);
}

#[test]
fn a_paused_robot_gives_its_goals_to_the_others() {
    let mut scenario = rows(&[2.0, 6.0]);
    scenario.goals.iter_mut().for_each(|goal| goal.robot = None);
    let mut run = Simulation::new(scenario);
    run.run_for(3.0);
    run.apply(Incident::PauseRobot { robot: 0 });
    run.complete(30.0, 2);
    assert!(run.robots[0].at.x < 6.0);
    let refusal = run.call(Command::ForRobot("nobody".into(), RobotCommand::Pause));
    assert_eq!(refusal.unwrap_err(), "the fleet has no robot \"nobody\"");
}

#[test]
fn a_robot_that_is_switched_off_is_driven_round_after_a_restart() {
    for is_withdrawn in [true, false] {
        let mut scenario = rows(&[2.0, 6.0]);
        scenario.goals = vec![goal([18.0, 2.0]), pinned([18.0, 6.0], 1), pinned([2.0, 2.0], 1)];
        scenario.goals.insert(0, pinned([6.0, 2.0], 0));
        let mut run = Simulation::new(scenario);
        run.run_until(15.0, |it| it.robots[0].at.x > 8.0);
        if is_withdrawn {
            run.apply(Incident::BreakDown { robot: 0 });
        }
        run.robots[0].troubles.stalled = u32::MAX;
        run.robots[0].troubles.silent = u32::MAX;
        for _ in 0..2 {
            run.run_for(1.0);
            run.restart();
        }
        run.complete(60.0, 4);
    }
}

#[test]
fn a_robot_that_never_appears_is_assumed_to_be_at_its_start() {
    let mut scenario = Scenario { patience: 10.0, ..rows(&[2.0, 6.0]) };
    scenario.robots[1].start = [10.0, 2.0];
    scenario.goals = vec![goal([18.0, 2.0])];
    let mut run = Simulation::without_poses(scenario);
    run.robots[1].troubles.silent = u32::MAX;
    run.run_to(5.0, Status::NoPose);
    run.assert_says("r1/base_link");
    assert!(run.metres_in(5.0)[0] < 1e-9);
    run.complete(30.0, 1);
}

#[test]
fn no_start_is_assumed_if_the_other_robots_are_not_at_theirs() {
    let mut run = Simulation::without_poses(rows(&[2.0, 6.0]));
    run.robots[0].at.x = 9.0;
    run.robots[1].troubles.silent = u32::MAX;
    assert!(run.metres_in(60.0)[0] < 1e-9);
    assert_eq!(run.answer().status, Status::NoPose);
    run.robots[1].presence = Presence::Gone;
    run.call(Command::WithdrawRobot { name: "r1".into(), has_left: true }).unwrap();
    run.complete(30.0, 1);
}

#[test]
fn a_robot_that_falls_silent_near_its_end_is_waited_for() {
    let mut scenario = Scenario { goals: Vec::new(), ..rows(&[2.0, 6.0]) };
    scenario.robots[0].end = Some([8.0, 2.0]);
    let mut run = Simulation::new(scenario);
    run.run_until(10.0, |it| it.robots[0].at.x > 7.0);
    run.apply(Incident::Silent { robot: 0, seconds: 30.0 });
    run.apply(Incident::Stall { robot: 0, seconds: 30.0 });
    assert!(run.complete(40.0, 0) > 30.0 && run.robots[0].at.x > 7.7);
}

#[test]
fn a_robot_that_is_cut_off_from_the_charger_by_a_stuck_one_keeps_its_charge() {
    let site = Site { walls: vec![[20, 0, 1, 60]], doors: vec![[20, 7, 1, 6]], ..Site::default() };
    let mut scenario =
        Scenario { site, chargers: vec![charger([2.0, 6.0])], laps: 4, ..rows(&[2.0, 6.0]) };
    scenario.robots[1] = with_battery([8.0, 6.0], 0.9);
    let mut run = Simulation::new(scenario);
    run.run_until(10.0, |it| it.robots[0].at.x > 4.0);
    run.apply(Incident::Stall { robot: 0, seconds: 200.0 });
    run.scenario.may_lack_range = true;
    run.run_for(190.0);
    assert!(run.charge(1) > 0.5, "{}", run.describe());
    run.run_to(300.0, Status::Completed);
}

#[test]
fn a_goal_of_a_withdrawn_robot_is_served_once_it_is_pinned_to_another() {
    let mut run = Simulation::new(rows(&[2.0, 6.0]));
    run.run_for(2.0);
    run.apply(Incident::BreakDown { robot: 1 });
    run.run_for(1.0);
    assert_eq!(run.bench.states()[1], GoalState::Skipped);
    run.scenario.goals[1].robot = Some(0);
    run.scenario.robots.pop();
    run.send_mission(run.scenario.mission());
    run.complete(30.0, 2);
}

#[test]
fn starts_that_are_too_near_are_tried_again_when_a_robot_is_nudged() {
    let mut run = Simulation::new(rows(&[2.0, 2.79]));
    run.scenario.goals[1].at[1] = 4.0;
    run.send_mission(run.scenario.mission());
    run.run_to(3.0, Status::Unsafe);
    run.run_for(3.0);
    run.robots[1].at.y += 0.15;
    run.complete(30.0, 2);
}

fn two_patrols(laps: u32) -> Simulation {
    Simulation::new(Scenario {
        robots: vec![
            with_battery([2.0, 2.0], 0.15),
            RobotSpec { returns: true, ..robot([2.0, 10.0]) },
        ],
        goals: vec![pinned([10.0, 2.0], 0), pinned([10.0, 10.0], 1)],
        chargers: vec![charger([4.0, 1.0])],
        charge_time: 100.0,
        laps,
        ..Scenario::default()
    })
}

#[test]
fn a_patrol_goes_on_while_one_robot_charges() {
    let mut run = two_patrols(0);
    run.run_to_state(10.0, Activity::Charging);
    assert!(run.metres_in(60.0)[1] > 0.8 * 60.0 * 1.5);
    run.run_until(60.0, |it| it.answer().reached.contains(&0));
    assert!(run.answer().warnings.is_empty(), "{}", run.describe());
}

#[test]
fn a_robot_makes_up_the_laps_that_it_has_spent_charging() {
    let mut run = two_patrols(3);
    run.run_until(60.0, |it| {
        it.report(1).activity == Activity::Finished && it.answer().earlier_laps == 2
    });
    run.restart();
    run.complete(200.0, 2);
    assert!(
        run.robots.iter().all(|robot| (45.0..53.0).contains(&robot.driven)),
        "{}",
        run.describe()
    );
}

/// Four robots that each need a charge on their way.
fn thirsty_fleet(chargers: Vec<ChargerSpec>) -> Simulation {
    let mut scenario = Scenario { chargers, charge_time: 100.0, ..rows(&[2.0, 3.2, 4.4, 5.6]) };
    scenario.robots.iter_mut().for_each(|robot| *robot = with_battery(robot.start, 0.35));
    Simulation::new(scenario)
}

fn count_charging(run: &Simulation) -> usize {
    run.answer().robots.iter().filter(|robot| robot.activity == Activity::Charging).count()
}

#[test]
fn robots_do_not_queue_beside_free_chargers() {
    let chargers = [[5.0, 4.0], [5.0, 9.0], [7.0, 9.0], [7.0, 11.0]].map(charger);
    let mut run = thirsty_fleet(chargers.into());
    run.run_until(25.0, |it| count_charging(it) == 4);
    run.complete(120.0, 4);
}

#[test]
fn robots_dock_side_by_side_in_a_row_of_chargers() {
    let dock = |x| ChargerSpec { dock: Some([x, 0.6]), ..charger([x, 1.4]) };
    let mut run = thirsty_fleet([6.0, 7.2, 8.4, 9.6].map(dock).into());
    run.run_until(30.0, |it| {
        it.robots.iter().all(|robot| robot.plug(&it.scenario.chargers).is_some())
    });
    run.complete(120.0, 4);
}

#[test]
fn robots_take_turns_at_one_charger_and_leave_it_free() {
    let dock = ChargerSpec { dock: Some([5.3, 4.0]), ..charger([6.0, 4.0]) };
    let mut run = thirsty_fleet(vec![dock]);
    run.complete(400.0, 4);
    run.run_until(600.0, |it| {
        (0..4).all(|robot| it.charge(robot) > 0.8) && count_charging(it) == 0
    });
    run.run_for(20.0);
    assert!(run.robots.iter().all(|robot| robot.at.x < 2.5), "{}", run.describe());
}

#[test]
fn a_robot_that_ends_on_the_only_charger_waits_outside_the_dock_area() {
    let dock = ChargerSpec { dock: Some([3.0, 4.3]), ..charger([3.0, 5.0]) };
    let mut run = Simulation::new(Scenario {
        robots: vec![
            RobotSpec { returns: true, ..robot([3.0, 5.0]) },
            with_battery([8.0, 8.0], 0.2),
        ],
        goals: vec![pinned([3.0, 1.0], 0), pinned([18.0, 8.0], 1)],
        chargers: vec![dock],
        ..Scenario::default()
    });
    run.complete(80.0, 2);
    assert_eq!(run.robots[1].dockings, 1);
}

#[test]
fn robots_that_end_in_a_row_of_chargers_top_up_there() {
    let places = [6.0, 7.2, 8.4].map(|x| [x, 1.4]);
    let mut run = Simulation::new(Scenario {
        robots: places.map(|at| RobotSpec { shortfall: 0.25, ..with_battery(at, 0.65) }).into(),
        goals: (0..3).map(|robot| pinned([[2.0, 7.0, 12.0][robot], 7.0], robot)).collect(),
        chargers: places.map(|at| ChargerSpec { dock: Some([at[0], 0.6]), ..charger(at) }).into(),
        ..Scenario::default()
    });
    run.complete(30.0, 3);
    run.run_for(60.0);
    for (index, at) in places.iter().enumerate() {
        assert!(
            run.charge(index) > 0.9 && (run.robots[index].at.x - at[0]).abs() < 0.3,
            "{}",
            run.describe()
        );
    }
}

#[test]
fn a_charge_ends_early_for_a_robot_that_drains_in_the_queue() {
    let mut scenario = Scenario {
        chargers: vec![charger([5.0, 4.0])],
        charge_time: 100.0,
        laps: 2,
        battery_reserve: 0.1,
        ..rows(&[3.0, 5.0])
    };
    scenario.goals.iter_mut().for_each(|goal| goal.at[0] = 9.0);
    scenario.robots = vec![with_battery([3.0, 3.0], 0.2), with_battery([2.0, 5.0], 0.3)];
    scenario.robots[1].battery.as_mut().unwrap().idle_drain = 0.004;
    Simulation::new(scenario).complete(400.0, 2);
}

#[test]
fn a_robot_that_is_switched_off_in_its_dock_does_not_hold_up_the_mission() {
    let mut scenario = Scenario {
        chargers: vec![charger([4.0, 1.0])],
        goals: vec![goal([18.0, 2.0])],
        ..rows(&[2.0, 10.0])
    };
    scenario.robots[0] = RobotSpec { returns: false, ..with_battery([2.0, 2.0], 0.12) };
    scenario.goals.push(pinned([10.0, 10.0], 1));
    let mut run = Simulation::new(scenario);
    run.run_to_state(10.0, Activity::Charging);
    run.robots[0].troubles.silent = u32::MAX;
    run.complete(40.0, 2);
}

#[test]
fn a_robot_goes_round_one_that_charges_for_longer_than_planned() {
    // The charger lies in the nearer of two doors.
    let site = Site {
        walls: vec![[50, 0, 1, 60]],
        doors: vec![[50, 7, 1, 6], [50, 50, 1, 6]],
        ..Site::default()
    };
    let mut scenario = Scenario {
        site,
        chargers: vec![charger([10.1, 2.0])],
        charge_time: 1.0,
        ..rows(&[2.0, 3.0])
    };
    scenario.robots[0] = with_battery([8.0, 2.0], 0.15);
    let mut run = Simulation::new(scenario);
    run.scenario.charge_time = 1000.0;
    run.run_until(70.0, |it| it.answer().reached == [1]);
    assert_eq!(run.report(0).activity, Activity::Charging);
}
