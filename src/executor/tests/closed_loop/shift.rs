//! A warehouse's working day: 20 robots with a capacity of 3 and imperfect gauges share 6 chargers, while
//! they stall and the node restarts. There are always more orders than they can serve.
//!
//! `SHIFT_MINUTES=480` runs a whole shift. That needs an optimised build.

use std::collections::{BTreeSet, VecDeque};

use fastrand::Rng;

use super::super::model_battery::{BatterySpec, GaugeSpec};
use super::ledger::Fate;
use super::scenario::{
    CELL, ChargerSpec, Incident, Place, RobotSpec, Scenario, Site, TaskSpec, Xy,
};
use super::{RATE, Simulation, Verdict, steps};
use crate::executor::{Activity, Receipt, TaskState};

const ROBOTS: usize = 20;
const OPEN_ORDERS: usize = 300;
/// New orders come in batches, so many seconds apart.
const BATCHES: f64 = 10.0;
/// A robot that has a leg makes some way within this many seconds, and the fleet serves some order.
const LONGEST_STANDSTILL: f64 = 300.0;

#[derive(Clone, Copy, PartialEq)]
enum Dispatch {
    /// All orders are submitted as they come.
    Ours,
    /// The oldest order is given to the nearest robot that has none.
    NearestFreeRobot,
}

/// 44 by 30 metres, with twelve racks. The robots park at the south wall and charge at the north wall.
fn warehouse() -> Scenario {
    let mut site = Site { size: [220, 150], ..Site::default() };
    for (left, bottom) in (0..4).flat_map(|row| [40, 90, 140].map(|left| (left, 38 + 23 * row))) {
        site.walls.push([left, bottom, 36, 6]);
    }
    let mut rng = Rng::with_seed(1);
    let robot = |index: usize| {
        let gauge = GaugeSpec {
            interval: 10,
            resolution: [0.01, 0.01, 0.05][index % 3],
            noise: [0.0, 0.01][index % 2],
            sag: [0.0, 0.0, 0.0, 0.04][index % 4],
            surface: [0.0, 0.0, 0.0, 0.06][index % 4],
            glitches: [0, 0, 0, 0, 23][index % 5],
            counts_to_100: index % 7 == 6,
            has_status: index.is_multiple_of(2),
        };
        let battery = BatterySpec {
            range: 3000.0,
            charge: 0.2 + 0.7 * rng.f64(),
            drain: 1.0 + 0.15 * rng.f64(),
            idle_drain: 2e-5,
            limit: if index % 10 == 9 { 0.8 } else { 1.0 },
            gauge: Some(gauge),
        };
        RobotSpec {
            start: [3.0 + 2.0 * index as f64, 1.2],
            returns: true,
            speed: 1.0,
            pose_noise: 0.02,
            battery: Some(battery),
            ..RobotSpec::default()
        }
    };
    let charger = |index: usize| {
        let x = 7.0 + 6.0 * index as f64;
        ChargerSpec { at: [x, 28.4], dock: Some([x, 29.0]), delay: 1.0, is_dead: false }
    };
    Scenario {
        site,
        patience: 30.0,
        battery_reserve: 0.15,
        capacity: Some(3.0),
        robots: (0..ROBOTS).map(robot).collect(),
        chargers: (0..6).map(charger).collect(),
        charge_time: 900.0,
        ..Scenario::default()
    }
}

/// From a place in front of any rack to one of the 16 stations at the west and east walls.
fn any_order(site: &Site, rng: &mut Rng) -> TaskSpec {
    let [left, bottom, _, height] =
        site.walls[rng.usize(..site.walls.len())].map(|cells| f64::from(cells) * CELL);
    let from = [
        left + 0.9 + 1.8 * f64::from(rng.u8(..4)),
        if rng.bool() { bottom - 0.6 } else { bottom + height + 0.6 },
    ];
    let to: Xy = [if rng.bool() { 1.0 } else { 43.0 }, 6.0 + 2.6 * f64::from(rng.u8(..8))];
    TaskSpec { from: Some(from), to, ..TaskSpec::default() }
}

struct Shift {
    simulation: Simulation,
    dispatch: Dispatch,
    /// The orders and the troubles are the same for both ways to dispatch.
    order_rng: Rng,
    trouble_rng: Rng,
    orders: usize,
    /// The orders that have not been submitted, oldest first.
    queue: VecDeque<(String, TaskSpec)>,
    /// The step at which each open order has come, and the most steps that one has taken.
    open: Vec<(String, u32)>,
    longest: u32,
    last_delivery: u32,
    /// The most goals that the mission has had, and the most bytes of the state file.
    most_goals: usize,
    most_bytes: usize,
}

impl Shift {
    fn run(dispatch: Dispatch, minutes: u32) -> Self {
        let mut shift = Self {
            simulation: Simulation::new(warehouse()),
            dispatch,
            order_rng: Rng::with_seed(2),
            trouble_rng: Rng::with_seed(3),
            orders: 0,
            queue: VecDeque::new(),
            open: Vec::new(),
            longest: 0,
            last_delivery: 0,
            most_goals: 0,
            most_bytes: 0,
        };
        let began = std::time::Instant::now();
        for step in 0..minutes * 60 * RATE {
            if let Err(rule) = shift.step(step) {
                panic!("{rule}: {}", shift.simulation.describe());
            }
            if (step + 1) % (10 * 60 * RATE) == 0 {
                shift.report(began.elapsed().as_secs());
            }
        }
        shift
    }

