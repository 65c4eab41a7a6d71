//! Plans in random volumes, held to a naive model of the voxels.

use fastrand::Rng;
use nalgebra::Point3;
use proptest::prelude::*;

use super::assert_near;
use crate::path::check;
use crate::planner::{LegCache, Tables};
use crate::testing::{Solid, any_search, metric, seeded, spanning_costs};
use crate::{Config, Control, End, ErrorKind, Mission, Planner, Point, Robot, RobotType, Route};

/// A flying robot with no size.
fn point_drone() -> Config {
    Config { robot_type: RobotType::Aerial, ..super::point_robot() }
}

fn any_config(search: &Config, solid: &Solid, rng: &mut Rng) -> Config {
    let (side, bottom) = (solid.side, solid.corner().z);
    let mut config = Config {
        robot_type: RobotType::Aerial,
        allow_unknown: rng.bool(),
        robot_radius: [0.0, 0.0, 0.0, 1.1, 1.5, 1.8][rng.usize(..6)] * side,
        inflation_radius: [0.0, 0.0, 2.3, 3.1][rng.usize(..4)] * side,
        cost_weight: [0.0, 0.37, 2.0, 100.0][rng.usize(..4)],
        corner_cutting: rng.bool(),
        // Or a point would leave its pocket, which the model knows nothing of.
        goal_tolerance: 0.0,
        ..search.clone()
    };
    if rng.u8(..4) == 0 {
        config.min_height = bottom + 2.0 * rng.f64() * side;
        config.max_height = config.min_height + 6.0 * rng.f64() * side;
    }
    config
}

/// The voxels' graph as the manual states it, written with no thought of speed.
struct Model {
    /// `None` for a blocked voxel.
    values: Vec<Option<f64>>,
    edges: Vec<(usize, usize, f64)>,
}

impl Model {
    fn new(solid: &Solid, config: &Config) -> Self {
        let Config { robot_radius, inflation_radius, .. } = *config;
        let count = solid.values.len();
        let metres = |a: usize, b: usize| (solid.centre(a) - solid.centre(b)).norm();
        let is_obstacle =
            |&at: &usize| solid.values[at] > 0 || (solid.values[at] < 0 && !config.allow_unknown);
        let obstacles: Vec<_> = (0..count).filter(is_obstacle).collect();
        let value = |voxel: usize| {
            let gap = obstacles.iter().map(|&at| metres(voxel, at)).fold(f64::INFINITY, f64::min);
            let depth = (inflation_radius - gap) / (inflation_radius - robot_radius);
            let is_allowed =
                (config.min_height..=config.max_height).contains(&solid.centre(voxel).z);
            let cost =
                if gap < inflation_radius { (98.0 * depth * depth - 1e-9).ceil() } else { 0.0 };
            (is_allowed && gap > robot_radius).then_some(cost)
        };
        let values: Vec<_> = (0..count).map(value).collect();
        let mut edges = Vec::new();
        for a in 0..count {
            for b in (a + 1..count).filter(|&b| metres(a, b) < 1.8 * solid.side) {
                let ends = [solid.place(a), solid.place(b)];
                let corner = |choice: usize| [0, 1, 2].map(|axis| ends[choice >> axis & 1][axis]);
                if (0..8).all(|choice| values[solid.index(corner(choice))].is_some()) {
                    let soft = (values[a].unwrap() + values[b].unwrap()) / 200.0;
                    edges.push((a, b, metres(a, b) * (1.0 + config.cost_weight * soft)));
                }
            }
        }
        Self { values, edges }
    }

    /// The cost along a path, which must be dense, keep to the heights and enter no blocked voxel.
    fn flown_cost(&self, solid: &Solid, config: &Config, path: &[Point3<f64>]) -> f64 {
        const SAMPLES: u32 = 64;
        let mut cost = 0.0;
        for pair in path.windows(2) {
            let step = (pair[1] - pair[0]).norm();
            assert!((1e-6..=1.5).contains(&(step / solid.side)), "a step of {step}");
            for sample in 0..SAMPLES {
                let at = pair[0].lerp(&pair[1], (f64::from(sample) + 0.5) / f64::from(SAMPLES));
                assert!((config.min_height - 1e-6..=config.max_height + 1e-6).contains(&at.z));
                let voxels = (at - solid.corner()) / solid.side;
                match self.values[solid.index(voxels.map(|at| at as usize).into())] {
                    Some(value) => cost += step * (1.0 + config.cost_weight * value / 100.0),
                    None => assert!(voxels.iter().any(|at| (at - at.round()).abs() < 1e-5), "{at}"),
                }
            }
        }
        cost / f64::from(SAMPLES)
    }
}

