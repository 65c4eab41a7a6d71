//! A fleet robot's route, how far the robot has come on it, and how far it may drive.

use crate::node::state::route::length;
use crate::traffic::{Margins, Position, Timetable, gap, position};
use crate::{Hold, Pose, Route};

/// Of two parts of a path that are this many metres apart, a robot is taken to be on the earlier.
const TIE: f64 = 0.005;
/// A leg is made longer once less than this share of the horizon is left of it.
const REFILL: f64 = 0.6;

/// How many metres ahead of itself a robot is released at most. That is what a robot that breaks
/// down keeps from the others, and what a new plan cannot change.
fn horizon(margins: Margins) -> f64 {
    (5.0 * margins.separation).max(5.0)
}

/// Indices are those of the route's poses.
pub struct ReleasedRoute {
    timetable: Timetable,
    /// The robot is at this pose or past it.
    progress: usize,
    /// The last stop or turning point that it has come near, where its leg begins.
    leg_start: usize,
    /// It may drive up to here.
    frontier: usize,
    /// How many of the goals and of the holds are behind it.
    served: usize,
    cleared: usize,
}

impl ReleasedRoute {
    pub fn new(timetable: Timetable) -> Self {
        let frontier = timetable.claimed;
        Self { timetable, progress: 0, leg_start: 0, frontier, served: 0, cleared: 0 }
    }

    /// Of a robot that stays where it is.
    pub fn standing(pose: Pose) -> Self {
        let route = Route { path: vec![pose], ..Route::default() };
        Self::new(Timetable {
            route,
            claimed: 0,
            way_out: 0..0,
            leaves_withdrawn: 1,
            shortfall: None,
        })
    }

    fn path(&self) -> &[Pose] {
        &self.timetable.route.path
    }

    /// All that the robot may be on.
    pub fn claim(&self) -> &[Pose] {
        &self.path()[self.progress..=self.frontier]
    }

    /// What it is to drive now.
    pub fn leg(&self) -> &[Pose] {
        &self.path()[self.leg_start.max(self.progress)..=self.frontier]
    }

    pub fn is_all_released(&self) -> bool {
        self.frontier + 1 == self.path().len()
    }

    /// The pose that the robot is sure to have come to. One that may still be on a withdrawn leg
    /// has not passed the place where its route leaves that.
    pub fn passed(&self, has_withdrawn: bool) -> usize {
        if has_withdrawn {
            self.progress.min(self.timetable.leaves_withdrawn - 1)
        } else {
            self.progress
        }
    }

    pub fn shortfall(&self) -> Option<&str> {
        self.timetable.shortfall.as_deref()
    }

    pub fn goals(&self) -> &[usize] {
        &self.timetable.route.order[self.served..]
    }

    /// The goal at which the leg ends, if it does at one.
    pub fn goal_at_frontier(&self) -> Option<usize> {
        let arrival = self.timetable.route.arrivals.get(self.served);
        self.goals().first().copied().filter(|_| arrival == Some(&self.frontier))
    }

    pub fn pass_goal(&mut self) {
        (self.served, self.leg_start) = (self.served + 1, self.frontier);
    }

    /// For when the goals' indices or places may have changed.
    pub fn forget_goals(&mut self) {
        self.served = self.timetable.route.order.len();
    }

    /// Seconds that the schedule has left for the robot.
    pub fn time_left(&self) -> f64 {
        let times = &self.timetable.route.times;
        times.last().map_or(0.0, |last| last - times[self.progress])
    }

    /// The route from the robot on.
    pub fn rest(&self) -> Route {
        let (route, path) = (&self.timetable.route, &self.path()[self.progress..]);
        let arrivals = route.arrivals[self.served..].iter();
        Route {
            robot: route.robot.clone(),
            order: self.goals().into(),
            cost: route.cost,
            path: path.into(),
            length: length(path),
            arrivals: arrivals.map(|arrival| arrival - self.progress).collect(),
            ..Route::default()
        }
    }

    /// Whether the claim leads out of blocked cells, which a new plan cannot take over.
    pub fn is_on_way_out(&self) -> bool {
        let way_out = &self.timetable.way_out;
        self.progress.max(way_out.start) < self.frontier.min(way_out.end)
    }

