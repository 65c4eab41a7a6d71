//! Puts the state of the standing mission into words.

use super::answer::{Answer, RobotReport, summary};
use super::localization::Localization;
use super::mission::TrackedMission;
use super::patience::Patience;
use super::progress::{GoalState, Progress};
use super::robot::{Phase, RobotState};
use super::status::{Reason, Status};
use super::tf;
use super::world::World;
use crate::{Charge, Laps, Plan, Pose, Wait};

pub const PAUSED: &str = "paused until ~/resume is called";
pub const NOT_CHARGING: &str =
    "does not charge; dock it, or call ~/skip to do without this charger";

pub struct Report<'a> {
    pub mission: &'a TrackedMission,
    pub robots: &'a [RobotState],
    pub patience: &'a Patience,
    /// The last plan, but for its routes, which the robots have.
    pub plan: &'a Plan,
    /// How many goals were reached when that plan came.
    pub reached_before: usize,
    pub world: &'a World,
}

impl Report<'_> {
    /// `lost` says why a robot that is planning has no route.
    pub fn answer(&self, lost: &str) -> Answer {
        let standing = self.robots.iter().filter_map(|robot| self.why_standing(robot, lost));
        let standing = standing.max_by_key(|reason| reason.status);
        let mut answer = Answer::about(self.mission, Reason::new(Status::Ok, ""));
        for (goal, reason) in self.patience.goals() {
            answer.progress[goal].state = GoalState::Shut(reason);
        }
        if let Some(reason) = standing {
            (answer.status, answer.message) = (reason.status, reason.message);
        } else {
            let routes = self.robots.iter().filter_map(RobotState::route);
            let routes = routes.map(|active| active.route.clone()).collect();
            answer.plan = Plan { routes, ..self.plan.clone() };
            answer.message = self.headline(&answer);
            let shut_end = self.patience.end.as_ref();
            answer.warnings.extend(self.plan.warnings.iter().map(ToString::to_string));
            answer.warnings.extend(shut_end.map(|end| format!("for now {}", end.why)));
            answer.warnings.extend(self.unfollowed());
        }
        let trouble = self.world.driver.trouble(&self.world.clock);
        let trouble = trouble.filter(|_| !self.mission.progress.is_finished);
        answer.warnings.extend(trouble.map(String::from));
        let is_stalled = self.robots.iter().any(|robot| robot.battery.is_stalled());
        answer.warnings.extend(is_stalled.then(|| format!("the robot {NOT_CHARGING}")));
        answer.warnings.extend(losses(&self.mission.progress));
        let robots = self.robots.iter().zip(&self.mission.mission().robots).enumerate();
        answer.robots = robots
            .map(|(index, (state, robot))| RobotReport {
                name: robot.name.clone(),
                activity: state.activity(),
                goal: self.current_goal(index),
                waits_for: Vec::new(),
                charger: if let Phase::Charging(it) = state.phase {
                    Some(it.charger)
                } else {
                    None
                },
                charge: state.battery.percent(),
            })
            .collect();
        answer.add_remarks();
        answer
    }

    /// A lone robot's leg. One that may not begin at the robot is withheld.
    pub fn leg(&self) -> &[Pose] {
        let Some(robot) = self.mission.lone_robot() else { return &[] };
        match &self.robots[0].phase {
            Phase::Driving(route) => route.leg(),
            Phase::Unfollowed(route)
                if *self.world.localization(&robot.name) == Localization::Absent =>
            {
                let is_elsewhere =
                    self.world.base_frame(&robot.name).is_some() && self.world.tf.is_live();
                if is_elsewhere && self.starts_at_first_goal() { &[] } else { route.leg() }
            }
            _ => &[],
        }
    }

    /// The goal that a robot stays at, heads for or waits for.
    pub fn current_goal(&self, index: usize) -> Option<usize> {
        let (robot, progress) = (&self.robots[index], &self.mission.progress);
        let shut = self.patience.goals().map(|(goal, _)| goal);
        let planned = robot.order.iter().copied().filter(|&goal| progress.is_pending(goal));
        let next = match &robot.phase {
            Phase::Unfollowed(route) | Phase::Driving(route) => route.next_goal(),
            Phase::NoRoute(_) | Phase::Finished => None,
            _ if self.mission.mission().keep_order => progress.pending().next(),
            _ => planned.chain(shut).next(),
        };
        progress.robots[index].stays_at.or(next)
    }

    fn why_standing(&self, robot: &RobotState, lost: &str) -> Option<Reason> {
        Some(match &robot.phase {
            Phase::Unfollowed(_) | Phase::Driving(_) => return None,
            Phase::Planning => Reason::new(Status::Replanning, lost),
            Phase::AtGoal => Reason::new(Status::AtGoal, self.stay()),
            Phase::Charging(Charge { charger, to, .. }) => {
                let percent = robot.battery.percent().unwrap_or_default();
                let message = format!(
                    "at charger {charger} with {percent}%, until {:.0}%",
                    100.0 * robot.battery.target(*to)
                );
                Reason::new(Status::Charging, message)
            }
            Phase::Waiting => self.wait(),
            Phase::Paused => Reason::new(Status::Paused, PAUSED),
            Phase::NoPose(why) => Reason::new(Status::NoPose, why),
            Phase::NoRoute(reason) => reason.clone(),
            Phase::Finished => outcome(&self.mission.progress),
        })
    }

    fn headline(&self, answer: &Answer) -> String {
        let (done, all) = (answer.reached.len(), answer.goals.len());
        let news = match answer.reached.last().filter(|_| done > self.reached_before) {
            Some(goal) => format!("reached goal {goal}, which makes {done} of {all}"),
            None => summary(&answer.plan),
        };
        in_lap(answer, news)
    }

    fn stay(&self) -> String {
        let goal = self.mission.progress.robots.iter().find_map(|robot| robot.stays_at);
        let goal = goal.unwrap_or_default();
        match self.mission.mission().goals[goal].wait {
            Wait::Seconds(seconds) => format!("at goal {goal} for {seconds} s"),
            Wait::UntilResumed => format!("at goal {goal} until ~/resume is called"),
            Wait::None => format!("stopping at goal {goal}"),
        }
    }

    fn wait(&self) -> Reason {
        let patience = self.world.config.patience;
        let what = match (self.patience.goals().count(), &self.patience.end) {
            (0, Some(end)) if end.is_given_up => {
                return Reason::new(Status::EndUnreachable, format!("given up, since {}", end.why));
            }
            (0, Some(end)) => format!(", since {}", end.why),
            (1, _) => " for a goal that cannot be reached".into(),
            (count, _) => format!(" for {count} goals that cannot be reached"),
        };
        Reason::new(Status::Waiting, format!("waiting up to {patience} s{what}"))
    }

    fn starts_at_first_goal(&self) -> bool {
        !self.world.has_initial_pose() && self.mission.mission().robots[0].start.is_none()
    }

    /// Why a lone robot with a route is not followed, if it is likely meant to be.
    fn unfollowed(&self) -> Option<String> {
        let (world, name) = (self.world, &self.mission.lone_robot()?.name);
        let base = world
            .base_frame(name)
            .filter(|_| matches!(self.robots[0].phase, Phase::Unfollowed(_)))?;
        let consequence = match (self.starts_at_first_goal(), world.tf.is_live()) {
            _ if world.localization(name).known().is_some() => {
                return Some("the robot is not at the start, so its leg is being planned".into());
            }
            (true, true) => "the route begins at the first goal, and no leg is published",
            (true, false) => "the route begins at the first goal",
            (false, false) if world.driver().is_none() => return None,
            (false, _) => "no robot is followed",
        };
        Some(format!("{} (see base_frame), so {consequence}", tf::unlinked(base, world.frame())))
    }
}

