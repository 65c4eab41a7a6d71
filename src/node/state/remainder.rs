//! Plans what is left of a mission.

use std::sync::{Arc, Mutex};

use crate::error::Result;
use crate::planner::LegCache;
use crate::{Control, End, ErrorKind, Mission, Place, Plan, Planner};

/// One of the planner's ways to plan again.
type Method =
    fn(&Planner, &Mission, Option<&[Vec<usize>]>, Option<&mut LegCache>, &Control) -> Result<Plan>;

/// What is left of a mission, as the planner takes it.
pub struct Remainder {
    pub mission: Mission,
    /// For each goal of `mission`, its index in the whole mission, ascending.
    pub indices: Vec<usize>,
    /// For each robot, the goals of the whole mission in an order to keep if it is still good.
    pub orders: Option<Vec<Vec<usize>>>,
    /// An end that cannot be reached is left out, in place of failing the plan.
    pub ends_can_wait: bool,
    /// What the plans before it have found.
    pub cache: Option<Arc<Mutex<LegCache>>>,
}

pub struct Planned {
    /// With the indices of the whole mission.
    pub plan: Plan,
    /// Why the routes leave out their ends, if they do.
    pub shut_end: Option<String>,
}

impl Remainder {
    pub fn plan(mut self, planner: &Planner, control: &Control) -> Result<Planned> {
        match self.plan_by(Planner::replan, planner, control) {
            // An end off the map makes a mission invalid. So does a start, which then fails again.
            Err(error)
                if self.ends_can_wait
                    && matches!(
                        error.kind(),
                        ErrorKind::EndUnreachable | ErrorKind::InvalidMission
                    ) =>
            {
                self.mission.robots.iter_mut().for_each(|robot| robot.end = End::Any);
                let plan = self.plan_by(Planner::replan, planner, control)?;
                Ok(Planned { plan, shut_end: Some(error.to_string()) })
            }
            result => Ok(Planned { plan: result?, shut_end: None }),
        }
    }

    /// The plan has the goals' indices in the whole mission.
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
        Ok(plan)
    }
}
