//! The slow work, which runs on other threads and reports back as an event.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::fleet_job::{FleetPlan, FleetRemainder};
use super::maps::Preparation;
use super::remainder::{Planned, Remainder};
use super::status::{Reason, Status};
use crate::error::Result;
use crate::{Control, Planner};

/// An action goal's id.
pub type GoalId = [u8; 16];

#[expect(clippy::large_enum_variant, reason = "there are few at a time")]
pub enum Job {
    Prepare(Preparation),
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
    Schedule {
        planner: Arc<Planner>,
        remainder: FleetRemainder,
        control: Control,
    },
}

pub enum Outcome {
    Prepared(Result<Arc<Planner>, Reason>),
    LandmarksBuilt,
    Planned(Option<GoalId>, Result<Box<Planned>, Reason>),
    Scheduled(Result<Box<FleetPlan>, Reason>),
}

impl Job {
    pub fn run(self) -> Outcome {
        match self {
            Self::Prepare(Preparation { earlier, map, config }) => {
                Outcome::Prepared(guarded(|| {
                    Planner::after(earlier.as_deref(), &map, &config).map(Arc::new)
                }))
            }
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
            Self::Schedule { planner, remainder, control } => {
                Outcome::Scheduled(guarded(|| remainder.plan(&planner, &control).map(Box::new)))
            }
        }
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
