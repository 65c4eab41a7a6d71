//! The orders that a robot's driver gets, and what follows from the results that it reports.

use std::collections::BTreeSet;

use super::policy::{DriverFailure, RouteState};
use super::{Halt, Run, Scope, View};
use crate::executor::report::status::Status;
use crate::executor::robot::Approach;
use crate::executor::robot::driver::{Leg, Order, StopId};
use crate::plan::Visit;
use crate::{OnUnreachable, Pose, SkipReason};

/// Whether the mission goes on without a stop that has failed. A stream always does.
fn may_skip(scope: &Scope) -> bool {
    scope.world.config.on_unreachable == OnUnreachable::Skip || scope.mission.progress.takes_tasks
}

impl Run {
    /// `has_leg` says whether the robot's last published leg has any poses.
    pub fn order(&self, index: usize, has_leg: bool, view: View) -> Order {
        let (Some(at), true) = (view.pose(index), index < self.members.len()) else {
            return Order::Stop;
        };
        match (view.halt(index), view.robots[index].approach) {
            (Some(Halt::Paused | Halt::NoPose), _) => Order::Stop,
            _ if self.policy.stray_in_way(index, view).is_some() => Order::Stop,
            (halt, Some(Approach { stop, pose })) => {
                let poses = vec![Pose { x: at.x, y: at.y, ..pose }, pose];
                Order::Drive(Leg { stop, poses, is_optional: halt.is_none() })
            }
            (Some(_), None) => Order::Stop,
            (None, None) if !self.is_active(view) => Order::Stop,
            (None, None) => self.policy.order(index, has_leg && self.failure.is_none(), view),
        }
    }

    /// The stops for which a robot waits, and which clearing a costmap might open. A plan that has
    /// failed as a whole counts as a blocked end.
    pub fn blocked_stops(&self, index: usize, view: View) -> Vec<StopId> {
        if index >= self.members.len() || view.halt(index).is_some() {
            return Vec::new();
        }
        let mut goals = Vec::new();
        if let Some(failure) = &self.failure {
            if (Status::StartBlocked..=Status::GoalUnreachable).contains(&failure.status) {
                goals.push(None);
            }
        } else if self.policy.state(index, view) == RouteState::Ended {
            let on_map = self.blocked.goals().filter(|&(_, why)| why != SkipReason::OffMap);
            goals.extend(on_map.map(|(goal, _)| Some(goal)));
            goals.extend(self.members[index].shortfall.as_ref().map(|_| None));
        }
        goals.into_iter().filter_map(|goal| self.policy.stop_id(goal)).collect()
    }

    /// Takes a driver's result for a stop. It is ignored if the robot has moved on from that stop.
    pub fn on_driver_result(
        &mut self,
        index: usize,
        stop: StopId,
        result: Result<(), String>,
        scope: &mut Scope,
    ) {
        if index >= self.members.len() {
            return;
        }
        let robot = &mut scope.robots[index];
        if robot.approach.take_if(|approach| approach.stop == stop).is_some()
            && let Err(why) = &result
        {
            log::warn!("{} is at its stop, but may lack the heading: {why}", robot.title());
        }
        let failure = self.policy.on_driver_result(index, stop, result.is_ok(), scope);
        if let (Some(failure), Err(why)) = (failure, result) {
            self.abandon_stop(index, failure, why, scope);
        }
    }

    fn abandon_stop(&mut self, index: usize, at: DriverFailure, why: String, scope: &mut Scope) {
        match at {
            DriverFailure::Visit(Visit::Charge(charge)) => {
                self.abandon_charger(index, charge.charger, &why, scope);
            }
            DriverFailure::Visit(Visit::Goal(goal)) => {
                scope.mission.progress.fail(goal, why);
                self.policy.take_back_route(index, scope.robots);
                self.on_goal_failed(goal, scope);
            }
            DriverFailure::End
                if scope.robots[index].top_up.is_under_way()
                    && scope.robots[index].top_up.was_done =>
            {
                self.policy.end_route(index);
            }
            DriverFailure::End if may_skip(scope) && !scope.mission.is_last_lap() => {
                self.close_lap_without_end(scope);
            }
            DriverFailure::End => {
                self.fail_mission(format!("the end was given up, since {why}"), scope);
            }
        }
    }

    pub(super) fn on_goal_failed(&mut self, goal: usize, scope: &mut Scope) {
        if may_skip(scope) {
            self.on_stop_dropped("a goal was given up", scope);
        } else {
            self.fail_mission(format!("goal {goal} may not be skipped"), scope);
        }
    }

    fn fail_mission(&mut self, why: String, scope: &mut Scope) {
        scope.mission.progress.failure = Some(why);
        for index in 0..self.members.len() {
            self.policy.take_back_route(index, scope.robots);
        }
        self.close_lap(&BTreeSet::new(), scope);
    }
}
