//! The executor's dealings with a lone robot's driver.

use super::Executor;
use crate::mission::MAX_CHARGERS;
use crate::node::state::driver::{Leg, Order, StopId};
use crate::node::state::mission::TrackedMission;
use crate::node::state::robot::{Approach, Phase};
use crate::node::state::status::Status;
use crate::node::state::world::World;
use crate::plan::Visit;
use crate::{OnUnreachable, Pose, SkipReason};

impl Executor {
    /// `None` stands for the end. Each stop to charge comes after another count of goals, or at another
    /// charger.
    fn stop_id(&self, visit: Option<Visit>) -> StopId {
        match visit {
            None => self.first_stop,
            Some(Visit::Goal(goal)) => self.first_stop.wrapping_add(goal as u64 + 1),
            Some(Visit::Charge(charge)) => self
                .first_stop
                .wrapping_sub((self.reached * MAX_CHARGERS + charge.charger + 1) as u64),
        }
    }

    pub fn order(&self, mission: &TrackedMission, world: &World) -> Order {
        let Some(robot) = mission.lone_robot().and(self.robots.first()) else {
            return Order::Stand;
        };
        let drive = |visit, poses| {
            let is_optional = matches!(robot.phase, Phase::Finished);
            Order::Drive(Leg { stop: self.stop_id(visit), poses, is_optional })
        };
        match (&robot.phase, robot.approach, robot.pose(mission, world)) {
            (Phase::Driving(route), ..) => drive(route.next_visit(), route.leg().into()),
            (Phase::Planning, ..) if self.has_leg => Order::CarryOn,
            (
                Phase::AtGoal | Phase::Charging(_) | Phase::Finished,
                Some(Approach { visit, pose: stop }),
                Some(at),
            ) => drive(visit, vec![Pose { x: at.x, y: at.y, ..stop }, stop]),
            _ => Order::Stand,
        }
    }

    /// What a robot stands for that clearing a costmap might open. A plan that has failed as a
    /// whole counts as a shut end.
    pub fn shut_stops(&self) -> Vec<StopId> {
        match self.robots.first().map(|robot| &robot.phase) {
            Some(Phase::Waiting) => {
                let goals = self.patience.goals().filter(|&(_, why)| why != SkipReason::OffMap);
                let end = self.patience.end.iter().map(|_| None);
                goals
                    .map(|(goal, _)| Some(Visit::Goal(goal)))
                    .chain(end)
                    .map(|it| self.stop_id(it))
                    .collect()
            }
            Some(Phase::NoRoute(reason))
                if (Status::StartBlocked..=Status::GoalUnreachable).contains(&reason.status) =>
            {
                vec![self.stop_id(None)]
            }
            _ => Vec::new(),
        }
    }

    pub(super) fn check_driver(&mut self, mission: &TrackedMission, world: &World) {
        let trouble = world.driver.trouble(&world.clock);
        if trouble != self.driver_trouble.as_deref() {
            self.driver_trouble = trouble.map(String::from);
            self.has_news |= !mission.progress.is_finished;
        }
    }

    /// Takes the driver's word on a stop, unless the robot has moved on from that.
    pub fn on_driven(
        &mut self,
        stop: StopId,
        outcome: Result<(), String>,
        mission: &mut TrackedMission,
        world: &World,
    ) {
        let Some(robot) = mission.lone_robot().and(self.robots.first()) else { return };
        if robot.approach.is_some_and(|approach| self.stop_id(approach.visit) == stop) {
            if let Err(why) = outcome {
                log::warn!("the robot is at its stop, but may lack the heading: {why}");
            }
            self.robots[0].approach = None;
        } else if let Phase::Driving(route) = &robot.phase
            && self.stop_id(route.next_visit()) == stop
        {
            match outcome {
                Ok(()) => self.robots[0].is_said_to_arrive = true,
                Err(why) => self.give_up(route.next_visit(), why, mission, world),
            }
        }
    }

    fn give_up(
        &mut self,
        visit: Option<Visit>,
        why: String,
        mission: &mut TrackedMission,
        world: &World,
    ) {
        let (may_skip, is_last_lap) =
            (world.config.on_unreachable == OnUnreachable::Skip, mission.is_last_lap());
        let progress = &mut mission.progress;
        self.has_news = true;
        match visit {
            Some(Visit::Charge(charge)) => {
                progress.give_up_charger(charge.charger, &why);
                return self.take_routes("a charger was given up", world);
            }
            Some(Visit::Goal(goal)) if may_skip => {
                progress.fail(goal, why);
                return self.take_routes("a goal was given up", world);
            }
            Some(Visit::Goal(goal)) => {
                progress.fail(goal, why);
                progress.failure = Some(format!("goal {goal} may not be skipped"));
            }
            None if may_skip && !is_last_lap => {
                progress.missed_ends = progress.missed_ends.saturating_add(1);
            }
            None => progress.failure = Some(format!("the end was given up, since {why}")),
        }
        self.robots[0].phase = Phase::Finished;
    }
}
