//! Routes with their charging stops as linked lists, whose changes can be taken back.
//!
//! A charger may be used any number of times, so each stop at one is a node of its own, numbered after
//! the table's. A *stretch* runs from a start or such a stop to the next stop or the end.
//!
//! Lengths, waits and each stretch's metres are sums, which a change updates in constant time. Only a
//! model with windows or loads also needs each changed route's timeline to be rebuilt.

use super::legs::{Leg, Legs, ROUNDING};
use super::reach::Reach;
use super::router::Router;
use super::score::RouteTimes;
use super::timeline::Timeline;
use crate::tour::solver::Routes;

/// The head of a goal that is on no route.
pub(super) const NOBODY: usize = usize::MAX;

#[derive(Clone, Copy, Default)]
pub(super) struct Node {
    /// The table's node at its place.
    pub site: usize,
    pub next: usize,
    pub previous: usize,
    pub robot: usize,
    /// The leg that leaves it: its length in the table, and with batteries what it takes from one.
    pub length: i64,
    pub metres: f64,
    /// The first node of that leg's stretch.
    pub head: usize,
    /// For the first node of a stretch: the metres that the stretch has to spare, which are negative
    /// if it is too long.
    pub spare: f64,
}

#[derive(Default)]
pub(super) struct Route {
    length: i64,
    waits: f64,
    goals: usize,
    /// The rest is as of the last [`refresh`](Chains::refresh).
    pub times: RouteTimes,
    /// The seconds that one more unit of length takes.
    pub pace: f64,
    pub timeline: Timeline,
    /// The timeline at the last commit, if the route has changed since.
    committed: Timeline,
    is_stale: bool,
    has_changed: bool,
}

enum Change {
    Inserted(usize),
    Removed { node: usize, after: usize },
}

pub(super) struct Chains<'l, 'a, 's> {
    pub legs: &'l Legs<'a, 's>,
    reaches: &'l [Reach],
    pub nodes: Vec<Node>,
    pub routes: Vec<Route>,
    /// The metres by which all stretches together are too long.
    pub excess: f64,
    /// For each rank of priority, the jobs that are left out.
    pub missing: Vec<u32>,
    has_timelines: bool,
    /// The robots whose routes have changed since the last commit.
    changed: Vec<usize>,
    /// The stops that are on no route, and were not at the last commit.
    unused: Vec<usize>,
    journal: Vec<Change>,
}

impl<'l, 'a, 's> Chains<'l, 'a, 's> {
    pub fn new(router: &'l Router<'a, 's>, orders: &[Vec<usize>], has_timelines: bool) -> Self {
        let (legs, table) = (&router.legs, router.legs.table());
        let nodes = (0..table.nodes()).map(|site| Node { site, head: NOBODY, ..Node::default() });
        let mut chains = Self {
            legs,
            reaches: &router.reaches,
            nodes: nodes.collect(),
            routes: (0..table.robots).map(|_| Route::default()).collect(),
            excess: 0.0,
            missing: legs.goals.count_by_rank(0..table.goals),
            has_timelines,
            changed: Vec::new(),
            unused: Vec::new(),
            journal: Vec::new(),
        };
        for (robot, (route, reach)) in orders.iter().zip(&router.reaches).enumerate() {
            let (start, end) = (table.start(robot), table.end(robot));
            let spare = reach.first_stretch(legs, robot);
            chains.nodes[start] = Node { robot, head: start, spare, ..chains.nodes[start] };
            chains.join(start, end);
            chains.touch(robot);
            for &site in route {
                let node = if site < table.goals { site } else { chains.new_stop(site) };
                chains.link(node, chains.nodes[end].previous);
            }
        }
        chains.commit();
        chains
    }

    pub fn has_timelines(&self) -> bool {
        self.has_timelines
    }

    pub fn is_stop(&self, node: usize) -> bool {
        node >= self.legs.chargers.end
    }

    pub fn is_goal(&self, node: usize) -> bool {
        node < self.legs.table().goals
    }

