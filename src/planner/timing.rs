//! What a mission with speeds, waits, batteries or constraints adds before the order is found, and after.

use super::heights::Heights;
use super::query::Query;
use crate::battery::Battery;
use crate::error::{Error, ErrorKind};
use crate::plan::length;
use crate::tour::{Demand, Failure, Itinerary, Model, Role, Vehicle};
use crate::{Cargo, Goal, Mission, Robot, Route};

/// The share of its range by which a followed robot's gauge may be too low.
const OVERDRAFT: f64 = 0.05;

/// `metres_per_cost` is the rate of the tree's edges.
pub(super) fn model(query: &Query, metres_per_cost: f64) -> Model {
    let Query { prepared, config, mission, stops, .. } = *query;
    let (heights, all) = (Heights { map: &prepared.map, config }, 0..stops.all.len());
    let climb = |stop| {
        heights.flight(None).cruise.map_or(0.0, |it| (stops.height(stop, heights) - it).abs())
    };
    let landing = |stop: usize| {
        let has_pad = stops.is_end(stop) && stops.all[stop].goal().is_none();
        let flight = heights.flight(has_pad.then_some(stops.all[stop].given));
        flight.landing.map_or(0.0, |pad| (stops.height(stop, heights) - pad).abs())
    };
    let goals = stops.all.iter().filter_map(super::stops::Stop::goal).zip(&stops.equipped);
    let batteries = mission.robots.iter().filter_map(|robot| Battery::of(robot, mission, config));
    Model {
        idle_metres: batteries.map(|it| it.idle_drain * it.range).fold(0.0, f64::max),
        vehicles: mission.robots.iter().map(|robot| vehicle(robot, query)).collect(),
        goals: goals.map(|(goal, equipped)| demand(mission, goal, equipped.clone())).collect(),
        metres_per_cost,
        climbs: all.clone().map(climb).collect(),
        landings: all.map(landing).collect(),
        round: mission.round,
    }
}

fn vehicle(robot: &Robot, query: &Query) -> Vehicle {
    let Query { config, mission, stops, .. } = *query;
    // A load that cannot be dropped off stays on board.
    let skipped = stops.skipped.iter().map(|skipped| &mission.goals[skipped.index]);
    let own = skipped.filter(|goal| goal.robot.as_ref() == Some(&robot.name));
    let kept: f64 = own.filter_map(|goal| goal.hints.on_board).sum();
    let capacity = robot.capacity.unwrap_or(f64::INFINITY) - kept;
    let vehicle = Vehicle {
        speed: robot.planned_speed(),
        delay: robot.delay,
        capacity,
        ..Vehicle::default()
    };
    let Some(battery) = Battery::of(robot, mission, config) else { return vehicle };
    let Battery { range, charge, most, reserve, detours, charge_time, .. } = battery;
    let reserve = (reserve + detours) * range;
    let range_after_charging = most * range - reserve;
    Vehicle {
        range_after_charging,
        initial_range: charge * range - reserve,
        reserve,
        // One that seems just too low for any charger does better to try than to stay.
        overdraft: if robot.limits.is_some() { OVERDRAFT * range } else { 0.0 },
        charging: charge_time / range,
        goes_on: mission.goes_on() || robot.limits.is_some(),
        // A blocked way to a charger may open. From any goal within its reach, half a charge gets there.
        withheld_range: if awaits_charger(robot, mission) {
            range_after_charging / 2.0
        } else {
            0.0
        },
        tops_up: tops_up(robot),
        charges_fully: charges_fully(robot, mission),
        ..vehicle
    }
}

fn demand(mission: &Mission, index: usize, equipped: Option<Vec<bool>>) -> Demand {
    let goal = &mission.goals[index];
    let priorities = mission.goals[mission.job_of(index)].iter().map(|goal| goal.priority);
    Demand {
        wait: goal.wait.planned(),
        opens: goal.opens(),
        closes: goal.closes(),
        role: match goal.cargo {
            Cargo::None => Role::Visit,
            Cargo::Pickup(_) => Role::Pickup,
            Cargo::Dropoff if goal.hints.on_board.is_some() => Role::OnBoard,
            Cargo::Dropoff => Role::Dropoff,
        },
        load: mission.load_change(index),
        priority: priorities.max().unwrap_or(0),
        urgency: goal.hints.urgency,
        is_next: goal.hints.is_next,
        equipped,
    }
}

fn charges_fully(robot: &Robot, mission: &Mission) -> bool {
    mission.goes_on() || tops_up(robot)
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
            let onward =
                if charges_fully(robot, mission) { f64::INFINITY } else { onward.unwrap_or(0.0) };
            battery.set_levels(route, &route.waits(&mission.goals), onward);
        }
        (route.speed, route.onward) = (robot.planned_speed(), onward);
        (route.times, route.duration) = times(route, &mission.goals, robot.delay);
    }
}

/// The second at which a robot comes to each pose, and at which it is done. Both count from when
/// it sets out, which is `delay` seconds into the windows.
fn times(route: &Route, goals: &[Goal], delay: f64) -> (Vec<f64>, f64) {
    let (mut visits, mut now) = (route.visits().peekable(), 0.0);
    let arrival = |pose: usize| {
        now += length(&route.path[pose.saturating_sub(1)..=pose]) / route.speed;
        let arrival = now;
        while let Some((visit, _)) = visits.next_if(|&(_, at)| at == pose) {
            now = now.max(visit.opens(goals) - delay) + visit.seconds(goals);
        }
        arrival
    };
    ((0..route.path.len()).map(arrival).collect(), now)
}
