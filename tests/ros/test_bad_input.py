"""Bad input is refused with its cause, and the last good state stays."""

import math

import pytest
from geometry_msgs.msg import Quaternion
from sstar_planner.msg import Plan

from messages import (
    begins,
    clicked_point,
    floor,
    goal_pose,
    goals,
    grid,
    initial_pose,
    mission,
    patch,
    robot,
    transform,
)

NO_ROTATION = Quaternion(x=0.0, y=0.0, z=0.0, w=0.0)


def altered(message, **changes):
    """Sets fields of a message, with `__` between the names of nested ones."""
    for name, value in changes.items():
        *parents, field = name.split("__")
        target = message
        for parent in parents:
            target = getattr(target, parent)
        setattr(target, field, value)
    return message


@pytest.fixture
def standing(room):
    """A planner with a route, which must be the same afterwards, on the same map and goals."""
    room.send("initialpose", initial_pose(1, 6))
    room.send("~/goals", goals((18, 6)))
    before = room.plan(lambda plan: begins(plan.routes[0].path, (1, 6)))
    paths = room.listen("~/path")
    yield room
    room.plans.clear()
    assert room.set("variant", "bs").successful
    after = room.plan()
    assert (after.goals, after.cost) == (before.goals, before.cost)
    assert all(path.poses for path in paths)


def test_bad_maps_are_refused(standing):
    def walled(**changes):
        return altered(grid(floor((9, 0, 10, 10))), **changes)

    faults = [
        (walled(data=[0] * 50), "its data has 50"),
        (walled(info__width=65536, info__height=65536, data=[]), "65536 x 65536"),
        (walled(info__width=0, info__height=0, data=[]), "empty"),
        (walled(info__resolution=0.0), "not 0.0"),
        (walled(info__resolution=-0.05), "not -0.05"),
        (walled(info__resolution=math.nan), "not NaN"),
        (grid(origin=(0, 0, math.nan)), "NaN, NaN) is no rotation"),
        (grid(origin=(math.inf, 0)), "origin must lie within"),
        (walled(info__origin__orientation=NO_ROTATION), "0.0, 0.0) is no rotation"),
        (walled(info__origin__orientation=Quaternion(x=1.0, w=1.0)), "must lie flat"),
    ]
    for message, cause in faults:
        standing.send("map", message)
        standing.logged(cause)
    status, _ = standing.health(lambda status, _: "must lie flat" in status.message)
    assert status.level == status.WARN


def test_bad_patches_are_refused(standing):
    faults = [
        (patch((19, 0, 21, 12)), "at (190, 0) lies outside"),
        (patch((-1, 0, 10, 12)), "at (-10, 0) lies outside"),
        (altered(patch((9, 0, 10, 10)), width=2**32 - 1), "4294967295 x 100"),
        (altered(patch((9, 0, 10, 10)), data=[100]), "its data has 1"),
    ]
    for message, cause in faults:
        standing.send("map_updates", message)
        standing.logged(cause)


def test_bad_goals_and_starts_are_refused(standing):
    unturned = goals((1, 1), (2, 2))
    unturned.poses[1].orientation = NO_ROTATION
    faults = [
        ("~/goals", goals((1, 1), (math.nan, 2)), "goal 1: x must be a finite number"),
        ("~/goals", unturned, "goal 1: the quaternion"),
        ("~/goals", goals(*[(1, 1)] * 5001), "the limit is 5000"),
        ("goal_pose", goal_pose(1, math.inf), "y must be a finite number"),
        ("goal_pose", altered(goal_pose(1, 1), pose__orientation=NO_ROTATION), "no rotation"),
        ("clicked_point", clicked_point(1, 1, z=math.nan), "z must be a finite number"),
        ("initialpose", initial_pose(math.nan, 1), "must be finite"),
        ("initialpose", initial_pose(50, 1), "off the map"),
        ("~/mission", mission([(1, 1)], start=(-4, 1)), "start at (-4.00, 1.00) lies off the map"),
        ("~/mission", mission([(1, 1)], end=(2, 2), return_to_start=True), "not both"),
        (
            "~/mission",
            mission([(1, 1)], start=(1, 1), robots=[robot("a", (1, 1))]),
            "its own start",
        ),
        ("~/mission", mission([(1, 1)], objective=7), "objective 7"),
    ]
    for topic, message, cause in faults:
        standing.send(topic, message)
        assert cause in standing.plan(status=Plan.INVALID_MISSION).message
        standing.logged(cause)


def test_a_malformed_transform_is_ignored(standing):
    standing.send("tf", transform("map", "base_link", math.nan, 1))
    standing.logged("malformed transform")


def test_a_first_map_that_is_bad_is_named_in_the_answer(client):
    client.send("map", altered(grid(), info__resolution=0.0))
    assert "resolution" in client.ask(mission([(1, 1), (2, 2)]), Plan.INVALID_MAP).message
    client.send("map", grid())
    assert len(client.plan().routes[0].order) == 2


def test_odd_but_meaningful_missions_are_planned(room):
    repeated = room.ask(mission([(5, 5), (3, 3), (5, 5)], start=(1, 1))).routes[0]
    assert sorted(repeated.order) == [0, 1, 2]
    assert repeated.arrivals[1] == repeated.arrivals[2]
    assert room.ask(mission([(1.02, 1.02)], start=(1.01, 1.01))).cost == 0
    assert len(room.ask(mission([(1, 1)], start=(1, 1))).routes[0].path.poses) == 1


def test_an_empty_list_withdraws_the_route(room):
    paths = room.listen("~/path")
    for topic, empty in [("~/goals", goals()), ("~/mission", mission([]))]:
        room.ask(mission([(5, 5)], start=(1, 1)))
        room.last(paths, lambda path: path.poses)
        room.send(topic, empty)
        room.plan(status=Plan.IDLE)
        room.last(paths, lambda path: not path.poses)
