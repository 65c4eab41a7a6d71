//! Keeps a fleet's robots apart.
//!
//! Each robot's route is given times, by waits and detours, so that no two robots are ever within
//! the separation. What comes out is the order in which they use each place, as [holds](crate::Hold).
//! Every hold waits for something that is due earlier, so the holds form no cycle, however late a
//! robot runs.

mod dock;
mod labels;
mod lattice;
mod margins;
mod reservations;
mod schedule;
mod scheduler;
mod search;
#[cfg(test)]
mod tests;
mod timetable;
mod trajectory;
mod trip;

pub(crate) use dock::{DockLayout, Docked};
pub(crate) use lattice::FreeSpace;
pub(crate) use margins::{Margins, Position, gap};
use scheduler::Scheduler;
pub(crate) use timetable::Timetable;
use trip::SampledTrip;
pub(crate) use trip::{Claim, Ticket, Trip};

use crate::error::{Error, ErrorKind, Result};
use crate::{Control, Route};

/// How long a schedule is to be used.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(crate) enum Lifetime {
    /// Until the robots are done, so it is worth shortening.
    Mission,
    /// For the next few stops of a stream of tasks.
    Horizon,
}

/// A timetable for each trip. Robots that cannot do all of theirs do what they can, and park.
pub(crate) fn schedule(
    space: &impl FreeSpace,
    margins: Margins,
    trips: &[Trip],
    lifetime: Lifetime,
    control: &Control,
) -> Result<Vec<Timetable>> {
    let sampled: Vec<_> = trips.iter().map(|trip| SampledTrip::new(trip, margins)).collect();
    let schedule = Scheduler::new(space, margins, &sampled, control).run(lifetime);
    if control.is_cancelled() {
        return Err(Error::cancelled());
    }
    Ok(timetable::all(trips, &schedule, space.cell_size()))
}

/// Refuses two robots that would `verb` too near each other.
pub(crate) fn check_apart(places: &[(&str, Position)], verb: &str, separation: f64) -> Result<()> {
    for (index, (one, at)) in places.iter().enumerate() {
        for (other, there) in &places[..index] {
            let gap = (at - there).norm();
            if gap < separation - margins::ROUNDING {
                let message = format!(
                    "robots {other} and {one} {verb} {gap:.2} m apart, at ({:.2}, {:.2}), but \
                     separation is {separation} m; give each a place of its own",
                    at.x, at.y
                );
                return Err(Error::new(ErrorKind::Unsafe, message));
            }
        }
    }
    Ok(())
}

/// Refuses trips that end too near each other.
pub(crate) fn check_ends(trips: &[Trip], separation: f64) -> Result<()> {
    let routes = trips.iter().filter(|trip| trip.has_end).map(|trip| &trip.route);
    let end = |route: &Route| route.path[route.path.len() - 1].position();
    let ends: Vec<_> = routes.map(|route| (route.robot.as_str(), end(route))).collect();
    check_apart(&ends, "end", separation)
}

/// Refuses timetables that leave something out.
pub(crate) fn check_whole(timetables: &[Timetable]) -> Result<()> {
    let shortfall = timetables.iter().find_map(|timetable| timetable.shortfall.as_ref());
    shortfall.map_or(Ok(()), |why| Err(Error::new(ErrorKind::Unsafe, why)))
}
