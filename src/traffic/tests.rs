//! Schedules against naive checks: every pair of places, and robots that move in any order.

use fastrand::Rng;
use proptest::prelude::*;

use super::lattice::Lattice;
use super::reservations::Reservations;
use super::search::{Aim, Search};
use super::trajectory::{Step, Trajectory};
use super::*;
use crate::testing::seeded;
use crate::{Config, End, Goal, Map, Mission, Origin, Plan, Planner, Point, Pose, Robot, Warning};

const SEPARATION: f64 = 0.8;

fn config() -> Config {
    Config { separation: SEPARATION, robot_radius: 0.2, inflation_radius: 0.0, ..Config::default() }
}

/// Twelve by six metres, with walls given as left, bottom, right and top in decimetres.
fn site(walls: &[[usize; 4]]) -> Planner {
    let value = |cell: usize| {
        let (x, y) = (cell % 120, cell / 120);
        let covers = |&[left, bottom, right, top]: &[usize; 4]| {
            (left..right).contains(&x) && (bottom..top).contains(&y)
        };
        100 * i8::from(walls.iter().any(covers))
    };
    let map = Map::new(120, 60, 0.1, Origin::default(), (0..7200).map(value).collect()).unwrap();
    Planner::after(None, &map.clone().into(), &config()).unwrap()
}

/// Robots named by letters, each with its start and its end.
fn trips(places: &[[[f64; 2]; 2]]) -> Mission {
    let robot = |(name, &[[x, y], [to_x, to_y]]): (char, &[[f64; 2]; 2])| {
        Robot::new(name, Point::new(x, y), End::At(Point::new(to_x, to_y)))
    };
    Mission::fleet(('a'..).zip(places).map(robot).collect(), Vec::<Goal>::new())
}

fn finish(plan: &Plan) -> f64 {
    plan.routes.iter().map(|route| route.times[route.times.len() - 1]).fold(0.0, f64::max)
}

/// Moves one robot at a time, by a random amount, as far as its holds let it and less what it may
/// stop short by. Returns the least distance between two.
fn drive_in_any_order(routes: &[Route], rng: &mut Rng) -> f64 {
    let (mut at, mut least) = (vec![0; routes.len()], f64::INFINITY);
    loop {
        let reach = |robot: usize| {
            let Route { path, holds, .. } = &routes[robot];
            let unmet = holds.iter().find(|hold| at[hold.robot] < hold.passed);
            let limit = unmet.map_or(path.len() - 1, |hold| hold.pose);
            let along = path[at[robot]..=limit].windows(2).rev().scan(0.0, |along, step| {
                *along += (step[1].position() - step[0].position()).norm();
                Some(*along)
            });
            limit - along.take_while(|&along| along <= 0.3).count()
        };
        let free: Vec<_> = (0..routes.len()).filter(|&robot| reach(robot) > at[robot]).collect();
        let Some(&robot) = rng.choice(&free) else { break };
        let target = rng.usize(at[robot] + 1..=reach(robot));
        for (other, route) in routes.iter().enumerate().filter(|&(other, _)| other != robot) {
            let steps = routes[robot].path[at[robot]..=target].windows(2);
            let gaps = steps.map(|it| {
                margins::gap([&it[0], &it[1]].map(Pose::position), route.path[at[other]].position())
            });
            least = gaps.fold(least, f64::min);
        }
        at[robot] = target;
    }
    for route in routes {
        assert!(
            route.holds.iter().all(|hold| at[hold.robot] >= hold.passed),
            "{} waits for good",
            route.robot
        );
    }
    least
}

#[track_caller]
fn plan_safely(planner: &Planner, mission: &Mission) -> Plan {
    let plan = planner.plan(mission).unwrap();
    for seed in 0..20 {
        assert!(drive_in_any_order(&plan.routes, &mut Rng::with_seed(seed)) >= SEPARATION - 1e-9);
    }
    plan
}

struct Open;

impl FreeSpace for Open {
    fn soft_cost(&self, _: Position, _: Position) -> Option<f64> {
        Some(0.0)
    }

    fn level(&self) -> Option<f64> {
        Some(0.0)
    }

    fn cell_size(&self) -> f64 {
        0.1
    }
}

