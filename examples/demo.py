#!/usr/bin/env python3
"""Starts the node on the office map, sends it a mission, and prints and draws what it publishes."""

import argparse
import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import rclpy
from ament_index_python import get_package_prefix, get_package_share_path
from matplotlib.collections import LineCollection
from matplotlib.colors import ListedColormap
from matplotlib.figure import Figure
from nav_msgs.msg import OccupancyGrid
from rclpy.node import Node
from sstar_planner.msg import Mission, Plan

from common import LATCHED, interruptions, ros_session
from send_mission import describe, read_mission

SHARE = get_package_share_path("sstar_planner")
NODE = Path(get_package_prefix("sstar_planner")) / "lib/sstar_planner/planner_node"
TIMEOUT_SECONDS = 60
BLUE, ORANGE, GREEN = "#1460d2", "#f0a040", "#12924a"


def keep_traffic_private() -> None:
    """Stay on this machine, and out of the domain in which the user's robots may be listening."""
    if os.environ.get("ROS_DISTRO") == "humble":
        os.environ["ROS_LOCALHOST_ONLY"] = "1"
    os.environ["ROS_AUTOMATIC_DISCOVERY_RANGE"] = "LOCALHOST"
    os.environ["ROS_DOMAIN_ID"] = "228" if os.environ.get("ROS_DOMAIN_ID") == "229" else "229"
    for peers in ("ROS_STATIC_PEERS", "ROS_DISCOVERY_SERVER"):
        os.environ.pop(peers, None)


def ask_node(mission: Mission) -> tuple[OccupancyGrid, Plan]:
    """Run the node until it has published its map and answered the mission."""
    namespace = f"/demo_{os.getpid()}"
    maps: list[OccupancyGrid] = []
    plans: list[Plan] = []

    def on_plan(plan: Plan) -> None:
        if plan.mission_id == mission.id and plan.status != Plan.NO_MAP:
            plans.append(plan)

    client = Node("demo", namespace=namespace)
    client.create_subscription(OccupancyGrid, "map", maps.append, LATCHED)
    client.create_subscription(Plan, "sstar_planner/plan", on_plan, LATCHED)
    client.create_publisher(Mission, "sstar_planner/mission", LATCHED).publish(mission)

    command = [str(NODE), "--ros-args", "-r", f"__ns:={namespace}"]
    command += ["--params-file", str(SHARE / "config/planner.yaml"), "-p", "map_file:=office.yaml"]
    deadline = time.monotonic() + TIMEOUT_SECONDS
    with subprocess.Popen(command, cwd=SHARE / "maps") as node:
        try:
            while not (maps and plans):
                if interruptions:
                    sys.exit("Interrupted.")
                if node.poll() is not None:
                    sys.exit(f"The node ended with status {node.returncode}.")
                if time.monotonic() > deadline:
                    sys.exit(f"The node gave no plan in {TIMEOUT_SECONDS} s.")
                rclpy.spin_once(client, timeout_sec=0.1)
        finally:
            node.send_signal(signal.SIGINT)
    return maps[-1], plans[-1]


def draw(grid: OccupancyGrid, plan: Plan) -> Figure:
    """Draw a lone robot's plan on a map that is not turned."""
    figure = Figure(figsize=(11, 7.3), dpi=100, layout="constrained")
    axes = figure.subplots()
    axes.set_axis_off()

    info = grid.info
    left, bottom = info.origin.position.x, info.origin.position.y
    right, top = left + info.width * info.resolution, bottom + info.height * info.resolution
    kinds = np.sign(np.asarray(grid.data)).reshape(info.height, info.width)
    shades = ListedColormap(["#d9dce0", "white", "#30343a"])  # Unknown, free, occupied.
    axes.imshow(kinds, shades, vmin=-1, vmax=1, origin="lower", extent=(left, right, bottom, top))

    tree = np.array([(point.x, point.y) for point in plan.tree]).reshape(-1, 2, 2)
    axes.add_collection(LineCollection(list(tree), color=ORANGE, linewidth=1.5, label="S* tree"))

    route = plan.routes[0]
    path = np.array([(at.pose.position.x, at.pose.position.y) for at in route.path.poses])
    axes.plot(*path.T, color=BLUE, linewidth=2, label="route")
    axes.plot(*path[0], "s", color=GREEN, markersize=12, label="start")
    axes.plot(*path[route.arrivals].T, "o", color=BLUE, markersize=16, label="goals, in order")
    for number, (x, y) in enumerate(path[route.arrivals], start=1):
        axes.text(x, y, str(number), color="white", size=9, ha="center", va="center_baseline")

    axes.set_title(plan.message)
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, 0), ncol=4, frameon=False)
    return figure


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("picture", type=Path, help="the PNG file to write")
    picture = parser.parse_args().picture

    keep_traffic_private()
    with ros_session():
        grid, plan = ask_node(read_mission(SHARE / "maps/office_mission.yaml"))
    if plan.status != Plan.OK:
        sys.exit(f"The node found no plan: {plan.message}")
    print(f"\n{describe(plan)}")
    draw(grid, plan).savefig(picture)
    print(f"The picture is {picture}")


if __name__ == "__main__":
    main()
