//! The newest map, and the planner that is prepared from it in the background.

use std::sync::Arc;
use std::task::Poll;
use std::time::{Duration, Instant};

use super::clock::{Clock, RESET};
use super::framed::FramedMap;
use super::map_order::{Age, MapOrder, Patch, Sent};
use crate::executor::report::status::{Reason, Status};
use crate::map::Area;
use crate::path::check;
use crate::{Config, Map, Planner, Pose};

/// Counts the changes of map and parameters.
pub type Version = u64;

/// How many messages that were passed over are kept.
const PASSED_OVER: usize = 16;
/// The time from one preparation to the next, if no plan waits for it.
pub const REST: Duration = Duration::from_millis(250);

pub enum Update {
    Map(FramedMap),
    Patch(Patch),
}

/// One preparation runs at a time, always on the newest map, so a stream of changes cannot queue up
/// and every planner is newer than the one before.
#[derive(Default)]
pub struct Maps {
    newest: Option<FramedMap>,
    order: MapOrder,
    /// The last whole map as it came, if it has a stamp.
    unpatched: Option<FramedMap>,
    /// What has lately been passed over as older than the map. A reset of the clock that shows a
    /// moment later makes it the newest.
    passed_over: Vec<(Sent, Update)>,
    version: Version,
    /// The cells in which this version differs from the one before, if no more than cells changed.
    changed: Option<Area>,
    /// The version at which the frame last changed. An older planner is of no use.
    reframed: Version,
    preparing: Option<Version>,
    rests_until: Option<Instant>,
    /// The version that `planner`, or else `fault`, is for.
    prepared: Version,
    planner: Option<Arc<Planner>>,
    /// Why the map cannot be planned on. `planner` is then only good for its spare parts.
    fault: Option<Reason>,
    /// An older planner whose tables the current one may be able to take.
    donor: Option<Arc<Planner>>,
    /// Why the last map or patch was refused, until a good one arrives.
    refusal: Option<Reason>,
}

impl Maps {
    pub fn newest(&self) -> Option<&FramedMap> {
        self.newest.as_ref()
    }

    pub fn version(&self) -> Version {
        self.version
    }

    pub fn prepared(&self) -> Version {
        self.prepared
    }

    /// What is wrong with the map, or with the last message that was meant to change it.
    pub fn trouble(&self) -> Option<&Reason> {
        self.fault.as_ref().or(self.refusal.as_ref())
    }

    /// Why there is no map.
    pub fn absence(&self) -> Reason {
        let waiting = || Reason::new(Status::NoMap, "no map has arrived yet");
        self.refusal.clone().unwrap_or_else(waiting)
    }

    /// The newest planner, once it knows of every change up to `version`.
    pub fn planner(&self, version: Version) -> Poll<Result<&Arc<Planner>, Reason>> {
        match (&self.fault, &self.planner) {
            _ if self.prepared < version.max(self.reframed) => Poll::Pending,
            (Some(fault), _) => Poll::Ready(Err(fault.clone())),
            (None, Some(planner)) => Poll::Ready(Ok(planner)),
            (None, None) => Poll::Pending,
        }
    }

    /// The last planner that was made, however old.
    pub fn last_planner(&self) -> Option<&Arc<Planner>> {
        self.planner.as_ref()
    }

    /// The side of the cells or voxels that routes are planned on, in metres.
    pub fn cell_size(&self) -> f64 {
        let voxels = self.planner.as_ref().and_then(|planner| planner.voxels());
        let frame =
            voxels.map(|voxels| voxels.frame).or(self.newest.as_ref().map(|it| it.map.frame));
        frame.map_or(0.0, |frame| frame.resolution)
    }

    /// Whether a path that was clear at version `since` is so on the newest map, prepared or not.
    pub fn is_clear(&self, path: &[Pose], since: Version, config: &Config) -> bool {
        let changed = self.changed.as_ref().filter(|_| since + 1 == self.version);
        let holds = |newest: &FramedMap| check::is_clear(&newest.map, config, path, changed);
        since == self.version || (since >= self.reframed && self.newest.as_ref().is_some_and(holds))
    }

