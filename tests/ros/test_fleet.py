"""Missions that several robots share."""

import pytest
from sstar_planner.msg import Mission, Plan, Waypoint
from visualization_msgs.msg import MarkerArray

from messages import begins, ends, mission, robot, scatter, waypoint

STARTS = {"alpha": (1, 1), "bravo": (19, 1), "charlie": (10, 11)}


def fleet(*names, **fields):
    robots = [robot(name, STARTS[name], return_to_start=True) for name in names]
    return mission(scatter(18), robots=robots, **fields)


def served(plan):
    return sorted(goal for route in plan.routes for goal in route.order)


def test_each_robot_has_its_topic_and_colour_until_it_leaves(room):
    paths = {name: room.listen(f"~/robots/{name}/path") for name in STARTS}
    markers = room.listen("~/markers", MarkerArray)
    plan = room.ask(fleet(*STARTS))
    assert served(plan) == list(range(18))
    assert plan.lower_bound <= plan.cost == max(route.cost for route in plan.routes)
    for route, (name, start) in zip(plan.routes, STARTS.items(), strict=True):
        assert (route.robot, room.last(paths[name], lambda path: path.poses)) == (name, route.path)
        assert begins(route.path, start)
        assert ends(route.path, start)
    drawn = room.last(markers, lambda array: len(array.markers) > 1).markers
    lines = [marker for marker in drawn if marker.ns == "routes"]
    assert len({(line.color.r, line.color.g, line.color.b) for line in lines}) == 3

    assert served(room.ask(fleet("alpha", "charlie"))) == list(range(18))
    room.last(paths["bravo"], lambda path: not path.poses)
    room.ask(mission([(5, 5)], start=(1, 1)))
    for name in STARTS:
        room.last(paths[name], lambda path: not path.poses)


def test_the_action_takes_pins_ends_and_the_objective(room):
    request = fleet("alpha", "bravo", objective=Mission.MIN_SUM)
    request.goals.append(Waypoint(x=2.0, y=1.0, robot="bravo"))
    request.robots[0].return_to_start = False
    request.robots[0].end = [waypoint((1, 11))]
    _, plan = room.request(request)
    assert 18 in plan.routes[1].order
    assert ends(plan.routes[0].path, (1, 11))
    assert plan.cost == pytest.approx(sum(route.cost for route in plan.routes))


def test_a_bad_name_is_refused_and_the_routes_stay(room):
    paths = room.listen("~/robots/alpha/path")
    room.ask(fleet("alpha", "bravo"))
    for name in ["alpha", "", "2nd", "a b", "a/b", "x" * 300, "wagen_ä"]:
        request = fleet("alpha", "bravo")
        request.robots[1].name = name
        assert "name" in room.ask(request, Plan.INVALID_MISSION).message
    room.last(paths)
    room.health()
    assert [bool(path.poses) for path in paths] == [True]
