//! What a mission must satisfy on any map.

use std::collections::HashSet;
use std::ops::RangeInclusive;

use super::{
    Cargo, End, Goal, Laps, MAX_CHARGERS, MAX_GOALS, MAX_ROBOTS, Mission, Point, Robot, Wait,
    Window,
};
use crate::error::{Error, Result};
use crate::io::text::quoted;
use crate::map::MAX_COORDINATE;

/// The longest robot name, which leaves room for a namespace in a topic name of 255 characters.
pub(super) const MAX_ROBOT_NAME: usize = 100;
/// The most characters in a point's name.
const MAX_LABEL: usize = 1000;
/// The most skills of a robot or a goal.
const MAX_SKILLS: usize = 100;
const LOADS: RangeInclusive<f64> = 0.0..=1e9;
/// The longest wait in seconds, which is over a year.
const MAX_WAIT: f64 = 1e8;
/// The speeds and ranges that a robot may have, in metres a second and metres.
const SPEEDS: RangeInclusive<f64> = 1e-3..=1e3;
pub(crate) const RANGES: RangeInclusive<f64> = 1e-2..=1e8;

impl Mission {
    /// Refuses what no map could make plannable.
    pub(crate) fn validate(&self) -> Result<()> {
        if self.laps == Laps::Count(0) {
            return Err(Error::mission("laps must be at least 1"));
        }
        let checks = [Self::check_robots, Self::check_goals, Self::check_chargers];
        checks.iter().try_for_each(|check| check(self)).map_err(Error::mission)
    }

    fn check_robots(&self) -> Result<(), String> {
        let count = self.robots.len();
        if count == 0 {
            return Err("the mission has no robot".into());
        }
        if count > MAX_ROBOTS {
            return Err(format!("the mission has {count} robots; the limit is {MAX_ROBOTS}"));
        }
        let mut names = HashSet::new();
        for (index, robot @ Robot { name, start, end, .. }) in self.robots.iter().enumerate() {
            if name.is_empty() && count > 1 {
                return Err(format!(
                    "robot {index} has no name, which each robot of a fleet needs"
                ));
            }
            if !name.is_empty() && !is_ros_name(name) {
                return Err(format!(
                    "the robot name {} is no valid ROS name: use up to {MAX_ROBOT_NAME} ASCII \
                     letters, digits and single underscores, and begin with no digit",
                    quoted(name)
                ));
            }
            if !names.insert(name) {
                return Err(format!("the robot name {} is repeated", quoted(name)));
            }
            let whose = if name.is_empty() { "the".into() } else { format!("robot {name:?}'s") };
            match start {
                Some(start) => start.check().map_err(|fault| format!("{whose} start: {fault}"))?,
                None if count > 1 => return Err(format!("robot {name:?} has no start")),
                None if self.goals.is_empty() => {
                    return Err("the mission is empty: it has neither a start nor goals".into());
                }
                None => {}
            }
            if let End::At(end) = end {
                end.check().map_err(|fault| format!("{whose} end: {fault}"))?;
            }
            robot.check_numbers().map_err(|fault| format!("{whose} {fault}"))?;
        }
        Ok(())
    }

    fn check_chargers(&self) -> Result<(), String> {
        let count = self.chargers.len();
        if count > MAX_CHARGERS {
            return Err(format!("the mission has {count} chargers; the limit is {MAX_CHARGERS}"));
        }
        for (index, charger) in self.chargers.iter().enumerate() {
            charger.check().map_err(|fault| format!("charger {index}: {fault}"))?;
        }
        check_within("charge_time", self.charge_time, 0.0..=MAX_WAIT, " seconds")
    }

    fn check_goals(&self) -> Result<(), String> {
        let count = self.goals.len();
        if count > MAX_GOALS {
            return Err(format!("the mission has {count} goals; the limit is {MAX_GOALS}"));
        }
        for (index, goal) in self.goals.iter().enumerate() {
            let which = || match &goal.point.name {
                Some(name) => format!("goal {index} ({})", quoted(name)),
                None => format!("goal {index}"),
            };
            let checked = goal.check().and_then(|()| self.check_cargo(index));
            checked.map_err(|fault| format!("{}: {fault}", which()))?;
            self.check_pin(goal).map_err(|fault| format!("{} {fault}", which()))?;
        }
        Ok(())
    }

    /// The refusal lacks its subject.
    pub(crate) fn check_pin(&self, goal: &Goal) -> Result<(), String> {
        match &goal.robot {
            Some(pin) if !self.robots.iter().any(|robot| robot.name == *pin) => Err(format!(
                "is pinned to {}, but the mission has no robot of that name",
                quoted(pin)
            )),
            None if self.keep_order && self.robots.len() > 1 => {
                Err("names no robot, which every goal must if a fleet has keep_order".into())
            }
            _ => Ok(()),
        }
    }

