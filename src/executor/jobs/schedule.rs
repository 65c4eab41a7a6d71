//! Shares and schedules what is left of a fleet's mission, from where its robots have got to.

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use super::Planned;
use super::queues::{self, Booking, Queues};
use super::remainder::Remainder;
use crate::error::{Error, Result};
use crate::executor::mission::TrackedMission;
use crate::executor::robot::localization::distance_in_plane;
use crate::plan::length;
use crate::planner::{LegCache, Scheduled, plan_in_time};
use crate::traffic::{self, Claim, Docked, Lifetime, Position, Timetable, Trip};
use crate::{
    Control, End, ErrorKind, Place, Plan, Planner, Pose, Robot, Route, SkipReason, Skipped,
};

/// A robot that is on the floor.
#[derive(Clone)]
pub struct Participant {
    pub name: String,
    /// It starts at the end of its claim. `None` if it cannot be moved.
    pub robot: Option<Robot>,
    pub claim: Claim,
    /// Seconds until it can go on.
    pub first_wait: f64,
    /// Set during a stay at a charger. The mission may not list that charger.
    pub docked: Option<Docked>,
    pub charger: Option<usize>,
    /// Its goals, in an order to keep if that is still good. In a stream, they are just those to serve next.
    pub order: Vec<usize>,
    /// No earlier schedule has put it where it is.
    pub is_new: bool,
}

/// A robot that will reach a charger with less than this share of its battery goes first in the queue.
const NEARLY_EMPTY: f64 = 0.07;

#[derive(PartialEq, Eq, PartialOrd, Ord)]
pub enum Urgency {
    NearlyEmpty,
    Normal,
    TopUp,
}

impl Participant {
    /// The seconds until it is at the end of its claim, and can go on.
    pub fn delay(&self) -> f64 {
        let speed = self.robot.as_ref().map_or(f64::INFINITY, Robot::planned_speed);
        self.first_wait + length(&self.claim.path) / speed
    }

    /// Robots get a charger in the order of this key. `route` must have a stop to charge.
    pub fn queue_key(&self, route: &Route) -> (Urgency, Duration) {
        let tops_up = self.robot.as_ref().and_then(|it| it.limits).is_some_and(|it| it.tops_up);
        let seconds = self.delay() + route.times[route.charges[0].arrival];
        let urgency = if route.charges[0].from < NEARLY_EMPTY {
            Urgency::NearlyEmpty
        } else if tops_up {
            Urgency::TopUp
        } else {
            Urgency::Normal
        };
        (urgency, Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
    }
}

#[derive(Clone)]
pub struct FleetRemainder {
    /// The whole of it, as [`View::mission_for_plan`](crate::executor::run::View::mission_for_plan) gives it.
    pub tracked: TrackedMission,
    /// The chargers that may be used.
    pub chargers: Vec<usize>,
    pub separation: f64,
    pub participants: Vec<Participant>,
    /// A fleet that has set out does what it can. One that has not is refused what is not safe.
    pub is_under_way: bool,
    /// An end that cannot be reached is left out, in place of failing the plan.
    pub ends_can_wait: bool,
    pub cache: Arc<Mutex<LegCache>>,
}

/// What a fleet with batteries gives up, in turn, if its robots are in each other's way.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Concession {
    Nothing,
    /// Routes leave more charge for giving way.
    Range,
    /// No room is reserved for docking either. A robot that then docks is treated as one off its path.
    DockAreas,
}

impl FleetRemainder {
    pub fn plan(self, planner: &Planner, control: &Control) -> Result<Planned> {
        if self.tracked.progress.takes_tasks || !self.tracked.mission().has_windows() {
            return self.plan_making_way(planner, control);
        }
        let with_windows_of = |mission: &crate::Mission| {
            let mut remainder = self.clone();
            remainder.tracked.request.mission.goals.clone_from(&mission.goals);
            remainder.plan_making_way(planner, control)
        };
        // The report has its own warning for late goals, which follows the robots.
        Ok(plan_in_time(self.tracked.mission(), with_windows_of)?.0)
    }

