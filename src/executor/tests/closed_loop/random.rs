//! Runs generated and stored scenarios to their ends.
//!
//! `PROPTEST_CASES` sets the number of runs. A run that fails writes its scenario to a temporary file.
//! Once the fault is fixed, that file belongs in `regressions/`. `TRACE=1` prints each run's history.

use std::fs;
use std::path::Path;

use super::generator::{Kind, any_scenario};
use super::scenario::{Incident, Scenario};
use super::{RATE, Simulation, steps};
use crate::executor::tests::run_all;
use crate::executor::{Status, TaskCause, TaskState};

/// The seconds by which a mission must have ended, and for which robots with batteries are watched
/// after that.
const LIMIT: f64 = 1500.0;
const AFTERWARDS: f64 = 40.0;

const FLEET: Kind = Kind { is_fleet: true, has_batteries: false, has_tasks: false };

#[derive(Debug, PartialEq)]
enum Ending {
    Refused,
    Finished,
    FinishedWithCharging,
}

impl Simulation {
    fn run(&mut self) -> Result<Ending, String> {
        let is_traced = std::env::var_os("TRACE").is_some();
        let mut traced = None;
        let mut finished = None;
        let afterwards = if self.scenario.chargers.is_empty() { 0 } else { steps(AFTERWARDS) };
        while finished.is_none_or(|step| self.step < step + afterwards) {
            self.step()?;
            let Some(answer) = self.bench.shown.last() else { continue };
            let news =
                (answer.status, answer.robots.iter().map(|it| it.activity).collect::<Vec<_>>());
            if is_traced && traced.replace(news.clone()) != Some(news) {
                println!("{}", self.describe());
            }
            let is_late = self.step > steps(self.scenario.trouble_ends) + 20 * RATE;
            match answer.status {
                _ if !self.scenario.tasks.is_empty() && self.has_trouble() => {}
                Status::Completed if finished.is_none() => {
                    self.check_task_endings()?;
                    self.check_ends()?;
                    finished = Some(self.step);
                }
                Status::GoalUnreachable | Status::NavigationFailed => break,
                Status::Unsafe if is_late && !self.rules.has_moved => return Ok(Ending::Refused),
                _ if finished.is_none() && self.step > steps(LIMIT) => {
                    return Err("the mission ends".into());
                }
                _ => {}
            }
        }
        let has_charged = self.robots.iter().flat_map(|it| &it.battery).any(|it| it.has_charged);
        Ok(if has_charged { Ending::FinishedWithCharging } else { Ending::Finished })
    }

    /// When the mission is completed. A task fails only for a cause that the scenario has.
    fn check_task_endings(&self) -> Result<(), String> {
        let has = |is_meant: fn(&Incident) -> bool| {
            self.scenario.incidents.iter().any(|(_, it)| is_meant(it))
        };
        let loses_robots = has(|it| {
            matches!(
                it,
                Incident::Withdraw { .. }
                    | Incident::BreakDown { .. }
                    | Incident::DriverFails { .. }
            )
        });
        let may_be_cut_off = loses_robots
            || self.scenario.laps > 1
            || has(|it| matches!(it, Incident::ToggleDoor { .. }));
        for task in &self.bench.tasks {
            let spec = &self.scenario.tasks[task.id.parse::<usize>().unwrap()];
            let is_right = match task.cause {
                None => task.state == TaskState::Done,
                Some(TaskCause::Operator) => has(|it| matches!(it, Incident::Cancel { .. })),
                Some(TaskCause::Window) => spec.window.is_some(),
                Some(TaskCause::Action) => spec.action.is_some(),
                Some(TaskCause::Robot) => loses_robots,
                Some(TaskCause::NoRobot) => self.bench.tasks.iter().any(|other| other.is_on_board),
                Some(TaskCause::Unreachable | TaskCause::Obstructed | TaskCause::OutOfRange) => {
                    may_be_cut_off
                }
            };
            if !is_right {
                return Err(format!("no task fails without a cause, but {task:?} does"));
            }
        }
        Ok(())
    }

