//! A mission as the node keeps it: in which frames it is, and how far its robot has come.

use super::answer::summary;
use super::{Answer, Framed, Reason, Scene, Status};
use crate::{End, Goal, Mission, Place, Plan, Point, Robot};

#[derive(Debug, Clone, PartialEq)]
pub struct Errand {
    pub id: String,
    pub mission: Mission,
    /// The frame of the starts and ends.
    frame: String,
    /// A new goal list may come in another frame than the mission did.
    goal_frame: String,
    pub progress: Progress,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub struct Progress {
    /// Goal indices, in the order reached.
    pub reached: Vec<usize>,
    /// The last plan's goal indices for each robot, which a replan keeps if it can.
    pub orders: Option<Vec<Vec<usize>>>,
    /// Where a closed tour began, which stays its end as the robot moves.
    pub home: Option<Point>,
    /// The robot has set out, so the mission's own start lies behind it.
    pub underway: bool,
    pub completed: bool,
}

/// What is left of an errand, as the planner takes it.
pub struct Remainder {
    pub mission: Mission,
    /// In the indices of `mission`.
    pub orders: Option<Vec<Vec<usize>>>,
    /// For each goal of `mission`, its index in the errand.
    pub indices: Vec<usize>,
}

impl Default for Errand {
    fn default() -> Self {
        let value = Mission::fleet(vec![Robot::default()], Vec::<Goal>::new());
        Self::new(String::new(), Framed { frame: String::new(), value })
    }
}

impl Errand {
    pub fn new(id: String, Framed { frame, value: mission }: Framed<Mission>) -> Self {
        Self { id, mission, goal_frame: frame.clone(), frame, progress: Progress::default() }
    }

    /// The robot, unless the mission is a fleet's.
    pub fn lone_robot(&self) -> Option<&Robot> {
        self.mission.robots.first().filter(|robot| robot.name.is_empty())
    }

    /// Whether the route begins wherever the robot is.
    pub fn starts_at_robot(&self) -> bool {
        self.lone_robot().is_some_and(|robot| robot.start.is_none() || self.progress.underway)
    }

    /// Whether there is nowhere to go until a goal is added.
    pub fn is_empty(&self) -> bool {
        let has_end = |robot: &Robot| match robot.end {
            End::Any => false,
            End::Start => self.progress.underway,
            End::At(_) => true,
        };
        self.mission.goals.is_empty() && self.lone_robot().is_some_and(|robot| !has_end(robot))
    }

    /// Refuses what no map or start could make plannable.
    pub fn validate(&self) -> Result<(), Reason> {
        let mut mission = self.mission.clone();
        if let [robot] = &mut mission.robots[..] {
            robot.start.get_or_insert_default();
        }
        Ok(mission.validate()?)
    }

    /// Makes a completed errand ready for more goals, from wherever the robot now is.
    fn renew(&mut self) {
        if self.progress.completed {
            self.mission.goals.clear();
            self.mission.robots[0].start = None;
            self.id.clear();
            self.progress = Progress::default();
        }
    }

    pub fn set_goals(&mut self, Framed { frame, value: goals }: Framed<Vec<Goal>>) {
        self.renew();
        self.id.clear();
        (self.mission.goals, self.goal_frame) = (goals, frame);
        let Progress { home, underway, .. } = std::mem::take(&mut self.progress);
        self.progress =
            Progress { home: home.filter(|_| underway), underway, ..Progress::default() };
    }

    pub fn add_goal(&mut self, mut goal: Framed<Point>, scene: &Scene) -> Result<(), Reason> {
        self.renew();
        if self.mission.goals.is_empty() {
            self.goal_frame.clone_from(&goal.frame);
        }
        scene.carry([&mut goal.value], &goal.frame, &self.goal_frame)?;
        self.mission.goals.push(goal.value.into());
        Ok(())
    }

    /// Removes the newest goal that is not reached yet, and returns its index.
    pub fn undo(&mut self) -> Option<usize> {
        let index = self.pending().next_back().filter(|_| !self.progress.completed)?;
        self.mission.goals.remove(index);
        let Progress { reached, orders, .. } = &mut self.progress;
        for list in orders.iter_mut().flatten().chain([reached]) {
            list.retain(|&goal| goal != index);
            list.iter_mut().filter(|goal| **goal > index).for_each(|goal| *goal -= 1);
        }
        Some(index)
    }

    fn pending(&self) -> impl DoubleEndedIterator<Item = usize> {
        (0..self.mission.goals.len()).filter(|goal| !self.progress.reached.contains(goal))
    }

    pub fn is_in(&self, frame: &str) -> bool {
        self.frame == frame && self.goal_frame == frame
    }

    /// The errand fixed in the map's frame by the latest transforms, so that goals that were given
    /// in a moving frame stay where they were meant.
    pub fn placed(&self, scene: &Scene) -> Result<Self, Reason> {
        let frame = &scene.chart()?.frame;
        let mut placed = Self { frame: frame.clone(), goal_frame: frame.clone(), ..self.clone() };
        let Mission { goals, robots, .. } = &mut placed.mission;
        scene.carry(goals.iter_mut().map(|goal| &mut goal.point), &self.goal_frame, frame)?;
        scene.carry(&mut placed.progress.home, &self.frame, frame)?;
        for Robot { start, end, .. } in robots {
            let end = if let End::At(end) = end { Some(end) } else { None };
            for (what, point) in [("start", start.as_mut()), ("end", end)] {
                let Some(point) = point else { continue };
                scene.carry([&mut *point], &self.frame, frame)?;
                scene.check_on_map(what, point)?;
            }
        }
        Ok(placed)
    }

    /// What is left to plan of an errand that is in the map's frame.
    pub fn remainder(&self, scene: &Scene) -> Result<Remainder, Reason> {
        let indices: Vec<_> = self.pending().collect();
        let goals = indices.iter().map(|&index| self.mission.goals[index].clone()).collect();
        let mut mission = Mission { goals, ..self.mission.clone() };
        if self.starts_at_robot() {
            let robot = &mut mission.robots[0];
            robot.start = scene.start()?;
            if let (End::Start, Some(home)) = (&robot.end, &self.progress.home) {
                robot.end = End::At(home.clone());
            }
        }
        let local = |order: &Vec<usize>| {
            order.iter().filter_map(|goal| indices.binary_search(goal).ok()).collect()
        };
        let orders = self.progress.orders.as_ref().map(|orders| orders.iter().map(local).collect());
        Ok(Remainder { mission, orders, indices })
    }

    /// The answer that a plan of the remainder with these `indices` gives.
    pub fn answer(&self, mut plan: Plan, indices: &[usize]) -> Answer {
        let moved = plan.moved.iter_mut().filter_map(|moved| match &mut moved.place {
            Place::Goal(goal) => Some(goal),
            Place::Start(_) | Place::End(_) => None,
        });
        let ordered = plan.routes.iter_mut().flat_map(|route| &mut route.order);
        let skipped = plan.skipped.iter_mut().map(|skipped| &mut skipped.index);
        ordered.chain(skipped).chain(moved).for_each(|goal| *goal = indices[*goal]);
        let summary = Reason::new(Status::Ok, summary(&plan));
        Answer { plan, ..self.without_route(summary) }
    }

    pub fn without_route(&self, reason: Reason) -> Answer {
        Answer {
            goals: self.mission.goals.clone(),
            reached: self.progress.reached.clone(),
            ..Answer::refusal(&self.id, &self.frame, reason)
        }
    }
}
