//! What the driver does on each event. As the planner's state, it knows nothing of ROS.

pub mod action_client;
mod clocks;
mod config;
pub mod costmaps;
mod follower;
#[cfg(test)]
mod tests;

use std::time::{Duration, Instant};

use clocks::Offsets;
pub use config::Config;
use costmaps::Costmaps;
use follower::Follower;
pub use follower::Server;

use crate::executor::{Clock, DriverActivity, DriverStatus, Instructions, Now, Order};

/// The time between two calls to the planner, unless there is news.
const POLL: Duration = Duration::from_millis(200);
/// The robot is stopped when the planner has not answered for this long.
const PLANNER_SILENCE: Duration = Duration::from_millis(1500);
/// Nav2's servers get this long to be found, before their silence is a fault.
const DISCOVERY: Duration = Duration::from_secs(3);

pub struct PlannerReply {
    pub instructions: Instructions,
    pub needs_costmap: bool,
    /// The planner's time.
    pub stamp: f64,
}

pub enum Event {
    /// `None` if the call went unanswered.
    Planner(Option<PlannerReply>),
    /// The planner has news, or there is some for it.
    CallPlanner,
    Action(Server, action_client::Reply),
    /// With its stamp, if it has one.
    Costmap(costmaps::News, Option<f64>),
    Tick,
    Shutdown,
}

#[derive(Debug, PartialEq)]
pub enum Effect {
    CallPlanner(DriverStatus),
    Action(Server, action_client::Request),
    Costmap(costmaps::Request),
}

pub struct State {
    pub config: Config,
    clock: Clock,
    follower: Follower,
    costmaps: Costmaps,
    offsets: Offsets,
    reply: Option<(PlannerReply, Instant)>,
    /// What the planner was last told, and when.
    told: (DriverStatus, Instant),
    is_calling: bool,
    has_news: bool,
    is_leaving: bool,
}

impl State {
    pub fn new(now: Now) -> Self {
        Self {
            config: Config::default(),
            clock: Clock::new(now),
            follower: Follower::default(),
            costmaps: Costmaps::default(),
            offsets: Offsets::default(),
            reply: None,
            told: (DriverStatus::default(), now.steady),
            is_calling: false,
            has_news: true,
            is_leaving: false,
        }
    }

    pub fn handle(&mut self, event: Event, now: Now) -> Vec<Effect> {
        self.clock.update(now);
        match event {
            Event::Planner(reply) => {
                self.is_calling = false;
                if let Some(reply) = reply {
                    self.on_planner_reply(reply, now);
                }
            }
            Event::CallPlanner => self.has_news = true,
            Event::Action(server, reply) => self.follower.client(server).receive(reply, now.steady),
            Event::Costmap(news, stamp) => {
                if let Some(stamp) = stamp.filter(|_| self.costmaps.is_watched()) {
                    self.offsets.driver_to_costmap = now.ros - stamp;
                }
                self.costmaps.receive(&news, &self.clock);
            }
            Event::Tick => {}
            Event::Shutdown => self.is_leaving = true,
        }
        self.steer();
        self.requests()
    }

    fn on_planner_reply(&mut self, reply: PlannerReply, now: Now) {
        self.follower.is_overruled &= !self.told.0.pauses;
        let pose_stamp = reply.instructions.pose_stamp;
        self.offsets.planner_to_pose = pose_stamp.map_or(0.0, |stamp| reply.stamp - stamp);
        self.offsets.driver_to_planner = now.ros - reply.stamp;
        self.reply = Some((reply, now.steady));
    }

    /// The last reply, unless the planner has fallen silent since.
    fn planner(&self) -> Option<&PlannerReply> {
        let (reply, received) = self.reply.as_ref()?;
        (self.clock.steady() < *received + PLANNER_SILENCE).then_some(reply)
    }

    pub fn has_planner(&self) -> bool {
        self.planner().is_some()
    }

