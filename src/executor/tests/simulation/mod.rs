//! A model robot drives the node's legs through doors that shut, poses that jump or die, messages
//! that are lost or overtaken, an operator's calls and restarts. `rules` judges every step.
//!
//! `PROPTEST_CASES` sets the number of runs.

mod messages;
mod rules;
mod site;

use fastrand::Rng;

use super::model_battery::{BatterySpec, GaugeSpec, ModelBattery};
use super::*;
use crate::{Goal, Heuristic, Laps, RobotType, Wait};
use messages::{Content, Heard, Message};
use rules::{RATE, Rules, Verdict, gap, place};

/// Steps in which things go wrong, and by which the mission must have ended.
const TROUBLE: u32 = 25 * RATE;
const LIMIT: u32 = 200 * RATE;
/// Metres in a step.
const STRIDE: f64 = 0.15;
/// Seconds from empty to full, for a robot that is stopped within so many metres of a charger.
const CHARGE_TIME: f64 = 10.0;
const DOCKED: f64 = 0.4;
/// Where `odom` lies on the map when the mission is made.
const ODOM: [f64; 3] = [1.0, -2.0, 0.0];

/// A fault that the node once had, brought back through its inputs to show that the rules see it.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Planted {
    NoPatience,
    PosesNeverAge,
    MapsInOrderOfArrival,
    NoStateFile,
    BatteryUnheard,
}

/// What localisation does, in place of telling the truth.
#[derive(Clone, Copy, PartialEq)]
enum Mishap {
    None,
    Shifted([f64; 3]),
    NoCorrections,
    Silent,
}

struct Simulation {
    rng: Rng,
    planted: Option<Planted>,
    step: u32,
    now: Now,
    config: Config,
    state: Executor,
    state_file: Option<Vec<u8>>,
    /// Each with the step at which it is due.
    jobs: Vec<(u32, Job)>,
    network: Vec<(u32, Message)>,
    sent: u32,
    /// The mission as it is sent, and the last whole map with the patches since.
    request: Box<Request>,
    latched_maps: Vec<Message>,
    doors: site::Doors,
    robot: [f64; 3],
    /// The leg that it last drove by, and how far along that it had come.
    passed: (Vec<[f64; 3]>, usize),
    odom: [f64; 3],
    mishap: Mishap,
    /// The steps at which it ends, and from which localisation may have another.
    mishap_ends: u32,
    settled: u32,
    battery: Option<ModelBattery>,
    rules: Rules,
}

fn any_mission(rng: &mut Rng, robot: [f64; 3]) -> Mission {
    let point = |[x, y, _]: [f64; 3]| Point::new(x, y);
    let count = rng.usize(1..=5);
    let goal = |_| {
        let wait = [Wait::Seconds(2.0), Wait::UntilResumed].get(rng.usize(..10)).copied();
        Goal { wait: wait.unwrap_or_default(), ..point(site::any_place(rng)).into() }
    };
    let goals: Vec<_> = (0..count).map(goal).collect();
    let (start, end) = (point(site::any_place(rng)), End::At(point(site::any_place(rng))));
    let start = rng.choice([None, Some(point(robot)), Some(start)]).unwrap();
    let robot =
        Robot { start, end: rng.choice([End::Any, End::Start, end]).unwrap(), ..Robot::default() };
    let (keep_order, laps) = (rng.bool(), Laps::Count(rng.choice([1, 1, 2]).unwrap()));
    Mission { keep_order, laps, ..Mission::fleet(vec![robot], goals) }
}

