//! What a plan is told of a robot, and what the robot makes of the answer.

use super::{NEAR, Phase, RobotState, Step, is_near};
use crate::node::state::mission::TrackedMission;
use crate::node::state::route::ActiveRoute;
use crate::node::state::status::Reason;
use crate::node::state::world::World;
use crate::{End, Point, Robot, RobotType, Route};

impl RobotState {
    /// Where a closed tour ends.
    pub(super) fn home(&self, mission: &TrackedMission) -> Option<Point> {
        let set_out = &mission.progress.robots[self.index].home;
        [set_out, &self.robot(mission).start, &self.standpoint].into_iter().find_map(Clone::clone)
    }

    /// The robot as the next plan is to have it.
    pub fn for_plan(&mut self, mission: &TrackedMission, world: &World) -> Result<Robot, Reason> {
        let (mut robot, pose) = (self.robot(mission).clone(), self.pose(mission, world));
        let has_set_out = mission.progress.robots[self.index].home.is_some();
        match pose {
            Some(pose) if robot.start.is_none() || has_set_out || self.is_off_start => {
                robot.start = Some(self.over_stop(pose, mission, world));
            }
            None if robot.start.is_none() => robot.start = world.initial_pose()?,
            _ => {}
        }
        // Without a way back, a lap in free order would end where the next begins with that goal.
        let closes_lap = !mission.is_last_lap() && !mission.mission().keep_order;
        if robot.end == End::Start || (robot.end == End::Any && closes_lap) {
            let home = self.home(mission).filter(|home| Some(home) != robot.start.as_ref());
            robot.end = home.map_or(End::Start, End::At);
        }
        self.battery.describe(&mut robot, 0.0, mission);
        self.planned_charge = robot.range.map(|_| robot.charge.unwrap_or(1.0));
        self.planned_from = (pose.cloned(), robot.start.clone());
        Ok(robot)
    }

    /// On a grid, an aerial robot on its way up or down to a stop is taken to be exactly over that.
    /// From a little beside it, the planner would send it back to its cruising height first.
    fn over_stop(&self, pose: &Point, mission: &TrackedMission, world: &World) -> Point {
        let is_grid = world.maps.newest().is_some_and(|newest| !newest.map.is_volume());
        if world.config.robot_type != RobotType::Aerial || !is_grid {
            return pose.clone();
        }
        let goals = mission.progress.pending().map(|goal| &mission.mission().goals[goal].point);
        let end = match &self.robot(mission).end {
            End::At(end) => Some(end.clone()),
            _ => mission.progress.robots[self.index].home.clone(),
        };
        // The next stop comes first, since it may be a free cell that stands in for its point.
        let points =
            goals.chain(&end).chain(&mission.mission().chargers).map(|point| (point.x, point.y));
        let mut stops = self.next_stop.iter().map(|stop| (stop.x, stop.y)).chain(points);
        let stop = stops.find(|(x, y)| (x - pose.x).hypot(y - pose.y) < NEAR);
        stop.map_or_else(|| pose.clone(), |(x, y)| Point { x, y, ..pose.clone() })
    }

    pub fn take_route(&mut self, route: Route) {
        self.order.clone_from(&route.order);
        self.is_said_to_arrive = false;
        self.battery.on_planned();
        self.phase = Phase::Unfollowed(ActiveRoute::new(route, self.planned_from.1.clone()));
    }

    /// Whether the last plan began at the mission's own start, though the robot is elsewhere.
    pub fn is_away_from_start(&self, mission: &TrackedMission, world: &World) -> bool {
        let own = self.robot(mission).start.as_ref();
        let own = own.filter(|&own| Some(own) == self.planned_from.1.as_ref());
        let gap = |(own, pose): (&Point, &Point)| (own.x - pose.x).hypot(own.y - pose.y);
        !self.is_off_start
            && own.zip(self.pose(mission, world)).is_some_and(|pair| !is_near(gap(pair), world))
    }

    /// Takes a plan's failure, unless a plan from where the robot really is may yet do.
    pub fn take_failure(
        &mut self,
        reason: Reason,
        mission: &TrackedMission,
        world: &World,
    ) -> Step {
        if self.is_away_from_start(mission, world) {
            self.is_off_start = true;
            return self.lose_route("the robot is not at the mission's start");
        }
        self.phase = Phase::NoRoute(reason);
        self.battery.on_planned();
        Step { has_news: true, ..Step::default() }
    }
}
