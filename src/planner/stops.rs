//! Places a mission's points on free cells, and leaves out the goals that no robot can reach.

use std::collections::HashMap;
use std::ops::Range;

use nalgebra::Point3;

use super::heights::Heights;
use super::prepared::PreparedMap;
use super::snap::free_cells;
use crate::error::{Error, Result};
use crate::graph::{Cell, Cost, INFINITE, Region};
use crate::mission::check_equipment;
use crate::tour::{Anchors, Obstacle};
use crate::{
    Config, Control, End, ErrorKind, Goal, Mission, Moved, OnUnreachable, Place, Point, Robot,
    SkipReason, Skipped,
};

/// The most cells that an aerial mission may climb and sink in all, since each takes a pose.
const MOST_CLIMB: f64 = 1e7;

/// A point of the mission on a free cell.
#[derive(Clone, Copy)]
pub(super) struct Stop<'a> {
    /// A charger is placed as a start is: on the ground, unless it has a height.
    pub place: Place,
    /// Its index in the mission's chargers, if it is one.
    pub charger: Option<usize>,
    pub given: &'a Point,
    /// In metres: where the given point lies on the map, or the centre of the cell that stands in.
    pub position: Point3<f64>,
    pub cell: Cell,
    region: Region,
}

/// The stops as `tour` numbers them: the goals to order, then each robot's start and fixed end,
/// then the chargers.
pub(super) struct Stops<'a> {
    pub all: Vec<Stop<'a>>,
    pub anchors: Vec<Anchors>,
    pub pinned: Vec<Option<usize>>,
    /// For each goal, whether each robot has its skills and the capacity for it. `None` if all have.
    pub equipped: Vec<Option<Vec<bool>>>,
    pub skipped: Vec<Skipped>,
    pub moved: Vec<Moved>,
    /// The chargers that are no stops, and why.
    pub unusable: Vec<(usize, SkipReason)>,
    /// As [`Mission::depends_on_metres`], which each leg asks.
    pub depends_on_metres: bool,
}

impl<'a> Stops<'a> {
    pub fn place(placer: &Placer<'a, '_>) -> Result<Self> {
        let mission = placer.mission;
        let starts =
            mission.robots.iter().enumerate().map(|(index, robot)| placer.start(index, robot));
        let starts = starts.collect::<Result<Vec<_>>>()?;

        let (mut all, mut skipped) = (Vec::new(), Vec::new());
        let (mut pinned, mut equipped) = (Vec::new(), Vec::new());
        for job in mission.jobs().filter(|job| starts[0].place != Place::Goal(job.start)) {
            let robot = mission.goals[job.start].robot.as_ref();
            let pin = mission.robots.iter().position(|it| robot == Some(&it.name));
            match placer.job(job.clone(), pin, &starts)? {
                Ok((stops, is_equipped)) => {
                    for stop in stops {
                        all.push(stop);
                        pinned.push(pin);
                        equipped.push(is_equipped.clone());
                    }
                }
                Err(Skipped { index, reason }) if placer.must_serve_all() => {
                    return Err(placer.refusal(
                        Place::Goal(index),
                        &mission.goals[index].point,
                        reason,
                    ));
                }
                Err(cause) => {
                    let is_shared =
                        matches!(cause.reason, SkipReason::LacksSkill | SkipReason::OverCapacity);
                    skipped.extend(job.map(|index| {
                        let is_own = is_shared || index == cause.index;
                        Skipped {
                            index,
                            reason: if is_own { cause.reason } else { SkipReason::OtherStop },
                        }
                    }));
                }
            }
        }

        let mut anchors = Vec::new();
        for (index, (robot, start)) in mission.robots.iter().zip(starts).enumerate() {
            let (first, home) = (all.len(), start.region);
            all.push(start);
            if let End::At(point) = &robot.end {
                let end = placer.stop(Place::End(index), point, |region| region == home)?;
                all.push(end.map_err(|reason| placer.refusal(Place::End(index), point, reason))?);
            }
            // A flight comes back to its start at another height than it leaves from.
            if robot.end == End::Start && mission.depends_on_metres() {
                all.push(all[first]);
            }
            anchors.push(Anchors {
                start: first,
                end: (robot.end != End::Any).then_some(all.len() - 1),
            });
        }
        let mut moved: Vec<_> = all.iter().filter_map(|stop| placer.moved(stop)).collect();
        moved.dedup();
        let homes: Vec<_> = anchors.iter().map(|robot| all[robot.start].region).collect();
        let mut unusable = Vec::new();
        for (index, point) in
            mission.chargers.iter().enumerate().filter(|_| mission.has_batteries())
        {
            match placer.stop(Place::Start(0), point, |region| homes.contains(&region))? {
                Ok(stop) => all.push(Stop { charger: Some(index), ..stop }),
                Err(reason) => unusable.push((index, reason)),
            }
        }
        placer.check_heights(&all)?;
        let depends_on_metres = mission.depends_on_metres();
        Ok(Self { all, anchors, pinned, equipped, skipped, moved, unusable, depends_on_metres })
    }

