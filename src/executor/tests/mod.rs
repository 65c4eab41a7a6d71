//! Plays events and jobs in chosen orders, with the real planner and a clock that the test moves.

mod action_goals;
mod battery;
mod closed_loop;
mod editing;
mod fleet;
mod maps;
mod missions;
pub(super) mod model_battery;
mod patrol;
mod poses;
mod restart;
mod robot;
mod shuffled;
mod simulation;
mod waiting;

use std::collections::BTreeMap;
use std::sync::Arc;
use std::time::Duration;

use nalgebra::Isometry3;
use rayon::prelude::*;

use super::jobs::Job;
use super::*;
use crate::{End, Map, Mission, Origin, Pose, Robot};

/// The bench's ROS time at its start, in seconds.
const EPOCH: f64 = 1000.0;

struct Bench {
    state: Executor,
    now: Now,
    /// Started, and not yet run.
    jobs: Vec<Job>,
    shown: Vec<Answer>,
    leg: Vec<Pose>,
    robot_legs: BTreeMap<String, Vec<Pose>>,
    refused: Vec<Answer>,
    replies: Vec<(GoalId, Answer)>,
    tasks: Vec<TaskStatus>,
    /// The actions that were called and have no result yet, and those that were cancelled.
    actions: Vec<ActionCall>,
    cancelled_actions: Vec<GoalId>,
    /// What was last written to the state file.
    snapshot: Box<Snapshot>,
}

/// An empty room of 10 by 10 metres.
fn room() -> FramedMap {
    filled(0)
}

fn filled(value: i8) -> FramedMap {
    let map = Map::new(100, 100, 0.1, Origin::default(), vec![value; 10_000]).unwrap();
    FramedMap { map: Arc::new(map), frame: "map".into() }
}

fn whole(map: FramedMap) -> Event {
    Event::Map(Ok(map), Sent::default())
}

fn patch(x: i32, y: i32, width: u32, height: u32, value: i8) -> Patch {
    Patch { x, y, width, height, values: vec![value; (width * height) as usize] }
}

fn block(x: i32, y: i32, width: u32, height: u32, value: i8) -> Event {
    Event::Patch(patch(x, y, width, height, value), Sent::default())
}

/// Builds or removes a wall across the whole room at x = 5.
fn wall(value: i8) -> Event {
    block(50, 0, 2, 100, value)
}

fn framed<T>(frame: &str, value: T) -> Framed<T> {
    Framed { frame: frame.into(), value }
}

fn request(id: &str, start: Option<[f64; 2]>, goals: &[[f64; 2]], end: End) -> Box<Request> {
    let point = |[x, y]: [f64; 2]| Point::new(x, y);
    let robot = Robot { start: start.map(point), end, ..Robot::default() };
    let mission = Mission::fleet(vec![robot], goals.iter().copied().map(point));
    Box::new(Request::new(id.into(), framed("", mission)))
}

fn send(request: Box<Request>) -> Event {
    Event::Edit(Edit::Mission(request), None)
}

fn mission(id: &str, start: Option<[f64; 2]>, goals: &[[f64; 2]], end: End) -> Event {
    send(request(id, start, goals, end))
}

/// A straight drive along the middle of the room.
fn crossing(id: &str) -> Event {
    mission(id, Some([1.0, 5.0]), &[[9.0, 5.0]], End::Any)
}

fn click(frame: &str, x: f64, y: f64) -> Event {
    Event::Edit(Edit::Add(framed(frame, Point::new(x, y))), None)
}

fn stamped(parent: &str, child: &str, [x, y, z]: [f64; 3], stamp: Option<f64>) -> Link {
    let pose = Isometry3::translation(x, y, z);
    Link { parent: parent.into(), child: child.into(), pose, is_static: false, stamp }
}

fn link(parent: &str, child: &str, x: f64, y: f64, z: f64) -> Event {
    Event::Transforms(vec![stamped(parent, child, [x, y, z], None)])
}

fn robot_at(x: f64, y: f64) -> Event {
    link("map", "base_link", x, y, 0.0)
}

fn is_at(pose: &Pose, [x, y]: [f64; 2]) -> bool {
    (pose.x - x).hypot(pose.y - y) < 1e-6
}

impl Bench {
    /// A node that has just started, and has said nothing yet.
    fn starting() -> Self {
        let now = Now { steady: Instant::now(), ros: EPOCH, is_simulated: true };
        Self {
            state: Executor::new(now),
            now,
            jobs: Vec::new(),
            shown: Vec::new(),
            leg: Vec::new(),
            robot_legs: BTreeMap::new(),
            refused: Vec::new(),
            replies: Vec::new(),
            tasks: Vec::new(),
            actions: Vec::new(),
            cancelled_actions: Vec::new(),
            snapshot: Box::default(),
        }
    }

    fn new() -> Self {
        let mut bench = Self::starting();
        bench.wait(world::DISCOVERY);
        bench.shown.clear();
        bench
    }

    fn in_room() -> Self {
        let mut bench = Self::new();
        bench.play(whole(room()));
        bench
    }

    /// In the room, with a robot there.
    fn with_robot(x: f64, y: f64) -> Self {
        let mut bench = Self::in_room();
        bench.play(robot_at(x, y));
        bench
    }

    /// Hands over an event, and leaves its jobs waiting.
    fn send(&mut self, event: Event) {
        let effects = self.state.handle(event, self.now);
        self.carry_out(effects);
    }

