//! Problems with known distances, a source that keeps book, and an oracle.

use std::cell::Cell;
use std::collections::HashSet;

use fastrand::Rng;

use crate::graph::{Cost, INFINITE};
use crate::tour::{Anchors, DistanceSource, Problem, Solution, solve};
use crate::{Objective, Stopped};

pub(super) struct Instance {
    pub distances: Vec<Vec<Cost>>,
    pub lower: Vec<Cost>,
    pub robots: Vec<Anchors>,
    pub pinned: Vec<Option<usize>>,
    pub tree: Vec<(usize, usize, Cost)>,
    pub objective: Objective,
}

impl Instance {
    /// With exact lower bounds and no pins.
    pub fn new(distances: Vec<Vec<Cost>>, goals: usize, robots: Vec<Anchors>) -> Self {
        let (lower, tree) = (distances.concat(), spanning_forest(&distances));
        let pinned = vec![None; goals];
        Self { distances, lower, robots, pinned, tree, objective: Objective::MinMax }
    }

    /// Stops on a random graph with ties and zero costs, at any scale, with loosened bounds. A
    /// fleet may have pins and separate parts.
    pub fn random(rng: &mut Rng, goals: usize, robots: usize) -> Self {
        Self::with_chargers(rng, goals, robots, 0)
    }

    pub fn with_chargers(rng: &mut Rng, goals: usize, robots: usize, chargers: usize) -> Self {
        let parts = rng.usize(1..=robots.min(3));
        let size = rng.usize(1..=3 * goals + 3).min(90);
        let graph = random_metric(rng, size);
        let homes: Vec<_> = (0..robots).map(|_| rng.usize(..parts)).collect();
        let servers: Vec<_> = (0..goals).map(|_| rng.usize(..robots)).collect();
        let mut stops: Vec<_> = servers.iter().map(|&r| (homes[r], rng.usize(..size))).collect();
        let depot = rng.bool().then(|| rng.usize(..size));
        let mut anchors = Vec::new();
        for &home in &homes {
            let start = stops.len();
            stops.push((home, depot.unwrap_or_else(|| rng.usize(..size))));
            let end = [None, Some(start), Some(start + 1)][rng.usize(..3)];
            if end == Some(start + 1) {
                stops.push((home, rng.usize(..size)));
            }
            anchors.push(Anchors { start, end });
        }
        stops.extend((0..chargers).map(|_| (homes[rng.usize(..robots)], rng.usize(..size))));
        let between = |a: (usize, usize), b: (usize, usize)| {
            if a.0 == b.0 { graph[a.1][b.1] } else { INFINITE }
        };
        let distances = stops.iter().map(|&a| stops.iter().map(|&b| between(a, b)).collect());
        let mut instance = Self::new(distances.collect(), goals, anchors);

        let pins = [0.0, 0.3, 1.0][rng.usize(..3)];
        instance.pinned = servers.iter().map(|&r| (rng.f64() < pins).then_some(r)).collect();
        instance.objective = if rng.bool() { Objective::MinMax } else { Objective::MinSum };
        let (least, count) = ([0, 50, 90, 100][rng.usize(..4)], stops.len());
        for (a, b) in (0..count).flat_map(|a| (0..a).map(move |b| (a, b))) {
            let distance = instance.distances[a][b];
            let bound = (u128::from(distance) * rng.u128(least..=100) / 100) as Cost;
            (instance.lower[a * count + b], instance.lower[b * count + a]) = (bound, bound);
        }
        instance
    }

    /// One robot and goals that all lie apart in the plane, with bounds up to a tenth too low.
    pub fn scattered(rng: &mut Rng, goals: usize) -> Self {
        let end = [None, Some(goals), Some(goals + 1)][rng.usize(..3)];
        let stops = goals + 1 + usize::from(end == Some(goals + 1));
        let points: Vec<_> = (0..stops).map(|_| (rng.f64() * 1e6, rng.f64() * 1e6)).collect();
        let table = |between: fn(f64, f64) -> f64| -> Vec<Vec<_>> {
            let cost = |a: (f64, f64), b: (f64, f64)| between((a.0 - b.0).abs(), (a.1 - b.1).abs());
            points
                .iter()
                .map(|&a| points.iter().map(|&b| cost(a, b).ceil() as Cost).collect())
                .collect()
        };
        let lower = table(|x, y| (x + y) * 0.7).into_iter().flatten();
        let lower = lower.zip(table(f64::max).concat()).map(|(a, b)| a.max(b)).collect();
        Self { lower, ..Self::new(table(f64::hypot), goals, vec![Anchors { start: goals, end }]) }
    }