    fn step(&mut self, step: u32) -> Verdict {
        if step.is_multiple_of(steps(BATCHES)) {
            self.take_orders()?;
        }
        if self.dispatch == Dispatch::Ours {
            let tasks: Vec<_> =
                self.queue.drain(..).map(|(id, spec)| self.simulation.task(&id, &spec)).collect();
            if !tasks.is_empty() {
                assert!(
                    self.simulation.submit_all(tasks).iter().all(|it| *it == Receipt::Accepted)
                );
            }
        } else if step.is_multiple_of(5) {
            self.give_to_free_robots();
        }
        let (rng, simulation) = (&mut self.trouble_rng, &mut self.simulation);
        if rng.u32(..steps(60.0)) == 0 {
            simulation.apply(Incident::Stall {
                robot: rng.usize(..ROBOTS),
                seconds: 5.0 + 40.0 * rng.f64(),
            });
        }
        if step % steps(1800.0) == steps(100.0) {
            simulation.restart();
        }
        simulation.step()
    }

    /// Also checks that no order is lost, and that the fleet works.
    fn take_orders(&mut self) -> Verdict {
        let (simulation, now) = (&self.simulation, self.simulation.step);
        self.open.retain(|(id, came)| {
            let Some(&Fate::Served(step)) = simulation.ledger.fates.get(id) else { return true };
            self.longest = self.longest.max(step - came);
            self.last_delivery = self.last_delivery.max(step);
            false
        });
        simulation.check_tasks()?;
        if let Some(task) =
            simulation.bench.tasks.iter().find(|it| it.has_ended() && it.state != TaskState::Done)
        {
            return Err(format!("no task fails, but {task:?} does"));
        }
        if now > self.last_delivery + steps(LONGEST_STANDSTILL) {
            return Err("the fleet keeps delivering".into());
        }
        while self.open.len() < OPEN_ORDERS {
            self.orders += 1;
            let id = format!("order{}", self.orders);
            self.open.push((id.clone(), now));
            self.queue.push_back((id, any_order(&simulation.scenario.site, &mut self.order_rng)));
        }
        let mission = simulation.bench.state.store.current.as_ref();
        self.most_goals = self.most_goals.max(mission.map_or(0, |it| it.mission().goals.len()));
        if now.is_multiple_of(steps(60.0)) {
            self.most_bytes = self.most_bytes.max(simulation.bench.snapshot.to_json().len());
        }
        Ok(())
    }

    fn give_to_free_robots(&mut self) {
        let simulation = &mut self.simulation;
        let Some(answer) = simulation.bench.shown.last() else { return };
        let mission = simulation.bench.state.store.current.as_ref().unwrap();
        let working =
            mission.progress.pending().filter_map(|goal| mission.index_of(mission.robot_of(goal)?));
        let working: BTreeSet<_> = working.collect();
        let is_free = |index: &usize| {
            let activity = answer.robots.get(*index).map(|robot| robot.activity);
            !working.contains(index)
                && !matches!(activity, Some(Activity::Charging | Activity::Stuck))
        };
        let mut free: Vec<_> = (0..ROBOTS).filter(is_free).collect();
        while !free.is_empty()
            && let Some((id, mut order)) = self.queue.pop_front()
        {
            let gap = |robot: usize| {
                (simulation.robots[robot].at - Place::from(order.from.unwrap())).norm()
            };
            free.sort_by(|&a, &b| gap(b).total_cmp(&gap(a)));
            order.robot = free.pop();
            assert_eq!(simulation.submit(&id, &order), Receipt::Accepted);
        }
    }

    fn report(&self, seconds: u64) {
        let simulation = &self.simulation;
        let charges =
            simulation.robots.iter().flat_map(|robot| &robot.battery).map(|battery| battery.charge);
        let status = std::fs::read_to_string("/proc/self/status").unwrap_or_default();
        let memory =
            status.lines().find_map(|line| line.strip_prefix("VmRSS:")).unwrap_or_default().trim();
        println!(
            "minute {}: {} delivered, the longest in {} s; {:.1} km; least charge {:.2}; at most {} goals and a \
             state file of {} kB; {memory} in use after {seconds} s",
            simulation.step / RATE / 60,
            simulation.ledger.served(),
            self.longest / RATE,
            simulation.robots.iter().map(|robot| robot.driven).sum::<f64>() / 1000.0,
            charges.fold(1.0, f64::min),
            self.most_goals,
            self.most_bytes / 1000,
        );
    }
}

#[test]
fn a_shift_loses_no_task_and_delivers_more_than_nearest_free_robot_dispatch() {
    let minutes = std::env::var("SHIFT_MINUTES").map_or(3, |text| text.parse().unwrap());
    let ours = Shift::run(Dispatch::Ours, minutes);
    assert!(ours.most_goals <= 5 * OPEN_ORDERS && ours.most_bytes < 1_000_000);
    let [ours, theirs] = [ours, Shift::run(Dispatch::NearestFreeRobot, minutes)]
        .map(|it| it.simulation.ledger.served());
    println!("{ours} deliveries against {theirs}");
    assert!(ours as f64 >= 1.3 * theirs as f64);
}
