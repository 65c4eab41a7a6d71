//! Turns any orders into routes that keep to every constraint, and whose legs are all measured.

use fastrand::Rng;

use super::chains::Chains;
use super::charging;
use super::insertion::Inserter;
use super::legs::{Legs, ROUNDING};
use super::model::{Obstacle, Role};
use super::prices::Prices;
use super::reach::Reach;
use super::score::{RouteTimes, Score};
use super::timeline::Timeline;
use crate::tour::distances::Halt;
use crate::tour::solver::Routes;
use crate::tour::table::{Link, least};

/// How many of its nearest chargers and robots a goal is tried from before it is left out.
const TRIES: usize = 4;

#[derive(Clone)]
pub(super) struct Candidate {
    /// Each robot's goals and chargers.
    pub routes: Routes,
    /// The metres that each keeps for the way from its end to a charger.
    pub onward: Vec<Option<f64>>,
    pub left_out: Vec<usize>,
    pub score: Score,
}

impl Candidate {
    pub fn keep_better(&mut self, other: Self) {
        if other.score < self.score {
            *self = other;
        }
    }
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
    /// The model adds nothing to the problem, so the solver keeps and reports the best routes itself.
    is_plain: bool,
}

impl<'a, 's> Router<'a, 's> {
    pub fn new(legs: Legs<'a, 's>, keep_order: bool, is_plain: bool) -> Self {
        Self { legs, reaches: Vec::new(), keep_order, is_plain }
    }

    /// Whether a robot has the range for a goal wherever that stands in the order.
    pub fn is_sure_of(&self, robot: usize, goal: usize) -> bool {
        !self.legs.vehicles[robot].has_battery()
            || self.reaches[robot].has_round_trip(&self.legs, robot, goal)
    }

    fn robots_for(&self, goal: usize) -> impl Iterator<Item = usize> {
        (0..self.reaches.len()).filter(move |&robot| self.legs.goals.may_serve(robot, goal))
    }

    /// The robot with the shortest trip among those that may serve a goal and are sure of it.
    pub fn server(&self, goal: usize) -> Option<usize> {
        let sure = self.robots_for(goal).filter(|&robot| self.is_sure_of(robot, goal));
        sure.min_by_key(|&robot| self.legs.table().trip_via(robot, goal))
    }

    pub fn timeline(&self, robot: usize, route: &[usize]) -> Timeline {
        Timeline::of(&self.legs, robot, &self.reaches[robot], route)
    }

    /// Whether some robot that had nothing else to do would meet a job's windows.
    pub fn is_possible(&self, job: usize) -> bool {
        let route: Vec<_> = self.legs.goals.of_job(job).collect();
        !self.legs.goals.has_windows
            || self.robots_for(job).any(|it| self.timeline(it, &route).is_valid)
    }

    /// Whether routes keep to their windows and capacities.
    pub fn are_valid(&self, routes: &Routes) -> bool {
        !self.legs.goals.needs_timelines
            || routes.iter().enumerate().all(|(robot, route)| self.timeline(robot, route).is_valid)
    }

    /// Why a goal is left out.
    pub fn obstacle(&self, goal: usize) -> Obstacle {
        let goals = &self.legs.goals;
        let own = || [Some(goal), goals.partner(goal)].into_iter().flatten();
        if !self.robots_for(goal).any(|robot| own().all(|goal| self.is_sure_of(robot, goal))) {
            Obstacle::Range
        } else if goals.has_windows {
            Obstacle::Window
        } else {
            Obstacle::Capacity
        }
    }

