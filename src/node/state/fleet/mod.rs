//! Runs the mission of a fleet that has a separation: follows each robot, and releases to each the
//! part of its route that is safe to drive.
//!
//! A robot's claim is all that it may drive without another word from the node. No two claims come
//! within the separation. A claim grows only where the schedule's holds allow, and shrinks only where
//! the robot has been seen to pass. Each new schedule begins with the claims as they are, so they do
//! not grow while it is made. Nothing in this depends on how soon a robot drives or hears.

mod driving;
mod member;
mod planning;
mod release;
mod report;
mod shown;
mod standstill;

use std::collections::BTreeMap;
use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use member::{Member, Sighting};
pub use report::RobotView;
use shown::Shown;

use super::effect::Effect;
use super::executor::GRACE;
use super::maps::Version;
use super::mission::TrackedMission;
use super::progress::{Duty, GoalState};
use super::replanner::{Cause, Replanner};
use super::status::Reason;
use super::tf::Link;
use super::world::World;
use crate::plan::Visit;
use crate::planner::LegCache;
use crate::traffic::Margins;
use crate::{Plan, Pose, SkipReason, Wait};

/// A leg grows at most this often, or a robot in a queue would restart its controller without end.
const EXTENSION_REST: Duration = Duration::from_millis(200);

/// What the robots' routes are good for.
#[derive(Default)]
enum Schedule {
    /// The fleet has no mission.
    #[default]
    None,
    Current,
    /// Its holds no longer count, for this reason, and the answer is to say so from this time.
    Outdated(String, Instant),
    Refused(Reason),
}

/// What is known once all robots stand.
#[derive(Default)]
struct Standstill {
    /// The mission time at which all robots first stood with work left, since a goal was reached.
    blocked_since: Option<Duration>,
    /// A robot has driven since the last plan, so another may get further.
    has_driven: bool,
    retries: u32,
    /// The plan that is due is the last before something is given up.
    is_last_try: bool,
    has_given_up: bool,
    lap_begins: Option<Instant>,
}

#[derive(Default)]
pub struct Fleet {
    /// The mission's robots, and all others that are still on the floor.
    members: Vec<Member>,
    /// The members that the schedule has, in its order.
    scheduled: Vec<usize>,
    schedule: Schedule,
    /// The robot that has strayed. All stand until there is a schedule from where it is.
    stray: Option<String>,
    is_paused: bool,
    replanner: Replanner,
    legs: Arc<Mutex<LegCache>>,
    /// The last plan without its routes, and the goals that it could not reach.
    plan: Plan,
    shut: BTreeMap<usize, SkipReason>,
    standstill: Standstill,
    /// The map version on which all routes are clear, and the last that had a planner.
    checked: Version,
    prepared: Version,
    /// The frame that the members' places are in.
    frame: String,
    shown: Shown,
}

impl Fleet {
    pub fn is_running(&self) -> bool {
        !matches!(self.schedule, Schedule::None)
    }

    pub fn is_planning(&self) -> bool {
        self.replanner.is_running()
    }

    pub fn can_wait_for_map(&self) -> bool {
        !self.replanner.is_due_now()
    }

    pub fn has_timers(&self, mission: Option<&TrackedMission>) -> bool {
        (self.is_running() && mission.is_some())
            || self
                .members
                .iter()
                .any(|member| member.has_withdrawn() && member.position().is_some())
    }

    fn member(&mut self, name: &str) -> Option<&mut Member> {
        self.members.iter_mut().find(|member| member.name == name)
    }

    /// Takes what came on a robot's own TF topics.
    pub fn set_transforms(&mut self, robot: &str, links: Vec<Link>, world: &World) {
        if let Some(member) = self.member(robot) {
            for link in links {
                member.tf.set(link, &world.clock);
            }
        }
    }

    /// After a reset of the clock, as by a new simulation, nothing is where it was.
    pub fn on_clock_reset(&mut self) {
        self.members.iter_mut().for_each(|member| member.tf.forget_stamped());
        self.frame.clear();
    }

    /// Begins on a mission that is new or has changed. What was released stays so.
    pub fn start(&mut self, mission: &TrackedMission, world: &World) {
        for robot in &mission.mission().robots {
            if self.member(&robot.name).is_none() {
                self.members.push(Member::new(robot.name.clone()));
            }
        }
        self.enlist(Some(mission));
        (self.standstill.blocked_since, self.standstill.has_given_up) = (None, false);
        self.shut.clear();
        self.schedule = Schedule::Current;
        self.outdate("the mission has changed", world);
        self.answer_again();
    }

    /// Leaves the mission. The robots are still kept track of.
    pub fn stop(&mut self, effects: &mut Vec<Effect>) {
        self.replanner.stop();
        (self.schedule, self.stray, self.legs) = Default::default();
        self.enlist(None);
        self.show_legs(None, effects);
    }

