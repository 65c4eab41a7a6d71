use nalgebra::Point2;
use proptest::prelude::*;

use super::assert_near;
use crate::testing::{Model, any_map, any_search, metric, seeded, spanning_costs};
use crate::{Config, Control, End, Map, MapType, Mission, Planner, Point, RobotType, Route};

#[derive(Debug)]
struct Case {
    map: Map,
    config: Config,
    seed: u64,
}

fn any_case() -> impl Strategy<Value = Case> {
    (any_map(), any_search(), any::<u64>()).prop_map(|(map, search, seed)| {
        let mut rng = fastrand::Rng::with_seed(!seed);
        let config = Config {
            map_type: if rng.bool() { MapType::Occupancy } else { MapType::Costmap },
            allow_unknown: rng.bool(),
            robot_radius: [0.0, 0.0, 1.1, 1.6][rng.usize(..4)] * map.frame.resolution,
            inflation_radius: 0.0,
            // Or a point would leave its pocket, which the model knows nothing of.
            goal_tolerance: 0.0,
            cost_weight: [0.0, 0.37, 2.0, 100.0][rng.usize(..4)],
            corner_cutting: rng.u8(..4) == 0,
            robot_type: if rng.u8(..3) == 0 { RobotType::Aerial } else { RobotType::Ground },
            altitude: 3.0 * map.frame.resolution,
            land: rng.bool(),
            improve: rng.u8(..4) > 0,
            ..search
        };
        Case { map, config, seed }
    })
}

/// Plans a random mission on free cells, and holds all of the answer to the model.
fn check(planner: &Planner, Case { map, config, seed }: &Case) {
    let model = Model::new(map, config);
    let mut rng = fastrand::Rng::with_seed(*seed);
    let free: Vec<_> =
        (0..model.values.len()).filter(|&cell| model.values[cell].is_some()).collect();
    let mut cells: Vec<_> = (0..rng.usize(1..8)).map(|_| free[rng.usize(..free.len())]).collect();
    let mut points: Vec<_> = cells.iter().map(|&cell| point_in(map, cell, &mut rng)).collect();
    let from_start = metric(model.values.len(), &model.edges, &cells).swap_remove(0);
    let (end, last) = match rng.u8(..3) {
        0 => (End::Start, Some(0)),
        1 if cells.len() > 1 && from_start[cells.len() - 1].is_finite() => {
            (End::At(points[cells.len() - 1].clone()), Some(cells.len() - 1))
        }
        _ => (End::Any, None),
    };
    let goals = cells.len() - 1 - usize::from(matches!(end, End::At(_)));
    let plan =
        planner.plan(&Mission::new(points[0].clone(), points[1..=goals].to_vec(), end)).unwrap();
    let route = &plan.routes[0];

    let (reachable, apart): (Vec<_>, Vec<_>) =
        (0..goals).partition(|goal| from_start[goal + 1].is_finite());
    assert_eq!(plan.skipped.iter().map(|skipped| skipped.index).collect::<Vec<_>>(), apart);
    let mut visited = route.order.clone();
    visited.sort_unstable();
    assert_eq!(visited, reachable);

    let stops: Vec<_> =
        [0].into_iter().chain(route.order.iter().map(|goal| goal + 1)).chain(last).collect();
    (cells, points) = stops.iter().map(|&stop| (cells[stop], points[stop].clone())).unzip();
    let metric = metric(model.values.len(), &model.edges, &cells);
    let tree: f64 = spanning_costs(&metric).iter().sum();
    assert_near(plan.tree_cost, tree);
    assert_near(route.cost, (1..stops.len()).map(|stop| metric[stop - 1][stop]).sum());
    assert!(route.cost <= 2.0 * tree * (1.0 + 1e-4));
    let best = optimum(
        &metric,
        0,
        &(1..=route.order.len()).collect::<Vec<_>>(),
        last.map(|_| stops.len() - 1),
    );
    assert!(plan.lower_bound <= best * (1.0 + 1e-4));
    if config.improve {
        assert_near(route.cost, best);
    }

    let arrivals = [0]
        .into_iter()
        .chain(route.arrivals.iter().copied())
        .chain(last.map(|_| route.path.len() - 1));
    for (arrival, point) in arrivals.zip(&points) {
        assert!(
            (route.path[arrival].x - point.x).hypot(route.path[arrival].y - point.y)
                < 1e-3 * map.frame.resolution
        );
    }
    let slack = 2.0 * stops.len() as f64 * map.frame.resolution * (1.0 + config.cost_weight);
    assert!(driven_cost(map, config, &model, route) <= route.cost * 1.001 + slack);
    assert!(crate::path::check::is_clear(map, config, &route.path, None));
}