    fn run_and_describe(mut self) -> Result<Ending, String> {
        self.run().map_err(|rule| format!("{rule}: {}", self.describe()))
    }
}

/// Returns the share of the runs that have this ending.
fn run_kind(name: &str, kind: Kind, seeds: u32) -> impl Fn(Ending) -> f64 {
    let endings = run_all(seeds, |seed| {
        let scenario = any_scenario(seed, kind);
        Simulation::new(scenario.clone()).run_and_describe().map_err(|breach| {
            let file = std::env::temp_dir().join(format!("{name}_{seed}.yaml"));
            fs::write(&file, serde_yaml::to_string(&scenario).unwrap()).unwrap();
            format!("{}: {breach}", file.display())
        })
    });
    let count = |ending| endings.iter().filter(|it| **it == ending).count();
    let (refused, charged) = (count(Ending::Refused), count(Ending::FinishedWithCharging));
    println!("{name}: {} runs, {refused} refused, {charged} with charging", endings.len());
    move |ending| endings.iter().filter(|it| **it == ending).count() as f64 / endings.len() as f64
}

#[test]
fn a_fleet_keeps_apart_and_finishes() {
    assert!(run_kind("fleet", FLEET, 60)(Ending::Refused) <= 0.02);
}

#[test]
fn a_fleet_shares_its_chargers() {
    let share = run_kind("charging_fleet", Kind { has_batteries: true, ..FLEET }, 30);
    assert!(share(Ending::Refused) <= 0.04 && share(Ending::FinishedWithCharging) > 0.5);
}

#[test]
fn a_single_robot_manages_its_charge() {
    let share =
        run_kind("single", Kind { is_fleet: false, has_batteries: true, has_tasks: false }, 60);
    assert!(share(Ending::FinishedWithCharging) > 0.5);
}

#[test]
fn a_stream_of_tasks_is_served() {
    for (name, is_fleet, has_batteries) in [
        ("fleet_tasks", true, false),
        ("charging_tasks", true, true),
        ("single_tasks", false, true),
    ] {
        let share = run_kind(name, Kind { is_fleet, has_batteries, has_tasks: true }, 16);
        assert!(share(Ending::Refused) <= 0.07);
    }
}

/// `SCENARIO` names one file to run in their place.
#[test]
fn the_stored_scenarios_run_to_their_ends() {
    let folder =
        Path::new(env!("CARGO_MANIFEST_DIR")).join("src/executor/tests/closed_loop/regressions");
    let files = match std::env::var_os("SCENARIO") {
        Some(file) => vec![file.into()],
        None => fs::read_dir(folder).unwrap().map(|entry| entry.unwrap().path()).collect(),
    };
    assert!(!files.is_empty());
    for file in files {
        let scenario: Scenario = serde_yaml::from_str(&fs::read_to_string(&file).unwrap()).unwrap();
        let ending = Simulation::new(scenario).run_and_describe();
        assert!(
            ending.as_ref().is_ok_and(|it| *it != Ending::Refused),
            "{}: {ending:?}",
            file.display()
        );
    }
}

/// The node is given wrong parameters, to show that the rules can fail.
#[test]
fn each_planted_fault_breaks_its_rule() {
    type Fault = fn(&mut crate::Config);
    let faults: [(Fault, bool, &str); 3] = [
        (|config| config.separation = 0.6, false, "robots keep apart"),
        (|config| config.reached_radius = 0.2, false, "the mission ends"),
        (|config| config.docking_distance = 0.0, true, "robots keep apart"),
    ];
    for (fault, has_batteries, rule) in faults {
        let mut breaches = (0..400).filter_map(|seed| {
            let scenario = any_scenario(seed, Kind { has_batteries, ..FLEET });
            let mut config = scenario.config();
            fault(&mut config);
            Simulation::with_config(scenario, config).run().err()
        });
        assert!(breaches.any(|breach| breach.starts_with(rule)), "{rule} is never broken");
    }
}
