//! What `/diagnostics` reports, beyond the last answer.

use std::task::Poll;

use super::about;
use super::status::Reason;
use crate::Point;
use crate::executor::Executor;
use crate::executor::robot::localization::Localization;
use crate::executor::world::framed::FramedMap;
use crate::planner::Tables;

pub struct Health<'a> {
    pub map: Option<&'a FramedMap>,
    /// How often the map or the parameters have changed.
    pub changes: u64,
    pub map_trouble: Option<&'a Reason>,
    /// `None` while there is no planner.
    pub tables: Option<Tables>,
    pub is_building: bool,
    /// Where TF last had a single robot, trusted or not.
    pub robot: Option<&'a Point>,
    pub localization: &'a Localization,
    /// Why the driver of one of the active mission's robots cannot drive.
    pub driver_fault: Option<String>,
    /// Why the newest mission is not active yet.
    pub hindrance: Option<&'a Reason>,
    pub is_paused: bool,
    pub is_planning: bool,
    pub action_goals: usize,
}

impl Executor {
    pub fn health(&self) -> Health<'_> {
        let maps = &self.world.maps;
        let tables = match maps.planner(0) {
            Poll::Ready(Ok(planner)) => Some(planner.tables()),
            _ => None,
        };
        Health {
            map: maps.newest(),
            changes: maps.version(),
            map_trouble: maps.trouble(),
            tables,
            is_building: self.landmarks.is_building(),
            robot: self.robots.single().monitor.last_pose(),
            localization: self.world.localization(""),
            driver_fault: self.driver_fault(),
            hindrance: self.store.hindrance(),
            is_paused: self.store.is_paused,
            is_planning: self.run.is_planning(),
            action_goals: self.action_goals.count(),
        }
    }

    fn driver_fault(&self) -> Option<String> {
        self.store.active()?;
        let clock = &self.world.clock;
        let mut stopped =
            self.robots.all().filter(|it| it.index.is_some() && it.driver.has_stopped(clock));
        stopped.find_map(|robot| Some(about(robot, robot.driver.trouble(clock)?.into())))
    }
}
