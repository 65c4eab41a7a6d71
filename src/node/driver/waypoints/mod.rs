//! Serves Nav2's `FollowWaypoints` action with missions of the planner.

mod task;

use std::time::{Duration, Instant};

use r2r::Node;
use r2r::builtin_interfaces::msg::Time;
use r2r::nav2_msgs::action::FollowWaypoints::{self, Action, Feedback};
use r2r::sstar_planner::msg::{MissionReport, MissionRequest, Plan, RobotReport};
use r2r::sstar_planner::srv::GetLeg;
use serde_json::json;

use crate::executor::{DRIVER_MISSION, GoalId};
use crate::node::ros::action;
use task::{Task, UNKNOWN};

/// A goal is aborted when something has kept the robot from it for this long, other than a pause.
const PATIENCE: Duration = Duration::from_secs(60);

pub type Call = action::Call<Action>;

/// Where a goal's present mission is.
enum Stage {
    /// The planner has yet to confirm it.
    Unsent(Box<MissionRequest>),
    /// With the planner of this number.
    Standing(u64),
    Finished,
}

struct Goal {
    id: GoalId,
    task: Task,
    mission_id: String,
    stage: Stage,
    /// Why the planner has no route, if it has none.
    failure: Option<String>,
    hindered_since: Option<Instant>,
}

impl Goal {
    fn begin_mission(&mut self, wait: f64) {
        self.mission_id = format!("{DRIVER_MISSION}{:08x}", fastrand::u32(..));
        self.stage = Stage::Unsent(Box::new(self.task.next_mission(self.mission_id.clone(), wait)));
    }
}

pub struct WaypointServer {
    server: action::Server<Action>,
    goal: Option<Goal>,
    /// The last goal's, if its client cancelled it.
    cancelled: Option<Task>,
    /// A mission of a goal that has ended, which the planner may still have.
    abandoned: Option<String>,
    /// The last mission that ran to its end, whose report is left to stand.
    finished: String,
    /// The mission that the call under way carries.
    in_flight: Option<String>,
    /// Seconds to stay at each waypoint.
    pub wait: f64,
}

impl WaypointServer {
    pub fn new(node: &mut Node, name: &str) -> r2r::Result<Self> {
        Ok(Self {
            server: action::Server::new(node, name)?,
            goal: None,
            cancelled: None,
            abandoned: None,
            finished: String::new(),
            in_flight: None,
            wait: 0.0,
        })
    }

    /// `obstacle` says why no goal can be served.
    pub fn take(&mut self, call: Call, obstacle: Option<&str>, stamp: Time) {
        match call {
            action::Call::Send(call) => {
                let Some((id, goal)) = self.server.accept(call, stamp) else { return };
                self.abort("a newer goal has taken its place");
                match obstacle.map_or_else(|| self.task(goal), |why| Err(why.into())) {
                    Ok(task) => self.begin(id, task),
                    Err(why) => self.answer(id, None, Some(&why)),
                }
            }
            action::Call::Cancel(call) => {
                for id in self.server.cancel(call) {
                    if let Some(goal) = self.goal.take_if(|goal| goal.id == id) {
                        self.answer(id, Some(&goal.task), None);
                        (self.abandoned, self.cancelled) = (Some(goal.mission_id), Some(goal.task));
                    }
                }
            }
            action::Call::Result(call) => self.server.give_result(call),
        }
    }

    fn task(&mut self, mut goal: FollowWaypoints::Goal) -> Result<Task, String> {
        let poses = std::mem::take(&mut goal.poses);
        // Humble has neither field.
        let [loops, first] = ["number_of_loops", "goal_index"]
            .map(|field| json!(goal)[field].as_u64().unwrap_or(0) as u32);
        let mut task = Task::new(poses, loops, first as usize)?;
        // Nav2's panel pauses by a cancel, and goes on from the index that it last heard. In our
        // order, the waypoints before that index are not the ones that were reached.
        let is_resumed = |old: &Task| {
            let poses = [old, &task].map(|task| task.poses.iter().map(|stamped| &stamped.pose));
            let [before, now] = poses;
            first > 0 && old.current == Some(first as usize) && before.eq(now)
        };
        if let Some(old) = self.cancelled.take().filter(is_resumed) {
            (task.left, task.missed) = (old.left, old.missed);
        }
        Ok(task)
    }

    fn begin(&mut self, id: GoalId, task: Task) {
        log::info!("ordering {} waypoints", task.poses.len());
        let (mission_id, stage) = (String::new(), Stage::Finished);
        let goal = Goal { id, task, mission_id, stage, failure: None, hindered_since: None };
        let goal = self.goal.insert(goal);
        if !goal.task.is_done() {
            goal.begin_mission(self.wait);
        }
    }

    /// Whether the planner should be called at once.
    pub fn has_news(&self) -> bool {
        self.abandoned.is_some() || matches!(self.goal, Some(Goal { stage: Stage::Unsent(_), .. }))
    }

