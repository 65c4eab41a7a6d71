//! The actions `~/plan_mission` and `~/plan_request`, which differ only in their messages.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use r2r::builtin_interfaces::msg::{self as builtin, Time};
use r2r::sstar_planner::action::{PlanMission, PlanRequest};
use r2r::sstar_planner::msg::{MissionRequest, Plan};
use r2r::{Node, WrappedActionTypeSupport};

use super::{action, encode};
use crate::executor::{Answer, GoalId, Status};
use crate::{Progress, Stage};

/// Feedback goes out when it changes, and at least this often.
const HEARTBEAT: Duration = Duration::from_millis(500);

/// The messages of one of them.
pub trait Planning: WrappedActionTypeSupport + 'static {
    const NAME: &str;

    fn request(goal: Self::Goal) -> MissionRequest;
    fn result(answer: &Answer, plan: Plan) -> Self::Result;
    fn feedback(feedback: PlanMission::Feedback) -> Self::Feedback;
}

impl Planning for PlanMission::Action {
    const NAME: &str = "~/plan_mission";

    fn request(goal: PlanMission::Goal) -> MissionRequest {
        MissionRequest { mission: goal.mission, ..Default::default() }
    }

    fn result(_: &Answer, plan: Plan) -> PlanMission::Result {
        PlanMission::Result { plan }
    }

    fn feedback(feedback: PlanMission::Feedback) -> PlanMission::Feedback {
        feedback
    }
}

impl Planning for PlanRequest::Action {
    const NAME: &str = "~/plan_request";

    fn request(goal: PlanRequest::Goal) -> MissionRequest {
        goal.request
    }

    fn result(answer: &Answer, plan: Plan) -> PlanRequest::Result {
        PlanRequest::Result { report: encode::report(answer, plan) }
    }

    fn feedback(feedback: PlanMission::Feedback) -> PlanRequest::Feedback {
        let PlanMission::Feedback { stage, best_cost, elapsed } = feedback;
        PlanRequest::Feedback { stage, best_cost, elapsed }
    }
}

pub struct PlanAction<A: Planning> {
    pub server: action::Server<A>,
    /// Its unanswered goals, each with the last feedback on it.
    unanswered: HashMap<GoalId, Option<(Progress, Instant)>>,
}

/// What a call asks of the node's state.
pub enum Asked {
    Plan(GoalId, Box<MissionRequest>),
    Cancel(Vec<GoalId>),
}

impl<A: Planning> PlanAction<A> {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        Ok(Self { server: action::Server::new(node, A::NAME)?, unanswered: HashMap::new() })
    }

    pub fn take(&mut self, call: action::Call<A>, stamp: Time) -> Option<Asked> {
        match call {
            action::Call::Send(call) => {
                let (id, goal) = self.server.accept(call, stamp)?;
                self.unanswered.insert(id, None);
                Some(Asked::Plan(id, A::request(goal).into()))
            }
            action::Call::Cancel(call) => Some(Asked::Cancel(self.server.cancel(call))),
            action::Call::Result(call) => {
                self.server.give_result(call);
                None
            }
        }
    }

    pub fn has(&self, id: GoalId) -> bool {
        self.unanswered.contains_key(&id)
    }

    pub fn finish(&mut self, id: GoalId, answer: Answer, stamp: Time, now: Instant) {
        self.unanswered.remove(&id);
        let has_succeeded = answer.status == Status::Ok;
        let result = move || {
            A::result(&answer, encode::plan(&answer, &encode::header(&answer.frame, stamp.clone())))
        };
        self.server.finish(id, has_succeeded, result, now);
    }

    pub fn report(&mut self, id: GoalId, progress: Progress, accepted: Instant, now: Instant) {
        let Some(last) = self.unanswered.get_mut(&id) else { return };
        if last.is_some_and(|(last, time)| last == progress && now < time + HEARTBEAT) {
            return;
        }
        *last = Some((progress, now));
        let stage = match progress.stage {
            Stage::Waiting => PlanMission::Feedback::WAITING as u8,
            Stage::Tree => PlanMission::Feedback::TREE as u8,
            Stage::Order => PlanMission::Feedback::ORDER as u8,
            Stage::Path => PlanMission::Feedback::PATH as u8,
        };
        let time = now - accepted;
        let elapsed =
            builtin::Duration { sec: time.as_secs() as i32, nanosec: time.subsec_nanos() };
        let best_cost = progress.best_cost.into_iter().collect();
        self.server.report(id, A::feedback(PlanMission::Feedback { stage, best_cost, elapsed }));
    }
}
