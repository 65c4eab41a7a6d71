//! The slow work, which runs on other threads and reports back as an event.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::{Arc, Mutex};

use super::status::{Reason, Status};
use crate::error::Result;
use crate::planner::LegCache;
use crate::{Config, Control, End, ErrorKind, Map, Mission, Place, Plan, Planner};

/// An action goal's id.
pub type GoalId = [u8; 16];

pub enum Job {
    Prepare {
        earlier: Option<Arc<Planner>>,
        map: Arc<Map>,
        config: Config,
    },
    Landmarks {
        planner: Arc<Planner>,
        control: Control,
    },
    Plan {
        /// `None` for the standing mission.
        id: Option<GoalId>,
        planner: Arc<Planner>,
        remainder: Remainder,
        control: Control,
    },
}

pub enum Outcome {
    Prepared(Result<Arc<Planner>, Reason>),
    LandmarksBuilt,
    Planned(Option<GoalId>, Result<Box<Planned>, Reason>),
}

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

impl Job {
    pub fn run(self) -> Outcome {
        match self {
            Self::Prepare { earlier, map, config } => Outcome::Prepared(guarded(|| {
                Planner::after(earlier.as_deref(), &map, &config).map(Arc::new)
            })),
            Self::Landmarks { planner, control } => {
                // Plans do without tables, so a failure needs no more than its line in the log.
                let _ = guarded(|| {
                    planner.build_tables(&control);
                    Ok(())
                });
                Outcome::LandmarksBuilt
            }
            Self::Plan { id, planner, remainder, control } => {
                Outcome::Planned(id, guarded(|| remainder.plan(&planner, &control).map(Box::new)))
            }
        }
    }
}

impl Remainder {
    fn plan(self, planner: &Planner, control: &Control) -> Result<Planned> {
        let Self { mut mission, indices, orders, ends_can_wait, cache } = self;
        // One that a panic has left half changed is done without.
        let mut cache = cache.as_ref().and_then(|cache| cache.lock().ok());
        let local = |order: &Vec<usize>| {
            order.iter().filter_map(|goal| indices.binary_search(goal).ok()).collect()
        };
        let orders: Option<Vec<_>> = orders.map(|orders| orders.iter().map(local).collect());
        let mut plan = |mission: &Mission| {
            planner.replan(mission, orders.as_deref(), cache.as_deref_mut(), control)
        };
        let (mut plan, shut_end) = match plan(&mission) {
            // An end off the map makes a mission invalid. So does a start, which then fails again.
            Err(error)
                if ends_can_wait
                    && matches!(
                        error.kind(),
                        ErrorKind::EndUnreachable | ErrorKind::InvalidMission
                    ) =>
            {
                mission.robots.iter_mut().for_each(|robot| robot.end = End::Any);
                (plan(&mission)?, Some(error.to_string()))
            }
            result => (result?, None),
        };
        let moved = plan.moved.iter_mut().filter_map(|moved| match &mut moved.place {
            Place::Goal(goal) => Some(goal),
            Place::Start(_) | Place::End(_) => None,
        });
        let ordered = plan.routes.iter_mut().flat_map(|route| &mut route.order);
        let skipped = plan.skipped.iter_mut().map(|skipped| &mut skipped.index);
        ordered.chain(skipped).chain(moved).for_each(|goal| *goal = indices[*goal]);
        Ok(Planned { plan, shut_end })
    }
}

/// Turns a panic into an answer, since someone waits for one.
fn guarded<T>(work: impl FnOnce() -> Result<T>) -> Result<T, Reason> {
    let Ok(result) = catch_unwind(AssertUnwindSafe(work)) else {
        let message = "the planner failed; its standard error says where";
        log::error!("{message}");
        return Err(Reason::new(Status::InternalError, message));
    };
    Ok(result?)
}
