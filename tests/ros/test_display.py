"""What RViz is given to show."""

import numpy as np
import pytest
from geometry_msgs.msg import PointStamped
from nav_msgs.msg import OccupancyGrid
from sstar_planner.msg import Plan, Waypoint
from visualization_msgs.msg import Marker, MarkerArray

from editor import Editor
from harness import VOLATILE, share
from messages import clicked_point, floor, grid, mission, transform


def test_the_screen_has_the_status_the_proof_and_why_a_goal_is_skipped(client):
    editor = Editor(client)
    editor.reads("no map has arrived")
    client.send("map", grid(floor((15, 0, 16, 12))))
    plan = client.ask(mission([(5, 5), (18, 5)], start=(1, 1)))
    assert f"cost of {plan.cost:.2f}; no plan costs less than" in editor.reads("OK: ")
    assert editor.reads("goal 1", "reasons").split() == f"goal 1: {plan.skipped[0].reason}".split()
    editor.reads("goal 0", "indices")
    client.ask(mission([(5, 5)], start=(15.5, 1 / 3)), Plan.START_BLOCKED)
    assert "0.3333" not in editor.reads("START_BLOCKED: ")
    client.ask(mission([(float("nan"), 5)]), Plan.INVALID_MISSION)
    editor.reads("not taken: ")


def test_the_start_the_end_a_heading_and_the_robot_are_drawn(room):
    editor = Editor(room)
    room.send("tf_static", transform("map", "base_link", 1, 1))
    room.ask(mission([Waypoint(x=5.0, y=5.0, yaw=[np.pi / 2])], start=(1, 1), end=(9, 1)))
    editor.reads("start", "start and end")
    editor.reads("end", "start and end")
    tail, tip = editor.drawn("headings")[0].points[:2]
    assert (tip.x, tip.y > tail.y) == (pytest.approx(5), True)
    assert room.wait(lambda: editor.drawn("robot"), "the robot")[0].header.frame_id == "base_link"


@pytest.mark.parametrize("metres", [5, 300])
def test_labels_keep_their_share_of_the_map(client, metres):
    markers, site = client.listen("~/markers", MarkerArray), grid(floor(size=(10, 10)))
    site.info.resolution = metres / 100
    client.send("map", site)
    client.ask(mission([(0.8 * metres, 0.8 * metres)], start=(0.2 * metres, 0.2 * metres)))
    drawn = client.last(markers, lambda array: "numbers" in {it.ns for it in array.markers})
    (label,) = (marker for marker in drawn.markers if marker.ns == "numbers")
    assert 0.02 < label.scale.z / metres < 0.03


def test_no_click_on_a_label_sends_a_drone_down(room):
    room.set("robot_type", "aerial")
    editor, markers = Editor(room), room.listen("~/markers", MarkerArray)
    room.ask(mission([(5, 5), (-3, 5)], start=(1, 1)))
    editor.reads("goal 1", "reasons")
    assert editor.drawn("stems") and editor.drawn("ground track")
    texts = room.last(markers, lambda array: len(array.markers) > 3).markers
    texts = [it for it in texts + editor.overlays[-1].markers if it.type == Marker.TEXT_VIEW_FACING]
    for text in texts:
        room.send("clicked_point", clicked_point(9, 9, text.pose.position.z))
    plan = room.plan(lambda plan: len(plan.goals) == 2 + len(texts))
    assert all(goal.z == 0 or goal.z >= room.get("altitude") for goal in plan.goals)


def test_a_programs_height_counts_and_that_of_the_shipped_tool_does_not(room):
    room.send("clicked_point", clicked_point(3, 3, 0.3))
    room.plan()
    room.advertise("~/floor_point", PointStamped, VOLATILE)
    room.send("~/floor_point", clicked_point(6, 6, 0.7))
    assert [goal.z for goal in room.plan(lambda plan: len(plan.goals) == 2).goals] == [0.3, 0]


def test_an_rviz_that_starts_or_is_reset_gets_the_map_and_the_route_afresh(connect):
    client = connect().start(map_file=share() / "maps/office.yaml")
    maps, paths = client.listen("map", OccupancyGrid), client.listen("~/path")
    client.ask(mission([(2.2, 3.3)], start=(1.5, 7.5)))
    old = [client.last(maps), client.last(paths, lambda path: path.poses)]
    Editor(client)
    for messages, before in zip((maps, paths), old, strict=True):
        client.last(messages, lambda new, before=before: new.header.stamp != before.header.stamp)
    assert (maps[-1].data, len(paths[-1].poses)) == (old[0].data, len(old[1].poses))
