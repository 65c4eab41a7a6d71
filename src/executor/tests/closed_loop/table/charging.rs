//! Docks, gauges and the charging policy.

use super::super::scenario::{Incident, Site, point};
use super::*;
use crate::executor::tests::model_battery::{GaugeSpec, reading};
use crate::executor::{Event, Reading};

for_both_teams! {
    what_is_driven_while_the_pose_is_frozen_counts_once_and_is_no_higher_drain,
    a_robot_docks_once_and_has_time_to_undock,
    nothing_unrelated_ends_a_charge,
    a_gauge_that_sags_does_not_turn_the_robot_back,
    a_gauge_that_says_nothing_is_not_an_empty_battery,
    wild_readings_neither_start_nor_end_a_charge,
    a_coarse_or_frozen_gauge_strands_no_robot,
    a_battery_that_stops_at_its_limit_lets_the_robot_go,
    a_dead_charger_is_left_for_another,
    the_only_charger_is_kept_though_it_is_dead,
    no_robot_is_sent_away_with_less_than_its_reserve,
    a_mission_that_lacks_charge_is_tried_again,
    drain_while_waiting_is_planned_for,
    a_wait_ends_before_the_robot_is_stranded,
    an_idle_robot_tops_up_and_goes_back,
    an_idle_robot_that_was_moved_by_hand_is_left_alone,
    a_top_up_ends_early_for_new_work,
    a_robot_that_waits_for_a_blocked_goal_does_not_run_flat,
    a_charger_that_dies_late_is_not_taken_for_a_full_battery,
    a_robot_without_a_gauge_does_not_count_the_time_to_dock,
    a_gauge_that_is_frozen_does_not_keep_the_robot_on_its_charger,
}

/// There and back takes 32 m of a range of 70, and a charger lies near the start.
fn outing(charge: f64) -> Scenario {
    Scenario {
        robots: vec![with_battery([2.0, 4.0], charge)],
        goals: vec![goal([18.0, 4.0])],
        chargers: vec![charger([5.0, 1.5])],
        ..Scenario::default()
    }
}

fn battery(scenario: &mut Scenario) -> &mut BatterySpec {
    scenario.robots[0].battery.as_mut().unwrap()
}

fn a_robot_docks_once_and_has_time_to_undock(team: Team) {
    for (has_driver, delay) in [(false, 0.0), (true, 0.0), (false, 12.0)] {
        let mut scenario = outing(0.2);
        scenario.robots[0].has_driver = has_driver;
        scenario.chargers[0] = ChargerSpec { dock: Some([5.0, 0.6]), delay, ..charger([5.0, 1.5]) };
        let mut run = team.start(scenario);
        run.run_until(90.0, |it| {
            let is_in_dock = it.robots[0].at.y < 1.1;
            assert!(!is_in_dock || it.robots[0].way_left() < 1e-6, "{}", it.describe());
            assert!(
                it.answer().warnings.is_empty() && it.answer().status != Status::Waiting,
                "{}",
                it.describe()
            );
            it.answer().status == Status::Completed
        });
        assert_eq!((run.robots[0].dockings, run.answer().reached.len()), (1, 1));
    }
}

fn nothing_unrelated_ends_a_charge(team: Team) {
    let mut scenario = Scenario { charge_time: 300.0, ..outing(0.15) };
    scenario.chargers[0].dock = Some([5.0, 0.8]);
    let mut run = team.start(scenario);
    run.run_to_state(10.0, Activity::Charging);
    let events: [fn(&mut Simulation); 9] = [
        |run| run.apply(Incident::AddGoal { at: [15.0, 6.0] }),
        |run| run.apply(Incident::Pause),
        |run| run.apply(Incident::Resume),
        |run| run.apply(Incident::Silent { robot: 0, seconds: 7.0 }),
        Simulation::restart,
        |run| run.apply(Incident::AddGoal { at: [f64::NAN, 0.0] }),
        |run| drop(run.call(Command::Clear)),
        Simulation::restart,
        |run| {
            let mut mission = run.scenario.mission();
            mission.robots[0].charge = None;
            mission.chargers.insert(0, point([15.0, 10.0]));
            run.scenario.chargers.insert(0, charger([15.0, 10.0]));
            run.robots[0].stay.as_mut().unwrap().charger = 1;
            run.send_mission(mission);
        },
    ];
    for event in events {
        event(&mut run);
        let answers = run.bench.shown.iter().chain(&run.bench.refused);
        assert!(answers.into_iter().all(|it| it.robots[0].activity == Activity::Charging));
        run.run_for(9.0);
        assert_eq!(run.report(0).activity, Activity::Charging, "{}", run.describe());
    }
    assert_eq!(run.bench.refused.len(), 1);
    run.complete(200.0, 1);
}

