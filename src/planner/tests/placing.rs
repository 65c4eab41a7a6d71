//! Points that are blocked, apart, repeated or missing, and what the path makes of them.

use super::{assert_near, mission, plan, point_robot};
use crate::testing::picture;
use crate::{
    Config, Control, End, ErrorKind, Map, MapType, OnUnreachable, Origin, Place, Planner,
    SkipReason, Warning,
};

const TWO_ROOMS: [&str; 5] = ["......###......"; 5];

fn reasons(plan: &crate::Plan) -> Vec<(usize, SkipReason)> {
    plan.skipped.iter().map(|skipped| (skipped.index, skipped.reason)).collect()
}

#[test]
fn a_blocked_goal_moves_but_never_through_a_wall() {
    let config = Config { robot_radius: 1.0, goal_tolerance: 9.0, ..point_robot() };
    // In the margin and in the wall on the robot's side, then the same on the other side.
    let goals = [(5.5, 1.5), (6.5, 3.5), (9.5, 1.5), (8.5, 3.5)];
    let plan = plan(&TWO_ROOMS, &config, &mission((0.5, 0.5), &goals, End::Any)).unwrap();
    let moved: Vec<_> =
        plan.moved.iter().map(|moved| (moved.place, moved.to, moved.distance)).collect();
    assert_eq!(moved, [(Place::Goal(0), [4.5, 1.5], 1.0), (Place::Goal(1), [4.5, 3.5], 2.0)]);
    assert_eq!(reasons(&plan), [(2, SkipReason::Unreachable), (3, SkipReason::Unreachable)]);
}

#[test]
fn a_blocked_start_passes_over_a_pocket() {
    let rows = ["#########", "#...#....", "#........", "#...#....", "#########"];
    let config = Config { robot_radius: 1.0, goal_tolerance: 3.0, ..point_robot() };
    let plan = plan(&rows, &config, &mission((4.1, 2.5), &[(8.5, 2.5)], End::Any)).unwrap();
    assert_eq!((plan.moved[0].place, plan.moved[0].to), (Place::Start(0), [5.5, 2.5]));
    assert_eq!(plan.routes[0].order, [0]);
}

#[test]
fn each_goal_left_out_has_its_reason_or_fails_the_plan() {
    let goals = [(-1.0, 1.0), (7.5, 1.5), (2.5, 2.5), (12.0, 1.0), (1e7, -1e7)];
    let mission = mission((0.5, 0.5), &goals, End::Any);
    let skipping = plan(&TWO_ROOMS, &point_robot(), &mission).unwrap();
    let expected = [
        (0, SkipReason::OffMap),
        (1, SkipReason::Blocked),
        (3, SkipReason::Unreachable),
        (4, SkipReason::OffMap),
    ];
    assert_eq!(reasons(&skipping), expected);
    let failing = Config { on_unreachable: OnUnreachable::Fail, ..point_robot() };
    let error = plan(&TWO_ROOMS, &failing, &mission).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::GoalUnreachable);
    assert_eq!(error.to_string(), "goal 0 at (-1.0, 1.0) cannot be used: it lies outside the map");
}

#[test]
fn a_start_or_end_that_cannot_be_used_has_its_kind_of_error() {
    let kind = |start, (x, y)| {
        plan(&TWO_ROOMS, &point_robot(), &mission(start, &[], End::At(crate::Point::new(x, y))))
            .unwrap_err()
            .kind()
    };
    assert_eq!(kind((7.5, 1.5), (1.5, 1.5)), ErrorKind::StartBlocked);
    assert_eq!(kind((1.5, 5.0), (1.5, 1.5)), ErrorKind::InvalidMission);
    assert_eq!(kind((1.5, 1.5), (12.5, 1.5)), ErrorKind::EndUnreachable);
    assert_eq!(
        Planner::new(&picture(&["#?"]), &point_robot()).err().unwrap().kind(),
        ErrorKind::InvalidMap
    );
}

