//! Missions from the action: each is answered once, and none touches the standing mission.

use std::task::Poll;
use std::time::{Duration, Instant};

use super::{Answer, Effect, Errand, Job, Reason, Remainder, Scene, Status, Version};
use crate::{Control, Error, Plan, Progress};

/// An action goal's id.
pub type Ticket = [u8; 16];

/// Enough that a long plan does not hold up short ones, and few enough to bound their memory.
pub(super) const MAX_RUNNING: usize = 4;
/// Past this many unanswered requests the node is busy.
pub const MAX_REQUESTS: usize = 256;
/// How long a request waits for a first map, which may have been sent at the same time.
pub(super) const MAP_PATIENCE: Duration = Duration::from_secs(2);

struct Request {
    ticket: Ticket,
    errand: Errand,
    /// Its plan must know of every map that came before it.
    needs: Version,
    accepted: Instant,
    control: Control,
    /// Once it runs: the goal indices of its remainder.
    running: Option<Vec<usize>>,
}

impl Request {
    fn launch(&mut self, scene: &Scene, now: Instant) -> Poll<Result<Job, Reason>> {
        if scene.chart().is_err() && now < self.accepted + MAP_PATIENCE {
            return Poll::Pending;
        }
        scene.chart()?;
        let planner = std::task::ready!(scene.maps.planner(self.needs))?.clone();
        self.errand = self.errand.placed(scene)?;
        let Remainder { mission, orders, indices } = self.errand.remainder(scene)?;
        self.running = Some(indices);
        let (ticket, control) = (Some(self.ticket), self.control.clone());
        Poll::Ready(Ok(Job::Plan { ticket, planner, mission, orders, control }))
    }

    fn refuse(&self, reason: Reason, scene: &Scene) -> Effect {
        Effect::Reply(self.ticket, Answer::refusal(&self.errand.id, scene.frame(), reason))
    }
}

/// The unanswered requests, oldest first.
#[derive(Default)]
pub struct Requests(Vec<Request>);

impl Requests {
    pub fn count(&self) -> usize {
        self.0.len()
    }

    /// How far each request has come, and when it was accepted.
    pub fn progress(&self) -> impl Iterator<Item = (Ticket, Progress, Instant)> {
        self.0.iter().map(|request| (request.ticket, request.control.progress(), request.accepted))
    }

    pub fn add(
        &mut self,
        ticket: Ticket,
        errand: Errand,
        scene: &Scene,
        now: Instant,
        effects: &mut Vec<Effect>,
    ) {
        let (needs, control) = (scene.maps.version(), Control::default());
        let request = Request { ticket, errand, needs, accepted: now, control, running: None };
        if let Err(reason) = request.errand.validate() {
            effects.push(request.refuse(reason, scene));
        } else if self.0.len() >= MAX_REQUESTS {
            let message = format!("{MAX_REQUESTS} requests are waiting already");
            effects.push(request.refuse(Reason::new(Status::Busy, message), scene));
        } else {
            self.0.push(request);
        }
    }

    /// Ends a waiting request at once. A running one answers with the best that it has.
    pub fn cancel(&mut self, ticket: Ticket, scene: &Scene, effects: &mut Vec<Effect>) {
        let Some(index) = self.position(ticket) else { return };
        self.0[index].control.cancel();
        if self.0[index].running.is_none() {
            effects.push(self.0.remove(index).refuse(Error::cancelled().into(), scene));
        }
    }

    /// Answers every request without waiting for its plan.
    pub fn abandon(&mut self, reason: &Reason, scene: &Scene, effects: &mut Vec<Effect>) {
        for request in self.0.drain(..) {
            request.control.cancel();
            effects.push(request.refuse(reason.clone(), scene));
        }
    }

    fn position(&self, ticket: Ticket) -> Option<usize> {
        self.0.iter().position(|request| request.ticket == ticket)
    }

    pub fn advance(&mut self, scene: &Scene, now: Instant, effects: &mut Vec<Effect>) {
        let mut running = self.0.iter().filter(|request| request.running.is_some()).count();
        self.0.retain_mut(|request| {
            if request.running.is_some() || running == MAX_RUNNING {
                return true;
            }
            match request.launch(scene, now) {
                Poll::Pending => {}
                Poll::Ready(Ok(job)) => {
                    running += 1;
                    effects.push(Effect::Run(job));
                }
                Poll::Ready(Err(reason)) => {
                    effects.push(request.refuse(reason, scene));
                    return false;
                }
            }
            true
        });
    }

    pub fn on_planned(
        &mut self,
        ticket: Ticket,
        result: Result<Plan, Reason>,
        effects: &mut Vec<Effect>,
    ) {
        let Some(index) = self.position(ticket) else { return };
        let Request { errand, running, .. } = self.0.remove(index);
        let answer = match result {
            Ok(plan) => errand.answer(plan, &running.unwrap_or_default()),
            Err(reason) => errand.without_route(reason),
        };
        effects.push(Effect::Reply(ticket, answer));
    }
}