fn a_gauge_that_sags_does_not_turn_the_robot_back(team: Team) {
    for (sag, surface, charge_time) in [(0.04, 0.06, 10.0), (0.08, 0.1, 60.0)] {
        let mut scenario = Scenario { charge_time, ..outing(0.3) };
        battery(&mut scenario).gauge = Some(GaugeSpec { sag, surface, ..GaugeSpec::default() });
        let mut run = team.start(scenario);
        run.complete(120.0, 1);
        assert!(run.robots[0].dockings <= 2, "{} dockings", run.robots[0].dockings);
    }
}

fn a_gauge_that_says_nothing_is_not_an_empty_battery(team: Team) {
    let zeros =
        Reading { charge: 0.0, capacity: 0.0, voltage: 0.0, is_present: false, ..reading(0.0) };
    let absent = Reading { is_present: false, ..reading(0.0) };
    for unknown in
        [-0.01, -1.0, 2.55, 255.0, f64::NAN].map(reading).into_iter().chain([zeros, absent])
    {
        let mut scenario = outing(0.9);
        battery(&mut scenario).gauge = None;
        let mut run = team.start(scenario);
        while !run.is_over() && run.step < steps(40.0) {
            run.bench.send(Event::Battery(run.robots[0].name.clone(), unknown));
            run.checked_step();
        }
        assert_eq!((run.answer().reached.len(), run.robots[0].dockings), (1, 0), "{unknown:?}");
    }
}

fn wild_readings_neither_start_nor_end_a_charge(team: Team) {
    let mut scenario = outing(0.2);
    battery(&mut scenario).gauge = Some(GaugeSpec { glitches: 4, ..GaugeSpec::default() });
    let mut run = team.start(scenario);
    run.complete(60.0, 1);
    assert_eq!(run.robots[0].dockings, 1);
}

fn a_coarse_or_frozen_gauge_strands_no_robot(team: Team) {
    let mut scenario = Scenario { laps: 6, battery_reserve: 0.1, ..outing(1.0) };
    battery(&mut scenario).gauge = Some(GaugeSpec { resolution: 0.2, ..GaugeSpec::default() });
    team.start(scenario.clone()).complete(400.0, 1);

    battery(&mut scenario).gauge = None;
    let mut run = team.start(scenario);
    while run.robots[0].dockings == 0 {
        run.bench.send(Event::Battery(run.robots[0].name.clone(), reading(1.0)));
        run.checked_step();
        assert!(!run.is_over());
    }
}

fn a_battery_that_stops_at_its_limit_lets_the_robot_go(team: Team) {
    for (limit, has_status, seconds) in
        [(0.8, true, 220.0), (0.8, false, 280.0), (0.62, false, 400.0)]
    {
        let mut scenario = Scenario { laps: 5, ..outing(0.3) };
        scenario.goals[0].at = [14.0, 4.0];
        battery(&mut scenario).limit = limit;
        battery(&mut scenario).gauge = Some(GaugeSpec { has_status, ..GaugeSpec::default() });
        let mut run = team.start(scenario);
        run.complete(seconds, 1);
        assert!(run.answer().warnings.is_empty(), "{}", run.describe());
    }
}

fn a_dead_charger_is_left_for_another(team: Team) {
    let mut scenario = Scenario { laps: 4, ..outing(0.2) };
    scenario.chargers[0].is_dead = true;
    scenario.chargers.push(charger([2.0, 7.0]));
    let mut run = team.start(scenario);
    run.run_until(10.0, |it| it.report(0).charger == Some(0));
    run.run_until(80.0, |it| it.report(0).charger == Some(1));
    run.assert_says("charger 0 does not charge");
    run.run_until(300.0, |it| {
        assert_ne!(it.report(0).charger, Some(0));
        it.answer().status == Status::Completed && it.answer().reached == [0]
    });
}

