//! Random scenarios, in buildings with six rooms along a corridor.
//!
//! ```text
//! ┌─────┬─────┬─────┐
//! │     ?     ?     │     Each room has a door to the corridor, and may have
//! └─┐ ┌─┴─┐ ┌─┴─┐ ┌─┘     one to the next room. The corridor is mostly too
//! │                 │     narrow for two robots, and so is every door.
//! ┌─┘ └─┬─┘ └─┬─┘ └─┐
//! │     ?     ?     │
//! └─────┴─────┴─────┘
//! ```

use fastrand::Rng;

use super::super::model_battery::{BatterySpec, GaugeSpec};
use super::scenario::{
    CELL, ChargerSpec, GoalSpec, Incident, Place, RobotSpec, Scenario, Site, TaskSpec, Xy,
};

/// In cells, with one wall.
const ROOM: i32 = 16;
const DOOR: i32 = 4;
/// The metres between two starts or ends, and from those to a charger. Each of two robots may stop
/// short of its end, towards the other.
const APART: f64 = 1.45;
const CLEAR_OF_CHARGERS: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Kind {
    pub is_fleet: bool,
    pub has_batteries: bool,
    pub has_tasks: bool,
}

struct Generator {
    rng: Rng,
    scenario: Scenario,
}

pub fn any_scenario(seed: u64, kind: Kind) -> Scenario {
    let mut rng = Rng::with_seed(seed);
    let scenario = Scenario {
        site: any_site(&mut rng),
        separation: if kind.is_fleet { 0.8 } else { 0.0 },
        patience: f64::from(rng.u8(4..15)),
        inflation_radius: if rng.u8(..4) == 0 { 0.5 } else { 0.0 },
        trouble_ends: if kind.has_batteries { 60.0 } else { 30.0 },
        noise_seed: rng.u64(..1000),
        ..Scenario::default()
    };
    let mut generator = Generator { rng, scenario };
    if kind.has_batteries {
        generator.add_chargers();
    }
    let robots = if kind.is_fleet { generator.rng.usize(2..=5) } else { 1 };
    (0..robots).for_each(|_| generator.add_robot(false));
    generator.add_goals();
    generator.add_incidents();
    if kind.has_tasks {
        generator.add_tasks();
    }
    generator.scenario
}

fn any_site(rng: &mut Rng) -> Site {
    let corridor = rng.choice([4, 5, 6, 9]).unwrap();
    let mut site = Site { size: [3 * ROOM - 1, 2 * ROOM + corridor], ..Site::default() };
    for (wall, bottom) in [(ROOM - 1, 0), (ROOM + corridor, ROOM + corridor + 1)] {
        site.walls.push([0, wall, site.size[0], 1]);
        for left in [0, ROOM, 2 * ROOM] {
            let [x, y] = [left, bottom].map(|side| side + rng.i32(1..ROOM - DOOR - 1));
            site.doors.push([x, wall, DOOR, 1]);
            if left > 0 {
                site.walls.push([left - 1, bottom, 1, ROOM - 1]);
                site.doors.extend((rng.u8(..3) == 0).then_some([left - 1, y, 1, DOOR]));
            }
        }
    }
    let [width, height] = site.size;
    site.walls.extend([[0, 0, width, 1], [0, height - 1, width, 1]]);
    site.walls.extend([[0, 0, 1, height], [width - 1, 0, 1, height]]);
    site
}

fn gap(a: Xy, b: Xy) -> f64 {
    (Place::from(a) - Place::from(b)).norm()
}

impl Generator {
    fn one_of<T: Copy>(&mut self, choices: &[T]) -> T {
        choices[self.rng.usize(..choices.len())]
    }

    /// To the centimetre.
    fn between(&mut self, low: f64, high: f64) -> f64 {
        (100.0 * (low + (high - low) * self.rng.f64())).round() / 100.0
    }

    /// Anywhere that a robot fits, in a door or the corridor too.
    fn any_place(&mut self) -> Xy {
        loop {
            let at =
                self.scenario.site.size.map(|cells| self.between(0.0, f64::from(cells) * CELL));
            if self.scenario.site.has_room(at.into(), at.into()) {
                return at;
            }
        }
    }

