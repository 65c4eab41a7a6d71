#!/usr/bin/env python3
"""Hands each robot its share of a fleet's plan.

The node sstar_planner shares out the goals of a fleet's mission. This passes each route on, as a
mission, to NAME/sstar_planner, which plans the robot's own path and replans it as the robot drives.
The robots are not kept apart. With the parameter separation, the node needs no dispatcher.
"""

import math
from copy import copy
from functools import partial

from geometry_msgs.msg import PoseStamped
from rclpy.node import Node
from rclpy.publisher import Publisher
from sstar_planner.msg import Mission, Plan, Route, Waypoint

from common import LATCHED, ros_session, spin_until_interrupted


def waypoint(stamped: PoseStamped) -> Waypoint:
    at, turn = stamped.pose.position, stamped.pose.orientation
    return Waypoint(x=at.x, y=at.y, z=at.z, yaw=[2 * math.atan2(turn.z, turn.w)])


def unpinned(plan: Plan, indices: list[int]) -> list[Waypoint]:
    goals = [copy(plan.goals[index]) for index in indices]
    for goal in goals:
        goal.robot = ""
    return goals


def share(plan: Plan, route: Route) -> Mission:
    """Turn one route of the plan into a mission for a lone robot."""
    poses = route.path.poses
    last_arrival = route.arrivals[-1] if route.arrivals else 0
    return Mission(
        header=plan.header,
        id=plan.mission_id,
        goals=unpinned(plan, route.order),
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
        self.job: object = None
        # The goals that were handed out, each robot's last mission, and its node's last answer.
        self.handed_out: set[int] = set()
        self.missions: dict[str, Mission] = {}
        self.answers: dict[str, Plan] = {}
        self.create_subscription(Plan, "sstar_planner/plan", self.on_plan, LATCHED)

    def on_plan(self, plan: Plan) -> None:
        if plan.status not in (Plan.OK, Plan.IDLE):
            return  # The robots keep their shares, and watch the map themselves.
        routes = {route.robot: route for route in plan.routes if route.robot}
        job = (plan.mission_id, plan.goals, set(routes))
        if job == self.job:
            # A change of the map brings a new plan for the same job. Handing all of that out would
            # send the robots back to goals that they have served.
            for name, route in routes.items():
                if opened := [goal for goal in route.order if goal not in self.handed_out]:
                    self.add_goals(name, unpinned(plan, opened))
        else:
            self.job, self.handed_out = job, set()
            for name in routes.keys() | self.robots.keys():
                # The empty mission withdraws the route of a robot that has left the fleet.
                left = Mission(id=plan.mission_id)
                self.send(name, share(plan, routes[name]) if name in routes else left)
        self.handed_out.update(goal for route in routes.values() for goal in route.order)

    def add_goals(self, name: str, goals: list[Waypoint]) -> None:
        """Put goals after those that a robot has yet to serve."""
        mission, answer = copy(self.missions[name]), self.answers.get(name, Plan())
        served = answer.reached if answer.goals == mission.goals else []
        left = [goal for index, goal in enumerate(mission.goals) if index not in served]
        mission.goals = left + goals
        self.send(name, mission)

    def send(self, name: str, mission: Mission) -> None:
        if name not in self.robots:
            planner, keep = f"{name}/sstar_planner", partial(self.answers.__setitem__, name)
            self.robots[name] = self.create_publisher(Mission, f"{planner}/mission", LATCHED)
            self.create_subscription(Plan, f"{planner}/plan", keep, LATCHED)
        self.missions[name] = mission
        self.robots[name].publish(mission)
        self.get_logger().info(f"{name} gets {len(mission.goals)} goals")


if __name__ == "__main__":
    with ros_session():
        spin_until_interrupted(Dispatcher())
