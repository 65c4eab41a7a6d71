//! Turns any orders into routes that keep to the batteries, and whose legs are all measured.

use super::charging;
use super::legs::{Legs, ROUNDING};
use super::reach::Reach;
use crate::Objective;
use crate::tour::distances::Halt;
use crate::tour::solver::Routes;
use crate::tour::table::{Link, least};

/// How many of its nearest chargers and robots a goal is tried from before it is left out.
const TRIES: usize = 4;

/// What routes are compared by: the goals that they leave out, the seconds of the longest if that
/// counts, and the seconds of all.
pub(super) type Score = (usize, f64, f64);

pub(super) fn score(objective: Objective, left_out: usize, seconds: &[f64]) -> Score {
    let longest = seconds.iter().copied().fold(0.0, f64::max);
    (left_out, if objective == Objective::MinMax { longest } else { 0.0 }, seconds.iter().sum())
}

#[derive(Clone)]
pub(super) struct Candidate {
    /// Each robot's goals and chargers.
    pub routes: Routes,
    /// The metres that each keeps for the way from its end to a charger.
    pub onward: Vec<Option<f64>>,
    pub left_out: Vec<usize>,
    pub score: Score,
}

pub(super) enum Trouble {
    Halted,
    /// This robot of the part cannot get to its end.
    Stranded(usize),
}

impl From<Halt> for Trouble {
    fn from(_: Halt) -> Self {
        Self::Halted
    }
}

pub(super) struct Router<'a, 's> {
    pub legs: Legs<'a, 's>,
    pub reaches: Vec<Reach>,
    keep_order: bool,
}

impl<'a, 's> Router<'a, 's> {
    pub fn new(legs: Legs<'a, 's>, keep_order: bool) -> Self {
        Self { legs, reaches: Vec::new(), keep_order }
    }

    /// Whether a robot can serve a goal wherever it stands in the order.
    pub fn is_sure_of(&self, robot: usize, goal: usize) -> bool {
        !self.legs.vehicles[robot].has_battery()
            || self.reaches[robot].has_round_trip(&self.legs, robot, goal)
    }

    /// The robot with the shortest trip among those that may serve a goal and are sure of it.
    pub fn server(&self, goal: usize) -> Option<usize> {
        let robots = (0..self.reaches.len()).filter(|&robot| self.legs.may_serve(robot, goal));
        let sure = robots.filter(|&robot| self.is_sure_of(robot, goal));
        sure.min_by_key(|&robot| self.legs.table().trip_via(robot, goal))
    }

    /// Routes in these orders, in which chargers count for nothing. A goal that they lack, or that is
    /// beyond its robot, goes wherever it can.
    pub fn settle(&mut self, orders: &[Vec<usize>]) -> Result<Candidate, Trouble> {
        self.measure(orders)?;
        loop {
            self.find_reaches()?;
            let mut routes: Routes =
                orders.iter().enumerate().map(|(robot, order)| self.along(robot, order)).collect();
            if !self.keep_order {
                self.complete(&mut routes);
            }
            let left_out = self.left_out(&routes);
            if self.measure(&routes)? || self.legs.measure(self.doubts(&left_out))? {
                continue;
            }
            let seconds: Vec<_> =
                routes.iter().enumerate().map(|(r, route)| self.legs.seconds(r, route)).collect();
            let score = score(self.legs.solver.aim.objective, left_out.len(), &seconds);
            let onward = routes.iter().enumerate().map(|(robot, route)| {
                self.legs
                    .onward(robot, route.last().copied().unwrap_or(self.legs.table().start(robot)))
            });
            return Ok(Candidate { onward: onward.collect(), routes, left_out, score });
        }
    }

    /// Returns whether any leg was new.
    fn measure(&mut self, routes: &[Vec<usize>]) -> Result<bool, Halt> {
        let links = routes.iter().enumerate().flat_map(|(r, route)| self.legs.links(r, route));
        self.legs.measure(links.collect())
    }

    fn find_reaches(&mut self) -> Result<(), Trouble> {
        self.reaches.clear();
        while let Some(vehicle) = self.legs.vehicles.get(self.reaches.len()) {
            let robot = self.reaches.len();
            let reach = if vehicle.has_battery() {
                Reach::of(&self.legs, robot)
            } else {
                Some(Reach::default())
            };
            // An estimate is no reason to spend the reserve, or to give up.
            let is_plain = reach.as_ref().is_some_and(|reach| {
                reach.rescue.is_none() && reach.first <= vehicle.first.max(0.0)
            });
            if !is_plain && self.legs.measure(Reach::default().doubts(&self.legs, robot))? {
                self.reaches.clear();
            } else if let Some(reach) = reach {
                self.reaches.push(reach);
            } else if !std::mem::take(&mut self.legs.goes_on[robot]) {
                return Err(Trouble::Stranded(robot));
            }
        }
        Ok(())
    }

