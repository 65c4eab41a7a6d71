//! How much charge a robot has, how fast it uses that, and whether it has enough to go on.
//!
//! The battery's readings say, once there are any. Until then, the metres driven and the time at a
//! charger do.

use std::time::{Duration, Instant};

use super::charge::{Level, MOST_DRAIN, NEARLY_FULL, Reading};
use super::localization::distance;
use crate::executor::mission::TrackedMission;
use crate::executor::world::World;
use crate::mission::{Limits, RANGES};
use crate::{Point, Robot};

/// The least reserve of a robot that is followed. Readings are coarse and late, and no robot drives
/// just its path.
const LEAST_RESERVE: f64 = 0.05;
/// A robot is planned for again once it will arrive with this much less than planned, or this much
/// more.
const SHORTFALL: f64 = 0.015;
const SURPLUS: f64 = 0.1;
/// It charges this much more than the plan needs, but not the last of what the battery holds.
const HEADROOM: f64 = 0.03;
const UNFILLED: f64 = 0.01;
/// The share of the range after which what was seen of the drain counts as much as what was given.
const PRIOR: f64 = 0.03;
/// A reading that is this much further from the last than driving explains is a step, as of a gauge
/// that corrects itself or a new battery. It says nothing of the drain.
const STEP: f64 = 0.025;
/// A robot has moved once it is this many metres on, and stands if it has not for this long.
const STRIDE: f64 = 0.1;
const COASTING: Duration = Duration::from_secs(3);
/// A reading that is older than this is not used.
const OLD: Duration = Duration::from_secs(60);
/// A robot does not charge if it gains nothing for this long, or for this share of `charge_time`.
const STALL: (Duration, f64) = (Duration::from_secs(60), 0.03);

/// With when it came, unless that is too long ago.
pub fn last_reading(robot: &str, world: &World) -> Option<(Reading, Instant)> {
    world.batteries.get(robot).copied().filter(|&(_, time)| world.clock.steady() < time + OLD)
}

#[derive(Clone)]
struct Charging {
    /// The mission times of the last look, and of the last gain with the charge then.
    looked: Duration,
    gained: (Duration, f64),
    is_stalled: bool,
}

#[derive(Clone, Default)]
pub struct BatteryMonitor {
    /// `None` for a robot with no range.
    level: Option<Level>,
    range: f64,
    /// Where it was last seen to move, and the mission time.
    moved: Option<(Point, Duration)>,
    /// The last reading that was taken, and whether that came since it moved.
    reading: Option<(Reading, Instant)>,
    is_read: bool,
    /// The charge at which the next sample of the drain begins, and the metres driven since.
    sample: Option<(f64, f64)>,
    /// The charge used and the range driven, of which the oldest fades.
    sums: [f64; 2],
    /// By how much it will fall short of its plan, and whether it has asked for another.
    shortfall: f64,
    has_asked: bool,
    charging: Option<Charging>,
}

impl BatteryMonitor {
    /// `kept` is what the mission's progress holds, which is nothing at its start.
    pub fn update(
        &mut self,
        robot: &Robot,
        kept: &mut Option<Level>,
        pose: Option<&Point>,
        world: &World,
    ) {
        let Some(range) = robot.range else { return *self = Self::default() };
        let mut level =
            self.level.filter(|_| kept.is_some()).unwrap_or_else(|| self.begin(robot, *kept));
        let now = world.clock.mission_time();
        if let Some(pose) = pose {
            let share = self.move_to(pose, now) / range;
            // A reading that came meanwhile has counted most of that.
            if share > 0.0 && !std::mem::take(&mut self.is_read) {
                level.charge = (level.charge - share * level.drain).max(0.0);
            }
        }
        let is_new =
            |&(_, time): &(Reading, Instant)| self.reading.is_none_or(|last| time > last.1);
        if let Some((reading, time)) = last_reading(&robot.name, world).filter(is_new) {
            level.drain = self.learn(reading.charge, range, now);
            (level.charge, level.is_measured) = (reading.charge, true);
            level.capacity = level.capacity.max(reading.charge);
            (self.reading, self.is_read) = (Some((reading, time)), true);
        }
        (self.level, self.range, *kept) = (Some(level), range, Some(level.rounded()));
    }

    /// What was learnt of the drain outlives a mission.
    fn begin(&mut self, robot: &Robot, kept: Option<Level>) -> Level {
        let fresh = Level { charge: 1.0, drain: 1.0, capacity: 1.0, is_measured: false };
        let before = self.level.unwrap_or(fresh);
        let level =
            kept.unwrap_or(Level { charge: robot.charge.unwrap_or(before.charge), ..before });
        let weight = if level.is_measured { 3.0 * PRIOR } else { PRIOR };
        *self = Self { sums: [weight * level.drain, weight], ..Self::default() };
        level
    }

    /// Returns the metres moved. What it drove while its pose was lost counts as a straight line.
    fn move_to(&mut self, pose: &Point, now: Duration) -> f64 {
        let (at, time) = self.moved.get_or_insert_with(|| (pose.clone(), now));
        let metres = distance(at, pose);
        if metres < STRIDE {
            return 0.0;
        }
        // The sample began anew while it seemed to stand.
        self.sample.take_if(|_| now >= *time + COASTING && metres > 2.0 * STRIDE);
        self.sample.iter_mut().for_each(|(_, driven)| *driven += metres);
        self.moved = Some((pose.clone(), now));
        metres
    }

