//! What the node does on each event. It knows nothing of ROS, threads or the clock: it takes an
//! [`Event`] and the time, and returns [`Effect`]s, so a test can play any order of events.
//!
//! `world` holds what is known of the map and the robot, and `store` the mission with its progress.
//! `executor` runs that mission with a `robot` for each of its robots, and `report` words the answer.
//! `fleet` takes the executor's place for robots that are to keep a separation.

mod action_goals;
mod answer;
mod battery;
mod charge;
mod clock;
mod driver;
mod editing;
mod effect;
mod executor;
mod fleet;
mod fleet_job;
mod framed;
mod job;
mod landmarks;
mod localization;
mod map_order;
mod maps;
mod mission;
mod operator;
mod patience;
mod progress;
mod remainder;
mod replanner;
mod report;
mod request;
mod robot;
mod roster;
mod route;
mod state_file;
mod status;
mod store;
#[cfg(test)]
mod tests;
mod tf;
mod world;

use std::task::Poll;
use std::time::{Duration, Instant};

use action_goals::ActionGoals;
pub use action_goals::MAX_UNANSWERED;
pub use answer::{Activity, Answer, RobotReport};
pub use charge::Reading;
pub use clock::Now;
#[cfg(feature = "nav2")]
pub use clock::{Clock, OTHER_CLOCK};
#[cfg(feature = "nav2")]
pub use driver::StopId;
pub use driver::{DRIVER_MISSION, DriverActivity, DriverStatus, Instructions, Leg, Order};
use editing::{History, Undo};
pub use editing::{Revision, describe, height};
pub use effect::Effect;
use executor::Executor;
use fleet::Fleet;
pub use fleet::RobotView;
pub use framed::{Framed, FramedMap};
use job::Job;
pub use job::{GoalId, Outcome};
use landmarks::LandmarkBuilder;
pub use localization::Localization;
pub use map_order::{Patch, Sent};
pub use operator::{Command, Scene};
pub use progress::{GoalProgress, GoalState};
use replanner::Cause;
pub use request::Request;
pub use status::{Reason, Status};
use store::{Change, MissionStore};
pub use store::{Delivery, Edit, Snapshot};
pub use tf::Link;
use world::World;

use crate::planner::Tables;
use crate::{Config, Point, Progress};

const CLEARED: &str = "the mission was cleared";

pub enum Event {
    Config(Config),
    /// What the state file held.
    Restore(Box<Snapshot>),
    Map(Result<FramedMap, Reason>, Sent),
    Patch(Patch, Sent),
    Transforms(Vec<Link>),
    /// From the TF topics of a fleet's robot.
    RobotTransforms(String, Vec<Link>),
    /// From the battery of the robot with this name. A lone robot has none.
    Battery(String, Reading),
    InitialPose(Framed<Point>),
    Edit(Edit, Option<Delivery>),
    /// A message that was meant as an edit is malformed.
    Malformed {
        mission_id: String,
        reason: Reason,
    },
    Driver(DriverStatus),
    ActionGoal(GoalId, Box<Request>),
    Cancel(GoalId),
    Done(Outcome),
    /// Time has passed.
    Tick,
    Shutdown,
}

pub struct State {
    world: World,
    landmarks: LandmarkBuilder,
    store: MissionStore,
    history: History,
    executor: Executor,
    fleet: Fleet,
    action_goals: ActionGoals,
    /// What the state file holds.
    saved: Option<Snapshot>,
    effects: Vec<Effect>,
}

impl State {
    /// The first event's effects replace whatever an earlier node left with its subscribers.
    pub fn new(now: Now) -> Self {
        let mut state = Self {
            world: World::new(now),
            landmarks: LandmarkBuilder::default(),
            store: MissionStore::default(),
            history: History::default(),
            executor: Executor::default(),
            fleet: Fleet::default(),
            action_goals: ActionGoals::default(),
            saved: None,
            effects: Vec::new(),
        };
        state.go_idle("there is no mission");
        state
    }

