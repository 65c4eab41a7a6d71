//! Turns inputs into events, and effects into messages and jobs.

use std::error::Error;
use std::sync::{Arc, Mutex, PoisonError};
use std::time::Instant;

use r2r::builtin_interfaces::msg::Time;
use r2r::std_srvs::srv::Trigger;
use r2r::{Clock, Node};
use tokio::sync::mpsc::UnboundedSender;

use super::diagnostics::Diagnostics;
use super::inputs::{self, Input, respond};
use super::outputs::Outputs;
use super::settings::Settings;
use super::spin::Spinner;
use super::{action, decode, logger, parameters};
use crate::io::text::quoted;
use crate::node::state::{Answer, Chart, Effect, Event, Reason, State, Status};

pub struct Shell {
    state: State,
    settings: Settings,
    queue: UnboundedSender<Input>,
    clock: Arc<Mutex<Clock>>,
    outputs: Outputs,
    action: action::Server,
    parameters: parameters::Server,
    diagnostics: Diagnostics,
    spinner: Spinner,
}

impl Shell {
    pub fn start(mut node: Node, queue: UnboundedSender<Input>) -> Result<Self, Box<dyn Error>> {
        logger::install(&mut node)?;
        let settings = Settings::at_start(parameters::overrides(&node));
        // Outputs come first, so that a client that has found an input can count on its answer.
        let outputs = Outputs::new(&mut node)?;
        let action = action::Server::new(&mut node)?;
        let parameters = parameters::Server::new(&mut node)?;
        let diagnostics = Diagnostics::new(&mut node)?;
        let sources = inputs::connect(&mut node, &queue)?;
        let (clock, state) = (node.get_ros_clock(), State::default());
        let spinner = Spinner::start(node, sources)?;
        let mut shell = Self {
            state,
            settings,
            queue,
            clock,
            outputs,
            action,
            parameters,
            diagnostics,
            spinner,
        };
        shell.apply_settings(false);
        log::info!("ready");
        Ok(shell)
    }

    pub fn is_waiting(&self) -> bool {
        self.state.is_waiting() || self.action.is_waiting()
    }

    pub fn is_deaf(&self) -> bool {
        self.spinner.has_failed()
    }

    fn stamp(&self) -> Time {
        let now = self.clock.lock().unwrap_or_else(PoisonError::into_inner).get_now();
        Clock::to_builtin_time(&now.unwrap_or_default())
    }

    pub fn take(&mut self, input: Input) {
        match input {
            Input::Event(event) => self.handle(event),
            Input::Map(chart) => self.take_map(chart),
            Input::Clear(call) => {
                self.handle(Event::Clear);
                respond(call, Trigger::Response { success: true, message: "cleared".into() });
            }
            Input::Undo(call) => {
                let index = self.state.undo();
                self.handle(Event::Tick);
                let removed = |index| format!("removed goal {index}");
                let message = index.map_or("there is no goal to remove".into(), removed);
                respond(call, Trigger::Response { success: index.is_some(), message });
            }
            Input::Action(call) => self.take_action(call),
            Input::Parameters(call) => {
                let (stamp, had_sim_time) = (self.stamp(), self.settings.use_sim_time);
                self.parameters.answer(call, &mut self.settings, stamp);
                self.apply_settings(had_sim_time);
            }
        }
    }

    fn take_map(&mut self, mut chart: Result<Chart, Reason>) {
        // With `map_file` the topic is this node's output, and its echo would undo patches.
        if !self.settings.config.map_file.is_empty() {
            return;
        }
        if let Some(chart) = chart.as_mut().ok().filter(|chart| chart.frame.is_empty()) {
            chart.frame = decode::frame(&self.settings.config.map_frame);
        }
        self.handle(Event::Map(chart));
    }

