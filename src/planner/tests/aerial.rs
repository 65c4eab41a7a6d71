use super::{assert_near, mission, plan, point_robot};
use crate::{Config, End, ErrorKind, Mission, RobotType, Route, Warning};

const FIELD: [&str; 1] = [".........."];

fn flying(land: bool) -> Config {
    Config { robot_type: RobotType::Aerial, altitude: 3.0, land, ..point_robot() }
}

fn at_heights(goals: &[(f64, Option<f64>)], end: End) -> Mission {
    let mut mission =
        mission((0.5, 0.5), &goals.iter().map(|&(x, _)| (x, 0.5)).collect::<Vec<_>>(), end);
    for (goal, &(_, z)) in mission.goals.iter_mut().zip(goals) {
        goal.point.z = z;
    }
    mission
}

fn heights(route: &Route) -> Vec<f64> {
    route.path.iter().map(|pose| pose.z).collect()
}

#[test]
fn it_climbs_cruises_and_meets_each_goal_at_its_height() {
    let mission = at_heights(&[(1.5, None), (2.5, Some(1.0)), (3.5, Some(0.0))], End::Any);
    let route = &plan(&FIELD, &flying(false), &mission).unwrap().routes[0];
    assert_eq!(heights(route), [0.0, 1.0, 2.0, 3.0, 3.0, 3.0, 2.0, 1.0, 2.0, 3.0, 3.0]);
    assert_eq!(route.arrivals, [4, 7, 10]);
    assert_near(route.length, 10.0);
}

#[test]
fn it_lands_only_when_asked() {
    let mission = at_heights(&[(1.5, None)], End::Start);
    let flown = |land| heights(&plan(&FIELD, &flying(land), &mission).unwrap().routes[0]);
    assert_eq!(flown(false), [0.0, 1.0, 2.0, 3.0, 3.0, 3.0]);
    assert_eq!(flown(true)[5..], [3.0, 2.0, 1.0, 0.0]);
}

#[test]
fn goals_above_each_other_are_each_visited_from_the_top_down() {
    let mission = at_heights(
        &[(1.5, Some(2.0)), (1.5, Some(5.0)), (1.5, Some(1.0)), (1.5, Some(4.0))],
        End::Any,
    );
    let route = &plan(&FIELD, &flying(false), &mission).unwrap().routes[0];
    assert_eq!(route.order, [1, 3, 0, 2]);
    assert_eq!(
        route.arrivals.iter().map(|&arrival| route.path[arrival].z).collect::<Vec<_>>(),
        [5.0, 4.0, 2.0, 1.0]
    );
}

#[test]
fn a_ground_robot_ignores_heights_and_an_absurd_one_is_refused() {
    let mission = at_heights(&[(1.5, Some(1e8))], End::Any);
    assert_eq!(heights(&plan(&FIELD, &point_robot(), &mission).unwrap().routes[0]), [0.0, 0.0]);
    assert_eq!(
        plan(&FIELD, &flying(false), &mission).unwrap_err().kind(),
        ErrorKind::InvalidMission
    );
}

#[test]
fn a_flight_far_below_its_start_gets_a_warning() {
    let warnings = |start, config: &Config| {
        let mut mission = at_heights(&[(1.5, None)], End::Any);
        mission.robots[0].start.as_mut().unwrap().z = Some(start);
        plan(&FIELD, config, &mission).unwrap().warnings
    };
    assert_eq!(
        warnings(310.0, &flying(false)),
        [Warning::BelowStart { start: 310.0, lowest: 3.0 }]
    );
    let high = Config { altitude: 315.0, ..flying(true) };
    assert_eq!(warnings(310.0, &high), [Warning::BelowStart { start: 310.0, lowest: 0.0 }]);
    assert_eq!(warnings(2.0, &flying(true)), []);
}

#[test]
fn above_its_pad_it_lands_without_climbing() {
    let mut mission = at_heights(&[], End::At(crate::Point::new(0.5, 0.5)));
    mission.robots[0].start.as_mut().unwrap().z = Some(2.0);
    assert_eq!(heights(&plan(&FIELD, &flying(true), &mission).unwrap().routes[0]), [2.0, 1.0, 0.0]);
}
