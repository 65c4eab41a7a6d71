//! Keeps the published route true to the standing mission, the map and the robot.

use std::task::Poll;
use std::time::{Duration, Instant};

use super::course::Course;
use super::scene::distance;
use super::{Answer, Effect, Errand, Job, Reason, Remainder, Scene, Status, Version};
use crate::{Control, End, Plan, Point};

/// A blocked route is withdrawn unless another replaces it this soon. A robot gets nowhere in that
/// time, and is spared a stop for each quick replan.
pub(super) const GRACE: Duration = Duration::from_millis(100);
/// Between replans that could wait lies a rest this many times as long as the last one took.
const REST: u32 = 4;
/// The least such rest while the robot drives, so that its controller is not restarted without end.
pub(super) const DRIVING_REST: Duration = Duration::from_secs(1);
/// A robot that is this many metres beside its leg, beyond `reached_radius` and a cell, has left it.
const STRAY: f64 = 1.0;
/// A failed plan is tried again when the robot has moved this many metres.
const RETRY: f64 = 0.1;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Due {
    #[default]
    No,
    /// The route holds, but there may be a better one.
    AfterRest,
    Now,
}

/// The plan under way. There is one at a time, so results cannot overtake each other.
struct Flight {
    /// Once cancelled, its result is of no use.
    control: Control,
    version: Version,
    indices: Vec<usize>,
    began: Instant,
}

#[derive(Default)]
pub struct Pilot {
    course: Option<Course>,
    /// The course's goal indices are those of the standing mission.
    follows: bool,
    flight: Option<Flight>,
    due: Due,
    /// The next plan must know of every map that came before its request.
    needs: Version,
    /// The newest version that the course was checked against.
    checked: Version,
    rests_until: Option<Instant>,
    withdraws_at: Option<Instant>,
    /// Where the robot was when this mission first saw it, and when the last plan began.
    first_seen: Option<Point>,
    planned_from: Option<Point>,
}

impl Pilot {
    /// Whether something will happen by the mere passing of time.
    pub fn is_waiting(&self) -> bool {
        self.due == Due::AfterRest || self.withdraws_at.is_some()
    }

    pub fn is_planning(&self) -> bool {
        self.flight.is_some()
    }

    /// Drops the plan under way for one that knows of all that has happened.
    pub fn restart(&mut self, scene: &Scene) {
        self.cancel();
        (self.due, self.needs) = (Due::Now, scene.maps.version());
    }

    /// As `restart`, when the goals are others. The old route stays up until the answer.
    pub fn restart_anew(&mut self, scene: &Scene) {
        self.restart(scene);
        (self.follows, self.first_seen) = (false, None);
    }

    /// Plans again when it suits.
    pub fn refresh(&mut self) {
        self.due = self.due.max(Due::AfterRest);
    }

    fn cancel(&self) {
        if let Some(flight) = &self.flight {
            flight.control.cancel();
        }
    }

    /// Withdraws the route, and plans no more until it is asked to.
    pub fn stop(&mut self, answer: Answer, effects: &mut Vec<Effect>) {
        self.cancel();
        self.due = Due::No;
        self.withdraw(answer, effects);
    }

    fn withdraw(&mut self, answer: Answer, effects: &mut Vec<Effect>) {
        (self.course, self.withdraws_at) = (None, None);
        effects.push(Effect::Show { answer, leg: Vec::new() });
    }

    fn show(&self, effects: &mut Vec<Effect>) {
        if let Some(course) = &self.course {
            effects.push(Effect::Show { answer: course.answer.clone(), leg: course.leg().into() });
        }
    }

    pub fn advance(
        &mut self,
        errand: &mut Errand,
        scene: &Scene,
        now: Instant,
        effects: &mut Vec<Effect>,
    ) {
        if let Some(robot) = scene.robot().filter(|_| errand.lone_robot().is_some())
            && !errand.progress.completed
            && self.follow(errand, &robot, scene, effects)
        {
            self.show(effects);
        }
        if !errand.progress.completed {
            self.check_map(errand, scene, now, effects);
            self.launch(errand, scene, now, effects);
        }
    }

    /// Acts on the robot's pose. Returns whether the course has lost a leg.
    fn follow(
        &mut self,
        errand: &mut Errand,
        robot: &Point,
        scene: &Scene,
        effects: &mut Vec<Effect>,
    ) -> bool {
        let config = &scene.config;
        let travelled = distance(robot, self.first_seen.get_or_insert_with(|| robot.clone()));
        // A robot that the last plan did not know of is as far from its start as can be.
        let moved = self.planned_from.as_ref().map_or(f64::INFINITY, |from| distance(robot, from));
        let is_settled = self.flight.is_none() && self.due != Due::Now;
        let may_replan = is_settled && errand.starts_at_robot() && !errand.is_empty();
        let Some(course) = self.course.as_mut().filter(|_| self.follows) else {
            if may_replan && moved > RETRY {
                self.replan_afresh(errand, scene);
            }
            return false;
        };
        if moved.is_infinite() && errand.starts_at_robot() {
            self.replan_afresh(errand, scene);
            return false;
        }
        let step = course.track(robot, config);
        let cell = scene.maps.chart().map_or(0.0, |chart| chart.map.frame.resolution);
        let limit = STRAY + config.reached_radius + cell;
        let has_reached = !step.reached.is_empty();
        let progress = &mut errand.progress;
        progress.underway |= travelled > config.reached_radius && step.stray <= limit;
        progress.reached.extend(step.reached);
        // A goal may have been added since the course was planned.
        if step.finished && course.answer.goals.len() == errand.mission.goals.len() {
            progress.completed = true;
            let answer = course.completed();
            self.stop(answer, effects);
            return false;
        }
        if has_reached && self.flight.is_some() {
            self.restart(scene);
        } else if may_replan && step.stray > limit && moved > STRAY {
            self.replan_afresh(errand, scene);
        }
        has_reached
    }

