//! An operator's changes to the active mission, and how to take them back.

use std::f64::consts::{PI, TAU};

use super::TrackedMission;
use super::progress::{GoalState, RemovedGoal};
use crate::executor::robot::localization::distance_in_plane;
use crate::executor::world::World;
use crate::executor::world::framed::Framed;
use crate::{Config, End, Goal, Place, Point, Robot, RobotType};

/// How many changes can be taken back.
const HISTORY: usize = 100;
/// Metres and radians are kept to this many parts, and a smaller drag is only a click.
const PARTS: f64 = 1e3;
/// No goal is dragged lower, since a height of zero stands for `altitude`.
const LOWEST: f64 = 0.1;

#[derive(Debug, Clone)]
pub enum Revision {
    /// To this pose, of which only what differs from the shown one is taken.
    Drag(Place, Framed<Point>),
    Delete(Place),
    FreeHeading(Place),
    /// By this many metres, or with `None` to `altitude`.
    Lift(Place, Option<f64>),
    CloseTour(bool),
    /// As `~/clear`, but it can be taken back.
    Clear,
}

/// What a change replaced.
pub enum Undo {
    /// Nothing: a goal was added.
    Addition,
    Goal(usize, Goal),
    Deletion(usize, Goal, RemovedGoal),
    Robots(Vec<Robot>),
    InitialPose(Point),
    Mission(Box<TrackedMission>),
}

/// Oldest first. An entry fits the mission once all the later ones are undone.
#[derive(Default)]
pub struct History(Vec<Undo>);

impl History {
    pub fn push(&mut self, undo: Undo) {
        self.0.drain(..self.0.len().saturating_sub(HISTORY - 1));
        self.0.push(undo);
    }

    pub fn pop(&mut self) -> Option<Undo> {
        self.0.pop()
    }

    pub fn clear(&mut self) {
        self.0.clear();
    }
}

/// The height at which a point is met and drawn.
pub fn height(place: Place, point: &Point, config: &Config) -> f64 {
    match (place, point.z.filter(|&z| z != 0.0)) {
        _ if config.robot_type != RobotType::Aerial => 0.0,
        (_, Some(z)) => z,
        (Place::Start(_), None) => 0.0,
        (_, None) => config.altitude,
    }
}

pub fn describe(place: Place) -> String {
    match place {
        Place::Start(_) => "the start".into(),
        Place::Goal(index) => format!("goal {index}"),
        Place::End(_) => "the end".into(),
    }
}

impl Revision {
    pub fn place(&self) -> Option<Place> {
        match *self {
            Self::Drag(place, _)
            | Self::Delete(place)
            | Self::FreeHeading(place)
            | Self::Lift(place, _) => Some(place),
            Self::CloseTour(_) | Self::Clear => None,
        }
    }

    /// What becomes of a point.
    pub fn applied_to(&self, old: &Point, world: &World) -> Result<Point, String> {
        let (mut new, round) = (old.clone(), |value: f64| (value * PARTS).round() / PARTS);
        let differs = |by: f64| by.abs() > 1.0 / PARTS;
        let lifted = |place, z: f64| {
            Some(round(if matches!(place, Place::Start(_)) { z } else { z.max(LOWEST) }))
        };
        match self {
            Self::Drag(place, Framed { frame, value }) => {
                let mut to = value.clone();
                world.transform([&mut to], frame, "").map_err(|reason| reason.message)?;
                let (z, yaw) = (to.z.unwrap_or(0.0), to.yaw.unwrap_or(0.0));
                if !(to.x + to.y + z + yaw).is_finite() {
                    return Err("a pose must be finite".into());
                }
                if differs(distance_in_plane(&to, old)) {
                    (new.x, new.y) = (round(to.x), round(to.y));
                }
                if differs(z - height(*place, old, &world.config))
                    && world.config.robot_type == RobotType::Aerial
                {
                    new.z = lifted(*place, z);
                }
                if differs((yaw - old.yaw.unwrap_or(0.0) + PI).rem_euclid(TAU) - PI) {
                    new.yaw = Some(round(yaw));
                }
            }
            Self::FreeHeading(_) => new.yaw = None,
            Self::Lift(place, by) => {
                new.z = by.and_then(|by| lifted(*place, height(*place, old, &world.config) + by));
            }
            Self::Delete(_) | Self::CloseTour(_) | Self::Clear => {}
        }
        Ok(new)
    }
}