    /// The height at which a route meets a stop.
    pub fn height(&self, stop: usize, heights: Heights) -> f64 {
        let Stop { place, given, .. } = self.all[stop];
        if self.is_end(stop) { heights.visit(given) } else { heights.of(place, given) }
    }

    /// Whether a stop is a robot's end, and not its start as well.
    pub fn is_end(&self, stop: usize) -> bool {
        self.anchors.iter().any(|robot| robot.end == Some(stop) && robot.start != stop)
    }

    /// The goals that are skipped, with the stops that the order has left out.
    pub fn skipped_with(
        &self,
        left_out: &[(usize, Obstacle)],
        placer: &Placer,
    ) -> Result<Vec<Skipped>> {
        let mut skipped = self.skipped.clone();
        for &(stop, obstacle) in left_out {
            let stop = &self.all[stop];
            let reason = match obstacle {
                Obstacle::Range => SkipReason::OutOfRange,
                Obstacle::Window => SkipReason::MissesWindow,
                Obstacle::Capacity => SkipReason::OverCapacity,
            };
            if placer.must_serve_all() {
                return Err(placer.refusal(stop.place, stop.given, reason));
            }
            skipped.extend(stop.goal().map(|index| Skipped { index, reason }));
        }
        skipped.sort_by_key(|skipped| skipped.index);
        Ok(skipped)
    }

    pub fn cells(&self) -> Vec<Cell> {
        self.all.iter().map(|stop| stop.cell).collect()
    }

    /// Makes the bound between stops of different regions infinite, so that no search seeks them.
    pub fn mark_apart(&self, lower: &mut [Cost]) {
        if self.all.iter().any(|stop| stop.region != self.all[0].region) {
            for (a, row) in self.all.iter().zip(lower.chunks_mut(self.all.len())) {
                for (_, bound) in self.all.iter().zip(row).filter(|(b, _)| a.region != b.region) {
                    *bound = INFINITE;
                }
            }
        }
    }

    /// Orders of the mission's goals as orders of stops, without the goals that are none.
    pub fn renumber(&self, orders: &[Vec<usize>]) -> Vec<Vec<usize>> {
        let goals = &self.all[..self.pinned.len()];
        let stop = |&goal: &usize| goals.binary_search_by_key(&Some(goal), Stop::goal).ok();
        orders.iter().map(|order| order.iter().filter_map(stop).collect()).collect()
    }
}

impl Stop<'_> {
    /// Its index in the mission's goals, if it is one.
    pub fn goal(&self) -> Option<usize> {
        if let Place::Goal(index) = self.place { Some(index) } else { None }
    }
}

/// The stops of a visit or a delivery, and their entry of [`Stops::equipped`].
type PlacedJob<'a> = (Vec<Stop<'a>>, Option<Vec<bool>>);

pub(super) struct Placer<'a, 'b> {
    prepared: &'b PreparedMap,
    mission: &'a Mission,
    config: &'b Config,
    heights: Heights<'b>,
    control: &'b Control,
}

impl<'a, 'b> Placer<'a, 'b> {
    pub fn new(
        prepared: &'b PreparedMap,
        mission: &'a Mission,
        config: &'b Config,
        control: &'b Control,
    ) -> Self {
        Self { prepared, mission, config, heights: Heights { map: &prepared.map, config }, control }
    }

