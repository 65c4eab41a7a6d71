"""From a map and goals to a path, and RViz's tools."""

import math
import signal

import numpy as np
import pytest
from geometry_msgs.msg import PoseArray
from nav_msgs.msg import OccupancyGrid
from rcl_interfaces.msg import Log
from sstar_planner.msg import Mission, MovedPoint, Plan, SkippedGoal, Waypoint
from visualization_msgs.msg import Marker, MarkerArray

from harness import LATCHED, LATCHED_ALL, VOLATILE
from messages import (
    begins,
    clearance,
    clicked_point,
    ends,
    floor,
    goal_pose,
    goals,
    grid,
    initial_pose,
    mission,
    passes,
    scatter,
    xy,
    yaw_of,
)

WALL = (9, 0, 10, 9)


def test_the_path_visits_the_goals_in_the_best_order_around_a_wall(client):
    paths, legs = client.listen("~/path"), client.listen("~/next_leg")
    ordered = client.listen("~/ordered_goals", PoseArray)
    dock = Waypoint(x=18.0, y=2.0, yaw=[1.0], name="dock")
    client.send("map", grid(floor(WALL)))
    plan = client.ask(mission([dock, (4, 3), (14, 8), (6, 9)], start=(1, 1)))

    [route] = plan.routes
    assert list(route.order) == [1, 3, 2, 0]
    assert plan.tree_cost <= plan.lower_bound * 1.0001
    assert plan.lower_bound <= plan.cost == route.cost
    path = client.last(paths, lambda path: path.poses)
    assert path == route.path
    assert {each.header.frame_id for each in [path, *path.poses]} == {"map"}
    assert begins(path, (1, 1))
    assert np.allclose(xy(path)[list(route.arrivals)], [(4, 3), (6, 9), (14, 8), (18, 2)])
    steps = np.linalg.norm(np.diff(xy(path), axis=0), axis=1)
    assert 0 < steps.min() <= steps.max() < 0.2
    assert steps.sum() == pytest.approx(route.length)
    assert clearance(xy(path), WALL) > 0.15
    assert yaw_of(path.poses[-1].pose) == pytest.approx(1.0)
    assert client.last(legs, lambda leg: leg.poses).poses == path.poses[: route.arrivals[0] + 1]
    assert client.last(ordered, lambda goals: goals.poses).poses == [
        path.poses[at].pose for at in route.arrivals
    ]


def test_goals_may_come_before_the_map(client):
    client.send("~/goals", goals((2, 2), (8, 2), (5, 2)))
    client.plan(status=Plan.NO_MAP)
    client.send("map", grid())
    assert list(client.plan().routes[0].order) == [0, 2, 1]


def test_a_mission_chooses_its_end_and_may_keep_its_order(room):
    points = [(9, 2), (3, 2), (6, 2)]
    assert ends(room.ask(mission(points, (1, 2), return_to_start=True)).routes[0].path, (1, 2))
    assert ends(room.ask(mission(points, (1, 2), end=(5, 9))).routes[0].path, (5, 9))
    assert list(room.ask(mission(points, (1, 2), keep_order=True)).routes[0].order) == [0, 1, 2]
    assert room.ask(mission([], (1, 2), end=(5, 2))).routes[0].length == pytest.approx(4)


def test_skipped_and_moved_goals_are_reported_and_drawn(client):
    markers = client.listen("~/markers", MarkerArray)
    client.send("map", grid(floor((15, 0, 16, 12), (5, 5, 8, 8))))
    named = Waypoint(x=3.0, y=9.0, name="dock")
    plan = client.ask(mission([named, (18, 5), (6.5, 6.5), (-3, 1), (4.95, 6)], start=(1, 1)))

    codes = {skipped.index: skipped.code for skipped in plan.skipped}
    assert codes == {1: SkippedGoal.UNREACHABLE, 2: SkippedGoal.BLOCKED, 3: SkippedGoal.OFF_MAP}
    assert [(moved.kind, moved.index) for moved in plan.moved] == [(MovedPoint.GOAL, 4)]
    assert "skipped goal 1" in plan.message
    wipe, *drawn = client.last(markers, lambda array: len(array.markers) > 1).markers
    assert wipe.action == Marker.DELETEALL
    assert {marker.ns for marker in drawn} == {"tree", "goals", "numbers", "skipped"}
    assert [marker.text for marker in drawn if marker.ns == "numbers"] == ["1", "2:dock"]
    assert len({(marker.ns, marker.id) for marker in drawn}) == len(drawn)


