//! The server of `~/plan_mission`, built from the three services and two topics that an action is.
//!
//! r2r's own server will not do for a node that stays up. It never forgets a goal or its result,
//! its queues of ten lose goals that come at once, and it leaves a cancelled goal's status at
//! `CANCELING`.

use std::time::{Duration, Instant};

use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::builtin_interfaces::msg::{self as builtin, Time};
use r2r::sstar_planner::action::PlanMission::{self, Feedback, GetResult, SendGoal};
use r2r::sstar_planner::msg::Mission;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Node, Publisher, QosProfile, ServiceRequest};

use super::encode;
use super::endpoints::{BURST, LATCHED, publish, respond};
use super::sources::Sources;
use crate::node::state::{Answer, GoalId, MAX_UNANSWERED, Status};
use crate::{Progress, Stage};

const PREFIX: &str = "~/plan_mission/_action";
/// Feedback goes out when it changes, and at least this often.
const HEARTBEAT: Duration = Duration::from_millis(500);
/// How long a result waits for its client, and how many results may.
const UNFETCHED: (Duration, usize) = (Duration::from_secs(15 * 60), 2 * MAX_UNANSWERED);
/// The same for a result that has been fetched.
const FETCHED: (Duration, usize) = (Duration::from_secs(10), 16);

type Asker = ServiceRequest<GetResult::Service>;

pub enum Call {
    Send(ServiceRequest<SendGoal::Service>),
    Cancel(ServiceRequest<CancelGoal::Service>),
    Result(Asker),
}

pub fn serve<I: Send + 'static>(sources: &mut Sources<I>, input: fn(Call) -> I) -> r2r::Result<()> {
    sources.serve(&format!("{PREFIX}/send_goal"), move |call| input(Call::Send(call)))?;
    sources.serve(&format!("{PREFIX}/cancel_goal"), move |call| input(Call::Cancel(call)))?;
    sources.serve(&format!("{PREFIX}/get_result"), move |call| input(Call::Result(call)))
}

struct Outcome {
    status: i8,
    answer: Answer,
    stamp: Time,
}

enum Phase {
    Active {
        is_cancelled: bool,
        /// The clients that have asked for the result already.
        askers: Vec<Asker>,
        reported: Option<(Progress, Instant)>,
    },
    Done {
        outcome: Box<Outcome>,
        ended: Instant,
        is_fetched: bool,
    },
}

struct Goal {
    id: GoalId,
    accepted: Time,
    phase: Phase,
}

impl Goal {
    fn info(&self) -> GoalInfo {
        GoalInfo { goal_id: UUID { uuid: self.id.into() }, stamp: self.accepted.clone() }
    }

    fn status(&self) -> i8 {
        match self.phase {
            Phase::Active { is_cancelled: false, .. } => GoalStatus::STATUS_EXECUTING as i8,
            Phase::Active { is_cancelled: true, .. } => GoalStatus::STATUS_CANCELING as i8,
            Phase::Done { ref outcome, .. } => outcome.status,
        }
    }

    /// Sends the result now, or when there is one.
    fn give_result(&mut self, asker: Asker) {
        match &mut self.phase {
            Phase::Active { askers, .. } => askers.push(asker),
            Phase::Done { outcome, is_fetched, .. } => {
                let Outcome { status, answer, stamp } = &**outcome;
                let plan = encode::plan(answer, &encode::header(&answer.frame, stamp.clone()));
                let result = PlanMission::Result { plan };
                respond(asker, GetResult::Response { status: *status, result });
                *is_fetched = true;
            }
        }
    }
}

pub struct Server {
    feedback: Publisher<PlanMission::FeedbackMessage>,
    status: Publisher<GoalStatusArray>,
    /// Oldest first.
    goals: Vec<Goal>,
}

impl Server {
    pub fn new(node: &mut Node) -> r2r::Result<Self> {
        let burst = QosProfile::default().keep_last(BURST);
        Ok(Self {
            feedback: node.create_publisher(&format!("{PREFIX}/feedback"), burst)?,
            status: node.create_publisher(&format!("{PREFIX}/status"), LATCHED)?,
            goals: Vec::new(),
        })
    }

    fn find(&mut self, id: &[u8]) -> Option<&mut Goal> {
        self.goals.iter_mut().find(|goal| goal.id == id)
    }

    /// Accepts any goal with a new id, since only a result can say why a mission is refused.
    pub fn accept(
        &mut self,
        mut call: ServiceRequest<SendGoal::Service>,
        stamp: Time,
    ) -> Option<(GoalId, Mission)> {
        let mission = std::mem::take(&mut call.message.goal.mission);
        let id = GoalId::try_from(&call.message.goal_id.uuid[..]).ok();
        let id = id.filter(|id| self.find(id).is_none());
        respond(call, SendGoal::Response { accepted: id.is_some(), stamp: stamp.clone() });
        let phase = Phase::Active { is_cancelled: false, askers: Vec::new(), reported: None };
        self.goals.push(Goal { id: id?, accepted: stamp, phase });
        self.publish_status();
        Some((id?, mission))
    }

