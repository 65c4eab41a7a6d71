//! Deliveries and time windows.

use std::ops::Range;

use super::{Goal, Mission, Robot};
use crate::SkipReason;

/// The earliest and the latest second at which a goal's wait may begin. Seconds count from the start of
/// the mission, or of its lap. A robot that is early waits at the goal.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Window {
    /// Seconds.
    pub earliest: f64,
    /// Seconds, or infinity for no deadline.
    pub latest: f64,
}

impl Window {
    /// A window between these seconds.
    #[must_use]
    pub fn new(earliest: f64, latest: f64) -> Self {
        Self { earliest, latest }
    }

    /// The same window on a clock that starts so many seconds later.
    pub(crate) fn after(self, seconds: f64) -> Self {
        Self::new((self.earliest - seconds).max(0.0), (self.latest - seconds).max(0.0))
    }
}

/// What happens to a load at a goal.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Cargo {
    /// Nothing: the goal is only visited.
    #[default]
    None,
    /// The robot takes this much on board. The next of the mission's goals is the dropoff.
    Pickup(f64),
    /// The robot puts down what it took on board at the previous of the mission's goals.
    Dropoff,
}

/// What the node tells the planner about a goal of a mission that is under way.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Hints {
    /// Set for a dropoff whose load the goal's robot carries already. Its pickup is not needed.
    pub on_board: Option<f64>,
    /// The goal's robot is on its way there, and keeps it as its first goal.
    pub is_next: bool,
    /// Each second until the goal is served costs as much as this many seconds of driving.
    pub urgency: f64,
}

impl Goal {
    /// The second at which its window opens.
    pub(crate) fn opens(&self) -> f64 {
        self.window.map_or(0.0, |window| window.earliest)
    }

    pub(crate) fn closes(&self) -> f64 {
        self.window.map_or(f64::INFINITY, |window| window.latest)
    }

    /// Whether it restricts which robot may serve it when, beyond naming its robot.
    pub(crate) fn is_constrained(&self) -> bool {
        self.window.is_some()
            || self.cargo != Cargo::None
            || !self.skills.is_empty()
            || self.hints != Hints::default()
    }

    /// Whether it has anything that version 1 of the files lacks.
    pub(crate) fn has_task_keys(&self) -> bool {
        self.is_constrained() || self.priority != 0 || self.action.is_some()
    }

    /// What a person calls this kind of stop.
    pub(crate) fn kind(&self) -> &'static str {
        match self.cargo {
            Cargo::None => "goal",
            Cargo::Pickup(_) => "pickup",
            Cargo::Dropoff => "dropoff",
        }
    }
}

impl Robot {
    /// Whether it has the skills and the capacity for a visit's goal or a delivery's two.
    pub(crate) fn is_equipped_for(&self, goals: &[Goal]) -> bool {
        self.has_skills_for(goals) && self.can_carry(&goals[0])
    }

    fn has_skills_for(&self, goals: &[Goal]) -> bool {
        goals.iter().flat_map(|goal| &goal.skills).all(|skill| self.skills.contains(skill))
    }

    fn can_carry(&self, goal: &Goal) -> bool {
        !matches!((goal.cargo, self.capacity), (Cargo::Pickup(load), Some(capacity)) if load > capacity * (1.0 + 1e-12))
    }
}

