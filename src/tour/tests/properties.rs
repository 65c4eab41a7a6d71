//! What holds of every answer, on seeded random problems. [`Instance::solve`] checks the rest.

use fastrand::Rng;

use super::instance::Instance;
use crate::Stopped;
use crate::graph::Cost;
use crate::tour::Problem;
use crate::tour::linkage::Sets;
use crate::tour::part::Part;
use crate::tour::table::Table;

/// Half are for one robot.
fn instances(count: u64, most_goals: usize) -> impl Iterator<Item = (u64, Instance)> {
    (0..count).map(move |seed| {
        let mut rng = Rng::with_seed(seed);
        let robots = if seed % 2 == 0 { 1 } else { rng.usize(2..=4) };
        let goals = rng.usize(..=most_goals);
        (seed, Instance::random(&mut rng, goals, robots))
    })
}

/// What rounding to the table's unit can hide. It is nothing for trees below 2^22.
fn rounding(instance: &Instance) -> Cost {
    instance.weight() >> 22
}

#[test]
fn a_handful_of_goals_get_the_optimum_and_its_proof() {
    for (seed, instance) in instances(1500, 6) {
        let (optimum, total) = instance.optimum();
        let solution = instance.solve(&instance.problem());
        let cost = instance.objective.of(&solution.costs);
        assert!(solution.lower_bound <= optimum, "seed {seed}");
        assert!(cost <= solution.lower_bound + rounding(&instance), "seed {seed}");
        // Separate parts are solved one by one, and only a whole is sure of the least total too.
        if instance.tree.len() + 1 == instance.distances.len() && rounding(&instance) == 0 {
            assert_eq!(solution.costs.iter().sum::<Cost>(), total, "seed {seed}");
        }
    }
}

#[test]
fn the_bound_of_the_plain_construction_never_exceeds_the_optimum() {
    for (seed, instance) in instances(1500, 6) {
        let solution = instance.solve(&Problem { improve: false, ..instance.problem() });
        assert!(solution.lower_bound <= instance.optimum().0, "seed {seed}");
    }
}

#[test]
fn local_search_and_bound_enclose_the_optimum_closely() {
    let (mut gaps, mut slacks) = (Vec::new(), Vec::new());
    for seed in 0..60 {
        let instance = Instance::scattered(&mut Rng::with_seed(seed), 14);
        let (optimum, solution) = (instance.lone_optimum(), instance.solve(&instance.problem()));
        assert!((solution.lower_bound..=solution.costs[0]).contains(&optimum), "seed {seed}");
        gaps.push(solution.costs[0] as f64 / optimum as f64 - 1.0);
        slacks.push(1.0 - solution.lower_bound as f64 / optimum as f64);
    }
    assert!(gaps.iter().all(|&gap| gap < 0.01));
    assert!(slacks.iter().sum::<f64>() < 0.02 * slacks.len() as f64);
}

#[test]
fn a_fleet_with_only_pinned_goals_gives_each_robot_its_best_route() {
    for seed in 0..100 {
        let mut rng = Rng::with_seed(seed);
        let mut instance = Instance::random(&mut rng, 16, 4);
        let first = instance.solve(&Problem { improve: false, ..instance.problem() });
        for (robot, order) in first.orders.iter().enumerate() {
            for &goal in order {
                instance.pinned[goal] = Some(robot);
            }
        }
        if first.orders.iter().all(|order| order.len() <= 10) {
            let solution = instance.solve(&instance.problem());
            let cost = instance.objective.of(&solution.costs);
            assert!(cost <= solution.lower_bound + rounding(&instance), "seed {seed}");
        }
    }
}

#[test]
fn the_table_stays_below_the_true_distances_and_above_the_tree() {
    for (seed, instance) in instances(200, 40) {
        let mut rng = Rng::with_seed(seed);
        for part in Part::split(&instance.problem()) {
            let mut table = Table::new(&part, &instance.lower, instance.distances.len());
            let nodes = 0..table.nodes();
            let pairs: Vec<_> =
                nodes.clone().flat_map(|a| nodes.clone().map(move |b| (a, b))).collect();
            let distance = |a: usize, b: usize| {
                part.sites[a].zip(part.sites[b]).map_or(0, |(a, b)| instance.distances[a][b])
            };
            for &(a, b) in pairs.iter().filter(|(a, b)| a < b && rng.u8(..20) == 0) {
                table.learn(a, b, distance(a, b));
            }
            for &(a, b) in &pairs {
                let (length, truth) = (table.get(a, b), table.scale.length(distance(a, b)));
                assert_eq!(length, table.get(b, a));
                assert!(i64::from(length) <= truth, "seed {seed}");
                assert!(i64::from(length) == truth || !table.is_known(a, b), "seed {seed}");
            }
            // A pair that is nearer than a tree edge between the two would make a lighter tree.
            for &(a, b, length) in &table.tree {
                let mut sides = Sets::new(table.nodes());
                for edge in table.tree.iter().filter(|edge| (edge.0, edge.1) != (a, b)) {
                    sides.unite(edge.0, edge.1);
                }
                let ends = (sides.find(a), sides.find(b));
                let mut across =
                    pairs.iter().filter(|p| (sides.find(p.0), sides.find(p.1)) == ends);
                assert!(across.all(|&(c, d)| table.get(c, d) >= length), "seed {seed}");
            }
        }
    }
}