/// At the centre of a cell, anywhere in it, or at its very edge.
fn point_in(map: &Map, cell: usize, rng: &mut fastrand::Rng) -> Point {
    let mut within = |index: usize| {
        index as f64 + [0.5, 1e-9, 1.0 - 1e-9, 0.001 + 0.998 * rng.f64()][rng.usize(..4)]
    };
    let world = map.frame.to_world(Point2::new(within(cell % map.width), within(cell / map.width)));
    let z = rng.bool().then(|| rng.f64() * 6.0 * map.frame.resolution);
    Point { z, ..Point::new(world.x, world.y) }
}

fn optimum(metric: &[Vec<f64>], at: usize, left: &[usize], end: Option<usize>) -> f64 {
    let through = |&next: &usize| {
        let rest: Vec<_> = left.iter().copied().filter(|&other| other != next).collect();
        metric[at][next] + optimum(metric, next, &rest, end)
    };
    left.iter().map(through).reduce(f64::min).unwrap_or(end.map_or(0.0, |end| metric[at][end]))
}

/// The cost along a path, which must be dense, face ahead and enter no blocked cell.
fn driven_cost(map: &Map, config: &Config, model: &Model, route: &Route) -> f64 {
    const SAMPLES: u32 = 64;
    let (mut cost, mut length) = (0.0, 0.0);
    for pair in route.path.windows(2) {
        let (dx, dy) = (pair[1].x - pair[0].x, pair[1].y - pair[0].y);
        let (level, step) = (dx.hypot(dy), dx.hypot(dy).hypot(pair[1].z - pair[0].z));
        assert!((1e-6..=1.5).contains(&(step / map.frame.resolution)), "a step of {step}");
        length += step;
        if level > 1e-3 * map.frame.resolution {
            assert!((pair[0].yaw - dy.atan2(dx)).cos() > 0.9999);
            let height = if config.robot_type == RobotType::Aerial { config.altitude } else { 0.0 };
            assert!((pair[0].z - height).abs() < 1e-3);
        }
        for share in (0..SAMPLES).map(|sample| (f64::from(sample) + 0.5) / f64::from(SAMPLES)) {
            let at = map.frame.to_cells(pair[0].x + share * dx, pair[0].y + share * dy);
            let on_a_border = [at.x, at.y].iter().any(|at| (at - at.round()).abs() < 1e-3);
            match model.values.get(at.y as usize * model.width + at.x as usize).copied().flatten() {
                Some(value) => {
                    cost += level / f64::from(SAMPLES) * (1.0 + config.cost_weight * value / 100.0);
                }
                None => assert!(on_a_border, "{at} is blocked"),
            }
        }
    }
    assert_near(route.length, length);
    cost
}

proptest! {
    #![proptest_config(seeded(2_500))]

    #[test]
    fn plans_match_the_oracle_and_paths_stay_clear(case in any_case()) {
        match Planner::new(&case.map, &case.config) {
            Ok(planner) => check(&planner, &case),
            Err(_) => assert!(Model::new(&case.map, &case.config).values.iter().all(Option::is_none)),
        }
    }
}

proptest! {
    #![proptest_config(seeded(1_000))]

    #[test]
    fn plans_stay_exact_while_the_map_changes(mut case in any_case()) {
        let mut rng = fastrand::Rng::with_seed(case.seed);
        let mut planner = Planner::new(&case.map, &case.config).ok();
        for _ in 0..4 {
            for _ in 0..rng.usize(1..4) {
                let cell = rng.usize(..case.map.values.len());
                case.map.values[cell] = [100, 100, 100, 100, 100, 40, 0][rng.usize(..7)];
            }
            planner = Planner::after(planner.as_ref(), &case.map.clone().into(), &case.config).ok();
            if let Some(planner) = &planner {
                check(planner, &case);
                planner.build_tables(&Control::default());
            }
        }
    }
}
