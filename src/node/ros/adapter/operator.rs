//! The adapter's dealings with an operator: services, edits in RViz, and what RViz is shown.

use r2r::ServiceRequest;
use r2r::sstar_planner::srv::{AddRobot, CancelTask, SubmitTasks, WithdrawRobot};
use r2r::std_srvs::srv::Trigger;

use super::RosAdapter;
use crate::executor::{Command, Framed, Receipt};
use crate::io::text::{printable, quoted};
use crate::node::ros::endpoints::respond;
use crate::node::ros::inputs::{Input, OperatorCall};
use crate::node::ros::rviz::Choice;
use crate::node::ros::{decode, mission_file, tasks};

impl RosAdapter {
    pub(super) fn take_operator(&mut self, call: OperatorCall) {
        match call {
            OperatorCall::Command(command, call) => answer(call, self.command(command)),
            OperatorCall::AddRobot(call) => {
                let AddRobot::Request { robot, vehicle, frame } = call.message.clone();
                let robot = decode::robot(robot, "the robot").map_err(|reason| reason.message);
                let robot = robot.map(|mut value| {
                    decode::set_vehicle(&mut value, &vehicle);
                    Framed { frame: decode::frame(&frame), value }
                });
                let (success, message) =
                    fields(robot.and_then(|it| self.command(Command::AddRobot(it))));
                respond(call, AddRobot::Response { success, message });
            }
            OperatorCall::WithdrawRobot(call) => {
                let WithdrawRobot::Request { name, has_left } = call.message.clone();
                let (success, message) =
                    fields(self.command(Command::WithdrawRobot { name, has_left }));
                respond(call, WithdrawRobot::Response { success, message });
            }
            OperatorCall::SubmitTasks(call) => self.submit_tasks(call),
            OperatorCall::CancelTask(call) => {
                let CancelTask::Request { id, is_unloaded, properties } = call.message.clone();
                let reply = tasks::refuse_properties(&properties)
                    .and_then(|()| self.command(Command::CancelTask { id, is_unloaded }));
                let (success, message) = fields(reply);
                self.state_writer.when_written(move |_| {
                    respond(call, CancelTask::Response { success, message });
                });
            }
            OperatorCall::Save(call) => self.save(Some(call)),
            OperatorCall::Saved(outcome, call) => {
                self.notify(outcome.clone().map(|path| format!("saved as {path}")));
                if let Some(call) = call {
                    answer(call, outcome);
                }
            }
            OperatorCall::Feedback(feedback) => match self.display.editor.interpret(feedback) {
                Some(Ok(Choice::Command(command))) => {
                    let reply = self.command(command);
                    self.notify(reply);
                }
                Some(Ok(Choice::Save)) => self.save(None),
                Some(Err(cause)) => self.notify(Err(cause)),
                None => {}
            },
            OperatorCall::Handles(call) => {
                self.show_again();
                respond(call, self.display.editor.all());
            }
        }
    }

    fn command(&mut self, command: Command) -> Result<String, String> {
        let (reply, effects) = self.executor.command(command, self.now());
        for effect in effects {
            self.carry_out(effect);
        }
        reply
    }

    fn submit_tasks(&mut self, mut call: ServiceRequest<SubmitTasks::Service>) {
        let SubmitTasks::Request { frame, tasks } = std::mem::take(&mut call.message);
        let ids: Vec<_> = tasks.iter().map(|task| task.id.clone()).collect();
        let tasks = tasks.into_iter().map(|task| tasks::submitted(task, &frame)).collect();
        let (receipts, effects) = self.executor.submit(tasks, self.now());
        for effect in effects {
            self.carry_out(effect);
        }
        let receipt = |(id, receipt): (&String, Receipt)| {
            if let Receipt::Refused(reason) = &receipt {
                log::warn!("refused task {}: {reason}", quoted(id));
            }
            tasks::receipt(id, receipt)
        };
        let mut receipts: Vec<_> = ids.iter().zip(receipts).map(receipt).collect();
        self.state_writer.when_written(move |failure| {
            if let Some(failure) = failure {
                for receipt in receipts.iter_mut().filter(|receipt| receipt.reason.is_empty()) {
                    receipt.reason =
                        format!("it may not survive a restart: {}", printable(&failure));
                }
            }
            respond(call, SubmitTasks::Response { receipts });
        });
    }

    fn save(&mut self, call: Option<ServiceRequest<Trigger::Service>>) {
        let (file, queue) = (self.executor.mission_file(), self.queue.clone());
        tokio::task::spawn_blocking(move || {
            let saved = file.and_then(|file| mission_file::save(&file));
            drop(queue.send(Input::Operator(OperatorCall::Saved(saved, call))));
        });
    }

    /// Puts the reply to an edit on the screen and in the log.
    fn notify(&mut self, reply: Result<String, String>) {
        let (level, text) = match reply {
            Ok(text) => (log::Level::Info, text),
            Err(cause) => (log::Level::Warn, format!("refused: {cause}")),
        };
        if !text.is_empty() {
            log::log!(level, "{text}");
            self.display.notify(Some(text));
        }
        self.draw();
    }

    pub(super) fn draw(&mut self) {
        self.display.draw(&self.executor.scene());
    }

    /// An RViz that starts or is reset asks for the handles. It drops what has an old stamp, and a
    /// reset blanks what was latched.
    fn show_again(&mut self) {
        let (scene, stamp) = (self.executor.scene(), self.stamp());
        if let Some(map) = scene.map.filter(|_| !scene.config.map_file.is_empty()) {
            self.outputs.serve_map(map, stamp.clone(), &self.spinner);
        }
        self.outputs.show_paths(self.display.answer(), stamp);
        self.display.forget_drawn();
        self.draw();
    }
}

fn answer(call: ServiceRequest<Trigger::Service>, reply: Result<String, String>) {
    let (success, message) = fields(reply);
    respond(call, Trigger::Response { success, message });
}

/// A reply's `success` and `message`.
fn fields(reply: Result<String, String>) -> (bool, String) {
    (reply.is_ok(), printable(&reply.unwrap_or_else(|refusal| refusal)).into())
}
