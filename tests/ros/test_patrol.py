"""Waits, laps, and the services that pause, resume and skip."""

import math

from sstar_planner.msg import MissionReport, MissionRequest, Plan, RobotReport, SkippedGoal

from driver import Driver
from messages import mission


def test_a_robot_waits_until_it_is_told_in_each_of_endless_laps(room):
    robot, reports = Driver(room, 1, 1).found(), room.listen("~/report", MissionReport)
    goals, waits = mission([(3, 1), (3, 3)], keep_order=True), [0.0, MissionRequest.UNTIL_RESUMED]
    room.send("~/request", MissionRequest(mission=goals, waits=waits, laps=MissionRequest.ENDLESS))
    for lap in (1, 2, 3):
        report = room.last(
            reports, lambda it, lap=lap: (it.plan.status, it.lap) == (Plan.AT_GOAL, lap)
        )
        assert (report.robots[0].state, list(report.robots[0].goal)) == (RobotReport.AT_GOAL, [1])
        assert (report.laps, list(report.plan.reached)) == (MissionRequest.ENDLESS, [0, 1])
        robot.stopped()
        assert room.call("~/resume").success


def test_pause_stops_the_robot_and_skip_moves_on_to_the_next_goal(room):
    assert not room.call("~/skip").success and not room.call("~/resume").success
    robot = Driver(room, 1, 1).found()
    room.ask(mission([(19, 1), (4, 4)], keep_order=True))
    assert room.call("~/pause").success
    room.status(Plan.PAUSED)
    robot.stopped()
    assert room.call("~/skip").message == "skipped goal 0"
    assert room.call("~/resume").success
    done = room.status(Plan.COMPLETED)
    assert [(goal.index, goal.code) for goal in done.skipped] == [(0, SkippedGoal.BY_OPERATOR)]
    assert list(done.reached) == [1]


def test_bad_waits_are_refused(room):
    for waits, cause in [
        ([1.0], "1 waits for 2"),
        ([0.0, -2.0], "goal 1"),
        ([math.nan] * 2, "NaN"),
    ]:
        room.send("~/request", MissionRequest(mission=mission([(1, 1), (2, 2)]), waits=waits))
        assert cause in room.plan(status=Plan.INVALID_MISSION).message
