//! No robot of a fleet is released while another could be anywhere. These rules say when the place of
//! a robot that TF has never had may be assumed, so that the others can go round it.

use crate::Pose;
use crate::executor::robot::TrackedRobot;
use crate::executor::robot::localization::distance_in_plane;
use crate::executor::robot::progress::stall_limit;
use crate::executor::robot::reservation::pose_of;
use crate::executor::run::scope::ROLL_CALL;
use crate::executor::run::{Scope, View};

/// A robot within this many metres of its start shows that the mission's starts are up to date.
const AT_START: f64 = 1.0;

/// Whether some robot has no place yet.
pub fn is_open(view: View) -> bool {
    view.robots.on_floor().any(|(_, _, reservation)| reservation.place.is_none())
}

/// Returns whether it has given any robot a place.
pub fn assume_places(scope: &mut Scope) -> bool {
    let view = scope.view();
    if !is_open(view) || !view.is_any_located() || view.world.map().is_err() {
        return false;
    }
    let robots = view.robots.on_floor();
    let areas: Vec<_> = robots.filter_map(|(id, it, _)| Some((id, area_of(it, view)?))).collect();
    let has_assumed = !areas.is_empty();
    for (id, mut paths) in areas {
        let Some(robot) = scope.robots.get_mut(id) else { continue };
        let place = paths[0][0];
        paths.retain(|path| path.len() > 1 || path[0] != place);
        robot.reservation.get_or_insert_default().assume(place, paths);
        robot.saved_area = None;
        robot.progress.give_up();
    }
    has_assumed
}

/// The paths on which a missing robot must be, once it has been waited for.
fn area_of(robot: &TrackedRobot, view: View) -> Option<Vec<Vec<Pose>>> {
    let reservation = robot.reservation.as_ref().filter(|it| it.place.is_none())?;
    let waited = reservation.unseen_for(view.world);
    if let Some(area) = robot.saved_area.as_ref().filter(|area| area.frame == view.world.frame()) {
        return (waited >= ROLL_CALL).then(|| area.paths.clone());
    }
    let index = view.mission.index_of(&robot.name)?;
    let start = view.spec(index).start.as_ref()?;
    let may_assume = waited >= stall_limit(&view.world.config)
        && !view.has_set_out(index)
        && are_starts_up_to_date(view);
    may_assume.then(|| vec![vec![pose_of(start, &view.world.config)]])
}

/// After a restart without a state file, the robots are no longer where the mission has them.
fn are_starts_up_to_date(view: View) -> bool {
    (0..view.mission.mission().robots.len()).all(|index| {
        match (view.robots[index].pose(), &view.spec(index).start) {
            (Some(pose), Some(start)) if !view.has_set_out(index) => {
                distance_in_plane(pose, start) <= AT_START
            }
            _ => true,
        }
    })
}
