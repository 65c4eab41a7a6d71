//! Shares all open stops of a stream among the robots, and orders them. It finds no paths and no schedule,
//! so it is quick, and the robots drive on meanwhile.

use std::sync::{Arc, Mutex};

use super::remainder::Remainder;
use crate::error::Result;
use crate::executor::mission::TrackedMission;
use crate::planner::LegCache;
use crate::tour::Round;
use crate::{Control, ErrorKind, Laps, Objective, Plan, Planner, Robot};

pub struct Allocation {
    /// As [`View::mission_for_plan`](crate::executor::run::View::mission_for_plan) gives it.
    pub tracked: TrackedMission,
    /// The robots that can move, each with its present order.
    pub robots: Vec<(Robot, Vec<usize>)>,
    /// In ascending order.
    pub goals: Vec<usize>,
    pub chargers: Vec<usize>,
    pub round: Round,
    pub cache: Arc<Mutex<LegCache>>,
}

impl Allocation {
    /// The routes have a pose and a time only for each stop. A robot that no route can begin at has none.
    pub fn run(mut self, planner: &Planner, control: &Control) -> Result<Plan> {
        match self.plan(planner, control) {
            Err(error) if error.kind() != ErrorKind::Cancelled => {
                self.robots.retain(|(robot, _)| {
                    let alone = Remainder::new(
                        &self.tracked,
                        vec![robot.clone()],
                        Vec::new(),
                        self.chargers.clone(),
                    );
                    alone.plan_by(Planner::find_routes, planner, control).is_ok()
                });
                if self.robots.is_empty() { Err(error) } else { self.plan(planner, control) }
            }
            result => result,
        }
    }

    fn plan(&self, planner: &Planner, control: &Control) -> Result<Plan> {
        let (robots, orders): (Vec<_>, Vec<_>) = self.robots.iter().cloned().unzip();
        let goals = Remainder::within_reach_of(&self.tracked, &robots, self.goals.iter().copied());
        if goals.is_empty() || robots.is_empty() {
            return Ok(Plan::default());
        }
        let mut remainder = Remainder::new(&self.tracked, robots, goals, self.chargers.clone());
        remainder.orders = Some(orders);
        remainder.cache = Some(Arc::clone(&self.cache));
        // The stops' urgencies spread the work over the robots, and a stream has no end to hasten.
        remainder.mission.objective = Objective::MinSum;
        remainder.mission.laps = Laps::Endless;
        remainder.mission.round = Some(self.round);
        remainder.plan_by(Planner::find_routes, planner, control)
    }
}
