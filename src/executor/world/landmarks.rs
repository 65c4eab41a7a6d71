//! When to build landmark tables. Plans never wait for them.

use std::sync::Arc;
use std::task::Poll;
use std::time::Instant;

use super::maps::Maps;
use crate::executor::jobs::Job;
use crate::map::Frame;
use crate::planner::Tables;
use crate::{Control, Planner};

/// After a build comes a rest this many times as long, so that a map that changes without end
/// leaves most of the processor to others.
const REST: u32 = 4;

struct Build {
    planner: Arc<Planner>,
    frame: Frame,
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
        let frame = maps.newest()?.map.frame;
        // A build runs on while the map changes, grows or rolls, or it would never end. Its tables
        // can be carried over to any map whose cells lie on the same lines.
        if let Some(build) =
            self.build.as_ref().filter(|build| frame.offset_of(build.frame).is_none())
        {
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
            self.build = Some(Build { planner, frame, control, began: now });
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
