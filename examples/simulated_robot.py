#!/usr/bin/env python3
"""A robot that drives sstar_planner/next_leg and reports its pose on TF, for trying the planner.

It is a point with no inertia. With --door, a rectangle of the map shuts when it comes near.
With --name it is that robot of a fleet, and appears where its first route begins.
With --range it has a battery, which charges while the planner says that the robot is CHARGING.
"""

import argparse
import math
from dataclasses import dataclass
from typing import Any

from geometry_msgs.msg import TransformStamped
from map_msgs.msg import OccupancyGridUpdate
from nav_msgs.msg import OccupancyGrid, Path
from rclpy.node import Node
from rclpy.utilities import remove_ros_args
from sensor_msgs.msg import BatteryState
from sstar_planner.msg import MissionReport, RobotReport
from tf2_msgs.msg import TFMessage

from common import LATCHED, ros_session, spin_until_interrupted

STEP_SECONDS = 0.02
# How near the robot is, in metres, when the door shuts.
SIGHT = 2.0
# From an empty battery to a full one.
CHARGE_SECONDS = 5.0

Place = tuple[float, ...]


@dataclass(frozen=True)
class Door:
    """A rectangle in metres, on a map that is not turned."""

    left: float
    bottom: float
    right: float
    top: float

    def centre(self) -> Place:
        return (self.left + self.right) / 2, (self.bottom + self.top) / 2

    def shut(self, grid: OccupancyGrid) -> OccupancyGridUpdate:
        cell, corner = grid.info.resolution, grid.info.origin.position
        x, y = round((self.left - corner.x) / cell), round((self.bottom - corner.y) / cell)
        width, height = (
            round((self.right - self.left) / cell),
            round((self.top - self.bottom) / cell),
        )
        return OccupancyGridUpdate(
            x=x, y=y, width=width, height=height, data=[100] * width * height
        )


def places_of(path: Path) -> list[Place]:
    points = [each.pose.position for each in path.poses]
    return [(point.x, point.y, point.z) for point in points]


class SimulatedRobot(Node):
    def __init__(
        self, start: Place | None, speed: float, door: Door | None, name: str = "", **options: Any
    ) -> None:
        super().__init__(f"simulated_{name or 'robot'}", **options)
        self.frame = f"{name}/base_link" if name else "base_link"
        topics = f"sstar_planner/robots/{name}" if name else "sstar_planner"
        # Empty until it has a place.
        self.at: Place = (*start, 0.0)[:3] if start else ()
        self.yaw = 0.0
        self.speed = speed
        # The door while it is open, and where the robot was when it shut.
        self.door = door
        self.shut_at: Place | None = None
        self.ahead: list[Place] = []
        self.maps: list[OccupancyGrid] = []
        self.tf = self.create_publisher(TFMessage, "/tf", 10)
        self.patches = self.create_publisher(OccupancyGridUpdate, "map_updates", LATCHED)
        self.create_subscription(Path, f"{topics}/next_leg", self.on_leg, LATCHED)
        if not start:
            self.create_subscription(Path, f"{topics}/path", self.on_route, LATCHED)
        self.create_subscription(OccupancyGrid, "map", self.on_map, LATCHED)
        self.create_timer(STEP_SECONDS, self.step)

    def on_map(self, grid: OccupancyGrid) -> None:
        self.maps = [grid]

    def on_route(self, route: Path) -> None:
        if route.poses and not self.at:
            self.at = places_of(route)[0]

    def on_leg(self, leg: Path) -> None:
        places = places_of(leg) if self.at else []
        gaps = [math.dist(self.at, place) for place in places]
        self.ahead = places[min(gaps.index(min(gaps)) + 1, len(gaps) - 1) :] if places else []

    def step(self) -> None:
        if not self.at:
            return
        self.drive(self.speed * STEP_SECONDS)
        if self.door and self.maps and math.dist(self.at[:2], self.door.centre()) < SIGHT:
            self.get_logger().info("A door shuts")
            self.patches.publish(self.door.shut(self.maps[0]))
            self.door, self.shut_at = None, self.at

        link = TransformStamped(child_frame_id=self.frame)
        link.header.frame_id, link.header.stamp = "map", self.get_clock().now().to_msg()
        shift, turn = link.transform.translation, link.transform.rotation
        shift.x, shift.y, shift.z = self.at
        turn.z, turn.w = math.sin(self.yaw / 2), math.cos(self.yaw / 2)
        self.tf.publish(TFMessage(transforms=[link]))

    def drive(self, metres: float) -> None:
        while self.ahead and metres > 0:
            target = self.ahead[0]
            gap = math.dist(self.at, target)
            if self.at[:2] != target[:2]:
                self.yaw = math.atan2(target[1] - self.at[1], target[0] - self.at[0])
            if gap <= metres:
                self.at = self.ahead.pop(0)
            else:
                pairs = zip(self.at, target, strict=True)
                self.at = tuple(old + (new - old) * metres / gap for old, new in pairs)
            metres -= gap


class SimulatedBattery:
    """Gives a robot a battery that lasts for so many metres."""

    def __init__(self, robot: SimulatedRobot, name: str, metres: float) -> None:
        self.robot, self.name, self.metres = robot, name, metres
        self.at, self.charge, self.is_docked = robot.at, 1.0, False
        topic = f"/{name}/battery_state" if name else "battery_state"
        self.publisher = robot.create_publisher(BatteryState, topic, 1)
        robot.create_subscription(MissionReport, "sstar_planner/report", self.on_report, LATCHED)
        robot.create_timer(STEP_SECONDS, self.step)

    def on_report(self, report: MissionReport) -> None:
        """A real robot would dock and undock here."""
        own = (robot for robot in report.robots if robot.name == self.name)
        self.is_docked = any(robot.state == RobotReport.CHARGING for robot in own)

    def step(self) -> None:
        used = math.dist(self.at, self.robot.at) / self.metres if self.at else 0.0
        gained = STEP_SECONDS / CHARGE_SECONDS if self.is_docked else 0.0
        self.at, self.charge = self.robot.at, min(max(self.charge - used + gained, 0.0), 1.0)
        if self.charge == 0:
            self.robot.speed = 0.0
        self.publisher.publish(BatteryState(percentage=self.charge, present=True))


# The office's dock, and the door to its warehouse that the round takes first.
DOCK = (1.5, 7.5)
WAREHOUSE_DOOR = Door(21.9, 5.7, 22.1, 7.5)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--start", nargs="+", type=float, metavar="METRES", help="x, y and any z")
    parser.add_argument("--name", default="", help="its name in a fleet")
    parser.add_argument("--speed", type=float, default=2.0, help="metres a second")
    parser.add_argument("--range", type=float, metavar="METRES", help="what its battery lasts for")
    parser.add_argument(
        "--door",
        nargs="*",
        type=float,
        metavar="METRES",
        help="left, bottom, right and top; with none, the door to the office's warehouse",
    )
    given = parser.parse_args(remove_ros_args()[1:])
    if given.door and len(given.door) != 4:
        parser.error("--door takes four numbers, or none")
    if given.start and len(given.start) not in (2, 3):
        parser.error("--start takes two or three numbers")
    if given.range is not None and not given.range > 0:
        parser.error("--range must be above 0")
    door = Door(*given.door) if given.door else None if given.door is None else WAREHOUSE_DOOR
    start = tuple(given.start) if given.start else None if given.name else DOCK
    with ros_session():
        robot = SimulatedRobot(start, given.speed, door, given.name)
        if given.range:
            SimulatedBattery(robot, given.name, given.range)
        spin_until_interrupted(robot)


if __name__ == "__main__":
    main()
