use super::*;

#[test]
fn a_mission_waits_for_its_map_but_not_for_landmarks() {
    let mut bench = Bench::new();
    bench.play(crossing("early"));
    assert_eq!(bench.refused[0].status, Status::NoMap);
    bench.send(whole(room()));
    bench.finish(is_preparation);
    bench.finish(is_plan);
    assert_eq!((bench.answer().status, &*bench.answer().mission_id), (Status::Ok, "early"));
    assert!(bench.jobs.iter().any(is_tables));
}

#[test]
fn the_result_for_an_older_mission_is_never_shown() {
    let mut bench = Bench::in_room();
    bench.send(crossing("old"));
    let result = bench.run(is_plan);
    bench.send(crossing("middle"));
    bench.send(crossing("new"));
    bench.play(result);
    assert_eq!(bench.shown.iter().map(|answer| &answer.mission_id).collect::<Vec<_>>(), ["new"]);
}

#[test]
fn a_cleared_mission_does_not_come_back() {
    let mut bench = Bench::in_room();
    bench.send(crossing("a"));
    let result = bench.run(is_plan);
    bench.call(Command::Clear).unwrap();
    bench.play(result);
    bench.play(block(0, 0, 1, 1, 100));
    assert_eq!(bench.shown.iter().map(|answer| answer.status).collect::<Vec<_>>(), [Status::Idle]);
}

#[test]
fn clicks_add_up_before_and_after_the_map() {
    let mut bench = Bench::new();
    bench.send(click("world", 1.0, 1.0));
    bench.send(click("world", 2.0, 1.0));
    bench.send(whole(FramedMap { frame: "world".into(), ..room() }));
    bench.play(click("", 3.0, 1.0));
    assert_eq!((bench.order(), &*bench.answer().frame), (&[0, 1, 2][..], "world"));
    assert_eq!(bench.call(Command::Undo).unwrap(), "removed goal 2");
    assert_eq!(bench.order(), [0, 1]);
}

#[test]
fn a_goal_list_keeps_the_rest_of_the_mission() {
    let mut bench = Bench::in_room();
    bench.play(mission("tour", Some([1.0, 1.0]), &[], End::Start));
    assert_eq!(bench.answer().status, Status::Idle);
    bench.send(link("map", "shelf", 5.0, 5.0, 0.0));
    bench.play(Event::Edit(Edit::Goals(framed("shelf", vec![Point::new(1.0, 0.0).into()])), None));
    let route = &bench.answer().plan.routes[0];
    assert!(is_at(&route.path[route.arrivals[0]], [6.0, 5.0]));
    assert!(is_at(route.path.last().unwrap(), [1.0, 1.0]));
}

#[test]
fn a_bad_request_leaves_the_standing_mission_alone() {
    let mut bench = Bench::in_room();
    bench.play(crossing("good"));
    bench.play(mission("nan", None, &[[f64::NAN, 1.0]], End::Any));
    bench.play(mission("far", Some([-5.0, 1.0]), &[[1.0, 1.0]], End::Any));
    bench.play(click("nowhere", 1.0, 1.0));
    let statuses: Vec<_> = bench.refused.iter().map(|answer| answer.status).collect();
    assert_eq!(statuses, [Status::InvalidMission, Status::InvalidMission, Status::UnknownFrame]);
    assert_eq!(bench.shown.len(), 1);
    bench.play(click("map", 9.0, 9.0));
    assert_eq!((bench.order(), &*bench.answer().mission_id), (&[0, 1][..], "good"));
}

#[test]
fn goals_in_an_unknown_frame_wait_for_tf_and_then_stay_put() {
    let mut bench = Bench::in_room();
    let goals = vec![Point::new(0.0, 0.0).into(), Point::new(2.0, 0.0).into()];
    bench.play(Event::Edit(Edit::Goals(framed("cart", goals)), None));
    assert_eq!((bench.refused[0].status, bench.shown.len()), (Status::UnknownFrame, 0));
    bench.play(link("map", "cart", 3.0, 3.0, 0.0));
    bench.play(link("map", "cart", 7.0, 7.0, 0.0));
    bench.play(block(0, 0, 1, 1, 100));
    bench.idle(1.0);
    assert_eq!(bench.shown.len(), 2);
    assert!(is_at(&bench.path()[0], [3.0, 3.0]));
}

#[test]
fn the_start_is_the_missions_then_tfs_then_the_initial_pose_then_the_first_goal() {
    let mut bench = Bench::in_room();
    let steps = [
        (mission("", None, &[[8.0, 8.0], [8.0, 2.0]], End::Any), [8.0, 8.0]),
        (Event::InitialPose(framed("map", Point::new(1.0, 1.0))), [1.0, 1.0]),
        (robot_at(2.0, 2.0), [2.0, 2.0]),
        (Event::InitialPose(framed("map", Point::new(1.0, 4.0))), [2.0, 2.0]),
        (mission("", Some([2.2, 2.2]), &[[8.0, 8.0]], End::Any), [2.2, 2.2]),
        (block(0, 99, 1, 1, 100), [2.2, 2.2]),
    ];
    for (event, start) in steps {
        bench.play(event);
        assert!(is_at(&bench.path()[0], start), "{:?} is not {start:?}", bench.path()[0]);
    }
}

#[test]
fn progress_survives_the_mission_sent_again_in_any_frame() {
    let in_frame = |frame: &str, shift: f64| {
        let mut request =
            request("round", None, &[[3.0 - shift, 5.0], [9.0 - shift, 5.0]], End::Any);
        (request.frame, request.goal_frame) = (frame.into(), frame.into());
        send(request)
    };
    let mut bench = Bench::with_robot(1.0, 5.0);
    bench.play(link("map", "odom", 0.0, 0.0, 0.0));
    bench.play(in_frame("odom", 0.0));
    bench.drive(|bench| bench.robot().x < 5.0);
    bench.play(link("map", "odom", 0.9, 0.0, 0.0));
    for again in [in_frame("odom", 0.0), in_frame("odom", 0.901), in_frame("map", 0.0)] {
        bench.play(again);
        bench.idle(1.0);
        assert_eq!((&bench.answer().reached[..], bench.order()), (&[0][..], &[1][..]));
        assert!((bench.leg.last().unwrap().x - 9.0).abs() < 0.01);
    }
    bench.play(in_frame("map", 1.0));
    assert_eq!((bench.answer().reached.len(), bench.order().len()), (0, 2));
}