impl Simulation {
    fn new(seed: u64, planted: Option<Planted>) -> Self {
        let mut rng = Rng::with_seed(seed);
        let mut config = Config {
            robot_type: if rng.u8(..5) == 0 { RobotType::Aerial } else { RobotType::Ground },
            altitude: 1.5,
            land: rng.bool(),
            robot_radius: site::CELL,
            inflation_radius: if rng.bool() { 0.0 } else { 0.6 },
            heuristic: if rng.u8(..20) == 0 { Heuristic::Landmark } else { Heuristic::Octile },
            patience: f64::from(rng.u8(3..12)),
            state_file: "state.json".into(),
            ..Config::default()
        };
        let robot = site::any_place(&mut rng);
        let mission = any_mission(&mut rng, robot);
        let rules = Rules::new(config.clone(), mission.clone());
        match planted {
            Some(Planted::NoPatience) => config.patience = 0.0,
            Some(Planted::PosesNeverAge) => config.pose_timeout = 0.0,
            Some(Planted::NoStateFile) => config.state_file.clear(),
            _ => {}
        }
        let mut request = Box::new(Request::new("round".into(), framed("map", mission)));
        if rng.bool() {
            request.goal_frame = "odom".into();
            for Goal { point, .. } in &mut request.mission.goals {
                (point.x, point.y) = (point.x - ODOM[0], point.y - ODOM[1]);
            }
        }
        let now = Now { steady: Instant::now(), ros: EPOCH, is_simulated: true };
        let (jobs, network, latched_maps) = Default::default();
        Self {
            rng,
            planted,
            step: 0,
            now,
            config,
            state: Executor::new(now),
            state_file: None,
            jobs,
            network,
            sent: 0,
            request,
            latched_maps,
            doors: [false; 3],
            robot,
            passed: Default::default(),
            odom: ODOM,
            mishap: Mishap::None,
            mishap_ends: 0,
            settled: 0,
            battery: None,
            rules,
        }
    }

    /// No plan can save a robot that is carried off or shut out, so neither happens to this one.
    fn with_battery(mut self) -> Self {
        let Self { rng, request, config, .. } = &mut self;
        let interval = rng.choice([1, 5, 10]).unwrap();
        let gauge = Some(GaugeSpec { interval, resolution: 0.01, ..GaugeSpec::default() });
        let range = f64::from(rng.u8(40..60));
        let battery =
            ModelBattery::new(BatterySpec { range, drain: 1.2, gauge, ..BatterySpec::default() });
        // The manual asks for a reserve that covers the gauge's error. This gauge is a reading late.
        config.battery_reserve = 0.05 + 1.2 * STRIDE * f64::from(interval) / range;
        let chargers = (0..rng.usize(1..=2)).map(|_| site::any_place(rng));
        request.mission.chargers = chargers.map(|[x, y, _]| Point::new(x, y)).collect();
        request.mission.charge_time = CHARGE_TIME;
        request.mission.robots[0].range = Some(range);
        request.mission.laps = Laps::Count(rng.u32(1..=3));
        Self { battery: Some(battery), ..self }
    }

    fn use_battery(&mut self, before: [f64; 3]) -> Verdict {
        let Some(battery) = &mut self.battery else { return Ok(()) };
        let mut chargers = self.request.mission.chargers.iter();
        let is_docked = chargers.any(|at| gap([at.x, at.y, 0.0], self.robot) <= DOCKED);
        let (metres, seconds) = (gap(before, self.robot), 1.0 / f64::from(RATE));
        battery.step(
            metres,
            seconds,
            (is_docked && metres < 1e-9).then_some(seconds / CHARGE_TIME),
        )?;
        match battery.reading(self.step, &mut self.rng) {
            Some(reading) if self.planted != Some(Planted::BatteryUnheard) => {
                self.handle(Event::Battery(String::new(), reading))
            }
            _ => Ok(()),
        }
    }

    fn run(&mut self) -> Verdict {
        self.publish_map(Content::Map(self.doors));
        self.start_node()?;
        let is_traced = std::env::var_os("TRACE").is_some();
        while self.step < TROUBLE || !self.has_ended() {
            if self.step == LIMIT * if self.battery.is_some() { 3 } else { 1 } {
                return Err("the mission ends".into());
            }
            self.step += 1;
            self.now.steady += Duration::from_secs(1) / RATE;
            self.now.ros += 1.0 / f64::from(RATE);
            let before = self.robot;
            self.drive();
            self.use_battery(before)?;
            if self.step < TROUBLE {
                self.make_trouble()?;
            } else if self.step.is_multiple_of(RATE) {
                self.call(Command::Resume)?;
            }
            self.rules.note_truth(self.robot, self.mishap == Mishap::None);
            self.publish_tf();
            if is_traced {
                let charge = self.battery.as_ref().map(|battery| battery.charge);
                let level = self.state.robots.single().battery.level();
                let Self { step, robot, doors, rules, .. } = self;
                println!(
                    "{step} {robot:.2?} {charge:.2?} {level:.3?} {doors:?} {}",
                    rules.answer.message
                );
            }
            self.deliver()?;
            self.rules.check_standing_leg(self.now.ros)?;
        }
        Ok(())
    }