    /// Returns the drain, which is never taken to be less than was given. What a robot uses while it
    /// stands is no part of that, but poses may lag, so a sample waits for them.
    fn learn(&mut self, charge: f64, range: f64, now: Duration) -> f64 {
        let may_move = self.moved.as_ref().is_some_and(|(_, time)| now < *time + COASTING);
        match self.sample.filter(|_| self.charging.is_none()) {
            Some((_, 0.0)) if may_move => {}
            sample => {
                let (used, driven) = sample.map_or((0.0, 0.0), |it| (it.0 - charge, it.1 / range));
                if driven > 0.0 && (-STEP..=STEP + MOST_DRAIN * driven).contains(&used) {
                    let sums = [self.sums[0] + used, self.sums[1] + driven];
                    self.sums = sums.map(|sum| sum / sums[1].max(1.0));
                }
                self.sample = Some((charge, 0.0));
            }
        }
        (self.sums[0] / self.sums[1]).clamp(1.0, MOST_DRAIN)
    }

    pub fn percent(&self) -> Option<u8> {
        self.level.map(|level| (100.0 * level.charge).round() as u8)
    }

    /// The level that plans count on. For a robot that is neither read nor seen, they keep the mission's.
    fn followed_level(&self) -> Option<Level> {
        self.level.filter(|level| level.is_measured || self.moved.is_some())
    }

    /// Gives a robot its battery as it will be after so many more metres. A small shortfall is left to
    /// the reserve, or each plan would undo the last.
    pub fn describe(&self, robot: &mut Robot, metres: f64, mission: &TrackedMission) {
        let Some(level) = self.followed_level() else { return };
        let (range, credit) =
            (self.range / level.drain, Some(self.shortfall).filter(|it| *it < SHORTFALL));
        robot.charge =
            Some((level.charge - metres / range + credit.unwrap_or(0.0).max(0.0)).clamp(0.0, 1.0));
        robot.range = Some(range.max(*RANGES.start()));
        let has_work = mission.progress.pending().next().is_some() || !mission.is_last_lap();
        robot.limits = Some(Limits {
            least_reserve: LEAST_RESERVE,
            most_charge: level.capacity - UNFILLED,
            has_work,
        });
    }

    /// Notes that the plan which was asked for has come.
    pub fn on_planned(&mut self) {
        self.has_asked = false;
    }

    /// Whether to ask for a new plan, given that this one has `left` after so many more metres.
    pub fn strays_from(&mut self, metres: f64, left: f64, world: &World) -> bool {
        let Some(level) = self.followed_level() else { return false };
        self.shortfall = left - (level.charge - metres * level.drain / self.range).max(0.0);
        // A robot stops short of its stops, or cuts them off.
        let slack = 2.0 * world.config.reached_radius / self.range;
        let strays =
            !(-SURPLUS - slack..SHORTFALL + slack.min(SHORTFALL)).contains(&self.shortfall);
        strays && !std::mem::replace(&mut self.has_asked, true)
    }

    /// What the robot charges to where its plan has it charge to `needed`.
    pub fn target(&self, needed: f64) -> f64 {
        let headroom = if self.is_stalled() { 0.0 } else { HEADROOM };
        (needed + headroom).min(self.level.map_or(1.0, |level| level.capacity) - UNFILLED)
    }

    pub fn has_enough(&self, needed: f64) -> bool {
        self.level.is_none_or(|level| level.charge + 1e-6 >= self.target(needed))
    }

    /// Notes whether the robot stands at a charger to charge.
    pub fn set_charging(&mut self, is_charging: bool, charge_time: f64, world: &World) {
        let now = world.clock.mission_time();
        let Some(level) = self.level.as_mut().filter(|_| is_charging) else {
            return self.charging = None;
        };
        let begun = Charging { looked: now, gained: (now, level.charge), is_stalled: false };
        let charging = self.charging.get_or_insert(begun);
        let seconds =
            now.saturating_sub(std::mem::replace(&mut charging.looked, now)).as_secs_f64();
        if !level.is_measured {
            let gain = if charge_time > 0.0 { seconds / charge_time } else { 1.0 };
            level.charge = (level.charge + gain).min(1.0);
        }
        if level.charge > charging.gained.1 + 0.002 {
            charging.gained = (now, level.charge);
        }
        charging.is_stalled =
            now > charging.gained.0 + STALL.0.max(Duration::from_secs_f64(STALL.1 * charge_time));
        let says_full = self.reading.is_some_and(|(reading, _)| reading.is_full);
        if (charging.is_stalled && level.charge >= NEARLY_FULL[0])
            || (says_full && level.charge >= NEARLY_FULL[1])
        {
            level.capacity = level.charge;
        }
        self.shortfall = 0.0;
    }

    /// Whether it stands at a charger, and has gained nothing for too long.
    pub fn is_stalled(&self) -> bool {
        self.charging.as_ref().is_some_and(|charging| charging.is_stalled)
    }
}
