//! The slow work, which runs on other threads and reports back as an event.

pub mod action_goals;
pub mod allocation;
mod detours;
mod queues;
pub mod remainder;
pub mod replanner;
pub mod schedule;

use std::collections::BTreeMap;
use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use allocation::Allocation;
use remainder::Remainder;
use schedule::FleetRemainder;

use super::report::status::{Reason, Status};
use super::world::maps::Preparation;
use crate::error::Result;
use crate::planner::Scheduled;
use crate::traffic::Timetable;
use crate::{Control, Plan, Planner, Route};

/// An action goal's id.
pub type GoalId = [u8; 16];

pub enum Job {
    Prepare(Preparation),
    Landmarks {
        planner: Arc<Planner>,
        control: Control,
    },
    Plan {
        /// `None` for the active mission.
        id: Option<GoalId>,
        planner: Arc<Planner>,
        work: Work,
        control: Control,
    },
    Allocate {
        planner: Arc<Planner>,
        allocation: Allocation,
        control: Control,
    },
}

/// What is to be planned.
#[expect(clippy::large_enum_variant, reason = "there are few at a time")]
pub enum Work {
    /// Routes, each as if its robot were alone.
    Routes(Remainder),
    /// Routes that keep a fleet's robots apart.
    Schedule(FleetRemainder),
}

impl Work {
    /// The state of charge with which the plan starts the robot of this name.
    pub fn charge_of(&self, name: &str) -> Option<f64> {
        let robot = match self {
            Self::Routes(it) => it.mission.robots.iter().find(|robot| robot.name == name),
            Self::Schedule(it) => it.participants.iter().find(|it| it.name == name)?.robot.as_ref(),
        }?;
        robot.range.map(|_| robot.charge.unwrap_or(1.0))
    }

    fn plan(self, planner: &Planner, control: &Control) -> Result<Planned> {
        match self {
            Self::Routes(remainder) => remainder.plan(planner, control),
            Self::Schedule(remainder) => remainder.plan(planner, control),
        }
    }
}

#[derive(Default)]
pub struct Planned {
    /// Its indices refer to the whole mission. With timetables, it has no routes.
    pub plan: Plan,
    /// For robots that are kept apart, one timetable for each participant.
    pub timetables: Vec<Timetable>,
    /// By a robot's name, why its route leaves out its end.
    pub shortfalls: BTreeMap<String, String>,
    /// Some robot has found no way past the others.
    pub is_crowded: bool,
    /// The floor was too crowded to reserve room for the robots that have yet to dock.
    pub lacks_dock_areas: bool,
}

impl Planned {
    pub fn route_of(&self, robot: &str) -> Option<&Route> {
        self.routes().find(|route| route.robot == robot)
    }
}

impl Scheduled for Planned {
    fn routes(&self) -> impl Iterator<Item = &Route> {
        self.plan.routes.iter().chain(self.timetables.iter().map(|timetable| &timetable.route))
    }

    fn left_out(&self) -> usize {
        self.plan.skipped.len() + self.shortfalls.len()
    }
}

pub enum Outcome {
    Prepared(Result<Arc<Planner>, Reason>),
    LandmarksBuilt,
    Planned(Option<GoalId>, Result<Box<Planned>, Reason>),
    Allocated(Result<Box<Plan>, Reason>),
}

impl Job {
    pub fn run(self) -> Outcome {
        match self {
            Self::Prepare(Preparation { earlier, map, config }) => {
                Outcome::Prepared(guarded(|| {
                    let planner = Planner::after(earlier.as_deref(), &map, &config)?;
                    planner.prepare_for_patches();
                    Ok(Arc::new(planner))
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
            Self::Plan { id, planner, work, control } => {
                Outcome::Planned(id, guarded(|| work.plan(&planner, &control).map(Box::new)))
            }
            Self::Allocate { planner, allocation, control } => {
                Outcome::Allocated(guarded(|| allocation.run(&planner, &control).map(Box::new)))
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
