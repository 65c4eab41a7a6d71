//! The slow work, which runs on other threads and reports back as an event.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::Arc;

use super::{Chart, Event, Reason, Status, Ticket};
use crate::error::Result;
use crate::{Config, Control, Mission, Planner};

pub enum Job {
    Prepare {
        earlier: Option<Arc<Planner>>,
        chart: Chart,
        config: Config,
    },
    Tables {
        planner: Arc<Planner>,
        control: Control,
    },
    Plan {
        /// `None` for the standing mission.
        ticket: Option<Ticket>,
        planner: Arc<Planner>,
        mission: Mission,
        orders: Option<Vec<Vec<usize>>>,
        control: Control,
    },
}

impl Job {
    pub fn run(self) -> Event {
        match self {
            Self::Prepare { earlier, chart, config } => Event::Prepared(guarded(|| {
                Planner::after(earlier.as_deref(), &chart.map, &config).map(Arc::new)
            })),
            Self::Tables { planner, control } => {
                // Plans do without tables, so a failure needs no more than its line in the log.
                let _ = guarded(|| {
                    planner.build_tables(&control);
                    Ok(())
                });
                Event::TablesBuilt
            }
            Self::Plan { ticket, planner, mission, orders, control } => {
                let plan = guarded(|| planner.replan(&mission, orders.as_deref(), &control));
                Event::Planned(ticket, plan)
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
