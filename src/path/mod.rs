//! From the legs that the searches found to poses that a robot can follow.

pub(crate) mod check;
mod line;
mod order;
mod poses;
mod smooth;

pub(crate) use line::Crossing;
pub(crate) use order::shortest_order;
pub(crate) use poses::{Flight, Waypoint, poses};
pub(crate) use smooth::smooth;

use crate::graph::Cell;

/// The cells at which a path begins, turns and ends, so that each stretch between two of them is
/// straight or diagonal. Where the graph's edge is neither, its diagonal steps come first.
pub(crate) fn turns(cells: impl IntoIterator<Item = Cell>) -> Vec<Cell> {
    let mut turns: Vec<Cell> = Vec::new();
    let mut heading = (0, 0);
    for target in cells {
        if turns.is_empty() {
            turns.push(target);
        }
        while let Some(&last) = turns.last().filter(|&&last| last != target) {
            let (dx, dy) = (target.x - last.x, target.y - last.y);
            let steps = if dx == 0 || dy == 0 { (dx + dy).abs() } else { dx.abs().min(dy.abs()) };
            if std::mem::replace(&mut heading, (dx.signum(), dy.signum())) == heading {
                turns.pop();
            }
            turns.push(last.offset(heading.0 * steps, heading.1 * steps));
        }
    }
    turns
}
