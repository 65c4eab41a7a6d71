//! A single robot that charges.

use super::model_battery::reading;
use super::*;
use crate::{Laps, SkipReason};

/// From (1, 5) to (9, 5) and back, with a charger at (5, 7) and too little charge to do without it.
fn outing(change: impl FnOnce(&mut Mission)) -> Bench {
    let (mut bench, mut request) =
        (Bench::with_robot(1.0, 5.0), request("", None, &[[9.0, 5.0]], End::Start));
    let mission = &mut request.mission;
    (mission.robots[0].range, mission.robots[0].charge) = (Some(40.0), Some(0.25));
    (mission.chargers, mission.charge_time) = (vec![Point::new(5.0, 7.0)], 100.0);
    change(mission);
    bench.play(Event::Config(Config { state_file: "state.json".into(), ..Config::default() }));
    bench.play(send(request));
    bench
}

impl Bench {
    /// The gauge shows a value for some seconds.
    fn gauge(&mut self, reading: Reading, seconds: f64) {
        for _ in 0..(seconds * 5.0) as u32 {
            self.play(Event::Battery(String::new(), reading));
            self.idle(0.2);
        }
    }
}

fn at_charger() -> Bench {
    let mut bench = outing(|_| {});
    bench.drive(|_| true);
    bench.gauge(reading(0.14), 1.0);
    assert_eq!((bench.status(), bench.answer().robots[0].charger), (Status::Charging, Some(0)));
    bench
}

#[test]
fn without_readings_the_metres_and_the_charge_time_count() {
    let mut bench = outing(|_| {});
    assert!(bench.answer().message.contains("with 1 stop to charge"), "{}", bench.answer().message);
    bench.drive(|_| true);
    assert_eq!((bench.status(), bench.answer().robots[0].charge), (Status::Charging, Some(15)));
    bench.idle(30.0);
    assert_eq!(bench.status(), Status::Charging);
    bench.idle(10.0);
    bench.drive(|_| true);
    assert_eq!((bench.status(), &bench.answer().reached[..]), (Status::Completed, &[0][..]));
}

#[test]
fn with_readings_only_they_end_a_stop() {
    let mut bench = at_charger();
    bench.gauge(reading(0.14), 55.0);
    assert!(bench.status() == Status::Charging && bench.answer().warnings.is_empty());
    bench.gauge(reading(0.14), 10.0);
    assert!(bench.answer().warnings[0].starts_with("the robot does not charge"));
    bench.gauge(reading(0.7), 3.0);
    assert!(bench.status() == Status::Ok && bench.answer().plan.routes[0].charges.is_empty());
}

#[test]
fn a_battery_that_is_full_early_lets_the_robot_go() {
    let mut bench = outing(|mission| mission.laps = Laps::Endless);
    bench.drive(|_| true);
    bench.gauge(reading(0.8), 10.0);
    assert_eq!(bench.status(), Status::Charging);
    bench.gauge(Reading { supply: Supply::Full, ..reading(0.8) }, 5.0);
    assert_eq!(bench.status(), Status::Ok);
}

#[test]
fn a_charger_that_is_skipped_is_done_without() {
    let mut bench = at_charger();
    assert_eq!(bench.call(Command::Skip).unwrap(), "gave up charger 0 for this lap");
    assert_eq!(bench.states(), [GoalState::Blocked(SkipReason::OutOfRange)]);
    assert!(bench.answer().warnings.contains(&"charger 0 is given up".into()));
}

#[test]
fn a_sudden_drop_sends_the_robot_to_charge_and_costs_no_goal() {
    let mut bench = outing(|mission| mission.robots[0].charge = None);
    bench.gauge(reading(1.0), 1.0);
    assert!(bench.answer().plan.routes[0].charges.is_empty());
    bench.drive(|bench| bench.robot().x < 3.0);
    bench.gauge(reading(0.2), 3.0);
    assert_eq!((bench.order(), bench.answer().plan.routes[0].charges[0].after), (&[0][..], 0));
}

#[test]
fn a_robot_that_can_get_nowhere_says_so_until_it_has_charge() {
    let mut bench = outing(|mission| mission.robots[0].end = End::At(Point::new(9.0, 9.0)));
    bench.gauge(reading(0.02), 2.0);
    assert_eq!(bench.status(), Status::Waiting);
    bench.idle(70.0);
    assert_eq!(bench.status(), Status::EndUnreachable);
    assert!(bench.answer().message.contains("the robot has charge for 0.8 m of 40.0"));
    bench.gauge(reading(0.9), 1.0);
    assert_eq!(bench.status(), Status::Ok);
}

#[test]
fn a_restart_keeps_the_charge_and_waits_for_the_readings() {
    let (saved, mut bench) = (at_charger().saved(), Bench::with_robot(5.0, 7.0));
    bench.play(Event::Restore(saved.into()));
    bench.idle(50.0);
    assert_eq!((bench.status(), bench.answer().robots[0].charge), (Status::Charging, Some(14)));
}

#[test]
fn a_robot_that_is_shut_off_from_its_charger_keeps_half_its_charge() {
    for (charge, state) in
        [(0.9, GoalState::Pending), (0.55, GoalState::Blocked(SkipReason::OutOfRange))]
    {
        let mut bench = outing(|mission| {
            (mission.goals[0].point, mission.chargers[0]) =
                (Point::new(4.0, 5.0), Point::new(8.0, 5.0));
            mission.robots[0].charge = Some(charge);
        });
        bench.play(wall(100));
        bench.idle(1.1);
        assert_eq!(bench.states(), [state]);
    }
}

#[test]
fn a_robot_whose_end_is_out_of_range_still_charges_and_serves_its_goals() {
    let mut bench = outing(|mission| {
        (mission.robots[0].range, mission.robots[0].charge) = (Some(10.0), Some(0.4));
        (mission.goals[0].point, mission.chargers[0]) =
            (Point::new(1.0, 3.0), Point::new(1.0, 2.0));
        (mission.robots[0].end, mission.charge_time) = (End::At(Point::new(9.5, 9.5)), 0.0);
    });
    bench.drive(|_| true);
    assert_eq!((bench.status(), &bench.answer().reached[..]), (Status::Waiting, &[0][..]));
    assert!(bench.answer().message.contains("does not get it to its end"));
}
