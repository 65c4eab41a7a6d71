//! The result of planning.

mod remarks;

use std::fmt;
use std::time::Duration;

use nalgebra::Point3;

use crate::Goal;
pub use remarks::{Moved, Place, SkipReason, Skipped, Stopped, Warning};

/// Fewer seconds than this after a window are only rounding.
const LATE: f64 = 1e-3;

/// A pose in the map's frame.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Pose {
    /// Metres.
    pub x: f64,
    /// Metres.
    pub y: f64,
    /// Metres; zero for a ground robot.
    pub z: f64,
    /// Radians.
    pub yaw: f64,
}

impl Pose {
    pub(crate) fn position(&self) -> Point3<f64> {
        Point3::new(self.x, self.y, self.z)
    }
}

/// The metres along a path.
pub(crate) fn length(path: &[Pose]) -> f64 {
    path.windows(2).fold(0.0, |sum, step| sum + (step[1].position() - step[0].position()).norm())
}

/// One robot's part of a plan.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Route {
    /// The robot's name; empty for a lone robot.
    pub robot: String,
    /// Indices into the mission's goals, in visiting order.
    pub order: Vec<usize>,
    /// The sum of the least graph costs between the cells of its stops.
    pub cost: f64,
    /// Poses about a cell apart, from the start to the end. There is at least one.
    pub path: Vec<Pose>,
    /// The length of `path` in metres.
    pub length: f64,
    /// For each entry of `order`, its index in `path`. Goals at one place share an index.
    pub arrivals: Vec<usize>,
    /// The stops to charge, in their order.
    pub charges: Vec<Charge>,
    /// For a robot with a range, the share of it that is left at the end.
    pub charge_left: Option<f64>,
    /// The metres of that which are for the way on to a charger, if the robot is to keep any.
    pub(crate) onward: Option<f64>,
    /// For each pose, the second at which the robot is due there. It is empty unless the mission gives
    /// a speed, a range, a wait, a window, a skill or a delivery, or its robots are kept apart. A robot
    /// that is early for a window waits at the goal's pose.
    pub times: Vec<f64>,
    /// With `times`, the metres a second that they count on.
    pub speed: f64,
    /// With `times`, the seconds until the robot is done, which include a wait at its last goal.
    pub duration: f64,
    /// Seconds that waits and detours for other robots add.
    pub delay: f64,
    /// Where other robots go first, in the order of `path`. Robots that keep to these keep the
    /// separation, and never wait for each other in a circle, however late they run.
    pub holds: Vec<Hold>,
}

impl Route {
    /// The goals and the stops to charge in their order, each with its index in `path`.
    pub(crate) fn visits(&self) -> impl Iterator<Item = (Visit, usize)> {
        let (mut served, mut charges) = (0, self.charges.iter().peekable());
        std::iter::from_fn(move || {
            if let Some(charge) = charges.next_if(|charge| charge.after <= served) {
                return Some((Visit::Charge(*charge), charge.arrival));
            }
            served += 1;
            Some((Visit::Goal(*self.order.get(served - 1)?), self.arrivals[served - 1]))
        })
    }

    /// The goals whose waits begin after their windows by the route's times, each with how much.
    pub(crate) fn late_goals(&self, goals: &[Goal]) -> Vec<(usize, f64)> {
        let (mut late, mut free) = (Vec::new(), 0.0_f64);
        for (visit, pose) in self.visits() {
            let begins = free.max(self.times[pose]).max(visit.opens(goals));
            free = begins + visit.seconds(goals);
            if let Visit::Goal(goal) = visit
                && begins > goals[goal].closes() + LATE
            {
                late.push((goal, begins - goals[goal].closes()));
            }
        }
        late
    }

    /// For a robot at a pose, the seconds until it comes to each goal after the first `served`. It has
    /// set out `elapsed` seconds ago, if that is known, and so may have done some of a wait there.
    pub(crate) fn forecast(
        &self,
        pose: usize,
        served: usize,
        elapsed: Option<f64>,
    ) -> Vec<(usize, f64)> {
        let Some(&due) = self.times.get(pose) else { return Vec::new() };
        let leaves = self.times.get(pose + 1).map_or(due, |next| next.max(due));
        let now = elapsed.map_or(due, |elapsed| elapsed.clamp(due, leaves));
        let goals = self.order.iter().zip(&self.arrivals).skip(served);
        goals.map(|(&goal, &arrival)| (goal, (self.times[arrival] - now).max(0.0))).collect()
    }

    /// The route from a pose on, without its first visits, its holds and any wait that lies behind it.
    pub(crate) fn rest(&self, first: usize, visited: usize) -> Self {
        let (path, times) = (&self.path[first..], self.times.get(first..).unwrap_or_default());
        let stays = self.visits().nth(visited).is_some_and(|(_, arrival)| arrival == first);
        let now = match times {
            [_, next, ..] if !stays => next - length(&path[..2]) / self.speed,
            _ => times.first().copied().unwrap_or(0.0),
        };
        let mut rest = Self {
            robot: self.robot.clone(),
            cost: self.cost,
            path: path.into(),
            length: length(path),
            charge_left: self.charge_left,
            times: times.iter().map(|time| (time - now).max(0.0)).collect(),
            speed: self.speed,
            duration: self.duration - now,
            ..Self::default()
        };
        rest.set_visits(
            self.visits().skip(visited).map(|(visit, arrival)| (visit, arrival - first)),
        );
        rest
    }

