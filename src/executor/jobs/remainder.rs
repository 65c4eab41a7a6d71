//! Plans what is left of a mission.

use std::borrow::Cow;
use std::sync::{Arc, Mutex};

use super::Planned;
use crate::error::Result;
use crate::executor::mission::TrackedMission;
use crate::planner::LegCache;
use crate::{
    Control, End, ErrorKind, Goal, Laps, Mission, Place, Plan, Planner, Robot, Route, Warning,
    Window,
};

/// One of the planner's ways to plan again.
type Method =
    fn(&Planner, &Mission, Option<&[Vec<usize>]>, Option<&mut LegCache>, &Control) -> Result<Plan>;

/// What is left of a mission, as the planner takes it.
pub struct Remainder {
    pub mission: Mission,
    /// For each goal of `mission`, its index in the whole mission. They ascend if there are `orders`.
    indices: Vec<usize>,
    /// The same for each charger.
    chargers: Vec<usize>,
    /// For each robot, the goals of the whole mission in an order to keep if it is still good.
    pub orders: Option<Vec<Vec<usize>>>,
    /// An end that cannot be reached is left out, in place of failing the plan.
    pub ends_can_wait: bool,
    /// A robot's route ends before the first goal that it cannot serve, since its order is checked for loads
    /// only as a whole.
    stops_at_first_skip: bool,
    /// What the plans before it have found.
    pub cache: Option<Arc<Mutex<LegCache>>>,
}

impl Remainder {
    /// These goals and chargers, for these robots. It keeps no order, and has no cache.
    pub fn new(
        tracked: &TrackedMission,
        mut robots: Vec<Robot>,
        indices: Vec<usize>,
        chargers: Vec<usize>,
    ) -> Self {
        let whole = tracked.mission();
        for robot in &mut robots {
            let kept = tracked.loads_of(&robot.name).filter(|dropoff| !indices.contains(dropoff));
            let kept: f64 = kept.map(|dropoff| -whole.load_change(dropoff)).sum();
            robot.capacity = robot.capacity.map(|capacity| (capacity - kept).max(0.0));
        }
        let mission = Mission {
            robots,
            goals: indices.iter().map(|&goal| whole.goals[goal].clone()).collect(),
            chargers: chargers.iter().map(|&charger| whole.chargers[charger].clone()).collect(),
            laps: if tracked.goes_on() { whole.laps } else { Laps::default() },
            always_skips: tracked.progress.takes_tasks,
            ..*whole
        };
        Self {
            mission,
            indices,
            chargers,
            orders: None,
            ends_can_wait: false,
            stops_at_first_skip: false,
            cache: None,
        }
    }

    /// Those of the goals that are not pinned to a robot other than these.
    pub fn within_reach_of(
        tracked: &TrackedMission,
        robots: &[Robot],
        goals: impl Iterator<Item = usize>,
    ) -> Vec<usize> {
        let is_listed = |name: &str| robots.iter().any(|robot| robot.name == name);
        goals.filter(|&goal| tracked.robot_of(goal).is_none_or(is_listed)).collect()
    }

    /// Each robot with goals of its own, in an order that is known to suit its skills and its capacity.
    fn in_order(
        tracked: &TrackedMission,
        robots: Vec<Robot>,
        orders: &[&[usize]],
        chargers: Vec<usize>,
    ) -> Self {
        let mut remainder = Self::new(tracked, robots, orders.concat(), chargers);
        let Mission { goals, robots, keep_order, .. } = &mut remainder.mission;
        let owners =
            robots.iter().zip(orders).flat_map(|(robot, order)| order.iter().map(|_| &robot.name));
        for (goal, owner) in goals.iter_mut().zip(owners) {
            let Goal { point, wait, window, .. } = std::mem::take(goal);
            *goal = Goal { point, wait, window, robot: Some(owner.clone()), ..Goal::default() };
        }
        *keep_order = true;
        remainder
    }

    /// The next stops of a stream's robots. The allocation has decided which windows they can meet.
    pub fn of_horizons(
        tracked: &TrackedMission,
        mut robots: Vec<Robot>,
        horizons: &[&[usize]],
        chargers: Vec<usize>,
    ) -> Self {
        for robot in &mut robots {
            robot.speed = Some(robot.planned_speed());
        }
        let mut remainder = Self::in_order(tracked, robots, horizons, chargers);
        for goal in &mut remainder.mission.goals {
            goal.window = (goal.opens() > 0.0).then(|| Window::new(goal.opens(), f64::INFINITY));
        }
        // More work may come at any time, so a robot that has to charge fills its battery.
        remainder.mission.laps = Laps::Endless;
        Self { stops_at_first_skip: true, ..remainder }
    }

