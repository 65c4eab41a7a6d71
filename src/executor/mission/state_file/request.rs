//! The state file's entry for a mission as it was asked for.

use serde::{Deserialize, Serialize};

use crate::executor::Request;
use crate::{Cargo, End, Goal, Laps, Mission, Objective, Point, Robot, Wait, Window};

#[derive(Serialize, Deserialize)]
pub struct StoredRequest {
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
    #[serde(skip_serializing_if = "Option::is_none")]
    capacity: Option<f64>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    skills: Vec<String>,
}

#[derive(Serialize, Deserialize)]
struct StoredGoal {
    point: StoredPoint,
    robot: Option<String>,
    /// Seconds, or `None` for until resumed.
    wait: Option<f64>,
    /// The latest time is `None` for no deadline.
    #[serde(skip_serializing_if = "Option::is_none")]
    window: Option<(f64, Option<f64>)>,
    #[serde(default, skip_serializing_if = "Vec::is_empty")]
    skills: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    priority: Option<i32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    action: Option<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    cargo: Option<StoredCargo>,
    #[serde(skip_serializing_if = "Option::is_none")]
    task: Option<String>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename_all = "snake_case")]
enum StoredCargo {
    Pickup(f64),
    Dropoff,
}

#[derive(Serialize, Deserialize)]
pub struct StoredPoint {
    x: f64,
    y: f64,
    z: Option<f64>,
    yaw: Option<f64>,
    name: Option<String>,
}

impl From<Request> for StoredRequest {
    fn from(Request { id, mission, frame, goal_frame }: Request) -> Self {
        let robot = |Robot {
                         name,
                         start,
                         end,
                         speed,
                         range,
                         charge,
                         capacity,
                         skills,
                         delay: _,
                         limits: _,
                     }| StoredRobot {
            capacity,
            skills,
            speed,
            range,
            charge,
            name,
            start: start.map(Into::into),
            return_to_start: end == End::Start,
            end: if let End::At(end) = end { Some(end.into()) } else { None },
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
            round: _,
            always_skips: _,
        } = mission;
        Self {
            id,
            frame,
            goal_frame,
            robots: robots.into_iter().map(robot).collect(),
            goals: goals.into_iter().map(Into::into).collect(),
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
        let robot = |StoredRobot {
                         name,
                         start,
                         end,
                         return_to_start,
                         speed,
                         range,
                         charge,
                         capacity,
                         skills,
                     }| {
            let open = if return_to_start { End::Start } else { End::Any };
            Robot {
                name,
                start: start.map(Into::into),
                end: end.map_or(open, |end| End::At(end.into())),
                speed,
                range,
                charge,
                capacity,
                skills,
                ..Robot::default()
            }
        };
        let robots = stored.robots.into_iter().map(robot).collect();
        let mission = Mission {
            keep_order: stored.keep_order,
            objective: if stored.min_sum { Objective::MinSum } else { Objective::MinMax },
            laps: stored.laps.map_or(Laps::Endless, Laps::Count),
            chargers: stored.chargers.into_iter().map(Into::into).collect(),
            charge_time: stored.charge_time.unwrap_or(0.0),
            ..Mission::fleet(robots, stored.goals)
        };
        Self { id: stored.id, mission, frame: stored.frame, goal_frame: stored.goal_frame }
    }
}

impl From<Goal> for StoredGoal {
    fn from(
        Goal { point, robot, wait, window, skills, priority, action, cargo, task, hints: _ }: Goal,
    ) -> Self {
        Self {
            point: point.into(),
            robot,
            wait: (wait != Wait::UntilResumed).then(|| wait.planned()),
            window: window.map(|it| (it.earliest, it.latest.is_finite().then_some(it.latest))),
            skills,
            priority: (priority != 0).then_some(priority),
            action,
            cargo: match cargo {
                Cargo::None => None,
                Cargo::Pickup(load) => Some(StoredCargo::Pickup(load)),
                Cargo::Dropoff => Some(StoredCargo::Dropoff),
            },
            task: task.as_deref().map(String::from),
        }
    }
}

impl From<StoredGoal> for Goal {
    fn from(
        StoredGoal { point, robot, wait, window, skills, priority, action, cargo, task }: StoredGoal,
    ) -> Self {
        Self {
            point: point.into(),
            robot,
            wait: wait.map_or(Wait::UntilResumed, Wait::seconds),
            window: window
                .map(|(earliest, latest)| Window::new(earliest, latest.unwrap_or(f64::INFINITY))),
            skills,
            priority: priority.unwrap_or(0),
            action,
            cargo: match cargo {
                None => Cargo::None,
                Some(StoredCargo::Pickup(load)) => Cargo::Pickup(load),
                Some(StoredCargo::Dropoff) => Cargo::Dropoff,
            },
            task: task.map(Into::into),
            ..Self::default()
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
