//! Plans what is left of a mission.

use std::sync::{Arc, Mutex};

use super::Planned;
use crate::error::Result;
use crate::executor::mission::TrackedMission;
use crate::planner::LegCache;
use crate::{Control, End, ErrorKind, Laps, Mission, Place, Plan, Planner, Robot, Route, Warning};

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
    /// What the plans before it have found.
    pub cache: Option<Arc<Mutex<LegCache>>>,
}

impl Remainder {
    /// These goals and chargers, for these robots. It keeps no order, and has no cache.
    pub fn new(
        tracked: &TrackedMission,
        robots: Vec<Robot>,
        indices: Vec<usize>,
        chargers: Vec<usize>,
    ) -> Self {
        let whole = tracked.mission();
        let mission = Mission {
            robots,
            goals: indices.iter().map(|&goal| whole.goals[goal].clone()).collect(),
            chargers: chargers.iter().map(|&charger| whole.chargers[charger].clone()).collect(),
            laps: if tracked.goes_on() { whole.laps } else { Laps::default() },
            ..*whole
        };
        Self { mission, indices, chargers, orders: None, ends_can_wait: false, cache: None }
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
        let mut alone =
            Self::new(tracked, vec![robot.clone()], route.order.clone(), chargers.into());
        alone.mission.keep_order = true;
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
        let Self { mission, indices, orders, cache, .. } = self;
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
