#!/usr/bin/env python3
"""Drives the planner's route with Nav2's controller, one leg at a time.

Each sstar_planner/next_leg becomes a FollowPath goal, which takes the place of the one before. A
withdrawn route, or Ctrl-C, cancels the goal and so stops the robot.
"""

import time
from typing import Any

import rclpy
from action_msgs.msg import GoalStatus
from nav2_msgs.action import FollowPath
from nav_msgs.msg import Path
from rclpy.action import ActionClient
from rclpy.node import Node
from sstar_planner.msg import Plan

from common import LATCHED, ros_session, spin_until_interrupted

RETRY_SECONDS = 1.0
# How long an empty leg waits for the plan that says why it is empty, which comes on another topic.
REASON_SECONDS = 0.5
STOP_SECONDS = 3.0


class Follower(Node):
    def __init__(self) -> None:
        super().__init__("nav2_follower")
        # Nav2 needs these only if it has more than one plugin of the kind.
        self.plugins = {
            name: self.declare_parameter(name, "").value
            for name in FollowPath.Goal.get_fields_and_field_types()
            if name.endswith("_id")
        }
        self.leg = Path()
        self.status = Plan.IDLE
        # When to tell the controller of `leg`; None once it has been told.
        self.due: float | None = None
        # The goal on its way to the controller. One at a time, so that none overtakes a newer one.
        self.request: Any = None
        # The goal that the controller is following.
        self.goal: Any = None

        self.controller = ActionClient(self, FollowPath, "follow_path")
        self.create_subscription(Path, "sstar_planner/next_leg", self.on_leg, LATCHED)
        self.create_subscription(Plan, "sstar_planner/plan", self.on_plan, LATCHED)
        self.create_timer(0.1, self.tell_controller)

    def on_leg(self, leg: Path) -> None:
        self.leg = leg
        is_unexplained = not leg.poses and self.status == Plan.OK
        self.tell_after(REASON_SECONDS if is_unexplained else 0)

    def on_plan(self, plan: Plan) -> None:
        self.status = plan.status
        if not self.leg.poses:
            self.on_leg(self.leg)

    def tell_after(self, seconds: float) -> None:
        self.due = time.monotonic() + seconds
        self.tell_controller()

    def tell_controller(self) -> None:
        if not self.controller.server_is_ready():
            self.get_logger().info("Waiting for Nav2's follow_path", throttle_duration_sec=10)
            # A controller that comes back knows nothing of earlier goals.
            self.request, self.goal, self.due = None, None, time.monotonic()
            return
        if self.due is None or time.monotonic() < self.due or self.request is not None:
            return
        self.due = None
        if self.leg.poses:
            goal = FollowPath.Goal(path=self.leg, **self.plugins)
            self.request = self.controller.send_goal_async(goal)
            self.request.add_done_callback(self.on_answer)
        # The planner is done a little short of a stop, so the controller may finish the leg.
        elif self.goal is not None and self.status not in (Plan.COMPLETED, Plan.AT_GOAL):
            self.goal.cancel_goal_async()

    def on_answer(self, request: Any) -> None:
        if request is not self.request:
            return
        self.request = None
        goal = request.result()
        if not goal.accepted:
            self.get_logger().warning("Nav2 refused the leg; is its controller active?")
            self.tell_after(RETRY_SECONDS)
            return
        self.goal = goal
        goal.get_result_async().add_done_callback(lambda done: self.on_end(goal, done.result()))
        self.tell_controller()

    def on_end(self, goal: Any, outcome: Any) -> None:
        if goal is not self.goal:
            return
        self.goal = None
        # Nav2 also aborts a goal when a newer one takes its place.
        if outcome.status == GoalStatus.STATUS_ABORTED and self.request is None:
            self.get_logger().warning(f"Nav2 gave up the leg, trying again: {outcome.result}")
            self.tell_after(RETRY_SECONDS)

    def stop(self) -> None:
        """Cancel the leg, and wait until the controller has ended it."""
        for subscription in list(self.subscriptions):
            self.destroy_subscription(subscription)
        self.status = Plan.IDLE
        self.on_leg(Path())
        deadline = time.monotonic() + STOP_SECONDS
        while (self.request is not None or self.goal is not None) and time.monotonic() < deadline:
            rclpy.spin_once(self, timeout_sec=0.1)


if __name__ == "__main__":
    with ros_session():
        follower = Follower()
        spin_until_interrupted(follower)
        follower.stop()
