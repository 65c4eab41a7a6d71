//! The driver's goals on one of Nav2's action servers.
//!
//! Any request or reply may be lost, and a server carries out a goal whose reply is. So a goal is
//! asked after until it ends, and one that is no longer wanted is cancelled until it is gone.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use crate::Pose;
use crate::executor::GoalId;

/// Every goal's id begins so, by which a driver knows what an earlier one left running.
const MARK: [u8; 4] = *b"S*ND";
/// The time between two questions to the server.
const PROBE: Duration = Duration::from_secs(1);
/// A server that has not answered for this long is down.
pub const SILENCE: Duration = Duration::from_secs(3);
/// How many replaced goals are remembered. A server ends one as soon as the next comes.
const REPLACED: usize = 4;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum GoalStatus {
    Active,
    Cancelling,
    Cancelled,
    Ended,
}

/// What Nav2's error code says of the cause of a failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Blame {
    Goal,
    /// Its own condition, such as a TF error or a wrong plugin id. Any other goal would fail too.
    Nav2,
    /// There is no code. That is so when a server is deactivated, and for every failure on Humble.
    Unknown,
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Outcome {
    Succeeded,
    /// With Nav2's reason.
    Aborted(String, Blame),
    /// By someone else.
    Cancelled,
    /// Someone else's goal has taken its place.
    Preempted,
    Refused,
    /// The server does not know it, or is down.
    Lost,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Request {
    Send { id: GoalId, frame: String, path: Vec<Pose> },
    Cancel(GoalId),
    GetResult(GoalId),
}

pub enum Reply {
    Accepted(GoalId, bool),
    /// Whether the server says that there is nothing to cancel.
    Cancelled(GoalId, bool),
    Result(GoalId, Outcome),
    /// The server's goals, oldest first.
    Statuses(Vec<(GoalId, GoalStatus)>),
}

struct Goal {
    id: GoalId,
    is_accepted: bool,
    asked: Instant,
    /// The server's goals when it was sent.
    earlier: Vec<GoalId>,
}

struct Unwanted {
    id: GoalId,
    since: Instant,
    cancelled: Option<Instant>,
}

#[derive(Default)]
pub struct ActionClient {
    goal: Option<Goal>,
    replaced: VecDeque<GoalId>,
    unwanted: Vec<Unwanted>,
    statuses: Vec<(GoalId, GoalStatus)>,
    answered: Option<Instant>,
    probed: Option<Instant>,
    outcome: Option<Outcome>,
    requests: Vec<Request>,
}

impl ActionClient {
    pub fn is_up(&self, now: Instant) -> bool {
        self.answered.is_some_and(|answered| now < answered + SILENCE)
    }

    pub fn has_died(&self, now: Instant) -> bool {
        self.answered.is_some() && !self.is_up(now)
    }

    /// Whether no goal is being cancelled, bar those that the server will not end.
    pub fn has_stopped(&self, now: Instant) -> bool {
        self.unwanted.iter().all(|goal| now >= goal.since + SILENCE)
    }

    /// Whether a goal could neither overtake the last, nor be ended along with it.
    pub fn can_send(&self, now: Instant) -> bool {
        self.has_stopped(now) && self.goal.as_ref().is_none_or(|goal| goal.is_accepted)
    }

    /// Whether the server has taken the goal.
    pub fn is_running(&self) -> bool {
        self.goal.as_ref().is_some_and(|goal| goal.is_accepted)
    }

    /// Whether the server's newest goal, whosever it is, was cancelled.
    pub fn was_last_cancelled(&self) -> bool {
        matches!(self.statuses.last(), Some((_, GoalStatus::Cancelled)))
    }

    /// The new goal takes the place of the old one with no stop.
    pub fn send(&mut self, frame: &str, path: Vec<Pose>, now: Instant) {
        let mut id = fastrand::u128(..).to_le_bytes();
        id[..MARK.len()].copy_from_slice(&MARK);
        let earlier = self.statuses.iter().map(|&(id, _)| id).collect();
        let old = self.goal.replace(Goal { id, is_accepted: false, asked: now, earlier });
        self.replaced.extend(old.map(|old| old.id));
        self.replaced.drain(..self.replaced.len().saturating_sub(REPLACED));
        self.requests.push(Request::Send { id, frame: frame.into(), path });
    }

    pub fn stop(&mut self, now: Instant) {
        let goals = self.replaced.drain(..).chain(self.goal.take().map(|goal| goal.id));
        self.unwanted.extend(goals.map(|id| Unwanted { id, since: now, cancelled: None }));
        self.outcome = None;
    }

    /// How the last goal has ended, once.
    pub fn take_outcome(&mut self) -> Option<Outcome> {
        self.outcome.take()
    }

    pub fn receive(&mut self, reply: Reply, now: Instant) {
        if !matches!(reply, Reply::Statuses(_)) {
            self.answered = Some(now);
        }
        let current = self.goal.as_mut();
        match reply {
            Reply::Accepted(id, is_accepted) => match current.filter(|goal| goal.id == id) {
                Some(goal) if is_accepted => goal.is_accepted = true,
                Some(_) => self.end(Outcome::Refused, now),
                None if is_accepted => self.cancel_stray(id, now),
                None => {}
            },
            Reply::Cancelled(id, is_gone) => self.unwanted.retain(|it| it.id != id || !is_gone),
            Reply::Result(id, outcome) if current.is_some_and(|goal| goal.id == id) => {
                let is_preempted = matches!(outcome, Outcome::Aborted(..)) && self.has_rival();
                self.end(if is_preempted { Outcome::Preempted } else { outcome }, now);
            }
            Reply::Result(..) => {}
            Reply::Statuses(statuses) => {
                self.statuses = statuses;
                for (id, status) in self.statuses.clone() {
                    self.note(id, status, now);
                }
            }
        }
    }

    fn note(&mut self, id: GoalId, status: GoalStatus, now: Instant) {
        let current = self.goal.as_mut().filter(|goal| goal.id == id);
        match (status, current) {
            (GoalStatus::Active, Some(goal)) => goal.is_accepted = true,
            (GoalStatus::Active, None) => self.cancel_stray(id, now),
            (GoalStatus::Ended, Some(_)) => self.requests.push(Request::GetResult(id)),
            (GoalStatus::Cancelling | GoalStatus::Cancelled, current)
                if current.is_some() || self.replaced.contains(&id) =>
            {
                self.end(Outcome::Cancelled, now);
            }
            (GoalStatus::Cancelling, _) => {}
            (GoalStatus::Ended | GoalStatus::Cancelled, _) => {
                self.replaced.retain(|&other| other != id);
                self.unwanted.retain(|goal| goal.id != id);
            }
        }
    }

    /// Cancels a running goal if it is a driver's, and no longer this one's.
    fn cancel_stray(&mut self, id: GoalId, now: Instant) {
        let is_known = self.replaced.contains(&id) || self.unwanted.iter().any(|it| it.id == id);
        if id.starts_with(&MARK) && !is_known {
            self.unwanted.push(Unwanted { id, since: now, cancelled: None });
        }
    }

    /// Whether someone else has sent a goal since, which still runs.
    fn has_rival(&self) -> bool {
        let is_rival = |goal: &Goal, &(id, status): &(GoalId, GoalStatus)| {
            status == GoalStatus::Active && !id.starts_with(&MARK) && !goal.earlier.contains(&id)
        };
        self.goal.iter().any(|goal| self.statuses.iter().any(|other| is_rival(goal, other)))
    }

    fn end(&mut self, outcome: Outcome, now: Instant) {
        if outcome != Outcome::Lost && outcome != Outcome::Cancelled {
            self.goal = None;
        }
        self.stop(now);
        self.outcome = Some(outcome);
    }

    /// What is due to be sent.
    pub fn advance(&mut self, now: Instant) -> Vec<Request> {
        if self.goal.is_some() && !self.is_up(now) {
            self.end(Outcome::Lost, now);
        }
        let is_due = |last: Option<Instant>| last.is_none_or(|last| now >= last + PROBE);
        for goal in self.unwanted.iter_mut().filter(|goal| is_due(goal.cancelled)) {
            goal.cancelled = Some(now);
            self.requests.push(Request::Cancel(goal.id));
        }
        // The answer comes when the goal ends, or at once from a server that has restarted.
        if let Some(goal) = self.goal.as_mut().filter(|goal| now >= goal.asked + 2 * PROBE) {
            goal.asked = now;
            self.requests.push(Request::GetResult(goal.id));
        }
        // No goal has this id, so a server that is up answers at once.
        if is_due(self.probed) {
            self.probed = Some(now);
            self.requests.push(Request::GetResult(GoalId::default()));
        }
        std::mem::take(&mut self.requests)
    }
}