#[test]
fn larger_problems_get_valid_routes_and_the_same_ones_each_time() {
    for (seed, instance) in instances(40, 60) {
        let [first, second] = [(); 2].map(|()| instance.solve(&instance.problem()));
        assert_eq!(first.orders, second.orders, "seed {seed}");
        assert_eq!(first.stopped, None);
        let plain = instance.solve(&Problem { improve: false, ..instance.problem() });
        assert!(plain.lower_bound <= instance.objective.of(&first.costs), "seed {seed}");
    }
}

#[test]
fn a_time_limit_always_leaves_valid_routes() {
    let mut cut_short = 0;
    for (seed, instance) in instances(300, 40) {
        let stop = (Stopped::TimeLimit, seed as usize % 23);
        let solution = instance.solve_until(&instance.problem(), Some(stop)).expect("routes");
        assert_ne!(solution.stopped, Some(Stopped::Cancelled));
        cut_short += usize::from(solution.stopped.is_some());
    }
    assert!(cut_short > 50);
}

#[test]
fn a_time_limit_that_the_tree_has_used_up_still_leaves_a_true_bound() {
    let mut above_tree = 0;
    for seed in 0..100 {
        let instance = Instance::random(&mut Rng::with_seed(seed), 12, 1);
        let stop = Some((Stopped::TimeLimit, 0));
        let solution = instance.solve_until(&instance.problem(), stop).expect("routes");
        assert!(solution.lower_bound <= instance.lone_optimum(), "seed {seed}");
        above_tree += usize::from(solution.lower_bound > instance.weight());
    }
    assert!(above_tree > 30, "{above_tree}");
}

#[test]
fn a_cancel_leaves_valid_routes_or_none() {
    let (mut none, mut cut_short) = (0, 0);
    for (seed, instance) in instances(300, 40) {
        let stop = (Stopped::Cancelled, seed as usize % 23);
        match instance.solve_until(&instance.problem(), Some(stop)) {
            Some(solution) => cut_short += usize::from(solution.stopped == Some(stop.0)),
            None => none += 1,
        }
    }
    assert!(none > 0 && cut_short > 20);
}

#[test]
fn a_given_order_is_kept_and_is_its_own_bound() {
    for (_, instance) in instances(300, 20) {
        if instance.robots.len() == 1 || instance.pinned.iter().all(Option::is_some) {
            let solution = instance.solve(&Problem { keep_order: true, ..instance.problem() });
            assert!(solution.orders.iter().all(|order| order.is_sorted()));
            assert_eq!(solution.lower_bound, instance.objective.of(&solution.costs));
        }
    }
}

#[test]
fn standing_orders_are_kept_just_within_the_margin_and_the_guarantee() {
    let (mut kept, mut replaced) = (0, 0);
    for (seed, instance) in instances(600, 7) {
        let best = instance.solve(&instance.problem());
        let mut present = best.orders.clone();
        for order in &mut present {
            Rng::with_seed(seed).shuffle(order);
        }
        let costs: Vec<_> = present.iter().enumerate().map(|(r, o)| instance.cost(r, o)).collect();
        let (cost, least) = (instance.objective.of(&costs), instance.objective.of(&best.costs));
        let problem = Problem { present: Some((&present, 0.25)), ..instance.problem() };
        let orders = instance.solve(&problem).orders;
        if cost <= least + least / 4 && (costs.len() > 1 || cost <= 2 * instance.weight()) {
            assert_eq!(orders, present, "seed {seed}");
            kept += usize::from(present != best.orders);
        } else {
            assert_eq!(orders, best.orders, "seed {seed}");
            replaced += 1;
        }
    }
    assert!(kept > 20 && replaced > 20);
}

#[test]
fn standing_orders_that_do_not_fit_the_mission_are_ignored() {
    for (seed, instance) in instances(300, 7) {
        let good = instance.solve(&instance.problem()).orders;
        let faults: [fn(&mut Vec<Vec<usize>>); 5] = [
            |orders| orders[0].push(0),
            |orders| orders[0].push(99),
            |orders| orders[0].clear(),
            |orders| orders.push(Vec::new()),
            |orders| orders.rotate_left(1),
        ];
        let mut present = good.clone();
        faults[seed as usize % faults.len()](&mut present);
        let problem = Problem { present: Some((&present, 1e9)), ..instance.problem() };
        assert_eq!(instance.solve(&problem).orders.len(), good.len());
    }
}
