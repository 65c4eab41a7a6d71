//! What a mission with speeds, waits or batteries adds before the order is found, and after.

use super::heights::Heights;
use super::query::Query;
use crate::battery::Battery;
use crate::error::{Error, ErrorKind};
use crate::plan::length;
use crate::tour::{Failure, Itinerary, Timing, Vehicle};
use crate::{Goal, Mission, Robot, Route};

/// The share of its range by which a followed robot's gauge may be too low.
const OVERDRAFT: f64 = 0.05;

/// `metres_per_cost` is the rate of the tree's edges.
pub(super) fn of(query: &Query, metres_per_cost: f64) -> Timing {
    let Query { prepared, config, mission, stops, .. } = *query;
    let vehicle = |robot: &Robot| {
        let (speed, endless) = (robot.planned_speed(), f64::INFINITY);
        let Some(battery) = Battery::of(robot, mission, config) else {
            return Vehicle {
                speed,
                full: endless,
                first: endless,
                reserve: 0.0,
                overdraft: 0.0,
                charging: 0.0,
                goes_on: false,
                keeps: 0.0,
                tops_up: false,
            };
        };
        let Battery { range, charge, most, reserve, detours, charge_time, .. } = battery;
        let reserve = (reserve + detours) * range;
        let (full, first) = (most * range - reserve, charge * range - reserve);
        // A way to a charger that is shut may open. From any goal within its reach, half a charge gets there.
        let keeps = if awaits_charger(robot, mission) { full / 2.0 } else { 0.0 };
        // One that seems just too low for any charger does better to try than to stand.
        let overdraft = if robot.limits.is_some() { OVERDRAFT * range } else { 0.0 };
        let goes_on = mission.goes_on() || robot.limits.is_some();
        let charging = charge_time / range;
        Vehicle {
            speed,
            full,
            first,
            reserve,
            overdraft,
            charging,
            goes_on,
            keeps,
            tops_up: tops_up(robot),
        }
    };
    let (heights, all) = (Heights { map: &prepared.map, config }, 0..stops.all.len());
    let climb = |stop| {
        heights.flight(None).cruise.map_or(0.0, |it| (stops.height(stop, heights) - it).abs())
    };
    let landing = |stop: usize| {
        let has_pad = stops.is_end(stop) && stops.all[stop].goal().is_none();
        let flight = heights.flight(has_pad.then_some(stops.all[stop].given));
        flight.landing.map_or(0.0, |pad| (stops.height(stop, heights) - pad).abs())
    };
    let goals = stops.all[..stops.pinned.len()].iter().filter_map(super::stops::Stop::goal);
    let batteries = mission.robots.iter().filter_map(|robot| Battery::of(robot, mission, config));
    Timing {
        idle_metres: batteries.map(|it| it.idle_drain * it.range).fold(0.0, f64::max),
        vehicles: mission.robots.iter().map(vehicle).collect(),
        waits: goals.map(|goal| mission.goals[goal].wait.planned()).collect(),
        metres_per_cost,
        climbs: all.clone().map(climb).collect(),
        landings: all.map(landing).collect(),
    }
}

fn tops_up(robot: &Robot) -> bool {
    robot.limits.is_some_and(|limits| limits.tops_up)
}

fn awaits_charger(robot: &Robot, mission: &Mission) -> bool {
    robot.limits.is_some_and(|limits| limits.has_work) && !mission.chargers.is_empty()
}

pub(super) fn refusal(failure: &Failure, query: &Query) -> Error {
    let &Failure::Stranded(robot) = failure else { return Error::cancelled() };
    let (mission, robot @ Robot { name, range, charge, .. }) =
        (query.mission, &query.mission.robots[robot]);
    let who = if name.is_empty() { "the robot".into() } else { format!("robot {name}") };
    let (range, charge) = (range.unwrap_or_default(), charge.unwrap_or(1.0));
    let lack = match mission.chargers.len() {
        0 => "does not get it to its end, and there is no charger",
        all if all == query.stops.unusable.len() && awaits_charger(robot, mission) => {
            "it keeps until a way to a charger opens"
        }
        _ => "does not get it to its end, and no chargers lead there",
    };
    let message =
        format!("{who} has charge for {:.1} m of {range:.1}, which {lack}", charge * range);
    Error::new(ErrorKind::OutOfRange, message)
}

/// Gives each route its levels of charge and its times, as if its robot were alone.
pub(super) fn add_to(
    routes: &mut [Route],
    itinerary: &Itinerary,
    Query { mission, config, .. }: &Query,
) {
    for ((route, robot), &onward) in routes.iter_mut().zip(&mission.robots).zip(&itinerary.onward) {
        if let Some(battery) = Battery::of(robot, mission, config) {
            let charges_fully = mission.goes_on() || tops_up(robot);
            let onward = if charges_fully { f64::INFINITY } else { onward.unwrap_or(0.0) };
            battery.set_levels(route, &route.waits(&mission.goals), onward);
        }
        (route.speed, route.onward) = (robot.planned_speed(), onward);
        (route.times, route.duration) = times(route, &mission.goals);
    }
}

/// The second at which a robot comes to each pose, and at which it is done.
fn times(route: &Route, goals: &[Goal]) -> (Vec<f64>, f64) {
    let (mut visits, mut now) = (route.visits().peekable(), 0.0);
    let arrival = |pose: usize| {
        now += length(&route.path[pose.saturating_sub(1)..=pose]) / route.speed;
        let arrival = now;
        while let Some((visit, _)) = visits.next_if(|&(_, at)| at == pose) {
            now += visit.seconds(goals);
        }
        arrival
    };
    ((0..route.path.len()).map(arrival).collect(), now)
}
