"""A pose that is missing, old or has jumped, and a robot that is not where the mission says."""

import math

import pytest
from sstar_planner.msg import Plan

from driver import Driver
from messages import begins, ends, floor, grid, mission, transform, xy


@pytest.mark.parametrize("alive", [[], ["base_link"], ["odom"]])
def test_a_link_that_stops_withdraws_the_leg_and_reaches_no_goal(room, alive):
    robot = Driver(room, 2, 6, moves=False).found()
    room.ask(mission([(3, 6), (14, 6)]))
    robot.links = alive
    assert "over 3 s old" in room.status(Plan.NO_POSE).message
    robot.stopped()
    robot.at = (3, 6)
    status, _ = room.health(lambda _, values: values["status"] == "NoPose")
    room.idle(1.5)
    assert status.level == status.ERROR
    assert not any(plan.reached for plan in room.plans)
    robot.links = ["odom", "base_link"]
    assert list(room.plan(lambda plan: plan.reached).reached) == [0]


def test_stamps_from_another_clock_are_held_against_each_other(room):
    def send(parent, child, x, second):
        message = transform(parent, child, x, 0)
        message.transforms[0].header.stamp.sec = second
        room.send("tf", message)

    assert room.set("pose_timeout", 100).successful
    send("map", "odom", 0, 1000)
    send("odom", "base_link", 2, 1000)
    room.health(lambda _, values: values["pose"] == "trusted")
    room.ask(mission([(2.5, 0)]))
    send("odom", "base_link", 2.5, 1200)
    assert not room.status(Plan.NO_POSE).reached


def test_a_jump_onto_the_goal_counts_only_once_it_has_held(room):
    robot = Driver(room, 1, 1, moves=False).found()
    room.ask(mission([(8, 1), (8, 9)], keep_order=True))
    robot.shift = (7, 0)
    assert "jumped by 7.0 m" in room.plan(status=Plan.NO_POSE).message
    robot.shift = (0, 0)
    assert not room.plan().reached
    robot.shift = (7, 0)
    room.plan(lambda plan: list(plan.reached) == [0])
    room.last(robot.legs, lambda leg: begins(leg, (8, 1)) and ends(leg, (8, 9)))


def test_no_leg_begins_far_from_a_robot_that_is_away_from_the_start(room):
    room.send("map", grid(floor((8, 0, 8.2, 10))))
    robot = Driver(room, 12, 8, moves=False).found()
    first = room.ask(mission([(4, 1), (15, 8)], start=(1, 1), return_to_start=True))
    assert begins(first.routes[0].path, (1, 1))
    assert ends(room.plan().routes[0].path, (1, 1))
    room.last(robot.legs, lambda leg: leg.poses)
    assert all(math.dist(xy(leg)[0], robot.at) < 0.1 for leg in robot.legs if leg.poses)


def test_a_robot_that_tf_has_under_another_name_is_warned_of_and_gets_no_leg(room):
    legs = room.listen("~/next_leg")
    room.send("tf", transform("map", "base_footprint", 1, 1))
    room.health()
    assert '"base_link"' in room.ask(mission([(15, 8), (4, 1)])).message
    status, _ = room.health(lambda _, values: values["status"] == "Ok")
    assert status.level == status.WARN
    assert not any(leg.poses for leg in legs)
    assert room.set("base_frame", "base_footprint").successful
    room.last(legs, lambda leg: begins(leg, (1, 1)))
