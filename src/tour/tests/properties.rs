//! What holds of every answer, on seeded random problems. [`Instance::solve`] checks the rest.

use fastrand::Rng;

use super::instance::Instance;
use crate::Stopped;
use crate::graph::Cost;
use crate::tour::Problem;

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
        let (optimum, _) = instance.optimum();
        let solution = instance.solve(&instance.problem());
        let cost = instance.objective.of(&solution.costs);
        assert!(solution.lower_bound <= optimum, "seed {seed}");
        assert!(cost <= solution.lower_bound + rounding(&instance), "seed {seed}");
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
        let mut standing = best.orders.clone();
        for order in &mut standing {
            Rng::with_seed(seed).shuffle(order);
        }
        let costs: Vec<_> = standing.iter().enumerate().map(|(r, o)| instance.cost(r, o)).collect();
        let (cost, least) = (instance.objective.of(&costs), instance.objective.of(&best.costs));
        let problem = Problem { standing: Some((&standing, 0.25)), ..instance.problem() };
        let orders = instance.solve(&problem).orders;
        if cost <= least + least / 4 && (costs.len() > 1 || cost <= 2 * instance.weight()) {
            assert_eq!(orders, standing, "seed {seed}");
            kept += usize::from(standing != best.orders);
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
        let mut standing = good.clone();
        faults[seed as usize % faults.len()](&mut standing);
        let problem = Problem { standing: Some((&standing, 1e9)), ..instance.problem() };
        assert_eq!(instance.solve(&problem).orders.len(), good.len());
    }
}
