//! What the node says about a mission: a plan, or why there is none.

use std::collections::BTreeMap;
use std::fmt::Write;

use super::status::{Reason, Status};
use crate::executor::mission::TrackedMission;
use crate::executor::mission::progress::{GoalProgress, GoalState};
use crate::io::text::{clock, counted};
use crate::{Goal, Laps, Place, Plan, Route, Stopped};

/// The states of `msg/RobotReport.msg`.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Activity {
    #[default]
    Planning,
    Unfollowed,
    Driving,
    AtGoal,
    Waiting,
    Paused,
    NoPose,
    NoRoute,
    Finished,
    Held,
    Stuck,
    Withdrawn,
    Charging,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct RobotReport {
    pub name: String,
    pub activity: Activity,
    /// The goal that it heads for, waits for or stays at.
    pub goal: Option<usize>,
    /// The robots for which it is held.
    pub waits_for: Vec<String>,
    /// The charger at which it charges, and the percent of its range that it has.
    pub charger: Option<usize>,
    pub charge: Option<u8>,
}

/// The content of a `MissionReport` message, and so of a `Plan`.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Answer {
    pub mission_id: String,
    /// The frame of `goals` and `plan`.
    pub frame: String,
    pub status: Status,
    pub message: String,
    /// Every goal index refers to this list.
    pub goals: Vec<Goal>,
    /// One for each goal.
    pub progress: Vec<GoalProgress>,
    pub reached: Vec<usize>,
    /// The reason for each goal that has failed.
    pub failures: BTreeMap<usize, String>,
    pub earlier_laps: u32,
    pub laps: Laps,
    pub robots: Vec<RobotReport>,
    pub warnings: Vec<String>,
    /// Has routes only if some robot has one. `progress` says which goals are left out.
    pub plan: Plan,
}

impl Answer {
    /// The answer to a request whose goals never reached the map.
    pub fn refusal(mission_id: &str, frame: &str, reason: Reason) -> Self {
        let Reason { status, message } = reason;
        let (mission_id, frame) = (mission_id.into(), frame.into());
        Self { mission_id, frame, status, message, ..Self::default() }
    }

    /// A mission's goals and progress, with no routes.
    pub fn about(tracked: &TrackedMission, reason: Reason) -> Self {
        let TrackedMission { request, progress, .. } = tracked;
        Self {
            goals: request.mission.goals.clone(),
            progress: progress.goals.clone(),
            reached: progress.reached.clone(),
            failures: progress.failures.clone(),
            earlier_laps: progress.earlier_laps,
            laps: request.mission.laps,
            ..Self::refusal(&request.id, &request.frame, reason)
        }
    }

    /// The route, unless there is none or the mission is a fleet's.
    pub fn single_route(&self) -> Option<&Route> {
        self.plan.routes.first().filter(|route| route.robot.is_empty())
    }

    /// The goals that are neither reached nor on a route, each with its state and the reason.
    pub fn omitted(&self) -> impl Iterator<Item = (usize, GoalState, String)> {
        let goals = self.progress.iter().enumerate();
        goals.filter_map(|(index, &GoalProgress { state, .. })| {
            let reason = match state {
                GoalState::Pending | GoalState::Reached => return None,
                GoalState::Blocked(reason) => reason.to_string(),
                GoalState::Abandoned(reason) => format!("given up, since {reason}"),
                GoalState::Skipped => "the operator skipped it".into(),
                GoalState::Failed | GoalState::ActionFailed => {
                    format!("given up, since {}", self.failures[&index])
                }
            };
            Some((index, state, reason))
        })
    }

    /// The same without the tasks that have ended. Those are reported with the tasks, and must not keep a
    /// warning up for the rest of the day.
    pub fn missed(&self) -> impl Iterator<Item = (usize, GoalState, String)> {
        self.omitted().filter(|&(index, state, _)| {
            self.goals[index].task.is_none() || matches!(state, GoalState::Blocked(_))
        })
    }

    /// Adds to the message all that a user should not overlook.
    pub fn add_remarks(&mut self) {
        let skipped = self.missed().map(|(index, _, why)| format!("skipped goal {index}: {why}"));
        let moved = self.plan.moved.iter().map(|moved| {
            let place = match moved.place {
                Place::Start(_) => "a start".into(),
                Place::Goal(index) => format!("goal {index}"),
                Place::End(_) => "an end".into(),
            };
            format!("moved {place} by {:.2} m to a free cell", moved.distance)
        });
        let mut remarks: Vec<_> = skipped.chain(moved).take(4).collect();
        if let Some(fourth) = remarks.get_mut(3) {
            let (skipped, moved) = (self.missed().count(), self.plan.moved.len());
            *fourth = format!("{skipped} skipped and {moved} moved in all");
        }
        if self.plan.stopped == Some(Stopped::TimeLimit) {
            remarks.push("time_limit stopped the search for a better order".into());
        }
        for remark in remarks.iter().chain(&self.warnings) {
            if *remark != self.message {
                let _ = write!(self.message, "; {remark}");
            }
        }
    }
}

/// A plan's size and quality in one line.
pub fn summary(plan: &Plan) -> String {
    let served: usize = plan.routes.iter().map(|route| route.order.len()).sum();
    let length: f64 = plan.routes.iter().map(|route| route.length).sum();
    let mut line = format!("{}, {length:.1} m, cost {:.2}", counted(served, "goal"), plan.cost);
    if let Some(seconds) = plan.timed_duration() {
        let _ = write!(line, ", done in {}", clock(seconds));
    }
    let stops: usize = plan.routes.iter().map(|route| route.charges.len()).sum();
    if stops > 0 {
        let _ = write!(line, " with {} to charge", counted(stops, "stop"));
    }
    let (cost, bound) = plan.objective();
    // The bound does not count the ways to chargers.
    if bound > 0.0 && (served > 0 || stops == 0) {
        // Rounded up, so that the claim stays true.
        let gap = (1000.0 * (cost / bound - 1.0) - 1e-6).ceil().abs() / 10.0;
        let _ = write!(line, ", at most {gap:.1}% above optimal");
    }
    line
}
