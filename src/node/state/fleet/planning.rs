//! Has what is left of a fleet's mission planned, and takes the result.

use std::sync::Arc;
use std::task::Poll;

use super::member::{Member, pose_of};
use super::release::ReleasedRoute;
use super::{Fleet, Schedule};
use crate::node::state::effect::Effect;
use crate::node::state::fleet_job::{FleetPlan, FleetRemainder, Participant};
use crate::node::state::job::Job;
use crate::node::state::mission::TrackedMission;
use crate::node::state::status::Reason;
use crate::node::state::world::World;
use crate::plan::{Visit, length};
use crate::{Config, End, Point, Pose, Robot, Wait};

/// A plan that nothing forces replaces the schedule only if it saves this share of the time.
const GAIN: f64 = 0.05;

fn point_at(pose: &Pose) -> Point {
    Point { z: Some(pose.z), yaw: Some(pose.yaw), ..Point::new(pose.x, pose.y) }
}

/// Where a robot's closed tour ends.
pub fn home(member: &Member, robot: usize, mission: &TrackedMission) -> Point {
    let known = [&mission.mission().robots[robot].start, &mission.progress.robots[robot].home];
    known.into_iter().find_map(Clone::clone).unwrap_or_else(|| point_at(&member.route.claim()[0]))
}

/// Where a robot is to be at the end of this lap. Without a way back, a lap in free order would end
/// where the next begins with that goal.
fn end(member: &Member, robot: usize, mission: &TrackedMission) -> Option<Point> {
    match &mission.mission().robots[robot].end {
        End::At(end) => Some(end.clone()),
        End::Any if mission.is_last_lap() || mission.mission().keep_order => None,
        End::Any | End::Start => Some(home(member, robot, mission)),
    }
}

/// Whether a robot that is not heard was last seen where it has no more to do.
fn is_parked(member: &Member, mission: &TrackedMission, config: &Config) -> bool {
    let is_at = |end: Point| {
        member.place.is_some_and(|at| (at.x - end.x).hypot(at.y - end.y) <= config.reached_radius)
    };
    member.is_at_frontier(config)
        && member.robot.is_some_and(|it| end(member, it, mission).is_none_or(is_at))
}

impl Fleet {
    pub(super) fn launch(
        &mut self,
        mission: &TrackedMission,
        world: &World,
        effects: &mut Vec<Effect>,
    ) {
        let now = world.clock.steady();
        let Some(needs) = self.replanner.ready(true, now) else { return };
        // A robot that still coasts would soon be somewhere else again.
        let is_coasting =
            |member: &Member| member.is_unsettled && !member.is_new && member.is_on_floor();
        if self.members.iter().any(is_coasting)
            || self.standstill.lap_begins.is_some_and(|begins| now < begins)
        {
            return;
        }
        for member in 0..self.members.len() {
            if self.members[member].route.is_on_way_out() {
                self.members[member].withdraw();
                self.outdate("a robot is leaving blocked cells", world);
            }
        }
        let Poll::Ready(planner) = world.planner(needs) else { return };
        match planner {
            Ok(planner) => {
                let remainder = self.remainder(mission, world);
                let control = self.replanner.start(world.maps.prepared(), now);
                effects.push(Effect::Run(Job::Schedule { planner, remainder, control }));
            }
            Err(reason) => {
                self.replanner.stop();
                self.refuse(reason);
            }
        }
    }

    fn on_floor(&self) -> impl Iterator<Item = (usize, &Member)> {
        self.members.iter().enumerate().filter(|(_, member)| member.is_on_floor())
    }

