//! What a fleet does once all its robots stand: it ends the lap, tries again, waits or gives up.

use super::Fleet;
use super::member::Member;
use crate::node::state::mission::TrackedMission;
use crate::node::state::patience;
use crate::node::state::progress::GoalState;
use crate::node::state::replanner::Cause;
use crate::node::state::world::World;

/// How often a fleet that stands with work left is planned again from there, until it gets further.
const RETRIES: u32 = 3;

impl Fleet {
    /// Whether a robot drives, stays at a goal, or may soon do either.
    fn is_busy(&self, member: &Member, world: &World) -> bool {
        let is_held = || member.route.unmet_holds(&self.passed()).next().is_some();
        let stands =
            || member.position().is_some() && member.is_at_frontier(&world.config) && is_held();
        member.robot.is_some()
            && !member.is_stuck
            && (member.is_staying() || !(member.has_finished || stands()))
    }

    /// Once all robots stand, ends the lap, or tries again and at last gives up what is left.
    pub(super) fn check_standstill(&mut self, mission: &mut TrackedMission, world: &World) {
        if !self.is_in_order(world) || self.members.iter().any(|member| self.is_busy(member, world))
        {
            return;
        }
        let robots = || self.members.iter().filter(|member| member.robot.is_some());
        let is_done = |member: &Member| member.has_finished && member.route.shortfall().is_none();
        if robots().all(is_done) && mission.progress.pending().next().is_none() {
            return self.close_lap(mission, world);
        }
        // Holds wait for each other only if a robot has stopped further short than it should.
        let (has_stuck, is_held) =
            (robots().any(|it| it.is_stuck), robots().any(|it| !it.has_finished));
        self.standstill.retries =
            if self.standstill.blocked_since.is_some() { self.standstill.retries } else { 0 };
        if std::mem::take(&mut self.standstill.has_driven)
            && (self.standstill.retries < RETRIES || is_held)
        {
            self.standstill.retries = self.standstill.retries.saturating_add(1);
            self.standstill.blocked_since.get_or_insert(world.clock.mission_time());
            return self.outdate("what is left is being tried again", world);
        }
        // What waits for a stuck robot is not lost by that, but a patrol goes on without it.
        if has_stuck && (mission.is_last_lap() || robots().all(|it| it.is_stuck)) {
            self.standstill.blocked_since = None;
            return;
        }
        let now = world.clock.mission_time();
        let patience = patience::with_driver(world.config.patience);
        if now < *self.standstill.blocked_since.get_or_insert(now) + patience {
            self.standstill.is_last_try = false;
            return;
        }
        // The map may have changed since the last plan.
        self.standstill.is_last_try ^= true;
        if self.standstill.is_last_try && !self.standstill.has_given_up {
            self.replanner.request(Cause::Changed, world.maps.version());
        } else if !self.shut.is_empty() {
            for (goal, reason) in std::mem::take(&mut self.shut) {
                mission.progress.goals[goal].state = GoalState::GivenUp(reason);
            }
            self.standstill.blocked_since = None;
            self.outdate("a goal was given up", world);
        } else if mission.is_last_lap() {
            self.standstill.has_given_up = true;
        } else {
            mission.progress.missed_ends = mission.progress.missed_ends.saturating_add(1);
            self.close_lap(mission, world);
        }
    }

    fn close_lap(&mut self, mission: &mut TrackedMission, world: &World) {
        let Some(begins) = mission.close_lap(self.standstill.lap_begins, world.clock.steady())
        else {
            return self.replanner.stop();
        };
        mission.skip_goals_of_withdrawn();
        self.standstill.lap_begins = Some(begins);
        self.standstill.blocked_since = None;
        self.outdate("the next lap is being planned", world);
    }
}