    /// Gives each member its index in the mission, if it takes part.
    fn enlist(&mut self, mission: Option<&TrackedMission>) {
        for member in &mut self.members {
            let index = mission.and_then(|it| it.index_of(&member.name));
            member.duty = mission.zip(index).map(|(it, robot)| it.progress.robots[robot].duty);
            member.robot = index.filter(|_| member.duty == Some(Duty::Active));
            member.route.forget_visits();
            (member.has_finished, member.charger) = (false, None);
            match member.duty {
                Some(Duty::Active) => {}
                Some(Duty::Withdrawn) | None => member.withdraw(),
                Some(Duty::Left) => member.forget_place(),
            }
        }
        self.members.retain(|member| member.duty.is_some() || member.is_on_floor());
        self.scheduled.clear();
    }

    /// Stops keeping clear of a robot that the mission does not list. Returns whether there was one.
    pub fn forget(&mut self, name: &str, world: &World) -> bool {
        let is_it = |member: &mut Member| member.name == name && member.duty.is_none();
        let was_known = self.members.extract_if(.., is_it).count() > 0;
        if was_known {
            self.scheduled.clear();
            self.outdate("a robot has left", world);
        }
        was_known
    }

    /// Has a new schedule made, and releases nothing until it is there.
    fn outdate(&mut self, why: &str, world: &World) {
        match self.schedule {
            Schedule::None => return,
            Schedule::Current => {
                self.schedule = Schedule::Outdated(why.into(), world.clock.steady() + GRACE);
            }
            Schedule::Outdated(..) | Schedule::Refused(_) => {}
        }
        self.replanner.request(Cause::Changed, world.maps.version());
    }

    /// Skips a goal that is waited for, and returns it.
    pub fn skip(&mut self, mission: &mut TrackedMission, world: &World) -> Option<usize> {
        let (goal, _) = self.shut.pop_first()?;
        mission.progress.goals[goal].state = GoalState::Skipped;
        self.outdate("a goal was skipped", world);
        Some(goal)
    }

    /// Gives up a charger at which a robot gains nothing, and returns it.
    pub fn leave_charger(&mut self, mission: &mut TrackedMission, world: &World) -> Option<usize> {
        let member =
            self.members.iter_mut().find(|it| it.charger.is_some() && it.battery.is_stalled())?;
        let charger = member.charger.take()?;
        member.route.forget_visits();
        mission.progress.give_up_charger(charger, "the operator has skipped it");
        self.outdate("a charger was given up", world);
        Some(charger)
    }

    pub fn advance(
        &mut self,
        mission: Option<&mut TrackedMission>,
        is_paused: bool,
        world: &World,
        effects: &mut Vec<Effect>,
    ) {
        self.is_paused = is_paused;
        self.observe(world);
        let mut mission = mission.filter(|_| self.is_running());
        if let Some(mission) = mission.as_deref_mut().filter(|it| !it.progress.is_finished) {
            self.check_map(world);
            for member in 0..self.members.len() {
                self.follow(member, mission, world);
            }
            self.release(mission, world);
            self.check_standstill(mission, world);
            self.launch(mission, world, effects);
        }
        self.show_legs(mission.as_deref().map(|mission| (mission, world)), effects);
        if let Some(mission) = mission {
            self.show_answer(mission, world, effects);
        }
    }

    fn observe(&mut self, world: &World) {
        if self.frame != world.frame() {
            self.frame = world.frame().into();
            self.members.iter_mut().for_each(Member::forget_place);
            self.outdate("the robots are being found anew", world);
        }
        for index in 0..self.members.len() {
            let member = &mut self.members[index];
            let sighting = member.observe(world);
            let Some(at) = member.place.as_ref().map(Pose::position) else { continue };
            match sighting {
                Sighting::AsExpected => continue,
                Sighting::Retired => self.outdate("a withdrawn robot has come to rest", world),
                Sighting::Placed => self.outdate("a robot is not where its route has it", world),
                Sighting::Astray => {
                    self.stray = Some(member.name.clone());
                    self.outdate("a robot has strayed", world);
                }
            }
            // A robot that is found in the way of another ends that one's leg.
            let separation = Margins::of(&world.config).separation;
            for other in &mut self.members {
                if release::gaps(other.route.claim(), at).any(|gap| gap < separation) {
                    other.withdraw();
                }
            }
        }
    }

    /// The robot for which all must stand, since it is or may be where no one expects it.
    fn halted_for(&self, world: &World) -> Option<&str> {
        let doubtful = || {
            let mut untrusted = self.members.iter().filter(|member| member.position().is_none());
            untrusted.find(|member| member.may_be_astray(&world.config))
        };
        self.stray.as_deref().or_else(|| Some(&doubtful()?.name))
    }

