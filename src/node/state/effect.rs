//! What the state asks of the world outside.

use super::answer::Answer;
use super::job::{GoalId, Job};
use super::store::Snapshot;
use crate::Pose;

pub enum Effect {
    Run(Job),
    /// Publish on every output topic. The leg is a lone robot's.
    Show {
        answer: Answer,
        leg: Vec<Pose>,
    },
    /// Publish on `~/next_leg` alone: the same leg, from where the robot has got to.
    TrimLeg(Vec<Pose>),
    /// Publish a fleet robot's leg.
    RobotLeg(String, Vec<Pose>),
    /// Listen to the TF topics of these robots, and of no others.
    Watch(Vec<String>),
    /// Publish on `~/plan` and `~/report` alone, since the route stays.
    Refuse(Answer),
    Reply(GoalId, Answer),
    /// Replace the state file.
    Save(Box<Snapshot>),
}