fn places(poses: &[crate::Pose]) -> Vec<Point3<f64>> {
    poses.iter().map(|pose| Point3::new(pose.x, pose.y, pose.z)).collect()
}

fn point(at: Point3<f64>) -> Point {
    Point::at_height(at.x, at.y, at.z)
}

/// Plans a tour of random free voxels, and holds all of the answer to the model.
fn check_tour(search: &Config, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let solid = Solid::random([(); 3].map(|()| rng.usize(1..11)), &mut rng);
    let (config, map) = (any_config(search, &solid, &mut rng), solid.map());
    let model = Model::new(&solid, &config);
    let free: Vec<_> = (0..model.values.len()).filter(|&at| model.values[at].is_some()).collect();
    let Ok(planner) = Planner::new(&map, &config) else { return assert!(free.is_empty()) };
    let voxels: Vec<_> = (0..rng.usize(1..9)).map(|_| free[rng.usize(..free.len())]).collect();
    let mut within = |&voxel: &usize| {
        let by = [(); 3]
            .map(|()| [0.0, -0.499_999_9, 0.499_999_9, 0.99 * (rng.f64() - 0.5)][rng.usize(..4)]);
        let mut at = solid.centre(voxel) + nalgebra::Vector3::from(by) * solid.side;
        at.z = at.z.clamp(config.min_height, config.max_height);
        at
    };
    let points: Vec<_> = voxels.iter().map(&mut within).collect();
    let goals = points[1..].iter().copied().map(point);
    let plan = planner.plan(&Mission::new(point(points[0]), goals, End::Start)).unwrap();
    let route = &plan.routes[0];

    let all = metric(model.values.len(), &model.edges, &voxels);
    let apart: Vec<_> = (1..voxels.len()).filter(|&stop| all[0][stop].is_infinite()).collect();
    assert_eq!(plan.skipped.iter().map(|skipped| skipped.index + 1).collect::<Vec<_>>(), apart);
    assert_eq!((route.order.len() + apart.len() + 1, plan.moved.len()), (voxels.len(), 0));
    let stops: Vec<_> = [0].into_iter().chain(route.order.iter().map(|goal| goal + 1)).collect();
    let row = |&a: &usize| stops.iter().map(|&b| all[a][b]).collect();
    let tree = spanning_costs(&stops.iter().map(row).collect::<Vec<_>>());
    assert_near(plan.tree_cost, tree.iter().sum());
    let legs = stops.iter().zip(stops.iter().cycle().skip(1));
    assert_near(route.cost, legs.map(|(&a, &b)| all[a][b]).sum());
    assert!(plan.lower_bound <= route.cost * (1.0 + 1e-9));

    let path = places(&route.path);
    for (&arrival, &stop) in route.arrivals.iter().zip(&stops[1..]) {
        assert!((path[arrival] - points[stop]).norm() < 1e-3 * solid.side);
    }
    let slack = 2.0 * stops.len() as f64 * solid.side * (1.0 + config.cost_weight);
    assert!(model.flown_cost(&solid, &config, &path) <= route.cost * 1.001 + slack);
    assert!(check::is_clear(&map, &config, &route.path, None));
    check_waypoints(route);
}

/// Lines between the waypoints are as long as the path, which they therefore retrace.
fn check_waypoints(route: &Route) {
    let waypoints = route.waypoints();
    let length: f64 = places(&waypoints).windows(2).map(|pair| (pair[1] - pair[0]).norm()).sum();
    assert!((length - route.length).abs() <= 1e-9 * route.length);
    assert!(route.arrivals.iter().all(|&arrival| waypoints.contains(&route.path[arrival])));
}

