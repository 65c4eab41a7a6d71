//! The status codes, and the reasons that go with them.

use crate::{Error, ErrorKind};

/// The status codes of `msg/Plan.msg`, in its order: the failures come last.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Status {
    #[default]
    Idle,
    Ok,
    Completed,
    Replanning,
    Waiting,
    AtGoal,
    Paused,
    Charging,
    NoMap,
    InvalidMap,
    InvalidMission,
    InvalidParameter,
    UnknownFrame,
    StartBlocked,
    EndUnreachable,
    GoalUnreachable,
    NoPose,
    NavigationFailed,
    Unsafe,
    Cancelled,
    Busy,
    InternalError,
}

impl Status {
    pub fn is_failure(self) -> bool {
        self >= Self::NoMap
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
            ErrorKind::EndUnreachable | ErrorKind::OutOfRange => Status::EndUnreachable,
            ErrorKind::GoalUnreachable => Status::GoalUnreachable,
            ErrorKind::Cancelled => Status::Cancelled,
            ErrorKind::Unsafe => Status::Unsafe,
            ErrorKind::Output => Status::InternalError,
        };
        Self::new(status, error.to_string())
    }
}
