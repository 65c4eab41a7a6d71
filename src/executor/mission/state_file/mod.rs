//! The state file's format: JSON with a version. Its types are its own, so that it does not change
//! when the node's do.
//!
//! Version 2 adds `robots`, `laps_behind`, `idle_drain`, and all that belongs to deliveries and tasks. All
//! have defaults, so version 1 is read by the same code. A file that has none of them is written as version 1, which older releases can read.

mod request;
mod robots;
mod tasks;

use std::collections::BTreeMap;

use serde::{Deserialize, Serialize};

use self::request::{StoredPoint, StoredRequest};
use self::robots::StoredTracking;
use self::tasks::{StoredEndedTasks, StoredStream};
use super::TrackedMission;
use super::progress::{Duty, GoalProgress, GoalState, Progress, RobotProgress};
use super::request::Request;
use super::store::Snapshot;
use crate::SkipReason;
use crate::executor::robot::battery::Level;
use crate::io::text::printable;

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
    #[serde(skip_serializing_if = "Option::is_none")]
    ended_tasks: Option<StoredEndedTasks>,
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
    #[serde(skip_serializing_if = "Option::is_none")]
    stream: Option<StoredStream>,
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
    GivenUpLacksSkill,
    GivenUpOverCapacity,
    GivenUpMissesWindow,
    GivenUpOtherStop,
    Failed(String),
    ActionFailed(String),
}

impl Snapshot {
    pub fn to_json(&self) -> Vec<u8> {
        let needs_version_2 = |mission: &TrackedMission| {
            let mut levels = mission.progress.robots.iter().filter_map(|robot| robot.battery);
            levels.any(|level| level.idle_drain > 0.0)
                || mission.progress.goals.iter().any(|goal| goal.laps_behind > 0)
                || mission.mission().has_task_keys()
                || mission.progress.takes_tasks
        };
        let ended_tasks = StoredEndedTasks::of(&self.ended_tasks);
        let is_version_1 = self.robots.is_empty()
            && ended_tasks.is_none()
            && !self.current.iter().chain(&self.held).any(needs_version_2);
        let file = File {
            sstar_planner_state: if is_version_1 { 1 } else { VERSION },
            paused: self.is_paused,
            heard: self.received.iter().map(|fingerprint| format!("{fingerprint:016x}")).collect(),
            standing: self.current.clone().map(Into::into),
            held: self.held.clone().map(Into::into),
            robots: self.robots.iter().cloned().map(Into::into).collect(),
            ended_tasks,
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
            ended_tasks: file
                .ended_tasks
                .map(StoredEndedTasks::restore)
                .transpose()
                .map_err(damaged)?
                .unwrap_or_default()
                .into(),
            is_paused: file.paused,
            received: heard
                .collect::<Result<_, _>>()
                .map_err(|error| damaged(error.to_string()))?,
        })
    }
}

impl From<TrackedMission> for StoredMission {
    fn from(mission: TrackedMission) -> Self {
        let stream = StoredStream::of(&mission);
        let TrackedMission { request, as_sent, progress } = mission;
        let state = |goal: usize| match progress.goals[goal].state {
            GoalState::Pending | GoalState::Blocked(_) => StoredState::Pending,
            GoalState::Reached => StoredState::Reached,
            GoalState::Skipped => StoredState::Skipped,
            GoalState::Abandoned(SkipReason::OffMap) => StoredState::GivenUpOffMap,
            GoalState::Abandoned(SkipReason::Blocked) => StoredState::GivenUpBlocked,
            GoalState::Abandoned(SkipReason::Unreachable) => StoredState::GivenUpUnreachable,
            GoalState::Abandoned(SkipReason::Obstructed) => StoredState::GivenUpObstructed,
            GoalState::Abandoned(SkipReason::OutOfRange) => StoredState::GivenUpOutOfRange,
            GoalState::Abandoned(SkipReason::LacksSkill) => StoredState::GivenUpLacksSkill,
            GoalState::Abandoned(SkipReason::OverCapacity) => StoredState::GivenUpOverCapacity,
            GoalState::Abandoned(SkipReason::MissesWindow) => StoredState::GivenUpMissesWindow,
            GoalState::Abandoned(SkipReason::OtherStop) => StoredState::GivenUpOtherStop,
            GoalState::ActionFailed => StoredState::ActionFailed(progress.failures[&goal].clone()),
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
            stream,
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
                StoredState::GivenUpLacksSkill => GoalState::Abandoned(SkipReason::LacksSkill),
                StoredState::GivenUpOverCapacity => GoalState::Abandoned(SkipReason::OverCapacity),
                StoredState::GivenUpMissesWindow => GoalState::Abandoned(SkipReason::MissesWindow),
                StoredState::GivenUpOtherStop => GoalState::Abandoned(SkipReason::OtherStop),
                StoredState::ActionFailed(reason) => {
                    failures.insert(index, reason);
                    GoalState::ActionFailed
                }
                StoredState::Failed(reason) => {
                    failures.insert(index, reason);
                    GoalState::Failed
                }
            };
            GoalProgress {
                state,
                missed_laps,
                laps_behind: stored.laps_behind.get(&index).copied().unwrap_or(0),
                ..GoalProgress::default()
            }
        };
        let robot = |(index, (home, dwells_at)): (usize, (Option<StoredPoint>, _))| RobotProgress {
            is_released: false,
            home: home.map(Into::into),
            dwells_at,
            action: None,
            battery: stored.batteries.get(index).copied().flatten().map(Into::into),
            duty: match [&stored.withdrawn_robots, &stored.left_robots]
                .map(|it| it.contains(&index))
            {
                [true, _] => Duty::Withdrawn,
                [_, true] => Duty::Left,
                _ => Duty::Active,
            },
        };
        let mut progress = Progress {
            goals: stored.goals.into_iter().enumerate().map(goal).collect(),
            robots: stored.robots.into_iter().enumerate().map(robot).collect(),
            reached: stored.reached,
            failures,
            abandoned_chargers: stored.lost_chargers,
            earlier_laps: stored.earlier_laps,
            missed_ends: stored.missed_ends,
            is_finished: stored.finished,
            failure: stored.failure,
            ..Progress::default()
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
            || !stored.stream.unwrap_or_default().restore(&request.mission, &mut progress)
        {
            return Err("the progress does not fit the mission".into());
        }
        Ok(Self { request, as_sent: stored.as_sent.map(Into::into), progress })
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
