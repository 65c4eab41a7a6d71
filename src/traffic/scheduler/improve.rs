//! Shortens a schedule.

use super::{NEGLIGIBLE, Scheduler};
use crate::traffic::lattice::FreeSpace;
use crate::traffic::search::Aim;

/// The expansions that this gets for each robot.
const IMPROVING_PER_ROBOT: usize = 5_000;
/// For how many of the robots that hold one up it is tried whether they should go second.
const RIVALS: usize = 4;

impl<S: FreeSpace> Scheduler<'_, S> {
    /// Plans a late robot again, which may no longer have to go round those that have since left.
    fn hasten(&mut self, robot: usize) -> bool {
        let aim =
            Aim { finishes_before: self.schedule.finish(robot) - NEGLIGIBLE, ..self.whole(robot) };
        self.is_late(robot) && self.plan(robot, aim)
    }

    fn is_late(&self, robot: usize) -> bool {
        self.schedule.is_whole(robot) && self.schedule.delay(robot) > NEGLIGIBLE
    }

    /// Gives the robot that finishes last the right of way, while that ends the job sooner.
    pub(super) fn improve(&mut self) {
        self.budget = IMPROVING_PER_ROBOT * self.order.len().max(10);
        let last_first = |this: &Self| {
            let mut robots = this.order.clone();
            robots.sort_by(|&a, &b| this.schedule.finish(b).total_cmp(&this.schedule.finish(a)));
            robots
        };
        for _ in 0..2 * self.order.len() {
            let last = last_first(self)[0];
            if !(self.hasten(last) || (self.is_late(last) && self.promote(last))) {
                break;
            }
        }
        self.budget += IMPROVING_PER_ROBOT * self.order.len() / 4;
        for robot in last_first(self) {
            self.hasten(robot);
        }
    }

    /// Plans a robot ahead of all those that hold it up, or of one of them.
    fn promote(&mut self, robot: usize) -> bool {
        let (trips, delay) = (self.schedule.trips, self.schedule.delay(robot));
        let rivals = self.schedule.in_the_way(robot, |other, sample| {
            let due = trips[robot].time_alone(sample);
            other.from <= due + delay
                && due <= other.until
                && trips[other.robot].is_movable
                && !trips[other.robot].is_ahead_of(&trips[robot])
                && self.schedule.is_whole(other.robot)
        });
        let rivals: Vec<_> = rivals.into_iter().map(|(other, _)| other).collect();
        let finishes_before = self.schedule.finish(robot) - NEGLIGIBLE;
        let singly = rivals.chunks(1).take(if rivals.len() > 1 { RIVALS } else { 0 });
        rivals.chunks(2 * RIVALS).take(1).chain(singly).any(|rivals| {
            self.attempt(rivals, |this| {
                let mut robots = [robot].into_iter().chain(rivals.iter().copied());
                robots.all(|it| this.plan(it, Aim { finishes_before, ..this.whole(it) }))
            })
        })
    }
}
