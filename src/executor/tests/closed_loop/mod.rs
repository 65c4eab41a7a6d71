//! Model robots drive the executor's legs in a closed loop, alone or as a fleet. `rules` judges every
//! step.
//!
//! `table` has one case for each rule of the manual, `random` has generated scenarios, and
//! `regressions/` has those that once found a fault. `shift` is a warehouse's working day.

mod generator;
mod incidents;
mod ledger;
mod random;
mod robot;
mod rules;
mod scenario;
mod shift;
mod table;

use fastrand::Rng;

use super::*;
use ledger::Ledger;
use robot::{ModelRobot, Presence, places};
use rules::Rules;
use scenario::{Incident, Scenario};

/// Steps in a second, and the seconds of a step.
const RATE: u32 = 10;
const STEP: f64 = 0.1;

/// The rule that is broken, if any.
type Verdict = Result<(), String>;

fn steps(seconds: f64) -> u32 {
    (seconds * f64::from(RATE)).round() as u32
}

struct Simulation {
    scenario: Scenario,
    config: Config,
    rng: Rng,
    step: u32,
    bench: Bench,
    robots: Vec<ModelRobot>,
    rules: Rules,
    ledger: Ledger,
    /// The step at which the oldest job is done.
    job_due: u32,
    /// How many of the scenario's incidents have happened.
    incidents: usize,
    /// Until this step the node is finding a robot, and no robot's radio may fail.
    calm_until: u32,
    /// The single robot's leg, as it was last passed on.
    single_leg: Vec<Pose>,
}

impl Simulation {
    fn new(scenario: Scenario) -> Self {
        let config = scenario.config();
        Self::with_config(scenario, config)
    }

    fn with_config(scenario: Scenario, config: Config) -> Self {
        let mut simulation = Self::before_mission(scenario, config);
        simulation.send_poses();
        simulation.send_mission(simulation.scenario.mission());
        simulation
    }

    /// The node gets its mission before any pose.
    fn without_poses(scenario: Scenario) -> Self {
        let config = scenario.config();
        let mut simulation = Self::before_mission(scenario, config);
        simulation.send_mission(simulation.scenario.mission());
        simulation
    }

    fn before_mission(scenario: Scenario, config: Config) -> Self {
        let specs = scenario.robots.iter().enumerate();
        let mut simulation = Self {
            robots: specs
                .map(|(index, spec)| ModelRobot::new(scenario.name(index), spec))
                .collect(),
            rng: Rng::with_seed(scenario.noise_seed),
            scenario,
            config,
            step: 0,
            bench: Bench::new(),
            rules: Rules::default(),
            ledger: Ledger::default(),
            job_due: 0,
            incidents: 0,
            calm_until: 0,
            single_leg: Vec::new(),
        };
        simulation.bench.send(Event::Config(simulation.config.clone()));
        simulation.send_map();
        simulation
    }

    fn send_map(&mut self) {
        self.bench.send(whole(self.scenario.site.map()));
    }

    fn send_mission(&mut self, mission: Mission) {
        self.bench.send(send(Box::new(Request::new("job".into(), framed("map", mission)))));
    }

    /// Leaves the jobs waiting.
    fn call(&mut self, command: Command) -> Result<String, String> {
        let (reply, effects) = self.bench.state.command(command, self.bench.now);
        self.bench.carry_out(effects);
        reply
    }

    fn answer(&self) -> &Answer {
        self.bench.answer()
    }

    fn has_trouble(&self) -> bool {
        self.step < steps(self.scenario.trouble_ends)
    }

    fn is_over(&self) -> bool {
        self.bench.state.store.current.as_ref().is_some_and(|it| it.progress.is_finished)
    }

    fn step(&mut self) -> Verdict {
        self.step += 1;
        self.bench.pass(Duration::from_secs(1) / RATE);
        while let Some(&(second, incident)) = self.scenario.incidents.get(self.incidents)
            && steps(second) <= self.step
        {
            self.incidents += 1;
            if !self.is_over() || matches!(incident, Incident::Submit { .. }) {
                self.apply(incident);
            }
        }
        if self.step == steps(self.scenario.trouble_ends) {
            self.end_trouble();
        }
        self.deliver_to_robots();
        self.move_robots()?;
        self.send_poses();
        self.serve_actions()?;
        self.bench.send(Event::Tick);
        while !self.bench.jobs.is_empty() && self.step >= self.job_due {
            self.bench.finish(|_| true);
            self.job_due = self.step + if self.rng.u8(..3) == 0 { self.rng.u32(1..8) } else { 0 };
        }
        self.check()
    }

