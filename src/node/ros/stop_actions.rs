//! Calls the user's `PerformAction` servers. The executor times each call out, and cancels it then.
//!
//! r2r's action client waits without end for a reply that is lost, and cannot ask for the result of a goal
//! that an earlier run of the node has sent. So the action's services are called directly.

use std::collections::HashMap;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::time::Duration;

use r2r::action_msgs::msg::{GoalInfo, GoalStatus};
use r2r::action_msgs::srv::CancelGoal;
use r2r::sstar_planner::action::PerformAction::{Action, Goal};
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Node, WrappedActionTypeSupport as ActionType};
use tokio::sync::mpsc::UnboundedSender;
use tokio::task::JoinHandle;

use super::encode;
use super::inputs::Input;
use super::service::ServiceClient;
use super::spin::Spinner;
use crate::Cargo;
use crate::executor::{ActionCall, Event, GoalId};
use crate::io::text::printable;

/// A request is repeated if it has had no reply for this long.
const SILENCE: Duration = Duration::from_secs(2);
const CANCEL_TRIES: usize = 3;

struct Services {
    send_goal: ServiceClient<<Action as ActionType>::SendGoal>,
    get_result: ServiceClient<<Action as ActionType>::GetResult>,
    cancel_goal: ServiceClient<CancelGoal::Service>,
}

/// The client of one robot's server.
#[derive(Clone)]
struct Client(Arc<Mutex<Services>>);

#[derive(Default)]
pub struct StopActions {
    /// By a robot's name.
    clients: HashMap<String, Client>,
    running: HashMap<GoalId, Running>,
}

struct Running {
    client: Client,
    task: JoinHandle<()>,
    is_accepted: Arc<AtomicBool>,
}

impl StopActions {
    /// The result joins `queue`.
    pub fn call(&mut self, call: &ActionCall, spinner: &Spinner, queue: &UnboundedSender<Input>) {
        self.running.retain(|_, running| !running.task.is_finished());
        let (id, queue) = (call.id, queue.clone());
        let report = move |result| drop(queue.send(Input::Event(Event::ActionResult(id, result))));
        match self.client(&call.robot, spinner) {
            Ok(client) => {
                let is_accepted = Arc::new(AtomicBool::new(call.is_resumed));
                let result = client.clone().perform(id, goal(call), Arc::clone(&is_accepted));
                let task = tokio::spawn(async move { report(result.await) });
                self.running.insert(id, Running { client, task, is_accepted });
            }
            Err(error) => report(Err(format!("its server cannot be called: {error}"))),
        }
    }

    /// The result still joins `queue`.
    pub fn cancel(&mut self, id: GoalId, queue: &UnboundedSender<Input>) {
        let Some(running) = self.running.get(&id) else { return };
        if running.is_accepted.load(Ordering::Relaxed) {
            tokio::spawn(running.client.clone().cancel(id));
        } else {
            self.drop(id);
            let result = Err("no PerformAction server has answered".into());
            drop(queue.send(Input::Event(Event::ActionResult(id, result))));
        }
    }

    pub fn drop(&mut self, id: GoalId) {
        if let Some(Running { client, task, .. }) = self.running.remove(&id) {
            task.abort();
            tokio::spawn(client.cancel(id));
        }
    }

    fn client(&mut self, robot: &str, spinner: &Spinner) -> r2r::Result<Client> {
        if !self.clients.contains_key(robot) {
            let action = if robot.is_empty() {
                "perform_action".into()
            } else {
                format!("/{robot}/perform_action")
            };
            let client = spinner.call(move |node| Client::new(node, &action))?;
            self.clients.insert(robot.into(), client);
        }
        Ok(self.clients[robot].clone())
    }
}

impl Client {
    fn new(node: &mut Node, action: &str) -> r2r::Result<Self> {
        let name = super::action::part_names(node, action)?;
        Ok(Self(Arc::new(Mutex::new(Services {
            send_goal: ServiceClient::new(node, &name("send_goal"))?,
            get_result: ServiceClient::new(node, &name("get_result"))?,
            cancel_goal: ServiceClient::new(node, &name("cancel_goal"))?,
        }))))
    }

    fn services(&self) -> MutexGuard<'_, Services> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }

    /// A goal is sent again only if the server has never had it, so that no action runs twice.
    async fn perform(
        self,
        id: GoalId,
        goal: Goal,
        is_accepted: Arc<AtomicBool>,
    ) -> Result<(), String> {
        loop {
            if !is_accepted.load(Ordering::Relaxed) {
                let request = Action::make_goal_request_msg(uuid(id), goal.clone());
                let reply = self.services().send_goal.call(request, SILENCE);
                match reply.await.map(|reply| Action::destructure_goal_response_msg(reply).0) {
                    Some(false) => return Err("its server has rejected it".into()),
                    Some(true) => is_accepted.store(true, Ordering::Relaxed),
                    None => {}
                }
            }
            let (status, message) = self.result(id).await;
            let ending = match status {
                status if status == GoalStatus::STATUS_SUCCEEDED as i8 => return Ok(()),
                status if status == GoalStatus::STATUS_ABORTED as i8 => "its server has aborted it",
                status if status == GoalStatus::STATUS_CANCELED as i8 => "it was cancelled",
                _ if is_accepted.load(Ordering::Relaxed) => {
                    "its server no longer knows it, so it may or may not have been done"
                }
                _ => continue,
            };
            return Err(if message.is_empty() {
                ending.into()
            } else {
                printable(&message).into()
            });
        }
    }

    async fn result(&self, id: GoalId) -> (i8, String) {
        loop {
            let reply =
                self.services().get_result.call(Action::make_result_request_msg(uuid(id)), SILENCE);
            if let Some(reply) = reply.await {
                let (status, result) = Action::destructure_result_response_msg(reply);
                return (status, result.message);
            }
            // A request that could not be sent returns at once.
            tokio::time::sleep(Duration::from_millis(10)).await;
        }
    }

    async fn cancel(self, id: GoalId) {
        for _ in 0..CANCEL_TRIES {
            let goal_info = GoalInfo { goal_id: uuid(id), ..GoalInfo::default() };
            let reply =
                self.services().cancel_goal.call(CancelGoal::Request { goal_info }, SILENCE);
            if reply.await.is_some() {
                return;
            }
        }
    }
}

fn uuid(id: GoalId) -> UUID {
    UUID { uuid: id.into() }
}

fn goal(call: &ActionCall) -> Goal {
    Goal {
        action: call.goal.action.clone().unwrap_or_default(),
        robot: call.robot.clone(),
        task_id: printable(call.goal.task.as_deref().unwrap_or_default()).into(),
        kind: match call.goal.cargo {
            Cargo::None => Goal::VISIT as u8,
            Cargo::Pickup(_) => Goal::PICKUP as u8,
            Cargo::Dropoff => Goal::DROPOFF as u8,
        },
        load: call.load,
        place: encode::waypoint(&call.goal),
        goal: call.index as u32,
        properties: Vec::new(),
    }
}
