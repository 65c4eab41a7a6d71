//! The result of `--json`. Programs read it, so keys are only ever added.

use std::io::{self, Write};
use std::time::Duration;

use serde::{Serialize, Serializer};

use crate::{Mission, Objective, Place, Plan, Pose, SkipReason, Stopped};

#[derive(Serialize)]
struct Answer<'a> {
    id: Option<&'a str>,
    objective: &'static str,
    cost: f64,
    lower_bound: f64,
    #[serde(skip_serializing_if = "Option::is_none")]
    duration: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time_cost: Option<f64>,
    #[serde(skip_serializing_if = "Option::is_none")]
    time_bound: Option<f64>,
    tree_cost: f64,
    expanded: u64,
    #[serde(skip_serializing_if = "Option::is_none")]
    voxel_size: Option<f64>,
    stopped: Option<&'static str>,
    timings_ms: Timings,
    skipped: Vec<Skipped<'a>>,
    moved: Vec<Moved>,
    warnings: Vec<String>,
    routes: Vec<Route<'a>>,
}

#[derive(Serialize)]
struct Timings {
    prepare: f64,
    plan: f64,
    tree: f64,
}

#[derive(Serialize)]
struct Skipped<'a> {
    index: usize,
    name: Option<&'a str>,
    code: &'static str,
    reason: String,
}

#[derive(Serialize)]
struct Moved {
    place: &'static str,
    index: usize,
    to: [f64; 2],
    #[serde(skip_serializing_if = "Option::is_none")]
    z: Option<f64>,
    distance: f64,
}

#[derive(Serialize)]
struct Route<'a> {
    robot: &'a str,
    order: &'a [usize],
    names: Vec<Option<&'a str>>,
    cost: f64,
    length: f64,
    arrivals: &'a [usize],
    #[serde(skip_serializing_if = "Option::is_none")]
    loads: Option<Vec<f64>>,
    #[serde(serialize_with = "poses")]
    path: &'a [Pose],
    #[serde(serialize_with = "poses")]
    waypoints: Vec<Pose>,
    #[serde(flatten)]
    schedule: Option<Schedule<'a>>,
}

#[derive(Serialize)]
struct Schedule<'a> {
    times: &'a [f64],
    duration: f64,
    charges: Vec<Charge>,
    #[serde(skip_serializing_if = "Option::is_none")]
    charge_left: Option<f64>,
    delay: f64,
    holds: Vec<Hold>,
}

#[derive(Serialize)]
struct Charge {
    charger: usize,
    after: usize,
    arrival: usize,
    from: f64,
    to: f64,
    seconds: f64,
}

#[derive(Serialize)]
struct Hold {
    pose: usize,
    robot: usize,
    passed: usize,
}

fn schedule(route: &crate::Route) -> Option<Schedule<'_>> {
    let hold = |&crate::Hold { pose, robot, passed }| Hold { pose, robot, passed };
    let charge = |&crate::Charge { charger, after, arrival, from, to, seconds }| Charge {
        charger,
        after,
        arrival,
        from,
        to,
        seconds,
    };
    (!route.times.is_empty()).then(|| Schedule {
        times: &route.times,
        duration: route.duration,
        charges: route.charges.iter().map(charge).collect(),
        charge_left: route.charge_left,
        delay: route.delay,
        holds: route.holds.iter().map(hold).collect(),
    })
}

fn poses<S: Serializer>(path: &[Pose], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(path.iter().map(|pose| [pose.x, pose.y, pose.z, pose.yaw]))
}

pub(super) fn write(
    out: &mut impl Write,
    id: Option<&str>,
    mission: &Mission,
    plan: &Plan,
) -> io::Result<()> {
    let name = |goal: usize| mission.goals[goal].point.name.as_deref();
    let milliseconds = |time: Duration| time.as_nanos() as f64 / 1e6;
    let skipped = plan.skipped.iter().map(|skipped| Skipped {
        index: skipped.index,
        name: name(skipped.index),
        code: match skipped.reason {
            SkipReason::OffMap => "off_map",
            SkipReason::Blocked => "blocked",
            SkipReason::Unreachable => "unreachable",
            SkipReason::Obstructed => "obstructed",
            SkipReason::OutOfRange => "out_of_range",
            SkipReason::LacksSkill => "lacks_skill",
            SkipReason::OverCapacity => "over_capacity",
            SkipReason::MissesWindow => "misses_window",
            SkipReason::OtherStop => "other_stop",
        },
        reason: skipped.reason.to_string(),
    });
    let moved = plan.moved.iter().map(|moved| {
        let (place, index) = match moved.place {
            Place::Start(robot) => ("start", robot),
            Place::Goal(goal) => ("goal", goal),
            Place::End(robot) => ("end", robot),
        };
        Moved { place, index, to: moved.to, z: moved.z, distance: moved.distance }
    });
    let routes = plan.routes.iter().map(|route| Route {
        robot: &route.robot,
        order: &route.order,
        names: route.order.iter().map(|&goal| name(goal)).collect(),
        cost: route.cost,
        length: route.length,
        arrivals: &route.arrivals,
        loads: mission.has_deliveries().then(|| mission.loads_along(&route.order).collect()),
        path: &route.path,
        waypoints: route.waypoints(),
        schedule: schedule(route),
    });
    let answer = Answer {
        id,
        objective: match mission.objective {
            Objective::MinMax => "min_max",
            Objective::MinSum => "min_sum",
        },
        cost: plan.cost,
        lower_bound: plan.lower_bound,
        duration: plan.duration(),
        time_cost: plan.time_cost,
        time_bound: plan.time_bound,
        tree_cost: plan.tree_cost,
        expanded: plan.expanded,
        voxel_size: plan.voxel_size,
        stopped: plan.stopped.map(|stopped| match stopped {
            Stopped::TimeLimit => "time_limit",
            Stopped::Cancelled => "cancelled",
        }),
        timings_ms: Timings {
            prepare: milliseconds(plan.timings.prepare),
            plan: milliseconds(plan.timings.plan),
            tree: milliseconds(plan.timings.tree),
        },
        skipped: skipped.collect(),
        moved: moved.collect(),
        warnings: plan.warnings.iter().map(ToString::to_string).collect(),
        routes: routes.collect(),
    };
    serde_json::to_writer(&mut *out, &answer)?;
    writeln!(out)
}
