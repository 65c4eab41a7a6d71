//! One run of a mission. The rules here are the same for a single robot and for a fleet: arrival,
//! waits, blocked goals, laps, drivers' results and replanning. The [`Policy`] decides only where a
//! plan starts and what may be driven.

mod allocating;
mod arrival;
pub mod blocked;
mod charging;
pub mod dispatch;
mod driving;
pub mod forecast;
mod laps;
mod overdue;
mod planning;
pub mod policy;
mod scope;
mod stays;
mod top_up;
mod urgency;

use std::sync::{Arc, Mutex};
use std::time::{Duration, Instant};

use blocked::BlockedStops;
use dispatch::Dispatcher;
use policy::{Follow, Policy, Reserve, RouteState};
pub use scope::{Halt, Scope, View};

use super::jobs::Job;
use super::jobs::replanner::{Cause, Replanner};
use super::mission::progress::GoalState;
use super::report::status::Reason;
use super::robot::registry::Registry;
use super::robot::top_up::TopUp;
use super::world::World;
use super::world::maps::Version;
use crate::planner::LegCache;
use crate::{Plan, Pose};

/// What the run knows of one of the mission's robots.
#[derive(Default, Clone)]
pub struct Member {
    /// Why the last plan does not take it to its end.
    pub shortfall: Option<String>,
    /// The mission time since which it has had nothing to drive, while it was free to drive.
    stopped_since: Option<Duration>,
    /// The last goal that was next on its route.
    next_goal: Option<usize>,
    /// Its state of charge when the last plan began.
    planned_charge: Option<f64>,
    /// The metres from the end of its route to a charger.
    end_to_charger: Option<f64>,
    /// The most metres from the goal at which it waits to a charger.
    goal_to_charger: Option<f64>,
    /// The last goal that it has left early in order to charge.
    pub cut_wait: Option<usize>,
    /// The last goal for which it was replanned, since it would come too late.
    late_for: Option<usize>,
    /// Its last stay at a charger ended because it could not dock.
    has_docked_again: bool,
}

pub struct Run {
    pub policy: Box<dyn Policy>,
    /// One for each of the mission's robots, and none while the mission has nowhere to go.
    pub members: Vec<Member>,
    replanner: Replanner,
    leg_cache: Arc<Mutex<LegCache>>,
    /// It has work only once tasks have been submitted.
    pub dispatcher: Dispatcher,
    pub blocked: BlockedStops,
    /// The last plan without its routes, and how many goals were reached when it came.
    pub plan: Plan,
    pub reached_before_plan: usize,
    pub lacks_dock_areas: bool,
    /// Why the last plan has failed, if it has.
    pub failure: Option<Reason>,
    /// Why the published routes are no longer valid, until the next plan.
    pub outdated_by: Option<&'static str>,
    /// Counts the changes of routes and goals that an answer has to show.
    pub revision: u64,
    /// The routes of the previous mission, which stay published until this one has an answer.
    superseded: Vec<Vec<Pose>>,
    /// The map version on which all routes are clear, and the last version that had a planner.
    checked: Version,
    prepared: Version,
    /// When this lap may begin, unless it is the first.
    lap_begins: Option<Instant>,
    /// How often the robots were replanned at a standstill since a goal was last reached.
    retries: u32,
    /// The plan that is due is the last one before a goal or an end is abandoned.
    is_last_try: bool,
    /// The mission is finished, but robots are on their way to a charger or back.
    has_errands: bool,
}

impl Default for Run {
    fn default() -> Self {
        Self {
            policy: Box::new(Follow::new(0)),
            members: Vec::new(),
            replanner: Replanner::default(),
            leg_cache: Arc::default(),
            dispatcher: Dispatcher::default(),
            blocked: BlockedStops::default(),
            plan: Plan::default(),
            reached_before_plan: 0,
            lacks_dock_areas: false,
            failure: None,
            outdated_by: None,
            revision: 0,
            superseded: Vec::new(),
            checked: 0,
            prepared: 0,
            lap_begins: None,
            retries: 0,
            is_last_try: false,
            has_errands: false,
        }
    }
}

impl Run {
    pub fn keeps_robots_apart(&self) -> bool {
        self.policy.keeps_robots_apart()
    }

