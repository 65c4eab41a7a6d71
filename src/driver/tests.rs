//! The driver against a model controller, over a network that loses and delays messages.

use proptest::prelude::*;

use super::action_client::{Blame, GoalStatus, Outcome, Reply, Request};
use super::*;
use crate::Pose;
use crate::executor::{GoalId, Leg};

const STEP: Duration = Duration::from_millis(50);

/// Keeps rclcpp's and Nav2's rules: a new goal aborts the one before.
#[derive(Default)]
struct Controller {
    goals: Vec<(GoalId, GoalStatus, Pose)>,
}

impl Controller {
    fn running(&self) -> Option<Pose> {
        self.goals.iter().find(|goal| goal.1 == GoalStatus::Active).map(|goal| goal.2)
    }

    fn serve(&mut self, request: Request) -> Option<Reply> {
        match request {
            Request::Send { id, path, .. } => {
                let active = self.goals.iter_mut().filter(|goal| goal.1 == GoalStatus::Active);
                active.for_each(|goal| goal.1 = GoalStatus::Ended);
                self.goals.push((id, GoalStatus::Active, *path.last()?));
                Some(Reply::Accepted(id, true))
            }
            Request::Cancel(id) => {
                let goal =
                    self.goals.iter_mut().find(|it| (it.0, it.1) == (id, GoalStatus::Active));
                Some(Reply::Cancelled(id, goal.map(|it| it.1 = GoalStatus::Cancelled).is_none()))
            }
            Request::GetResult(id) => {
                let outcome = match self.goals.iter().find(|goal| goal.0 == id).map(|goal| goal.1) {
                    None => Outcome::Lost,
                    Some(GoalStatus::Cancelled) => Outcome::Cancelled,
                    Some(GoalStatus::Ended) => Outcome::Aborted("replaced".into(), Blame::Unknown),
                    Some(_) => return None,
                };
                Some(Reply::Result(id, outcome))
            }
        }
    }

    fn statuses(&self) -> Reply {
        Reply::Statuses(self.goals.iter().map(|goal| (goal.0, goal.1)).collect())
    }
}

struct Bench {
    state: State,
    now: Now,
    controller: Controller,
    order: Order,
    /// Requests on their way. They arrive in order, as on one DDS writer.
    requests: Vec<Request>,
    has_paused: bool,
    random: fastrand::Rng,
}

impl Bench {
    fn handle(&mut self, event: Event) {
        for effect in self.state.handle(event, self.now) {
            match effect {
                Effect::Action(Server::Controller, request) => self.requests.push(request),
                Effect::CallPlanner(status) => {
                    self.has_paused |= status.pauses;
                    let order = self.order.clone();
                    let instructions = Instructions { order, ..Instructions::default() };
                    let reply = PlannerReply { instructions, needs_costmap: false, stamp: 0.0 };
                    self.handle(Event::Planner(Some(reply)));
                }
                Effect::Costmap(_) => self.handle(Event::Costmap(costmaps::News::Cleared, None)),
                Effect::Action(..) => {}
            }
        }
    }

    fn step(&mut self, loss: f64) {
        self.now.steady += STEP;
        self.handle(Event::Tick);
        if self.random.f64() < loss {
            return;
        }
        for request in std::mem::take(&mut self.requests) {
            if self.random.f64() >= loss {
                let reply = self.controller.serve(request).filter(|_| self.random.f64() >= loss);
                for reply in reply.into_iter().chain([self.controller.statuses()]) {
                    self.handle(Event::Action(Server::Controller, reply));
                }
            }
        }
    }
}

proptest! {
    #![proptest_config(crate::testing::seeded(200))]

    #[test]
    fn once_messages_flow_the_controller_has_just_the_present_leg(seed: u64) {
        let now = Now { steady: Instant::now(), ros: 0.0, is_simulated: false };
        let mut bench = Bench {
            state: State::new(now),
            now,
            controller: Controller::default(),
            order: Order::Stop,
            requests: Vec::new(),
            has_paused: false,
            random: fastrand::Rng::with_seed(seed),
        };
        let loss = bench.random.f64() * 0.8;
        let mut target = None;
        for stop in 0..200 {
            match bench.random.u8(..40) {
                0 => bench.controller = Controller::default(),
                1 => bench.state = State::new(bench.now),
                2 | 3 => (bench.order, target) = (Order::Stop, None),
                4..8 => {
                    let pose = Pose { x: stop as f64, y: 0.0, z: 0.0, yaw: 0.0 };
                    let leg = Leg { stop, poses: vec![pose], is_optional: false };
                    (bench.order, target) = (Order::Drive(leg), Some(pose));
                }
                _ => {}
            }
            bench.step(loss);
        }
        for _ in 0..160 {
            bench.step(0.0);
        }
        prop_assert_eq!(bench.controller.running(), target);
        prop_assert!(!bench.has_paused, "no operator has cancelled anything");
    }
}