    fn remainder(&self, mission: &TrackedMission, world: &World) -> FleetRemainder {
        let participant = |(_, member): (usize, &Member)| {
            let mut claim = member.claim();
            if let Some(robot) = mission.index_of(&member.name).filter(|_| member.place.is_none()) {
                claim.path = vec![pose_of(&home(member, robot, mission), &world.config)];
            }
            let robot = member.robot.filter(|_| !member.is_stuck).map(|robot| {
                let end = end(member, robot, mission).map_or(End::Any, End::At);
                let start = Some(point_at(&claim.path[claim.path.len() - 1]));
                let mut robot = Robot { start, end, ..mission.mission().robots[robot].clone() };
                member.battery.describe(&mut robot, length(&claim.path), mission);
                robot
            });
            let stays_at = member.robot.and_then(|robot| mission.progress.robots[robot].stays_at);
            let first_wait =
                match (stays_at.map(|goal| mission.mission().goals[goal].wait), member.stays_since)
                {
                    (Some(Wait::Seconds(seconds)), Some(since)) => (seconds
                        - world.clock.mission_time().saturating_sub(since).as_secs_f64())
                    .max(0.0),
                    _ => 0.0,
                };
            Participant {
                name: member.name.clone(),
                robot,
                claim,
                first_wait,
                order: member.route.goals().into(),
                is_new: member.is_new,
            }
        };
        FleetRemainder {
            tracked: mission.clone(),
            separation: world.config.separation,
            participants: self.on_floor().map(participant).collect(),
            is_under_way: mission.progress.robots.iter().any(|robot| robot.home.is_some()),
            ends_can_wait: self.on_floor().all(|(_, member)| member.place.is_some()),
            cache: Arc::clone(&self.legs),
        }
    }

    fn refuse(&mut self, reason: Reason) {
        self.members.iter_mut().for_each(Member::withdraw);
        self.shut.clear();
        (self.schedule, self.stray) = (Schedule::Refused(reason), None);
    }

    pub fn on_planned(
        &mut self,
        result: Result<Box<FleetPlan>, Reason>,
        mission: Option<&TrackedMission>,
        world: &World,
    ) {
        let version = self.replanner.finish(true, world.clock.steady());
        let (Some(version), Some(mission)) = (version, mission) else { return };
        let is_forced = !matches!(self.schedule, Schedule::Current);
        let planned = match result {
            Ok(planned) if is_forced || self.is_bettered_by(&planned) => *planned,
            Err(reason) if is_forced => return self.refuse(reason),
            _ => return,
        };
        let (left_out, FleetPlan { plan, timetables }) = (planned.left_out(), planned);
        let mut routes: Vec<_> = timetables.into_iter().map(ReleasedRoute::new).collect();
        let is_pending = |goal: &usize| mission.progress.is_pending(*goal);
        for route in &mut routes {
            // It was reached while the plan was made.
            while matches!(route.visit_at_frontier(), Some(Visit::Goal(goal)) if !is_pending(&goal))
            {
                route.pass_visit();
            }
        }
        let holds = |route: &ReleasedRoute| {
            route.goals().iter().all(is_pending)
                && route.is_clear(false, |path| world.maps.is_clear(path, version, &world.config))
        };
        if !routes.iter().all(holds) || !plan.skipped.iter().all(|goal| is_pending(&goal.index)) {
            return self.outdate("the plan came too late", world);
        }
        if left_out < self.left_out() {
            self.standstill.blocked_since = None;
        }
        self.scheduled = self.on_floor().map(|(index, _)| index).collect();
        for (&member, mut route) in self.scheduled.iter().zip(routes) {
            let member = &mut self.members[member];
            route.follow_on(&member.route);
            member.route = route;
            member.battery.on_planned();
            member.is_new &= member.place.is_none();
            member.has_finished = member.is_stuck && is_parked(member, mission, &world.config);
        }
        self.shut = plan.skipped.iter().map(|goal| (goal.index, goal.reason)).collect();
        (self.plan, self.schedule, self.stray) = (plan, Schedule::Current, None);
        (self.standstill.has_driven, self.standstill.has_given_up) = (false, false);
        self.answer_again();
    }

    /// As [`FleetPlan::left_out`], of the schedule.
    fn left_out(&self) -> usize {
        self.shut.len() + self.on_floor().filter(|(_, it)| it.route.shortfall().is_some()).count()
    }

    /// Whether a plan leaves out less than the schedule, or no more and is clearly quicker.
    fn is_bettered_by(&self, planned: &FleetPlan) -> bool {
        let (left_out, timetables) = (planned.left_out(), &planned.timetables);
        // The last to finish counts, and so does the mean.
        let weigh = |times: Vec<f64>| {
            times.iter().sum::<f64>() / times.len() as f64 + times.into_iter().fold(0.0, f64::max)
        };
        let new = timetables.iter().filter_map(|it| it.route.times.last().copied()).collect();
        let old = self.on_floor().map(|(_, member)| member.route.time_left()).collect();
        left_out < self.left_out()
            || (left_out == self.left_out() && weigh(new) < (1.0 - GAIN) * weigh(old))
    }
}
