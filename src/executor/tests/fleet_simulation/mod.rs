//! A fleet drives the node's legs through corridors and doors, while robots stall, messages are
//! lost, poses jump, the node is restarted and the mission changes. No two robots may ever come within
//! the separation, and once the trouble is over the mission must be completed.
//!
//! `PROPTEST_CASES` sets the number of runs.

mod robot;
mod site;

use fastrand::Rng;

use super::model_battery::{CHARGE_TIME, DOCKED, ModelBattery};
use super::*;
use crate::{Goal, Heuristic, Laps, SkipReason, Wait};
use robot::ModelRobot;
use site::{Place, Site};

const SEPARATION: f64 = 0.8;
/// What a robot may lose of that by cutting a corner on its way to a new leg.
const TRACKING_ERROR: f64 = 0.02;
/// Steps in a second, in which things go wrong, and by which the mission must have ended.
const RATE: u32 = 10;
const TROUBLE: u32 = 30 * RATE;
const LIMIT: u32 = 900 * RATE;

type Verdict = Result<(), String>;

/// A fault that shows that the checks can fail.
#[derive(Clone, Copy, PartialEq)]
enum Planted {
    /// The node is given less separation than the robots need.
    TooNear,
    /// The node takes the robots to stop nearer to their legs' ends than they do.
    StopsShort,
}

struct Simulation {
    rng: Rng,
    step: u32,
    bench: Bench,
    config: Config,
    site: Site,
    robots: Vec<ModelRobot>,
    /// The step at which the oldest job is done.
    job_due: u32,
    /// For each goal, whether a robot that may serve it has been there in this lap.
    visited: Vec<bool>,
    laps: u32,
    /// The last step at which something outside the fleet may have cut off a goal.
    cut_off: u32,
    /// No robot goes deaf before this step.
    all_hear_until: u32,
    has_moved: bool,
    /// With any, the robots have batteries. No plan can save one that is carried off or shut out, so
    /// neither happens then.
    chargers: Vec<Place>,
}

fn point(at: Place) -> Point {
    Point::new(at.x, at.y)
}

impl Simulation {
    fn new(seed: u64, planted: Option<Planted>) -> Self {
        let mut rng = Rng::with_seed(seed);
        let config = Config {
            separation: if planted == Some(Planted::TooNear) { 0.6 } else { SEPARATION },
            reached_radius: if planted == Some(Planted::StopsShort) { 0.2 } else { 0.3 },
            robot_radius: site::CELL,
            inflation_radius: if rng.u8(..4) == 0 { 0.5 } else { 0.0 },
            heuristic: Heuristic::Octile,
            patience: f64::from(rng.u8(4..15)),
            state_file: "state.json".into(),
            ..Config::default()
        };
        let (site, bench, robots, visited) =
            (Site::any(&mut rng), Bench::new(), Vec::new(), Vec::new());
        let (step, job_due, laps, cut_off, all_hear_until, has_moved) = Default::default();
        Self {
            rng,
            step,
            bench,
            config,
            site,
            robots,
            job_due,
            visited,
            laps,
            cut_off,
            all_hear_until,
            has_moved,
            chargers: Vec::new(),
        }
    }

    fn with_chargers(mut self) -> Self {
        self.chargers =
            (0..self.rng.usize(1..=2)).map(|_| self.site.any_place(&mut self.rng)).collect();
        self
    }

    fn one_in(&mut self, steps: u32) -> bool {
        self.rng.u32(..steps) == 0
    }

    fn mission(&self) -> &mission::TrackedMission {
        self.bench.state.store.current.as_ref().unwrap()
    }

    fn place_apart_from(&mut self, taken: &[Place]) -> Option<Place> {
        let mut tries = (0..50).map(|_| self.site.any_place(&mut self.rng));
        tries.find(|at| taken.iter().all(|other| (other - at).norm() > 1.2 * SEPARATION))
    }

