//! A fleet that is kept apart: what its robots are released, and what an operator is told.

use super::*;
use crate::Goal;

/// A node with a separation, and robots that drive whatever they are released unless they are told
/// otherwise.
struct Floor {
    bench: Bench,
    places: BTreeMap<&'static str, [f64; 2]>,
    stalled: Vec<&'static str>,
    mute: Vec<&'static str>,
}

fn member(name: &str, [x, y]: [f64; 2]) -> Robot {
    Robot::new(name, Point::new(x, y), End::Start)
}

fn goal([x, y]: [f64; 2], robot: Option<&str>) -> Goal {
    Goal { robot: robot.map(Into::into), ..Point::new(x, y).into() }
}

impl Floor {
    fn new(places: &[(&'static str, [f64; 2])], goals: &[Goal]) -> Self {
        let mut bench = Bench::in_room();
        bench.play(Event::Config(Config { separation: 0.8, patience: 5.0, ..Config::default() }));
        let (stalled, mute) = Default::default();
        let mut floor = Self { bench, places: places.iter().copied().collect(), stalled, mute };
        floor.send(places, goals);
        floor
    }

    fn send(&mut self, places: &[(&str, [f64; 2])], goals: &[Goal]) {
        let robots = places.iter().map(|&(name, at)| member(name, at)).collect();
        let mission = framed("", Mission::fleet(robots, goals.to_vec()));
        self.bench.play(send(Box::new(Request::new("job".into(), mission))));
    }

    fn leg(&self, name: &str) -> &[Pose] {
        &self.bench.robot_legs[name]
    }

    fn step(&mut self) {
        self.bench.pass(Duration::from_millis(100));
        for (name, at) in &mut self.places {
            let leg = self.bench.robot_legs.get(*name).filter(|_| !self.stalled.contains(name));
            let (leg, gap) =
                (leg.map_or(&[][..], |leg| leg), |it: &Pose| (it.x - at[0]).hypot(it.y - at[1]));
            let nearest = (0..leg.len()).min_by(|&a, &b| gap(&leg[a]).total_cmp(&gap(&leg[b])));
            if let Some(next) = nearest.map(|nearest| leg[(nearest + 1).min(leg.len() - 1)]) {
                *at = [next.x, next.y];
            }
            if !self.mute.contains(name) {
                let link =
                    stamped("map", "base_link", [at[0], at[1], 0.0], Some(self.bench.now.ros));
                self.bench.send(Event::RobotTransforms((*name).into(), vec![link]));
            }
        }
        self.bench.play(Event::Tick);
    }

    #[track_caller]
    fn run_until(&mut self, is_done: impl Fn(&Self) -> bool) {
        for _ in 0..2000 {
            self.step();
            if is_done(self) {
                return;
            }
        }
        panic!("it never happens: {}", self.bench.answer().message);
    }

    #[track_caller]
    fn run_to(&mut self, status: Status) -> &Answer {
        self.run_until(|floor| floor.bench.answer().status == status);
        self.bench.answer()
    }

    fn withdraw(&mut self, name: &str, has_left: bool) -> Result<String, String> {
        self.bench.call(Command::WithdrawRobot { name: name.into(), has_left })
    }
}

const PAIR: [(&str, [f64; 2]); 2] = [("a", [1.0, 1.0]), ("b", [9.0, 1.0])];

fn corners() -> [Goal; 2] {
    [goal([1.0, 9.0], None), goal([9.0, 9.0], None)]
}

#[test]
fn no_robot_is_released_until_all_have_been_seen() {
    let mut floor = Floor::new(&PAIR, &corners());
    floor.mute.push("b");
    (0..40).for_each(|_| floor.step());
    let answer = floor.bench.answer();
    assert_eq!((answer.status, answer.plan.routes.len()), (Status::NoPose, 2));
    assert!(
        floor.leg("a").is_empty() && answer.message.contains("\"b/base_link\""),
        "{}",
        answer.message
    );
    floor.mute.clear();
    assert_eq!(floor.run_to(Status::Completed).reached.len(), 2);
}

#[test]
fn a_robot_is_held_for_one_that_has_stalled_and_the_answer_says_so() {
    // Both go through one door.
    let mut floor = Floor::new(&[("a", [3.0, 5.0]), ("b", [1.0, 5.0])], &[]);
    floor.bench.play(wall(100));
    floor.bench.play(block(50, 46, 2, 8, 0));
    floor.stalled.push("a");
    floor.send(
        &[("a", [3.0, 5.0]), ("b", [1.0, 5.0])],
        &[goal([9.0, 4.0], Some("a")), goal([6.5, 5.0], Some("b"))],
    );
    floor.run_until(|floor| floor.bench.answer().message.contains("b waits for a"));
    let report = &floor.bench.answer().robots[1];
    assert_eq!((report.activity, &report.waits_for[..]), (Activity::Held, &["a".to_owned()][..]));
    floor.stalled.clear();
    assert_eq!(floor.run_to(Status::Completed).reached.len(), 2);
}

#[test]
fn the_goals_of_a_stuck_robot_go_to_another_and_the_status_is_not_ok() {
    let mut floor = Floor::new(&PAIR, &corners());
    floor.run_until(|floor| floor.places["b"][1] > 2.0);
    floor.stalled.push("b");
    let answer = floor.run_to(Status::Waiting);
    assert_eq!((answer.reached.len(), answer.robots[1].activity), (2, Activity::Stuck));
    assert!(answer.message.starts_with("waiting for robot b to move or be withdrawn"));
    floor.withdraw("b", false).unwrap();
    assert_eq!(floor.run_to(Status::Completed).robots[1].activity, Activity::Withdrawn);
}

#[test]
fn a_mission_sent_again_with_more_goals_and_robots_keeps_what_was_reached_and_released() {
    let mut floor = Floor::new(&PAIR, &corners());
    floor.run_until(|floor| floor.bench.answer().reached.len() == 2 && floor.leg("a").len() > 20);
    let frontier = *floor.leg("a").last().unwrap();
    floor.places.insert("c", [5.0, 1.0]);
    floor.send(
        &[PAIR[0], PAIR[1], ("c", [5.0, 1.0])],
        &[&corners()[..], &[goal([5.0, 3.0], None)]].concat(),
    );
    assert!(is_at(floor.leg("a").last().unwrap(), [frontier.x, frontier.y]));
    floor.run_until(|floor| !floor.leg("c").is_empty());
    assert_eq!(floor.run_to(Status::Completed).reached[2..], [2]);
}

#[test]
fn a_withdrawn_robot_is_kept_clear_of_until_it_has_left() {
    let goals = [goal([9.0, 9.0], Some("b")), goal([9.0, 1.0], Some("a"))];
    let mut floor = Floor::new(&PAIR, &goals);
    assert!(floor.withdraw("b", false).unwrap().ends_with("pinned to it: 1"));
    assert!(floor.withdraw("a", false).unwrap_err().contains("the fleet's last"));
    assert!(floor.withdraw("z", true).unwrap_err().contains("no robot \"z\""));
    floor.run_to(Status::Waiting);
    assert!(matches!(floor.bench.states()[..], [GoalState::Skipped, GoalState::Blocked(_)]));
    floor.withdraw("b", true).unwrap();
    assert_eq!(floor.run_to(Status::Completed).reached, [1]);
}

#[test]
fn a_robot_that_was_withdrawn_can_join_again_and_gets_its_goals_back() {
    let mut floor = Floor::new(&PAIR, &[goal([9.0, 9.0], Some("b")), goal([1.0, 9.0], None)]);
    let add = |floor: &mut Floor, name| {
        floor.bench.call(Command::AddRobot(framed("", member(name, [9.0, 1.0]))))
    };
    assert_eq!(add(&mut floor, "b").unwrap_err(), "robot b is in the fleet already");
    assert!(add(&mut floor, "no/name").unwrap_err().contains("no valid ROS name"));
    floor.withdraw("b", true).unwrap();
    add(&mut floor, "b").unwrap();
    assert_eq!(floor.run_to(Status::Completed).reached.len(), 2);
}

#[test]
fn robots_that_start_too_near_each_other_are_refused_until_one_is_moved() {
    let mut floor = Floor::new(&PAIR, &corners());
    floor.places.insert("b", [1.5, 1.0]);
    let message = &floor.run_to(Status::Unsafe).message;
    assert!(message.starts_with("robots a and b start 0.50 m apart, at (1.50, 1.00)"), "{message}");
    floor.places.insert("b", [2.0, 1.0]);
    assert_eq!(floor.run_to(Status::Completed).reached.len(), 2);
}

#[test]
fn a_leg_that_the_map_blocks_is_withdrawn_at_once() {
    let mut floor = Floor::new(&PAIR, &corners());
    floor.run_until(|floor| !floor.leg("a").is_empty());
    floor.bench.send(block(0, 40, 30, 2, 100));
    assert!(floor.leg("a").is_empty() && !floor.leg("b").is_empty());
    assert_eq!(floor.run_to(Status::Completed).reached.len(), 2);
}

#[test]
fn a_goal_is_skipped_if_a_driver_fails_at_it_but_not_if_it_fails_far_from_it() {
    let mut floor = Floor::new(&PAIR, &[goal([1.0, 9.0], Some("a")), goal([9.0, 4.0], Some("b"))]);
    floor.run_until(|floor| !floor.leg("a").is_empty());
    for robot in ["a", "b"] {
        let Order::Drive(leg) = floor.bench.state.instructions(robot).order else {
            panic!("{robot} stands")
        };
        let outcome = Some((leg.stop, Err("it is boxed in".into())));
        floor.bench.play(Event::Driver(DriverStatus {
            robot: robot.into(),
            outcome,
            ..DriverStatus::default()
        }));
    }
    floor.run_to(Status::Completed);
    assert_eq!(floor.bench.states(), [GoalState::Reached, GoalState::Failed]);
}

#[test]
fn without_a_separation_the_legs_are_withdrawn_and_the_routes_stay_as_planned() {
    let mut floor = Floor::new(&PAIR, &corners());
    floor.run_until(|floor| floor.places["a"][1] > 2.0);
    floor.bench.play(Event::Config(Config::default()));
    assert!(floor.leg("a").is_empty() && is_at(&floor.bench.path()[0], [1.0, 1.0]));
    assert_eq!(floor.bench.answer().robots[0].activity, Activity::Unfollowed);
}
