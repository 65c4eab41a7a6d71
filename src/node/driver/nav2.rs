//! Nav2's actions and services.
//!
//! Their fields differ from one release to the next, so those that some lack are set and read by
//! name.

use std::time::Duration;

use futures::FutureExt;
use futures::future::BoxFuture;
use r2r::action_msgs::msg::{self as action_msgs, GoalInfo, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::builtin_interfaces::msg::Time;
use r2r::nav_msgs::msg::{MapMetaData, OccupancyGrid, Path};
use r2r::nav2_msgs::action::{FollowPath, NavigateToPose};
use r2r::nav2_msgs::msg::Costmap;
use r2r::nav2_msgs::srv::{ClearEntireCostmap, GetCostmap};
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Node, WrappedActionTypeSupport as Action, WrappedServiceTypeSupport as Service};
use serde_json::json;

use crate::driver::Server;
use crate::driver::action_client::{Blame, GoalStatus, Outcome, Reply, Request, SILENCE};
use crate::executor::GoalId;
use crate::io::text::printable;
use crate::node::ros::service::ServiceClient;
use crate::node::ros::{action, encode};

pub const COSTMAP: &str = "global_costmap/costmap";
/// How long a costmap's services may take.
const COSTMAP_LIMIT: Duration = Duration::from_secs(2);

/// The plugins that a `FollowPath` goal may name, by the name of its field. A release that lacks the field ignores it.
pub const PLUGINS: [&str; 4] =
    ["controller_id", "goal_checker_id", "progress_checker_id", "path_handler_id"];

pub struct Nav2 {
    controller: ActionServices<FollowPath::Action>,
    navigator: ActionServices<NavigateToPose::Action>,
    get_costmap: ServiceClient<GetCostmap::Service>,
    clear: [ServiceClient<ClearEntireCostmap::Service>; 2],
}

impl Nav2 {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        let mut clear = |costmap: &str| {
            ServiceClient::new(node, &format!("{costmap}_costmap/clear_entirely_{costmap}_costmap"))
        };
        Ok(Self {
            clear: [clear("global")?, clear("local")?],
            get_costmap: ServiceClient::new(node, "global_costmap/get_costmap")?,
            controller: ActionServices::new(node, Server::Controller)?,
            navigator: ActionServices::new(node, Server::Navigator)?,
        })
    }

    pub fn request(
        &mut self,
        server: Server,
        request: Request,
        plugins: &[String; PLUGINS.len()],
    ) -> BoxFuture<'static, Option<Reply>> {
        match server {
            Server::Controller => self.controller.request(request, |path| {
                let names = PLUGINS.iter().zip(plugins).map(|(&key, name)| (key, name.as_str()));
                let mut goal: FollowPath::Goal =
                    serde_json::from_value(names.collect()).unwrap_or_default();
                goal.path = path;
                goal
            }),
            Server::Navigator => self.navigator.request(request, |mut path| NavigateToPose::Goal {
                pose: path.poses.pop().unwrap_or_default(),
                ..Default::default()
            }),
        }
    }

    pub fn fetch_costmap(&mut self) -> impl Future<Output = Option<OccupancyGrid>> + use<> {
        let reply = self.get_costmap.call(GetCostmap::Request::default(), COSTMAP_LIMIT);
        reply.map(|reply| Some(as_published(reply?.map)))
    }

    pub fn clear_costmaps(&mut self) -> impl Future<Output = ()> + use<> {
        let [global, local] = (self.clear.each_mut())
            .map(|client| client.call(ClearEntireCostmap::Request::default(), COSTMAP_LIMIT));
        futures::future::join(global, local).map(|replies| {
            if !matches!(replies, (Some(_), Some(_))) {
                log::warn!("Nav2's costmaps did not both answer the call to clear them");
            }
        })
    }
}

/// Puts raw costs on the scale of the costmap's topic, from 0 to 100.
fn as_published(Costmap { header, metadata, data }: Costmap) -> OccupancyGrid {
    let value = |cost: u8| match cost {
        0 => 0,
        253 => 99,
        254 => 100,
        255 => -1,
        _ => (1 + 97 * (u32::from(cost) - 1) / 251) as i8,
    };
    let info = MapMetaData {
        map_load_time: metadata.map_load_time,
        resolution: metadata.resolution,
        width: metadata.size_x,
        height: metadata.size_y,
        origin: metadata.origin,
    };
    OccupancyGrid { header, info, data: data.into_iter().map(value).collect() }
}

/// r2r's action client waits without end for a reply that is lost, and cannot name a goal's id.
struct ActionServices<A: Action> {
    server: Server,
    send_goal: ServiceClient<A::SendGoal>,
    get_result: ServiceClient<A::GetResult>,
    cancel_goal: ServiceClient<CancelGoal::Service>,
}