    /// A place to put a robot down, which no other is about to drive through.
    fn free_place(&mut self) -> Option<Place> {
        let mut taken = Vec::new();
        for robot in self.robots.iter().filter(|robot| !robot.has_left) {
            taken.extend([robot.at].iter().chain(&robot.ahead));
            taken.extend(robot.unheard.iter().flat_map(|(leg, _)| leg));
        }
        let released = self.bench.state.scene().fleet.into_iter().flat_map(|robot| robot.released);
        taken.extend(released.map(|pose| Place::new(pose.x, pose.y)));
        self.place_apart_from(&taken)
    }

    /// Puts a robot on the floor. It ends where none of `fleet` does.
    fn new_robot(&mut self, fleet: &[Robot]) -> Option<Robot> {
        let ends = fleet.iter().filter_map(|robot| match &robot.end {
            End::At(end) => Some(end),
            _ => robot.start.as_ref(),
        });
        let ends: Vec<_> =
            ends.map(|end| Place::new(end.x, end.y)).chain(self.chargers.clone()).collect();
        let (start, end) = (self.free_place()?, self.place_apart_from(&ends)?);
        let is_free = ends.iter().all(|end| (end - start).norm() > 1.2 * SEPARATION);
        let ends = [End::At(point(end)), End::Any, End::Start, End::Start];
        let end = self.rng.choice(&ends[..if is_free { 4 } else { 1 }]).unwrap().clone();
        let name = format!("r{}", self.robots.len());
        let mut model = ModelRobot::new(name.clone(), start, &mut self.rng);
        let range = (!self.chargers.is_empty()).then(|| f64::from(self.rng.u8(30..50)));
        model.battery = range.map(|range| ModelBattery::new(range, &mut self.rng));
        self.robots.push(model);
        Some(Robot { range, ..Robot::new(name, point(start), end) })
    }

    fn send_mission(&mut self) {
        let mut fleet = Vec::new();
        for _ in 0..self.rng.usize(2..=5) {
            fleet.extend(self.new_robot(&fleet));
        }
        let pinned = self.rng.choice([0.0, 0.5, 1.0]).unwrap();
        let count = self.rng.usize(2..=7);
        let goal = |_| Goal {
            point: point(self.site.any_place(&mut self.rng)),
            robot: self
                .rng
                .choice(&fleet)
                .map(|it| it.name.clone())
                .filter(|_| self.rng.f64() < pinned),
            wait: if self.one_in(8) { Wait::Seconds(2.0) } else { Wait::None },
        };
        let goals: Vec<_> = (0..count).map(goal).collect();
        let keep_order = pinned > 0.9 && self.one_in(3);
        let laps = Laps::Count(if self.one_in(10) { 2 } else { 1 });
        let mut mission = Mission { keep_order, laps, ..Mission::fleet(fleet, goals) };
        if !self.chargers.is_empty() {
            mission.chargers = self.chargers.iter().copied().map(point).collect();
            (mission.charge_time, mission.laps) = (CHARGE_TIME, Laps::Count(3));
        }
        self.bench.send(send(Box::new(Request::new("job".into(), framed("map", mission)))));
    }

    /// Returns whether the mission was taken on.
    fn run(&mut self) -> Result<bool, String> {
        self.bench.send(Event::Config(self.config.clone()));
        self.bench.send(whole(self.site.map()));
        self.send_mission();
        while self.step < LIMIT {
            self.step += 1;
            self.bench.pass(Duration::from_secs(1) / RATE);
            if self.step < TROUBLE && !self.mission().progress.is_finished {
                self.upset_robot();
                self.change_something();
            } else if self.step == TROUBLE {
                self.end_trouble();
            }
            self.drive()?;
            self.run_node();
            self.check_goals()?;
            match self.bench.shown.last().map(|answer| answer.status) {
                Some(Status::Completed | Status::GoalUnreachable) => {
                    return self.check_ends().map(|()| true);
                }
                Some(Status::Unsafe) if !self.has_moved && self.step > TROUBLE + 20 * RATE => {
                    return Ok(false);
                }
                _ => {}
            }
        }
        Err("the mission ends".into())
    }

