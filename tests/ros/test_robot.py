"""A robot in TF that moves."""

import itertools
import math

import numpy as np
import pytest
from builtin_interfaces.msg import Time
from rosgraph_msgs.msg import Clock
from sstar_planner.msg import Plan
from tf2_msgs.msg import TFMessage

from harness import LATCHED, VOLATILE, share
from messages import (
    begins,
    clearance,
    clicked_point,
    ends,
    goals,
    grid,
    mission,
    patch,
    transform,
    xy,
    yaw_of,
)


def place(client, x, y, z=0.0):
    """Puts the robot somewhere, and waits until the planner has seen it there."""
    client.send("tf", transform("map", "base_link", x, y, z=z))
    client.health(lambda _, values: values["robot"] == f"{x:.2f}, {y:.2f}")


def drive(client):
    """Follows `~/next_leg` as a controller would, and yields each position until it completes."""
    legs = client.listen("~/next_leg")
    client.last(legs)
    ahead = []

    def is_completed():
        return client.plans and client.plans[-1].status == Plan.COMPLETED

    while client.wait(lambda: ahead or legs or is_completed(), "a leg") and not is_completed():
        if legs:
            ahead[:] = [each.pose.position for each in legs[-1].poses]
            legs.clear()
        if ahead:
            at = ahead.pop(0)
            client.send("tf", transform("map", "base_link", at.x, at.y, z=at.z))
            yield at.x, at.y, at.z
        client.spin(0.005)


def test_a_robot_finishes_a_tour_that_crosses_itself_past_a_new_obstacle(room):
    home, bow_tie = (2, 2), [(18, 10), (18, 2), (2, 10), (10, 6)]
    obstacle = (5.5, 7, 6.5, 9)
    place(room, *home)
    plan = room.ask(mission(bow_tie, return_to_start=True, keep_order=True))
    assert clearance(xy(plan.routes[0].path), obstacle) == 0

    trail = []
    for x, y, _ in drive(room):
        trail.append((x, y))
        if len(trail) == 210:
            room.send("map_updates", patch(obstacle))
            room.plan(lambda plan: clearance(xy(plan.routes[0].path), obstacle) > 0)

    assert list(room.plans[-1].reached) == [0, 1, 2, 3]
    assert clearance(trail, obstacle) > 0.15
    # The route passes the last goal twice before its turn, and that must not count.
    rest = iter(trail)
    for stop in [*bow_tie, home]:
        assert any(math.dist(position, stop) <= 0.3 for position in rest)
    room.last(room.listen("~/path", qos=LATCHED), lambda path: not path.poses)


def test_replanning_does_not_flip_between_near_equal_orders(room):
    place(room, 10.02, 6)
    order = room.ask(mission([(2.05, 6), (17.95, 6)])).routes[0].order
    for index, x in enumerate([9.92, 10.08, 9.95]):
        place(room, x, 6)
        room.send("map_updates", patch((index, 0, index + 1, 1)))
        assert (
            room.plan(lambda plan, x=x: begins(plan.routes[0].path, (x, 6))).routes[0].order
            == order
        )


def test_start_and_goals_come_through_static_and_dynamic_prefixed_frames(connect):
    client = connect()
    prefix = client.namespace[1:]
    client.start("-r", "/tf:=/tf", "-r", "/tf_static:=/tf_static", base_frame=f"{prefix}/base")
    client.advertise("/tf", TFMessage, VOLATILE)
    client.advertise("/tf_static", TFMessage, LATCHED)
    client.send("map", grid())
    client.send("/tf_static", transform("map", f"{prefix}/odom", 10, 1, yaw=math.pi / 2))
    client.send("/tf", transform(f"/{prefix}/odom", f"{prefix}/base", 2, 0))
    client.send("~/goals", goals((5, 3), frame=f"{prefix}/odom"))
    path = client.plan(lambda plan: begins(plan.routes[0].path, (10, 3))).routes[0].path
    assert ends(path, (7, 6))
    assert yaw_of(path.poses[-1].pose) == pytest.approx(math.pi / 2)


def test_an_unknown_frame_is_an_error(room):
    room.send("~/goals", goals((1, 1), (5, 3), frame="shelf"))
    assert '"shelf"' in room.plan(status=Plan.UNKNOWN_FRAME).message
    request = mission([(1, 1)])
    request.header.frame_id = "dock"
    assert room.request(request)[1].status == Plan.UNKNOWN_FRAME
    assert not room.plans


def test_stamps_follow_sim_time(connect):
    client = connect().start(use_sim_time=True)
    clock = client.advertise("/clock", Clock, VOLATILE)
    client.send("map", grid())

    def stamp():
        clock.publish(Clock(clock=Time(sec=42)))
        return client.ask(mission([(2, 1)], start=(1, 1))).routes[0].path.header.stamp.sec

    client.wait(lambda: stamp() == 42)
    assert client.set("use_sim_time", False).successful
    client.wait(lambda: stamp() > 1e9)


def test_an_aerial_robot_climbs_meets_a_clicked_goal_at_altitude_and_lands(connect):
    client = connect().start("--params-file", share() / "config" / "aerial.yaml")
    client.send("map", grid())
    place(client, 2, 2)
    client.ask(mission([(6, 2, 1)], return_to_start=True))
    client.send("clicked_point", clicked_point(6, 6, z=0.003))
    [route] = client.plan(lambda plan: len(plan.goals) == 2).routes
    heights = [route.path.poses[at].pose.position.z for at in route.arrivals]
    assert dict(zip(route.order, heights, strict=True)) == {0: 1, 1: 2}
    trail = np.array(list(drive(client)))
    assert sorted(client.plans[-1].reached) == [0, 1]
    assert math.dist(trail[-1], (2, 2, 0)) <= 0.5
    assert max(itertools.starmap(math.dist, itertools.pairwise(trail))) < 1
