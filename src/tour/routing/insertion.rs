//! The second half of ruin and recreate: puts a job where it adds the least.

use fastrand::Rng;

use super::chains::{Chains, NOBODY, Node, Route};
use super::model::Role;
use super::prices::Prices;
use super::router::Router;
use super::ruin::{NEARBY_ROBOTS, Neighbours};
use super::segment::most;
use super::timeline::Visit;

/// A search passes over one in so many of the best places, so that it does not keep undoing its ruin.
const BLINK: u8 = 64;

/// The nodes that a job's goals are to follow, and what that adds.
#[derive(Clone, Copy)]
struct Placement {
    price: f64,
    first: usize,
    /// Of a delivery's dropoff.
    second: usize,
}

/// A way to have picked up a load and carried it to the visit that the scan has come to.
#[derive(Clone, Copy)]
struct Carrying {
    /// The node that the pickup follows.
    after: usize,
    /// The seconds of work that it adds, and its price with the delay of later goals.
    work: f64,
    price: f64,
    departure: f64,
}

pub(super) struct Inserter<'r, 'a, 's> {
    router: &'r Router<'a, 's>,
    pub prices: Prices,
    /// Without them every place on every route is tried, and none is passed over.
    neighbours: Option<&'r Neighbours>,
    /// For each goal, a robot that is sure to have the range for it. It is empty without batteries.
    servers: Vec<Option<usize>>,
    least_busy: usize,
    rng: Rng,
    best: Placement,
    ways: Vec<Carrying>,
    is_candidate: Vec<bool>,
    /// How many places have been tried along timelines.
    pub scanned: usize,
}

impl<'r, 'a, 's> Inserter<'r, 'a, 's> {
    pub fn new(
        router: &'r Router<'a, 's>,
        prices: Prices,
        neighbours: Option<&'r Neighbours>,
        rng: Rng,
    ) -> Self {
        let table = router.legs.table();
        let needs_servers = router.legs.has_batteries && neighbours.is_some();
        let goals = 0..if needs_servers { table.goals } else { 0 };
        Self {
            router,
            prices,
            neighbours,
            servers: goals.map(|goal| router.server(goal)).collect(),
            least_busy: 0,
            rng,
            best: Placement { price: 0.0, first: NOBODY, second: NOBODY },
            ways: Vec::new(),
            is_candidate: vec![true; table.robots],
            scanned: 0,
        }
    }

    /// Notes the robot that is tried for every job until the next call.
    pub fn find_least_busy(&mut self, chains: &Chains) {
        if chains.routes.len() > NEARBY_ROBOTS {
            let finish = |&robot: &usize| chains.routes[robot].times.finish;
            let robots = 0..chains.routes.len();
            self.least_busy = robots.min_by(|a, b| finish(a).total_cmp(&finish(b))).unwrap_or(0);
        }
    }

    /// Inserts a job, unless it fits nowhere for less than `limit`. Returns its price.
    pub fn insert(&mut self, chains: &mut Chains, job: usize, limit: f64) -> Option<f64> {
        chains.refresh();
        self.best = Placement { price: limit, first: NOBODY, second: NOBODY };
        match self.neighbours {
            Some(neighbours) if !chains.has_timelines() => self.try_nearby(chains, job, neighbours),
            _ => self.scan_routes(chains, job),
        }
        let Placement { price, first, second } = self.best;
        if first == NOBODY {
            return None;
        }
        chains.insert(job, first);
        if second != NOBODY {
            chains.insert(job + 1, second);
        }
        Some(price)
    }