    /// Replaces the order, the arrivals and the charges.
    pub(crate) fn set_visits(&mut self, visits: impl IntoIterator<Item = (Visit, usize)>) {
        (self.order, self.arrivals, self.charges) = Default::default();
        for (visit, arrival) in visits {
            match visit {
                Visit::Goal(goal) => {
                    self.order.push(goal);
                    self.arrivals.push(arrival);
                }
                Visit::Charge(charge) => {
                    self.charges.push(Charge { after: self.order.len(), arrival, ..charge });
                }
            }
        }
    }
}

/// A stop between a route's start and its end.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Visit {
    Goal(usize),
    Charge(Charge),
}

impl Visit {
    /// The second before which its stay does not begin.
    pub fn opens(self, goals: &[Goal]) -> f64 {
        if let Self::Goal(goal) = self { goals[goal].opens() } else { 0.0 }
    }

    /// How long the robot stays.
    pub fn seconds(self, goals: &[Goal]) -> f64 {
        match self {
            Self::Goal(goal) => goals[goal].wait.planned(),
            Self::Charge(charge) => charge.seconds,
        }
    }
}

/// A stop at a charger.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub struct Charge {
    /// Its index in the mission's chargers.
    pub charger: usize,
    /// How many entries of the route's `order` come before it.
    pub after: usize,
    /// Its index in the route's `path`.
    pub arrival: usize,
    /// The share of its range that the robot comes with.
    pub from: f64,
    /// The share that it leaves with: enough for the rest of the mission, or else all.
    pub to: f64,
    /// How long that takes.
    pub seconds: f64,
}

impl fmt::Display for Charge {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{:.0} to {:.0}%", 100.0 * self.from, 100.0 * self.to)?;
        if self.seconds > 0.0 { write!(f, " in {:.0} s", self.seconds) } else { Ok(()) }
    }
}

/// A place where a robot lets another go first.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hold {
    /// The robot goes no further than this pose of its path.
    pub pose: usize,
    /// The other robot's index in the plan's routes.
    pub robot: usize,
    /// The pose of its own path that the other must have come to.
    pub passed: usize,
}

/// Where the time went.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Timings {
    /// All that depends on the map alone. Plans on one map share it.
    pub prepare: Duration,
    /// All that depends on the mission, up to finished poses.
    pub plan: Duration,
    /// The S* part of `plan`.
    pub tree: Duration,
}

/// Routes through a mission's goals, with a proof of their quality.
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub struct Plan {
    /// One for each robot, in the mission's order.
    pub routes: Vec<Route>,
    /// The goals left out.
    pub skipped: Vec<Skipped>,
    /// The points that had to move to a free cell.
    pub moved: Vec<Moved>,
    /// The dearest route's cost, or the total if the mission asks so. The plan makes it least, unless
    /// it has a `time_cost`.
    pub cost: f64,
    /// No plan through the same cells has a lower `cost`.
    pub lower_bound: f64,
    /// What the plan makes least if the mission gives a speed, a range or a wait: as `cost`, but in
    /// seconds of driving, waiting and charging. Costs count as metres at the rate of the tree's edges.
    /// Waiting for a window to open counts towards the longest route, but not towards the total.
    pub time_cost: Option<f64>,
    /// No plan through the same cells has a lower `time_cost`.
    pub time_bound: Option<f64>,
    /// The cost of the S* tree over starts, goals and ends.
    pub tree_cost: f64,
    /// The tree's edges, each as the x and y of its corners.
    pub tree: Vec<Vec<[f64; 2]>>,
    /// In a volume, the z of each of those corners. On a grid it is empty.
    pub tree_heights: Vec<Vec<f64>>,
    /// In a volume, the side of the voxels that were planned on, in metres.
    pub voxel_size: Option<f64>,
    /// How many nodes the tree search expanded. On a grid with soft costs, a node is a side of a tile.
    pub expanded: u64,
    /// Set if a safety stop made this the best plan so far.
    pub stopped: Option<Stopped>,
    /// What a person should check before a robot follows it.
    pub warnings: Vec<Warning>,
    /// Where the time went.
    pub timings: Timings,
}

impl Plan {
    /// The seconds until the last robot is done, if the routes have times.
    #[must_use]
    pub fn duration(&self) -> Option<f64> {
        let timed = self.routes.iter().filter(|route| !route.times.is_empty());
        timed.map(|route| route.duration).reduce(f64::max)
    }

    /// The same, if the mission gives a speed, a range or a wait.
    pub(crate) fn timed_duration(&self) -> Option<f64> {
        self.time_cost.and(self.duration())
    }

    /// The stops at one charger by the second at which they are due, each with its route.
    pub(crate) fn charges_at(&self, charger: usize) -> Vec<(f64, &Route, &Charge)> {
        let mut stops = Vec::new();
        for route in &self.routes {
            let here = route.charges.iter().filter(|charge| charge.charger == charger);
            stops.extend(here.map(|charge| (route.times[charge.arrival], route, charge)));
        }
        stops.sort_by(|a, b| a.0.total_cmp(&b.0));
        stops
    }

    /// What the plan makes least, and the bound on that.
    pub(crate) fn objective(&self) -> (f64, f64) {
        self.time_cost.zip(self.time_bound).unwrap_or((self.cost, self.lower_bound))
    }

    /// The corners of each of the tree's edges, in space.
    pub(crate) fn tree_corners(&self) -> impl Iterator<Item = Vec<[f64; 3]>> {
        self.tree.iter().enumerate().map(|(edge, corners)| {
            let heights = self.tree_heights.get(edge).into_iter().flatten();
            let heights = heights.chain(std::iter::repeat(&0.0));
            corners.iter().zip(heights).map(|(&[x, y], &z)| [x, y, z]).collect()
        })
    }
}