    /// Routes in these orders. A job that they lack, or that its robot cannot serve there, goes wherever
    /// it can.
    pub fn settle(&mut self, orders: &[Vec<usize>]) -> Result<Candidate, Trouble> {
        if self.is_plain {
            self.legs.solver.try_out(orders)?;
        }
        self.measure(orders)?;
        let mut orders = orders.to_vec();
        loop {
            self.find_reaches()?;
            let mut routes: Routes = orders
                .iter()
                .enumerate()
                .map(|(robot, order)| self.feasible(robot, order))
                .collect();
            if !self.keep_order {
                self.complete(&mut routes);
            }
            let left_out = self.left_out(&routes);
            if self.measure(&routes)? || self.legs.measure(self.doubts(&left_out))? {
                // Inserting many jobs again would give quite other routes, with more legs to measure.
                if self.legs.goals.needs_timelines && !self.keep_order {
                    orders = routes;
                }
                continue;
            }
            let onward = routes.iter().enumerate().map(|(robot, route)| {
                self.legs
                    .onward(robot, route.last().copied().unwrap_or(self.legs.table().start(robot)))
            });
            let times = routes.iter().enumerate().map(|(robot, route)| self.times(robot, route));
            let missing = self.legs.goals.count_by_rank(left_out.iter().copied());
            let score = Score::new(&self.legs, missing, times);
            return Ok(Candidate { onward: onward.collect(), routes, left_out, score });
        }
    }

