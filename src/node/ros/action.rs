//! An action server, built from the three services and two topics that an action is.
//!
//! r2r's own server will not do for a node that stays up. It never forgets a goal or its result,
//! its queues of ten lose goals that come at once, and it leaves a cancelled goal's status at
//! `CANCELING`.

use std::time::{Duration, Instant};

use r2r::action_msgs::msg::{GoalInfo, GoalStatus, GoalStatusArray};
use r2r::action_msgs::srv::CancelGoal;
use r2r::builtin_interfaces::msg::Time;
use r2r::unique_identifier_msgs::msg::UUID;
use r2r::{Node, Publisher, QosProfile, ServiceRequest, WrappedActionTypeSupport as Action};

use super::arguments::Arguments;
use super::endpoints::{BURST, LATCHED, publish, respond};
use super::sources::Sources;
use crate::executor::{GoalId, MAX_UNANSWERED};

/// How long a result waits for its client, and how many results may.
const UNFETCHED: (Duration, usize) = (Duration::from_secs(15 * 60), 2 * MAX_UNANSWERED);
/// The same for a result that has been fetched.
const FETCHED: (Duration, usize) = (Duration::from_secs(10), 16);

type Asker<A> = ServiceRequest<<A as Action>::GetResult>;

pub enum Call<A: Action> {
    Send(ServiceRequest<A::SendGoal>),
    Cancel(ServiceRequest<CancelGoal::Service>),
    Result(Asker<A>),
}

/// Gives the name of each of an action's services and topics. A rule may remap the whole action, or one of
/// these.
pub fn part_names(node: &Node, action: &str) -> r2r::Result<impl Fn(&str) -> String + use<>> {
    let action =
        Arguments::parse(std::env::args()).resolve_action(action, &node.fully_qualified_name()?);
    Ok(move |part: &str| format!("{action}/_action/{part}"))
}

pub fn serve<A: Action + 'static, I: Send + 'static>(
    sources: &mut Sources<I>,
    name: &str,
    input: fn(Call<A>) -> I,
) -> r2r::Result<()> {
    let name = part_names(sources.node(), name)?;
    sources.serve(&name("send_goal"), move |call| input(Call::Send(call)))?;
    sources.serve(&name("cancel_goal"), move |call| input(Call::Cancel(call)))?;
    sources.serve(&name("get_result"), move |call| input(Call::Result(call)))
}

enum Phase<A: Action> {
    Active {
        is_cancelled: bool,
        /// The clients that have asked for the result already.
        askers: Vec<Asker<A>>,
    },
    Done {
        status: i8,
        /// A message may be far larger than what it is made from.
        result: Box<dyn Fn() -> A::Result>,
        ended: Instant,
        is_fetched: bool,
    },
}

struct Goal<A: Action> {
    id: GoalId,
    accepted: Time,
    phase: Phase<A>,
}

impl<A: Action + 'static> Goal<A> {
    fn info(&self) -> GoalInfo {
        GoalInfo { goal_id: UUID { uuid: self.id.into() }, stamp: self.accepted.clone() }
    }

    fn status(&self) -> i8 {
        match self.phase {
            Phase::Active { is_cancelled: false, .. } => GoalStatus::STATUS_EXECUTING as i8,
            Phase::Active { is_cancelled: true, .. } => GoalStatus::STATUS_CANCELING as i8,
            Phase::Done { status, .. } => status,
        }
    }

    /// Sends the result now, or when there is one.
    fn give_result(&mut self, asker: Asker<A>) {
        match &mut self.phase {
            Phase::Active { askers, .. } => askers.push(asker),
            Phase::Done { status, result, is_fetched, .. } => {
                respond(asker, A::make_result_response_msg(*status, result()));
                *is_fetched = true;
            }
        }
    }
}

pub struct Server<A: Action> {
    feedback: Publisher<A::FeedbackMessage>,
    status: Publisher<GoalStatusArray>,
    /// Oldest first.
    goals: Vec<Goal<A>>,
}

impl<A: Action + 'static> Server<A> {
    pub fn new(node: &mut Node, name: &str) -> r2r::Result<Self> {
        let name = part_names(node, name)?;
        let burst = QosProfile::default().keep_last(BURST);
        Ok(Self {
            feedback: node.create_publisher(&name("feedback"), burst)?,
            status: node.create_publisher(&name("status"), LATCHED)?,
            goals: Vec::new(),
        })
    }

    fn find(&mut self, id: &[u8]) -> Option<&mut Goal<A>> {
        self.goals.iter_mut().find(|goal| goal.id == id)
    }

    /// Accepts any goal with a new id, since only a result can say why a goal is refused.
    pub fn accept(
        &mut self,
        mut call: ServiceRequest<A::SendGoal>,
        stamp: Time,
    ) -> Option<(GoalId, A::Goal)> {
        let (id, goal) = A::destructure_goal_request_msg(std::mem::take(&mut call.message));
        let id = GoalId::try_from(&id.uuid[..]).ok().filter(|id| self.find(id).is_none());
        respond(call, A::make_goal_response_msg(id.is_some(), stamp.clone()));
        let phase = Phase::Active { is_cancelled: false, askers: Vec::new() };
        self.goals.push(Goal { id: id?, accepted: stamp, phase });
        self.publish_status();
        Some((id?, goal))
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

    pub fn give_result(&mut self, asker: Asker<A>) {
        match self.find(&A::destructure_result_request_msg(asker.message.clone()).uuid) {
            Some(goal) => goal.give_result(asker),
            None => respond(asker, Default::default()),
        }
    }

    pub fn finish(
        &mut self,
        id: GoalId,
        has_succeeded: bool,
        result: impl Fn() -> A::Result + 'static,
        now: Instant,
    ) {
        let Some(goal) = self.find(&id) else { return };
        let Phase::Active { is_cancelled, askers } = &mut goal.phase else { return };
        let status = match (*is_cancelled, has_succeeded) {
            (true, _) => GoalStatus::STATUS_CANCELED as i8,
            (_, true) => GoalStatus::STATUS_SUCCEEDED as i8,
            _ => GoalStatus::STATUS_ABORTED as i8,
        };
        let askers = std::mem::take(askers);
        goal.phase =
            Phase::Done { status, result: Box::new(result), ended: now, is_fetched: false };
        for asker in askers {
            goal.give_result(asker);
        }
        self.publish_status();
        self.forget_old(now);
    }

    pub fn report(&self, id: GoalId, feedback: A::Feedback) {
        publish(&self.feedback, &A::make_feedback_msg(UUID { uuid: id.into() }, feedback));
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
        let status = |goal: &Goal<A>| GoalStatus { goal_info: goal.info(), status: goal.status() };
        let status_list = self.goals.iter().map(status).collect();
        publish(&self.status, &GoalStatusArray { status_list });
    }
}
