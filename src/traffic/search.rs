//! One robot's quickest way among the others' reservations: A* over safe intervals (Phillips and
//! Likhachev's SIPP), along its route and through the lattice beside that.

use std::cmp::Reverse;
use std::collections::BinaryHeap;
use std::ops::{Range, RangeInclusive};

use rustc_hash::FxHashMap;

use super::labels::{Label, Labels, Node};
use super::lattice::{Block, Edge, FreeSpace, Lattice};
use super::margins::{Margins, Position, ROUNDING};
use super::reservations::{Interval, Reservations, Spot};
use super::trajectory::{Step, Trajectory};
use super::trip::{SampledTrip, Stop};

/// The heuristic's weight where there are detours. Without one, each wait would have the search
/// try the whole lattice along all of the route before it.
const WEIGHT: f64 = 1.5;
/// What a metre off the route costs beyond its time, so that ties keep to the route.
const OFF_ROUTE: f64 = 0.05;
/// A point of the lattice is taken to rejoin the route this many samples ahead.
const LOOK_AHEAD: usize = 4;

/// What a search is for.
#[derive(Clone, Copy)]
pub(super) struct Aim<'a> {
    /// How many of the trip's stops to serve.
    pub stops: usize,
    /// Come to rest at the route's end, and not just anywhere.
    pub ends: bool,
    /// Places not to come to rest near.
    pub avoids: Option<&'a Reservations<'a>>,
    /// Seconds.
    pub sets_out_after: f64,
    pub finishes_before: f64,
}

impl Aim<'_> {
    pub fn whole(trip: &SampledTrip) -> Self {
        Self { ends: trip.has_end, ..Self::park_after(trip.stops.len()) }
    }

    pub fn park_after(stops: usize) -> Self {
        let finishes_before = f64::INFINITY;
        Self { stops, ends: false, avoids: None, sets_out_after: 0.0, finishes_before }
    }
}

pub(super) struct Search<'a, 'b, S> {
    robot: usize,
    trip: &'a SampledTrip,
    aim: Aim<'a>,
    margins: Margins,
    reservations: &'a Reservations<'a>,
    /// `None` keeps the robot to its route, forwards.
    lattice: Option<&'a mut Lattice<'b, S>>,
    /// The samples of the route in and around each block.
    samples_near: FxHashMap<Block, Vec<usize>>,
    intervals: Vec<Interval>,
    intervals_of: FxHashMap<Node, Range<usize>>,
    labels: Labels<'a>,
    open: BinaryHeap<Reverse<(u64, usize)>>,
    /// Seconds of waits at the stops that are left, by how many are served.
    waits_left: Vec<f64>,
    /// From when the end is free for good.
    end_opens: f64,
    pub expanded: usize,
    /// The most stops that any way has served.
    pub most_served: usize,
}

