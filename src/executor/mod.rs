//! Runs missions for a single robot or a fleet. The executor knows nothing of ROS, threads or the
//! system clock. It takes an [`Event`] and the time and returns [`Effect`]s, so a test can play
//! events in any order.
//!
//! | Module | Holds |
//! | --- | --- |
//! | `world` | The parameters, the clock, the map and TF |
//! | `mission` | The active mission with its progress, and the state file |
//! | `robot` | What is known of each robot. This outlives missions |
//! | `run` | The rules of a running mission, and the policy that says what may be driven |
//! | `tasks` | The stream of tasks: submitting, cancelling, and each task's status |
//! | `jobs` | The slow work that runs on other threads |
//! | `report` | The status, the robots' states and the diagnostics, derived from all of the above |

mod event;
mod jobs;
mod mission;
mod operator;
mod report;
mod robot;
mod run;
mod tasks;
#[cfg(test)]
mod tests;
mod world;

use std::sync::Arc;
use std::time::Instant;

pub use event::{Effect, Event};
use jobs::Job;
use jobs::action_goals::ActionGoals;
pub use jobs::action_goals::MAX_UNANSWERED;
pub use jobs::{GoalId, Outcome};
use mission::editing::{History, Undo};
pub use mission::editing::{Revision, describe, height};
pub use mission::progress::{GoalProgress, GoalState};
pub use mission::request::Request;
use mission::store::{Change, MissionStore};
pub use mission::store::{Edit, Envelope, Snapshot};
pub use mission::tasks::Task;
pub use operator::{Command, RobotCommand};
use report::Reporter;
pub use report::answer::{Activity, Answer, RobotReport};
pub use report::health::Health;
use report::publisher::Publisher;
pub use report::scene::Scene;
pub use report::status::{Reason, Status};
pub use robot::battery::{Reading, Supply};
pub use robot::driver::{
    DRIVER_MISSION, DriverActivity, DriverStatus, Instructions, Leg, Order, StopId,
};
pub use robot::localization::Localization;
use robot::registry::Registry;
use run::{Run, Scope, View};
use tasks::TaskBoard;
pub use tasks::{ActionCall, Receipt, TaskCause, TaskState, TaskStatus};
use world::World;
pub use world::clock::{Clock, Now, OTHER_CLOCK};
pub use world::framed::{Framed, FramedMap};
use world::landmarks::LandmarkBuilder;
pub use world::map_order::{Patch, Sent};
use world::maps::Update;
pub use world::tf::Link;

use crate::{Config, Point, Progress};

const CLEARED: &str = "the mission was cleared";

pub struct Executor {
    world: World,
    robots: Registry,
    store: MissionStore,
    history: History,
    run: Run,
    /// What is reported while there is no mission.
    idle: Answer,
    publisher: Publisher,
    landmarks: LandmarkBuilder,
    action_goals: ActionGoals,
    tasks: TaskBoard,
    /// The actions at goals whose results are awaited.
    called: Vec<mission::stop_action::StopAction>,
    /// The content of the state file.
    saved: Option<Snapshot>,
    effects: Vec<Effect>,
}

impl Executor {
    /// The effects of the first event replace whatever an earlier node left with its subscribers.
    pub fn new(now: Now) -> Self {
        let world = World::new(now);
        let reason = Reason::new(Status::Idle, "there is no mission");
        Self {
            idle: Answer::refusal("", world.frame(), reason),
            world,
            robots: Registry::default(),
            store: MissionStore::default(),
            history: History::default(),
            run: Run::default(),
            publisher: Publisher::default(),
            landmarks: LandmarkBuilder::default(),
            action_goals: ActionGoals::default(),
            tasks: TaskBoard::default(),
            called: Vec::new(),
            saved: None,
            effects: Vec::new(),
        }
    }

