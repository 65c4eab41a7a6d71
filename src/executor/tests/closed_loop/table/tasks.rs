//! What holds for each task, whether its robot works alone or in a fleet.

use super::super::ledger::Fate;
use super::super::scenario::{Incident, Site, point};
use super::*;
use crate::executor::{Receipt, TaskCause};
use crate::{End, Goal, Laps, Window};

for_both_teams! {
    a_delivery_goes_through_its_states_and_is_added_once,
    the_capacity_holds_and_is_used,
    a_cancelled_load_stays_on_board_and_takes_room_until_it_is_unloaded,
    an_action_that_fails_or_hangs_fails_only_its_task,
    a_restart_repeats_no_action_and_keeps_the_load,
    a_load_stays_with_its_robot_through_a_charge,
    a_robot_waits_for_a_window_and_works_meanwhile,
    a_window_that_cannot_be_met_is_reported_before_it_closes,
    a_load_on_board_is_delivered_late_and_says_so_ahead,
    a_bad_task_is_refused_and_disturbs_nothing,
    a_task_that_cannot_be_reached_fails_alone,
    the_next_stop_is_kept_and_a_higher_priority_follows_it,
    a_remote_task_does_not_starve,
    a_cleared_mission_says_where_the_load_is,
    a_load_takes_room_in_the_next_mission_too,
    an_idle_robot_gets_a_task_at_once,
    a_robot_that_is_carried_off_before_its_window_opens_comes_again,
    resuming_ends_a_wait_but_no_action,
    the_result_of_a_cancelled_action_says_where_the_load_is,
    no_action_begins_in_a_pause_or_after_its_window,
    a_load_is_not_picked_up_long_before_its_dropoff_opens,
    a_higher_priority_comes_first_though_most_tasks_have_it,
    a_task_that_waits_does_not_hold_up_a_patrol,
    the_mission_s_own_deliveries_come_again_in_each_lap,
}

fn start(team: Team, capacity: f64) -> Simulation {
    let mut simulation = team.start(Scenario {
        // As fast as a plan assumes.
        robots: vec![RobotSpec { speed: 1.0, ..robot([2.0, 2.0]) }],
        capacity: Some(capacity),
        ..Scenario::default()
    });
    simulation.run_for(0.5);
    simulation
}

/// For the first robot.
fn own(from: Xy, to: Xy) -> TaskSpec {
    TaskSpec { robot: Some(0), ..order(from, to) }
}

fn visit(at: Xy) -> TaskSpec {
    TaskSpec { from: None, ..own(at, at) }
}

impl Simulation {
    fn run_until_loaded(&mut self, id: &str) {
        self.run_until(60.0, |it| matches!(it.ledger.fates[id], Fate::OnRobot(_)));
    }
}

fn a_delivery_goes_through_its_states_and_is_added_once(team: Team) {
    let mut run = start(team, 1.0);
    let task = own([6.0, 2.0], [12.0, 5.0]);
    assert_eq!(
        [run.submit("a", &task), run.submit("a", &task)],
        [Receipt::Accepted, Receipt::Known]
    );
    assert!(run.run_to_task(2.0, "a", TaskState::Assigned) < 1.0);
    assert_eq!(run.status("a").robot, Some(run.scenario.name(0)));
    run.run_to_task(20.0, "a", TaskState::UnderWay);
    let estimate = run.status("a").time.unwrap();
    run.run_to_task(20.0, "a", TaskState::Done);
    assert!((run.status("a").time.unwrap() - estimate).abs() < 3.0 && !run.status("a").is_on_board);
    run.run_to(10.0, Status::Completed);
    run.restart();
    assert_eq!(run.submit("a", &task), Receipt::Known);
    assert_eq!(run.submit("b", &task), Receipt::Accepted);
    run.run_to_task(40.0, "b", TaskState::Done);
    assert_eq!(run.status("a").state, TaskState::Done);
}

fn the_capacity_holds_and_is_used(team: Team) {
    let mut run = start(team, 2.0);
    for id in ["a", "b", "c", "d"] {
        run.submit(id, &own([4.0, 2.0], [16.0, 2.0]));
    }
    run.run_until(90.0, |it| it.ledger.served() == 4);
    assert!(run.robots[0].driven < 2.0 + 3.0 * 12.0 + 1.0);
}