/// Puts the lap before the news, if there are several.
pub fn in_lap(answer: &Answer, news: String) -> String {
    let lap = u64::from(answer.earlier_laps) + 1;
    match answer.laps {
        Laps::Count(1) => news,
        Laps::Count(laps) => format!("lap {lap} of {laps}: {news}"),
        Laps::Endless => format!("lap {lap}: {news}"),
    }
}

/// How a mission that is finished has ended.
pub fn outcome(progress: &Progress) -> Reason {
    let (done, all) = (progress.reached.len(), progress.goals.len());
    let is_given_up = |state| matches!(state, GoalState::GivenUp(_) | GoalState::Failed);
    if let Some(why) = &progress.failure {
        let message = format!("failed, with {done} of {all} goals reached: {why}");
        Reason::new(Status::NavigationFailed, message)
    } else if done == 0 && progress.goals.iter().any(|goal| is_given_up(goal.state)) {
        Reason::new(Status::GoalUnreachable, format!("ended, with none of {all} goals reached"))
    } else {
        Reason::new(Status::Completed, format!("completed, with {done} of {all} goals reached"))
    }
}

/// The chargers that are given up, and the stops that earlier laps have missed.
pub fn losses(progress: &Progress) -> impl Iterator<Item = String> {
    let goals = progress.goals.iter().map(|goal| u64::from(goal.missed_laps));
    let missed = goals.sum::<u64>() + u64::from(progress.missed_ends);
    let chargers = progress.lost_chargers.iter().map(|it| format!("charger {it} is given up"));
    chargers.chain((missed > 0).then(|| format!("stops missed in earlier laps: {missed}")))
}
