//! Everything that defines one run of the closed loop. A scenario can be written to YAML and read back,
//! so a regression case does not depend on the generator that found it.

use nalgebra::Point2;
use serde::{Deserialize, Serialize};

use super::super::model_battery::BatterySpec;
use crate::executor::FramedMap;
use crate::{Config, End, Goal, Heuristic, Laps, Map, Mission, Origin, Point, Robot, Wait};

/// The side of a cell, and the robots' radius, in metres.
pub const CELL: f64 = 0.2;

pub type Place = Point2<f64>;
/// Metres.
pub type Xy = [f64; 2];

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Scenario {
    pub site: Site,
    /// With 0, the only robot is a single one.
    pub separation: f64,
    pub patience: f64,
    pub inflation_radius: f64,
    pub battery_reserve: f64,
    pub robots: Vec<RobotSpec>,
    pub goals: Vec<GoalSpec>,
    pub chargers: Vec<ChargerSpec>,
    pub charge_time: f64,
    /// Of each robot.
    pub capacity: Option<f64>,
    /// They are submitted by incidents.
    pub tasks: Vec<TaskSpec>,
    /// 0 for endless.
    pub laps: u32,
    pub keep_order: bool,
    /// Some goal may rightly be abandoned as out of range.
    pub may_lack_range: bool,
    /// Each with the second at which it happens, in their order.
    pub incidents: Vec<(f64, Incident)>,
    /// Until this second, messages are lost and late. Then all doors open, every pause ends, and the
    /// withdrawn robots are taken away.
    pub trouble_ends: f64,
    /// Decides the noise, and the delays of messages and plans.
    pub noise_seed: u64,
}

impl Default for Scenario {
    fn default() -> Self {
        Self {
            site: Site::default(),
            separation: 0.8,
            patience: 5.0,
            inflation_radius: 0.0,
            battery_reserve: 0.0,
            robots: Vec::new(),
            goals: Vec::new(),
            chargers: Vec::new(),
            charge_time: 20.0,
            capacity: None,
            tasks: Vec::new(),
            laps: 1,
            keep_order: false,
            may_lack_range: false,
            incidents: Vec::new(),
            trouble_ends: 0.0,
            noise_seed: 0,
        }
    }
}

/// All is in cells. A rectangle has its left, bottom, width and height.
#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Site {
    pub size: [i32; 2],
    pub walls: Vec<[i32; 4]>,
    /// Openings in the walls.
    pub doors: Vec<[i32; 4]>,
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub closed_doors: Vec<usize>,
}