    /// With the site divided for good, the end may be out of reach.
    fn has_ended(&self) -> bool {
        match self.rules.answer.status {
            Status::Completed | Status::GoalUnreachable => true,
            Status::EndUnreachable => site::is_divided(self.doors),
            _ => self.rules.is_cleared,
        }
    }

    fn one_in(&mut self, steps: u32) -> bool {
        self.rng.u32(..steps) == 0
    }

    fn make_trouble(&mut self) -> Verdict {
        let door = self.rng.usize(..3);
        let mut doors = self.doors;
        doors[door] ^= true;
        if self.one_in(15) && self.battery.is_none() && !site::is_in_a_wall(doors, self.robot) {
            self.doors = doors;
            let is_whole = self.one_in(3);
            self.publish_map(if is_whole {
                Content::Map(doors)
            } else {
                Content::Door(door, doors[door])
            });
        }
        let has_ended = self.has_ended();
        match self.rng.u32(..600) {
            0..3 => self.call(Command::Pause)?,
            3..20 => self.call(Command::Resume)?,
            20..22 if self.rules.answer.status != Status::Charging => self.call(Command::Skip)?,
            22 if self.one_in(4) && !self.rules.answer.goals.is_empty() => {
                self.call(Command::Clear)?;
            }
            23..30 if !has_ended && !self.rules.answer.goals.is_empty() => {
                let again = self.mission(false);
                self.hand_over(again)?;
            }
            30..60 if self.step >= self.settled && !self.rules.answer.goals.is_empty() => {
                self.upset_robot()?;
            }
            _ => {}
        }
        Ok(())
    }

    /// One thing at a time: a node cannot tell that its very first pose is wrong, say.
    fn upset_robot(&mut self) -> Verdict {
        let (target, elsewhere) =
            (self.rules.leg.last().map(place), site::any_place(&mut self.rng));
        let is_current =
            self.rules.heard.pose().is_some_and(|(_, stamp)| self.now.ros - stamp < 0.25);
        let shift = |to: [f64; 3]| [to[0] - self.robot[0], to[1] - self.robot[1], 0.0];
        self.mishap_ends = self.step;
        match (self.rng.u8(..6), target.map(shift)) {
            (0, Some(shift)) if is_current && gap(shift, [0.0; 3]) > 2.5 => {
                (self.mishap, self.mishap_ends) =
                    (Mishap::Shifted(shift), self.step + self.rng.u32(1..5));
            }
            (1, _) => {
                (self.mishap, self.mishap_ends) =
                    (Mishap::NoCorrections, self.step + self.rng.u32(..60));
            }
            (2, _) => {
                (self.mishap, self.mishap_ends) = (Mishap::Silent, self.step + self.rng.u32(..60));
            }
            (3, _) if self.battery.is_none() => {
                // Carried off, which localisation sees and odometry does not.
                let shift = shift(elsewhere);
                self.odom = std::array::from_fn(|axis| self.odom[axis] + shift[axis]);
                self.robot = [elsewhere[0], elsewhere[1], self.robot[2]];
            }
            (4, _) if self.now.ros > EPOCH && self.battery.is_none() => {
                (self.now.ros, self.robot, self.odom) = (0.1, elsewhere, ODOM);
                self.network.clear();
                self.rules.heard.forget_links();
                self.publish_map(Content::Map(self.doors));
            }
            _ => self.start_node()?,
        }
        self.settled = self.mishap_ends + 2 * RATE;
        Ok(())
    }

