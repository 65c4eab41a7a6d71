//! Held and Karp's lower bound on the total length of all routes.
//!
//! Routes are a forest with one tree for each start, and one further link to each end, in which
//! each goal has two links and each start has one. Drop the rule on the number of links, charge a
//! penalty for each link at a node instead, and refund what true routes would pay: the least such
//! forest is easy to find, and whatever the penalties, no routes are shorter. Subgradient ascent
//! looks for the penalties that prove the most.

mod forest;
mod spread;

use super::distances::Halt;
use super::solver::Solver;
use super::table::{LONGEST, Length, Link, Table};
use crate::Objective;
use forest::Sparse;
use spread::Spread;

/// The ascent has this many climbs of this many steps.
const CLIMBS: usize = 10;
const STEPS: u32 = 6;
/// The size of the first step, and the factor from each step's size to the next one's.
const FIRST_STEP: f32 = 0.2;
const SHRINK: f32 = 0.957;
/// How much of its direction a step hands on to the next.
const MEMORY: f32 = 0.4;
/// How many of each node's nearest goals are likely pairs from the outset.
const NEAREST: usize = 5;

/// Penalties, and the bound that they prove.
#[derive(Clone)]
pub(super) struct Relaxation {
    bound: i64,
    /// By node, and as long as a row of the table. Ends have none.
    pub penalties: Vec<Length>,
    /// The least forest's links, and then one for each end.
    pub links: Vec<Link>,
    /// How many more links each goal and start has than it would have in a route.
    surplus: Vec<i32>,
}

impl Relaxation {
    fn new(table: &Table) -> Self {
        Self {
            bound: 0,
            penalties: vec![0; table.row(0).len()],
            links: Vec::new(),
            surplus: vec![0; table.end(0)],
        }
    }

    /// Finds the least forest. The bound is true only if that is over all pairs.
    fn solve(&mut self, table: &Table, sparse: Option<&mut Sparse>) {
        self.links.clear();
        match sparse {
            Some(sparse) => sparse.forest(table, &self.penalties, &mut self.links),
            None => forest::over_all_pairs(table, &self.penalties, &mut self.links),
        }
        self.surplus[..table.goals].fill(-2);
        self.surplus[table.goals..].fill(-1);
        for &(a, b) in &self.links {
            self.surplus[a] += 1;
            self.surplus[b] += 1;
        }
        self.link_ends(table);
        let lengths = self.links.iter().map(|&(a, b)| i64::from(table.get(a, b)));
        let charges = self.surplus.iter().zip(&self.penalties);
        self.bound = lengths.chain(charges.map(|(&s, &p)| i64::from(s) * i64::from(p))).sum();
    }

    /// Links each end to its cheapest goal, or to its own start if the robot may stay idle.
    fn link_ends(&mut self, table: &Table) {
        let (penalties, forest) = (&self.penalties, self.links.len());
        let may_idle = table.robots > 1;
        let (free, fixed): (Vec<_>, Vec<_>) =
            (0..table.robots).partition(|&robot| table.ends_anywhere(robot));
        for robot in fixed {
            let row = table.row(table.end(robot));
            let goal = forest::cheapest(&row[..table.goals], penalties);
            let last = goal.into_iter().chain(may_idle.then(|| table.start(robot)));
            let last = last.min_by_key(|&node| row[node] + penalties[node]);
            self.links.extend(last.map(|node| (node, table.end(robot))));
        }
        if !free.is_empty() {
            // These ends are all alike, and no two routes end at the same node.
            let idle = free.iter().filter(|_| may_idle).map(|&robot| table.start(robot));
            let mut last: Vec<_> = (0..table.goals).chain(idle).collect();
            last.select_nth_unstable_by_key(free.len() - 1, |&node| (penalties[node], node));
            self.links.extend(last.into_iter().zip(free.iter().map(|&robot| table.end(robot))));
        }
        for &(node, _) in &self.links[forest..] {
            self.surplus[node] += 1;
        }
    }
}

