//! A fleet robot's route, how far the robot has come on it, and how far it may drive.

use super::Outlook;
use crate::plan::{Visit, length};
use crate::traffic::{Margins, Position, Timetable, gap};
use crate::{Hold, Pose, Route};

/// Of two parts of a path that are this many metres apart, a robot is taken to be on the earlier.
const TIE: f64 = 0.005;
/// A leg is made longer once less than this share of the horizon is left of it.
const REFILL: f64 = 0.6;

/// How many metres ahead of itself a robot is released at most. That is what a robot that breaks
/// down keeps from the others, and what a new plan cannot change.
pub fn horizon(margins: Margins) -> f64 {
    (5.0 * margins.separation).max(5.0)
}

/// Indices are those of the route's poses.
pub struct ReleasedRoute {
    timetable: Timetable,
    /// The robot is at this pose or past it.
    progress: usize,
    /// The last stop or turning point that it has come near. Its leg leads on through that, since a
    /// short cut would leave its reservation.
    turn: usize,
    /// The nearest that it has come to that in metres, until it moves away again.
    approach: Option<f64>,
    /// It may drive up to here.
    frontier: usize,
    /// How many of the goals, the stops to charge and the precedence constraints are behind it.
    served: usize,
    charged: usize,
    cleared: usize,
}

impl ReleasedRoute {
    pub fn new(timetable: Timetable) -> Self {
        let frontier = timetable.claimed;
        Self {
            timetable,
            progress: 0,
            turn: 0,
            approach: None,
            frontier,
            served: 0,
            charged: 0,
            cleared: 0,
        }
    }

    /// Of a robot that stays where it is.
    pub fn stopped_at(pose: Pose) -> Self {
        let route = Route { path: vec![pose], ..Route::default() };
        Self::new(Timetable {
            route,
            claimed: 0,
            way_out: 0..0,
            leaves_withdrawn: 1,
            shortfall: None,
        })
    }

    /// Takes over the turning point of the route whose reservation this one begins with.
    pub fn follow_on(&mut self, before: &Self) {
        let turn = before.path()[before.turn].position();
        // A leg may pass that place more than once.
        let (reserved, rest) = (self.reserved(), length(before.leg_from_turn()));
        let same = (0..reserved.len()).find(|&pose| {
            (reserved[pose].position() - turn).norm() < 1e-6
                && length(&reserved[pose..]) < rest + TIE
        });
        if let Some(same) = same.filter(|&same| same >= self.turn) {
            (self.turn, self.approach) = (same, before.approach);
        }
    }

    fn path(&self) -> &[Pose] {
        &self.timetable.route.path
    }

    /// All that the robot may be on.
    pub fn reserved(&self) -> &[Pose] {
        &self.path()[self.progress..=self.frontier]
    }

    /// What it is to drive now.
    pub fn leg(&self) -> &[Pose] {
        if self.is_before_turn() { self.reserved() } else { self.leg_from_turn() }
    }

    /// The same for a controller, which rounds corners anyway, and may stall at a short way there
    /// and back.
    pub fn leg_from_turn(&self) -> &[Pose] {
        &self.path()[self.turn.max(self.progress)..=self.frontier]
    }

    pub fn skip_turn(&mut self) {
        self.approach = None;
    }

    /// Whether its leg still begins before the last turning point.
    pub fn is_before_turn(&self) -> bool {
        self.approach.is_some() && self.progress < self.turn
    }