    /// Whether a path of which nothing is known is clear on the newest map.
    pub fn is_clear_now(&self, path: &[Pose], config: &Config) -> bool {
        self.newest.as_ref().is_some_and(|newest| check::is_clear(&newest.map, config, path, None))
    }

    pub(super) fn update(&mut self, update: Update, sent: Sent, clock: &Clock) {
        match update {
            Update::Map(map) => self.replace(map, sent, clock),
            Update::Patch(patch) => self.patch(patch, sent, clock),
        }
    }

    pub fn replace(&mut self, mut new: FramedMap, sent: Sent, clock: &Clock) {
        // The same message again, as after a break in the network, would undo the patches since.
        if sent.stamp == self.order.stamp() && self.unpatched.as_ref() == Some(&new) {
            return;
        }
        let Some(patches) = self.order.admit_map(sent, clock) else {
            log::warn!("ignored a map that is stamped before the one in use");
            self.passed_over.retain(|(_, update)| matches!(update, Update::Patch(_)));
            return self.pass_over(sent, Update::Map(new));
        };
        self.unpatched = sent.stamp.map(|_| new.clone());
        self.passed_over.clear();
        let is_grid = !new.map.is_volume();
        for patch in patches.filter(|_| is_grid) {
            // One that does not fit was meant for a map of another size.
            let _ = apply(&mut new.map, patch);
        }
        self.refusal = None;
        let old = self.newest.as_ref();
        let same_frame = old.filter(|old| old.frame == new.frame);
        let is_alike =
            |old: &&FramedMap| old.geometry() == new.geometry() && old.map.volume == new.map.volume;
        if let Some(old) = same_frame.filter(is_alike) {
            let Some(changed) = difference(&old.map, &new.map) else { return };
            self.changed = Some(changed);
        } else {
            // A volume that is being mapped grows with every scan.
            let size =
                |it: &FramedMap| (!it.map.is_volume()).then_some((it.map.width, it.map.height));
            if old.is_none_or(|old| size(old) != size(&new)) {
                log::info!("map of {} in the frame {:?}", new.size(), new.frame);
            }
            if same_frame.is_none() {
                self.reframed = self.version + 1;
            }
            self.changed = None;
        }
        self.version += 1;
        self.newest = Some(new);
    }

    pub fn patch(&mut self, patch: Patch, sent: Sent, clock: &Clock) {
        // It is meant for a grid that the volume outranks.
        if self.newest.as_ref().is_some_and(|newest| newest.map.is_volume()) {
            return;
        }
        let age = self.order.age_of_patch(sent, clock);
        if age != Age::Newer {
            // Its obstacles are safe to take either way, and its free cells are not.
            if age == Age::Unknown
                && let Some(raising) =
                    self.newest.as_ref().and_then(|newest| raising(&newest.map, &patch))
            {
                self.patch(raising, Sent::default(), clock);
            }
            return self.pass_over(sent, Update::Patch(patch));
        }
        let mut patches = self.order.admit_patch(patch, sent, clock);
        let (Some(newest), Some(patch)) = (&mut self.newest, patches.next()) else { return };
        let result = apply(&mut newest.map, patch);
        // These were in the map before, so they change nothing outside the first.
        patches.for_each(|newer| drop(apply(&mut newest.map, newer)));
        match result {
            Ok(None) => self.refusal = None,
            Ok(changed) => {
                (self.refusal, self.changed, self.version) = (None, changed, self.version + 1);
            }
            Err(reason) => self.refuse(reason),
        }
    }

    pub fn refuse(&mut self, reason: Reason) {
        let kept = if self.newest.is_some() { "; the last good map stays" } else { "" };
        log::error!("refused: {}{kept}", reason.message);
        self.refusal = Some(reason);
    }

    fn pass_over(&mut self, sent: Sent, update: Update) {
        self.passed_over.drain(..self.passed_over.len().saturating_sub(PASSED_OVER - 1));
        self.passed_over.push((sent, update));
    }

