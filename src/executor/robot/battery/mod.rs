//! How much charge a robot has, how fast it uses that, and whether it has enough to go on.
//!
//! Dead reckoning predicts the charge from the metres driven and the time. The gauge corrects that
//! prediction, as long as it sends readings.

mod charging;
mod drain;
mod gauge;
mod level;
#[cfg(test)]
mod tests;

use std::time::Duration;

pub use charging::ChargeState;
use charging::{ChargeProgress, LOWEST_LIMIT, USUAL_CHARGE_TIME};
use drain::{DrainEstimator, Interval};
use gauge::{Gauge, Usage, WINDOW};
pub use gauge::{Reading, Supply};
pub use level::Level;

use super::localization::{PoseMonitor, distance};
use crate::mission::{Limits, RANGES};
use crate::{Config, Point, Robot};

/// The least reserve of a robot that is followed. Readings are coarse and late, and no robot drives
/// just its path.
const LEAST_RESERVE: f64 = 0.05;
/// A robot is replanned once it will arrive with this much less than planned.
pub const SHORTFALL: f64 = 0.015;
/// It charges this much more than the plan needs, by dead reckoning and by a gauge.
const HEADROOM: f64 = 0.03;
const GAUGE_HEADROOM: f64 = 0.08;
const GAUGE_LEAVING_MARGIN: f64 = 0.05;
/// It does not wait for the last of what the battery holds.
const UNFILLED: f64 = 0.01;
/// Dead reckoning counts a charge above this level at half the rate.
const TAPER: f64 = 0.9;
/// It counts as stopped this long after it has last moved.
const STOPPED: Duration = Duration::from_secs(1);
/// A drop of the gauge in this much time after the robot has driven off a charger counts as sag, up to
/// this share.
const DEPARTURE: Duration = Duration::from_secs(8);
const MOST_SAG: f64 = 0.2;
/// A robot that seemed to be stopped for this long, and then makes a long step, has driven unseen.
const POSE_GAP: Duration = Duration::from_millis(400);

/// The time after a charge in which the gauge comes under load.
struct Departure {
    /// The charge that the robot left with, plus the usage up to then.
    level: f64,
    driving_since: Option<Duration>,
}

/// All times are mission times.
#[derive(Default)]
pub struct BatteryMonitor {
    /// `None` for a robot with no range.
    level: Option<Level>,
    range: f64,
    charge_time: f64,
    gauge: Gauge,
    drain: DrainEstimator,
    usage: Usage,
    /// Where and when the robot was last seen to move.
    moved: Option<(Point, Duration)>,
    charge_when_moved: f64,
    /// The time between its last two steps. Some robots send few poses.
    step_interval: Duration,
    updated: Duration,
    /// When it last had no pose, and so may have driven uncounted metres.
    unseen: Option<Duration>,
    /// An aerial robot on the ground uses next to nothing, which says nothing of hovering.
    pub is_landed: bool,
    charging: Option<ChargeProgress>,
    /// What the gauge showed when the battery last stopped gaining.
    limit: Option<f64>,
    departure: Option<Departure>,
    /// By how much the gauge fell when the robot last drove off a charger.
    sag: f64,
    /// By how much it will fall short of its plan, and whether it has asked for another.
    shortfall: f64,
    has_asked: bool,
}

impl BatteryMonitor {
    pub fn receive(&mut self, reading: Reading, now: Duration) {
        self.gauge.receive(reading, self.usage, now);
    }

