//! A mission that is sent again with its id, but with other goals or robots, keeps its progress.

use std::collections::{HashMap, VecDeque};
use std::ops::Range;

use super::TrackedMission;
use super::progress::GoalState;
use super::store::Change;
use crate::mission::MAX_GOALS;
use crate::{Goal, Robot};

impl TrackedMission {
    /// Takes over the progress and the tasks of `old`, if this mission continues it. That is so if it has
    /// the same id and only adds goals. With an id that is not empty, it may also drop up to half of them.
    pub fn continue_from(&mut self, old: &Self) -> Option<Change> {
        let old_goals = &old.mission().goals;
        let own_count = old_goals.iter().filter(|goal| goal.task.is_none()).count();
        let mut old_indices = self.match_goals(old);
        let matched = old_indices.iter().flatten().count();
        let only_adds =
            own_count > 0 && old_indices.iter().take(own_count).flatten().count() == own_count;
        let keeps_most = old.progress.takes_tasks || (matched > 0 && 2 * matched >= own_count);
        if self.request.id != old.request.id
            || !(only_adds || (keeps_most && !self.request.id.is_empty()))
        {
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
