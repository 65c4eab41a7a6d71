//! Turns inputs into events, and effects into messages and jobs.

mod operator;

use std::error::Error;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::{Duration, Instant};

use r2r::builtin_interfaces::msg::Time;
use r2r::sstar_planner::action::{PlanMission, PlanRequest};
use r2r::sstar_planner::srv::GetLeg;
use r2r::{Clock, Node, ServiceRequest};
use tokio::sync::mpsc::UnboundedSender;

use super::arguments::Arguments;
use super::diagnostics::Diagnostics;
use super::endpoints::respond;
use super::inputs::{self, Input};
use super::on_demand::Demand;
use super::outputs::Outputs;
use super::overrides::Overrides;
use super::plan_action::{Asked, PlanAction};
use super::rviz::Display;
use super::settings::Settings;
use super::spin::Spinner;
use super::state_writer::StateWriter;
use super::stop_actions::StopActions;
use super::volumes::MapSource;
use super::{decode, driver_service, encode, logger, parameters};
use crate::RobotType;
use crate::executor::{
    Answer, Effect, Event, Executor, FramedMap, Now, Outcome, Reason, Sent, Status,
};
use crate::io::text::{printable, quoted};

pub struct RosAdapter {
    executor: Executor,
    settings: Settings,
    queue: UnboundedSender<Input>,
    clock: Arc<Mutex<Clock>>,
    outputs: Outputs,
    display: Display,
    plan_mission: PlanAction<PlanMission::Action>,
    plan_request: PlanAction<PlanRequest::Action>,
    parameters: parameters::Server,
    diagnostics: Diagnostics,
    state_writer: StateWriter,
    stop_actions: StopActions,
    spinner: Spinner,
    demand: Demand,
    /// Where the map in use came from, if from a topic.
    map_source: Option<MapSource>,
    /// Tells this run of the node from others.
    instance: u64,
    /// The map's topic is Nav2's global costmap, and whether a driver has sent all of that yet.
    uses_costmap: bool,
    has_costmap: bool,
}

impl RosAdapter {
    pub fn start(mut node: Node, queue: UnboundedSender<Input>) -> Result<Self, Box<dyn Error>> {
        let arguments = Arguments::parse(std::env::args());
        logger::install(&mut node, &arguments)?;
        let settings =
            Settings::at_start(Overrides::read(&arguments, &node.fully_qualified_name()?));
        // Outputs come first, so that a client that has found an input can count on its answer.
        let outputs = Outputs::new(&mut node)?;
        let display = Display::new(&mut node)?;
        let (plan_mission, plan_request) =
            (PlanAction::new(&mut node)?, PlanAction::new(&mut node)?);
        let parameters = parameters::Server::new(&mut node)?;
        let diagnostics = Diagnostics::new(&mut node)?;
        let mut sources = inputs::connect(&mut node, &arguments, &queue)?;
        let (demand, on_demand) = Demand::new(&queue);
        sources.push(on_demand);
        let clock = node.get_ros_clock();
        let executor = Executor::new(Now { steady: Instant::now(), ros: 0.0, is_simulated: false });
        let spinner = Spinner::start(node, sources)?;
        let mut adapter = Self {
            executor,
            settings,
            queue,
            clock,
            outputs,
            display,
            plan_mission,
            plan_request,
            parameters,
            diagnostics,
            state_writer: StateWriter::start()?,
            stop_actions: StopActions::default(),
            spinner,
            demand,
            map_source: None,
            instance: fastrand::u64(..),
            uses_costmap: arguments.remapped("map").ends_with("global_costmap/costmap"),
            has_costmap: false,
        };
        adapter.apply_settings(false, true);
        log::info!("ready, with a robot_radius of {} m", adapter.settings.config.robot_radius);
        Ok(adapter)
    }

    pub fn has_timers(&self) -> bool {
        self.executor.has_timers()
    }

    pub fn is_deaf(&self) -> bool {
        self.spinner.has_failed()
    }

    fn ros_time(&self) -> Duration {
        self.clock.lock().unwrap_or_else(PoisonError::into_inner).get_now().unwrap_or_default()
    }

    fn stamp(&self) -> Time {
        Clock::to_builtin_time(&self.ros_time())
    }

    fn now(&self) -> Now {
        let (ros, is_simulated) = (self.ros_time().as_secs_f64(), self.settings.use_sim_time);
        Now { steady: Instant::now(), ros, is_simulated }
    }

