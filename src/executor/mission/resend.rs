//! A mission that is sent again with its id, but with other goals or robots, keeps its progress.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use super::TrackedMission;
use super::progress::{GoalProgress, GoalState};
use super::store::Change;
use crate::executor::world::World;
use crate::mission::MAX_GOALS;
use crate::{Goal, Robot, SkipReason};

impl TrackedMission {
    /// Takes over from the mission before it what still holds.
    pub fn follow_on(&mut self, old: &Self, world: &World) -> Change {
        if old.progress.takes_tasks && self.check_takes_tasks(world).is_err() {
            return Change::Replaced;
        }
        let may_continue = self.mission().is_kept_apart(&world.config)
            || old.progress.takes_tasks
            || !old.progress.carriers.is_empty();
        let change = (may_continue && !old.progress.is_finished).then(|| self.continue_from(old));
        change.flatten().unwrap_or_else(|| {
            self.take_loads_of(old);
            Change::Replaced
        })
    }

    /// The tasks whose loads are on this mission's robots come along as cancelled ones, since those loads
    /// still take up room.
    fn take_loads_of(&mut self, old: &Self) {
        for (&dropoff, robot) in &old.progress.carriers {
            let stops = &old.mission().goals[dropoff - 1..=dropoff];
            let index = self.progress.goals.len() + 1;
            if stops[0].task.is_none() || self.index_of(robot).is_none() || index >= MAX_GOALS {
                continue;
            }
            self.request
                .mission
                .goals
                .extend(stops.iter().map(|stop| Goal { robot: None, ..stop.clone() }));
            self.progress
                .goals
                .extend([GoalProgress { state: GoalState::Skipped, ..GoalProgress::default() }; 2]);
            if let Some(why) = old.progress.failures.get(&dropoff) {
                self.progress.goals[index - 1].state = GoalState::Abandoned(SkipReason::OtherStop);
                self.progress.goals[index].state = old.progress.goals[dropoff].state;
                self.progress.failures.insert(index, why.clone());
            }
            self.progress.carriers.insert(index, robot.clone());
            self.progress.takes_tasks = true;
        }
    }

    /// Takes over the progress and the tasks of `old`, if this mission continues it. That is so if it has
    /// the same id and only adds goals. With an id that is not empty, it may also drop up to half of them.
    /// Tasks that have come before any mission go to the first one.
    fn continue_from(&mut self, old: &Self) -> Option<Change> {
        let old_goals = &old.mission().goals;
        let own_count = old_goals.iter().filter(|goal| goal.task.is_none()).count();
        let mut old_indices = self.match_goals(old);
        let matched = old_indices.iter().flatten().count();
        let only_adds =
            own_count > 0 && old_indices.iter().take(own_count).flatten().count() == own_count;
        let keeps_most = old.progress.takes_tasks || (matched > 0 && 2 * matched >= own_count);
        let is_first = own_count == 0 && old.request.id.is_empty() && old.single_robot().is_some();
        let is_same = self.request.id == old.request.id
            && (only_adds || (keeps_most && !self.request.id.is_empty()));
        if !(is_same || (is_first && old.progress.takes_tasks)) {
            return None;
        }

        let is_carried_on = |job: &Range<usize>| {
            let has_load = old.progress.carriers.contains_key(&(job.end - 1));
            old_goals[job.start].task.is_some()
                || (has_load && !old_indices.contains(&Some(job.start)))
        };
        let carried_on: Vec<_> = old.mission().jobs().filter(is_carried_on).flatten().collect();
        if old_indices.len() + carried_on.len() > MAX_GOALS {
            return None;
        }
        let first_carried_on = old_indices.len();
        old_indices.extend(carried_on.iter().copied().map(Some));
        self.request.mission.goals.extend(carried_on.iter().map(|&goal| old_goals[goal].clone()));

        let mut progress = old.progress.clone();
        let of_robot = |robot: &Robot| Some(progress.robots[old.index_of(&robot.name)?].clone());
        progress.robots =
            self.mission().robots.iter().map(|it| of_robot(it).unwrap_or_default()).collect();
        progress.renumber(old_indices.iter().copied());
        self.progress = progress;
        for (goal, &before) in old_indices.iter().enumerate() {
            let Some(before) = before else { continue };
            if goal >= first_carried_on
                && old_goals[before].task.is_none()
                && self.progress.is_pending(goal)
            {
                self.progress.goals[goal].state = GoalState::Skipped;
            }
            // A goal that was left out gets another chance once it is pinned to another robot, or to none.
            let is_reassigned = self.mission().goals[goal].robot != old_goals[before].robot;
            if is_reassigned && self.progress.goals[goal].state != GoalState::Reached {
                self.progress.reopen(goal);
            }
        }
        self.release_robots_of(old);
        self.skip_goals_of_withdrawn();
        let keeps_indices =
            (0..old_goals.len()).all(|goal| old_indices.get(goal) == Some(&Some(goal)));
        Some(if keeps_indices { Change::Amended } else { Change::Replaced })
    }

    /// For each goal, the index of one of the old mission's own that is the same stop.
    fn match_goals(&self, old: &Self) -> Vec<Option<usize>> {
        let key = |goal: &Goal| [goal.point.x, goal.point.y].map(f64::to_bits);
        let (goals, old_goals) = (&self.mission().goals, &old.mission().goals);
        let mut unmatched = HashMap::<_, VecDeque<Range<usize>>>::new();
        for job in old.mission().jobs().filter(|job| old_goals[job.start].task.is_none()) {
            unmatched.entry(key(&old_goals[job.start])).or_default().push_back(job);
        }
        let mut old_indices = Vec::with_capacity(goals.len());
        for job in self.mission().jobs() {
            let points =
                |goals: &[Goal]| goals.iter().map(|goal| goal.point.clone()).collect::<Vec<_>>();
            let is_same = |other: &Range<usize>| {
                points(&old_goals[other.clone()]) == points(&goals[job.clone()])
            };
            let candidates = unmatched.get_mut(&key(&goals[job.start]));
            match candidates.and_then(|jobs| jobs.remove(jobs.iter().position(is_same)?)) {
                Some(same) => old_indices.extend(same.map(Some)),
                None => old_indices.extend(job.map(|_| None)),
            }
        }
        old_indices
    }

    /// Leaves out what only the robots that are no longer listed could have served.
    fn release_robots_of(&mut self, old: &Self) {
        for Robot { name, .. } in &old.mission().robots {
            if self.index_of(name).is_none() {
                self.leave_out_goals_of(name);
                for goal in &mut self.request.mission.goals {
                    goal.robot.take_if(|pin| pin == name);
                }
            }
        }
    }
}
