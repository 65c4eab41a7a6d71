//! Runs the standing mission: moves its robots on, has it planned, and publishes what is true of it.

mod driving;

use std::sync::{Arc, Mutex};
use std::task::Poll;
use std::time::{Duration, Instant};

use super::answer::Answer;
use super::driver::StopId;
use super::effect::Effect;
use super::job::Job;
use super::maps::Version;
use super::mission::TrackedMission;
use super::patience::{self, Patience};
use super::progress::GoalState;
use super::remainder::{Planned, Remainder};
use super::replanner::{Cause, Replanner};
use super::report::Report;
use super::robot::{Phase, RobotState, Step};
use super::status::{Reason, Status};
use super::world::World;
use crate::planner::LegCache;
use crate::{End, Plan, Pose, Warning};

/// A route that no longer holds is withdrawn unless another replaces it this soon. A robot gets
/// nowhere in that time, and is spared a stop for each quick replan.
pub(super) const GRACE: Duration = Duration::from_millis(100);
const BLOCKED: &str = "the map now blocks the route";

#[derive(Default)]
pub struct Executor {
    /// One for each of the mission's, and none while it has nowhere to go.
    robots: Vec<RobotState>,
    replanner: Replanner,
    legs: Arc<Mutex<LegCache>>,
    patience: Patience,
    /// The plan that is due is the last before something is given up.
    is_last_try: bool,
    /// The last plan without its routes, and how many goals were reached when it came.
    plan: Plan,
    reached_before: usize,
    /// When this lap may begin, unless it is the first.
    lap_begins: Option<Instant>,
    /// The routes of the mission before, which stay published until this one has an answer.
    superseded: Vec<Vec<Pose>>,
    /// The map version on which all routes are clear, and the last that had a planner.
    checked: Version,
    prepared: Version,
    has_news: bool,
    /// When to say that a route is lost, and why it is.
    withdrawal: Option<(Instant, &'static str)>,
    /// The last answer if it had no routes, which is not given twice.
    repeated: Option<Answer>,
    /// Whether the last answer came with a leg.
    has_leg: bool,
    /// The id of this lap's end. Those of its goals follow, and those of chargers lie before it.
    first_stop: StopId,
    /// How many goals are reached.
    reached: usize,
    driver_trouble: Option<String>,
}

impl Executor {
    pub fn has_robots(&self) -> bool {
        !self.robots.is_empty()
    }

    pub fn is_planning(&self) -> bool {
        self.replanner.is_running()
    }

    /// Whether no robot is held up until the newest map has been prepared.
    pub fn can_wait_for_map(&self) -> bool {
        let is_served = |robot: &RobotState| robot.route().is_some() || !robot.is_free();
        !self.replanner.is_due_now() && (self.is_planning() || self.robots.iter().all(is_served))
    }

    /// Whether something may happen by the mere passing of time.
    pub fn has_timers(&self) -> bool {
        let is_timed = |robot: &RobotState| {
            !matches!(
                robot.phase,
                Phase::Unfollowed(_) | Phase::NoRoute(_) | Phase::Paused | Phase::Finished
            )
        };
        self.withdrawal.is_some()
            || self
                .robots
                .iter()
                .any(|robot| is_timed(robot) || (robot.is_free() && self.replanner.is_due()))
    }

    /// The longest that a robot has had a leg and got nowhere.
    pub fn stalled_for(&self, world: &World) -> Option<Duration> {
        self.robots.iter().filter_map(|robot| robot.stalled_for(world)).max()
    }

    /// Begins on a mission that is new, or whose goals have other indices.
    pub fn start(&mut self, mission: &TrackedMission, world: &World) {
        let routes = self.robots.iter().filter_map(RobotState::route);
        self.superseded.extend(routes.map(|route| route.ahead().to_vec()));
        let count = if mission.is_empty() { 0 } else { mission.mission().robots.len() };
        self.robots =
            (0..count).map(|index| RobotState::new(index, self.robots.get(index))).collect();
        if mission.progress.is_finished {
            self.robots.iter_mut().for_each(|robot| robot.phase = Phase::Finished);
        }
        (self.patience, self.is_last_try, self.lap_begins) = (Patience::default(), false, None);
        self.first_stop = fastrand::u64(..);
        self.answer_again();
        self.replan(Cause::Changed, world);
    }