impl TrackedMission {
    /// Returns what was replaced, or `None` if nothing changed.
    pub fn revise(&mut self, revision: &Revision, world: &World) -> Result<Option<Undo>, String> {
        let mut robots = self.mission().robots.clone();
        let gone = |place| format!("{} is no longer there", describe(place));
        match (revision, revision.place()) {
            (&Revision::CloseTour(is_closed), _) => {
                for robot in &mut robots {
                    if is_closed || robot.end == End::Start {
                        robot.end = if is_closed { End::Start } else { End::Any };
                    }
                }
            }
            (_, Some(place @ Place::Goal(index))) => {
                let old = self.mission().goals.get(index).ok_or_else(|| gone(place))?.clone();
                if matches!(revision, Revision::Delete(_)) {
                    if !self.is_editable(index) {
                        return Err(format!(
                            "goal {index} belongs to a task or a delivery; call ~/cancel_task"
                        ));
                    }
                    self.request.mission.goals.remove(index);
                    return Ok(Some(Undo::Deletion(index, old, self.progress.remove(index))));
                }
                let point = revision.applied_to(&old.point, world)?;
                let state = self.progress.goals[index].state;
                if point == old.point {
                    return Ok(None);
                }
                self.request.mission.goals[index].point = point;
                // It was given up for where it lay.
                if matches!(state, GoalState::Abandoned(_) | GoalState::Failed)
                    && !self.progress.is_finished
                    && self.is_editable(index)
                {
                    self.progress.reopen(index);
                }
                return Ok(Some(Undo::Goal(index, old)));
            }
            (_, Some(place @ Place::Start(index))) => {
                let start = robots.get_mut(index).and_then(|robot| robot.start.as_mut());
                let start = start.ok_or_else(|| gone(place))?;
                *start = revision.applied_to(start, world)?;
            }
            (_, Some(place @ Place::End(index))) => {
                match robots.get_mut(index).map(|robot| &mut robot.end) {
                    Some(end) if matches!(revision, Revision::Delete(_)) => *end = End::Any,
                    Some(End::At(end)) => *end = revision.applied_to(end, world)?,
                    _ => return Err(gone(place)),
                }
            }
            (_, None) => {}
        }
        Ok((robots != self.mission().robots).then(|| Undo::Robots(self.set_robots(robots))))
    }

    /// A closed tour ends at a start that is moved, also when the robot has left it.
    fn set_robots(&mut self, robots: Vec<Robot>) -> Vec<Robot> {
        let old = std::mem::replace(&mut self.request.mission.robots, robots);
        let pairs = self.request.mission.robots.iter().zip(&old);
        for ((new, old), progress) in pairs.zip(&mut self.progress.robots) {
            if new.start != old.start && progress.home.is_some() {
                progress.home.clone_from(&new.start);
            }
        }
        old
    }

    /// Takes back what [`revise`](Self::revise) did, and says what that was.
    pub fn restore(&mut self, undo: Undo) -> String {
        match undo {
            Undo::Goal(index, goal) => {
                self.request.mission.goals[index] = goal;
                format!("put goal {index} back")
            }
            Undo::Deletion(index, goal, progress) => {
                self.request.mission.goals.insert(index, goal);
                self.progress.insert(index, progress);
                format!("brought back goal {index}")
            }
            Undo::Robots(robots) => {
                self.set_robots(robots);
                "put the start and end back".into()
            }
            Undo::Addition | Undo::InitialPose(_) | Undo::Mission(_) => String::new(),
        }
    }
}