fn a_cancelled_load_stays_on_board_and_takes_room_until_it_is_unloaded(team: Team) {
    let mut run = start(team, 1.0);
    run.submit("early", &own([18.0, 9.0], [18.0, 5.0]));
    run.submit("a", &own([4.0, 2.0], [16.0, 2.0]));
    assert_eq!(run.cancel("early", false), Ok("cancelled task \"early\"".into()));
    assert!(run.cancel("early", false).is_ok() && run.cancel("other", false).is_err());
    run.run_until_loaded("a");
    run.run_for(2.0);
    assert!(run.cancel("a", false).unwrap().contains("its load is still on"));
    run.submit("b", &own([8.0, 6.0], [10.0, 6.0]));
    run.run_for(3.0);
    let [x, y, _] = run.status("a").load_position.unwrap();
    assert!((run.robots[0].at.x - x).hypot(run.robots[0].at.y - y) < 0.5);
    assert_eq!((run.status("a").state, run.status("a").is_on_board), (TaskState::Cancelled, true));
    assert_eq!(
        (run.status("b").state, run.status("b").cause),
        (TaskState::Queued, Some(TaskCause::NoRobot))
    );
    run.assert_says("the load for \"a\" is still on");
    run.cancel("a", true).unwrap();
    run.run_to_task(30.0, "b", TaskState::Done);
    assert!(!run.status("a").is_on_board && run.robots[0].at.x < 11.0);
}

fn an_action_that_fails_or_hangs_fails_only_its_task(team: Team) {
    let mut run = start(team, 3.0);
    run.submit("jam", &TaskSpec { action: Some("fail".into()), ..own([4.0, 2.0], [6.0, 2.0]) });
    run.submit("hang", &TaskSpec { action: Some("hang".into()), ..visit([8.0, 2.0]) });
    run.submit("fine", &own([10.0, 2.0], [12.0, 2.0]));
    assert!(run.run_to(120.0, Status::Completed) > run.config.action_timeout);
    for (id, reason) in [
        ("jam", "the gripper is jammed; its load is on"),
        ("hang", "no result came within 60 s, and its server has not ended it"),
    ] {
        assert_eq!(
            (run.status(id).state, run.status(id).cause),
            (TaskState::Failed, Some(TaskCause::Action))
        );
        assert!(run.status(id).reason.contains(reason), "{:?}", run.status(id));
    }
    assert_eq!(run.status("fine").state, TaskState::Done);
}

fn a_restart_repeats_no_action_and_keeps_the_load(team: Team) {
    let mut run = start(team, 1.0);
    run.submit("a", &own([4.0, 2.0], [12.0, 2.0]));
    run.submit("b", &own([12.0, 4.0], [6.0, 4.0]));
    run.restart();
    for _ in 0..60 {
        run.run_for(3.7);
        run.restart();
    }
    assert_eq!(run.ledger.served(), 2);
}

fn a_load_stays_with_its_robot_through_a_charge(team: Team) {
    let battery = BatterySpec { range: 60.0, charge: 0.25, ..BatterySpec::default() };
    let robots = vec![RobotSpec { battery: Some(battery), ..robot([2.0, 2.0]) }];
    let mut run =
        team.start(Scenario { robots, chargers: vec![charger([9.0, 2.0])], ..Scenario::default() });
    run.submit("a", &own([4.0, 2.0], [18.0, 2.0]));
    run.run_to_state(30.0, Activity::Charging);
    assert_eq!((run.status("a").state, run.status("a").is_on_board), (TaskState::UnderWay, true));
    run.run_to_task(60.0, "a", TaskState::Done);
}

fn a_robot_waits_for_a_window_and_works_meanwhile(team: Team) {
    let mut run = start(team, 1.0);
    let began = run.step;
    run.submit("later", &TaskSpec { window: Some([100.0, 110.0]), ..visit([4.0, 2.0]) });
    run.run_for(30.0);
    assert!(run.robots[0].driven < 0.1 && run.answer().status == Status::Waiting);
    run.submit("now", &own([10.0, 2.0], [16.0, 2.0]));
    run.run_to_task(30.0, "now", TaskState::Done);
    run.run_to_task(80.0, "later", TaskState::Done);
    let Fate::Served(step) = run.ledger.fates["later"] else { panic!() };
    assert!((steps(102.0)..steps(103.0)).contains(&(step - began)) && !run.status("later").is_late);
}

