//! Gives each robot a trajectory in turn, and has robots give way to each other.
//!
//! Each robot has a trajectory at all times, and none meets another. At first that is to stay where
//! it is, so whatever goes wrong later, what is left can be driven.

use std::rc::Rc;

use super::lattice::{FreeSpace, Lattice};
use super::margins::{Margins, Position, SPEED};
use super::reservations::{Reservations, Spot};
use super::search::{Aim, Search};
use super::trajectory::{Occupation, Trajectory};
use super::trip::SampledTrip;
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
/// The same for the searches that only shorten a schedule.
const IMPROVING_PER_ROBOT: usize = 5_000;
/// Seconds that a robot gets to set out when it is to give way.
const HEAD_START: f64 = 3.0;
/// Seconds that are not worth a search.
const NEGLIGIBLE: f64 = 0.2;
/// How often way is made for one robot, and among how many others a quicker order is sought.
const ATTEMPTS: usize = 2;
const RIVALS: usize = 4;

/// Each robot's trajectory, and what they take up together.
pub(super) struct Schedule<'a> {
    pub trips: &'a [SampledTrip],
    pub margins: Margins,
    pub trajectories: Vec<Rc<Trajectory>>,
    pub reservations: Reservations<'a>,
}

impl Schedule<'_> {
    pub fn occupations(&self, robot: usize) -> Vec<Occupation> {
        self.trajectories[robot].occupations(robot, &self.trips[robot], self.margins)
    }

    /// Seconds by which a robot finishes later than it would alone.
    pub fn delay(&self, robot: usize) -> f64 {
        let (trip, trajectory) = (&self.trips[robot], &self.trajectories[robot]);
        let last_waits = trip.stops.iter().filter(|stop| stop.sample == trip.last());
        let alone = trip.time_alone(trip.last()) + last_waits.map(|stop| stop.wait).sum::<f64>();
        (trajectory.finish - alone).max(0.0)
    }

    /// The robots that take up a robot's route as `counts` says, each with the first such place, in
    /// the route's order. `counts` is also told the sample.
    pub fn in_the_way(
        &self,
        robot: usize,
        counts: impl Fn(&Occupation, usize) -> bool,
    ) -> Vec<(usize, Position)> {
        let mut found: Vec<(usize, Position)> = Vec::new();
        for (sample, &at) in self.trips[robot].route.iter().enumerate() {
            for other in self.reservations.conflicts(Spot { robot, at, is_claimed: false }) {
                if found.iter().all(|&(known, _)| known != other.robot) && counts(other, sample) {
                    found.push((other.robot, other.at));
                }
            }
        }
        found
    }

    fn set(&mut self, robot: usize, trajectory: Rc<Trajectory>) {
        self.trajectories[robot] = trajectory;
        self.reservations.set(robot, self.occupations(robot));
    }

    /// Lets others plan as if a robot were gone after a head start. It must then be set again.
    fn lift(&mut self, robot: usize) {
        let trip = &self.trips[robot];
        let rest = Trajectory::at_rest(trip);
        let until = rest.finish + HEAD_START.max(4.0 * self.margins.radius / SPEED);
        let claim = rest.occupations(robot, trip, self.margins).into_iter();
        self.reservations.set(robot, claim.map(|taken| Occupation { until, ..taken }));
    }

    fn restore(&mut self, saved: Vec<Rc<Trajectory>>, lifted: &[usize]) {
        for (robot, trajectory) in saved.into_iter().enumerate() {
            if lifted.contains(&robot) || !Rc::ptr_eq(&trajectory, &self.trajectories[robot]) {
                self.set(robot, trajectory);
            }
        }
    }

    fn is_whole(&self, robot: usize) -> bool {
        self.trajectories[robot].is_whole
    }

    fn count_whole(&self) -> usize {
        self.trajectories.iter().filter(|trajectory| trajectory.is_whole).count()
    }

    fn finish(&self, robot: usize) -> f64 {
        self.trajectories[robot].finish
    }
}

