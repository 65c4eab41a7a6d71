//! Puts maps and patches in the order in which they were sent.
//!
//! They come on two topics, and perhaps from several publishers, so one can overtake another. Stamps
//! settle that. But a clock can be reset, so they are held against a message only for a while, and
//! what has no stamp counts as sent when it arrives.

use std::collections::VecDeque;
use std::time::{Duration, Instant};

use super::clock::Clock;

/// No message is overtaken by more than this. DDS repairs a loss within 3 s.
pub(super) const OVERTAKING: Duration = Duration::from_secs(5);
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

/// A message's stamp in seconds, if it has one, and when it arrived.
#[derive(Clone, Copy)]
struct Arrival {
    stamp: Option<f64>,
    time: Instant,
}

impl Arrival {
    /// Whether it was sent after a message that has only now arrived.
    fn overtook(self, other: Self) -> bool {
        other.time < self.time + OVERTAKING && other.stamp.is_some() && self.stamp > other.stamp
    }

    /// Whether the other's stamp is from a clock that has since begun anew, as a simulation's does.
    fn precedes_reset(self, other: Self, clock: &Clock) -> bool {
        let is_reset = |(old, new): (f64, f64)| {
            new < (old / 2.0).min(old - 10.0) && clock.may_be_reset_since(old)
        };
        self.stamp.zip(other.stamp).is_some_and(is_reset)
    }
}

#[derive(Default)]
pub struct MapOrder {
    map: Option<Arrival>,
    /// The patches that may have overtaken a message, in the order sent.
    patches: VecDeque<(Arrival, Patch)>,
    /// The map has had a patch that is stamped later.
    is_patched: bool,
}

impl MapOrder {
    /// The patches that are newer than a whole map, or `None` if the map in use is.
    pub fn admit_map(
        &mut self,
        stamp: Option<f64>,
        clock: &Clock,
    ) -> Option<impl Iterator<Item = &Patch>> {
        let new = Arrival { stamp, time: clock.steady() };
        let is_newer = |other: Arrival| other.overtook(new) && !other.precedes_reset(new, clock);
        match self.map {
            Some(map) if is_newer(map) || (self.is_patched && map.stamp == stamp) => return None,
            Some(_) => self.patches.retain(|&(patch, _)| is_newer(patch)),
            // Both are latched, and the patch may be of any age.
            None => self.patches.retain(|(patch, _)| patch.stamp.is_none() || patch.stamp >= stamp),
        }
        (self.map, self.is_patched) = (Some(new), false);
        Some(self.patches.iter().map(|(_, patch)| patch))
    }

    /// The patches to apply for one that has arrived: itself and those that overtook it, or none
    /// if the map is newer.
    pub fn admit_patch(
        &mut self,
        patch: Patch,
        stamp: Option<f64>,
        clock: &Clock,
    ) -> impl Iterator<Item = &Patch> {
        let new = Arrival { stamp, time: clock.steady() };
        self.patches.retain(|(old, _)| !old.precedes_reset(new, clock));
        self.trim(new.time);
        let mut first = self.patches.len();
        if !self.map.is_some_and(|map| map.overtook(new)) {
            first -= self.patches.iter().rev().take_while(|(old, _)| old.overtook(new)).count();
            self.patches.insert(first, (new, patch));
            self.is_patched |= self.map.is_some_and(|map| map.stamp.is_some() && stamp > map.stamp);
        }
        self.patches.range(first..).map(|(_, patch)| patch)
    }

    /// Lets no stamp from before a reset of the clock count.
    pub fn forget_stamps(&mut self) {
        let map = self.map.map(|map| Arrival { stamp: None, ..map });
        *self = Self { map, ..Self::default() };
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