fn the_only_charger_is_kept_though_it_is_dead(team: Team) {
    for has_useless_other in [false, true] {
        let mut scenario = outing(0.15);
        scenario.chargers[0].is_dead = true;
        scenario.chargers.extend(has_useless_other.then(|| charger([19.0, 9.0])));
        let mut run = team.start(scenario);
        run.run_to_state(10.0, Activity::Charging);
        run.run_for(200.0);
        run.assert_says("does not charge");
        run.scenario.chargers[0].is_dead = false;
        run.run_until(60.0, |it| it.answer().reached == [0]);
        assert_eq!(run.robots[0].dockings, 1);
    }
}

fn no_robot_is_sent_away_with_less_than_its_reserve(team: Team) {
    let mut scenario = Scenario { charge_time: 300.0, battery_reserve: 0.2, ..outing(0.15) };
    scenario.chargers.push(charger([19.0, 10.0]));
    let mut run = team.start(scenario);
    run.run_to_state(10.0, Activity::Charging);
    assert!(run.operate(RobotCommand::Skip).unwrap_err().contains("less than its reserve"));
    run.run_until(60.0, |it| it.charge(0) > 0.25);
    assert_eq!(run.operate(RobotCommand::Skip).unwrap(), "gave up charger 0 for this lap");
    run.run_until(5.0, |it| it.report(0).activity != Activity::Charging);
}

fn a_mission_that_lacks_charge_is_tried_again(team: Team) {
    let mut scenario = Scenario { chargers: Vec::new(), goals: Vec::new(), ..outing(0.2) };
    scenario.robots[0].end = Some([18.0, 4.0]);
    let mut run = team.start(scenario);
    run.run_to(15.0, Status::EndUnreachable);
    assert!(run.robots[0].driven < 1e-9 && run.robots.iter().skip(1).all(|it| it.driven > 1.0));
    run.robots[0].battery.as_mut().unwrap().charge = 0.4;
    run.complete(30.0, 0);
}

/// A wait takes a fifth of the battery, and the driving between two of them next to nothing.
fn drain_while_waiting_is_planned_for(team: Team) {
    let stop = |x| GoalSpec { wait: 100.0, ..goal([x, 4.0]) };
    let mut scenario =
        Scenario { goals: [7.0, 8.0, 9.0, 10.0, 11.0, 12.0].map(stop).into(), ..outing(0.9) };
    battery(&mut scenario).idle_drain = 0.002;
    let mut run = team.start(scenario);
    run.run_until(700.0, |it| {
        assert!(it.answer().warnings.is_empty(), "{}", it.describe());
        it.answer().status == Status::Completed
    });
    assert!(run.answer().reached.len() == 6 && run.step > steps(600.0));
}

fn a_wait_ends_before_the_robot_is_stranded(team: Team) {
    let mut scenario = outing(0.9);
    scenario.goals[0].wait = 1000.0;
    battery(&mut scenario).idle_drain = 0.002;
    let mut run = team.start(scenario);
    run.run_to_state(300.0, Activity::Charging);
    run.assert_says("has left goal 0 early");
    run.complete(60.0, 1);
}

fn an_idle_robot_tops_up_and_goes_back(team: Team) {
    let mut scenario = Scenario { goals: vec![goal([4.0, 4.0])], ..outing(0.8) };
    battery(&mut scenario).idle_drain = 0.003;
    let mut run = team.start(scenario);
    run.complete(10.0, 1);
    for _ in 0..3 {
        run.run_to_state(200.0, Activity::Charging);
        assert!((0.45..0.6).contains(&run.charge(0)), "{}", run.describe());
        run.run_to_state(60.0, Activity::Finished);
        run.run_for(5.0);
        assert!(run.charge(0) > 0.85 && run.answer().status == Status::Completed);
        assert!((run.robots[0].at.x - 2.0).hypot(run.robots[0].at.y - 4.0) < 0.4);
    }
}