    fn take_action(&mut self, call: action::Call) {
        match call {
            action::Call::Send(call) => {
                let Some((ticket, mission)) =
                    self.action.accept(call, self.stamp(), Instant::now())
                else {
                    return;
                };
                let id = mission.id.clone();
                match decode::errand(mission) {
                    Ok(errand) => self.handle(Event::Request(ticket, errand)),
                    Err(reason) => {
                        let answer = Answer::refusal(&id, self.state.frame(), reason);
                        self.carry_out(Effect::Reply(ticket, answer));
                    }
                }
                self.report_progress();
            }
            action::Call::Cancel(call) => {
                for ticket in self.action.cancel(call) {
                    self.handle(Event::Cancel(ticket));
                }
            }
            action::Call::Result(call) => self.action.give_result(call, Instant::now()),
        }
    }

    fn apply_settings(&mut self, had_sim_time: bool) {
        let use_sim_time = self.settings.use_sim_time;
        if use_sim_time != had_sim_time {
            let switched = self.spinner.call(move |node| {
                let source = node.get_time_source();
                source.disable_sim_time();
                if use_sim_time { source.enable_sim_time(node) } else { Ok(()) }
            });
            if let Err(error) = switched {
                log::error!("cannot follow /clock: {error}");
            }
        }
        self.handle(Event::Config(self.settings.config.clone()));
        if let Some(map) = self.settings.loaded.take() {
            let chart = Chart { map, frame: decode::frame(&self.settings.config.map_frame) };
            self.handle(Event::Map(Ok(chart.clone())));
            self.outputs.serve_map(&chart, self.stamp(), &self.spinner);
        } else if self.settings.config.map_file.is_empty() {
            self.outputs.stop_serving_map(&self.spinner);
        }
    }

    pub fn tick(&mut self) {
        self.handle(Event::Tick);
        self.report_progress();
        self.action.send_due(Instant::now());
    }

    pub fn stop(&mut self) {
        self.handle(Event::Shutdown);
        self.action.send_all();
    }

    fn report_progress(&mut self) {
        let now = Instant::now();
        for (ticket, progress, accepted) in self.state.progress() {
            self.action.report(ticket, progress, accepted, now);
        }
    }

    pub fn diagnose(&mut self) {
        self.action.forget_old(Instant::now());
        self.diagnostics.publish(&self.state.health(), &self.settings, self.stamp());
    }

    fn handle(&mut self, event: Event) {
        match &event {
            Event::Planned(_, Err(Reason { status: Status::Cancelled, .. })) => {}
            Event::Planned(_, plan) => {
                self.diagnostics.count(plan.as_ref().ok().map(|plan| plan.timings));
            }
            _ => {}
        }
        for effect in self.state.handle(event, Instant::now()) {
            self.carry_out(effect);
        }
    }

    fn carry_out(&mut self, effect: Effect) {
        match effect {
            Effect::Run(job) => {
                let queue = self.queue.clone();
                tokio::task::spawn_blocking(move || drop(queue.send(Input::Event(job.run()))));
            }
            Effect::Show { answer, leg } => {
                self.outputs.show(&answer, &leg, self.stamp(), &self.spinner);
                self.diagnostics.note(&answer, false);
                log_answer("mission", &answer);
            }
            Effect::Refuse(answer) => {
                self.outputs.refuse(&answer, self.stamp());
                self.diagnostics.note(&answer, true);
                log_answer("request", &answer);
            }
            Effect::Reply(ticket, answer) => {
                log_answer("action goal", &answer);
                self.action.finish(ticket, answer, self.stamp(), Instant::now());
            }
        }
    }
}

fn log_answer(subject: &str, answer: &Answer) {
    let level = match answer.status {
        Status::NoMap | Status::Cancelled | Status::Replanning => log::Level::Warn,
        status if status.is_failure() => log::Level::Error,
        _ if answer.plan.skipped.is_empty() => log::Level::Info,
        _ => log::Level::Warn,
    };
    match answer.mission_id.as_str() {
        "" => log::log!(level, "{subject}: {}", answer.message),
        id => log::log!(level, "{subject} {}: {}", quoted(id), answer.message),
    }
}