    /// Robots that are parked at their ends may obstruct the last goals. They then only make way, and a
    /// later plan brings them back.
    fn plan_making_way(mut self, planner: &Planner, control: &Control) -> Result<Planned> {
        let first = self.plan_with_concessions(planner, control)?;
        let is_obstructed = first.plan.skipped.iter().any(|it| it.reason == SkipReason::Obstructed);
        if !(self.is_under_way && is_obstructed && first.routes().all(|it| it.order.is_empty())) {
            return Ok(first);
        }
        let take_end = |it: &mut Participant| {
            it.robot.as_mut().is_some_and(|robot| std::mem::take(&mut robot.end) != End::Any)
        };
        let had_ends: Vec<_> = self.participants.iter_mut().map(take_end).collect();
        let other = self.plan_with_concessions(planner, control).ok();
        let Some(mut other) = other.filter(|it| it.routes().any(|route| !route.order.is_empty()))
        else {
            return Ok(first);
        };
        for (timetable, _) in
            other.timetables.iter_mut().zip(had_ends).filter(|(_, had_end)| *had_end)
        {
            let name = timetable.route.robot.clone();
            let why = timetable
                .shortfall
                .insert(format!("robot {name} makes way before it goes to its end"));
            other.shortfalls.insert(name, why.clone());
        }
        Ok(other)
    }

    fn plan_with_concessions(&self, planner: &Planner, control: &Control) -> Result<Planned> {
        if !self.tracked.mission().has_batteries() {
            return self.clone().plan_once(Concession::Nothing, planner, control);
        }
        let mut best = self.clone().plan_once(Concession::Nothing, planner, control);
        for concession in [Concession::Range, Concession::DockAreas] {
            let is_crowded = match &best {
                Ok(plan) => plan.is_crowded,
                Err(error) => error.kind() == ErrorKind::Unsafe,
            };
            // A robot that is parked in a dock's way can starve the whole queue, so the dock areas are kept
            // for as long as the robots get on with them.
            let gets_on = |plan: &Planned| {
                plan.routes().any(|it| !it.order.is_empty() || !it.charges.is_empty())
            };
            let can_wait = self.is_under_way && best.as_ref().is_ok_and(gets_on);
            if !is_crowded || (concession == Concession::DockAreas && can_wait) {
                break;
            }
            let left_out = best.as_ref().map_or(usize::MAX, Planned::left_out);
            let other = self.clone().plan_once(concession, planner, control);
            if other.as_ref().is_ok_and(|other| other.left_out() < left_out) {
                best = other;
            }
        }
        best
    }

