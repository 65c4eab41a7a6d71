//! When a robot begins and ends a stay at a charger, and when its battery calls for another plan.
//!
//! A robot leaves a charger only after a plan has confirmed that it can. It is reported as charging
//! until then, so it never undocks only to dock again.

use std::time::Duration;

use super::policy::RouteState;
use super::{Run, Scope, View};
use crate::executor::jobs::Planned;
use crate::executor::jobs::replanner::Cause;
use crate::executor::robot::battery::{self, ChargeState, SHORTFALL};
use crate::executor::robot::docking::{Docking, Phase};
use crate::executor::robot::localization::distance;
use crate::executor::robot::top_up::Errand;
use crate::{Charge, Route, SkipReason};

/// A robot is replanned once it will arrive with this much more than planned. Less is enough if
/// something was left out for lack of charge.
const SURPLUS: f64 = 0.1;
const SURPLUS_WHILE_SHORT: f64 = 0.02;
/// A robot that is held for a charging one is replanned once that is this much later than expected.
const OVERSTAY: Duration = Duration::from_secs(2);
/// It is also replanned at the beginning of a stay that is longer than this, in case there is a way round.
const LONG_STAY: Duration = Duration::from_secs(15);
/// A robot that is to make room is planned for again each time that it has gained this share.
const WORTH_A_PLAN: f64 = 0.1;
/// A robot with less than this share is given a failed charger back if it has no other.
const LOW: f64 = 0.5;

/// What a plan has a robot do about its battery.
#[derive(Clone, Copy, Default)]
pub(super) struct ChargingPlan {
    pub first_charge: Option<Charge>,
    pub has_goals: bool,
    pub end_to_charger: Option<f64>,
    /// The state of charge at the route's end.
    pub charge_left: Option<f64>,
}

impl ChargingPlan {
    pub fn of(planned: &Planned, robot: &str) -> Self {
        planned.route_of(robot).map_or_else(Self::default, |route: &Route| Self {
            first_charge: route.charges.first().copied(),
            has_goals: !route.order.is_empty(),
            end_to_charger: route.onward,
            charge_left: route.charge_left,
        })
    }
}

impl Run {
    pub(super) fn begin_charging(&mut self, index: usize, charge: Charge, scope: &mut Scope) {
        let place = self.policy.stop_pose(index, scope.view()).unwrap_or_default();
        let charger = scope.mission.mission().chargers[charge.charger].clone();
        let (robot, now) = (&mut scope.robots[index], scope.world.clock.mission_time());
        let is_top_up = robot.top_up.seeks_charger() || scope.mission.progress.is_finished;
        let needed = if is_top_up { 1.0 } else { charge.to };
        if is_top_up {
            robot.top_up.errand = Errand::Returning;
        }
        let seconds = robot.battery.seconds_to_charge(needed);
        robot.docking = Some(Docking {
            index: Some(charge.charger),
            arrival: robot.pose().cloned(),
            is_top_up,
            held_back_at: robot.battery.level().map_or(0.0, |level| level.charge),
            due: now + Duration::from_secs_f64(seconds),
            ..Docking::new(charger, place, needed, now)
        });
        // The schedule, or one that is under way, may leave it no room to dock.
        if self.lacks_dock_areas || (self.is_planning() && self.keeps_robots_apart()) {
            self.replan(Cause::Changed, scope.world);
        }
    }

    /// Asks for a plan once a robot is done with its charger.
    pub(super) fn check_charging(&mut self, index: usize, scope: &mut Scope) {
        self.check_wait(index, scope);
        let view = scope.view();
        let robot = &view.robots[index];
        let Some(docking) = robot.charging() else { return };
        let (state, now) = (robot.battery.charge_state(), view.world.clock.mission_time());
        let abandoned = &view.mission.progress.abandoned_chargers;
        let is_done = robot.battery.is_charged(docking.needed)
            || self.must_make_room(index, docking, view)
            || docking.index.is_some_and(|charger| abandoned.contains(&charger));
        if view.is_paused || robot.is_immobile() {
            scope.robots[index].docking.iter_mut().for_each(|it| it.phase = Phase::Charging);
        } else if docking.awaits_plan() {
            // The next plan decides.
        } else if is_done || state == Some(ChargeState::Stalled) {
            if !is_done {
                Self::give_up_stalled_charger(index, scope);
            }
            scope.robots[index].docking.iter_mut().for_each(|it| it.phase = Phase::AwaitingPlan);
            self.replan(Cause::Changed, scope.world);
        } else if (now > docking.due + OVERSTAY
            || (!docking.is_scheduled && docking.due > now + LONG_STAY))
            && !self.awaits_plan()
            && self.held_for(index, view).next().is_some()
        {
            self.replan(Cause::Changed, scope.world);
        }
    }

