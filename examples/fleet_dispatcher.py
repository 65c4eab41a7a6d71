#!/usr/bin/env python3
"""Hands each robot its share of a fleet's plan.

The node sstar_planner shares out the goals of a fleet's mission. This passes each route on, as a
mission, to NAME/sstar_planner, which plans the robot's own path and replans it as the robot drives.
"""

import math
from copy import copy

from geometry_msgs.msg import PoseStamped
from rclpy.node import Node
from rclpy.publisher import Publisher
from sstar_planner.msg import Mission, Plan, Route, Waypoint

from common import LATCHED, ros_session, spin_until_interrupted


def waypoint(stamped: PoseStamped) -> Waypoint:
    at, turn = stamped.pose.position, stamped.pose.orientation
    return Waypoint(x=at.x, y=at.y, z=at.z, yaw=[2 * math.atan2(turn.z, turn.w)])


def share(plan: Plan, route: Route) -> Mission:
    """Turn one route of the plan into a mission for a lone robot."""
    goals = [copy(plan.goals[index]) for index in route.order]
    for goal in goals:
        goal.robot = ""
    poses = route.path.poses
    last_arrival = route.arrivals[-1] if route.arrivals else 0
    return Mission(
        header=plan.header,
        id=plan.mission_id,
        goals=goals,
        # The order is the best one found, or the one that the fleet's mission asked for.
        keep_order=True,
        start=[waypoint(poses[0])],
        # A path that goes on after its last goal leads to the robot's end.
        end=[waypoint(poses[-1])] if last_arrival < len(poses) - 1 else [],
    )


class Dispatcher(Node):
    def __init__(self) -> None:
        super().__init__("fleet_dispatcher")
        self.robots: dict[str, Publisher] = {}
        self.dispatched: object = None
        self.create_subscription(Plan, "sstar_planner/plan", self.on_plan, LATCHED)

    def on_plan(self, plan: Plan) -> None:
        if plan.status not in (Plan.OK, Plan.IDLE):
            return  # The robots keep their shares, and watch the map themselves.
        shares = {route.robot: share(plan, route) for route in plan.routes if route.robot}

        # A change of the map brings a new plan for the same job. Handing that out would send the
        # robots back to goals that they have served.
        job = (plan.mission_id, plan.goals, set(shares))
        if job == self.dispatched:
            return
        self.dispatched = job

        for name in shares.keys() - self.robots.keys():
            topic = f"{name}/sstar_planner/mission"
            self.robots[name] = self.create_publisher(Mission, topic, LATCHED)
        for name, publisher in self.robots.items():
            # The empty mission withdraws the route of a robot that has left the fleet.
            mission = shares.get(name, Mission(id=plan.mission_id))
            publisher.publish(mission)
            self.get_logger().info(f"{name} gets {len(mission.goals)} goals")


if __name__ == "__main__":
    with ros_session():
        spin_until_interrupted(Dispatcher())
