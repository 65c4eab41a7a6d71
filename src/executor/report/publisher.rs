//! Remembers what was last published, so that only changes are published.

use std::collections::BTreeMap;
use std::time::{Duration, Instant};

use super::answer::{Activity, Answer, RobotReport};
use super::status::Status;
use super::{Reporter, Summary, charging_report};
use crate::Pose;
use crate::executor::Effect;
use crate::executor::robot::registry::Registry;
use crate::executor::run::policy::ReleasedLeg;
use crate::executor::world::World;

/// A route that is no longer valid is withdrawn unless another replaces it this soon. A robot gets
/// nowhere in that time, and is spared a stop for each quick replan.
pub const GRACE: Duration = Duration::from_millis(100);
/// The least time between two reports that differ only in a state of charge. A fleet's answer holds
/// every route, so it waits as long after any change that leaves the status as it is.
const REPORT_INTERVAL: Duration = Duration::from_secs(1);
/// A leg is published again once it begins this many metres further on, but no sooner than this.
const TRIM: f64 = 1.0;
const TRIM_INTERVAL: Duration = Duration::from_secs(1);

struct PublishedLeg {
    key: (u64, bool),
    first: Pose,
    time: Instant,
}

impl PublishedLeg {
    fn of(leg: &ReleasedLeg, time: Instant) -> Self {
        Self { key: leg.key, first: leg.poses[0], time }
    }

    fn needs_trimming(&self, leg: &ReleasedLeg, now: Instant) -> bool {
        leg.begins_at_robot
            && (self.first.position() - leg.poses[0].position()).norm() >= TRIM
            && now >= self.time + TRIM_INTERVAL
    }
}

struct PublishedSummary {
    summary: Summary,
    revision: u64,
    time: Instant,
}

#[derive(Default)]
pub struct Publisher {
    last: Option<PublishedSummary>,
    /// The last answer if it had no routes. Such an answer is not published twice.
    without_routes: Option<Answer>,
    robots: Vec<RobotReport>,
    /// A request waits for an answer, even if that is the same as the last one.
    owes_answer: bool,
    replanning_since: Option<Instant>,
    /// The leg of a single robot, unless it is empty.
    single_leg: Option<PublishedLeg>,
    /// The same for each robot of a fleet that has a topic.
    fleet_legs: BTreeMap<String, Option<PublishedLeg>>,
}

impl Publisher {
    pub fn answer_again(&mut self) {
        self.owes_answer = true;
        self.without_routes = None;
    }

    /// The robots' states as they were last published.
    pub fn robots(&self) -> &[RobotReport] {
        &self.robots
    }

    pub fn has_leg(&self, robot: &str) -> bool {
        if robot.is_empty() {
            self.single_leg.is_some()
        } else {
            self.fleet_legs.get(robot).is_some_and(Option::is_some)
        }
    }

    /// Publishes what holds while there is no mission.
    pub fn publish_idle(
        &mut self,
        answer: &Answer,
        robots: &Registry,
        world: &World,
        effects: &mut Vec<Effect>,
    ) {
        let now = world.clock.steady();
        self.publish_fleet_legs(robots, |_| None, now, effects);
        self.last = None;
        self.replanning_since = None;
        let robots: Vec<_> = robots.all().filter_map(charging_report).collect();
        let is_published = self.without_routes.as_ref().is_some_and(|last| {
            (&last.mission_id, last.status, &last.message, &last.frame)
                == (&answer.mission_id, answer.status, &answer.message, &answer.frame)
                && last.robots == robots
        });
        if !is_published {
            self.show(Answer { robots, ..answer.clone() }, None, now, effects);
        }
    }

    pub fn publish(&mut self, reporter: &Reporter, effects: &mut Vec<Effect>) {
        let Reporter { run, view } = *reporter;
        let now = view.world.clock.steady();
        let leg = |index: usize| {
            let has_route = index < run.members.len() && run.is_active(view);
            if has_route { run.policy.leg(index, view) } else { None }
        };
        let is_fleet = run.keeps_robots_apart();
        self.publish_fleet_legs(view.robots, |it| leg(it).filter(|_| is_fleet), now, effects);

        let single_leg = view.robots.single().index.and_then(leg);
        let summary = reporter.summary();
        let has_new_leg =
            self.single_leg.as_ref().map(|it| it.key) != single_leg.as_ref().map(|it| it.key);
        match self.news(&summary, has_new_leg, reporter) {
            News::None => {}
            News::Charge => {
                self.robots.clone_from(&summary.robots);
                effects.push(Effect::Report(reporter.answer(&summary)));
                self.last = Some(PublishedSummary { summary, revision: run.revision, time: now });
            }
            News::Answer => {
                let answer = reporter.answer(&summary);
                self.last = Some(PublishedSummary { summary, revision: run.revision, time: now });
                if self.without_routes.as_ref() != Some(&answer) {
                    return self.show(answer, single_leg, now, effects);
                }
            }
        }
        if let (Some(published), Some(leg)) = (&mut self.single_leg, &single_leg)
            && published.needs_trimming(leg, now)
        {
            *published = PublishedLeg::of(leg, now);
            effects.push(Effect::TrimLeg(leg.poses.into()));
        }
    }

