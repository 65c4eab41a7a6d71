//! Shares and schedules what is left of a fleet's mission, from where its robots have got to.

use std::sync::{Arc, Mutex};
use std::time::Instant;

use super::Planned;
use super::remainder::Remainder;
use crate::error::Result;
use crate::executor::mission::TrackedMission;
use crate::planner::LegCache;
use crate::traffic::{self, Claim, Trip};
use crate::{
    Control, End, ErrorKind, Goal, Mission, Place, Plan, Planner, Pose, Robot, SkipReason, Skipped,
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
    /// Its goals, in an order to keep if that is still good.
    pub order: Vec<usize>,
    /// No earlier schedule has put it where it is.
    pub is_new: bool,
}

#[derive(Clone)]
pub struct FleetRemainder {
    /// The whole of it.
    pub tracked: TrackedMission,
    pub separation: f64,
    pub participants: Vec<Participant>,
    /// A fleet that has set out does what it can. One that has not is refused what is not safe.
    pub is_under_way: bool,
    /// An end that cannot be reached is left out, in place of failing the plan.
    pub ends_can_wait: bool,
    pub cache: Arc<Mutex<LegCache>>,
}

impl FleetRemainder {
    /// Robots that are in each other's way may lack the charge to give way, so they get a second try.
    pub fn plan(self, planner: &Planner, control: &Control) -> Result<Planned> {
        let again = self.tracked.mission().has_batteries().then(|| self.clone());
        let first = self.plan_once(planner, control);
        let is_crowded = match &first {
            Ok(plan) => !plan.shortfalls.is_empty(),
            Err(error) => error.kind() == ErrorKind::Unsafe,
        };
        let Some(mut again) = again.filter(|_| is_crowded) else { return first };
        again.tracked.request.mission.is_crowded = true;
        let left_out = first.as_ref().map_or(usize::MAX, Planned::left_out);
        again
            .plan_once(planner, control)
            .ok()
            .filter(|it| it.left_out() < left_out)
            .map_or(first, Ok)
    }

    fn plan_once(mut self, planner: &Planner, control: &Control) -> Result<Planned> {
        let (began, separation) = (Instant::now(), self.separation);
        if !self.is_under_way {
            let new = self.participants.iter().filter(|it| it.is_new);
            let starts: Vec<_> =
                new.map(|it| (it.name.as_str(), it.claim.path[0].position())).collect();
            traffic::check_apart(&starts, "start", separation)?;
        }
        let fixed = self.participants.iter().filter(|it| it.robot.is_none());
        let taken = fixed.flat_map(|it| it.claim.withdrawn.iter().flatten().chain(&it.claim.path));
        let taken: Vec<_> = taken.map(Pose::position).collect();
        let around = (!taken.is_empty()).then(|| planner.around(&taken)).transpose()?;
        let router = around.as_ref().unwrap_or(planner);
        let mut troubles = vec![None; self.participants.len()];
        let mut plan = match self.share(router, control) {
            Err(error) if self.can_wait_for(error.kind()) => {
                troubles = self.leave_out_blocked_places(router, control);
                self.share(router, control)?
            }
            result => result?,
        };
        let trips = self.trips(&mut plan, planner);
        if !self.is_under_way {
            traffic::check_ends(&trips, separation)?;
        }
        let mut timetables = planner.schedule(&trips, control)?;
        if !self.is_under_way {
            traffic::check_whole(&timetables)?;
        }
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
        Ok(Planned { plan, shortfalls: shortfalls.collect(), timetables })
    }

    /// A start or an end off the map makes a mission invalid.
    fn can_wait_for(&self, error: ErrorKind) -> bool {
        match error {
            ErrorKind::EndUnreachable => self.ends_can_wait,
            ErrorKind::StartBlocked | ErrorKind::InvalidMission | ErrorKind::OutOfRange => {
                self.is_under_way
            }
            _ => false,
        }
    }

    /// Routes for the robots that can move, as if each were alone.
    fn share(&self, planner: &Planner, control: &Control) -> Result<Plan> {
        let movers = || self.participants.iter().filter(|it| it.robot.is_some());
        if movers().next().is_none() {
            return Ok(Plan::default());
        }
        let has_robot =
            |goal: &Goal| goal.robot.as_ref().is_none_or(|pin| movers().any(|it| it.name == *pin));
        let Mission { goals, robots, .. } = self.tracked.mission();
        let indices =
            self.tracked.progress.pending().filter(|&goal| has_robot(&goals[goal])).collect();
        let mut remainder = Remainder::new(
            &self.tracked,
            movers().filter_map(|it| it.robot.clone()).collect(),
            indices,
        );
        remainder.orders = Some(movers().map(|it| it.order.clone()).collect());
        remainder.cache = Some(Arc::clone(&self.cache));
        let mut plan = remainder.plan_by(Planner::find_routes, planner, control)?;
        for moved in &mut plan.moved {
            if let Place::Start(robot) | Place::End(robot) = &mut moved.place {
                let name = &remainder.mission.robots[*robot].name;
                *robot = robots.iter().position(|it| it.name == *name).unwrap_or(*robot);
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
            let mut alone = Remainder::new(&self.tracked, vec![robot.clone()], Vec::new());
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

    /// Takes the plan's routes.
    fn trips(&self, plan: &mut Plan, planner: &Planner) -> Vec<Trip> {
        let (mission, mut routes) =
            (self.tracked.mission(), std::mem::take(&mut plan.routes).into_iter());
        let trip = |Participant { name, robot, claim, first_wait, .. }: &Participant| {
            let mut trip = if let Some((robot, route)) =
                robot.as_ref().and_then(|it| Some((it, routes.next()?)))
            {
                planner.trip(route, robot, mission)
            } else {
                Trip::standing(name, claim.path[claim.path.len() - 1])
            };
            let is_own =
                |goal: &usize| mission.goals[*goal].robot.as_ref().is_none_or(|pin| pin == name);
            let first_blocked = plan.skipped.iter().map(|goal| goal.index).filter(is_own).min();
            // Goals in a given order wait behind one that is blocked.
            if let Some(blocked) = first_blocked.filter(|_| mission.keep_order) {
                trip.end_before(|goal| goal > blocked);
            }
            Trip { claim: claim.clone(), first_wait: *first_wait, ..trip }
        };
        self.participants.iter().map(trip).collect()
    }
}
