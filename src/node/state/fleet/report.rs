//! Publishes each robot's leg, and puts the state of the fleet into words.

use std::time::Duration;

use super::member::{Member, pose_of};
use super::shown::News;
use super::{Fleet, Schedule};
use crate::node::state::answer::{Activity, Answer, RobotReport, summary};
use crate::node::state::effect::Effect;
use crate::node::state::mission::TrackedMission;
use crate::node::state::progress::GoalState;
use crate::node::state::report::{NOT_CHARGING, PAUSED, in_lap, losses, outcome};
use crate::node::state::status::{Reason, Status};
use crate::node::state::world::World;
use crate::{Plan, Pose, Robot, Route};

/// An answer holds every route, so one with the same status waits this long after the last.
const ANSWER_REST: Duration = Duration::from_secs(1);
/// A leg is published again once it begins this many metres further on.
const TRIM: f64 = 1.0;
/// The message names this many robots that wait, and this many that are in trouble.
const NAMED: usize = 3;

/// One robot, as an operator is shown it.
pub struct RobotView<'a> {
    pub name: &'a str,
    /// Its index in the mission, unless it takes no part.
    pub robot: Option<usize>,
    pub place: Pose,
    pub released: &'a [Pose],
}

impl Fleet {
    /// Has the next answer published even if it is the same as the last.
    pub fn answer_again(&mut self) {
        self.shown.answer = None;
    }

