//! What can go wrong, as a kind for programs and a sentence for people.

use std::fmt;

/// The kind of an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// A map or graph is malformed, unreadable or past a limit.
    InvalidMap,
    /// A mission is malformed, unreadable or past a limit.
    InvalidMission,
    /// A parameter is unknown or has a value that it cannot take.
    InvalidParameter,
    /// A result could not be written.
    Output,
    /// A start is blocked, with no free cell within `goal_tolerance`.
    StartBlocked,
    /// No path leads from a start to its end.
    EndUnreachable,
    /// A goal cannot be reached and `on_unreachable` is `fail`.
    GoalUnreachable,
    /// The plan was cancelled before it had a route.
    Cancelled,
    /// No way was found to keep a fleet's robots `separation` apart.
    Unsafe,
    /// A robot has not the charge to get to its end, even with charging.
    OutOfRange,
}

/// A failure whose message names the cause.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
}

impl fmt::Display for Error {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

pub(crate) type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into() }
    }

    pub(crate) fn map(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidMap, message)
    }

    pub(crate) fn mission(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidMission, message)
    }

    pub(crate) fn parameter(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::InvalidParameter, message)
    }

    pub(crate) fn cancelled() -> Self {
        Self::new(ErrorKind::Cancelled, "cancelled before a route was found")
    }

    /// The kind of failure.
    #[must_use]
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }
}
