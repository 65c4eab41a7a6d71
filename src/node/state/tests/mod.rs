//! Plays events and jobs in chosen orders, with the real planner and a clock that the test moves.

mod maps;
mod missions;
mod requests;
mod robot;
mod shuffled;

use std::time::Duration;

use nalgebra::Isometry3;

use super::*;
use crate::{End, Map, Mission, Origin, Robot};

struct Bench {
    state: State,
    now: Instant,
    /// Started, and not yet run.
    jobs: Vec<Job>,
    shown: Vec<Answer>,
    leg: Vec<Pose>,
    refused: Vec<Answer>,
    replies: Vec<(Ticket, Answer)>,
}

/// An empty room of 10 by 10 metres.
fn room() -> Chart {
    filled(0)
}

fn filled(value: i8) -> Chart {
    let map = Map::new(100, 100, 0.1, Origin::default(), vec![value; 10_000]).unwrap();
    Chart { map: Arc::new(map), frame: "map".into() }
}

fn block(x: i32, y: i32, width: u32, height: u32, value: i8) -> Event {
    Event::Patch(Patch { x, y, width, height, values: vec![value; (width * height) as usize] })
}

fn framed<T>(frame: &str, value: T) -> Framed<T> {
    Framed { frame: frame.into(), value }
}

fn errand(id: &str, start: Option<[f64; 2]>, goals: &[[f64; 2]], end: End) -> Box<Errand> {
    let point = |[x, y]: [f64; 2]| Point::new(x, y);
    let robot = Robot { start: start.map(point), end, ..Robot::default() };
    let mission = Mission::fleet(vec![robot], goals.iter().copied().map(point));
    Box::new(Errand::new(id.into(), framed("", mission)))
}

fn mission(id: &str, start: Option<[f64; 2]>, goals: &[[f64; 2]], end: End) -> Event {
    Event::Edit(Edit::Mission(errand(id, start, goals, end)))
}

/// A straight drive along the middle of the room.
fn crossing(id: &str) -> Event {
    mission(id, Some([1.0, 5.0]), &[[9.0, 5.0]], End::Any)
}

fn click(frame: &str, x: f64, y: f64) -> Event {
    Event::Edit(Edit::Add(framed(frame, Point::new(x, y))))
}

fn link(parent: &str, child: &str, x: f64, y: f64, z: f64) -> Event {
    let pose = Isometry3::translation(x, y, z);
    Event::Transforms(vec![Link { parent: parent.into(), child: child.into(), pose, stamp: None }])
}

fn robot_at(x: f64, y: f64) -> Event {
    link("map", "base_link", x, y, 0.0)
}

fn is_at(pose: &Pose, [x, y]: [f64; 2]) -> bool {
    (pose.x - x).hypot(pose.y - y) < 1e-6
}

impl Bench {
    fn new() -> Self {
        Self {
            state: State::default(),
            now: Instant::now(),
            jobs: Vec::new(),
            shown: Vec::new(),
            leg: Vec::new(),
            refused: Vec::new(),
            replies: Vec::new(),
        }
    }

    fn in_room() -> Self {
        let mut bench = Self::new();
        bench.play(Event::Map(Ok(room())));
        bench
    }

    /// Hands over an event, and leaves its jobs waiting.
    fn send(&mut self, event: Event) {
        for effect in self.state.handle(event, self.now) {
            match effect {
                Effect::Run(job) => self.jobs.push(job),
                Effect::Show { answer, leg } => {
                    self.shown.push(answer);
                    self.leg = leg;
                }
                Effect::Refuse(answer) => self.refused.push(answer),
                Effect::Reply(ticket, answer) => self.replies.push((ticket, answer)),
            }
        }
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
        self.jobs.remove(self.jobs.iter().position(is_wanted).expect("no such job")).run()
    }

    fn finish(&mut self, is_wanted: impl Fn(&Job) -> bool) {
        let event = self.run(is_wanted);
        self.send(event);
    }

    fn wait(&mut self, time: Duration) {
        self.now += time;
        self.send(Event::Tick);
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
    matches!(job, Job::Prepare { .. })
}

fn is_tables(job: &Job) -> bool {
    matches!(job, Job::Tables { .. })
}