    fn place_apart_from(&mut self, taken: &[Xy], from_chargers: f64) -> Xy {
        loop {
            let at = self.any_place();
            if taken.iter().all(|&other| gap(at, other) > APART)
                && self.scenario.chargers.iter().all(|charger| gap(at, charger.at) > from_chargers)
            {
                return at;
            }
        }
    }

    fn add_chargers(&mut self) {
        let count = self.rng.usize(1..=3);
        for index in 0..count {
            let at = self.place_apart_from(&[], CLEAR_OF_CHARGERS);
            let dock = at.map(|metres| metres + self.between(-0.6, 0.6));
            let has_dock =
                self.rng.u8(..4) > 0 && self.scenario.site.has_room(at.into(), dock.into());
            let delay = self.one_of(&[0.0, 0.5, 3.0]);
            let is_dead = index == 1 && self.rng.u8(..4) == 0;
            self.scenario.chargers.push(ChargerSpec {
                at,
                dock: has_dock.then_some(dock),
                delay,
                is_dead,
            });
        }
        self.scenario.charge_time = self.one_of(&[10.0, 20.0, 60.0]);
        // The manual asks for a reserve that covers the gauge's error, and the way to another charger.
        let has_dead = self.scenario.chargers.iter().any(|charger| charger.is_dead);
        self.scenario.battery_reserve = if has_dead { 0.3 } else { self.one_of(&[0.1, 0.15]) };
    }

    fn any_battery(&mut self) -> BatterySpec {
        let has_dead = self.scenario.chargers.iter().any(|charger| charger.is_dead);
        let is_by_voltage = self.rng.u8(..3) == 0;
        let gauge = GaugeSpec {
            interval: self.one_of(&[1, 5, 10]),
            resolution: self.one_of(&[1e-4, 0.01, 0.01, 0.05]),
            noise: self.one_of(&[0.0, 0.0, 0.01]),
            sag: if is_by_voltage { self.between(0.01, 0.05) } else { 0.0 },
            surface: if is_by_voltage { self.between(0.02, 0.08) } else { 0.0 },
            glitches: self.one_of(&[0, 0, 7, 23]),
            counts_to_100: self.rng.u8(..5) == 0,
            has_status: self.rng.bool(),
        };
        BatterySpec {
            range: self.between(70.0, 110.0) * if has_dead { 2.0 } else { 1.0 },
            charge: self
                .between(if has_dead { 0.4 } else { 0.35 }, if has_dead { 0.6 } else { 0.8 }),
            drain: self.between(1.0, 1.2),
            idle_drain: self.one_of(&[0.0, 1e-4, 3e-4]),
            limit: self.one_of(&[1.0, 1.0, 1.0, 0.8]),
            gauge: Some(gauge),
        }
    }

    fn add_robot(&mut self, joins_later: bool) {
        let robots = &self.scenario.robots;
        let starts: Vec<_> = robots.iter().map(|robot| robot.start).collect();
        let ends: Vec<_> = robots.iter().map(|robot| robot.end.unwrap_or(robot.start)).collect();
        let start = self.place_apart_from(&[starts, ends.clone()].concat(), CLEAR_OF_CHARGERS);
        let end = self.place_apart_from(&ends, CLEAR_OF_CHARGERS);
        let ending = self.rng.u8(..4);
        let robot = RobotSpec {
            start,
            end: (ending == 0).then_some(end),
            returns: ending > 1,
            joins_later,
            speed: self.between(0.8, 2.0),
            shortfall: self.one_of(&[0.0, 0.1, 0.25, 0.29]),
            pose_noise: self.one_of(&[0.0, 0.0, 0.01, 0.03, 0.05]),
            has_driver: self.rng.u8(..3) == 0,
            battery: (!self.scenario.chargers.is_empty()).then(|| self.any_battery()),
        };
        self.scenario.robots.push(robot);
    }