    pub fn handle(&mut self, event: Event, now: Now) -> Vec<Effect> {
        self.set_time(now);
        if matches!(event, Event::Shutdown) {
            // No one will watch the map for this route any more. The state file keeps the mission.
            let reason = Reason::new(Status::Cancelled, "the node is shutting down");
            self.action_goals.abandon(&reason, &self.world, &mut self.effects);
            self.go_idle(&reason.message);
        } else {
            // Each of a fleet's robots sends many poses and readings, so those wait for the next tick.
            let is_pose = matches!(
                event,
                Event::Transforms(_) | Event::RobotTransforms(..) | Event::Battery(..)
            );
            self.apply(event);
            self.advance(!is_pose);
        }
        std::mem::take(&mut self.effects)
    }

    fn set_time(&mut self, now: Now) {
        if self.world.set_time(now) {
            self.fleet.on_clock_reset();
        }
    }

    fn apply(&mut self, event: Event) {
        let Self { world, effects, .. } = self;
        let now = world.clock.steady();
        match event {
            Event::Config(config) => self.configure(config),
            Event::Restore(snapshot) => {
                if self.store.restore(*snapshot) {
                    self.history.clear();
                    self.on_change(Change::Replaced);
                }
            }
            Event::Map(Ok(map), sent) => world.maps.replace(map, sent, &world.clock),
            Event::Map(Err(reason), _) => world.maps.refuse(reason),
            Event::Patch(patch, sent) => world.maps.patch(patch, sent, &world.clock),
            Event::Transforms(links) => world.set_transforms(links),
            Event::RobotTransforms(robot, links) => self.fleet.set_transforms(&robot, links, world),
            Event::Battery(robot, reading) => {
                world.batteries.insert(robot, (reading, now));
            }
            Event::InitialPose(pose) => self.set_initial_pose(pose),
            Event::Edit(edit, delivery) => self.edit(edit, delivery),
            Event::Malformed { mission_id, reason } => self.refuse(&mission_id, reason),
            Event::Driver(status) => self.hear_driver(status),
            Event::ActionGoal(id, request) => self.action_goals.add(id, *request, world, effects),
            Event::Cancel(id) => self.action_goals.cancel(id, world, effects),
            Event::Done(Outcome::Prepared(result)) => world.maps.on_prepared(result),
            Event::Done(Outcome::LandmarksBuilt) => self.landmarks.on_built(&mut world.maps, now),
            Event::Done(Outcome::Planned(Some(id), result)) => {
                self.action_goals.on_planned(id, result, effects);
            }
            Event::Done(Outcome::Planned(None, result)) => {
                self.executor.on_planned(result, self.store.standing.as_ref(), world, effects);
            }
            Event::Done(Outcome::Scheduled(result)) => {
                self.fleet.on_planned(result, self.store.standing.as_ref(), world);
            }
            Event::Tick | Event::Shutdown => {}
        }
    }

    /// Starts whatever the state now calls for.
    fn advance(&mut self, moves_fleet: bool) {
        self.world.update_pose();
        if let Some(answer) = self.store.suspend(&self.world) {
            self.fleet.stop(&mut self.effects);
            self.executor.stop(answer, &mut self.effects);
        }
        if let Some(change) = self.store.retry(&self.world) {
            self.history.clear();
            self.on_change(change);
        }
        let Self { world, store, effects, .. } = self;
        if let Some(mission) = store.standing.as_mut().filter(|_| !self.fleet.is_running()) {
            self.executor.advance(mission, store.is_paused, world, effects);
        }
        if moves_fleet {
            self.fleet.advance(store.standing.as_mut(), store.is_paused, world, effects);
        }
        self.action_goals.advance(world, effects);
        let now = world.clock.steady();
        let can_wait = self.executor.can_wait_for_map()
            && self.fleet.can_wait_for_map()
            && self.action_goals.count() == 0;
        // Ahead of the rest, so that it runs while routes are withdrawn.
        let preparation = world.maps.next_preparation(&world.config, can_wait, now);
        effects.splice(..0, preparation.map(Job::Prepare).map(Effect::Run));
        effects.extend(self.landmarks.next_job(&world.maps, now).map(Effect::Run));
        let is_saved = self.saved.as_ref().is_some_and(|saved| store.is_as_in(saved));
        if !is_saved && !world.config.state_file.is_empty() {
            // First, so that nothing is published that a restart would take back.
            effects.insert(0, Effect::Save(Box::new(self.saved.insert(store.snapshot()).clone())));
        }
    }