    fn check_cargo(&self, index: usize) -> Result<(), String> {
        let (goal, next) = (&self.goals[index], self.goals.get(index + 1));
        let follows_pickup = index > 0 && matches!(self.goals[index - 1].cargo, Cargo::Pickup(_));
        match (goal.cargo, next.filter(|next| next.cargo == Cargo::Dropoff)) {
            (Cargo::Pickup(_), None) => {
                Err("it is a pickup, but the next goal is no dropoff".into())
            }
            (Cargo::Pickup(_), Some(dropoff)) if dropoff.robot != goal.robot => {
                Err("a pickup and its dropoff must name the same robot, or none".into())
            }
            (Cargo::Dropoff, _) if !follows_pickup && goal.hints.on_board.is_none() => {
                Err("it is a dropoff, but the previous goal is no pickup".into())
            }
            _ => Ok(()),
        }
    }
}

impl Robot {
    pub(crate) fn check_numbers(&self) -> Result<(), String> {
        let Self { speed, range, charge, capacity, .. } = *self;
        if charge.is_some() && range.is_none() {
            return Err("charge is a share of the range, but no range is given".into());
        }
        speed.map_or(Ok(()), |speed| check_within("speed", speed, SPEEDS, " m/s"))?;
        range.map_or(Ok(()), |range| check_within("range", range, RANGES, " m"))?;
        capacity.map_or(Ok(()), check_capacity)?;
        check_skills(&self.skills)?;
        check_within("charge", charge.unwrap_or(1.0), 0.0..=1.0, ", which is full")
    }
}

pub(super) fn check_capacity(capacity: f64) -> Result<(), String> {
    check_within("capacity", capacity, LOADS, "")
}

pub(super) fn check_skills(skills: &[String]) -> Result<(), String> {
    if skills.len() > MAX_SKILLS {
        return Err(format!("skills has {} entries; the limit is {MAX_SKILLS}", skills.len()));
    }
    skills.iter().try_for_each(|skill| check_word("skills", skill))
}

/// Checks a name that programs compare: a skill, an action or a task's id.
pub(crate) fn check_word(key: &str, word: &str) -> Result<(), String> {
    if word.is_empty() || word.chars().count() > MAX_LABEL || word.contains(char::is_control) {
        return Err(format!(
            "{key} takes 1 to {MAX_LABEL} printable characters, not {}",
            quoted(word)
        ));
    }
    Ok(())
}

impl Window {
    pub(super) fn check(self) -> Result<(), String> {
        let Self { earliest, latest } = self;
        check_within("a window's earliest time", earliest, 0.0..=MAX_WAIT, " seconds")?;
        if latest >= earliest {
            return Ok(());
        }
        Err(format!(
            "a window's latest time must not be before its earliest, as in [{earliest}, {latest}]"
        ))
    }
}

fn check_within(
    key: &str,
    value: f64,
    limits: RangeInclusive<f64>,
    unit: &str,
) -> Result<(), String> {
    let (least, most) = (limits.start(), limits.end());
    let refusal = || format!("{key} must be from {least} to {most}{unit}, not {value}");
    limits.contains(&value).then_some(()).ok_or_else(refusal)
}

impl Goal {
    pub(crate) fn check(&self) -> Result<(), String> {
        self.window.map_or(Ok(()), Window::check)?;
        check_skills(&self.skills)?;
        self.action.as_ref().map_or(Ok(()), |action| check_word("action", action))?;
        if let Cargo::Pickup(load) = self.cargo {
            check_within("load", load, LOADS, "")?;
        }
        match self.wait {
            Wait::Seconds(seconds) if !(0.0..=MAX_WAIT).contains(&seconds) => {
                Err(format!("wait must be from 0 to {MAX_WAIT:e} seconds, not {seconds}"))
            }
            _ => self.point.check(),
        }
    }
}

impl Point {
    pub(super) fn check(&self) -> Result<(), String> {
        let numbers = [("x", Some(self.x)), ("y", Some(self.y)), ("z", self.z), ("yaw", self.yaw)];
        for (key, value) in numbers {
            match value {
                Some(value) if !value.is_finite() => {
                    return Err(format!("{key} must be a finite number, not {value}"));
                }
                Some(value) if value.abs() > MAX_COORDINATE => {
                    return Err(format!("{key} is {value:e}; the limit is {MAX_COORDINATE:e}"));
                }
                _ => {}
            }
        }
        if self.name.as_ref().is_some_and(|name| name.chars().count() > MAX_LABEL) {
            return Err(format!("its name is longer than the limit of {MAX_LABEL} characters"));
        }
        Ok(())
    }
}

