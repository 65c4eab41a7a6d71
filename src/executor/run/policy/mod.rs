//! The two ways to run a mission. A policy decides where the next plan starts and what each robot may
//! drive now. It also keeps the routes, since it has to find the robots on them.
//!
//! | Policy | Used for | A plan starts | A robot may drive |
//! | --- | --- | --- | --- |
//! | [`Follow`] | A single robot | At its pose | To its next stop |
//! | [`Follow`] without poses | A robot that is not in TF, or a fleet without a separation | At the mission's starts | Nothing is followed |
//! | [`Reserve`] | A fleet with a separation | At the end of each reservation | Only what is reserved for it |

mod active_route;
mod follow;
mod follower;
mod reserve;
mod reserve_plan;
mod roll_call;

use std::sync::{Arc, Mutex};

pub use follow::Follow;
pub use reserve::Reserve;

use super::blocked::BlockedStops;
use super::dispatch::Horizon;
use super::{Scope, View};
use crate::executor::jobs::replanner::Cause;
use crate::executor::jobs::{Planned, Work};
use crate::executor::report::status::Reason;
use crate::executor::robot::driver::{Order, StopId};
use crate::executor::robot::progress::Expectation;
use crate::executor::robot::registry::Registry;
use crate::executor::robot::{Approach, Outlook, TrackedRobot};
use crate::plan::Visit;
use crate::planner::LegCache;
use crate::{Pose, Route};

pub const MAP_BLOCKS_ROUTE: &str = "the map now blocks the route";

/// Tells whether a path is free on the newest map.
pub type PathCheck<'a> = dyn Fn(&[Pose]) -> bool + 'a;

/// How far a robot has come on its route.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum RouteState {
    /// It needs a plan.
    Missing,
    /// It has a route, but TF has never had the robot.
    Unfollowed,
    Driving,
    /// It has to let other robots pass first.
    Held,
    /// It has driven all that the plan gives it.
    Ended,
}

/// Where a robot that is free to drive has been found.
pub enum Location {
    OnRoute,
    AtVisit(Visit),
    /// It has just reached the end of its route.
    AtEnd,
    NeedsPlan(Cause),
}

/// The stop that a driver has failed to reach.
#[derive(Clone, Copy)]
pub enum DriverFailure {
    Visit(Visit),
    End,
}

/// What a robot may drive now.
pub struct ReleasedLeg<'a> {
    pub poses: &'a [Pose],
    /// It differs for each leg that has to be published at once.
    pub key: (u64, bool),
    /// The leg begins at the robot, and so may be published again as the robot moves.
    pub begins_at_robot: bool,
}

/// Robots are named by their index in the mission.
pub trait Policy {
    fn keeps_robots_apart(&self) -> bool;

    // Where a plan starts.

    /// Whether the robots' starts are known well enough to plan now.
    fn can_plan(&self, view: View) -> bool;
    /// Whether every robot has something to do until the next plan.
    fn can_wait_for_plan(&self) -> bool;
    /// What to plan. With `None` there is nothing left to drive, and every route has ended. In a stream,
    /// the plan has only each robot's horizon.
    fn work(
        &mut self,
        cache: Arc<Mutex<LegCache>>,
        horizons: Option<&[Horizon]>,
        _: &mut Scope,
    ) -> Result<Option<Work>, Reason>;
    /// Whether to act on a plan that nothing has forced. It is `None` if it has failed.
    fn prefers(&self, planned: Option<&Planned>, blocked: &BlockedStops, view: View) -> bool;
    /// Takes the routes out of a plan. Returns false, and changes nothing, if they are out of date.
    fn take_routes(&mut self, planned: &mut Planned, is_clear: &PathCheck, _: &mut Scope) -> bool;
    /// Drops all routes after a plan has failed. Returns a cause if another start may succeed.
    fn on_failure(&mut self, scope: &mut Scope) -> Option<Cause>;
    /// Whether a robot has moved since the last plan or the last call.
    fn take_has_moved(&mut self, view: View) -> bool;
    /// Lets the next plan reorder the goals of each robot that has not set out.
    fn forget_unstarted_orders(&mut self, _: View) {}
    /// See [`Run::is_route_provisional`](super::Run::is_route_provisional).
    fn is_route_provisional(&self, _: View) -> bool {
        false
    }