fn a_window_that_cannot_be_met_is_reported_before_it_closes(team: Team) {
    let mut run = start(team, 1.0);
    run.submit("far", &TaskSpec { window: Some([0.0, 4.0]), ..visit([18.0, 2.0]) });
    run.run_for(1.5);
    assert_eq!((run.status("far").state, run.status("far").is_late), (TaskState::Queued, true));
    run.run_to_task(4.0, "far", TaskState::Failed);
    assert!(run.status("far").cause == Some(TaskCause::Window) && run.robots[0].driven < 0.1);
}

fn a_load_on_board_is_delivered_late_and_says_so_ahead(team: Team) {
    let mut run = start(team, 1.0);
    run.submit("a", &TaskSpec { window: Some([0.0, 24.0]), ..own([4.0, 2.0], [18.0, 2.0]) });
    run.run_until_loaded("a");
    assert!(!run.status("a").is_late);
    run.robots[0].troubles.stalled = run.step + steps(20.0);
    run.run_until(15.0, |it| it.status("a").is_late);
    run.run_to_task(40.0, "a", TaskState::Done);
    assert!(run.status("a").is_late);
}

fn a_bad_task_is_refused_and_disturbs_nothing(team: Team) {
    type Fault = fn(&mut Vec<Goal>);
    let faults: [(Fault, &str); 6] = [
        (|stops| stops[0].point.x = f64::NAN, "its pickup: x must be a finite number"),
        (|stops| stops[1].point.x = 50.0, "the dropoff at (50.00, 2.00) lies off the map"),
        (|stops| stops[1].skills = vec!["lift".into()], "has all of its skills"),
        (|stops| stops[0].cargo = crate::Cargo::Pickup(2.0), "has the capacity for its load"),
        (|stops| stops[0].robot = Some("nobody".into()), "no robot of that name"),
        (|stops| stops[1].window = Some(Window::new(9.0, 3.0)), "must not be before its earliest"),
    ];
    let mut run = start(team, 1.0);
    let good = run.task("good", &own([4.0, 2.0], [8.0, 2.0]));
    for (fault, cause) in faults {
        let mut bad = run.task("bad", &own([4.0, 2.0], [8.0, 2.0]));
        fault(&mut bad.stops.value);
        let receipts = run.submit_all(vec![bad, good.clone()]);
        assert!(
            matches!(&receipts[0], Receipt::Refused(why) if why.contains(cause)),
            "{receipts:?}"
        );
    }
    run.run_to_task(20.0, "good", TaskState::Done);
    assert_eq!(run.bench.tasks.len(), 1);
}

fn a_task_that_cannot_be_reached_fails_alone(team: Team) {
    let site = Site { walls: vec![[80, 0, 2, 60]], ..Site::default() };
    let scenario = Scenario { site, robots: vec![robot([2.0, 2.0])], ..Scenario::default() };
    let mut run = team.start(scenario);
    run.config.on_unreachable = crate::OnUnreachable::Fail;
    run.bench.send(crate::executor::Event::Config(run.config.clone()));
    run.submit("walled", &own([4.0, 2.0], [19.0, 2.0]));
    run.submit("fine", &own([3.0, 2.0], [15.0, 8.0]));
    run.run_for(2.0);
    assert_eq!(
        (run.status("walled").state, run.status("walled").cause),
        (TaskState::Queued, Some(TaskCause::Unreachable))
    );
    run.run_to_task(8.0, "walled", TaskState::Failed);
    assert_eq!(
        (&run.ledger.fates["walled"], run.status("fine").state),
        (&Fate::Waiting, TaskState::UnderWay)
    );
    run.run_to_task(20.0, "fine", TaskState::Done);
}

fn the_next_stop_is_kept_and_a_higher_priority_follows_it(team: Team) {
    let mut run = start(team, 1.0);
    for index in 0..6 {
        run.submit(&format!("near{index}"), &visit([9.0 + f64::from(index), 2.0]));
    }
    run.run_until(10.0, |it| it.robots[0].driven > 1.0);
    run.submit("urgent", &TaskSpec { priority: 5, ..visit([3.0, 6.0]) });
    run.run_to_task(40.0, "urgent", TaskState::Done);
    assert_eq!((run.ledger.served(), run.status("near0").state), (2, TaskState::Done));
}