    pub fn times(&self, robot: usize, route: &[usize]) -> RouteTimes {
        let legs = &self.legs;
        let timeline = if legs.goals.needs_timelines {
            self.timeline(robot, route)
        } else {
            Timeline::default()
        };
        let has_goals = route.iter().any(|&node| node < legs.table().goals);
        RouteTimes::new(legs, robot, legs.seconds(robot, route), has_goals, &timeline)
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
                reach.rescue.is_none() && reach.first <= vehicle.initial_range.max(0.0)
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

    /// A route in this order with its stops to charge, less the jobs that it cannot serve.
    fn feasible(&mut self, robot: usize, nodes: &[usize]) -> Vec<usize> {
        let mut order = self.goals_of(nodes);
        loop {
            let route = charging::along(&self.legs, robot, &self.reaches[robot], &order);
            if !self.legs.goals.needs_timelines {
                return route;
            }
            let served = self.goals_of(&route);
            let whole = self.whole_jobs(&served);
            if whole.len() < served.len() {
                order = whole;
                continue;
            }
            let Some(violation) = self.timeline(robot, &route).first_violation(&self.legs) else {
                return route;
            };
            // The cheapest stops to charge may miss a window that the given ones meet.
            let given = self.timeline(robot, nodes);
            let may_keep = !self.legs.vehicles[robot].tops_up && self.goals_of(nodes) == served;
            if may_keep
                && given.is_valid
                && given.is_in_range
                && self.uses_own_chargers(robot, nodes)
            {
                return nodes.to_vec();
            }
            order = served;
            self.relieve(&route[..violation], &mut order);
        }
    }

    fn uses_own_chargers(&self, robot: usize, nodes: &[usize]) -> bool {
        let mut chargers = nodes.iter().filter(|node| self.legs.chargers.contains(node));
        chargers.all(|charger| self.reaches[robot].chargers.contains(charger))
    }

    /// An order without the deliveries of which it has only one goal, or the dropoff first.
    pub fn whole_jobs(&self, order: &[usize]) -> Vec<usize> {
        let goals = &self.legs.goals;
        let is_whole = |&(index, &goal): &(usize, &usize)| match goals.role(goal) {
            Role::Pickup => order[index..].contains(&(goal + 1)),
            Role::Dropoff => order[..index].iter().rev().any(|&earlier| earlier + 1 == goal),
            Role::Visit | Role::OnBoard => true,
        };
        order.iter().enumerate().filter(is_whole).map(|(_, &goal)| goal).collect()
    }

    /// Changes an order whose route is late or overloaded at the last node of `front`.
    fn relieve(&mut self, front: &[usize], order: &mut Vec<usize>) {
        let (goals, front) = (&self.legs.goals, self.goals_of(front));
        let last = front[front.len() - 1];
        let optional = front.iter().rev().copied().find(|&goal| !goals.is_mandatory(goal));

        match optional {
            None if goals.demands[last].closes.is_finite() => self.legs.goals.allow_late(last),
            _ => {
                let dropped = optional.unwrap_or(last);
                order.retain(|&goal| goal != dropped && Some(goal) != goals.partner(dropped));
            }
        }
    }

    pub fn goals_of(&self, nodes: &[usize]) -> Vec<usize> {
        nodes.iter().copied().filter(|&node| node < self.legs.table().goals).collect()
    }

    fn left_out(&self, routes: &Routes) -> Vec<usize> {
        let mut is_served = vec![false; self.legs.table().nodes()];
        routes.iter().flatten().for_each(|&node| is_served[node] = true);
        (0..self.legs.table().goals).filter(|&goal| !is_served[goal]).collect()
    }

    /// Inserts each job that is left out where it costs least. Those that no robot is sure to have the
    /// range for are also tried before the first charge and after the last.
    fn complete(&mut self, routes: &mut Routes) {
        let mut jobs = self.jobs_left_out(routes);
        if jobs.is_empty() {
            return;
        }
        let goals = &self.legs.goals;
        let closes = |job: usize| goals.demands[job].closes;
        jobs.sort_by(|&a, &b| {
            goals.ranks[a].cmp(&goals.ranks[b]).then(closes(a).total_cmp(&closes(b)))
        });
        let mut chains = Chains::new(self, routes, true);
        let prices = Prices { cap: f64::INFINITY, excess: 0.0 };
        let mut inserter = Inserter::new(self, prices, None, Rng::with_seed(0));
        for job in jobs {
            inserter.insert(&mut chains, job, f64::INFINITY);
        }
        for (robot, order) in chains.orders().into_iter().enumerate() {
            if order != routes[robot] {
                self.replace_if_fuller(robot, &order, &mut routes[robot]);
            }
        }
        if self.legs.has_batteries {
            for job in self.jobs_left_out(routes) {
                self.nearest_robots(job)
                    .any(|robot| self.add_at_an_end(robot, job, &mut routes[robot]));
            }
        }
    }

    fn jobs_left_out(&self, routes: &Routes) -> Vec<usize> {
        let goals = &self.legs.goals;
        let mut jobs = self.left_out(routes);
        jobs.retain(|&goal| goals.job_of(goal) == goal && !goals.is_fixed(goal));
        jobs
    }

    /// Replaces a route by one in this order, if that leaves out less. Returns whether it does.
    fn replace_if_fuller(&mut self, robot: usize, order: &[usize], route: &mut Vec<usize>) -> bool {
        let other = self.feasible(robot, order);
        let served = |route| self.legs.goals.count_by_rank(self.goals_of(route));
        let is_fuller = served(&other) > served(route);
        if is_fuller {
            *route = other;
        }
        is_fuller
    }

    fn nearest_robots(&self, goal: usize) -> impl Iterator<Item = usize> + use<> {
        let robots: Vec<_> = self.robots_for(goal).collect();
        let trips: Vec<_> = robots.iter().map(|&it| self.legs.table().trip_via(it, goal)).collect();
        least(&trips, usize::MAX, TRIES).into_iter().map(move |index| robots[index])
    }

    fn add_at_an_end(&mut self, robot: usize, goal: usize, route: &mut Vec<usize>) -> bool {
        let (legs, reach) = (&self.legs, &self.reaches[robot]);
        let (to_charger, to_end) = (reach.to_charger(legs, goal), legs.to_end(robot, goal).metres);
        let from_start = legs.between(legs.table().start(robot), goal).metres;
        let may_lead = from_start + to_charger.min(to_end) <= reach.first + ROUNDING;
        let may_trail = to_charger + to_end <= legs.vehicles[robot].range_after_charging + ROUNDING;
        // Without chargers, a search for the best place is as quick as these tries.
        if reach.chargers.is_empty() && !route.is_empty() {
            return false;
        }
        let job: Vec<_> = legs.goals.of_job(goal).collect();
        let front = self.timeline(robot, route).first_open;
        let places = [(may_trail, route.len()), (may_lead, front)].into_iter().filter(|it| it.0);
        places.map(|(_, place)| place).any(|place| {
            let order = [&route[..place], &job, &route[place..]].concat();
            self.replace_if_fuller(robot, &order, route)
        })
    }

    /// The pairs whose true lengths might bring these goals within reach, or let them be served in time.
    fn doubts(&self, left_out: &[usize]) -> Vec<Link> {
        let (legs, mut pairs) = (&self.legs, Vec::new());
        let mut is_in_doubt = vec![false; self.reaches.len()];
        for &goal in left_out {
            pairs.extend(legs.goals.partner(goal).map(|partner| (goal, partner)));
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
