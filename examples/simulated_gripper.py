#!/usr/bin/env python3
"""A PerformAction server that knows the actions `load` and `unload`. Run one for each robot.

Start it in the robot's namespace: ros2 run ... --ros-args -r __ns:=/NAME
"""

import time

from rclpy.action import ActionServer
from rclpy.action.server import ServerGoalHandle
from rclpy.node import Node
from sstar_planner.action import PerformAction

from common import ros_session, spin_until_interrupted


def perform(handle: ServerGoalHandle) -> PerformAction.Result:
    if handle.request.action not in ("load", "unload"):
        handle.abort()
        return PerformAction.Result(message="this gripper can only load and unload")
    time.sleep(1.0)  # A real gripper would move here.
    handle.succeed()
    return PerformAction.Result()


if __name__ == "__main__":
    with ros_session():
        node = Node("simulated_gripper")
        server = ActionServer(node, PerformAction, "perform_action", perform)
        spin_until_interrupted(node)
