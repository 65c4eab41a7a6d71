//! S* on a road network: the cheapest roads that join some depots, by each variant.
//!
//! Run it with `cargo run --release --example roads`.

use sstar_planner::{Config, Error, Network, Variant};

const SIDE: usize = 120;
const BLOCK_METRES: f64 = 200.0;

fn main() -> Result<(), Error> {
    let mut rng = fastrand::Rng::with_seed(7);
    let mut near = |index: usize| (index as f64 + 0.6 * rng.f64()) * BLOCK_METRES;
    let junctions: Vec<_> =
        (0..SIDE * SIDE).map(|node| [near(node % SIDE), near(node / SIDE)]).collect();

    // Every tenth road is fast, and a fifth of the slow ones are missing. A cost is in seconds.
    let mut roads = Vec::new();
    for (from, [x, y]) in junctions.iter().enumerate() {
        let (column, row) = (from % SIDE, from / SIDE);
        for (to, along, across) in [(from + 1, column, row), (from + SIDE, row, column)] {
            let is_fast = across % 10 == 0;
            if along + 1 < SIDE && (is_fast || rng.f64() < 0.8) {
                let metres = (junctions[to][0] - x).hypot(junctions[to][1] - y);
                roads.push((from, to, metres / if is_fast { 22.0 } else { 8.0 }));
            }
        }
    }
    let depots: Vec<_> = (0..25).map(|_| rng.usize(..junctions.len())).collect();

    println!("{} junctions, {} roads, {} depots", junctions.len(), roads.len(), depots.len());
    for variant in [Variant::Kruskal, Variant::Unmerged, Variant::Hs, Variant::Bs, Variant::Mm] {
        let mut config = Config::default();
        config.variant = variant;
        let network = Network::new(junctions.len(), &roads, Some(&junctions), &config)?;
        let tree = network.steiner_tree(&depots)?;
        let (name, paths) = (format!("{variant:?}"), tree.paths.len());
        println!(
            "{name:9} {paths} paths, {:.1} s in all, {:6} nodes expanded",
            tree.cost, tree.expanded
        );
    }
    Ok(())
}
