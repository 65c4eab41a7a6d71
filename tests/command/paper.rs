//! `sstar paper`, on a small map.

use super::{Folder, run_in};

#[test]
fn the_experiments_give_tables_and_plots_that_a_seed_fixes() {
    let rows = ["..........\n", "...@@@@...\n"].repeat(5).concat();
    let folder =
        Folder::new().with("yard.map", format!("type octile\nheight 10\nwidth 10\nmap\n{rows}"));
    let expansions = |arguments: &str| {
        let run = run_in(&folder.0, &format!("paper --instances 2 --out out {arguments}"));
        assert_eq!(run.status, 0, "{}", run.stderr);
        let table = std::fs::read_to_string(folder.0.path().join("out/table1.csv")).unwrap();
        let at_full_weight = |row: &str| row.split(',').nth(6).unwrap().parse().unwrap();
        table.lines().skip(1).map(at_full_weight).collect::<Vec<f64>>()
    };
    let first = expansions("yard.map");
    assert_eq!(first[0].to_string(), (49 * 80).to_string(), "Kruskal sweeps the map 49 times");
    assert!(first[1..].iter().all(|&expanded| expanded < 200.0), "{first:?}");
    assert_eq!(expansions("yard.map"), first);
    assert_ne!(expansions("--exact yard.map --seed 2"), first);
    for name in ["table2.csv", "curves.csv", "yard-curves.png", "yard-expanded.png"] {
        assert!(folder.0.path().join("out").join(name).is_file(), "{name}");
    }
}

#[test]
fn a_map_too_small_for_the_terminals_is_refused() {
    run_in(&Folder::new().0, "paper rooms.map").assert_fails(2, "50 terminals need");
}
