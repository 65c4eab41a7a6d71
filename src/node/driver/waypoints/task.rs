//! One `FollowWaypoints` goal, and the missions that serve it.

use r2r::geometry_msgs::msg::PoseStamped;
use r2r::sstar_planner::msg::{
    GoalReport, Mission, MissionReport, MissionRequest, SkippedGoal, Waypoint,
};

use crate::io::text::quoted;
use crate::node::driver::nav2;
use crate::node::ros::decode;

/// Nav2's codes for a waypoint that its planner cannot serve, and for any other cause.
const OUTSIDE_MAP: u16 = 204;
const OCCUPIED: u16 = 206;
const NO_PATH: u16 = 208;
pub const UNKNOWN: u16 = 600;
/// A goal's name is this and its index for the caller, which an operator's edit does not shift.
const NAME: &str = "waypoint ";

pub struct Miss {
    pub index: usize,
    pub code: u16,
    pub reason: String,
}

pub struct Task {
    pub poses: Vec<PoseStamped>,
    frame: String,
    /// The waypoints that are left in this loop, and how many whole loops follow.
    pub left: Vec<usize>,
    loops: u32,
    pub missed: Vec<Miss>,
    /// The one that the robot heads for or stays at.
    pub current: Option<usize>,
    /// The lap of the present mission that `left` is for, from 1, and how many that mission has.
    lap: (u32, u32),
}

impl Task {
    /// `first` is where the first loop begins: the waypoints before it are left out of that one.
    pub fn new(poses: Vec<PoseStamped>, loops: u32, first: usize) -> Result<Self, String> {
        if first >= poses.len() {
            return Err(format!("there is no waypoint {first}, since there are {}", poses.len()));
        }
        let frames = poses.iter().map(|pose| decode::frame(&pose.header.frame_id));
        let mut frames = frames.filter(|frame| !frame.is_empty());
        let frame = frames.next().unwrap_or_default();
        if let Some(other) = frames.find(|other| *other != frame) {
            let (frame, other) = (quoted(&frame), quoted(&other));
            return Err(format!("the waypoints must have one frame, not {frame} and {other}"));
        }
        let left = (first..poses.len()).collect();
        Ok(Self { poses, frame, left, loops, missed: Vec::new(), current: None, lap: (1, 1) })
    }

    pub fn is_done(&self) -> bool {
        self.left.is_empty() && self.loops == 0
    }

    /// A mission for the rest of a loop that is under way, or else for all the loops.
    pub fn next_mission(&mut self, id: String, wait: f64) -> MissionRequest {
        if self.left.is_empty() && self.loops > 0 {
            self.begin_loop();
        }
        let is_whole = self.left.len() == self.poses.len();
        self.lap = (1, if is_whole { self.loops.saturating_add(1) } else { 1 });
        let goal = |&index: &usize| {
            let pose = &self.poses[index].pose;
            // A quaternion of zeros asks for no heading.
            let yaw = decode::pose(pose).ok().and_then(|point| point.yaw).into_iter().collect();
            let (x, y, name) = (pose.position.x, pose.position.y, format!("{NAME}{index}"));
            Waypoint { x, y, yaw, name, ..Waypoint::default() }
        };
        let goals = self.left.iter().map(goal).collect();
        let mut mission = Mission { id, goals, ..Mission::default() };
        mission.header.frame_id.clone_from(&self.frame);
        MissionRequest {
            mission,
            laps: self.lap.1,
            waits: vec![wait; self.left.len()],
            ..Default::default()
        }
    }

    fn begin_loop(&mut self) {
        (self.left, self.loops) = ((0..self.poses.len()).collect(), self.loops.saturating_sub(1));
    }

    /// Takes a report on the present mission.
    pub fn note(&mut self, report: &MissionReport) {
        let goals = &report.plan.goals;
        let index = |goal: usize| goals.get(goal)?.name.strip_prefix(NAME)?.parse::<usize>().ok();
        // A lap's last goal may be settled by the very report that begins the next lap.
        while self.lap.0 < report.lap.min(self.lap.1) {
            for (goal, state) in report.goals.iter().enumerate() {
                let known = self.missed.iter().filter(|miss| Some(miss.index) == index(goal));
                if known.count() < state.missed_laps as usize {
                    self.miss(index(goal), UNKNOWN, "it was not reached");
                }
            }
            self.lap.0 += 1;
            self.begin_loop();
        }
        for skipped in &report.plan.skipped {
            let goal = skipped.index as usize;
            if report.goals.get(goal).is_some_and(|it| it.state != GoalReport::SHUT as u8) {
                self.miss(index(goal), code(skipped), &skipped.reason);
            }
        }
        let mut is_reached = vec![false; self.poses.len()];
        for reached in report.plan.reached.iter().filter_map(|&goal| index(goal as usize)) {
            is_reached.get_mut(reached).into_iter().for_each(|flag| *flag = true);
        }
        self.left.retain(|&waypoint| !is_reached[waypoint]);
        let next = report.robots.first().and_then(|robot| index(*robot.goal.first()? as usize));
        self.current = next.or(self.current);
    }

    fn miss(&mut self, waypoint: Option<usize>, code: u16, reason: &str) {
        if let Some(at) = self.left.iter().position(|&left| Some(left) == waypoint) {
            self.missed.push(Miss { index: self.left.remove(at), code, reason: reason.into() });
        }
    }

    /// Counts what is left of this loop as missed.
    pub fn miss_rest(&mut self, reason: &str) {
        let miss = |index| Miss { index, code: UNKNOWN, reason: reason.into() };
        self.missed.extend(self.left.drain(..).map(miss));
    }
}

fn code(skipped: &SkippedGoal) -> u16 {
    match skipped.code {
        code if code == SkippedGoal::OFF_MAP as u8 => OUTSIDE_MAP,
        code if code == SkippedGoal::BLOCKED as u8 => OCCUPIED,
        code if code == SkippedGoal::UNREACHABLE as u8 => NO_PATH,
        _ => nav2::error_code(&skipped.reason).unwrap_or(UNKNOWN),
    }
}