    /// Whether nothing is released beyond the last stop or turning point.
    pub fn ends_at_turn(&self) -> bool {
        self.turn == self.frontier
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

    /// The next goal or charger, and its pose.
    fn next_visit(&self) -> Option<(Visit, usize)> {
        self.timetable.route.visits().nth(self.served + self.charged)
    }

    /// The goal or the charger at which the leg ends, if it does at one.
    pub fn visit_at_frontier(&self) -> Option<Visit> {
        self.next_visit().filter(|&(_, pose)| pose == self.frontier).map(|(visit, _)| visit)
    }

    pub fn pass_visit(&mut self) {
        let is_charge = matches!(self.next_visit(), Some((Visit::Charge(_), _)));
        *if is_charge { &mut self.charged } else { &mut self.served } += 1;
        (self.turn, self.approach) = (self.frontier, Some(f64::INFINITY));
    }

    /// For when the indices or places of goals and chargers may have changed.
    pub fn forget_visits(&mut self) {
        let Route { order, charges, .. } = &self.timetable.route;
        (self.served, self.charged) = (order.len(), charges.len());
    }

    pub fn outlook(&self) -> Option<Outlook> {
        Outlook::of(&self.timetable.route, self.progress, self.served, self.charged)
    }

    /// The reservation, and up to `metres` more of what may be released next without a hold or a stop.
    pub fn reserved_and_next(&self, metres: f64) -> &[Pose] {
        let limit = self.limit();
        let (mut last, mut ahead) = (self.frontier, 0.0);
        while last < limit && ahead < metres {
            ahead += length(&self.path()[last..=last + 1]);
            last += 1;
        }
        &self.path()[self.progress..=last]
    }

    /// The pose after the end of the leg, unless that is the route's last.
    pub fn next_pose(&self) -> Option<Pose> {
        self.path().get(self.frontier + 1).copied()
    }

    /// Seconds that the schedule has left for the robot.
    pub fn time_left(&self) -> f64 {
        let times = &self.timetable.route.times;
        times.last().map_or(0.0, |last| last - times[self.progress])
    }

    /// See [`Route::forecast`].
    pub fn forecast(&self, is_at_frontier: bool, elapsed: f64) -> Vec<(usize, f64)> {
        let pose = if is_at_frontier { self.frontier } else { self.progress.max(self.turn) };
        self.timetable.route.forecast(pose, self.served, Some(elapsed))
    }

    /// The route from the robot on.
    pub fn rest(&self) -> Route {
        self.timetable.route.rest(self.progress, self.served + self.charged)
    }

    /// Whether the reservation leads out of blocked cells, which a new plan cannot take over.
    pub fn is_on_way_out(&self) -> bool {
        let way_out = &self.timetable.way_out;
        self.progress.max(way_out.start) < self.frontier.min(way_out.end)
    }

    /// Whether all that lies ahead passes a check, or only the reservation.
    pub fn is_clear(&self, only_reserved: bool, check: impl Fn(&[Pose]) -> bool) -> bool {
        let way_out = &self.timetable.way_out;
        let last = if only_reserved { self.frontier } else { self.path().len() - 1 };
        let parts = [(self.progress, way_out.start), (self.progress.max(way_out.end), last)];
        parts.into_iter().all(|(first, last)| first >= last || check(&self.path()[first..=last]))
    }

    /// Finds the robot on its reservation. Returns whether it is within the tolerance of that.
    pub fn locate(&mut self, robot: Position, margins: Margins) -> bool {
        let gaps: Vec<_> = gaps(self.reserved(), robot).collect();
        let least = gaps.iter().copied().fold(f64::INFINITY, f64::min);
        let first = gaps.iter().position(|&gap| gap <= least + TIE).unwrap_or(0);
        // On a line, a robot that is level with a pose is as near to the step after it.
        let nearer = gaps[first..].windows(2).take_while(|pair| pair[1] <= pair[0] + 1e-9).count();
        if least > margins.tolerance {
            return false;
        }
        self.progress += first + nearer;
        // A follower that looks for its nearest pose would go to and fro where a leg doubles back.
        let to_turn = (self.path()[self.turn].position() - robot).norm();
        self.approach =
            self.approach.filter(|least| to_turn <= least + TIE).map(|it| it.min(to_turn));
        // Inside a bend a robot comes near its leg's end early. It owes the others no more than that.
        let end = self.path()[self.frontier].position();
        if (end - robot).norm() <= margins.shortfall {
            self.progress +=
                self::gaps(self.reserved(), end).take_while(|&gap| gap > margins.shortfall).count();
        }
        true
    }

    /// Whether the robot has come as near to the end of its leg as it is bound to.
    pub fn is_at_frontier(&self, robot: Position, reach: f64) -> bool {
        (self.path()[self.frontier].position() - robot).norm() <= reach
    }

    /// The precedence constraints that have to be met before the leg can grow.
    pub fn constraints_at_frontier(&self) -> impl Iterator<Item = &Hold> {
        let holds = self.timetable.route.holds[self.cleared..].iter();
        holds.take_while(|hold| hold.pose <= self.frontier)
    }

    /// The last pose that the robot may drive to.
    pub fn frontier(&self) -> Pose {
        self.path()[self.frontier]
    }

    /// The pose of the next goal, charger or precedence constraint, or else the last.
    fn limit(&self) -> usize {
        let hold = self.timetable.route.holds.get(self.cleared);
        let limit = hold.map_or(self.path().len() - 1, |hold| hold.pose);
        self.next_visit().map_or(limit, |(_, arrival)| arrival.min(limit))
    }

    /// Releases what has become safe, up to the next goal or charger. `is_forbidden` judges each step.
    /// Returns whether the leg is longer.
    pub fn extend(
        &mut self,
        passed: &[usize],
        is_at_frontier: bool,
        is_forbidden: impl Fn(Position, Position) -> bool,
        margins: Margins,
    ) -> bool {
        let Route { path, holds, .. } = &self.timetable.route;
        let is_met = |hold: &&Hold| passed[hold.robot] >= hold.passed;
        self.cleared += holds[self.cleared..].iter().take_while(is_met).count();
        let limit = self.limit();
        let (before, mut ahead) = (self.frontier, length(self.leg()));
        let is_forbidden =
            |pose: usize| is_forbidden(path[pose - 1].position(), path[pose].position());
        if before >= limit || ahead > REFILL * horizon(margins) || is_forbidden(before + 1) {
            return false;
        }
        if is_at_frontier && doubles_back(&path[self.turn.max(self.progress)..=before + 1], margins)
        {
            self.turn = before;
        }
        if before == self.turn {
            self.approach = Some(f64::INFINITY);
        }
        // A robot that has come as far as it must always gets another pose.
        let is_cut = |pose: usize| {
            is_forbidden(pose)
                || doubles_back(&path[self.turn.max(self.progress)..=pose], margins)
                || (returns_to_a_step(&path[self.progress..=pose], margins)
                    && !(is_at_frontier && pose == before + 1))
        };
        while self.frontier < limit && ahead < horizon(margins) && !is_cut(self.frontier + 1) {
            ahead += length(&path[self.frontier..=self.frontier + 1]);
            self.frontier += 1;
        }
        self.frontier > before
    }
}

/// Whether a path's last pose lies back beside an earlier one. Neither a controller nor the node
/// could tell which of the two a robot is at, so a leg grows past a turning point only once the
/// robot is near that.
fn doubles_back(path: &[Pose], margins: Margins) -> bool {
    let (last, mut along) = (path[path.len() - 1].position(), 0.0);
    path.windows(2).rev().any(|step| {
        along += length(step);
        (step[0].position() - last).norm() < (2.0 * margins.tolerance).min(0.6 * along)
    })
}

/// Whether a robot that stops short of a path's last pose could do so on a step that the schedule
/// has it leave behind on the way there.
fn returns_to_a_step(path: &[Pose], margins: Margins) -> bool {
    let is_far = |gap: &f64| *gap > margins.shortfall;
    let advance = |left: usize, pose: &Pose| {
        left + gaps(&path[left..], pose.position()).take_while(is_far).count()
    };
    let left = path.iter().fold(0, advance);
    !gaps(path, path[path.len() - 1].position()).take(left).all(|gap| is_far(&gap))
}

/// A robot's distance to each step of a path, and to its last pose.
pub fn gaps(path: &[Pose], robot: Position) -> impl Iterator<Item = f64> {
    let ends = path.iter().skip(1).chain(path.last());
    path.iter().zip(ends).map(move |(from, to)| gap([from, to].map(Pose::position), robot))
}
