//! Ordering by the clock and the battery, against trying every order with every way to charge.

use std::collections::HashMap;

use fastrand::Rng;

use super::instance::Instance;
use crate::graph::{Cost, INFINITE};
use crate::testing::seeded;
use crate::tour::{
    Anchors, Demand, Failure, Itinerary, Model, Problem, Solution, Vehicle, solve_model,
};
use crate::{Objective, Stopped};

struct Case {
    instance: Instance,
    model: Model,
    chargers: Vec<usize>,
}

/// The least cost of each set of goals, by its bits, that a robot can serve.
type Costs = HashMap<usize, Cost>;

impl Case {
    /// Paths are as long as they cost, which the estimates get wrong either way.
    fn random(seed: u64, most_goals: usize, most_chargers: usize) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (goals, robots) = (rng.usize(..=most_goals), rng.usize(1..=1 + seed as usize % 3));
        let chargers = rng.usize(..=most_chargers);
        let instance = Instance::with_chargers(&mut rng, goals, robots, chargers);
        let stops = instance.distances.len();
        let finite = instance.distances.iter().flatten().filter(|&&it| it < INFINITE);
        let span = finite.copied().max().unwrap_or(0).max(1) as f64;
        let vehicle = |_| {
            let full =
                if rng.u8(..6) == 0 { f64::INFINITY } else { span * (0.4 + 2.5 * rng.f64()) };
            let first = full * if rng.bool() { 1.0 } else { 0.1 + 0.9 * rng.f64() };
            let charging = if full.is_finite() && chargers > 0 { rng.f64() * 3.0 } else { 0.0 };
            Vehicle {
                speed: [0.5, 1.0, 3.0][rng.usize(..3)],
                range_after_charging: full,
                initial_range: first,
                charging,
                ..Vehicle::default()
            }
        };
        let vehicles = (0..robots).map(vehicle).collect();
        let demand = |_| Demand {
            wait: if rng.bool() { 0.0 } else { span * rng.f64() },
            ..Demand::default()
        };
        let model = Model {
            vehicles,
            goals: (0..goals).map(demand).collect(),
            metres_per_cost: [0.8, 1.0, 1.0, 1.2][rng.usize(..4)],
            ..Model::default()
        };
        Self { instance, model, chargers: (stops - chargers..stops).collect() }
    }

    fn goals(&self) -> usize {
        self.instance.pinned.len()
    }

    /// `None` if a stretch is too long.
    fn cost(&self, robot: usize, stops: &[usize]) -> Option<Cost> {
        let Anchors { start, end } = self.instance.robots[robot];
        let Vehicle { range_after_charging: full, initial_range: mut left, .. } =
            self.model.vehicles[robot];
        let (mut at, mut cost) = (start, 0);
        for stop in stops.iter().copied().chain(end) {
            let leg = Some(self.instance.distances[at][stop])
                .filter(|&it| it < INFINITE && it as f64 <= left)?;
            left = if self.chargers.contains(&stop) { full } else { left - leg as f64 };
            (at, cost) = (stop, cost + leg);
        }
        Some(cost)
    }

    fn seconds(&self, robot: usize, set: usize, cost: Cost) -> f64 {
        let Vehicle { speed, initial_range: first, charging, .. } = self.model.vehicles[robot];
        let metres = cost as f64 * self.model.metres_per_cost;
        let waits = (0..self.goals())
            .filter(|goal| set >> goal & 1 == 1)
            .map(|it| self.model.goals[it].wait);
        metres / speed + charging * (metres - first).max(0.0) + waits.sum::<f64>()
    }

    /// Goes on from these stops in every way. No best route uses a charger twice between two goals.
    fn try_all(&self, robot: usize, stops: &mut Vec<usize>, set: usize, costs: &mut Costs) {
        if let Some(cost) = self.cost(robot, stops) {
            costs.entry(set).and_modify(|known| *known = cost.min(*known)).or_insert(cost);
        }
        let since = stops.iter().rposition(|&stop| stop < self.goals()).map_or(0, |last| last + 1);
        let goals = (0..self.goals())
            .filter(|&it| set >> it & 1 == 0 && self.instance.may_serve(robot, it));
        let chargers = self.chargers.iter().copied().filter(|it| !stops[since..].contains(it));
        for next in goals.chain(chargers).collect::<Vec<_>>() {
            stops.push(next);
            self.try_all(
                robot,
                stops,
                if next < self.goals() { set | 1 << next } else { set },
                costs,
            );
            stops.pop();
        }
    }

    /// For each set of goals that the robots can serve between them, the least cost and the least time.
    fn optima(&self) -> HashMap<usize, [f64; 2]> {
        let mut optima = HashMap::from([(0, [0.0; 2])]);
        for robot in 0..self.instance.robots.len() {
            let (mut costs, before) = (Costs::new(), std::mem::take(&mut optima));
            self.try_all(robot, &mut Vec::new(), 0, &mut costs);
            for ((others, [cost, time]), (&set, &own)) in
                before.iter().flat_map(|a| costs.iter().map(move |b| (a, b)))
            {
                if others & set == 0 {
                    let new = [
                        self.join(*cost, own as f64),
                        self.join(*time, self.seconds(robot, set, own)),
                    ];
                    let known = optima.entry(others | set).or_insert(new);
                    *known = [0, 1].map(|it| known[it].min(new[it]));
                }
            }
        }
        optima
    }

    fn join(&self, a: f64, b: f64) -> f64 {
        if self.instance.objective == Objective::MinMax { a.max(b) } else { a + b }
    }

    /// Solves, and checks what must hold of every answer. Returns the set that is served too.
    fn solve(
        &self,
        problem: &Problem,
        stop: Option<(Stopped, usize)>,
    ) -> Result<(Solution, Itinerary, usize), Failure> {
        let mut book = self.instance.book(stop);
        let (solution, itinerary) =
            solve_model(problem, &self.model, &self.instance.lower, &mut book)?;
        let mut goals = solution.orders.concat();
        goals.extend(itinerary.left_out.iter().map(|&(goal, _)| goal));
        goals.sort_unstable();
        assert!(goals.into_iter().eq(0..self.goals()), "not every goal exactly once");
        let (mut served, mut time) = (0, 0.0);
        for (robot, (order, stops)) in solution.orders.iter().zip(&itinerary.stops).enumerate() {
            assert!(order.iter().all(|&goal| self.instance.may_serve(robot, goal)));
            assert_eq!(self.cost(robot, stops), Some(solution.costs[robot]), "out of range");
            let set = order.iter().map(|goal| 1 << goal).sum();
            (served, time) =
                (served | set, self.join(time, self.seconds(robot, set, solution.costs[robot])));
        }
        assert!(
            (itinerary.time_cost - time).abs() <= 1e-5 * time,
            "{} is not {time}",
            itinerary.time_cost
        );
        assert!(itinerary.time_bound <= itinerary.time_cost);
        Ok((solution, itinerary, served))
    }
}