    /// Follows the leg from its nearest pose, as a controller would, and stops at a shut door.
    fn drive(&mut self) {
        let leg: Vec<_> = self.rules.leg.iter().map(place).collect();
        let distance = |&index: &usize| gap(self.robot, leg[index]);
        // Once it can no longer be carried off, it does not look back at the poses that it has passed.
        let first = if self.step >= TROUBLE && self.passed.0 == leg { self.passed.1 } else { 0 };
        let Some(nearest) = (first..leg.len()).min_by(|a, b| distance(a).total_cmp(&distance(b)))
        else {
            return;
        };
        let ahead = (nearest + 1).min(leg.len() - 1);
        let share = (STRIDE / distance(&ahead)).min(1.0);
        let next = std::array::from_fn(|axis| {
            self.robot[axis] + share * (leg[ahead][axis] - self.robot[axis])
        });
        if distance(&nearest) < 2.0 && !site::is_in_a_wall(self.doors, next) {
            self.robot = next;
        }
        self.passed = (leg, nearest);
    }

    fn message(&mut self, content: Content) -> Message {
        self.sent += 1;
        // Messages of one step have stamps of their own.
        Message { number: self.sent, stamp: self.now.ros + 1e-8 * f64::from(self.sent), content }
    }

    fn mission(&mut self, is_latched: bool) -> Message {
        self.message(Content::Mission(
            self.request.clone(),
            Envelope { fingerprint: 1, is_latched },
        ))
    }

    fn publish_map(&mut self, content: Content) {
        if matches!(content, Content::Map(_)) {
            self.latched_maps.clear();
        }
        let message = self.message(content);
        self.latched_maps.push(message.clone());
        let delay = if self.one_in(3) { self.rng.u32(..20) } else { 0 };
        self.network.push((self.step + delay, message));
    }

    fn publish_tf(&mut self) {
        if self.step >= self.mishap_ends {
            self.mishap = Mishap::None;
        }
        let shift = if let Mishap::Shifted(shift) = self.mishap { shift } else { [0.0; 3] };
        let correction =
            Content::Correction(std::array::from_fn(|axis| self.odom[axis] + shift[axis]));
        let odometry =
            Content::Odometry(std::array::from_fn(|axis| self.robot[axis] - self.odom[axis]));
        let links = match self.mishap {
            Mishap::Silent => vec![],
            Mishap::NoCorrections => vec![odometry],
            _ => vec![correction, odometry],
        };
        let is_lossy = self.step < TROUBLE && self.mishap == Mishap::None;
        for content in links {
            let delay = if is_lossy && self.one_in(10) { self.rng.u32(1..4) } else { 0 };
            if !(is_lossy && self.one_in(10)) {
                let message = self.message(content);
                self.network.push((self.step + delay, message));
            }
        }
    }

    /// Kills the node if there is one, and starts another, which finds what is latched.
    fn start_node(&mut self) -> Verdict {
        (self.state, self.rules.heard) = (Executor::new(self.now), Heard::default());
        self.jobs.clear();
        self.network.clear();
        self.handle(Event::Tick)?;
        if self.rules.answer.status != Status::Idle || !self.rules.leg.is_empty() {
            return Err("a starting node says IDLE".into());
        }
        if let Some(json) = &self.state_file {
            let snapshot = Snapshot::from_json(str::from_utf8(json).unwrap())?;
            self.handle(Event::Restore(snapshot.into()))?;
        }
        self.handle(Event::Config(self.config.clone()))?;
        let due = [(); 3].map(|()| self.step + self.rng.u32(..8));
        for (index, message) in self.latched_maps.iter().enumerate() {
            self.network.push((due[index.min(1)], message.clone()));
        }
        let mission = self.mission(true);
        self.network.push((due[2], mission));
        Ok(())
    }

    fn deliver(&mut self) -> Verdict {
        let step = self.step;
        let arrived: Vec<_> = self.network.extract_if(.., |(due, _)| *due <= step).collect();
        arrived.into_iter().try_for_each(|(_, message)| self.hand_over(message))?;
        self.handle(Event::Tick)?;
        while let Some(index) = self.jobs.iter().position(|(due, _)| *due <= step) {
            let (_, job) = self.jobs.remove(index);
            self.handle(Event::Done(job.run()))?;
        }
        Ok(())
    }