    /// `now` is the time that a clock has gone back to.
    pub fn on_clock_reset(&mut self, now: f64, clock: &Clock) {
        self.order.forget_after(now + RESET);
        for (sent, update) in std::mem::take(&mut self.passed_over) {
            if !(sent.is_latched || sent.stamp > Some(now + RESET)) {
                self.update(update, sent, clock);
            }
        }
    }

    pub fn reconfigure(&mut self) {
        self.version += Version::from(self.newest.is_some());
        self.changed = None;
    }

    /// Offers the tables of a planner that was replaced while they were being built.
    pub fn offer_tables(&mut self, donor: Arc<Planner>) {
        self.donor = Some(donor);
    }

    /// Whether the current planner is about to be replaced by one for the same map.
    pub fn is_taking_tables(&self) -> bool {
        self.donor.is_some() || self.preparing == Some(self.prepared)
    }

    /// Whether the newest map has yet to be prepared.
    pub fn is_behind(&self) -> bool {
        self.prepared < self.version
    }

    pub fn next_preparation(
        &mut self,
        config: &Config,
        can_wait: bool,
        now: Instant,
    ) -> Option<Preparation> {
        let map = &self.newest.as_ref()?.map;
        let rests = can_wait && self.rests_until.is_some_and(|until| now < until);
        let is_due = (self.is_behind() && !rests) || self.donor.is_some();
        (is_due && self.preparing.is_none()).then(|| {
            (self.preparing, self.rests_until) = (Some(self.version), Some(now + REST));
            let earlier = self.donor.take().or_else(|| self.planner.clone());
            Preparation { earlier, map: map.clone(), config: config.clone() }
        })
    }

    pub fn on_prepared(&mut self, result: Result<Arc<Planner>, Reason>) {
        let Some(version) = self.preparing.take() else { return };
        self.prepared = version;
        match result {
            Ok(planner) => {
                let side = |planner: &Planner| Some(planner.voxels()?.frame.resolution);
                if let Some(new) = side(&planner)
                    .filter(|&new| self.planner.as_deref().and_then(side) != Some(new))
                {
                    log::info!("planning on voxels of {new} m");
                }
                (self.planner, self.fault) = (Some(planner), None);
            }
            Err(reason) => {
                log::error!("{}", reason.message);
                self.fault = Some(reason);
            }
        }
    }
}

/// A map to make a planner for, and the planner whose work it may share.
pub struct Preparation {
    pub earlier: Option<Arc<Planner>>,
    pub map: Arc<Map>,
    pub config: Config,
}

/// Returns the patch's cells, unless the map held just these values already.
fn apply(map: &mut Arc<Map>, patch: &Patch) -> Result<Option<Area>, Reason> {
    let area = map.area(patch.x, patch.y, patch.width, patch.height, patch.values.len())?;
    let rows = map.values.chunks(map.width).take(area.rows.end).skip(area.rows.start);
    if rows.flat_map(|row| &row[area.columns.clone()]).eq(&patch.values) {
        return Ok(None);
    }
    Arc::make_mut(map).overwrite(&area, &patch.values);
    Ok(Some(area))
}

/// A patch with none of its cells freer than the map has it, if it fits.
fn raising(map: &Map, patch: &Patch) -> Option<Patch> {
    let area = map.area(patch.x, patch.y, patch.width, patch.height, patch.values.len()).ok()?;
    let old = map.cropped(&area).values;
    let values = patch.values.iter().zip(old.iter()).map(|(&new, &old)| new.max(old)).collect();
    Some(Patch { values, ..*patch })
}

/// The rows in which two maps of one size differ.
fn difference(old: &Map, new: &Map) -> Option<Area> {
    let rows = || old.values.chunks(old.width).zip(new.values.chunks(new.width));
    let first = rows().position(|(old, new)| old != new)?;
    let last = rows().rposition(|(old, new)| old != new)?;
    Some(Area { columns: 0..new.width, rows: first..last + 1 })
}
