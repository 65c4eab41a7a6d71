//! Has robots give way to those that cannot get past them.

use fastrand::Rng;

use super::Scheduler;
use crate::traffic::lattice::FreeSpace;
use crate::traffic::schedule::Schedule;
use crate::traffic::search::Aim;

/// How often way is made for one robot, and how often it is shuffled with up to so many neighbours.
const ATTEMPTS: usize = 2;
const SHUFFLES: usize = 20;
const SHUFFLED: usize = 8;

impl<S: FreeSpace> Scheduler<'_, S> {
    /// Makes way for the robots that are not whole, and then shuffles their neighbours. A step may
    /// only pass the trouble on to another robot, so the best state is kept.
    pub(super) fn untangle(&mut self) {
        let mut best = (self.schedule.count_whole(), self.schedule.trajectories.clone());
        let mut rng = Rng::with_seed(0);
        for (round, robot) in self.order.repeat(ATTEMPTS + SHUFFLES).into_iter().enumerate() {
            if self.schedule.is_whole(robot) || self.budget == 0 {
                continue;
            }
            let is_early = round < ATTEMPTS * self.order.len();
            let has_changed =
                if is_early { self.make_way(robot) } else { self.shuffle(robot, &mut rng) };
            if has_changed {
                self.plan_the_rest();
                match self.schedule.count_whole() {
                    count if count > best.0 => best = (count, self.schedule.trajectories.clone()),
                    count if count < best.0 => self.schedule.restore(best.1.clone(), &[]),
                    _ => {}
                }
            }
        }
        self.schedule.restore(best.1, &[]);
    }

    /// Plans a robot and some of its neighbours in a random order, and each a little later than the
    /// last. Some at first only go and park where they are out of the robot's way.
    fn shuffle(&mut self, robot: usize, rng: &mut Rng) -> bool {
        let (parked, near) = self.neighbours(robot);
        if parked.is_empty() && near.is_empty() {
            return false;
        }
        let mut lifted = [&parked[..], &[robot]].concat();
        lifted.extend(near.into_iter().filter(|_| rng.bool()).take(SHUFFLED));
        rng.shuffle(&mut lifted);
        let (trips, interval) = (
            self.schedule.trips,
            rng.f64() * 10.0 * self.schedule.margins.radius / self.schedule.trips[robot].speed,
        );
        let aside = self.schedule.route_of(lifted[rng.usize(..lifted.len())]);
        self.attempt(&lifted, |this| {
            lifted.iter().enumerate().all(|(rank, &robot)| {
                let sets_out_after =
                    if rng.bool() { interval * (lifted.len() - rank - 1) as f64 } else { 0.0 };
                let stops = if rng.bool() { trips[robot].stops.len() } else { 0 };
                let step_aside =
                    Aim { avoids: Some(&aside), sets_out_after, ..Aim::park_after(stops) };
                let aim = if rng.bool() {
                    step_aside
                } else {
                    Aim { sets_out_after, ..this.whole(robot) }
                };
                this.plan(robot, aim) || this.plan(robot, Aim::park_after(0))
            })
        })
    }

    /// Plans robots that were lifted, in any order that works. One that cannot do its trip parks.
    fn evade(&mut self, robots: &[usize]) -> bool {
        self.in_any_order(robots, |this, robot| {
            this.plan(robot, this.whole(robot)) || this.plan(robot, Aim::park_after(0))
        })
    }

    fn in_any_order(&mut self, robots: &[usize], plan: impl Fn(&mut Self, usize) -> bool) -> bool {
        let mut left = robots.to_vec();
        loop {
            let before = left.len();
            left.retain(|&robot| !plan(self, robot));
            if left.is_empty() || left.len() == before {
                return left.is_empty();
            }
        }
    }

    /// The robots that are parked on a robot's route, and those that start near it or them.
    fn neighbours(&self, robot: usize) -> (Vec<usize>, Vec<usize>) {
        let Schedule { trips, margins, .. } = self.schedule;
        let parked = self.schedule.in_the_way(robot, |other, _| {
            other.until.is_infinite() && trips[other.robot].is_movable
        });
        let parked: Vec<_> = parked.into_iter().map(|(other, _)| other).collect();
        let is_near = |other: &usize| {
            let gap = |to: &usize| (trips[*other].route[0] - trips[*to].route[0]).norm();
            *other != robot
                && !parked.contains(other)
                && parked.iter().chain([&robot]).any(|to| gap(to) < 6.0 * margins.radius)
        };
        let near = self.order.iter().copied().filter(is_near).collect();
        (parked, near)
    }

    /// Gets a robot past those that are parked on its route. They may be left to be planned again.
    pub(super) fn make_way(&mut self, robot: usize) -> bool {
        let (parked, near) = self.neighbours(robot);
        let crowd = [&parked[..], &near].concat();
        self.go_first(robot, &parked)
            || self.go_last(robot, &parked, &[])
            || self.go_last(robot, &parked, &[&parked[..], &[robot]].concat())
            || (!near.is_empty()
                && (self.go_first(robot, &crowd)
                    || self.go_last(robot, &parked, &[&crowd[..], &[robot]].concat())))
    }

    /// The robot goes its way, at once or after a long wait, and the others evade it.
    fn go_first(&mut self, robot: usize, others: &[usize]) -> bool {
        let trips = self.schedule.trips;
        let longest = others.iter().map(|&other| trips[other].time_alone(trips[other].last()));
        let long_wait = 2.0
            * longest.fold(
                10.0 * self.schedule.margins.radius / self.schedule.trips[robot].speed,
                f64::max,
            );
        [0.0, long_wait].into_iter().filter(|_| !others.is_empty()).any(|sets_out_after| {
            let aim = Aim { sets_out_after, ..self.whole(robot) };
            self.attempt(others, |this| this.plan(robot, aim) && this.evade(others))
        })
    }

    /// Those that are parked on the robot's route leave it, while the lifted ones let them out.
    fn go_last(&mut self, robot: usize, parked: &[usize], lifted: &[usize]) -> bool {
        let route = self.schedule.route_of(robot);
        let leave = |this: &mut Self, other: usize| {
            let aims = [this.schedule.trajectories[other].arrivals.len(), 0].map(Aim::park_after);
            let aims = aims.into_iter().skip(usize::from(aims[0].stops == 0));
            aims.map(|aim| Aim { avoids: Some(&route), ..aim }).any(|aim| this.plan(other, aim))
        };
        let is_other = |other: &usize| *other != robot && !parked.contains(other);
        let others: Vec<_> = lifted.iter().copied().filter(is_other).collect();
        let backwards: Vec<_> = parked.iter().rev().copied().collect();
        [parked, &backwards].into_iter().take(parked.len()).any(|parked| {
            self.attempt(lifted, |this| {
                this.in_any_order(parked, leave)
                    && this.plan(robot, this.whole(robot))
                    && this.evade(&others)
            })
        })
    }
}
