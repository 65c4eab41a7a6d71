//! Plans with speeds, waits and batteries, judged by their finished paths.

use fastrand::Rng;
use proptest::prelude::*;

use super::{assert_near, point_robot};
use crate::plan::length;
use crate::testing::{Solid, any_map, seeded};
use crate::*;

/// Forty by ten metres with nothing in it.
fn hall(config: &Config) -> Planner {
    Planner::new(&Map::new(200, 50, 0.2, Origin::default(), vec![0; 10_000]).unwrap(), config)
        .unwrap()
}

fn at(x: f64) -> Point {
    Point::new(x, 5.1)
}

/// Along the middle of the hall, from a start at x = 1.1.
fn run(goals: &[f64], chargers: &[f64], range: f64, end: End) -> Mission {
    let mut mission = Mission::new(at(1.1), goals.iter().copied().map(at), end);
    (mission.robots[0].range, mission.chargers) =
        (Some(range), chargers.iter().copied().map(at).collect());
    mission
}

/// Replays each route, with a battery and a clock of its own.
fn check(mission: &Mission, config: &Config, plan: &Plan) {
    let is_spent = plan.warnings.iter().any(|it| matches!(it, Warning::ReserveSpent { .. }));
    for (robot, route) in mission.robots.iter().zip(&plan.routes) {
        let (range, speed) = (robot.range.unwrap_or(f64::INFINITY), robot.speed.unwrap_or(1.0));
        let (mut charge, mut now) = (robot.charge.unwrap_or(1.0), 0.0);
        assert_eq!(route.times.len(), route.path.len());
        for pose in 0..route.path.len() {
            let step = length(&route.path[pose.saturating_sub(1)..=pose]);
            (charge, now) = (charge - step / range, now + step / speed);
            assert!(
                step == 0.0 || charge + 1e-6 >= if is_spent { 0.0 } else { config.battery_reserve }
            );
            assert!(route.times[pose] + 1e-6 >= now);
            assert!(route.times[pose] <= now + 1e-6 || config.separation > 0.0);
            now = route.times[pose];
            for stop in route.charges.iter().filter(|stop| stop.arrival == pose) {
                assert!(stop.to <= 1.0 && (stop.from - charge).abs() < 1e-6);
                (now, charge) = (now + (stop.to - charge) * mission.charge_time, stop.to);
            }
            let goals = route.order.iter().zip(&route.arrivals).filter(|visit| *visit.1 == pose);
            now += goals.map(|(&goal, _)| mission.goals[goal].wait.planned()).sum::<f64>();
        }
        assert_near(route.duration, now);
    }
    let served: usize = plan.routes.iter().map(|route| route.order.len()).sum();
    assert_eq!(served + plan.skipped.len(), mission.goals.len());
    assert!(plan.lower_bound <= plan.cost && plan.time_bound <= plan.time_cost);
}

fn any_mission(rng: &mut Rng, span: f64, mut place: impl FnMut(&mut Rng) -> Point) -> Mission {
    let robot = |name: usize| Robot {
        speed: Some(0.5 + rng.f64()),
        range: Some(span * (0.5 + 2.0 * rng.f64())),
        charge: rng.bool().then(|| rng.f64()),
        ..Robot::new(
            format!("r{name}"),
            place(rng),
            [End::Any, End::Start, End::At(place(rng))][rng.usize(..3)].clone(),
        )
    };
    let robots: Vec<_> = (0..3).map(robot).collect();
    let robots = robots[..rng.usize(1..=3)].to_vec();
    let goal = |_| Goal { wait: Wait::seconds(f64::from(rng.u8(..3))), ..place(rng).into() };
    let mut goals: Vec<_> = (0..12).map(goal).collect();
    goals.truncate(rng.usize(..12));
    let chargers = (0..rng.usize(..4)).map(|_| place(rng)).collect();
    let laps = Laps::Count(rng.u32(1..=2));
    Mission { chargers, laps, charge_time: 100.0 * rng.f64(), ..Mission::fleet(robots, goals) }
}

proptest! {
    #![proptest_config(seeded(250))]

    #[test]
    fn paths_on_a_grid_keep_to_range_and_clock(map in any_map(), seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let config = Config {
            robot_type: if rng.bool() { RobotType::Aerial } else { RobotType::Ground },
            altitude: 2.0 * map.frame.resolution,
            land: rng.bool(),
            battery_reserve: [0.0, 0.2][rng.usize(..2)],
            goal_tolerance: 3.0 * map.frame.resolution,
            ..point_robot()
        };
        let place = |rng: &mut Rng| {
            let [x, y] = [map.width, map.height].map(|cells| rng.f64() * cells as f64);
            let at = map.frame.to_world([x, y].into());
            Point { z: rng.bool().then(|| 2.0 * config.altitude * rng.f64()), ..Point::new(at.x, at.y) }
        };
        let mission = any_mission(&mut rng, (map.width + map.height) as f64 * map.frame.resolution, place);
        if let Ok(plan) = Planner::new(&map, &config).and_then(|planner| planner.plan(&mission)) {
            check(&mission, &config, &plan);
        }
    }

    #[test]
    fn paths_in_a_volume_keep_to_range_and_clock(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let (solid, config) = (Solid::random([9, 8, 5], &mut rng), Config { robot_type: RobotType::Aerial, ..point_robot() });
        let place = |rng: &mut Rng| {
            let at = solid.centre(rng.usize(..9 * 8 * 5));
            Point::at_height(at.x, at.y, at.z)
        };
        let mission = any_mission(&mut rng, 1.5 * (solid.centre(359) - solid.centre(0)).norm(), place);
        if let Ok(plan) = Planner::new(&solid.map(), &config).and_then(|planner| planner.plan(&mission)) {
            check(&mission, &config, &plan);
        }
    }
}