    /// Takes the battery's range from the mission, and keeps the level in the mission's progress.
    /// `kept` is `None` at the start of a mission. What was measured outlives a mission.
    pub fn join(&mut self, robot: &Robot, charge_time: f64, kept: &mut Option<Level>) {
        let Some(range) = robot.range else {
            self.level = None;
            return;
        };
        self.range = range;
        self.charge_time = charge_time;
        let level = match (self.level, *kept) {
            (Some(level), Some(_)) => level,
            (None, Some(restored)) => {
                self.drain = DrainEstimator::with_rates(restored.drain, restored.idle_drain);
                self.limit = Some(restored.capacity).filter(|capacity| *capacity < 1.0);
                restored
            }
            (before, None) => {
                // The capacity is measured again, in case the charger was at fault.
                let before = Level { capacity: 1.0, ..before.unwrap_or(Level::FULL) };
                let given = robot.charge.unwrap_or(before.charge);
                self.shortfall = 0.0;
                match self.gauge.estimate(given, self.usage, self.updated) {
                    Some(_) if self.charging.is_some() => before,
                    Some(charge) => Level { charge, is_measured: true, ..before },
                    None => Level { charge: given, ..before },
                }
            }
        };
        self.level = Some(level);
        *kept = Some(level.rounded());
    }

    pub fn update(&mut self, monitor: &PoseMonitor, is_charging: bool, now: Duration) {
        let seconds = now.saturating_sub(std::mem::replace(&mut self.updated, now)).as_secs_f64();
        let Some(mut level) = self.level else { return };
        let metres = self.move_on(monitor, now);
        if is_charging {
            self.charge(&mut level, seconds, now);
        } else {
            if self.charging.take().is_some() {
                self.gauge.forget_samples();
                self.sag /= 2.0;
                self.departure =
                    Some(Departure { level: level.charge + self.usage.total, driving_since: None });
            }
            self.discharge(&mut level, metres, seconds, now);
            self.measure_sag(level.charge, metres, now);
        }
        level.capacity = level.capacity.max(level.charge);
        if metres > 0.0 {
            self.charge_when_moved = level.charge;
        }
        self.level = Some(level);
    }

    /// Returns the metres moved. What the robot drove without a pose counts as a straight line.
    fn move_on(&mut self, monitor: &PoseMonitor, now: Duration) -> f64 {
        let Some(pose) = monitor.localization().known() else {
            self.unseen = Some(now);
            return 0.0;
        };
        let (at, time) = self.moved.get_or_insert_with(|| (pose.clone(), now));
        let metres = distance(at, pose);
        if metres < monitor.resolution() {
            return 0.0;
        }
        let interval = now.saturating_sub(*time);
        let usual = std::mem::replace(&mut self.step_interval, interval);
        let was_lost = self.unseen.is_some_and(|unseen| unseen > *time);
        if (was_lost || interval > POSE_GAP.max(2 * usual)) && metres > 3.0 * monitor.resolution() {
            self.unseen = Some(now);
        }
        self.moved = Some((pose.clone(), now));
        metres
    }

    fn discharge(&mut self, level: &mut Level, metres: f64, seconds: f64, now: Duration) {
        let stopped_for = self.moved.as_ref().map_or(now, |(_, time)| now.saturating_sub(*time));
        let seconds = if self.is_landed || stopped_for < STOPPED { 0.0 } else { seconds };
        let driven = metres / self.range;
        let used = driven * level.drain + seconds * level.idle_drain;
        if metres > 0.0 && self.unseen == Some(now) {
            // The gauge has seen some of that way already, and its older readings no longer fit.
            level.charge = (level.charge + used).min(self.charge_when_moved.max(level.charge));
            self.gauge.forget_samples();
        }
        self.usage.driving += driven * level.drain;
        self.usage.total += used;
        level.charge = (level.charge - used).max(0.0);
        let Some(estimate) = self.gauge.estimate(level.charge, self.usage, now) else { return };
        let is_idle = stopped_for > STOPPED + WINDOW;
        let is_followed = self.unseen.is_none_or(|time| now > time + WINDOW);
        if !is_followed {
            self.drain.discard_pending();
        } else if level.is_measured && !(is_idle && self.is_landed) {
            self.drain.add(Interval {
                driven,
                seconds,
                correction: level.charge - estimate,
                is_idle,
            });
        }
        level.charge = estimate;
        level.drain = self.drain.driving();
        level.idle_drain = self.drain.idle();
        level.is_measured = true;
    }