    fn edit(&mut self, edit: Edit, delivery: Option<Delivery>) {
        if delivery.is_some_and(|delivery| self.store.is_replay(delivery)) {
            return log::warn!(
                "ignored a latched request that the state file has seen; send it again to repeat it"
            );
        }
        let mut is_repeat = false;
        if matches!(&edit, Edit::Goals(goals) if goals.value.is_empty()) {
            self.clear();
        } else {
            // A click after the end of a mission begins a new one.
            let is_addition = matches!(edit, Edit::Add(_))
                && self.store.standing.as_ref().is_none_or(|it| !it.progress.is_finished);
            let change = self.store.edit(edit, &self.world);
            is_repeat = change == Change::Repeated;
            match change {
                Change::Repeated | Change::Refused(_) => {}
                _ if is_addition => self.history.push(Undo::Addition),
                _ => self.history.clear(),
            }
            self.on_change(change);
        }
        if let Some(Delivery { fingerprint, .. }) = delivery {
            self.store.remember(fingerprint, is_repeat);
        }
    }

    fn on_change(&mut self, change: Change) {
        let Self { executor, fleet, world, .. } = self;
        match (change, &self.store.standing) {
            (Change::Refused(answer), _) => self.effects.push(Effect::Refuse(*answer)),
            (_, None) => {}
            (Change::Repeated, _) if fleet.is_running() => fleet.answer_again(),
            (_, Some(mission)) if mission.mission().is_kept_apart(&world.config) => {
                if executor.has_robots() {
                    let reason = Reason::new(Status::Replanning, "a fleet is being scheduled");
                    executor.stop(Answer::about(mission, reason), &mut self.effects);
                }
                fleet.start(mission, world);
            }
            (_, Some(mission)) if fleet.is_running() => {
                fleet.stop(&mut self.effects);
                executor.start(mission, world);
                executor.replan(Cause::RouteLost("the robots are no longer kept apart"), world);
            }
            (Change::Amended, _) if executor.has_robots() => {
                executor.answer_again();
                executor.replan(Cause::Changed, world);
            }
            (Change::Repeated, _) => {
                executor.answer_again();
                executor.replan(Cause::MayImprove, world);
            }
            (Change::Amended | Change::Replaced, Some(mission)) => executor.start(mission, world),
        }
    }

    fn refuse(&mut self, mission_id: &str, reason: Reason) {
        self.effects.push(Effect::Refuse(Answer::refusal(mission_id, self.frame(), reason)));
    }

    fn configure(&mut self, config: Config) {
        if self.world.config == config {
            return;
        }
        self.saved.take_if(|_| self.world.config.state_file != config.state_file);
        self.world.config = config;
        self.world.maps.reconfigure();
        match self.store.active() {
            Some(it)
                if self.fleet.is_running() || it.mission().is_kept_apart(&self.world.config) =>
            {
                self.on_change(Change::Amended);
            }
            Some(mission) => self.executor.reconsider(mission, &self.world),
            None => {}
        }
    }

    fn set_initial_pose(&mut self, pose: Framed<Point>) {
        if let Err(reason) = self.world.set_initial_pose(pose) {
            self.refuse("", reason);
        } else if let Some(mission) = self.store.active()
            && mission.lone_robot().is_some_and(|robot| robot.start.is_none())
            && *self.world.localization("") == Localization::Absent
        {
            self.executor.reconsider(mission, &self.world);
        }
    }

