//! When to build landmark tables. Plans never wait for them.

use std::sync::Arc;
use std::task::Poll;
use std::time::Instant;

use super::framed::FramedMap;
use super::job::Job;
use super::maps::Maps;
use crate::map::Frame;
use crate::planner::Tables;
use crate::{Control, Planner};

/// After a build comes a rest this many times as long, so that a map that changes without end
/// leaves most of the processor to others.
const REST: u32 = 4;

struct Build {
    planner: Arc<Planner>,
    /// Tables cannot outlive a change of the map's size or place.
    geometry: Option<(usize, usize, Frame)>,
    control: Control,
    began: Instant,
}

#[derive(Default)]
pub struct LandmarkBuilder {
    build: Option<Build>,
    rests_until: Option<Instant>,
}

impl LandmarkBuilder {
    pub fn is_building(&self) -> bool {
        self.build.is_some()
    }

    pub fn next_job(&mut self, maps: &Maps, now: Instant) -> Option<Job> {
        let geometry = maps.newest().map(FramedMap::geometry);
        // A build runs on through other changes, or patches would starve it. Its tables hold for
        // any later map on which no cost is lower.
        if let Some(build) = self.build.as_ref().filter(|build| build.geometry != geometry) {
            build.control.cancel();
        }
        self.rests_until.take_if(|until| *until <= now);
        if self.build.is_some() || self.rests_until.is_some() || maps.is_taking_tables() {
            return None;
        }
        let Poll::Ready(Ok(planner)) = maps.planner(0) else { return None };
        (planner.tables() == Tables::Missing).then(|| {
            let (planner, control) = (planner.clone(), Control::default());
            let job = Job::Landmarks { planner: planner.clone(), control: control.clone() };
            self.build = Some(Build { planner, geometry, control, began: now });
            job
        })
    }

    pub fn on_built(&mut self, maps: &mut Maps, now: Instant) {
        let Some(Build { planner: built, began, .. }) = self.build.take() else { return };
        self.rests_until = Some(now + REST * (now - began));
        if let Poll::Ready(Ok(current)) = maps.planner(0)
            && current.tables() == Tables::Missing
            && built.tables() == Tables::Fresh
        {
            maps.offer_tables(built);
        }
    }
}