/// Replans while obstacles come and go and the box grows and shrinks.
fn check_series(search: &Config, seed: u64) {
    let mut rng = Rng::with_seed(seed);
    let mut solid = Solid::random([(); 3].map(|()| rng.usize(12..24)), &mut rng);
    let config =
        Config { goal_tolerance: 3.0 * solid.side, ..any_config(search, &solid, &mut rng) };
    let any_point = |rng: &mut Rng| {
        point(solid.centre(solid.index(solid.size.map(|side| rng.usize(3..side - 3)))))
    };
    let goals: Vec<_> = (0..rng.usize(1..9)).map(|_| any_point(&mut rng)).collect();
    let mission = Mission::new(any_point(&mut rng), goals, End::Start);
    let (mut planner, mut cache, control) = (None, LegCache::default(), Control::default());
    let mut trimmed = [[0; 3]; 2];
    for _ in 0..6 {
        if rng.u8(..4) == 0 {
            trimmed = trimmed.map(|sides| sides.map(|_| rng.usize(..4)));
        } else {
            solid.paint(&mut rng);
        }
        let map = solid.trimmed(trimmed).map();
        let Ok(next) = Planner::after(planner.as_ref(), &map.clone().into(), &config) else {
            return;
        };
        let next = planner.insert(next);
        if rng.bool() {
            next.build_tables(&control);
        }
        let plain = Config {
            variant: crate::Variant::Bs,
            heuristic: crate::Heuristic::Octile,
            ..config.clone()
        };
        let expected = Planner::new(&map, &plain).unwrap().plan(&mission);
        let found = next.replan(&mission, None, Some(&mut cache), &control);
        assert_eq!(found.as_ref().err(), expected.as_ref().err());
        let (Ok(found), Ok(expected)) = (found, expected) else { continue };
        assert_eq!(found.tree_cost.to_bits(), expected.tree_cost.to_bits());
        assert_near(found.cost, expected.cost);
        assert!(check::is_clear(&map, &config, &found.routes[0].path, None));
    }
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn plans_match_the_oracle_and_no_path_enters_a_blocked_voxel(search in any_search(), seed: u64) {
        check_tour(&search, seed);
    }
}

proptest! {
    #![proptest_config(seeded(100))]

    #[test]
    fn after_any_series_of_changes_a_plan_costs_what_a_fresh_one_does(search in any_search(), seed: u64) {
        check_series(&search, seed);
    }

    #[test]
    fn a_pose_is_clear_just_where_the_model_is_free(seed: u64) {
        let mut rng = Rng::with_seed(seed);
        let solid = Solid::random([7, 6, 5], &mut rng);
        let (config, map) = (any_config(&point_drone(), &solid, &mut rng), solid.map());
        for (voxel, value) in Model::new(&solid, &config).values.into_iter().enumerate() {
            let [x, y, z] = solid.centre(voxel).into();
            let is_clear = check::is_clear(&map, &config, &[crate::Pose { x, y, z, yaw: 0.0 }], None);
            prop_assert_eq!(is_clear, value.is_some());
        }
    }
}

/// A hall of voxels of a metre, with a wall across it up to a height.
fn hall(wall: usize) -> Solid {
    let mut hall = Solid::empty([21, 9, 10], 1.0, [0; 3]);
    hall.fill(&[10..11, 0..9, 0..wall], 100);
    hall
}

fn across() -> Mission {
    Mission::new(Point::at_height(2.5, 4.5, 1.5), [Point::at_height(18.5, 4.5, 1.5)], End::Any)
}