    pub fn is_served(&self, goal: usize) -> bool {
        self.nodes[goal].head != NOBODY
    }

    /// From a node of the table to one of a robot's chain.
    #[inline]
    pub fn leg(&self, robot: usize, from: usize, to: usize) -> Leg {
        if to == self.legs.table().end(robot) {
            self.legs.to_end(robot, from)
        } else {
            self.legs.between(from, self.nodes[to].site)
        }
    }

    /// The nodes that a stretch's legs leave.
    pub fn stretch(&self, head: usize) -> impl Iterator<Item = &Node> {
        let next = |node: &&Node| self.is_goal(node.next).then(|| &self.nodes[node.next]);
        std::iter::successors(Some(&self.nodes[head]), next)
    }

    /// A robot's nodes between its start and its end.
    pub fn route(&self, robot: usize) -> impl Iterator<Item = usize> {
        let table = self.legs.table();
        let after = move |&node: &usize| {
            let next = self.nodes[node].next;
            (next != table.end(robot)).then_some(next)
        };
        std::iter::successors(after(&table.start(robot)), after)
    }

    pub fn orders(&self) -> Routes {
        let sites = |robot| self.route(robot).map(|node| self.nodes[node].site).collect();
        (0..self.routes.len()).map(sites).collect()
    }

    pub fn is_in_range(&self) -> bool {
        self.excess <= 1e3 * ROUNDING
    }

    /// Whether the routes that have changed since the last commit keep to their windows and capacities.
    pub fn are_changes_valid(&self) -> bool {
        !self.has_timelines
            || self.changed.iter().all(|&robot| self.routes[robot].timeline.is_valid)
    }

    /// A stop at a charger that is on no route yet.
    pub fn new_stop(&mut self, charger: usize) -> usize {
        let stop = self.unused.pop().unwrap_or(self.nodes.len());
        self.nodes.resize(self.nodes.len().max(stop + 1), Node::default());
        self.nodes[stop].site = charger;
        stop
    }

    pub fn insert(&mut self, node: usize, after: usize) {
        self.link(node, after);
        self.journal.push(Change::Inserted(node));
    }

    pub fn remove(&mut self, node: usize) {
        self.journal.push(Change::Removed { node, after: self.nodes[node].previous });
        self.unlink(node);
    }

    /// Brings the times and the timelines of the changed routes up to date.
    pub fn refresh(&mut self) {
        for index in 0..self.changed.len() {
            let robot = self.changed[index];
            if !std::mem::take(&mut self.routes[robot].is_stale) {
                continue;
            }
            if self.has_timelines {
                let mut timeline = std::mem::take(&mut self.routes[robot].timeline);
                let route = self.route(robot).map(|node| (node, self.nodes[node].site));
                timeline.rebuild(self.legs, robot, &self.reaches[robot], route);
                self.routes[robot].timeline = timeline;
            }
            self.refresh_times(robot);
        }
    }

    fn refresh_times(&mut self, robot: usize) {
        let (legs, route) = (self.legs, &mut self.routes[robot]);
        let (vehicle, metres) = (&legs.vehicles[robot], legs.to_metres(route.length));
        let work = vehicle.seconds(metres) + route.waits;
        route.times = RouteTimes::new(legs, robot, work, route.goals > 0, &route.timeline);
        let charging = if metres > vehicle.initial_range { vehicle.charging } else { 0.0 };
        route.pace = legs.to_metres(1) * (1.0 / vehicle.speed + charging);
    }

    /// Keeps the changes since the last commit.
    pub fn commit(&mut self) {
        self.refresh();
        while let Some(robot) = self.changed.pop() {
            self.routes[robot].has_changed = false;
        }
        while let Some(change) = self.journal.pop() {
            if let Change::Removed { node, .. } = change
                && self.is_stop(node)
            {
                self.unused.push(node);
            }
        }
    }