    fn measure_sag(&mut self, charge: f64, metres: f64, now: Duration) {
        let Some(departure) = &mut self.departure else { return };
        if metres > 0.0 {
            departure.driving_since.get_or_insert(now);
        }
        let drop = departure.level - self.usage.total - charge;
        self.sag = self.sag.max(drop - UNFILLED).min(MOST_SAG);
        self.departure.take_if(|it| it.driving_since.is_some_and(|time| now > time + DEPARTURE));
    }

    fn charge(&mut self, level: &mut Level, seconds: f64, now: Duration) {
        let progress = self.charging.get_or_insert_with(|| ChargeProgress::new(level.charge, now));
        self.departure = None;
        self.shortfall = 0.0;
        let is_frozen = self.gauge.ignore_if_frozen(self.usage, now);
        if let Some(shown) = self.gauge.estimate(level.charge, self.usage, now) {
            level.charge = progress.level(shown, self.charge_time, now);
            level.is_measured = true;
        } else if !level.is_measured || is_frozen || progress.is_unread(&self.gauge, now) {
            let charge_time = match self.charge_time {
                0.0 if level.is_measured => USUAL_CHARGE_TIME,
                given => given,
            };
            // It gains nothing while it docks. Counting the last part slowly makes up for other errors.
            let is_docking = self.moved.as_ref().is_some_and(|(_, time)| now < *time + STOPPED);
            let rate = if is_docking {
                0.0
            } else if level.charge < TAPER {
                1.0
            } else {
                0.5
            };
            let gain = if charge_time > 0.0 { rate * seconds / charge_time } else { 1.0 };
            level.charge = (level.charge + gain).min(1.0);
            progress.note_gain(level.charge, now);
        } else {
            // The gauge has spoken before, and may again.
            progress.restart(now);
        }
        progress.check(self.limit, &self.gauge, self.charge_time, now);
        if progress.state == ChargeState::Full {
            self.limit = Some(progress.best());
            level.capacity = level.charge.max(LOWEST_LIMIT);
        }
    }

    /// `None` unless the robot is on a charger.
    pub fn charge_state(&self) -> Option<ChargeState> {
        self.charging.as_ref().map(|progress| progress.state)
    }

    /// Gives a charger that has stalled its full time again. A second stall at the same level shows
    /// that the battery takes no more.
    pub fn retry_charger(&mut self, now: Duration) {
        if let Some(progress) = &mut self.charging {
            self.limit = Some(progress.best());
            progress.restart(now);
        }
    }

    /// Forgets a capacity that rests on one stop of one charger. Returns whether there was one.
    pub fn doubt_capacity(&mut self) -> bool {
        let is_doubtful = |it: &ChargeProgress| it.state == ChargeState::Full && !it.is_confirmed;
        let level = self.level.as_mut().filter(|_| self.charging.as_ref().is_some_and(is_doubtful));
        level.map(|level| level.capacity = 1.0).is_some()
    }

    pub fn level(&self) -> Option<Level> {
        self.level
    }

    pub fn percent(&self) -> Option<u8> {
        self.level.map(|level| (100.0 * level.charge).round() as u8)
    }

    /// What the gauge says, even if no mission has given the robot a range.
    pub fn gauge_level(&self, now: Duration) -> Option<f64> {
        self.gauge.estimate(self.level.map_or(0.0, |level| level.charge), self.usage, now)
    }

    /// The level that plans count on. For a robot with neither readings nor a pose, they keep the
    /// mission's.
    fn followed_level(&self) -> Option<Level> {
        self.level.filter(|level| level.is_measured || self.moved.is_some())
    }

    /// What it will have after so many more metres of driving and seconds of waiting.
    pub fn charge_after(&self, metres: f64, seconds: f64) -> Option<f64> {
        let level = self.followed_level()?;
        Some(level.charge - metres * level.drain / self.range - seconds * level.idle_drain)
    }