    fn along(&self, robot: usize, nodes: &[usize]) -> Vec<usize> {
        charging::along(&self.legs, robot, &self.reaches[robot], &self.goals_of(nodes))
    }

    pub fn goals_of(&self, nodes: &[usize]) -> Vec<usize> {
        nodes.iter().copied().filter(|&node| node < self.legs.table().goals).collect()
    }

    fn left_out(&self, routes: &Routes) -> Vec<usize> {
        let mut is_served = vec![false; self.legs.table().nodes()];
        routes.iter().flatten().for_each(|&node| is_served[node] = true);
        (0..self.legs.table().goals).filter(|&goal| !is_served[goal]).collect()
    }

    /// Adds each goal that a robot is sure of where it costs least, and tries the others first and last.
    fn complete(&self, routes: &mut Routes) {
        let (table, mut has_grown) = (self.legs.table(), vec![false; routes.len()]);
        for goal in self.left_out(routes) {
            let Some(robot) = self.server(goal) else { continue };
            let detours = table
                .legs(robot, &routes[robot])
                .map(|(a, b)| table.get(goal, a) + table.get(goal, b) - table.get(a, b));
            let place = detours.enumerate().min_by_key(|&(_, detour)| detour).map_or(0, |it| it.0);
            routes[robot].insert(place, goal);
            has_grown[robot] = true;
        }
        for robot in (0..routes.len()).filter(|&robot| has_grown[robot]) {
            routes[robot] = self.along(robot, &routes[robot]);
        }
        for goal in self.left_out(routes) {
            self.nearest_robots(goal)
                .any(|robot| self.add_at_an_end(robot, goal, &mut routes[robot]));
        }
    }

    fn nearest_robots(&self, goal: usize) -> impl Iterator<Item = usize> + use<> {
        let table = self.legs.table();
        let trips: Vec<_> = (0..table.robots).map(|robot| table.trip_via(robot, goal)).collect();
        self.legs.solver.part.pins[goal]
            .map_or_else(|| least(&trips, usize::MAX, TRIES), |pin| vec![pin])
            .into_iter()
    }

    fn add_at_an_end(&self, robot: usize, goal: usize, route: &mut Vec<usize>) -> bool {
        let (legs, reach) = (&self.legs, &self.reaches[robot]);
        let (to_charger, to_end) = (reach.to_charger(legs, goal), legs.to_end(robot, goal).metres);
        let from_start = legs.between(legs.table().start(robot), goal).metres;
        let may_lead = from_start + to_charger.min(to_end) <= reach.first + ROUNDING;
        let may_trail = to_charger + to_end <= legs.vehicles[robot].full + ROUNDING;
        // Without chargers, a search for the best place is as quick as these tries.
        if reach.chargers.is_empty() && !route.is_empty() {
            return false;
        }
        let before = self.goals_of(route).len();
        let places = [(may_trail, route.len()), (may_lead, 0)].into_iter().filter(|it| it.0);
        let mut longer = places.map(|(_, place)| {
            self.along(robot, &[&route[..place], &[goal], &route[place..]].concat())
        });
        longer.find(|it| self.goals_of(it).len() > before).map(|longer| *route = longer).is_some()
    }

    /// The pairs whose true lengths might bring these goals within reach.
    fn doubts(&self, left_out: &[usize]) -> Vec<Link> {
        let (legs, mut pairs) = (&self.legs, Vec::new());
        let mut is_in_doubt = vec![false; self.reaches.len()];
        for &goal in left_out {
            for robot in self.nearest_robots(goal) {
                let chargers =
                    legs.nearest(goal, self.reaches[robot].chargers.iter().copied(), TRIES);
                let others = chargers.into_iter().chain([legs.table().start(robot)]);
                pairs.extend(
                    others.map(|other| (goal, other)).chain(legs.links_to_end(robot, goal)),
                );
                if !std::mem::replace(&mut is_in_doubt[robot], true) {
                    pairs.extend(self.reaches[robot].doubts(legs, robot));
                }
            }
        }
        pairs
    }
}
