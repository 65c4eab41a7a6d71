//! The places that all robots take up, and when another may be near them.

use rustc_hash::FxHashMap;

use super::margins::{Margins, Position, ROUNDING};
use super::trajectory::Occupation;
use super::trip::SampledTrip;

/// Seconds.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Interval {
    pub from: f64,
    pub until: f64,
}

/// A place that a robot is to take up.
#[derive(Clone, Copy)]
pub(super) struct Spot {
    pub robot: usize,
    pub at: Position,
    pub is_claimed: bool,
}

impl From<&Occupation> for Spot {
    fn from(&Occupation { robot, at, is_claimed, .. }: &Occupation) -> Self {
        Self { robot, at, is_claimed }
    }
}

pub(super) struct Reservations<'a> {
    margins: Margins,
    trips: &'a [SampledTrip],
    /// By squares of the plane, a radius wide.
    squares: FxHashMap<[i64; 2], Vec<Occupation>>,
    /// For each robot, the squares that it is in.
    squares_of: Vec<Vec<[i64; 2]>>,
}

impl<'a> Reservations<'a> {
    pub fn new(margins: Margins, trips: &'a [SampledTrip]) -> Self {
        let squares_of = vec![Vec::new(); trips.len()];
        Self { margins, trips, squares: FxHashMap::default(), squares_of }
    }

    fn square(&self, at: Position) -> [i64; 2] {
        [at.x, at.y].map(|metres| (metres / self.margins.radius).floor() as i64)
    }

    /// Replaces all that a robot has.
    pub fn set(&mut self, robot: usize, occupations: impl IntoIterator<Item = Occupation>) {
        for square in self.squares_of[robot].drain(..) {
            self.squares.entry(square).or_default().retain(|other| other.robot != robot);
        }
        for occupation in occupations {
            let square = self.square(occupation.at);
            let list = self.squares.entry(square).or_default();
            if list.last().is_none_or(|last| last.robot != robot) {
                self.squares_of[robot].push(square);
            }
            list.push(occupation);
        }
    }

    /// What must not be taken up at the same time as a spot.
    pub fn conflicts(&self, spot: Spot) -> impl Iterator<Item = &Occupation> {
        let [x, y] = self.square(spot.at);
        let around =
            (0..9).filter_map(move |at| self.squares.get(&[x + at % 3 - 1, y + at / 3 - 1]));
        let limit = self.margins.radius.powi(2);
        around.flatten().filter(move |&other| {
            (other.at - spot.at).norm_squared() < limit
                && other.robot != spot.robot
                && !self.is_excused(spot, other.into())
        })
    }

    /// Whether two robots may be within the radius after all, since they have no choice.
    fn is_excused(&self, one: Spot, other: Spot) -> bool {
        let Margins { separation, shortfall, longest_step, .. } = self.margins;
        let gap = (one.at - other.at).norm() + ROUNDING;
        // A robot that begins near another's claim may go wherever it gets no nearer.
        let leaves = |mover: Spot, fixed: Spot| {
            fixed.is_claimed && gap >= (self.trips[mover.robot].route[0] - fixed.at).norm()
        };
        let parks = |spot: Spot| {
            let trip = &self.trips[spot.robot];
            trip.has_end && (trip.route[trip.last()] - spot.at).norm() < shortfall + longest_step
        };
        (one.is_claimed && other.is_claimed)
            || leaves(one, other)
            || leaves(other, one)
            || (gap >= separation && parks(one) && parks(other))
    }

    /// Whether a robot that stays at a spot for good leaves another no room at its end.
    pub fn blocks_an_end(&self, spot: Spot) -> bool {
        self.trips.iter().enumerate().any(|(robot, trip)| {
            let end = Spot { robot, at: trip.route[trip.last()], is_claimed: false };
            trip.has_end
                && robot != spot.robot
                && (end.at - spot.at).norm() < self.margins.radius
                && !self.is_excused(spot, end)
        })
    }

    /// Adds the times at which a spot may be taken up together with a dock area, earliest first.
    pub fn safe_intervals(&self, spot: Spot, dock: &[Position], safe: &mut Vec<Interval>) {
        // One robot's occupations follow each other, and mostly overlap.
        let mut busy: Vec<Interval> = Vec::new();
        let mut add = |&Occupation { from, until, .. }: &Occupation| match busy.last_mut() {
            Some(last) if from <= last.until && last.from <= until => {
                *last = Interval { from: last.from.min(from), until: last.until.max(until) };
            }
            _ => busy.push(Interval { from, until }),
        };
        self.conflicts(spot).for_each(&mut add);
        for &at in dock {
            self.conflicts(Spot { at, ..spot }).for_each(&mut add);
        }
        busy.sort_by(|a, b| a.from.total_cmp(&b.from));
        let mut from = 0.0;
        for taken in busy {
            if taken.from > from {
                safe.push(Interval { from, until: taken.from });
            }
            from = taken.until.max(from);
        }
        if from.is_finite() {
            safe.push(Interval { from, until: f64::INFINITY });
        }
    }

    /// When another robot first needs a spot that is taken up from the beginning.
    pub fn deadline(&self, spot: Spot) -> f64 {
        self.conflicts(spot).map(|other| other.from).fold(f64::INFINITY, f64::min)
    }
}
