"""The node in three dimensions."""

import array
import struct

import numpy as np
import pytest
from sensor_msgs.msg import PointCloud2, PointField
from sstar_planner.msg import Plan
from std_msgs.msg import Header
from visualization_msgs.msg import Marker, MarkerArray

from harness import LATCHED, VOLATILE, share
from messages import floor, grid, mission, patch
from programs import running_example

VOXEL = 0.25
AERIAL = {"robot_type": "aerial", "robot_radius": 0.3, "inflation_radius": 0.0}
# In metres, as least and greatest corners. The hall is 8 by 4 by 4.
LOW_WALL = ((4, 0, 0), (4.5, 4, 2))
BEAM = ((4, 0, 1.5), (4.5, 4, 4))
CROSSING = mission([(7, 2, 1)], start=(1, 2, 1))


def voxels(*boxes):
    """Whether each voxel of the hall is occupied."""
    hall = np.zeros((32, 16, 16), bool)
    for low, high in boxes:
        hall[
            tuple(slice(round(a / VOXEL), round(b / VOXEL)) for a, b in zip(low, high, strict=True))
        ] = True
    return hall


def octomap(*boxes):
    """The hall as OctoMap's binary stream. All outside it is unknown."""
    message = pytest.importorskip("octomap_msgs.msg").Octomap
    hall = voxels(*boxes)

    def children(corner, side):
        word, inner = 0, b""
        for child in range(8):
            low = corner + side // 2 * np.array([child & 1, child >> 1 & 1, child >> 2])
            if (low >= 0).all() and (low < hall.shape).all():
                word |= (3 if side > 2 else 1 + int(hall[tuple(low)])) << 2 * child
                inner += children(low, side // 2) if side > 2 else b""
        return struct.pack("<H", word) + inner

    data = array.array("b", children(np.full(3, -32768), 65536))
    header = Header(frame_id="map")
    return message(header=header, binary=True, id="OcTree", resolution=VOXEL, data=data)


def cloud(points, kind="<f4"):
    """Each point has a fourth field, as a lidar's has."""
    rows = np.c_[points, np.zeros(len(points))].astype(kind)
    size = rows.itemsize
    datatype = PointField.FLOAT32 if size == 4 else PointField.FLOAT64
    fields = [
        PointField(name=it, offset=size * at, datatype=datatype) for at, it in enumerate("xyzi")
    ]
    message = PointCloud2(header=Header(frame_id="map"), fields=fields, data=rows.tobytes())
    message.height, message.width, message.point_step = 1, len(rows), 4 * size
    message.is_bigendian = kind.startswith(">")
    return message


def xyz(path):
    points = [each.pose.position for each in path.poses]
    return np.array([(point.x, point.y, point.z) for point in points])


def clearance(path, box):
    places = xyz(path)
    outside = np.maximum(np.subtract(box[0], places), np.subtract(places, box[1]))
    return np.linalg.norm(np.maximum(outside, 0), axis=1).min()


def publish(client, topic, message, qos=LATCHED):
    if topic not in client.publishers:
        client.advertise(topic, type(message), qos)
    client.send(topic, message)


@pytest.fixture
def flier(connect):
    return connect().start(**AERIAL)


def test_a_newer_octomap_that_blocks_the_route_brings_a_clear_one(flier):
    publish(flier, "octomap", octomap(LOW_WALL))
    over = flier.ask(CROSSING).routes[0].path
    assert xyz(over)[:, 2].max() > 2 and clearance(over, LOW_WALL) > 0.1
    assert clearance(over, BEAM) == 0

    paths = flier.listen("~/path")
    publish(flier, "octomap", octomap(BEAM))
    under = flier.last(paths, lambda path: path.poses and clearance(path, BEAM) > 0.1)
    assert xyz(under)[[0, -1]].tolist() == [[1, 2, 1], [7, 2, 1]]

    publish(flier, "octomap", octomap(BEAM, LOW_WALL))
    flier.plan(lambda plan: plan.skipped)


def test_the_waypoints_are_the_corners_and_rviz_gets_the_voxels(flier):
    waypoints, volume = flier.listen("~/waypoints"), flier.listen("~/volume", MarkerArray)
    publish(flier, "octomap", octomap(LOW_WALL))
    plan = flier.ask(CROSSING)
    corners = xyz(flier.last(waypoints, lambda path: path.poses))
    assert 3 <= len(corners) <= 6
    assert np.linalg.norm(np.diff(corners, axis=0), axis=1).sum() == pytest.approx(
        plan.routes[0].length
    )
    assert max(point.z for point in plan.tree) > 2
    cubes = flier.last(volume).markers[1]
    assert (cubes.type, cubes.scale.x) == (Marker.CUBE_LIST, VOXEL)
    assert len(cubes.points) == voxels(LOW_WALL).sum()
    flier.call("~/clear")
    flier.last(waypoints, lambda path: not path.poses)


@pytest.mark.parametrize("kind", ["<f4", ">f8"])
def test_a_cloud_is_a_map_and_its_nans_are_left_out(flier, kind):
    points = np.r_[np.mgrid[4:4.5:0.1, -5:9:0.1, 0:2:0.1].reshape(3, -1).T, [[np.nan] * 3]]
    publish(flier, "cloud", cloud(points, kind), VOLATILE)
    assert xyz(flier.ask(CROSSING).routes[0].path)[:, 2].max() > 2


def test_a_volume_that_lies_is_refused_and_the_last_good_one_stays(flier):
    short, nameless = cloud([[0, 0, 0]] * 4), cloud([[0, 0, 0]])
    short.width, nameless.fields[2].name = 5, "w"
    for message, cause in ((short, "64 bytes do not hold"), (nameless, "has no field z")):
        publish(flier, "cloud", message)
        flier.logged(cause)
    publish(flier, "octomap", octomap(LOW_WALL))
    cost = flier.ask(mission([(7, 2, 1)], start=(1, 2, 1))).cost
    cut = octomap(BEAM)
    cut.data = cut.data[:100]
    publish(flier, "octomap", cut)
    flier.logged("the last good map stays")
    assert flier.request(CROSSING)[1].cost == cost


def test_an_aerial_robot_keeps_to_the_volume_and_a_ground_robot_to_the_grid(client):
    publish(client, "octomap", octomap(LOW_WALL))
    assert "aerial" in client.ask(CROSSING, Plan.INVALID_PARAMETER).message
    client.send("map", grid())
    assert client.plan().routes[0].length == pytest.approx(6)
    assert client.node.count_subscribers(f"{client.namespace}/cloud") == 0

    assert client.set("robot_type", "aerial").successful
    client.health(lambda _, values: values["map"] == "8.0 x 4.0 x 4.0 m in map")
    client.send("map", grid(floor((3, 0, 4, 12))))
    client.send("map_updates", patch((3, 0, 4, 4)))
    client.idle(0.5)
    assert not client.request(CROSSING)[1].skipped


def test_a_sensors_scan_does_not_displace_the_grid_but_a_cloud_of_the_map_does(flier):
    scan = cloud([[0, 0, 0], [8, 4, 1]])
    scan.header.frame_id = "lidar"
    publish(flier, "cloud", scan)
    flier.health(lambda _, values: values["map"].endswith("in lidar"))
    flier.send("map", grid())
    flier.health(lambda _, values: values["map"].startswith("200 x 120"))
    publish(flier, "cloud", scan)
    flier.idle(0.5)
    assert flier.health()[1]["map"].startswith("200 x 120")
    publish(flier, "cloud", cloud([[0, 0, 0], [8, 4, 1]]))
    flier.health(lambda _, values: values["map"].endswith(" m in map"))


def test_a_simulated_robot_flies_to_a_latitude_and_longitude_in_the_shipped_yard(connect, tmp_path):
    file = tmp_path / "vent.yaml"
    file.write_text("goals: [{lat: 47.000126, lon: 8.000105, z: 8.2}]")
    settings = ("--params-file", share() / "config/inspection.yaml")
    client = connect().start(*settings, map_file=share() / "maps/yard.bt", mission_file=file)
    options = ["--start", "2", "2", "1", "--speed", "4", "--ros-args", "-r", "/tf:=tf"]
    with running_example("simulated_robot.py", client.namespace, *options):
        plan = client.status(Plan.COMPLETED)
    goal = plan.goals[plan.reached[0]]
    assert (goal.x, goal.y, goal.z) == pytest.approx((7.99, 14.01, 8.2), abs=0.01)
    assert "planning on voxels of" in client.process.log
