//! A plan for people to read.

use std::io::{self, Write};

use crate::io::text::{counted, printable};
use crate::plan::{Visit, length};
use crate::{Cargo, End, Goal, Hold, Mission, Objective, Place, Plan, Pose, Robot, Route, Stopped};

/// Shorter waits, in seconds, are not listed.
const SHORT_WAIT: f64 = 0.5;

pub(super) fn write(
    out: &mut impl Write,
    mission: &Mission,
    plan: &Plan,
    is_kept_apart: bool,
) -> io::Result<()> {
    for (robot, route) in mission.robots.iter().zip(&plan.routes) {
        write_route(out, mission, robot, route, plan.voxel_size.is_some())?;
        write_waits(out, route, plan)?;
        writeln!(out)?;
    }
    for skipped in &plan.skipped {
        writeln!(out, "Skipped {}: {}", goal_label(mission, skipped.index), skipped.reason)?;
    }
    for moved in &plan.moved {
        let whose = |robot: usize| match mission.robots[robot].name.as_str() {
            "" => "the".into(),
            name => format!("{name}'s"),
        };
        let place = match moved.place {
            Place::Start(robot) => format!("{} start", whose(robot)),
            Place::End(robot) => format!("{} end", whose(robot)),
            Place::Goal(goal) => goal_label(mission, goal),
        };
        let ([x, y], distance) = (moved.to, moved.distance);
        let z = moved.z.map(|z| format!(", {z:.2}")).unwrap_or_default();
        writeln!(out, "Moved {place} by {distance:.2} m to a free cell at ({x:.2}, {y:.2}{z})")?;
    }
    if !plan.skipped.is_empty() || !plan.moved.is_empty() {
        writeln!(out)?;
    }
    writeln!(out, "{}", headline(mission, plan))?;
    if is_kept_apart {
        write_finish(out, plan)?;
    }
    if plan.stopped == Some(Stopped::TimeLimit) {
        writeln!(out, "The search for a better order was stopped by time_limit")?;
    }
    if let Some(size) = plan.voxel_size {
        writeln!(out, "Planned on voxels of {size} m")?;
    }
    writeln!(out, "S* tree of cost {:.2}, from {} expansions", plan.tree_cost, plan.expanded)?;
    writeln!(
        out,
        "Planned in {:.1} ms, after {:.1} ms to prepare the map",
        plan.timings.plan.as_secs_f64() * 1e3,
        plan.timings.prepare.as_secs_f64() * 1e3
    )
}

/// What the plan serves and costs, and how good that is.
pub(super) fn headline(mission: &Mission, plan: &Plan) -> String {
    let served = served(mission, plan);
    let what = match (plan.routes.len(), mission.objective) {
        (1, _) => "cost",
        (_, Objective::MinMax) => "dearest route",
        (_, Objective::MinSum) => "total cost",
    };
    let (cost, bound) = plan.objective();
    let timed = plan.timed_duration();
    let duration = timed.map(|seconds| format!(", done in {seconds:.1} s")).unwrap_or_default();
    format!("{served}, {what} {:.2}{duration}, {}", plan.cost, quality(cost, bound))
}

/// How many of the visits and of the deliveries the plan serves.
fn served(mission: &Mission, plan: &Plan) -> String {
    let count = |cargo: Cargo, [one, several]: [&str; 2]| {
        let all = mission.goals.iter().filter(|goal| goal.cargo == cargo).count();
        let skipped =
            plan.skipped.iter().filter(|it| mission.goals[it.index].cargo == cargo).count();
        let share = if skipped == 0 { String::new() } else { format!("{} of ", all - skipped) };
        (all, format!("{share}{all} {}", if all == 1 { one } else { several }))
    };
    match (count(Cargo::None, ["goal", "goals"]), count(Cargo::Dropoff, ["delivery", "deliveries"]))
    {
        ((_, text), (0, _)) | ((0, _), (_, text)) => text,
        ((_, goals), (_, deliveries)) => format!("{goals} and {deliveries}"),
    }
}

/// A goal's name, with what the robot does there and when it may. `load` is the robot's afterwards.
fn remarks(goal: &Goal, load: f64) -> String {
    let cargo = (goal.cargo != Cargo::None).then(|| format!("{}, load {load}", goal.kind()));
    let window = goal.window.map(|window| match window.latest {
        f64::INFINITY => format!("from {} s", window.earliest),
        latest => format!("{} to {latest} s", window.earliest),
    });
    let details: Vec<_> = [cargo, window, goal.action.clone()].into_iter().flatten().collect();
    let name = goal.point.name.as_deref().unwrap_or_default();
    if details.is_empty() {
        name.into()
    } else {
        format!("{name} ({})", details.join("; ")).trim_start().into()
    }
}

fn quality(cost: f64, bound: f64) -> String {
    if cost <= bound * (1.0 + 1e-9) {
        "optimal".into()
    } else if bound > 0.0 {
        // Rounded up, so that the claim stays true.
        format!("at most {:.1}% above optimal", (1000.0 * (cost / bound - 1.0)).ceil() / 10.0)
    } else {
        "no lower bound".into()
    }
}

