//! Where the parts of a plan lie in space.

use crate::planner::Heights;
use crate::{End, Mission, Place, Plan, Point, SkipReason};

pub(super) struct Scene<'a> {
    pub mission: &'a Mission,
    pub plan: &'a Plan,
    pub heights: Heights<'a>,
}

impl<'a> Scene<'a> {
    /// A point as the mission gives it, and where that is.
    pub fn asked(&self, place: Place) -> Option<(&'a Point, [f64; 3])> {
        let point = match place {
            Place::Start(robot) => self.mission.robots[robot].start.as_ref()?,
            Place::Goal(goal) => &self.mission.goals[goal].point,
            Place::End(robot) => match &self.mission.robots[robot].end {
                End::At(end) => end,
                End::Any | End::Start => return None,
            },
        };
        Some((point, [point.x, point.y, self.heights.of(place, point)]))
    }

    /// The goals that were left out, though they lie on the map.
    pub fn skipped(&self) -> impl Iterator<Item = (&'a Point, [f64; 3])> {
        let skipped = self.plan.skipped.iter().filter(|goal| goal.reason != SkipReason::OffMap);
        skipped.filter_map(|goal| self.asked(Place::Goal(goal.index)))
    }

    /// All that a picture must hold.
    pub fn points(&self) -> impl Iterator<Item = [f64; 3]> {
        let poses = self.plan.routes.iter().flat_map(|route| &route.path);
        poses.map(|pose| [pose.x, pose.y, pose.z]).chain(self.skipped().map(|(_, at)| at))
    }

    /// Each charger, and where it was asked to be.
    pub fn chargers(&self) -> impl Iterator<Item = (&'a Point, [f64; 3])> {
        let chargers = self.mission.chargers.iter();
        chargers.map(|it| (it, [it.x, it.y, self.heights.of(Place::Start(0), it)]))
    }
}
