//! What must hold at every step, judged from outside the node.

use std::collections::VecDeque;

use super::super::{Activity, Answer, GoalState, Status};
use super::messages::{Heard, Message};
use super::site;
use crate::{Config, End, Mission, Pose, SkipReason, Wait};

/// Steps in a second.
pub const RATE: u32 = 10;
/// Metres that a leg may begin from the robot, or from where it was planned, and `goal_tolerance`.
const AT_ROBOT: f64 = 1.01;
/// A door that is open for fewer steps may be shut again before a resting planner has looked.
const UNNOTICED: u32 = 3 * RATE;

pub type Verdict = Result<(), String>;

fn require(holds: bool, rule: &str) -> Verdict {
    if holds { Ok(()) } else { Err(rule.into()) }
}

pub fn place(pose: &Pose) -> [f64; 3] {
    [pose.x, pose.y, pose.z]
}

pub fn gap(a: [f64; 3], b: [f64; 3]) -> f64 {
    (a[0] - b[0]).hypot(a[1] - b[1]).hypot(a[2] - b[2])
}

pub struct Rules {
    config: Config,
    /// In the map's frame.
    mission: Mission,
    pub heard: Heard,
    pub is_paused: bool,
    pub is_cleared: bool,
    /// What subscribers hold.
    pub answer: Answer,
    pub leg: Vec<Pose>,
    /// The last answer that named the goals.
    progress: Answer,
    /// Where the robot truly was in the last steps, which is all that TF can rightly say.
    trail: VecDeque<[f64; 3]>,
    /// Counts of steps: with the leg blocked, with the site divided, and left of a goal's wait.
    blocked: u32,
    divided: u32,
    /// Steps since the site was last divided.
    open: u32,
    pub to_stay: u32,
}

impl Rules {
    pub fn new(config: Config, mission: Mission) -> Self {
        let (answer, progress, heard) = Default::default();
        let (leg, trail, (is_paused, is_cleared), (blocked, divided, to_stay)) = Default::default();
        Self {
            config,
            mission,
            heard,
            is_paused,
            is_cleared,
            answer,
            leg,
            progress,
            trail,
            blocked,
            divided,
            open: UNNOTICED,
            to_stay,
        }
    }

    fn fresh_pose(&self, now: f64) -> Option<[f64; 3]> {
        let pose = self.heard.pose();
        pose.filter(|(_, stamp)| now - stamp <= self.config.pose_timeout + 1e-6).map(|(at, _)| at)
    }

    fn is_clear(&self, poses: &[Pose]) -> bool {
        poses.iter().all(|pose| site::fits(self.heard.doors(), place(pose)))
    }

    /// Whether the robot was truly at a stop, for all that the node can have heard.
    fn was_at(&self, x: f64, y: f64) -> bool {
        self.trail.iter().any(|at| (at[0] - x).hypot(at[1] - y) <= self.config.reached_radius + 0.5)
    }

    pub fn on_leg(&mut self, leg: Vec<Pose>, now: f64) -> Verdict {
        (self.leg, self.blocked) = (leg, 0);
        let Some(first) = self.leg.first() else { return Ok(()) };
        let tops_up =
            self.answer.status == Status::Completed && self.answer.robots[0].charge.is_some();
        let is_stuck = self.answer.robots.first().is_some_and(|it| it.activity == Activity::Stuck);
        require(
            self.answer.status == Status::Ok || tops_up || is_stuck,
            "a leg comes only with OK",
        )?;
        require(!self.is_paused && !self.is_cleared, "no leg after a pause or a clear")?;
        require(self.to_stay == 0, "no leg during a goal's wait")?;
        require(self.is_clear(&self.leg), "a leg is clear on the newest map")?;
        let robot = self.fresh_pose(now).ok_or("a leg needs a fresh pose")?;
        require(gap(robot, place(first)) <= AT_ROBOT, "a leg begins at the robot")
    }

    pub fn on_answer(&mut self, answer: Answer, leg: Vec<Pose>, now: f64) -> Verdict {
        require(answer.status != Status::InternalError, "the planner does not fail")?;
        let is_stuck = answer.status == Status::Ok && leg.is_empty() && answer.warnings.is_empty();
        require(!is_stuck, "no OK while the robot has no leg")?;
        if !answer.goals.is_empty() {
            require(!self.is_cleared, "a cleared mission stays cleared")?;
            self.check_progress(&answer, now)?;
            self.check_routes(&answer)?;
            self.progress = answer.clone();
        }
        self.answer = answer;
        self.on_leg(leg, now)
    }

