//! When the active mission is planned. One plan runs at a time, so none overtakes another.

use std::time::{Duration, Instant};

use crate::Control;
use crate::executor::world::maps::Version;

/// Between plans that could wait lies a rest this many times as long as the last one took.
const REST: u32 = 4;
/// The same before a plan for added work. No leg of a fleet grows while it is planned for.
const PAUSE: u32 = 2;
const LONGEST_PAUSE: Duration = Duration::from_secs(2);
/// The least rest between plans that could wait. Publishing a route takes longer than planning it again.
pub const LEAST_REST: Duration = Duration::from_millis(500);
/// The same after an urgent plan, which has not waited for the rest of a burst of patches.
const REST_AFTER_URGENT: Duration = Duration::from_millis(100);
/// The same while a robot drives, so that its controller is not restarted without end.
pub const DRIVING_REST: Duration = Duration::from_secs(1);

/// Why to plan again.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Cause {
    /// The map or the robot has changed a little, so there may be a better answer.
    MayImprove,
    /// There is more to do. A plan that is under way is still of use, unless nothing had forced it.
    Added,
    /// The mission or a parameter has changed. The published routes stay until the answer.
    Changed,
    /// A robot has no route that it can drive, for this reason.
    RouteLost(&'static str),
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord)]
enum Due {
    #[default]
    No,
    AfterRest,
    Soon,
    Now,
}

struct Running {
    /// Once cancelled, its result is of no use.
    control: Control,
    version: Version,
    began: Instant,
    is_urgent: bool,
}

pub struct Finished {
    /// Of the map that it was planned on.
    pub version: Version,
    pub was_urgent: bool,
}

#[derive(Default)]
pub struct Replanner {
    due: Due,
    /// The next plan must know of every map that came before its cause.
    needs: Version,
    running: Option<Running>,
    rests_until: Option<Instant>,
    pauses_until: Option<Instant>,
}

impl Replanner {
    /// `version` is the newest map's.
    pub fn request(&mut self, cause: Cause, version: Version) {
        match cause {
            Cause::MayImprove => self.due = self.due.max(Due::AfterRest),
            Cause::Added => {
                if let Some(running) = self.running.as_ref().filter(|running| !running.is_urgent) {
                    running.control.cancel();
                }
                self.due = self.due.max(Due::Soon);
                self.needs = version;
            }
            Cause::Changed | Cause::RouteLost(_) => {
                self.stop();
                self.due = Due::Now;
                self.needs = version;
            }
        }
    }

    /// Drops the plan under way, and starts none until it is asked to.
    pub fn stop(&mut self) {
        self.due = Due::No;
        if let Some(running) = &self.running {
            running.control.cancel();
        }
    }

    pub fn is_running(&self) -> bool {
        self.running.is_some()
    }

    pub fn is_due(&self) -> bool {
        self.due != Due::No
    }

    pub fn is_due_now(&self) -> bool {
        self.due >= Due::Soon
    }

    /// Whether a plan that cannot wait is due or under way.
    pub fn is_urgent(&self) -> bool {
        self.is_due_now() || self.running.as_ref().is_some_and(|running| running.is_urgent)
    }

    /// The map version that a plan needs, if one is to start now. Only robots that have their
    /// routes can wait for the rest to end.
    pub fn ready(&self, can_wait: bool, now: Instant) -> Option<Version> {
        let is_due = match self.due {
            Due::No => false,
            Due::AfterRest => !can_wait || self.rests_until.is_none_or(|until| until <= now),
            Due::Soon => !can_wait || self.pauses_until.is_none_or(|until| until <= now),
            Due::Now => true,
        };
        (is_due && self.running.is_none()).then_some(self.needs)
    }

    /// Notes that a plan starts on the map of this version.
    pub fn start(&mut self, version: Version, now: Instant) -> Control {
        let control = Control::default();
        let is_urgent = std::mem::take(&mut self.due) >= Due::Soon;
        self.running = Some(Running { control: control.clone(), version, began: now, is_urgent });
        control
    }

    /// Notes that the plan has ended. Returns `None` if it was cancelled.
    pub fn finish(&mut self, is_driving: bool, now: Instant) -> Option<Finished> {
        let running = self.running.take().filter(|running| !running.control.is_cancelled())?;
        let least = if is_driving {
            DRIVING_REST
        } else if running.is_urgent {
            REST_AFTER_URGENT
        } else {
            LEAST_REST
        };
        self.rests_until = Some(now + least.max(REST * (now - running.began)));
        self.pauses_until = Some(now + LONGEST_PAUSE.min(PAUSE * (now - running.began)));
        Some(Finished { version: running.version, was_urgent: running.is_urgent })
    }
}
