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
use super::robot::docking::Docking;
use super::robot::progress::Expectation;
use super::run::policy::RouteState;
use super::run::{Halt, Run, View};
use crate::io::text::counted;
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
        let mut robots: Vec<_> =
            (0..self.run.members.len()).map(|index| self.robot(index)).collect();
        let reason = self.reason(&robots);
        let warnings = self.warnings(&robots, self.shows_routes(&reason, &robots));
        let listed = robots.len();
        let is_unlisted = |robot: &&TrackedRobot| robot.duty.is_none() || listed == 0;
        robots.extend(self.view.robots.all().filter(is_unlisted).filter_map(charging_report));
        Summary { reason, robots, warnings, reached: self.view.mission.progress.reached.len() }
    }

    /// A robot that is stuck keeps its route, so that it can go on as soon as it is able to.
    fn shows_routes(&self, reason: &Reason, robots: &[RobotReport]) -> bool {
        let has_route = |robot: &RobotReport| {
            matches!(robot.activity, Activity::Driving | Activity::Unfollowed | Activity::Stuck)
        };
        // A robot that appears where its route begins needs that route first.
        let awaits_robot = reason.status == Status::NoPose
            && self.view.robots.on_floor().any(|(_, _, it)| it.place.is_none());
        !matches!(reason.status, Status::Replanning | Status::Completed)
            && (awaits_robot || robots.iter().any(has_route))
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
            report.charger = robot.charging().and_then(|docking| docking.index);
            report.charge = robot.battery.percent();
        }
        if activity == Activity::Held {
            let stray = run.policy.stray_in_way(index, view);
            let awaited = stray.map_or_else(|| run.policy.waits_for(index, view), |it| vec![it]);
            report.waits_for = awaited.into_iter().map(|robot| robot.name.clone()).collect();
        }
        report
    }

    fn activity(&self, index: usize) -> Activity {
        let Self { run, view } = *self;
        let (robot, state) = (&view.robots[index], run.policy.state(index, view));
        if robot.index.is_none() {
            return Activity::Withdrawn;
        }
        let is_stuck = robot.progress.is_stuck();
        // A robot undocks on any other state.
        if robot.charging().is_some() {
            return Activity::Charging;
        }
        let is_out = robot.top_up.is_under_way() || state == RouteState::Driving;
        if view.mission.progress.is_finished && !(run.is_active(view) && is_out) {
            return Activity::Finished;
        }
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
            (Some(Halt::Undocking), _) | (None, RouteState::Missing) => Activity::Planning,
            (None, RouteState::Unfollowed) => Activity::Unfollowed,
            (None, RouteState::Driving) if is_stuck => Activity::Stuck,
            (None, RouteState::Driving) if run.policy.stray_in_way(index, view).is_some() => {
                Activity::Held
            }
            // No leg grows while a fleet is planned for.
            (None, RouteState::Driving)
                if run.is_planning()
                    && run.policy.expectation(index, view) == Expectation::Rest =>
            {
                Activity::Planning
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
        let awaits_plan =
            |index: usize| view.robots[index].docking.as_ref().is_some_and(Docking::awaits_plan);
        if let Some(failure) = &run.failure
            && (first(Activity::NoRoute).is_some() || run.robots(view).any(awaits_plan))
        {
            return failure.clone();
        }
        let can_move = first(Activity::Driving).is_some()
            || (first(Activity::Unfollowed).is_some() && first(Activity::NoPose).is_none());
        if can_move && run.outdated_by.is_none() {
            return Reason::new(Status::Ok, "");
        }
        if can_move || first(Activity::Planning).is_some() || view.robots.strays().next().is_some()
        {
            return Reason::new(Status::Replanning, self.why_planning());
        }
        let causes = [
            Activity::AtGoal,
            Activity::Charging,
            Activity::NoPose,
            Activity::Stuck,
            Activity::Paused,
        ];
        if let Some(index) = causes.into_iter().find_map(first) {
            return self.why_stopped(&view.robots[index], &robots[index]);
        }
        if let Some((_, robot, _)) = view.robots.on_floor().find(|(_, _, it)| it.place.is_none()) {
            let text = about(robot, robot.pose_trouble(view.world).unwrap_or_default());
            return Reason::new(Status::NoPose, text);
        }
        if first(Activity::Waiting).is_none()
            && (run.awaits_plan() || run.dispatcher.is_allocating(view))
        {
            return Reason::new(Status::Replanning, self.why_planning());
        }
        self.why_waiting()
    }

    /// It is empty while the routes of the previous mission are still valid.
    fn why_planning(&self) -> String {
        let Self { run, view } = *self;
        if let Some(stray) = view.robots.strays().next() {
            return format!("{} is off its path", stray.title());
        }
        if let Some(index) = run.robots(view).find(|&it| view.halt(it) == Some(Halt::Undocking)) {
            return format!("{} is undocking", view.robots[index].title());
        }
        let usual = if run.keeps_robots_apart() { "the routes are being planned" } else { "" };
        run.outdated_by.unwrap_or(usual).into()
    }

    fn why_stopped(&self, robot: &TrackedRobot, report: &RobotReport) -> Reason {
        let (status, text) = match (report.activity, report.goal, robot.charging()) {
            (Activity::AtGoal, Some(goal), _) => {
                let stop = &self.view.mission.mission().goals[goal];
                let text = match stop.wait {
                    _ if self.view.elapsed() < stop.opens() => {
                        format!("at goal {goal} until its window opens")
                    }
                    _ if stop.action.is_some() => format!("at goal {goal} for its action"),
                    Wait::Seconds(seconds) => format!("at goal {goal} for {seconds} s"),
                    Wait::UntilResumed => format!("at goal {goal} until ~/resume is called"),
                    Wait::None => format!("stopping at goal {goal}"),
                };
                (Status::AtGoal, text)
            }
            (Activity::Charging, _, Some(docking))
                if robot.pose().is_none()
                    && (robot.progress.is_stuck() || robot.battery.is_charged(docking.needed)) =>
            {
                (Status::NoPose, robot.pose_trouble(self.view.world).unwrap_or_default())
            }
            (Activity::Charging, _, Some(docking)) => {
                let capacity = robot.battery.level().map_or(1.0, |level| level.capacity);
                let target = 100.0 * robot.battery.target(docking.needed).min(capacity);
                let charger =
                    docking.index.map_or("a charger".into(), |it| format!("charger {it}"));
                let now = report.charge.unwrap_or(0);
                (Status::Charging, format!("at {charger} with {now}%, until {target:.0}%"))
            }
            (Activity::Paused, ..) => {
                (Status::Paused, format!("paused until ~/robots/{}/resume is called", robot.name))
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
            (0, None) if self.view.mission.progress.takes_tasks => {
                return Reason::new(Status::Waiting, "waiting until an open task can be served");
            }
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
            // A stream's plan has only the next stops, so its bound says little.
            _ if self.view.mission.progress.takes_tasks => {
                format!("{} open", counted(self.view.mission.progress.pending().count(), "stop"))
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

/// The report of a robot that still charges, though no mission lists it.
fn charging_report(robot: &TrackedRobot) -> Option<RobotReport> {
    let docking = robot.charging()?;
    Some(RobotReport {
        name: robot.name.clone(),
        activity: Activity::Charging,
        charger: docking.index,
        charge: robot.battery.percent(),
        ..RobotReport::default()
    })
}

/// Puts the name of a fleet's robot before a text about it.
fn about(robot: &TrackedRobot, text: String) -> String {
    if robot.name.is_empty() { text } else { format!("{}: {text}", robot.title()) }
}

/// How a finished mission has ended.
fn outcome(progress: &Progress) -> Reason {
    let (done, all) = (progress.reached.len(), progress.goals.len());
    let is_abandoned = |state| {
        matches!(state, GoalState::Abandoned(_) | GoalState::Failed | GoalState::ActionFailed)
    };
    if let Some(why) = &progress.failure {
        let message = format!("failed, with {done} of {all} goals reached: {why}");
        Reason::new(Status::NavigationFailed, message)
    } else if done == 0
        && !progress.takes_tasks
        && progress.goals.iter().any(|goal| is_abandoned(goal.state))
    {
        Reason::new(Status::GoalUnreachable, format!("ended, with none of {all} goals reached"))
    } else {
        Reason::new(Status::Completed, format!("completed, with {done} of {all} goals reached"))
    }
}
