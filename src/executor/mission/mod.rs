//! The active mission with its progress, and the edits to it.

pub mod editing;
mod loads;
pub mod progress;
pub mod request;
mod resend;
mod roster;
mod state_file;
pub mod stop_action;
pub mod store;
pub mod tasks;

use std::collections::BTreeSet;
use std::time::{Duration, Instant};

use crate::executor::report::status::Reason;
use crate::executor::robot::localization::Localization;
use crate::executor::world::World;
use crate::executor::world::framed::Framed;
use crate::{Cargo, End, Goal, Laps, Mission, Point, Robot};
use progress::{GoalProgress, GoalState, Progress, RobotProgress};
use request::Request;

/// No lap takes less, or one that needs no driving would keep the planner busy.
const SHORTEST_LAP: Duration = Duration::from_secs(1);

#[derive(Debug, Clone, PartialEq)]
pub struct TrackedMission {
    pub request: Request,
    /// The request in the frames that it was sent in.
    pub as_sent: Option<Request>,
    pub progress: Progress,
}

impl From<Request> for TrackedMission {
    fn from(request: Request) -> Self {
        let Mission { goals, robots, .. } = &request.mission;
        let progress = Progress::new(goals.len(), vec![RobotProgress::default(); robots.len()]);
        Self { as_sent: Some(request.clone()), request, progress }
    }
}

impl TrackedMission {
    pub fn mission(&self) -> &Mission {
        &self.request.mission
    }

    /// The robot, unless the mission is a fleet's.
    pub fn single_robot(&self) -> Option<&Robot> {
        self.mission().robots.first().filter(|robot| robot.name.is_empty())
    }

    /// Whether there is nowhere to go until a goal is added.
    pub fn is_empty(&self) -> bool {
        let has_end = |robot: &Robot| match robot.end {
            End::Any => false,
            End::Start => self.progress.robots[0].home.is_some(),
            End::At(_) => true,
        };
        self.mission().goals.is_empty() && self.single_robot().is_some_and(|robot| !has_end(robot))
    }

    /// The seconds on the clock by which windows count.
    pub fn elapsed(&self, world: &World) -> f64 {
        self.progress.began.map_or(0.0, |began| (world.clock.ros() - began).max(0.0))
    }

    /// Ends the mission, or goes on to the next lap and returns when that may begin. See
    /// [`Progress::next_lap`] for `postponed`.
    pub fn close_lap(
        &mut self,
        postponed: &BTreeSet<usize>,
        began: Option<Instant>,
        world: &World,
    ) -> Option<Instant> {
        let (mission, now) = (&self.request.mission, world.clock.steady());
        if !self.is_last_lap() {
            let postponed = postponed.iter().flat_map(|&goal| mission.job_of(goal)).collect();
            let is_task = |goal: usize| mission.goals[goal].task.is_some();
            self.progress.next_lap(&postponed, mission.laps != Laps::Endless, is_task);
        } else if self.progress.failure.is_some() || !self.progress.catch_up() {
            self.progress.is_finished = true;
            return None;
        }
        self.restart_windows(world);
        self.skip_goals_of_withdrawn();
        self.settle_deliveries();
        Some(began.map_or(now, |last| now.max(last + SHORTEST_LAP)))
    }

    /// The mission's own windows count from the start of each lap. Those of tasks stay where they are.
    fn restart_windows(&mut self, world: &World) {
        let elapsed = self.elapsed(world);
        for goal in self.request.mission.goals.iter_mut().filter(|goal| goal.task.is_some()) {
            goal.window = goal.window.map(|window| window.after(elapsed));
        }
        self.progress.began = self.progress.began.map(|_| world.clock.ros());
    }

    pub fn is_last_lap(&self) -> bool {
        let Mission { laps, goals, .. } = self.mission();
        goals.iter().all(|goal| goal.task.is_some())
            || self.progress.failure.is_some()
            || matches!(*laps, Laps::Count(laps) if self.progress.earlier_laps >= laps - 1)
    }

