//! Missions from the action: each is answered once, and none touches the active mission.

use std::task::Poll;
use std::time::{Duration, Instant};

use super::remainder::Remainder;
use super::{GoalId, Job, Planned, Work};
use crate::executor::Effect;
use crate::executor::mission::progress::GoalState;
use crate::executor::mission::request::Request;
use crate::executor::report::answer::{Answer, summary};
use crate::executor::report::status::{Reason, Status};
use crate::executor::robot::localization::Localization;
use crate::executor::robot::registry::Registry;
use crate::executor::world::World;
use crate::executor::world::maps::Version;
use crate::{Control, Error, Progress};

/// Enough to use the processor, and few enough to bound their memory. As many again may run that
/// are far smaller than all the others, so that one client's long plans hold up no short one.
pub const MAX_RUNNING: usize = 4;
/// Past this many unanswered goals the node is busy.
pub const MAX_UNANSWERED: usize = 256;
/// How long a goal waits for a first map, which may have been sent at the same time, or for a pose.
pub const INPUT_WAIT: Duration = Duration::from_secs(2);

struct ActionGoal {
    id: GoalId,
    request: Request,
    /// Its plan must know of every map that came before it.
    needs: Version,
    accepted: Instant,
    control: Control,
    is_running: bool,
}

impl ActionGoal {
    fn size(&self) -> usize {
        self.request.mission.goals.len()
    }

    fn launch(&mut self, tracked: &Registry, world: &World) -> Poll<Result<Job, Reason>> {
        let robot = &self.request.mission.robots[0];
        let pose = robot.start.is_none().then(|| world.localization(&robot.name));
        let missing = match pose {
            Some(Localization::Lost(why)) => Some(Reason::new(Status::NoPose, why)),
            _ => None,
        };
        if let Some(reason) = world.map().err().or(missing) {
            let may_wait = world.clock.steady() < self.accepted + INPUT_WAIT;
            return if may_wait { Poll::Pending } else { Poll::Ready(Err(reason)) };
        }
        let planner = std::task::ready!(world.maps.planner(self.needs))?.clone();
        self.request = self.request.placed(world)?;
        let mut robots = self.request.mission.robots.clone();
        match pose {
            Some(Localization::Known(pose)) => robots[0].start = Some(pose.clone()),
            Some(_) => robots[0].start = world.initial_pose()?,
            None => {}
        }
        for robot in robots.iter_mut().filter(|robot| robot.range.is_some()) {
            robot.charge = robot.charge.or_else(|| {
                tracked.named(&robot.name)?.battery.gauge_level(world.clock.mission_time())
            });
        }
        let chargers = (0..self.request.mission.chargers.len()).collect();
        let remainder = Remainder::new(
            &self.request.clone().into(),
            robots,
            (0..self.size()).collect(),
            chargers,
        );
        self.is_running = true;
        let (id, control) = (Some(self.id), self.control.clone());
        Poll::Ready(Ok(Job::Plan { id, planner, work: Work::Routes(remainder), control }))
    }

    fn refuse(&self, reason: Reason, world: &World) -> Effect {
        Effect::Reply(self.id, Answer::refusal(&self.request.id, world.frame(), reason))
    }
}

/// The unanswered goals, oldest first.
#[derive(Default)]
pub struct ActionGoals(Vec<ActionGoal>);

impl ActionGoals {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// How far each goal has come, and when it was accepted.
    pub fn progress(&self) -> impl Iterator<Item = (GoalId, Progress, Instant)> {
        self.0.iter().map(|goal| (goal.id, goal.control.progress(), goal.accepted))
    }

    pub fn add(&mut self, id: GoalId, request: Request, world: &World, effects: &mut Vec<Effect>) {
        let (needs, accepted) = (world.maps.version(), world.clock.steady());
        let control = Control::default();
        let goal = ActionGoal { id, request, needs, accepted, control, is_running: false };
        if let Err(reason) = goal.request.validate() {
            effects.push(goal.refuse(reason, world));
        } else if self.0.len() >= MAX_UNANSWERED
            && self.0.iter().any(|old| old.size() <= goal.size())
        {
            let message = format!("{MAX_UNANSWERED} requests are waiting already");
            effects.push(goal.refuse(Reason::new(Status::Busy, message), world));
        } else {
            self.0.push(goal);
        }
    }

    /// Ends a waiting goal at once. A running one answers with the best that it has.
    pub fn cancel(&mut self, id: GoalId, world: &World, effects: &mut Vec<Effect>) {
        let Some(index) = self.position(id) else { return };
        self.0[index].control.cancel();
        if !self.0[index].is_running {
            effects.push(self.0.remove(index).refuse(Error::cancelled().into(), world));
        }
    }

    /// Answers every goal without waiting for its plan.
    pub fn abandon(&mut self, reason: &Reason, world: &World, effects: &mut Vec<Effect>) {
        for goal in self.0.drain(..) {
            goal.control.cancel();
            effects.push(goal.refuse(reason.clone(), world));
        }
    }

    fn position(&self, id: GoalId) -> Option<usize> {
        self.0.iter().position(|goal| goal.id == id)
    }

    pub fn advance(&mut self, robots: &Registry, world: &World, effects: &mut Vec<Effect>) {
        let running = self.0.iter().filter(|goal| goal.is_running);
        let mut sizes: Vec<_> = running.map(ActionGoal::size).collect();
        self.0.retain_mut(|goal| {
            let is_short = || sizes.iter().all(|&size| 2 * goal.size() < size);
            let has_room =
                sizes.len() < MAX_RUNNING || (sizes.len() < 2 * MAX_RUNNING && is_short());
            if goal.is_running || !has_room {
                return true;
            }
            match goal.launch(robots, world) {
                Poll::Pending => {}
                Poll::Ready(Ok(job)) => {
                    sizes.push(goal.size());
                    effects.push(Effect::Run(job));
                }
                Poll::Ready(Err(reason)) => {
                    effects.push(goal.refuse(reason, world));
                    return false;
                }
            }
            true
        });
    }

    pub fn on_planned(
        &mut self,
        id: GoalId,
        result: Result<Box<Planned>, Reason>,
        effects: &mut Vec<Effect>,
    ) {
        let Some(index) = self.position(id) else { return };
        let mission = self.0.remove(index).request.into();
        let answer = match result.map(|planned| planned.plan) {
            Ok(plan) => {
                let mut answer = Answer::about(&mission, Reason::new(Status::Ok, summary(&plan)));
                for skipped in &plan.skipped {
                    answer.progress[skipped.index].state = GoalState::Blocked(skipped.reason);
                }
                answer.warnings = plan.warnings.iter().map(ToString::to_string).collect();
                answer.plan = plan;
                answer.add_remarks();
                answer
            }
            Err(reason) => Answer::about(&mission, reason),
        };
        effects.push(Effect::Reply(id, answer));
    }
}
