//! The fleet's dealings with each robot's driver.

use super::Fleet;
use crate::node::state::driver::{DriverStatus, Leg, Order};
use crate::node::state::mission::TrackedMission;
use crate::node::state::world::World;
use crate::plan::Visit;
use crate::{OnUnreachable, Pose};

impl Fleet {
    /// What a robot's driver is to do, and the newest stamp of its pose.
    pub fn order(&self, robot: &str, world: &World) -> (Order, Option<f64>) {
        let Some(member) = self.members.iter().find(|member| member.name == robot) else {
            return (Order::Stand, None);
        };
        let is_needed = !member.has_stopped || !member.is_at_frontier(&world.config);
        let may_drive = member.robot.is_some() && self.may_drive(world);
        let order = match (member.position(), member.route.leg_from_turn()) {
            (Some(at), leg) if is_needed && may_drive => {
                // A controller needs two poses.
                let from = Some(Pose { x: at.x, y: at.y, ..leg[0] }).filter(|_| leg.len() == 1);
                let poses = from.into_iter().chain(leg.iter().copied()).collect();
                Order::Drive(Leg { stop: member.stop, poses, is_optional: member.has_finished })
            }
            _ => Order::Stand,
        };
        (order, member.monitor.last_stamp())
    }

    pub fn hear_driver(
        &mut self,
        mut status: DriverStatus,
        mission: Option<&mut TrackedMission>,
        world: &World,
    ) {
        let Some(member) = self.member(&status.robot) else { return };
        let outcome = status.outcome.take().filter(|(stop, _)| *stop == member.stop);
        member.driver.hear(status, &world.clock);
        let may_skip = world.config.on_unreachable == OnUnreachable::Skip;
        match (outcome, member.route.visit_at_frontier(), mission) {
            (Some(_), ..) if member.is_at_frontier(&world.config) => member.has_stopped = true,
            (Some((_, Err(why))), Some(Visit::Goal(goal)), Some(mission)) if may_skip => {
                mission.progress.fail(goal, why);
                member.withdraw();
                self.outdate("a goal was given up", world);
            }
            (Some((_, Err(why))), Some(Visit::Charge(charge)), Some(mission)) => {
                mission.progress.give_up_charger(charge.charger, &why);
                member.withdraw();
                self.outdate("a charger was given up", world);
            }
            // The driver tries again, and meanwhile the robot comes to count as stuck.
            (Some((_, Err(_))), ..) => member.stop = member.stop.wrapping_add(1),
            _ => {}
        }
    }
}