    /// Whether all that lies ahead passes a check, or only the claim.
    pub fn is_clear(&self, only_claim: bool, check: impl Fn(&[Pose]) -> bool) -> bool {
        let way_out = &self.timetable.way_out;
        let last = if only_claim { self.frontier } else { self.path().len() - 1 };
        let parts = [(self.progress, way_out.start), (self.progress.max(way_out.end), last)];
        parts.into_iter().all(|(first, last)| first >= last || check(&self.path()[first..=last]))
    }

    /// Finds the robot on its claim. Returns whether it is within the tolerance of that.
    pub fn locate(&mut self, robot: Position, margins: Margins) -> bool {
        let gaps: Vec<_> = gaps(self.claim(), robot).collect();
        let least = gaps.iter().copied().fold(f64::INFINITY, f64::min);
        let first = gaps.iter().position(|&gap| gap <= least + TIE).unwrap_or(0);
        // On a line, a robot that is level with a pose is as near to the step after it.
        let nearer = gaps[first..].windows(2).take_while(|pair| pair[1] <= pair[0] + 1e-9).count();
        if least > margins.tolerance {
            return false;
        }
        self.progress += first + nearer;
        // Inside a bend a robot comes near its leg's end early. It owes the others no more than that.
        let end = position(&self.path()[self.frontier]);
        if (end - robot).norm() <= margins.shortfall {
            self.progress +=
                self::gaps(self.claim(), end).take_while(|&gap| gap > margins.shortfall).count();
        }
        true
    }

    /// Whether the robot has come as near to the end of its leg as it is bound to.
    pub fn is_at_frontier(&self, robot: Position, reach: f64) -> bool {
        (position(&self.path()[self.frontier]) - robot).norm() <= reach
    }

    /// The holds that keep the leg from growing, given how far each robot has come.
    pub fn unmet_holds<'a>(&'a self, passed: &'a [usize]) -> impl Iterator<Item = &'a Hold> {
        let holds = self.timetable.route.holds[self.cleared..].iter();
        let holds = holds.take_while(|hold| hold.pose <= self.frontier);
        holds.filter(|hold| passed[hold.robot] < hold.passed)
    }

    /// Releases what has become safe, up to the next goal. Returns whether the leg is longer.
    pub fn extend(&mut self, passed: &[usize], is_at_frontier: bool, margins: Margins) -> bool {
        let Route { path, arrivals, holds, .. } = &self.timetable.route;
        let is_met = |hold: &&Hold| passed[hold.robot] >= hold.passed;
        self.cleared += holds[self.cleared..].iter().take_while(is_met).count();
        let limit = holds.get(self.cleared).map_or(path.len() - 1, |hold| hold.pose);
        let limit = arrivals.get(self.served).map_or(limit, |&arrival| arrival.min(limit));
        let (before, mut ahead) = (self.frontier, length(self.leg()));
        if before >= limit || ahead > REFILL * horizon(margins) {
            return false;
        }
        if is_at_frontier
            && doubles_back(&path[self.leg_start.max(self.progress)..=before + 1], margins)
        {
            self.leg_start = before;
        }
        let first = self.leg_start.max(self.progress);
        while self.frontier < limit
            && ahead < horizon(margins)
            && !doubles_back(&path[first..=self.frontier + 1], margins)
        {
            ahead += length(&path[self.frontier..=self.frontier + 1]);
            self.frontier += 1;
        }
        self.frontier > before
    }
}

/// Whether a path's last pose lies back beside an earlier one. Neither a controller nor the node
/// could tell which of the two a robot is at, so no leg holds both.
fn doubles_back(path: &[Pose], margins: Margins) -> bool {
    let (last, mut along) = (position(&path[path.len() - 1]), 0.0);
    let is_beside = path.windows(2).rev().any(|step| {
        along += length(step);
        (position(&step[0]) - last).norm() < (2.0 * margins.tolerance).min(0.6 * along)
    });
    // A robot that stops short must not be able to stop before a place that it is to have passed.
    let is_near = |pose: &Pose| (position(pose) - last).norm() <= margins.shortfall;
    let is_left = |(index, pose): (usize, &Pose)| {
        path[index..]
            .iter()
            .any(|later| (position(later) - position(pose)).norm() > margins.shortfall)
    };
    is_beside || path.iter().enumerate().filter(|(_, pose)| is_near(pose)).any(is_left)
}

/// A robot's distance to each step of a path, and to its last pose.
pub fn gaps(path: &[Pose], robot: Position) -> impl Iterator<Item = f64> {
    let ends = path.iter().skip(1).chain(path.last());
    path.iter().zip(ends).map(move |(from, to)| gap([from, to].map(position), robot))
}