    /// A robot's route again, with the same goals in the same order, for another planner or with other
    /// chargers. It is `None` if that loses a goal or a stop to charge, or spends the reserve.
    pub fn reroute(
        tracked: &TrackedMission,
        (robot, route): (&Robot, &Route),
        chargers: &[usize],
        planner: &Planner,
        control: &Control,
    ) -> Option<Route> {
        let (robots, orders) = (vec![robot.clone()], [&route.order[..]]);
        let build = if tracked.progress.takes_tasks { Self::of_horizons } else { Self::in_order };
        let alone = build(tracked, robots, &orders, chargers.into());
        let mut plan = alone.plan_by(Planner::find_routes, planner, control).ok()?;
        let is_risky = plan.warnings.iter().any(|it| matches!(it, Warning::ReserveSpent { .. }));
        let other = plan.routes.pop()?;
        let is_as_good = plan.skipped.is_empty()
            && (other.onward.is_some() || route.onward.is_none())
            && (route.charges.is_empty() || !other.charges.is_empty());
        (is_as_good && !is_risky).then_some(other)
    }

    pub fn plan(mut self, planner: &Planner, control: &Control) -> Result<Planned> {
        let error = match self.plan_by(Planner::replan, planner, control) {
            Ok(plan) => return Ok(Planned { plan, ..Planned::default() }),
            Err(error) => error,
        };
        if !self.ends_can_wait || !self.can_do_without_ends(error.kind()) {
            return Err(error);
        }
        self.mission.robots.iter_mut().for_each(|robot| robot.end = End::Any);
        let plan = self.plan_by(Planner::replan, planner, control)?;
        let shortfalls = self.mission.robots.into_iter().map(|it| (it.name, error.to_string()));
        Ok(Planned { plan, shortfalls: shortfalls.collect(), ..Planned::default() })
    }

    /// An end off the map makes a mission invalid. So does a start, which then fails again. A robot with
    /// no charger that cannot get home keeps what it has.
    pub fn can_do_without_ends(&self, error: ErrorKind) -> bool {
        match error {
            ErrorKind::EndUnreachable | ErrorKind::InvalidMission => true,
            ErrorKind::OutOfRange => !self.mission.chargers.is_empty(),
            _ => false,
        }
    }

    /// The plan has the goals' and the chargers' indices in the whole mission.
    pub fn plan_by(&self, method: Method, planner: &Planner, control: &Control) -> Result<Plan> {
        let (mut mission, mut indices) = (Cow::Borrowed(&self.mission), self.indices.clone());
        let mut skipped = Vec::new();
        loop {
            let mut plan = self.plan_goals(&mission, &indices, method, planner, control)?;
            if !self.stops_at_first_skip || plan.skipped.is_empty() {
                plan.skipped.append(&mut skipped);
                return Ok(plan);
            }
            // Each robot's goals follow each other in the list.
            let (mut stopped, mut kept) = (Vec::new(), (Vec::new(), Vec::new()));
            for (goal, &index) in mission.goals.iter().zip(&indices) {
                if stopped.contains(&&goal.robot) {
                    continue;
                }
                if let Some(skip) = plan.skipped.iter().find(|skip| skip.index == index) {
                    skipped.push(*skip);
                    stopped.push(&goal.robot);
                } else {
                    kept.0.push(goal.clone());
                    kept.1.push(index);
                }
            }
            (mission.to_mut().goals, indices) = kept;
        }
    }

    fn plan_goals(
        &self,
        mission: &Mission,
        indices: &[usize],
        method: Method,
        planner: &Planner,
        control: &Control,
    ) -> Result<Plan> {
        let Self { orders, cache, .. } = self;
        // One that a panic has left half changed is done without.
        let mut cache = cache.as_ref().and_then(|cache| cache.lock().ok());
        let local = |order: &Vec<usize>| {
            order.iter().filter_map(|goal| indices.binary_search(goal).ok()).collect()
        };
        let orders: Option<Vec<_>> =
            orders.as_ref().map(|orders| orders.iter().map(local).collect());
        let mut plan = method(planner, mission, orders.as_deref(), cache.as_deref_mut(), control)?;
        let moved = plan.moved.iter_mut().filter_map(|moved| match &mut moved.place {
            Place::Goal(goal) => Some(goal),
            Place::Start(_) | Place::End(_) => None,
        });
        let ordered = plan.routes.iter_mut().flat_map(|route| &mut route.order);
        let skipped = plan.skipped.iter_mut().map(|skipped| &mut skipped.index);
        ordered.chain(skipped).chain(moved).for_each(|goal| *goal = indices[*goal]);
        for warning in &mut plan.warnings {
            if let Warning::Late { goal, .. } = warning {
                *goal = indices[*goal];
            }
        }
        let unusable = plan.warnings.iter_mut().filter_map(|warning| match warning {
            Warning::UnusableCharger { charger, .. } => Some(charger),
            _ => None,
        });
        let used = plan.routes.iter_mut().flat_map(|route| &mut route.charges);
        for charger in used.map(|charge| &mut charge.charger).chain(unusable) {
            *charger = self.chargers[*charger];
        }
        Ok(plan)
    }
}