#[test]
fn range_times_and_bounds_hold_against_brute_force() {
    let cases = u64::from(seeded(600).cases.max(600));
    let (mut charged, mut short, mut slower, mut fewer) = (0, 0, Vec::new(), Vec::new());
    for seed in 0..cases {
        let case = Case::random(seed, 4, 2);
        let (optima, outcome) = (case.optima(), case.solve(&case.instance.problem(), None));
        assert_eq!(outcome.is_err(), optima.is_empty(), "seed {seed}");
        let Ok((solution, itinerary, served)) = outcome else { continue };
        let [cost, time] = optima[&served];
        assert!(solution.lower_bound as f64 <= cost, "seed {seed}");
        assert!(itinerary.time_bound <= time * (1.0 + 1e-9), "seed {seed}");
        charged += u64::from(itinerary.stops != solution.orders);
        short += u64::from(!itinerary.left_out.is_empty());
        slower.extend((itinerary.time_cost > 1.001 * time).then_some(seed));
        fewer.extend(
            optima.keys().any(|set| set.count_ones() > served.count_ones()).then_some(seed),
        );
    }
    println!(
        "of {cases}: {charged} charge, {short} leave out goals; slower {slower:?}; fewer {fewer:?}"
    );
    assert!(charged > cases / 10 && short > cases / 20);
    assert!(slower.len() as u64 <= cases / 100 && fewer.len() as u64 <= cases / 200);
}

#[test]
fn no_goal_is_left_out_that_lies_within_a_round_trip_of_a_charger_at_the_start() {
    for seed in 0..150 {
        let mut case = Case::random(seed, 30, 4);
        let problem = Problem { improve: seed % 2 == 0, ..case.instance.problem() };
        case.model
            .vehicles
            .iter_mut()
            .for_each(|vehicle| vehicle.initial_range = vehicle.range_after_charging);
        let Ok((_, itinerary, _)) = case.solve(&problem, None) else { continue };
        for (robot, goal) in (0..problem.robots.len())
            .flat_map(|r| itinerary.left_out.iter().map(move |&(g, _)| (r, g)))
        {
            let has_trip = |&charger: &usize| {
                case.cost(robot, &[charger, goal, charger]).is_some()
                    && case.instance.may_serve(robot, goal)
            };
            assert!(!case.chargers.iter().any(has_trip), "seed {seed}");
        }
    }
}

#[test]
fn a_given_order_gets_the_cheapest_stops() {
    for seed in (0..900).step_by(3) {
        let case = Case::random(seed, 3, 2);
        let problem = Problem { keep_order: true, ..case.instance.problem() };
        let Ok((solution, ..)) = case.solve(&problem, None) else { continue };
        let (order, chargers) = (&solution.orders[0], &case.chargers);
        assert!(order.is_sorted());
        let mut between = vec![vec![]];
        between.extend(chargers.iter().map(|&charger| vec![charger]));
        between.extend([chargers.clone(), chargers.iter().rev().copied().collect()]);
        let mut routes = between.clone();
        for goal in order {
            let longer = routes
                .iter()
                .flat_map(|route| between.iter().map(|it| [route, &[*goal][..], it].concat()));
            routes = longer.collect();
        }
        let least = routes.iter().filter_map(|route| case.cost(0, route)).min().unwrap();
        assert!(solution.costs[0] <= least + (case.instance.weight() >> 22), "seed {seed}");
    }
}

#[test]
fn a_search_that_is_stopped_at_any_point_keeps_to_the_range() {
    for seed in 0..200 {
        let case = Case::random(seed, 20, 3);
        let reason = if seed % 2 == 0 { Stopped::TimeLimit } else { Stopped::Cancelled };
        let outcome = case.solve(&case.instance.problem(), Some((reason, seed as usize / 4)));
        assert!(
            reason == Stopped::Cancelled || outcome.err() != Some(Failure::Cancelled),
            "seed {seed}"
        );
    }
}
