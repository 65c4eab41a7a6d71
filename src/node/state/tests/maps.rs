use super::super::pilot::GRACE;
use super::*;

fn walled() -> Chart {
    let mut chart = room();
    Arc::make_mut(&mut chart.map).patch(50, 30, 2, 40, &[100; 80]).unwrap();
    chart
}

#[test]
fn an_identical_map_or_patch_starts_no_work() {
    let mut bench = Bench::in_room();
    bench.play(crossing("a"));
    bench.send(Event::Map(Ok(room())));
    bench.send(block(10, 10, 5, 5, 0));
    bench.send(Event::Config(Config::default()));
    assert_eq!((bench.jobs.len(), bench.shown.len()), (0, 1));
}

#[test]
fn a_mission_is_planned_on_every_map_that_came_before_it() {
    let mut bench = Bench::in_room();
    bench.send(block(0, 0, 1, 1, 100));
    bench.send(block(50, 30, 2, 40, 100));
    bench.send(crossing("a"));
    bench.finish(is_preparation);
    assert!(!bench.jobs.iter().any(is_plan));
    bench.settle();
    assert!(bench.shown[0].plan.routes[0].length > 8.5);
}

#[test]
fn a_blocked_route_is_withdrawn_if_its_successor_is_slow() {
    let mut bench = Bench::in_room();
    bench.play(crossing("a"));
    bench.send(block(50, 30, 2, 40, 100));
    bench.finish(is_preparation);
    assert!(bench.state.is_waiting());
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
    bench.finish(is_preparation);
    bench.settle();
    assert_eq!(bench.shown.len(), 1);
    assert!(bench.answer().plan.routes[0].length > 8.5);
}

#[test]
fn a_stream_of_patches_starves_neither_plans_nor_tables() {
    let mut bench = Bench::new();
    bench.send(Event::Map(Ok(walled())));
    bench.send(crossing("a"));
    for column in 0..3 {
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
fn tables_are_dropped_when_a_cost_falls_and_built_again_after_a_rest() {
    let mut bench = Bench::new();
    bench.send(Event::Map(Ok(walled())));
    bench.finish(is_preparation);
    bench.now += Duration::from_secs(1);
    bench.finish(is_tables);
    bench.play(block(50, 30, 2, 10, 0));
    assert_eq!(bench.state.health().tables, Some(Tables::Missing));
    bench.wait(Duration::from_secs(4));
    bench.settle();
    assert_eq!(bench.state.health().tables, Some(Tables::Fresh));
}

#[test]
fn a_map_with_no_free_cell_is_refused_but_a_patch_like_it_withdraws_the_route() {
    let mut bench = Bench::in_room();
    bench.play(crossing("a"));
    bench.play(Event::Map(Ok(filled(100))));
    assert!(bench.shown.iter().all(|answer| answer.status == Status::Ok));
    assert_eq!(bench.state.health().chart, Some(&room()));
    assert_eq!(bench.state.health().map_trouble.unwrap().status, Status::InvalidMap);
    bench.play(block(0, 0, 100, 100, 100));
    assert_eq!((bench.answer().status, bench.leg.len()), (Status::InvalidMap, 0));
    bench.play(Event::Map(Ok(room())));
    assert_eq!((bench.answer().status, bench.state.health().map_trouble), (Status::Ok, None));
}

#[test]
fn a_map_in_another_frame_takes_the_route_down_until_tf_links_them() {
    let mut bench = Bench::in_room();
    bench.play(crossing("a"));
    bench.play(Event::Map(Ok(Chart { frame: "site".into(), ..room() })));
    assert_eq!((bench.leg.len(), bench.refused[0].status), (0, Status::UnknownFrame));
    bench.play(link("site", "map", 0.0, 2.0, 0.0));
    assert_eq!(bench.answer().frame, "site");
    assert!(is_at(&bench.path()[0], [1.0, 7.0]));
}
