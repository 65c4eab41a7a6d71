//! Finds clocks that disagree.

use crate::executor::OTHER_CLOCK;

/// Live messages are not this many seconds late.
const SKEW: f64 = 10.0;

/// How many seconds each clock is ahead of another, as last seen.
#[derive(Default)]
pub struct Offsets {
    pub planner_to_pose: f64,
    pub driver_to_planner: f64,
    pub driver_to_costmap: f64,
}

impl Offsets {
    pub fn mismatch(&self) -> Option<String> {
        // A pose or a costmap may just be old, which is named where it matters.
        let pairs = [
            ("the planner and TF", self.planner_to_pose, OTHER_CLOCK),
            ("the driver and Nav2", self.driver_to_costmap, SKEW),
            ("the driver and the planner", self.driver_to_planner, SKEW),
        ];
        let (pair, offset, _) =
            pairs.into_iter().find(|&(_, offset, most)| !(-SKEW..most).contains(&offset))?;
        Some(if offset.abs() > OTHER_CLOCK {
            format!("the clocks of {pair} differ by years: give all nodes the same use_sim_time")
        } else {
            format!("the clocks of {pair} differ by over {SKEW} s: synchronise them")
        })
    }
}