    fn add_goals(&mut self) {
        let pinned = self.one_of(&[0.0, 0.5, 1.0]);
        for _ in 0..self.rng.usize(2..=7) {
            let robot = self.rng.usize(..self.scenario.robots.len());
            let goal = GoalSpec {
                at: self.any_place(),
                robot: (self.rng.f64() < pinned).then_some(robot),
                wait: self.one_of(&[0.0, 0.0, 0.0, 0.0, 0.0, 0.0, 2.0, 15.0]),
            };
            self.scenario.goals.push(goal);
        }
        self.scenario.keep_order = pinned > 0.9 && self.rng.u8(..3) == 0;
        self.scenario.laps = match self.scenario.chargers.len() {
            0 => self.one_of(&[1, 1, 1, 1, 1, 1, 1, 1, 2, 2]),
            _ => self.rng.u32(1..=3),
        };
    }

    fn add_incidents(&mut self) {
        let mut second = self.between(0.0, 3.0);
        while second < self.scenario.trouble_ends {
            let incident = self.any_incident();
            self.scenario.incidents.extend(incident.map(|incident| (second, incident)));
            second = self.between(second + 0.1, second + self.scenario.trouble_ends / 10.0);
        }
    }

    /// Tasks come and go among the other incidents. The first comes before the mission can end.
    fn add_tasks(&mut self) {
        self.scenario.keep_order = false;
        self.scenario.capacity = self.one_of(&[Some(1.0), Some(2.0), None]);
        // A click after the end of a mission would begin another.
        self.scenario.incidents.retain(|(_, it)| !matches!(it, Incident::AddGoal { .. }));
        for task in 0..self.rng.usize(2..=8) {
            let opens = self.between(0.0, 60.0);
            let spec = TaskSpec {
                from: (self.rng.u8(..4) > 0).then(|| self.any_place()),
                to: self.any_place(),
                priority: self.one_of(&[0, 0, 0, 1]),
                window: (self.rng.u8(..5) == 0).then(|| [opens, opens + self.between(5.0, 200.0)]),
                action: (self.rng.u8(..15) == 0).then(|| "fail".into()),
                ..TaskSpec::default()
            };
            self.scenario.tasks.push(spec);
            let second =
                if task == 0 { 0.1 } else { self.between(0.0, self.scenario.trouble_ends) };
            self.scenario.incidents.push((second, Incident::Submit { task }));
            let later = self.between(second, self.scenario.trouble_ends);
            match self.rng.u8(..8) {
                0 => self.scenario.incidents.push((later, Incident::Cancel { task })),
                1 => self.scenario.incidents.push((later, Incident::Submit { task })),
                _ => {}
            }
        }
        self.scenario.incidents.sort_by(|a, b| a.0.total_cmp(&b.0));
    }

    /// No plan can save a robot with a battery that is carried off or shut out, so neither happens to
    /// one.
    fn any_incident(&mut self) -> Option<Incident> {
        let (robot, seconds) =
            (self.rng.usize(..self.scenario.robots.len()), self.between(0.5, 20.0));
        let (is_fleet, is_free) =
            (self.scenario.separation > 0.0, self.scenario.chargers.is_empty());
        Some(match self.rng.u8(..42) {
            0..5 => Incident::Stall { robot, seconds },
            5 => Incident::Deaf { robot, seconds },
            6 => Incident::Silent { robot, seconds },
            7 | 8 => Incident::Offline { robot, seconds },
            9 => Incident::WildPose { robot },
            10 if is_free => Incident::Carry { robot, to: self.any_place() },
            11 | 12 => Incident::Swerve { robot, by: [(); 2].map(|()| self.between(-0.7, 0.7)) },
            13 => Incident::DriverDown { robot, seconds },
            14 if is_free => Incident::DriverFails { robot },
            15 if is_fleet => Incident::BreakDown { robot },
            16 if is_fleet => Incident::Withdraw { robot },
            17 if is_fleet && self.scenario.robots.len() < 6 => {
                self.add_robot(true);
                Incident::Join { robot: self.scenario.robots.len() - 1 }
            }
            18 if is_fleet => Incident::PauseRobot { robot },
            19..22 if is_fleet => Incident::ResumeRobot { robot },
            22..27 if is_free => {
                Incident::ToggleDoor { door: self.rng.usize(..self.scenario.site.doors.len()) }
            }
            27..30 => Incident::AddGoal { at: self.any_place() },
            30 => Incident::Pause,
            31..40 => Incident::Resume,
            40 | 41 => Incident::Restart,
            _ => return None,
        })
    }
}
