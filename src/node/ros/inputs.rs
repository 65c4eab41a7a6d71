//! Every subscription and service.

use r2r::sstar_planner::action::{PlanMission, PlanRequest};
use r2r::sstar_planner::srv::{AddRobot, CancelTask, GetLeg, SubmitTasks, WithdrawRobot};
use r2r::std_srvs::srv::Trigger;
use r2r::visualization_msgs::msg::InteractiveMarkerFeedback;
use r2r::visualization_msgs::srv::GetInteractiveMarkers;
use r2r::{Node, ServiceRequest};
use tokio::sync::mpsc::UnboundedSender;

use super::arguments::Arguments;
use super::endpoints::BURST;
use super::plan_action::Planning;
use super::sources::Qos::{BestEffort, Latched, Reliable};
use super::sources::Sources;
use super::spin::Source;
use super::volumes::Received;
use super::{action, decode, parameters};
use crate::executor::{Command, Event, RobotCommand};

pub enum Input {
    /// A map's frame may be empty.
    Event(Event),
    #[cfg_attr(not(feature = "octomap"), expect(dead_code, reason = "it has no topic then"))]
    Octomap(Received),
    /// With its frame.
    Cloud(String, Received),
    Operator(OperatorCall),
    Driver(ServiceRequest<GetLeg::Service>),
    PlanMission(action::Call<PlanMission::Action>),
    PlanRequest(action::Call<PlanRequest::Action>),
    Parameters(parameters::Call),
}

pub enum OperatorCall {
    Command(Command, ServiceRequest<Trigger::Service>),
    AddRobot(ServiceRequest<AddRobot::Service>),
    WithdrawRobot(ServiceRequest<WithdrawRobot::Service>),
    SubmitTasks(ServiceRequest<SubmitTasks::Service>),
    CancelTask(ServiceRequest<CancelTask::Service>),
    Save(ServiceRequest<Trigger::Service>),
    /// Where a mission was saved or why it was not, and who asked.
    Saved(Result<String, String>, Option<ServiceRequest<Trigger::Service>>),
    Feedback(InteractiveMarkerFeedback),
    Handles(ServiceRequest<GetInteractiveMarkers::Service>),
}

const COMMANDS: [(&str, Command); 5] = [
    ("~/clear", Command::Clear),
    ("~/undo", Command::Undo),
    ("~/pause", Command::Pause),
    ("~/resume", Command::Resume),
    ("~/skip", Command::Skip),
];

const ROBOT_COMMANDS: [(&str, RobotCommand); 3] = [
    ("pause", RobotCommand::Pause),
    ("resume", RobotCommand::Resume),
    ("skip", RobotCommand::Skip),
];

/// Subscribes to everything. The sources feed `queue`.
pub fn connect(
    node: &mut Node,
    arguments: &Arguments,
    queue: &UnboundedSender<Input>,
) -> r2r::Result<Vec<Source>> {
    let initial_pose = format!("{}/initialpose", node.namespace()?.trim_end_matches('/'));
    let mut sources = Sources::new(node, queue);
    let event = Input::Event;
    let (any, reliable) = (&[BestEffort, Reliable, Latched], &[Reliable, Latched]);
    sources
        .subscribe("/tf", &any[..2], BURST, move |tf, _| event(decode::transforms(tf, false)))?;
    sources
        .subscribe("/tf_static", any, BURST, move |tf, _| event(decode::transforms(tf, true)))?;
    sources.subscribe("map", any, 1, move |map, kind| event(decode::map(map, kind == Latched)))?;
    sources.subscribe("map_updates", any, BURST, move |patch, kind| {
        event(decode::patch(patch, kind == Latched))
    })?;
    subscribe_to_battery(&mut sources, "battery_state", "")?;
    let estimate = move |pose| event(decode::initial_pose(&pose));
    // r2r cannot say what a name is remapped to.
    if arguments.options().any(|(_, rule)| rule.contains("initialpose")) {
        sources.subscribe("initialpose", reliable, 1, move |pose, _| estimate(pose))?;
    } else {
        sources.subscribe_as_offered("initialpose", initial_pose, estimate)?;
    }
    sources.subscribe("~/mission", reliable, 10, move |mission, kind| {
        event(decode::mission(mission, kind == Latched))
    })?;
    sources.subscribe("~/request", reliable, 10, move |request, kind| {
        event(decode::mission_request(request, kind == Latched))
    })?;
    sources.subscribe("~/task_mission", reliable, 10, move |mission, kind| {
        event(decode::task_mission(mission, kind == Latched))
    })?;
    sources.subscribe("~/goals", reliable, 10, move |goals, kind| {
        event(decode::goals(&goals, kind == Latched))
    })?;
    sources.subscribe("goal_pose", &[Reliable], BURST, move |pose, _| {
        event(decode::goal_pose(&pose))
    })?;
    sources.subscribe("clicked_point", &[Reliable], BURST, move |point, _| {
        event(decode::clicked_point(&point))
    })?;
    sources.subscribe("~/floor_point", &[Reliable], BURST, move |point, _| {
        event(decode::floor_point(point))
    })?;
    for (name, command) in COMMANDS {
        sources.serve(name, move |call| {
            Input::Operator(OperatorCall::Command(command.clone(), call))
        })?;
    }
    sources.serve("~/add_robot", |call| Input::Operator(OperatorCall::AddRobot(call)))?;
    sources.serve("~/withdraw_robot", |call| Input::Operator(OperatorCall::WithdrawRobot(call)))?;
    sources.serve("~/submit_tasks", |call| Input::Operator(OperatorCall::SubmitTasks(call)))?;
    sources.serve("~/cancel_task", |call| Input::Operator(OperatorCall::CancelTask(call)))?;
    sources.serve("~/save", |call| Input::Operator(OperatorCall::Save(call)))?;
    sources.subscribe("~/edit/feedback", &[Reliable], BURST, |it, _| {
        Input::Operator(OperatorCall::Feedback(it))
    })?;
    sources.serve("~/edit/get_interactive_markers", |call| {
        Input::Operator(OperatorCall::Handles(call))
    })?;
    sources.serve("~/get_leg", Input::Driver)?;
    action::serve(&mut sources, PlanMission::Action::NAME, Input::PlanMission)?;
    action::serve(&mut sources, PlanRequest::Action::NAME, Input::PlanRequest)?;
    parameters::serve(&mut sources, Input::Parameters)?;
    Ok(sources.finish())
}

/// Best effort matches any publisher, and the next reading makes up for one that is lost.
pub fn subscribe_to_battery(
    sources: &mut Sources<Input>,
    topic: &str,
    robot: &str,
) -> r2r::Result<()> {
    let robot = robot.to_owned();
    sources.subscribe(topic, &[BestEffort], 1, move |state, _| {
        Input::Event(Event::Battery(robot.clone(), decode::battery(&state)))
    })
}

pub fn serve_robot(sources: &mut Sources<Input>, robot: &str) -> r2r::Result<()> {
    for (name, command) in ROBOT_COMMANDS {
        let command = Command::ForRobot(robot.into(), command);
        sources.serve(&format!("~/robots/{robot}/{name}"), move |call| {
            Input::Operator(OperatorCall::Command(command.clone(), call))
        })?;
    }
    Ok(())
}