    fn news(&mut self, summary: &Summary, has_new_leg: bool, reporter: &Reporter) -> News {
        let (run, now) = (reporter.run, reporter.view.world.clock.steady());
        let status = summary.reason.status;
        let has_docking_changed = !chargers(&self.robots).eq(chargers(&summary.robots));
        // Without a message, the routes of the previous mission are still valid.
        if status == Status::Replanning && !has_docking_changed {
            if summary.reason.message.is_empty() {
                return News::None;
            }
            if now < *self.replanning_since.get_or_insert(now) + GRACE {
                return News::None;
            }
        } else {
            self.replanning_since = None;
        }
        let Some(last) = &self.last else { return News::Answer };
        // While the robots drive, a request is answered by the plan that is made for it.
        if (self.owes_answer && status != Status::Ok)
            || last.revision != run.revision
            || last.summary.reason.status != status
            || has_docking_changed
            || has_new_leg
        {
            return News::Answer;
        }
        let has_rested = now >= last.time + REPORT_INTERVAL;
        if last.summary == *summary {
            News::None
        } else if differs_only_in_charge(&last.summary, summary) {
            if has_rested && !self.owes_answer { News::Charge } else { News::None }
        } else if has_rested || !run.keeps_robots_apart() {
            News::Answer
        } else {
            News::None
        }
    }

    fn show(
        &mut self,
        answer: Answer,
        leg: Option<ReleasedLeg>,
        now: Instant,
        effects: &mut Vec<Effect>,
    ) {
        self.owes_answer = false;
        self.robots.clone_from(&answer.robots);
        self.without_routes = answer.plan.routes.is_empty().then(|| answer.clone());
        self.single_leg = leg.as_ref().map(|leg| PublishedLeg::of(leg, now));
        effects
            .push(Effect::Show { answer, leg: leg.map(|it| it.poses.into()).unwrap_or_default() });
    }

    /// `leg` gives the leg of the robot that has this index in the mission.
    fn publish_fleet_legs<'a>(
        &mut self,
        robots: &Registry,
        leg: impl Fn(usize) -> Option<ReleasedLeg<'a>>,
        now: Instant,
        effects: &mut Vec<Effect>,
    ) {
        let fleet = || robots.all().filter(|robot| robot.reservation.is_some());
        let known = self.fleet_legs.len();
        self.fleet_legs.retain(|name, published| {
            let is_tracked = fleet().any(|robot| robot.name == *name);
            if !is_tracked && published.is_some() {
                effects.push(Effect::RobotLeg(name.clone(), Vec::new()));
            }
            is_tracked
        });
        if self.fleet_legs.len() < known.max(fleet().count()) {
            effects.push(Effect::Watch(fleet().map(|robot| robot.name.clone()).collect()));
        }
        for robot in fleet() {
            let leg = robot.index.and_then(&leg);
            let is_published = match (self.fleet_legs.get(&robot.name), &leg) {
                (Some(Some(published)), Some(leg)) => {
                    published.key == leg.key && !published.needs_trimming(leg, now)
                }
                (Some(None), None) => true,
                _ => false,
            };
            if !is_published {
                let published = leg.as_ref().map(|leg| PublishedLeg::of(leg, now));
                self.fleet_legs.insert(robot.name.clone(), published);
                let poses = leg.map(|leg| leg.poses.into()).unwrap_or_default();
                effects.push(Effect::RobotLeg(robot.name.clone(), poses));
            }
        }
    }
}

/// How much has to be published.
enum News {
    None,
    Charge,
    Answer,
}

/// Which robot charges where. A robot docks and undocks by this, so a change is never held back.
fn chargers(robots: &[RobotReport]) -> impl Iterator<Item = (&str, Option<usize>)> {
    let charging = robots.iter().filter(|robot| robot.activity == Activity::Charging);
    charging.map(|robot| (robot.name.as_str(), robot.charger))
}

fn differs_only_in_charge(old: &Summary, new: &Summary) -> bool {
    let mut old = old.clone();
    for (old, new) in old.robots.iter_mut().zip(&new.robots) {
        old.charge = new.charge;
    }
    old == *new
}
