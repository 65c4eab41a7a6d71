//! Loads, windows, skills and priorities, with and without batteries, against trying every route.

use std::collections::HashMap;

use fastrand::Rng;

use super::instance::Instance;
use crate::graph::{Cost, INFINITE};
use crate::testing::seeded;
use crate::tour::{
    Anchors, Demand, Itinerary, Model, Problem, Role, Round, Solution, Vehicle, solve_model,
};
use crate::{Objective, Stopped};

pub(super) struct Case {
    pub instance: Instance,
    pub model: Model,
    pub chargers: Vec<usize>,
}

/// A route's cost, and the seconds that the objective counts for it.
type Value = [f64; 2];

impl Case {
    fn random(seed: u64, most_goals: usize, has_batteries: bool) -> Self {
        let mut rng = Rng::with_seed(seed);
        let (goals, robots) = (rng.usize(1..=most_goals), rng.usize(1..=3));
        let chargers = if has_batteries { rng.usize(1..=2) } else { 0 };
        let mut instance = Instance::with_chargers(&mut rng, goals, robots, chargers);
        let finite = instance.distances.iter().flatten().filter(|&&it| it < INFINITE);
        let span = finite.copied().max().unwrap_or(0).max(1) as f64;
        let vehicle = |_| {
            let range = if has_batteries { span * (2.1 + 2.0 * rng.f64()) } else { f64::INFINITY };
            Vehicle {
                speed: [0.5, 1.0, 3.0][rng.usize(..3)],
                capacity: [2.0, 3.0, f64::INFINITY][rng.usize(..3)],
                range_after_charging: range,
                initial_range: range * (0.5 + 0.5 * rng.f64()),
                charging: if has_batteries { rng.f64() } else { 0.0 },
                charges_fully: true,
                ..Vehicle::default()
            }
        };
        let vehicles = (0..robots).map(vehicle).collect();
        let (horizon, mut demands) = (span * (1 + goals / 2) as f64, Vec::<Demand>::new());
        for goal in 0..goals {
            let mut demand = Demand {
                wait: span * rng.f64() * 0.3,
                priority: rng.i32(..3).max(0),
                ..Demand::default()
            };
            if rng.u8(..3) > 0 {
                demand.opens = horizon * (rng.f64() - 0.4).max(0.0);
                demand.closes = demand.opens + horizon * rng.f64();
            }
            if rng.u8(..4) == 0 {
                let mut equipped: Vec<_> = (0..robots).map(|_| rng.bool()).collect();
                equipped[(0..robots).find(|&it| instance.may_serve(it, goal)).unwrap()] = true;
                demand.equipped = Some(equipped);
            }
            let pickup = demands.last_mut().filter(|it| it.role == Role::Visit);
            if let Some(pickup) =
                pickup.filter(|_| instance.distances[goal - 1][goal] < INFINITE && rng.u8(..4) > 0)
            {
                pickup.role = Role::Pickup;
                pickup.load = f64::from(rng.u8(1..=2));
                let Demand { load, priority, .. } = *pickup;
                demand = Demand {
                    role: Role::Dropoff,
                    load: -load,
                    priority,
                    equipped: pickup.equipped.clone(),
                    ..demand
                };
                instance.pinned[goal] = instance.pinned[goal - 1];
            }
            demands.push(demand);
        }
        let model = Model {
            vehicles,
            goals: demands,
            metres_per_cost: [0.8, 1.0, 1.2][rng.usize(..3)],
            ..Model::default()
        };
        let stops = instance.distances.len();
        Self { instance, model, chargers: (stops - chargers..stops).collect() }
    }

    fn may_serve(&self, robot: usize, goal: usize) -> bool {
        self.instance.may_serve(robot, goal)
            && self.model.goals[goal].equipped.as_ref().is_none_or(|it| it[robot])
    }

