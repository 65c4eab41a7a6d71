use super::super::report::publisher::GRACE;
use super::super::world::maps::REST;
use super::*;
use crate::planner::Tables;

fn walled() -> FramedMap {
    let mut map = room();
    let area = map.map.area(50, 30, 2, 40, 80).unwrap();
    Arc::make_mut(&mut map.map).overwrite(&area, &[100; 80]);
    map
}

/// Such a grid has a corner graph, whose landmark tables are built in the background.
fn without_soft_costs() -> Bench {
    let mut bench = Bench::new();
    bench.send(Event::Config(Config { inflation_radius: 0.0, ..Config::default() }));
    bench
}

#[test]
fn an_identical_map_or_patch_starts_no_work() {
    let mut bench = Bench::in_room();
    bench.play(crossing("a"));
    bench.send(whole(room()));
    bench.send(block(10, 10, 5, 5, 0));
    bench.send(Event::Config(Config::default()));
    assert_eq!((bench.jobs.len(), bench.shown.len()), (0, 1));
}

#[test]
fn a_mission_is_planned_on_every_map_that_came_before_it() {
    let mut bench = Bench::in_room();
    bench.pass(REST);
    bench.send(block(0, 0, 1, 1, 100));
    bench.send(block(50, 30, 2, 40, 100));
    bench.send(crossing("a"));
    bench.finish(is_preparation);
    assert!(!bench.jobs.iter().any(is_plan));
    bench.settle();
    assert!(bench.shown[0].plan.routes[0].length > 8.5);
}

#[test]
fn a_blocked_route_is_withdrawn_if_its_successor_or_the_maps_preparation_is_slow() {
    let mut bench = Bench::in_room();
    bench.play(crossing("a"));
    bench.send(block(50, 30, 2, 40, 100));
    assert!(bench.state.has_timers());
    bench.wait(GRACE);
    assert_eq!((bench.answer().status, bench.leg.len()), (Status::Replanning, 0));
    bench.settle();
    assert!(bench.answer().plan.routes[0].length > 8.5);
}

#[test]
fn a_plan_that_a_newer_map_blocks_is_never_shown() {
    let mut bench = Bench::in_room();
    bench.send(crossing("a"));
    bench.send(block(50, 30, 2, 40, 100));
    bench.finish(is_plan);
    bench.settle();
    assert_eq!(bench.shown.len(), 1);
    assert!(bench.answer().plan.routes[0].length > 8.5);
}

#[test]
fn a_stream_of_patches_starves_neither_plans_nor_tables() {
    let mut bench = without_soft_costs();
    bench.send(whole(walled()));
    bench.send(crossing("a"));
    for column in 0..3 {
        bench.pass(REST);
        bench.send(block(column, 0, 1, 1, 100));
        bench.finish(is_preparation);
    }
    bench.finish(is_plan);
    assert_eq!(bench.answer().status, Status::Ok);
    bench.finish(is_tables);
    bench.settle();
    assert_eq!(bench.state.health().tables, Some(Tables::Kept));
}

#[test]
fn a_change_beside_the_route_is_prepared_after_a_rest_and_one_across_it_at_once() {
    let mut bench = Bench::in_room();
    bench.play(crossing("a"));
    bench.send(block(0, 0, 1, 1, 100));
    assert!(!bench.jobs.iter().any(is_preparation) && bench.state.has_timers());
    bench.wait(REST);
    bench.finish(is_preparation);
    bench.send(block(50, 30, 2, 40, 100));
    assert!(bench.jobs.iter().any(is_preparation));
}

#[test]
fn tables_are_dropped_when_a_cost_falls_and_built_again_after_a_rest() {
    let mut bench = without_soft_costs();
    bench.send(whole(walled()));
    bench.finish(is_preparation);
    bench.pass(Duration::from_secs(1));
    bench.finish(is_tables);
    bench.play(block(50, 30, 2, 10, 0));
    assert_eq!(bench.state.health().tables, Some(Tables::Missing));
    bench.wait(Duration::from_secs(4));
    bench.settle();
    assert_eq!(bench.state.health().tables, Some(Tables::Fresh));
}

