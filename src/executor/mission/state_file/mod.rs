//! The state file's format: JSON with a version. Its types are its own, so that it does not change
//! when the node's do.
//!
//! Version 2 adds `robots`, `laps_behind` and `idle_drain`. All have defaults, so version 1 is read by
//! the same code. A file that has none of them is written as version 1, which older releases can read.

mod robots;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use self::robots::StoredTracking;
use super::TrackedMission;
use super::progress::{Duty, GoalProgress, GoalState, Progress, RobotProgress};
use super::request::Request;
use super::store::Snapshot;
use crate::executor::robot::battery::Level;
use crate::io::text::printable;
use crate::{End, Goal, Laps, Mission, Objective, Point, Robot, SkipReason, Wait};

const VERSION: u32 = 2;

#[derive(Deserialize)]
struct Header {
    sstar_planner_state: u32,
}

#[derive(Serialize, Deserialize)]
struct File {
    sstar_planner_state: u32,
    paused: bool,
    heard: Vec<String>,
    standing: Option<StoredMission>,
    held: Option<StoredMission>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    robots: Vec<StoredTracking>,
}

#[derive(Serialize, Deserialize)]
struct StoredMission {
    request: StoredRequest,
    as_sent: Option<StoredRequest>,
    /// For each goal, its state and the laps that missed it.
    goals: Vec<(StoredState, u32)>,
    /// For each robot, its home and the goal that it stays at.
    robots: Vec<(Option<StoredPoint>, Option<usize>)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    withdrawn_robots: Vec<usize>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    left_robots: Vec<usize>,
    /// For each robot, or for none.
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    batteries: Vec<Option<StoredLevel>>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    lost_chargers: Vec<usize>,
    /// By a goal's index, how many visits it is owed.
    #[serde(default, skip_serializing_if = "BTreeMap::is_empty")]
    laps_behind: BTreeMap<usize, u32>,
    reached: Vec<usize>,
    earlier_laps: u32,
    missed_ends: u32,
    finished: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    failure: Option<String>,
}