    /// A robot's own start, or else the first goal that has a free cell. Where that leaves a choice
    /// of regions, it is in the one with the robot's fixed end, and then with most of its goals.
    fn start(&self, index: usize, robot: &'a Robot) -> Result<Stop<'a>> {
        let goals = self.mission.goals.iter().enumerate();
        let points: Vec<_> = match &robot.start {
            Some(own) => vec![(Place::Start(index), own)],
            None => goals.map(|(index, goal)| (Place::Goal(index), &goal.point)).collect(),
        };
        let mut choices = Vec::new();
        for &(place, point) in &points {
            let cells = self.free_cells(place, point)?.into_iter().flatten();
            choices.extend(cells.map(|free| self.stop_on(place, point, free)));
        }
        let Some(first) = choices.first() else {
            let &(place, point) = points.first().expect("a valid mission has a start or a goal");
            let is_on_map = self.free_cells(place, point)?.is_some();
            let reason = if is_on_map { SkipReason::Blocked } else { SkipReason::OffMap };
            return Err(self.refusal(place, point, reason));
        };
        if choices.iter().any(|stop| stop.region != first.region) {
            let work = self.work_by_region(index, robot)?;
            choices.sort_by_key(|stop| std::cmp::Reverse(work.get(&stop.region)));
        }
        let mut start = choices.swap_remove(0);
        // A constraint may keep the first goal from being served first.
        if self.mission.goals.iter().any(Goal::is_constrained) {
            start.place = Place::Start(index);
        }
        Ok(start)
    }

    /// Places a visit's goal, or both of a delivery's in one region, where a robot that is equipped for
    /// them can reach them. The outer error is a cancellation.
    fn job(
        &self,
        job: Range<usize>,
        pin: Option<usize>,
        starts: &[Stop],
    ) -> Result<Result<PlacedJob<'a>, Skipped>> {
        let (robots, goals) = (&self.mission.robots, &self.mission.goals[job.clone()]);
        let candidates = pin.map_or(0..robots.len(), |robot| robot..robot + 1);
        let mut equipped = None;
        if goals[0].is_constrained() && goals[0].hints.on_board.is_none() {
            let is_equipped = |robot: &Robot| robot.is_equipped_for(goals);
            let candidates = &robots[candidates.clone()];
            if let Err(reason) = check_equipment(candidates.iter(), goals) {
                return Ok(Err(Skipped { index: job.start, reason }));
            }
            if !candidates.iter().all(is_equipped) {
                equipped = Some(robots.iter().map(is_equipped).collect::<Vec<_>>());
            }
        }
        let mut stops: Vec<Stop> = Vec::with_capacity(job.len());
        for (index, goal) in job.zip(goals) {
            let is_wanted = |region| match stops.first() {
                Some(pickup) => pickup.region == region,
                None => candidates.clone().any(|robot| {
                    starts[robot].region == region && equipped.as_ref().is_none_or(|it| it[robot])
                }),
            };
            match self.stop(Place::Goal(index), &goal.point, is_wanted)? {
                Ok(stop) => stops.push(stop),
                Err(reason) => return Ok(Err(Skipped { index, reason })),
            }
        }
        Ok(Ok((stops, equipped)))
    }

    /// For each region, whether a robot's fixed end can be reached in it, and how many goals.
    fn work_by_region(
        &self,
        index: usize,
        robot: &Robot,
    ) -> Result<HashMap<Region, (bool, usize)>> {
        let mut work = HashMap::<_, (bool, usize)>::new();
        if let End::At(end) = &robot.end {
            for (_, region) in self.free_cells(Place::End(index), end)?.into_iter().flatten() {
                work.entry(region).or_default().0 = true;
            }
        }
        let may_serve = |pin: &Option<String>| pin.as_ref().is_none_or(|pin| *pin == robot.name);
        for (index, goal) in
            self.mission.goals.iter().enumerate().filter(|it| may_serve(&it.1.robot))
        {
            for (_, region) in
                self.free_cells(Place::Goal(index), &goal.point)?.into_iter().flatten()
            {
                work.entry(region).or_default().1 += 1;
            }
        }
        Ok(work)
    }

    /// The cells that can stand in for a point, or `None` if it is off the map. The error is a
    /// cancellation.
    fn free_cells(
        &self,
        place: Place,
        point: &Point,
    ) -> Result<Option<impl Iterator<Item = (Cell, Region)>>> {
        if self.control.is_cancelled() {
            return Err(Error::cancelled());
        }
        let frame = self.prepared.frame();
        let point = frame.to_cells_3d(self.heights.on_map(place, point));
        let tolerance = self.config.goal_tolerance / frame.resolution;
        let is_on_map = self.prepared.grid.contains(Cell::containing_3d(point));
        Ok(is_on_map.then(|| free_cells(self.prepared, point, tolerance)))
    }

