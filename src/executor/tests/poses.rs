//! Poses that are missing, old or have jumped.

use super::*;
use crate::RobotType;

impl Bench {
    /// Sends stamped transforms at 10 Hz: odometry, and `map` to `odom` if there is a correction.
    fn report(&mut self, seconds: f64, at: [f64; 3], correction: Option<[f64; 3]>) {
        for _ in 0..(seconds * 10.0).round() as u32 {
            self.pass(Duration::from_millis(100));
            let stamp = Some(self.now.ros);
            let odometry = stamped("odom", "base_link", at, stamp);
            let correction = correction.map(|by| stamped("map", "odom", by, stamp));
            self.play(Event::Transforms(correction.into_iter().chain([odometry]).collect()));
        }
    }

    fn stand(&mut self, seconds: f64, x: f64, y: f64) {
        self.report(seconds, [x, y, 0.0], Some([0.0; 3]));
    }

    /// With a mission from (1, 5) to (9, 5).
    fn localized(end: End) -> Self {
        let mut bench = Self::in_room();
        bench.stand(0.5, 1.0, 5.0);
        bench.play(mission("", None, &[[9.0, 5.0]], end));
        bench
    }

    #[track_caller]
    fn assert_lost(&self, cause: &str) {
        assert_eq!((self.status(), self.answer().reached.len()), (Status::NoPose, 0));
        assert!(self.answer().message.contains(cause), "{}", self.answer().message);
    }
}

