"""RViz's configuration against what the node really publishes and hears."""

import importlib

import numpy as np
import pytest
import yaml
from rclpy.qos import DurabilityPolicy

from harness import LATCHED, share
from messages import begins, grid, initial_pose, mission
from programs import example

# The message type of each of RViz's classes.
DISPLAYS = {
    "Map": "nav_msgs/msg/OccupancyGrid",
    "Path": "nav_msgs/msg/Path",
    "MarkerArray": "visualization_msgs/msg/MarkerArray",
}
TOOLS = {
    "SetInitialPose": "geometry_msgs/msg/PoseWithCovarianceStamped",
    "SetGoal": "geometry_msgs/msg/PoseStamped",
    "PublishPoint": "geometry_msgs/msg/PointStamped",
}


def with_topics(section):
    config = yaml.safe_load((share() / "config/planner.rviz").read_text())
    entries = config["Visualization Manager"][section]
    return [(each["Class"].split("/")[1], each["Topic"]) for each in entries if "Topic" in each]


def test_each_display_gets_a_latched_topic_of_the_node(connect):
    client = connect().start(map_file=share() / "maps/office.yaml")
    displays = with_topics("Displays")
    assert {kind for kind, _ in displays} == set(DISPLAYS)
    for kind, topic in displays:
        name = f"{client.namespace}/{topic['Value']}"
        ends = client.wait(lambda name=name: client.node.get_publishers_info_by_topic(name), name)
        assert ends[0].topic_type == DISPLAYS[kind]
        assert ends[0].qos_profile.durability == DurabilityPolicy.TRANSIENT_LOCAL
        assert topic["Durability Policy"] == "Transient Local"


def test_the_node_hears_each_tool(client):
    tools = with_topics("Tools")
    assert {kind for kind, _ in tools} == set(TOOLS)
    for kind, topic in tools:
        name = f"{client.namespace}/{topic['Value']}"

        def volatile(name=name):
            ends = client.node.get_subscriptions_info_by_topic(name)
            return [end for end in ends if end.qos_profile.durability == DurabilityPolicy.VOLATILE]

        assert client.wait(volatile, name)[0].topic_type == TOOLS[kind]


def test_the_view_is_moved_to_the_known_part_of_the_map(monkeypatch):
    monkeypatch.syspath_prepend(example("open_rviz.py").parent)
    open_rviz = importlib.import_module("open_rviz")
    config = yaml.safe_load((share() / "config/planner.rviz").read_text())
    cells = np.full((300, 300), -1, np.int8)
    cells[100:150, 200:300] = 0
    open_rviz.frame_map(config, grid(cells, origin=(-50, 10, 0), frame="site"))
    manager = config["Visualization Manager"]
    view = manager["Views"]["Current"]
    assert (view["X"], view["Y"]) == pytest.approx((-25, 22.5 + 1))
    assert 800 < 10 * view["Scale"] < 940
    assert manager["Global Options"]["Fixed Frame"] == "site"


def test_rviz_meets_no_latched_subscription_though_a_latched_estimate_is_heard(room):
    name = f"{room.namespace}/initialpose"
    ends = room.wait(lambda: room.node.get_subscriptions_info_by_topic(name), name)
    assert [end.qos_profile.durability for end in ends] == [DurabilityPolicy.VOLATILE]
    estimate = initial_pose(3, 3)
    room.advertise("initialpose", type(estimate), LATCHED).publish(estimate)
    room.send("~/mission", mission([(9, 9)]))
    room.plan(lambda plan: begins(plan.routes[0].path, (3, 3)))