    fn upset_robot(&mut self) {
        let (index, step) = (self.rng.usize(..self.robots.len()), self.step);
        let (until, mishap) = (step + self.rng.u32(..20 * RATE), self.rng.u32(..300));
        // The node must have had time to see where a robot was put.
        let is_calm = step >= self.all_hear_until;
        let is_heard = step
            > self.robots[index].mute.max(self.robots[index].deaf).max(self.robots[index].wild);
        let elsewhere = if mishap == 9 && self.chargers.is_empty() && is_calm && is_heard {
            self.free_place()
        } else {
            None
        };
        let robot = &mut self.robots[index];
        match mishap {
            _ if robot.is_withdrawn => {}
            0..4 => robot.stalled = until,
            4 if is_calm => robot.deaf = until,
            5 if is_calm => robot.mute = until,
            6 | 7 if is_calm => (robot.deaf, robot.mute) = (until, until),
            8 if is_calm && is_heard => robot.wild = step + 3,
            9 => {
                if let Some(elsewhere) = elsewhere.filter(|at| (at - robot.at).norm() > 2.0) {
                    (robot.at, robot.unheard) = (elsewhere, None);
                    robot.ahead.clear();
                    self.all_hear_until = step + 3 * RATE;
                }
            }
            _ => {}
        }
    }

    fn change_something(&mut self) {
        let (door, index) =
            (self.rng.usize(..self.site.doors.len()), self.rng.usize(..self.robots.len()));
        let is_empty =
            self.robots.iter().all(|it| (it.at - self.site.door_centre(door)).norm() > 0.6);
        let all_hear = self.robots.iter().all(|robot| self.step > robot.deaf.max(robot.wild));
        match self.rng.u32(..900) {
            0..12 if self.chargers.is_empty() && (self.site.doors[door].is_shut || is_empty) => {
                self.site.doors[door].is_shut ^= true;
                self.bench.send(whole(self.site.map()));
            }
            12..15 => {
                let at = self.site.any_place(&mut self.rng);
                self.bench.send(click("map", at.x, at.y));
            }
            15 | 16 => {
                if let Some(robot) = self.new_robot(&self.mission().mission().robots.clone()) {
                    assert!(self.call(Command::AddRobot(framed("map", robot))).is_ok());
                    self.all_hear_until = self.step + 2 * RATE;
                }
            }
            17 | 18 if all_hear && !self.robots[index].is_withdrawn => {
                let name = self.robots[index].name.clone();
                self.robots[index].is_withdrawn =
                    self.call(Command::WithdrawRobot { name, has_left: false }).is_ok();
            }
            19 => drop(self.call(Command::Pause)),
            20..50 => drop(self.call(Command::Resume)),
            50 if all_hear => self.restart(),
            _ => {}
        }
    }

    /// Leaves the jobs waiting.
    fn call(&mut self, command: Command) -> Result<String, String> {
        let (reply, effects) = self.bench.state.command(command, self.bench.now);
        self.bench.carry_out(effects);
        reply
    }

    fn restart(&mut self) {
        let snapshot = Snapshot::from_json(str::from_utf8(&self.bench.saved).unwrap()).unwrap();
        self.bench.state = Executor::new(self.bench.now);
        self.bench.jobs.clear();
        self.bench.send(Event::Restore(snapshot.into()));
        self.bench.send(Event::Config(self.config.clone()));
        self.bench.send(whole(self.site.map()));
        self.all_hear_until = self.step + 2 * RATE;
    }

    /// Opens the doors, and takes the withdrawn robots away.
    fn end_trouble(&mut self) {
        self.site.doors.iter_mut().for_each(|door| door.is_shut = false);
        self.bench.send(whole(self.site.map()));
        drop(self.call(Command::Resume));
        for index in 0..self.robots.len() {
            let ModelRobot { name, is_withdrawn, has_left, .. } = &mut self.robots[index];
            if *is_withdrawn {
                *has_left = true;
                let name = name.clone();
                // It fails if the mission has just ended.
                drop(self.call(Command::WithdrawRobot { name, has_left: true }));
            }
        }
    }