    fn check_progress(&mut self, answer: &Answer, now: f64) -> Verdict {
        require(answer.earlier_laps >= self.progress.earlier_laps, "laps are kept")?;
        let is_same_lap = answer.earlier_laps == self.progress.earlier_laps;
        let before = if is_same_lap { &self.progress.reached[..] } else { &[] };
        for &goal in answer.reached.strip_prefix(before).ok_or("reached goals stay reached")? {
            let crate::Goal { point, wait, .. } = &self.mission.goals[goal];
            require(self.fresh_pose(now).is_some(), "an old pose reaches no goal")?;
            require(self.was_at(point.x, point.y), "a goal is reached only at the goal")?;
            self.to_stay = match *wait {
                Wait::None => 0,
                Wait::Seconds(seconds) => seconds as u32 * RATE - 1,
                Wait::UntilResumed => u32::MAX,
            };
        }
        let has_given_up = answer.status == Status::EndUnreachable
            || answer.progress.iter().any(|goal| matches!(goal.state, GoalState::Abandoned(why) if why != SkipReason::OutOfRange));
        let has_waited =
            f64::from(self.divided + RATE / 2) >= self.config.patience * f64::from(RATE);
        require(has_waited || !has_given_up, "nothing is given up before the patience is over")
    }

    fn check_routes(&self, answer: &Answer) -> Verdict {
        let is_open = |goal: &usize| {
            matches!(answer.progress[*goal].state, GoalState::Pending | GoalState::Blocked(_))
        };
        let first_open = (0..answer.goals.len()).find(is_open);
        if self.mission.keep_order {
            let passes_none =
                answer.reached.last().zip(first_open).is_none_or(|(&last, open)| last < open);
            require(answer.reached.is_sorted() && passes_none, "keep_order holds")?;
        }
        if let Some(route) = answer.single_route() {
            let omitted = answer.omitted().map(|(goal, ..)| goal);
            let mut goals: Vec<_> =
                omitted.chain([&route.order[..], &answer.reached].concat()).collect();
            goals.sort_unstable();
            require(goals.into_iter().eq(0..answer.goals.len()), "no goal is dropped in silence")?;
            require(self.is_clear(&route.path), "a route is clear on the newest map")?;
        }
        if answer.status == Status::Completed && self.progress.status != Status::Completed {
            require(first_open.is_none(), "COMPLETED leaves no goal open")?;
            let is_named =
                answer.reached.len() == answer.goals.len() || answer.message.contains("skipped");
            require(is_named, "COMPLETED names what was left out")?;
            if let End::At(end) = &self.mission.robots[0].end {
                require(self.was_at(end.x, end.y), "COMPLETED comes at the end")?;
            }
        }
        Ok(())
    }

    /// The node may begin a plan between any two messages, so each counts.
    pub fn note(&mut self, message: &Message) {
        self.heard.note(message);
        if site::is_divided(self.heard.doors()) {
            self.open = 0;
        }
    }

    /// Before a step's messages. `is_heard` says whether TF told of this place.
    pub fn note_truth(&mut self, robot: [f64; 3], is_heard: bool) {
        if is_heard {
            self.trail.truncate(2 * RATE as usize);
        }
        self.trail.push_front(robot);
        self.open =
            if site::is_divided(self.heard.doors()) { 0 } else { self.open.saturating_add(1) };
        self.divided += u32::from(self.open < UNNOTICED);
        self.to_stay = self.to_stay.saturating_sub(1);
    }

    /// After a step's messages, while the node runs.
    pub fn check_standing_leg(&mut self, now: f64) -> Verdict {
        let Some((robot, _)) = self.heard.pose().filter(|_| !self.leg.is_empty()) else {
            return require(self.leg.is_empty(), "a leg needs a pose");
        };
        require(self.fresh_pose(now).is_some(), "a leg goes when the pose is old")?;
        require(!self.is_paused && !self.is_cleared, "a leg goes at a pause or a clear")?;
        let distance = |index: &usize| gap(robot, place(&self.leg[*index]));
        let nearest = (0..self.leg.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)));
        self.blocked =
            if self.is_clear(&self.leg[nearest.unwrap_or(0)..]) { 0 } else { self.blocked + 1 };
        require(self.blocked <= 1, "a blocked leg goes within 0.1 s")
    }
}