    pub fn is_planning(&self) -> bool {
        self.replanner.is_running()
    }

    /// Whether a plan that cannot wait is due or under way.
    pub fn awaits_plan(&self) -> bool {
        self.replanner.is_urgent()
    }

    /// Whether no robot is held up until the newest map has been prepared.
    pub fn can_wait_for_map(&self) -> bool {
        !self.replanner.is_due_now() && (self.is_planning() || self.policy.can_wait_for_plan())
    }

    /// Whether any robot may have to drive.
    pub fn is_active(&self, view: View) -> bool {
        !view.mission.progress.is_finished || self.has_errands
    }

    /// Whether the passing of time may change something.
    pub fn has_timers(&self, view: View) -> bool {
        let is_followed = |index| view.pose(index).is_some() || view.halt(index).is_some();
        self.is_active(view)
            && (self.keeps_robots_apart()
                || view.mission.progress.takes_tasks
                || self.replanner.is_due()
                || self.outdated_by.is_some()
                || self.robots(view).any(is_followed))
    }

    /// The indices of the robots that take part.
    pub fn robots<'a>(&self, view: View<'a>) -> impl Iterator<Item = usize> + use<'a> {
        (0..self.members.len()).filter(move |&index| view.robots[index].index.is_some())
    }

    /// Begins a mission that is new, or whose goals or robots have other indices.
    pub fn on_new_mission(&mut self, scope: &mut Scope) {
        for robot in scope.robots.all_mut() {
            robot.top_up = TopUp::default();
        }
        self.dispatcher.forget_orders(scope.world);
        self.start(scope);
    }

    /// Goes on with a mission that has lost goals which were over. `kept` has the others' old indices.
    pub fn on_renumbered(&mut self, kept: &[usize], scope: &mut Scope) {
        self.dispatcher.renumber(kept, scope.world);
        self.start(scope);
    }

    /// Goes on with a mission that has more goals. The robots drive on meanwhile.
    pub fn on_extended(&mut self, scope: &mut Scope) {
        if self.members.is_empty() {
            return self.start(scope);
        }
        self.dispatcher.request(scope.world);
        if scope.mission.progress.takes_tasks {
            self.revision += 1;
            return;
        }
        self.failure = None;
        // A robot that has its route loses nothing if the plan under way is dropped.
        let may_start_over = !self.keeps_robots_apart() && self.policy.can_wait_for_plan();
        self.replan(if may_start_over { Cause::Changed } else { Cause::Added }, scope.world);
    }

    /// Plans from the beginning, with new routes for all robots.
    fn start(&mut self, scope: &mut Scope) {
        let Scope { mission, robots, world, .. } = scope;
        let was_kept_apart = self.keeps_robots_apart();
        let count = if mission.is_empty() { 0 } else { mission.mission().robots.len() };
        self.superseded.extend(self.policy.paths_ahead());
        robots.assign(Some(mission), world);
        self.policy = if mission.mission().is_kept_apart(&world.config) {
            Box::new(Reserve::default())
        } else {
            (0..count).for_each(|index| robots[index].progress.restart());
            Box::new(Follow::new(count))
        };
        self.members = vec![Member::default(); count];
        self.lap_begins = None;
        self.has_errands = false;
        self.dispatcher.request(world);
        self.forget_obstacles();
        let cause = match (was_kept_apart, self.keeps_robots_apart()) {
            (_, true) => Cause::RouteLost("the mission has changed"),
            (true, false) => Cause::RouteLost("the robots are no longer kept apart"),
            (false, false) => Cause::Changed,
        };
        self.replan(cause, world);
    }

    /// Goes on with a mission whose goals keep their indices and their progress.
    pub fn on_amended(&mut self, scope: &mut Scope) {
        let is_kept_apart = scope.mission.mission().is_kept_apart(&scope.world.config);
        // A schedule cannot be amended, since each robot's route depends on all the others.
        if is_kept_apart || self.keeps_robots_apart() || self.members.is_empty() {
            self.start(scope);
        } else {
            self.failure = None;
            self.dispatcher.request(scope.world);
            self.replan(Cause::Changed, scope.world);
        }
    }

    /// The mission was sent again, and its sender waits for an answer.
    pub fn on_repeated(&mut self, scope: &Scope) {
        if self.keeps_robots_apart() {
            self.revision += 1;
        } else {
            self.replan(Cause::MayImprove, scope.world);
        }
    }

    /// Plans again after a parameter or the start has changed.
    pub fn reconsider(&mut self, scope: &mut Scope) {
        let is_kept_apart = scope.mission.mission().is_kept_apart(&scope.world.config);
        if is_kept_apart || self.keeps_robots_apart() {
            self.start(scope);
        } else {
            self.policy.forget_unstarted_orders(scope.view());
            self.dispatcher.request(scope.world);
            self.replan(Cause::Changed, scope.world);
        }
    }

    /// Leaves the mission. The robots are still tracked.
    pub fn stop(&mut self, robots: &mut Registry, world: &World) {
        self.replanner.stop();
        self.dispatcher.forget_orders(world);
        let (replanner, dispatcher) =
            (std::mem::take(&mut self.replanner), std::mem::take(&mut self.dispatcher));
        *self = Self { replanner, dispatcher, ..Self::default() };
        robots.assign(None, world);
    }

    fn forget_obstacles(&mut self) {
        self.blocked = BlockedStops::default();
        self.failure = None;
        self.retries = 0;
        self.is_last_try = false;
    }

    /// The one way to get a new plan.
    fn replan(&mut self, cause: Cause, world: &World) {
        self.replanner.request(cause, world.maps.version());
        if let Cause::RouteLost(why) = cause {
            self.outdated_by.get_or_insert(why);
            self.failure = None;
            self.policy.invalidate_routes();
        }
    }

    /// Moves every robot on. Returns the plan and the allocation to start, if they are due.
    pub fn advance(&mut self, scope: &mut Scope) -> Vec<Job> {
        let plan = self.move_robots(scope);
        self.next_allocation(scope.view()).into_iter().chain(plan).collect()
    }

    fn move_robots(&mut self, scope: &mut Scope) -> Option<Job> {
        let robots: Vec<_> = self.robots(scope.view()).collect();
        for &index in &robots {
            self.check_is_at_stop(index, scope);
            Self::update_robot(index, scope);
            self.check_charging(index, scope);
            self.check_top_up(index, scope);
        }
        self.check_actions(scope);
        self.settle_goals(scope);
        self.check_errands(scope.view());
        if !self.is_active(scope.view()) {
            return None;
        }
        self.check_map(scope);
        if let Some(cause) = self.policy.check_floor(scope) {
            self.replan(cause, scope.world);
        }
        if !self.awaits_plan() && self.policy.needs_plan(scope.view()) {
            self.replan(Cause::Changed, scope.world);
        }
        for &index in &robots {
            self.follow_route(index, scope);
        }
        self.check_windows(scope);
        self.check_horizons(scope);
        if !self.replanner.is_running() {
            self.policy.release(scope);
        }
        for &index in &robots {
            self.check_progress(index, scope);
        }
        if scope.mission.progress.is_finished {
            return self.next_job(scope);
        }
        self.check_blocked_stops(scope);
        self.close_lap_if_done(scope);
        if !self.is_active(scope.view()) {
            return None;
        }
        // With nothing left to drive, the next plan needs no job, and may end the lap.
        self.next_job(scope).or_else(|| {
            let is_open = self.close_lap_if_done(scope) && self.is_active(scope.view());
            if is_open { self.next_job(scope) } else { None }
        })
    }

    fn check_map(&mut self, scope: &mut Scope) {
        let World { maps, config, .. } = scope.world;
        let since = std::mem::replace(&mut self.checked, maps.version());
        let is_clear = |path: &[Pose]| maps.is_clear(path, since, config);
        if self.superseded.iter().any(|path| !is_clear(path)) {
            self.superseded.clear();
            self.outdated_by.get_or_insert(policy::MAP_BLOCKS_ROUTE);
        }
        if !self.policy.check_routes(&is_clear, scope.robots) {
            self.replan(Cause::RouteLost(policy::MAP_BLOCKS_ROUTE), scope.world);
        }
        if std::mem::replace(&mut self.prepared, maps.prepared()) != self.prepared {
            self.replan(Cause::MayImprove, scope.world);
            if !self.blocked.is_empty() {
                self.dispatcher.request(scope.world);
            }
        }
    }

    /// The goal at which a robot waits, to which it drives, or for which it waits.
    pub fn current_goal(&self, index: usize, view: View) -> Option<usize> {
        let progress = &view.mission.progress;
        if progress.robots[index].dwells_at.is_some() {
            return progress.robots[index].dwells_at;
        }
        if progress.is_finished || self.failure.is_some() {
            return None;
        }
        let planned = self.policy.goals(index, view).iter().copied();
        let mut planned = planned.filter(|&goal| progress.is_pending(goal));
        match self.policy.state(index, view) {
            RouteState::Driving | RouteState::Unfollowed => planned.next(),
            _ if view.mission.mission().keep_order => {
                progress.pending().find(|&goal| view.may_serve(index, goal))
            }
            _ => planned
                .next()
                .or_else(|| self.interrupted_goal(index, view))
                .or_else(|| self.awaited_goal(index, view)),
        }
    }

    /// A plan gives no goals to a robot that cannot move, but those that are pinned to it stay its own.
    fn interrupted_goal(&self, index: usize, view: View) -> Option<usize> {
        let (mission, name) = (view.mission, Some(view.spec(index).name.as_str()));
        let goals = self.members[index].next_goal.into_iter().chain(mission.progress.pending());
        let mut goals = goals.filter(|&goal| mission.progress.is_pending(goal));
        let is_own = |&goal: &usize| mission.robot_of(goal) == name;
        if view.robots[index].is_immobile() { goals.find(is_own) } else { None }
    }

    /// The first blocked goal that a robot may serve.
    pub fn awaited_goal(&self, index: usize, view: View) -> Option<usize> {
        self.blocked.goals().map(|(goal, _)| goal).find(|&goal| view.may_serve(index, goal))
    }

    /// Leaves a goal out of this lap, at an operator's request.
    pub fn skip_goal(&mut self, goal: usize, scope: &mut Scope) {
        scope.mission.progress.goals[goal].state = GoalState::Skipped;
        for index in self.robots(scope.view()).collect::<Vec<_>>() {
            if self.policy.goals(index, scope.view()).contains(&goal) {
                self.policy.take_back_route(index, scope.robots);
            }
        }
        self.on_stop_dropped("a goal was skipped", scope);
    }

    /// Does without a charger for the rest of this lap.
    pub fn abandon_charger(&mut self, index: usize, charger: usize, why: &str, scope: &mut Scope) {
        scope.mission.progress.abandon_charger(charger, why);
        self.policy.take_back_route(index, scope.robots);
        self.on_stop_dropped("a charger was abandoned", scope);
    }

    /// An operator has paused or resumed one robot.
    pub fn on_robot_paused(&mut self, scope: &Scope) {
        self.revision += 1;
        self.dispatcher.request(scope.world);
        self.replan(Cause::Changed, scope.world);
    }

    /// Goes on without a goal that is no longer pending. Only a robot that drives to it has to stop.
    pub fn on_goal_closed(&mut self, goal: usize, scope: &mut Scope) {
        self.settle_goals(scope);
        self.revision += 1;
        self.dispatcher.request(scope.world);
        let job = scope.mission.mission().job_of(goal);
        for index in self.robots(scope.view()).collect::<Vec<_>>() {
            match self.policy.goals(index, scope.view()).iter().position(|it| job.contains(it)) {
                Some(0) => {
                    self.policy.take_back_route(index, scope.robots);
                    self.on_stop_dropped("a goal was dropped", scope);
                }
                None if scope.mission.progress.takes_tasks => {}
                _ => self.replan(Cause::Added, scope.world),
            }
        }
    }

    fn settle_goals(&mut self, scope: &mut Scope) {
        scope.mission.settle_deliveries();
        self.blocked.forget_closed(&scope.mission.progress);
    }

    fn on_stop_dropped(&mut self, why: &'static str, scope: &mut Scope) {
        self.settle_goals(scope);
        self.dispatcher.request(scope.world);
        self.revision += 1;
        self.replan(Cause::RouteLost(why), scope.world);
    }
}