    fn drive(&mut self) -> Verdict {
        for (name, leg) in std::mem::take(&mut self.bench.robot_legs) {
            let due = self.step
                + if self.step < TROUBLE && self.one_in(5) { self.rng.u32(..5) } else { 0 };
            let robot = self.robots.iter_mut().find(|robot| robot.name == name).unwrap();
            let due = robot.unheard.as_ref().map_or(due, |(_, earlier)| due.min(*earlier));
            self.has_moved |= !leg.is_empty();
            robot.unheard =
                Some((leg.iter().map(|pose| Place::new(pose.x, pose.y)).collect(), due));
        }
        for robot in &mut self.robots {
            let before = robot.at;
            robot.step(self.step, &self.site);
            let Some(battery) = &mut robot.battery else { continue };
            let is_docked = self.chargers.iter().any(|at| (at - robot.at).norm() <= DOCKED);
            battery.step((robot.at - before).norm(), is_docked, 1.0 / f64::from(RATE))?;
            if let Some(reading) =
                battery.reading(&robot.name, self.step).filter(|_| self.step >= robot.mute)
            {
                self.bench.send(reading);
            }
        }
        let present: Vec<_> = self.robots.iter().filter(|robot| !robot.has_left).collect();
        for (index, one) in present.iter().enumerate() {
            for other in &present[..index] {
                let gap = (one.at - other.at).norm();
                if gap < SEPARATION - TRACKING_ERROR {
                    return Err(format!(
                        "robots keep apart, but {} is {gap:.3} m from {}",
                        one.name, other.name
                    ));
                }
            }
        }
        Ok(())
    }

    fn run_node(&mut self) {
        let (step, stamp, mut links) = (self.step, Some(self.bench.now.ros), Vec::new());
        for robot in self.robots.iter().filter(|robot| step >= robot.mute && !robot.has_left) {
            let x = robot.at.x + if step < robot.wild { 4.0 } else { 0.0 };
            if step >= TROUBLE || step < self.all_hear_until || self.rng.u8(..10) > 0 {
                links.push(stamped(
                    "map",
                    &format!("{}/base_link", robot.name),
                    [x, robot.at.y, 0.0],
                    stamp,
                ));
            }
        }
        self.bench.send(Event::Transforms(links));
        self.bench.send(Event::Tick);
        while !self.bench.jobs.is_empty() && step >= self.job_due {
            self.bench.finish(|_| true);
            self.job_due = step + if self.one_in(3) { self.rng.u32(1..8) } else { 0 };
        }
    }

    fn check_goals(&mut self) -> Verdict {
        // A patrol does not wait for a robot that is stuck.
        let is_in_the_way = |robot: &ModelRobot| {
            (robot.is_withdrawn && !robot.has_left)
                || (!self.mission().is_last_lap()
                    && self.step <= robot.stalled.max(robot.deaf).max(robot.mute))
        };
        if self.site.doors.iter().any(|door| door.is_shut) || self.robots.iter().any(is_in_the_way)
        {
            self.cut_off = self.step;
        }
        let mission = self.bench.state.store.current.as_ref().unwrap();
        if std::mem::replace(&mut self.laps, mission.progress.earlier_laps) != self.laps {
            self.visited.clear();
        }
        self.visited.resize(mission.mission().goals.len(), false);
        let goals = mission.mission().goals.iter().zip(&mission.progress.goals);
        for ((Goal { point, robot: pin, .. }, progress), visited) in goals.zip(&mut self.visited) {
            // A goal beside a robot that cannot move is served from the nearest free cell.
            let reach = self.config.reached_radius + self.config.goal_tolerance;
            *visited |= self.robots.iter().any(|robot| {
                (robot.at - Place::new(point.x, point.y)).norm() <= reach
                    && pin.as_ref().is_none_or(|pin| *pin == robot.name)
            });
            match progress.state {
                GoalState::Reached if !*visited => {
                    return Err("a goal is reached only by its robot".into());
                }
                GoalState::Abandoned(SkipReason::OutOfRange) => {}
                GoalState::Abandoned(_) if self.step > self.cut_off + RATE && !*visited => {
                    return Err("no goal is given up that only the fleet stands before".into());
                }
                GoalState::Abandoned(_) => *visited = true,
                _ => {}
            }
        }
        Ok(())
    }