    fn hand_over(&mut self, message: Message) -> Verdict {
        self.rules.note(&message);
        let mut event = message.into_event();
        if let Event::Map(_, sent) | Event::Patch(_, sent) = &mut event {
            sent.stamp.take_if(|_| self.planted == Some(Planted::MapsInOrderOfArrival));
        }
        self.handle(event)
    }

    fn handle(&mut self, event: Event) -> Verdict {
        let effects = self.state.handle(event, self.now);
        self.carry_out(effects)
    }

    fn call(&mut self, command: Command) -> Verdict {
        let rules = &mut self.rules;
        match command {
            Command::Pause => rules.is_paused = true,
            Command::Resume if rules.is_paused => rules.is_paused = false,
            Command::Clear => rules.is_cleared = true,
            _ => rules.to_stay = 0,
        }
        let (_, effects) = self.state.command(command, self.now);
        self.carry_out(effects)
    }

    fn carry_out(&mut self, effects: Vec<Effect>) -> Verdict {
        for effect in effects {
            match effect {
                Effect::Run(job) => {
                    let delay = if self.one_in(4) { self.rng.u32(1..6) } else { 0 };
                    self.jobs.push((self.step + delay, job));
                }
                Effect::Show { answer, leg } => self.rules.on_answer(answer, leg, self.now.ros)?,
                Effect::TrimLeg(leg) => self.rules.on_leg(leg, self.now.ros)?,
                Effect::Save(snapshot) => self.state_file = Some(snapshot.to_json()),
                Effect::Report(_)
                | Effect::Refuse(_)
                | Effect::Reply(..)
                | Effect::RobotLeg(..)
                | Effect::Tasks(_)
                | Effect::CallAction(_)
                | Effect::CancelAction(_)
                | Effect::DropAction(_)
                | Effect::Watch(_) => {}
            }
        }
        Ok(())
    }
}

/// The rule that a run breaks, with where and when.
fn breach(seed: u64, simulation: &mut Simulation) -> Option<String> {
    let rule = simulation.run().err()?;
    let Simulation { step, robot, rules, .. } = simulation;
    Some(format!(
        "{rule}: seed {seed}, step {step}, at {robot:.2?}, after {:?}",
        rules.answer.message
    ))
}

#[test]
fn the_rules_hold_at_every_step() {
    run_all(300, |seed| breach(seed, &mut Simulation::new(seed, None)).map_or(Ok(()), Err));
}

/// No way in the site is longer than 14 m, or 17 with a take-off and a landing.
#[test]
fn a_battery_that_drains_a_fifth_faster_strands_no_robot() {
    let have_charged = run_all(150, |seed| {
        let mut simulation = Simulation::new(seed, None).with_battery();
        breach(seed, &mut simulation).map_or(Ok(()), Err)?;
        let (battery, answer) = (simulation.battery.unwrap(), simulation.rules.answer);
        let is_lost = |goal: &GoalProgress| matches!(goal.state, GoalState::Abandoned(_));
        if battery.spec.range >= 45.0 && answer.progress.iter().any(is_lost) {
            return Err(format!("a goal within range is reached: seed {seed}"));
        }
        Ok(battery.has_charged)
    });
    assert!(3 * have_charged.iter().filter(|&&it| it).count() > have_charged.len());
}

#[test]
fn each_planted_fault_breaks_its_rule() {
    for (planted, rule) in [
        (Planted::NoPatience, "nothing is given up before"),
        (Planted::PosesNeverAge, "a leg goes when the pose is old"),
        (Planted::MapsInOrderOfArrival, "a route is clear on the newest map"),
        (Planted::NoStateFile, "reached goals stay reached"),
        (Planted::BatteryUnheard, "no robot is stranded"),
    ] {
        let mut breaches = (0..3000).filter_map(|seed| {
            let plain = Simulation::new(seed, Some(planted));
            breach(
                seed,
                &mut if planted == Planted::BatteryUnheard { plain.with_battery() } else { plain },
            )
        });
        assert!(breaches.any(|breach| breach.starts_with(rule)), "{planted:?} goes unseen");
    }
}
