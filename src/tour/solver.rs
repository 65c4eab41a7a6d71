//! The state that the searches on one part share: distances, the best routes and the best bound.

use super::distances::{DistanceCache, Halt};
use super::part::Part;
use super::problem::{Problem, Solution};
use super::table::{Link, Table};
use super::walk;
use crate::Objective;
use crate::graph::Cost;

/// Each robot's goal nodes, in visiting order.
pub(super) type Routes = Vec<Vec<usize>>;

/// What routes are compared by: the dearest one's length if that counts, and then the total.
pub(super) type Score = (i64, i64);

/// How the routes of one part are judged.
#[derive(Clone, Copy)]
pub(super) struct Aim {
    pub objective: Objective,
    /// A route of another part is this long, so a shorter dearest route would end the mission no sooner.
    pub allowance: i64,
}

impl Aim {
    pub fn score(self, lengths: impl IntoIterator<Item = i64>) -> Score {
        let (dearest, total) = lengths
            .into_iter()
            .fold((self.allowance, 0), |(most, sum), length| (most.max(length), sum + length));
        (if self.objective == Objective::MinMax { dearest } else { 0 }, total)
    }
}

/// Routes whose legs are all measured.
pub(super) struct Best {
    pub routes: Routes,
    pub score: Score,
    costs: Vec<Cost>,
}

pub(super) struct Solver<'a, 's> {
    pub part: &'a Part,
    pub table: Table,
    pub cache: &'a mut DistanceCache<'s>,
    pub aim: Aim,
    pub improve: bool,
    pub best: Option<Best>,
    /// No routes of this part have a lower objective, as a length.
    pub bound: i64,
    /// With a lower bound of this cost, the caller needs no routes.
    pub sufficient_bound: Option<Cost>,
    /// Whether the part is the whole problem, so that its objective is the plan's.
    whole: bool,
    /// How many legs the table had wrong since it last hedged.
    misled: usize,
    pub has_hedged: bool,
}

impl<'a, 's> Solver<'a, 's> {
    /// `allowance` is the cost of the dearest route in other parts.
    pub fn new(
        problem: &Problem,
        part: &'a Part,
        lower: &[Cost],
        cache: &'a mut DistanceCache<'s>,
        allowance: Cost,
    ) -> Self {
        let table = Table::new(part, lower, problem.stops);
        // No sensible route is longer than twice the tree, and more could overflow the scale.
        let allowance = table.scale.length(allowance.min(2 * part.weight));
        Self {
            part,
            table,
            cache,
            aim: Aim { objective: problem.objective, allowance },
            improve: problem.improve,
            best: None,
            bound: 0,
            sufficient_bound: None,
            misled: 0,
            has_hedged: false,
            whole: part.robots.len() == problem.robots.len(),
        }
    }

    /// The score of the routes by the table.
    pub fn score(&self, routes: &[Vec<usize>]) -> Score {
        let lengths = routes.iter().enumerate().map(|(r, route)| self.table.route_length(r, route));
        self.aim.score(lengths)
    }

    /// The true distances of pairs of nodes, none of which is an end that may be anywhere.
    pub fn distances(&mut self, pairs: &[Link]) -> Result<Vec<Cost>, Halt> {
        let sites = &self.part.sites;
        let stops: Vec<_> = pairs.iter().filter_map(|&(a, b)| sites[a].zip(sites[b])).collect();
        self.cache.distances(&stops)
    }

    /// The metres of the paths between pairs of nodes whose distances are known.
    pub fn metres(&mut self, pairs: &[Link]) -> Vec<f64> {
        let stops = &self.part.stops;
        let stops: Vec<_> = pairs.iter().filter_map(|&(a, b)| stops[a].zip(stops[b])).collect();
        self.cache.source.metres(&stops)
    }

    /// Puts the true distances of these pairs in the table. Gives those that it had wrong.
    pub fn measure(&mut self, mut pairs: Vec<Link>) -> Result<Vec<Link>, Halt> {
        pairs.retain(|&(a, b)| !self.table.is_known(a, b));
        let distances = self.distances(&pairs)?;
        let table = &mut self.table;
        let measured = || pairs.iter().copied().zip(distances.iter().copied());
        let wrong = measured()
            .filter(|&((a, b), cost)| table.scale.length(cost) != i64::from(table.get(a, b)))
            .map(|(pair, _)| pair)
            .collect();
        for ((a, b), cost) in measured() {
            table.learn(a, b, cost);
        }
        Ok(wrong)
    }

    /// Like [`offer`](Self::offer), for a search that comes after the bound.
    ///
    /// A search on lower bounds is drawn to the pairs whose bounds are worst, and in a maze it would
    /// go on to measure most of them. So each time that it has been misled by many, the table hedges.
    pub fn try_out(&mut self, routes: &[Vec<usize>]) -> Result<Vec<Link>, Halt> {
        let wrong = self.offer(routes)?;
        self.cache.poll()?;
        self.misled += wrong.len();
        if self.misled > 10 + self.table.nodes() / 5 {
            (self.misled, self.has_hedged) = (0, true);
            self.table.hedge();
        }
        Ok(wrong)
    }

    /// Measures the routes, and keeps them if they are the best yet. Gives the legs that the table
    /// had wrong.
    pub fn offer(&mut self, routes: &[Vec<usize>]) -> Result<Vec<Link>, Halt> {
        let legs = routes.iter().enumerate().flat_map(|(r, route)| self.table.legs(r, route));
        let wrong = self.measure(legs.collect())?;
        let score = self.score(routes);
        if self.best.as_ref().is_none_or(|best| score < best.score) {
            let orders: Vec<_> = routes.iter().map(|route| self.part.order(route)).collect();
            let costs = self.cache.costs(&self.part.anchors, &orders)?;
            // A lone robot has the guarantee of twice the tree, which the plain walk meets.
            if costs.len() > 1 || costs[0] <= 2 * self.part.weight {
                if self.whole {
                    self.cache.report(self.aim.objective.of(&costs));
                }
                self.best = Some(Best { routes: routes.to_vec(), score, costs });
            }
        }
        Ok(wrong)
    }

    /// The bound as a cost.
    pub fn lower_bound(&self) -> Cost {
        // One robot's route joins all of its stops, and so costs at least their tree.
        let tree = if self.table.robots == 1 { self.part.weight } else { 0 };
        self.table.scale.cost(self.bound).max(tree)
    }

    pub fn has_sufficient_bound(&self) -> bool {
        self.sufficient_bound.is_some_and(|sufficient| self.lower_bound() >= sufficient)
    }

    /// The best routes found, or else those that `share_out` makes of the walk around the tree.
    /// `None` if they cannot be measured.
    pub fn finish(mut self, share_out: impl FnOnce(&Self, &[usize]) -> Routes) -> Option<Solution> {
        if self.best.is_none() {
            let routes = share_out(&self, &walk::around_tree(self.part));
            self.offer(&routes).ok()?;
        }
        let lower_bound = self.lower_bound();
        let best = self.best?;
        Some(Solution {
            orders: best.routes.iter().map(|route| self.part.order(route)).collect(),
            costs: best.costs,
            lower_bound,
            stopped: None,
        })
    }
}
