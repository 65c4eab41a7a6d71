//! One table of cases for the rules of the manual. Each case in `driving`, `charging` and `tasks` runs
//! twice: with a single robot, and with the same robot in a fleet. Those in `fleet` and `stream` need
//! several robots.

use super::scenario::{ChargerSpec, GoalSpec, RobotSpec, Scenario, TaskSpec, Xy};
use super::{Simulation, steps};
use crate::executor::tests::model_battery::BatterySpec;
use crate::executor::{Activity, Command, RobotCommand, RobotReport, Status, TaskState};

/// Makes a test for a single robot and one for a fleet from each of these functions.
macro_rules! for_both_teams {
    ($($case:ident,)*) => {$(
        mod $case {
            #[test]
            fn alone() {
                super::$case(super::Team::Single);
            }

            #[test]
            fn in_a_fleet() {
                super::$case(super::Team::Fleet);
            }
        }
    )*};
}

mod charging;
mod driving;
mod fleet;
mod stream;
mod tasks;

#[derive(Clone, Copy, PartialEq, Eq)]
enum Team {
    Single,
    /// A second robot has one short trip, in a far corner.
    Fleet,
}

impl Team {
    /// The case is about the scenario's only robot, which gets all of its goals.
    fn start(self, mut scenario: Scenario) -> Simulation {
        if self == Self::Single {
            scenario.separation = 0.0;
        } else {
            scenario.goals.iter_mut().for_each(|goal| goal.robot = Some(0));
            scenario.robots.push(RobotSpec { end: Some([3.0, 11.0]), ..robot([1.0, 11.0]) });
        }
        Simulation::new(scenario)
    }
}

fn robot(start: Xy) -> RobotSpec {
    RobotSpec { start, ..RobotSpec::default() }
}

fn with_battery(start: Xy, charge: f64) -> RobotSpec {
    let battery = Some(BatterySpec { charge, ..BatterySpec::default() });
    RobotSpec { battery, returns: true, ..robot(start) }
}

fn goal(at: Xy) -> GoalSpec {
    GoalSpec { at, ..GoalSpec::default() }
}

fn pinned(at: Xy, robot: usize) -> GoalSpec {
    GoalSpec { robot: Some(robot), ..goal(at) }
}

fn order(from: Xy, to: Xy) -> TaskSpec {
    TaskSpec { from: Some(from), to, ..TaskSpec::default() }
}

fn charger(at: Xy) -> ChargerSpec {
    ChargerSpec { at, ..ChargerSpec::default() }
}

impl Simulation {
    #[track_caller]
    fn checked_step(&mut self) {
        if let Err(rule) = self.step() {
            panic!("{rule}: {}", self.describe());
        }
    }

    #[track_caller]
    fn run_for(&mut self, seconds: f64) {
        for _ in 0..steps(seconds) {
            self.checked_step();
        }
    }

    /// Returns the seconds that it took.
    #[track_caller]
    fn run_until(&mut self, seconds: f64, mut is_done: impl FnMut(&Self) -> bool) -> f64 {
        for step in 1..=steps(seconds) {
            self.checked_step();
            if !self.bench.shown.is_empty() && is_done(self) {
                return f64::from(step) * super::STEP;
            }
        }
        panic!("it does not happen within {seconds} s: {}", self.describe());
    }

    #[track_caller]
    fn run_to(&mut self, seconds: f64, status: Status) -> f64 {
        self.run_until(seconds, |it| it.answer().status == status)
    }

    /// Until the first robot has this state.
    #[track_caller]
    fn run_to_state(&mut self, seconds: f64, activity: Activity) -> f64 {
        self.run_until(seconds, |it| {
            it.answer().robots.first().is_some_and(|it| it.activity == activity)
        })
    }

    /// Until the mission is completed with so many goals reached.
    #[track_caller]
    fn complete(&mut self, seconds: f64, goals: usize) -> f64 {
        let took = self.run_to(seconds, Status::Completed);
        assert_eq!(self.answer().reached.len(), goals, "{}", self.describe());
        took
    }

    /// Until a task has this state.
    #[track_caller]
    fn run_to_task(&mut self, seconds: f64, id: &str, state: TaskState) -> f64 {
        self.run_until(seconds, |it| it.status(id).state == state)
    }

    fn report(&self, robot: usize) -> &RobotReport {
        &self.answer().robots[robot]
    }

    fn charge(&self, robot: usize) -> f64 {
        self.robots[robot].battery.as_ref().unwrap().charge
    }

    #[track_caller]
    fn assert_says(&self, text: &str) {
        assert!(self.answer().message.contains(text), "{}", self.describe());
    }

    /// Calls the service that is meant for the first robot.
    fn operate(&mut self, command: RobotCommand) -> Result<String, String> {
        if self.scenario.separation > 0.0 {
            return self.command_robot(0, command);
        }
        self.call(match command {
            RobotCommand::Pause => Command::Pause,
            RobotCommand::Resume => Command::Resume,
            RobotCommand::Skip => Command::Skip,
        })
    }
}