    /// The robots that are tried for a goal even if they serve none of its neighbours.
    fn nearby_robots(
        &self,
        goal: usize,
        neighbours: &'r Neighbours,
    ) -> impl Iterator<Item = usize> + use<'r> {
        let nearby = &neighbours.robots[goal];
        let others = [Some(self.least_busy), self.servers.get(goal).copied().flatten()];
        let others = if self.is_candidate.len() > NEARBY_ROBOTS { others } else { [None; 2] };
        nearby.iter().copied().chain(others.into_iter().flatten())
    }

    /// Tries a visit beside its neighbours and at the ends of routes. Without windows and loads, no
    /// other place is likely to be better.
    fn try_nearby(&mut self, chains: &Chains, goal: usize, neighbours: &'r Neighbours) {
        let (legs, nodes, routes) = (chains.legs, &chains.nodes[..], &chains.routes[..]);
        let (table, wait) = (legs.table(), legs.goals.demands[goal].wait);
        let (row, prices) = (table.row(goal), self.prices);
        let mut best = self.best;
        let mut consider = |after: usize| {
            let Node { site, next, length, robot, .. } = nodes[after];
            let Route { pace, times, .. } = routes[robot];
            let work = (i64::from(row[site] + row[nodes[next].site]) - length) as f64 * pace + wait;
            if work >= best.price {
                return;
            }
            let finish = most(times.finish, times.work + legs.vehicles[robot].delay) + work;
            let mut price = work + prices.of_later_finish(times.finish, finish);
            if legs.has_batteries && price < best.price {
                price += prices.of_range(self.router, chains, goal, after).unwrap_or(f64::INFINITY);
            }
            if price < best.price {
                best = Placement { price, first: after, second: NOBODY };
            }
        };
        if let Some(robot) = legs.goals.pin(goal) {
            consider(table.start(robot));
            chains.route(robot).for_each(consider);
        } else {
            for &near in neighbours.goals[goal].iter().filter(|&&near| chains.is_served(near)) {
                consider(near);
                consider(nodes[near].previous);
            }
            for robot in self.nearby_robots(goal, neighbours) {
                consider(table.start(robot));
                consider(nodes[table.end(robot)].previous);
            }
        }
        self.best = best;
    }

    /// Tries every place on the routes that may take a job.
    fn scan_routes(&mut self, chains: &Chains, job: usize) {
        let goals = &chains.legs.goals;
        if goals.is_fixed(job) || (goals.role(job) == Role::Dropoff && !chains.is_served(job - 1)) {
            return;
        }
        self.choose_candidates(chains, job);
        for robot in 0..chains.routes.len() {
            if !self.is_candidate[robot] || !goals.may_serve(robot, job) {
                continue;
            }
            if goals.role(job) == Role::Pickup {
                self.scan_for_delivery(chains, robot, job);
            } else {
                self.scan_for_visit(chains, robot, job);
            }
        }
    }

    /// In a large fleet, only the robots that come near a job's goals are tried.
    fn choose_candidates(&mut self, chains: &Chains, job: usize) {
        let goals = &chains.legs.goals;
        let Some(neighbours) = self.neighbours.filter(|_| chains.routes.len() > 4 * NEARBY_ROBOTS)
        else {
            return;
        };
        self.is_candidate.fill(goals.pin(job).is_some() || goals.demands[job].equipped.is_some());
        for goal in goals.of_job(job) {
            let served = neighbours.goals[goal].iter().filter(|&&near| chains.is_served(near));
            let servers = served.map(|&near| chains.nodes[near].robot);
            for robot in servers.chain(self.nearby_robots(goal, neighbours)) {
                self.is_candidate[robot] = true;
            }
        }
    }

    fn scan_for_visit(&mut self, chains: &Chains, robot: usize, goal: usize) {
        let timeline = &chains.routes[robot].timeline;
        let closes = chains.legs.goals.segments[goal].latest_arrival;
        for visit in &timeline.visits[timeline.first_open..] {
            // A load that is on board has to be dropped off before the robot would be overloaded.
            if visit.departure > closes || visit.load > timeline.capacity {
                break;
            }
            self.scanned += 1;
            let way = Carrying { after: NOBODY, work: 0.0, price: 0.0, departure: visit.departure };
            self.try_last_goal(chains, robot, (visit, visit.site), goal, way);
        }
    }

    /// Goes along a route once, and keeps each way to have picked up the load for which no other is
    /// both cheaper and earlier.
    fn scan_for_delivery(&mut self, chains: &Chains, robot: usize, pickup: usize) {
        let (legs, route, dropoff) = (chains.legs, &chains.routes[robot], pickup + 1);
        let (timeline, own) = (&route.timeline, &legs.goals.segments[pickup]);
        let (row, pace) = (legs.table().row(pickup), 1.0 / legs.vehicles[robot].speed);
        let travel = |site: usize| pace * legs.path_metres(pickup, site, row[site].into());
        let most_load = timeline.capacity - own.load_change();
        let wait = legs.goals.demands[pickup].wait;
        let closes = legs.goals.segments[dropoff].latest_arrival;
        let mut ways = std::mem::take(&mut self.ways);
        ways.clear();
        for visit in &timeline.visits[timeline.first_open..] {
            self.scanned += 1;
            if visit.load > most_load {
                ways.clear();
                continue;
            }
            let is_too_late = visit.departure > own.latest_arrival;
            if visit.departure > closes || (is_too_late && ways.is_empty()) {
                break;
            }
            for way in &mut ways {
                self.try_last_goal(chains, robot, (visit, visit.site), dropoff, *way);
                way.departure += visit.travel;
            }
            let detour = i64::from(row[visit.site] + row[visit.next_site]) - visit.length;
            let work = detour as f64 * route.pace + wait;
            if !is_too_late
                && work < self.best.price
                && let Some(departure) = own.end_in_time(visit.departure + travel(visit.site))
            {
                let arrival = departure + travel(visit.next_site);
                let way = Carrying {
                    after: visit.node,
                    work,
                    price: work + visit.rest.urgency * (arrival - visit.next_arrival()),
                    departure: arrival,
                };
                if arrival <= visit.rest.latest_arrival {
                    self.try_last_goal(
                        chains,
                        robot,
                        (visit, pickup),
                        dropoff,
                        Carrying { departure, ..way },
                    );
                    keep_if_undominated(&mut ways, way);
                }
            }
            // So far each way has the second at which it arrives at the next visit.
            let next = legs.goals.segments.get(visit.next_site);
            let limit = self.best.price;
            ways.retain_mut(|way| {
                let is_in_time = way.departure <= visit.rest.latest_arrival;
                way.departure =
                    next.map_or(way.departure + visit.next_charging, |it| it.end(way.departure));
                is_in_time && way.price < limit
            });
        }
        self.ways = ways;
    }

    /// Tries a job's last goal on the leg that leaves a visit. The robot comes `from` that visit's site,
    /// or from a pickup on the same leg.
    #[inline]
    fn try_last_goal(
        &mut self,
        chains: &Chains,
        robot: usize,
        (visit, from): (&Visit, usize),
        goal: usize,
        way: Carrying,
    ) {
        let (legs, route) = (chains.legs, &chains.routes[robot]);
        let (row, own) = (legs.table().row(goal), &legs.goals.segments[goal]);
        let follows_pickup = from != visit.site;
        let replaced = if follows_pickup {
            legs.table().get(from, visit.next_site).into()
        } else {
            visit.length
        };
        let detour = i64::from(row[from] + row[visit.next_site]) - replaced;
        let work = detour as f64 * route.pace + legs.goals.demands[goal].wait;
        if way.price + work >= self.best.price {
            return;
        }
        let pace = 1.0 / legs.vehicles[robot].speed;
        let travel = |site: usize| pace * legs.path_metres(goal, site, row[site].into());
        let Some(departure) = own.end_in_time(way.departure + travel(from)) else { return };
        let arrival = departure + travel(visit.next_site);
        let Some(end) = visit.rest.end_in_time(arrival) else { return };

        let direct = if follows_pickup {
            pace * legs.path_metres(from, visit.next_site, replaced)
        } else {
            visit.travel
        };
        let latency =
            own.urgency * departure + visit.rest.urgency * (arrival - way.departure - direct);
        let mut finish = legs.vehicles[robot].delay + route.times.work + way.work + work;
        if legs.goals.has_windows {
            finish = most(finish, end);
        }
        let mut price =
            way.price + work + latency + self.prices.of_later_finish(route.times.finish, finish);
        if legs.has_batteries && price < self.best.price {
            let of_range = |goal, after| self.prices.of_range(self.router, chains, goal, after);
            price += of_range(goal, visit.node).unwrap_or(f64::INFINITY);
            if way.after != NOBODY {
                price += of_range(goal - 1, way.after).unwrap_or(f64::INFINITY);
            }
        }
        if price < self.best.price && (self.neighbours.is_none() || self.rng.u8(..BLINK) > 0) {
            self.best = match way.after {
                NOBODY => Placement { price, first: visit.node, second: NOBODY },
                first => Placement {
                    price,
                    first,
                    second: if follows_pickup { from } else { visit.node },
                },
            };
        }
    }
}

fn keep_if_undominated(ways: &mut Vec<Carrying>, new: Carrying) {
    let beats = |a: &Carrying, b: &Carrying| a.price <= b.price && a.departure <= b.departure;
    if !ways.iter().any(|way| beats(way, &new)) {
        ways.retain(|way| !beats(&new, way));
        ways.push(new);
    }
}
