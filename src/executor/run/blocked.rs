//! The goals and the ends that cannot be reached now, and for how long they have been waited for.

use std::collections::BTreeMap;
use std::time::Duration;

use crate::executor::jobs::Planned;
use crate::executor::mission::progress::{GoalState, Progress};
use crate::{SkipReason, Skipped};

/// A robot is stopped for at least this long before anything is abandoned, because the map may not
/// yet show what the robot now sees.
pub const LEAST_WAIT: Duration = Duration::from_secs(2);

/// One or more robots cannot reach their ends.
pub struct BlockedEnd {
    pub why: String,
    since: Duration,
    /// The robot still drives there if the way opens, since it has nothing else to do.
    pub is_abandoned: bool,
}

/// All times are mission times.
#[derive(Default)]
pub struct BlockedStops {
    /// Each goal that the last plan left out, why, and since when every plan has left it out.
    goals: BTreeMap<usize, (SkipReason, Duration)>,
    pub end: Option<BlockedEnd>,
    now: Duration,
}

impl BlockedStops {
    /// Time in which no robot is free to drive does not count as waiting.
    pub fn set_time(&mut self, now: Duration, is_anyone_free: bool) {
        let passed = now.saturating_sub(std::mem::replace(&mut self.now, now));
        if !is_anyone_free {
            let goals = self.goals.values_mut().map(|(_, since)| since);
            for since in goals.chain(self.end.as_mut().map(|end| &mut end.since)) {
                *since = now.min(*since + passed);
            }
        }
    }

    pub fn update(&mut self, planned: &Planned, now: Duration) {
        self.set_goals(planned.plan.skipped.iter().copied(), now);
        let before = self.end.take();
        self.end = planned.shortfalls.values().next().cloned().map(|why| match before {
            Some(before) => BlockedEnd { why, ..before },
            None => BlockedEnd { why, since: now, is_abandoned: false },
        });
    }

    pub fn set_goals(&mut self, skipped: impl Iterator<Item = Skipped>, now: Duration) {
        let since = |goal| self.goals.get(&goal).map_or(now, |&(_, since)| since);
        self.goals = skipped.map(|goal| (goal.index, (goal.reason, since(goal.index)))).collect();
    }

    pub fn reason(&self, goal: usize) -> Option<SkipReason> {
        self.goals.get(&goal).map(|&(reason, _)| reason)
    }

    pub fn is_empty(&self) -> bool {
        self.goals.is_empty() && self.end.is_none()
    }

    pub fn goals(&self) -> impl Iterator<Item = (usize, SkipReason)> {
        self.goals.iter().map(|(&goal, &(reason, _))| (goal, reason))
    }

    /// Forgets the goals that are no longer pending.
    pub fn forget_closed(&mut self, progress: &Progress) {
        self.goals.retain(|&goal, _| progress.is_pending(goal));
    }

    /// Whether a single robot has to wait before it drives to the goal `next`, or with `None` to its
    /// end.
    pub fn must_wait_before(&self, next: Option<usize>, keep_order: bool) -> bool {
        match (next, self.goals.keys().next()) {
            (Some(next), first) => keep_order && first.is_some_and(|&first| first < next),
            (None, _) => !self.is_empty(),
        }
    }

    /// Whether a goal, or with `None` the end, has been waited for long enough by robots that have
    /// been stopped since `stopped`.
    pub fn is_overdue(&self, goal: Option<usize>, stopped: Duration, patience: Duration) -> bool {
        let since = match goal {
            Some(goal) => self.goals.get(&goal).map(|&(_, since)| since),
            None => self.end.as_ref().filter(|end| !end.is_abandoned).map(|end| end.since),
        };
        since.is_some_and(|since| self.now >= since + patience)
            && self.now >= stopped + patience.min(LEAST_WAIT)
    }

    pub fn abandon(&mut self, goal: usize, progress: &mut Progress) {
        if let Some((reason, _)) = self.goals.remove(&goal) {
            progress.goals[goal].state = GoalState::Abandoned(reason);
        }
    }

    pub fn abandon_end(&mut self) {
        if let Some(end) = &mut self.end {
            end.is_abandoned = true;
        }
    }
}