#[test]
fn a_route_climbs_over_a_wall_unless_max_height_forbids_it() {
    let plan = |config: &Config| Planner::new(&hall(6).map(), config)?.plan(&across());
    let route = plan(&point_drone()).unwrap().routes.remove(0);
    assert!(route.path.iter().any(|pose| pose.z > 6.0));
    assert!(route.waypoints().len() <= 4, "{:?}", route.waypoints());
    assert_eq!(plan(&Config { max_height: 6.0, ..point_drone() }).unwrap().skipped.len(), 1);

    let lifted = plan(&Config { min_height: 2.2, goal_tolerance: 1.0, ..point_drone() }).unwrap();
    assert_eq!(lifted.moved.iter().map(|moved| moved.z).collect::<Vec<_>>(), [Some(2.5); 2]);
    for (config, kind, cause) in [
        (Config { min_height: 4.0, ..point_drone() }, ErrorKind::StartBlocked, "min_height"),
        (
            Config { min_height: 4.0, max_height: 3.0, ..point_drone() },
            ErrorKind::InvalidParameter,
            "above",
        ),
        (super::point_robot(), ErrorKind::InvalidParameter, "set robot_type to aerial"),
    ] {
        let error = plan(&config).unwrap_err();
        assert!(error.kind() == kind && error.to_string().contains(cause), "{error}");
    }
}

#[test]
fn a_goal_with_no_height_or_with_zero_lies_at_altitude() {
    let planner = Planner::new(&hall(0).map(), &Config { altitude: 7.2, ..point_drone() }).unwrap();
    let goals = [Point::new(5.5, 4.5), Point::at_height(9.5, 4.5, 0.0)];
    let plan = planner.plan(&Mission::new(Point::at_height(0.5, 4.5, 0.0), goals, End::Any));
    let heights: Vec<_> = plan.unwrap().routes[0].waypoints().iter().map(|pose| pose.z).collect();
    assert_eq!(heights, [0.0, 7.2, 7.2]);
}

#[test]
fn a_newer_volume_withdraws_a_route_and_keeps_the_tables_and_untouched_legs() {
    let (config, mut cache) = (point_drone(), LegCache::default());
    let mut replan = |planner: &Planner| {
        planner.replan(&across(), None, Some(&mut cache), &Control::default()).unwrap()
    };
    let first = Planner::new(&hall(0).map(), &config).unwrap();
    let straight = replan(&first).routes.remove(0);
    let low = Planner::after(Some(&first), &hall(1).map().into(), &config).unwrap();
    assert!(check::is_clear(&hall(1).map(), &config, &straight.path, None));
    assert_eq!((low.tables(), replan(&low).expanded), (Tables::Kept, 0));

    assert!(!check::is_clear(&hall(2).map(), &config, &straight.path, None));
    let over = replan(&Planner::after(Some(&low), &hall(2).map().into(), &config).unwrap());
    assert!(check::is_clear(&hall(2).map(), &config, &over.routes[0].path, None));
}

#[test]
fn a_fleet_keeps_its_separation_in_a_volume_and_routes_avoid_a_parked_robot() {
    // Their ways meet head on, above the wall.
    let robots = [("a", [1.5, 16.5]), ("b", [19.5, 4.5])].map(|(name, ends)| {
        let [start, end] = ends.map(|x| Point::at_height(x, 4.5, 1.5));
        Robot::new(name, start, End::At(end))
    });
    let (map, config) = (hall(4).map(), Config { separation: 2.0, ..point_drone() });
    let planner = Planner::new(&map, &config).unwrap();
    let plan = planner.plan(&Mission::fleet(robots.into(), Vec::<Point>::new())).unwrap();
    // A robot waits at a pose, and then comes to the next just when it is due.
    let at = |route: &Route, time: f64| {
        let (path, next) = (places(&route.path), route.times.partition_point(|&due| due <= time));
        let (from, Some(to)) = (path[next - 1], path.get(next)) else { return path[next - 1] };
        to.lerp(&from, ((route.times[next] - time) * route.speed / (to - from).norm()).min(1.0))
    };
    for route in &plan.routes {
        assert!(check::is_clear(&map, &config, &route.path, None));
        let gap = |&time: &f64| (at(&plan.routes[0], time) - at(&plan.routes[1], time)).norm();
        assert!(route.times.iter().map(gap).all(|gap| gap >= 2.0));
    }

    let parked = Point3::new(10.5, 4.5, 4.5);
    let route = planner.around(&[parked]).unwrap().plan(&across()).unwrap().routes.remove(0);
    assert!(
        route.order.len() == 1 && places(&route.path).iter().all(|at| (at - parked).norm() > 1.5)
    );
}
