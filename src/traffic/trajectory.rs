//! Where one robot is due when, and so which places it takes up.

use super::margins::{Margins, Position};
use super::trip::{SampledTrip, driving_times};

/// Times are in seconds.
#[derive(Debug, Clone, Copy)]
pub(super) struct Step {
    pub to: Position,
    pub departs: f64,
    pub arrives: f64,
}

/// A place that a robot takes up for a time.
#[derive(Debug, Clone, Copy)]
pub(super) struct Occupation {
    pub robot: usize,
    pub at: Position,
    pub from: f64,
    /// Infinite where it parks.
    pub until: f64,
    /// The place is free again once the robot has come to this step's end.
    pub passed: usize,
    /// It is part of the robot's claim.
    pub is_claimed: bool,
}

#[derive(Debug, Clone)]
pub(super) struct Trajectory {
    /// They begin with one for each sample of the claim, of which the first has no length.
    pub steps: Vec<Step>,
    /// The step that ends at each stop that is served.
    pub arrivals: Vec<usize>,
    /// It serves every stop, and ends where it must.
    pub is_whole: bool,
    pub finish: f64,
}

impl Trajectory {
    /// The robot drives what it has claimed, and stays there.
    pub fn at_rest(trip: &SampledTrip) -> Self {
        let (times, mut arrives) = (driving_times(&trip.claim, trip.speed), trip.first_wait);
        let step = |(&to, time): (&Position, f64)| {
            let departs = std::mem::replace(&mut arrives, trip.first_wait + time);
            Step { to, departs, arrives }
        };
        let steps = trip.claim.iter().zip(times).map(step).collect();
        Self { steps, arrivals: Vec::new(), is_whole: !trip.is_movable, finish: arrives }
    }

    /// For each step, the last one whose end a robot that may drive so far is sure to come to.
    pub fn rears(&self, margins: Margins) -> Vec<usize> {
        let mut rear = 0;
        let advance = |front: &Step| {
            let is_behind = |pair: &&[Step]| margins.is_behind([pair[0].to, pair[1].to], front.to);
            rear += self.steps[rear..].windows(2).take_while(is_behind).count();
            rear
        };
        self.steps.iter().map(advance).collect()
    }

    /// The first step at whose end the robot has left its withdrawn legs behind.
    pub fn leaves_withdrawn(&self, trip: &SampledTrip, margins: Margins) -> usize {
        let is_off = |step: &Step| trip.is_off_withdrawn(step.to, margins);
        self.steps.iter().position(is_off).unwrap_or(self.steps.len()).max(1)
    }

    /// Those that are not claimed come in the order of the steps that lead to them.
    pub fn occupations(
        &self,
        robot: usize,
        trip: &SampledTrip,
        margins: Margins,
    ) -> Vec<Occupation> {
        let rears = self.rears(margins);
        let occupation = |at, from, passed, is_claimed| {
            let front = self.steps.get(rears.partition_point(|&rear| rear < passed));
            let until = front.map_or(f64::INFINITY, |step| step.arrives);
            Occupation { robot, at, from, until, passed, is_claimed }
        };
        let mut occupations = Vec::new();
        let mut stops = trip.stops.iter().zip(&self.arrivals).peekable();
        for (index, step) in self.steps.iter().enumerate() {
            let is_claimed = index < trip.claim.len();
            let from = if is_claimed { 0.0 } else { step.departs };
            let mut dock = if index + 1 == trip.claim.len() { &trip.claimed_dock[..] } else { &[] };
            while let Some((stop, _)) = stops.next_if(|&(_, &arrival)| arrival <= index) {
                if !is_claimed {
                    dock = trip.dock_at(stop.sample);
                }
            }
            let places = [&step.to].into_iter().chain(dock);
            occupations.extend(places.map(|&at| occupation(at, from, index + 1, is_claimed)));
        }
        let off = self.leaves_withdrawn(trip, margins);
        occupations.extend(trip.withdrawn.iter().map(|&at| occupation(at, 0.0, off, true)));
        occupations
    }
}