    /// Why the robot must stop, whatever its leg.
    fn fault(&self) -> Option<String> {
        let timeout = self.config.costmap_timeout;
        let Some(reply) = self.planner() else { return Some("the planner does not answer".into()) };
        if self.costmaps.is_stale(timeout, &self.clock) {
            return Some(format!("Nav2's global costmap is stale: none has come for {timeout} s"));
        }
        let has_leg = reply.instructions.order != Order::Stop;
        self.follower.fault(&self.config, self.clock.steady()).filter(|_| has_leg)
    }

    fn steer(&mut self) {
        let (now, has_fault) = (self.clock.steady(), self.fault().is_some());
        let Self { follower, costmaps, config, clock, .. } = self;
        let Some((reply, _)) = self.reply.as_ref().filter(|_| !has_fault && !self.is_leaving)
        else {
            follower.forget_failures();
            return follower.stop(now);
        };
        let Instructions { order, frame, blocked, .. } = &reply.instructions;
        match order {
            // Until then the leg may lead through what the planner has not been told of.
            _ if reply.needs_costmap && costmaps.can_fetch() => follower.stop(now),
            Order::Drive(leg) => follower.follow(leg, frame, config, costmaps, clock),
            Order::CarryOn => {}
            Order::Stop => {
                follower.stop(now);
                costmaps.clear_for(blocked, config.max_tries, now);
            }
        }
    }

    fn requests(&mut self) -> Vec<Effect> {
        let (now, mut effects) = (self.clock.steady(), Vec::new());
        for server in [Server::Controller, Server::Navigator] {
            let requests = self.follower.client(server).advance(now);
            effects.extend(requests.into_iter().map(|request| Effect::Action(server, request)));
        }
        let is_needed = self.planner().is_some_and(|reply| reply.needs_costmap);
        let requests = self.costmaps.advance(is_needed, self.config.costmap_timeout, &self.clock);
        effects.extend(requests.into_iter().map(Effect::Costmap));
        let (mut status, (told, time)) = (self.status(), &self.told);
        // A planner that receives this is not silent.
        status.trouble.take_if(|_| self.planner().is_none());
        if !self.is_calling && (self.has_news || status != *told || now >= *time + POLL) {
            (self.is_calling, self.has_news) = (true, false);
            self.told = (status.clone(), now);
            effects.push(Effect::CallPlanner(status));
        }
        effects
    }

    pub fn status(&self) -> DriverStatus {
        let Self { follower, config, clock, .. } = self;
        let stop = self.planner().and_then(|reply| match &reply.instructions.order {
            Order::Drive(leg) => Some(leg.stop),
            _ => None,
        });
        let fault = self.fault().filter(|_| clock.uptime() >= DISCOVERY);
        let (trouble, is_stopped) = (fault.map(|fault| (fault, true)))
            .or_else(|| follower.trouble(stop?, config, clock.steady()))
            .unzip();
        let is_busy =
            follower.is_moving(clock.steady()) || self.costmaps.is_settling(clock.steady());
        let activity = match is_stopped {
            _ if self.is_leaving => DriverActivity::Leaving,
            Some(true) => DriverActivity::Stopped,
            _ if is_busy => DriverActivity::Busy,
            _ => DriverActivity::Idle,
        };
        let outcome = follower.verdict.as_ref().map(|it| (it.stop, it.result.clone()));
        let troubles: Vec<_> = trouble.into_iter().chain(self.offsets.mismatch()).collect();
        DriverStatus {
            robot: config.robot.clone(),
            activity,
            trouble: (!troubles.is_empty()).then(|| troubles.join("; ")),
            stops_at_goals: config.stops_at_goals,
            outcome,
            pauses: follower.is_overruled,
            abandons: None,
        }
    }

    /// Whether Nav2 still moves the robot for the driver.
    pub fn is_moving(&self) -> bool {
        self.follower.is_moving(self.clock.steady())
    }

    /// Whether the robot has been stopped and the planner told, after a shutdown.
    pub fn has_left(&self) -> bool {
        let has_told = self.told.0.activity == DriverActivity::Leaving && !self.is_calling;
        self.is_leaving && !self.is_moving() && (has_told || self.planner().is_none())
    }
}
