//! What must hold at every step, judged by where the model robots really are.

use super::robot::{ModelRobot, Presence};
use super::scenario::Place;
use super::{Bench, RATE, Simulation, Verdict, steps};
use crate::executor::mission::TrackedMission;
use crate::executor::robot::released_route::gaps;
use crate::executor::{Activity, Answer, GoalState, Status};
use crate::traffic::Position;
use crate::{End, Goal, SkipReason};

/// What a robot may lose of the separation by cutting a corner on its way to a new leg.
const TRACKING_ERROR: f64 = 0.02;
/// A driver's leg also cuts off the last of the way to a turning point.
const DRIVERS_ERROR: f64 = 0.1;
/// The seconds for which the status may be OK though no robot has anything to drive. The node waits
/// three seconds for a robot that is not yet in TF.
const OK_WITHOUT_LEG: f64 = 5.0;

#[derive(Default)]
pub struct Rules {
    /// For each goal, whether a robot that may serve it has been there since it was last open, and
    /// its state at the last step.
    goals: Vec<(bool, GoalState)>,
    /// The last step at which something outside the fleet may have cut off a goal.
    cut_off: u32,
    /// The last step at which some robot had a leg, or the status was not OK.
    honest: u32,
    /// For each robot, the charger that it has last left, and the one at which it is reported.
    departures: Vec<Option<Departure>>,
    chargers: Vec<Option<usize>>,
    /// For each robot, its goals at the last report.
    own_goals: Vec<Vec<usize>>,
    pub has_moved: bool,
}

#[derive(Clone)]
struct Departure {
    charger: usize,
    step: u32,
    /// The goals that it had while it charged. It may dock again after serving one, or for new ones.
    goals: Vec<usize>,
}

impl Rules {
    /// Takes the goals' present states as given, after they have changed their indices.
    pub fn note_progress(&mut self, bench: &Bench) {
        let goals = bench.state.store.current.iter().flat_map(|mission| &mission.progress.goals);
        self.goals = goals.map(|goal| (false, goal.state)).collect();
    }
}

fn require(holds: bool, rule: impl FnOnce() -> String) -> Verdict {
    if holds { Ok(()) } else { Err(rule()) }
}

impl Simulation {
    pub(super) fn check(&mut self) -> Verdict {
        self.rules.has_moved |= self.robots.iter().any(|robot| robot.driven > 0.0);
        self.check_separation()?;
        if self.ledger.fates.is_empty() {
            self.check_goals()?;
        } else if self.step.is_multiple_of(RATE) && self.ledger.fates.len() < 1000 {
            self.check_tasks()?;
        }
        self.check_status()?;
        // A robot that reads the report acts on each one.
        let answers = std::mem::take(&mut self.bench.shown);
        let verdict = answers.iter().try_for_each(|answer| self.check_chargers(answer));
        self.bench.shown.extend(answers.into_iter().next_back());
        verdict
    }

    fn check_separation(&self) -> Verdict {
        let present: Vec<_> = self.robots.iter().filter(|robot| robot.is_on_floor()).collect();
        for (index, one) in present.iter().enumerate() {
            for other in &present[..index] {
                let gap = (one.at - other.at).norm();
                let tracking = if one.spec.has_driver || other.spec.has_driver {
                    DRIVERS_ERROR
                } else {
                    TRACKING_ERROR
                };
                let allowance = tracking + one.pose_error() + other.pose_error();
                require(gap >= self.scenario.separation - allowance, || {
                    let (a, b) = (self.tracking_error(one), self.tracking_error(other));
                    format!(
                        "robots keep apart, but {} is {gap:.3} m from {} ({a:.3} and {b:.3} m off their legs)",
                        one.name, other.name
                    )
                })?;
            }
        }
        Ok(())
    }

    fn tracking_error(&self, robot: &ModelRobot) -> f64 {
        let scene = self.bench.state.scene();
        let leg =
            scene.fleet.iter().find(|it| it.name == robot.name).map_or(&[][..], |it| it.released);
        gaps(leg, Position::new(robot.at.x, robot.at.y, 0.0)).fold(f64::INFINITY, f64::min)
    }

    /// Whether a goal may be cut off by something that the node cannot move, or does not wait for.
    fn is_floor_obstructed(&self) -> bool {
        let executor = &self.bench.state;
        let is_last_lap = executor.store.current.as_ref().is_none_or(TrackedMission::is_last_lap);
        let is_delayed = |robot: &ModelRobot| {
            let tracked = executor.robots.named(&robot.name);
            tracked.is_some_and(|it| it.is_immobile() || it.docking.is_some())
        };
        let is_in_the_way = |robot: &ModelRobot| {
            robot.presence == Presence::Withdrawn
                || (robot.presence == Presence::Working && !is_last_lap && is_delayed(robot))
        };
        !self.scenario.site.closed_doors.is_empty() || self.robots.iter().any(is_in_the_way)
    }

