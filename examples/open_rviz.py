#!/usr/bin/env python3
"""Starts RViz with the planner's configuration, and its views on the map that is published."""

import argparse
import math
import os
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np
import yaml
from ament_index_python import get_package_prefix, get_package_share_path
from nav_msgs.msg import OccupancyGrid
from rclpy import spin_once
from rclpy.node import Node
from rclpy.qos import qos_profile_sensor_data
from rclpy.utilities import remove_ros_args
from visualization_msgs.msg import Marker, MarkerArray

from common import LATCHED, interruptions, ros_session

WAIT_SECONDS = 10.0
# The pixels that the window leaves for the picture.
WIDTH, HEIGHT = 940, 760
# The room north of the map for the menu and the status, as a share of the map's longer side.
STATUS = 0.2


def wait_for_map() -> OccupancyGrid | Marker | None:
    """Give a grid, or the cubes of a volume."""
    maps: list[OccupancyGrid | Marker] = []
    with ros_session():
        node = Node("open_rviz")
        for qos in (LATCHED, qos_profile_sensor_data):
            node.create_subscription(OccupancyGrid, "map", maps.append, qos)
        node.create_subscription(
            MarkerArray, "sstar_planner/volume", lambda it: maps.extend(it.markers[1:]), LATCHED
        )
        deadline = time.monotonic() + WAIT_SECONDS
        while not maps and not interruptions and time.monotonic() < deadline:
            spin_once(node, timeout_sec=0.1)
    return maps[0] if maps else None


def known_corners(grid: OccupancyGrid) -> Any:
    """Give the corners of the box around the cells that are known, as x + iy in metres."""
    info = grid.info
    is_known = np.frombuffer(grid.data, np.int8).reshape(info.height, info.width) >= 0
    is_known |= not is_known.any()
    xs, ys = (np.flatnonzero(is_known.any(axis))[[0, -1]] + (0, 1) for axis in (0, 1))
    turn, origin = info.origin.orientation, info.origin.position
    cell = info.resolution * np.exp(2j * math.atan2(turn.z, turn.w))
    return np.add.outer(xs, 1j * ys) * cell + complex(origin.x, origin.y)


def frame_map(config: dict[str, Any], grid: OccupancyGrid) -> None:
    frame_corners(config, known_corners(grid), grid.header.frame_id)


def frame_volume(config: dict[str, Any], cubes: Marker) -> None:
    """Look at a volume from the side and above."""
    places = np.array([complex(point.x, point.y) for point in cubes.points])
    xs, ys = ([axis.min() - 1, axis.max() + 1] for axis in (places.real, places.imag))
    frame_corners(config, np.add.outer(xs, 1j * np.array(ys)), cubes.header.frame_id)
    manager = config["Visualization Manager"]
    manager["Views"]["Current"] = manager["Views"]["Saved"][1]
    manager["Displays"] = [each for each in manager["Displays"] if each["Name"] != "Map"]


def frame_corners(config: dict[str, Any], corners: Any, frame: str) -> None:
    manager = config["Visualization Manager"]
    width, depth = float(np.ptp(corners.real)), float(np.ptp(corners.imag))
    extent, centre = max(width, depth), complex(corners.mean())
    manager["Global Options"]["Fixed Frame"] = frame or "map"
    for display in manager["Displays"]:
        if "Line Width" in display:
            display["Line Width"] *= extent / 30
    above, oblique = manager["Views"]["Saved"]
    scale = min(WIDTH / extent, HEIGHT / (depth + STATUS * extent)) / 1.05
    above.update(Scale=scale, X=centre.real, Y=centre.imag + STATUS * extent / 2)
    oblique.update({"Focal Point": {"X": centre.real, "Y": centre.imag, "Z": 0}})
    oblique["Distance"] = 1.4 * extent


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    shipped = get_package_share_path("sstar_planner") / "config/planner.rviz"
    parser.add_argument("-d", dest="config", type=Path, default=shipped, help=argparse.SUPPRESS)
    words = remove_ros_args()[1:]
    config = yaml.safe_load(parser.parse_args(words).config.read_text())
    grid = wait_for_map()
    if interruptions:
        return
    if isinstance(grid, Marker):
        frame_volume(config, grid)
    elif grid and 0 < len(grid.data) == grid.info.width * grid.info.height:
        frame_map(config, grid)
    view = Path(os.environ.get("ROS_HOME") or "~/.ros").expanduser() / "sstar_planner.rviz"
    view.parent.mkdir(parents=True, exist_ok=True)
    view.write_text(yaml.safe_dump(config))
    rviz = Path(get_package_prefix("rviz2")) / "lib/rviz2/rviz2"
    options = sys.argv[sys.argv.index("--ros-args") :] if "--ros-args" in sys.argv else []
    os.execv(rviz, [str(rviz), "-d", str(view), *options])


if __name__ == "__main__":
    main()
