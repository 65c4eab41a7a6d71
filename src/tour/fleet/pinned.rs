//! Each robot alone with the goals that are pinned to it.

use crate::tour::distances::Halt;
use crate::tour::part::Part;
use crate::tour::route;
use crate::tour::solver::{Routes, Solver};
use crate::tour::subset::Subset;

/// Orders each robot's pinned goals as a problem of its own. Further goals make no route shorter,
/// so the bounds of these problems raise the solver's.
pub(super) fn solve(solver: &mut Solver) -> Result<Routes, Halt> {
    let (mut routes, mut bounds) = (Vec::new(), Vec::new());
    for robot in 0..solver.table.robots {
        let goals: Vec<_> =
            (0..solver.table.goals).filter(|&goal| solver.part.pins[goal] == Some(robot)).collect();
        let mut subset = Subset::new(solver, &goals, &[robot]);
        let tree = subset.spanning_tree()?;
        let solution = subset.solve(&tree, |problem, lower, cache| {
            let parts = Part::split(problem);
            let mut alone = Solver::new(problem, &parts[0], lower, cache, 0);
            // A halt leaves the best route so far.
            let _ = route::solve(&mut alone);
            alone.finish(|_, walk| vec![walk.to_vec()])
        })?;
        routes.extend(solution.orders);
        bounds.push(solver.table.scale.length(solution.lower_bound));
    }
    solver.bound = solver.bound.max(solver.aim.objective.of(&bounds));
    Ok(routes)
}