    pub fn handle(&mut self, event: Event, now: Now) -> Vec<Effect> {
        self.set_time(now);
        match event {
            Event::Shutdown => self.shut_down(),
            // A fleet sends many poses and readings, so they take effect together at the next tick.
            Event::Transforms(_) | Event::RobotTransforms(..) | Event::Battery(..) => {
                self.apply(event);
                self.advance(Pace::SingleRobot);
            }
            event => {
                self.apply(event);
                self.advance(Pace::AllRobots);
            }
        }
        std::mem::take(&mut self.effects)
    }

    fn set_time(&mut self, now: Now) {
        let before = self.world.clock.ros();
        if self.world.set_time(now) {
            self.robots.on_clock_reset();
            if let Some(began) =
                self.store.current.as_mut().and_then(|it| it.progress.began.as_mut())
            {
                *began += now.ros - before;
            }
        }
    }

    /// No one will check the routes against the map any more. The state file keeps the mission.
    fn shut_down(&mut self) {
        let reason = Reason::new(Status::Cancelled, "the node is shutting down");
        self.action_goals.abandon(&reason, &self.world, &mut self.effects);
        self.store.clear();
        self.go_idle(&reason.message);
        self.publish();
    }

    fn apply(&mut self, event: Event) {
        let Self { world, robots, effects, .. } = self;
        let now = world.clock.steady();
        match event {
            Event::Config(config) => self.configure(config),
            Event::Restore(snapshot) => self.restore(*snapshot),
            Event::Map(Ok(map), sent) => world.update_map(Update::Map(map), sent),
            Event::Map(Err(reason), _) => world.maps.refuse(reason),
            Event::Patch(patch, sent) => world.update_map(Update::Patch(patch), sent),
            Event::Transforms(links) => world.set_transforms(links),
            Event::RobotTransforms(name, links) => robots.set_transforms(&name, links, world),
            Event::Battery(name, reading) => {
                if let Some(robot) = robots.named_mut(&name) {
                    robot.battery.receive(reading, world.clock.mission_time());
                }
            }
            Event::InitialPose(pose) => self.set_initial_pose(pose),
            Event::Edit(edit, envelope) => self.edit(edit, envelope),
            Event::Malformed { mission_id, reason } => {
                self.refuse(Answer::refusal(&mission_id, self.frame(), reason));
            }
            Event::Driver(status) => self.on_driver_status(status),
            Event::ActionGoal(id, request) => self.action_goals.add(id, *request, world, effects),
            Event::Cancel(id) => self.action_goals.cancel(id, world, effects),
            Event::Done(Outcome::Prepared(result)) => world.maps.on_prepared(result),
            Event::Done(Outcome::LandmarksBuilt) => self.landmarks.on_built(&mut world.maps, now),
            Event::Done(Outcome::Planned(Some(id), result)) => {
                self.action_goals.on_planned(id, result, effects);
            }
            Event::Done(Outcome::Planned(None, result)) => {
                let (run, scope) = self.run_and_scope();
                run.on_planned(result, scope, now);
                if self.view().is_some_and(|view| self.run.is_route_provisional(view)) {
                    self.publish();
                }
            }
            Event::Done(Outcome::Allocated(result)) => {
                let (run, scope) = self.run_and_scope();
                run.on_allocated(result, scope, now);
            }
            Event::ActionResult(id, result) => self.on_action_result(id, result),
            Event::Tick | Event::Shutdown => {}
        }
    }

    /// Starts whatever the new state calls for.
    fn advance(&mut self, pace: Pace) {
        self.world.localization = self.robots.observe_single(&self.world).clone();
        if let Some(answer) = self.store.suspend(&self.world) {
            self.stop(answer);
        }
        if let Some(change) = self.store.retry(&self.world) {
            self.history.clear();
            self.on_change(change);
        }
        if pace == Pace::AllRobots {
            self.robots.observe_fleet(&self.world);
        }
        if pace == Pace::AllRobots || !self.run.keeps_robots_apart() {
            if let (run, Some(mut scope)) = self.run_and_scope() {
                let jobs = run.advance(&mut scope);
                self.effects.extend(jobs.into_iter().map(Effect::Run));
            }
            self.follow_tasks();
            self.publish();
        }
        self.action_goals.advance(&self.robots, &self.world, &mut self.effects);
        self.start_map_jobs();
        if pace == Pace::AllRobots || !self.run.keeps_robots_apart() {
            self.save();
        }
    }

