//! First routes for a fleet, cut from one order of all the goals.

use crate::Objective;
use crate::tour::solver::{Routes, Solver};
use crate::tour::table::Table;

/// Shares out the goals, each robot's in the order given, in the better of two ways.
pub(in crate::tour) fn share_out(solver: &Solver, order: &[usize]) -> Routes {
    ways(solver, order).into_iter().min_by_key(|routes| solver.score(routes)).unwrap_or_default()
}

/// Two ways to share out the goals. Pinned goals go to their robots in both.
pub(super) fn ways(solver: &Solver, order: &[usize]) -> [Routes; 2] {
    [by_stretch(solver, order), by_nearest_start(solver, order)]
}

/// Gives each goal to the robot that starts nearest to it.
fn by_nearest_start(solver: &Solver, order: &[usize]) -> Routes {
    let table = &solver.table;
    let nearest = |goal| (0..table.robots).min_by_key(|&robot| table.get(goal, table.start(robot)));
    gather(solver, order, |goal| nearest(goal).unwrap_or(0))
}

/// Gives each robot one stretch of the order, as Frederickson, Hecht and Kim split a tour. For the
/// least total, one robot takes all.
fn by_stretch(solver: &Solver, order: &[usize]) -> Routes {
    let free: Vec<_> = order.iter().copied().filter(|&g| solver.part.pins[g].is_none()).collect();
    let table = &solver.table;
    let mut owners = vec![0; table.goals];
    let mut enough = (0..table.robots).map(|r| table.route_length(r, &free)).min().unwrap_or(0);
    let mut too_short = 0;
    while solver.aim.objective == Objective::MinMax && enough - too_short > enough / 256 + 1 {
        let cap = i64::midpoint(too_short, enough);
        *if cut(table, &free, cap, &mut owners) { &mut enough } else { &mut too_short } = cap;
    }
    cut(table, &free, enough, &mut owners);
    gather(solver, order, |goal| owners[goal])
}

/// Hands stretch after stretch to the robot that gets farthest with a route no longer than `cap`.
/// Tells whether that serves all goals.
fn cut(table: &Table, mut order: &[usize], cap: i64, owners: &mut [usize]) -> bool {
    let mut idle: Vec<_> = (0..table.robots).collect();
    while !order.is_empty() {
        let reach = |robot: usize| {
            let (mut length, mut served) = (0, 0);
            for (index, (from, goal)) in table.legs(robot, order).take(order.len()).enumerate() {
                length += i64::from(table.get(from, goal));
                if length > cap {
                    break;
                }
                if length + i64::from(table.get(table.end(robot), goal)) <= cap {
                    served = index + 1;
                }
            }
            served
        };
        let farthest = idle.iter().enumerate().map(|(index, &robot)| (reach(robot), index)).max();
        let Some((served @ 1.., index)) = farthest else { return false };
        let robot = idle.swap_remove(index);
        for &goal in &order[..served] {
            owners[goal] = robot;
        }
        order = &order[served..];
    }
    true
}

fn gather(solver: &Solver, order: &[usize], owner: impl Fn(usize) -> usize) -> Routes {
    let mut routes = vec![Vec::new(); solver.table.robots];
    for &goal in order {
        routes[solver.part.pins[goal].unwrap_or_else(|| owner(goal))].push(goal);
    }
    routes
}