    fn check_goals(&mut self) -> Verdict {
        if self.is_floor_obstructed() {
            self.rules.cut_off = self.step;
        }
        let Some(mission) = &self.bench.state.store.current else { return Ok(()) };
        self.rules.goals.resize(mission.mission().goals.len(), (false, GoalState::Pending));
        let goals = mission.mission().goals.iter().zip(&mission.progress.goals);
        for ((Goal { point, robot: pin, .. }, now), (visited, before)) in
            goals.zip(&mut self.rules.goals)
        {
            // A goal beside a robot that cannot move is served from the nearest free cell.
            let reach = self.config.reached_radius + self.config.goal_tolerance;
            let is_there = self.robots.iter().any(|robot| {
                // The last pose of a robot that has just fallen silent counts for `pose_timeout`.
                let place =
                    if self.step < robot.troubles.silent { robot.last_seen } else { robot.at };
                (place - Place::new(point.x, point.y)).norm() <= reach + robot.pose_error()
                    && pin.as_ref().is_none_or(|pin| *pin == robot.name)
            });
            let is_new = std::mem::replace(before, now.state) != now.state;
            *visited = is_there || (*visited && !(is_new && now.state == GoalState::Pending));
            match now.state {
                GoalState::Reached if is_new => {
                    require(*visited, || "a goal is reached only by its robot".into())?;
                }
                GoalState::Abandoned(why) if is_new => {
                    let may_be_lost = self.step <= self.rules.cut_off + 2 * RATE
                        || (why == SkipReason::OutOfRange && self.scenario.may_lack_range);
                    require(may_be_lost, || {
                        format!("no goal is abandoned that can be reached ({why:?})")
                    })?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    fn check_status(&mut self) -> Verdict {
        let Some(answer) = self.bench.shown.last() else { return Ok(()) };
        require(answer.status != Status::InternalError, || "the planner does not fail".into())?;
        let has_leg = |robot: &ModelRobot| self.bench.state.publisher.has_leg(&robot.name);
        if answer.status != Status::Ok || self.robots.iter().any(has_leg) {
            self.rules.honest = self.step;
        }
        require(self.step <= self.rules.honest + steps(OK_WITHOUT_LEG), || {
            "the status is not OK while no robot can move".into()
        })
    }

    fn check_chargers(&mut self, answer: &Answer) -> Verdict {
        self.rules.chargers.resize(self.robots.len(), None);
        self.rules.departures.resize(self.robots.len(), None);
        self.rules.own_goals.resize(self.robots.len(), Vec::new());
        for (index, robot) in self.robots.iter().enumerate() {
            let Some(battery) =
                robot.battery.as_ref().filter(|_| robot.presence == Presence::Working)
            else {
                continue;
            };
            let report = answer.robots.iter().find(|report| report.name == robot.name);
            let charger =
                report.filter(|it| it.activity == Activity::Charging).and_then(|it| it.charger);
            let executor = &self.bench.state;
            let member =
                executor.robots.named(&robot.name).and_then(|it| it.index).zip(executor.view());
            let mut goals = member.map_or_else(Vec::new, |(index, view)| {
                executor.run.policy.goals(index, view).to_vec()
            });
            goals.sort_unstable();
            let earlier_goals = std::mem::replace(&mut self.rules.own_goals[index], goals.clone());
            let before = std::mem::replace(&mut self.rules.chargers[index], charger);
            match (before, charger) {
                (Some(charger), None) => {
                    // One that leaves early for another may be given more work, and then need more.
                    let makes_room =
                        answer.robots.iter().any(|it| it.waits_for.contains(&robot.name));
                    self.rules.departures[index] = (!makes_room).then_some(Departure {
                        charger,
                        step: self.step,
                        goals: earlier_goals,
                    });
                    let least = self.scenario.battery_reserve.max(0.05);
                    require(
                        battery.charge >= least
                            || !battery.has_charged
                            || self.scenario.chargers[charger].is_dead,
                        || {
                            format!(
                                "a robot leaves a charger with its reserve, but {:?} does not",
                                robot.name
                            )
                        },
                    )?;
                }
                (None, Some(charger)) => {
                    let is_back = |it: &Departure| {
                        it.charger == charger
                            && it.goals == goals
                            && self.step < it.step + RATE
                            && !self.scenario.chargers[charger].is_dead
                    };
                    require(!self.rules.departures[index].as_ref().is_some_and(is_back), || {
                        format!("a charging robot is left to charge, but {:?} is not", robot.name)
                    })?;
                }
                _ => {}
            }
        }
        Ok(())
    }

    /// When the mission is completed.
    pub(super) fn check_ends(&self) -> Verdict {
        let mission = self.bench.state.store.current.as_ref().unwrap();
        for robot in self.robots.iter().filter(|robot| robot.presence == Presence::Working) {
            let index = mission.index_of(&robot.name).unwrap();
            let spec = &mission.mission().robots[index];
            let end = match &spec.end {
                End::At(end) => Some(end),
                End::Start => spec.start.as_ref(),
                End::Any => None,
            };
            let reach =
                self.config.reached_radius + self.config.goal_tolerance + robot.pose_error();
            let is_there =
                end.is_none_or(|end| (robot.at - Place::new(end.x, end.y)).norm() <= reach);
            require(is_there || self.bench.state.robots[index].top_up.is_under_way(), || {
                format!("every robot is at its end, but {:?} is not", robot.name)
            })?;
        }
        Ok(())
    }
}