/// Whether a name can stand between two slashes of a topic's name.
pub(crate) fn is_ros_name(name: &str) -> bool {
    name.len() <= MAX_ROBOT_NAME
        && name.bytes().all(|byte| byte.is_ascii_alphanumeric() || byte == b'_')
        && !name.starts_with(|first: char| first.is_ascii_digit())
        && !name.contains("__")
}

#[cfg(test)]
mod tests {
    use super::*;

    fn fleet() -> Mission {
        let robots = ["a", "b_2"].map(|name| Robot::new(name, Point::new(0.0, 0.0), End::Any));
        Mission::fleet(robots.into(), [Point::new(1.0, 1.0), Point::new(1.0, 1.0)])
    }

    #[test]
    fn repeated_goals_no_goals_and_a_lone_robot_without_a_start_are_fine() {
        assert_eq!(fleet().validate(), Ok(()));
        assert_eq!(Mission { goals: vec![], ..fleet() }.validate(), Ok(()));
        let lone = Mission { robots: vec![Robot::default()], keep_order: true, ..fleet() };
        assert_eq!(lone.validate(), Ok(()));
    }

    #[test]
    fn each_fault_is_named() {
        type Fault = fn(&mut Mission);
        let faults: [(Fault, &str); 34] = [
            (|m| m.robots[0].capacity = Some(-1.0), "robot \"a\"'s capacity must be from 0"),
            (|m| m.robots[0].skills = vec![String::new()], "skills takes 1 to 1000 printable"),
            (|m| m.goals[0].window = Some(Window::new(5.0, f64::NAN)), "as in [5, NaN]"),
            (|m| m.goals[0].window = Some(Window::new(-1.0, 5.0)), "earliest time must be from 0"),
            (|m| m.goals[0].action = Some("a\0".into()), "goal 0: action takes"),
            (|m| m.goals[1].cargo = Cargo::Pickup(1.0), "the next goal is no dropoff"),
            (|m| m.goals[0].cargo = Cargo::Dropoff, "the previous goal is no pickup"),
            (|m| _ = m.add_delivery(Point::default(), Point::default(), -2.0), "goal 2: load must"),
            (|m| m.robots[0].speed = Some(0.0), "robot \"a\"'s speed must be from 0.001"),
            (
                |m| m.robots[1].range = Some(f64::NAN),
                "range must be from 0.01 to 100000000 m, not NaN",
            ),
            (|m| m.robots[0].charge = Some(0.5), "no range is given"),
            (|m| (m.robots[0].range, m.robots[0].charge) = (Some(9.0), Some(80.0)), "from 0 to 1"),
            (|m| m.charge_time = -1.0, "charge_time must be from 0"),
            (|m| m.chargers = vec![Point::new(0.0, f64::NAN)], "charger 0: y must be a finite"),
            (|m| m.chargers = vec![Point::default(); MAX_CHARGERS + 1], "101 chargers"),
            (|m| m.laps = Laps::Count(0), "laps must be at least 1"),
            (|m| m.goals[1].wait = Wait::Seconds(-1.0), "goal 1: wait must be from 0"),
            (|m| m.goals[1].wait = Wait::Seconds(f64::NAN), "seconds, not NaN"),
            (|m| m.goals[1].point.y = f64::NAN, "goal 1: y must be a finite number"),
            (|m| m.goals[0].point.yaw = Some(f64::INFINITY), "goal 0: yaw"),
            (|m| m.goals[0].point.z = Some(1e300), "the limit is 1e8"),
            (|m| m.goals[0].point.name = Some("n".repeat(1001)), "1000 characters"),
            (|m| m.goals = vec![m.goals[0].clone(); MAX_GOALS + 1], "5001 goals"),
            (|m| m.goals[1].robot = Some("c".into()), "goal 1 is pinned to \"c\""),
            (|m| m.keep_order = true, "goal 0 names no robot"),
            (|m| m.robots.clear(), "no robot"),
            (|m| m.robots = vec![Robot::default(); MAX_ROBOTS + 1], "201 robots"),
            (|m| m.robots[1].name = "a".into(), "\"a\" is repeated"),
            (|m| m.robots[1].name.clear(), "robot 1 has no name"),
            (|m| m.robots[1].name = "2b".into(), "no valid ROS name"),
            (|m| m.robots[1].name = "a/b\0".into(), "\"a/b\\0\" is no valid ROS name"),
            (|m| m.robots[0].start = None, "robot \"a\" has no start"),
            (|m| m.robots[0].end = End::At(Point::new(f64::NAN, 0.0)), "robot \"a\"'s end: x"),
            (|m| (m.robots, m.goals) = (vec![Robot::default()], vec![]), "neither a start nor"),
        ];
        for (fault, cause) in faults {
            let mut mission = fleet();
            fault(&mut mission);
            let error = mission.validate().unwrap_err().to_string();
            assert!(error.contains(cause), "expected {cause:?} in {error:?}");
        }
    }
}