fn goal_label(mission: &Mission, index: usize) -> String {
    match &mission.goals[index].point.name {
        Some(name) => format!("goal {index} ({})", printable(name)),
        None => format!("goal {index}"),
    }
}

/// A table of the route's stops, with the distance driven up to each.
fn write_route(
    out: &mut impl Write,
    mission: &Mission,
    robot: &Robot,
    route: &Route,
    has_heights: bool,
) -> io::Result<()> {
    let left = route.charge_left.map(|left| format!(", ends with {:.0}% charge", 100.0 * left));
    writeln!(
        out,
        "{}: {}, {:.2} m, cost {:.2}{}",
        if robot.name.is_empty() { "Route" } else { &robot.name },
        counted(route.order.len(), "goal"),
        route.length,
        route.cost,
        left.unwrap_or_default()
    )?;
    let due = if route.times.is_empty() { "" } else { "   seconds" };
    let height = |text: &str| if has_heights { format!(" {text:>9}") } else { String::new() };
    let z = height("z");
    writeln!(
        out,
        "{:>7} {:>5} {:>9} {:>9}{z} {:>9}{due}  name",
        "stop", "goal", "x", "y", "metres"
    )?;
    let (mut reached, mut metres) = (0, 0.0);
    let mut row = |stop: &str, goal: &str, arrival: usize, name: Option<&str>| {
        metres += length(&route.path[reached..=arrival]);
        reached = arrival;
        let (pose, name) = (route.path[arrival], printable(name.unwrap_or_default()));
        let due = route.times.get(arrival).map(|time| format!("{time:>10.1}")).unwrap_or_default();
        let Pose { x, y, .. } = pose;
        let z = height(&format!("{:.2}", route.path[arrival].z));
        let row = format!("{stop:>7} {goal:>5} {x:>9.2} {y:>9.2}{z} {metres:>9.2}{due}  {name}");
        writeln!(out, "{}", row.trim_end())
    };
    let start = robot.start.as_ref();
    if let Some(start) = start {
        row("start", "", 0, start.name.as_deref())?;
    }
    let (mut served, mut loads) = (0, mission.loads_along(&route.order));
    for (visit, arrival) in route.visits() {
        match visit {
            Visit::Goal(goal) => {
                served += 1;
                let remarks = remarks(&mission.goals[goal], loads.next().unwrap_or(0.0));
                row(&served.to_string(), &goal.to_string(), arrival, Some(&remarks))?;
            }
            Visit::Charge(charge) => {
                let name = mission.chargers[charge.charger].name.clone();
                let name = name.unwrap_or_else(|| format!("charger {}", charge.charger));
                row("charge", "", arrival, Some(&format!("{name}: {charge}")))?;
            }
        }
    }
    let end = match &robot.end {
        End::Any => return Ok(()),
        End::Start => start,
        End::At(end) => Some(end),
    };
    row("end", "", route.path.len() - 1, end.and_then(|end| end.name.as_deref()))
}

/// Where the schedule has a robot stand for another.
fn write_waits(out: &mut impl Write, route: &Route, plan: &Plan) -> io::Result<()> {
    for holds in route.holds.chunk_by(|a, b| a.pose == b.pose) {
        let (pose, passes) =
            (holds[0].pose, |hold: &&Hold| plan.routes[hold.robot].times[hold.passed]);
        let (at, next) = (route.path[pose].position(), route.path[pose + 1].position());
        let (from, until) =
            (route.times[pose], route.times[pose + 1] - (next - at).norm() / route.speed);
        let last = holds.iter().max_by(|a, b| passes(a).total_cmp(&passes(b)));
        if let Some(hold) = last.filter(|hold| until.min(passes(hold)) - from >= SHORT_WAIT) {
            let (other, x, y) = (&plan.routes[hold.robot].robot, at.x, at.y);
            writeln!(
                out,
                "  waits for {other} at ({x:.2}, {y:.2}), from {from:.1} to {until:.1} s"
            )?;
        }
    }
    Ok(())
}

/// When a fleet that is kept apart has finished, and what keeping apart adds to that.
fn write_finish(out: &mut impl Write, plan: &Plan) -> io::Result<()> {
    let Some(finish) = plan.duration() else { return Ok(()) };
    let alone = plan.routes.iter().map(|route| route.duration - route.delay).fold(0.0, f64::max);
    let (added, speed) = (finish - alone, plan.routes[0].speed);
    let is_common = plan.routes.iter().all(|route| route.speed.total_cmp(&speed).is_eq());
    let speed = if is_common { format!(" at {speed} m/s") } else { String::new() };
    writeln!(out, "Finished after {finish:.1} s{speed}, of which traffic adds {added:.1} s")
}

#[cfg(test)]
mod tests {
    use super::quality;

    #[test]
    fn the_claim_of_quality_is_never_rounded_down() {
        assert_eq!(quality(100.01, 100.0), "at most 0.1% above optimal");
        assert_eq!(quality(102.11, 100.0), "at most 2.2% above optimal");
        assert_eq!(quality(5.0, 5.0), "optimal");
        assert_eq!(quality(0.0, 0.0), "optimal");
    }
}