    fn start_map_jobs(&mut self) {
        let Self { world, effects, .. } = self;
        let now = world.clock.steady();
        let is_served = self.store.active().is_none() || self.run.can_wait_for_map();
        let can_wait = is_served && self.action_goals.count() == 0;
        // The preparation goes first, so that it runs while routes are being withdrawn.
        let preparation = world.maps.next_preparation(&world.config, can_wait, now);
        effects.splice(..0, preparation.map(Job::Prepare).map(Effect::Run));
        effects.extend(self.landmarks.next_job(&world.maps, now).map(Effect::Run));
    }

    fn save(&mut self) {
        let is_current = |saved: &Snapshot| {
            Arc::ptr_eq(&saved.ended_tasks, self.tasks.ended())
                && self.store.is_as_in(saved)
                && self.robots.is_as_in(&saved.robots)
        };
        if self.world.config.state_file.is_empty() || self.saved.as_ref().is_some_and(is_current) {
            return;
        }
        let snapshot = Snapshot {
            robots: self.robots.saved(),
            ended_tasks: Arc::clone(self.tasks.ended()),
            ..self.store.snapshot()
        };
        self.saved = Some(snapshot.clone());
        // The write goes first, so that nothing is published that a restart would take back.
        self.effects.insert(0, Effect::Save(Box::new(snapshot)));
    }

    fn restore(&mut self, mut snapshot: Snapshot) {
        let robots = std::mem::take(&mut snapshot.robots);
        let ended_tasks = Arc::clone(&snapshot.ended_tasks);
        if self.store.restore(snapshot) {
            self.tasks.restore(ended_tasks);
            self.robots.restore(robots, &self.world);
            self.history.clear();
            self.on_change(Change::Replaced);
        }
    }

    /// The run, and all that it works on if there is a mission.
    fn run_and_scope(&mut self) -> (&mut Run, Option<Scope<'_>>) {
        let Self { run, store, robots, world, .. } = self;
        let is_paused = store.is_paused;
        (run, store.current.as_mut().map(|mission| Scope { mission, robots, world, is_paused }))
    }