    // Changes to the routes.

    /// Returns whether all that lies ahead passes the check.
    fn check_routes(&mut self, is_clear: &PathCheck, robots: &mut Registry) -> bool;
    /// Returns a cause if the routes are void, since the robots are not where they assume.
    fn check_floor(&mut self, _: &mut Scope) -> Option<Cause> {
        None
    }
    /// Whether some robot needs another route, though the others can drive on meanwhile.
    fn needs_plan(&self, _: View) -> bool {
        false
    }
    /// No more of any route is released until the next plan.
    fn invalidate_routes(&mut self);
    /// The robot is to stop driving its route at once.
    fn take_back_route(&mut self, index: usize, robots: &mut Registry);
    fn begin_lap(&mut self) {}
    /// The paths that stay published for a while after the policy has been replaced.
    fn paths_ahead(&self) -> Vec<Vec<Pose>> {
        Vec::new()
    }

    // Following a robot.

    fn locate(&mut self, index: usize, blocked: &BlockedStops, scope: &mut Scope) -> Location;
    /// The robot has served the visit at which it was located.
    fn pass_visit(&mut self, index: usize, robots: &mut Registry);
    /// The robot has been located at its end.
    fn end_route(&mut self, index: usize);
    /// The robot must not drive for now.
    fn halt(&mut self, _index: usize, _: View) {}
    /// Returns the stop that the driver has failed at, if it is to be abandoned.
    fn on_driver_result(
        &mut self,
        index: usize,
        stop: StopId,
        has_arrived: bool,
        scope: &mut Scope,
    ) -> Option<DriverFailure>;

    // What may be driven.

    /// Extends the legs as far as is safe. It is not called while a plan is being made.
    fn release(&mut self, _: &mut Scope) {}
    /// A robot that is off its path, and so near to this one's leg that this one has to stop.
    fn stray_in_way<'a>(&self, _index: usize, _: View<'a>) -> Option<&'a TrackedRobot> {
        None
    }
    fn leg<'a>(&'a self, index: usize, view: View<'a>) -> Option<ReleasedLeg<'a>>;
    /// The order for the driver of a robot that is free to drive.
    fn order(&self, index: usize, has_leg: bool, view: View) -> Order;
    /// Where the route has the stop at which the robot was located.
    fn stop_pose(&self, index: usize, view: View) -> Option<Pose>;
    /// What is left of the way to the stop at which the robot was located.
    fn approach(&self, index: usize, view: View) -> Option<Approach>;
    /// The id of a goal, or with `None` of the end, if ids stand for stops and not for legs.
    fn stop_id(&self, _goal: Option<usize>) -> Option<StopId> {
        None
    }

    // What the routes say.

    fn state(&self, index: usize, view: View) -> RouteState;
    fn expectation(&self, index: usize, view: View) -> Expectation;
    /// The route from the robot or its last stop on, if it is valid.
    fn route(&self, index: usize, view: View) -> Option<Route>;
    /// The goals that the last plan gave the robot, in order. Some may have been served since.
    fn goals<'a>(&'a self, index: usize, view: View<'a>) -> &'a [usize];
    /// The goals on the robot's route, each with the seconds until it is there.
    fn forecast(&self, index: usize, view: View) -> Vec<(usize, f64)>;
    fn outlook(&self, index: usize, view: View) -> Option<Outlook>;
    /// The robots for which one is held.
    fn waits_for<'a>(&self, _index: usize, _: View<'a>) -> Vec<&'a TrackedRobot> {
        Vec::new()
    }
}