#[test]
fn a_map_with_no_free_cell_withdraws_the_route() {
    let mut bench = Bench::in_room();
    bench.play(crossing("a"));
    for full in [whole(filled(100)), whole(filled(-1)), block(0, 0, 100, 100, 100)] {
        bench.play(full);
        assert_eq!(bench.status(), Status::InvalidMap);
        bench.play(whole(room()));
        assert_eq!((bench.status(), bench.state.health().map_trouble), (Status::Ok, None));
    }
}

/// The first cell's value after messages that each set it: `m` or `p` for a map or a patch, and
/// its stamp, which is also the value. Capitals are latched, `t` is a transform, and `-` lets the time
/// for overtaking pass.
fn value_after(messages: &str) -> i8 {
    let mut bench = Bench::new();
    // The node's own clock says nothing of these stamps.
    bench.now.ros = 1.7e9;
    for word in messages.split(' ') {
        let value: i8 = word[1..].parse().unwrap_or(0);
        let stamp = (value > 0).then(|| value.into());
        let sent = Sent { stamp, is_latched: word.starts_with(char::is_uppercase) };
        match &word.to_lowercase()[..1] {
            "m" => bench.send(Event::Map(Ok(filled(value)), sent)),
            "p" => bench.send(Event::Patch(patch(0, 0, 1, 1, value), sent)),
            "t" => bench.send(Event::Transforms(vec![stamped("map", "odom", [0.0; 3], stamp)])),
            _ => bench.wait(super::super::world::map_order::OVERTAKING),
        }
    }
    bench.state.health().map.unwrap().map.values[0]
}

#[test]
fn the_map_is_the_newest_that_was_sent_in_any_order_of_arrival() {
    let mut rng = fastrand::Rng::with_seed(1);
    for _ in 0..200 {
        let kinds = [(); 4].map(|()| rng.choice(["m", "p"]).unwrap());
        let mut words: Vec<_> = (51..).zip(kinds).map(|(at, kind)| format!("{kind}{at}")).collect();
        words.push("m50".into());
        rng.shuffle(&mut words);
        assert_eq!(value_after(&words.join(" ")), 54, "{words:?}");
    }
}

#[test]
fn latched_unstamped_and_reset_messages_find_their_place() {
    for (messages, value) in [
        ("p60 - m1", 60),
        ("p1 - m60", 60),
        ("p0 m9", 0),
        ("m9 p0", 0),
        ("m9 p20 m0", 0),
        ("m9 p20 - m9", 20),
        ("m60 p61 m2 p3", 3),
        ("m30 - m29", 29),
        ("m60 - p2", 2),
        ("M60 M2", 60),
        ("M1 P60 P2", 60),
        ("t7 m6 t1 m1", 1),
        ("t7 m6 m1 p2 t2", 2),
        ("m60 p2", 60),
    ] {
        assert_eq!(value_after(messages), value, "{messages}");
    }
}

#[test]
fn a_new_obstacle_counts_though_its_stamp_is_reused_or_far_back() {
    let at = |stamp| Sent { stamp: Some(stamp), is_latched: false };
    for obstacle in
        [Event::Map(Ok(filled(70)), at(500.0)), Event::Patch(patch(0, 0, 1, 1, 70), at(0.6))]
    {
        let mut bench = Bench::new();
        bench.now.ros = 1.7e9;
        bench.send(Event::Map(Ok(room()), at(500.0)));
        bench.send(Event::Patch(patch(5, 5, 1, 1, 30), at(501.0)));
        bench.send(obstacle);
        assert_eq!(bench.state.health().map.unwrap().map.values[0], 70);
    }
}

#[test]
fn a_map_in_another_frame_takes_the_route_down_until_tf_links_them() {
    let mut bench = Bench::in_room();
    bench.play(crossing("a"));
    bench.play(whole(FramedMap { frame: "site".into(), ..room() }));
    assert_eq!((bench.leg.len(), bench.refused[0].status), (0, Status::UnknownFrame));
    bench.play(link("site", "map", 0.0, 2.0, 0.0));
    assert_eq!(bench.answer().frame, "site");
    assert!(is_at(&bench.path()[0], [1.0, 7.0]));
}