    fn view(&self) -> Option<View<'_>> {
        View::of(&self.store, &self.robots, &self.world)
    }

    fn publish(&mut self) {
        let Self { publisher, run, store, robots, world, idle, effects, .. } = self;
        match View::of(store, robots, world) {
            Some(view) => publisher.publish(&Reporter { run, view }, effects),
            None => publisher.publish_idle(idle, robots, world, effects),
        }
    }

    fn edit(&mut self, edit: Edit, envelope: Option<Envelope>) {
        if envelope.is_some_and(|envelope| self.store.is_replay(envelope)) {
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
                && self.store.current.as_ref().is_none_or(|it| !it.progress.is_finished);
            if is_addition {
                self.drop_ended_goals(1);
            }
            let change = self.store.edit(edit, &self.world);
            is_repeat = change == Change::Repeated;
            match change {
                Change::Repeated | Change::Refused(_) => {}
                _ if is_addition => self.history.push(Undo::Addition),
                _ => self.history.clear(),
            }
            self.on_change(change);
        }
        if let Some(Envelope { fingerprint, .. }) = envelope {
            self.store.remember(fingerprint, is_repeat);
        }
    }

    fn on_change(&mut self, change: Change) {
        if let Change::Refused(answer) = change {
            return self.refuse(*answer);
        }
        let (run, Some(mut scope)) = self.run_and_scope() else { return };
        match change {
            Change::Repeated => run.on_repeated(&scope),
            Change::Extended => run.on_extended(&mut scope),
            Change::Amended => run.on_amended(&mut scope),
            _ => run.on_new_mission(&mut scope),
        }
        self.publisher.answer_again();
    }

    /// The refusal carries the robots' states, since a robot docks and undocks by its state.
    fn refuse(&mut self, mut answer: Answer) {
        answer.robots = self.publisher.robots().to_vec();
        // The refusal has no goals for these indices to refer to.
        answer.robots.iter_mut().for_each(|robot| robot.goal = None);
        self.effects.push(Effect::Refuse(answer));
    }

    fn configure(&mut self, config: Config) {
        if self.world.config == config {
            return;
        }
        if self.world.config.state_file != config.state_file {
            self.saved = None;
        }
        self.world.config = config;
        self.world.maps.reconfigure();
        if let (run, Some(mut scope)) = self.run_and_scope() {
            run.reconsider(&mut scope);
        }
    }

    fn set_initial_pose(&mut self, pose: Framed<Point>) {
        if let Err(reason) = self.world.set_initial_pose(pose) {
            self.refuse(Answer::refusal("", self.frame(), reason));
        } else if self.initial_pose().is_some()
            && let (run, Some(mut scope)) = self.run_and_scope()
        {
            run.reconsider(&mut scope);
        }
    }

    fn on_driver_status(&mut self, mut status: DriverStatus) {
        self.store.is_paused |= status.pauses;
        if status.abandons.as_deref().is_some_and(|id| self.store.abandon(id)) {
            self.history.clear();
            self.go_idle(CLEARED);
        }
        let Some(robot) = self.robots.named_mut(&status.robot) else { return };
        let (index, outcome) = (robot.index, status.outcome.take());
        robot.driver.receive(status, &self.world.clock);
        if let (Some(index), Some((stop, result))) = (index, outcome)
            && let (run, Some(mut scope)) = self.run_and_scope()
        {
            run.on_driver_result(index, stop, result, &mut scope);
        }
    }

    /// What the driver of a robot is to do now. A single robot's name is empty.
    pub fn instructions(&self, name: &str) -> Instructions {
        let robot = self.robots.named(name);
        let mut instructions = Instructions {
            frame: self.frame().into(),
            mission_id: self.store.newest_id().into(),
            pose_stamp: robot.and_then(|robot| robot.monitor.last_stamp()),
            ..Instructions::default()
        };
        if let (Some(index), Some(view)) = (robot.and_then(|robot| robot.index), self.view()) {
            instructions.order = self.run.order(index, self.publisher.has_leg(name), view);
            instructions.blocked = self.run.blocked_stops(index, view);
        }
        instructions
    }

    fn go_idle(&mut self, why: &str) {
        self.stop(Answer::refusal("", self.frame(), Reason::new(Status::Idle, why)));
    }

    /// Ends the run of a mission that has just left the store.
    fn stop(&mut self, last_answer: Answer) {
        self.run.stop(&mut self.robots, &self.world);
        self.idle = last_answer;
        self.publisher.answer_again();
    }

    /// The map's frame, or the one that a map is expected in.
    pub fn frame(&self) -> &str {
        self.world.frame()
    }

    /// Whether an [`Event::Tick`] could soon have an effect.
    pub fn has_timers(&self) -> bool {
        self.view().is_some_and(|view| self.run.has_timers(view))
            || self.robots.has_timers()
            || self.action_goals.count() > 0
            || self.world.maps.is_behind()
            || self.world.holds_blank_map()
    }

    /// How far each unanswered action goal has come, and when it was accepted.
    pub fn progress(&self) -> impl Iterator<Item = (GoalId, Progress, Instant)> {
        self.action_goals.progress()
    }
}

/// Which robots an event moves on.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Pace {
    SingleRobot,
    AllRobots,
}
