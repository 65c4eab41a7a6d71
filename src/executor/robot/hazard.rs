//! The space around a robot that is not where the schedule has it. Only the robots that would come
//! into that space are affected.

use super::TrackedRobot;
use super::registry::RobotId;
use super::released_route::horizon;
use super::reservation::{Conduct, Role};
use crate::Config;
use crate::traffic::{Margins, Position};

/// A robot that is off its path may move this many metres, and for this many seconds at its present
/// speed, before the others have stopped.
const SWERVE: f64 = 1.0;
const REACTION: f64 = 1.5;

#[derive(Debug, Clone, Copy)]
pub struct Hazard {
    pub robot: RobotId,
    pub at: Position,
    /// No leg grows to within this many metres, unless it leads away.
    keep_out: f64,
    /// A robot whose leg comes within this many metres has to stop. It is zero if the robot is at rest.
    pub halts_within: f64,
}

impl Hazard {
    pub fn of(id: RobotId, robot: &TrackedRobot, config: &Config) -> Option<Self> {
        let (reservation, margins) = (robot.reservation.as_ref()?, Margins::of(config));
        let mut at = reservation.place?.position();
        let mut halts_within = 0.0;
        if let Some(pose) = reservation.doubtful_pose(&robot.monitor, config) {
            at = pose.position();
            halts_within = margins.separation + SWERVE;
        } else if reservation.conduct == Conduct::Astray {
            halts_within = margins.separation + SWERVE + REACTION * robot.monitor.speed();
        } else if let Some(in_dock) = reservation.in_dock {
            // The schedule has left out the parts of a dock area that other robots needed.
            at = in_dock;
        } else if reservation.role != Role::None && !reservation.may_have_old_leg {
            return None;
        }
        let old_leg = if reservation.may_have_old_leg { horizon(margins) } else { 0.0 };
        let keep_out = (margins.separation + old_leg).max(halts_within);
        Some(Self { robot: id, at, keep_out, halts_within })
    }

    /// Whether a leg that ends at `from` must not grow to `to`.
    pub fn forbids(&self, from: Position, to: Position) -> bool {
        let gap = (to - self.at).norm();
        gap < self.keep_out && gap < (from - self.at).norm()
    }
}
