//! Whether Nav2's global costmap is alive, when to fetch all of it, and when to clear it.

use std::collections::HashMap;
use std::time::{Duration, Instant};

use crate::executor::{Clock, StopId};

/// The time from one fetch to the next. It is also how long a cleared costmap may stay blank.
const FETCH_REST: Duration = Duration::from_secs(2);
/// After a clearing, Nav2's sensors get this long to mark again what is there.
const SETTLE: Duration = Duration::from_secs(1);
/// How long after a clearing the next costmap is waited for.
const REFRESH: Duration = Duration::from_secs(4);
/// The time between two clearings for something that stays blocked.
const CLEAR_REST: Duration = Duration::from_secs(10);

/// A costmap's size and origin.
pub type Geometry = (u32, u32, [u64; 2]);

pub enum News {
    Whole(Geometry),
    Patch,
    /// Whether `get_costmap` answered.
    Fetched(bool),
    /// The clearing services have answered, or have had their time.
    Cleared,
}

#[derive(Debug, PartialEq, Eq)]
pub enum Request {
    Fetch,
    Clear,
}

#[derive(Default)]
#[expect(clippy::struct_excessive_bools, reason = "they are independent of each other")]
pub struct Costmaps {
    /// The mission time of the last sign of life. A first message is none, since it is latched.
    alive_at: Option<Duration>,
    geometry: Option<Geometry>,
    /// Nav2 sends the whole costmap each time, so silence cannot mean that nothing has changed.
    is_sent_whole: bool,
    /// The planner may lack patches that came before it received the last whole costmap.
    may_lack_patches: bool,
    has_patches: bool,
    is_fetching: bool,
    fetches_from: Option<Instant>,
    cannot_fetch: bool,
    is_clearing: bool,
    /// When the last clearing ended, and whether a costmap has come since.
    cleared: Option<(Instant, bool)>,
    /// How often they were cleared for each stop that has been blocked.
    clearings: HashMap<StopId, u32>,
    requests: Vec<Request>,
}

impl Costmaps {
    pub fn receive(&mut self, news: &News, clock: &Clock) {
        let now = clock.steady();
        let is_alive = match *news {
            News::Whole(geometry) => {
                let before = self.geometry.replace(geometry);
                self.is_sent_whole = before == Some(geometry);
                (self.may_lack_patches, self.has_patches) = (true, false);
                before.is_some()
            }
            News::Patch => {
                (self.is_sent_whole, self.has_patches) = (false, true);
                true
            }
            News::Fetched(is_answered) => {
                (self.is_fetching, self.cannot_fetch) = (false, !is_answered);
                self.may_lack_patches &= !is_answered;
                is_answered && !self.is_sent_whole
            }
            News::Cleared => {
                (self.is_clearing, self.cleared) = (false, Some((now, false)));
                self.fetches_from = Some(now + FETCH_REST);
                false
            }
        };
        if is_alive {
            self.alive_at = Some(clock.mission_time());
            self.cleared.iter_mut().for_each(|(_, is_refreshed)| *is_refreshed = true);
        }
    }

    /// Whether a message that comes now is live.
    pub fn is_watched(&self) -> bool {
        self.alive_at.is_some()
    }

    fn silence(&self, clock: &Clock) -> f64 {
        self.alive_at.map_or(0.0, |time| clock.mission_time().saturating_sub(time).as_secs_f64())
    }

    /// `timeout` is in seconds, and zero for none.
    pub fn is_stale(&self, timeout: f64, clock: &Clock) -> bool {
        timeout > 0.0 && self.silence(clock) > timeout
    }

    pub fn can_fetch(&self) -> bool {
        !self.cannot_fetch
    }

    /// Whether a clearing has yet to show in the planner's costmap.
    pub fn is_settling(&self, now: Instant) -> bool {
        self.is_clearing
            || self.cleared.is_some_and(|(time, is_refreshed)| {
                now < time + if is_refreshed || self.alive_at.is_none() { SETTLE } else { REFRESH }
            })
    }

    pub fn clear(&mut self) {
        if !std::mem::replace(&mut self.is_clearing, true) {
            self.requests.push(Request::Clear);
        }
    }

    /// Clears for stops that the robot waits for, `most` times for each. With no end to it, a door
    /// that is blocked just out of sight would be tried for ever.
    pub fn clear_for(&mut self, blocked: &[StopId], most: u32, now: Instant) {
        let is_rested = self.cleared.is_none_or(|(time, _)| now >= time + CLEAR_REST);
        let is_due = |stop| self.clearings.get(stop).is_none_or(|&count| count < most && is_rested);
        if !self.is_settling(now) && blocked.iter().any(is_due) {
            log::info!("clearing the costmaps, in case what blocks the way has gone");
            if self.clearings.len() > crate::mission::MAX_GOALS {
                self.clearings.clear();
            }
            for &stop in blocked {
                *self.clearings.entry(stop).or_default() += 1;
            }
            self.clear();
        }
    }

    /// What is due to be asked. `is_needed` says that the planner asks for the whole costmap.
    pub fn advance(&mut self, is_needed: bool, timeout: f64, clock: &Clock) -> Vec<Request> {
        let now = clock.steady();
        let is_quiet = !self.is_sent_whole && self.is_stale(timeout / 2.0, clock);
        let is_due = is_needed || is_quiet || (self.may_lack_patches && self.has_patches);
        let is_rested = self.fetches_from.is_none_or(|from| now >= from);
        if is_due && is_rested && !self.is_fetching && !self.is_clearing {
            (self.is_fetching, self.fetches_from) = (true, Some(now + FETCH_REST));
            self.requests.push(Request::Fetch);
        }
        std::mem::take(&mut self.requests)
    }
}
