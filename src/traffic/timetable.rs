//! Turns trajectories into routes with times and holds.

use std::ops::Range;

use super::margins::ROUNDING;
use super::schedule::Schedule;
use super::trajectory::Trajectory;
use super::trip::Trip;
use crate::battery::Battery;
use crate::plan::length;
use crate::{Hold, Pose, Route};

/// One robot's part of a schedule. Indices are those of its route's poses.
#[derive(Debug, Clone)]
pub(crate) struct Timetable {
    /// It begins with the robot's claim.
    pub route: Route,
    /// Where the claim ends.
    pub claimed: usize,
    /// The steps that lead from there out of blocked cells.
    pub way_out: Range<usize>,
    /// From here on, the robot cannot be on a leg that was withdrawn.
    pub leaves_withdrawn: usize,
    /// Why the route leaves out its last goals or its end, if it does.
    pub shortfall: Option<String>,
}

pub(super) fn all(trips: &[Trip], schedule: &Schedule, cell_size: f64) -> Vec<Timetable> {
    let paths = schedule.trajectories.iter().zip(trips);
    let paths: Vec<_> = paths.map(|(it, trip)| TimedPath::new(it, trip, cell_size)).collect();
    let timetable = |(robot, trip): (usize, &Trip)| {
        let (trajectory, sampled) = (&schedule.trajectories[robot], &schedule.trips[robot]);
        let TimedPath { poses, times, pose_of } = &paths[robot];
        let steps = trajectory.steps.windows(2);
        let mut route = Route {
            robot: trip.route.robot.clone(),
            cost: trip.route.cost,
            path: poses.clone(),
            length: steps.fold(0.0, |sum, pair| sum + (pair[1].to - pair[0].to).norm()),
            speed: trip.speed,
            onward: trip.route.onward,
            duration: trajectory.finish,
            times: times.clone(),
            delay: schedule.delay(robot),
            holds: holds(schedule, robot, &paths),
            ..Route::default()
        };
        let visits = trip.route.visits().zip(&trajectory.arrivals);
        route.set_visits(visits.map(|((visit, _), &step)| (visit, pose_of[step])));
        let claimed = sampled.claim.len() - 1;
        if let Some(battery) = trip.battery {
            let charge = battery.charge + length(&poses[..=pose_of[claimed]]) / battery.range;
            Battery { charge, ..battery }.follow(&mut route, &trip.waits);
        }
        let way_out = trajectory.steps[claimed..].iter().zip(&sampled.route[..=sampled.first_free]);
        let way_out = way_out.take_while(|(step, sample)| step.to == **sample).count() - 1;
        let off = trajectory.leaves_withdrawn(sampled, schedule.margins);
        Timetable {
            route,
            claimed: pose_of[claimed],
            way_out: pose_of[claimed]..pose_of[claimed + way_out],
            leaves_withdrawn: pose_of.get(off).copied().unwrap_or(poses.len()),
            shortfall: (!trajectory.is_whole).then(|| shortfall(schedule, robot, trips)),
        }
    };
    trips.iter().enumerate().map(timetable).collect()
}

/// Poses about a cell apart, each with its time.
struct TimedPath {
    poses: Vec<Pose>,
    times: Vec<f64>,
    /// The pose at which each step ends.
    pose_of: Vec<usize>,
}

impl TimedPath {
    fn new(trajectory: &Trajectory, trip: &Trip, cell_size: f64) -> Self {
        let (mut poses, mut times, mut pose_of) = (vec![trip.claim.path[0]], vec![0.0], vec![0]);
        for pair in trajectory.steps.windows(2) {
            let (line, step, last) = (pair[1].to - pair[0].to, pair[1], poses.len() - 1);
            let is_level = line.xy().norm() > 1e-3 * line.norm();
            let yaw = if is_level { line.y.atan2(line.x) } else { poses[last].yaw };
            // Each pose faces along the next line, and the first as the robot does.
            if last > 0 {
                poses[last].yaw = yaw;
            }
            let parts = (line.norm() / cell_size / 1.25).ceil();
            for left in (0..parts as u32).rev().map(|left| f64::from(left) / parts) {
                let at = step.to - line * left;
                poses.push(Pose { x: at.x, y: at.y, z: at.z, yaw });
                times.push(step.arrives - left * line.norm() / trip.speed);
            }
            pose_of.push(poses.len() - 1);
        }
        let (own, last) = (&trip.route.path, trajectory.steps.len() - 1);
        let stops =
            trajectory.arrivals.iter().copied().zip(trip.route.visits().map(|(_, pose)| pose));
        let end = (trajectory.is_whole && trip.has_end).then_some((last, own.len() - 1));
        for (step, pose) in stops.chain(end) {
            poses[pose_of[step]].yaw = own[pose].yaw;
        }
        Self { poses, times, pose_of }
    }
}

/// Where a robot must let those go first that are due earlier. A hold that an earlier one implies is
/// left out.
fn holds(schedule: &Schedule, robot: usize, paths: &[TimedPath]) -> Vec<Hold> {
    let (mut holds, mut awaited) = (Vec::<Hold>::new(), vec![0; paths.len()]);
    let own = schedule.occupations(robot);
    for taken in own.iter().filter(|taken| !taken.is_claimed) {
        // The robot waits where the step to this place begins.
        let pose = paths[robot].pose_of[taken.passed - 2];
        for other in schedule.reservations.conflicts(taken.into()) {
            let is_earlier = other.until <= taken.from + ROUNDING;
            debug_assert!(is_earlier || taken.until <= other.from + ROUNDING, "two robots meet");
            if is_earlier && other.passed > awaited[other.robot] {
                awaited[other.robot] = other.passed;
                let passed = paths[other.robot].pose_of[other.passed];
                let here = holds.iter_mut().rev().take_while(|hold| hold.pose == pose);
                match here.into_iter().find(|hold| hold.robot == other.robot) {
                    Some(hold) => hold.passed = passed,
                    None => holds.push(Hold { pose, robot: other.robot, passed }),
                }
            }
        }
    }
    holds
}

/// Names the robot that is in the way, and the place.
fn shortfall(schedule: &Schedule, robot: usize, trips: &[Trip]) -> String {
    let served = schedule.trajectories[robot].arrivals.len();
    let first = *schedule.trips[robot].leg(served).start();
    let parked = schedule.in_the_way(robot, |other, at| other.until.is_infinite() && at >= first);
    let any = || schedule.in_the_way(robot, |_, _| true).first().copied();
    let (name, separation) = (&trips[robot].route.robot, schedule.margins.separation);
    let Some((other, at)) = parked.first().copied().or_else(any) else {
        let end = schedule.trips[robot].route[schedule.trips[robot].last()];
        return format!("robot {name} finds no room to park at ({:.2}, {:.2})", end.x, end.y);
    };
    format!(
        "robot {name} finds no way past robot {} at ({:.2}, {:.2}) that keeps {separation} m from it",
        trips[other].route.robot, at.x, at.y
    )
}
