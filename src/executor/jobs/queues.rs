//! Sends a robot to another charger if that is quicker than waiting for the one on its route.
//!
//! The routes are planned as if each robot were alone. Here the robots book their chargers in the order
//! in which they arrive. One that would have to wait is planned again without the busy chargers, with
//! the same goals in the same order.

use super::remainder::Remainder;
use super::schedule::{Participant, Urgency};
use crate::executor::mission::TrackedMission;
use crate::traffic::{Ticket, Trip};
use crate::{Control, Plan, Planner, Route};

/// The seconds in which one robot leaves a charger and the next one docks.
const CHANGEOVER: f64 = 5.0;
/// A shorter wait, in seconds, is not worth another plan.
const NEGLIGIBLE: f64 = 1.0;
/// The most plans that are tried for one robot.
const TRIES: usize = 6;
/// The seconds from empty to full that are counted if a mission gives none.
const UNKNOWN_CHARGE_TIME: f64 = 600.0;

/// Times are in seconds from now.
#[derive(Clone, Copy)]
pub struct Booking {
    pub charger: usize,
    pub from: f64,
    pub until: f64,
}

pub struct Queues<'a> {
    pub mission: &'a TrackedMission,
    /// The chargers that may be used.
    pub chargers: &'a [usize],
    pub bookings: Vec<Booking>,
    pub planner: &'a Planner,
    pub control: &'a Control,
}

/// Has the scheduler keep each queue in the order of arrival. It would otherwise let the longest trip go
/// first, and a robot could lose its turn at every replan.
pub fn give_tickets(trips: &mut [Trip], participants: &[Participant]) {
    let mut order: Vec<_> =
        (0..trips.len()).filter(|&index| !trips[index].route.charges.is_empty()).collect();
    // A robot that is at the charger has its turn already.
    let is_away =
        |index: usize| participants[index].charger != Some(trips[index].route.charges[0].charger);
    order
        .sort_by_key(|&index| (is_away(index), participants[index].queue_key(&trips[index].route)));
    for (rank, index) in order.into_iter().enumerate() {
        let charger = trips[index].route.charges[0].charger;
        let is_urgent =
            participants[index].queue_key(&trips[index].route).0 == Urgency::NearlyEmpty;
        trips[index].ticket = Some(Ticket { charger, rank, is_urgent });
    }
}

/// A route as it would go with the bookings so far.
struct Choice {
    route: Route,
    bookings: Vec<Booking>,
    waited: f64,
    /// The chargers at which it waits.
    busy: Vec<usize>,
}

impl Choice {
    fn finish(&self) -> f64 {
        self.route.duration + self.waited
    }
}

impl Queues<'_> {
    /// `movers` has one entry for each of the plan's routes.
    pub fn shorten(mut self, plan: &mut Plan, movers: &[&Participant]) {
        let mut order: Vec<_> = (0..plan.routes.len())
            .filter(|&index| !plan.routes[index].charges.is_empty())
            .collect();
        order.sort_by_key(|&index| movers[index].queue_key(&plan.routes[index]));
        for index in order {
            let best = self.best_choice(std::mem::take(&mut plan.routes[index]), movers[index]);
            self.bookings.extend(best.bookings);
            plan.routes[index] = best.route;
        }
        let costs = plan.routes.iter().map(|route| route.cost);
        plan.cost = self.mission.mission().objective.of_seconds(costs);
    }

    fn best_choice(&self, route: Route, mover: &Participant) -> Choice {
        let mut best = self.book(route, mover);
        let Some(robot) = &mover.robot else { return best };
        let mut chargers = self.chargers.to_vec();
        let mut busy = best.busy.clone();
        for _ in 0..TRIES {
            chargers.retain(|charger| !busy.contains(charger));
            if busy.is_empty() || chargers.is_empty() {
                break;
            }
            let Some(route) = Remainder::reroute(
                self.mission,
                (robot, &best.route),
                &chargers,
                self.planner,
                self.control,
            ) else {
                break;
            };
            let other = self.book(route, mover);
            // A route with fewer chargers to choose from is no shorter.
            if other.route.duration >= best.finish() {
                break;
            }
            busy.clone_from(&other.busy);
            if other.finish() < best.finish() {
                best = other;
            }
        }
        best
    }

    fn book(&self, route: Route, mover: &Participant) -> Choice {
        let (mut bookings, mut waited, mut busy) = (Vec::new(), 0.0, Vec::new());
        for charge in &route.charges {
            let seconds = match self.mission.mission().charge_time {
                0.0 => (charge.to - charge.from) * UNKNOWN_CHARGE_TIME,
                _ => charge.seconds,
            };
            let arrival = mover.delay() + route.times[charge.arrival] + waited;
            let stays = charge.after == 0 && mover.charger == Some(charge.charger);
            let from =
                if stays { arrival } else { self.first_free(charge.charger, arrival, seconds) };
            if from > arrival + NEGLIGIBLE {
                waited += from - arrival;
                busy.push(charge.charger);
            }
            let until = from + seconds + CHANGEOVER;
            bookings.push(Booking { charger: charge.charger, from, until });
        }
        Choice { route, bookings, waited, busy }
    }

    /// The earliest time from `from` on at which a charger is free for so many seconds.
    fn first_free(&self, charger: usize, mut from: f64, seconds: f64) -> f64 {
        let at_charger = || self.bookings.iter().filter(|booking| booking.charger == charger);
        while let Some(taken) = at_charger().find(|it| it.from < from + seconds && from < it.until)
        {
            from = taken.until;
        }
        from
    }
}
