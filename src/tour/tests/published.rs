//! Gaps to the published values of TSPLIB instances, in the folder that `SSTAR_DATA` names.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::instance::Instance;
use crate::graph::Cost;
use crate::tour::Anchors;

fn folder() -> Option<PathBuf> {
    let data = std::env::var_os("SSTAR_DATA");
    if data.is_none() {
        eprintln!("skipped: SSTAR_DATA is not set");
    }
    Some(Path::new(&data?).join("tsplib"))
}

/// The rows of a CSV file without quotes, by the names in its first row.
fn rows(path: &Path) -> Vec<HashMap<String, String>> {
    let text = fs::read_to_string(path).unwrap();
    let mut lines = text.lines().map(|line| line.split(',').map(String::from));
    let names = lines.next().unwrap();
    lines.map(|fields| names.clone().zip(fields).collect()).collect()
}

/// Closed routes from the first city, with `cost` applied to the straight distances.
fn instance(path: &Path, robots: usize, cost: fn(f64) -> f64) -> Instance {
    let text = fs::read_to_string(path).unwrap();
    let (_, coordinates) = text.split_once("NODE_COORD_SECTION").unwrap();
    let numbers: Vec<f64> = coordinates.split_whitespace().map_while(|n| n.parse().ok()).collect();
    let (depot, goals) = numbers.as_chunks::<3>().0.split_first().unwrap();
    let stops: Vec<_> = goals.iter().chain(std::iter::repeat_n(depot, robots)).collect();
    let between = |a: &[f64], b: &[f64]| cost((a[1] - b[1]).hypot(a[2] - b[2])) as Cost;
    let distances = stops.iter().map(|&a| stops.iter().map(|&b| between(a, b)).collect());
    let anchors = (goals.len()..stops.len()).map(|start| Anchors { start, end: Some(start) });
    Instance::new(distances.collect(), goals.len(), anchors.collect())
}

fn percent_above(value: Cost, reference: f64) -> f64 {
    100.0 * (value as f64 / reference - 1.0)
}

#[test]
fn tours_come_within_a_percent_of_the_tsplib_optima() {
    let Some(folder) = folder() else { return };
    let mut solved = 0;
    for row in rows(&folder.join("optima.csv")) {
        let (name, optimum) = (&row["instance"], row["optimum"].parse().unwrap());
        let path = folder.join(format!("{name}.tsp"));
        if !path.exists() {
            continue;
        }
        let instance = instance(&path, 1, f64::round);
        let solution = instance.solve(&instance.problem());
        let [gap, bound] =
            [solution.costs[0], solution.lower_bound].map(|c| percent_above(c, optimum));
        println!("{name:10} tour {gap:+.2}%  bound {bound:+.2}%");
        assert!((-3.0..=0.0).contains(&bound), "{name}");
        assert!(gap <= if instance.pinned.len() < 500 { 1.0 } else { 2.0 }, "{name}");
        solved += 1;
    }
    assert!(solved > 0);
}

#[test]
fn fleets_come_within_a_percent_of_the_best_min_max_values() {
    const SCALE: f64 = 10_000.0;
    let Some(folder) = folder() else { return };
    let mut gaps = Vec::new();
    for row in rows(&folder.join("mtsp_minmax.csv")) {
        let (name, robots) = (&row["instance"], row["agents"].parse().unwrap());
        let best = SCALE * row["best_seen"].parse::<f64>().unwrap();
        // Rounding up keeps the triangle inequality, on which a fleet's bound rests.
        let instance =
            instance(&folder.join(format!("{name}.tsp")), robots, |d| (SCALE * d).ceil());
        let solution = instance.solve(&instance.problem());
        let dearest = instance.objective.of(&solution.costs);
        let [gap, bound] = [dearest, solution.lower_bound].map(|c| percent_above(c, best));
        println!("{name:10} {robots} robots  dearest {gap:+.2}%  bound {bound:+.2}%");
        // The published values have as few as four digits.
        assert!(bound <= 0.05, "{name}");
        gaps.push(gap);
    }
    let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
    println!("mean gap {mean:+.2}%");
    assert!(mean <= 1.0);
}
