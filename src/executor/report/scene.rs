//! What an operator is shown and can save, besides the last answer.

use std::sync::Arc;

use crate::executor::mission::TrackedMission;
use crate::executor::robot::localization::Localization;
use crate::executor::world::framed::FramedMap;
use crate::executor::{DRIVER_MISSION, Executor};
use crate::{Config, Mission, MissionFile, Planner, Point, Pose};

pub struct Scene<'a> {
    pub config: &'a Config,
    pub frame: &'a str,
    pub map: Option<&'a FramedMap>,
    pub planner: Option<&'a Arc<Planner>>,
    pub mission: Option<&'a Mission>,
    /// The last `initialpose`, if a route would begin there.
    pub initial_pose: Option<Point>,
    /// The TF frame of a single robot, if TF has had it.
    pub robot: Option<&'a str>,
    pub fleet: Vec<RobotView<'a>>,
    pub is_paused: bool,
}

/// One robot of a fleet.
pub struct RobotView<'a> {
    pub name: &'a str,
    /// Its index in the mission, unless it takes no part.
    pub robot: Option<usize>,
    pub place: Pose,
    pub released: &'a [Pose],
}

impl Executor {
    pub fn scene(&self) -> Scene<'_> {
        let fleet = self.robots.on_floor().filter_map(|(_, robot, reservation)| {
            Some(RobotView {
                name: &robot.name,
                robot: robot.index,
                place: reservation.place?,
                released: reservation.route.reserved(),
            })
        });
        Scene {
            config: &self.world.config,
            frame: self.frame(),
            map: self.world.maps.newest(),
            planner: self.world.maps.last_planner(),
            mission: self.store.current.as_ref().map(TrackedMission::mission),
            initial_pose: self.initial_pose(),
            robot: self.robots.single().monitor.last_pose().and(self.world.base_frame("")),
            fleet: fleet.collect(),
            is_paused: self.store.is_paused,
        }
    }

    /// The last `initialpose`, if a route would begin there.
    pub(in crate::executor) fn initial_pose(&self) -> Option<Point> {
        let mut robots = self.store.current.iter().flat_map(|it| &it.mission().robots);
        if robots.any(|robot| robot.start.is_some())
            || *self.world.localization("") != Localization::Absent
        {
            return None;
        }
        self.world.initial_pose().ok().flatten()
    }

    /// The active mission, with the start that its route has.
    pub fn mission_file(&self) -> Result<MissionFile, String> {
        let request = &self.store.current.as_ref().ok_or("there is no mission to save")?.request;
        let mut file = MissionFile::new(request.mission.clone());
        file.id =
            Some(request.id.clone()).filter(|id| !id.is_empty() && !id.starts_with(DRIVER_MISSION));
        // Tasks are served once, so they are no part of a mission that is run again.
        file.mission.goals.retain(|goal| goal.task.is_none());
        file.frame = Some(request.frame.clone());
        if let Some(start) = self.initial_pose() {
            file.mission.robots[0].start = Some(start);
        }
        Ok(file)
    }
}
