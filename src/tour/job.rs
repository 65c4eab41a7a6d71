//! The state that the searches on one part share: distances, the best routes and the best bound.

use super::part::Part;
use super::survey::{Halt, Survey};
use super::table::Table;
use super::{Problem, Solution, fleet, walk};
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
    /// A route of another part is this long, so a shorter dearest route would end the job no sooner.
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

pub(super) struct Job<'a, 's> {
    pub part: &'a Part,
    pub table: Table,
    pub survey: &'a mut Survey<'s>,
    pub aim: Aim,
    pub improve: bool,
    pub best: Option<Best>,
    /// No routes of this part have a lower objective, as a length.
    pub bound: i64,
    /// Whether the part is the whole problem, so that its objective is the plan's.
    whole: bool,
}

impl<'a, 's> Job<'a, 's> {
    /// `allowance` is the cost of the dearest route in other parts.
    pub fn new(
        problem: &Problem,
        part: &'a Part,
        lower: &[Cost],
        survey: &'a mut Survey<'s>,
        allowance: Cost,
    ) -> Self {
        let table = Table::new(part, lower, problem.stops);
        // No sensible route is longer than twice the tree, and more could overflow the scale.
        let allowance = table.scale.length(allowance.min(2 * part.weight));
        Self {
            part,
            table,
            survey,
            aim: Aim { objective: problem.objective, allowance },
            improve: problem.improve,
            best: None,
            bound: 0,
            whole: part.robots.len() == problem.robots.len(),
        }
    }

    /// The score of the routes by the table, which is no worse than their true score.
    pub fn score(&self, routes: &[Vec<usize>]) -> Score {
        let lengths = routes.iter().enumerate().map(|(r, route)| self.table.route_length(r, route));
        self.aim.score(lengths)
    }

    /// Puts the true distances of these pairs of nodes in the table. Gives the pairs whose bound
    /// was too low.
    pub fn measure(&mut self, mut pairs: Vec<(usize, usize)>) -> Result<Vec<(usize, usize)>, Halt> {
        pairs.retain(|&(a, b)| !self.table.is_known(a, b));
        let sites = &self.part.sites;
        let stops: Vec<_> = pairs.iter().filter_map(|&(a, b)| sites[a].zip(sites[b])).collect();
        let measured = pairs.iter().zip(self.survey.distances(&stops)?).collect::<Vec<_>>();
        let table = &mut self.table;
        let too_low = measured
            .iter()
            .filter(|&&(&(a, b), cost)| table.scale.length(cost) > i64::from(table.get(a, b)))
            .map(|&(&pair, _)| pair)
            .collect();
        for (&(a, b), cost) in measured {
            table.learn(a, b, cost);
        }
        Ok(too_low)
    }

    /// Measures the routes, and keeps them if they are the best yet. Gives the legs that turned out
    /// longer than the table had them.
    pub fn offer(&mut self, routes: &[Vec<usize>]) -> Result<Vec<(usize, usize)>, Halt> {
        let legs = routes.iter().enumerate().flat_map(|(r, route)| self.table.legs(r, route));
        let too_low = self.measure(legs.collect())?;
        let score = self.score(routes);
        if self.best.as_ref().is_none_or(|best| score < best.score) {
            let orders: Vec<_> = routes.iter().map(|route| self.part.order(route)).collect();
            let costs = self.survey.costs(&self.part.anchors, &orders)?;
            // A lone robot has the guarantee of twice the tree, which the plain walk meets.
            if costs.len() > 1 || costs[0] <= 2 * self.part.weight {
                if self.whole {
                    self.survey.report(self.aim.objective.of(&costs));
                }
                self.best = Some(Best { routes: routes.to_vec(), score, costs });
            }
        }
        Ok(too_low)
    }

    /// The best routes found, or else the plain construction. `None` if that cannot be measured.
    pub fn finish(mut self) -> Option<Solution> {
        if self.best.is_none() {
            let routes = fleet::share_out(&self, &walk::around_tree(self.part));
            self.offer(&routes).ok()?;
        }
        let best = self.best?;
        // One robot's route joins all of its stops, and so costs at least their tree.
        let tree = if self.table.robots == 1 { self.part.weight } else { 0 };
        Some(Solution {
            orders: best.routes.iter().map(|route| self.part.order(route)).collect(),
            costs: best.costs,
            lower_bound: self.table.scale.cost(self.bound).max(tree),
            stopped: None,
        })
    }
}