#[test]
fn with_no_start_the_first_usable_goal_is_one() {
    let mut mission =
        mission((0.0, 0.0), &[(7.5, 1.5), (2.5, 0.5), (5.5, 0.5), (3.5, 0.5)], End::Any);
    mission.robots[0].start = None;
    let plan = plan(&TWO_ROOMS, &point_robot(), &mission).unwrap();
    assert_eq!(plan.routes[0].order, [1, 3, 2]);
    assert_eq!(plan.routes[0].arrivals, [0, 1, 3]);
    assert_eq!(reasons(&plan), [(0, SkipReason::Blocked)]);
}

#[test]
fn goals_at_one_place_share_a_pose_unless_their_headings_differ() {
    let mut mission =
        mission((0.5, 0.5), &[(0.5, 0.5), (2.5, 0.5), (2.5, 0.5), (2.5, 0.5)], End::Any);
    mission.keep_order = true;
    for (goal, yaw) in mission.goals[1..].iter_mut().zip([1.0, 1.0, -2.0]) {
        goal.point.yaw = Some(yaw);
    }
    let route = &plan(&TWO_ROOMS, &point_robot(), &mission).unwrap().routes[0];
    assert_eq!(route.arrivals, [0, 2, 2, 3]);
    assert_eq!(route.path.iter().map(|pose| pose.yaw).collect::<Vec<_>>(), [0.0, 0.0, 1.0, -2.0]);
}

#[test]
fn a_path_in_the_open_is_straight() {
    let plan = plan(
        &[&*".".repeat(40); 20],
        &point_robot(),
        &mission((0.2, 0.9), &[(39.7, 13.1)], End::Any),
    )
    .unwrap();
    assert_near(plan.routes[0].length, 39.5_f64.hypot(12.2));
    assert_near(plan.cost, 26.0 + 13.0 * 2_f64.sqrt());
}

#[test]
fn smoothing_keeps_the_clearance_that_soft_costs_bought() {
    let open = ".".repeat(61);
    let pillar = format!("{0}#{0}", ".".repeat(30));
    let rows: Vec<&str> = (0..31).map(|y| if y == 15 { &*pillar } else { &*open }).collect();
    let clearance = |inflation_radius| {
        let config =
            Config { robot_radius: 1.0, inflation_radius, cost_weight: 10.0, ..point_robot() };
        let plan = plan(&rows, &config, &mission((0.5, 15.5), &[(60.5, 15.5)], End::Any)).unwrap();
        plan.routes[0]
            .path
            .iter()
            .map(|pose| (pose.x - 30.5).hypot(pose.y - 15.5))
            .fold(f64::INFINITY, f64::min)
    };
    assert!(clearance(0.0) < 2.5);
    assert!(clearance(8.0) > 6.4, "{}", clearance(8.0));
}

#[test]
fn a_standing_order_is_kept_only_within_the_margin() {
    let planner = Planner::new(&picture(&[&*".".repeat(200)]), &point_robot()).unwrap();
    let order = |start| {
        let mission = mission((start, 0.5), &[(-9.0, 0.5), (0.5, 0.5), (198.5, 0.5)], End::Any);
        planner
            .replan(&mission, Some(&[vec![1, 0, 2]]), None, &Control::default())
            .unwrap()
            .routes
            .remove(0)
            .order
    };
    assert_eq!(order(101.5), [1, 2]);
    assert_eq!(order(120.5), [2, 1]);
}

#[test]
fn a_cancelled_plan_says_so() {
    let control = Control::default();
    control.cancel();
    let planner = Planner::new(&picture(&TWO_ROOMS), &point_robot()).unwrap();
    let error =
        planner.plan_with(&mission((0.5, 0.5), &[(3.5, 3.5)], End::Any), &control).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Cancelled);
}

/// A costmap of 10 cm cells, 6 m square, with these values at a column and a row.
fn costmap(value: impl Fn(usize, usize) -> i8, robot_radius: f64) -> Planner {
    let values = (0..3600).map(|cell| value(cell % 60, cell / 60)).collect();
    let map = Map::new(60, 60, 0.1, Origin::default(), values).unwrap();
    let config = Config { map_type: MapType::Costmap, robot_radius, ..Config::default() };
    Planner::new(&map, &config).unwrap()
}