    fn plan_once(
        mut self,
        concession: Concession,
        planner: &Planner,
        control: &Control,
    ) -> Result<Planned> {
        self.tracked.request.mission.is_crowded = concession != Concession::Nothing;
        let (began, separation) = (Instant::now(), self.separation);
        if !self.is_under_way {
            let new = self.participants.iter().filter(|it| it.is_new);
            let starts: Vec<_> =
                new.map(|it| (it.name.as_str(), it.claim.path[0].position())).collect();
            traffic::check_apart(&starts, "start", separation)?;
        }
        let taken = self.obstacles();
        let around = (!taken.is_empty()).then(|| planner.around(&taken)).transpose()?;
        let avoiding = around.as_ref().unwrap_or(planner);
        let mut troubles = vec![None; self.participants.len()];
        let mut plan = match self.share(avoiding, control) {
            Err(error) if self.can_wait_for(error.kind()) => {
                troubles = self.leave_out_blocked_places(avoiding, control);
                if !self.is_under_way && self.movers().next().is_none() {
                    return Err(error);
                }
                self.share(avoiding, control)?
            }
            result => result?,
        };
        self.shorten_queues(&mut plan, avoiding, control);
        let mut shared = std::mem::take(&mut plan.routes).into_iter();
        let mut routes: Vec<_> = self
            .participants
            .iter()
            .map(|it| it.robot.as_ref().and_then(|_| shared.next()))
            .collect();
        let mut trips = self.trips(&routes, &plan, concession, planner);
        if !self.is_under_way {
            traffic::check_ends(&trips, separation)?;
        }
        let has_no_stop = trips.iter().all(|trip| trip.route.charges.is_empty());
        if concession == Concession::DockAreas && has_no_stop {
            return Err(Error::new(ErrorKind::Unsafe, "there is no dock area to give up"));
        }
        let lifetime =
            if self.tracked.progress.takes_tasks { Lifetime::Horizon } else { Lifetime::Mission };
        let mut timetables = planner.schedule(&trips, lifetime, control)?;
        let detours = self.detours(&trips, &timetables, avoiding, control);
        if !detours.is_empty() {
            for (index, route) in detours {
                routes[index] = Some(route);
            }
            let other_trips = self.trips(&routes, &plan, concession, planner);
            let others = planner.schedule(&other_trips, lifetime, control)?;
            if rating(&others) < rating(&timetables) {
                (trips, timetables) = (other_trips, others);
            }
        }
        if !self.is_under_way && !self.tracked.progress.takes_tasks {
            traffic::check_whole(&timetables)?;
        }
        let is_crowded = timetables.iter().any(|timetable| timetable.shortfall.is_some());
        for ((timetable, trip), trouble) in timetables.iter_mut().zip(&trips).zip(troubles) {
            let unserved = trip.route.order.get(timetable.route.order.len());
            plan.skipped
                .extend(unserved.map(|&index| Skipped { index, reason: SkipReason::Obstructed }));
            timetable.shortfall = timetable.shortfall.take().or(trouble);
        }
        plan.timings.plan = began.elapsed();
        let names = self.participants.into_iter().map(|it| it.name);
        let shortfalls =
            names.zip(&timetables).filter_map(|(name, it)| Some((name, it.shortfall.clone()?)));
        let lacks_dock_areas = concession == Concession::DockAreas;
        Ok(Planned {
            plan,
            shortfalls: shortfalls.collect(),
            timetables,
            is_crowded,
            lacks_dock_areas,
        })
    }

    /// The places that the robots which cannot move take up, and the chargers beside them. Such a charger
    /// is of no use, and must not be moved to a free cell.
    fn obstacles(&self) -> Vec<Position> {
        let fixed = self.participants.iter().filter(|it| it.robot.is_none());
        let poses = fixed.flat_map(|it| it.claim.withdrawn.iter().flatten().chain(&it.claim.path));
        let mut taken: Vec<_> = poses.map(Pose::position).collect();
        for charger in &self.tracked.mission().chargers {
            let is_beside = |at: &&Position| distance_in_plane(*at, charger) < self.separation;
            let blocked =
                taken.iter().find(is_beside).map(|at| Position::new(charger.x, charger.y, at.z));
            taken.extend(blocked);
        }
        taken
    }

    /// A start or an end off the map makes a mission invalid.
    fn can_wait_for(&self, error: ErrorKind) -> bool {
        match error {
            ErrorKind::EndUnreachable => self.ends_can_wait,
            ErrorKind::StartBlocked | ErrorKind::OutOfRange => {
                self.is_under_way || self.ends_can_wait
            }
            ErrorKind::InvalidMission => self.is_under_way,
            _ => false,
        }
    }

    fn movers(&self) -> impl Iterator<Item = &Participant> {
        self.participants.iter().filter(|it| it.robot.is_some())
    }

    fn shorten_queues(&self, plan: &mut Plan, planner: &Planner, control: &Control) {
        if self.chargers.len() < 2 {
            return;
        }
        let booking = |it: &Participant| {
            let until = if it.robot.is_some() { it.first_wait } else { f64::MAX };
            Some(Booking { charger: it.charger?, from: 0.0, until })
        };
        let bookings = self.participants.iter().filter_map(booking).collect();
        Queues { mission: &self.tracked, chargers: &self.chargers, bookings, planner, control }
            .shorten(plan, &self.movers().collect::<Vec<_>>());
    }