fn an_idle_robot_that_was_moved_by_hand_is_left_alone(team: Team) {
    let mut run = team.start(Scenario { goals: vec![goal([4.0, 4.0])], ..outing(0.5) });
    run.complete(10.0, 1);
    run.run_for(1.0);
    run.apply(Incident::Carry { robot: 0, to: [10.0, 8.0] });
    let driven = run.robots[0].driven;
    run.run_for(60.0);
    assert!(run.robots[0].at.x > 9.0 && run.robots[0].driven - driven < 1e-9);
}

fn a_robot_that_waits_for_a_blocked_goal_does_not_run_flat(team: Team) {
    for start in [[5.0, 1.5], [2.0, 4.0]] {
        let site = Site {
            walls: vec![[70, 0, 1, 60]],
            doors: vec![[70, 17, 1, 6]],
            closed_doors: vec![0],
            ..Site::default()
        };
        let mut scenario = Scenario { site, patience: 1000.0, ..outing(0.5) };
        scenario.robots[0] = RobotSpec { returns: false, ..with_battery(start, 0.5) };
        battery(&mut scenario).idle_drain = 0.005;
        let mut run = team.start(scenario);
        run.run_for(500.0);
        assert!((2..5).contains(&run.robots[0].dockings), "{} dockings", run.robots[0].dockings);
        run.apply(Incident::ToggleDoor { door: 0 });
        run.complete(100.0, 1);
    }
}

fn a_charger_that_dies_late_is_not_taken_for_a_full_battery(team: Team) {
    let mut scenario = outing(0.4);
    scenario.chargers.push(charger([4.0, 7.5]));
    battery(&mut scenario).range = 38.0;
    let mut run = team.start(scenario);
    run.run_until(30.0, |it| it.charge(0) > 0.72);
    let first = run.report(0).charger.unwrap();
    run.scenario.chargers[first].is_dead = true;
    run.complete(200.0, 1);
}

fn a_robot_without_a_gauge_does_not_count_the_time_to_dock(team: Team) {
    let mut scenario = Scenario { laps: 20, charge_time: 12.0, ..outing(0.3) };
    scenario.chargers[0].dock = Some([5.0, 0.8]);
    battery(&mut scenario).gauge = None;
    team.start(scenario).complete(1200.0, 1);
}

fn a_gauge_that_is_frozen_does_not_keep_the_robot_on_its_charger(team: Team) {
    let mut scenario = Scenario { laps: 6, ..outing(0.9) };
    battery(&mut scenario).gauge = None;
    let mut run = team.start(scenario);
    while !run.is_over() && run.step < steps(400.0) {
        run.bench.send(Event::Battery(run.robots[0].name.clone(), reading(0.9)));
        run.checked_step();
    }
    run.complete(1.0, 1);
}

fn a_top_up_ends_early_for_new_work(team: Team) {
    let mut run =
        team.start(Scenario { goals: vec![goal([4.0, 4.0])], charge_time: 3000.0, ..outing(0.6) });
    run.run_to_state(30.0, Activity::Charging);
    run.apply(Incident::AddGoal { at: [8.0, 2.0] });
    run.run_until(5.0, |it| it.answer().status == Status::Ok);
    run.complete(20.0, 1);
}

fn what_is_driven_while_the_pose_is_frozen_counts_once_and_is_no_higher_drain(team: Team) {
    let gauge = Some(GaugeSpec { interval: 10, resolution: 0.01, ..GaugeSpec::default() });
    let battery = Some(BatterySpec { range: 45.0, gauge, ..BatterySpec::default() });
    let robots = vec![RobotSpec { battery, ..robot([2.0, 2.0]) }];
    let goals = vec![GoalSpec { wait: 4.0, ..goal([6.0, 2.0]) }, goal([10.0, 2.0])];
    let mut run = team.start(Scenario { robots, goals, keep_order: true, ..Scenario::default() });
    run.run_to_state(20.0, Activity::AtGoal);
    run.run_until(10.0, |it| it.robots[0].at.x > 6.05);
    run.robots[0].troubles.silent = run.step + steps(4.0);
    for _ in 0..steps(10.0) {
        run.checked_step();
        let level = run.bench.state.robots[0].battery.level().unwrap();
        let truth = run.robots[0].battery.as_ref().unwrap().charge;
        assert!(level.charge > truth - 0.04, "{level:?} for {truth}");
    }
    assert!(run.bench.state.robots[0].battery.level().unwrap().drain < 1.2);
}
