//! What a planner takes over from the one before it.

use std::sync::Arc;

use super::{mission, point_robot};
use crate::planner::Tables;
use crate::testing::picture;
use crate::{Config, Control, End, Heuristic, Map, Origin, Planner};

#[test]
fn the_same_map_rebuilds_nothing() {
    let first = Planner::new(&picture(&["..#.", "...."]), &point_robot()).unwrap();
    let after =
        |config| Planner::after(Some(&first), &picture(&["..#.", "...."]).into(), &config).unwrap();
    let same = after(Config { weight: 0.5, ..point_robot() });
    assert!(Arc::ptr_eq(&same.prepared, &first.prepared));
    assert_eq!(same.tables(), Tables::Fresh);
    assert_eq!(after(Config { landmarks: 3, ..point_robot() }).tables(), Tables::Missing);
    assert_eq!(
        after(Config { heuristic: Heuristic::Octile, ..point_robot() }).tables(),
        Tables::Unused
    );
}

#[test]
fn tables_for_corners_are_kept_while_no_cost_falls() {
    let mut planner = Planner::new(&picture(&["..#..", "....."]), &point_robot()).unwrap();
    for (first_row, tables) in
        [(".##..", Tables::Kept), ("..#..", Tables::Kept), (".....", Tables::Missing)]
    {
        let map = picture(&[first_row, "....."]);
        planner = Planner::after(Some(&planner), &map.clone().into(), &point_robot()).unwrap();
        assert_eq!(planner.tables(), tables);
    }
    planner.build_tables(&Control::default());
    assert_eq!(planner.tables(), Tables::Fresh);
}

/// A hall of 300 by 200 cells with one soft cell, and a wall across it but for two doors.
fn hall(first_column: i32, shut_door: Option<usize>) -> Map {
    let value = |cell: i32| match (cell % 300 + first_column, cell / 300) {
        (150, row @ (10 | 190)) => 100 * i8::from(shut_door == Some(usize::from(row > 100))),
        (150, _) => 100,
        (100, 100) => 50,
        _ => 0,
    };
    let origin = Origin { x: first_column.into(), ..Origin::default() };
    Map::new(300, 200, 1.0, origin, (0..60_000).map(value).collect()).unwrap()
}

#[test]
fn tiles_are_ready_at_once_when_a_door_opens_or_the_map_rolls() {
    let mut planner = Planner::new(&hall(0, Some(0)), &point_robot()).unwrap();
    for (map, tables) in [
        (hall(0, Some(1)), Tables::Fresh),
        (hall(0, Some(0)), Tables::Kept),
        (hall(0, None), Tables::Kept),
        (hall(5, None), Tables::Fresh),
        (hall(-40, Some(0)), Tables::Fresh),
    ] {
        planner = Planner::after(Some(&planner), &map.into(), &point_robot()).unwrap();
        assert_eq!(planner.tables(), tables);
    }
}

#[test]
fn landmarks_on_tiles_are_placed_anew_when_all_costs_rise_or_much_of_the_map_changes() {
    let first = Planner::new(&hall(0, None), &point_robot()).unwrap();
    let after =
        |map: Map, config| Planner::after(Some(&first), &map.into(), &config).unwrap().tables();
    assert_eq!(after(hall(0, None), Config { cost_weight: 9.0, ..point_robot() }), Tables::Fresh);
    for (rows, tables) in [(20, Tables::Kept), (100, Tables::Fresh)] {
        let mut map = hall(0, None);
        map.values[..300 * rows].fill(100);
        assert_eq!(after(map, point_robot()), tables);
    }
}

#[test]
fn a_single_plan_builds_tables_only_if_it_repays_them() {
    let tables_for = |goals: &[(f64, f64)]| {
        let mut planner = Planner::for_one_plan(&hall(0, None).into(), &point_robot()).unwrap();
        planner.plan_once(&mission((140.5, 100.5), goals, End::Start)).unwrap();
        planner.tables()
    };
    assert_eq!(tables_for(&[(290.5, 100.5)]), Tables::Missing);
    let near = [(130.5, 100.5), (135.5, 110.5), (145.5, 90.5), (125.5, 95.5)];
    assert_eq!(tables_for(&near), Tables::Missing);
    assert_eq!(tables_for(&near.map(|(x, y)| (x + 20.0, y))), Tables::Fresh, "a wall parts them");
    assert_eq!(tables_for(&near.map(|(x, y)| (2.0 * x, y))), Tables::Fresh);
}
