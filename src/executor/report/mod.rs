//! Derives the status and each robot's state from the run. Nothing here is stored.

pub mod answer;
pub mod health;
pub mod publisher;
pub mod scene;
pub mod status;
mod warnings;

use std::fmt::Write;

use answer::{Activity, Answer, RobotReport, summary};
use status::{Reason, Status};

use super::mission::progress::{GoalState, Progress};
use super::robot::TrackedRobot;
use super::run::policy::RouteState;
use super::run::{Halt, Run, View};
use crate::{Laps, Plan, Wait};

/// A message names at most this many robots that are held, and this many that are in trouble.
const NAMED: usize = 3;

/// All that an answer says, except for the routes and the goals. It is cheap to make and compare.
#[derive(Clone, PartialEq)]
pub struct Summary {
    /// The message of `Ok` is left blank.
    pub reason: Reason,
    pub robots: Vec<RobotReport>,
    pub warnings: Vec<String>,
    pub reached: usize,
}

pub struct Reporter<'a> {
    pub run: &'a Run,
    pub view: View<'a>,
}

impl Reporter<'_> {
    pub fn summary(&self) -> Summary {
        let robots: Vec<_> = (0..self.run.members.len()).map(|index| self.robot(index)).collect();
        let reason = self.reason(&robots);
        let warnings = self.warnings(&robots, self.shows_routes(&reason, &robots));
        Summary { reason, robots, warnings, reached: self.view.mission.progress.reached.len() }
    }

    /// A robot that is stuck keeps its route, so that it can go on as soon as it is able to.
    fn shows_routes(&self, reason: &Reason, robots: &[RobotReport]) -> bool {
        let has_route = |robot: &RobotReport| {
            matches!(robot.activity, Activity::Driving | Activity::Unfollowed | Activity::Stuck)
        };
        reason.status != Status::Replanning && robots.iter().any(has_route)
    }

    pub fn answer(&self, summary: &Summary) -> Answer {
        let mut answer = Answer::about(self.view.mission, summary.reason.clone());
        for (goal, reason) in self.run.blocked.goals() {
            answer.progress[goal].state = GoalState::Blocked(reason);
        }
        if self.shows_routes(&summary.reason, &summary.robots)
            && let Some(routes) = self.run.routes(self.view)
        {
            answer.plan = Plan { routes, ..self.run.plan.clone() };
        }
        if answer.status == Status::Ok {
            answer.message = self.headline(&answer);
        }
        for robot in summary.robots.iter().filter(|it| !it.waits_for.is_empty()).take(NAMED) {
            let _ = write!(
                answer.message,
                "; {} waits for {}",
                robot.name,
                robot.waits_for.join(" and ")
            );
        }
        answer.robots.clone_from(&summary.robots);
        answer.warnings.clone_from(&summary.warnings);
        answer.add_remarks();
        answer
    }

    fn robot(&self, index: usize) -> RobotReport {
        let Self { run, view } = *self;
        let (robot, activity) = (&view.robots[index], self.activity(index));
        let mut report = RobotReport { name: robot.name.clone(), activity, ..Default::default() };
        if activity != Activity::Withdrawn {
            report.goal = run.current_goal(index, view);
            report.charger = robot.charging.map(|charge| charge.charger);
            report.charge = robot.battery.percent();
        }
        if activity == Activity::Held {
            report.waits_for = run.policy.waits_for(index, view);
        }
        report
    }

    fn activity(&self, index: usize) -> Activity {
        let Self { run, view } = *self;
        let (robot, state) = (&view.robots[index], run.policy.state(index, view));
        if robot.index.is_none() {
            return Activity::Withdrawn;
        }
        if view.mission.progress.is_finished {
            return Activity::Finished;
        }
        let is_stuck = robot.progress.is_stuck();
        match (view.halt(index), state) {
            (Some(Halt::Paused), _) => Activity::Paused,
            // A fleet does without a robot whose pose stays away.
            (Some(Halt::NoPose), RouteState::Ended) if run.keeps_robots_apart() => {
                Activity::Finished
            }
            (Some(Halt::NoPose), _) if is_stuck && run.keeps_robots_apart() => Activity::Stuck,
            (Some(Halt::NoPose), _) => Activity::NoPose,
            (Some(Halt::AtGoal), _) => Activity::AtGoal,
            (Some(Halt::Charging), _) => Activity::Charging,
            (None, _) if run.failure.is_some() => Activity::NoRoute,
            (None, RouteState::Missing) => Activity::Planning,
            (None, RouteState::Unfollowed) => Activity::Unfollowed,
            (None, RouteState::Driving) if is_stuck => Activity::Stuck,
            (None, RouteState::Driving) if run.policy.stray_in_way(index, view).is_some() => {
                Activity::Held
            }
            (None, RouteState::Driving) => Activity::Driving,
            (None, RouteState::Held) => Activity::Held,
            (None, RouteState::Ended) => {
                let has_work = run.members[index].shortfall.is_some()
                    || run.awaited_goal(index, view).is_some();
                if has_work { Activity::Waiting } else { Activity::Finished }
            }
        }
    }

    /// The status is `Ok` only while some robot can move.
    fn reason(&self, robots: &[RobotReport]) -> Reason {
        let Self { run, view } = *self;
        let first = |activity| robots.iter().position(|robot| robot.activity == activity);
        if view.mission.progress.is_finished {
            return outcome(&view.mission.progress);
        }
        if robots.is_empty() {
            return Reason::new(Status::Idle, "there are no goals");
        }
        if view.is_paused {
            return Reason::new(Status::Paused, "paused until ~/resume is called");
        }
        if let (Some(failure), Some(_)) = (&run.failure, first(Activity::NoRoute)) {
            return failure.clone();
        }
        if let Some(stray) = run.robots(view).find_map(|it| run.policy.stray_in_way(it, view)) {
            return Reason::new(Status::Replanning, format!("{} is off its path", stray.title()));
        }
        let can_move = first(Activity::Driving).or(first(Activity::Unfollowed)).is_some();
        if first(Activity::Planning).is_some() || (can_move && run.outdated_by.is_some()) {
            return Reason::new(Status::Replanning, run.outdated_by.unwrap_or_default());
        }
        if can_move {
            return Reason::new(Status::Ok, "");
        }
        let causes = [Activity::AtGoal, Activity::Charging, Activity::NoPose, Activity::Stuck];
        match causes.into_iter().find_map(first) {
            Some(index) => self.why_stopped(&view.robots[index], &robots[index]),
            None if first(Activity::Waiting).is_none() && run.awaits_plan() => {
                Reason::new(Status::Replanning, run.outdated_by.unwrap_or_default())
            }
            None => self.why_waiting(),
        }
    }

    fn why_stopped(&self, robot: &TrackedRobot, report: &RobotReport) -> Reason {
        let (status, text) = match (report.activity, report.goal, robot.charging) {
            (Activity::AtGoal, Some(goal), _) => {
                let text = match self.view.mission.mission().goals[goal].wait {
                    Wait::Seconds(seconds) => format!("at goal {goal} for {seconds} s"),
                    Wait::UntilResumed => format!("at goal {goal} until ~/resume is called"),
                    Wait::None => format!("stopping at goal {goal}"),
                };
                (Status::AtGoal, text)
            }
            (Activity::Charging, _, Some(charge)) => {
                let (now, target) = (report.charge.unwrap_or(0), robot.battery.target(charge.to));
                let text = format!(
                    "at charger {} with {now}%, until {:.0}%",
                    charge.charger,
                    100.0 * target
                );
                (Status::Charging, text)
            }
            (Activity::NoPose, ..) => {
                (Status::NoPose, robot.pose_trouble(self.view.world).unwrap_or_default())
            }
            _ => {
                let remedy = if robot.name.is_empty() { "" } else { " or be withdrawn" };
                let text = format!("waiting for {} to move{remedy}", robot.title());
                return Reason::new(Status::Waiting, text);
            }
        };
        Reason::new(status, about(robot, text))
    }

    fn why_waiting(&self) -> Reason {
        let (blocked, patience) = (&self.run.blocked, self.view.world.config.patience);
        let what = match (blocked.goals().count(), &blocked.end) {
            (0, Some(end)) if end.is_abandoned => {
                return Reason::new(Status::EndUnreachable, format!("given up, since {}", end.why));
            }
            (0, Some(end)) => format!(", since {}", end.why),
            (0, None) => return Reason::new(Status::Waiting, "waiting for a way to open"),
            (1, _) => " for a goal that cannot be reached".into(),
            (count, _) => format!(" for {count} goals that cannot be reached"),
        };
        Reason::new(Status::Waiting, format!("waiting up to {patience} s{what}"))
    }

    fn headline(&self, answer: &Answer) -> String {
        let (done, all) = (answer.reached.len(), answer.goals.len());
        let news = match answer.reached.last() {
            Some(goal) if done > self.run.reached_before_plan => {
                format!("reached goal {goal}, which makes {done} of {all}")
            }
            _ => summary(&answer.plan),
        };
        let lap = u64::from(answer.earlier_laps) + 1;
        match answer.laps {
            Laps::Count(1) => news,
            Laps::Count(laps) => format!("lap {lap} of {laps}: {news}"),
            Laps::Endless => format!("lap {lap}: {news}"),
        }
    }
}

/// Puts the name of a fleet's robot before a text about it.
fn about(robot: &TrackedRobot, text: String) -> String {
    if robot.name.is_empty() { text } else { format!("{}: {text}", robot.title()) }
}

/// How a finished mission has ended.
fn outcome(progress: &Progress) -> Reason {
    let (done, all) = (progress.reached.len(), progress.goals.len());
    let is_abandoned = |state| matches!(state, GoalState::Abandoned(_) | GoalState::Failed);
    if let Some(why) = &progress.failure {
        let message = format!("failed, with {done} of {all} goals reached: {why}");
        Reason::new(Status::NavigationFailed, message)
    } else if done == 0 && progress.goals.iter().any(|goal| is_abandoned(goal.state)) {
        Reason::new(Status::GoalUnreachable, format!("ended, with none of {all} goals reached"))
    } else {
        Reason::new(Status::Completed, format!("completed, with {done} of {all} goals reached"))
    }
}