impl Mission {
    /// Adds a delivery as two goals, and returns the index of the first. One robot visits the pickup and
    /// later the dropoff, and carries the load in between. It needs the skills of both goals, and the
    /// higher of their priorities counts.
    ///
    /// ```
    /// use sstar_planner::{Config, End, Goal, Map, Mission, Origin, Planner, Point, Window};
    ///
    /// let map = Map::new(100, 100, 0.1, Origin::default(), vec![0; 100 * 100])?;
    /// let mut mission = Mission::new(Point::new(1.0, 1.0), Vec::<Goal>::new(), End::Any);
    /// mission.robots[0].capacity = Some(1.0);
    /// mission.add_delivery(Point::new(2.0, 1.0), Point::new(8.0, 1.0), 1.0);
    /// let urgent = mission.add_delivery(Point::new(3.0, 1.0), Point::new(9.0, 1.0), 1.0);
    /// mission.goals[urgent + 1].window = Some(Window::new(0.0, 10.0));
    ///
    /// let plan = Planner::new(&map, &Config::default())?.plan(&mission)?;
    /// assert_eq!(plan.routes[0].order, [2, 3, 0, 1]);
    /// # Ok::<(), sstar_planner::Error>(())
    /// ```
    pub fn add_delivery(
        &mut self,
        pickup: impl Into<Goal>,
        dropoff: impl Into<Goal>,
        load: f64,
    ) -> usize {
        self.goals.extend(delivery(pickup.into(), dropoff.into(), load));
        self.goals.len() - 2
    }

    /// The goals' indices in groups that are served or skipped together: a visit, or a delivery.
    pub(crate) fn jobs(&self) -> impl Iterator<Item = Range<usize>> {
        let job = |first: usize| (first < self.goals.len()).then(|| self.job_of(first));
        std::iter::successors(job(0), move |before| job(before.end))
    }

    pub(crate) fn job_of(&self, goal: usize) -> Range<usize> {
        match self.goals[goal] {
            Goal { cargo: Cargo::Pickup(_), .. } => goal..goal + 2,
            Goal { cargo: Cargo::Dropoff, hints: Hints { on_board: None, .. }, .. } => {
                goal - 1..goal + 1
            }
            _ => goal..goal + 1,
        }
    }

    /// By how much a robot's load changes at a goal.
    pub(crate) fn load_change(&self, goal: usize) -> f64 {
        match self.goals[goal].cargo {
            Cargo::None => 0.0,
            Cargo::Pickup(load) => load,
            Cargo::Dropoff => {
                -self.goals[goal].hints.on_board.unwrap_or_else(|| self.load_change(goal - 1))
            }
        }
    }

    /// The load after each goal of an order that begins with none.
    pub(crate) fn loads_along(&self, order: &[usize]) -> impl Iterator<Item = f64> {
        order.iter().scan(0.0, |load: &mut f64, &goal| {
            // Rounded, so that loads such as 0.1 and 0.2 add up to nothing again.
            *load = (1e9 * (*load + self.load_change(goal))).round() / 1e9 + 0.0;
            Some(*load)
        })
    }

    pub(crate) fn has_deliveries(&self) -> bool {
        self.goals.iter().any(|goal| goal.cargo != Cargo::None)
    }

    pub(crate) fn has_windows(&self) -> bool {
        self.goals.iter().any(|goal| goal.window.is_some())
    }

    /// Whether it has anything that version 1 of the files lacks.
    pub(crate) fn has_task_keys(&self) -> bool {
        self.goals.iter().any(Goal::has_task_keys)
            || self.robots.iter().any(|robot| robot.capacity.is_some() || !robot.skills.is_empty())
    }
}

/// Says why none of these robots can serve a visit's goal or a delivery's two, if none can.
pub(crate) fn check_equipment<'a>(
    robots: impl Iterator<Item = &'a Robot>,
    goals: &[Goal],
) -> Result<(), SkipReason> {
    let mut skilled = robots.filter(|robot| robot.has_skills_for(goals)).peekable();
    skilled.peek().ok_or(SkipReason::LacksSkill)?;
    if skilled.any(|robot| robot.can_carry(&goals[0])) {
        Ok(())
    } else {
        Err(SkipReason::OverCapacity)
    }
}

/// The two goals of a delivery. If one of them names a robot, so does the other.
pub(crate) fn delivery(pickup: Goal, dropoff: Goal, load: f64) -> [Goal; 2] {
    let robot = pickup.robot.clone().or(dropoff.robot.clone());
    [
        Goal { cargo: Cargo::Pickup(load), robot: robot.clone(), ..pickup },
        Goal { cargo: Cargo::Dropoff, robot: dropoff.robot.or(robot), ..dropoff },
    ]
}
