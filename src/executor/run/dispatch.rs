//! Keeps a stream's allocation: which robot serves which open stops, and in which order.
//!
//! A stream is planned on two levels. The allocation covers all open stops, and is renewed in the background
//! without stopping any robot. Paths and the traffic schedule cover only each robot's *horizon*, which is
//! the first few of its stops.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::sync::{Arc, Mutex};
use std::time::Duration;

use super::View;
use crate::executor::jobs::Planned;
use crate::executor::jobs::replanner::{Cause, Replanner};
use crate::executor::world::World;
use crate::planner::{LegCache, Scheduled};
use crate::{Plan, SkipReason, Skipped};

/// A fleet robot's horizon has the stops that it reaches within so many seconds, within these limits.
const HORIZON_SECONDS: f64 = 30.0;
const FLEET_HORIZON: RangeInclusive<usize> = 2..=8;
/// A single robot needs no schedule, so its horizon is longer.
const SINGLE_HORIZON: RangeInclusive<usize> = 20..=20;
/// A change that no robot waits for is scheduled at most once in this time for each robot of the fleet.
const INTERVAL_PER_ROBOT: Duration = Duration::from_millis(500);
/// A robot sets out for a stop at most this many seconds earlier than the stop's window needs.
const LEAD: f64 = 20.0;
/// A stop that no schedule could reach is left out for this long, and then twice as long each time.
const FIRST_DEFERRAL: Duration = Duration::from_secs(5);
const LONGEST_DEFERRAL: Duration = Duration::from_secs(320);

/// The stops that a robot is to serve next.
#[derive(Clone, Default)]
pub struct Horizon {
    pub goals: Vec<usize>,
    /// More of its stops are due after these.
    pub has_more: bool,
}

/// A stop of a robot's order.
#[derive(Clone, Copy)]
pub struct Appointment {
    pub goal: usize,
    /// The mission time in seconds at which the robot can be there.
    pub arrival: f64,
    /// It would have to wait long for the stop's window.
    is_early: bool,
}

struct Deferral {
    reason: SkipReason,
    length: Duration,
    until: Duration,
}

#[derive(Default)]
pub struct Dispatcher {
    pub(super) replanner: Replanner,
    pub(super) cache: Arc<Mutex<LegCache>>,
    /// How many allocations have begun, and the mission time at which the last one did.
    pub(super) rounds: u64,
    pub(super) began: Duration,
    /// By a robot's name. It is `None` until the mission's first allocation has ended.
    orders: Option<BTreeMap<String, Vec<Appointment>>>,
    /// What the last allocation has left out.
    skipped: Vec<Skipped>,
    /// By a goal. An entry outlives its time, so that the next one is longer.
    deferrals: BTreeMap<usize, Deferral>,
    now: Duration,
    pub(super) movers: Vec<usize>,
    /// The horizons that the last plan was given, by the robots' indices, and when that was.
    handed_over: Vec<Horizon>,
    handed_over_at: Duration,
    /// The routes in use were made for other horizons, so the next plan replaces them in any case.
    pub(super) has_news: bool,
    /// The share of their time that the robots lose to traffic, by the recent schedules.
    pub(super) traffic_share: f64,
}

impl Dispatcher {
    /// Asks for an allocation at once.
    pub fn request(&mut self, world: &World) {
        self.replanner.request(Cause::Added, world.maps.version());
    }

    /// Starts over, since the goals have other indices or states.
    pub fn forget_orders(&mut self, world: &World) {
        self.renumber(&[], world);
        self.orders = None;
    }

    /// Keeps only these goals, which get the indices from 0.
    pub fn renumber(&mut self, kept: &[usize], world: &World) {
        let keep = |goal: &mut usize| kept.binary_search(goal).map(|new| *goal = new).is_ok();
        for order in self.orders.iter_mut().flat_map(BTreeMap::values_mut) {
            order.retain_mut(|appointment| keep(&mut appointment.goal));
        }
        self.skipped.retain_mut(|skipped| keep(&mut skipped.index));
        let deferrals = std::mem::take(&mut self.deferrals).into_iter();
        self.deferrals =
            deferrals.filter_map(|(mut goal, it)| keep(&mut goal).then_some((goal, it))).collect();
        self.handed_over.clear();
        self.replanner.request(Cause::Changed, world.maps.version());
    }

    pub fn is_allocating(&self, view: View) -> bool {
        view.mission.progress.takes_tasks && self.replanner.is_urgent()
    }

    /// Whether a plan can be made, which in a stream needs an allocation.
    pub fn has_orders(&self, view: View) -> bool {
        self.orders.is_some() || !view.mission.progress.takes_tasks
    }

    /// A robot's stops by the last allocation. Some may have been served since.
    pub fn order_of(&self, robot: &str) -> &[Appointment] {
        self.orders.as_ref().and_then(|orders| orders.get(robot)).map_or(&[], Vec::as_slice)
    }

    pub fn is_deferred(&self, goal: usize) -> bool {
        self.deferrals.get(&goal).is_some_and(|deferral| self.now < deferral.until)
    }

    /// The pending goals that no robot is to serve for now.
    pub fn left_out(&self, view: View) -> impl Iterator<Item = Skipped> {
        let deferred = self.deferrals.iter().filter(|(goal, _)| self.is_deferred(**goal));
        let deferred =
            deferred.map(|(&index, deferral)| Skipped { index, reason: deferral.reason });
        self.skipped
            .iter()
            .copied()
            .chain(deferred)
            .filter(move |it| view.mission.progress.is_pending(it.index))
    }