    fn may_drive(&self, world: &World) -> bool {
        !self.is_paused && self.halted_for(world).is_none()
    }

    fn check_map(&mut self, world: &World) {
        let since = std::mem::replace(&mut self.checked, world.maps.version());
        let is_clear = |path: &[_]| world.maps.is_clear(path, since, &world.config);
        let mut is_blocked = false;
        for member in self.members.iter_mut().filter(|it| !it.route.is_clear(false, is_clear)) {
            is_blocked = true;
            if !member.route.is_clear(true, is_clear) {
                member.withdraw();
            }
        }
        if is_blocked {
            self.outdate("the map now blocks a route", world);
        }
        if std::mem::replace(&mut self.prepared, world.maps.prepared()) != self.prepared {
            self.replanner.request(Cause::MayImprove, world.maps.version());
        }
    }

    /// Notes the goals, the chargers and the end that a robot has come to, and whether it is stuck.
    fn follow(&mut self, index: usize, mission: &mut TrackedMission, world: &World) {
        let (now, is_current) =
            (world.clock.mission_time(), matches!(self.schedule, Schedule::Current));
        let may_drive = self.may_drive(world);
        let member = &mut self.members[index];
        let Some(robot) = member.robot else { return };
        let is_moving = !member.has_stopped && member.driver.status(&world.clock).is_some();
        let since = mission.serve_wait(robot, member.stays_since, is_moving, now);
        let TrackedMission { request, progress, .. } = mission;
        let has_arrived = member.position().is_some() && member.is_at_frontier(&world.config);
        let (pose, kept) =
            (member.monitor.localization().known(), &mut progress.robots[robot].battery);
        member.battery.update(&request.mission.robots[robot], kept, pose, world);
        member.charger = None;
        while has_arrived && progress.robots[robot].stays_at.is_none() {
            match member.route.visit_at_frontier() {
                None => break,
                Some(Visit::Charge(charge)) if !member.battery.has_enough(charge.to) => {
                    member.charger = Some(charge.charger);
                    break;
                }
                Some(Visit::Charge(_)) => {}
                Some(Visit::Goal(goal)) => {
                    progress.reach(goal);
                    self.standstill.blocked_since = None;
                    progress.robots[robot].stays_at =
                        Some(goal).filter(|&goal| request.mission.goals[goal].wait != Wait::None);
                }
            }
            member.route.pass_visit();
        }
        member.battery.set_charging(
            member.charger.is_some() && !is_moving,
            request.mission.charge_time,
            world,
        );
        member.stays_since = progress.robots[robot].stays_at.map(|_| since);
        member.has_finished |= is_current
            && has_arrived
            && member.route.is_all_released()
            && !member.route.has_visits()
            && !member.is_staying();
        if member.check_progress(may_drive && !member.is_staying(), world) {
            let why = if member.is_stuck { "a robot is stuck" } else { "a robot has got free" };
            self.outdate(why, world);
        }
        let member = &mut self.members[index];
        let stretch = member
            .route
            .stretch()
            .filter(|_| is_current && member.charger.is_none() && !member.has_finished);
        if stretch.is_some_and(|(metres, left)| member.battery.strays_from(metres, left, world)) {
            self.outdate("a battery is not as planned", world);
        }
    }

    /// How far each robot of the schedule is sure to have come.
    fn passed(&self) -> Vec<usize> {
        let members = self.scheduled.iter().map(|&member| &self.members[member]);
        members.map(|member| member.route.passed(member.has_withdrawn())).collect()
    }

    /// Whether the schedule holds, and every robot is where it has them.
    fn is_in_order(&self, world: &World) -> bool {
        let is_found = |member: &Member| member.place.is_some() && !member.is_unsettled;
        matches!(self.schedule, Schedule::Current)
            && !(self.replanner.is_running() || self.replanner.is_due_now())
            && self.may_drive(world)
            && self.scheduled.iter().all(|&member| is_found(&self.members[member]))
    }

    fn release(&mut self, mission: &mut TrackedMission, world: &World) {
        if !self.is_in_order(world) {
            return;
        }
        let (passed, now) = (self.passed(), world.clock.steady());
        for member in &mut self.members {
            let is_free = member.position().is_some() && !member.is_staying();
            let Some(robot) = member.robot.filter(|_| is_free) else { continue };
            let is_at_frontier = member.is_at_frontier(&world.config);
            let is_due = member.route.ends_at_turn()
                || member.extended.is_none_or(|time| now >= time + EXTENSION_REST);
            if is_due && member.route.extend(&passed, is_at_frontier, Margins::of(&world.config)) {
                (member.stop, member.has_stopped) = (member.stop.wrapping_add(1), false);
                (member.extended, self.standstill.has_driven) = (Some(now), true);
                let home = planning::home(member, robot, mission);
                mission.progress.robots[robot].home = Some(home);
            }
        }
    }
}
