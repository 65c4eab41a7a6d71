#!/usr/bin/env python3
"""Has a simulated robot drive the office's round by the node's legs, and draws what it drove."""

import argparse
import os
import signal
import subprocess
import sys
import time
from dataclasses import dataclass
from pathlib import Path

import numpy as np
import rclpy
from ament_index_python import get_package_prefix, get_package_share_path
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from nav_msgs.msg import OccupancyGrid
from sstar_planner.msg import Mission, Plan

from common import LATCHED, interruptions, ros_session
from send_mission import describe, read_mission
from simulated_robot import DOCK, WAREHOUSE_DOOR, Place, SimulatedRobot

SHARE = get_package_share_path("sstar_planner")
NODE = Path(get_package_prefix("sstar_planner")) / "lib/sstar_planner/planner_node"
TIMEOUT_SECONDS = 110
# Metres a second: far too quick for an office, so that the round takes half a minute.
SPEED = 8.0
BLUE, ORANGE, GREEN, RED = "#1460d2", "#f0a040", "#12924a", "#d32222"


@dataclass
class Round:
    grid: OccupancyGrid
    first: Plan
    last: Plan
    trail: list[Place]
    # Where the robot was when the door shut.
    shut_at: Place | None


def keep_traffic_private() -> None:
    """Stay on this machine, and out of the domain in which the user's robots may be listening."""
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ["ROS_DOMAIN_ID"] = "228" if os.environ.get("ROS_DOMAIN_ID") == "229" else "229"
    for peers in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
        os.environ.pop(peers, None)


def drive_round(mission: Mission) -> Round:
    """Run the node and the robot until the mission has ended."""
    apart = ["--ros-args", "-r", f"__ns:=/demo_{os.getpid()}", "-r", "/tf:=tf"]
    plans: list[Plan] = []
    trail: list[Place] = []

    def on_plan(plan: Plan) -> None:
        if plan.mission_id == mission.id and plan.status != Plan.NO_MAP:
            plans.append(plan)

    robot = SimulatedRobot(DOCK, SPEED, WAREHOUSE_DOOR, cli_args=apart)
    robot.create_subscription(Plan, "sstar_planner/plan", on_plan, LATCHED)
    robot.create_publisher(Mission, "sstar_planner/mission", LATCHED).publish(mission)

    command = [str(NODE), *apart]
    command += ["--params-file", str(SHARE / "config/planner.yaml"), "-p", "map_file:=office.yaml"]
    deadline = time.monotonic() + TIMEOUT_SECONDS
    with subprocess.Popen(command, cwd=SHARE / "maps") as node:
        try:
            while not plans or plans[-1].status != Plan.COMPLETED:
                if interruptions:
                    sys.exit("Interrupted.")
                if node.poll() is not None:
                    sys.exit(f"The node ended with status {node.returncode}.")
                if time.monotonic() > deadline:
                    sys.exit(f"The round did not end in {TIMEOUT_SECONDS} s.")
                rclpy.spin_once(robot, timeout_sec=0.1)
                trail.append(robot.at)
        finally:
            node.send_signal(signal.SIGINT)
    first = next(plan for plan in plans if plan.routes)
    return Round(robot.maps[0], first, plans[-1], trail, robot.shut_at)


def draw(driven: Round) -> Figure:
    """Draw the round on its map, which is not turned."""
    figure = Figure(figsize=(11, 7.3), dpi=100, layout="constrained")
    axes = figure.subplots()
    axes.set_axis_off()

    info = driven.grid.info
    left, bottom = info.origin.position.x, info.origin.position.y
    right, top = left + info.width * info.resolution, bottom + info.height * info.resolution
    kinds = np.sign(np.asarray(driven.grid.data)).reshape(info.height, info.width)
    shades = ListedColormap(["#d9dce0", "white", "#30343a"])  # Unknown, free, occupied.
    axes.imshow(kinds, shades, vmin=-1, vmax=1, origin="lower", extent=(left, right, bottom, top))

    poses = driven.first.routes[0].path.poses
    planned = np.array([(at.pose.position.x, at.pose.position.y) for at in poses])
    trail = np.array(driven.trail)[:, :2]
    axes.plot(*planned.T, "--", color=ORANGE, linewidth=2, label="first plan")
    axes.plot(*trail.T, color=BLUE, linewidth=2, label="driven")
    axes.plot(*trail[0], "s", color=GREEN, markersize=12, label="dock")
    if driven.shut_at:
        door = WAREHOUSE_DOOR
        axes.plot(
            [door.centre()[0]] * 2, [door.bottom, door.top], color=RED, linewidth=6, label="door"
        )
        axes.plot(*driven.shut_at[:2], "X", color=RED, markersize=11, label="robot, as it shut")

    goals = np.array([(goal.x, goal.y) for goal in driven.last.goals])[driven.last.reached]
    axes.plot(*goals.T, "o", color=BLUE, markersize=16, label="goals, as reached")
    for number, (x, y) in enumerate(goals, start=1):
        axes.text(x, y, str(number), color="white", size=9, ha="center", va="center_baseline")

    metres = np.linalg.norm(np.diff(trail, axis=0), axis=1).sum()
    axes.set_title(f"{driven.last.message}, after {metres:.0f} m")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncol=6, frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="the PNG file to write")
    picture = parser.parse_args().picture

    keep_traffic_private()
    with ros_session():
        driven = drive_round(read_mission(SHARE / "maps/office_mission.yaml"))
    print(f"\nThe first plan: {describe(driven.first)}")
    names = ", ".join(driven.last.goals[goal].name for goal in driven.last.reached)
    print(f"With the door shut on the way: {driven.last.message}\n  {names}")
    draw(driven).savefig(picture)
    print(f"The picture is {picture}")


if __name__ == "__main__":
    main()
