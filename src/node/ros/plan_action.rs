//! The action `~/plan_mission`.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use r2r::Node;
use r2r::builtin_interfaces::msg::{self as builtin, Time};
use r2r::sstar_planner::action::PlanMission::{self, Action, Feedback};

use super::{action, encode};
use crate::node::state::{Answer, GoalId, Status};
use crate::{Progress, Stage};

pub const NAME: &str = "~/plan_mission";
/// Feedback goes out when it changes, and at least this often.
const HEARTBEAT: Duration = Duration::from_millis(500);

pub type Call = action::Call<Action>;

pub struct PlanAction {
    pub server: action::Server<Action>,
    /// The last feedback on each unanswered goal.
    reported: HashMap<GoalId, (Progress, Instant)>,
}

impl PlanAction {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        Ok(Self { server: action::Server::new(node, NAME)?, reported: HashMap::new() })
    }

    pub fn finish(&mut self, id: GoalId, answer: Answer, stamp: Time, now: Instant) {
        self.reported.remove(&id);
        let has_succeeded = answer.status == Status::Ok;
        let result = move || PlanMission::Result {
            plan: encode::plan(&answer, &encode::header(&answer.frame, stamp.clone())),
        };
        self.server.finish(id, has_succeeded, result, now);
    }

    pub fn report(&mut self, id: GoalId, progress: Progress, accepted: Instant, now: Instant) {
        let last = self.reported.get(&id);
        if last.is_some_and(|&(last, time)| last == progress && now < time + HEARTBEAT) {
            return;
        }
        self.reported.insert(id, (progress, now));
        let stage = match progress.stage {
            Stage::Waiting => Feedback::WAITING as u8,
            Stage::Tree => Feedback::TREE as u8,
            Stage::Order => Feedback::ORDER as u8,
            Stage::Path => Feedback::PATH as u8,
        };
        let time = now - accepted;
        let elapsed =
            builtin::Duration { sec: time.as_secs() as i32, nanosec: time.subsec_nanos() };
        let best_cost = progress.best_cost.into_iter().collect();
        self.server.report(id, Feedback { stage, best_cost, elapsed });
    }
}
