//! What the node and a robot's driver tell each other. A robot needs no driver that does.

use std::time::{Duration, Instant};

use crate::Pose;
use crate::executor::world::clock::Clock;

/// A driver that has said nothing for this long is not waited for.
const SILENCE: Duration = Duration::from_secs(3);
/// A driver's report that the robot has arrived counts within this many metres along the leg. It is
/// more than `reached_radius`, since a controller has its own tolerance.
pub const ARRIVAL: f64 = 1.0;

/// The ids of a driver's own missions begin like this, so that it can recognise one that an earlier
/// driver has left active.
pub const DRIVER_MISSION: &str = "follow_waypoints/";

/// Stands for one goal or end, in one lap of one mission.
pub type StopId = u64;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum DriverActivity {
    #[default]
    Idle,
    /// It drives or recovers.
    Busy,
    /// It cannot drive.
    Stopped,
    Leaving,
}

#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct DriverStatus {
    /// Its robot's name in a fleet.
    pub robot: String,
    pub activity: DriverActivity,
    pub trouble: Option<String>,
    pub stops_at_goals: bool,
    /// How the drive to a stop has ended.
    pub outcome: Option<(StopId, Result<(), String>)>,
    pub pauses: bool,
    /// The id of a mission to clear.
    pub abandons: Option<String>,
}

#[derive(Debug, Clone, Default, PartialEq)]
pub enum Order {
    #[default]
    Stop,
    Drive(Leg),
    /// A new leg is about to take the place of the last.
    CarryOn,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Leg {
    pub stop: StopId,
    pub poses: Vec<Pose>,
    /// The mission is over, though the robot is a little short of its last stop.
    pub is_optional: bool,
}

/// The content of a `GetLeg` response.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Instructions {
    pub order: Order,
    pub frame: String,
    /// The blocked stops that the robot waits for.
    pub blocked: Vec<StopId>,
    pub mission_id: String,
    pub pose_stamp: Option<f64>,
}

#[derive(Default)]
pub struct DriverMonitor {
    last: Option<(DriverStatus, Instant)>,
    /// The mission time at which it was last other than idle.
    busy_at: Duration,
}

impl DriverMonitor {
    pub fn receive(&mut self, status: DriverStatus, clock: &Clock) {
        if status.activity != DriverActivity::Idle {
            self.busy_at = clock.mission_time();
        }
        self.last = (status.activity != DriverActivity::Leaving).then(|| (status, clock.steady()));
    }

    /// `None` unless a driver is there.
    pub fn status(&self, clock: &Clock) -> Option<&DriverStatus> {
        let (status, received) = self.last.as_ref()?;
        (clock.steady() < *received + SILENCE).then_some(status)
    }

    pub fn busy_at(&self) -> Duration {
        self.busy_at
    }

    pub fn trouble(&self, clock: &Clock) -> Option<&str> {
        let silent = self.last.as_ref().map(|_| "the driver has fallen silent");
        self.status(clock).map_or(silent, |status| status.trouble.as_deref())
    }

    /// Whether there is a driver, or was one that did not take its leave, and it cannot drive.
    pub fn has_stopped(&self, clock: &Clock) -> bool {
        self.last.is_some()
            && self.status(clock).is_none_or(|status| status.activity == DriverActivity::Stopped)
    }
}
