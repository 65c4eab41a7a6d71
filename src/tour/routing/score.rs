//! What sets of routes are compared by.

use super::legs::Legs;
use super::segment::most;
use super::timeline::Timeline;
use crate::Objective;

/// The fields are compared in their order, and less is better.
#[derive(Debug, Clone, PartialEq, PartialOrd)]
pub(super) struct Score {
    /// For each rank of priority, the jobs that are left out.
    pub missing: Vec<u32>,
    /// The makespan in seconds, or zero if the objective is the total.
    pub makespan: f64,
    pub total: f64,
}

/// What one route adds to a score. All are seconds.
#[derive(Clone, Copy, Default)]
pub(super) struct RouteTimes {
    /// Driving, waits and charging, with each cost counted as metres at the model's rate.
    pub work: f64,
    /// When the robot is done. It includes the robot's delay, and waiting for windows to open.
    pub finish: f64,
    pub latency: f64,
}

impl RouteTimes {
    /// The fleet does not wait for a delayed robot that has no goals.
    #[inline]
    pub fn new(legs: &Legs, robot: usize, work: f64, has_goals: bool, timeline: &Timeline) -> Self {
        let mut finish = work;
        if has_goals {
            finish += legs.vehicles[robot].delay;
            if legs.goals.has_windows {
                finish = most(finish, timeline.finish);
            }
        }
        Self { work, finish, latency: timeline.latency }
    }
}

impl Score {
    pub fn new(legs: &Legs, missing: Vec<u32>, routes: impl Iterator<Item = RouteTimes>) -> Self {
        let (makespan, total) = Self::times(legs, routes);
        Self { missing, makespan, total }
    }

    /// The makespan and the total.
    pub fn times(legs: &Legs, routes: impl Iterator<Item = RouteTimes>) -> (f64, f64) {
        let (mut makespan, mut total) = (legs.to_metres(legs.solver.aim.allowance), 0.0);
        for route in routes {
            makespan = most(makespan, route.finish);
            total += route.work + route.latency;
        }
        (if legs.solver.aim.objective == Objective::MinMax { makespan } else { 0.0 }, total)
    }
}