    /// Leaves the mission, with this last word.
    pub fn stop(&mut self, answer: Answer, effects: &mut Vec<Effect>) {
        self.replanner.stop();
        (self.robots, self.repeated, self.legs) = Default::default();
        self.show(answer, Vec::new(), effects);
    }

    /// Has the next answer published even if it is the same as the last.
    pub fn answer_again(&mut self) {
        self.repeated = None;
        self.has_news |= self.robots.iter().all(|robot| robot.route().is_none());
    }

    /// The one way to get a new plan.
    pub fn replan(&mut self, cause: Cause, world: &World) {
        self.replanner.request(cause, world.maps.version());
        if let Cause::RouteLost(why) = cause {
            self.withdrawal.get_or_insert((world.clock.steady() + GRACE, why));
        }
    }

    /// Plans again, and keeps no order that a robot has not set out on.
    pub fn reconsider(&mut self, mission: &TrackedMission, world: &World) {
        for (robot, progress) in self.robots.iter_mut().zip(&mission.progress.robots) {
            if progress.home.is_none() {
                robot.order.clear();
            }
        }
        self.replan(Cause::Changed, world);
    }

    /// Skips the goal that a lone robot heads for or waits for, and returns it.
    pub fn skip(&mut self, mission: &mut TrackedMission, world: &World) -> Option<usize> {
        let goal = self.robots.first().and_then(|_| self.report(mission, world).current_goal(0))?;
        mission.progress.goals[goal].state = GoalState::Skipped;
        self.patience.forget(goal);
        self.has_news = true;
        self.take_routes("a goal was skipped", world);
        Some(goal)
    }

    /// Gives up the charger at which a lone robot stands, and returns it.
    pub fn leave_charger(&mut self, mission: &mut TrackedMission, world: &World) -> Option<usize> {
        let Phase::Charging(charge) = self.robots.first()?.phase else { return None };
        mission.progress.give_up_charger(charge.charger, "the operator has skipped it");
        let step = self.robots[0].lose_route("a charger was given up");
        self.act_on(&step, world);
        Some(charge.charger)
    }

    fn take_routes(&mut self, why: &'static str, world: &World) {
        for index in 0..self.robots.len() {
            if self.robots[index].is_free() {
                let step = self.robots[index].lose_route(why);
                self.act_on(&step, world);
            }
        }
    }

    fn act_on(&mut self, step: &Step, world: &World) {
        self.has_news |= step.has_news;
        if let Some(cause) = step.replan {
            self.replan(cause, world);
        }
    }

    pub fn advance(
        &mut self,
        mission: &mut TrackedMission,
        is_paused: bool,
        world: &World,
        effects: &mut Vec<Effect>,
    ) {
        self.patience
            .set_time(world.clock.mission_time(), self.robots.iter().any(RobotState::is_free));
        self.check_map(world);
        self.check_driver(mission, world);
        let mut trims_leg = false;
        for index in 0..self.robots.len() {
            let step = self.robots[index].advance(mission, &self.patience, is_paused, world);
            trims_leg |= step.trims_leg;
            self.act_on(&step, world);
        }
        self.reached = mission.progress.reached.len();
        self.check_patience(mission, world);
        self.launch(mission, world, effects);
        self.close_lap(mission, world, effects);
        if !self.publish(mission, world, effects) && trims_leg {
            effects.push(Effect::TrimLeg(self.report(mission, world).leg().into()));
        }
    }

    fn check_map(&mut self, world: &World) {
        let since = std::mem::replace(&mut self.checked, world.maps.version());
        let is_blocked = |path: &[Pose]| !world.maps.is_clear(path, since, &world.config);
        if self.superseded.iter().any(|path| is_blocked(path)) {
            self.superseded.clear();
            self.withdrawal.get_or_insert((world.clock.steady() + GRACE, BLOCKED));
        }
        if self.robots.iter().filter_map(RobotState::route).any(|route| is_blocked(route.ahead())) {
            self.take_routes(BLOCKED, world);
        }
        if std::mem::replace(&mut self.prepared, world.maps.prepared()) != self.prepared {
            self.replan(Cause::MayImprove, world);
        }
    }

