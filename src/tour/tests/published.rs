//! Gaps to the published values of public instances, in the folder that `SSTAR_DATA` names.

use std::collections::HashMap;
use std::fs;
use std::path::{Path, PathBuf};

use super::deliveries::Case;
use super::instance::Instance;
use crate::Objective;
use crate::graph::Cost;
use crate::tour::{Anchors, Demand, Model, Role, Vehicle};

fn folder(name: &str) -> Option<PathBuf> {
    let data = std::env::var_os("SSTAR_DATA");
    if data.is_none() {
        eprintln!("skipped: SSTAR_DATA is not set");
    }
    Some(Path::new(&data?).join(name))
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
    let Some(folder) = folder("tsplib") else { return };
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
    let Some(folder) = folder("tsplib") else { return };
    let mut gaps = Vec::new();
    for row in rows(&folder.join("mtsp_minmax.csv")) {
        let (name, robots) = (&row["instance"], row["agents"].parse().unwrap());
        let best = SCALE * row["best_seen"].parse::<f64>().unwrap();
        // Rounding up keeps the triangle inequality, on which a fleet's bound rests.
        let instance =
            instance(&folder.join(format!("{name}.tsp")), robots, |d| (SCALE * d).ceil());
        let solution = instance.solve(&instance.problem());
        let longest = instance.objective.of(&solution.costs);
        let [gap, bound] = [longest, solution.lower_bound].map(|c| percent_above(c, best));
        println!("{name:10} {robots} robots  longest {gap:+.2}%  bound {bound:+.2}%");
        // The published values have as few as four digits.
        assert!(bound <= 0.05, "{name}");
        gaps.push(gap);
    }
    let mean = gaps.iter().sum::<f64>() / gaps.len() as f64;
    println!("mean gap {mean:+.2}%");
    assert!(mean <= 1.0);
}

/// Costs are distances times this.
const LI_LIM_SCALE: f64 = 1e4;

/// One of Li and Lim's instances of pickup and delivery with time windows.
fn li_lim(path: &Path, robots: usize) -> Case {
    let text = fs::read_to_string(path).unwrap();
    let numbers: Vec<f64> = text.split_whitespace().map(|it| it.parse().unwrap()).collect();
    // Each row has an id, x, y, demand, earliest, latest, service time, pickup and delivery.
    let rows = numbers[3..].as_chunks::<9>().0;
    let (depot, capacity) = (&rows[0], numbers[1]);
    let pickups = rows.iter().filter(|row| row[8] > 0.0);
    let goals: Vec<_> = pickups.flat_map(|row| [row, &rows[row[8] as usize]]).collect();
    // Rounding up keeps the triangle inequality, and makes no window easier to meet.
    let between = |a: &[f64], b: &[f64]| (LI_LIM_SCALE * (a[1] - b[1]).hypot(a[2] - b[2])).ceil();
    let demand = |row: &&[f64; 9]| Demand {
        wait: LI_LIM_SCALE * row[6],
        opens: LI_LIM_SCALE * row[4],
        // The robot must also be back before the depot closes.
        closes: (LI_LIM_SCALE * row[5])
            .min(LI_LIM_SCALE * (depot[5] - row[6]) - between(*row, depot)),
        role: if row[8] > 0.0 { Role::Pickup } else { Role::Dropoff },
        load: row[3],
        ..Demand::default()
    };
    let model = Model {
        vehicles: vec![Vehicle { capacity, ..Vehicle::default() }; robots],
        goals: goals.iter().map(demand).collect(),
        ..Model::default()
    };
    let stops: Vec<_> = goals.iter().copied().chain(std::iter::repeat_n(depot, robots)).collect();
    let distances = stops.iter().map(|&a| stops.iter().map(|&b| between(a, b) as Cost).collect());
    let anchors = (goals.len()..stops.len()).map(|start| Anchors { start, end: Some(start) });
    let instance = Instance::new(distances.collect(), goals.len(), anchors.collect());
    Case {
        instance: Instance { objective: Objective::MinSum, ..instance },
        model,
        chargers: Vec::new(),
    }
}

/// The fleet has the least size that is known to do. VROOM serves every stop in 50 of the instances, and
/// is 0.61% above the best known distances there.
#[test]
fn deliveries_come_near_the_best_known_values_of_li_and_lim() {
    let Some(folder) = folder("vrp") else { return };
    let (mut gaps, began) = (Vec::new(), std::time::Instant::now());
    let rows = rows(&folder.join("best_known.csv"));
    for row in &rows {
        let (name, best) = (&row["instance"], row["distance"].parse::<f64>().unwrap());
        let case =
            li_lim(&folder.join(format!("li_lim/{name}.txt")), row["vehicles"].parse().unwrap());
        let (solution, itinerary) = case.solve(&case.instance.problem(), None).unwrap();
        let gap = percent_above(solution.costs.iter().sum(), LI_LIM_SCALE * best);
        println!("{name:8} left out {}  distance {gap:+.2}%", itinerary.left_out.len());
        if itinerary.left_out.is_empty() {
            assert!(percent_above(solution.lower_bound, LI_LIM_SCALE * best) <= 0.0, "{name}");
            gaps.push(gap);
        }
    }
    let (mean, seconds) = (
        gaps.iter().sum::<f64>() / gaps.len() as f64,
        began.elapsed().as_secs_f64() / rows.len() as f64,
    );
    println!("{} of {} served, mean gap {mean:+.2}%, {seconds:.2} s each", gaps.len(), rows.len());
    assert!(gaps.len() > 50 && mean < 0.61);
}
