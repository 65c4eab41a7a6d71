//! What an operator should know, though it does not stop the mission.

use super::answer::{Activity, RobotReport};
use super::{NAMED, Reporter, about};
use crate::executor::robot::{TrackedRobot, battery};
use crate::executor::run::View;
use crate::io::text::quoted;

impl Reporter<'_> {
    pub(super) fn warnings(&self, robots: &[RobotReport], shows_routes: bool) -> Vec<String> {
        let Self { run, view } = *self;
        let progress = &view.mission.progress;
        let mut warnings = Vec::new();
        if progress.is_finished {
            warnings.extend(run.robots(view).filter_map(|index| self.battery_trouble(index)));
        } else {
            let own = run.robots(view).filter_map(|it| self.trouble(it, &robots[it], shows_routes));
            let obstacles = view.robots.on_floor().filter_map(|(_, it, _)| self.obstacle(it));
            warnings.extend(own.chain(obstacles));
        }
        if warnings.len() > NAMED + 1 {
            let more = warnings.drain(NAMED..).count();
            warnings.push(format!("{more} more robots are in trouble"));
        }
        warnings.extend(self.stranded_loads().chain(self.late_goals()));
        if shows_routes {
            warnings.extend(run.plan.warnings.iter().map(ToString::to_string));
        }
        if shows_routes && run.lacks_dock_areas {
            warnings.push("the floor is too crowded to reserve room for docking".into());
        }
        let chargers = progress.abandoned_chargers.iter();
        warnings.extend(chargers.map(|charger| format!("charger {charger} is given up")));
        let now = view.world.clock.mission_time();
        for (index, charger) in view.mission.mission().chargers.iter().enumerate() {
            if view.robots.failed_chargers.contains(charger, now) {
                warnings
                    .push(format!("charger {index} does not charge, and is left out for an hour"));
            }
        }
        let missed_goals = progress.goals.iter().map(|goal| u64::from(goal.missed_laps));
        let missed = missed_goals.sum::<u64>() + u64::from(progress.missed_ends);
        if missed > 0 {
            warnings.push(format!("stops missed in earlier laps: {missed}"));
        }
        warnings
    }

    fn stranded_loads(&self) -> impl Iterator<Item = String> {
        let view = self.view;
        view.mission.stranded_loads().take(NAMED).map(move |(dropoff, name)| {
            let what = title_of(dropoff, view);
            let robot = view.robots.named(name);
            let at = robot.filter(|robot| robot.is_immobile()).and_then(place_of);
            let at = at.map(|at| format!(" at {at}")).unwrap_or_default();
            let robot = robot.map_or_else(|| format!("robot {name}"), TrackedRobot::title);
            format!("the load for {what} is still on {robot}{at}")
        })
    }

    fn late_goals(&self) -> Option<String> {
        let Self { run, view } = *self;
        if !view.mission.mission().has_windows() || view.mission.progress.began.is_none() {
            return None;
        }
        let forecasts = run.forecasts(view).into_iter().enumerate();
        let mut late = forecasts.filter(|&(goal, forecast)| view.is_late(goal, forecast));
        let (first, _) = late.next()?;
        let first = title_of(first, view);
        Some(match late.count() {
            0 => format!("{first} will miss its time window"),
            more => format!("{first} and {more} more will miss their time windows"),
        })
    }

    /// The most important thing that is wrong with a robot of the mission.
    fn trouble(&self, index: usize, report: &RobotReport, shows_routes: bool) -> Option<String> {
        let Self { run, view } = *self;
        let (robot, world) = (&view.robots[index], view.world);
        if run.keeps_robots_apart()
            && let Some(why) = robot.pose_trouble(world)
        {
            let name = &robot.name;
            return Some(match place_of(robot) {
                Some(at) => format!("robot {name} at {at} has no pose, since {why}"),
                None => format!(
                    "{why}, on /tf or /{name}/tf, so no robot is released. If it is off the floor, \
                     call ~/withdraw_robot with has_left: true"
                ),
            });
        }
        if let Some(why) = robot.driver.trouble(&world.clock) {
            return Some(about(robot, why.into()));
        }
        if view.robots.strays().any(|stray| stray.name == robot.name) {
            let remedy = if robot.docking.is_some() {
                "; its dock needs a larger docking_distance"
            } else {
                ""
            };
            return Some(format!("{} is off its path{remedy}", robot.title()));
        }
        if let Some(trouble) = self.battery_trouble(index) {
            return Some(trouble);
        }
        match report.activity {
            Activity::Stuck => {
                let at = place_of(robot).map(|at| format!(" at {at}")).unwrap_or_default();
                Some(format!("{}{at} has a leg, but does not move", robot.title()))
            }
            Activity::Paused if robot.is_paused => Some(format!("{} is paused", robot.title())),
            Activity::Unfollowed => self.why_unfollowed(index),
            _ if shows_routes => {
                run.members[index].shortfall.as_ref().map(|it| format!("for now {it}"))
            }
            _ => None,
        }
    }

    fn battery_trouble(&self, index: usize) -> Option<String> {
        let robot = &self.view.robots[index];
        let level = robot.battery.level().filter(|level| level.is_measured);
        let least = battery::reserve(&self.view.world.config) / 2.0;
        let trouble = if robot.has_charger_stalled() {
            "does not charge; dock it, or call ~/skip to do without this charger".into()
        } else if let Some(goal) = self.run.members[index].cut_wait {
            format!("has left goal {goal} early, in order to charge")
        } else if robot.docking.is_none() && level.is_some_and(|level| level.charge < least) {
            "has used over half of its battery reserve".into()
        } else {
            return None;
        };
        Some(format!("{} {trouble}", robot.title()))
    }

    /// A robot that takes no part in the mission and cannot be seen.
    fn obstacle(&self, robot: &TrackedRobot) -> Option<String> {
        if robot.index.is_some() || robot.pose().is_some() || !self.run.keeps_robots_apart() {
            return None;
        }
        let at = place_of(robot).map(|at| format!(" at {at}")).unwrap_or_default();
        Some(format!(
            "{}{at} remains an obstacle. Once it is off the floor, call ~/withdraw_robot with \
             has_left: true",
            robot.title()
        ))
    }

    /// Why a single robot with a route is not followed, if it is probably meant to be.
    fn why_unfollowed(&self, index: usize) -> Option<String> {
        let (view, world) = (self.view, self.view.world);
        if !view.is_followed(index) {
            return None;
        }
        let robot = &view.robots[index];
        let Some(cause) = robot.pose_trouble(world) else {
            return Some("the robot is not at the start, so its leg is being planned".into());
        };
        let consequence = match (view.starts_at_first_goal(index), world.tf.is_live()) {
            (true, true) => "the route begins at the first goal, and no leg is published",
            (true, false) => "the route begins at the first goal",
            (false, false) if robot.driver.status(&world.clock).is_none() => return None,
            (false, _) => "no robot is followed",
        };
        Some(format!("{cause} (see base_frame), so {consequence}"))
    }
}

/// A goal's task or name, or else its index.
fn title_of(index: usize, view: View) -> String {
    let goal = &view.mission.mission().goals[index];
    goal.task
        .as_deref()
        .or(goal.point.name.as_deref())
        .map_or_else(|| format!("goal {index}"), quoted)
}

/// Where a robot of a fleet was last seen, coarsely enough that noise does not change the text.
fn place_of(robot: &TrackedRobot) -> Option<String> {
    let reservation = robot.reservation.as_ref()?;
    reservation.place?;
    let at = reservation.route.reserved()[0];
    Some(format!("({:.1}, {:.1})", at.x, at.y))
}