def test_fifty_quick_clicks_end_in_a_path_through_all_of_them(room):
    room.send("initialpose", initial_pose(1, 1))
    points = scatter(50)
    for index, point in enumerate(points):
        if index % 2:
            room.send("goal_pose", goal_pose(*point))
        else:
            room.send("clicked_point", clicked_point(*point))
    room.plan(lambda plan: len(plan.goals) == 50 and begins(plan.routes[0].path, (1, 1)))
    room.last(room.listen("~/path", qos=LATCHED), lambda path: passes(path, *points))


def test_undo_and_clear_edit_the_goal_list(room):
    paths = room.listen("~/path")
    room.send("~/goals", goals((2, 2), (5, 2)))
    room.plan()
    room.send("goal_pose", goal_pose(8, 2, yaw=math.pi / 2))
    path = room.last(paths, lambda path: ends(path, (8, 2)))
    assert yaw_of(path.poses[-1].pose) == pytest.approx(math.pi / 2)
    assert room.call("~/undo").success
    room.last(paths, lambda path: ends(path, (5, 2)))
    assert room.call("~/clear").success
    room.last(paths, lambda path: not path.poses)
    room.plan(status=Plan.IDLE)
    assert not room.call("~/undo").success


def test_the_newest_request_wins_and_answers_keep_their_order(room):
    for number in range(30):
        room.send("~/mission", mission(scatter(40 - number, seed=number), id=str(number)))
    room.last(room.plans, lambda plan: plan.mission_id == "29")
    numbers = [int(plan.mission_id) for plan in room.plans if plan.status != Plan.IDLE]
    assert numbers == sorted(set(numbers))


def test_three_namespaced_nodes_share_a_map_but_not_their_goals(connect):
    server = connect()
    server.send("map", grid())
    clients = [connect().start("-r", f"map:={server.namespace}/map") for _ in range(3)]
    for row, client in enumerate(clients, 1):
        client.send("~/goals", goals((1, row), (5, row)))
        client.plan()
        client.send("clicked_point", clicked_point(9, row))
        client.last(client.plans)
    for row, client in enumerate(clients, 1):
        client.health()
        [plan] = client.plans
        assert [(goal.x, goal.y) for goal in plan.goals] == [(1, row), (5, row), (9, row)]


def test_a_late_subscriber_gets_the_newest_path_only(room, connect):
    room.ask(mission([(5, 5)], start=(1, 1)))
    room.ask(mission([(7, 7)], start=(1, 1)))
    late = connect(room.namespace)
    paths = late.listen("~/path")
    late.last(paths)
    assert ends(paths[0], (7, 7))


def test_a_restarted_node_recovers_from_latched_inputs(connect):
    client = connect()
    client.advertise("~/mission", Mission, LATCHED)
    client.send("map", grid(floor(WALL)))
    client.send("~/mission", mission([(15, 2), (5, 5)], start=(1, 1), id="standing"))
    before = client.start().plan()
    client.process.stop(signal.SIGTERM)
    client.plans.clear()
    after = client.start().plan()
    assert after.mission_id == "standing"
    assert (after.routes[0].order, after.cost) == (before.routes[0].order, before.cost)


def test_a_volatile_map_is_heard(client):
    client.advertise("map", OccupancyGrid, VOLATILE)
    client.send("map", grid())
    assert client.ask(mission([(5, 1)], start=(1, 1))).routes[0].length == pytest.approx(4)


@pytest.mark.parametrize("how", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_withdraws_the_route_and_ends_the_node_with_status_0(room, how):
    legs = room.listen("~/next_leg")
    room.ask(mission([(5, 5)], start=(1, 1)))
    room.last(legs, lambda leg: leg.poses)
    assert room.process.stop(how) == 0
    room.last(legs, lambda leg: not leg.poses)


def test_logs_reach_rosout_with_text_left_as_text(room):
    entries = room.listen("/rosout", Log, LATCHED_ALL)
    plan = room.ask(mission([(5, 5)], start=(1, 1), id="%s%n {name}\n\x1b[2J é"))
    assert plan.mission_id == "%s%n {name}\n\x1b[2J é"
    [entry] = room.wait(lambda: [entry for entry in entries if "%s%n {name}" in entry.msg])
    assert entry.name == f"{room.namespace[1:]}.sstar_planner"
    assert entry.level == 20
    room.logged(entry.msg)
    assert "\x1b[2J" not in room.process.log


def test_diagnostics_give_health_and_timings(client):
    status, _ = client.health()
    assert (status.level, status.message) == (status.WARN, "no map has arrived yet")
    client.send("map", grid())
    plan = client.ask(mission([(5, 5)], start=(1, 1)))
    status, values = client.health(
        lambda _, values: (values["landmarks"], values["status"]) == ("ready", "Ok")
    )
    assert (status.level, values["plans"]) == (status.OK, "1")
    assert float(values["plan_ms"]) == pytest.approx(plan.plan_ms, abs=0.06)
