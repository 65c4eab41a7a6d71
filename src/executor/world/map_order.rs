//! Puts maps and patches in the order in which they were sent.
//!
//! They come on two topics, and perhaps from several publishers, so one can overtake another. Stamps
//! settle that. But a clock can be reset, so they are held against a message only for a while, and
//! what has no stamp counts as sent when it arrives.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::clock::Clock;

/// No message is overtaken by more than this. DDS repairs a loss within 3 s.
pub const OVERTAKING: Duration = Duration::from_secs(5);
/// Bounds the patches that are kept to be applied again.
const MOST_PATCHES: usize = 400;
const MOST_CELLS: usize = 64 << 20;

/// New values for a rectangle of the map.
#[derive(Debug, Clone)]
pub struct Patch {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
    pub values: Vec<i8>,
}

/// When a map or a patch was sent.
#[derive(Debug, Clone, Copy, Default)]
pub struct Sent {
    /// Seconds, if it has a stamp.
    pub stamp: Option<f64>,
    /// It came as a latched message, and so may be of any age.
    pub is_latched: bool,
}

#[derive(Clone, Copy)]
struct Arrival {
    sent: Sent,
    time: Instant,
}

impl Arrival {
    /// Whether it is stamped later than a message that has only now arrived.
    fn overtook(self, new: Self) -> bool {
        let (own, stamp) = (self.sent.stamp, new.sent.stamp);
        new.time < self.time + OVERTAKING && stamp.is_some() && own > stamp
    }

    /// Whether the new one's stamp looks like that of a clock that has since begun anew.
    fn precedes_reset(self, new: Self, clock: &Clock) -> bool {
        let is_reset = |(old, new): (f64, f64)| {
            new < (old / 2.0).min(old - 10.0) && clock.may_be_reset_since(old)
        };
        !new.sent.is_latched && self.sent.stamp.zip(new.sent.stamp).is_some_and(is_reset)
    }
}

/// How a patch relates to the map in use.
#[derive(PartialEq)]
pub enum Age {
    Newer,
    Older,
    /// It is either far older, or from after a reset that nothing else has shown.
    Unknown,
}

#[derive(Default)]
pub struct MapOrder {
    map: Option<Arrival>,
    /// The patches that may have overtaken a message, in the order sent.
    patches: VecDeque<(Arrival, Patch)>,
}

impl MapOrder {
    /// The stamp of the last whole map.
    pub fn stamp(&self) -> Option<f64> {
        self.map?.sent.stamp
    }

    /// The patches that are newer than a whole map, or `None` if the map in use is.
    pub fn admit_map(&mut self, sent: Sent, clock: &Clock) -> Option<impl Iterator<Item = &Patch>> {
        let new = Arrival { sent, time: clock.steady() };
        let is_newer = |other: Arrival| other.overtook(new) && !other.precedes_reset(new, clock);
        match self.map {
            Some(map) if is_newer(map) => return None,
            Some(_) => self.patches.retain(|&(patch, _)| is_newer(patch)),
            // Both are latched, and the patch may have come any time ago.
            None => self.patches.retain(|(patch, _)| {
                patch.sent.stamp.is_none_or(|stamp| Some(stamp) >= sent.stamp)
            }),
        }
        self.map = Some(new);
        Some(self.patches.iter().map(|(_, patch)| patch))
    }

    pub fn age_of_patch(&self, sent: Sent, clock: &Clock) -> Age {
        let new = Arrival { sent, time: clock.steady() };
        match self.map.filter(|map| map.overtook(new)) {
            None => Age::Newer,
            Some(map) if map.precedes_reset(new, clock) => Age::Unknown,
            Some(_) => Age::Older,
        }
    }

    /// Takes a patch that is newer than the map. Returns it, and then those that overtook it.
    pub fn admit_patch(
        &mut self,
        patch: Patch,
        sent: Sent,
        clock: &Clock,
    ) -> impl Iterator<Item = &Patch> {
        let new = Arrival { sent, time: clock.steady() };
        self.patches.retain(|(old, _)| !old.precedes_reset(new, clock));
        self.trim(new.time);
        let newer = self.patches.iter().rev().take_while(|(old, _)| old.overtook(new)).count();
        let first = self.patches.len() - newer;
        self.patches.insert(first, (new, patch));
        self.patches.range(first..).map(|(_, patch)| patch)
    }

    /// Lets no stamp count that is later than `now`, to which a clock was reset.
    pub fn forget_after(&mut self, now: f64) {
        self.patches.retain(|(patch, _)| patch.sent.stamp <= Some(now));
        if let Some(map) = &mut self.map {
            map.sent.stamp.take_if(|stamp| *stamp > now);
        }
    }

    fn trim(&mut self, now: Instant) {
        let mut cells: usize = self.patches.iter().map(|(_, patch)| patch.values.len()).sum();
        while let Some((oldest, patch)) = self.patches.front() {
            let is_spent = self.map.is_some() && now >= oldest.time + OVERTAKING;
            if !is_spent && cells <= MOST_CELLS && self.patches.len() < MOST_PATCHES {
                return;
            }
            cells -= patch.values.len();
            self.patches.pop_front();
        }
    }
}
