//! What the executor is told, and what it asks for in return.

use super::jobs::{GoalId, Job, Outcome};
use super::mission::request::Request;
use super::mission::store::{Edit, Envelope, Snapshot};
use super::report::answer::Answer;
use super::report::status::Reason;
use super::robot::battery::Reading;
use super::robot::driver::DriverStatus;
use super::tasks::{ActionCall, TaskStatus};
use super::world::framed::{Framed, FramedMap};
use super::world::map_order::{Patch, Sent};
use super::world::tf::Link;
use crate::{Config, Point, Pose};

#[expect(clippy::large_enum_variant, reason = "each is handled at once")]
pub enum Event {
    Config(Config),
    /// The content of the state file.
    Restore(Box<Snapshot>),
    Map(Result<FramedMap, Reason>, Sent),
    Patch(Patch, Sent),
    Transforms(Vec<Link>),
    /// From the TF topics in the namespace of a fleet's robot.
    RobotTransforms(String, Vec<Link>),
    /// From the battery of the robot with this name. A single robot's name is empty.
    Battery(String, Reading),
    InitialPose(Framed<Point>),
    Edit(Edit, Option<Envelope>),
    /// A message that was meant as an edit is malformed.
    Malformed {
        mission_id: String,
        reason: Reason,
    },
    Driver(DriverStatus),
    ActionGoal(GoalId, Box<Request>),
    Cancel(GoalId),
    /// From the user's server, on the action at a goal.
    ActionResult(GoalId, Result<(), String>),
    Done(Outcome),
    /// Time has passed.
    Tick,
    Shutdown,
}

pub enum Effect {
    /// Run this job on another thread, and report its outcome as [`Event::Done`].
    Run(Job),
    /// Publish on every output topic. The leg is a single robot's.
    Show {
        answer: Answer,
        leg: Vec<Pose>,
    },
    /// Publish only on `~/next_leg`: the same leg, from the robot's present position.
    TrimLeg(Vec<Pose>),
    /// Publish the leg of a fleet's robot.
    RobotLeg(String, Vec<Pose>),
    /// Open the topics and services of these robots of a fleet, and close those of all others.
    Watch(Vec<String>),
    /// Publish only on `~/plan` and `~/report`, because only a robot's state of charge has changed.
    Report(Answer),
    /// Publish only on `~/plan` and `~/report`, because the route stays valid.
    Refuse(Answer),
    Reply(GoalId, Answer),
    /// Publish on `~/tasks`.
    Tasks(Vec<TaskStatus>),
    /// Call the user's action server, and report its answer as [`Event::ActionResult`].
    CallAction(Box<ActionCall>),
    /// Ask the server to cancel it. Its result is still wanted.
    CancelAction(GoalId),
    /// The same, but stop waiting for its result.
    DropAction(GoalId),
    /// Replace the state file.
    Save(Box<Snapshot>),
}