    fn check_ends(&self) -> Verdict {
        let is_home = |(robot, model): (&Robot, &ModelRobot)| {
            let end = match &robot.end {
                End::At(end) => Some(end),
                End::Start => robot.start.as_ref(),
                End::Any => None,
            };
            let reach = self.config.reached_radius + self.config.goal_tolerance;
            model.is_withdrawn
                || end.is_none_or(|end| (model.at - Place::new(end.x, end.y)).norm() <= reach)
        };
        let are_home = self.mission().mission().robots.iter().zip(&self.robots).all(is_home);
        are_home.then_some(()).ok_or_else(|| "every robot is at its end".into())
    }
}

/// Whether the mission was taken on, or the rule that the run breaks.
fn run(seed: u64, planted: Option<Planted>) -> Result<bool, String> {
    run_as(seed, &mut Simulation::new(seed, planted))
}

fn run_as(seed: u64, simulation: &mut Simulation) -> Result<bool, String> {
    simulation.run().map_err(|rule| {
        let (step, message) = (simulation.step, &simulation.bench.answer().message);
        format!("{rule}: seed {seed}, step {step}, after {message:?}")
    })
}

#[test]
fn robots_keep_apart_and_finish() {
    let outcomes = run_all(60, |seed| run(seed, None));
    let refused = outcomes.iter().filter(|&&was_taken| !was_taken).count();
    println!("{refused} of {} missions were refused", outcomes.len());
    assert!(refused <= outcomes.len() / 50);
}

#[test]
fn robots_share_chargers_and_none_is_stranded() {
    let have_charged = run_all(30, |seed| {
        let mut simulation = Simulation::new(seed, None).with_chargers();
        run_as(seed, &mut simulation)?;
        Ok(simulation.robots.iter().flat_map(|robot| &robot.battery).any(|it| it.has_charged))
    });
    assert!(2 * have_charged.iter().filter(|&&it| it).count() > have_charged.len());
}

/// In these, a robot that took a short cut at a turning point would leave its claim, or stop on a
/// step that another waits for.
#[test]
fn robots_drive_through_tight_turns() {
    assert_eq!([778, 8488, 8583, 9171, 9966].map(|seed| run(seed, None).unwrap()), [true; 5]);
}

#[test]
fn a_robot_that_falls_silent_near_its_end_is_waited_for() {
    assert_eq!([8744, 9496].map(|seed| run(seed, None).unwrap()), [true; 2]);
}

#[test]
fn a_withdrawn_robot_that_is_unheard_after_a_restart_holds_the_others() {
    assert_eq!(run(274, None), Ok(true));
}

#[test]
fn no_goal_is_given_up_behind_a_door_that_has_just_opened() {
    assert_eq!(run(1139, None), Ok(true));
}

#[test]
fn each_planted_fault_breaks_its_rule() {
    for (planted, rule) in
        [(Planted::TooNear, "robots keep apart"), (Planted::StopsShort, "the mission ends")]
    {
        let mut breaches = (0..100).filter_map(|seed| run(seed, Some(planted)).err());
        assert!(breaches.any(|breach| breach.starts_with(rule)), "{rule} is never broken");
    }
}

/// In the first, a robot is cut off from the charger by one that is stuck. In the others, robots need
/// charge to give way.
#[test]
fn robots_keep_the_charge_to_wait_and_to_give_way() {
    for seed in [41, 138, 168] {
        assert_eq!(run_as(seed, &mut Simulation::new(seed, None).with_chargers()), Ok(true));
    }
}
