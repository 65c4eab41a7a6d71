//! When a lap ends, and what follows: the next lap, or the end of the mission.
//!
//! A fleet's lap does not wait for a robot that is delayed, as by a long charge. That robot's goals
//! keep their states, and it makes up the laps that it has missed after the last one.

use std::collections::BTreeSet;

use super::policy::RouteState;
use super::{Run, Scope, View};
use crate::executor::jobs::replanner::Cause;

impl Run {
    /// Returns whether it has closed the lap.
    pub(super) fn close_lap_if_done(&mut self, scope: &mut Scope) -> bool {
        let view = scope.view();
        let is_over = self.members.is_empty() || view.mission.progress.is_finished;
        if is_over || self.awaits_plan() || view.is_paused {
            return false;
        }
        // A task that waits, as for its window, does not hold up a patrol.
        let goals = &view.mission.mission().goals;
        let has_next_lap =
            !view.mission.is_last_lap() && goals.iter().any(|goal| goal.task.is_none());
        let is_done = self.robots(view).all(|index| self.is_done(index, view))
            && view
                .mission
                .progress
                .pending()
                .all(|goal| has_next_lap && goals[goal].task.is_some());
        let postponed = if is_done { Some(BTreeSet::new()) } else { self.goals_to_postpone(view) };
        postponed.map(|postponed| self.close_lap(&postponed, scope)).is_some()
    }

    /// Whether a robot has reached its end for this lap. It may have left again to top up.
    pub fn is_done(&self, index: usize, view: View) -> bool {
        let robot = &view.robots[index];
        let has_ended = self.policy.state(index, view) == RouteState::Ended
            && view.mission.progress.robots[index].dwells_at.is_none()
            && view.robots.strays().all(|stray| stray.index != Some(index))
            && (robot.docking.is_none() || robot.progress.is_stuck());
        let has_reached_end = has_ended && self.members[index].shortfall.is_none();
        has_reached_end || (robot.top_up.is_under_way() && robot.top_up.was_done)
    }

    /// Whether a robot is at a charger or cannot move, or is in a queue behind such a robot.
    pub(super) fn is_delayed(&self, index: usize, view: View) -> bool {
        let mut queue = vec![index];
        let mut next = 0;
        while let Some(&index) = queue.get(next) {
            let robot = &view.robots[index];
            if robot.docking.is_some() || robot.is_paused || robot.progress.is_stuck() {
                return true;
            }
            if self.policy.state(index, view) == RouteState::Held {
                for ahead in self.policy.waits_for(index, view).iter().filter_map(|it| it.index) {
                    if !queue.contains(&ahead) {
                        queue.push(ahead);
                    }
                }
            }
            next += 1;
        }
        false
    }

    /// The goals of the delayed robots, if all others are done and have work in the next lap.
    fn goals_to_postpone(&self, view: View) -> Option<BTreeSet<usize>> {
        if view.mission.is_last_lap() {
            return None;
        }
        let (done, delayed): (Vec<_>, Vec<_>) = self
            .robots(view)
            .partition(|&it| self.is_done(it, view) && !view.robots[it].is_immobile());
        if done.is_empty() || !delayed.iter().all(|&index| self.is_delayed(index, view)) {
            return None;
        }
        let mut postponed = BTreeSet::new();
        for &index in &delayed {
            let name = Some(view.spec(index).name.as_str());
            let goals = 0..view.mission.progress.goals.len();
            postponed.extend(goals.filter(|&goal| view.mission.robot_of(goal) == name));
            postponed.extend(self.policy.goals(index, view));
            postponed.extend(view.mission.progress.robots[index].dwells_at);
        }
        let progress = &view.mission.progress;
        let has_work = progress.reached.iter().any(|goal| !postponed.contains(goal));
        (has_work && progress.pending().all(|goal| postponed.contains(&goal))).then_some(postponed)
    }

    /// Ends the mission, or begins the next lap.
    pub(super) fn close_lap(&mut self, postponed: &BTreeSet<usize>, scope: &mut Scope) {
        self.forget_obstacles();
        self.revision += 1;
        let Some(begins) = scope.mission.close_lap(postponed, self.lap_begins, scope.world) else {
            self.outdated_by = None;
            return self.replanner.stop();
        };
        self.lap_begins = Some(begins);
        scope.robots.all_mut().for_each(|robot| robot.top_up.was_done = false);
        self.policy.begin_lap();
        self.dispatcher.forget_orders(scope.world);
        self.replan(Cause::RouteLost("the next lap is being planned"), scope.world);
    }

    pub(super) fn close_lap_without_end(&mut self, scope: &mut Scope) {
        let view = scope.view();
        // The goals that are left belong to robots that are delayed.
        let dwells = view.mission.progress.robots.iter().filter_map(|robot| robot.dwells_at);
        let postponed = view.mission.progress.pending().chain(dwells).collect();
        let progress = &mut scope.mission.progress;
        progress.missed_ends = progress.missed_ends.saturating_add(1);
        self.close_lap(&if self.keeps_robots_apart() { postponed } else { BTreeSet::new() }, scope);
    }
}
