//! A trajectory for each robot, of which none meets another.

use std::rc::Rc;

use super::margins::{Margins, Position};
use super::reservations::{Reservations, Spot};
use super::trajectory::{Occupation, Trajectory};
use super::trip::{SampledTrip, Stop};

/// Seconds that a robot gets to set out when it is to give way.
const HEAD_START: f64 = 3.0;

/// Each robot's trajectory, and what they take up together.
pub(super) struct Schedule<'a> {
    pub trips: &'a [SampledTrip],
    pub margins: Margins,
    pub trajectories: Vec<Rc<Trajectory>>,
    pub reservations: Reservations<'a>,
}

impl<'a> Schedule<'a> {
    /// Every robot stays where its claim ends.
    pub fn at_rest(trips: &'a [SampledTrip], margins: Margins) -> Self {
        let trajectories = trips.iter().map(|trip| Rc::new(Trajectory::at_rest(trip))).collect();
        let reservations = Reservations::new(margins, trips);
        let mut schedule = Self { trips, margins, trajectories, reservations };
        for robot in 0..trips.len() {
            schedule.reservations.set(robot, schedule.occupations(robot));
        }
        schedule
    }

    pub fn occupations(&self, robot: usize) -> Vec<Occupation> {
        self.trajectories[robot].occupations(robot, &self.trips[robot], self.margins)
    }

    /// Seconds by which a robot finishes later than it would alone.
    pub fn delay(&self, robot: usize) -> f64 {
        let (trip, trajectory) = (&self.trips[robot], &self.trajectories[robot]);
        let last_waits = trip.stops.iter().filter(|stop| stop.sample == trip.last());
        let alone = trip.time_alone(trip.last()) + last_waits.map(Stop::stay).sum::<f64>();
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
        for (sample, at) in self.trips[robot].places() {
            for other in self.reservations.conflicts(Spot { robot, at, is_claimed: false }) {
                if found.iter().all(|&(known, _)| known != other.robot) && counts(other, sample) {
                    found.push((other.robot, other.at));
                }
            }
        }
        found
    }

    /// A robot's route, as if it took up all of that for good.
    pub fn route_of(&self, robot: usize) -> Reservations<'a> {
        let (mut route, until) = (Reservations::new(self.margins, self.trips), f64::INFINITY);
        let taken =
            |(_, at)| Occupation { robot, at, from: 0.0, until, passed: 0, is_claimed: false };
        route.set(robot, self.trips[robot].places().map(taken));
        route
    }

    pub fn set(&mut self, robot: usize, trajectory: Rc<Trajectory>) {
        self.trajectories[robot] = trajectory;
        self.reservations.set(robot, self.occupations(robot));
    }

    /// Lets others plan as if a robot were gone after a head start. It must then be set again.
    pub fn lift(&mut self, robot: usize) {
        let trip = &self.trips[robot];
        let rest = Trajectory::at_rest(trip);
        let until = rest.finish + HEAD_START.max(4.0 * self.margins.radius / trip.speed);
        let claim = rest.occupations(robot, trip, self.margins).into_iter();
        self.reservations.set(robot, claim.map(|taken| Occupation { until, ..taken }));
    }

    pub fn restore(&mut self, saved: Vec<Rc<Trajectory>>, lifted: &[usize]) {
        for (robot, trajectory) in saved.into_iter().enumerate() {
            if lifted.contains(&robot) || !Rc::ptr_eq(&trajectory, &self.trajectories[robot]) {
                self.set(robot, trajectory);
            }
        }
    }

    pub fn is_whole(&self, robot: usize) -> bool {
        self.trajectories[robot].is_whole
    }

    pub fn count_whole(&self) -> usize {
        self.trajectories.iter().filter(|trajectory| trajectory.is_whole).count()
    }

    pub fn finish(&self, robot: usize) -> f64 {
        self.trajectories[robot].finish
    }
}