/// Sets out after a delay, and never stops.
fn nonstop(trip: &SampledTrip, delay: f64) -> Trajectory {
    let step = |(sample, &to): (usize, &Position)| {
        let [departs, arrives] =
            [sample.saturating_sub(1), sample].map(|at| delay + trip.driving[at]);
        Step { to, departs, arrives }
    };
    let steps = trip.route.iter().enumerate().map(step).collect();
    Trajectory {
        steps,
        arrivals: Vec::new(),
        is_whole: true,
        finish: delay + trip.driving[trip.last()],
    }
}

proptest! {
    #![proptest_config(seeded(60))]
    #[test]
    fn robots_that_keep_to_their_holds_never_meet_and_all_finish(seed in any::<u64>()) {
        let mut rng = Rng::with_seed(seed);
        let wall = |x: usize, door: usize| [[x, 0, x + 2, door], [x, door + 8, x + 2, 60]];
        let planner = site(&[wall(40, rng.usize(..52)), wall(80, rng.usize(..52))].concat());
        let mut places = Vec::<Point>::new();
        while places.len() < 24 {
            let new = Point::new(0.5 + 3.0 * rng.f64() + f64::from(4 * rng.u8(..3)), 0.5 + 5.0 * rng.f64());
            places.extend(places.iter().all(|old| (old.x - new.x).hypot(old.y - new.y) > 0.9).then_some(new));
        }
        let count = rng.usize(2..7);
        let mut robots = Vec::new();
        for name in ('a'..).take(count) {
            let end = rng.choice([End::Any, End::Start, End::At(places.pop().unwrap())]).unwrap();
            robots.push(Robot::new(name, places.pop().unwrap(), end));
        }
        let pinned = |point: &Point| Goal { robot: Some(robots[rng.usize(..count)].name.clone()), ..point.clone().into() };
        let goals: Vec<_> = places[..8].iter().map(pinned).collect();
        let plan = plan_safely(&planner, &Mission::fleet(robots, goals.clone()));
        for route in &plan.routes {
            for (&goal, &arrival) in route.order.iter().zip(&route.arrivals) {
                let (point, pose) = (&goals[goal].point, route.path[arrival]);
                prop_assert!((point.x - pose.x).hypot(point.y - pose.y) < 1e-6);
            }
            prop_assert!(route.times.is_sorted() && route.times.len() == route.path.len());
        }
        prop_assert_eq!(plan.routes.iter().map(|route| route.order.len()).sum::<usize>(), 8);
    }

    #[test]
    fn a_search_is_no_later_than_the_best_delay_at_the_start(
        corners in prop::array::uniform6((0.0..6.0, 0.0..6.0)),
    ) {
        let (margins, poses) = (Margins::of(&config()), corners.map(|(x, y)| Pose { x, y, ..Pose::default() }));
        let trip = |path: &[Pose]| Trip::new(Route { path: path.into(), ..Route::default() }, &[], 1.0, true);
        let trips = [&poses[..3], &poses[3..]].map(|path| SampledTrip::new(&trip(path), margins));
        let is_apart = |one: &Pose, other: &Pose| (one.position() - other.position()).norm() > 2.0;
        prop_assume!(is_apart(&poses[0], &poses[3]) && is_apart(&poses[2], &poses[5]));
        let taken = nonstop(&trips[0], 0.0).occupations(0, &trips[0], margins);
        let is_safe = |trajectory: &Trajectory| {
            trajectory.occupations(1, &trips[1], margins).iter().all(|own| {
                taken.iter().all(|other| {
                    (own.at - other.at).norm() >= margins.radius
                        || own.until <= other.from + 1e-9
                        || other.until <= own.from + 1e-9
                })
            })
        };
        let best = (0..200).map(|tenths| nonstop(&trips[1], f64::from(tenths) / 10.0)).find(is_safe);
        let mut reservations = Reservations::new(margins, &trips);
        reservations.set(0, taken.clone());
        let search = |lattice: Option<&mut Lattice<Open>>| {
            Search::new((1, &trips[1]), Aim::whole(&trips[1]), margins, &reservations, lattice).run(50_000)
        };
        let (waiting, detour) = (search(None), search(Some(&mut Lattice::new(&Open, margins))));
        prop_assert!(waiting.iter().all(is_safe) && detour.is_some_and(|detour| is_safe(&detour)));
        if let Some(best) = best {
            prop_assert!(waiting.is_some_and(|found| found.finish <= best.finish + margins.pitch));
        }
    }
}

