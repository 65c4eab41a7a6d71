//! Turns each robot's order into its route.

use nalgebra::{Point2, Point3};

use super::query::Query;
use super::stops::Stop;
use super::workers;
use crate::graph::Cell;
use crate::path::{self, Flight, Waypoint};
use crate::tour::Solution;
use crate::{Config, Place, Pose, RobotType, Route};

/// `turns` gives the grid's path between two stops that follow each other, and `smooth` pulls one
/// taut between two points.
pub(super) fn build(
    query: &Query,
    solution: &Solution,
    turns: &(impl Fn(usize, usize) -> Vec<Cell> + Sync),
    smooth: &(impl Fn([Point2<f64>; 2], Vec<Cell>) -> Vec<Point2<f64>> + Sync),
) -> Vec<Route> {
    let Query { prepared, config, .. } = *query;
    let (frame, stops) = (prepared.frame(), &query.stops.all);
    let heights = Heights(config);
    let route = |robot: usize| {
        let (anchors, order) = (query.stops.anchors[robot], &solution.orders[robot]);
        let mut sequence: Vec<_> =
            [anchors.start].into_iter().chain(order.iter().copied()).chain(anchors.end).collect();
        // The pairs that were measured. Their cells stay the same when goals move within a cell.
        let pairs: Vec<_> =
            sequence.windows(2).map(|pair| [pair[0], pair[1]]).enumerate().collect();
        if !query.mission.keep_order {
            order_within_cells(stops, &mut sequence, order.len());
        }
        let legs = workers::share(&pairs, rayon::current_num_threads(), |&(leg, [from, to])| {
            let ends = [leg, leg + 1].map(|at| stops[sequence[at]].position);
            smooth(ends.map(|at| frame.to_cells(at.x, at.y)), turns(from, to))
        });

        // The order is found in the plane. Goals above each other are then taken from the top down.
        if !query.mission.keep_order {
            for stack in sequence[1..=order.len()]
                .chunk_by_mut(|&a, &b| stops[a].position == stops[b].position)
            {
                stack.sort_by(|&a, &b| {
                    heights.visit(&stops[b]).total_cmp(&heights.visit(&stops[a]))
                });
            }
        }
        let mut waypoints: Vec<_> = sequence
            .iter()
            .map(|&stop| waypoint(&stops[stop], heights.visit(&stops[stop])))
            .collect();
        waypoints[0].position.z = heights.start(&stops[anchors.start]);
        let flight = heights.flight(anchors.end.map(|end| &stops[end]));
        // A robot that is above its pad already does not climb before it lands.
        if let (Some(pad), Some(_), [.., before, end]) =
            (flight.landing, anchors.end, &mut waypoints[..])
            && before.position.xy() == end.position.xy()
        {
            end.position.z = pad;
        }
        let (path, arrivals) = path::poses(frame, &waypoints, &legs, flight);

        // A first goal that serves as the start is listed too.
        let goals = sequence[..=order.len()].iter().zip(arrivals);
        let (order, arrivals) =
            goals.filter_map(|(&stop, arrival)| Some((stops[stop].goal()?, arrival))).unzip();
        let (robot, cost) =
            (query.mission.robots[robot].name.clone(), prepared.metres(solution.costs[robot]));
        Route { robot, order, cost, length: length(&path), path, arrivals, ..Route::default() }
    };
    (0..solution.orders.len()).map(route).collect()
}

/// Orders each run of goals in one cell by their exact places. They are `sequence[1..=goals]`.
fn order_within_cells(stops: &[Stop], sequence: &mut [usize], goals: usize) {
    let mut first = 1;
    while first <= goals {
        let cell = stops[sequence[first]].cell;
        let count =
            sequence[first..=goals].iter().take_while(|&&at| stops[at].cell == cell).count();
        let position = |&stop: &usize| stops[stop].position;
        let (from, to) =
            (position(&sequence[first - 1]), sequence.get(first + count).map(position));
        path::shortest_order(&mut sequence[first..][..count], position, from, to);
        first += count;
    }
}

fn waypoint(stop: &Stop, z: f64) -> Waypoint {
    Waypoint { position: Point3::new(stop.position.x, stop.position.y, z), yaw: stop.given.yaw }
}

fn length(path: &[Pose]) -> f64 {
    let position = |pose: &Pose| Point3::new(pose.x, pose.y, pose.z);
    path.windows(2)
        .fold(0.0, |length, pair| length + (position(&pair[1]) - position(&pair[0])).norm())
}

/// The height of each stop. A ground robot ignores those given.
struct Heights<'a>(&'a Config);

impl Heights<'_> {
    fn flies(&self) -> bool {
        self.0.robot_type == RobotType::Aerial
    }

    /// A clicked point has zero for its height, so zero never means the ground.
    fn visit(&self, stop: &Stop) -> f64 {
        if self.flies() {
            stop.given.z.filter(|&z| z != 0.0).unwrap_or(self.0.altitude)
        } else {
            0.0
        }
    }

    fn start(&self, stop: &Stop) -> f64 {
        match stop.place {
            Place::Start(_) if self.flies() => stop.given.z.unwrap_or(0.0),
            _ => self.visit(stop),
        }
    }

    /// A robot lands at the height that its end gives, such as a roof's, or else at zero.
    fn flight(&self, end: Option<&Stop>) -> Flight {
        let pad = end.filter(|end| end.goal().is_none()).and_then(|end| end.given.z).unwrap_or(0.0);
        if self.flies() {
            Flight { cruise: self.0.altitude, landing: self.0.land.then_some(pad) }
        } else {
            Flight::default()
        }
    }
}
