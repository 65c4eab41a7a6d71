#!/usr/bin/env python3
"""Sends a mission file to the planner, and prints each plan for it until Ctrl-C.

It goes to sstar_planner/mission. With waits, laps, speeds or chargers it goes to
sstar_planner/request, and with deliveries, windows or skills to sstar_planner/task_mission.
It is latched, so a planner that starts later, or starts again, gets it too, until it is over,
cleared or replaced.
"""

import argparse
import subprocess
import sys
from pathlib import Path

from ament_index_python import get_package_prefix
from rclpy.node import Node
from rclpy.serialization import deserialize_message
from rclpy.utilities import remove_ros_args
from sstar_planner.msg import Mission, MissionRequest, Plan, TaskMission

from common import LATCHED, ros_session, spin_until_interrupted

DISCOVERY_SECONDS = 3.0
ENDINGS = (Plan.COMPLETED, Plan.NAVIGATION_FAILED)


def read_mission(path: Path) -> Mission:
    """Read a mission without its waits, laps, speeds and chargers."""
    return read_request(path).mission


def read_request(path: Path) -> MissionRequest:
    """Read any file that `sstar plan` takes, with the file's name as its id unless it has one."""
    return deserialize_message(serialized(path, "--serialize-mission"), MissionRequest)


def read_task_mission(path: Path) -> TaskMission:
    """Read a file with its deliveries, time windows, skills and actions."""
    return deserialize_message(serialized(path, "--serialize-task-mission"), TaskMission)


def serialized(path: Path, flag: str) -> bytes:
    node = Path(get_package_prefix("sstar_planner")) / "lib/sstar_planner/planner_node"
    result = subprocess.run([node, flag, path], capture_output=True, check=False)
    remarks = result.stderr.decode(errors="replace")
    if result.returncode != 0:
        raise ValueError(remarks.removeprefix("planner_node: ").strip())
    print(remarks, end="", file=sys.stderr)
    return result.stdout


def describe(plan: Plan) -> str:
    """Say who goes where, in which order, and what is left out."""

    def label(index: int) -> str:
        return plan.goals[index].name or f"goal {index}"

    lines = [plan.message]
    for route in plan.routes:
        stops = " > ".join(map(label, route.order)) or "no goals"
        lines.append(f"  {route.robot or 'route'}, {route.length:.1f} m: {stops}")
    lines += [f"  skipped {label(goal.index)}: {goal.reason}" for goal in plan.skipped]
    return "\n".join(lines)


class Sender(Node):
    def __init__(self, given: MissionRequest | TaskMission) -> None:
        super().__init__("send_mission")
        whole = given if isinstance(given, TaskMission) else TaskMission(request=given)
        request = whole.request
        self.mission_id = request.mission.id
        self.has_heard = self.is_taken = False
        # A restarted planner tells by the stamp whether it has seen this very message before.
        request.mission.header.stamp = self.get_clock().now().to_msg()
        has_more = request.laps > 1 or any(request.waits) or request.vehicles or request.chargers
        topic, message = ("request", request) if has_more else ("mission", request.mission)
        if whole.equipment or whole.tasks:
            topic, message = "task_mission", whole
        self.publisher = self.create_publisher(type(message), f"sstar_planner/{topic}", LATCHED)
        self.publisher.publish(message)
        self.create_subscription(Plan, "sstar_planner/plan", self.on_plan, LATCHED)
        self.search = self.create_timer(DISCOVERY_SECONDS, self.look_for_planner)

    def on_plan(self, plan: Plan) -> None:
        is_ours = plan.mission_id == self.mission_id
        if is_ours:
            print(describe(plan), flush=True)
            # The first plan is latched, and may be the end of an earlier run of this file.
            self.is_taken |= self.has_heard or plan.status not in ENDINGS
        self.has_heard = True
        is_replaced = not is_ours and Plan.IDLE < plan.status < Plan.NO_MAP
        is_cleared = plan.status == Plan.IDLE and "cleared" in plan.message
        if self.is_taken and (is_replaced or is_cleared or (is_ours and plan.status in ENDINGS)):
            self.destroy_publisher(self.publisher)

    def look_for_planner(self) -> None:
        self.search.cancel()
        if self.has_heard:
            return
        nodes = self.get_node_names_and_namespaces()
        spaces = {space for name, space in nodes if name == "sstar_planner"}
        advice = "".join(
            f"; for the one in {space}, add --ros-args -r __ns:={space}"
            for space in sorted(spaces - {self.get_namespace()})
        )
        self.get_logger().warning(f"Waiting for a planner in {self.get_namespace()}{advice}")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("mission", type=Path)
    path = parser.parse_args(remove_ros_args()[1:]).mission
    try:
        request = read_task_mission(path)
    except ValueError as error:
        parser.error(str(error))

    with ros_session():
        spin_until_interrupted(Sender(request))


if __name__ == "__main__":
    main()