impl Default for Site {
    /// An empty floor of 20 by 12 metres.
    fn default() -> Self {
        Self { size: [100, 60], walls: Vec::new(), doors: Vec::new(), closed_doors: Vec::new() }
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct RobotSpec {
    pub start: Xy,
    pub end: Option<Xy>,
    pub returns: bool,
    /// It is not in the mission until an incident adds it.
    pub joins_later: bool,
    pub speed: f64,
    /// How many metres short of a leg's end it stops.
    pub shortfall: f64,
    /// The standard deviation of its poses, in metres.
    pub pose_noise: f64,
    /// It asks for its orders and reports on them, instead of reading its leg from a topic.
    pub has_driver: bool,
    pub battery: Option<BatterySpec>,
}

impl Default for RobotSpec {
    fn default() -> Self {
        Self {
            start: [2.0, 2.0],
            end: None,
            returns: false,
            joins_later: false,
            speed: 1.5,
            shortfall: 0.05,
            pose_noise: 0.0,
            has_driver: false,
            battery: None,
        }
    }
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct GoalSpec {
    pub at: Xy,
    pub robot: Option<usize>,
    pub wait: f64,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct ChargerSpec {
    pub at: Xy,
    /// Where a robot has to go in order to charge, if that is not at the charger's point.
    pub dock: Option<Xy>,
    /// The seconds until a robot begins to dock or to undock.
    pub delay: f64,
    pub is_dead: bool,
}

/// A delivery if it has a pickup, and else a visit. The window and the action are those of its last stop.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct TaskSpec {
    pub from: Option<Xy>,
    pub to: Xy,
    pub robot: Option<usize>,
    pub priority: i32,
    pub window: Option<[f64; 2]>,
    pub action: Option<String>,
}

/// An incident is left out if it would break an assumption of the separation guarantee.
#[derive(Debug, Clone, Copy, Serialize, Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case")]
pub enum Incident {
    Stall {
        robot: usize,
        seconds: f64,
    },
    /// It receives nothing, sends nothing, or both.
    Deaf {
        robot: usize,
        seconds: f64,
    },
    Silent {
        robot: usize,
        seconds: f64,
    },
    Offline {
        robot: usize,
        seconds: f64,
    },
    /// Three of its poses are metres off.
    WildPose {
        robot: usize,
    },
    Carry {
        robot: usize,
        to: Xy,
    },
    /// It leaves its leg sideways, and stops.
    Swerve {
        robot: usize,
        by: Xy,
    },
    DriverDown {
        robot: usize,
        seconds: f64,
    },
    /// Its driver gives up on its leg.
    DriverFails {
        robot: usize,
    },
    /// It is switched off and withdrawn.
    BreakDown {
        robot: usize,
    },
    Withdraw {
        robot: usize,
    },
    Join {
        robot: usize,
    },
    PauseRobot {
        robot: usize,
    },
    ResumeRobot {
        robot: usize,
    },
    ToggleDoor {
        door: usize,
    },
    AddGoal {
        at: Xy,
    },
    /// With its index in `tasks`.
    Submit {
        task: usize,
    },
    /// Its load is taken off at once.
    Cancel {
        task: usize,
    },
    Pause,
    Resume,
    Restart,
}

pub fn point([x, y]: Xy) -> Point {
    Point::new(x, y)
}

impl Scenario {
    pub fn config(&self) -> Config {
        Config {
            separation: self.separation,
            robot_radius: CELL,
            inflation_radius: self.inflation_radius,
            heuristic: Heuristic::Octile,
            patience: self.patience,
            battery_reserve: self.battery_reserve,
            state_file: "state.json".into(),
            ..Config::default()
        }
    }

    pub fn name(&self, robot: usize) -> String {
        if self.separation > 0.0 { format!("r{robot}") } else { String::new() }
    }

    pub fn robot(&self, index: usize) -> Robot {
        let spec = &self.robots[index];
        let open = if spec.returns { End::Start } else { End::Any };
        let end = spec.end.map_or(open, |end| End::At(point(end)));
        Robot {
            speed: spec.battery.as_ref().map(|_| spec.speed),
            range: spec.battery.as_ref().map(|battery| battery.range),
            charge: spec.battery.as_ref().map(|battery| battery.charge.min(battery.limit)),
            capacity: self.capacity,
            ..Robot::new(self.name(index), point(spec.start), end)
        }
    }

    pub fn mission(&self) -> Mission {
        let robots = (0..self.robots.len()).filter(|&index| !self.robots[index].joins_later);
        let goal = |goal: &GoalSpec| Goal {
            point: point(goal.at),
            robot: goal.robot.map(|robot| self.name(robot)).filter(|name| !name.is_empty()),
            wait: Wait::seconds(goal.wait),
            ..Goal::default()
        };
        Mission {
            keep_order: self.keep_order,
            laps: if self.laps == 0 { Laps::Endless } else { Laps::Count(self.laps) },
            chargers: self.chargers.iter().map(|charger| point(charger.at)).collect(),
            charge_time: if self.chargers.is_empty() { 0.0 } else { self.charge_time },
            ..Mission::fleet(robots.map(|it| self.robot(it)).collect(), self.goals.iter().map(goal))
        }
    }
}

impl Site {
    fn is_obstacle(&self, x: i32, y: i32) -> bool {
        let contains = |&[left, bottom, width, height]: &[i32; 4]| {
            (left..left + width).contains(&x) && (bottom..bottom + height).contains(&y)
        };
        let is_outside = !contains(&[0, 0, self.size[0], self.size[1]]);
        match self.doors.iter().position(contains) {
            Some(door) => self.closed_doors.contains(&door),
            None => is_outside || self.walls.iter().any(contains),
        }
    }

    pub fn is_in_a_wall(&self, at: Place) -> bool {
        self.is_obstacle((at.x / CELL).floor() as i32, (at.y / CELL).floor() as i32)
    }

    /// Whether a robot fits all along a straight line.
    pub fn has_room(&self, from: Place, to: Place) -> bool {
        let steps = (2.0 * (to - from).norm() / CELL).ceil() + 1.0;
        (0..=steps as u32).all(|step| {
            let at = from + (to - from) * f64::from(step) / steps;
            let mut around =
                (0..9).map(|it| [it % 3 - 1, it / 3 - 1].map(|it| f64::from(it) * CELL));
            around.all(|[dx, dy]| !self.is_in_a_wall(Place::new(at.x + dx, at.y + dy)))
        })
    }

    pub fn door_centre(&self, door: usize) -> Place {
        let [left, bottom, width, height] = self.doors[door].map(f64::from);
        Place::new(left + width / 2.0, bottom + height / 2.0) * CELL
    }

    pub fn map(&self) -> FramedMap {
        let [width, height] = self.size;
        let value = |cell| if self.is_obstacle(cell % width, cell / width) { 100 } else { 0 };
        let values = (0..width * height).map(value).collect();
        let map = Map::new(width as usize, height as usize, CELL, Origin::default(), values);
        FramedMap { map: map.unwrap().into(), frame: "map".into() }
    }
}
