//! Gives each robot a trajectory in turn, and has robots give way to each other.
//!
//! Each robot has a trajectory at all times, and none meets another. At first that is to stay where
//! it is, so whatever goes wrong later, what is left can be driven.

mod give_way;
mod improve;

use std::rc::Rc;

use super::Lifetime;
use super::lattice::{FreeSpace, Lattice};
use super::margins::Margins;
use super::schedule::Schedule;
use super::search::{Aim, Search};
use super::trajectory::Trajectory;
use super::trip::{SampledTrip, Stop};
use crate::Control;

/// The expansions that a search gets beyond ten for each sample: for a quicker way than waiting, for
/// a way where waiting does not help, and as a last resort.
const QUICK: usize = 2_000;
const THOROUGH: usize = 20_000;
const EXHAUSTIVE: usize = 400_000;
/// The expansions that all searches get, and that each robot adds to them, which is a few seconds.
/// Once they are spent, robots keep to their routes.
const BUDGET: usize = 2_000_000;
const BUDGET_PER_ROBOT: usize = 20_000;
/// Seconds that are not worth a search.
const NEGLIGIBLE: f64 = 0.2;

pub(super) struct Scheduler<'a, S> {
    schedule: Schedule<'a>,
    lattice: Lattice<'a, S>,
    /// The robots that can move, with the longest trip first. Those that queue for one charger are in
    /// the order of that queue.
    order: Vec<usize>,
    /// The expansions that are left, and that a search now gets.
    budget: usize,
    effort: usize,
    /// The most stops that the last search got to.
    most_served: usize,
    control: &'a Control,
}

impl<'a, S: FreeSpace> Scheduler<'a, S> {
    pub fn new(
        space: &'a S,
        margins: Margins,
        trips: &'a [SampledTrip],
        control: &'a Control,
    ) -> Self {
        let schedule = Schedule::at_rest(trips, margins);
        let mut order: Vec<_> = (0..trips.len()).filter(|&robot| trips[robot].is_movable).collect();
        let alone: Vec<_> = trips.iter().map(|trip| trip.time_alone(trip.last())).collect();
        order.sort_by(|&a, &b| alone[b].total_cmp(&alone[a]));
        for first in 0..order.len() {
            for later in first + 1..order.len() {
                if trips[order[later]].is_ahead_of(&trips[order[first]]) {
                    order.swap(first, later);
                }
            }
        }
        let (lattice, budget) =
            (Lattice::new(space, margins), BUDGET + BUDGET_PER_ROBOT * order.len());
        Self { schedule, lattice, order, budget, effort: QUICK, most_served: 0, control }
    }

    pub fn run(mut self, lifetime: Lifetime) -> Schedule<'a> {
        self.plan_urgent_queues();
        for effort in [QUICK, THOROUGH] {
            self.effort = effort;
            self.plan_the_rest();
            self.untangle();
        }
        self.effort = EXHAUSTIVE;
        self.plan_the_rest();
        self.effort = THOROUGH;
        self.cut_short();
        self.effort = QUICK;
        if lifetime == Lifetime::Mission {
            self.improve();
        }
        self.schedule
    }

    /// Plans each nearly empty robot, and those ahead of it in its queue, before all others.
    fn plan_urgent_queues(&mut self) {
        let trips = self.schedule.trips;
        let is_urgent = |trip: &SampledTrip| trip.ticket.is_some_and(|ticket| ticket.is_urgent);
        for robot in self.order.clone() {
            let goes_first = is_urgent(&trips[robot])
                || trips.iter().any(|other| is_urgent(other) && trips[robot].is_ahead_of(other));
            if goes_first && !self.schedule.is_whole(robot) && !self.plan(robot, self.whole(robot))
            {
                self.make_way(robot);
            }
        }
    }

    /// The better of waiting on the route and leaving it.
    fn search(&mut self, robot: usize, mut aim: Aim) -> Option<Trajectory> {
        let Schedule { trips, margins, reservations, .. } = &self.schedule;
        let trip = &trips[robot];
        if self.control.is_cancelled() {
            return None;
        }
        let mut along = Search::<S>::new((robot, trip), aim, *margins, reservations, None);
        let waiting = along.run(usize::MAX);
        self.most_served = along.most_served;
        let effort = if waiting.is_some() { QUICK } else { self.effort };
        aim.finishes_before =
            waiting.as_ref().map_or(aim.finishes_before, |it| it.finish - NEGLIGIBLE);
        let is_prompt = waiting.as_ref().is_some_and(|waiting| {
            waiting.steps.windows(2).map(|pair| pair[1].departs - pair[0].arrives).sum::<f64>()
                <= NEGLIGIBLE + trip.stops[..aim.stops].iter().map(Stop::stay).sum::<f64>()
        });
        if is_prompt || self.budget == 0 {
            return waiting;
        }
        let lattice = Some(&mut self.lattice);
        let mut around = Search::new((robot, trip), aim, *margins, reservations, lattice);
        let detour = around.run(self.budget.min(effort + 10 * trip.route.len()));
        self.budget = self.budget.saturating_sub(around.expanded);
        self.most_served = self.most_served.max(around.most_served);
        detour.or(waiting)
    }

    /// Returns whether the robot has a new trajectory.
    fn plan(&mut self, robot: usize, aim: Aim) -> bool {
        let found = self.search(robot, aim);
        found.map(|trajectory| self.schedule.set(robot, Rc::new(trajectory))).is_some()
    }

    fn whole(&self, robot: usize) -> Aim<'static> {
        Aim::whole(&self.schedule.trips[robot])
    }

    /// Plans the robots that are not whole, for as long as one that leaves lets another go.
    fn plan_the_rest(&mut self) {
        let mut failed = vec![None; self.schedule.trips.len()];
        let mut planned = 0;
        for index in (0..self.order.len()).cycle() {
            let robot = self.order[index];
            if !self.schedule.is_whole(robot) && failed[robot] != Some(planned) {
                if self.plan(robot, self.whole(robot)) {
                    planned += 1;
                } else {
                    failed[robot] = Some(planned);
                }
            }
            if self
                .order
                .iter()
                .all(|&it| self.schedule.is_whole(it) || failed[it] == Some(planned))
            {
                return;
            }
        }
    }

    /// Lifts some robots and runs `steps`, which must set each of them or fail. Nothing changes then.
    fn attempt(&mut self, lifted: &[usize], steps: impl FnOnce(&mut Self) -> bool) -> bool {
        let saved = self.schedule.trajectories.clone();
        for &robot in lifted {
            self.schedule.lift(robot);
        }
        let has_worked = steps(self);
        if !has_worked {
            self.schedule.restore(saved, lifted);
        }
        has_worked
    }

    /// Has each robot that cannot do all of its trip serve the stops that it can.
    fn cut_short(&mut self) {
        for robot in self.order.clone() {
            if !self.schedule.is_whole(robot) && !self.plan(robot, self.whole(robot)) {
                let stops = self.schedule.trajectories[robot].arrivals.len() + 1..=self.most_served;
                stops.rev().take(3).any(|stops| self.plan(robot, Aim::park_after(stops)));
            }
        }
    }
}
