//! Takes the robot to one stop after another: with the controller, and with the navigator when that
//! fails.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::action_client::{ActionClient, Blame, Outcome};
use super::config::Config;
use super::costmaps::Costmaps;
use crate::Pose;
use crate::executor::{Clock, Leg, StopId};
use crate::plan::length;

/// A leg that has lost this many metres shows progress.
const PROGRESS: f64 = 0.1;
/// A leg that has gained this many is another way, and one that has lost them is past its trouble.
const DETOUR: f64 = 2.0;
/// The navigator's recoveries take time, so it gets `progress_timeout` this many times.
const NAVIGATOR_PATIENCE: f64 = 4.0;
/// The time between a goal that came to nothing and the next.
const RETRY: Duration = Duration::from_secs(1);
/// A fault of Nav2 itself is reported until it has not come again for this long.
const FAULT_MEMORY: Duration = Duration::from_secs(3);
/// How long the planner may take to agree that the robot has arrived.
const AGREEMENT: Duration = Duration::from_secs(2);
/// For how many stops the failures are remembered, so that a new order does not wipe them out.
const REMEMBERED: usize = 16;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Server {
    Controller,
    Navigator,
}

impl Server {
    pub fn action(self) -> &'static str {
        match self {
            Self::Controller => "follow_path",
            Self::Navigator => "navigate_to_pose",
        }
    }
}

/// A goal that Nav2 has been given.
struct Attempt {
    server: Server,
    stop: StopId,
    path: Vec<Pose>,
}

/// How the way to a stop has gone.
struct Record {
    stop: StopId,
    failures: u32,
    /// The first failure's reason, and the last one's.
    reasons: Option<(String, String)>,
    /// The least metres that were left at a failure.
    failed_at: f64,
    /// The metres that were left at the last progress, and the time driven since.
    nearest: f64,
    stalled: Duration,
}

/// A failure with no error code. It counts as a try only if its server takes the goal again, and so was
/// not being deactivated.
struct Suspicion {
    server: Server,
    stop: StopId,
    reason: String,
}

pub struct Verdict {
    pub stop: StopId,
    pub result: Result<(), String>,
    server: Server,
    time: Instant,
}

#[derive(Default)]
pub struct Follower {
    clients: [ActionClient; 2],
    attempt: Option<Attempt>,
    /// The present stop's is the last.
    records: VecDeque<Record>,
    pub verdict: Option<Verdict>,
    /// The server that turned the last goal down.
    refused_by: Option<Server>,
    /// The last failure that was Nav2's own, and its time.
    own_fault: Option<(String, Instant)>,
    suspicion: Option<Suspicion>,
    rests_until: Option<Instant>,
    /// The mission time of the last step.
    stepped: Duration,
    /// Someone else has cancelled a goal or taken its place, and the planner has not been told yet.
    pub is_overruled: bool,
}

impl Follower {
    pub fn client(&mut self, server: Server) -> &mut ActionClient {
        &mut self.clients[server as usize]
    }

    pub fn is_moving(&self, now: Instant) -> bool {
        self.attempt.is_some() || !self.clients.iter().all(|client| client.has_stopped(now))
    }

    pub fn stop(&mut self, now: Instant) {
        self.attempt = None;
        self.suspicion = None;
        self.clients.iter_mut().for_each(|client| client.stop(now));
    }

    /// Holds nothing against any stop, since the fault may have been Nav2's.
    pub fn forget_failures(&mut self) {
        self.records.clear();
    }

    /// Why Nav2 cannot be given a goal.
    pub fn fault(&self, config: &Config, now: Instant) -> Option<String> {
        let [controller, navigator] = &self.clients;
        // The navigator drives with the controller too.
        let (client, server) = if config.stops_at_goals && !controller.has_died(now) {
            (navigator, Server::Navigator)
        } else {
            (controller, Server::Controller)
        };
        (!client.is_up(now)).then(|| format!("Nav2's {} does not answer", server.action()))
    }