    pub fn problem(&self) -> Problem<'_> {
        Problem {
            stops: self.distances.len(),
            robots: &self.robots,
            pinned: &self.pinned,
            tree: &self.tree,
            objective: self.objective,
            keep_order: false,
            improve: true,
            present: None,
        }
    }

    pub fn weight(&self) -> Cost {
        self.tree.iter().map(|edge| edge.2).sum()
    }

    fn legs(&self, robot: usize, order: &[usize]) -> Vec<(usize, usize)> {
        let Anchors { start, end } = self.robots[robot];
        let stops: Vec<_> = [start].into_iter().chain(order.iter().copied()).chain(end).collect();
        stops.windows(2).map(|leg| (leg[0], leg[1])).collect()
    }

    pub fn cost(&self, robot: usize, order: &[usize]) -> Cost {
        self.legs(robot, order).into_iter().map(|(a, b)| self.distances[a][b]).sum()
    }

    pub fn may_serve(&self, robot: usize, goal: usize) -> bool {
        self.pinned[goal].is_none_or(|pin| pin == robot)
            && self.distances[self.robots[robot].start][goal] < INFINITE
    }

    pub fn solve(&self, problem: &Problem) -> Solution {
        self.solve_until(problem, None).expect("nothing cancelled it")
    }

    /// Solves, and checks what must hold of every answer. `stop` is a reason to stop, and how many
    /// calls to the source pass before it arises.
    pub fn solve_until(
        &self,
        problem: &Problem,
        stop: Option<(Stopped, usize)>,
    ) -> Option<Solution> {
        let mut book = self.book(stop);
        let solution = solve(problem, &self.lower, &mut book)?;

        let mut served = solution.orders.concat();
        served.sort_unstable();
        assert!(served.into_iter().eq(0..self.pinned.len()), "not every goal exactly once");
        assert_eq!(solution.orders.len(), self.robots.len());
        for (robot, order) in solution.orders.iter().enumerate() {
            assert!(order.iter().all(|&goal| self.may_serve(robot, goal)));
            assert_eq!(solution.costs[robot], self.cost(robot, order));
            for (a, b) in self.legs(robot, order) {
                assert!(a == b || book.known.contains(&(a.min(b), a.max(b))), "unmeasured leg");
            }
        }
        let cost = self.objective.of(&solution.costs);
        assert!(solution.lower_bound <= cost);
        assert!(book.heard.is_sorted_by(|a, b| a > b) && book.heard[book.heard.len() - 1] <= cost);
        if self.robots.len() == 1 && !problem.keep_order {
            assert!(cost <= 2 * self.weight(), "over twice the tree");
        }
        Some(solution)
    }

    pub fn book(&self, stop: Option<(Stopped, usize)>) -> Book<'_> {
        let known = self.tree.iter().map(|&(a, b, _)| (a.min(b), a.max(b))).collect();
        Book { instance: self, known, heard: Vec::new(), stop, calls: Cell::new(0) }
    }

    /// The least objective, and the least total that goes with it, by trying everything.
    pub fn optimum(&self) -> (Cost, Cost) {
        self.best_completion(0, &mut vec![Vec::new(); self.robots.len()])
    }

    /// The least cost for one robot, by the least cost of each set of goals and last goal.
    pub fn lone_optimum(&self) -> Cost {
        let (goals, Anchors { start, end }) = (self.pinned.len(), self.robots[0]);
        let mut least = vec![vec![INFINITE; goals]; 1 << goals];
        for set in 1..least.len() {
            let members = |set: usize| (0..goals).filter(move |goal| set >> goal & 1 == 1);
            for last in members(set) {
                let (rest, to_last) = (set ^ 1 << last, &self.distances[last]);
                let ways = members(rest).map(|before| least[rest][before] + to_last[before]);
                least[set][last] = ways.min().unwrap_or(to_last[start]);
            }
        }
        let home = |last: usize| end.map_or(0, |end| self.distances[last][end]);
        (0..goals).map(|last| least[least.len() - 1][last] + home(last)).min().unwrap()
    }

    fn best_completion(&self, goal: usize, orders: &mut [Vec<usize>]) -> (Cost, Cost) {
        if goal == self.pinned.len() {
            let costs: Vec<_> = orders.iter().enumerate().map(|(r, o)| self.cost(r, o)).collect();
            return (self.objective.of(&costs), costs.iter().sum());
        }
        let mut best = (Cost::MAX, Cost::MAX);
        for robot in (0..orders.len()).filter(|&robot| self.may_serve(robot, goal)) {
            for place in 0..=orders[robot].len() {
                orders[robot].insert(place, goal);
                best = best.min(self.best_completion(goal + 1, orders));
                orders[robot].remove(place);
            }
        }
        best
    }
}

