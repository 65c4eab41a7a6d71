//! Tasks that are added to a running mission, and the room that ended ones make.
//!
//! A task's stops are goals of the mission like any others, and carry its id.

use std::ops::Range;

use super::TrackedMission;
use super::progress::{Duty, GoalProgress, GoalState};
use crate::executor::world::World;
use crate::executor::world::framed::Framed;
use crate::mission::{MAX_GOALS, check_word};
use crate::{Goal, Laps};

/// Ended tasks are taken out of the mission once they have this many stops, and more than the open ones.
const ENDED_STOPS: usize = 200;

/// A visit or a delivery. Its windows count from now.
#[derive(Debug, Clone)]
pub struct Task {
    pub id: String,
    pub stops: Framed<Vec<Goal>>,
}

impl TrackedMission {
    /// The goals of the task with this id, or else of the mission's own visit or delivery of this name.
    pub fn stops_named(&self, id: &str) -> Option<Range<usize>> {
        let goals = &self.mission().goals;
        let is_named = |goal: &Goal| goal.task.is_none() && goal.point.name.as_deref() == Some(id);
        let goal = goals.iter().position(|goal| goal.task.as_deref() == Some(id));
        Some(self.mission().job_of(goal.or_else(|| goals.iter().position(is_named))?))
    }

    /// Adds a task, or says why it cannot be served and changes nothing.
    pub fn add_task(&mut self, Task { id, stops }: Task, world: &World) -> Result<(), String> {
        let Framed { frame, value: mut stops } = stops;
        check_word("a task's id", &id)?;
        self.check_task(&stops, world)?;
        let points = stops.iter_mut().map(|stop| &mut stop.point);
        world.transform(points, &frame, "").map_err(|reason| reason.message)?;
        for stop in &stops {
            world.check_on_map(stop.kind(), &stop.point).map_err(|reason| reason.message)?;
        }

        self.progress.takes_tasks = true;
        self.progress.began.get_or_insert(world.clock.ros());
        let (elapsed, id) = (self.elapsed(world), std::sync::Arc::<str>::from(id));
        for mut stop in stops {
            stop.task = Some(id.clone());
            stop.window = stop.window.map(|window| window.after(-elapsed));
            self.request.mission.goals.push(stop);
            self.progress.goals.push(GoalProgress::default());
        }
        self.progress.is_finished = false;
        self.progress.failure = None;
        Ok(())
    }

    pub(super) fn check_takes_tasks(&self, world: &World) -> Result<(), String> {
        let mission = self.mission();
        if mission.keep_order {
            return Err("the mission has keep_order, so no task can be fitted into it".into());
        }
        if self.single_robot().is_none() && !mission.is_kept_apart(&world.config) {
            return Err("the node follows a fleet's robots only if separation is above 0".into());
        }
        Ok(())
    }

    fn check_task(&self, stops: &[Goal], world: &World) -> Result<(), String> {
        let mission = self.mission();
        self.check_takes_tasks(world)?;
        if mission.goals.len() + stops.len() > MAX_GOALS {
            return Err(format!(
                "{} stops are open; the limit is {MAX_GOALS}",
                mission.goals.len()
            ));
        }
        for stop in stops {
            stop.check().map_err(|fault| format!("its {}: {fault}", stop.kind()))?;
            mission.check_pin(stop).map_err(|fault| format!("it {fault}"))?;
        }
        if let [pickup, dropoff] = stops
            && dropoff.closes() < pickup.opens()
        {
            return Err("its dropoff's window closes before its pickup's opens".into());
        }
        let on_duty = mission
            .robots
            .iter()
            .zip(&self.progress.robots)
            .filter(|(_, it)| it.duty == Duty::Active);
        let robots = on_duty.map(|(robot, _)| robot);
        let robots: Vec<_> =
            robots.filter(|it| stops[0].robot.as_ref().is_none_or(|pin| *pin == it.name)).collect();
        if robots.is_empty() {
            return Err("its robot is withdrawn".into());
        }
        crate::mission::check_equipment(robots.into_iter(), stops)
            .map_err(|reason| reason.to_string())
    }

    /// Whether all of a visit or a delivery is over, and nothing of it is on board.
    fn is_over(&self, job: Range<usize>) -> bool {
        job.into_iter().all(|goal| {
            self.progress.goals[goal].state != GoalState::Pending
                && self.progress.robot_at(goal).is_none()
                && !self.progress.carriers.contains_key(&goal)
        })
    }

    /// Takes out the goals that are over, if they are many or if there is no room for `needed` more.
    /// Returns the old index of each goal that is left.
    pub fn drop_ended(&mut self, needed: usize) -> Option<Vec<usize>> {
        let mission = self.mission();
        let is_full = mission.goals.len() + needed > MAX_GOALS;
        let closed = self.progress.goals.len() - self.progress.pending().count();
        if !is_full && closed < ENDED_STOPS.max(mission.goals.len() / 2) {
            return None;
        }
        // The mission's own goals keep their indices for as long as possible, and come again in a lap.
        let may_drop_own = is_full && mission.laps == Laps::default();
        let stays = |job: &Range<usize>| {
            !(self.is_over(job.clone())
                && (may_drop_own || mission.goals[job.start].task.is_some()))
        };
        let kept: Vec<_> = mission.jobs().filter(stays).flatten().collect();
        if mission.goals.len() - kept.len() < if is_full { 1 } else { ENDED_STOPS } {
            return None;
        }
        self.request.mission.goals = kept.iter().map(|&goal| mission.goals[goal].clone()).collect();
        self.progress.renumber(kept.iter().copied().map(Some));
        Some(kept)
    }
}