    pub fn take(&mut self, input: Input) {
        match input {
            Input::Event(Event::Map(map, sent)) => self.take_map(MapSource::Grid, map, sent),
            Input::Cloud(frame, (map, sent)) => {
                let source = MapSource::of_cloud(&frame, &self.settings.config);
                self.take_map(source, map, sent);
            }
            Input::Octomap((map, sent)) => self.take_map(MapSource::Octomap, map, sent),
            Input::Event(event @ Event::InitialPose(_)) => {
                self.handle(event);
                self.draw();
            }
            Input::Event(event) => self.handle(event),
            Input::Operator(call) => self.take_operator(call),
            Input::Driver(call) => self.answer_driver(call),
            Input::PlanMission(call) => {
                let asked = self.plan_mission.take(call, self.stamp());
                self.take_action(asked);
            }
            Input::PlanRequest(call) => {
                let asked = self.plan_request.take(call, self.stamp());
                self.take_action(asked);
            }
            Input::Parameters(call) => {
                let (stamp, had_sim_time) = (self.stamp(), self.settings.use_sim_time);
                self.parameters.answer(call, &mut self.settings, stamp);
                self.apply_settings(had_sim_time, false);
            }
        }
    }

    fn take_map(&mut self, source: MapSource, mut map: Result<FramedMap, Reason>, mut sent: Sent) {
        let (config, in_use) = (&self.settings.config, self.map_source);
        // With `map_file` the topic `map` is this node's output, and its echo would undo patches.
        if !config.map_file.is_empty()
            || in_use.is_some_and(|it| it.rank(config) > source.rank(config))
        {
            return;
        }
        if map.is_ok() && self.map_source.replace(source).is_some_and(|it| it != source) {
            // The stamps of one topic say nothing of another's.
            sent.stamp = None;
        }
        if let Some(map) = map.as_mut().ok().filter(|map| map.frame.is_empty()) {
            map.frame = decode::frame(&self.settings.config.map_frame);
        }
        self.handle(Event::Map(map, sent));
    }

    fn answer_driver(&mut self, mut call: ServiceRequest<GetLeg::Service>) {
        let uses_costmap = self.uses_costmap && self.settings.config.map_file.is_empty();
        let (robot, mut refusal) = (call.message.robot.clone(), String::new());
        for event in driver_service::decode(std::mem::take(&mut call.message)) {
            if let Event::Map(map, sent) = event {
                if uses_costmap {
                    self.has_costmap = true;
                    self.take_map(MapSource::Grid, map, sent);
                }
                continue;
            }
            for effect in self.executor.handle(event, self.now()) {
                if let Effect::Refuse(answer) = &effect {
                    refusal = printable(&answer.message).into();
                }
                self.carry_out(effect);
            }
        }
        let reply = GetLeg::Response {
            needs_costmap: uses_costmap && !self.has_costmap,
            refusal,
            planner: self.instance,
            ..driver_service::encode(self.executor.instructions(&robot), self.stamp())
        };
        respond(call, reply);
    }

    fn take_action(&mut self, asked: Option<Asked>) {
        match asked {
            Some(Asked::Plan(id, request)) => {
                let mission_id = request.mission.id.clone();
                match decode::request(*request) {
                    Ok(request) => self.handle(Event::ActionGoal(id, request)),
                    Err(reason) => {
                        let answer = Answer::refusal(&mission_id, self.executor.frame(), reason);
                        self.carry_out(Effect::Reply(id, answer));
                    }
                }
                self.report_progress();
            }
            Some(Asked::Cancel(ids)) => {
                for id in ids {
                    self.handle(Event::Cancel(id));
                }
            }
            None => {}
        }
    }

    fn apply_settings(&mut self, had_sim_time: bool, is_start: bool) {
        if self.settings.use_sim_time != had_sim_time {
            self.spinner.use_sim_time(self.settings.use_sim_time);
        }
        // Before the state hears of the file, or it would be saved over.
        if let Some(snapshot) = self.settings.restored.take() {
            self.handle(Event::Restore(Box::new(snapshot)));
        }
        self.handle(Event::Config(self.settings.config.clone()));
        self.demand.set_aerial(self.settings.config.robot_type == RobotType::Aerial);
        if let Some(map) = self.settings.loaded.take() {
            self.map_source = None;
            let map = FramedMap { map, frame: decode::frame(&self.settings.config.map_frame) };
            self.handle(Event::Map(Ok(map.clone()), Sent::default()));
            self.outputs.serve_map(&map, self.stamp(), &self.spinner);
        } else if self.settings.config.map_file.is_empty() {
            self.outputs.stop_serving_map(&self.spinner);
        }
        // As a latched request, it does not undo what a state file has brought back.
        if let Some(request) = self.settings.mission.take() {
            self.handle(decode::task_mission(request, is_start));
        }
        self.draw();
    }