#[test]
fn a_link_that_falls_silent_withdraws_the_leg_and_reaches_nothing() {
    let mut bench = Bench::localized(End::Any);
    for step in 0..=80 {
        bench.report(0.1, [1.0 + 0.1 * f64::from(step), 5.0, 0.0], None);
    }
    bench.assert_lost(r#"from "map" to "odom" is over 3 s old"#);
    bench.stand(0.1, 9.0, 5.0);
    assert_eq!(bench.status(), Status::Completed);
}

#[test]
fn a_stamp_that_stands_still_or_lags_is_old_however_often_it_is_sent() {
    for lag in [None, Some(20.0)] {
        let mut bench = Bench::in_room();
        bench.play(mission("", None, &[[9.0, 5.0]], End::Any));
        for _ in 0..40 {
            bench.pass(Duration::from_millis(100));
            // The first is from another clock than the node's.
            let stamp = lag.map_or(1.7e9, |lag| bench.now.ros - lag);
            bench.play(Event::Transforms(vec![stamped(
                "map",
                "base_link",
                [1.0, 5.0, 0.0],
                Some(stamp),
            )]));
        }
        bench.assert_lost("old");
    }
}

#[test]
fn odometry_that_is_not_on_the_map_is_no_pose_and_the_action_says_so_too() {
    let mut bench = Bench::in_room();
    bench.report(0.1, [1.0, 5.0, 0.0], None);
    bench.play(crossing("a"));
    bench.assert_lost(r#"does not link the frame "base_link" to "map""#);
    bench.play(Event::ActionGoal([0; 16], request("", None, &[[9.0, 5.0]], End::Any)));
    bench.idle(2.0);
    assert_eq!(bench.replies[0].1.status, Status::NoPose);
}

#[test]
fn a_robot_under_another_name_gets_no_leg_from_the_first_goal() {
    let mut bench = Bench::in_room();
    bench.play(link("map", "base_footprint", 1.0, 1.0, 0.0));
    bench.play(mission("", None, &[[9.0, 5.0], [3.0, 3.0]], End::Any));
    assert_eq!((bench.order().len(), bench.leg.len()), (2, 0));
    assert!(bench.answer().warnings[0].contains("base_link"));
}

#[test]
fn a_pose_that_jumps_onto_the_goal_and_back_reaches_nothing() {
    for (seconds, metres) in [(0.1, 8.0), (0.9, 8.0), (0.5, 1.1)] {
        let mut bench = Bench::localized(End::Any);
        bench.stand(2.0, 9.0 - metres, 5.0);
        for _ in 0..10 {
            bench.stand(seconds, 9.0, 5.0);
            bench.assert_lost("jumped");
            bench.stand(0.1, 9.0 - metres, 5.0);
            assert_eq!((bench.status(), bench.answer().reached.len()), (Status::Ok, 0));
        }
    }
}

#[test]
fn silence_does_not_confirm_a_jump() {
    let mut bench = Bench::localized(End::Any);
    bench.stand(0.2, 9.0, 5.0);
    bench.idle(5.0);
    bench.assert_lost("old");
}

#[test]
fn a_quick_robot_is_not_taken_to_jump() {
    let mut bench = Bench::new();
    let (mut x, mut speed) = (0.0, 0.0_f64);
    for _ in 0..100 {
        speed = (speed + 0.5).min(25.0);
        x += speed / 10.0;
        bench.stand(0.1, x, 0.0);
        assert!(bench.state.health().localization.known().is_some(), "at {speed} m/s");
    }
}

#[test]
fn a_pose_that_is_corrected_before_the_robot_sets_out_moves_the_tours_end() {
    let mut bench = Bench::localized(End::Start);
    bench.report(1.2, [1.0, 5.0, 0.0], Some([2.0, 3.0, 0.0]));
    assert!(is_at(&bench.leg[0], [3.0, 8.0]) && is_at(bench.path().last().unwrap(), [3.0, 8.0]));
}

#[test]
fn a_reset_simulation_goes_on_from_where_the_robot_is_put() {
    let mut bench = Bench::localized(End::Start);
    (10..50).for_each(|step| bench.stand(0.1, f64::from(step) / 10.0, 5.0));
    bench.now.ros = 0.0;
    bench.wait(Duration::from_millis(10));
    assert_eq!(bench.status(), Status::NoPose);
    bench.stand(1.2, 2.0, 2.0);
    assert!(is_at(&bench.leg[0], [2.0, 2.0]) && is_at(bench.path().last().unwrap(), [1.0, 5.0]));
}

#[test]
fn a_drone_in_mid_descent_goes_on_down_unless_it_is_put_elsewhere() {
    let mut bench = Bench::with_robot(2.0, 2.0);
    let config = Config { robot_type: RobotType::Aerial, land: true, ..Config::default() };
    bench.send(Event::Config(config));
    bench.play(mission("", None, &[[5.0, 2.0]], End::Start));
    bench.drive(|bench| bench.answer().reached.is_empty() || bench.robot().z > Some(1.0));
    let highest = |bench: &Bench| bench.leg.iter().map(|pose| pose.z).fold(0.0, f64::max);
    bench.play(link("map", "base_link", 8.0, 8.0, 1.0));
    bench.play(link("map", "base_link", 2.1, 2.1, 1.0));
    assert!(bench.status() == Status::Ok && highest(&bench) < 1.01);
    bench.play(link("map", "base_link", 8.0, 8.0, 1.0));
    bench.idle(1.1);
    assert!(is_at(&bench.leg[0], [8.0, 8.0]) && highest(&bench) > 1.99);
    bench.drive(|_| true);
    assert_eq!(bench.status(), Status::Completed);
    assert!(
        super::super::robot::localization::distance(&bench.robot(), &Point::new(2.0, 2.0)) < 0.3
    );
}

#[test]
fn one_wild_sample_reaches_nothing_though_a_spurt_could_explain_it() {
    for (gap, metres) in [(1.1, 2.3), (0.0, 0.68)] {
        let mut bench = Bench::localized(End::Any);
        bench.stand(2.0, 9.0 - metres, 5.0);
        bench.idle(gap);
        bench.stand(0.1, 9.0, 5.0);
        bench.stand(2.0, 9.0 - metres, 5.0);
        assert_eq!((bench.status(), bench.answer().reached.len()), (Status::Ok, 0));
    }
}

#[test]
fn a_goal_in_the_robots_frame_waits_for_a_pose_that_is_trusted() {
    let mut bench = Bench::localized(End::Any);
    bench.stand(0.2, 7.0, 8.0);
    bench.play(Event::Edit(
        Edit::Goals(framed("base_link", vec![Point::new(1.0, 0.0).into()])),
        None,
    ));
    assert_eq!(bench.refused[0].status, Status::NoPose);
    bench.stand(0.1, 1.0, 5.0);
    assert!(is_at(bench.path().last().unwrap(), [2.0, 5.0]));
}

#[test]
fn a_dive_is_warned_of_while_it_lies_ahead_and_a_landing_at_home_is_not() {
    for (ground, warnings) in [(30.0, 1), (0.0, 0)] {
        let mut bench = Bench::in_room();
        let config = Config {
            robot_type: RobotType::Aerial,
            altitude: 6.0,
            land: true,
            ..Config::default()
        };
        bench.send(Event::Config(config));
        bench.send(link("map", "base_link", 2.0, 2.0, ground));
        bench.play(mission("", None, &[[5.0, 2.0]], End::Start));
        bench.drive(|bench| (bench.robot().z.unwrap() - ground).abs() < 5.0);
        bench.play(click("map", 5.0, 5.0));
        assert_eq!(bench.answer().warnings.len(), warnings);
    }
}
