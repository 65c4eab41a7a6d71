//! Lower bounds on the seconds that routes take, from those on their cost.

use super::legs::Legs;
use super::model::{Role, Vehicle};
use crate::Objective;

/// `goals` are those to serve. No routes through them have a longest one below `longest`, or a total
/// below `total`, both in metres. The table must hold lower bounds.
pub(super) fn seconds(legs: &Legs, goals: &[usize], longest: f64, total: f64) -> f64 {
    let vehicles = &legs.vehicles;
    let waits: f64 = goals.iter().map(|&goal| legs.goals.demands[goal].wait).sum();
    let sum = least_sum(vehicles, total) + waits;
    if legs.solver.aim.objective == Objective::MinSum {
        return sum;
    }
    let least = |seconds: &mut dyn Iterator<Item = f64>| seconds.fold(f64::INFINITY, f64::min);
    let alone = |&goal: &usize| {
        let robots = (0..vehicles.len()).filter(|&robot| legs.goals.may_serve(robot, goal));
        let (job, demand) =
            (legs.goals.of_job(goal).collect::<Vec<_>>(), &legs.goals.demands[goal]);
        least(&mut robots.map(|robot| legs.seconds(robot, &job))).max(demand.opens + demand.wait)
    };
    let ends = (0..vehicles.len()).map(|robot| legs.seconds(robot, &[]));
    let others = [
        sum / vehicles.len() as f64,
        least(&mut vehicles.iter().map(|vehicle| vehicle.seconds(longest))),
        least_makespan(vehicles, total, waits),
    ];
    goals.iter().map(alone).chain(ends).chain(others).fold(0.0, f64::max)
}

/// A lower bound on the total length of routes through these goals. Each load has to travel from its
/// pickup to its dropoff, and no robot carries more than its capacity at a time.
pub(super) fn carrying(legs: &Legs, goals: &[usize]) -> i64 {
    let capacities = legs.vehicles.iter().zip(&legs.goals.initial_loads);
    let capacity = capacities.map(|(it, &load)| it.capacity.max(load)).fold(0.0, f64::max);
    let pickups = goals.iter().filter(|&&goal| legs.goals.role(goal) == Role::Pickup);
    let moved =
        |&goal: &usize| legs.goals.demands[goal].load * f64::from(legs.table().get(goal, goal + 1));
    // Without a capacity the quotient is zero or NaN, and either becomes 0.
    (pickups.map(moved).sum::<f64>() / (capacity * (1.0 + 1e-8))) as i64
}

/// The least sum of times in which robots can drive so many metres between them.
fn least_sum(vehicles: &[Vehicle], mut metres: f64) -> f64 {
    let rates =
        |it: &Vehicle| [(1.0 / it.speed, it.initial_range.max(0.0)), (it.pace(), f64::INFINITY)];
    let mut rates: Vec<_> = vehicles.iter().flat_map(rates).collect();
    rates.sort_by(|a, b| a.0.total_cmp(&b.0));
    let spend = |(pace, most): (f64, f64)| {
        let share = metres.min(most);
        metres -= share;
        pace * share
    };
    rates.into_iter().map(spend).sum()
}

/// The least time in which robots can drive so many metres side by side, if the waits fall to the one
/// that loses the fewest metres by them.
fn least_makespan(vehicles: &[Vehicle], metres: f64, waits: f64) -> f64 {
    let slowest = vehicles.iter().map(Vehicle::pace).fold(0.0, f64::max);
    let metres = metres + waits / slowest;
    let within = |seconds: f64, it: &Vehicle| {
        let first = (seconds * it.speed).min(it.initial_range.max(0.0));
        first + (seconds - first / it.speed) / it.pace()
    };
    let (mut short, mut enough) = (0.0, metres * slowest);
    for _ in 0..60 {
        let seconds = f64::midpoint(short, enough);
        let driven: f64 = vehicles.iter().map(|vehicle| within(seconds, vehicle)).sum();
        *if driven < metres { &mut short } else { &mut enough } = seconds;
    }
    short
}
