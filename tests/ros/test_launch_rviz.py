"""RViz's configuration against what the node really publishes and hears."""

import yaml
from rclpy.qos import DurabilityPolicy

from harness import share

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
