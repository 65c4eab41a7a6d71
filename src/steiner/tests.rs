//! Holds every member of the family to a naive oracle, on plain graphs.

use proptest::prelude::*;

use crate::testing::{Model, any_search, metric, picture, seeded, spanning_costs};
use crate::{Config, ErrorKind, Heuristic, Network, SteinerTree, Variant};

type Edges = [(usize, usize, f64)];

/// Checks the tree's weight, and that its paths are real, least and join what can be joined.
fn check(
    nodes: usize,
    edges: &Edges,
    positions: Option<&[[f64; 2]]>,
    terminals: &[usize],
    config: &Config,
) -> SteinerTree {
    let tree =
        Network::new(nodes, edges, positions, config).unwrap().steiner_tree(terminals).unwrap();
    let expected = spanning_costs(&metric(nodes, edges, terminals));
    let tolerance = 1e-12 * edges.iter().map(|edge| edge.2).sum::<f64>();
    let weight: f64 = expected.iter().sum();
    assert!(
        (tree.cost - weight).abs() <= tolerance,
        "{} is not {weight} under {config:?}",
        tree.cost
    );
    assert_eq!(tree.paths.len(), expected.len());

    let mut links = Vec::new();
    for path in &tree.paths {
        let step = |pair: &[usize]| {
            let joining = edges.iter().filter(|&&(a, b, _)| [a, b] == pair || [b, a] == pair);
            joining.map(|edge| edge.2).fold(f64::INFINITY, f64::min)
        };
        assert!((path.nodes.windows(2).map(step).sum::<f64>() - path.cost).abs() <= tolerance);
        let ends = (path.nodes[0], path.nodes[path.nodes.len() - 1]);
        assert!(terminals.contains(&ends.0) && terminals.contains(&ends.1));
        links.push((ends.0, ends.1, 1.0));
    }
    assert_eq!(spanning_costs(&metric(nodes, &links, terminals)).len(), expected.len());
    tree
}

/// Sparse or dense, with loops and parallel edges. Small whole costs make many ties.
fn any_graph() -> impl Strategy<Value = (usize, Vec<(usize, usize, f64)>, Vec<usize>)> {
    (1..28_usize, 0..4, 1..4_usize).prop_flat_map(|(nodes, kind, density)| {
        let cost = match kind {
            0 => (0..3).prop_map(f64::from).boxed(),
            1 => (1..6).prop_map(f64::from).boxed(),
            2 => (1.0..3.0).boxed(),
            _ => prop_oneof![Just(0.0), 0.0..1e-3, 0.0..1.0, 0.0..50.0].boxed(),
        };
        let edges = prop::collection::vec((0..nodes, 0..nodes, cost), nodes / 2..=nodes * density);
        (Just(nodes), edges, prop::collection::vec(0..nodes, 0..11))
    })
}

proptest! {
    #![proptest_config(seeded(10_000))]

    #[test]
    fn every_setting_gives_the_oracles_tree((nodes, edges, terminals) in any_graph(), config in any_search(), drawn: bool) {
        let positions: Vec<_> = (0..nodes).map(|node| [(node % 5) as f64, (node / 5) as f64]).collect();
        check(nodes, &edges, drawn.then_some(&positions), &terminals, &config);
    }
}

/// Tries each variant, weight and re-prioritisation with true distances as the heuristic, and the
/// terminals in several orders, since those decide ties.
fn assert_weight(edges: &Edges, terminals: &[usize], weight: f64) {
    let nodes = edges.iter().map(|&(a, b, _)| a.max(b) + 1).max().unwrap();
    let mut terminals = terminals.to_vec();
    let mut rng = fastrand::Rng::with_seed(0);
    for variant in [Variant::Mm, Variant::Hs, Variant::Bs, Variant::Unmerged, Variant::Kruskal] {
        for turn in 0..100 {
            let (w, reprioritize) = (f64::from(turn % 5) / 4.0, turn % 2 == 0);
            let config = Config {
                variant,
                weight: w,
                reprioritize,
                heuristic: Heuristic::Exact,
                ..Config::default()
            };
            assert!((check(nodes, edges, None, &terminals, &config).cost - weight).abs() < 1e-9);
            rng.shuffle(&mut terminals);
        }
    }
}

