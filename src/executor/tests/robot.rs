use super::super::jobs::replanner::{DRIVING_REST, LEAST_REST};
use super::*;
use crate::RobotType;

impl Bench {
    /// Changes a corner of the map that no route comes near.
    fn flicker(&mut self) {
        let value = self.state.health().map.unwrap().map.values[0];
        self.play(block(0, 0, 1, 1, 100 - value));
    }
}

#[test]
fn a_closed_tour_ends_where_it_began_however_often_it_is_replanned() {
    let mut bench = Bench::in_room();
    bench.send(robot_at(2.0, 2.0));
    bench.play(mission("", None, &[[8.0, 2.0], [8.0, 8.0], [2.0, 8.0]], End::Start));
    let order = bench.order().to_vec();
    bench.drive(|bench| {
        bench.flicker();
        true
    });
    assert_eq!((bench.answer().status, &bench.answer().reached), (Status::Completed, &order));
    for answer in bench.shown.iter().filter(|answer| answer.status == Status::Ok) {
        let route = &answer.plan.routes[0];
        assert!(is_at(route.path.last().unwrap(), [2.0, 2.0]));
        assert_eq!([&answer.reached[..], &route.order].concat(), order);
    }
}

#[test]
fn a_goal_that_the_route_passes_out_of_turn_is_not_dropped() {
    let mut bench = Bench::in_room();
    bench.send(robot_at(1.0, 5.0));
    let mut request = request("", None, &[[9.0, 5.0], [5.0, 5.0]], End::Any);
    request.mission.keep_order = true;
    bench.play(send(request));
    bench.drive(|_| true);
    assert_eq!(bench.answer().reached, [0, 1]);
    assert!((bench.robot().x - 5.0).abs() <= 0.3);
}

#[test]
fn reached_goals_stay_dropped_and_the_missions_start_is_left_behind() {
    let mut bench = Bench::in_room();
    let tour = || mission("a", Some([1.0, 5.0]), &[[3.0, 5.0], [9.0, 5.0]], End::Any);
    bench.send(robot_at(1.0, 5.0));
    bench.play(tour());
    bench.drive(|bench| bench.robot().x < 5.0);
    let count = bench.shown.len();
    bench.play(tour());
    assert_eq!((bench.shown.len(), bench.order()), (count + 1, &[1][..]));
    assert!(is_at(&bench.path()[0], [bench.robot().x, 5.0]));
    assert!(bench.call(Command::Undo).is_ok() && bench.call(Command::Undo).is_err());
    assert_eq!(bench.answer().status, Status::Completed);
    bench.play(click("map", 5.0, 8.0));
    assert_eq!((bench.answer().goals.len(), bench.order()), (1, &[0][..]));
}

#[test]
fn a_click_just_before_the_last_stop_is_not_lost() {
    let mut bench = Bench::in_room();
    bench.send(robot_at(1.0, 5.0));
    bench.play(click("map", 1.5, 5.0));
    bench.send(click("map", 9.0, 5.0));
    bench.play(robot_at(1.5, 5.0));
    assert_eq!((&bench.answer().reached[..], bench.order()), (&[0][..], &[1][..]));
}

#[test]
fn near_equal_orders_do_not_flip() {
    let mut bench = Bench::in_room();
    bench.send(robot_at(5.02, 5.0));
    bench.play(mission("", None, &[[1.05, 5.0], [8.95, 5.0]], End::Any));
    let order = bench.order().to_vec();
    for x in [4.92, 5.08, 4.95, 5.05] {
        bench.pass(LEAST_REST);
        bench.send(robot_at(x, 5.0));
        bench.flicker();
        assert!(is_at(&bench.path()[0], [x, 5.0]));
        assert_eq!(bench.order(), order);
    }
}

#[test]
fn a_robot_that_strays_gets_a_new_route_and_a_driving_one_is_left_in_peace() {
    let mut bench = Bench::in_room();
    bench.send(robot_at(1.0, 5.0));
    bench.play(mission("", None, &[[9.0, 5.0]], End::Any));
    for y in [5.45, 5.9, 6.35] {
        bench.play(robot_at(1.0, y));
        assert_eq!(bench.shown.len(), 1);
    }
    bench.play(robot_at(1.0, 6.8));
    assert!(is_at(&bench.leg[0], [1.0, 6.8]));
    bench.flicker();
    assert_eq!(bench.shown.len(), 2);
    bench.wait(DRIVING_REST);
    bench.settle();
    assert_eq!(bench.shown.len(), 3);
}