    /// Whether a robot in the queue would fall below its reserve before this charge is over. The
    /// charging robot then leaves as soon as a plan lets it.
    fn must_make_room(&self, index: usize, docking: &Docking, view: View) -> bool {
        let battery = &view.robots[index].battery;
        let seconds = battery.seconds_to_charge(docking.needed);
        let is_at_risk = |other: usize| {
            let battery = &view.robots[other].battery;
            let reserve = battery::reserve(&view.world.config);
            // A coarse gauge can hide the drain of a waiting robot for a long time.
            battery.level().is_some_and(|it| it.idle_drain > 0.0 || it.charge < reserve - SHORTFALL)
                && battery.charge_after(0.0, seconds).is_some_and(|left| left < reserve)
        };
        battery.level().is_some_and(|level| level.charge >= docking.held_back_at + WORTH_A_PLAN)
            && self.held_for(index, view).any(is_at_risk)
    }

    /// The last usable charger is kept, since a robot has nothing to gain by leaving it.
    fn give_up_stalled_charger(index: usize, scope: &mut Scope) {
        let (usable, now) = (scope.view().usable_chargers(), scope.world.clock.mission_time());
        let robot = &mut scope.robots[index];
        robot.battery.retry_charger(now);
        let charge = robot.battery.level().map(|level| level.charge);
        let Some(docking) = &mut robot.docking else { return };
        docking.stalled_at = charge;
        if usable.iter().any(|&other| Some(other) != docking.index) {
            let charger = docking.charger.clone();
            log::warn!("{} gains nothing at its charger, so it tries another", robot.title());
            scope.robots.failed_chargers.add(charger, now);
        }
    }