    fn deliver_to_robots(&mut self) {
        let mut legs = std::mem::take(&mut self.bench.robot_legs);
        if self.single_leg != self.bench.leg {
            self.single_leg.clone_from(&self.bench.leg);
            legs.insert(String::new(), self.single_leg.clone());
        }
        let (step, has_trouble) = (self.step, self.has_trouble());
        for robot in self.robots.iter_mut().filter(|robot| robot.is_on_floor()) {
            if let Some(leg) = legs.remove(&robot.name).filter(|_| !robot.spec.has_driver) {
                let delay =
                    if has_trouble && self.rng.u8(..5) == 0 { self.rng.u32(..5) } else { 0 };
                let due = robot.in_transit.as_ref().map_or(u32::MAX, |(_, due)| *due);
                robot.in_transit = Some((places(&leg), due.min(step + delay)));
            }
            if step < robot.troubles.deaf {
                continue;
            }
            let reports = self.bench.shown.last().map_or(&[][..], |answer| &answer.robots);
            let report = reports.iter().find(|report| report.name == robot.name);
            robot.told_charger =
                report.filter(|it| it.activity == Activity::Charging).and_then(|it| it.charger);
            if robot.spec.has_driver {
                if step >= robot.troubles.silent {
                    self.bench.send(Event::Driver(robot.driver_status(step)));
                }

                robot.take_order(self.bench.state.instructions(&robot.name).order);
            }
        }
    }

    fn move_robots(&mut self) -> Verdict {
        let Scenario { site, chargers, charge_time, separation, .. } = &self.scenario;
        // A docking robot does not run into one that is stopped. Those that drive are the node's job.
        let parked = self.robots.iter().filter(|it| it.is_on_floor() && !it.is_moving);
        let parked: Vec<_> = parked.map(|robot| robot.at).collect();
        for robot in self.robots.iter_mut().filter(|robot| robot.is_on_floor()) {
            let before = robot.at;
            let is_clear = |next: scenario::Place| {
                parked.iter().all(|at| *at == before || (at - next).norm() >= *separation)
            };
            robot.step(self.step, site, chargers, is_clear);
            let metres = (robot.at - before).norm();
            robot.driven += metres;
            robot.is_moving = metres > 0.0;
            let gain = robot.plug(chargers).filter(|it| !it.is_dead).map(|_| STEP / charge_time);
            let Some(battery) =
                robot.battery.as_mut().filter(|_| robot.presence == Presence::Working)
            else {
                continue;
            };
            battery
                .step(metres, STEP, gain)
                .map_err(|rule| format!("{rule}, but {:?} is", robot.name))?;
            if let Some(reading) = battery.reading(self.step, &mut self.rng)
                && self.step >= robot.troubles.silent
            {
                self.bench.send(Event::Battery(robot.name.clone(), reading));
            }
        }
        Ok(())
    }

    fn send_poses(&mut self) {
        let is_lossy = self.has_trouble() && self.step >= self.calm_until;
        let mut links = Vec::new();
        for robot in
            self.robots.iter_mut().filter(|it| it.is_on_floor() && self.step >= it.troubles.silent)
        {
            robot.last_seen = robot.at;
            let at = robot.pose(self.step, &mut self.rng);
            let frame = format!("{}/base_link", robot.name);
            if !is_lossy || self.rng.u8(..10) > 0 {
                let stamp = Some(self.bench.now.ros);
                links.push(stamped("map", frame.trim_start_matches('/'), [at.x, at.y, 0.0], stamp));
            }
        }
        self.bench.send(Event::Transforms(links));
    }

    /// The state of the run, for the message of a failure.
    fn describe(&self) -> String {
        let answer = self.bench.shown.last().cloned().unwrap_or_default();
        let robots = self.robots.iter().map(|robot| {
            let report = answer.robots.iter().find(|it| it.name == robot.name);
            let charge = robot.battery.as_ref().map(|battery| battery.charge);
            let (activity, believed) =
                (report.map(|it| it.activity), report.and_then(|it| it.charge));
            format!(
                "{} {activity:?} ({:.2}, {:.2}) {charge:.2?} {believed:?}",
                robot.name, robot.at.x, robot.at.y
            )
        });
        let robots = robots.collect::<Vec<_>>().join(", ");
        format!("step {}, {:?}: {}; {robots}", self.step, answer.status, answer.message)
    }
}
