//! The newest map, and the planner that is prepared from it in the background.

use std::sync::Arc;
use std::task::Poll;

use super::{Effect, Job, Reason, Status};
use crate::map::Frame;
use crate::{Config, Map, Planner, Point};

/// A map and the name of its frame.
#[derive(Debug, Clone, PartialEq)]
pub struct Chart {
    pub map: Arc<Map>,
    pub frame: String,
}

impl Chart {
    /// The map's width, height and place.
    pub fn shape(&self) -> (usize, usize, Frame) {
        (self.map.width, self.map.height, self.map.frame)
    }

    pub fn contains(&self, point: &Point) -> bool {
        let cells = self.map.frame.to_cells(point.x, point.y);
        (0.0..self.map.width as f64).contains(&cells.x)
            && (0.0..self.map.height as f64).contains(&cells.y)
    }
}

/// New values for a rectangle of the map.
#[derive(Debug, Clone)]
pub struct Patch {
    pub x: i32,
    pub y: i32,
    pub width: u32,
    pub height: u32,
    pub values: Vec<i8>,
}

impl Patch {
    /// Whether the map holds just these values there already.
    fn is_in(&self, map: &Map) -> bool {
        let (Ok(x), Ok(y)) = (usize::try_from(self.x), usize::try_from(self.y)) else {
            return false;
        };
        let (width, height) = (self.width as usize, self.height as usize);
        let rows = map.values.chunks(map.width).skip(y).take(height);
        x + width <= map.width
            && y + height <= map.height
            && rows.flat_map(|row| &row[x..x + width]).eq(&self.values)
    }
}

/// Counts the changes of map and parameters.
pub type Version = u64;

/// One preparation runs at a time, always on the newest map, so a stream of changes cannot queue up
/// and every planner is newer than the one before.
#[derive(Default)]
pub struct Maps {
    chart: Option<Chart>,
    version: Version,
    /// What a whole map replaced, and at which version, until the new one has proved usable.
    replaced: Option<(Chart, Version)>,
    /// The version at which the frame last changed. An older planner is of no use.
    reframed: Version,
    preparing: Option<Version>,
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
    pub fn chart(&self) -> Option<&Chart> {
        self.chart.as_ref()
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

    /// Why there is no chart.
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

    pub fn replace(&mut self, chart: Chart) {
        self.refusal = None;
        if self.chart.as_ref() == Some(&chart) {
            return;
        }
        if self.chart.as_ref().map(Chart::shape) != Some(chart.shape()) {
            let (width, height, frame) = chart.shape();
            let (resolution, name) = (frame.resolution, &chart.frame);
            log::info!("map of {width} x {height} cells of {resolution} m in the frame {name:?}");
        }
        self.replaced = self.install(chart).map(|old| (old, self.version));
    }

    /// Returns the chart that was there.
    fn install(&mut self, chart: Chart) -> Option<Chart> {
        self.version += 1;
        if self.chart.as_ref().is_some_and(|old| old.frame != chart.frame) {
            self.reframed = self.version;
        }
        self.chart.replace(chart)
    }

    pub fn patch(&mut self, patch: &Patch) {
        // A costmap's patches may overtake its first whole map, which includes them.
        let Some(chart) = &mut self.chart else { return };
        if !patch.is_in(&chart.map) {
            let Patch { x, y, width, height, values } = patch;
            if let Err(error) = Arc::make_mut(&mut chart.map).patch(*x, *y, *width, *height, values)
            {
                return self.refuse(error.into());
            }
            self.version += 1;
        }
        self.refusal = None;
    }

    pub fn refuse(&mut self, reason: Reason) {
        let kept = if self.chart.is_some() { "; the last good map stays" } else { "" };
        log::error!("refused: {}{kept}", reason.message);
        self.refusal = Some(reason);
    }

    pub fn reconfigure(&mut self) {
        self.version += Version::from(self.chart.is_some());
    }

    /// Offers the tables of a planner that was replaced while they were being built.
    pub fn offer_tables(&mut self, donor: Arc<Planner>) {
        self.donor = Some(donor);
    }

    /// Whether the current planner is about to be replaced by one for the same map.
    pub fn is_taking_tables(&self) -> bool {
        self.donor.is_some() || self.preparing == Some(self.prepared)
    }

    pub fn advance(&mut self, config: &Config, effects: &mut Vec<Effect>) {
        let Some(chart) = &self.chart else { return };
        if self.preparing.is_none() && (self.prepared < self.version || self.donor.is_some()) {
            self.preparing = Some(self.version);
            let earlier = self.donor.take().or_else(|| self.planner.clone());
            let (chart, config) = (chart.clone(), config.clone());
            effects.push(Effect::Run(Job::Prepare { earlier, chart, config }));
        }
    }

    pub fn on_prepared(&mut self, result: Result<Arc<Planner>, Reason>) {
        let Some(version) = self.preparing.take() else { return };
        let replaced = self.replaced.take_if(|(_, since)| *since <= version);
        match (result, replaced) {
            (Ok(planner), _) => {
                (self.prepared, self.planner, self.fault) = (version, Some(planner), None);
            }
            (Err(reason), Some((last_good, _))) if self.fault.is_none() => {
                self.install(last_good);
                self.refuse(reason);
            }
            // Another whole map has come since, and its turn is next.
            (Err(_), _) if self.replaced.is_some() => {}
            (Err(reason), _) => {
                log::error!("{}", reason.message);
                (self.prepared, self.fault) = (version, Some(reason));
            }
        }
    }
}