impl<A> ActionServices<A>
where
    A: Action + 'static,
    A::SendGoal: Service<Request: Send, Response: Send>,
    A::GetResult: Service<Request: Send, Response: Send>,
{
    fn new(node: &mut Node, server: Server) -> r2r::Result<Self> {
        let name = action::part_names(node, server.action())?;
        Ok(Self {
            server,
            send_goal: ServiceClient::new(node, &name("send_goal"))?,
            get_result: ServiceClient::new(node, &name("get_result"))?,
            cancel_goal: ServiceClient::new(node, &name("cancel_goal"))?,
        })
    }

    fn request(
        &mut self,
        request: Request,
        goal: impl FnOnce(Path) -> A::Goal,
    ) -> BoxFuture<'static, Option<Reply>> {
        let (server, uuid) = (self.server, |id: GoalId| UUID { uuid: id.into() });
        match request {
            Request::Send { id, frame, path } => {
                // With no stamp Nav2 takes the latest transforms, however long the leg takes.
                let path = encode::path(&path, &encode::header(&frame, Time::default()));
                let request = A::make_goal_request_msg(uuid(id), goal(path));
                let read =
                    move |reply| Reply::Accepted(id, A::destructure_goal_response_msg(reply).0);
                self.send_goal.call(request, SILENCE).map(move |reply| reply.map(read)).boxed()
            }
            Request::Cancel(id) => {
                let goal_info = GoalInfo { goal_id: uuid(id), stamp: Time::default() };
                let read = move |reply: CancelGoal::Response| {
                    let is_gone = reply.return_code > CancelGoal::Response::ERROR_REJECTED as i8;
                    Reply::Cancelled(id, is_gone)
                };
                let reply = self.cancel_goal.call(CancelGoal::Request { goal_info }, SILENCE);
                reply.map(move |reply| reply.map(read)).boxed()
            }
            Request::GetResult(id) => {
                let read = move |reply| {
                    let (status, result) = A::destructure_result_response_msg(reply);
                    Reply::Result(id, outcome(server, status, &json!(result)))
                };
                let reply = self.get_result.call(A::make_result_request_msg(uuid(id)), SILENCE);
                reply.map(move |reply| reply.map(read)).boxed()
            }
        }
    }
}

const ACCEPTED: i8 = action_msgs::GoalStatus::STATUS_ACCEPTED as i8;
const EXECUTING: i8 = action_msgs::GoalStatus::STATUS_EXECUTING as i8;
const CANCELING: i8 = action_msgs::GoalStatus::STATUS_CANCELING as i8;
const SUCCEEDED: i8 = action_msgs::GoalStatus::STATUS_SUCCEEDED as i8;
const CANCELED: i8 = action_msgs::GoalStatus::STATUS_CANCELED as i8;
const ABORTED: i8 = action_msgs::GoalStatus::STATUS_ABORTED as i8;

pub fn statuses(GoalStatusArray { mut status_list }: GoalStatusArray) -> Reply {
    status_list.sort_by_key(|goal| (goal.goal_info.stamp.sec, goal.goal_info.stamp.nanosec));
    let read = |goal: action_msgs::GoalStatus| {
        let status = match goal.status {
            ACCEPTED | EXECUTING => GoalStatus::Active,
            CANCELING => GoalStatus::Cancelling,
            CANCELED => GoalStatus::Cancelled,
            _ => GoalStatus::Ended,
        };
        Some((goal.goal_info.goal_id.uuid.try_into().ok()?, status))
    };
    Reply::Statuses(status_list.into_iter().filter_map(read).collect())
}

fn outcome(server: Server, status: i8, result: &serde_json::Value) -> Outcome {
    match status {
        SUCCEEDED => Outcome::Succeeded,
        CANCELED => Outcome::Cancelled,
        ABORTED => {
            let code = result["error_code"].as_u64().unwrap_or(0) as u16;
            let message = result["error_msg"].as_str().filter(|text| !text.is_empty());
            let cause = message.or(meaning(code)).map(|cause| format!(": {}", printable(cause)));
            let number = (code != 0).then(|| format!(" (error {code})"));
            let [cause, number] = [cause, number].map(Option::unwrap_or_default);
            let blame = match code {
                0 => Blame::Unknown,
                101 | 102 | 107 | 201 | 202 => Blame::Nav2,
                _ => Blame::Goal,
            };
            Outcome::Aborted(format!("Nav2's {} gave up{cause}{number}", server.action()), blame)
        }
        _ => Outcome::Lost,
    }
}

/// Nav2's last error code in a reason that holds one.
pub fn error_code(reason: &str) -> Option<u16> {
    reason.rsplit_once("(error ")?.1.split_once(')')?.0.parse().ok()
}

/// Jazzy's servers give a code, and leave the message blank.
fn meaning(code: u16) -> Option<&'static str> {
    Some(match code {
        101 => "there is no such controller",
        102 | 202 => "a transform is missing or old",
        103 => "the path is invalid",
        104 => "the controller's patience ran out",
        105 => "the robot failed to make progress",
        106 => "the controller found no valid command",
        107 => "the local costmap is not updated",
        201 => "there is no such planner",
        203 => "the start is outside the costmap",
        204 => "the goal is outside the costmap",
        205 => "the start is occupied",
        206 => "the goal is occupied",
        207 => "its planner timed out",
        208 => "its planner found no path",
        _ => return None,
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn raw_costs_get_the_values_of_the_topic() {
        let costmap = Costmap { data: vec![0, 1, 128, 252, 253, 254, 255], ..Costmap::default() };
        assert_eq!(as_published(costmap).data, [0, 1, 50, 98, 99, 100, -1]);
    }

    #[test]
    fn a_result_of_any_release_gives_a_reason() {
        for (result, tail, code) in [
            (json!({"result": {}}), "gave up", None),
            (json!({"error_code": 105, "error_msg": ""}), "make progress (error 105)", Some(105)),
            (json!({"error_code": 9, "error_msg": "a\0b"}), "b (error 9)", Some(9)),
        ] {
            let Outcome::Aborted(reason, _) = outcome(Server::Controller, ABORTED, &result) else {
                panic!("{result} is no failure");
            };
            assert!(reason.ends_with(tail) && !reason.contains('\0'), "{result}");
            assert_eq!(error_code(&reason), code);
        }
    }
}
