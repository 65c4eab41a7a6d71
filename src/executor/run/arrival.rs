//! Moves one robot on: its arrival at goals, chargers and its end, its waits, and its progress.

use super::policy::{Location, RouteState};
use super::{Halt, Run, Scope};
use crate::executor::jobs::replanner::Cause;
use crate::executor::robot::driver::ARRIVAL;
use crate::executor::robot::localization::distance_in_plane;
use crate::executor::robot::progress::Expectation;
use crate::plan::Visit;
use crate::{Cargo, Mission, RobotType};

impl Run {
    /// Updates all that does not depend on the robot's route.
    pub(super) fn update_robot(index: usize, scope: &mut Scope) {
        let pose = scope.view().pose(index).cloned();
        let is_halted = matches!(scope.view().halt(index), Some(Halt::Paused | Halt::NoPose));
        let Scope { mission, robots, world, .. } = scope;
        let robot = &mut robots[index];

        let reach = ARRIVAL + world.config.reached_radius;
        let has_driver = robot.driver.status(&world.clock).is_some();
        robot.approach.take_if(|approach| {
            let gap = pose.as_ref().map(|at| distance_in_plane(at, &approach.pose));
            !has_driver || gap.is_some_and(|gap| gap > reach)
        });

        let is_moving = robot.approach.is_some();
        robot.dwell_since =
            mission.serve_stay(index, robot.dwell_since, is_moving, is_halted, world);

        let Mission { robots: specs, charge_time, .. } = &mission.request.mission;
        let progress = &mut mission.progress.robots[index];
        robot.battery.join(&specs[index], *charge_time, &mut progress.battery);
        let has_landed =
            progress.home.is_none() || (mission.progress.is_finished && world.config.land);
        robot.battery.is_landed = world.config.robot_type == RobotType::Aerial && has_landed;
    }

    /// Finds the robot on its route, and serves each stop that it has reached.
    pub(super) fn follow_route(&mut self, index: usize, scope: &mut Scope) {
        while scope.view().halt(index).is_none() {
            match self.policy.locate(index, &self.blocked, scope) {
                Location::AtVisit(visit) => self.serve(index, visit, scope),
                Location::AtEnd => {
                    self.begin_approach(index, scope);
                    return self.policy.end_route(index);
                }
                Location::OnRoute => return,
                Location::NeedsPlan(cause) => {
                    scope.robots[index].approach = None;
                    return self.replan(cause, scope.world);
                }
            }
        }
        self.policy.halt(index, scope.view());
    }

    fn serve(&mut self, index: usize, visit: Visit, scope: &mut Scope) {
        match visit {
            Visit::Charge(charge) if scope.robots[index].battery.has_enough(charge.to) => {}
            Visit::Charge(charge) => {
                self.begin_approach(index, scope);
                return self.begin_charging(index, charge, scope);
            }
            Visit::Goal(goal) if scope.mission.can_serve_after(index, &[], goal) => {
                self.reach_goal(index, goal, scope);
            }
            // A load has stayed on board, or is on another robot.
            Visit::Goal(goal) if scope.mission.progress.is_pending(goal) => {
                self.replan(Cause::Changed, scope.world);
            }
            Visit::Goal(_) => {}
        }
        self.policy.pass_visit(index, scope.robots);
        self.note_way_to_charger(index, scope.view());
    }

    fn reach_goal(&mut self, index: usize, goal: usize, scope: &mut Scope) {
        scope.mission.reach(index, goal, scope.view().elapsed());
        self.retries = 0;
        let driver = scope.robots[index].driver.status(&scope.world.clock);
        if scope.mission.mission().goals[goal].has_stay()
            || driver.is_some_and(|driver| driver.stops_at_goals)
        {
            self.begin_approach(index, scope);
            scope.mission.progress.robots[index].dwells_at = Some(goal);
            scope.robots[index].dwell_since = Some(scope.world.clock.mission_time());
        }
        if scope.mission.mission().goals[goal].cargo != Cargo::None {
            scope.mission.settle_deliveries();
        }
    }

    /// Lets the robot's driver, if it has one, finish the way to the stop that was just reached.
    fn begin_approach(&self, index: usize, scope: &mut Scope) {
        if scope.robots[index].driver.status(&scope.world.clock).is_some() {
            scope.robots[index].approach = self.policy.approach(index, scope.view());
        }
    }

    /// Replans if the robot is stuck or moves again, or if its battery departs from the plan.
    pub(super) fn check_progress(&mut self, index: usize, scope: &mut Scope) {
        let view = scope.view();
        let (state, halt) = (self.policy.state(index, view), view.halt(index));
        let expectation = self.policy.expectation(index, view);
        let next_goal = self.policy.goals(index, view).first().copied();
        let (robot, member) = (&mut scope.robots[index], &mut self.members[index]);
        let world = scope.world;

        member.next_goal = next_goal.or(member.next_goal);
        let is_stopped = halt.is_none() && matches!(state, RouteState::Ended | RouteState::Held);
        if is_stopped {
            member.stopped_since.get_or_insert(world.clock.mission_time());
        } else {
            member.stopped_since = None;
        }
        if halt.is_none() && expectation == Expectation::Move {
            robot.approach = None;
        }

        let has_driver_stopped = robot.driver.has_stopped(&world.clock);
        let has_changed = state != RouteState::Unfollowed
            && robot.progress.update(&robot.monitor, expectation, has_driver_stopped, world);

        let has_strayed = halt.is_none() && self.has_battery_strayed(index, scope);
        if self.keeps_robots_apart() && (has_changed || has_strayed) {
            self.replan(Cause::Changed, world);
        } else if has_strayed {
            self.replan(Cause::MayImprove, world);
        }
    }
}