#[derive(Clone, Copy, Serialize, Deserialize)]
struct StoredLevel {
    charge: f64,
    drain: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    idle_drain: Option<f64>,
    capacity: f64,
    measured: bool,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredState {
    Pending,
    Reached,
    Skipped,
    GivenUpOffMap,
    GivenUpBlocked,
    GivenUpUnreachable,
    GivenUpObstructed,
    GivenUpOutOfRange,
    Failed(String),
}

#[derive(Serialize, Deserialize)]
struct StoredRequest {
    id: String,
    frame: String,
    goal_frame: String,
    robots: Vec<StoredRobot>,
    goals: Vec<StoredGoal>,
    keep_order: bool,
    min_sum: bool,
    /// `None` for endless.
    laps: Option<u32>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    chargers: Vec<StoredPoint>,
    #[serde(skip_serializing_if = "Option::is_none")]
    charge_time: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct StoredRobot {
    name: String,
    start: Option<StoredPoint>,
    end: Option<StoredPoint>,
    return_to_start: bool,
    #[serde(skip_serializing_if = "Option::is_none")]
    speed: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    range: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    charge: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct StoredGoal {
    point: StoredPoint,
    robot: Option<String>,
    /// Seconds, or `None` for until resumed.
    wait: Option<f64>,
}

#[derive(Serialize, Deserialize)]
struct StoredPoint {
    x: f64,
    y: f64,
    z: Option<f64>,
    yaw: Option<f64>,
    name: Option<String>,
}

impl Snapshot {
    pub fn to_json(&self) -> Vec<u8> {
        let needs_version_2 = |mission: &TrackedMission| {
            let mut levels = mission.progress.robots.iter().filter_map(|robot| robot.battery);
            levels.any(|level| level.idle_drain > 0.0)
                || mission.progress.goals.iter().any(|goal| goal.laps_behind > 0)
        };
        let is_version_1 =
            self.robots.is_empty() && !self.current.iter().chain(&self.held).any(needs_version_2);
        let file = File {
            sstar_planner_state: if is_version_1 { 1 } else { VERSION },
            paused: self.is_paused,
            heard: self.received.iter().map(|fingerprint| format!("{fingerprint:016x}")).collect(),
            standing: self.current.clone().map(Into::into),
            held: self.held.clone().map(Into::into),
            robots: self.robots.iter().cloned().map(Into::into).collect(),
        };
        serde_json::to_vec(&file).expect("JSON takes integers as keys")
    }

    pub fn from_json(text: &str) -> Result<Self, String> {
        let foreign = |error| format!("it is no state file of the planner: {error}");
        let version = serde_json::from_str::<Header>(text).map_err(foreign)?.sstar_planner_state;
        if !(1..=VERSION).contains(&version) {
            return Err(format!("it has version {version}, and this release reads 1 to {VERSION}"));
        }
        let damaged = |cause: String| format!("it is damaged: {}", printable(&cause));
        let file: File = serde_json::from_str(text).map_err(|error| damaged(error.to_string()))?;
        let mission = |stored: Option<StoredMission>| stored.map(TryInto::try_into).transpose();
        let heard = file.heard.iter().map(|hex| u64::from_str_radix(hex, 16));
        Ok(Self {
            current: mission(file.standing).map_err(damaged)?,
            held: mission(file.held).map_err(damaged)?,
            robots: file
                .robots
                .into_iter()
                .map(TryInto::try_into)
                .collect::<Result<_, _>>()
                .map_err(damaged)?,
            is_paused: file.paused,
            received: heard
                .collect::<Result<_, _>>()
                .map_err(|error| damaged(error.to_string()))?,
        })
    }
}

impl From<TrackedMission> for StoredMission {
    fn from(TrackedMission { request, as_sent, progress }: TrackedMission) -> Self {
        let state = |goal: usize| match progress.goals[goal].state {
            GoalState::Pending | GoalState::Blocked(_) => StoredState::Pending,
            GoalState::Reached => StoredState::Reached,
            GoalState::Skipped => StoredState::Skipped,
            GoalState::Abandoned(SkipReason::OffMap) => StoredState::GivenUpOffMap,
            GoalState::Abandoned(SkipReason::Blocked) => StoredState::GivenUpBlocked,
            GoalState::Abandoned(SkipReason::Unreachable) => StoredState::GivenUpUnreachable,
            GoalState::Abandoned(SkipReason::Obstructed) => StoredState::GivenUpObstructed,
            GoalState::Abandoned(SkipReason::OutOfRange) => StoredState::GivenUpOutOfRange,
            GoalState::Failed => StoredState::Failed(progress.failures[&goal].clone()),
        };
        let goals = progress.goals.iter().enumerate();
        let goals = goals.map(|(index, goal)| (state(index), goal.missed_laps)).collect();
        let robot = |robot: RobotProgress| (robot.home.map(Into::into), robot.dwells_at);
        let with_duty = |duty| {
            (0..progress.robots.len())
                .filter(|&robot| progress.robots[robot].duty == duty)
                .collect()
        };
        let level = |Level { charge, drain, idle_drain, capacity, is_measured }| StoredLevel {
            idle_drain: (idle_drain > 0.0).then_some(idle_drain),
            charge,
            drain,
            capacity,
            measured: is_measured,
        };
        let batteries = progress.robots.iter().filter(|_| request.mission.has_batteries());
        let behind = progress.goals.iter().map(|goal| goal.laps_behind).enumerate();
        Self {
            laps_behind: behind.filter(|&(_, laps)| laps > 0).collect(),
            batteries: batteries.map(|robot| robot.battery.map(level)).collect(),
            withdrawn_robots: with_duty(Duty::Withdrawn),
            left_robots: with_duty(Duty::Left),
            request: request.into(),
            as_sent: as_sent.map(Into::into),
            goals,
            robots: progress.robots.into_iter().map(robot).collect(),
            lost_chargers: progress.abandoned_chargers,
            reached: progress.reached,
            earlier_laps: progress.earlier_laps,
            missed_ends: progress.missed_ends,
            finished: progress.is_finished,
            failure: progress.failure,
        }
    }
}

impl TryFrom<StoredMission> for TrackedMission {
    type Error = String;

    fn try_from(stored: StoredMission) -> Result<Self, String> {
        let mut failures = BTreeMap::new();
        let goal = |(index, (state, missed_laps))| {
            let state = match state {
                StoredState::Pending => GoalState::Pending,
                StoredState::Reached => GoalState::Reached,
                StoredState::Skipped => GoalState::Skipped,
                StoredState::GivenUpOffMap => GoalState::Abandoned(SkipReason::OffMap),
                StoredState::GivenUpBlocked => GoalState::Abandoned(SkipReason::Blocked),
                StoredState::GivenUpObstructed => GoalState::Abandoned(SkipReason::Obstructed),
                StoredState::GivenUpUnreachable => GoalState::Abandoned(SkipReason::Unreachable),
                StoredState::GivenUpOutOfRange => GoalState::Abandoned(SkipReason::OutOfRange),
                StoredState::Failed(reason) => {
                    failures.insert(index, reason);
                    GoalState::Failed
                }
            };
            GoalProgress {
                state,
                missed_laps,
                laps_behind: stored.laps_behind.get(&index).copied().unwrap_or(0),
            }
        };
        let robot = |(index, (home, dwells_at)): (usize, (Option<StoredPoint>, _))| RobotProgress {
            home: home.map(Into::into),
            dwells_at,
            battery: stored.batteries.get(index).copied().flatten().map(Into::into),
            duty: match [&stored.withdrawn_robots, &stored.left_robots]
                .map(|it| it.contains(&index))
            {
                [true, _] => Duty::Withdrawn,
                [_, true] => Duty::Left,
                _ => Duty::Active,
            },
        };
        let progress = Progress {
            goals: stored.goals.into_iter().enumerate().map(goal).collect(),
            robots: stored.robots.into_iter().enumerate().map(robot).collect(),
            reached: stored.reached,
            failures,
            abandoned_chargers: stored.lost_chargers,
            earlier_laps: stored.earlier_laps,
            missed_ends: stored.missed_ends,
            is_finished: stored.finished,
            failure: stored.failure,
        };
        let request = Request::from(stored.request);
        request.validate().map_err(|reason| reason.message)?;
        let stays = progress.robots.iter().filter_map(|robot| robot.dwells_at);
        let is_reached =
            |goal: usize| progress.goals.get(goal).is_some_and(|it| it.state == GoalState::Reached);
        if progress.goals.len() != request.mission.goals.len()
            || progress.robots.len() != request.mission.robots.len()
            || !progress.robots.iter().filter_map(|robot| robot.battery).all(Level::is_sound)
            || !progress.reached.iter().copied().chain(stays).all(is_reached)
        {
            return Err("the progress does not fit the mission".into());
        }
        Ok(Self { request, as_sent: stored.as_sent.map(Into::into), progress })
    }
}

impl From<Request> for StoredRequest {
    fn from(Request { id, mission, frame, goal_frame }: Request) -> Self {
        let robot = |Robot { name, start, end, speed, range, charge, limits: _ }| StoredRobot {
            speed,
            range,
            charge,
            name,
            start: start.map(Into::into),
            return_to_start: end == End::Start,
            end: if let End::At(end) = end { Some(end.into()) } else { None },
        };
        let goal = |Goal { point, robot, wait }| {
            let wait = match wait {
                Wait::None => Some(0.0),
                Wait::Seconds(seconds) => Some(seconds),
                Wait::UntilResumed => None,
            };
            StoredGoal { point: point.into(), robot, wait }
        };
        let Mission {
            robots,
            goals,
            keep_order,
            objective,
            laps,
            chargers,
            charge_time,
            is_crowded: _,
        } = mission;
        Self {
            id,
            frame,
            goal_frame,
            robots: robots.into_iter().map(robot).collect(),
            goals: goals.into_iter().map(goal).collect(),
            keep_order,
            min_sum: objective == Objective::MinSum,
            laps: if let Laps::Count(count) = laps { Some(count) } else { None },
            chargers: chargers.into_iter().map(Into::into).collect(),
            charge_time: (charge_time > 0.0).then_some(charge_time),
        }
    }
}

impl From<StoredRequest> for Request {
    fn from(stored: StoredRequest) -> Self {
        let robot = |StoredRobot { name, start, end, return_to_start, speed, range, charge }| {
            let open = if return_to_start { End::Start } else { End::Any };
            Robot {
                name,
                start: start.map(Into::into),
                end: end.map_or(open, |end| End::At(end.into())),
                speed,
                range,
                charge,
                limits: None,
            }
        };
        let goal = |StoredGoal { point, robot, wait }| Goal {
            point: point.into(),
            robot,
            wait: wait.map_or(Wait::UntilResumed, Wait::seconds),
        };
        let mission = Mission {
            robots: stored.robots.into_iter().map(robot).collect(),
            goals: stored.goals.into_iter().map(goal).collect(),
            keep_order: stored.keep_order,
            objective: if stored.min_sum { Objective::MinSum } else { Objective::MinMax },
            laps: stored.laps.map_or(Laps::Endless, Laps::Count),
            chargers: stored.chargers.into_iter().map(Into::into).collect(),
            charge_time: stored.charge_time.unwrap_or(0.0),
            is_crowded: false,
        };
        Self { id: stored.id, mission, frame: stored.frame, goal_frame: stored.goal_frame }
    }
}

impl From<StoredLevel> for Level {
    fn from(StoredLevel { charge, drain, idle_drain, capacity, measured }: StoredLevel) -> Self {
        Self {
            charge,
            drain,
            idle_drain: idle_drain.unwrap_or(0.0),
            capacity,
            is_measured: measured,
        }
    }
}

impl From<Point> for StoredPoint {
    fn from(Point { x, y, z, yaw, name }: Point) -> Self {
        Self { x, y, z, yaw, name }
    }
}

impl From<StoredPoint> for Point {
    fn from(StoredPoint { x, y, z, yaw, name }: StoredPoint) -> Self {
        Self { x, y, z, yaw, name }
    }
}