    /// Whether the robots go round again, in another lap or to make up for one.
    pub fn goes_on(&self) -> bool {
        !self.is_last_lap() || self.progress.goals.iter().any(|goal| goal.laps_behind > 0)
    }

    /// A sender that repeats a mission by its id does not undo an operator's edit. A list with no id
    /// does, since it is meant to replace the goals.
    pub fn note_edit(&mut self) {
        self.as_sent.take_if(|sent| sent.id.is_empty());
    }

    /// Makes a finished mission ready for more goals, from wherever the robot now is.
    fn renew(&mut self) {
        if self.progress.is_finished {
            let is_single = self.single_robot().is_some();
            let mut request = std::mem::take(&mut self.request);
            request.id.clear();
            request.mission.goals.clear();
            request.mission.laps = Laps::default();
            request.mission.robots[0].start.take_if(|_| is_single);
            let before = std::mem::replace(self, request.into());
            for (robot, before) in self.progress.robots.iter_mut().zip(before.progress.robots) {
                (robot.duty, robot.battery) = (before.duty, before.battery);
            }
        }
    }

    pub fn set_goals(&mut self, Framed { frame, value: goals }: Framed<Vec<Goal>>) {
        self.renew();
        let homes = self.progress.robots.drain(..);
        let robots = homes.map(|robot| RobotProgress { dwells_at: None, ..robot }).collect();
        self.progress = Progress::new(goals.len(), robots);
        self.request.id.clear();
        (self.request.mission.goals, self.request.goal_frame) = (goals, frame);
        self.as_sent = Some(self.request.clone());
    }

    pub fn add_goal(&mut self, mut goal: Framed<Point>, world: &World) -> Result<(), Reason> {
        self.renew();
        let Request { mission, goal_frame, .. } = &mut self.request;
        if mission.goals.is_empty() {
            goal_frame.clone_from(&goal.frame);
        }
        world.transform([&mut goal.value], &goal.frame, goal_frame)?;
        mission.goals.push(goal.value.into());
        let is_added = self.progress.robots.iter().any(|robot| robot.home.is_some());
        self.progress.goals.push(GoalProgress { is_added, ..GoalProgress::default() });
        self.note_edit();
        Ok(())
    }

    /// Whether an operator may delete a goal. A task or a delivery has to be cancelled as a whole.
    pub fn is_editable(&self, goal: usize) -> bool {
        let goal = &self.mission().goals[goal];
        goal.task.is_none() && goal.cargo == Cargo::None
    }

    /// Removes the newest goal that is not reached yet, and returns its index.
    pub fn undo(&mut self) -> Option<usize> {
        let Progress { goals, is_finished, .. } = &self.progress;
        let index = goals.iter().rposition(|goal| goal.state != GoalState::Reached);
        let index = index.filter(|&goal| !is_finished && self.is_editable(goal))?;
        self.request.mission.goals.remove(index);
        self.progress.remove(index);
        self.note_edit();
        Some(index)
    }

    /// The mission fixed in the map's frame. For a robot that is in TF its start and end may lie
    /// off the map, since a rolling window may come to them.
    pub fn placed(&self, world: &World) -> Result<Self, Reason> {
        let request = self.request.placed(world)?;
        for Robot { name, start, end, .. } in &request.mission.robots {
            if *world.localization(name) == Localization::Absent {
                start.iter().try_for_each(|start| world.check_on_map("start", start))?;
                if let End::At(end) = end {
                    world.check_on_map("end", end)?;
                }
            }
        }
        let mut progress = self.progress.clone();
        let homes = progress.robots.iter_mut().filter_map(|robot| robot.home.as_mut());
        world.transform(homes, &self.request.frame, &request.frame)?;
        Ok(Self { request, as_sent: self.as_sent.clone(), progress })
    }
}
