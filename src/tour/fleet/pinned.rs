//! Each robot alone with the goals that are pinned to it.

use crate::graph::Cost;
use crate::tour::distances::{DistanceCache, Halt};
use crate::tour::part::Part;
use crate::tour::problem::{Anchors, DistanceSource, Problem};
use crate::tour::route;
use crate::tour::solver::{Routes, Solver};
use crate::tour::table::Link;
use crate::{Objective, Stopped};

/// Orders each robot's pinned goals as a problem of its own. Further goals make no route shorter,
/// so the bounds of these problems raise the solver's.
pub(super) fn solve(solver: &mut Solver) -> Result<Routes, Halt> {
    let (mut routes, mut bounds) = (Vec::new(), Vec::new());
    for robot in 0..solver.table.robots {
        let mut nodes: Vec<_> =
            (0..solver.table.goals).filter(|&goal| solver.part.pins[goal] == Some(robot)).collect();
        let goals = nodes.len();
        let end = (!solver.table.ends_anywhere(robot)).then_some(goals + 1);
        nodes.push(solver.table.start(robot));
        nodes.extend(end.map(|_| solver.table.end(robot)));

        let mut subset = Subset { solver, nodes: &nodes };
        let tree = subset.spanning_tree()?;
        let problem = Problem {
            stops: nodes.len(),
            robots: &[Anchors { start: goals, end }],
            pinned: &vec![None; goals],
            tree: &tree,
            objective: Objective::MinMax,
            keep_order: false,
            improve: subset.solver.improve,
            standing: None,
        };
        let (parts, lower) = (Part::split(&problem), subset.lower_bounds());
        let mut cache = DistanceCache::new(&tree, &mut subset);
        let mut alone = Solver::new(&problem, &parts[0], &lower, &mut cache, 0);
        // A halt leaves the best route so far.
        let _ = route::solve(&mut alone);
        let solution = alone.finish(|_, walk| vec![walk.to_vec()]).ok_or(Halt)?;
        let stopped = cache.stopped;
        solver.cache.stopped = solver.cache.stopped.or(stopped);
        routes.push(solution.orders[0].iter().map(|&goal| nodes[goal]).collect());
        bounds.push(solver.table.scale.length(solution.lower_bound));
    }
    solver.bound = solver.bound.max(solver.aim.objective.of(&bounds));
    Ok(routes)
}

/// Some of a solver's nodes, as the stops of a smaller problem.
struct Subset<'j, 'a, 's> {
    solver: &'j mut Solver<'a, 's>,
    nodes: &'j [usize],
}

impl Subset<'_, '_, '_> {
    fn lower_bounds(&self) -> Vec<Cost> {
        let table = &self.solver.table;
        let row = |&a: &usize| self.nodes.iter().map(move |&b| table.get(a, b));
        self.nodes.iter().flat_map(row).map(|length| table.scale.cost(length.into())).collect()
    }

    /// A tree that is least by the lower bounds, and whose edges are as short as their bounds, is a
    /// minimum spanning tree.
    fn spanning_tree(&mut self) -> Result<Vec<(usize, usize, Cost)>, Halt> {
        loop {
            let edges = self.least_tree();
            if self.solver.measure(self.as_nodes(&edges))?.is_empty() {
                let costs = self.measure(&edges).ok_or(Halt)?;
                return Ok(edges.into_iter().zip(costs).map(|((a, b), c)| (a, b, c)).collect());
            }
            self.solver.cache.poll()?;
        }
    }

    /// Prim's algorithm on the table.
    fn least_tree(&self) -> Vec<Link> {
        let length = |a: usize, b: usize| self.solver.table.get(self.nodes[a], self.nodes[b]);
        let mut outside: Vec<_> = (1..self.nodes.len()).map(|b| (length(0, b), 0, b)).collect();
        let mut edges = Vec::new();
        while let Some(index) = (0..outside.len()).min_by_key(|&index| outside[index].0) {
            let (_, parent, stop) = outside.swap_remove(index);
            edges.push((parent, stop));
            for link in &mut outside {
                *link = (length(stop, link.2), stop, link.2).min(*link);
            }
        }
        edges
    }

    fn as_nodes(&self, pairs: &[(usize, usize)]) -> Vec<Link> {
        pairs.iter().map(|&(a, b)| (self.nodes[a], self.nodes[b])).collect()
    }
}

impl DistanceSource for Subset<'_, '_, '_> {
    fn measure(&mut self, pairs: &[(usize, usize)]) -> Option<Vec<Cost>> {
        let links = self.as_nodes(pairs);
        self.solver.distances(&links).ok()
    }

    fn stopped(&self) -> Option<Stopped> {
        self.solver.cache.reason_to_stop()
    }

    fn improved(&mut self, _: Cost) {}
}