    /// Drives a route stop by stop. Returns its metres and when it ends, or the rule that it breaks.
    fn drive(
        &self,
        robot: usize,
        stops: &[usize],
        goes_to_end: bool,
    ) -> Result<(Cost, f64), &'static str> {
        let (Anchors { start, end }, vehicle) =
            (self.instance.robots[robot], self.model.vehicles[robot]);
        let on_board = (0..self.model.goals.len())
            .filter(|&it| self.model.goals[it].role == Role::OnBoard && self.may_serve(robot, it));
        let mut load: f64 = on_board.map(|goal| -self.model.goals[goal].load).sum();
        let capacity = vehicle.capacity.max(load);
        let (mut at, mut cost, mut now, mut range) =
            (start, 0, vehicle.delay, vehicle.initial_range);
        for (index, stop) in stops.iter().copied().chain(end.filter(|_| goes_to_end)).enumerate() {
            let leg = self.instance.distances[at][stop];
            range -= leg as f64;
            if leg >= INFINITE || range < -1e-9 {
                return Err("range");
            }
            (at, cost, now) = (stop, cost + leg, now + leg as f64 / vehicle.speed);
            if self.chargers.contains(&stop) {
                now += vehicle.charging * (vehicle.range_after_charging - range);
                range = vehicle.range_after_charging;
            }
            let Some(goal) = self.model.goals.get(stop) else { continue };
            let is_committed = goal.is_next
                || goal.role == Role::OnBoard
                || (goal.role == Role::Dropoff && self.model.goals[stop - 1].is_next);
            load += goal.load;
            if now > goal.closes * (1.0 + 1e-12) && !is_committed {
                return Err("window");
            } else if load > capacity {
                return Err("capacity");
            } else if !self.may_serve(robot, stop) {
                return Err("skills");
            } else if goal.role == Role::Dropoff && !stops[..index].contains(&(stop - 1)) {
                return Err("precedence");
            } else if goes_to_end && goal.role == Role::Pickup && !stops.contains(&(stop + 1)) {
                return Err("pairing");
            }
            now = now.max(goal.opens) + goal.wait;
        }
        Ok((cost, now))
    }

    fn value(&self, robot: usize, stops: &[usize]) -> Result<Value, &'static str> {
        let (cost, finish) = self.drive(robot, stops, true)?;
        let goals = || stops.iter().filter_map(|&stop| self.model.goals.get(stop));
        let work = self.model.vehicles[robot].seconds(cost as f64 * self.model.metres_per_cost)
            + goals().map(|it| it.wait).sum::<f64>();
        // Each part of the map is judged by its own windows.
        let is_in_part = |goal: usize| {
            self.instance.distances[goal][self.instance.robots[robot].start] < INFINITE
        };
        let has_windows = (0..self.model.goals.len())
            .any(|it| is_in_part(it) && self.model.goals[it].has_window());
        let counts_finish =
            self.instance.objective == Objective::MinMax && has_windows && goals().count() > 0;
        Ok([cost as f64, if counts_finish { work.max(finish) } else { work }])
    }

    /// Goes on from these stops in every way, with at most one stop to charge between two goals.
    fn try_all(&self, robot: usize, stops: &mut Vec<usize>, values: &mut HashMap<usize, Value>) {
        let count = self.model.goals.len();
        if self.drive(robot, stops, false).is_err() {
            return;
        }
        if let Ok(value) = self.value(robot, stops) {
            keep_least(values, set_of(stops, count), value);
        }
        let may_charge = stops.last().is_none_or(|&last| last < count);
        let goals = (0..count).filter(|goal| !stops.contains(goal));
        for next in
            goals.chain(self.chargers.iter().copied().filter(|_| may_charge)).collect::<Vec<_>>()
        {
            stops.push(next);
            self.try_all(robot, stops, values);
            stops.pop();
        }
    }

    /// For each set of goals that the robots can serve between them, the least cost and the least time.
    fn optima(&self) -> HashMap<usize, Value> {
        let mut optima = HashMap::from([(0, [0.0; 2])]);
        for robot in 0..self.instance.robots.len() {
            let (mut values, before) = (HashMap::new(), std::mem::take(&mut optima));
            self.try_all(robot, &mut Vec::new(), &mut values);
            for (others, rest) in before {
                for (set, own) in values.iter().filter(|(set, _)| *set & others == 0) {
                    let joined =
                        [0, 1].map(|it| self.instance.objective.of_seconds([rest[it], own[it]]));
                    keep_least(&mut optima, others | set, joined);
                }
            }
        }
        optima
    }

    /// How many jobs of each priority a set of goals serves, the highest priority first.
    fn merit(&self, set: usize) -> [usize; 3] {
        let jobs = || {
            self.model
                .goals
                .iter()
                .enumerate()
                .filter(|(goal, it)| set >> goal & 1 == 1 && it.role != Role::Pickup)
        };
        [2, 1, 0].map(|priority| jobs().filter(|(_, it)| it.priority == priority).count())
    }

    /// Solves, and checks what must hold of every answer.
    pub fn solve(
        &self,
        problem: &Problem,
        stop: Option<(Stopped, usize)>,
    ) -> Option<(Solution, Itinerary)> {
        let mut book = self.instance.book(stop);
        let (solution, itinerary) =
            solve_model(problem, &self.model, &self.instance.lower, &mut book).ok()?;
        let mut goals = solution.orders.concat();
        goals.extend(itinerary.left_out.iter().map(|&(goal, _)| goal));
        goals.sort_unstable();
        assert!(goals.into_iter().eq(0..self.model.goals.len()), "not every goal exactly once");
        for (robot, stops) in itinerary.stops.iter().enumerate() {
            assert_eq!(self.drive(robot, stops, true).map(|it| it.0), Ok(solution.costs[robot]));
        }
        Some((solution, itinerary))
    }
}

