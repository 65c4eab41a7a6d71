//! Holds back a costmap that knows no cell.
//!
//! Nav2 publishes one when it starts, and may after it has been cleared, a moment before its layers fill it
//! in again. Taking that would stop the robot in the middle of a recovery.

use std::time::{Duration, Instant};

use super::map_order::Sent;
use super::maps::Update;
use super::{Maps, World};
use crate::MapType;

/// A blank costmap takes effect if nothing has replaced it within this time.
const GRACE: Duration = Duration::from_secs(3);

pub struct Blank {
    update: Update,
    sent: Sent,
    since: Instant,
}

impl Update {
    fn is_blank(&self, maps: &Maps) -> bool {
        match self {
            Self::Map(new) => {
                let map = &new.map;
                !map.is_volume() && map.values.iter().all(|&value| value < 0)
            }
            Self::Patch(patch) => {
                let cells = maps.newest().map(|it| it.map.width * it.map.height);
                cells == Some(patch.values.len()) && patch.values.iter().all(|&value| value < 0)
            }
        }
    }
}

impl World {
    pub fn update_map(&mut self, update: Update, sent: Sent) {
        let earlier = self.blank.take();
        if self.config.map_type == MapType::Costmap
            && !self.config.allow_unknown
            && update.is_blank(&self.maps)
        {
            let since = earlier.map_or(self.clock.steady(), |blank| blank.since);
            self.blank = Some(Blank { update, sent, since });
            return;
        }
        // A patch is meant for the blank map, which may have another size or origin.
        if let (Some(Blank { update: blank @ Update::Map(_), sent, .. }), Update::Patch(_)) =
            (earlier, &update)
        {
            self.maps.update(blank, sent, &self.clock);
        }
        self.maps.update(update, sent, &self.clock);
    }

    pub(super) fn release_blank_map(&mut self) {
        let now = self.clock.steady();
        if let Some(Blank { update, sent, .. }) =
            self.blank.take_if(|blank| now >= blank.since + GRACE)
        {
            self.maps.update(update, sent, &self.clock);
        }
    }

    pub fn holds_blank_map(&self) -> bool {
        self.blank.is_some()
    }
}