    /// Gives up what has been waited for long enough, after one more plan on the newest map.
    fn check_patience(&mut self, mission: &mut TrackedMission, world: &World) {
        let (now, seconds) = (world.clock.mission_time(), world.config.patience);
        let patience = match world.driver() {
            Some(_) => patience::with_driver(seconds),
            None => Duration::from_secs_f64(seconds),
        };
        let stopped = self.robots.iter().find_map(RobotState::waits_since);
        let stopped = stopped.map(|since| since.max(world.driver.busy_at()));
        let keep_order = mission.mission().keep_order;
        let overdue = |shut: &Patience| {
            shut.deadline(stopped?, patience, keep_order).filter(|&(deadline, _)| deadline <= now)
        };
        if overdue(&self.patience).is_none() {
            self.is_last_try = false;
        } else if !std::mem::replace(&mut self.is_last_try, true) {
            self.replan(Cause::Changed, world);
        } else if !self.replanner.is_urgent() {
            self.is_last_try = false;
            match (overdue(&self.patience), &mut self.patience.end) {
                (Some((_, None)), Some(end)) if mission.is_last_lap() => {
                    (end.is_given_up, self.has_news) = (true, true);
                }
                (Some((_, None)), _) => {
                    mission.progress.missed_ends = mission.progress.missed_ends.saturating_add(1);
                    self.robots.iter_mut().for_each(|robot| robot.phase = Phase::Finished);
                }
                _ => {
                    // With keep_order, the goals behind the first may have come due as well.
                    while let Some((_, Some(goal))) = overdue(&self.patience)
                        && (!keep_order || mission.progress.pending().next() == Some(goal))
                    {
                        self.patience.give_up(goal, &mut mission.progress);
                    }
                    self.take_routes("a goal was given up", world);
                }
            }
        }
    }

    /// Once every robot has finished, begins the next lap or ends the mission.
    fn close_lap(
        &mut self,
        mission: &mut TrackedMission,
        world: &World,
        effects: &mut Vec<Effect>,
    ) {
        let has_finished = |robot: &RobotState| matches!(robot.phase, Phase::Finished);
        if self.robots.is_empty() || !self.robots.iter().all(has_finished) {
            return;
        }
        let Some(begins) = mission.close_lap(self.lap_begins, world.clock.steady()) else {
            return self.replanner.stop();
        };
        (self.lap_begins, self.first_stop) = (Some(begins), fastrand::u64(..));
        self.patience = Patience::default();
        self.robots.iter_mut().for_each(|robot| robot.phase = Phase::Planning);
        self.take_routes("the next lap is being planned", world);
        self.launch(mission, world, effects);
    }

    fn launch(&mut self, mission: &TrackedMission, world: &World, effects: &mut Vec<Effect>) {
        let (now, robots) = (world.clock.steady(), &mission.mission().robots);
        let can_wait = self.robots.iter().all(|robot| robot.route().is_some());
        let Some(needs) = self.replanner.ready(can_wait, now) else { return };
        if !self.robots.iter().any(RobotState::is_free)
            || robots.iter().any(|robot| world.may_yet_find(&robot.name))
            || self.lap_begins.is_some_and(|begins| now < begins)
        {
            return;
        }
        let Poll::Ready(planner) = world.planner(needs) else { return };
        match self.remainder(mission, world).and_then(|left| Ok((planner?, left))) {
            Ok((planner, Some(remainder))) => {
                let control = self.replanner.start(world.maps.prepared(), now);
                effects.push(Effect::Run(Job::Plan { id: None, planner, remainder, control }));
            }
            Ok((_, None)) => {
                self.robots.iter_mut().for_each(|robot| robot.phase = Phase::Finished);
                self.has_news = true;
            }
            Err(reason) => {
                self.replanner.stop();
                self.fail(&reason, mission, world);
            }
        }
    }

    /// `None` if the goals are done with, and no robot has anywhere else to go.
    fn remainder(
        &mut self,
        tracked: &TrackedMission,
        world: &World,
    ) -> Result<Option<Remainder>, Reason> {
        let whole = tracked.mission();
        let robots = self.robots.iter_mut().map(|robot| robot.for_plan(tracked, world));
        let robots = robots.collect::<Result<Vec<_>, _>>()?;
        let indices: Vec<_> = tracked.progress.pending().collect();
        let stays = |robot: &crate::Robot| {
            robot.start.is_none() || (robot.end == End::Any && !world.config.land)
        };
        if indices.is_empty() && !whole.goals.is_empty() && robots.iter().all(stays) {
            return Ok(None);
        }
        let mut remainder = Remainder::new(tracked, robots, indices);
        remainder.cache = Some(Arc::clone(&self.legs));
        remainder.orders = Some(self.robots.iter().map(|robot| robot.order.clone()).collect());
        remainder.ends_can_wait =
            self.robots.iter().all(|robot| robot.pose(tracked, world).is_some());
        Ok(Some(remainder))
    }