fn set_of(stops: &[usize], goals: usize) -> usize {
    stops.iter().filter(|&&stop| stop < goals).map(|goal| 1 << goal).sum()
}

fn keep_least(values: &mut HashMap<usize, Value>, set: usize, new: Value) {
    let known = values.entry(set).or_insert(new);
    *known = [0, 1].map(|it| known[it].min(new[it]));
}

/// Returns the shares of the cases that leave something out, that serve less than they could, and that
/// are over 0.1% slower than the best.
fn compare_with_brute_force(cases: u32, most_goals: usize, has_batteries: bool) -> [f64; 3] {
    let cases = u64::from(seeded(cases).cases.max(cases));
    let (mut short, mut fewer, mut slower) = (0, Vec::new(), Vec::new());
    for seed in 0..cases {
        let case = Case::random(seed, most_goals, has_batteries);
        let optima = case.optima();
        let (solution, itinerary) = case.solve(&case.instance.problem(), None).unwrap();
        let served = set_of(&solution.orders.concat(), case.model.goals.len());
        let seconds = itinerary
            .stops
            .iter()
            .enumerate()
            .map(|(robot, stops)| case.value(robot, stops).unwrap()[1]);
        let seconds = case.instance.objective.of_seconds(seconds);
        assert!((itinerary.time_cost - seconds).abs() <= 1e-6 * seconds, "seed {seed}");
        let [cost, time] = optima.get(&served).copied().unwrap_or([f64::INFINITY; 2]);
        assert!(solution.lower_bound as f64 <= cost && itinerary.time_bound <= time, "seed {seed}");
        short += usize::from(!itinerary.left_out.is_empty());
        fewer
            .extend(optima.keys().any(|&set| case.merit(set) > case.merit(served)).then_some(seed));
        slower.extend((seconds > 1.001 * time).then_some(seed));
    }
    println!("of {cases}: {short} leave out goals; fewer {fewer:?}; slower {slower:?}");
    [short, fewer.len(), slower.len()].map(|count| count as f64 / cases as f64)
}

#[test]
fn constraints_priorities_and_bounds_hold_against_brute_force() {
    let [short, fewer, slower] = compare_with_brute_force(400, 6, false);
    assert!(short > 0.1 && fewer <= 0.005 && slower <= 0.01);
}

#[test]
fn they_also_hold_with_batteries() {
    let [short, fewer, slower] = compare_with_brute_force(300, 4, true);
    assert!(short > 0.1 && fewer <= 0.02 && slower <= 0.04);
}

#[test]
fn a_given_order_and_a_search_that_is_stopped_keep_to_the_constraints() {
    for seed in 0..150 {
        let case = Case::random(seed, 24, seed % 2 == 0);
        let keep_order = seed % 3 == 0 && case.instance.robots.len() == 1;
        let problem = Problem { keep_order, ..case.instance.problem() };
        let (solution, _) =
            case.solve(&problem, Some((Stopped::TimeLimit, seed as usize / 4))).unwrap();
        assert!(!keep_order || solution.orders[0].is_sorted());
    }
}

#[test]
fn a_robot_serves_its_next_goal_first_and_drops_off_its_loads_however_late() {
    let (mut fixed, mut on_board) = (0, 0);
    for seed in 0..200 {
        let mut case = Case::random(seed, 14, false);
        let (first, _) = case.solve(&case.instance.problem(), None).unwrap();
        // Each robot is delayed, and has picked up its first load or is on its way to its first goal.
        for (robot, order) in first.orders.iter().enumerate() {
            let Some(&goal) = order.first() else { continue };
            case.model.vehicles[robot].delay = case.model.goals[goal].closes.min(1e15) + 1.0;
            let is_pickup = case.model.goals[goal].role == Role::Pickup;
            case.instance.pinned[goal..=goal + usize::from(is_pickup)].fill(Some(robot));
            if is_pickup && seed % 2 == 0 {
                case.model.goals[goal] = Demand::default();
                case.model.goals[goal + 1].role = Role::OnBoard;
                on_board += 1;
            } else {
                case.model.goals[goal].is_next = true;
                fixed += 1;
            }
        }
        case.model.round = (seed % 3 == 0).then_some(Round { number: seed, is_urgent: true });
        let present = (seed % 4 > 0).then_some((&first.orders[..], 0.02));
        let (solution, _) =
            case.solve(&Problem { present, ..case.instance.problem() }, None).unwrap();
        for (goal, demand) in case.model.goals.iter().enumerate() {
            let order = &solution.orders[case.instance.pinned[goal].unwrap_or(0)];
            assert!(!demand.is_next || order[0] == goal, "seed {seed}");
            assert!(demand.role != Role::OnBoard || order.contains(&goal), "seed {seed}");
        }
    }
    assert!(fixed > 50 && on_board > 20);
}
