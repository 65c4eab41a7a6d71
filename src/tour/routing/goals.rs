//! What the goals of one part demand, in the form that the search uses.
//!
//! A *job* is what the search inserts at once: a visit, or a delivery with both of its goals. It is
//! known by its first goal that may be moved.

use super::model::{Demand, Model, Role};
use super::segment::Segment;
use crate::tour::part::Part;

/// A load that has to be dropped off late is treated as this much more urgent.
const LATE_URGENCY: f64 = 1.0;

/// Indices are those of the part's goal nodes and robots.
pub(super) struct Goals {
    pub demands: Vec<Demand>,
    pub segments: Vec<Segment>,
    pins: Vec<Option<usize>>,
    /// The rank of each goal's priority, from 1 for the highest. Mandatory goals have 0.
    pub ranks: Vec<usize>,
    pub rank_count: usize,
    /// For each robot, the load at its start.
    pub initial_loads: Vec<f64>,
    pub has_windows: bool,
    /// Whether routes need a [`Timeline`](super::timeline::Timeline) to be judged.
    pub needs_timelines: bool,
}

impl Goals {
    pub fn new(part: &Part, model: &Model) -> Self {
        let demand = |goals: &Vec<usize>| {
            let mut demand = model.goals.get(goals[0]).cloned().unwrap_or_default();
            if let Some(equipped) = &mut demand.equipped {
                *equipped = part.robots.iter().map(|&robot| equipped[robot]).collect();
            }
            demand
        };
        let demands: Vec<_> = part.goals.iter().map(demand).collect();
        let mut initial_loads = vec![0.0; part.robots.len()];
        for (demand, pin) in demands.iter().zip(&part.pins) {
            if demand.role == Role::OnBoard {
                initial_loads[pin.unwrap_or(0)] -= demand.load;
            }
        }
        let mut priorities: Vec<_> = demands.iter().map(|demand| demand.priority).collect();
        priorities.sort_unstable();
        priorities.dedup();
        let mut goals = Self {
            segments: demands.iter().map(Segment::of).collect(),
            pins: part.pins.clone(),
            ranks: Vec::new(),
            rank_count: priorities.len() + 1,
            initial_loads,
            has_windows: demands.iter().any(Demand::has_window),
            needs_timelines: demands
                .iter()
                .any(|it| it.depends_on_sequence() || it.equipped.is_some()),
            demands,
        };
        let rank = |goal: usize| {
            let lower = priorities.partition_point(|&it| it < goals.demands[goal].priority);
            if goals.is_mandatory(goal) { 0 } else { priorities.len() - lower }
        };
        goals.ranks = (0..goals.demands.len()).map(rank).collect();
        goals
    }

    pub fn pin(&self, goal: usize) -> Option<usize> {
        self.pins[goal]
    }

    pub fn may_serve(&self, robot: usize, goal: usize) -> bool {
        self.pins[goal].is_none_or(|pin| pin == robot)
            && self.demands[goal].equipped.as_ref().is_none_or(|equipped| equipped[robot])
    }

    pub fn role(&self, goal: usize) -> Role {
        self.demands[goal].role
    }

    /// Whether the goal has to stay where it is, at the front of its robot's route.
    pub fn is_fixed(&self, goal: usize) -> bool {
        self.demands[goal].is_next
    }

    /// Whether the goal's robot is committed to it, and so serves it even if it is late.
    pub fn is_mandatory(&self, goal: usize) -> bool {
        self.role(goal) == Role::OnBoard
            || self.is_fixed(goal)
            || self.partner(goal).is_some_and(|partner| self.is_fixed(partner))
    }

    /// The other goal of a delivery.
    pub fn partner(&self, goal: usize) -> Option<usize> {
        match self.role(goal) {
            Role::Pickup => Some(goal + 1),
            Role::Dropoff => Some(goal - 1),
            Role::Visit | Role::OnBoard => None,
        }
    }

    pub fn job_of(&self, goal: usize) -> usize {
        let follows_pickup = self.role(goal) == Role::Dropoff && !self.is_fixed(goal - 1);
        goal - usize::from(follows_pickup)
    }

    /// The goals of a job, in their order.
    pub fn of_job(&self, job: usize) -> std::ops::RangeInclusive<usize> {
        job..=job + usize::from(self.role(job) == Role::Pickup)
    }

    /// A delivery counts once among the jobs that are left out, by its dropoff.
    pub fn counts_as_job(&self, goal: usize) -> bool {
        self.role(goal) != Role::Pickup
    }

    /// For each rank, how many jobs these goals belong to.
    pub fn count_by_rank(&self, goals: impl IntoIterator<Item = usize>) -> Vec<u32> {
        let mut counts = vec![0; self.rank_count];
        for goal in goals.into_iter().filter(|&goal| self.counts_as_job(goal)) {
            counts[self.ranks[goal]] += 1;
        }
        counts
    }

    /// Lets a mandatory goal be served after its window, as soon as the others allow.
    pub fn allow_late(&mut self, goal: usize) {
        let demand = &mut self.demands[goal];
        demand.closes = f64::INFINITY;
        demand.urgency += LATE_URGENCY;
        self.segments[goal] = Segment::of(demand);
    }
}