fn a_remote_task_does_not_starve(team: Team) {
    let mut run = start(team, 1.0);
    let near = |index: usize| visit([2.0 + (index % 3) as f64, 2.0 + (index % 2) as f64]);
    run.submit("remote", &visit([19.0, 6.0]));
    let mut submitted = 0;
    while run.ledger.fates["remote"] == Fate::Waiting {
        while submitted < run.ledger.served() + 6 {
            run.submit(&format!("near{submitted}"), &near(submitted));
            submitted += 1;
        }
        run.run_for(0.5);
        assert!(submitted < 80, "{}", run.describe());
    }
    assert!(submitted > 8);
}

fn a_cleared_mission_says_where_the_load_is(team: Team) {
    let mut run = start(team, 1.0);
    run.submit("a", &own([4.0, 2.0], [16.0, 2.0]));
    run.run_until_loaded("a");
    run.call(Command::Clear).unwrap();
    let status = run.status("a");
    assert_eq!(
        (status.state, status.is_on_board, &status.robot),
        (TaskState::Cancelled, true, &Some(run.scenario.name(0)))
    );
    assert!((status.load_position.unwrap()[0] - run.robots[0].at.x).abs() < 0.2);
    run.cancel("a", true).unwrap();
    assert!(!run.status("a").is_on_board);
}

fn a_load_takes_room_in_the_next_mission_too(team: Team) {
    let mut run = start(team, 1.0);
    run.submit("a", &own([4.0, 2.0], [16.0, 2.0]));
    run.run_until_loaded("a");
    run.cancel("a", false).unwrap();
    run.run_to(20.0, Status::Completed);
    run.send_mission(run.scenario.mission());
    run.rules.note_progress(&run.bench);
    run.submit("b", &own([6.0, 2.0], [8.0, 2.0]));
    run.restart();
    run.run_for(2.0 * run.config.patience);
    assert_eq!((run.status("b").state, run.status("a").is_on_board), (TaskState::Queued, true));
    run.cancel("a", true).unwrap();
    run.run_to_task(20.0, "b", TaskState::Done);
}

fn an_idle_robot_gets_a_task_at_once(team: Team) {
    let mut run = start(team, 1.0);
    for (id, x) in [("a", 3.0), ("b", 4.0), ("c", 5.0)] {
        run.submit(id, &visit([x, 2.0]));
        assert!(run.run_to_task(5.0, id, TaskState::Assigned) < 1.0);
        run.run_to(20.0, Status::Completed);
    }
}

fn a_robot_that_is_carried_off_before_its_window_opens_comes_again(team: Team) {
    let mut run = start(team, 1.0);
    run.submit("a", &TaskSpec { window: Some([18.0, 60.0]), ..visit([4.0, 2.0]) });
    run.run_to_task(10.0, "a", TaskState::UnderWay);
    run.run_for(3.0);
    run.apply(Incident::Carry { robot: 0, to: [9.0, 2.0] });
    run.run_to_task(10.0, "a", TaskState::Assigned);
    run.run_to_task(30.0, "a", TaskState::Done);
}

fn resuming_ends_a_wait_but_no_action(team: Team) {
    let mut run = start(team, 1.0);
    let mut task = run.task("a", &TaskSpec { action: Some("fail".into()), ..visit([4.0, 2.0]) });
    task.stops.value[0].wait = crate::Wait::UntilResumed;
    run.submit_all(vec![task]);
    run.run_to_task(10.0, "a", TaskState::UnderWay);
    run.run_for(0.5);
    assert!(run.call(Command::Resume).is_ok() && run.call(Command::Resume).is_err());
    run.run_to_task(5.0, "a", TaskState::Failed);
}

