//! A plan for people to read.

use std::io::{self, Write};

use crate::io::text::printable;
use crate::traffic::{SPEED, position};
use crate::{End, Hold, Mission, Objective, Place, Plan, Pose, Robot, Route, Stopped};

/// Shorter waits, in seconds, are not listed.
const SHORT_WAIT: f64 = 0.5;

pub(super) fn write(out: &mut impl Write, mission: &Mission, plan: &Plan) -> io::Result<()> {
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
    write_finish(out, plan)?;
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
    let served = match mission.goals.len() {
        all if plan.skipped.is_empty() => count_goals(all),
        all => format!("{} of {}", all - plan.skipped.len(), count_goals(all)),
    };
    let what = match (plan.routes.len(), mission.objective) {
        (1, _) => "cost",
        (_, Objective::MinMax) => "dearest route",
        (_, Objective::MinSum) => "total cost",
    };
    format!("{served}, {what} {:.2}, {}", plan.cost, quality(plan.cost, plan.lower_bound))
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

fn count_goals(count: usize) -> String {
    format!("{count} goal{}", if count == 1 { "" } else { "s" })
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
    writeln!(
        out,
        "{}: {}, {:.2} m, cost {:.2}",
        if robot.name.is_empty() { "Route" } else { &robot.name },
        count_goals(route.order.len()),
        route.length,
        route.cost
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
        for step in route.path[reached..=arrival].windows(2) {
            let (from, to) = (step[0], step[1]);
            metres += (to.x - from.x).hypot(to.y - from.y).hypot(to.z - from.z);
        }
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
    for (stop, (&goal, &arrival)) in (1_usize..).zip(route.order.iter().zip(&route.arrivals)) {
        let name = mission.goals[goal].point.name.as_deref();
        row(&stop.to_string(), &goal.to_string(), arrival, name)?;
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
        let (at, next) = (position(&route.path[pose]), position(&route.path[pose + 1]));
        let (from, until) = (route.times[pose], route.times[pose + 1] - (next - at).norm() / SPEED);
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
    let ends = plan.routes.iter().filter_map(|route| Some((*route.times.last()?, route.delay)));
    let ends = ends.map(|(finish, delay)| [finish, finish - delay]);
    let Some([finish, alone]) = ends.reduce(|a, b| [a[0].max(b[0]), a[1].max(b[1])]) else {
        return Ok(());
    };
    let added = finish - alone;
    writeln!(out, "Finished after {finish:.1} s at {SPEED} m/s, of which traffic adds {added:.1} s")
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
