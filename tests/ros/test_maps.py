"""Maps that change, and maps from a file."""

import math

import numpy as np
import pytest
import yaml
from nav_msgs.msg import OccupancyGrid
from sstar_planner.msg import Plan

from harness import share
from messages import clearance, floor, grid, mission, passes, patch, xy

WALL = (9, 2, 10, 10)


def crossing():
    return mission([(18, 6)], start=(2, 6))


def test_a_patch_reroutes_then_withdraws_then_restores_the_route(connect):
    client = connect().start(map_type="costmap", on_unreachable="fail")
    paths = client.listen("~/path")
    client.send("map", grid())
    client.ask(crossing())
    client.send("map_updates", patch(WALL))
    client.last(paths, lambda path: path.poses and clearance(xy(path), WALL) > 0)
    client.send("map_updates", patch((9, 0, 10, 12), 99))
    client.plan(status=Plan.GOAL_UNREACHABLE)
    client.last(paths, lambda path: not path.poses)
    client.send("map_updates", patch((9, 0, 10, 12), 0))
    assert client.plan().routes[0].length == pytest.approx(16)


def test_a_slam_map_may_grow_shift_and_turn(client):
    client.send("map", grid(floor(size=(10, 12))))
    assert len(client.ask(crossing()).skipped) == 1
    client.send("map", grid(floor((12, 4, 13, 12), size=(25, 16)), origin=(-3, -2)))
    path = client.plan(lambda plan: not plan.skipped).routes[0].path
    assert passes(path, (2, 6), (18, 6))
    assert clearance(xy(path), WALL) > 0.15
    turned = (5, 0, 6, 9)
    # Its rows run along y, and its columns against x.
    client.send("map", grid(floor(turned)[:, ::-1].T, origin=(20, 0, math.pi / 2)))
    path = client.plan(lambda plan: clearance(xy(plan.routes[0].path), WALL) == 0).routes[0].path
    assert clearance(xy(path), turned) > 0.15


def test_an_identical_map_costs_nothing(room):
    room.ask(crossing())
    _, before = room.health(lambda _, values: values["landmarks"] == "ready")
    for second in range(1, 4):
        again = grid()
        again.header.stamp.sec = second
        room.send("map", again)
        room.send("map_updates", patch(WALL, 0))
        _, after = room.health()
    assert (after["map_changes"], after["landmarks"]) == (before["map_changes"], "ready")
    assert not room.plans


def test_landmarks_are_kept_while_costs_rise_and_rebuilt_when_one_falls(client):
    client.send("map", grid(floor(WALL)))
    client.health(lambda _, values: values["landmarks"] == "ready")
    client.send("map_updates", patch((0, 0, 1, 1)))
    client.health(lambda _, values: values["landmarks"] == "kept")
    client.send("map_updates", patch(WALL, 0))
    client.health(lambda _, values: values["landmarks"] == "ready")
    assert client.ask(crossing()).tree_cost == pytest.approx(16, rel=1e-3)


def test_a_map_of_four_million_cells_arrives(client):
    client.send("map", grid(floor((100, 0, 101, 150), size=(200, 200))))
    assert client.ask(mission([(110, 140)], start=(90, 140))).routes[0].length > 28


def test_a_map_file_is_planned_on_and_published(connect):
    client = connect().start(map_file=share() / "maps" / "office.yaml", map_frame="site")
    served = client.last(client.listen("map", OccupancyGrid))
    description = yaml.safe_load((share() / "maps" / "office.yaml").read_text())
    assert served.header.frame_id == "site"
    assert served.info.resolution == pytest.approx(description["resolution"])
    assert served.info.origin.position.x == description["origin"][0]
    cells = np.reshape(served.data, (served.info.height, served.info.width))
    origin = description["origin"][:2]
    free = np.argwhere(cells == 0)[:, ::-1] * description["resolution"] + origin
    plan = client.ask(mission(free[len(free) // 4 :: len(free) // 8]))
    assert plan.header.frame_id == "site"
    columns, rows = ((xy(plan.routes[0].path) - origin) / description["resolution"]).astype(int).T
    assert len(rows) > 100
    assert not cells[rows, columns].any()