#[test]
fn robots_that_meet_in_the_open_pass_each_other_and_do_not_wait() {
    let plan =
        plan_safely(&site(&[]), &trips(&[[[1.0, 3.0], [11.0, 3.0]], [[11.0, 3.0], [1.0, 3.0]]]));
    assert!(finish(&plan) < 11.5, "{}", finish(&plan));
}

#[test]
fn robots_follow_each_other_through_a_corridor() {
    let corridor = site(&[[30, 0, 90, 26], [30, 34, 90, 60]]);
    let plan = plan_safely(&corridor, &trips(&[1.0, 3.0, 5.0].map(|y| [[1.0, y], [11.0, y]])));
    // One after the other they would take over 20 s.
    assert!(finish(&plan) < 15.0, "{}", finish(&plan));
}

#[test]
fn a_robot_that_is_parked_in_a_door_gives_way_and_goes_back() {
    let door = site(&[[60, 0, 62, 26], [60, 34, 62, 60]]);
    let plan = plan_safely(&door, &trips(&[[[1.0, 3.0], [11.0, 3.0]], [[6.1, 3.0]; 2]]));
    let (parked, last) = (&plan.routes[1], plan.routes[1].path.len() - 1);
    assert!(parked.length > 2.0 && (parked.path[last].x - 6.1).abs() < 1e-9);
}

#[test]
fn a_parked_robot_gives_way_where_the_way_round_is_long() {
    let two_doors = site(&[[60, 0, 62, 2], [60, 10, 62, 52]]);
    let plan = plan_safely(&two_doors, &trips(&[[[2.0, 0.6], [10.0, 0.6]], [[6.1, 0.6]; 2]]));
    assert!(plan.routes[0].length < 9.0 && finish(&plan) < 11.0, "{}", finish(&plan));
}

#[test]
fn the_holds_are_right_for_any_separation_and_reached_radius() {
    let map = Map::new(400, 400, 0.1, Origin::default(), vec![0; 160_000]).unwrap();
    let swap = trips(&[[[5.0, 20.0], [35.0, 20.0]], [[35.0, 20.0], [5.0, 20.0]]]);
    for (separation, reached_radius) in [(0.1, 0.3), (0.5, 1.0), (2.0, 0.3), (8.0, 0.3)] {
        let planner = Planner::after(
            None,
            &map.clone().into(),
            &Config { separation, reached_radius, ..config() },
        );
        let routes = planner.unwrap().plan(&swap).unwrap().routes;
        assert!(drive_in_any_order(&routes, &mut Rng::with_seed(0)) >= separation, "{separation}");
    }
}

#[test]
fn docks_may_be_little_more_than_the_separation_apart() {
    let docks = [2.0, 2.81, 3.62].map(|x| Point::new(x, 1.0));
    let robots = ('a'..).zip(docks).map(|(name, dock)| Robot::new(name, dock, End::Start));
    let goal =
        |(name, x): (char, f64)| Goal { robot: Some(name.into()), ..Point::new(x, 5.0).into() };
    let mission = Mission::fleet(robots.collect(), ('a'..).zip([5.0, 3.0, 1.0]).map(goal));
    let plan = site(&[]).plan(&mission).unwrap();
    assert!(drive_in_any_order(&plan.routes, &mut Rng::with_seed(0)) >= 0.98 * SEPARATION);
}

#[test]
fn a_separation_that_lets_robots_touch_gets_a_warning() {
    let map = Map::new(50, 50, 0.1, Origin::default(), vec![0; 2500]).unwrap();
    let planner = Planner::new(&map, &Config { separation: 0.3, ..config() }).unwrap();
    let plan = planner.plan(&trips(&[[[1.0, 1.0], [4.0, 4.0]], [[4.0, 1.0], [1.0, 4.0]]])).unwrap();
    assert_eq!(plan.warnings, [Warning::NarrowSeparation { width: 0.4 }]);
}
