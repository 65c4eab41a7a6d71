//! The goals and the end that cannot be reached now, and how long they are waited for.

use std::collections::BTreeMap;
use std::time::Duration;

use super::progress::{GoalState, Progress};
use super::remainder::Planned;
use crate::SkipReason;

/// A robot stands at least this long before it gives up, since the map may not have caught up with
/// what it now sees.
const LEAST_WAIT: Duration = Duration::from_secs(2);

/// The parameter `patience`, with the time that a driver needs to clear its costmaps.
pub(super) fn with_driver(patience: f64) -> Duration {
    Duration::from_secs_f64(patience).max(LEAST_WAIT)
}

pub struct ShutEnd {
    pub why: String,
    since: Duration,
    /// It is still driven to if it opens, since a robot has nothing else to do.
    pub is_given_up: bool,
}

/// Times are the clock's mission time.
#[derive(Default)]
pub struct Patience {
    /// Each goal that the last plan left out, why, and since when every plan has.
    goals: BTreeMap<usize, (SkipReason, Duration)>,
    pub end: Option<ShutEnd>,
    now: Duration,
}

impl Patience {
    /// While no plans are made, nobody knows what is shut, so that time does not count.
    pub fn set_time(&mut self, now: Duration, is_planning_on: bool) {
        let passed = now.saturating_sub(std::mem::replace(&mut self.now, now));
        if !is_planning_on {
            let goals = self.goals.values_mut().map(|(_, since)| since);
            for since in goals.chain(self.end.as_mut().map(|end| &mut end.since)) {
                *since = now.min(*since + passed);
            }
        }
    }

    pub fn update(&mut self, planned: &Planned, now: Duration) {
        let since = |goal| self.goals.get(&goal).map_or(now, |&(_, since)| since);
        let skipped = planned.plan.skipped.iter();
        self.goals = skipped.map(|goal| (goal.index, (goal.reason, since(goal.index)))).collect();
        let before = self.end.take();
        self.end = planned.shut_end.clone().map(|why| match before {
            Some(before) => ShutEnd { why, ..before },
            None => ShutEnd { why, since: now, is_given_up: false },
        });
    }

    pub fn goals(&self) -> impl Iterator<Item = (usize, SkipReason)> {
        self.goals.iter().map(|(&goal, &(reason, _))| (goal, reason))
    }

    pub fn forget(&mut self, goal: usize) {
        self.goals.remove(&goal);
    }

    /// Whether a robot has to wait before it heads for `next`, or with `None` for its end.
    pub fn holds_back(&self, next: Option<usize>, keep_order: bool) -> bool {
        match (next, self.goals.keys().next()) {
            (Some(next), first) => keep_order && first.is_some_and(|&first| first < next),
            (None, first) => first.is_some() || self.end.is_some(),
        }
    }

    /// When a robot that has stood since `stopped` next gives something up, and which goal that is.
    /// `None` stands for its end, which comes last.
    pub fn deadline(
        &self,
        stopped: Duration,
        patience: Duration,
        keep_order: bool,
    ) -> Option<(Duration, Option<usize>)> {
        let awaited = self.goals.iter().take(if keep_order { 1 } else { usize::MAX });
        let goal = awaited.map(|(&goal, &(_, since))| (since, Some(goal))).min();
        let end = self.end.as_ref().filter(|end| !end.is_given_up).map(|end| (end.since, None));
        let (since, goal) = goal.or(end)?;
        Some(((since + patience).max(stopped + patience.min(LEAST_WAIT)), goal))
    }

    pub fn give_up(&mut self, goal: usize, progress: &mut Progress) {
        if let Some((reason, _)) = self.goals.remove(&goal) {
            progress.goals[goal].state = GoalState::GivenUp(reason);
        }
    }
}
