#!/usr/bin/env python3
"""Sends a YAML mission file to the planner, and prints each plan for it until Ctrl-C.

It goes to sstar_planner/mission, or with waits or laps to sstar_planner/request. It is latched, so
a planner that starts later, or starts again, gets it too, until it is over, cleared or replaced.
"""

import argparse
from pathlib import Path
from typing import Any

import yaml
from rclpy.node import Node
from rclpy.utilities import remove_ros_args
from sstar_planner.msg import Mission, MissionRequest, Plan, Robot, Waypoint

from common import LATCHED, ros_session, spin_until_interrupted

DISCOVERY_SECONDS = 3.0
ENDINGS = (Plan.COMPLETED, Plan.NAVIGATION_FAILED)


def only(fields: Any, *keys: str) -> dict[str, Any]:
    """Check that `fields` is a mapping with none but these keys."""
    if not isinstance(fields, dict) or not fields.keys() <= set(keys):
        raise ValueError(f"expected a mapping with keys among {', '.join(keys)}, not {fields}")
    return fields


def waypoint(point: Any, *other_keys: str) -> Waypoint:
    if isinstance(point, list) and len(point) in (2, 3):
        point = dict(zip("xyz", point, strict=False))
    point = only(point, "x", "y", "z", "yaw", "name", "robot", *other_keys)
    return Waypoint(
        x=float(point["x"]),
        y=float(point["y"]),
        z=float(point.get("z", 0)),
        yaw=[float(point["yaw"])] if "yaw" in point else [],
        name=str(point.get("name", "")),
        robot=str(point.get("robot", "")),
    )


def ending(fields: dict[str, Any]) -> dict[str, Any]:
    """Give the `end` and `return_to_start` of a Mission or a Robot."""
    end = fields.get("end", "any")
    return {
        "end": [] if end in ("any", "start") else [waypoint(end)],
        "return_to_start": end == "start",
    }


def robot(fields: Any) -> Robot:
    fields = only(fields, "name", "start", "end")
    return Robot(name=str(fields["name"]), start=waypoint(fields["start"]), **ending(fields))


def wait(goal: Any) -> float:
    given = goal.get("wait", 0) if isinstance(goal, dict) else 0
    if given == "until_resumed":
        return MissionRequest.UNTIL_RESUMED
    if not float(given) >= 0:
        raise ValueError(f"a wait is a number of seconds or until_resumed, not {given}")
    return float(given)


def laps(given: Any) -> int:
    if given == "endless":
        return MissionRequest.ENDLESS
    if not (1 <= float(given) <= 1e9 and float(given).is_integer()):
        raise ValueError(f"laps is a whole number from 1 or endless, not {given}")
    return int(given)


def read_mission(path: Path) -> Mission:
    """Read a mission without its waits and laps."""
    return read_request(path).mission


def read_request(path: Path) -> MissionRequest:
    """Read a mission in the map's frame, with the file's name as its id unless it has one."""
    fields = yaml.safe_load(path.read_bytes())
    keys = ["id", "start", "end", "robots", "goals", "keep_order", "objective", "laps"]
    fields = only(fields, *keys)
    objectives = {"min_max": Mission.MIN_MAX, "min_sum": Mission.MIN_SUM}
    mission = Mission(
        id=str(fields.get("id", path.stem)),
        goals=[waypoint(goal, "wait") for goal in fields["goals"]],
        start=[waypoint(fields["start"])] if "start" in fields else [],
        robots=[robot(entry) for entry in fields.get("robots", [])],
        keep_order={False: False, True: True}[fields.get("keep_order", False)],
        objective=objectives[fields.get("objective", "min_max")],
        **ending(fields),
    )
    waits = [wait(goal) for goal in fields["goals"]]
    return MissionRequest(mission=mission, laps=laps(fields.get("laps", 1)), waits=waits)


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
    def __init__(self, request: MissionRequest) -> None:
        super().__init__("send_mission")
        self.mission_id = request.mission.id
        self.has_heard = self.is_taken = False
        # A restarted planner tells by the stamp whether it has seen this very message before.
        request.mission.header.stamp = self.get_clock().now().to_msg()
        is_patrol = request.laps > 1 or any(request.waits)
        topic, message = ("request", request) if is_patrol else ("mission", request.mission)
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
        request = read_request(path)
    except KeyError as error:
        parser.error(f"{path}: {error} is a missing key or an unknown value")
    except (OSError, TypeError, ValueError, yaml.YAMLError) as error:
        parser.error(f"{path}: {error}")

    with ros_session():
        spin_until_interrupted(Sender(request))


if __name__ == "__main__":
    main()
