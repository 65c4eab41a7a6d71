//! Turns each robot's order into its route.

use super::heights::Heights;
use super::legs::Legs;
use super::query::Query;
use super::stops::Stop;
use super::workers;
use crate::graph::Cost;
use crate::path::{self, Waypoint};
use crate::plan::{Visit, length};
use crate::tour::Itinerary;
use crate::{Charge, Goal, Pose, Route};

/// `orders` holds each robot's stops between its start and its end.
pub(super) fn build(
    query: &Query,
    legs: &Legs,
    orders: &[Vec<usize>],
    costs: &[Cost],
) -> Vec<Route> {
    let Query { prepared, config, .. } = *query;
    let (frame, stops) = (prepared.frame(), &query.stops.all);
    let heights = Heights { map: &prepared.map, config };
    // Batteries, windows and loads were checked in the order that the search gave.
    let may_reorder = !query.mission.keep_order
        && !query.mission.has_batteries()
        && !query.mission.goals.iter().any(Goal::is_constrained);
    let route = |robot: usize| {
        let (anchors, order) = (query.stops.anchors[robot], &orders[robot]);
        let mut sequence: Vec<_> =
            [anchors.start].into_iter().chain(order.iter().copied()).chain(anchors.end).collect();
        if may_reorder {
            order_within_cells(stops, &mut sequence, order.len());
        }
        let pairs: Vec<_> = sequence.windows(2).collect();
        let legs = workers::share(&pairs, rayon::current_num_threads(), |pair| {
            legs.corners(pair[0], pair[1])
        });

        // A grid's order is found in the plane. Goals above each other are taken from the top down.
        if may_reorder && heights.flies_over_grid() {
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
                let Stop { place, given, charger, .. } = stops[stop];
                waypoint.position.z =
                    if charger.is_some() { heights.of(place, given) } else { heights.visit(given) };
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
        let visit = |(&stop, arrival): (&usize, usize)| Some((visit(&stops[stop])?, arrival));
        let (robot, cost) =
            (query.mission.robots[robot].name.clone(), prepared.metres(costs[robot]));
        let mut route = Route { robot, cost, length: length(&path), path, ..Route::default() };
        route.set_visits(sequence[..=order.len()].iter().zip(arrivals).filter_map(visit));
        route
    };
    (0..orders.len()).map(route).collect()
}

/// Routes whose paths have only a pose for the start and for each stop, with the times of the search.
pub(super) fn sketch(query: &Query, itinerary: &Itinerary) -> Vec<Route> {
    let stops = &query.stops.all;
    let route = |(robot, order): (usize, &Vec<usize>)| {
        let pose = |&stop: &usize| {
            let at = stops[stop].position;
            Pose { x: at.x, y: at.y, z: at.z, yaw: 0.0 }
        };
        let (spec, start) = (&query.mission.robots[robot], query.stops.anchors[robot].start);
        let mut route = Route {
            robot: spec.name.clone(),
            path: [&start].into_iter().chain(order).map(pose).collect(),
            times: [&spec.delay].into_iter().chain(&itinerary.arrivals[robot]).copied().collect(),
            ..Route::default()
        };
        route.set_visits(order.iter().filter_map(|&stop| visit(&stops[stop])).zip(1..));
        route
    };
    itinerary.stops.iter().enumerate().map(route).collect()
}

fn visit(stop: &Stop) -> Option<Visit> {
    let charge = |charger| Visit::Charge(Charge { charger, ..Charge::default() });
    stop.goal().map(Visit::Goal).or(stop.charger.map(charge))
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
