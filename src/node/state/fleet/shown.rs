//! What was last published of a fleet, so that only news is published.

use std::collections::BTreeMap;
use std::time::Instant;

use crate::Pose;
use crate::node::state::answer::RobotReport;
use crate::node::state::driver::StopId;
use crate::node::state::status::Reason;

/// All that an answer says, but for the routes.
#[derive(PartialEq)]
pub(super) struct News {
    pub reason: Reason,
    pub robots: Vec<RobotReport>,
    pub warnings: Vec<String>,
    pub reached: usize,
}

/// A leg's stop and whether it begins before a turning point, and its first pose.
type ShownLeg = ((StopId, bool), Pose);

/// What was last published.
#[derive(Default)]
pub(super) struct Shown {
    pub answer: Option<(News, Instant)>,
    /// For each robot with a topic, its leg unless that was empty.
    pub legs: BTreeMap<String, Option<ShownLeg>>,
}