    /// As `restart`, when the start or the parameters are others. Until the robot has set out,
    /// nothing of the last plan is kept.
    pub fn replan_afresh(&mut self, errand: &mut Errand, scene: &Scene) {
        self.restart(scene);
        if !errand.progress.underway {
            (errand.progress.home, errand.progress.orders) = (None, None);
            (self.follows, self.first_seen) = (false, None);
        }
    }

    fn check_map(
        &mut self,
        errand: &Errand,
        scene: &Scene,
        now: Instant,
        effects: &mut Vec<Effect>,
    ) {
        if self.checked != scene.maps.prepared() {
            self.checked = scene.maps.prepared();
            let is_known = self.flight.as_ref().is_some_and(|plan| plan.version == self.checked);
            match &self.course {
                None if errand.is_empty() || is_known => {}
                None => self.due = Due::Now,
                Some(course) if is_clear(course, scene) => self.refresh(),
                Some(_) if self.withdraws_at.is_some() => self.due = Due::Now,
                Some(_) => {
                    self.cancel();
                    (self.due, self.withdraws_at) = (Due::Now, Some(now + GRACE));
                }
            }
        }
        if let Some(course) = &self.course
            && self.withdraws_at.is_some_and(|time| time <= now)
        {
            let reason = Reason::new(Status::Replanning, "the map now blocks the route");
            self.withdraw(course.answer.withdrawn(reason), effects);
        }
    }

    fn launch(
        &mut self,
        errand: &mut Errand,
        scene: &Scene,
        now: Instant,
        effects: &mut Vec<Effect>,
    ) {
        if self.flight.is_some() || !self.is_due(scene, now) {
            return;
        }
        if errand.is_empty() {
            // The next tour begins wherever the robot is by then.
            (errand.progress.home, self.first_seen) = (None, None);
            let reason = Reason::new(Status::Idle, "there are no goals");
            return self.stop(errand.without_route(reason), effects);
        }
        let Poll::Ready(planner) = scene.maps.planner(self.needs) else { return };
        (self.due, self.planned_from) = (Due::No, scene.robot());
        match planner.and_then(|planner| Ok((planner.clone(), errand.remainder(scene)?))) {
            Ok((planner, remainder)) => {
                let (control, version) = (Control::default(), scene.maps.prepared());
                let Remainder { mission, orders, indices } = remainder;
                self.flight =
                    Some(Flight { control: control.clone(), version, indices, began: now });
                let job = Job::Plan { ticket: None, planner, mission, orders, control };
                effects.push(Effect::Run(job));
            }
            Err(reason) => self.withdraw(errand.without_route(reason), effects),
        }
    }

    fn is_due(&self, scene: &Scene, now: Instant) -> bool {
        let is_arriving = || {
            let on_course = self.course.as_ref().zip(scene.robot());
            on_course.is_some_and(|(course, robot)| course.is_arriving(&robot, &scene.config))
        };
        match self.due {
            Due::No => false,
            Due::AfterRest => self.rests_until.is_none_or(|until| until <= now) && !is_arriving(),
            Due::Now => true,
        }
    }

    pub fn on_planned(
        &mut self,
        result: Result<Plan, Reason>,
        errand: Option<&mut Errand>,
        scene: &Scene,
        now: Instant,
        effects: &mut Vec<Effect>,
    ) {
        let flight = self.flight.take().filter(|flight| !flight.control.is_cancelled());
        let (Some(flight), Some(errand)) = (flight, errand) else { return };
        let least = if errand.progress.underway { DRIVING_REST } else { Duration::ZERO };
        self.rests_until = Some(now + least.max(REST * (now - flight.began)));
        let mut course = match result {
            Ok(plan) => Course::new(errand.answer(plan, &flight.indices), &scene.config),
            Err(reason) => return self.withdraw(errand.without_route(reason), effects),
        };
        if flight.version != scene.maps.prepared() && !is_clear(&course, scene) {
            self.due = Due::Now;
            return;
        }
        let routes = &course.answer.plan.routes;
        errand.progress.orders = Some(routes.iter().map(|route| route.order.clone()).collect());
        if errand.lone_robot().is_some_and(|robot| robot.end == End::Start)
            && (self.planned_from.is_some() || !errand.starts_at_robot())
        {
            errand.progress.home.get_or_insert_with(|| course.end());
        }
        if let Some(robot) = scene.robot() {
            course.locate(&robot, &scene.config);
        }
        (self.course, self.follows, self.withdraws_at) = (Some(course), true, None);
        self.show(effects);
    }
}

fn is_clear(course: &Course, scene: &Scene) -> bool {
    matches!(scene.maps.planner(0), Poll::Ready(Ok(planner)) if course.is_clear(planner))
}