fn the_result_of_a_cancelled_action_says_where_the_load_is(team: Team) {
    // The server stops an action only in its first second.
    for (is_dropoff, seconds, state, is_on_board) in [
        (false, 0.3, TaskState::Cancelled, false),
        (false, 1.5, TaskState::Cancelled, true),
        (true, 0.3, TaskState::Cancelled, true),
        (true, 1.5, TaskState::Done, false),
    ] {
        let mut run = start(team, 2.0);
        run.submit("a", &own([4.0, 2.0], [6.0, 2.0]));
        run.submit("next", &visit([12.0, 2.0]));
        if is_dropoff {
            run.run_until_loaded("a");
        }
        run.run_until(20.0, |it| !it.bench.actions.is_empty() || it.ledger.is_acting());
        run.run_for(seconds);
        let driven = run.robots[0].driven;
        run.cancel("a", false).unwrap();
        run.run_until(3.0, |it| !it.ledger.is_acting());
        assert!(run.robots[0].driven < driven + 0.31);
        run.run_to_task(20.0, "next", TaskState::Done);
        assert_eq!((run.status("a").state, run.status("a").is_on_board), (state, is_on_board));
    }
}

fn no_action_begins_in_a_pause_or_after_its_window(team: Team) {
    let mut run = start(team, 1.0);
    let mut task = run.task("a", &own([4.0, 2.0], [8.0, 2.0]));
    task.stops.value[0].window = Some(Window::new(15.0, 20.0));
    run.submit_all(vec![task]);
    run.run_to_task(10.0, "a", TaskState::UnderWay);
    assert!(!run.status("a").is_on_board);
    run.call(Command::Pause).unwrap();
    run.run_to_task(25.0, "a", TaskState::Failed);
    assert_eq!(
        (&run.ledger.fates["a"], run.status("a").cause),
        (&Fate::Waiting, Some(TaskCause::Window))
    );
}

fn a_load_is_not_picked_up_long_before_its_dropoff_opens(team: Team) {
    let mut run = start(team, 1.0);
    run.submit("later", &TaskSpec { window: Some([200.0, 205.0]), ..own([4.0, 2.0], [8.0, 2.0]) });
    run.run_for(30.0);
    run.submit("now", &own([5.0, 2.0], [9.0, 2.0]));
    run.run_to_task(20.0, "now", TaskState::Done);
    run.run_to_task(170.0, "later", TaskState::Done);
    assert!(!run.status("later").is_late);
}

fn a_higher_priority_comes_first_though_most_tasks_have_it(team: Team) {
    let mut run = start(team, 1.0);
    let task = |index: u8| {
        let (x, priority) = if index < 4 { (3.0, 0) } else { (12.0, 9) };
        run.task(
            &index.to_string(),
            &TaskSpec { priority, ..visit([x, 3.0 + f64::from(index % 4)]) },
        )
    };
    run.submit_all((0..9).map(task).collect());
    run.run_until(60.0, |it| it.ledger.served() == 5);
    assert!((4..9).all(|index| run.ledger.fates[&index.to_string()] != Fate::Waiting));
}

fn a_task_that_waits_does_not_hold_up_a_patrol(team: Team) {
    let mut run = team.start(Scenario {
        robots: vec![robot([2.0, 2.0])],
        goals: vec![goal([8.0, 2.0])],
        laps: 3,
        ..Scenario::default()
    });
    run.submit("later", &TaskSpec { window: Some([500.0, 600.0]), ..visit([4.0, 4.0]) });
    run.run_until(60.0, |it| it.answer().earlier_laps == 2);
}

fn the_mission_s_own_deliveries_come_again_in_each_lap(team: Team) {
    let mut run = start(team, 1.0);
    let mut mission = run.scenario.mission();
    mission.laps = Laps::Count(2);
    mission.robots[0].end = End::Start;
    let robot = Some(run.scenario.name(0)).filter(|name| !name.is_empty());
    let stop = |at| Goal { robot: robot.clone(), ..point(at).into() };
    mission.add_delivery(stop([4.0, 2.0]), stop([12.0, 2.0]), 1.0);
    let second = mission.add_delivery(stop([5.0, 2.0]), stop([13.0, 2.0]), 1.0);
    mission.goals[second].window = Some(Window::new(30.0, 40.0));
    run.send_mission(mission);
    for lap in 0..2 {
        let took = run.run_until(60.0, |it| {
            it.answer().earlier_laps == lap && it.answer().reached.len() == 4
        });
        assert!(run.answer().reached == [0, 1, 2, 3] && took > 33.0, "{}", run.describe());
    }
}