    /// Takes back the changes since the last commit.
    pub fn undo(&mut self) {
        while let Some(change) = self.journal.pop() {
            match change {
                Change::Inserted(node) => {
                    self.unlink(node);
                    if self.is_stop(node) {
                        self.unused.push(node);
                    }
                }
                Change::Removed { node, after } => self.link(node, after),
            }
        }
        while let Some(robot) = self.changed.pop() {
            let route = &mut self.routes[robot];
            route.has_changed = false;
            route.is_stale = false;
            if self.has_timelines {
                std::mem::swap(&mut route.timeline, &mut route.committed);
            }
            self.refresh_times(robot);
        }
    }

    #[inline]
    fn touch(&mut self, robot: usize) {
        let route = &mut self.routes[robot];
        route.is_stale = true;
        if !std::mem::replace(&mut route.has_changed, true) {
            if self.has_timelines {
                std::mem::swap(&mut route.timeline, &mut route.committed);
            }
            self.changed.push(robot);
        }
    }

    fn link(&mut self, node: usize, after: usize) {
        let Node { next, robot, head, .. } = self.nodes[after];
        self.touch(robot);
        self.part(after);
        self.nodes[node].robot = robot;
        self.nodes[node].head = head;
        self.join(after, node);
        self.join(node, next);
        if self.is_goal(node) {
            let goals = &self.legs.goals;
            self.routes[robot].waits += goals.demands[node].wait;
            self.routes[robot].goals += 1;
            self.missing[goals.ranks[node]] -= u32::from(goals.counts_as_job(node));
        } else {
            self.nodes[node].spare = self.legs.vehicles[robot].range_after_charging;
            self.hand_over(node, node);
        }
    }

    fn unlink(&mut self, node: usize) {
        let Node { previous, next, robot, .. } = self.nodes[node];
        self.touch(robot);
        if self.is_goal(node) {
            let goals = &self.legs.goals;
            self.routes[robot].waits -= goals.demands[node].wait;
            self.routes[robot].goals -= 1;
            self.missing[goals.ranks[node]] += u32::from(goals.counts_as_job(node));
        } else {
            self.hand_over(node, self.nodes[previous].head);
        }
        self.part(previous);
        self.part(node);
        self.join(previous, next);
        self.nodes[node].head = NOBODY;
    }

    /// Moves the rest of a stretch, from `first` on, to the stretch that begins at `head`.
    fn hand_over(&mut self, first: usize, head: usize) {
        let (old, mut node, mut metres) = (self.nodes[first].head, first, 0.0);
        while node == first || self.is_goal(node) {
            metres += self.nodes[node].metres;
            self.nodes[node].head = head;
            node = self.nodes[node].next;
        }
        self.spend(old, -metres);
        self.spend(head, metres);
    }

    #[inline]
    fn join(&mut self, a: usize, b: usize) {
        let Node { site, robot, head, .. } = self.nodes[a];
        let length = self.legs.table().get(site, self.nodes[b].site).into();
        self.nodes[a].next = b;
        self.nodes[a].length = length;
        self.nodes[b].previous = a;
        self.routes[robot].length += length;
        if self.legs.has_batteries {
            self.nodes[a].metres = self.leg(robot, site, b).metres;
            self.spend(head, self.nodes[a].metres);
        }
    }

    /// Takes the leg that leaves a node off the sums.
    #[inline]
    fn part(&mut self, node: usize) {
        let Node { robot, head, length, metres, .. } = self.nodes[node];
        self.routes[robot].length -= length;
        if self.legs.has_batteries {
            self.spend(head, -metres);
        }
    }

    fn spend(&mut self, head: usize, metres: f64) {
        let spare = &mut self.nodes[head].spare;
        self.excess += added_excess(*spare, metres);
        *spare -= metres;
    }
}

/// By how much more a stretch with so many metres to spare is too long after `metres` more.
pub(super) fn added_excess(spare: f64, metres: f64) -> f64 {
    (metres - spare).max(0.0) - (-spare).max(0.0)
}
