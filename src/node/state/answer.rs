//! What the node says about a mission: a plan, or why there is none.

use std::fmt::Write;

use crate::{Error, ErrorKind, Goal, Place, Plan, Route, Stopped};

/// The status codes of `msg/Plan.msg`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Status {
    #[default]
    Idle,
    Ok,
    Completed,
    Replanning,
    NoMap,
    InvalidMap,
    InvalidMission,
    InvalidParameter,
    UnknownFrame,
    StartBlocked,
    EndUnreachable,
    GoalUnreachable,
    Cancelled,
    Busy,
    InternalError,
}

impl Status {
    pub fn is_failure(self) -> bool {
        !matches!(self, Self::Idle | Self::Ok | Self::Completed | Self::Replanning)
    }
}

/// Why there is no route.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Reason {
    pub status: Status,
    pub message: String,
}

impl Reason {
    pub fn new(status: Status, message: impl Into<String>) -> Self {
        Self { status, message: message.into() }
    }
}

impl From<Error> for Reason {
    fn from(error: Error) -> Self {
        let status = match error.kind() {
            ErrorKind::InvalidMap => Status::InvalidMap,
            ErrorKind::InvalidMission => Status::InvalidMission,
            ErrorKind::InvalidParameter => Status::InvalidParameter,
            ErrorKind::StartBlocked => Status::StartBlocked,
            ErrorKind::EndUnreachable => Status::EndUnreachable,
            ErrorKind::GoalUnreachable => Status::GoalUnreachable,
            ErrorKind::Cancelled => Status::Cancelled,
            ErrorKind::Output => Status::InternalError,
        };
        Self::new(status, error.to_string())
    }
}

/// The content of a `Plan` message.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Answer {
    pub mission_id: String,
    /// The frame of `goals` and `plan`.
    pub frame: String,
    pub status: Status,
    pub message: String,
    /// Every goal index refers to this list.
    pub goals: Vec<Goal>,
    pub reached: Vec<usize>,
    /// Has routes only if `status` is `Ok`.
    pub plan: Plan,
}

impl Answer {
    /// The answer to a request whose goals never reached the map.
    pub fn refusal(mission_id: &str, frame: &str, reason: Reason) -> Self {
        let Reason { status, message } = reason;
        let (mission_id, frame) = (mission_id.into(), frame.into());
        Self { mission_id, frame, status, message, ..Self::default() }
    }

    /// The same mission with its routes taken away.
    pub fn withdrawn(&self, reason: Reason) -> Self {
        Self {
            goals: self.goals.clone(),
            reached: self.reached.clone(),
            ..Self::refusal(&self.mission_id, &self.frame, reason)
        }
    }

    /// The route, unless there is none or the mission is a fleet's.
    pub fn lone_route(&self) -> Option<&Route> {
        self.plan.routes.first().filter(|route| route.robot.is_empty())
    }
}

/// A plan in one line, with all that a user should not overlook.
pub fn summary(plan: &Plan) -> String {
    let served: usize = plan.routes.iter().map(|route| route.order.len()).sum();
    let length: f64 = plan.routes.iter().map(|route| route.length).sum();
    let plural = if served == 1 { "" } else { "s" };
    let mut line = format!("{served} goal{plural}, {length:.1} m, cost {:.2}", plan.cost);
    if plan.lower_bound > 0.0 {
        // Rounded up, so that the claim stays true.
        let gap = (1000.0 * (plan.cost / plan.lower_bound - 1.0) - 1e-6).ceil().abs() / 10.0;
        let _ = write!(line, ", at most {gap:.1}% above optimal");
    }
    let skipped = plan.skipped.iter().map(|s| format!("skipped goal {}: {}", s.index, s.reason));
    let moved = plan.moved.iter().map(|moved| {
        let place = match moved.place {
            Place::Start(_) => "a start".into(),
            Place::Goal(index) => format!("goal {index}"),
            Place::End(_) => "an end".into(),
        };
        format!("moved {place} by {:.2} m to a free cell", moved.distance)
    });
    let mut remarks = skipped.chain(moved);
    for remark in remarks.by_ref().take(3) {
        let _ = write!(line, "; {remark}");
    }
    if remarks.next().is_some() {
        let (skipped, moved) = (plan.skipped.len(), plan.moved.len());
        let _ = write!(line, "; {skipped} skipped and {moved} moved in all");
    }
    if plan.stopped == Some(Stopped::TimeLimit) {
        line += "; time_limit stopped the search for a better order";
    }
    line
}