impl<'a, 'b, S: FreeSpace> Search<'a, 'b, S> {
    pub fn new(
        (robot, trip): (usize, &'a SampledTrip),
        aim: Aim<'a>,
        margins: Margins,
        reservations: &'a Reservations<'a>,
        lattice: Option<&'a mut Lattice<'b, S>>,
    ) -> Self {
        let mut samples_near = FxHashMap::<_, Vec<_>>::default();
        if let Some(lattice) = &lattice {
            for (sample, &at) in trip.route.iter().enumerate().skip(trip.first_free) {
                for block in lattice.blocks_around(at) {
                    samples_near.entry(block).or_default().push(sample);
                }
            }
        }
        let waits_from = |first| trip.stops[first..aim.stops].iter().map(|stop| stop.wait).sum();
        Self {
            robot,
            trip,
            aim,
            margins,
            reservations,
            lattice,
            samples_near,
            intervals: Vec::new(),
            intervals_of: FxHashMap::default(),
            labels: Labels::new(trip, margins),
            open: BinaryHeap::new(),
            waits_left: (0..=aim.stops).map(waits_from).collect(),
            end_opens: 0.0,
            expanded: 0,
            most_served: 0,
        }
    }

    /// Gives up after `budget` expansions.
    pub fn run(&mut self, budget: usize) -> Option<Trajectory> {
        self.begin()?;
        while let Some(Reverse((_, index))) = self.open.pop() {
            let label = self.labels[index];
            if label.is_outdone {
                continue;
            }
            if self.is_done(&label) {
                return Some(self.trajectory(index));
            }
            self.expanded += 1;
            if self.expanded > budget {
                break;
            }
            let taken = self.labels.taken_up(index);
            for (node, surcharge) in self.successors(&label) {
                self.relax(&taken, node, surcharge);
            }
        }
        None
    }

    /// Opens the end of the claim, unless the aim is plainly out of reach.
    fn begin(&mut self) -> Option<()> {
        let trip = self.trip;
        let stops = &trip.stops[..self.aim.stops];
        let is_taken = |stop: &Stop| self.intervals_at(Node::Route(stop.sample)).is_empty();
        if let Some(stop) = stops.iter().position(is_taken) {
            self.most_served = stop;
            return None;
        }
        if self.aim.ends {
            let last = self.intervals_at(Node::Route(trip.last())).next_back()?;
            self.end_opens = Some(self.intervals[last]).filter(|it| it.until.is_infinite())?.from;
        }
        let deadlines = trip.withdrawn.iter().map(|&at| self.claimed_until(at));
        self.labels.withdrawn_until = deadlines.fold(f64::INFINITY, f64::min);
        let mut label = None;
        for (index, step) in Trajectory::at_rest(trip).steps.into_iter().enumerate() {
            let before = label.map(|before| self.labels.add(before));
            let taken = before.map(|before| self.labels.taken_up(before)).unwrap_or_default();
            let dock = if index + 1 == trip.claim.len() { &trip.claimed_dock[..] } else { &[] };
            let deadlines = dock.iter().map(|&at| self.claimed_until(at));
            let safe_until = deadlines.fold(self.claimed_until(step.to), f64::min);
            label = Some(self.labels.next(&taken, Node::Route(0), step, safe_until)?);
        }
        let mut label = label?;
        label.ready = label.ready.max(self.aim.sets_out_after);
        self.serve(&mut label);
        self.push(label);
        Some(())
    }

    fn is_done(&self, label: &Label) -> bool {
        label.served == self.aim.stops
            && label.deadline.is_infinite()
            && (!self.aim.ends || label.node == Node::Route(self.trip.last()))
    }

    /// A spot that is safe for good gets an end to that if the robot must not park there.
    fn may_stay_until(&self, spot: Spot, safe_until: f64) -> f64 {
        let is_avoided = |avoided: &Reservations| avoided.conflicts(spot).next().is_some();
        let is_in_the_way = safe_until.is_infinite()
            && (self.aim.avoids.is_some_and(is_avoided)
                || (self.is_whole() && self.reservations.blocks_an_end(spot)));
        if is_in_the_way { f64::MAX } else { safe_until }
    }

    fn claimed_until(&self, at: Position) -> f64 {
        let spot = Spot { robot: self.robot, at, is_claimed: true };
        self.may_stay_until(Spot { is_claimed: false, ..spot }, self.reservations.deadline(spot))
    }

    fn is_whole(&self) -> bool {
        self.aim.stops == self.trip.stops.len() && self.aim.ends == self.trip.has_end
    }

    /// The samples that may be used after serving so many stops.
    fn leg(&self, served: usize) -> RangeInclusive<usize> {
        if self.is_parking(served) { 0..=self.trip.last() } else { self.trip.leg(served) }
    }

    fn is_parking(&self, served: usize) -> bool {
        served == self.aim.stops && !self.aim.ends
    }

    /// Each with what a metre to it costs beyond its time.
    fn successors(&mut self, label: &Label) -> Vec<(Node, f64)> {
        let (leg, at) = (self.leg(label.served), label.step.to);
        let mut next = Vec::new();
        if let Node::Route(sample) = label.node
            && sample < *leg.end()
        {
            next.push((Node::Route(sample + 1), 0.0));
        }
        let Some(lattice) = &mut self.lattice else { return next };
        let detour = |edge: &Edge| (Node::Lattice(edge.to), OFF_ROUTE + edge.soft_cost);
        match label.node {
            Node::Route(sample) => {
                next.extend(lattice.edges_from(at).iter().map(detour));
                if sample > self.trip.first_free.max(*leg.start()) {
                    next.push((Node::Route(sample - 1), OFF_ROUTE));
                }
            }
            Node::Lattice(point) => {
                next.extend(lattice.edges_of(point).iter().map(detour));
                let near = self.samples_near.get(&lattice.block(at)).into_iter().flatten();
                next.extend(near.filter(|sample| leg.contains(sample)).filter_map(|&sample| {
                    let soft_cost = lattice.step(at, self.trip.route[sample])?;
                    Some((Node::Route(sample), OFF_ROUTE + soft_cost))
                }));
            }
        }
        next
    }

    fn position(&self, node: Node) -> Position {
        match (node, &self.lattice) {
            (Node::Route(sample), _) => self.trip.route[sample],
            (Node::Lattice(point), Some(lattice)) => lattice.position(point),
            (Node::Lattice(_), None) => unreachable!("only a lattice leads to its points"),
        }
    }

    fn intervals_at(&mut self, node: Node) -> Range<usize> {
        if let Some(known) = self.intervals_of.get(&node) {
            return known.clone();
        }
        let (first, at) = (self.intervals.len(), self.position(node));
        let spot = Spot { robot: self.robot, at, is_claimed: false };
        let dock = if let Node::Route(sample) = node { self.trip.dock_at(sample) } else { &[] };
        self.reservations.safe_intervals(spot, dock, &mut self.intervals);
        if let Some(last) = (first..self.intervals.len()).next_back() {
            self.intervals[last].until = self.may_stay_until(spot, self.intervals[last].until);
        }
        self.intervals_of.insert(node, first..self.intervals.len());
        first..self.intervals.len()
    }

    /// Steps from the last of `taken` to a node, as early as can be in each of its safe intervals.
    fn relax(&mut self, taken: &[usize], node: Node, surcharge: f64) {
        let (from, to) = (self.labels[taken[taken.len() - 1]], self.position(node));
        let line = to - from.step.to;
        let mut penalty = from.penalty + line.norm() * surcharge / self.trip.speed;
        let before = from.step.to - self.labels[from.parent].step.to;
        if surcharge > 0.0 && before.norm() > 0.0 {
            let turn = 1.0 - line.dot(&before) / (line.norm() * before.norm());
            penalty += turn * self.margins.pitch / self.trip.speed;
        }
        for interval in self.intervals_at(node) {
            let Interval { from: opens, until } = self.intervals[interval];
            let departs = from.ready.max(opens);
            let step = Step { to, departs, arrives: departs + line.norm() / self.trip.speed };
            if step.arrives > from.deadline {
                break;
            }
            let Some(mut label) = self.labels.next(taken, node, step, until) else { continue };
            (label.served, label.penalty) = (from.served, penalty);
            label.range = from.range - line.norm();
            self.serve(&mut label);
            label.nearest = match node {
                Node::Route(sample) => sample,
                Node::Lattice(_) => self.nearest(to, from.nearest, label.served),
            };
            if self.has_charge(&label) && self.labels.admit(&mut label, interval) {
                self.push(label);
            }
        }
    }

    fn serve(&mut self, label: &mut Label) {
        let stops = self.trip.stops[label.served..self.aim.stops].iter();
        for stop in stops.take_while(|stop| label.node == Node::Route(stop.sample)) {
            let gain = stop.charges_to.map(|range| (range - label.range).max(0.0));
            label.ready = label.ready.max(stop.opens);
            label.ready += gain.map_or(stop.wait, |metres| metres * self.trip.charging);
            label.range += gain.unwrap_or(0.0);
            label.served += 1;
        }
        self.most_served = self.most_served.max(label.served);
    }

    /// Whether a way leaves the robot enough to get to its next charger, or to its end.
    fn has_charge(&self, label: &Label) -> bool {
        let needed = || self.trip.to_charger(label.step.to, label.nearest, label.served);
        label.range.is_infinite() || label.range + ROUNDING >= needed()
    }

    /// The sample at which the distance stops falling, going either way from `guess`.
    fn nearest(&self, at: Position, guess: usize, served: usize) -> usize {
        let (leg, mut sample) = (self.leg(served), guess);
        let gap = |sample: usize| (self.trip.route[sample] - at).norm_squared();
        while sample < *leg.end() && gap(sample + 1) <= gap(sample) {
            sample += 1;
        }
        while sample > *leg.start() && gap(sample - 1) < gap(sample) {
            sample -= 1;
        }
        sample
    }

    fn push(&mut self, label: Label) {
        let (index, driving) = (self.labels.add(label), self.driving_left(&label));
        let finish = (label.ready + driving + self.waits_left[label.served]).max(self.end_opens);
        if finish < self.aim.finishes_before && label.ready <= label.deadline {
            let greed = if self.lattice.is_some() { (WEIGHT - 1.0) * driving } else { 0.0 };
            // Non-negative floats sort as their bits do.
            let priority = (finish + greed + label.penalty).to_bits();
            self.open.push(Reverse((priority, index)));
        }
    }

    /// Seconds.
    fn driving_left(&self, label: &Label) -> f64 {
        let trip = self.trip;
        if self.is_parking(label.served) {
            return 0.0;
        }
        let last = if self.aim.ends { trip.last() } else { trip.stops[self.aim.stops - 1].sample };
        let rejoins = match label.node {
            Node::Route(sample) => sample,
            Node::Lattice(_) => (label.nearest + LOOK_AHEAD).min(*trip.leg(label.served).end()),
        };
        (trip.route[rejoins] - label.step.to).norm() / self.trip.speed + trip.driving[last]
            - trip.driving[rejoins]
    }

    fn trajectory(&self, last: usize) -> Trajectory {
        let way = self.labels.way_to(last);
        let arrival = |stop| way.partition_point(|label| label.served <= stop);
        Trajectory {
            steps: way.iter().map(|label| label.step).collect(),
            arrivals: (0..self.aim.stops).map(arrival).collect(),
            is_whole: self.is_whole(),
            finish: self.labels[last].ready,
        }
    }
}
