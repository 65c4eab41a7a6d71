//! What a planner takes over from the one before it.

use std::sync::Arc;

use super::point_robot;
use crate::planner::Tables;
use crate::testing::picture;
use crate::{Config, Control, Heuristic, Planner};

#[test]
fn the_same_map_rebuilds_nothing() {
    let first = Planner::new(&picture(&["..#.", "...."]), &point_robot()).unwrap();
    let after =
        |config| Planner::after(Some(&first), &picture(&["..#.", "...."]), &config).unwrap();
    let same = after(Config { weight: 0.5, ..point_robot() });
    assert!(Arc::ptr_eq(&same.prepared, &first.prepared));
    assert_eq!(same.tables(), Tables::Fresh);
    assert_eq!(after(Config { landmarks: 3, ..point_robot() }).tables(), Tables::Missing);
    assert_eq!(after(Config { corner_cutting: true, ..point_robot() }).tables(), Tables::Missing);
    assert_eq!(
        after(Config { heuristic: Heuristic::Octile, ..point_robot() }).tables(),
        Tables::Unused
    );
}

#[test]
fn tables_are_kept_while_no_cost_is_below_what_they_were_built_on() {
    for last_row in [".....", "....3"] {
        let mut planner =
            Planner::new(&picture(&["..#..", ".....", last_row]), &point_robot()).unwrap();
        for (first_row, tables) in
            [(".##..", Tables::Kept), ("..#..", Tables::Kept), (".....", Tables::Missing)]
        {
            planner = Planner::after(
                Some(&planner),
                &picture(&[first_row, ".....", last_row]),
                &point_robot(),
            )
            .unwrap();
            assert_eq!(planner.tables(), tables);
        }
        planner.build_tables(&Control::default());
        assert_eq!(planner.tables(), Tables::Fresh);
    }
}