    /// What is wrong on the way to a stop, and whether that keeps the robot from moving.
    pub fn trouble(&self, stop: StopId, config: &Config, now: Instant) -> Option<(String, bool)> {
        if let Some(server) = self.refused_by {
            return Some((
                format!(
                    "Nav2's {} refuses goals: is it active, and are the plugin ids right?",
                    server.action()
                ),
                true,
            ));
        }
        if let Some((reason, _)) =
            self.own_fault.as_ref().filter(|(_, time)| now < *time + FAULT_MEMORY)
        {
            return Some((reason.clone(), true));
        }
        let record = self.records.back().filter(|record| record.stop == stop)?;
        let (reason, number) = (&record.reasons.as_ref()?.1, record.failures + 1);
        Some((format!("{reason}, so this is try {number} of {}", config.max_tries), false))
    }

    pub fn follow(
        &mut self,
        leg: &Leg,
        frame: &str,
        config: &Config,
        costmaps: &mut Costmaps,
        clock: &Clock,
    ) {
        let now = clock.steady();
        self.verdict.take_if(|verdict| verdict.stop != leg.stop);
        self.turn_to(leg);
        if let Some((server, failure)) = self.review(leg, config, clock) {
            self.stop(now);
            self.fail(server, failure, leg, config, now);
            if self.verdict.is_none() {
                costmaps.clear();
            }
        }
        let is_resting = self.rests_until.is_some_and(|until| now < until);
        if self.verdict.is_some() || self.is_overruled {
            self.stop(now);
        } else if self.attempt.is_some() || !(is_resting || costmaps.is_settling(now)) {
            self.send(leg, frame, config, now);
        }
    }

    /// Makes the leg's stop the present one.
    fn turn_to(&mut self, leg: &Leg) {
        let known = self.records.iter().position(|record| record.stop == leg.stop);
        let record = known.and_then(|index| self.records.remove(index)).unwrap_or(Record {
            stop: leg.stop,
            failures: 0,
            reasons: None,
            failed_at: f64::INFINITY,
            nearest: f64::INFINITY,
            stalled: Duration::ZERO,
        });
        self.records.drain(..self.records.len().saturating_sub(REMEMBERED));
        self.records.push_back(record);
        // The last goal of an open route is also its end.
        if let Some(attempt) = &mut self.attempt
            && leg.is_optional
            && is_same_place(&attempt.path, &leg.poses)
        {
            attempt.stop = leg.stop;
        }
    }

    /// Sees how the goal that Nav2 has is doing, and returns a failure that counts as a try.
    fn review(&mut self, leg: &Leg, config: &Config, clock: &Clock) -> Option<(Server, String)> {
        let (now, left) = (clock.steady(), length(&leg.poses));
        let before = std::mem::replace(&mut self.stepped, clock.mission_time());
        if let Some(Verdict { server, .. }) =
            self.verdict.take_if(|it| it.result.is_ok() && now >= it.time + AGREEMENT)
        {
            // The navigator takes a cancel of its own path for success.
            if server == Server::Navigator && self.client(Server::Controller).was_last_cancelled() {
                self.overrule("cancelled");
                return None;
            }
            let action = server.action();
            return Some((
                server,
                format!("Nav2's {action} succeeded {left:.1} m short of the stop"),
            ));
        }
        let &Attempt { server, stop, .. } = self.attempt.as_ref()?;
        self.suspicion.take_if(|it| it.stop != leg.stop);
        if self.client(server).is_running() {
            self.refused_by = None;
            if let Some(Suspicion { reason, .. }) = self.suspicion.take() {
                return Some((server, reason));
            }
        }
        let Some(outcome) = self.client(server).take_outcome() else {
            let record = self.records.back_mut()?;
            // A gap between steps is time in which the robot had no leg.
            record.stalled += self.stepped.saturating_sub(before).min(RETRY);
            if !(record.nearest - PROGRESS..record.nearest + DETOUR).contains(&left) {
                (record.nearest, record.stalled) = (left, Duration::ZERO);
            }
            let factor = if server == Server::Navigator { NAVIGATOR_PATIENCE } else { 1.0 };
            let (limit, action) = (factor * config.progress_timeout, server.action());
            let reason = format!("Nav2's {action} made no progress for {limit} s");
            return (record.stalled.as_secs_f64() > limit).then_some((server, reason));
        };
        self.attempt = None;
        self.refused_by = (outcome == Outcome::Refused).then_some(server);
        let was_suspected = self.suspicion.take().is_some();
        match outcome {
            Outcome::Succeeded if stop == leg.stop => {
                self.verdict = Some(Verdict { stop, result: Ok(()), server, time: now });
            }
            Outcome::Aborted(reason, Blame::Nav2) => {
                self.own_fault = Some((reason, now));
                self.rests_until = Some(now + RETRY);
            }
            Outcome::Aborted(reason, Blame::Unknown) if stop == leg.stop && !was_suspected => {
                self.suspicion = Some(Suspicion { server, stop, reason });
            }
            Outcome::Aborted(failure, _) if stop == leg.stop => return Some((server, failure)),
            Outcome::Succeeded | Outcome::Aborted(..) => {}
            Outcome::Cancelled => self.overrule("cancelled"),
            Outcome::Preempted => self.overrule("replaced"),
            Outcome::Refused | Outcome::Lost => self.rests_until = Some(now + RETRY),
        }
        None
    }

