//! What one robot of the standing mission is doing, and how its pose moves it on.
//!
//! ```text
//!              ┌──────────── Cause::RouteLost ─────────────┐
//!              ▼                                           │
//!          Planning ──► Unfollowed ──► Driving ──► AtGoal, Charging, Waiting
//!              │                          │
//!              ▼                          ▼
//!           NoRoute                    Finished
//! ```
//!
//! Any state but `Finished` gives way to `Paused` and `NoPose`, which end in `Planning` too.

mod planning;

use std::time::{Duration, Instant};

use super::answer::Activity;
use super::battery::BatteryMonitor;
use super::driver::ARRIVAL;
use super::localization::{Localization, distance};
use super::mission::TrackedMission;
use super::patience::Patience;
use super::replanner::{Cause, DRIVING_REST};
use super::route::ActiveRoute;
use super::status::Reason;
use super::tf;
use super::world::World;
use crate::plan::Visit;
use crate::{Charge, Point, Pose, Robot, Wait};

/// A leg is published only within this many metres of the robot, or within a cell if that is more.
pub(super) const NEAR: f64 = 0.5;
/// A robot that is this many metres beside its leg, beyond `reached_radius` and a cell, has left it.
pub(super) const STRAY: f64 = 1.0;
/// A leg is published again once the robot is this many metres from where it began.
const TRIM: f64 = 1.0;
/// A robot that has stood this long away from its leg gets one from where it is.
const STRANDED: Duration = Duration::from_secs(3);
/// A robot with no route is planned for again when it has moved this many metres.
const RETRY: f64 = 0.1;
/// A robot has set out, or is getting on, once it has moved this many metres.
const MOVED: f64 = 0.3;

#[derive(Default)]
pub enum Phase {
    #[default]
    Planning,
    /// It has a route, but has not been found on it.
    Unfollowed(ActiveRoute),
    Driving(ActiveRoute),
    AtGoal,
    Charging(Charge),
    /// For a goal or its end to open.
    Waiting,
    Paused,
    NoPose(String),
    NoRoute(Reason),
    Finished,
}

#[derive(Clone, Copy)]
pub struct Approach {
    /// `None` for the end.
    pub visit: Option<Visit>,
    pub pose: Pose,
}

/// What a robot's step asks of the executor.
#[derive(Default)]
pub struct Step {
    /// The answer has changed.
    pub has_news: bool,
    pub trims_leg: bool,
    pub replan: Option<Cause>,
}

#[derive(Default)]
pub struct RobotState {
    /// In the mission.
    index: usize,
    pub phase: Phase,
    /// The goals of its last route, which a replan keeps in order if it can.
    pub order: Vec<usize>,
    /// Where it stood before it set out. A corrected pose moves that, and so does a push in a pause.
    standpoint: Option<Point>,
    /// It was found away from the mission's own start, so its routes begin where it is.
    is_off_start: bool,
    /// Its pose when the last plan began, and the start that that plan got.
    planned_from: (Option<Point>, Option<Point>),
    /// The stop that it last headed for.
    next_stop: Option<Pose>,
    /// Where it was when its leg was last published, and when it last got on.
    leg_shown: Option<(Point, Instant)>,
    last_moved: Option<(Point, Duration)>,
    /// The mission time at which it stopped, for a goal's wait or for something shut.
    stays_since: Option<Duration>,
    waits_since: Option<Duration>,
    /// The stop that it has reached, while its driver has yet to bring it to rest there.
    pub approach: Option<Approach>,
    /// Its driver has just said that it is at its next stop.
    pub is_said_to_arrive: bool,
    pub battery: BatteryMonitor,
    /// The charge that the last plan began with.
    planned_charge: Option<f64>,
}

impl RobotState {
    /// A wait that runs goes on from `before`, if the mission still has it.
    pub fn new(index: usize, before: Option<&Self>) -> Self {
        let battery = before.map(|robot| robot.battery.clone()).unwrap_or_default();
        Self {
            index,
            stays_since: before.and_then(|robot| robot.stays_since),
            battery,
            ..Self::default()
        }
    }