/// Edges written as `u-v:cost`.
fn edges(text: &str) -> Vec<(usize, usize, f64)> {
    let edge = |word: &str| {
        let numbers: Vec<usize> =
            word.split(['-', ':']).map(|number| number.parse().unwrap()).collect();
        (numbers[0], numbers[1], numbers[2] as f64)
    };
    text.split(' ').map(edge).collect()
}

#[test]
fn a_closed_node_may_improve_after_a_merge() {
    assert_weight(&edges("1-4:3 4-6:1 6-5:1 4-7:1 7-2:1 6-0:3 5-3:1"), &[0, 1, 2, 3], 15.0);
}

#[test]
fn no_path_is_admitted_while_a_cheaper_one_is_unconfirmed() {
    assert_weight(&edges("0-6:1 6-3:2 3-7:4 5-4:2 4-2:4 7-1:2 7-4:2 0-5:4"), &[0, 1, 2], 17.0);
}

#[test]
fn bs_orders_by_g_as_it_confirms_by_g() {
    assert_weight(&edges("4-2:1 2-0:3 0-1:4 2-3:1 4-1:2 1-5:1"), &[0, 1, 2], 6.0);
}

#[test]
fn the_nominee_of_mm_need_not_have_the_least_f() {
    assert_weight(&edges("3-2:4 3-4:1 5-0:5 4-5:1 2-0:4 3-1:1"), &[0, 1], 8.0);
}

#[test]
fn pairs_apart_from_the_expanding_component_are_tested() {
    assert_weight(&edges("0-4:9 0-5:1 4-3:10 2-3:5 4-1:3"), &[0, 1, 2, 3, 4], 27.0);
}

#[test]
fn a_crowded_grid_with_diagonals_has_its_least_tree() {
    let grid =
        Model::new(&picture(&["..."; 4]), &Config { corner_cutting: true, ..Config::default() });
    let terminals =
        [(1, 3), (2, 0), (1, 0), (0, 0), (2, 2), (0, 2), (0, 3)].map(|(x, y)| 3 * y + x);
    assert_weight(&grid.edges, &terminals, 6.0 + 2_f64.sqrt());
}

#[test]
fn the_heuristic_saves_expansions() {
    let grid = Model::new(&picture(&[&*".".repeat(30); 30]), &Config::default());
    let expanded = |variant, weight| {
        let config = Config { variant, weight, ..Config::default() };
        let network = Network::new(900, &grid.edges, None, &config).unwrap();
        let mut rng = fastrand::Rng::with_seed(1);
        let mut terminals = || [(); 8].map(|()| rng.usize(..900));
        (0..40).map(|_| network.steiner_tree(&terminals()).unwrap().expanded).sum::<u64>()
    };
    assert_eq!(expanded(Variant::Mm, 0.0), expanded(Variant::Bs, 1.0));
    assert!(2 * expanded(Variant::Mm, 1.0) < expanded(Variant::Bs, 1.0));
}

#[test]
fn re_prioritisation_spares_a_search_whose_path_is_already_confirmed() {
    // Terminal 0 confirms its only edge at once, and terminal 1 then has no need of its dead end.
    let edges = edges("0-1:10 1-2:1 2-3:1 3-4:1");
    let expanded = |reprioritize| {
        let config =
            Config { variant: Variant::Hs, weight: 0.0, reprioritize, ..Config::default() };
        check(5, &edges, None, &[0, 1], &config).expanded
    };
    assert!(expanded(true) < expanded(false));
}

#[test]
fn a_bad_graph_is_refused_with_its_cause() {
    let refusal = |edges: &Edges, positions| {
        Network::new(2, edges, positions, &Config::default()).err().unwrap().to_string()
    };
    assert!(refusal(&[(0, 2, 1.0)], None).contains("edge 0 joins 0 and 2"));
    assert!(refusal(&[(0, 1, 1.0), (0, 1, -1.0)], None).contains("edge 1 costs -1"));
    assert!(refusal(&[(0, 1, f64::NAN)], None).contains("NaN"));
    assert!(refusal(&[(0, 1, f64::MAX); 2], None).contains("infinity"));
    assert!(refusal(&[], Some(&[[0.0, 0.0]])).contains("positions"));
    let empty = Network::new(0, &[], None, &Config::default()).unwrap();
    assert_eq!(empty.steiner_tree(&[0]).unwrap_err().kind(), ErrorKind::InvalidMission);
    assert!(empty.steiner_tree(&[]).unwrap().paths.is_empty());
}