#[test]
fn detours_in_traffic_keep_to_the_range_and_a_charger_holds_one_robot() {
    let config = Config { separation: 0.8, battery_reserve: 0.1, ..point_robot() };
    let (planner, mut queued) = (hall(&config), 0);
    for seed in 0..u64::from(seeded(8).cases) {
        let mut rng = Rng::with_seed(seed);
        let robot = |y: u8| Robot {
            range: Some(40.0),
            speed: Some(f64::from(y) / 4.0),
            ..Robot::new(format!("r{y}"), Point::new(1.0, y.into()), End::Start)
        };
        let goals = (0..40).map(|_| Point::new(2.0 + 20.0 * rng.f64(), 10.0 * rng.f64()));
        let mut mission = Mission::fleet([2, 5, 8].map(robot).into(), goals);
        (mission.chargers, mission.charge_time) = (vec![at(10.0)], 60.0);
        let plan = planner.plan(&mission).unwrap();
        check(&mission, &config, &plan);
        for pair in plan.charges_at(0).windows(2) {
            let gap = pair[1].0 - pair[0].0 - pair[0].2.seconds;
            assert!(gap > 0.0, "seed {seed}");
            queued += usize::from(gap < 2.0);
        }
    }
    assert!(queued > 0);
}

#[test]
fn a_robot_charges_only_what_the_rest_takes() {
    let mut mission = run(&[31.1], &[11.1, 21.1], 12.0, End::Any);
    (mission.charge_time, mission.robots[0].speed) = (120.0, Some(0.5));
    let plan = hall(&point_robot()).plan(&mission).unwrap();
    let [first, second] = plan.routes[0].charges[..] else {
        panic!("{:?}", plan.routes[0].charges)
    };
    assert_eq!([first, second].map(|it| (it.charger, it.after)), [(0, 0), (1, 0)]);
    assert_near(first.to, 1.0);
    assert_near(second.to, 10.0 / 12.0);
    assert_near(plan.duration().unwrap(), 60.0 + 180.0);
    assert_near(plan.time_bound.unwrap(), 240.0);
}

#[test]
fn a_goal_out_of_range_is_skipped_or_fails_the_plan() {
    let mission = run(&[31.1, 6.1], &[11.1], 25.0, End::Start);
    let plan = hall(&point_robot()).plan(&mission).unwrap();
    assert_eq!(plan.skipped, [Skipped { index: 0, reason: SkipReason::OutOfRange }]);
    assert_near(plan.lower_bound, 10.0);
    assert_near(plan.tree_cost, 5.0);
    let strict = Config { on_unreachable: OnUnreachable::Fail, ..point_robot() };
    let error = hall(&strict).plan(&mission).unwrap_err();
    assert!(error.to_string().contains("goal 0 at (31.1, 5.1) cannot be used: it is out of range"));
}

#[test]
fn a_goal_with_no_way_back_is_served_last_unless_there_is_another_lap() {
    let mut mission = run(&[31.1, 6.1], &[11.1], 25.0, End::Any);
    assert_eq!(hall(&point_robot()).plan(&mission).unwrap().routes[0].order, [1, 0]);
    mission.laps = Laps::Count(2);
    assert_eq!(hall(&point_robot()).plan(&mission).unwrap().routes[0].order, [1]);
}

#[test]
fn the_reserve_is_spent_only_to_get_to_a_charger_or_the_end() {
    let planner = hall(&Config { battery_reserve: 0.2, ..point_robot() });
    let mut mission = run(&[2.1], &[11.1], 100.0, End::Any);
    mission.robots[0].charge = Some(0.15);
    let plan = planner.plan(&mission).unwrap();
    assert_eq!((plan.routes[0].charges[0].after, &plan.routes[0].order[..]), (0, &[0][..]));
    assert!(plan.warnings[0].to_string().ends_with("arrives with 5%"));
    (mission.robots[0].charge, mission.robots[0].end) = (Some(0.05), End::At(at(9.1)));
    assert_eq!(planner.plan(&mission).unwrap_err().kind(), ErrorKind::OutOfRange);
}

#[test]
fn a_charger_that_is_of_no_use_is_named() {
    let mut mission = run(&[2.1], &[-5.0], 100.0, End::Any);
    let warnings = |mission: &Mission| hall(&point_robot()).plan(mission).unwrap().warnings;
    assert_eq!(
        warnings(&mission),
        [Warning::UnusableCharger { charger: 0, reason: SkipReason::OffMap }]
    );
    mission.robots[0].range = None;
    assert_eq!(warnings(&mission), [Warning::NoRange]);
}

#[test]
fn a_quick_robot_gets_more_and_one_that_waits_gets_less() {
    let robot = |name, x, speed| Robot { speed, ..Robot::new(name, at(x), End::Any) };
    let goals = || (1..20).map(|step| at(1.1 + 2.0 * f64::from(step)));
    let shares = |mission: &Mission| {
        let plan = hall(&point_robot()).plan(mission).unwrap();
        [0, 1].map(|robot| plan.routes[robot].order.len())
    };
    let mut mission =
        Mission::fleet(vec![robot("a", 1.1, Some(3.0)), robot("b", 39.1, None)], goals());
    assert_eq!(shares(&mission), [14, 5]);
    mission.robots[0].speed = None;
    mission.goals[0].wait = Wait::Seconds(20.0);
    assert_eq!(shares(&mission), [4, 15]);
}