/// Raises the solver's bound, and measures the pairs that it rests on. `routes` are any that serve all
/// goals. A lone robot must have a goal.
pub(super) fn prove(solver: &mut Solver, routes: &[Vec<usize>]) -> Result<Ascent, Halt> {
    // The dearest route is at least as long as the mean.
    let shares = if solver.aim.objective == Objective::MinMax { solver.table.robots } else { 1 };
    solver.cache.poll()?;
    let mut ascent = Ascent::new(&solver.table, routes);
    for climb in 0..CLIMBS {
        ascent.climb(&solver.table);
        solver.bound = solver.bound.max(ascent.best.bound / shares as i64);
        solver.cache.poll()?;
        // The first steps are wild, and what they use is not worth measuring.
        if climb > 0 && climb % 2 == 0 {
            let relied_on = ascent.climbs[climb].iter().filter(|&&(_, uses)| uses >= STEPS / 2);
            solver.measure(relied_on.map(|&(link, _)| link).collect())?;
        }
    }
    Ok(ascent)
}

/// Raises a lone robot's bound as far as the table allows, which must not have hedged.
pub(super) fn prove_unmeasured(solver: &mut Solver, routes: &[Vec<usize>]) {
    let mut ascent = Ascent::new(&solver.table, routes);
    for _ in 0..CLIMBS {
        ascent.climb(&solver.table);
    }
    solver.bound = solver.bound.max(ascent.best.bound);
}

/// The search for the penalties that prove the most.
pub(super) struct Ascent {
    /// The relaxation over all pairs with the highest bound so far.
    pub best: Relaxation,
    /// For each climb, the links that its steps used, each with how often.
    pub climbs: Vec<Vec<(Link, u32)>>,
    latest: Relaxation,
    sparse: Sparse,
    spread: Spread,
    penalties: Vec<f32>,
    /// Each node's surplus, with a fading memory that damps zigzags.
    drift: Vec<f32>,
    step: f32,
}

impl Ascent {
    /// `routes` keep the first steps from counting on the lack of a link. A lone robot must have a
    /// goal.
    fn new(table: &Table, routes: &[Vec<usize>]) -> Self {
        let mut latest = Relaxation::new(table);
        latest.solve(table, None);
        let mut sparse = Sparse::new(table);
        sparse.add(table, table.nearest_pairs(NEAREST), 0);
        sparse.add(table, latest.links.iter().copied(), 0);
        sparse.add(table, routes.iter().enumerate().flat_map(|(r, route)| table.legs(r, route)), 0);
        Self {
            best: latest.clone(),
            climbs: Vec::new(),
            latest,
            sparse,
            spread: Spread::new(table),
            penalties: vec![0.0; table.nodes()],
            drift: vec![0.0; table.nodes()],
            step: FIRST_STEP,
        }
    }

    /// Takes a few steps, each smaller than the one before. All but the last look at the likely
    /// pairs alone; the last gives a true bound, and finds the pairs that those lacked.
    fn climb(&mut self, table: &Table) {
        self.sparse.refresh(table);
        let before: Vec<_> = self.uses().map(|(_, uses)| uses).collect();
        for left in (0..STEPS).rev() {
            for (drift, &surplus) in self.drift.iter_mut().zip(&self.latest.surplus) {
                *drift = MEMORY * *drift + surplus as f32;
            }
            self.spread.apply(&self.drift, self.step, &mut self.penalties);
            let whole = self.latest.penalties[..table.end(0)].iter_mut();
            for (whole, &penalty) in whole.zip(&self.penalties) {
                *whole = (penalty as Length).clamp(-LONGEST, LONGEST);
            }
            self.step *= SHRINK;
            self.latest.solve(table, (left > 0).then_some(&mut self.sparse));
            let uncounted = &self.latest.links[if left > 0 { table.goals } else { 0 }..];
            self.sparse.add(table, uncounted.iter().copied(), 1);
        }
        if self.latest.bound > self.best.bound {
            self.best.clone_from(&self.latest);
        }
        let since = self.uses().zip(before.into_iter().chain(std::iter::repeat(0)));
        let since = since.map(|((link, now), before)| (link, now - before));
        self.climbs.push(since.filter(|&(_, uses)| uses > 0).collect());
    }

    /// The likely pairs, each with how often a forest has used it.
    pub fn uses(&self) -> impl Iterator<Item = (Link, u32)> {
        self.sparse.uses()
    }
}