    /// Gives a robot its battery as it will be after so many more metres and seconds. A small
    /// shortfall is left to the reserve, or each plan would undo the last.
    pub fn describe(&self, robot: &mut Robot, metres: f64, seconds: f64) {
        let (Some(level), Some(charge)) =
            (self.followed_level(), self.charge_after(metres, seconds))
        else {
            return;
        };
        let credit = if self.shortfall < SHORTFALL { self.shortfall.max(0.0) } else { 0.0 };
        robot.charge = Some((charge + credit).clamp(0.0, 1.0));
        robot.range = Some((self.range / level.drain).max(*RANGES.start()));
        robot.limits = Some(Limits {
            least_reserve: LEAST_RESERVE,
            most_charge: level.capacity - UNFILLED - self.sag,
            idle_drain: level.idle_drain,
            has_work: false,
            tops_up: false,
        });
    }

    /// Notes that the plan which was asked for has come.
    pub fn on_planned(&mut self) {
        self.has_asked = false;
    }

    /// Whether to ask for a new plan, since the robot will have `expected` where the plan has
    /// `planned`. `surplus` is how much more is worth a new plan.
    pub fn strays_from(
        &mut self,
        planned: f64,
        expected: f64,
        surplus: f64,
        config: &Config,
    ) -> bool {
        self.shortfall = planned - expected.max(0.0);
        // A robot stops short of its stops, or cuts them off.
        let slack = 2.0 * config.reached_radius / self.range;
        let strays =
            !(-surplus - slack..SHORTFALL + slack.min(SHORTFALL)).contains(&self.shortfall);
        strays && !std::mem::replace(&mut self.has_asked, true)
    }

    /// What the robot charges to where its plan has it charge to `needed`.
    pub fn target(&self, needed: f64) -> f64 {
        let headroom = if self.is_measured() { GAUGE_HEADROOM + self.sag } else { HEADROOM };
        (needed + headroom).min(1.0 - UNFILLED)
    }

    /// The plan that lets a robot leave its charger counts on this much less than it has. Otherwise the
    /// very next plan might send it back.
    pub fn leaving_margin(&self) -> f64 {
        if self.is_measured() { GAUGE_LEAVING_MARGIN } else { HEADROOM }
    }

    fn is_measured(&self) -> bool {
        self.level.is_some_and(|level| level.is_measured)
    }

    /// Whether a stop to charge to `needed` would gain nothing that is of use.
    pub fn has_enough(&self, needed: f64) -> bool {
        // Off the charger, even a full battery shows less than its capacity.
        let unseen =
            if self.charging.is_none() && self.sag > 0.0 { self.sag + SHORTFALL } else { 0.0 };
        // A robot that has just left a charger does not dock again for what the gauge has dropped since.
        let allowance = if self.departure.is_some() { HEADROOM } else { 1e-6 };
        self.level.is_none_or(|level| {
            level.charge + allowance >= self.target(needed).min(level.capacity - UNFILLED - unseen)
        })
    }

    /// Whether a robot on a charger is done. It charges on past the capacity that was measured, in
    /// case that was wrong.
    pub fn is_charged(&self, needed: f64) -> bool {
        self.charge_state() == Some(ChargeState::Full)
            || self.level.is_none_or(|level| level.charge + 1e-6 >= self.target(needed))
    }

    /// The seconds that it takes to charge for `needed`, by the mission's `charge_time`.
    pub fn seconds_to_charge(&self, needed: f64) -> f64 {
        let lack = |level: Level| (self.target(needed).min(level.capacity) - level.charge).max(0.0);
        self.level.map_or(0.0, lack) * self.charge_time
    }
}

/// The share of a full battery that no plan counts on.
pub fn reserve(config: &Config) -> f64 {
    config.battery_reserve.max(LEAST_RESERVE)
}