#[test]
fn a_free_pocket_holds_neither_the_start_nor_a_goal() {
    for side in 1..=4 {
        let within = |at: usize, margin: usize| (10 - margin..10 + side + margin).contains(&at);
        let ring = |x, y| within(x, 1) && within(y, 1) && !(within(x, 0) && within(y, 0));
        let planner = costmap(|x, y| if ring(x, y) { 99 } else { 0 }, 0.2);
        let (pocket, rim, open) = ((1.05, 1.05), (0.95, 1.05), (4.0, 4.0));
        for start in [pocket, rim, open] {
            let plan =
                planner.plan(&mission(start, &[pocket, open, (5.0, 2.0)], End::Any)).unwrap();
            assert_eq!(reasons(&plan), [], "from {start:?}, with a pocket {side} cells wide");
        }
    }
}

#[test]
fn a_free_start_does_not_hop_through_a_gap_that_is_too_narrow() {
    let planner = costmap(|x, _| if x == 30 { 99 } else { 0 }, 0.2);
    let plan = planner.plan(&mission((2.95, 3.0), &[(5.0, 3.0)], End::Any)).unwrap();
    assert_eq!(reasons(&plan), [(0, SkipReason::Unreachable)]);
}

#[test]
fn with_no_start_the_route_lies_where_most_goals_do() {
    let mut mission = mission((0.0, 0.0), &[(1.5, 1.5), (10.5, 1.5), (13.5, 1.5)], End::Any);
    mission.robots[0].start = None;
    let plan = plan(&TWO_ROOMS, &point_robot(), &mission).unwrap();
    assert_eq!((&plan.routes[0].order[..], plan.skipped[0].index), (&[1, 2][..], 0));
}

#[test]
fn a_keep_out_zone_gets_the_radius_and_an_inflated_obstacle_gets_no_more() {
    let clearance = |ring: i8| {
        let value = |x, y| match (x, y) {
            (25..35, ..40) => 100,
            (24..36, ..41) => ring,
            _ => 0,
        };
        let plan = costmap(value, 0.5).plan(&mission((1.0, 1.0), &[(5.0, 1.0)], End::Any)).unwrap();
        let above = plan.routes[0].path.iter().filter(|pose| (2.5..3.5).contains(&pose.x));
        above.map(|pose| pose.y - 4.0).fold(f64::INFINITY, f64::min)
    };
    assert!(clearance(0) >= 0.45 && clearance(50) >= 0.45);
    assert!((0.1..0.2).contains(&clearance(99)));
}

#[test]
fn goals_in_one_cell_are_taken_along_the_way() {
    let mut goals: Vec<_> = (0..32).map(|step| (1.1 + f64::from(step) / 4.0, 0.5)).collect();
    for seed in 0..10 {
        fastrand::Rng::with_seed(seed).shuffle(&mut goals);
        for (start, length) in [(9.5, 8.4), (0.5, 8.35)] {
            let plan =
                plan(&[".........."], &point_robot(), &mission((start, 0.5), &goals, End::Any));
            assert_near(plan.unwrap().routes[0].length, length);
        }
    }
}

#[test]
fn a_map_too_coarse_for_the_robot_gets_a_warning() {
    let warnings = |robot_radius| {
        let config = Config { robot_radius, ..point_robot() };
        plan(&TWO_ROOMS, &config, &mission((0.5, 0.5), &[], End::Any)).unwrap().warnings
    };
    assert_eq!(warnings(0.8), [Warning::CoarseMap { resolution: 1.0, gap: 1.0 }]);
    assert_eq!(warnings(1.9), [Warning::CoarseMap { resolution: 1.0, gap: 3.0 }]);
    assert_eq!([warnings(0.0), warnings(1.4)], [[], []]);
}