    pub fn add_to(&mut self, request: &mut GetLeg::Request) {
        request.abandoned_mission = self.abandoned.take().unwrap_or_default();
        self.in_flight = None;
        if let Some(Goal { stage: Stage::Unsent(mission), mission_id, .. }) = &self.goal {
            request.mission = vec![(**mission).clone()];
            self.in_flight = Some(mission_id.clone());
        }
    }

    /// Returns whether the planner's mission may be driven.
    pub fn on_planner_reply(&mut self, reply: &GetLeg::Response) -> bool {
        if let Some(goal) = &mut self.goal {
            let is_ours = reply.mission_id == goal.mission_id;
            match goal.stage {
                Stage::Unsent(_) if self.in_flight.as_ref() != Some(&goal.mission_id) => {}
                Stage::Unsent(_) if !is_ours => self.abort(&reply.refusal),
                Stage::Standing(planner) if !is_ours && planner == reply.planner => {
                    self.abort("its mission was cleared or replaced");
                }
                Stage::Standing(_) if !is_ours => goal.begin_mission(self.wait),
                Stage::Unsent(_) | Stage::Standing(_) => {
                    goal.stage = Stage::Standing(reply.planner);
                }
                Stage::Finished => {}
            }
        }
        let id = &reply.mission_id;
        let is_wanted = self.goal.as_ref().is_some_and(|goal| goal.mission_id == *id);
        if id.starts_with(DRIVER_MISSION) && !is_wanted && *id != self.finished {
            self.abandoned = Some(id.clone());
            return false;
        }
        true
    }

    pub fn hear_report(&mut self, report: &MissionReport) {
        let Plan { mission_id, status, message, .. } = &report.plan;
        let Some(goal) = self.goal.as_mut().filter(|goal| goal.mission_id == *mission_id) else {
            return;
        };
        goal.failure = (*status >= Plan::NO_MAP as u8).then(|| message.clone());
        let Some(robot) = report.robots.first() else { return };
        goal.task.note(report);
        if robot.state == RobotReport::FINISHED as u8 {
            self.finished.clone_from(mission_id);
            (goal.stage, goal.failure) = (Stage::Finished, None);
            if *status == Plan::NAVIGATION_FAILED as u8 {
                return self.abort(message);
            }
            goal.task.miss_rest("it was taken out of the mission");
        }
    }

    /// `fault` says why the driver cannot drive.
    pub fn tick(&mut self, fault: Option<&str>, is_moving: bool, now: Instant) {
        self.server.forget_old(now);
        let Some(goal) = &mut self.goal else { return };
        let hindrance = fault.or(goal.failure.as_deref()).map(String::from);
        goal.hindered_since = hindrance.as_ref().map(|_| goal.hindered_since.unwrap_or(now));
        if let Some(current) = goal.task.current {
            self.server.report(goal.id, Feedback { current_waypoint: current as u32 });
        }
        if let Some(why) = hindrance.filter(|_| goal.hindered_since < now.checked_sub(PATIENCE)) {
            self.abort(&why);
        } else if matches!(goal.stage, Stage::Finished) && !is_moving {
            if !goal.task.is_done() {
                goal.begin_mission(self.wait);
            } else if let Some(goal) = self.goal.take() {
                self.answer(goal.id, Some(&goal.task), None);
            }
        }
    }

    /// Ends the goal, if there is one.
    pub fn abort(&mut self, why: &str) {
        if let Some(mut goal) = self.goal.take() {
            goal.task.miss_rest(why);
            self.answer(goal.id, Some(&goal.task), Some(why));
            self.abandoned = Some(goal.mission_id).filter(|id| *id != self.finished);
        }
    }

    fn answer(&mut self, id: GoalId, task: Option<&Task>, failure: Option<&str>) {
        if let Some(why) = failure {
            log::error!("the waypoints were given up: {why}");
        }
        let result = result(task, failure);
        self.server.finish(id, failure.is_none(), move || result.clone(), Instant::now());
    }
}

/// Each release takes the fields that it has: Humble lists indices, and Kilted renamed the rest.
fn result(task: Option<&Task>, failure: Option<&str>) -> FollowWaypoints::Result {
    const FAILED: u8 = 3;
    let misses = || task.into_iter().flat_map(|task| task.missed.iter().map(move |it| (task, it)));
    let entries = misses().map(|(task, miss)| {
        let pose = &task.poses[miss.index];
        json!({
            "index": miss.index, "goal": pose, "error_code": miss.code,
            "waypoint_index": miss.index, "waypoint_pose": pose, "waypoint_status": FAILED,
            "error_msg": miss.reason,
        })
    });
    let first =
        misses().next().map(|(_, miss)| format!("waypoint {}: {}", miss.index, miss.reason));
    let read = |missed: serde_json::Value| {
        serde_json::from_value(json!({
            "missed_waypoints": missed,
            "error_code": failure.map_or(0, |_| UNKNOWN),
            "error_msg": failure.or(first.as_deref()).unwrap_or_default(),
        }))
    };
    (read(entries.collect()).or_else(|_| read(misses().map(|(_, miss)| miss.index).collect())))
        .or_else(|_| read(json!([])))
        .unwrap_or_default()
}