    fn fail(&mut self, reason: &Reason, mission: &TrackedMission, world: &World) {
        self.patience = Patience::default();
        for index in 0..self.robots.len() {
            if self.robots[index].is_free() {
                let step = self.robots[index].take_failure(reason.clone(), mission, world);
                self.act_on(&step, world);
            }
        }
    }

    pub fn on_planned(
        &mut self,
        result: Result<Box<Planned>, Reason>,
        mission: Option<&TrackedMission>,
        world: &World,
        effects: &mut Vec<Effect>,
    ) {
        let has_set_out =
            mission.is_some_and(|it| it.progress.robots.iter().any(|robot| robot.home.is_some()));
        let version = self.replanner.finish(has_set_out, world.clock.steady());
        let (Some(version), Some(mission)) = (version, mission) else { return };
        let mut planned = match result {
            Ok(planned) => planned,
            Err(reason) => return self.fail(&reason, mission, world),
        };
        let holds = |route: &crate::Route| {
            route.order.iter().all(|&goal| mission.progress.is_pending(goal))
                && world.maps.is_clear(&route.path, version, &world.config)
        };
        let is_done_with = |goal: &crate::Skipped| !mission.progress.is_pending(goal.index);
        if !planned.plan.routes.iter().all(holds) || planned.plan.skipped.iter().any(is_done_with) {
            return self.replan(Cause::Changed, world);
        }
        self.patience.update(&planned, world.clock.mission_time());
        for (robot, route) in self.robots.iter_mut().zip(planned.plan.routes.drain(..)) {
            if robot.is_free() {
                robot.take_route(route);
            }
        }
        // A flight that has set out is not diving when it comes back down to where it began.
        let homes = mission.progress.robots.iter().filter_map(|robot| robot.home.as_ref()?.z);
        if let Some(home) = homes.reduce(f64::max) {
            planned.plan.warnings.retain(|warning| {
                !matches!(*warning, Warning::BelowStart { lowest, .. } if Warning::of_descent(home, lowest).is_none())
            });
        }
        (self.plan, self.reached_before) = (planned.plan, mission.progress.reached.len());
        self.has_news = true;
        // The mission gets the answer from its own start, before the robot gets one from its pose.
        if self
            .robots
            .iter()
            .any(|robot| robot.is_free() && robot.is_away_from_start(mission, world))
        {
            self.publish(mission, world, effects);
        }
    }

    fn report<'a>(&'a self, mission: &'a TrackedMission, world: &'a World) -> Report<'a> {
        let Self { robots, patience, plan, reached_before, .. } = self;
        Report { mission, robots, patience, plan, reached_before: *reached_before, world }
    }

    /// Returns whether there was anything to say. While a robot is planning there is not, until
    /// its old route has to go.
    fn publish(
        &mut self,
        mission: &TrackedMission,
        world: &World,
        effects: &mut Vec<Effect>,
    ) -> bool {
        let is_planning = self.robots.iter().any(|robot| matches!(robot.phase, Phase::Planning));
        let lost = self.withdrawal.filter(|&(time, _)| time <= world.clock.steady());
        if lost.is_none() && (is_planning || !self.has_news) {
            return false;
        }
        if self.robots.is_empty() {
            let reason = Reason::new(Status::Idle, "there are no goals");
            self.show(Answer::about(mission, reason), Vec::new(), effects);
        } else {
            let report = self.report(mission, world);
            let (answer, leg) =
                (report.answer(lost.map_or("", |(_, why)| why)), report.leg().into());
            self.show(answer, leg, effects);
        }
        true
    }

    fn show(&mut self, answer: Answer, leg: Vec<Pose>, effects: &mut Vec<Effect>) {
        (self.has_news, self.withdrawal, self.has_leg) = (false, None, !leg.is_empty());
        self.superseded.clear();
        if self.repeated.as_ref() != Some(&answer) {
            self.repeated = answer.plan.routes.is_empty().then(|| answer.clone());
            effects.push(Effect::Show { answer, leg });
        }
    }
}