    /// Calls a service, and runs jobs until there is none.
    fn call(&mut self, command: Command) -> Result<String, String> {
        let (reply, effects) = self.state.command(command, self.now);
        self.carry_out(effects);
        self.settle();
        reply
    }

    fn carry_out(&mut self, effects: Vec<Effect>) {
        for effect in effects {
            match effect {
                Effect::Run(job) => self.jobs.push(job),
                Effect::Show { answer, leg } => {
                    self.shown.push(answer);
                    self.leg = leg;
                }
                Effect::TrimLeg(leg) => self.leg = leg,
                Effect::RobotLeg(robot, leg) => drop(self.robot_legs.insert(robot, leg)),
                Effect::Report(answer) => self.shown.push(answer),
                Effect::Watch(_) => {}
                Effect::Refuse(answer) => self.refused.push(answer),
                Effect::Reply(id, answer) => self.replies.push((id, answer)),
                Effect::Tasks(tasks) => self.tasks = tasks,
                Effect::CallAction(call) => self.actions.push(*call),
                Effect::CancelAction(id) | Effect::DropAction(id) => {
                    self.cancelled_actions.push(id);
                }
                Effect::Save(snapshot) => self.snapshot = snapshot,
            }
        }
    }

    /// The state file, as a restarted node reads it.
    fn saved(&self) -> Snapshot {
        Snapshot::from_json(str::from_utf8(&self.snapshot.to_json()).unwrap()).unwrap()
    }

    /// Hands over an event, and runs jobs until there is none.
    fn play(&mut self, event: Event) {
        self.send(event);
        self.settle();
    }

    fn settle(&mut self) {
        for _ in 0..1000 {
            if self.jobs.is_empty() {
                return;
            }
            self.finish(|_| true);
        }
        panic!("the jobs never end");
    }

    /// Runs the oldest job of a kind, and returns its result without handing it over.
    fn run(&mut self, is_wanted: impl Fn(&Job) -> bool) -> Event {
        let job = self.jobs.remove(self.jobs.iter().position(is_wanted).expect("no such job"));
        Event::Done(job.run())
    }

    fn finish(&mut self, is_wanted: impl Fn(&Job) -> bool) {
        let event = self.run(is_wanted);
        self.send(event);
    }

    fn pass(&mut self, time: Duration) {
        self.now.steady += time;
        self.now.ros += time.as_secs_f64();
    }

    fn wait(&mut self, time: Duration) {
        self.pass(time);
        self.send(Event::Tick);
    }

    /// Lets time pass in steps, in which all jobs finish.
    fn idle(&mut self, seconds: f64) {
        for _ in 0..(seconds * 10.0).round() as u32 {
            self.wait(Duration::from_millis(100));
            self.settle();
        }
    }

    /// Moves the robot along each new leg, a pose at a time, while there is one and `each` says so.
    fn drive(&mut self, mut each: impl FnMut(&mut Self) -> bool) {
        let (mut leg, mut next) = (Vec::new(), 0);
        for _ in 0..5000 {
            if leg != self.leg {
                (leg, next) = (self.leg.clone(), 0);
            }
            next += 1;
            let Some(&pose) = leg.get(next).or(leg.last()) else { return };
            self.pass(Duration::from_millis(100));
            self.play(link("map", "base_link", pose.x, pose.y, pose.z));
            if !each(self) {
                return;
            }
        }
        panic!("the robot never arrives");
    }

    fn robot(&self) -> Point {
        self.state.health().robot.unwrap().clone()
    }

    /// The status, which must come with a leg if it is `Ok`, and only then.
    #[track_caller]
    fn status(&self) -> Status {
        let Answer { status, message, .. } = self.answer();
        assert_eq!(self.leg.is_empty(), *status != Status::Ok, "{message}");
        *status
    }

    fn states(&self) -> Vec<GoalState> {
        self.answer().progress.iter().map(|goal| goal.state).collect()
    }

    fn answer(&self) -> &Answer {
        self.shown.last().expect("nothing was shown")
    }

    fn path(&self) -> &[Pose] {
        &self.answer().plan.routes[0].path
    }

    fn order(&self) -> &[usize] {
        &self.answer().plan.routes[0].order
    }
}

fn is_plan(job: &Job) -> bool {
    matches!(job, Job::Plan { .. })
}

fn is_preparation(job: &Job) -> bool {
    matches!(job, Job::Prepare(_))
}

fn is_tables(job: &Job) -> bool {
    matches!(job, Job::Landmarks { .. })
}

/// Runs a simulation for so many seeds, or for `PROPTEST_CASES`, and fails with the rules that are
/// broken. `FIRST_SEED` chooses other seeds.
fn run_all<T: Send>(seeds: u32, run: impl Fn(u64) -> Result<T, String> + Sync) -> Vec<T> {
    let runs = u64::from(crate::testing::seeded(seeds).cases);
    // In few shares, since a thread that waits within a run starts on another share meanwhile.
    let offset: u64 = std::env::var("FIRST_SEED").map_or(0, |text| text.parse().unwrap());
    let share = |first| (offset + first..offset + runs).step_by(8).map(&run);
    let outcomes: Vec<_> = (0..8).into_par_iter().flat_map_iter(share).collect();
    let breaches: Vec<_> = outcomes.iter().filter_map(|outcome| outcome.as_ref().err()).collect();
    assert!(
        breaches.is_empty(),
        "{} of {runs}: {:#?}",
        breaches.len(),
        &breaches[..breaches.len().min(20)]
    );
    outcomes.into_iter().flatten().collect()
}