    /// The robots that are held for one.
    pub(super) fn held_for<'a>(
        &'a self,
        index: usize,
        view: View<'a>,
    ) -> impl Iterator<Item = usize> {
        self.robots(view).filter(move |&other| {
            self.policy.state(other, view) == RouteState::Held
                && self.policy.waits_for(other, view).iter().any(|it| it.index == Some(index))
        })
    }

    /// Lets a robot that awaits this plan leave its charger, or charge on. `plan` is `None` if the
    /// plan has failed.
    pub(super) fn on_charging_plan(
        &mut self,
        index: usize,
        plan: Option<ChargingPlan>,
        scope: &mut Scope,
    ) {
        let first_charge = plan.and_then(|plan| plan.first_charge);
        if first_charge.is_none()
            && self.lacks_charger(index, scope.view())
            && Self::allow_charger(index, scope)
        {
            return self.replan(Cause::Changed, scope.world);
        }
        // A charger that has lost its power looks like a full battery. That matters if it costs a goal.
        if scope.robots[index].docking.as_ref().is_some_and(Docking::awaits_plan)
            && self.is_short_of_charge(index, scope.view())
            && scope.robots[index].battery.doubt_capacity()
        {
            Self::give_up_stalled_charger(index, scope);
            return self.replan(Cause::Changed, scope.world);
        }
        let cannot_dock = self.cannot_dock(index, scope.view());
        let usable = scope.view().usable_chargers();
        let (robot, now) = (&mut scope.robots[index], scope.world.clock.mission_time());
        let (Some(docking), Some(_)) = (robot.docking.as_mut().filter(|it| it.awaits_plan()), plan)
        else {
            return;
        };
        let reserve = battery::reserve(&scope.world.config);
        let is_flat = robot.battery.level().is_some_and(|level| level.charge < reserve);
        let is_usable = docking.index.is_some_and(|charger| usable.contains(&charger));
        let needed = match first_charge {
            _ if cannot_dock => None,
            Some(charge) if charge.after == 0 && is_usable => Some(charge.to),
            None if is_flat => Some(reserve),
            _ => None,
        };
        if let Some(needed) = needed.filter(|&needed| !robot.battery.has_enough(needed)) {
            docking.needed = needed;
            docking.held_back_at = robot.battery.level().map_or(0.0, |level| level.charge);
            docking.phase = Phase::Charging;
            docking.due = now;
        } else {
            self.members[index].has_docked_again = cannot_dock;
            robot.top_up.has_filled = docking.is_top_up || docking.stalled_at.is_some();
            docking.undock(robot.monitor.localization().known(), now);
        }
    }

    /// Whether a robot gains nothing since it is not at its charger, or another is in front of its dock.
    /// If it gives up its turn, the next plan brings it back and clears the dock area first.
    fn cannot_dock(&self, index: usize, view: View) -> bool {
        let (robot, config) = (&view.robots[index], &view.world.config);
        let is_in_front = |other: usize| {
            let gap = robot.docking.as_ref().zip(view.pose(other)).map(|(it, pose)| it.gap(pose));
            gap.is_some_and(|gap| gap < config.docking_distance + config.separation)
        };
        let can_make_way = |other: usize| {
            other != index
                && !view.robots[other].is_immobile()
                && view.robots[other].docking.is_none()
        };
        let gap = robot.docking.as_ref().zip(robot.pose()).map(|(it, pose)| it.gap(pose));
        // A robot may have overshot the charger, which looks like docking. So it gets one more approach.
        let docks_within =
            if self.members[index].has_docked_again { config.docking_distance } else { 0.0 };
        let is_away = gap.is_some_and(|gap| gap > docks_within + config.reached_radius);
        robot.has_charger_stalled()
            && (is_away || self.robots(view).any(|other| can_make_way(other) && is_in_front(other)))
    }

    /// Whether a robot with no charger on its route would have needed one.
    fn lacks_charger(&self, index: usize, view: View) -> bool {
        let robot = &view.robots[index];
        let Some(level) = robot.battery.level() else { return false };
        let awaits_plan = robot.docking.as_ref().is_some_and(Docking::awaits_plan);
        let is_low = awaits_plan || (level.charge < LOW && robot.docking.is_none());
        is_low
            && !robot.is_immobile()
            && (level.charge < battery::reserve(&view.world.config)
                || self.members[index].end_to_charger.is_none()
                || self.is_short_of_charge(index, view))
    }

    /// Whether the last plan may have left something out for lack of this robot's charge.
    fn is_short_of_charge(&self, index: usize, view: View) -> bool {
        let is_out_of_range =
            |(goal, why)| why == SkipReason::OutOfRange && view.may_serve(index, goal);
        self.failure.is_some()
            || self.members[index].shortfall.is_some()
            || self.blocked.goals().any(is_out_of_range)
    }

    /// Gives a robot back a charger that has failed, or the abandoned one that it is too low to leave.
    /// Returns whether there was one.
    fn allow_charger(index: usize, scope: &mut Scope) -> bool {
        let robot = &scope.robots[index];
        let reserve = battery::reserve(&scope.world.config);
        let abandoned = &mut scope.mission.progress.abandoned_chargers;
        if let Some(charger) = robot.charging().and_then(|docking| docking.index)
            && abandoned.contains(&charger)
            && robot.battery.level().is_some_and(|level| level.charge < reserve)
        {
            abandoned.retain(|&other| other != charger);
            return true;
        }
        robot.pose().cloned().is_some_and(|pose| scope.robots.failed_chargers.allow_nearest(&pose))
    }

    /// Whether a robot will have clearly less or more than its plan counts on.
    pub(super) fn has_battery_strayed(&self, index: usize, scope: &mut Scope) -> bool {
        let view = scope.view();
        let battery = &view.robots[index].battery;
        // A robot that has no route to drive is compared with the charge that its last plan had.
        let (planned, expected) = match self.policy.outlook(index, view) {
            Some(outlook) => {
                let goals = self.policy.goals(index, view).iter().take(outlook.goals);
                let waits = goals.map(|&goal| view.mission.mission().goals[goal].wait.planned());
                (Some(outlook.charge_left), battery.charge_after(outlook.metres, waits.sum()))
            }
            None => (self.members[index].planned_charge, battery.charge_after(0.0, 0.0)),
        };
        let (Some(planned), Some(expected)) = (planned, expected) else { return false };
        let surplus =
            if self.is_short_of_charge(index, view) { SURPLUS_WHILE_SHORT } else { SURPLUS };
        !self.awaits_plan()
            && scope.robots[index].battery.strays_from(
                planned,
                expected,
                surplus,
                &scope.world.config,
            )
    }

    /// Notes how far a robot that has just reached a goal is from a charger at most.
    pub(super) fn note_way_to_charger(&mut self, index: usize, view: View) {
        let member = &mut self.members[index];
        member.cut_wait = None;
        member.goal_to_charger = self.policy.outlook(index, view).and_then(|outlook| {
            let onward = if outlook.ends_at_charger { 0.0 } else { member.end_to_charger? };
            Some(outlook.metres + onward)
        });
    }

    /// Ends a wait at a goal while the robot can still get to a charger.
    fn check_wait(&mut self, index: usize, scope: &mut Scope) {
        let view = scope.view();
        let (Some(goal), Some(pose)) =
            (view.mission.progress.robots[index].dwells_at, view.pose(index))
        else {
            return;
        };
        let (robot, chargers) = (&view.robots[index], &view.mission.mission().chargers);
        let gaps = view.usable_chargers().into_iter().map(|it| distance(&chargers[it], pose));
        let Some(line) = gaps.reduce(f64::min) else { return };
        // The way to the nearest charger is not known, but it is seldom twice the straight line.
        let metres = self.members[index].goal_to_charger.map_or(line, |way| way.min(2.0 * line));
        let least = battery::reserve(&view.world.config) - SHORTFALL;
        let is_draining = robot.battery.level().is_some_and(|level| level.idle_drain > 0.0);
        let is_low = robot.battery.charge_after(metres, 0.0).is_some_and(|left| left < least);
        if is_draining && is_low && !view.mission.is_acting(index) {
            scope.mission.interrupt_stay(index);
            self.members[index].cut_wait = Some(goal);
            self.replan(Cause::Changed, scope.world);
        }
    }
}