pub(super) struct Scheduler<'a, S> {
    schedule: Schedule<'a>,
    lattice: Lattice<'a, S>,
    /// The robots that can move, with the longest trip first.
    order: Vec<usize>,
    budget: usize,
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
        let trajectories = trips.iter().map(|trip| Rc::new(Trajectory::at_rest(trip))).collect();
        let reservations = Reservations::new(margins, trips);
        let mut schedule = Schedule { trips, margins, trajectories, reservations };
        for robot in 0..trips.len() {
            schedule.reservations.set(robot, schedule.occupations(robot));
        }
        let mut order: Vec<_> = (0..trips.len()).filter(|&robot| trips[robot].is_movable).collect();
        let alone: Vec<_> = trips.iter().map(|trip| trip.time_alone(trip.last())).collect();
        order.sort_by(|&a, &b| alone[b].total_cmp(&alone[a]));
        let (lattice, budget) =
            (Lattice::new(space, margins), BUDGET + BUDGET_PER_ROBOT * order.len());
        Self { schedule, lattice, order, budget, most_served: 0, control }
    }

    pub fn finish(self) -> Schedule<'a> {
        self.schedule
    }

    pub fn run(&mut self) {
        self.plan_the_rest(QUICK);
        self.plan_the_rest(THOROUGH);
        let mut best = (self.schedule.count_whole(), self.schedule.trajectories.clone());
        for robot in self.order.repeat(ATTEMPTS) {
            if !self.schedule.is_whole(robot) && self.make_way(robot) {
                self.plan_the_rest(THOROUGH);
                if self.schedule.count_whole() > best.0 {
                    best = (self.schedule.count_whole(), self.schedule.trajectories.clone());
                }
            }
        }
        self.schedule.restore(best.1, &[]);
        self.plan_the_rest(EXHAUSTIVE);
        self.cut_short();
        self.budget = IMPROVING_PER_ROBOT * self.order.len().max(10);
        self.improve();
    }

    /// The better of waiting on the route and leaving it, for which there are `effort` expansions.
    fn search(&mut self, robot: usize, mut aim: Aim, effort: usize) -> Option<Trajectory> {
        let Schedule { trips, margins, reservations, .. } = &self.schedule;
        let trip = &trips[robot];
        if self.control.is_cancelled() {
            return None;
        }
        let mut along = Search::<S>::new((robot, trip), aim, *margins, reservations, None);
        let waiting = along.run(usize::MAX);
        self.most_served = along.most_served;
        let mut effort = effort;
        if let Some(waiting) = &waiting {
            (aim.finishes_before, effort) = (waiting.finish - NEGLIGIBLE, QUICK);
        }
        let is_prompt = waiting.as_ref().is_some_and(|waiting| {
            waiting.steps.windows(2).map(|pair| pair[1].departs - pair[0].arrives).sum::<f64>()
                <= NEGLIGIBLE + trip.stops[..aim.stops].iter().map(|stop| stop.wait).sum::<f64>()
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
    fn plan(&mut self, robot: usize, aim: Aim, effort: usize) -> bool {
        let found = self.search(robot, aim, effort);
        found.map(|trajectory| self.schedule.set(robot, Rc::new(trajectory))).is_some()
    }

    fn whole(&self, robot: usize) -> Aim<'static> {
        Aim::whole(&self.schedule.trips[robot])
    }

    /// Plans the robots that are not whole, for as long as one that leaves lets another go.
    fn plan_the_rest(&mut self, effort: usize) {
        let mut failed = vec![None; self.schedule.trips.len()];
        let mut planned = 0;
        for index in (0..self.order.len()).cycle() {
            let robot = self.order[index];
            if !self.schedule.is_whole(robot) && failed[robot] != Some(planned) {
                if self.plan(robot, self.whole(robot), effort) {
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
        lifted.iter().for_each(|&robot| self.schedule.lift(robot));
        let has_worked = steps(self);
        if !has_worked {
            self.schedule.restore(saved, lifted);
        }
        has_worked
    }

    /// Plans robots that were lifted, in any order that works. One that cannot do its trip parks.
    fn evade(&mut self, robots: &[usize]) -> bool {
        self.in_any_order(robots, |this, robot| {
            this.plan(robot, this.whole(robot), THOROUGH)
                || this.plan(robot, Aim::park_after(0), THOROUGH)
        })
    }

    fn in_any_order(&mut self, robots: &[usize], plan: impl Fn(&mut Self, usize) -> bool) -> bool {
        let mut left = robots.to_vec();
        loop {
            let before = left.len();
            left.retain(|&robot| !plan(self, robot));
            if left.is_empty() || left.len() == before {
                return left.is_empty();
            }
        }
    }

    /// Gets a robot past those that are parked on its route. They may be left to be planned again.
    fn make_way(&mut self, robot: usize) -> bool {
        let Schedule { trips, margins, .. } = self.schedule;
        let parked = self.schedule.in_the_way(robot, |other, _| {
            other.until.is_infinite() && trips[other.robot].is_movable
        });
        let parked: Vec<_> = parked.into_iter().map(|(other, _)| other).collect();
        let is_near = |other: &usize| {
            let gap = |to: &usize| (trips[*other].route[0] - trips[*to].route[0]).norm();
            *other != robot
                && !parked.contains(other)
                && parked.iter().chain([&robot]).any(|to| gap(to) < 6.0 * margins.radius)
        };
        let near: Vec<_> = self.order.iter().copied().filter(is_near).collect();
        let crowd = [&parked[..], &near].concat();
        self.go_first(robot, &parked)
            || self.go_last(robot, &parked, &[])
            || self.go_last(robot, &parked, &[&parked[..], &[robot]].concat())
            || (!near.is_empty()
                && (self.go_first(robot, &crowd)
                    || self.go_last(robot, &parked, &[&crowd[..], &[robot]].concat())))
    }

    /// The robot goes its way, at once or after a long wait, and the others evade it.
    fn go_first(&mut self, robot: usize, others: &[usize]) -> bool {
        let trips = self.schedule.trips;
        let longest = others.iter().map(|&other| trips[other].time_alone(trips[other].last()));
        let long_wait = 2.0 * longest.fold(10.0 * self.schedule.margins.radius / SPEED, f64::max);
        [0.0, long_wait].into_iter().filter(|_| !others.is_empty()).any(|sets_out_after| {
            let aim = Aim { sets_out_after, ..self.whole(robot) };
            self.attempt(others, |this| this.plan(robot, aim, THOROUGH) && this.evade(others))
        })
    }

    /// Those that are parked on the robot's route leave it, while the lifted ones let them out.
    fn go_last(&mut self, robot: usize, parked: &[usize], lifted: &[usize]) -> bool {
        let Schedule { trips, margins, .. } = self.schedule;
        let mut route = Reservations::new(margins, trips);
        let until = f64::INFINITY;
        let taken = |&at| Occupation { robot, at, from: 0.0, until, passed: 0, is_claimed: false };
        route.set(robot, trips[robot].route.iter().map(taken));
        let leave = |this: &mut Self, other: usize| {
            let aims = [this.schedule.trajectories[other].arrivals.len(), 0].map(Aim::park_after);
            let aims = aims.into_iter().skip(usize::from(aims[0].stops == 0));
            aims.map(|aim| Aim { avoids: Some(&route), ..aim })
                .any(|aim| this.plan(other, aim, THOROUGH))
        };
        let is_other = |other: &usize| *other != robot && !parked.contains(other);
        let others: Vec<_> = lifted.iter().copied().filter(is_other).collect();
        let backwards: Vec<_> = parked.iter().rev().copied().collect();
        [parked, &backwards].into_iter().take(parked.len()).any(|parked| {
            self.attempt(lifted, |this| {
                this.in_any_order(parked, leave)
                    && this.plan(robot, this.whole(robot), THOROUGH)
                    && this.evade(&others)
            })
        })
    }

    /// Has each robot that cannot do all of its trip serve the stops that it can.
    fn cut_short(&mut self) {
        for robot in self.order.clone() {
            if !self.schedule.is_whole(robot) && !self.plan(robot, self.whole(robot), QUICK) {
                let stops = self.schedule.trajectories[robot].arrivals.len() + 1..=self.most_served;
                stops.rev().take(3).any(|stops| self.plan(robot, Aim::park_after(stops), THOROUGH));
            }
        }
    }

    /// Plans a late robot again, which may no longer have to go round those that have since left.
    fn hasten(&mut self, robot: usize) -> bool {
        let aim =
            Aim { finishes_before: self.schedule.finish(robot) - NEGLIGIBLE, ..self.whole(robot) };
        self.is_late(robot) && self.plan(robot, aim, QUICK)
    }

    fn is_late(&self, robot: usize) -> bool {
        self.schedule.is_whole(robot) && self.schedule.delay(robot) > NEGLIGIBLE
    }

    /// Gives the robot that finishes last the right of way, while that ends the job sooner.
    fn improve(&mut self) {
        let last_first = |this: &Self| {
            let mut robots = this.order.clone();
            robots.sort_by(|&a, &b| this.schedule.finish(b).total_cmp(&this.schedule.finish(a)));
            robots
        };
        for _ in 0..2 * self.order.len() {
            let last = last_first(self)[0];
            if !(self.hasten(last) || (self.is_late(last) && self.promote(last))) {
                break;
            }
        }
        self.budget += IMPROVING_PER_ROBOT * self.order.len() / 4;
        for robot in last_first(self) {
            self.hasten(robot);
        }
    }

    /// Plans a robot ahead of all those that hold it up, or of one of them.
    fn promote(&mut self, robot: usize) -> bool {
        let (trips, delay) = (self.schedule.trips, self.schedule.delay(robot));
        let rivals = self.schedule.in_the_way(robot, |other, sample| {
            let due = trips[robot].time_alone(sample);
            other.from <= due + delay
                && due <= other.until
                && trips[other.robot].is_movable
                && self.schedule.is_whole(other.robot)
        });
        let rivals: Vec<_> = rivals.into_iter().map(|(other, _)| other).collect();
        let finishes_before = self.schedule.finish(robot) - NEGLIGIBLE;
        let singly = rivals.chunks(1).take(if rivals.len() > 1 { RIVALS } else { 0 });
        rivals.chunks(2 * RIVALS).take(1).chain(singly).any(|rivals| {
            self.attempt(rivals, |this| {
                let mut robots = [robot].into_iter().chain(rivals.iter().copied());
                robots.all(|it| this.plan(it, Aim { finishes_before, ..this.whole(it) }, QUICK))
            })
        })
    }
}