    pub fn route(&self) -> Option<&ActiveRoute> {
        match &self.phase {
            Phase::Unfollowed(route) | Phase::Driving(route) => Some(route),
            _ => None,
        }
    }

    pub fn activity(&self) -> Activity {
        match self.phase {
            Phase::Planning => Activity::Planning,
            Phase::Unfollowed(_) => Activity::Unfollowed,
            Phase::Driving(_) => Activity::Driving,
            Phase::AtGoal => Activity::AtGoal,
            Phase::Charging(_) => Activity::Charging,
            Phase::Waiting => Activity::Waiting,
            Phase::Paused => Activity::Paused,
            Phase::NoPose(_) => Activity::NoPose,
            Phase::NoRoute(_) => Activity::NoRoute,
            Phase::Finished => Activity::Finished,
        }
    }

    /// Whether it would take a route.
    pub fn is_free(&self) -> bool {
        !matches!(
            self.phase,
            Phase::AtGoal | Phase::Charging(_) | Phase::Paused | Phase::NoPose(_) | Phase::Finished
        )
    }

    /// Since when it has stood for something shut, if it does.
    pub fn waits_since(&self) -> Option<Duration> {
        self.waits_since.filter(|_| matches!(self.phase, Phase::Waiting))
    }

    /// For how long it has had a leg and got nowhere.
    pub fn stalled_for(&self, world: &World) -> Option<Duration> {
        let (_, since) =
            self.last_moved.as_ref().filter(|_| matches!(self.phase, Phase::Driving(_)))?;
        Some(world.clock.mission_time().saturating_sub(*since))
    }

