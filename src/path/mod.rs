//! From the legs that the searches found to poses that a robot can follow.

pub(crate) mod check;
mod crossing;
mod line;
mod line_3d;
mod order;
mod poses;
mod smooth;
pub(crate) mod waypoints;

pub(crate) use order::shortest_order;
pub(crate) use poses::{Flight, Waypoint, poses};
pub(crate) use smooth::{is_shortcut, smooth};

use crate::graph::Cell;

/// The cells at which a path begins, turns and ends, so that each stretch between two of them
/// repeats one step. Where the graph's edge does not, its diagonal steps come first.
pub(crate) fn turns(cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    let mut turns: Vec<Cell> = Vec::new();
    let mut heading = [0; 3];
    for target in cells {
        if turns.is_empty() {
            turns.push(target);
        }
        while let Some(&last) = turns.last().filter(|&&last| last != target) {
            let way = last.towards(target);
            let steps = way.into_iter().filter(|&by| by != 0).map(i32::abs).min().unwrap_or(1);
            if std::mem::replace(&mut heading, way.map(i32::signum)) == heading {
                turns.pop();
            }
            turns.push(last.shifted(heading.map(|by| by * steps)));
        }
    }
    turns
}
