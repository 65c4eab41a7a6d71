//! The adapter's dealings with an operator: services, edits in RViz, and what RViz is shown.

use r2r::ServiceRequest;
use r2r::sstar_planner::srv::{AddRobot, WithdrawRobot};
use r2r::std_srvs::srv::Trigger;

use super::RosAdapter;
use crate::executor::{Command, Framed};
use crate::io::text::printable;
use crate::node::ros::endpoints::respond;
use crate::node::ros::inputs::{Input, OperatorCall};
use crate::node::ros::rviz::Choice;
use crate::node::ros::{decode, mission_file};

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