    fn robot<'a>(&self, mission: &'a TrackedMission) -> &'a Robot {
        &mission.mission().robots[self.index]
    }

    pub fn pose<'a>(&self, mission: &TrackedMission, world: &'a World) -> Option<&'a Point> {
        world.localization(&self.robot(mission).name).known()
    }

    pub fn advance(
        &mut self,
        mission: &mut TrackedMission,
        patience: &Patience,
        is_paused: bool,
        world: &World,
    ) -> Step {
        let (pose, percent) = (self.pose(mission, world), self.battery.percent());
        let (robot, kept) = (
            &mission.request.mission.robots[self.index],
            &mut mission.progress.robots[self.index].battery,
        );
        self.battery.update(robot, kept, pose, world);
        let (is_charging, was_stalled) =
            (matches!(self.phase, Phase::Charging(_)), self.battery.is_stalled());
        self.battery.set_charging(
            is_charging && self.approach.is_none(),
            mission.mission().charge_time,
            world,
        );
        let mut step = self.move_on(pose, mission, patience, is_paused, world);
        step.has_news |= is_charging
            && (percent, was_stalled) != (self.battery.percent(), self.battery.is_stalled());
        let outlook = match &self.phase {
            Phase::Unfollowed(route) | Phase::Driving(route) => route.stretch(),
            Phase::Waiting | Phase::NoRoute(_) => self.planned_charge.map(|charge| (0.0, charge)),
            _ => None,
        };
        if outlook.is_some_and(|(metres, left)| self.battery.strays_from(metres, left, world)) {
            step.replan.get_or_insert(Cause::MayImprove);
        }
        step
    }

    fn move_on(
        &mut self,
        pose: Option<&Point>,
        mission: &mut TrackedMission,
        patience: &Patience,
        is_paused: bool,
        world: &World,
    ) -> Step {
        self.approach.take_if(|Approach { pose: stop, .. }| {
            let reach = ARRIVAL + world.config.reached_radius;
            world.driver().is_none()
                || pose.is_some_and(|pose| (pose.x - stop.x).hypot(pose.y - stop.y) > reach)
        });
        if matches!(self.phase, Phase::Finished) {
            return Step::default();
        }
        if self.standpoint.is_none() || matches!(self.phase, Phase::Paused | Phase::NoPose(_)) {
            self.standpoint = pose.cloned();
        }
        if let Some(phase) = self.reason_to_stand(mission, is_paused, world) {
            (self.waits_since, self.last_moved) = (None, None);
            return self.enter(phase);
        }
        let has_moved = |pose: &Point| {
            self.planned_from.0.as_ref().is_none_or(|from| distance(pose, from) > RETRY)
        };
        match (&self.phase, pose) {
            (Phase::Charging(charge), _) if !self.battery.has_enough(charge.to) => Step::default(),
            (Phase::AtGoal | Phase::Charging(_) | Phase::Paused | Phase::NoPose(_), _) => {
                self.lose_route("the robot may go on")
            }
            (Phase::Driving(_) | Phase::Waiting, None) => self.lose_route("the robot has left TF"),
            (Phase::Waiting | Phase::NoRoute(_), Some(pose)) if has_moved(pose) => {
                self.planned_from.0 = Some(pose.clone());
                Step { replan: Some(Cause::MayImprove), ..Step::default() }
            }
            (Phase::Unfollowed(_), Some(pose)) => self.join_route(pose, mission, patience, world),
            (Phase::Driving(_), Some(pose)) => self.drive(pose, mission, patience, world),
            _ => Step::default(),
        }
    }

    /// What keeps the robot where it is, whatever the map is like.
    fn reason_to_stand(
        &mut self,
        mission: &mut TrackedMission,
        is_paused: bool,
        world: &World,
    ) -> Option<Phase> {
        let (is_moving, now) = (self.approach.is_some(), world.clock.mission_time());
        let since = mission.serve_wait(self.index, self.stays_since, is_moving, now);
        self.stays_since = mission.progress.robots[self.index].stays_at.map(|_| since);
        let name = &self.robot(mission).name;
        let has_set_out = mission.progress.robots[self.index].home.is_some();
        match (world.localization(name), world.base_frame(name)) {
            _ if is_paused => Some(Phase::Paused),
            (Localization::Lost(why), _) => Some(Phase::NoPose(why.clone())),
            (Localization::Absent, Some(base)) if has_set_out => {
                Some(Phase::NoPose(tf::unlinked(base, world.frame())))
            }
            _ => self.stays_since.map(|_| Phase::AtGoal),
        }
    }

    fn enter(&mut self, phase: Phase) -> Step {
        let has_news = match (&self.phase, &phase) {
            (Phase::NoPose(old), Phase::NoPose(new)) => old != new,
            (old, new) => std::mem::discriminant(old) != std::mem::discriminant(new),
        };
        self.phase = phase;
        Step { has_news, ..Step::default() }
    }

    pub fn lose_route(&mut self, why: &'static str) -> Step {
        self.approach = None;
        Step { replan: Some(Cause::RouteLost(why)), ..self.enter(Phase::Planning) }
    }

    fn join_route(
        &mut self,
        pose: &Point,
        mission: &mut TrackedMission,
        patience: &Patience,
        world: &World,
    ) -> Step {
        // A route from the first goal or `initialpose` was a guess.
        let is_guess = self.planned_from.0.is_none() && self.robot(mission).start.is_none();
        if let Phase::Unfollowed(mut route) = std::mem::take(&mut self.phase)
            && !is_guess
            && is_near(route.locate(pose, &world.config).gap, world)
        {
            self.phase = Phase::Driving(route);
            self.leg_shown = Some((pose.clone(), world.clock.steady()));
            return Step { has_news: true, ..self.drive(pose, mission, patience, world) };
        }
        self.is_off_start = true;
        self.lose_route("the robot is not on its route")
    }

    fn drive(
        &mut self,
        pose: &Point,
        mission: &mut TrackedMission,
        patience: &Patience,
        world: &World,
    ) -> Step {
        self.note_motion(pose, mission, world);
        let mut has_reached = false;
        while let Phase::Driving(route) = &mut self.phase {
            let next = route.next_visit();
            // A robot charges before it waits.
            if !matches!(next, Some(Visit::Charge(_)))
                && patience.holds_back(route.next_goal(), mission.mission().keep_order)
            {
                self.waits_since.get_or_insert(world.clock.mission_time());
                self.last_moved = None;
                return self.enter(Phase::Waiting);
            }
            (self.waits_since, self.next_stop) = (None, Some(route.next_stop()));
            let fix = route.locate(pose, &world.config);
            if fix.regained > 0
                && !world.maps.is_clear_now(&route.ahead()[..=fix.regained], &world.config)
            {
                return self.lose_route("the robot is back before something that blocks it");
            }
            let is_at_stop = fix.is_at_stop
                || (std::mem::take(&mut self.is_said_to_arrive) && fix.remaining <= ARRIVAL);
            let approach =
                world.driver().map(|_| Approach { visit: next, pose: route.next_stop() });
            match next {
                _ if !is_at_stop || !world.monitor.is_steady() => {
                    return self.keep_to_leg(pose, fix.gap, has_reached, world);
                }
                Some(Visit::Charge(charge)) if self.battery.has_enough(charge.to) => {
                    route.drop_leg();
                    (has_reached, self.is_said_to_arrive) = (true, false);
                }
                Some(Visit::Charge(charge)) => {
                    (self.approach, self.last_moved) = (approach, None);
                    return self.enter(Phase::Charging(charge));
                }
                Some(Visit::Goal(goal)) => {
                    route.drop_leg();
                    mission.progress.reach(goal);
                    (has_reached, self.is_said_to_arrive) = (true, false);
                    if mission.mission().goals[goal].wait != Wait::None
                        || world.driver().is_some_and(|driver| driver.stops_at_goals)
                    {
                        self.approach = approach;
                        mission.progress.robots[self.index].stays_at = Some(goal);
                        self.stays_since = Some(world.clock.mission_time());
                        return self.enter(Phase::AtGoal);
                    }
                }
                None if mission.progress.pending().next().is_some() => {
                    return self.lose_route("a goal was added");
                }
                None => {
                    self.approach = approach;
                    return self.enter(Phase::Finished);
                }
            }
        }
        Step::default()
    }

    fn note_motion(&mut self, pose: &Point, mission: &mut TrackedMission, world: &World) {
        if self.last_moved.as_ref().is_none_or(|(at, _)| distance(pose, at) > MOVED) {
            self.last_moved = Some((pose.clone(), world.clock.mission_time()));
        }
        if mission.progress.robots[self.index].home.is_none()
            && self.standpoint.as_ref().is_some_and(|at| distance(pose, at) > MOVED)
        {
            mission.progress.robots[self.index].home = self.home(mission);
        }
    }

    /// Keeps the published leg at the robot, which is `gap` metres from it.
    fn keep_to_leg(&mut self, pose: &Point, gap: f64, is_new: bool, world: &World) -> Step {
        let (now, is_near) = (world.clock.steady(), is_near(gap, world));
        if gap > STRAY + world.config.reached_radius + world.maps.cell_size()
            || (is_new && !is_near)
        {
            return self.lose_route("the robot has left its route");
        }
        // A robot that stands beside its leg may have a wall between itself and the leg.
        let is_stranded = !is_near && self.stalled_for(world).is_some_and(|time| time >= STRANDED);
        let is_behind = |(from, time): &(Point, Instant)| {
            (distance(pose, from) > TRIM || is_stranded) && now >= *time + DRIVING_REST
        };
        if !is_new && !self.leg_shown.as_ref().is_some_and(is_behind) {
            return Step::default();
        }
        self.leg_shown = Some((pose.clone(), now));
        Step {
            has_news: is_new,
            trims_leg: is_near,
            replan: (!is_near).then_some(Cause::MayImprove),
        }
    }
}

fn is_near(gap: f64, world: &World) -> bool {
    gap <= NEAR.max(world.maps.cell_size())
}
