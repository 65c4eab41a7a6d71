"""Maps that change, and maps from a file."""

import math
from pathlib import Path

import numpy as np
import pytest
import yaml
from map_msgs.msg import OccupancyGridUpdate
from nav_msgs.msg import OccupancyGrid
from sstar_planner.msg import Plan
from tf2_msgs.msg import TFMessage

from harness import BEST_EFFORT, LATCHED, share
from messages import clearance, floor, grid, mission, passes, patch, transform, xy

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


@pytest.mark.parametrize("own_choice", [{}, {"FASTDDS_BUILTIN_TRANSPORTS": "DEFAULT"}])
def test_long_routes_get_more_shared_memory_unless_the_user_has_configured_fast_dds(
    connect, monkeypatch, own_choice
):
    for name in ["FASTRTPS_DEFAULT_PROFILES_FILE", "FASTDDS_DEFAULT_PROFILES_FILE"]:
        monkeypatch.delenv(name, raising=False)
    for name, value in own_choice.items():
        monkeypatch.setenv(name, value)
    process = Path("/proc", str(connect().start().process.child.pid))
    mappings = [line.split()[-1] for line in (process / "maps").read_text().splitlines()]
    segments = [Path(name) for name in mappings if name.startswith("/dev/shm/fast")]
    if not segments:
        pytest.skip("the middleware is not Fast DDS with shared memory")
    largest = max(segment.stat().st_size for segment in segments if segment.exists())
    assert (largest > 4 << 20) == (not own_choice)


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


def stamped(message, second):
    message.header.stamp.sec = second
    return message


def avoids_the_wall(plan):
    return clearance(xy(plan.routes[0].path), WALL) > 0


def test_a_map_with_no_free_cell_withdraws_the_route(room):
    legs = room.listen("~/next_leg")
    room.ask(crossing())
    room.last(legs, lambda leg: leg.poses)
    room.send("map", grid(floor((0, 0, 20, 12))))
    assert "no free cell" in room.status(Plan.INVALID_MAP).message
    room.last(legs, lambda leg: not leg.poses)


@pytest.mark.parametrize(("map_second", "patch_second"), [(0, 0), (5, 900), (900, 5)])
def test_a_late_start_gets_the_newer_of_a_latched_map_and_patch(connect, map_second, patch_second):
    client, is_newer = connect(), patch_second >= map_second
    client.advertise("map_updates", OccupancyGridUpdate, LATCHED)
    client.send("map", stamped(grid(floor() if is_newer else floor(WALL)), map_second))
    client.send("map_updates", stamped(patch(WALL, 100 * is_newer), patch_second))
    client.start(map_type="costmap").idle(2)
    assert avoids_the_wall(client.ask(crossing()))


def test_patches_that_a_map_overtakes_do_not_erase_its_wall(room):
    room.send("map_updates", stamped(patch(WALL, 0), 8))
    room.send("map", stamped(grid(floor(WALL)), 12))
    room.idle(1)
    room.ask(crossing())
    for second in (9, 10, 11):
        room.send("map_updates", stamped(patch(WALL, 0), second))
    room.idle(1)
    assert avoids_the_wall(room.ask(crossing()))
    room.send("map_updates", stamped(patch(WALL, 0), 13))
    room.plan(lambda plan: not avoids_the_wall(plan))


def test_best_effort_maps_patches_and_tf_are_heard(client):
    sent = {"map": grid(), "tf": transform("map", "base_link", 2, 6), "map_updates": patch(WALL)}
    kinds = {"map": OccupancyGrid, "tf": TFMessage, "map_updates": OccupancyGridUpdate}

    def send_until(topic, condition):
        client.advertise(topic, kinds[topic], BEST_EFFORT)
        client.wait(lambda: client.send(topic, sent[topic]) or condition(client.health()[1]))

    send_until("map", lambda values: values["map"] != "none")
    send_until("tf", lambda values: values["pose"] == "trusted")
    send_until("map_updates", lambda values: values["map_changes"] == "2")
    assert avoids_the_wall(client.ask(mission([(18, 6)])))