    /// Routes for the robots that can move, as if each were alone.
    fn share(&self, planner: &Planner, control: &Control) -> Result<Plan> {
        let movers = || self.movers();
        if movers().next().is_none() {
            return Ok(Plan::default());
        }
        let (tracked, chargers) = (&self.tracked, self.chargers.clone());
        let robots: Vec<_> = movers().filter_map(|it| it.robot.clone()).collect();
        let mut remainder = if tracked.progress.takes_tasks {
            let horizons: Vec<_> = movers().map(|it| &it.order[..]).collect();
            Remainder::of_horizons(tracked, robots, &horizons, chargers)
        } else {
            let goals = Remainder::within_reach_of(tracked, &robots, tracked.progress.pending());
            let mut remainder = Remainder::new(tracked, robots, goals, chargers);
            remainder.orders = Some(movers().map(|it| it.order.clone()).collect());
            remainder
        };
        remainder.cache = Some(Arc::clone(&self.cache));
        let mut plan = remainder.plan_by(Planner::find_routes, planner, control)?;
        for moved in &mut plan.moved {
            if let Place::Start(robot) | Place::End(robot) = &mut moved.place {
                let name = &remainder.mission.robots[*robot].name;
                *robot = tracked.index_of(name).unwrap_or(*robot);
            }
        }
        Ok(plan)
    }

    /// Takes from each robot an end that it cannot reach, and fixes one that cannot leave its start
    /// or must not go on. Returns why, for each.
    fn leave_out_blocked_places(
        &mut self,
        planner: &Planner,
        control: &Control,
    ) -> Vec<Option<String>> {
        let leave_out = |participant: &mut Participant| {
            let robot = participant.robot.as_mut()?;
            let mut alone = Remainder::new(
                &self.tracked,
                vec![robot.clone()],
                Vec::new(),
                self.chargers.clone(),
            );
            let trouble =
                |alone: &Remainder| alone.plan_by(Planner::find_routes, planner, control).err();
            let why = trouble(&alone)?;
            (robot.end, alone.mission.robots[0].end) = (End::Any, End::Any);
            participant
                .robot
                .take_if(|_| !alone.can_do_without_ends(why.kind()) || trouble(&alone).is_some());
            Some(why.to_string())
        };
        self.participants.iter_mut().map(leave_out).collect()
    }

    /// `routes` has an entry for each participant, which is `None` if that cannot move.
    fn trips(
        &self,
        routes: &[Option<Route>],
        plan: &Plan,
        concession: Concession,
        planner: &Planner,
    ) -> Vec<Trip> {
        let mission = self.tracked.mission();
        let trip = |(participant, route): (&Participant, &Option<Route>)| {
            let Participant { name, robot, claim, first_wait, docked, .. } = participant;
            let mut trip = match (robot, route) {
                (Some(robot), Some(route)) => planner.trip(route.clone(), robot, mission),
                _ => Trip::immobile(name, claim.path[claim.path.len() - 1]),
            };
            let is_own =
                |goal: &usize| mission.goals[*goal].robot.as_ref().is_none_or(|pin| pin == name);
            let first_blocked = plan.skipped.iter().map(|goal| goal.index).filter(is_own).min();
            // Goals in a given order wait behind one that is blocked.
            if let Some(blocked) = first_blocked.filter(|_| mission.keep_order) {
                trip.end_before(|goal| goal > blocked);
            }
            Trip { claim: claim.clone(), first_wait: *first_wait, docked: *docked, ..trip }
        };
        let mut trips: Vec<_> = self.participants.iter().zip(routes).map(trip).collect();
        queues::give_tickets(&mut trips, &self.participants);
        planner.add_dock_areas(&mut trips, &mission.chargers, concession != Concession::DockAreas);
        trips
    }
}

/// How many robots do not get to their ends, and the seconds that all of them take. Less is better.
fn rating(timetables: &[Timetable]) -> (usize, f64) {
    let short = timetables.iter().filter(|timetable| timetable.shortfall.is_some()).count();
    (short, timetables.iter().map(|timetable| timetable.route.duration).sum())
}