    pub fn tick(&mut self) {
        self.handle(Event::Tick);
        self.report_progress();
    }

    pub fn stop(&mut self) {
        self.handle(Event::Shutdown);
    }

    fn report_progress(&mut self) {
        let now = Instant::now();
        for (id, progress, accepted) in self.executor.progress() {
            self.plan_mission.report(id, progress, accepted, now);
            self.plan_request.report(id, progress, accepted, now);
        }
    }

    pub fn diagnose(&mut self) {
        self.draw();
        self.plan_mission.server.forget_old(Instant::now());
        self.plan_request.server.forget_old(Instant::now());
        let unsaved =
            self.state_writer.failure().filter(|_| !self.settings.config.state_file.is_empty());
        self.diagnostics.publish(
            &self.executor.health(),
            &self.settings,
            unsaved.as_deref(),
            self.stamp(),
        );
    }

    fn handle(&mut self, event: Event) {
        if matches!(event, Event::Edit(..)) {
            self.display.notify(None);
        }
        let timings = match &event {
            Event::Done(Outcome::Planned(_, result)) => {
                Some(result.as_ref().map(|it| it.plan.timings))
            }
            _ => None,
        };
        if let Some(timings) =
            timings.filter(|it| !matches!(it, Err(Reason { status: Status::Cancelled, .. })))
        {
            self.diagnostics.count(timings.ok());
        }
        for effect in self.executor.handle(event, self.now()) {
            self.carry_out(effect);
        }
    }

    fn carry_out(&mut self, effect: Effect) {
        match effect {
            Effect::Run(job) => {
                let queue = self.queue.clone();
                let work = move || drop(queue.send(Input::Event(Event::Done(job.run()))));
                tokio::task::spawn_blocking(work);
            }
            Effect::Show { answer, leg } => {
                // A robot that flew by its waypoints would not keep to its holds.
                let has_waypoints = self.settings.config.separation == 0.0;
                self.outputs.show(&answer, &leg, has_waypoints, self.stamp(), &self.spinner);
                self.diagnostics.note(&answer);
                log_answer("mission", &answer);
                self.display.set_answer(answer);
                self.draw();
            }
            Effect::TrimLeg(leg) => {
                self.outputs.show_leg(&leg, &encode::header(self.executor.frame(), self.stamp()));
            }
            Effect::RobotLeg(robot, leg) => {
                let header = encode::header(self.executor.frame(), self.stamp());
                self.outputs.robot_legs.open([robot.as_str()].into_iter(), &self.spinner);
                self.outputs.robot_legs.publish(&robot, &leg, &header);
            }
            Effect::Watch(robots) => {
                self.outputs.robot_legs.open(robots.iter().map(String::as_str), &self.spinner);
                self.demand.set_robots(robots);
            }
            Effect::Save(snapshot) => {
                self.state_writer.save(&self.settings.config.state_file, snapshot);
            }
            Effect::Tasks(tasks) => {
                self.outputs
                    .show_tasks(&tasks, encode::header(self.executor.frame(), self.stamp()));
            }
            Effect::CallAction(call) => self.stop_actions.call(&call, &self.spinner, &self.queue),
            Effect::CancelAction(id) => self.stop_actions.cancel(id, &self.queue),
            Effect::DropAction(id) => self.stop_actions.drop(id),
            Effect::Report(answer) => self.outputs.show_report(&answer, self.stamp()),
            Effect::Refuse(answer) => {
                self.outputs.show_report(&answer, self.stamp());
                self.diagnostics.note_refusal(&answer);
                log_answer("request", &answer);
                self.display.notify(Some(format!("not taken: {}", answer.message)));
                self.draw();
            }
            Effect::Reply(id, answer) => {
                log_answer("action goal", &answer);
                if self.plan_mission.has(id) {
                    self.plan_mission.finish(id, answer, self.stamp(), Instant::now());
                } else {
                    self.plan_request.finish(id, answer, self.stamp(), Instant::now());
                }
            }
        }
    }
}

fn log_answer(subject: &str, answer: &Answer) {
    let level = match answer.status {
        Status::NoMap | Status::Cancelled | Status::Replanning | Status::Waiting => {
            log::Level::Warn
        }
        status if status.is_failure() => log::Level::Error,
        _ if answer.warnings.is_empty() && answer.missed().next().is_none() => log::Level::Info,
        _ => log::Level::Warn,
    };
    match answer.mission_id.as_str() {
        "" => log::log!(level, "{subject}: {}", answer.message),
        id => log::log!(level, "{subject} {}: {}", quoted(id), answer.message),
    }
}
