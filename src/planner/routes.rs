//! Turns each robot's order into its route.

use nalgebra::Point3;

use super::heights::Heights;
use super::query::Query;
use super::stops::Stop;
use super::workers;
use crate::graph::Cell;
use crate::path::{self, Waypoint};
use crate::tour::Solution;
use crate::{Pose, Route};

/// `turns` gives the graph's path between two stops that follow each other, and `smooth` pulls one
/// taut between two points.
pub(super) fn build(
    query: &Query,
    solution: &Solution,
    turns: &(impl Fn(usize, usize) -> Vec<Cell> + Sync),
    smooth: &(impl Fn([Point3<f64>; 2], Vec<Cell>) -> Vec<Point3<f64>> + Sync),
) -> Vec<Route> {
    let Query { prepared, config, .. } = *query;
    let (frame, stops) = (prepared.frame(), &query.stops.all);
    let heights = Heights { map: &prepared.map, config };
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
            smooth(ends.map(|at| frame.to_cells_3d(at)), turns(from, to))
        });

        // A grid's order is found in the plane. Goals above each other are taken from the top down.
        if !query.mission.keep_order && heights.flies_over_grid() {
            for stack in sequence[1..=order.len()]
                .chunk_by_mut(|&a, &b| stops[a].position == stops[b].position)
            {
                stack.sort_by(|&a, &b| {
                    heights.visit(stops[b].given).total_cmp(&heights.visit(stops[a].given))
                });
            }
        }
        let mut waypoints: Vec<_> = sequence.iter().map(|&stop| waypoint(&stops[stop])).collect();
        if heights.flies_over_grid() {
            for (waypoint, &stop) in waypoints.iter_mut().zip(&sequence) {
                waypoint.position.z = heights.visit(stops[stop].given);
            }
            let start = &stops[anchors.start];
            waypoints[0].position.z = heights.of(start.place, start.given);
        }
        let end = anchors.end.map(|end| &stops[end]).filter(|end| end.goal().is_none());
        let flight = heights.flight(end.map(|end| end.given));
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

fn waypoint(stop: &Stop) -> Waypoint {
    Waypoint { position: stop.position, yaw: stop.given.yaw }
}

fn length(path: &[Pose]) -> f64 {
    let position = |pose: &Pose| Point3::new(pose.x, pose.y, pose.z);
    path.windows(2)
        .fold(0.0, |length, pair| length + (position(&pair[1]) - position(&pair[0])).norm())
}