    pub fn views(&self) -> Vec<RobotView<'_>> {
        let view = |member| {
            let Member { name, robot, place, route, .. }: &Member = member;
            Some(RobotView { name, robot: *robot, place: (*place)?, released: route.claim() })
        };
        self.members.iter().filter_map(view).collect()
    }

    /// Without a mission, every leg is empty.
    pub(super) fn show_legs(
        &mut self,
        running: Option<(&TrackedMission, &World)>,
        effects: &mut Vec<Effect>,
    ) {
        let may_drive =
            running.is_some_and(|(it, world)| !it.progress.is_finished && self.may_drive(world));
        let legs = &mut self.shown.legs;
        let known = legs.len();
        legs.retain(|name, _| self.members.iter().any(|member| member.name == *name));
        if legs.len() < known.max(self.members.len()) {
            effects.push(Effect::Watch(self.members.iter().map(|it| it.name.clone()).collect()));
        }
        for member in &self.members {
            let drives = may_drive && member.position().is_some() && !member.is_staying();
            let leg = Some(member.route.leg()).filter(|leg| {
                let is_short =
                    running.is_some_and(|(_, world)| !member.is_at_frontier(&world.config));
                drives && !member.has_finished && (leg.len() > 1 || is_short)
            });
            let kind = (member.stop, member.route.is_before_turn());
            let is_shown = match (legs.get(&member.name), leg) {
                (Some(Some((shown, first))), Some(leg)) => {
                    *shown == kind && (first.position() - leg[0].position()).norm() < TRIM
                }
                (shown, leg) => shown == Some(&None) && leg.is_none(),
            };
            if !is_shown {
                legs.insert(member.name.clone(), leg.map(|leg| (kind, leg[0])));
                effects.push(Effect::RobotLeg(member.name.clone(), leg.unwrap_or_default().into()));
            }
        }
    }

    pub(super) fn show_answer(
        &mut self,
        mission: &TrackedMission,
        world: &World,
        effects: &mut Vec<Effect>,
    ) {
        let now = world.clock.steady();
        let is_quiet = matches!(self.schedule, Schedule::Outdated(_, due) if now < due);
        if is_quiet && !mission.progress.is_finished {
            return;
        }
        let robots = self.robot_reports(mission, world);
        let news = News {
            reason: self.reason(&robots, mission, world),
            robots,
            warnings: self.warnings(mission, world),
            reached: mission.progress.reached.len(),
        };
        let is_old = self.shown.answer.as_ref().is_some_and(|(last, time)| {
            *last == news || (last.reason.status == news.reason.status && now < *time + ANSWER_REST)
        });
        if !is_old {
            effects
                .push(Effect::Show { answer: self.answer(&news, mission, world), leg: Vec::new() });
            self.shown.answer = Some((news, now));
        }
    }

    fn answer(&self, news: &News, mission: &TrackedMission, world: &World) -> Answer {
        let mut answer = Answer::about(mission, news.reason.clone());
        for (&goal, &reason) in &self.shut {
            answer.progress[goal].state = GoalState::Shut(reason);
        }
        if answer.status == Status::Ok {
            let route = |robot| self.route_of(robot, world);
            let routes = mission.mission().robots.iter().map(route).collect();
            answer.plan = Plan { routes, ..self.plan.clone() };
            let (reached, all) = (news.reached, answer.goals.len());
            let headline = match reached {
                0 => summary(&answer.plan),
                _ => format!("reached {reached} of {all} goals"),
            };
            answer.message = in_lap(&answer, headline);
        }
        let held = news.robots.iter().filter(|robot| robot.activity == Activity::Held);
        let waits = held
            .map(|robot| format!("; {} waits for {}", robot.name, robot.waits_for.join(" and ")));
        answer.message.extend(waits.take(NAMED));
        answer.robots.clone_from(&news.robots);
        answer.warnings.clone_from(&news.warnings);
        answer.add_remarks();
        answer
    }

    /// That of a robot that was withdrawn is just its last place.
    fn route_of(&self, robot: &Robot, world: &World) -> Route {
        let member = self.members.iter().find(|member| member.name == robot.name);
        if let Some(member) = member.filter(|member| member.robot.is_some()) {
            return member.route.rest();
        }
        let start = || pose_of(&robot.start.clone().unwrap_or_default(), &world.config);
        let path = vec![member.and_then(|member| member.place).unwrap_or_else(start)];
        Route { robot: robot.name.clone(), path, ..Route::default() }
    }

    fn robot_reports(&self, mission: &TrackedMission, world: &World) -> Vec<RobotReport> {
        let is_current = matches!(self.schedule, Schedule::Current);
        let passed = if is_current { self.passed() } else { Vec::new() };
        let report = |robot: &Robot| RobotReport {
            name: robot.name.clone(),
            activity: Activity::Withdrawn,
            ..RobotReport::default()
        };
        let mut reports: Vec<_> = mission.mission().robots.iter().map(report).collect();
        for member in &self.members {
            let Some(robot) = member.robot else { continue };
            let stays_at = mission.progress.robots[robot].stays_at;
            let holds = is_current.then(|| member.route.unmet_holds(&passed)).into_iter().flatten();
            let awaited = holds.map(|hold| self.members[self.scheduled[hold.robot]].name.clone());
            let waits_for: Vec<_> = awaited.collect();
            let activity = match &self.schedule {
                _ if mission.progress.is_finished => Activity::Finished,
                Schedule::Refused(_) => Activity::NoRoute,
                _ if self.is_paused => Activity::Paused,
                _ if member.place.is_none() => Activity::Unfollowed,
                _ if member.is_stuck && !member.has_finished => Activity::Stuck,
                _ if stays_at.is_some() => Activity::AtGoal,
                _ if member.charger.is_some() => Activity::Charging,
                _ if member.has_finished && member.route.shortfall().is_some() => Activity::Waiting,
                _ if member.has_finished => Activity::Finished,
                _ if member.position().is_none() => Activity::NoPose,
                _ if !member.is_at_frontier(&world.config) => Activity::Driving,
                Schedule::Current if waits_for.is_empty() => Activity::Driving,
                Schedule::Current => Activity::Held,
                Schedule::None | Schedule::Outdated(..) => Activity::Planning,
            };
            let goal = stays_at.or(member.route.goals().first().copied());
            let waits_for = if activity == Activity::Held { waits_for } else { Vec::new() };
            let (name, charger, charge) =
                (member.name.clone(), member.charger, member.battery.percent());
            reports[robot] = RobotReport { name, activity, goal, waits_for, charger, charge };
        }
        reports
    }

    /// The fleet's status. It is `Ok` only while a robot can get on, and the message is then blank.
    fn reason(&self, robots: &[RobotReport], mission: &TrackedMission, world: &World) -> Reason {
        let first = |activity| robots.iter().find(|robot| robot.activity == activity);
        let has_set_out = mission.progress.robots.iter().any(|robot| robot.home.is_some());
        let (status, message) = match (&self.schedule, self.halted_for(world)) {
            _ if mission.progress.is_finished => return outcome(&mission.progress),
            (Schedule::Refused(reason), _) => return reason.clone(),
            _ if self.is_paused => (Status::Paused, PAUSED.into()),
            (_, Some(stray)) => (
                Status::Replanning,
                format!("robot {stray} is off its path, so all robots stand until it is at rest"),
            ),
            (Schedule::Outdated(why, _), _) => (Status::Replanning, why.clone()),
            _ if has_set_out
                && self.members.iter().any(|it| it.is_on_floor() && it.place.is_none()) =>
            {
                (Status::NoPose, "no robot is released until all are in TF".into())
            }
            _ if first(Activity::Driving).or(first(Activity::Unfollowed)).is_some() => {
                (Status::Ok, String::new())
            }
            _ => return self.why_all_stand(robots, world),
        };
        Reason::new(status, message)
    }

    fn why_all_stand(&self, robots: &[RobotReport], world: &World) -> Reason {
        let first = |activity| robots.iter().find(|robot| robot.activity == activity);
        let patience = world.config.patience;
        if let Some(RobotReport { name, goal: Some(goal), .. }) = first(Activity::AtGoal) {
            Reason::new(Status::AtGoal, format!("robot {name} stays at goal {goal}"))
        } else if let Some(RobotReport { name, charger: Some(charger), .. }) =
            first(Activity::Charging)
        {
            Reason::new(Status::Charging, format!("robot {name} stands at charger {charger}"))
        } else if let Some(RobotReport { name, .. }) = first(Activity::NoPose) {
            Reason::new(Status::NoPose, format!("waiting for the pose of robot {name}"))
        } else if let Some(Member { name, .. }) =
            self.members.iter().find(|it| it.is_stuck && it.robot.is_some())
        {
            Reason::new(
                Status::Waiting,
                format!("waiting for robot {name} to move or be withdrawn"),
            )
        } else if self.standstill.has_given_up {
            Reason::new(
                Status::EndUnreachable,
                "given up, since not every robot can get to its end",
            )
        } else {
            Reason::new(Status::Waiting, format!("waiting up to {patience} s for a way to open"))
        }
    }

    fn warnings(&self, mission: &TrackedMission, world: &World) -> Vec<String> {
        let trouble = |member: &Member| {
            let (name, patience) = (&member.name, world.config.patience);
            let at = member
                .place
                .map(|at| format!(" at ({:.2}, {:.2})", at.x, at.y))
                .unwrap_or_default();
            match (member.robot, member.pose_trouble(world)) {
                (None, Some(_)) => Some(format!(
                    "robot {name}{at} is kept clear of until ~/withdraw_robot says that it has left"
                )),
                (None, None) => None,
                (_, Some(why)) if member.place.is_none() => {
                    Some(format!("{why}, on /tf or /{name}/tf, so no robot is released"))
                }
                (_, Some(why)) => Some(format!("robot {name}{at} is not heard, since {why}")),
                _ if member.battery.is_stalled() => {
                    Some(format!("robot {name}{at} {NOT_CHARGING}"))
                }
                _ if member.is_stuck => {
                    Some(format!("robot {name}{at} has not moved for {patience} s"))
                }
                _ => {
                    (member.driver.trouble(&world.clock).map(|why| format!("robot {name}: {why}")))
                        .or_else(|| member.route.shortfall().map(|why| format!("for now {why}")))
                }
            }
        };
        let members =
            self.members.iter().filter(|it| it.is_on_floor() && !mission.progress.is_finished);
        let mut warnings: Vec<_> = members.filter_map(trouble).collect();
        if let Some(more) = warnings.len().checked_sub(NAMED + 1).filter(|&more| more > 0) {
            warnings.truncate(NAMED);
            warnings.push(format!("{} more robots are in trouble", more + 1));
        }
        warnings.extend(self.plan.warnings.iter().map(ToString::to_string));
        warnings.extend(losses(&mission.progress));
        warnings
    }
}