    /// Returns the goals to stop: the one named, and those accepted up to the time given, or all
    /// if there is neither.
    pub fn cancel(&mut self, call: ServiceRequest<CancelGoal::Service>) -> Vec<GoalId> {
        let GoalInfo { goal_id: UUID { uuid }, stamp } = &call.message.goal_info;
        let order = |time: &Time| (time.sec, time.nanosec);
        let (has_id, has_time) = (uuid.iter().any(|&byte| byte != 0), order(stamp) != (0, 0));
        let (mut ids, mut goals_canceling) = (Vec::new(), Vec::new());
        for goal in &mut self.goals {
            let is_meant = goal.id == uuid[..]
                || if has_time { order(&goal.accepted) <= order(stamp) } else { !has_id };
            if is_meant && let Phase::Active { is_cancelled, .. } = &mut goal.phase {
                *is_cancelled = true;
                ids.push(goal.id);
                goals_canceling.push(goal.info());
            }
        }
        let return_code = if !ids.is_empty() || !has_id {
            CancelGoal::Response::ERROR_NONE as i8
        } else if self.find(uuid).is_some() {
            CancelGoal::Response::ERROR_GOAL_TERMINATED as i8
        } else {
            CancelGoal::Response::ERROR_UNKNOWN_GOAL_ID as i8
        };
        respond(call, CancelGoal::Response { return_code, goals_canceling });
        self.publish_status();
        ids
    }

    pub fn give_result(&mut self, asker: Asker) {
        match self.find(&asker.message.goal_id.uuid) {
            Some(goal) => goal.give_result(asker),
            None => respond(asker, GetResult::Response::default()),
        }
    }

    pub fn finish(&mut self, id: GoalId, answer: Answer, stamp: Time, now: Instant) {
        let Some(goal) = self.find(&id) else { return };
        let Phase::Active { is_cancelled, askers, .. } = &mut goal.phase else { return };
        let status = match answer.status {
            _ if *is_cancelled => GoalStatus::STATUS_CANCELED as i8,
            Status::Ok => GoalStatus::STATUS_SUCCEEDED as i8,
            _ => GoalStatus::STATUS_ABORTED as i8,
        };
        let (askers, outcome) =
            (std::mem::take(askers), Box::new(Outcome { status, answer, stamp }));
        goal.phase = Phase::Done { outcome, ended: now, is_fetched: false };
        for asker in askers {
            goal.give_result(asker);
        }
        self.publish_status();
        self.forget_old(now);
    }

    pub fn report(&mut self, id: GoalId, progress: Progress, accepted: Instant, now: Instant) {
        let Some(Goal { phase: Phase::Active { reported, .. }, .. }) = self.find(&id) else {
            return;
        };
        if reported.is_some_and(|(last, time)| last == progress && now < time + HEARTBEAT) {
            return;
        }
        *reported = Some((progress, now));
        let stage = match progress.stage {
            Stage::Waiting => Feedback::WAITING as u8,
            Stage::Tree => Feedback::TREE as u8,
            Stage::Order => Feedback::ORDER as u8,
            Stage::Path => Feedback::PATH as u8,
        };
        let time = now - accepted;
        let elapsed =
            builtin::Duration { sec: time.as_secs() as i32, nanosec: time.subsec_nanos() };
        let feedback =
            Feedback { stage, best_cost: progress.best_cost.into_iter().collect(), elapsed };
        let goal_id = UUID { uuid: id.into() };
        publish(&self.feedback, &PlanMission::FeedbackMessage { goal_id, feedback });
    }

    /// Drops the results that are too old, or too many.
    pub fn forget_old(&mut self, now: Instant) {
        let mut kept = [0, 0];
        self.goals.reverse();
        self.goals.retain(|goal| {
            let Phase::Done { ended, is_fetched, .. } = goal.phase else { return true };
            let (age, count) = if is_fetched { FETCHED } else { UNFETCHED };
            kept[usize::from(is_fetched)] += 1;
            now < ended + age && kept[usize::from(is_fetched)] <= count
        });
        self.goals.reverse();
    }

    fn publish_status(&self) {
        let status = |goal: &Goal| GoalStatus { goal_info: goal.info(), status: goal.status() };
        let status_list = self.goals.iter().map(status).collect();
        publish(&self.status, &GoalStatusArray { status_list });
    }
}