#[test]
fn a_blocked_start_is_tried_again_when_the_robot_moves() {
    let mut bench = Bench::in_room();
    bench.send(block(10, 10, 30, 30, 100));
    bench.send(robot_at(2.5, 2.5));
    bench.play(mission("", None, &[[9.0, 5.0]], End::Any));
    assert_eq!(bench.answer().status, Status::StartBlocked);
    for step in 1..=6 {
        bench.play(robot_at(2.5 + 0.4 * f64::from(step), 2.5));
    }
    assert_eq!(bench.answer().status, Status::Ok);
}

#[test]
fn the_leg_keeps_beginning_at_a_robot_that_drives_it() {
    let mut bench = Bench::with_robot(1.0, 5.0);
    bench.play(mission("", None, &[[9.0, 5.0]], End::Any));
    bench.drive(|bench| {
        assert!(bench.leg.first().is_none_or(|first| bench.robot().x - first.x < 1.2));
        true
    });
    assert_eq!(bench.shown.len(), 2, "only the leg is published again");
}

#[test]
fn a_robot_away_from_the_missions_start_gets_no_leg_but_its_own() {
    let mut bench = Bench::with_robot(8.0, 8.0);
    bench.send(mission("", Some([1.0, 1.0]), &[[4.0, 1.0]], End::Start));
    bench.finish(is_plan);
    assert!(is_at(&bench.path()[0], [1.0, 1.0]) && bench.leg.is_empty());
    assert!(bench.answer().message.contains("not at the start"));
    bench.settle();
    assert!(is_at(&bench.leg[0], [8.0, 8.0]) && is_at(bench.path().last().unwrap(), [1.0, 1.0]));
}

#[test]
fn an_aerial_robot_is_replanned_from_the_air_and_still_lands() {
    for end in [End::Any, End::Start] {
        let mut bench = Bench::in_room();
        let config = Config { robot_type: RobotType::Aerial, land: true, ..Config::default() };
        bench.send(Event::Config(config));
        bench.send(robot_at(2.0, 2.0));
        bench.play(mission("", None, &[[8.0, 2.0], [8.0, 8.0]], end));
        let mut heights = Vec::new();
        bench.drive(|bench| {
            bench.flicker();
            heights.extend(bench.robot().z);
            true
        });
        assert_eq!((bench.answer().status, bench.answer().reached.len()), (Status::Completed, 2));
        let top = heights.iter().position(|&z| z > 1.999).unwrap();
        assert!(heights[..top].is_sorted() && heights[top..].is_sorted_by(|a, b| a + 1e-9 >= *b));
        assert!(heights[heights.len() - 1] < 0.3);
    }
}

#[test]
fn a_robot_that_falls_back_is_not_sent_through_what_came_behind_it() {
    let mut bench = Bench::with_robot(1.0, 5.0);
    bench.play(crossing("a"));
    bench.drive(|bench| bench.robot().x < 4.5);
    bench.send(block(38, 49, 2, 2, 100));
    bench.wait(report::publisher::GRACE);
    assert_eq!(bench.status(), Status::Ok);
    for x in [4.4, 4.1, 3.8, 3.5] {
        bench.send(robot_at(x, 5.45));
    }
    bench.wait(report::publisher::GRACE);
    assert_eq!((bench.status(), bench.leg.len()), (Status::Replanning, 0));
    bench.settle();
    assert!(is_at(&bench.leg[0], [3.5, 5.45]));
    assert!(bench.leg.iter().all(|pose| (pose.x - 3.9).hypot(pose.y - 5.0) > 0.2));
}

#[test]
fn a_robot_that_stands_away_from_its_leg_gets_one_from_where_it_is() {
    let mut bench = Bench::with_robot(1.0, 5.0);
    bench.play(crossing("a"));
    for y in [5.35, 5.7] {
        bench.play(robot_at(1.0, y));
    }
    bench.idle(2.0);
    assert!(is_at(&bench.leg[0], [1.0, 5.0]));
    bench.idle(2.0);
    assert!(is_at(&bench.leg[0], [1.0, 5.7]));
}