    fn overrule(&mut self, how: &str) {
        log::warn!("someone else has {how} the robot's goal in Nav2, so the mission is paused");
        self.is_overruled = true;
    }

    fn fail(&mut self, server: Server, reason: String, leg: &Leg, config: &Config, now: Instant) {
        let Some(record) = self.records.back_mut() else { return };
        let left = length(&leg.poses);
        if left < record.failed_at - DETOUR {
            (record.failures, record.failed_at) = (0, left);
        }
        (record.failures, record.stalled) = (record.failures + 1, Duration::ZERO);
        log::warn!("{reason}");
        let first = record.reasons.take().map_or_else(|| reason.clone(), |(first, _)| first);
        if record.failures < config.max_tries && !leg.is_optional {
            record.reasons = Some((first, reason));
        } else {
            self.records.pop_back();
            // The navigator's reason is often blank, and the controller's is then the better.
            let reason =
                if first == reason { reason } else { format!("{first}, and then {reason}") };
            self.verdict = Some(Verdict { stop: leg.stop, result: Err(reason), server, time: now });
        }
    }

    fn send(&mut self, leg: &Leg, frame: &str, config: &Config, now: Instant) {
        let present = self.attempt.as_ref().filter(|attempt| attempt.stop == leg.stop);
        if present.is_some_and(|attempt| attempt.serves(leg)) {
            return;
        }
        let recovers = config.robot.is_empty()
            && self.records.back().is_some_and(|record| record.failures > 0)
            && self.clients[Server::Navigator as usize].is_up(now)
            && self.refused_by != Some(Server::Navigator);
        let server = match present {
            _ if config.stops_at_goals => Server::Navigator,
            Some(attempt) => attempt.server,
            None => {
                let usual = if recovers { Server::Navigator } else { Server::Controller };
                self.suspicion.as_ref().map_or(usual, |suspicion| suspicion.server)
            }
        };
        if self.attempt.as_ref().is_some_and(|attempt| attempt.server != server) {
            self.stop(now);
        }
        if self.clients.iter().all(|client| client.can_send(now)) {
            self.client(server).send(frame, leg.poses.clone(), now);
            self.attempt = Some(Attempt { server, stop: leg.stop, path: leg.poses.clone() });
        }
    }
}

impl Attempt {
    /// Whether Nav2 drives just this leg already.
    fn serves(&self, leg: &Leg) -> bool {
        match self.server {
            Server::Navigator => is_same_place(&self.path, &leg.poses),
            Server::Controller if leg.poses.len() <= 2 => self.path.last() == leg.poses.last(),
            Server::Controller => self.path.ends_with(&leg.poses),
        }
    }
}

/// Whether two paths end at one place.
fn is_same_place(one: &[Pose], other: &[Pose]) -> bool {
    one.last().zip(other.last()).is_some_and(|(a, b)| (a.x - b.x).hypot(a.y - b.y) < PROGRESS)
}