    /// `movers` are the robots that can take stops. What one of them has obstructed may be free when it
    /// moves again.
    pub(super) fn update(&mut self, movers: Vec<usize>, world: &World) {
        let before = std::mem::replace(&mut self.now, world.clock.mission_time());
        if self.deferrals.values().any(|it| before < it.until && it.until <= self.now) {
            self.request(world);
        }
        if movers.iter().any(|robot| !self.movers.contains(robot)) {
            self.deferrals.clear();
        }
        if std::mem::replace(&mut self.movers, movers) != self.movers {
            self.request(world);
        }
    }

    pub(super) fn on_allocated(&mut self, plan: Plan, view: View) {
        let began = self.began.as_secs_f64();
        // The second at which the allocation began, on the clock by which windows count.
        let elapsed = view.elapsed() - (view.world.clock.mission_time().as_secs_f64() - began);
        let orders = plan.routes.into_iter().map(|route| {
            let appointment = |(goal, seconds): (usize, f64)| Appointment {
                goal,
                arrival: began + seconds,
                is_early: elapsed + seconds + LEAD < view.mission.due_from(goal),
            };
            let stops =
                route.order.iter().zip(&route.arrivals).map(|(&goal, &at)| (goal, route.times[at]));
            let order = stops.map(appointment).collect();
            (route.robot, order)
        });
        self.orders = Some(orders.collect());
        self.skipped = plan.skipped;
    }

    /// Defers the stops that a schedule has not reached, so that their robots can do something else.
    pub(super) fn on_scheduled(&mut self, planned: &Planned, view: View) {
        self.has_news = false;
        let now = view.world.clock.mission_time();
        let has_obstacles = view.robots.on_floor().any(|(_, robot, _)| robot.is_immobile());
        for &Skipped { index, reason } in &planned.plan.skipped {
            // A schedule's map shows the robots that cannot move as obstacles.
            let reason = match reason {
                SkipReason::Blocked | SkipReason::Unreachable if has_obstacles => {
                    SkipReason::Obstructed
                }
                other => other,
            };
            let before = self.deferrals.get(&index).map(|deferral| deferral.length);
            let length = before.map_or(FIRST_DEFERRAL, |before| (2 * before).min(LONGEST_DEFERRAL));
            self.deferrals.insert(index, Deferral { reason, length, until: now + length });
            self.request(view.world);
        }
        let working =
            || planned.routes().filter(|route| !route.order.is_empty() && route.charges.is_empty());
        let duration: f64 = working().map(|route| route.duration).sum();
        if duration > 0.0 {
            let share = working().map(|route| route.delay).sum::<f64>() / duration;
            self.traffic_share += (share.min(0.5) - self.traffic_share) / 4.0;
        }
    }

    /// The allocation may be older than the robots' last stops, so each load is checked again.
    pub(super) fn horizon(&self, index: usize, view: View) -> Horizon {
        let (mission, mut horizon) = (view.mission, Horizon::default());
        let lengths = if mission.single_robot().is_some() { SINGLE_HORIZON } else { FLEET_HORIZON };
        let order = self.order_of(&view.spec(index).name).iter();
        for stop in order.filter(|stop| mission.progress.is_pending(stop.goal)) {
            if stop.is_early || self.is_deferred(stop.goal) {
                break;
            }
            let is_far = stop.arrival > self.now.as_secs_f64() + HORIZON_SECONDS;
            if horizon.goals.len() >= if is_far { *lengths.start() } else { *lengths.end() } {
                horizon.has_more = true;
                break;
            }
            if mission.can_serve_after(index, &horizon.goals, stop.goal) {
                horizon.goals.push(stop.goal);
            }
        }
        horizon
    }

    /// The horizons for a plan that begins now, if the mission is a stream.
    pub(super) fn hand_over(&mut self, robots: usize, view: View) -> Option<&[Horizon]> {
        if !view.mission.progress.takes_tasks {
            return None;
        }
        let horizons: Vec<_> = (0..robots).map(|index| self.horizon(index, view)).collect();
        self.has_news |=
            (0..robots).any(|index| !self.planned(index, view).eq(&horizons[index].goals));
        self.handed_over = horizons;
        self.handed_over_at = self.now;
        Some(&self.handed_over)
    }

    /// What is left of the horizon that the last plan was given.
    fn planned<'a>(&'a self, index: usize, view: View<'a>) -> impl Iterator<Item = &'a usize> {
        let goals = self.handed_over.get(index).into_iter().flat_map(|horizon| &horizon.goals);
        goals.filter(move |&&goal| view.mission.progress.is_pending(goal))
    }

    /// Whether a robot's next stop is another than the last plan had, or is that plan's last but not its own.
    pub(super) fn needs_plan(&self, index: usize, view: View) -> bool {
        let mut planned = self.planned(index, view);
        let (goals, next) = (self.horizon(index, view).goals, planned.next());
        let priority =
            |goal: Option<&usize>| goal.map(|&goal| view.mission.mission().goals[goal].priority);
        let is_urgent =
            next.is_none() || goals.is_empty() || priority(goals.first()) > priority(next);
        let interval = INTERVAL_PER_ROBOT * self.handed_over.len() as u32;
        let has_changed = next != goals.first() || (planned.next().is_none() && goals.len() > 1);
        has_changed && (is_urgent || self.now >= self.handed_over_at + interval)
    }
}