/// The distances in a random tree with some further edges.
fn random_metric(rng: &mut Rng, size: usize) -> Vec<Vec<Cost>> {
    let dearest = [2, 100, 100_000, 1 << 40][rng.usize(..4)];
    let mut distances = vec![vec![INFINITE; size]; size];
    let mut edges: Vec<_> = (0..size).map(|node| (node, node, 0)).collect();
    for a in 1..size {
        for _ in 0..rng.usize(1..=2) {
            edges.push((a, rng.usize(..a), rng.u64(..=dearest)));
        }
    }
    for (a, b, cost) in edges {
        (distances[a][b], distances[b][a]) = (cost, cost);
    }
    for via in 0..size {
        let onward = distances[via].clone();
        for row in &mut distances {
            let to_via = row[via];
            for (distance, rest) in row.iter_mut().zip(&onward) {
                *distance = (to_via + rest).min(*distance);
            }
        }
    }
    distances
}

fn spanning_forest(distances: &[Vec<Cost>]) -> Vec<(usize, usize, Cost)> {
    let mut outside: Vec<_> = (0..distances.len()).map(|stop| (INFINITE, stop, stop)).collect();
    let mut forest = Vec::new();
    while let Some(index) = (0..outside.len()).min_by_key(|&index| outside[index]) {
        let (cost, parent, stop) = outside.swap_remove(index);
        if cost < INFINITE {
            forest.push((parent, stop, cost));
        }
        for link in &mut outside {
            *link = (distances[stop][link.2], stop, link.2).min(*link);
        }
    }
    forest
}

pub(super) struct Book<'a> {
    instance: &'a Instance,
    known: HashSet<(usize, usize)>,
    heard: Vec<Cost>,
    stop: Option<(Stopped, usize)>,
    calls: Cell<usize>,
}

impl DistanceSource for Book<'_> {
    fn measure(&mut self, pairs: &[(usize, usize)]) -> Option<Vec<Cost>> {
        if self.stopped() == Some(Stopped::Cancelled) {
            return None;
        }
        let measure = |&(a, b): &(usize, usize)| {
            assert!(a != b && self.known.insert((a.min(b), a.max(b))), "measured twice");
            assert!(self.instance.distances[a][b] < INFINITE, "measured across parts");
            self.instance.distances[a][b]
        };
        Some(pairs.iter().map(measure).collect())
    }

    fn metres(&mut self, pairs: &[(usize, usize)]) -> Vec<f64> {
        pairs.iter().map(|&(a, b)| self.instance.distances[a][b] as f64).collect()
    }

    fn stopped(&self) -> Option<Stopped> {
        let calls = self.calls.replace(self.calls.get() + 1);
        self.stop.filter(|&(_, after)| calls >= after).map(|(reason, _)| reason)
    }

    fn improved(&mut self, cost: Cost) {
        self.heard.push(cost);
    }
}
