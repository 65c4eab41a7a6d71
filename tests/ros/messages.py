"""Builds the messages that tests send, and measures those that come back."""

import array
import math

import numpy as np
from geometry_msgs.msg import (
    Point,
    PointStamped,
    Pose,
    PoseArray,
    PoseStamped,
    PoseWithCovarianceStamped,
    Quaternion,
    TransformStamped,
)
from map_msgs.msg import OccupancyGridUpdate
from nav_msgs.msg import OccupancyGrid
from std_msgs.msg import Header
from tf2_msgs.msg import TFMessage

from sstar_planner.msg import Mission, Robot, Waypoint

RESOLUTION = 0.1


def floor(*walls, size=(20, 12)):
    """The cells of a room with walls, each given as (left, bottom, right, top) in metres."""
    cells = np.zeros((round(size[1] / RESOLUTION), round(size[0] / RESOLUTION)), np.int8)
    for wall in walls:
        left, bottom, right, top = (round(side / RESOLUTION) for side in wall)
        cells[bottom:top, left:right] = 100
    return cells


def grid(cells=None, origin=(0, 0, 0), frame="map"):
    cells = floor() if cells is None else cells
    message = OccupancyGrid(header=Header(frame_id=frame), data=array.array("b", cells.tobytes()))
    message.info.height, message.info.width = cells.shape
    message.info.resolution = RESOLUTION
    message.info.origin = pose(*origin)
    return message


def patch(wall, value=100):
    left, bottom, right, top = (round(side / RESOLUTION) for side in wall)
    width, height = right - left, top - bottom
    data = [value] * (width * height)
    return OccupancyGridUpdate(x=left, y=bottom, width=width, height=height, data=data)


def pose(x, y, yaw=0.0, z=0.0):
    orientation = Quaternion(z=math.sin(yaw / 2), w=math.cos(yaw / 2))
    return Pose(position=Point(x=float(x), y=float(y), z=float(z)), orientation=orientation)


def goals(*points, frame="map"):
    return PoseArray(header=Header(frame_id=frame), poses=[pose(*point) for point in points])


def goal_pose(x, y, yaw=0.0, frame="map"):
    return PoseStamped(header=Header(frame_id=frame), pose=pose(x, y, yaw))


def clicked_point(x, y, z=0.0, frame="map"):
    return PointStamped(header=Header(frame_id=frame), point=pose(x, y, z=z).position)


def initial_pose(x, y):
    message = PoseWithCovarianceStamped(header=Header(frame_id="map"))
    message.pose.pose = pose(x, y)
    return message


def transform(parent, child, x, y, yaw=0.0, z=0.0):
    link = TransformStamped(header=Header(frame_id=parent), child_frame_id=child)
    translation = link.transform.translation
    translation.x, translation.y, translation.z = float(x), float(y), float(z)
    link.transform.rotation = pose(0, 0, yaw).orientation
    return TFMessage(transforms=[link])


def waypoint(point):
    if isinstance(point, Waypoint):
        return point
    return Waypoint(**dict(zip("xyz", map(float, point), strict=False)))


def mission(points, start=None, end=None, **fields):
    start, end = ([] if point is None else [waypoint(point)] for point in (start, end))
    return Mission(goals=[waypoint(point) for point in points], start=start, end=end, **fields)


def robot(name, start, **fields):
    return Robot(name=name, start=waypoint(start), **fields)


def scatter(count, seed=0, size=(20, 12)):
    return np.random.default_rng(seed).uniform((1, 1), np.subtract(size, 1), (count, 2)).tolist()


def xy(path):
    """A path's positions, one in each row."""
    return np.array([(each.pose.position.x, each.pose.position.y) for each in path.poses])


def yaw_of(pose):
    return 2 * math.atan2(pose.orientation.z, pose.orientation.w)


def passes(path, *points):
    positions = xy(path)
    return all(np.linalg.norm(positions - point, axis=1).min() < 1e-6 for point in points)


def begins(path, point):
    return bool(path.poses) and math.dist(xy(path)[0], point) < 1e-6


def ends(path, point):
    return bool(path.poses) and math.dist(xy(path)[-1], point) < 1e-6


def clearance(positions, wall):
    """How near any of the positions comes to a wall, in metres."""
    outside = np.maximum(np.subtract(wall[:2], positions), np.subtract(positions, wall[2:]))
    return np.linalg.norm(np.maximum(outside, 0), axis=-1).min()