    fn hear_driver(&mut self, mut status: DriverStatus) {
        self.store.is_paused |= status.pauses;
        if !status.robot.is_empty() {
            return self.fleet.hear_driver(status, self.store.standing.as_mut(), &self.world);
        }
        if status.abandons.as_deref().is_some_and(|id| self.store.abandon(id)) {
            self.history.clear();
            self.go_idle(CLEARED);
        }
        if let (Some((stop, outcome)), Some(mission)) =
            (status.outcome.take(), &mut self.store.standing)
        {
            self.executor.on_driven(stop, outcome, mission, &self.world);
        }
        self.world.driver.hear(status, &self.world.clock);
    }

    /// What the driver of a robot is to do now. A lone robot has no name.
    pub fn instructions(&self, robot: &str) -> Instructions {
        let mission = self.store.standing.as_ref().filter(|_| !self.store.is_paused);
        let (order, pose_stamp) = match robot {
            "" => (
                mission.map_or(Order::Stand, |it| self.executor.order(it, &self.world)),
                self.world.monitor.last_stamp(),
            ),
            robot => self.fleet.order(robot, &self.world),
        };
        Instructions {
            order,
            frame: self.frame().into(),
            shut: if robot.is_empty() { self.executor.shut_stops() } else { Vec::new() },
            mission_id: self.store.newest_id().into(),
            pose_stamp,
        }
    }

    fn go_idle(&mut self, why: &str) {
        let answer = Answer::refusal("", self.frame(), Reason::new(Status::Idle, why));
        self.fleet.stop(&mut self.effects);
        self.executor.stop(answer, &mut self.effects);
    }

    /// The map's frame, or the one that a map is expected in.
    pub fn frame(&self) -> &str {
        self.world.frame()
    }

    /// Whether a [`Event::Tick`] could soon have an effect.
    pub fn has_timers(&self) -> bool {
        self.executor.has_timers()
            || self.fleet.has_timers(self.store.active())
            || self.action_goals.count() > 0
            || self.world.maps.is_behind()
    }

    /// How far each unanswered action goal has come, and when it was accepted.
    pub fn progress(&self) -> impl Iterator<Item = (GoalId, Progress, Instant)> {
        self.action_goals.progress()
    }

    pub fn health(&self) -> Health<'_> {
        let World { maps, clock, .. } = &self.world;
        let tables = match maps.planner(0) {
            Poll::Ready(Ok(planner)) => Some(planner.tables()),
            _ => None,
        };
        Health {
            map: maps.newest(),
            changes: maps.version(),
            map_trouble: maps.trouble(),
            tables,
            is_building: self.landmarks.is_building(),
            robot: self.world.monitor.last_pose(),
            localization: self.world.localization(""),
            stalled_for: self.executor.stalled_for(&self.world),
            driver_fault: (self.world.driver.trouble(clock))
                .filter(|_| self.world.driver.has_stopped(clock) && self.store.active().is_some()),
            hindrance: self.store.hindrance(),
            is_paused: self.store.is_paused,
            is_planning: self.executor.is_planning() || self.fleet.is_planning(),
            action_goals: self.action_goals.count(),
        }
    }
}

/// What `/diagnostics` reports.
pub struct Health<'a> {
    pub map: Option<&'a FramedMap>,
    /// How often the map or the parameters have changed.
    pub changes: u64,
    pub map_trouble: Option<&'a Reason>,
    /// `None` while there is no planner.
    pub tables: Option<Tables>,
    pub is_building: bool,
    /// Where TF last had it, trusted or not.
    pub robot: Option<&'a Point>,
    pub localization: &'a Localization,
    /// For how long it has had a leg and got nowhere.
    pub stalled_for: Option<Duration>,
    /// Why the driver cannot drive a mission that stands.
    pub driver_fault: Option<&'a str>,
    /// Why the newest mission does not stand yet.
    pub hindrance: Option<&'a Reason>,
    pub is_paused: bool,
    pub is_planning: bool,
    pub action_goals: usize,
}