    /// The outer error is a cancellation.
    fn stop(
        &self,
        place: Place,
        given: &'a Point,
        wanted: impl Fn(Region) -> bool,
    ) -> Result<Result<Stop<'a>, SkipReason>> {
        let Some(cells) = self.free_cells(place, given)? else {
            return Ok(Err(SkipReason::OffMap));
        };
        let mut reason = SkipReason::Blocked;
        for (cell, region) in cells {
            if wanted(region) {
                return Ok(Ok(self.stop_on(place, given, (cell, region))));
            }
            reason = SkipReason::Unreachable;
        }
        Ok(Err(reason))
    }

    fn stop_on(&self, place: Place, given: &'a Point, (cell, region): (Cell, Region)) -> Stop<'a> {
        let (frame, asked) = (self.prepared.frame(), self.heights.on_map(place, given));
        let stays = cell == Cell::containing_3d(frame.to_cells_3d(asked)) && self.allows(asked);
        let position = if stays { asked } else { frame.to_world_3d(cell.centre_3d()) };
        Stop { place, charger: None, given, position, cell, region }
    }

    fn must_serve_all(&self) -> bool {
        self.config.on_unreachable == OnUnreachable::Fail && !self.mission.always_skips
    }

    fn allows(&self, point: Point3<f64>) -> bool {
        self.prepared.grid.shape.allows_height(point.z)
    }

    fn moved(&self, &Stop { place, given, position, .. }: &Stop) -> Option<Moved> {
        let distance = (position - self.heights.on_map(place, given)).norm();
        let z = self.prepared.map.is_volume().then_some(position.z);
        (distance > 0.0).then(|| Moved { place, to: position.xy().into(), z, distance })
    }

    fn refusal(&self, place: Place, point: &Point, reason: SkipReason) -> Error {
        let kind = match (place, reason) {
            (Place::Goal(_), _) => ErrorKind::GoalUnreachable,
            (_, SkipReason::OffMap) => ErrorKind::InvalidMission,
            (Place::Start(_), _) => ErrorKind::StartBlocked,
            (Place::End(_), _) => ErrorKind::EndUnreachable,
        };
        let is_allowed = self.allows(self.heights.on_map(place, point));
        let hint = if is_allowed { "" } else { "; it is not between min_height and max_height" };
        Error::new(kind, format!("{} cannot be used: {reason}{hint}", self.describe(place, point)))
    }

    fn check_heights(&self, stops: &[Stop]) -> Result<()> {
        if !self.heights.flies_over_grid() {
            return Ok(());
        }
        let climb = |stop: &Stop| self.config.altitude.abs() + stop.given.z.unwrap_or(0.0).abs();
        if stops.iter().map(climb).sum::<f64>() <= MOST_CLIMB * self.prepared.frame().resolution {
            return Ok(());
        }
        let highest =
            stops.iter().max_by(|a, b| climb(a).total_cmp(&climb(b))).expect("a robot has a start");
        Err(Error::mission(format!(
            "the heights add up to over {MOST_CLIMB} cells: altitude is {}, and {} has z = {}",
            self.config.altitude,
            highest.charger.map_or_else(
                || self.describe(highest.place, highest.given),
                |index| format!("charger {index}")
            ),
            highest.given.z.unwrap_or(0.0)
        )))
    }

    fn describe(&self, place: Place, point: &Point) -> String {
        let of_robot = |what, index: usize| match self.mission.robots[index].name.as_str() {
            "" => format!("the {what}"),
            name => format!("the {what} of robot {name}"),
        };
        let what = match place {
            Place::Start(robot) => of_robot("start", robot),
            Place::End(robot) => of_robot("end", robot),
            Place::Goal(index) => format!("goal {index}"),
        };
        let name = point.name.as_ref().map(|name| format!(" {name:?}")).unwrap_or_default();
        let at = self.heights.on_map(place, point).map(|metres| (metres * 1e3).round() / 1e3);
        let z = if self.prepared.map.is_volume() { format!(", {:?}", at.z) } else { String::new() };
        format!("{what}{name} at ({:?}, {:?}{z})", at.x, at.y)
    }
}
